//! An ordinary Dynare file, against its solution by undetermined coefficients.

use townsend::Result;
use townsend::dispersed::Model;
use townsend::harness::{Figure, Record, equal, zero};

townsend::section!("dispersed.dynare", run);

fn run(record: &mut Record) -> Result<()> {
    // ANCHOR: solve
    let model = Model::parse(include_str!("../../examples/models/policy.mod"))?;
    let solution = model.solve()?;
    let (gap, inflation) = (solution.responses("x", "e", 12)?, solution.responses("pi", "e", 12)?);
    // ANCHOR_END: solve

    let (beta, kappa, phi, rho, sigma) = (0.98, 0.2, 1.8, 0.6_f64, 0.25);
    let multiplier = 1.0 / ((1.0 - beta * rho) * (1.0 - rho) + kappa * (phi - rho));
    let path = |weight: f64| (0..12).map(|t| weight * sigma * rho.powi(t)).collect::<Vec<f64>>();
    record.check(
        "responses",
        equal("output gap, from the file", &gap, "by hand", path(-(1.0 - beta * rho) * multiplier))
            .and(equal("inflation, from the file", &inflation, "by hand", path(-kappa * multiplier))),
    );
    let by_hand = (kappa * multiplier * sigma).powi(2) / (1.0 - rho * rho);
    record.check(
        "variance",
        equal("from the file", solution.variance("pi")?.unwrap_or(f64::NAN), "by hand", by_hand),
    );

    // Bisection, on whether the solver gives an answer.
    let (mut refused, mut solved) = (0.3, 2.5);
    for _ in 0..14 {
        let middle = 0.5 * (refused + solved);
        *(if model.set("phi", middle).solve().is_ok() { &mut solved } else { &mut refused }) = middle;
    }
    record.check("taylor_principle", equal("least φ that is solved", solved, "by hand", 1.0));

    let middle = 1.0 + beta + kappa;
    let turning_point = (middle - (middle * middle - 4.0 * beta).sqrt()) / (2.0 * beta);
    let rate = |rho: f64| -> Result<f64> { Ok(model.set("rho", rho).solve()?.responses("i", "e", 1)?[0]) };
    let (product, lasting) = ((1.0 - beta * 0.8) * (1.0 - 0.8), rate(0.8)?);
    let by_pencil = sigma * (product - kappa * 0.8) / (product + kappa * (phi - 0.8));
    record.check(
        "interest_rate",
        equal("the rate's response at ρ = 0.8", lasting, "by pencil", by_pencil)
            .and(zero("its response at the pencil's turning point", rate(turning_point)?)),
    );
    record.show("turning_point", turning_point);
    record.show("rate", lasting);

    record.show("gap", gap[0]);
    record.show("inflation", inflation[0]);
    let figure = Figure::new(
        "A tightening lowers output and inflation at once, and they recover as it fades.",
        "periods after the shock",
        "response",
    );
    record.figure("paths", figure.path("output gap", gap).path("inflation", inflation));
    Ok(())
}
