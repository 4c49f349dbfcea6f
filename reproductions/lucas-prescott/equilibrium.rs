//! Exercise 2: which of three beliefs is an equilibrium?

mod shared;

use shared::{actual_law, fixed_point, pair, phi};
use townsend::Result;
use townsend::harness::{Figure, Record, Table, equal, less, zero};
use townsend::models::lucas_prescott::{Law, Parameters};

townsend::section!("lucas-prescott.equilibrium", run);

/// The beliefs that the exercise asks about. They are put to the test, and start no search.
const CANDIDATES: [(&str, Law); 3] = [
    ("i", Law { intercept: 94.0886298678, slope: 0.923409232937 }),
    ("ii", Law { intercept: 93.2119845412, slope: 0.984323478873 }),
    ("iii", Law { intercept: 95.0818452486, slope: 0.952459076301 }),
];

/// The lecture accepts a belief if the actual law is this near it.
const LECTURE_TEST: f64 = 1e-4;

fn distance(a: Law, b: Law) -> f64 {
    (a.intercept - b.intercept).abs().max((a.slope - b.slope).abs())
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let mut table =
        Table::new(&["pair", "believed κ₀", "believed κ₁", "actual κ₀", "actual κ₁", "larger gap"]);
    for (name, belief) in CANDIDATES {
        let actual = actual_law(&parameters, belief)?;
        let gap = distance(belief, actual);
        table.row(name, &[belief.intercept, belief.slope, actual.intercept, actual.slope, gap]);
        let (verdict, test) = match name {
            "iii" => ("accepted", less("gap", gap, "the lecture's test", LECTURE_TEST)),
            _ => ("rejected", less("the lecture's test", LECTURE_TEST, "gap", gap)),
        };
        // Nearly any economy would reject a given pair, so the actual law must be right as well.
        let closed_form = pair(phi(&parameters, belief));
        record.check(
            &format!("pair_{name}_{verdict}"),
            test.and(equal("actual law", pair(actual), "Φ in closed form", closed_form)),
        );
    }
    record.table("candidates", table);

    let found = fixed_point(&parameters)?;
    let rule = parameters.firm_rule(found)?;
    record.value("h0", rule.h0);
    record.value("h1", rule.h1);
    record.value("h2", rule.h2);
    record.check(
        "stable_root",
        equal("fixed point of Φ", pair(found), "stable root of (18)", pair(parameters.solve()?.competitive)),
    );
    record.show("kappa", pair(found));

    let miss = distance(CANDIDATES[2].1, found);
    record.check(
        "pair_iii_digits",
        less("distance to the fixed point", miss, "the lecture's test", LECTURE_TEST),
    );
    record.show("pair_iii_distance", miss);

    let other = parameters.a0(70.0).a1(0.3).beta(0.6).gamma(2.5);
    let solved = other.solve()?;
    record.check(
        "other_parameters",
        equal(
            "Φ of the stable root",
            pair(actual_law(&other, solved.competitive)?),
            "stable root",
            pair(solved.competitive),
        )
        .and(zero("residual of the Euler equations", solved.residual)),
    );

    let slopes = || (0..=30).map(|i| 0.85 + 0.005 * f64::from(i));
    let actual = |slope: f64| phi(&parameters, Law { intercept: 0.0, slope }).slope;
    let figure = Figure::new(
        "The actual slope falls as the believed slope rises, so the two are equal just once.",
        "believed slope κ₁",
        "actual slope",
    )
    .line("Φ", slopes().map(|slope| (slope, actual(slope))))
    .line("belief comes true", slopes().map(|slope| (slope, slope)))
    .dots("equilibrium", [(found.slope, found.slope)]);
    record.figure("slopes", figure);
    Ok(())
}
