//! What the paper reads off its tables.

mod shared;

use shared::{Solved, setting, table5_as_printed};
use townsend::Result;
use townsend::harness::{Figure, Record, Table, less, rising};

townsend::section!("marcet-sargent.comparisons", run);

/// The largest eigenvalues, in the order of rising persistence.
fn by_persistence(points: &[(f64, f64)]) -> Vec<f64> {
    let mut points = points.to_vec();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.iter().map(|point| point.1).collect()
}

fn run(record: &mut Record) -> Result<()> {
    let mut table = Table::new(&["table", "var(w)", "ρ", "d", "β₁₁", "largest |eigenvalue|"]);
    let mut points = Vec::new();
    for (name, parameters) in (1..=5)
        .map(|number| (number.to_string(), setting(number)))
        .chain([("5 as printed".into(), table5_as_printed())])
    {
        let solved = Solved::new(parameters)?;
        let point = (solved.beta()[(0, 0)], solved.stiffness());
        table.row(name, &[parameters.var_w, parameters.rho, parameters.d, point.0, point.1]);
        points.push(point);
    }
    let persistence = |table: usize| points[table - 1].0;
    record.check(
        "small_rental_shocks",
        less("Tables 1, 3", [1, 3].map(persistence), "Tables 2, 4", [2, 4].map(persistence)),
    );
    record.check(
        "persistent_demand",
        less("Tables 1, 2", [1, 2].map(persistence), "Tables 3, 4", [3, 4].map(persistence)),
    );
    record.check(
        "costly_adjustment",
        less("Table 2", persistence(2), "Table 5, stated or as printed", [5, 6].map(persistence)),
    );

    let with = |fifth: usize| by_persistence(&[&points[..4], &[points[fifth]]].concat());
    record.erratum(
        "eigenvalues_follow_persistence",
        rising("largest |eigenvalue|, Tables 1–5", &with(4)),
        rising("Tables 1–4", &by_persistence(&points[..4]))
            .and(less("Table 5", points[4].1, "the less persistent Table 4", points[3].1))
            .and(less("Table 5 as printed", points[5].1, "the less persistent Table 2", points[1].1)),
    );
    // By (24), the derivative of S has the eigenvalues of 𝓜, plus one.
    record.check(
        "not_a_contraction",
        less(
            "",
            1.0,
            "largest |eigenvalue| of S′",
            points.iter().map(|point| point.1 - 1.0).collect::<Vec<f64>>(),
        ),
    );

    record.table("summary", table);
    let figure = Figure::new(
        "Across Tables 1 to 4 the largest eigenvalue grows with persistence. Table 5 falls off that curve.",
        "persistence of capital, β₁₁",
        "largest |eigenvalue|",
    )
    .log_y()
    .dots("Tables 1–4", points[..4].to_vec())
    .dots("Table 5, stated", [points[4]])
    .dots("Table 5, as printed", [points[5]]);
    record.figure("scatter", figure);
    Ok(())
}
