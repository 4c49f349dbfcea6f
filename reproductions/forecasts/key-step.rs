//! Do prices reveal the other industry's signal?

mod shared;

use shared::{PERIODS, State, stack_rows};
use townsend::harness::{Record, Table, equal, less, zero};
use townsend::models::forecasts::{Departure, Parameters};
use townsend::regression::{self, Fit, Projection};
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result};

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
    let (parameters, seed) = (Parameters::default(), record.seed(0));

    // With one signal: does a firm's own price reveal its own signal?
    let one = State(1);
    let system = parameters.signals(1).solve_with(Departure::AS_PUBLISHED)?.system()?;
    let rows = [one.signal(1), one.row(one.capital()), one.row(one.error()), one.row(one.price(1))];
    record.check("own_signal", equal("R²", sample(&system, &rows, seed)?.r_squared, "", 1.0));

    // The lecture's regression: y[1] on x[2..6], where y is its vector of observations.
    let two = State(2);
    let [k, error, p1, p2] =
        [two.capital(), two.error(), two.price(1), two.price(2)].map(|position| two.row(position));
    let published = parameters.solve_with(Departure::AS_PUBLISHED)?.system()?;
    let y = [p1.clone(), p2.clone(), two.signal(1), two.signal(2)];
    let rows: Vec<Matrix> =
        std::iter::once(y[1].clone()).chain((2..6).map(|position| two.row(position))).collect();
    record.value("r_squared", sample(&published, &rows, seed)?.r_squared);
    let difference = published.clone().observing(&y[1] - two.signal(2))?.stationary()?.covariance[0];
    let unrelated_noise = StateSpace::new(Matrix::zeros(8, 8), Matrix::identity(8, 8))?;
    record.erratum(
        "dependent_variable",
        zero("variance of y[1] less the signal", difference),
        equal(
            "its R² if the state is unrelated noise",
            population(&unrelated_noise, &rows)?.r_squared,
            "",
            1.0,
        ),
    );

    // The regression that the text describes, in the model, on what a firm sees.
    let system = parameters.solve()?.system()?;
    let rows = [two.signal(2), k.clone(), p1.clone(), p2.clone()];
    let (full, control) = (population(&system, &rows)?, population(&system, &rows[..3])?);
    record.check(
        "revealed",
        equal("R²", full.r_squared, "", 1.0).and(equal(
            "coefficients",
            &full.coefficients,
            "(b, 0, 1)",
            [parameters.b, 0.0, 1.0],
        )),
    );
    record.check("control", less("R² without P²", control.r_squared, "with it", full.r_squared));
    record.check(
        "sample",
        equal("sample", sample(&system, &rows, seed)?.coefficients, "population", &full.coefficients),
    );
    record.show("control", control.r_squared);

    let seen = population(&system, &[error.clone(), k.clone(), p1.clone(), p2.clone()])?.r_squared;
    let with_error = population(&system, &[two.signal(2), k, p1, p2, error])?;
    record.erratum(
        "unseen_regressor",
        equal("R² of θ̃ on what a firm sees", seen, "", 1.0),
        zero("coefficient on θ̃", with_error.coefficients[3]),
    );

    let mut table = Table::new(&["θ + e₂ regressed on", "k", "P¹", "P²", "R²"]);
    table.row("k, P¹ and P²", full.coefficients.push(full.r_squared).as_slice());
    table.row("k and P¹", control.coefficients.push(0.0).push(control.r_squared).as_slice());
    record.table("regressions", table);
    Ok(())
}
