//! What the paper reads off its tables.

mod shared;

use shared::{Solved, setting, table5_as_printed};
use townsend::Result;
use townsend::harness::{Figure, Record, Slider, Table, less, rising};
use townsend::state_space::StateSpace;

townsend::section!("marcet-sargent.comparisons", run);

/// The largest eigenvalues, in the order of rising persistence.
fn by_persistence(points: &[(f64, f64)]) -> Vec<f64> {
    let mut points = points.to_vec();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.iter().map(|point| point.1).collect()
}

/// Industry a's capital after three shocks, each of which raises the other industry's price.
fn rental_slider() -> Result<Slider> {
    let caption = "Industry a's capital after shocks of size 1, in Table 1's economy with other variances of the rent. Only the first shock is a reason to invest. The noisier the rent, the less firms respond to the other two.";
    let mut slider = Slider::new(caption, "var(w)");
    for var_w in [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0] {
        let equilibrium = setting(1).var_w(var_w).equilibrium()?;
        let v = equilibrium.v.clone();
        let responses = StateSpace::new(equilibrium.t, equilibrium.v)?.impulse_responses(16)?;
        let shocks = [
            ("common demand", 2, v[(4, 2)]),
            ("b's passing demand", 1, v[(3, 1)]),
            ("b's rent", 4, var_w.sqrt()),
        ];
        let empty = Figure::new("", "periods after the shock", "industry a's capital");
        let figure = shocks.into_iter().fold(empty, |figure, (name, shock, deviation)| {
            figure.path(name, responses.iter().map(|response| response[(0, shock)] / deviation))
        });
        slider = slider.frame(var_w, figure);
    }
    Ok(slider.start(2))
}

fn run(record: &mut Record) -> Result<()> {
    record.slider("rental_shocks", rental_slider()?);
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
        less("β₁₁ in Tables 1 and 3", [1, 3].map(persistence), "in Tables 2 and 4", [2, 4].map(persistence)),
    );
    record.check(
        "persistent_demand",
        less("β₁₁ in Tables 1 and 2", [1, 2].map(persistence), "in Tables 3 and 4", [3, 4].map(persistence)),
    );
    record.check(
        "costly_adjustment",
        less("β₁₁ in Table 2", persistence(2), "in Table 5, stated or as printed", [5, 6].map(persistence)),
    );

    let with = |fifth: usize| by_persistence(&[&points[..4], &[points[fifth]]].concat());
    record.erratum(
        "eigenvalues_follow_persistence",
        rising("largest |eigenvalue|, Tables 1–5", &with(4)),
        rising("largest |eigenvalue|, Tables 1–4", &by_persistence(&points[..4]))
            .and(less(
                "largest |eigenvalue| in Table 5",
                points[4].1,
                "in the less persistent Table 4",
                points[3].1,
            ))
            .and(less(
                "largest |eigenvalue| in Table 5 as printed",
                points[5].1,
                "in the less persistent Table 2",
                points[1].1,
            )),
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
