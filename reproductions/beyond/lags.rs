//! Longer autoregressions: do they approach the whole history, and what does one lag cost?

mod shared;

use shared::settings;
use townsend::beliefs::Economy;
use townsend::harness::{Figure, Record, Table, equal, falling, less};
use townsend::models::marcet_sargent::{Parameters, WholeHistory};
use townsend::nalgebra::{dmatrix, stack};
use townsend::process::Process;
use townsend::{Matrix, Result, regression};

townsend::section!("beyond.lags", run);

const LAGS: [usize; 6] = [1, 2, 3, 4, 6, 8];
const LONGEST: usize = 24;

/// The weights on (K_a, u_a, K_b, u_b, θ) of a firm that fits one lag, in an economy with these autocovariances.
fn one_lag_rule(parameters: &Parameters, autocovariances: &[Matrix]) -> Result<Matrix> {
    let economy = parameters.economy()?;
    let sees = economy.agents()[0].observes();
    let [now, next] = [0, 1].map(|lag| sees * &autocovariances[lag] * sees.transpose());
    let moments = stack![now, next.transpose(); next, now];
    let rows = (3..6)
        .map(|target| Ok(regression::population(&moments, target, &[0, 1, 2])?.coefficients.transpose()));
    let beta = Matrix::from_rows(&rows.collect::<Result<Vec<_>>>()?);
    let (mut t, mut v) = (Matrix::zeros(5, 5), Matrix::zeros(5, 5));
    economy.law(&[beta.clone(), beta], &mut t, &mut v);
    Ok(t.rows(0, 1).into())
}

/// One firm's loss each period from fitting one lag, and its gain from forecasting prices at all.
///
/// Profit is quadratic in investment, so missing the best investment by x costs d x² / 2.
fn loss_and_gain(parameters: &Parameters, solved: &WholeHistory) -> Result<(f64, f64)> {
    let [a, b, c, _] = solved.capital.matrices();
    let mut without_rent = c * b;
    without_rent[shared::OWN_RENT] = 0.0;
    let planned = Process::new(a.clone(), b.clone(), c * a, without_rent)?;
    let cost = |rule: &Matrix| -> Result<f64> {
        Ok(parameters.d / 2.0 * planned.minus(&solved.state.combine(rule)?)?.covariance()?[0])
    };
    Ok((
        cost(&one_lag_rule(parameters, &solved.state.autocovariances(2)?)?)?,
        cost(&dmatrix![1.0, 0.0, 0.0, 0.0, 0.0])?,
    ))
}

fn run(record: &mut Record) -> Result<()> {
    let mut variances = Table::new(&[
        "table",
        "1 lag",
        "2",
        "4",
        "8",
        "whole history",
        "1 lag is low by (%)",
        "error ratio per lag",
    ]);
    let mut losses =
        Table::new(&["table", "loss from one lag", "gain from forecasting", "loss (% of the gain)"]);
    let mut figure = Figure::new(
        "Longer autoregressions bring the variance of capital toward its whole-history value.",
        "lags",
        "relative error in var(K)",
    )
    .log_y();
    let (mut shortfalls, mut shares) = (vec![], vec![]);
    for (number, parameters) in (1..).zip(settings()) {
        let solved = parameters.whole_history()?;
        let var_k = LAGS
            .iter()
            .map(|&lags| Ok(parameters.lags(lags).equilibrium()?.covariance[0]))
            .collect::<Result<Vec<f64>>>()?;
        let errors: Vec<f64> = var_k.iter().map(|var_k| 1.0 - var_k / solved.var_k).collect();
        record.check(
            &format!("table{number}_approach"),
            falling("relative error", &errors).and(less("", 0.0, "error", &errors)),
        );
        variances.row(
            number,
            &[
                var_k[0],
                var_k[1],
                var_k[3],
                var_k[5],
                solved.var_k,
                100.0 * errors[0],
                (errors[5] / errors[4]).sqrt(),
            ],
        );
        figure = figure.line(
            &format!("Table {number}"),
            LAGS.map(|lags| lags as f64).into_iter().zip(errors.iter().copied()),
        );
        shortfalls.push(100.0 * errors[0]);

        let (loss, gain) = loss_and_gain(&parameters, &solved)?;
        losses.row(number, &[loss, gain, 100.0 * loss / gain]);
        shares.push(100.0 * loss / gain);

        if number == 1 {
            let long = parameters.lags(LONGEST).equilibrium()?;
            record.check("limit", equal("24 lags", long.covariance[0], "whole history", solved.var_k));
            record.show("limit_gap", solved.var_k - long.covariance[0]);

            // The same loss, with the long autoregression standing in for the whole history.
            let autocovariances = [long.covariance.clone(), &long.t * &long.covariance]
                .map(|m| m.view((0, 0), (5, 5)).into_owned());
            let miss = long.t.rows(0, 1)
                - one_lag_rule(&parameters, &autocovariances)?.resize_horizontally(long.t.ncols(), 0.0);
            record.check(
                "loss",
                equal(
                    "whole history",
                    loss,
                    "24 lags",
                    parameters.d / 2.0 * (&miss * &long.covariance).dot(&miss),
                ),
            );
        }
    }
    let range = |values: &[f64]| {
        [values.iter().copied().fold(f64::MAX, f64::min), values.iter().copied().fold(0.0, f64::max)]
    };
    record.show("shortfall", range(&shortfalls));
    record.show("loss_share", range(&shares));
    record.table("variances", variances);
    record.table("losses", losses);
    record.figure("errors", figure);
    Ok(())
}
