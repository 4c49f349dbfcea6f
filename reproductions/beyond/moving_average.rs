//! The whole-history equilibrium by a second method, which shares no code with the library's.
//!
//! Every variable is a long moving average of the five shocks, and every expectation is a regression
//! on many lags of the signals. There is no state, no Riccati equation and no truncation by size.
#![allow(dead_code)]

use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::{DVectorView, Matrix2, RowVector2};
use townsend::{Error, Matrix, Result};

/// A variable's responses: a row for each horizon, and a column for each of (ε_a, ε_b, v, w_a, w_b).
pub type Average = Matrix;

const OWN_RENT: usize = 3;

pub struct Solution {
    pub capital: Average,
    pub theta: Average,
    /// Industry a's estimate of θ.
    pub estimate: Average,
    /// u_a and p_b.
    signals: [Average; 2],
    lags: usize,
}

/// The whole-history rule's weights: λ̃ on capital, and (N f / d) ρ / (λ − ρ) on the estimate of θ.
pub fn rule(parameters: &Parameters) -> (f64, f64) {
    let Parameters { rho, d, b, a, f, n, .. } = *parameters;
    let middle = 1.0 + 1.0 / b + n * a * f * f / d;
    let unstable = (middle + (middle * middle - 4.0 / b).sqrt()) / 2.0;
    (1.0 / (b * unstable), n * f / d * rho / (unstable - rho))
}

/// The same variable for the other industry.
pub fn mirror(average: &Average) -> Average {
    average.select_columns(&[1, 0, 2, 4, 3])
}

/// The responses at the first horizons, shock after shock.
pub fn head(average: &Average, horizons: usize) -> Vec<f64> {
    average.rows(0, horizons).iter().copied().collect()
}

/// cov(x[t], y[t − lag]), leaving out w_a, which firm a sees and can subtract.
fn covariance(x: &Average, y: &Average, lag: usize) -> f64 {
    let length = x.nrows() - lag;
    let part = |m: &'_ Average, shock: usize, first: usize| {
        m.nrows() * shock + first..m.nrows() * shock + first + length
    };
    let product = |shock| {
        DVectorView::from(&x.as_slice()[part(x, shock, lag)])
            .dot(&DVectorView::from(&y.as_slice()[part(y, shock, 0)]))
    };
    [0, 1, 2, 4].into_iter().map(product).sum()
}

/// The regression of a target on `lags` lags of two signals, by Whittle's recursion on the order.
fn regress(target: &Average, signals: &[Average; 2], lags: usize) -> Option<Vec<RowVector2<f64>>> {
    let own: Vec<_> =
        (0..=lags).map(|lag| Matrix2::from_fn(|i, j| covariance(&signals[i], &signals[j], lag))).collect();
    let cross: Vec<_> =
        (0..lags).map(|lag| RowVector2::from_fn(|_, j| covariance(target, &signals[j], lag))).collect();
    // The weights of the errors in predicting the newest value from the rest, and the oldest.
    let (mut forward, mut backward) = (vec![Matrix2::identity()], vec![Matrix2::identity()]);
    let (mut forward_variance, mut backward_variance) = (own[0], own[0]);
    let mut weights = vec![RowVector2::zeros(); lags];
    for order in 0..lags {
        let backward_precision = backward_variance.try_inverse()?;
        let slope = cross.iter().zip(&backward).map(|(c, b)| c * b.transpose()).sum::<RowVector2<f64>>()
            * backward_precision;
        weights.iter_mut().zip(&backward).for_each(|(weight, b)| *weight += slope * b);

        let overlap: Matrix2<f64> =
            forward.iter().zip(own[1..=order + 1].iter().rev()).map(|(f, own)| f * own).sum();
        let (ahead, behind) =
            (overlap * backward_precision, overlap.transpose() * forward_variance.try_inverse()?);
        forward.push(Matrix2::zeros());
        backward.insert(0, Matrix2::zeros());
        forward
            .iter_mut()
            .zip(&mut backward)
            .for_each(|(f, b)| (*f, *b) = (*f - ahead * *b, *b - behind * *f));
        forward_variance -= ahead * overlap.transpose();
        backward_variance -= behind * overlap;
    }
    Some(weights)
}

impl Solution {
    /// Iterates from firms that ignore θ, with regressions on `lags` lags.
    pub fn new(parameters: &Parameters, lags: usize) -> Result<Self> {
        const MAX_ROUNDS: usize = 200;
        let Parameters { rho, d, var_w, a, f, n, var_eps, var_theta, .. } = *parameters;
        let (stable, weight) = rule(parameters);

        let length = lags.max((1e-9f64.ln() / rho.abs().ln()) as usize) + 20;
        let impulse = |shock: usize, size: f64| {
            Matrix::from_fn(length, 5, |h, j| if (h, j) == (0, shock) { size } else { 0.0 })
        };
        let theta = Matrix::from_fn(length, 5, |h, j| {
            if j == 2 { (var_theta * (1.0 - rho * rho)).sqrt() * rho.powi(h as i32) } else { 0.0 }
        });
        let demand = &theta + impulse(0, var_eps.sqrt());
        let rent = impulse(OWN_RENT, n / d * var_w.sqrt());
        let mut solution = Self {
            capital: &theta * 0.0,
            estimate: &theta * 0.0,
            theta,
            signals: [demand.clone(), demand.clone()],
            lags,
        };
        for _ in 0..MAX_ROUNDS {
            // ANCHOR: round
            let investment = &solution.estimate * weight - &rent;
            for h in 1..length {
                let next = solution.capital.fixed_view::<1, 5>(h - 1, 0) * stable
                    + investment.fixed_view::<1, 5>(h - 1, 0);
                solution.capital.set_row(h, &next);
            }
            solution.signals[1] = mirror(&(&demand - &solution.capital * (a * f)));
            let estimate = solution.expectation(&solution.theta)?;
            // ANCHOR_END: round
            if (&estimate - &solution.estimate).norm() < 2e-10 * var_theta.sqrt() {
                return Ok(solution);
            }
            solution.estimate = estimate;
        }
        Err(Error::NoSolution("the moving averages did not converge".into()))
    }

    /// What firm a expects of `target`, given its history.
    pub fn expectation(&self, target: &Average) -> Result<Average> {
        let weights = regress(target, &self.signals, self.lags)
            .ok_or_else(|| Error::NoSolution("the signals are collinear".into()))?;
        let length = target.nrows();
        let mut expected = target * 0.0;
        for (shock, column) in expected.as_mut_slice().chunks_mut(length).enumerate() {
            let [first, second] =
                [0, 1].map(|signal| &self.signals[signal].as_slice()[shock * length..][..length]);
            for (lag, weight) in weights.iter().enumerate() {
                column[lag..]
                    .iter_mut()
                    .zip(first)
                    .zip(second)
                    .for_each(|((sum, u), p)| *sum += weight[0] * u + weight[1] * p);
            }
        }
        expected.set_column(OWN_RENT, &target.column(OWN_RENT));
        Ok(expected)
    }

    /// u_b.
    pub fn other_signal(&self) -> Average {
        mirror(&self.signals[0])
    }
}
