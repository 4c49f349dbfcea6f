use approx::assert_relative_eq;
use townsend::Matrix;
use townsend::kalman::Model;
use townsend::nalgebra::{dmatrix, dvector};

use crate::{assert_refused, scalar};

fn firsts(terms: Vec<Matrix>) -> Matrix {
    Matrix::from_fn(1, terms.len(), |_, j| terms[j][0])
}

#[test]
fn one_step_by_hand() {
    let mut filter = Model::new(scalar(0.5), scalar(1.0), scalar(1.0), scalar(3.0))
        .filter(dvector![2.0], scalar(1.0))
        .unwrap();
    assert_eq!(filter.observe(&dvector![6.0]).unwrap(), dvector![4.0]);
    assert_relative_eq!(filter.mean()[0], 0.5 * (2.0 + 0.25 * 4.0));
    assert_relative_eq!(filter.covariance()[0], 0.25 * 0.75 + 1.0);
}

#[test]
fn with_no_noise_an_autoregression_is_its_own_innovations_form() {
    let steady = Model::new(
        dmatrix![0.5, 0.3; 1.0, 0.0],
        dmatrix![1.0, 0.0],
        dmatrix![4.0, 0.0; 0.0, 0.0],
        scalar(0.0),
    )
    .steady_state()
    .unwrap();
    assert_relative_eq!(steady.innovation_covariance[0], 4.0, epsilon = 1e-13);
    assert_relative_eq!(firsts(steady.autoregression(3).unwrap()), dmatrix![0.5, 0.3, 0.0], epsilon = 1e-13);
    assert_relative_eq!(firsts(steady.moving_average(3).unwrap()), dmatrix![1.0, 0.5, 0.55], epsilon = 1e-13);
}

#[test]
fn correlated_noise_flips_a_moving_average_only_if_it_is_not_invertible() {
    for (lagged, flipped, variance) in [(2.0, 0.5, 4.0), (0.5, 0.5, 1.0)] {
        let steady = Model::new(scalar(0.0), scalar(lagged), scalar(1.0), scalar(1.0))
            .with_cross_covariance(scalar(1.0))
            .steady_state()
            .unwrap();
        assert_relative_eq!(steady.innovation_covariance[0], variance, epsilon = 1e-13);
        assert_relative_eq!(
            firsts(steady.moving_average(3).unwrap()),
            dmatrix![1.0, flipped, 0.0],
            epsilon = 1e-13
        );
        assert_relative_eq!(
            firsts(steady.autoregression(3).unwrap()),
            dmatrix![0.5, -0.25, 0.125],
            epsilon = 1e-13
        );
    }
}

#[test]
fn a_constant_state_is_known_in_the_limit() {
    let with_intercept = Model::new(
        dmatrix![0.6, 1.0; 0.0, 1.0],
        dmatrix![1.0, 0.0],
        dmatrix![1.0, 0.0; 0.0, 0.0],
        scalar(1.0),
    )
    .steady_state()
    .unwrap();
    let without = Model::new(scalar(0.6), scalar(1.0), scalar(1.0), scalar(1.0)).steady_state().unwrap();
    assert_relative_eq!(with_intercept.gain, dmatrix![without.gain[0]; 0.0], epsilon = 1e-13);
    assert!(without.stabilising && !with_intercept.stabilising);

    let differenced = Model::new(
        dmatrix![0.0, 0.0; 1.0, 0.0],
        dmatrix![1.0, -1.0],
        dmatrix![1.0, 0.0; 0.0, 0.0],
        scalar(0.0),
    )
    .steady_state()
    .unwrap();
    assert_relative_eq!(
        firsts(differenced.moving_average(3).unwrap()),
        dmatrix![1.0, -1.0, 0.0],
        epsilon = 1e-13
    );
    assert_refused(
        Model::new(scalar(1.0), scalar(0.0), scalar(1.0), scalar(1.0)).steady_state(),
        false,
        "no observation sees",
    );
}

#[test]
fn impossible_covariances_are_refused() {
    assert_refused(
        Model::new(scalar(0.5), scalar(1.0), scalar(-1.0), scalar(1.0)).steady_state(),
        true,
        "`state_noise`",
    );
    let model = Model::new(scalar(0.5), scalar(1.0), scalar(1.0), scalar(1e-12));
    assert_refused(model.with_cross_covariance(scalar(1e-5)).steady_state(), true, "correlation above 1");
}

#[test]
fn a_refused_observation_leaves_the_filter_as_it_was() {
    let mut filter = Model::new(scalar(0.5), dmatrix![1.0; 1.0], scalar(1.0), Matrix::zeros(2, 2))
        .filter(dvector![2.0], scalar(1.0))
        .unwrap();
    assert_refused(filter.observe(&dvector![1.0, 1.0]), false, "singular");
    assert_refused(filter.observe(&dvector![1.0, f64::NAN]), true, "finite");
    assert_eq!(filter.mean()[0], 2.0);
}

#[test]
fn the_gain_at_t_given_t_by_hand() {
    // Σ = 1 solves Σ = Σ·3/(Σ + 3)/4 + 13/16.
    let steady = Model::new(scalar(0.5), scalar(1.0), scalar(0.8125), scalar(3.0)).steady_state().unwrap();
    assert_relative_eq!(steady.filtered_gain().unwrap()[0], 0.25, max_relative = 1e-13);
    assert_relative_eq!(steady.filtered_covariance().unwrap()[0], 0.75, max_relative = 1e-13);
    assert_relative_eq!(steady.gain[0], 0.125, max_relative = 1e-13);
}

#[test]
fn a_huge_error_that_is_not_observed_costs_the_innovation_no_digits() {
    // Only the sum of two like states is seen, and it is an autoregression of its own.
    let root = 1.0 - 1e-10;
    let pair =
        Model::new(Matrix::identity(2, 2) * root, dmatrix![1.0, 1.0], Matrix::identity(2, 2), scalar(1.0));
    let pair = pair.steady_state().unwrap();
    let sum = Model::new(scalar(root), scalar(1.0), scalar(2.0), scalar(1.0)).steady_state().unwrap();
    assert_relative_eq!(pair.innovation_covariance, sum.innovation_covariance, max_relative = 1e-12);
    assert_relative_eq!(
        pair.filtered_gain().unwrap()[0],
        sum.filtered_gain().unwrap()[0] / 2.0,
        max_relative = 1e-12
    );
}
