//! What several sections of this source use.
#![allow(dead_code)]

use townsend::harness::Figure;
use townsend::models::forecasts::{Equilibrium, Parameters};
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result};

/// The length of the lecture's simulations.
pub const PERIODS: usize = 100_000;

/// Positions in the state of [`Equilibrium::system`], for so many signals.
#[derive(Clone, Copy)]
pub struct State(pub usize);

impl State {
    pub fn noise(self, industry: usize) -> usize {
        industry - 1
    }
    pub fn capital(self) -> usize {
        self.0
    }
    /// θ̃, the error in the forecast of θ.
    pub fn error(self) -> usize {
        self.0 + 1
    }
    pub fn price(self, industry: usize) -> usize {
        self.0 + 1 + industry
    }
    pub fn theta(self) -> usize {
        2 * self.0 + 2
    }
    /// The row that picks out one entry.
    pub fn row(self, position: usize) -> Matrix {
        Matrix::from_fn(1, 2 * self.0 + 4, |_, j| f64::from(j == position))
    }
    /// The row of θ + e.
    pub fn signal(self, industry: usize) -> Matrix {
        self.row(self.theta()) + self.row(self.noise(industry))
    }
    /// The row of the price that the demand curve (2) gives.
    pub fn demand(self, parameters: &Parameters) -> Matrix {
        self.signal(1) - self.row(self.capital()) * parameters.b
    }
}

pub fn stack_rows(rows: &[Matrix]) -> Matrix {
    Matrix::from_fn(rows.len(), rows[0].ncols(), |i, j| rows[i][(0, j)])
}

/// The row of `Δk[t+1] − β E(P[t+1] + Δk[t+2])`, the Euler error expected given the whole state.
pub fn euler_error(beta: f64, transition: &Matrix, capital: &Matrix, price: &Matrix) -> Matrix {
    let investment = capital * transition - capital;
    &investment - (price + &investment) * transition * beta
}

/// The Euler error's covariances with 20 lags of every signal. They vanish if firms are optimising.
pub fn euler_covariances(parameters: &Parameters, system: &StateSpace) -> Result<Vec<f64>> {
    let state = State(parameters.signals);
    let mut rows = vec![euler_error(
        parameters.beta,
        system.transition(),
        &state.row(state.capital()),
        &state.demand(parameters),
    )];
    rows.extend((1..=parameters.signals).map(|industry| state.signal(industry)));
    let covariances = system.clone().observing(stack_rows(&rows))?.autocovariances(20)?;
    Ok(covariances.iter().flat_map(|lag| (1..rows.len()).map(|signal| lag[(0, signal)])).collect())
}

/// Capital's responses to v and to its own industry's noise.
pub fn responses(equilibrium: &Equilibrium, horizons: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    Ok(equilibrium.capital_responses(horizons)?.into_iter().unzip())
}

pub fn response_figure(caption: &str) -> Figure {
    Figure::new(caption, "periods after a shock of one s.d.", "capital k")
}

/// For tables only: a zero that rounding has left at about 1e-16 is shown as 0.
pub fn tidy(x: f64) -> f64 {
    if x.abs() < 1e-13 { 0.0 } else { x }
}
