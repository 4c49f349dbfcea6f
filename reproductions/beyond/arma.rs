//! The paper's last conjecture: firms that also regress on their own past forecast errors.

mod arma_learning;
mod arma_responses;
mod moving_average;
mod shared;

use arma_responses::{Responses, failure};
use shared::{FORECASTS, edge_of_stability, settings, uneven};
use townsend::beliefs::{self, Economy, Equilibrium};
use townsend::harness::{Check, Figure, Record, Table, equal, falling, less, zero};
use townsend::models::marcet_sargent::Parameters;
use townsend::{Matrix, Result, spectrum};

townsend::section!("beyond.arma", run);

const REGRESSORS: [&str; 6] = ["K_a", "u_a", "p_b", "error in K_a", "error in u_a", "error in p_b"];

/// The autoregressions that ARMA(1, 1) is set beside.
const LAGS: [usize; 3] = [1, 4, 6];

/// The library's ARMA(1, 1) equilibrium against the one that the second method finds by itself.
fn both_methods(parameters: &Parameters, found: &Equilibrium) -> Result<Check> {
    let beliefs = arma_responses::equilibrium(parameters)?;
    let var_k = Responses::new(parameters, &beliefs).ok_or_else(failure)?.var_k();
    Ok(equal("var(K)", found.covariance[0], "from responses", var_k)
        .and(equal("industry a's beliefs", &found.beliefs[0], "from responses", &beliefs))
        .and(equal("industry b's", &found.beliefs[1], "from responses", &beliefs)))
}

/// For any order: the second method finds the library's errors uncorrelated with every regressor,
/// even those that the library leaves out.
fn is_least_squares(parameters: &Parameters, found: &Equilibrium) -> Result<Check> {
    let beliefs = parameters.economy()?.coefficients(&found.beliefs[0])?;
    let responses = Responses::new(parameters, &beliefs).ok_or_else(failure)?;
    let (Parameters { lags, ma, .. }, errors) = (parameters, responses.errors(&beliefs));
    Ok(zero(&format!("ARMA({lags}, {ma}): cov(error, regressor)"), errors * responses.regressors.transpose())
        .and(equal("var(K)", found.covariance[0], "from responses", responses.var_k())))
}

/// The largest correlation of a firm's errors with its errors two periods before.
fn pattern_in_errors(parameters: &Parameters, found: &Equilibrium) -> Result<f64> {
    let economy = parameters.economy()?;
    let errors = economy.agents()[0].observes().rows(3, 3);
    let now = errors * &found.covariance * errors.transpose();
    let apart = errors * &found.t * &found.t * &found.covariance * errors.transpose();
    Ok(Matrix::from_fn(3, 3, |i, j| apart[(i, j)] / (now[(i, i)] * now[(j, j)]).sqrt()).amax())
}

fn in_the_tables(record: &mut Record) -> Result<()> {
    let mut variances =
        Table::new(&["table", "1 lag", "4 lags", "6 lags", "ARMA(1, 1)", "whole history", "gap closed (%)"]);
    let mut remains =
        Table::new(&["table", "gap in var(K)", "largest correlation of errors two periods apart"]);
    let mut roots = Table::new(&["table", "least real part", "greatest real part"]);
    let (mut closed, mut gaps, mut bounds, mut patterns) = (vec![], vec![], vec![], vec![]);
    let (mut six_lags, mut greatest) = (vec![], vec![]);
    for (number, setting) in (1..).zip(settings()) {
        let parameters = setting.ma(1);
        let (found, whole) = (parameters.equilibrium()?, setting.whole_history()?);
        record.check(&format!("table{number}"), both_methods(&parameters, &found)?);

        let with_lags = shared::variances_with_lags(&setting, &LAGS)?;
        let (var_k, gap) = (found.covariance[0], whole.var_k - found.covariance[0]);
        let share = 100.0 * (1.0 - gap / (whole.var_k - with_lags[0]));
        variances.row(number, &[&with_lags[..], &[var_k, whole.var_k, share]].concat());
        let pattern = pattern_in_errors(&parameters, &found)?;
        remains.row(number, &[gap, pattern]);
        closed.push(share);
        gaps.push(gap);
        // An error of e in a standard deviation s is one of about 2 s e in the variance.
        bounds.push(1000.0 * 2.0 * whole.var_k.sqrt() * whole.error_bound);
        patterns.push(pattern);
        six_lags.push(whole.var_k - with_lags[2]);

        let jacobian = beliefs::jacobian(&parameters.economy()?, &found.beliefs)?;
        let all = spectrum::eigenvalues(&jacobian)?;
        roots.row(number, &[all[0].re, all[35].re]);
        greatest.push(all[35].re);
        if number == 1 {
            let together = jacobian.view((0, 0), (18, 18)) + jacobian.view((0, 18), (18, 18));
            let by_differences = arma_responses::derivative(&parameters, &found.beliefs[0])?;
            record
                .check("derivative", equal("by the chain rule", together, "from responses", by_differences));
            record.table(
                "beliefs",
                Table::of_matrix(&shared::tidied(&found.beliefs[0]), &FORECASTS, &REGRESSORS),
            );
        }
    }
    record.check("closes_the_gap", less("", 98.0, "share of the gap closed (%)", &closed));
    let sizes: Vec<f64> = gaps.iter().map(|gap| gap.abs()).collect();
    record.check("beats_six_lags", less("gap in var(K)", sizes, "with six lags", six_lags));
    record.check(
        "not_exact",
        less("1000 × the error bound", bounds, "gap in var(K)", gaps).and(less(
            "",
            1e-4,
            "correlation of errors two periods apart",
            patterns,
        )),
    );
    record.check("learnable", less("greatest real part", &greatest, "", -0.5));
    record.show("least_closed", closed.iter().copied().fold(f64::MAX, f64::min));
    record.show("greatest_root", greatest.iter().copied().fold(f64::MIN, f64::max));
    record.table("variances", variances);
    record.table("remains", remains);
    record.table("eigenvalues", roots);
    Ok(())
}

