use approx::assert_relative_eq;
use townsend::Matrix;
use townsend::lq::Problem;
use townsend::nalgebra::{dmatrix, dvector};

use crate::{assert_near, assert_refused, scalar};

#[test]
fn a_scalar_problem_by_hand() {
    // P = 1 + βP − β²P²/(1 + βP) with β = 1/2 gives P = √2.
    let found = Problem::new(scalar(1.0), scalar(1.0), scalar(1.0), scalar(1.0), 0.5)
        .with_shock_loading(scalar(3.0))
        .solve()
        .unwrap();
    let p = 2f64.sqrt();
    assert_relative_eq!(found.feedback[0], p - 1.0, epsilon = 1e-14);
    assert_relative_eq!(found.loss(&dvector![2.0]).unwrap(), 4.0 * p + 9.0 * p, epsilon = 1e-13);
}

#[test]
fn only_the_symmetric_part_of_a_cost_matters() {
    let solve = |state_cost, control_cost| {
        Problem::new(dmatrix![1.0, 0.2; 0.0, 0.7], Matrix::identity(2, 2), state_cost, control_cost, 0.95)
            .solve()
            .unwrap()
            .feedback
    };
    assert_near(
        &solve(dmatrix![2.0, 1.0; 0.0, 1.0], dmatrix![1.0, -0.4; 0.8, 1.0]),
        &solve(dmatrix![2.0, 0.5; 0.5, 1.0], dmatrix![1.0, 0.2; 0.2, 1.0]),
        1e-14,
    );
}

/// Bring y to a constant target, at the cost (c′(1, y))² + u².
fn tracking(c: Matrix, discount: f64) -> Problem {
    Problem::new(Matrix::identity(2, 2), dmatrix![0.0; 1.0], c.transpose() * c, scalar(1.0), discount)
}

#[test]
fn a_cost_that_is_singular_up_to_rounding_is_accepted() {
    for c in [dmatrix![-100.0, 1.0], dmatrix![-100.0, 1.0] * 0.3, dmatrix![-0.7, 0.1]] {
        for discount in [0.95, 1.0] {
            let found = tracking(c.clone(), discount).solve().unwrap();
            assert_relative_eq!(found.feedback[0] / found.feedback[1], c[0] / c[1], max_relative = 1e-9);
            assert_eq!(found.stabilising, discount < 1.0);
        }
    }
}

#[test]
fn no_discounting_works_just_where_the_loss_is_finite() {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    assert_relative_eq!(
        tracking(dmatrix![-100.0, 1.0], 1.0).solve().unwrap().value[(1, 1)],
        golden,
        max_relative = 1e-12
    );

    let mut never_free = tracking(dmatrix![-100.0, 1.0], 1.0);
    never_free.state_cost[0] += 1e-4;
    assert_refused(never_free.solve(), false, "finite least loss");
    let shocked =
        Problem::new(scalar(0.5), scalar(1.0), scalar(1.0), scalar(1.0), 1.0).with_shock_loading(scalar(1.0));
    assert_refused(shocked.solve(), false, "loss is infinite");
}

#[test]
fn no_discounting_works_with_a_free_control_or_a_negative_cost() {
    let mut free = tracking(dmatrix![-3.0, 1.0], 1.0);
    free.control_cost[0] = 0.0;
    assert_near(&free.solve().unwrap().feedback, &dmatrix![-3.0, 1.0], 1e-13);

    let gainful = |cost: f64| {
        Problem::new(
            dmatrix![0.5, 0.0; 0.0, 1.0],
            dmatrix![1.0; 0.0],
            dmatrix![cost, 0.0; 0.0, 0.0],
            scalar(1.0),
            1.0,
        )
        .solve()
    };
    assert_relative_eq!(
        gainful(-0.1).unwrap().value[0],
        (-0.85 + 0.3225f64.sqrt()) / 2.0,
        max_relative = 1e-12
    );
    assert_refused(gainful(-0.3), false, "no rule");
}

#[test]
fn a_maximum_is_not_passed_off_as_a_minimum() {
    assert_refused(
        Problem::new(scalar(0.5), scalar(1.0), scalar(-1.0), scalar(-1.0), 0.9).solve(),
        false,
        "no minimum",
    );
}

#[test]
fn bad_input_names_the_argument() {
    for discount in [0.0, 1.5, f64::NAN] {
        assert_refused(tracking(dmatrix![1.0, 1.0], discount).solve(), true, "`discount`");
    }
    assert_refused(
        tracking(dmatrix![1.0, 1.0], 0.9).with_cross_cost(scalar(1.0)).solve(),
        true,
        "`cross_cost` must be 2 × 1",
    );
}

#[test]
fn a_payoff_is_told_to_change_its_signs() {
    for (root, control_cost) in [(0.5, -1.0), (1.0, -1.0), (1.2, 0.0)] {
        let payoff = Problem::new(scalar(root), scalar(1.0), scalar(-1.0), scalar(control_cost), 1.0);
        assert_refused(payoff.solve(), false, "change the signs");
    }
}

#[test]
fn a_discount_near_one_costs_no_digits() {
    for gap in [1e-5, 1e-7, 1e-10, 1e-13, 1e-14] {
        let discount = 1.0 - gap;
        let constant =
            Problem::new(scalar(1.0), scalar(0.0), scalar(1.0), scalar(1.0), discount).solve().unwrap();
        assert_relative_eq!(constant.value[0], 1.0 / (1.0 - discount), max_relative = 1e-12);

        // Debt and income have roots on either side of the circle, and are no repeated unit root.
        let rate = 1.0 + gap;
        let transition = dmatrix![rate, 1.0; 0.0, 1.0];
        let saver = Problem::new(transition, dmatrix![-1.0; 0.0], Matrix::zeros(2, 2), scalar(1.0), discount);
        let (found, interest) = (saver.solve().unwrap(), rate - 1.0);
        let share = (interest * (1.0 + rate) - (1.0 - discount) / discount) / rate;
        assert_relative_eq!(found.feedback[0], -share, max_relative = 1e-11, epsilon = 0.0);
        assert_relative_eq!(found.feedback[1], -share / interest, max_relative = 1e-11);
        assert_eq!(found.warning, None);
    }
}

#[test]
fn the_loss_from_shocks_that_nearly_offset_keeps_its_digits() {
    // A shock moves two random walks almost alike, and only the gap between them is costly.
    let (discount, gap) = (1.0 - 1e-7, 0.5f64.powi(20));
    let cost = dmatrix![1.0, -3.0; -3.0, 9.0];
    let found = Problem::new(Matrix::identity(2, 2), dmatrix![0.0; 0.0], cost, scalar(1.0), discount)
        .with_shock_loading(dmatrix![3.0 + gap; 1.0])
        .solve()
        .unwrap();
    assert_relative_eq!(found.constant, discount * (gap / (1.0 - discount)).powi(2), max_relative = 1e-11);
}

#[test]
fn a_patient_consumer_keeps_the_digits_of_the_error_variance() {
    for beta in [0.01, 0.95, 1.0 - 1e-4, 1.0 - 1e-5, 1.0 - 1e-6, 1.0 - 1e-8, 1.0 - 1e-12, 1.0 - 1e-14] {
        let found = townsend::models::consumption::Parameters::default().beta(beta).solve().unwrap();
        assert_relative_eq!(
            found.error_variance,
            (1.0 - beta) * (1.0 + beta),
            max_relative = 1e-11,
            epsilon = 0.0
        );
        assert_relative_eq!(found.gain, beta * beta, max_relative = 1e-11);
    }
}
