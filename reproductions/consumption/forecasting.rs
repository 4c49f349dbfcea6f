//! News as an error in backcasting income, and the innovation as an error in forecasting it.

mod shared;

use shared::{History, history, moving_average, present_value, series};
use townsend::harness::{Figure, Record, equal, zero};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result, kalman};

townsend::section!("consumption.forecasting", run);

/// Periods on each side of those checked, so that the infinite sums are complete to rounding.
const MARGIN: usize = 800;

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let beta = parameters.beta;
    let History { income, news, innovations } = history(&parameters, 2 * MARGIN + 60, record.seed(0));
    let dates = MARGIN..MARGIN + 60;
    let backcast = |t: usize| (1.0 - beta) * present_value(beta, income[t + 1..].iter().copied());
    let forecast = |t: usize| (1.0 - beta) * present_value(beta, income[..t].iter().rev().copied());

    let from_future: Vec<f64> = dates.clone().map(|t| beta * (income[t] - backcast(t))).collect();
    record.check("news_from_the_future", equal("β × backcast error", from_future, "ε", &news[dates.clone()]));
    let from_past: Vec<f64> = dates.clone().map(|t| income[t] - forecast(t)).collect();
    record.check(
        "innovation_from_the_past",
        equal("forecast error", from_past, "a", &innovations[dates.clone()]),
    );

    // The backcast is the best one if its error, ε[t]/β, is unrelated to differences among later incomes.
    let joint = moving_average(1.0, 0.0)?.stack(&moving_average(1.0, -1.0 / beta)?)?;
    record.check(
        "best_backcast",
        zero("cov(Δy(t + j), ε(t)), j ≥ 2", &series(&joint.autocovariances(20)?, 1)[2..]),
    );

    // The filter for the level of income, with the state (y, ε) and no measurement noise.
    let levels = kalman::Model::new(
        dmatrix![1.0, -1.0 / beta; 0.0, 0.0],
        dmatrix![1.0, 0.0],
        Matrix::repeat(2, 2, 1.0),
        dmatrix![0.0],
    );
    let weights: Vec<f64> = (0..30).map(|j| (1.0 - beta) * beta.powi(j)).collect();
    record.check(
        "best_forecast",
        equal("Kalman filter", series(&levels.steady_state()?.autoregression(30)?, 0), "(1 − β) βʲ", weights),
    );

    let figure = Figure::new(
        "Income, with its forecast from the past and its backcast from the future.",
        "period",
        "income",
    )
    .path("income", income[dates.clone()].to_vec())
    .path("forecast", dates.clone().map(forecast))
    .path("backcast", dates.map(backcast));
    record.figure("path", figure);
    Ok(())
}
