//! Words for why there is no stabilising solution. Nothing here decides whether there is one.

use nalgebra::Complex;

use super::equation::Equation;
use crate::numerics::spectrum;
use crate::{Error, Matrix};

/// What stopped an attempt, from the least to the most informative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    Divergence,
    UnitRoot,
    Singular,
}

/// The most roots put to the rank test, which costs an SVD each.
const MAX_ROOTS_TESTED: usize = 8;

pub(super) fn explain(equation: &Equation<f64>, obstacle: Obstacle) -> Error {
    let [a, b, q, r, s] = equation.matrices();
    let mut roots = spectrum::eigenvalues(&a).unwrap_or_default();
    let modulus = |z: &Complex<f64>| z.re.hypot(z.im);
    roots.retain(|z| modulus(z) > 1.0 - 1e-7 && z.im >= 0.0);
    roots.sort_by(|x, y| modulus(y).total_cmp(&modulus(x)));
    roots.truncate(MAX_ROOTS_TESTED);

    let idle_control = Matrix::from_fn(b.ncols(), b.nrows() + r.nrows(), |j, i| {
        if i < b.nrows() { b[(i, j)] } else { r[(i - b.nrows(), j)] }
    });
    let reason = if let Some(root) = roots.iter().find(|&&z| is_hidden(&a, &b, z)) {
        format!(
            "the system has a root of modulus {:.6} that no control moves (in a filter: that no observation sees)",
            modulus(root)
        )
    } else if obstacle == Obstacle::Singular || lacks_rank(&idle_control) {
        "R + B′XB is singular, so the gain is not determined (in a filter: some combination of the observations holds no news)".into()
    } else if s.amax() == 0.0
        && roots.iter().any(|&z| modulus(&z) < 1.0 + 1e-7 && is_hidden(&a.transpose(), &q, z))
    {
        "a root on the unit circle carries no cost (in a filter: receives no shock), so it stays on the circle".into()
    } else if obstacle == Obstacle::UnitRoot {
        "the closed loop keeps a root on the unit circle".into()
    } else {
        "the values of longer and longer horizons do not settle; either no real solution exists, or every \
         solution has a closed-loop root on the unit circle or a singular R + B′XB"
            .into()
    };
    Error::NoSolution(format!("the Riccati equation has no stabilising solution: {reason}"))
}

/// The Popov–Belevitch–Hautus test: whether `[A − zI, B]` lacks full row rank.
fn is_hidden(a: &Matrix, b: &Matrix, z: Complex<f64>) -> bool {
    let (n, m) = b.shape();
    let mut real_form = Matrix::zeros(2 * n, 2 * (n + m));
    for half in 0..2 {
        let (row, column) = (half * n, half * (n + m));
        real_form.view_mut((row, column), (n, n)).copy_from(&(a - Matrix::identity(n, n) * z.re));
        real_form.view_mut((row, column + n), (n, m)).copy_from(b);
        real_form.view_mut((n - row, column), (n, n)).fill_diagonal(if half == 0 { -z.im } else { z.im });
    }
    lacks_rank(&real_form)
}

fn lacks_rank(m: &Matrix) -> bool {
    spectrum::singular_values(m)
        .is_ok_and(|values| values.last().is_some_and(|&least| least <= 1e-10 * values[0].max(1.0)))
}
