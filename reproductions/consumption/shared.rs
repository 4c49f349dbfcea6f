//! What several sections of this source use.
#![allow(dead_code)]

use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::process::Process;
use townsend::{Matrix, Normals, Result};

/// `deviation · (e[t] + lagged · e[t−1])`, for standard white noise e.
pub fn moving_average(deviation: f64, lagged: f64) -> Result<Process> {
    Process::new(dmatrix![0.0], dmatrix![deviation], dmatrix![lagged], dmatrix![deviation])
}

/// Entry `row` of each term of a response to one shock.
pub fn series(terms: &[Matrix], row: usize) -> Vec<f64> {
    terms.iter().map(|term| term[(row, 0)]).collect()
}

/// `Σ βʲ x[j]`.
pub fn present_value(beta: f64, values: impl DoubleEndedIterator<Item = f64>) -> f64 {
    values.rev().fold(0.0, |later, x| x + beta * later)
}

pub fn changes(levels: &[f64]) -> Vec<f64> {
    levels.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// One history of income, with both descriptions of its shocks.
pub struct History {
    pub income: Vec<f64>,
    pub news: Vec<f64>,
    pub innovations: Vec<f64>,
}

/// Draws ε, builds income from y[0] = 100, and recovers a from income alone, with a[0] = 0.
pub fn history(parameters: &Parameters, periods: usize, seed: u64) -> History {
    let Parameters { beta, sigma, .. } = *parameters;
    let mut normals = Normals::new(seed);
    let news: Vec<f64> = (0..periods).map(|_| sigma * normals.draw()).collect();
    let (mut income, mut innovations) = (vec![100.0], vec![0.0]);
    for t in 1..periods {
        income.push(income[t - 1] + news[t] - news[t - 1] / beta);
        innovations.push(beta * innovations[t - 1] + income[t] - income[t - 1]);
    }
    History { income, news, innovations }
}
