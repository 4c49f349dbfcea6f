//! A section of your own: Muth's result that adaptive expectations can be optimal.

use townsend::harness::{Figure, Record, equal};
use townsend::nalgebra::{self, dmatrix};
use townsend::{Result, kalman};

// Declares `SECTION` and `main`, and takes the claims from the `claims.toml` beside this file.
townsend::section!("muth.adaptive", run);

fn run(record: &mut Record) -> Result<()> {
    // A random walk seen through noise, both with unit shocks.
    let one = || dmatrix![1.0];
    let filter = kalman::Model::new(one(), one(), one(), one()).steady_state()?;
    let gain = filter.gain[0];
    record.value("gain", gain);

    let weights: Vec<f64> = filter.autoregression(10)?.iter().map(|weight| weight[0]).collect();
    let geometric: Vec<f64> = (0..10).map(|lag| gain * (1.0 - gain).powi(lag)).collect();
    record.check("geometric", equal("best weights", &weights, "geometric weights", geometric));

    let figure = Figure::new("The best forecast weights the past geometrically.", "lag", "weight");
    record.figure("weights", figure.path("weight", weights));
    Ok(())
}

#[test]
fn its_claims_hold() {
    assert_eq!(main(), std::process::ExitCode::SUCCESS);
}
