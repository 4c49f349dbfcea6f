//! Control and filtering beside constants, trends, seasonals and growth, in any coordinates.

use approx::assert_relative_eq;
use townsend::nalgebra::{self, dmatrix, stack};
use townsend::{Matrix, kalman, lq};

use crate::{assert_near, assert_refused, repeated_root, scalar};

/// Changes of coordinates, each with its inverse: none, new units, and two that mix and round every entry.
fn coordinates(n: usize) -> [(Matrix, Matrix); 4] {
    let mixing = |seed: usize| {
        let entry =
            |i: usize, j: usize| 0.6 / (n as f64).sqrt() * ((seed + 3 * i + 5 * j * j + i * j) as f64).sin();
        Matrix::identity(n, n) + Matrix::from_fn(n, n, entry)
    };
    let units = Matrix::from_fn(n, n, |i, j| f64::from(i == j) * [1e4, 1e-4, 7.0][i % 3]);
    [Matrix::identity(n, n), units, mixing(1), mixing(2)]
        .map(|t| (t.clone(), t.lu().solve(&Matrix::identity(n, n)).unwrap()))
}

fn beside(first: &Matrix, second: &Matrix) -> Matrix {
    stack![first, 0; 0, second]
}

#[track_caller]
fn assert_rule(problem: &lq::Problem, feedback: &Matrix, value: &Matrix) {
    for (t, back) in coordinates(value.nrows()) {
        let state_cost = back.transpose() * &problem.state_cost * &back;
        let (transition, control) = (&t * &problem.transition * &back, &t * &problem.control);
        let found =
            lq::Problem::new(transition, control, state_cost, problem.control_cost.clone(), problem.discount)
                .with_cross_cost(back.transpose() * &problem.cross_cost)
                .solve()
                .unwrap();
        assert_near(&(&found.feedback * &t), feedback, 1e-10);
        assert_near(&(t.transpose() * &found.value * &t), value, 1e-10);
        assert!(!found.stabilising && found.warning.unwrap().contains("stabilises all but"));
    }
}

/// Assets earn the gross `rate`, and take in the first outside state less consumption, whose square is the cost.
fn consumer(rate: f64, outside: &Matrix, discount: f64) -> lq::Problem {
    let n = outside.nrows() + 1;
    let mut transition = beside(&scalar(rate), outside);
    transition[(0, 1)] = 1.0;
    lq::Problem::new(transition, -Matrix::identity(n, 1), Matrix::zeros(n, n), scalar(1.0), discount)
}

#[test]
fn a_consumer_spends_a_share_of_wealth_however_income_moves() {
    for (outside, discount) in [
        (scalar(1.03), 1.0 / 1.05),
        (dmatrix![1.03, 1.0; 0.0, 1.03], 1.0 / 1.05),
        (dmatrix![0.9, 1.0, -3.0; 0.0, 1.03, 0.0; 0.0, 0.0, 1.0], 1.0 / 1.05),
        (dmatrix![0.0, -1.03; 1.03, 0.0], 1.0 / 1.05),
        (dmatrix![0.9, 1.0; 0.0, 1.0], 1.0),
        (repeated_root(1.0, 2), 1.0),
        (dmatrix![-1.0, -1.0, -1.0; 1.0, 0.0, 0.0; 0.0, 1.0, 0.0], 1.0),
    ] {
        let (rate, k) = (1.05, outside.nrows());
        let discounting = Matrix::identity(k, k) * rate - outside.transpose();
        let wealth =
            stack![scalar(1.0), discounting.lu().solve(&Matrix::identity(k, 1)).unwrap().transpose()];
        let feedback = &wealth * -(rate - 1.0 / (discount * rate));
        let value = wealth.transpose() * &wealth * (rate * rate - 1.0 / discount);
        assert_rule(&consumer(rate, &outside, discount), &feedback, &value);
    }
}

