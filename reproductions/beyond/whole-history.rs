//! The equilibrium when firms filter all that they have seen, by two independent methods.

mod moving_average;
mod shared;

use moving_average::{Solution, head, mirror};
use shared::{DEMAND, OTHER_NOISE, OTHER_RENT, OWN_NOISE, all_responses, response, settings, uneven};
use townsend::harness::{Check, Figure, Record, Table, equal, zero};
use townsend::models::marcet_sargent::{Industry, Parameters, WholeHistory};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::process::Process;
use townsend::{Matrix, Result, spectrum};

townsend::section!("beyond.whole-history", run);

/// The part of this process's value at t + 1 that is due to shocks up to t.
fn lead(process: &Process) -> Result<Process> {
    let [a, b, c, _] = process.matrices();
    Process::new(a.clone(), b.clone(), c * a, c * b)
}

/// How far capital is from the firm's own first-order condition, which neither method imposes in this
/// form. With x[t] = ΔK[t+1] + (N/d) w[t], it is x[t] = b E((N f / d) p[t+1] + x[t+1]).
fn euler_error(parameters: &Parameters, solved: &WholeHistory) -> Result<f64> {
    let Parameters { d, var_w, b, a, f, n, .. } = *parameters;
    let rent = dmatrix![0.0, 0.0, 0.0, n / d * var_w.sqrt(), 0.0];
    let planned = lead(&solved.capital)?.minus(&solved.capital)?.plus_shocks(&rent)?;
    let price = solved.state.combine(&dmatrix![-a * f, 1.0, 0.0, 0.0, 0.0])?;
    let reward = lead(&price.stack(&planned)?)?.combine(&dmatrix![b * n * f / d, b])?;
    Ok(solved.expectation(Industry::A, &planned.minus(&reward)?)?.covariance()?[0].sqrt())
}

/// The joint moments of (K_a, u_a, K_b, u_b, θ), and capital's Hankel values, by both methods.
fn other_outputs(filtered: &WholeHistory, averaged: &Solution) -> Result<Check> {
    let (capital, other_signal) = (&averaged.capital, averaged.other_signal());
    let state = [capital, &mirror(&other_signal), &mirror(capital), &other_signal, &averaged.theta];
    let hankel = Matrix::from_fn(40, 5 * 40, |i, j| capital[(1 + i + j / 5, j % 5)]);
    let moments = Matrix::from_fn(5, 5, |i, j| state[i].dot(state[j]));
    Ok(equal("covariances of the state", filtered.state.covariance()?, "by regression", moments).and(equal(
        "Hankel values",
        &filtered.hankel_values[..4],
        "by regression",
        &spectrum::singular_values(&hankel)?[..4],
    )))
}

/// Counting capital in units 1024 times smaller must scale all that is said of it, and change nothing else.
fn in_other_units(parameters: &Parameters) -> Result<Check> {
    const UNITS: f64 = 1024.0;
    let Parameters { d, var_w, f, .. } = *parameters;
    let rescaled =
        parameters.f(f / UNITS).d(d / UNITS.powi(2)).var_w(var_w / UNITS.powi(2)).whole_history()?;
    let solved = parameters.whole_history()?;
    let sizes =
        |found: &WholeHistory| dvector![found.var_k.sqrt(), found.hankel_values[0], found.error_bound];
    let ratios = sizes(&rescaled).component_div(&sizes(&solved));
    Ok(equal("growth of the s.d., first Hankel value and error bound", ratios, "change of units", UNITS))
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
        ("uneven", "no parameter equal to 1", uneven(), 70),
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
        if id == "uneven" {
            record.check("joint_moments", other_outputs(&filtered, &averaged)?);
        }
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

    let solved = tables[0].whole_history()?;
    let errors = [euler_error(&tables[0], &solved)?, euler_error(&uneven(), &uneven().whole_history()?)?];
    record.check("euler", zero("s.d. of the expected Euler error", errors));
    // Here the plain iteration stalls, and the solver has to damp it.
    let feedback = Parameters::default().rho(0.99).n(30.0).var_w(1e-6);
    record.check(
        "strong_feedback",
        zero("s.d. of the expected Euler error", euler_error(&feedback, &feedback.whole_history()?)?),
    );
    record.check("units", in_other_units(&uneven())?);
    let (stable, weight) = moving_average::rule(&tables[0]);
    record.show("rule", [stable, weight]);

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
