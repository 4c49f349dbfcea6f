//! What several sections of this source use.
#![allow(dead_code)]

use townsend::models::consumption::{Consumer, Parameters};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::process::Process;
use townsend::{Matrix, Normals, Result, kalman, lq};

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
    // ANCHOR: history
    for t in 1..periods {
        income.push(income[t - 1] + news[t] + lagged * news[t - 1]);
        innovations.push(beta * innovations[t - 1] + income[t] - income[t - 1]);
    }
    // ANCHOR_END: history
    Ok(History { income, news, innovations })
}

/// The recursive Kalman filter's errors in forecasting income, dated as income is.
pub fn filtered_innovations(parameters: &Parameters, income: &[f64]) -> Result<Vec<f64>> {
    let mut filter = parameters.filter()?.filter(dvector![0.0], dmatrix![1.0])?;
    let errors = changes(income).into_iter().map(|growth| Ok(filter.observe(&dvector![growth])?[0]));
    std::iter::once(Ok(0.0)).chain(errors).collect()
}

/// Long enough for βʲ to fall below rounding.
pub const HORIZONS: usize = 1000;

/// The responses of income, consumption and debt to a shock of one.
pub fn responses(consumer: &Consumer, horizons: usize) -> Result<[Vec<f64>; 3]> {
    let terms = consumer.system.impulse_responses(horizons)?;
    Ok([0, 1, 2].map(|row| series(&terms, row).iter().map(|x| x / consumer.shock_deviation).collect()))
}

/// The uninformed consumer's consumption after one unit of news, which shows only through income.
pub fn misled(parameters: &Parameters) -> Result<Vec<f64>> {
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let [income, ..] = responses(&solution.news, HORIZONS)?;
    let lagged = solution.innovations.system.transition()[(0, 1)];
    let [on_income, on_shock, on_debt] = solution.innovations.rule;
    let (mut expected, mut debt) = (0.0, 0.0);
    let periods = income.iter().map(|y| {
        let surprise = y - expected;
        let consumption = on_income * y + on_shock * surprise + on_debt * debt;
        (expected, debt) = (y + lagged * surprise, (consumption + debt - y) / beta);
        consumption
    });
    Ok(periods.collect())
}

/// The filter for `Δy[t+1] = ε[t+1] − θ ε[t]`, where ε has unit variance.
pub fn filter(theta: f64) -> Result<kalman::SteadyState> {
    let one = || dmatrix![1.0];
    kalman::Model::new(dmatrix![0.0], dmatrix![-theta], one(), one())
        .with_cross_covariance(one())
        .steady_state()
}

/// The weights of consumption on (income, shock, debt), when `Δy[t+1]` is `lagged` times today's shock
/// plus something that cannot be foreseen.
pub fn consumption_rule(beta: f64, lagged: f64) -> Result<[f64; 3]> {
    let rate = 1.0 / beta;
    let transition = dmatrix![1.0, lagged, 0.0; 0.0, 0.0, 0.0; -rate, 0.0, rate];
    let problem =
        lq::Problem::new(transition, dmatrix![0.0; 0.0; rate], Matrix::zeros(3, 3), dmatrix![1.0], beta);
    let feedback = problem.solve()?.feedback;
    Ok([0, 1, 2].map(|i| -feedback[i]))
}

/// For a table: to nine decimals, so that a zero is shown as zero.
pub fn rounded(x: f64) -> f64 {
    (x * 1e9).round() / 1e9
}
