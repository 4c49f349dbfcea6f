use approx::assert_relative_eq;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, riccati};

use crate::{assert_near, assert_refused, repeated_root, scalar};

fn solve_scalar(a: f64, b: f64, q: f64, r: f64) -> townsend::Result<f64> {
    Ok(riccati::solve(&scalar(a), &scalar(b), &scalar(q), &scalar(r), None)?.x[0])
}

/// With b = 1, the root of x² + (r − a²r − q) x − q r = 0 whose closed loop, a r / (r + x), is stable.
fn by_hand(a: f64, q: f64, r: f64) -> f64 {
    let middle = r * (1.0 - a) * (1.0 + a) - q;
    let first = -0.5 * (middle + middle.signum() * (middle * middle + 4.0 * q * r).sqrt());
    [first, -q * r / first].into_iter().find(|x| (a * r / (r + x)).abs() < 1.0).unwrap()
}

#[test]
fn scalar_problems_of_every_kind() {
    for (a, q, r) in [
        (0.9, 1.0, 2.0),
        (2.0, 1.0, 0.0),    // singular R
        (0.5, 1.0, -10.0),  // negative R
        (0.5, -0.1, 1.0),   // negative Q
        (1.2, 0.0, 1.0),    // undetectable
        (1.0, 1e-16, 1.0),  // closed-loop root at 1 − 1e-8
        (-1.0, 1e-20, 1.0), // and near −1
        (0.8, 2.5e-13, 4e-13),
        (0.8, 1e100, 1e100),
        (3.0, 1e-30, 1e10),
        (0.5, 1e-30, 1e10),
    ] {
        assert_relative_eq!(
            solve_scalar(a, 1.0, q, r).unwrap(),
            by_hand(a, q, r),
            max_relative = 1e-12,
            epsilon = 0.0
        );
    }
}

#[test]
fn no_cost_and_a_stable_law_give_zero() {
    assert!(solve_scalar(0.5, 1.0, 0.0, 1.0).unwrap().abs() < 1e-30);
    let a = dmatrix![0.5, 0.3; -0.2, 0.9];
    assert!(
        riccati::solve(&a, &dmatrix![1.0; 0.3], &Matrix::zeros(2, 2), &scalar(2.0), None).unwrap().x.amax()
            < 1e-30
    );
}

#[test]
fn a_cost_that_the_control_can_cancel_gives_zero() {
    // The cost is (0.5 x + u)², and u = −0.5 x leaves a stable law.
    let found =
        riccati::solve(&scalar(0.9), &scalar(1.0), &scalar(0.25), &scalar(1.0), Some(&scalar(0.5))).unwrap();
    assert!(found.x[0].abs() < 1e-25);
    assert_relative_eq!(found.gain[0], 0.5, max_relative = 1e-14);
}

#[test]
fn a_cross_term_is_a_change_of_control() {
    let (a, b, s) = (dmatrix![0.9, 0.4; -0.3, 1.1], dmatrix![1.0; 0.5], dmatrix![0.5; -0.25]);
    let (q, r) = (dmatrix![2.0, 0.5; 0.5, 1.0], scalar(2.0));
    let with = riccati::solve(&a, &b, &q, &r, Some(&s)).unwrap();
    let without =
        riccati::solve(&(&a - &b * s.transpose() / 2.0), &b, &(&q - &s * s.transpose() / 2.0), &r, None)
            .unwrap();
    assert_near(&with.x, &without.x, 1e-13);
}

#[test]
fn an_uncontrollable_root_next_to_the_circle() {
    for root in [1.0 - 1e-9, -1.0 + 1e-11] {
        let found = riccati::solve(
            &dmatrix![root, 0.0; 0.0, 0.5],
            &dmatrix![0.0; 1.0],
            &Matrix::identity(2, 2),
            &scalar(1.0),
            None,
        );
        assert_relative_eq!(found.unwrap().x[0], 1.0 / ((1.0 - root) * (1.0 + root)), max_relative = 1e-12);
    }
}

#[test]
fn a_repeated_unstable_root_with_no_cost_is_reflected() {
    // The cheapest way to stabilise moves each root to its reciprocal.
    let (a, b) = (repeated_root(1.25, 4), Matrix::identity(4, 1));
    let found = riccati::solve(&a, &b, &Matrix::zeros(4, 4), &scalar(1.0), None).unwrap();
    assert_near(&found.closed_loop, &repeated_root(0.8, 4), 1e-12);
}

#[test]
fn a_long_delay() {
    let n = 30;
    let a = Matrix::from_fn(n, n, |i, j| f64::from(j == i + 1));
    let b = Matrix::from_fn(n, 1, |i, _| f64::from(i == n - 1));
    let found = riccati::solve(&a, &b, &Matrix::identity(n, n), &scalar(1.0), None).unwrap();
    assert_near(&found.x, &Matrix::from_fn(n, n, |i, j| if i == j { (i + 1) as f64 } else { 0.0 }), 1e-13);
}

#[test]
fn refusals_name_the_condition() {
    assert_refused(solve_scalar(1.5, 0.0, 1.0, 1.0), false, "no control moves");
    assert_refused(solve_scalar(1.0, 1.0, 0.0, 1.0), false, "carries no cost");
    assert_refused(solve_scalar(-1.0, 1.0, 0.0, 1.0), false, "carries no cost");
    assert_refused(solve_scalar(0.5, 1.0, -1.0, 1.0), false, "no stabilising solution");
    // x² + x + 1/4 = 0 has a double root, with the closed loop exactly on the circle.
    assert_refused(solve_scalar(0.5, 1.0, -0.25, 1.0), false, "no stabilising solution");
    let twins = riccati::solve(&scalar(0.5), &dmatrix![1.0, 1.0], &scalar(1.0), &Matrix::zeros(2, 2), None);
    assert_refused(twins, false, "singular");
}

#[test]
fn a_tiny_costless_unit_root_is_not_overlooked() {
    let found = riccati::solve(
        &dmatrix![1.0, 0.0; 0.0, 0.5],
        &dmatrix![1e6; 1.0],
        &dmatrix![0.0, 0.0; 0.0, 1e8],
        &scalar(1.0),
        None,
    );
    assert_refused(found, false, "no stabilising solution");
}

#[test]
fn bad_input_names_the_argument() {
    let (i, b) = (Matrix::identity(2, 2), dmatrix![1.0; 0.0]);
    assert_refused(solve_scalar(f64::NAN, 1.0, 1.0, 1.0), true, "`a` must be finite");
    assert_refused(riccati::solve(&i, &scalar(1.0), &i, &scalar(1.0), None), true, "`b` must be 2 × 1");
    assert_refused(
        riccati::solve(&i, &b, &dmatrix![1.0, 1.0; 0.0, 1.0], &scalar(1.0), None),
        true,
        "`q` must be symmetric",
    );
    assert_refused(riccati::solve(&Matrix::zeros(0, 0), &b, &i, &i, None), true, "not empty");
}
