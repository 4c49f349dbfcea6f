//! The equilibrium when firms filter all that they have seen, by two independent methods.

mod moving_average;
mod shared;

use moving_average::{Solution, head};
use shared::{DEMAND, OTHER_NOISE, OTHER_RENT, OWN_NOISE, all_responses, response, settings};
use townsend::Result;
use townsend::harness::{Figure, Record, Table, equal, zero};
use townsend::models::marcet_sargent::Industry;
use townsend::nalgebra::dmatrix;
use townsend::process::Process;

townsend::section!("beyond.whole-history", run);

/// The part of this process's value at t + 1 that is due to shocks up to t.
fn lead(process: &Process) -> Result<Process> {
    let [a, b, c, _] = process.matrices();
    Process::new(a.clone(), b.clone(), c * a, c * b)
}

fn run(record: &mut Record) -> Result<()> {
    let tables = settings();
    // With each economy, enough lags for the second method's weights to die out.
    let cases = [
        ("table1", "Table 1", tables[0], 70),
        ("table2", "Table 2", tables[1], 110),
        ("table3", "Table 3", tables[2], 130),
        ("table4", "Table 4", tables[3], 280),
        ("table5", "Table 5 as printed", tables[4], 100),
        ("persistent", "ρ = 0.99, var(w) = 0", tables[0].rho(0.99).var_w(0.0), 150),
    ];
    let mut table =
        Table::new(&["economy", "var(K)", "states", "rounds", "error bound", "gap between methods"]);
    for (id, name, parameters, lags) in cases {
        let (filtered, averaged) = (parameters.whole_history()?, Solution::new(&parameters, lags)?);
        let (first, second) = (all_responses(&filtered.capital, 50)?, head(&averaged.capital, 50));
        let gap = first.iter().zip(&second).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        record.check(
            id,
            equal("var(K) by filtering", filtered.var_k, "by regression", averaged.capital.norm_squared())
                .and(equal("responses", first, "by regression", second)),
        );
        table.row(
            name,
            &[
                filtered.var_k,
                filtered.capital.states() as f64,
                filtered.rounds as f64,
                filtered.error_bound,
                gap,
            ],
        );
    }
    record.table("summary", table);

    // The firm's own first-order condition, which neither method imposes in this form. With
    // A = N = f = d = b = var(w) = 1 it is ΔK[t+1] + w[t] = E(p[t+1] + ΔK[t+2] + w[t+1]).
    let solved = tables[0].whole_history()?;
    let investment =
        lead(&solved.capital)?.minus(&solved.capital)?.plus_shocks(&dmatrix![0.0, 0.0, 0.0, 1.0, 0.0])?;
    let price = solved.state.combine(&dmatrix![-1.0, 1.0, 0.0, 0.0, 0.0])?;
    let error = investment.minus(&lead(&price)?)?.minus(&lead(&investment)?)?;
    let expected = solved.expectation(Industry::A, &error)?;
    record.check("euler", zero("s.d. of the expected Euler error", expected.covariance()?[0].sqrt()));

    let mut figure = Figure::new(
        "Table 1 with the whole history: the other industry's rental shock is mistaken for news of demand.",
        "periods after the shock",
        "industry a's capital",
    );
    for (name, shock) in [
        ("demand v", DEMAND),
        ("own noise ε", OWN_NOISE),
        ("other's noise ε", OTHER_NOISE),
        ("other's rent w", OTHER_RENT),
    ] {
        figure = figure.path(name, response(&solved.capital, shock, 21)?);
    }
    record.figure("responses", figure);
    Ok(())
}
