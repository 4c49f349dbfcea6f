//! Exercise 4: a monopolist, beside the competitive industry.

mod shared;

use shared::{pair, path, single_agent};
use townsend::Result;
use townsend::harness::{Figure, Record, equal, less};
use townsend::models::lucas_prescott::Parameters;

townsend::section!("lucas-prescott.monopolist", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { a0, a1, .. } = parameters;
    // ANCHOR: monopolist
    // Revenue is a0 Y − a1 Y², with twice the curvature of the planner's surplus.
    let (monopoly, _) = single_agent(&parameters, a1)?;
    let (competitive, _) = single_agent(&parameters, a1 / 2.0)?;
    // ANCHOR_END: monopolist
    record.value("m0", monopoly.intercept);
    record.value("m1", monopoly.slope);
    let solved = parameters.solve()?;
    record.check("stable_root", equal("LQ rule", pair(monopoly), "stable root", pair(solved.monopoly)));

    let long_run = [monopoly, competitive].map(|law| law.intercept / (1.0 - law.slope));
    let outputs = [solved.monopoly_output, solved.competitive_output];
    let prices = outputs.map(|output| a0 - a1 * output);
    record.check(
        "restricts_output",
        less("monopoly output", outputs[0], "competitive", outputs[1]).and(less(
            "competitive price",
            prices[1],
            "monopoly",
            prices[0],
        )),
    );
    record.check(
        "long_run",
        equal("fixed points of the laws", long_run, "static optimum", [a0 / (2.0 * a1), a0 / a1]).and(equal(
            "fixed points of the laws",
            long_run,
            "long-run outputs reported",
            outputs,
        )),
    );
    record.show("monopoly_output", long_run[0]);
    record.show("competitive_output", long_run[1]);

    let figure = Figure::new(
        "From the same start, the monopolist settles sooner, and at half the competitive output.",
        "period",
        "industry output Y",
    )
    .path("competition", path(competitive, 200.0, 120))
    .path("monopoly", path(monopoly, 200.0, 120));
    record.figure("paths", figure);
    Ok(())
}
