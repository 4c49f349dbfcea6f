//! Perfect foresight: rule (10) along a boom that is announced in advance.

use townsend::harness::{Figure, Record, equal, zero};
use townsend::models::forecasts::Parameters;
use townsend::{Error, Matrix, Result, Vector};

townsend::section!("forecasts.foresight", run);

const PERIODS: usize = 80;

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { beta, b, .. } = parameters;
    let stable = parameters.solve()?.lambda_tilde;
    // θ + e is one from period 6 to period 12.
    let demand: Vec<f64> = (0..=PERIODS).map(|t| f64::from((6..=12).contains(&t))).collect();

    // ANCHOR: rule
    let mut capital = vec![0.0];
    for t in 0..PERIODS {
        let outlook = demand[t + 1..].iter().rev().fold(0.0, |later, shock| stable * beta * (shock + later));
        capital.push(stable * capital[t] + outlook);
    }
    // ANCHOR_END: rule

    let price = |t: usize| demand[t] - b * capital[t];
    let g = |t: usize| (capital[t] - capital[t - 1]) / beta;
    let errors: Vec<f64> = (1..PERIODS).map(|t| g(t) - price(t) - beta * g(t + 1)).collect();
    record.check("euler", zero("error in the Euler equation (7)", errors));

    // With no roots at all: the Euler equations as one linear system, from k = 0 back to k = 0.
    let equations =
        Matrix::from_fn(PERIODS - 1, PERIODS - 1, |row, column| match column as isize - row as isize {
            -1 => -1.0 / beta,
            0 => 1.0 + b + 1.0 / beta,
            1 => -1.0,
            _ => 0.0,
        });
    let direct = equations
        .lu()
        .solve(&Vector::from_column_slice(&demand[1..PERIODS]))
        .ok_or_else(|| Error::NoSolution("the Euler equations are singular".into()))?;
    record.check(
        "linear_system",
        equal("capital by rule (10)", &capital[1..PERIODS], "by the stacked equations", direct),
    );

    let figure = Figure::new(
        "Capital starts to rise before the boom begins, and to fall before it ends.",
        "period",
        "level",
    )
    .path("demand shock", demand[..20].to_vec())
    .path("capital", capital[..20].to_vec())
    .path("price", (0..20).map(price));
    record.figure("boom", figure);
    Ok(())
}
