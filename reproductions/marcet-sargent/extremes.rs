//! The model far from the tables: the longest laws, and economies that defeat the solver's first searches.

use townsend::beliefs::Economy;
use townsend::harness::{Check, equal, less, zero};
use townsend::models::marcet_sargent::Parameters;
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result, spectrum};

/// With a hundred firms capital adjusts almost at once, and an ARMA law's regressors are nearly
/// collinear. The solver then has to start from the whole history.
pub fn hard_economies() -> Result<Check> {
    let quick = Parameters::default().n(100.0).rho(0.9).var_eps(10.0).ma(1);
    let (mut correlations, mut gaps) = (vec![], vec![]);
    for parameters in [quick.var_w(0.001), quick.var_eps(0.1).lags(2), quick.rho(-0.8).ma(2)] {
        let (economy, found) = (parameters.economy()?, parameters.equilibrium()?);
        let (mut t, mut v) = (found.t.map(|_| 0.0), found.v.map(|_| 0.0));
        economy.law(&found.beliefs, &mut t, &mut v);
        let covariance = StateSpace::new(t.clone(), v)?.autocovariances(1)?.remove(0);
        let deviations = |rows: &Matrix| (rows * &covariance * rows.transpose()).diagonal().map(f64::sqrt);
        for (agent, beta) in economy.agents().iter().zip(&found.beliefs) {
            let (targets, regressors) = (agent.forecasts(), agent.observes());
            let with_errors = (targets * &t - beta * regressors) * &covariance * regressors.transpose();
            let units = deviations(targets) * deviations(regressors).transpose();
            correlations.push(with_errors.component_div(&units).amax());
        }
        gaps.push((covariance[0] / parameters.whole_history()?.var_k - 1.0).abs());
    }
    Ok(zero("largest covariance of an error with a regressor, in standard units", correlations).and(less(
        "relative gap from the whole history's var(K)",
        gaps,
        "",
        1e-4,
    )))
}

/// Zeros on 99 further lags and 10 errors change neither what firms do nor whether T is stable.
/// `guesses` are one-lag beliefs, of which some must be stable and some not.
pub fn longest_law(parameters: &Parameters, guesses: &[[Matrix; 2]]) -> Result<Check> {
    let (short, long) = (parameters.economy()?, parameters.lags(100).ma(10).economy()?);
    let (regressors, states) = long.agents()[0].observes().shape();
    let (mut t, mut v) = (Matrix::zeros(5, 5), Matrix::zeros(5, 5));
    let (mut long_t, mut long_v) = (Matrix::zeros(states, states), Matrix::zeros(states, 5));
    let (mut gaps, mut quick, mut by_roots) = (vec![], vec![], vec![]);
    for guess in guesses {
        short.law(guess, &mut t, &mut v);
        long.law(
            &guess.clone().map(|beta| beta.resize_horizontally(regressors, 0.0)),
            &mut long_t,
            &mut long_v,
        );
        gaps.push((long_t.rows(0, 5) - t.clone().resize_horizontally(states, 0.0)).amax());
        quick.push(f64::from(long.is_stable(&long_t)));
        by_roots.push(f64::from(spectrum::spectral_radius(&t)? < 1.0));
    }
    let stable: f64 = by_roots.iter().sum();
    Ok(zero("change in the law of capital and demand", gaps)
        .and(equal("stable, by the long law's quick test", quick, "by the short law's eigenvalues", by_roots))
        .and(less(
            "",
            0.0,
            "guesses that are stable, and that are not",
            [stable, guesses.len() as f64 - stable],
        )))
}