#[test]
fn idle_states_change_no_rule() {
    // Rounding the mixed inputs moves the rule by 1e-16 over the cube of the root's distance from 1.
    // The second has a negative cost, and the third a free control.
    for (root, state_cost, control_cost) in [(1.25, 0.0, 1.0), (1.5, -0.1, 1.0), (1.25, 1.0, 0.0)] {
        let alone =
            lq::Problem::new(scalar(root), scalar(-1.0), scalar(state_cost), scalar(control_cost), 1.0);
        let expected = alone.solve().unwrap();
        assert_eq!(expected.warning, None);
        for idle in [scalar(1.0), Matrix::identity(3, 3), repeated_root(1.0, 3), scalar(-1.0), scalar(1.6)] {
            let k = idle.nrows();
            let pad = |m: &Matrix| beside(m, &Matrix::zeros(k, k));
            let (transition, control) = (beside(&alone.transition, &idle), -Matrix::identity(k + 1, 1));
            let problem =
                lq::Problem::new(transition, control, pad(&alone.state_cost), scalar(control_cost), 1.0);
            assert_rule(&problem, &stack![expected.feedback, Matrix::zeros(1, k)], &pad(&expected.value));
        }
    }
}

#[test]
fn each_unusual_answer_has_its_warning() {
    let warning = |problem: lq::Problem| problem.solve().unwrap().warning.unwrap_or_default();
    assert_eq!(warning(consumer(1.05, &scalar(1.02), 1.0 / 1.05)), "");
    assert!(warning(consumer(1.05, &scalar(1.03), 1.0 / 1.05)).contains("one root of modulus 1.030000"));
    assert!(warning(consumer(1.05, &scalar(1.06), 1.0 / 1.05)).contains("present values"));
    assert!(warning(consumer(1.25, &scalar(1.25), 0.8)).contains("Ponzi"));

    let twins = lq::Problem::new(scalar(2.0), dmatrix![1.0, 1.0], scalar(1.0), Matrix::zeros(2, 2), 1.0);
    assert_near(&twins.solve().unwrap().feedback, &dmatrix![1.0; 1.0], 1e-13);
    assert!(warning(twins).contains("other rules are as good"));
}

#[test]
fn a_free_control_is_used_to_stabilise() {
    let (transition, cost) = (dmatrix![0.5, 0.0; 0.0, 2.0], dmatrix![1.0, 0.0; 0.0, 0.0]);
    let found = lq::Problem::new(transition, Matrix::identity(2, 2), cost.clone(), Matrix::zeros(2, 2), 1.0);
    let found = found.solve().unwrap();
    assert_near(&found.value, &cost, 1e-13);
    assert!(found.stabilising && found.closed_loop[(1, 1)].abs() < 1.0 && found.warning.is_some());
}

#[test]
fn a_limit_of_horizons_is_stabilised_too() {
    // The cost 2 y·1 of a fading y has no costless path, and adds 2 y / (1 − 1/2) to the loss.
    let transition = dmatrix![1.05, 0.0, 0.0; 0.0, 0.5, 0.0; 0.0, 0.0, 1.0];
    let cost = dmatrix![0.0, 0.0, 0.0; 0.0, 0.0, 1.0; 0.0, 1.0, 0.0];
    let found =
        lq::Problem::new(transition, -Matrix::identity(3, 1), cost, scalar(1.0), 1.0).solve().unwrap();
    assert_near(&found.value, &dmatrix![0.1025, 0.0, 0.0; 0.0, 0.0, 2.0; 0.0, 2.0, 0.0], 1e-12);
    assert!(found.warning.unwrap().contains("finite horizons"));
}

#[test]
fn a_large_problem_is_solved_as_a_small_one_is() {
    let n = 180;
    let mut transition = Matrix::identity(n, n) * 0.5;
    let mut cost = Matrix::identity(n, n);
    (transition[(n - 1, n - 1)], cost[(n - 1, n - 1)], cost[0]) = (1.0, 0.0, -0.1);
    let found = lq::Problem::new(transition, Matrix::identity(n, 1), cost, scalar(1.0), 1.0).solve().unwrap();
    assert_relative_eq!(found.value[0], (-0.85 + 0.3225f64.sqrt()) / 2.0, max_relative = 1e-12);
}

