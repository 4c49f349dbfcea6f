use approx::assert_relative_eq;
use townsend::nalgebra::dmatrix;
use townsend::process::Process;

use crate::{assert_refused, scalar};

fn ar1(root: f64) -> Process {
    Process::new(scalar(root), scalar(1.0), scalar(root), scalar(1.0)).unwrap()
}

#[test]
fn the_moments_and_hankel_value_of_an_ar1() {
    assert_relative_eq!(ar1(0.5).autocovariances(3).unwrap()[2][0], 0.25 / 0.75, epsilon = 1e-15);
    assert_relative_eq!(ar1(0.5).balance().unwrap().hankel_values()[0], 0.5 / 0.75, epsilon = 1e-15);
}

#[test]
fn truncation_finds_duplicated_states() {
    let sum = ar1(0.5)
        .stack(&ar1(0.9))
        .unwrap()
        .stack(&ar1(0.5))
        .unwrap()
        .combine(&dmatrix![1.0, 1.0, 2.0])
        .unwrap();
    let balanced = sum.balance().unwrap();
    assert_eq!(balanced.states_for(1e-12), 2);
    assert_relative_eq!(
        balanced.truncate(2).impulse_responses(5).unwrap()[4][0],
        3.0 * 0.5f64.powi(4) + 0.9f64.powi(4),
        epsilon = 1e-13
    );

    let error = balanced.truncate(1).minus(&sum).unwrap().covariance().unwrap()[0].sqrt();
    assert!(error > 0.01 && error < balanced.error_bound(1));
}

#[test]
fn white_noise_balances_to_itself() {
    assert_eq!(ar1(0.0).balance().unwrap().truncate(5).impulse_responses(2).unwrap(), [1.0, 0.0].map(scalar));
}

#[test]
fn the_expectation_given_the_past_is_the_one_step_forecast() {
    let forecast = ar1(0.8).expectation_given(&ar1(0.8).accumulate(0.0).unwrap()).unwrap();
    let error = ar1(0.8).minus(&forecast).unwrap().impulse_responses(3).unwrap();
    assert_relative_eq!(
        dmatrix![error[0][0], error[1][0], error[2][0]],
        dmatrix![1.0, 0.0, 0.0],
        epsilon = 1e-13
    );
}

#[test]
fn what_cannot_be_done_is_refused() {
    assert_refused(Process::new(scalar(1.0), scalar(1.0), scalar(1.0), scalar(1.0)), false, "not stable");
    assert_refused(ar1(0.5).expectation_given(&ar1(0.8).stack(&ar1(0.8)).unwrap()), false, "singular");
    assert_refused(ar1(0.5).select(&[1]), true, "`outputs`");
}
