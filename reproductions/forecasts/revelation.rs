//! Townsend's device: θ is revealed to all after S periods.

use townsend::Result;
use townsend::harness::{Figure, Record, Table, equal, falling, less};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::process::Process;

townsend::section!("forecasts.revelation", run);

const LONGEST_DELAY: u32 = 8;

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { rho, sigma_v, sigma_e, .. } = parameters;
    let (var_v, var_e, pooling) = (sigma_v * sigma_v, sigma_e * sigma_e, parameters.solve()?);

    // The shocks are (v, e¹, e²).
    let theta =
        Process::new(dmatrix![rho], dmatrix![sigma_v, 0.0, 0.0], dmatrix![rho], dmatrix![sigma_v, 0.0, 0.0])?;
    let signals =
        theta.combine(&dmatrix![1.0; 1.0])?.plus_shocks(&dmatrix![0.0, sigma_e, 0.0; 0.0, 0.0, sigma_e])?;
    let capital = |estimate: &Process| {
        estimate.combine(&dmatrix![rho / (pooling.lambda - rho)])?.accumulate(pooling.lambda_tilde)
    };
    let exact = capital(&theta.expectation_given(&signals)?)?;

    let mut table = Table::new(&[
        "delay S",
        "forecast error variance",
        "its shortfall from p",
        "error in k, over k's s.d.",
    ]);
    let (mut by_recursion, mut by_filter, mut errors) = (vec![], vec![], vec![]);
    let (mut p, mut revealed) = (var_v, theta.clone());
    for delay in 0..=LONGEST_DELAY {
        // The filter that carries θ[t−S] as one more signal.
        let estimate = theta.expectation_given(&signals.stack(&revealed)?)?;
        by_filter.push(var_v + rho * rho * theta.minus(&estimate)?.covariance()?[0]);
        let error = (capital(&estimate)?.minus(&exact)?.covariance()?[0] / pooling.var_k).sqrt();
        table.row(delay, &[p, pooling.p - p, error]);
        by_recursion.push(p);
        errors.push(error);

        // ANCHOR: step
        // Each period since θ was last known is one step of (26).
        p = var_v + p * rho * rho * var_e / (2.0 * p + var_e);
        // ANCHOR_END: step
        revealed = revealed.accumulate(0.0)?;
    }
    record.check(
        "two_methods",
        equal("variance by S steps of (26)", by_recursion, "by a filter that sees θ(t − S)", by_filter),
    );
    record.check(
        "good_approximation",
        falling("error in k", &errors).and(less("error in k at S = 8", errors[8], "a thousandth", 1e-3)),
    );

    let rate = errors[errors.len() - 1] / errors[errors.len() - 2];
    record.check("rate", equal("ratio of successive errors", rate, "ρ − 2κ", rho - 2.0 * pooling.gain));
    record.show("rate", rate);
    record.table("errors", table);
    let figure = Figure::new(
        "The error of Townsend's device falls geometrically as the revelation is put off.",
        "delay S",
        "error in k, over k's s.d.",
    )
    .log_y()
    .path("error", errors);
    record.figure("errors", figure);
    Ok(())
}