#[test]
fn an_infinite_loss_is_refused_with_its_cause_and_the_limit() {
    let costly = || lq::Problem::new(scalar(1.0), scalar(0.0), scalar(1.0), scalar(1.0), 1.0).solve();
    assert_refused(costly(), false, "no control moves");
    assert_refused(costly(), false, "limit of 20000 periods");
}

#[test]
fn a_fixed_component_leaves_a_moving_average_to_be_flipped() {
    for fixed in [
        scalar(1.0),
        Matrix::identity(2, 2),
        dmatrix![1.0, 1.0; 0.0, 1.0],
        repeated_root(1.0, 3),
        dmatrix![1.2, -1.0; 1.0, 0.0],
        Matrix::from_fn(12, 12, |i, j| f64::from(i == (j + 1) % 12)),
    ] {
        // y = w + 2 w(−1) + the first fixed state.
        let k = fixed.nrows();
        let pad = |m: Matrix| beside(&m, &Matrix::zeros(k, k));
        let transition = beside(&dmatrix![0.0, 0.0; 1.0, 0.0], &fixed);
        let (observation, noise) =
            (stack![dmatrix![1.0, 2.0], Matrix::identity(1, k)], pad(dmatrix![1.0, 0.0; 0.0, 0.0]));
        for (t, back) in coordinates(k + 2) {
            let model = kalman::Model::new(
                &t * &transition * &back,
                &observation * &back,
                &t * &noise * t.transpose(),
                scalar(0.0),
            );
            let steady = model.steady_state().unwrap();
            assert_relative_eq!(steady.innovation_covariance[0], 4.0, max_relative = 1e-10);
            assert_near(&(&back * &steady.gain), &stack![dmatrix![0.0; 0.25]; Matrix::zeros(k, 1)], 1e-10);
            assert_near(
                &(&back * &steady.covariance * back.transpose()),
                &pad(dmatrix![1.0, 0.0; 0.0, 0.75]),
                1e-10,
            );
            assert!(!steady.stabilising && steady.warning.is_some());
        }
    }
}

#[test]
fn only_the_roots_of_a_moving_average_that_are_off_the_circle_are_flipped() {
    // (1 − L)(1 − 2L) and (1 + L²)(1 + 2L).
    for (given, flipped) in
        [([1.0, -3.0, 2.0, 0.0], [1.0, -1.5, 0.5, 0.0]), ([1.0, 2.0, 1.0, 2.0], [1.0, 0.5, 1.0, 0.5])]
    {
        let (lag, news) = (Matrix::from_fn(4, 4, |i, j| f64::from(i == j + 1)), Matrix::identity(4, 1));
        let model = kalman::Model::new(
            lag,
            Matrix::from_row_slice(1, 4, &given),
            &news * news.transpose(),
            scalar(0.0),
        );
        for (term, expected) in model.steady_state().unwrap().moving_average(4).unwrap().iter().zip(flipped) {
            assert_relative_eq!(term[0], expected, epsilon = 1e-12);
        }
    }
}

#[test]
fn a_faint_shock_is_not_taken_for_none() {
    let (transition, noise) = (dmatrix![1.0, 0.0; 0.0, 0.0], dmatrix![1e-20, 0.0; 0.0, 1.0]);
    let steady =
        kalman::Model::new(transition, dmatrix![1.0, 1.0], noise, scalar(0.0)).steady_state().unwrap();
    assert_relative_eq!(steady.gain[0], 1e-10, max_relative = 1e-9, epsilon = 0.0);
    assert_eq!(steady.warning, None);
}

#[test]
fn an_explosive_state_that_is_not_seen_is_not_taken_as_known() {
    let (transition, noise) = (dmatrix![0.5, 0.0; 0.0, 1.1], dmatrix![1.0, 0.0; 0.0, 0.0]);
    let model = kalman::Model::new(transition, dmatrix![1.0, 0.0], noise, scalar(1.0));
    assert_refused(model.steady_state(), false, "no observation sees");
}
