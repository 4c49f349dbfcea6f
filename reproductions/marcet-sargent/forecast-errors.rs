//! A short autoregression leaves errors that longer lags could predict.

mod shared;

use shared::{mean_and_error, setting};
use townsend::beliefs::Economy;
use townsend::harness::{Figure, Record, equal, less, zero};
use townsend::models::marcet_sargent::Parameters;
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result, Vector};

townsend::section!("marcet-sargent.forecast-errors", run);

/// The equilibrium, observed as (K_a, u_a, p_b), with industry a's beliefs.
fn observed(parameters: Parameters) -> Result<(StateSpace, Matrix)> {
    let mut equilibrium = parameters.equilibrium()?;
    let sees = parameters.economy()?.agents()[0].forecasts().clone();
    Ok((StateSpace::new(equilibrium.t, equilibrium.v)?.observing(sees)?, equilibrium.beliefs.remove(0)))
}

/// The covariances of the forecast errors with the observations `lag` periods back.
fn error_covariance(autocovariances: &[Matrix], beta: &Matrix, lag: usize) -> Matrix {
    let at = |gap: isize| {
        if gap >= 0 {
            autocovariances[gap as usize].clone()
        } else {
            autocovariances[gap.unsigned_abs()].transpose()
        }
    };
    (1..=beta.ncols() / 3)
        .fold(at(lag as isize), |rest, i| rest - beta.columns(3 * (i - 1), 3) * at(lag as isize - i as isize))
}

/// The largest correlation of a forecast error with an observation at lags 1 to 10.
fn largest_correlations(parameters: Parameters) -> Result<Vec<f64>> {
    let (system, beta) = observed(parameters)?;
    let autocovariances = system.autocovariances(11)?;
    let (errors, levels) = (error_covariance(&autocovariances, &beta, 0), &autocovariances[0]);
    let correlation = |lag: usize| {
        error_covariance(&autocovariances, &beta, lag)
            .map_with_location(|i, j, x| x / (errors[(i, i)] * levels[(j, j)]).sqrt())
    };
    Ok((1..=10).map(|lag| correlation(lag).amax()).collect())
}

fn run(record: &mut Record) -> Result<()> {
    let one_lag = (1..=5).map(|table| largest_correlations(setting(table))).collect::<Result<Vec<_>>>()?;
    let at_lag = |lag: usize| one_lag.iter().map(|correlations| correlations[lag - 1]).collect::<Vec<f64>>();
    record.check("first_lag", zero("largest correlation of an error with a regressor", at_lag(1)));
    // Any wrong belief leaves correlated errors. The point is that the best one does.
    record.check(
        "second_lag",
        less("rounding", 1e-8, "largest correlation of an error with the second lag", at_lag(2))
            .and(zero("with the first", at_lag(1))),
    );
    record.show("second_lag", at_lag(2));

    let mut figure = Figure::new(
        "In Table 1, errors are orthogonal to the lags in the autoregression and correlated with the next ones.",
        "lag",
        "largest |correlation| with an error",
    );
    let (mut included, mut first_omitted) = (Vec::new(), Vec::new());
    for lags in 1..=4 {
        let correlations = largest_correlations(setting(1).lags(lags))?;
        included.extend_from_slice(&correlations[..lags]);
        first_omitted.push(correlations[lags]);
        figure = figure.line(&format!("n = {lags}"), (1..).map(f64::from).zip(correlations));
    }
    record.check(
        "any_length",
        less("rounding", 1e-8, "correlation with the first lag left out", first_omitted)
            .and(zero("with the lags included", included)),
    );
    record.figure("correlations", figure);

    // Covariances, not correlations: without rental shocks capital is forecast with no error at all.
    let (system, beta) = observed(setting(1).var_w(0.0).lags(2))?;
    let autocovariances = system.autocovariances(11)?;
    let largest: Vec<f64> =
        (1..=10).map(|lag| error_covariance(&autocovariances, &beta, lag).amax()).collect();
    record.check("revealing_prices", zero("largest covariance of an error with each of ten lags", largest));

    // The same covariances, at lags 1 and 2, in fifty stretches of one simulation.
    const BATCH: usize = 2000;
    let (system, beta) = observed(setting(1))?;
    let path = system.simulate(51 * BATCH, record.seed(0))?;
    let batch = |number: usize| {
        let back = |lag: usize| path.columns(number * BATCH - lag, BATCH);
        let errors = back(0) - &beta * back(1);
        Vector::from_vec(
            [1, 2]
                .iter()
                .flat_map(|&lag| (&errors * back(lag).transpose() / BATCH as f64).as_slice().to_vec())
                .collect(),
        )
    };
    let (sample, standard_error) = mean_and_error(&(1..=50).map(batch).collect::<Vec<_>>());
    let autocovariances = system.autocovariances(3)?;
    let population = shared::stacked(&[1, 2].map(|lag| error_covariance(&autocovariances, &beta, lag)));
    record.check(
        "simulated",
        equal("covariances in the simulation", sample, "in the population", population)
            .with_standard_error(standard_error),
    );
    Ok(())
}
