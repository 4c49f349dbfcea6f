//! The book's exercises. Each answer by pencil is held against a solver.

mod shared;

use shared::{actual_law, pair, path, relax, single_agent};
use townsend::harness::{Record, Table, equal, less, zero};
use townsend::models::lucas_prescott::{Law, Parameters};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::{Result, lq};

townsend::section!("lucas-prescott.exercises", run);

fn run(record: &mut Record) -> Result<()> {
    // An economy whose roots are round numbers.
    let small = Parameters::default().a0(60.0).a1(3.0).beta(0.8).gamma(4.0);
    let solved = small.solve()?;
    let (law, rule) = (solved.competitive, small.firm_rule(solved.competitive)?);
    record.check(
        "equilibrium",
        equal("solver's law", pair(law), "by pencil", [10.0, 0.5]).and(equal(
            "solver's rule",
            [rule.h0, rule.h1, rule.h2],
            "by pencil",
            [10.0, 1.0, -0.5],
        )),
    );
    record.show("kappa", pair(law));
    record.show("other_root", 1.0 / (small.beta * law.slope));
    record.show("output", solved.competitive_output);
    record.show("h", [rule.h0, rule.h1, rule.h2]);

    let naive = actual_law(&small, Law { intercept: 0.0, slope: 1.0 })?;
    record.check("naive", equal("solver's actual law", pair(naive), "by pencil", [60.0, -2.0]));
    record.show("naive_path", path(naive, 19.0, 4));

    step_size(record, &small, law)?;
    half_life(record)?;
    announced_tax(record, &small)?;

    let (subsidised, _) = single_agent(&small.a0(small.a0 + 60.0), small.a1)?;
    record.check(
        "subsidy",
        equal(
            "subsidised monopolist's output",
            subsidised.intercept / (1.0 - subsidised.slope),
            "competitive",
            solved.competitive_output,
        )
        .and(equal("its slope", subsidised.slope, "by pencil", (15.0 - 145f64.sqrt()) / 8.0))
        .and(less("its slope", subsidised.slope, "competitive", law.slope)),
    );
    record.show("subsidised", pair(subsidised));
    Ok(())
}

fn step_size(record: &mut Record, small: &Parameters, equilibrium: Law) -> Result<()> {
    const FIRST_ERROR: f64 = 0.01;
    let last_error = |weight: f64| -> Result<f64> {
        let start = Law { intercept: equilibrium.intercept + FIRST_ERROR, ..equilibrium };
        let last = (0..50).try_fold(start, |belief, _| {
            actual_law(small, belief).map(|actual| relax(belief, actual, weight))
        })?;
        Ok((last.intercept - equilibrium.intercept).abs())
    };
    let (below, above) = (last_error(0.33)?, last_error(0.34)?);
    let by_pencil = [0.33, 0.34].map(|weight: f64| FIRST_ERROR * (1.0 - 6.0 * weight).powi(50));
    record.check(
        "step_size",
        equal("errors after 50 steps of 0.33 and 0.34", [below, above], "by pencil", by_pencil)
            .and(less("with 0.33", below, "first error", FIRST_ERROR))
            .and(less("first error", FIRST_ERROR, "with 0.34", above)),
    );
    record.show("growth", [below / FIRST_ERROR, above / FIRST_ERROR]);
    Ok(())
}

fn half_life(record: &mut Record) -> Result<()> {
    let lecture = Parameters::default();
    let gamma = lecture.a1 * 0.9 / (0.1 * (1.0 / lecture.beta - 0.9));
    let faster = lecture.gamma(gamma).solve()?.competitive;
    record.check("half_life", equal("solver's slope at the pencil's γ", faster.slope, "target", 0.9));
    record.show("gamma", gamma);
    record.show("periods", [lecture.solve()?.competitive, faster].map(|law| 0.5f64.ln() / law.slope.ln()));
    Ok(())
}

/// The planner's state is (Y, 1, today's tax, tomorrow's tax), and every later tax is `TAX`.
fn announced_tax(record: &mut Record, small: &Parameters) -> Result<()> {
    const TAX: f64 = 15.0;
    let Parameters { a0, a1, beta, gamma, .. } = *small;
    let transition = dmatrix![
        1.0, 0.0, 0.0, 0.0;
        0.0, 1.0, 0.0, 0.0;
        0.0, 0.0, 0.0, 1.0;
        0.0, TAX, 0.0, 0.0
    ];
    let loss = dmatrix![
        a1, -a0, 1.0, 0.0;
        -a0, 0.0, 0.0, 0.0;
        1.0, 0.0, 0.0, 0.0;
        0.0, 0.0, 0.0, 0.0
    ] / 2.0;
    let plan = lq::Problem::new(transition, dmatrix![1.0; 0.0; 0.0; 0.0], loss, dmatrix![gamma / 2.0], beta)
        .solve()?;
    let states =
        std::iter::successors(Some(dvector![a0 / a1, 1.0, 0.0, 0.0]), |x| Some(&plan.closed_loop * x));
    let (outputs, taxes): (Vec<f64>, Vec<f64>) = states.take(61).map(|x| (x[0], x[2])).unzip();
    record.check(
        "tax",
        equal("planner's output", &outputs[..5], "by pencil", [20.0, 19.0, 17.0, 16.0, 15.5])
            .and(zero("price less tax, in the long run", a0 - a1 * outputs[60] - TAX)),
    );
    let mut table = Table::new(&["period", "tax", "output", "buyers pay", "firms keep"]);
    // Rounded, so that a price of zero is shown as zero.
    for t in 0..5 {
        let price = a0 - a1 * outputs[t];
        table.row(t, &[taxes[t], outputs[t], price, price - taxes[t]].map(|x| (x * 1e9).round() / 1e9));
    }
    record.table("announced_tax", table);
    Ok(())
}