/// The gap in var(K) against the number of terms, for autoregressions and for ARMA(1, q).
fn longer_laws(record: &mut Record) -> Result<()> {
    let setting = settings()[0];
    let limit = setting.whole_history()?.var_k;
    let error = |var_k: f64| 1.0 - var_k / limit;
    let with_errors = (0..=4).map(|ma| Ok(error(setting.ma(ma).equilibrium()?.covariance[0])));
    let with_errors = with_errors.collect::<Result<Vec<f64>>>()?;
    let with_lags = shared::variances_with_lags(&setting, &[1, 2, 3, 4, 5, 6, 7, 8])?;
    record.check(
        "more_errors",
        falling("relative gap in var(K)", &with_errors).and(less("", 1e-8, "the last", with_errors[4])),
    );
    let figure = Figure::new(
        "Table 1: one past error does the work of many lags, but no number of errors tried closes the gap.",
        "terms in the law, of three regressors each",
        "relative gap in var(K)",
    )
    .log_y()
    .line("more lags", (1..).map(f64::from).zip(with_lags.into_iter().map(error)))
    .line("one lag, more errors", (1..).map(f64::from).zip(with_errors));
    record.figure("terms", figure);
    Ok(())
}

/// Away from the tables, whose many parameters of 1 could hide a slip.
fn elsewhere(record: &mut Record) -> Result<()> {
    let parameters = uneven().ma(1);
    let found = parameters.equilibrium()?;
    record.check("uneven", both_methods(&parameters, &found)?);

    let (stable, weight) = moving_average::rule(&parameters);
    let beta = &found.beliefs[0];
    let demand = [0.0, parameters.rho, 0.0, 0.0, beta[(1, 4)], beta[(1, 5)]];
    let from_demand =
        Matrix::from_fn(1, 6, |_, j| f64::from(j == 0) * stable + weight / parameters.rho * demand[j]);
    record.check(
        "same_rule",
        equal("forecast of capital", beta.rows(0, 1).into_owned(), "whole-history rule", from_demand).and(
            equal(
                "forecast of demand, first four weights",
                beta.view((1, 0), (1, 4)).into_owned(),
                "",
                &demand[..4],
            ),
        ),
    );

    let orders =
        [(1, 2), (2, 1), (2, 2), (3, 0), (4, 2), (3, 3)].map(|(lags, ma)| uneven().lags(lags).ma(ma));
    let checks = orders.iter().map(|order| is_least_squares(order, &order.equilibrium()?));
    let mut checks = checks.collect::<Result<Vec<Check>>>()?;
    let first = checks.remove(0);
    record.check("other_orders", checks.into_iter().fold(first, Check::and));

    let is_exact = |parameters: Parameters| -> Result<Check> {
        let found = parameters.equilibrium()?;
        Ok(equal("var(K)", found.covariance[0], "whole history", parameters.whole_history()?.var_k)
            .and(is_least_squares(&parameters, &found)?))
    };
    let no_rents = parameters.var_w(0.0);
    record.check("exact_without_rents", is_exact(no_rents)?.and(is_exact(no_rents.lags(2).ma(2))?));
    record.check("exact_without_persistence", is_exact(parameters.rho(0.0))?);

    let mut draws = townsend::Normals::new(record.seed(0));
    let mut verdicts = |parameters: Parameters| edge_of_stability(&parameters, &mut draws);
    let check = verdicts(parameters)?.and(verdicts(orders[2])?).and(verdicts(no_rents)?);
    record.check("stable_set", check);
    Ok(())
}

fn run(record: &mut Record) -> Result<()> {
    in_the_tables(record)?;
    longer_laws(record)?;
    elsewhere(record)?;
    arma_learning::run(record, &settings()[0].ma(1), &uneven().ma(1))
}
