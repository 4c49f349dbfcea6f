"""Least-squares learning in Table 1's economy, as a plain Numba loop."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def learn(periods: int, seed: int) -> Array:
    """Industry a's final beliefs. It has no projection facility, so it does less than ours."""
    np.random.seed(seed)
    rho = 0.8
    sd_v = np.sqrt(2 * (1 - rho**2))
    select = np.zeros((2, 3, 5))
    beta = np.zeros((2, 3, 3))
    moments = np.zeros((2, 3, 3))
    for j in range(2):
        own, other = 2 * j, 2 - 2 * j
        select[j, 0, own] = select[j, 1, own + 1] = select[j, 2, other + 1] = 1.0
        select[j, 2, other] = -1.0
        beta[j] = np.diag(np.array([0.5, 0.3, 0.2]))
        moments[j] = np.eye(3)
    price = np.array([-1.0, 1.0, 0.0])
    z = np.zeros(5)
    for t in range(200, periods + 200):
        shocks = np.random.randn(5)
        new = np.empty(5)
        new[4] = rho * z[4] + sd_v * shocks[2]
        for j in range(2):
            outlook = beta[j] @ np.linalg.solve(np.eye(3) - beta[j], select[j] @ z)
            new[2 * j] = z[2 * j] + price @ outlook - shocks[3 + j]
            new[2 * j + 1] = new[4] + shocks[j]
        for j in range(2):
            seen = select[j] @ z
            error = select[j] @ new - beta[j] @ seen
            moments[j] += (np.outer(seen, seen) - moments[j]) / t
            beta[j] += np.outer(error, np.linalg.solve(moments[j], seen)) / t
        z = new
    final: Array = beta[0]
    return final
