//! Longer autoregressions: do they approach the whole history, and what does one lag cost?

mod shared;

use shared::{
    DEMAND, FORECASTS, OWN_RENT, edge_of_stability, equilibria_with_lags, response, settings, uneven,
};
use townsend::beliefs::{self, Economy, Equilibrium, Projection};
use townsend::harness::{Check, Figure, Record, Slider, Table, equal, falling, less};
use townsend::models::marcet_sargent::{Parameters, WholeHistory};
use townsend::nalgebra::{dmatrix, stack};
use townsend::process::Process;
use townsend::state_space::StateSpace;
use townsend::{Matrix, Normals, Result, regression};

townsend::section!("beyond.lags", run);

const LAGS: [usize; 8] = [1, 2, 3, 4, 6, 8, 10, 12];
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

/// A whole-history firm's investment, apart from its response to the rent.
fn best_investment(solved: &WholeHistory) -> Result<Process> {
    let [a, b, c, _] = solved.capital.matrices();
    let mut without_rent = c * b;
    without_rent[OWN_RENT] = 0.0;
    Process::new(a.clone(), b.clone(), c * a, without_rent)?.minus(&solved.capital)
}

/// What a firm that invests `x` loses each period: missing the best investment by e costs d e² / 2.
fn loss(parameters: &Parameters, best: &Process, x: &Process) -> Result<f64> {
    // ANCHOR: loss
    Ok(parameters.d / 2.0 * x.minus(best)?.covariance()?[0])
    // ANCHOR_END: loss
}

/// The same firm's profit each period, from the prices that follow its investment. It takes b = 1.
fn profit(parameters: &Parameters, solved: &WholeHistory, x: &Process) -> Result<f64> {
    const HORIZONS: usize = 150;
    let Parameters { d, a, f, .. } = *parameters;
    let price = solved.state.combine(&dmatrix![-a * f, 1.0, 0.0, 0.0, 0.0])?;
    let moments = price.stack(x)?.autocovariances(HORIZONS)?;
    Ok(f * moments[1..].iter().map(|later| later[(0, 1)]).sum::<f64>() - d / 2.0 * moments[0][(1, 1)])
}

/// Where a sequence is heading, if each step is the same fraction of the one before (Aitken's method).
fn extrapolated(values: &[f64]) -> f64 {
    // ANCHOR: extrapolation
    let (step, last_step) = (values[1] - values[0], values[2] - values[1]);
    let ratio = last_step / step;
    values[2] + last_step * ratio / (1.0 - ratio)
    // ANCHOR_END: extrapolation
}

/// Capital's response to demand with each number of lags, beside the whole history's.
fn responses(found: &[Equilibrium], solved: &WholeHistory) -> Result<Slider> {
    const HORIZONS: usize = 41;
    let mut slider = Slider::new(
        "Table 3: with more lags, capital's response to demand closes in on the whole history's.",
        "lags",
    );
    for (lags, found) in LAGS.into_iter().zip(found) {
        let terms = StateSpace::new(found.t.clone(), found.v.clone())?.impulse_responses(HORIZONS)?;
        let frame = Figure::new("", "periods after a shock to v", "capital")
            .path("whole history", response(&solved.capital, DEMAND, HORIZONS)?)
            .path("autoregression", terms.iter().map(|term| term[(0, DEMAND)]));
        slider = slider.frame(lags as f64, frame);
    }
    Ok(slider)
}

/// The search starts from firms that take their demand for an AR(1). Their forecast of capital
/// should be what they then do, and their weight on demand its autocorrelation.
fn start_is_consistent(parameters: &Parameters) -> Result<Check> {
    let economy = parameters.economy()?;
    let start = economy.neutral_beliefs();
    let Projection { t, covariance, .. } = beliefs::project(&economy, &start)?;
    let believed = &start[0] * economy.agents()[0].observes();
    Ok(equal("forecast of capital", believed.rows(0, 1).into_owned(), "its law", t.rows(0, 1).into_owned())
        .and(equal(
            "weight on demand",
            believed[(1, 1)],
            "autocorrelation",
            (&t * &covariance)[(1, 1)] / covariance[(1, 1)],
        )))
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
        let found = equilibria_with_lags(&parameters, &LAGS)?;
        let var_k: Vec<f64> = found.iter().map(|found| found.covariance[0]).collect();
        let errors: Vec<f64> = var_k.iter().map(|var_k| 1.0 - var_k / solved.var_k).collect();
        let limit = extrapolated(&var_k[5..]);
        record.check(
            &format!("table{number}_approach"),
            falling("relative error", &errors).and(less("", 0.0, "error", &errors)).and(less(
                "gap between the extrapolated limit and the whole history",
                (limit - solved.var_k).abs(),
                "distance extrapolated",
                limit - var_k[7],
            )),
        );
        if number == 3 {
            record.slider("responses", responses(&found, &solved)?);
        }
        variances.row(
            number,
            &[
                var_k[0],
                var_k[1],
                var_k[3],
                var_k[5],
                solved.var_k,
                100.0 * errors[0],
                (errors[7] / errors[6]).sqrt(),
            ],
        );
        figure = figure.line(
            &format!("Table {number}"),
            LAGS.map(|lags| lags as f64).into_iter().zip(errors.iter().copied()),
        );
        shortfalls.push(100.0 * errors[0]);

        let best = best_investment(&solved)?;
        let one_lag = solved
            .state
            .combine(&one_lag_rule(&parameters, &solved.state.autocovariances(2)?)?)?
            .minus(&solved.capital)?;
        let (loss, gain) = (loss(&parameters, &best, &one_lag)?, parameters.d / 2.0 * best.covariance()?[0]);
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
                )
                .and(equal(
                    "by the formula",
                    loss,
                    "from profits",
                    profit(&parameters, &solved, &best)? - profit(&parameters, &solved, &one_lag)?,
                )),
            );
            let columns = ["K_a", "u_a", "p_b", "lagged K_a", "lagged u_a", "lagged p_b"];
            record.table("two_lags", Table::of_matrix(&found[1].beliefs[0], &FORECASTS, &columns));
        }
    }
    record.check("start", start_is_consistent(&uneven().lags(2))?);
    let mut draws = Normals::new(record.seed(0));
    let mut edge = |lags: usize| edge_of_stability(&uneven().lags(lags), &mut draws);
    let edges = edge(1)?.and(edge(2)?).and(edge(3)?);
    record.check("stable_set", edges);
    record.check(
        "stable_set_with_errors",
        edge_of_stability(&uneven().ma(3), &mut draws)?
            .and(edge_of_stability(&uneven().lags(4).ma(3), &mut draws)?),
    );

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
