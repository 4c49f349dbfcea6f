//! How many states does the equilibrium need?

mod moving_average;
mod shared;

use shared::{DEMAND, settings};
use townsend::harness::{Figure, Record, Table, equal, less};
use townsend::{Matrix, Result, spectrum};

townsend::section!("beyond.states", run);

const ACCURACIES: [f64; 5] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10];

fn run(record: &mut Record) -> Result<()> {
    let tables = settings();
    let mut table = Table::new(&["states for a relative error of", "1e-2", "1e-4", "1e-6", "1e-8", "1e-10"]);
    let mut figure = Figure::new("Without rental shocks only three Hankel values stand above rounding. With them the values fall steadily, with no break.", "rank", "Hankel singular value").log_y();
    for (id, name, parameters) in [
        ("none", "var(w) = 0", tables[0].var_w(0.0)),
        ("table1", "Table 1", tables[0]),
        ("table2", "Table 2", tables[1]),
        ("table3", "Table 3", tables[2]),
        ("table4", "Table 4", tables[3]),
        ("table5", "Table 5", tables[4]),
    ] {
        let solved = parameters.whole_history()?;
        let (balanced, values) = (solved.capital.balance()?, &solved.hankel_values);
        table.row(
            name,
            &ACCURACIES.map(|accuracy| balanced.states_for(accuracy * solved.var_k.sqrt()) as f64),
        );
        let resolved: Vec<f64> = values.iter().copied().filter(|&value| value > solved.error_bound).collect();
        if ["none", "table1", "table4"].contains(&id) {
            figure = figure.dots(name, (1..).map(f64::from).zip(resolved.iter().copied()));
        }

        if id == "none" || id == "table1" {
            // The singular values of the matrix of responses, from the second method.
            const HORIZONS: usize = 60;
            let capital = moving_average::Solution::new(&parameters, 4 * HORIZONS)?.capital;
            // ANCHOR: hankel
            let hankel =
                Matrix::from_fn(2 * HORIZONS, 5 * 2 * HORIZONS, |i, j| capital[(1 + i + j / 5, j % 5)]);
            let direct = spectrum::singular_values(&hankel)?;
            // ANCHOR_END: hankel
            if id == "table1" {
                let corner = Matrix::from_fn(4, 4, |i, j| hankel[(i, 5 * j + DEMAND)]);
                let rows = ["K_t", "K_{t+1}", "K_{t+2}", "K_{t+3}"];
                record.table(
                    "corner",
                    Table::of_matrix(&corner, &rows, &["v_{t−1}", "v_{t−2}", "v_{t−3}", "v_{t−4}"]),
                );
            }
            let padded: Vec<f64> = (0..12).map(|rank| values.get(rank).copied().unwrap_or(0.0)).collect();
            record.check(
                &format!("{id}_hankel_values"),
                equal("from the Gramians", padded, "from the responses", &direct[..12]),
            );
        }
        if id == "none" {
            record.check(
                "three_states",
                equal("values above the error bound", resolved.len() as f64, "k, θ and θ̂", 3.0),
            );
        } else {
            // An exact small law would show as a fall to rounding in one step.
            let down_to_rounding = [&resolved[..], &[solved.error_bound]].concat();
            let steepest = down_to_rounding.windows(2).map(|pair| pair[0] / pair[1]).fold(0.0, f64::max);
            record.check(
                &format!("{id}_no_break"),
                less("", 8.0, "values above the error bound", resolved.len() as f64).and(less(
                    "steepest fall",
                    steepest,
                    "",
                    1000.0,
                )),
            );
        }
        if id == "table1" {
            let error =
                |states: usize| Ok(balanced.truncate(states).minus(&solved.capital)?.covariance()?[0].sqrt());
            let errors = (1..=8).map(error).collect::<Result<Vec<f64>>>()?;
            record.check(
                "bound_holds",
                less(
                    "s.d. of the error",
                    errors,
                    "bound",
                    (1..=8).map(|states| balanced.error_bound(states)).collect::<Vec<f64>>(),
                ),
            );
        }
    }
    record.table("states", table);
    record.figure("hankel", figure);
    Ok(())
}
