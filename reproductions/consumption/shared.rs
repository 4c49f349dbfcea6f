//! What several sections of this source use.
#![allow(dead_code)]

use townsend::models::consumption::{Consumer, Parameters};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::process::Process;
use townsend::{Matrix, Normals, Result};

/// `deviation · (e[t] + lagged · e[t−1])`, for standard white noise e.
pub fn moving_average(deviation: f64, lagged: f64) -> Result<Process> {
    Process::new(dmatrix![0.0], dmatrix![deviation], dmatrix![lagged], dmatrix![deviation])
}

/// The change in income, as this consumer describes it.
pub fn income_growth(consumer: &Consumer) -> Result<Process> {
    moving_average(consumer.shock_deviation, consumer.system.transition()[(0, 1)])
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

/// Draws ε, builds income by the model's law from y[0] = 100, and recovers a from income alone by
/// the lecture's recursion, with a[0] = 0.
pub fn history(parameters: &Parameters, periods: usize, seed: u64) -> Result<History> {
    let Parameters { beta, sigma, .. } = *parameters;
    let lagged = parameters.solve()?.news.system.transition()[(0, 1)];
    let mut normals = Normals::new(seed);
    let news: Vec<f64> = (0..periods).map(|_| sigma * normals.draw()).collect();
    let (mut income, mut innovations) = (vec![100.0], vec![0.0]);
    for t in 1..periods {
        income.push(income[t - 1] + news[t] + lagged * news[t - 1]);
        innovations.push(beta * innovations[t - 1] + income[t] - income[t - 1]);
    }
    Ok(History { income, news, innovations })
}

/// The recursive Kalman filter's errors in forecasting income, dated as income is.
pub fn filtered_innovations(parameters: &Parameters, income: &[f64]) -> Result<Vec<f64>> {
    let mut filter = parameters.filter()?.filter(dvector![0.0], dmatrix![1.0])?;
    let errors = changes(income).into_iter().map(|growth| Ok(filter.observe(&dvector![growth])?[0]));
    std::iter::once(Ok(0.0)).chain(errors).collect()
}
