//! News as an error in backcasting income, and the innovation as an error in forecasting it.

mod shared;

use shared::{History, filtered_innovations, history, income_growth, series};
use townsend::harness::{Figure, Record, equal, less, zero};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result, kalman};

townsend::section!("consumption.forecasting", run);

/// Periods on each side of those checked, so that the infinite sums are complete to rounding.
const MARGIN: usize = 800;

fn geometric_weights(decay: f64) -> Vec<f64> {
    (0..MARGIN as i32).map(|j| (1.0 - decay) * decay.powi(j)).collect()
}

fn average<'a>(weights: &[f64], incomes: impl Iterator<Item = &'a f64>) -> f64 {
    weights.iter().zip(incomes).map(|(weight, income)| weight * income).sum()
}

/// The variance of `y[t] − Σ weights[j] y[t+1+j]`, and its covariances with Δy[t+2], Δy[t+3], …,
/// given the autocovariances of Δy. The weights must sum to one.
fn backcast_error(weights: &[f64], growth: &[f64]) -> (f64, Vec<f64>) {
    // The error loads on Δy[t+1+k] with minus the weight on y[t+1+k] and all later incomes.
    let loadings: Vec<f64> = (0..weights.len()).map(|k| -weights[k..].iter().sum::<f64>()).collect();
    let covariances: Vec<f64> = (0..weights.len())
        .map(|j| loadings.iter().enumerate().map(|(k, loading)| loading * growth[k.abs_diff(j)]).sum())
        .collect();
    (loadings.iter().zip(&covariances).map(|(l, c)| l * c).sum(), covariances[1..].to_vec())
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let beta = parameters.beta;
    let History { income, news, .. } = history(&parameters, 2 * MARGIN + 60, record.seed(0))?;
    let dates = MARGIN..MARGIN + 60;
    // ANCHOR: averages
    let weights = geometric_weights(beta);
    let backcast = |t: usize| average(&weights, income[t + 1..].iter());
    let forecast = |t: usize| average(&weights, income[..t].iter().rev());
    // ANCHOR_END: averages

    let from_future: Vec<f64> = dates.clone().map(|t| beta * (income[t] - backcast(t))).collect();
    record.check(
        "news_from_the_future",
        equal("β × backcast error", from_future, "news ε", &news[dates.clone()]),
    );
    let from_past: Vec<f64> = dates.clone().map(|t| income[t] - forecast(t)).collect();
    let filtered = filtered_innovations(&parameters, &income)?;
    record.check(
        "innovation_from_the_past",
        equal("forecast error", from_past, "Kalman filter's innovation", &filtered[dates.clone()]),
    );

    // Least squares leaves an error that is unrelated to every difference among the later incomes.
    let informed = parameters.solve()?.news;
    let growth = series(&income_growth(&informed)?.autocovariances(MARGIN)?, 0);
    let (variance, with_later_growth) = backcast_error(&weights, &growth);
    let rivals = [beta - 0.02, beta + 0.02].map(|decay| backcast_error(&geometric_weights(decay), &growth).0);
    record.check(
        "best_backcast",
        equal("sum of the weights", weights.iter().sum::<f64>(), "one", 1.0)
            .and(zero("covariance of the error with later Δy", with_later_growth))
            .and(less("variance of the error", variance, "with faster or slower decay", rivals)),
    );

    // The filter for the level of income, with the state (y, ε) and no measurement noise.
    let levels = kalman::Model::new(
        informed.system.transition().view((0, 0), (2, 2)).into_owned(),
        dmatrix![1.0, 0.0],
        Matrix::repeat(2, 2, 1.0),
        dmatrix![0.0],
    );
    record.check(
        "best_forecast",
        equal(
            "Kalman filter's weights",
            series(&levels.steady_state()?.autoregression(30)?, 0),
            "(1 − β) βʲ",
            &weights[..30],
        ),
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
