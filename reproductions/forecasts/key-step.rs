//! Do prices reveal the other industry's signal?

mod shared;
mod two_industries;

use shared::{PERIODS, State, stack_rows, tidy};
use townsend::harness::{Record, Table, equal, less, zero};
use townsend::models::forecasts::{Departure, Parameters};
use townsend::nalgebra::dmatrix;
use townsend::regression::{self, Fit, Projection};
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result};
use two_industries::{best_reply, series};

townsend::section!("forecasts.key-step", run);

/// Regresses the first row on the others, in the population.
fn population(system: &StateSpace, rows: &[Matrix]) -> Result<Projection> {
    let moments = system.clone().observing(stack_rows(rows))?.stationary()?.covariance;
    regression::population(&moments, 0, &(1..rows.len()).collect::<Vec<_>>())
}

/// The same, on a simulation.
fn sample(system: &StateSpace, rows: &[Matrix], seed: u64) -> Result<Fit> {
    let path = system.clone().observing(stack_rows(rows))?.simulate(PERIODS, seed)?.transpose();
    regression::ols(&path.column(0).into(), &path.columns(1, rows.len() - 1).into())
}

fn run(record: &mut Record) -> Result<()> {
    as_published(record)?;
    one_capital_stock(record)?;
    two_capital_stocks(record)
}

/// The regressions that the lecture's code runs.
fn as_published(record: &mut Record) -> Result<()> {
    let (parameters, seed) = (Parameters::default(), record.seed(0));

    // With one signal: does a firm's own price reveal its own signal?
    let one = State(1);
    let system = parameters.signals(1).solve_with(Departure::AS_PUBLISHED)?.system()?;
    let rows = [one.signal(1), one.row(one.capital()), one.row(one.error()), one.row(one.price(1))];
    record
        .check("own_signal", equal("R² of the own signal", sample(&system, &rows, seed)?.r_squared, "", 1.0));

    // With two: y[1] on x[2..6], where y is the lecture's vector of observations.
    let two = State(2);
    let system = parameters.solve_with(Departure::AS_PUBLISHED)?.system()?;
    let y = [two.row(two.price(1)), two.row(two.price(2)), two.signal(1), two.signal(2)];
    let rows: Vec<Matrix> =
        std::iter::once(y[1].clone()).chain((2..6).map(|position| two.row(position))).collect();
    record.value("r_squared", sample(&system, &rows, seed)?.r_squared);
    let difference = system.observing(&y[1] - two.signal(2))?.stationary()?.covariance[0];
    let unrelated_noise = StateSpace::new(Matrix::zeros(8, 8), Matrix::identity(8, 8))?;
    let on_noise = population(&unrelated_noise, &rows)?.r_squared;
    record.erratum(
        "dependent_variable",
        zero("variance of y[1] less the signal", difference),
        equal("its R² if the state is unrelated noise", on_noise, "", 1.0),
    );
    Ok(())
}

/// The regression that the text describes. It only turns the demand curve around.
fn one_capital_stock(record: &mut Record) -> Result<()> {
    let (parameters, two) = (Parameters::default(), State(2));
    let [k, error, p1, p2] =
        [two.capital(), two.error(), two.price(1), two.price(2)].map(|position| two.row(position));
    let system = parameters.solve()?.system()?;
    let rows = [two.signal(2), k.clone(), p1.clone(), p2.clone()];
    let (full, control) = (population(&system, &rows)?, population(&system, &rows[..3])?);
    record.check(
        "revealed",
        equal("R² of the other's signal", full.r_squared, "", 1.0).and(equal(
            "coefficients on (k, P¹, P²)",
            &full.coefficients,
            "(b, 0, 1)",
            [parameters.b, 0.0, 1.0],
        )),
    );
    record.check("control", less("R² without P²", control.r_squared, "R² with it", full.r_squared));
    let in_sample = sample(&system, &rows, record.seed(0))?.coefficients;
    record.check(
        "sample",
        equal("coefficients in the sample", in_sample, "in the population", &full.coefficients),
    );
    record.show("control", control.r_squared);

    let seen = population(&system, &[error.clone(), k.clone(), p1.clone(), p2.clone()])?.r_squared;
    let with_error = population(&system, &[two.signal(2), k, p1, p2, error])?;
    record.erratum(
        "unseen_regressor",
        equal("R² of θ̃ on today's k, P¹ and P²", seen, "", 1.0),
        zero("coefficient on θ̃ in the right regression", with_error.coefficients[3]),
    );

    let mut table = Table::new(&["θ + e² regressed on", "k", "P¹", "P²", "R²"]);
    table.row("k, P¹ and P²", full.coefficients.map(tidy).push(full.r_squared).as_slice());
    table.row("k and P¹", control.coefficients.push(0.0).push(control.r_squared).as_slice());
    record.table("regressions", table);
    Ok(())
}

/// The test that can fail: industry 1 makes its best reply to several rules of industry 2.
fn two_capital_stocks(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let capital = |signals: usize, departures: &[Departure]| {
        let (system, state) = (parameters.signals(signals).solve_with(departures)?.system()?, State(signals));
        series(&system, &state.row(state.capital()))
    };
    let pooling = capital(2, &[])?;
    let reply = best_reply(&parameters, &pooling)?;
    record.check(
        "own_capital",
        equal("R² of the other's signal", reply.regression.r_squared, "", 1.0)
            .and(zero("s.d. of k¹ − k², over that of k¹", reply.capital_gap)),
    );

    let wrong_rules = [
        ("pools, with the roots of the lecture's code", capital(2, &[Departure::RootsUseSlopeOverBeta])?),
        ("uses only its own signal", capital(1, &[])?.driven_by(&dmatrix![0.0, 1.0, 0.0; 0.0, 0.0, 1.0])?),
        ("pools, and acts a period late", pooling.accumulate(0.0)?),
    ];
    let mut table = Table::new(&["industry 2", "R² on (k¹, P¹, P²)", "s.d. of k¹ − k², over that of k¹"]);
    table.row("follows the pooling rule", &[reply.regression.r_squared, tidy(reply.capital_gap)]);
    let mut fits = Vec::new();
    for (name, rule) in &wrong_rules {
        let reply = best_reply(&parameters, rule)?;
        table.row(name, &[reply.regression.r_squared, reply.capital_gap]);
        fits.push(reply.regression.r_squared);
    }
    record.check("wrong_rules", less("R² when industry 2 has a wrong rule", fits, "", 1.0));
    record.table("replies", table);
    Ok(())
}
