//! What a firm regresses on, and where each regressor stands in the state.
//!
//! The *full list* has `lags` values of (own K, own u, the other price), newest first, and then
//! `ma` values of the firm's errors in forecasting those three. Each value is one *term* of the law.

use nalgebra::Matrix3;

use super::Parameters;
use crate::Matrix;
use crate::methods::beliefs::Agent;

pub(super) const CAPITAL: usize = 0;
pub(super) const DEMAND: usize = 1;
pub(super) const PRICE: usize = 2;

/// Below this persistence, demand and the error in forecasting it cannot be told apart.
const UNFORECASTABLE: f64 = 1e-9;

/// The position in the state of `K_a` at the given lag; `u_a`, `K_b` and `u_b` follow it.
#[inline]
pub(super) fn block(lag: usize) -> usize {
    if lag == 0 { 0 } else { 4 * lag + 1 }
}

/// The positions in a block of an industry's own capital, and of the other's.
#[inline]
pub(super) fn own_and_other(industry: usize) -> (usize, usize) {
    (2 * industry, 2 - 2 * industry)
}

/// Whether a regressor adds anything, in equilibrium, to the others.
///
/// A value less its error is the forecast made a period earlier. Where that forecast is itself a
/// combination of regressors, the list is collinear, and one of them has to go.
fn is_informative(parameters: &Parameters, term: usize, variable: usize) -> bool {
    let Parameters { lags, ma, rho, var_w, .. } = *parameters;
    if ma == 0 {
        true
    } else if var_w == 0.0 {
        // Capital is foreseen exactly, and the industries hold the same amount of it.
        (term == 0 && variable != PRICE) || (term == lags && variable != CAPITAL)
    } else if term == 0 {
        variable != DEMAND || rho.abs() >= UNFORECASTABLE
    } else {
        // Expected capital follows from past capital and expected demand, and that from past demand and errors.
        term >= lags || term > [ma, ma - 1, 0][variable]
    }
}

#[derive(Debug, Clone)]
pub(super) struct Regressors {
    lags: usize,
    /// For each term and variable of the full list, its column in the beliefs, if it has one.
    columns: Vec<[Option<usize>; 3]>,
    /// How many of the columns are values, and how many errors.
    values: usize,
    errors: usize,
}

impl Regressors {
    pub(super) fn new(parameters: &Parameters) -> Self {
        let mut next = 0..;
        let columns: Vec<[Option<usize>; 3]> = (0..parameters.lags + parameters.ma)
            .map(|term| {
                [CAPITAL, DEMAND, PRICE]
                    .map(|variable| is_informative(parameters, term, variable).then(|| next.next())?)
            })
            .collect();
        let values = columns[..parameters.lags].iter().flatten().flatten().count();
        Self { lags: parameters.lags, columns, values, errors: next.start - values }
    }

    pub(super) fn count(&self) -> usize {
        self.values + self.errors
    }

    /// The length of the state: the blocks, then industry a's errors, then b's.
    pub(super) fn states(&self) -> usize {
        block(self.lags) + 2 * self.errors
    }

    /// The position in the state of one of an industry's errors, if it is a regressor.
    #[inline]
    pub(super) fn error(&self, industry: usize, lag: usize, variable: usize) -> Option<usize> {
        let column = self.columns[self.lags + lag][variable]?;
        Some(block(self.lags) + industry * self.errors + column - self.values)
    }

    /// The coefficients on one term, from the column-major entries of a firm's beliefs.
    #[inline]
    pub(super) fn term(&self, beliefs: &[f64], term: usize) -> Matrix3<f64> {
        let columns = self.columns[term];
        Matrix3::from_fn(|i, j| columns[j].map_or(0.0, |column| beliefs[3 * column + i]))
    }

    /// The positions in the full list of the regressors that are kept.
    pub(super) fn kept(&self) -> Vec<usize> {
        self.columns
            .iter()
            .flatten()
            .enumerate()
            .filter_map(|(index, column)| column.map(|_| index))
            .collect()
    }

    pub(super) fn agent(&self, industry: usize, price_slope: f64) -> crate::Result<Agent> {
        let (own, other) = own_and_other(industry);
        let mut full = Matrix::zeros(3 * self.columns.len(), self.states());
        for lag in 0..self.lags {
            let (row, column) = (3 * lag, block(lag));
            full[(row + CAPITAL, column + own)] = 1.0;
            full[(row + DEMAND, column + own + 1)] = 1.0;
            full[(row + PRICE, column + other)] = -price_slope;
            full[(row + PRICE, column + other + 1)] = 1.0;
        }
        for row in 3 * self.lags..full.nrows() {
            if let Some(position) = self.error(industry, row / 3 - self.lags, row % 3) {
                full[(row, position)] = 1.0;
            }
        }
        Agent::new(full.select_rows(&self.kept()), full.rows(0, 3).into_owned())
    }
}
