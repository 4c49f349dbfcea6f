//! ARMA equilibria by a second method, which shares no code with the library's.
//!
//! It follows the two industries through time after each shock, and sums products of their responses
//! to get moments. There is no matrix T and no Lyapunov equation. Both industries hold the same beliefs.

use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::{dmatrix, stack};
use townsend::{Error, Matrix, Result, Vector};

/// Industry a's responses. Each has a column for each horizon of each shock in turn.
pub struct Responses {
    /// Its regressors: `lags` values of (K_a, u_a, p_b), then `ma` errors.
    pub regressors: Matrix,
    /// The next period's (K_a, u_a, p_b).
    pub next: Matrix,
}

/// Moves a firm's regressors on by a period, given what it then sees.
fn advance(regressors: &mut Vector, beliefs: &Matrix, lags: usize, seen: [f64; 3]) {
    let errors = [0, 1, 2].map(|i| seen[i] - beliefs.row(i).tr_dot(regressors));
    let (values, past_errors) = regressors.as_mut_slice().split_at_mut(3 * lags);
    for (list, newest) in [(values, seen), (past_errors, errors)] {
        if !list.is_empty() {
            list.rotate_right(3);
            list[..3].copy_from_slice(&newest);
        }
    }
}

/// The weights of planned investment on the regressors: the paper's (17), with the perceived law in companion form.
fn investment_rule(parameters: &Parameters, beliefs: &Matrix) -> Option<Vector> {
    let Parameters { d, b, a, f, n, lags, .. } = *parameters;
    let size = beliefs.ncols();
    // ANCHOR: rule
    // Each regressor moves back a place. The new value is its forecast, and the new error is zero.
    let mut ahead = Matrix::from_fn(size, size, |i, j| f64::from(i == j + 3 && i / 3 != lags));
    ahead.rows_mut(0, 3).copy_from(beliefs);
    let price = dmatrix![-a * f, 1.0].resize_horizontally(size, 0.0);
    let rule = price * &ahead * b * (Matrix::identity(size, size) - ahead * b).try_inverse()? * (n * f / d);
    // ANCHOR_END: rule
    Some(rule.row(0).transpose())
}

impl Responses {
    /// None if the responses do not die out.
    pub fn new(parameters: &Parameters, beliefs: &Matrix) -> Option<Self> {
        let Parameters { rho, d, var_w, a, f, n, var_eps, var_theta, lags, .. } = *parameters;
        let (rule, size) = (investment_rule(parameters, beliefs)?, beliefs.ncols());
        let horizons = (-15.0 / rho.abs().max(0.85).ln()) as usize;
        let (noise, rent) = (var_eps.sqrt(), n / d * var_w.sqrt());
        let sizes = [noise, noise, (var_theta * (1.0 - rho * rho)).sqrt(), rent, rent];
        let (mut regressors, mut next) = (Matrix::zeros(size, 5 * horizons), Matrix::zeros(3, 5 * horizons));
        for (shock, impulse) in sizes.into_iter().enumerate() {
            let (mut firms, mut theta) = ([Vector::zeros(size), Vector::zeros(size)], 0.0);
            for horizon in 0..horizons {
                let hit = |which: usize| if (which, horizon) == (shock, 0) { impulse } else { 0.0 };
                theta = rho * theta + hit(2);
                let demand = [0, 1].map(|j| theta + hit(j));
                let capital = [0, 1].map(|j| firms[j][0] + rule.dot(&firms[j]) - hit(3 + j));
                let seen = [0, 1].map(|j| [capital[j], demand[j], demand[1 - j] - a * f * capital[1 - j]]);
                regressors.set_column(shock * horizons + horizon, &firms[0]);
                next.column_mut(shock * horizons + horizon).copy_from_slice(&seen[0]);
                (0..2).for_each(|j| advance(&mut firms[j], beliefs, lags, seen[j]));
            }
            if !firms.iter().flatten().all(|x| x.abs() < 1e-3) {
                return None;
            }
        }
        Some(Self { regressors, next })
    }

    pub fn var_k(&self) -> f64 {
        self.next.row(0).norm_squared()
    }

    /// The errors that these beliefs make.
    pub fn errors(&self, beliefs: &Matrix) -> Matrix {
        &self.next - beliefs * &self.regressors
    }
}

/// `S(β) − β`, as one column.
fn gap(parameters: &Parameters, beliefs: &Matrix) -> Option<Vector> {
    let Responses { regressors, next } = Responses::new(parameters, beliefs)?;
    let transposed = regressors.transpose();
    let best = next * &transposed * (regressors * transposed).try_inverse()?;
    Some(Vector::from_column_slice((best - beliefs).as_slice()))
}

/// The derivative of `S(β) − β` when both industries' beliefs move together, by one-sided differences.
fn slopes(parameters: &Parameters, beliefs: &Matrix, step: f64) -> Option<Matrix> {
    let (mut slopes, here) = (Matrix::zeros(beliefs.len(), beliefs.len()), gap(parameters, beliefs)?);
    for entry in 0..beliefs.len() {
        let mut moved = beliefs.clone();
        moved[entry] += step;
        slopes.set_column(entry, &((gap(parameters, &moved)? - &here) / step));
    }
    Some(slopes)
}

pub fn failure() -> Error {
    Error::NoSolution("the second method found no stable ARMA law".into())
}

/// The derivative of `S(β) − β` over beliefs that the industries share, by central differences.
pub fn derivative(parameters: &Parameters, beliefs: &Matrix) -> Result<Matrix> {
    let both = slopes(parameters, beliefs, 1e-6).zip(slopes(parameters, beliefs, -1e-6));
    both.map(|(ahead, behind)| (ahead + behind) / 2.0).ok_or_else(failure)
}

/// The ARMA(1, 1) equilibrium, by implicit steps of growing length along dβ/dτ = S(β) − β.
pub fn equilibrium(parameters: &Parameters) -> Result<Matrix> {
    const MAX_STEPS: usize = 100;
    let arbitrary = dmatrix![0.5, 0.0, 0.0; 0.0, 0.5, 0.0; 0.0, 0.0, 0.5];
    let (mut beliefs, mut length) = (stack![arbitrary, &arbitrary * -0.5], 1.0);
    let mut here = gap(parameters, &beliefs).ok_or_else(failure)?;
    let mut derivative = slopes(parameters, &beliefs, 1e-7).ok_or_else(failure)?;
    for _ in 0..MAX_STEPS {
        if here.amax() < 1e-11 {
            return Ok(beliefs);
        }
        let step = (Matrix::identity(18, 18) / length - &derivative).lu().solve(&here).ok_or_else(failure)?;
        let moved = &beliefs + Matrix::from_column_slice(3, 6, step.as_slice());
        match gap(parameters, &moved).filter(|there| (there - &step / length).norm() < 0.7 * here.norm()) {
            Some(there) => {
                (beliefs, here, length) = (moved, there, 4.0 * length);
                if here.amax() > 1e-3 {
                    derivative = slopes(parameters, &beliefs, 1e-7).ok_or_else(failure)?;
                }
            }
            None => length /= 4.0,
        }
    }
    Err(failure())
}
