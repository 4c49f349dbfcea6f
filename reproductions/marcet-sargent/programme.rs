//! The economy built from the firm's dynamic programme, without equation (18) or the library's T and V.

use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result, lq};

/// The rule for k[t+1] − k[t] when the firm believes `beta`. Its columns are the firm's own capital,
/// each lag of (K, u, the other price), and the rent.
pub fn investment(parameters: &Parameters, beta: &Matrix, rent_on_next_capital: bool) -> Result<Matrix> {
    let Parameters { a, b, d, f, .. } = *parameters;
    let (size, rent) = (beta.ncols() + 2, beta.ncols() + 1);
    let mut transition = Matrix::zeros(size, size);
    (4..rent).for_each(|lagged| transition[(lagged, lagged - 3)] = 1.0);
    transition[(0, 0)] = 1.0;
    transition.view_mut((1, 1), beta.shape()).copy_from(beta);
    let control = Matrix::from_fn(size, 1, |row, _| f64::from(row == 0));

    // The loss is minus the profit: (A f K − u) f k + w k + (d/2) (investment)².
    let (mut loss, mut cross) = (Matrix::zeros(size, size), Matrix::zeros(size, 1));
    (loss[(0, 1)], loss[(0, 2)], loss[(0, rent)]) = (a * f * f, -f, 1.0);
    cross[rent] = if rent_on_next_capital { 0.5 } else { 0.0 };
    let problem = lq::Problem::new(transition, control, loss, dmatrix![d / 2.0], b).with_cross_cost(cross);
    Ok(-problem.solve()?.feedback)
}

/// Where (K_a, u_a, K_b, u_b) at a lag begin in the state. θ stands after the current four.
fn position(lag: usize) -> usize {
    4 * lag + usize::from(lag > 0)
}

/// What an industry (0 or 1) sees: each lag of its own K and u, and of the other's price (11).
pub fn sees(parameters: &Parameters, industry: usize) -> Matrix {
    let mut sees = Matrix::zeros(3 * parameters.lags, position(parameters.lags));
    for lag in 0..parameters.lags {
        let (own, other) = (position(lag) + 2 * industry, position(lag) + 2 * (1 - industry));
        sees.view_mut((3 * lag, own), (2, 2)).fill_with_identity();
        sees.view_mut((3 * lag + 2, other), (1, 2)).copy_from(&dmatrix![-parameters.a * parameters.f, 1.0]);
    }
    sees
}

/// T and V, from the firms' programmes and (12)–(14).
pub fn law(parameters: &Parameters, beliefs: &[Matrix]) -> Result<(Matrix, Matrix)> {
    let Parameters { rho, n, var_eps, var_theta, var_w, lags, .. } = *parameters;
    let (mut t, mut v) = (Matrix::zeros(position(lags), position(lags)), Matrix::zeros(position(lags), 5));
    for (industry, beta) in beliefs.iter().enumerate() {
        let (capital, rule) = (2 * industry, investment(parameters, beta, true)? * n);
        t.row_mut(capital).copy_from(&(rule.columns(1, 3 * lags) * sees(parameters, industry)));
        t[(capital, capital)] += 1.0;
        v[(capital, 3 + industry)] = rule[3 * lags + 1] * var_w.sqrt();
        v[(capital + 1, industry)] = var_eps.sqrt();
    }
    for holds_theta in [1, 3, 4] {
        t[(holds_theta, 4)] = rho;
        v[(holds_theta, 2)] = (var_theta * (1.0 - rho * rho)).sqrt();
    }
    for lag in 1..lags {
        t.view_mut((position(lag), position(lag - 1)), (4, 4)).fill_with_identity();
    }
    Ok((t, v))
}
