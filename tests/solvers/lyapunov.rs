use approx::assert_relative_eq;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, lyapunov, spectrum};

use crate::{assert_near, assert_refused, repeated_root, scalar};

#[test]
fn scalars_at_any_scale_and_near_the_circle() {
    for a in [0.0, 0.5, -0.99, 1.0 - 1e-9, -1.0 + 1e-13] {
        for q in [1.0, -2.0, 1e-290, 1e280] {
            let x = lyapunov::solve(&scalar(a), &scalar(q)).unwrap().x[0];
            assert_relative_eq!(x, q / ((1.0 - a) * (1.0 + a)), max_relative = 1e-12, epsilon = 0.0);
        }
    }
}

#[test]
fn a_root_repeated_up_to_six_times() {
    // The variance of (1 − ρL)⁻ⁿ e is Σ C(n−1, j)² ρ²ʲ / (1 − ρ²)²ⁿ⁻¹.
    let root: f64 = 63.0 / 64.0;
    for (n, binomials) in
        [(2, vec![1.0, 1.0]), (4, vec![1.0, 3.0, 3.0, 1.0]), (6, vec![1.0, 5.0, 10.0, 10.0, 5.0, 1.0])]
    {
        let shock = Matrix::identity(n, 1);
        let found = lyapunov::solve(&repeated_root(root, n), &(&shock * shock.transpose())).unwrap();
        let sum: f64 = binomials.iter().zip(0..).map(|(c, j)| c * c * root.powi(2 * j)).sum();
        assert_relative_eq!(
            found.x[0],
            sum / (1.0 - root * root).powi(2 * n as i32 - 1),
            max_relative = 1e-12
        );
    }
}

#[test]
fn a_small_slow_state_beside_a_large_fast_one() {
    let found = lyapunov::solve(&dmatrix![0.1, 0.0; 0.0, 0.999], &dmatrix![1e20, 0.0; 0.0, 1e-20]).unwrap();
    assert_relative_eq!(found.x[(1, 1)], 1e-20 / (0.001 * 1.999), max_relative = 1e-11, epsilon = 0.0);
}

#[test]
fn q_need_not_be_symmetric() {
    let found = lyapunov::solve(&dmatrix![0.5, 0.0; 0.0, -0.4], &dmatrix![0.0, 1.2; 0.0, 0.0]).unwrap();
    assert_near(&found.x, &dmatrix![0.0, 1.0; 0.0, 0.0], 1e-15);
}

#[test]
fn a_large_problem_has_a_small_residual() {
    let mut normals = townsend::Normals::new(3);
    let a = Matrix::from_fn(110, 110, |_, _| 0.085 * normals.draw());
    let x = lyapunov::solve(&a, &Matrix::identity(110, 110)).unwrap().x;
    assert_near(&(&a * &x * a.transpose() + Matrix::identity(110, 110)), &x, 1e-14);
}

#[test]
fn roots_on_or_outside_the_circle_are_refused() {
    let (sin, cos) = 0.3f64.sin_cos();
    for a in [
        scalar(1.1),
        scalar(-1.0),
        scalar(1.0 + 1e-12),
        dmatrix![cos, -sin; sin, cos],
        repeated_root(1.0, 3),
        dmatrix![0.5, 0.0; 0.0, 2.0],
    ] {
        // An unstable mode is refused even if no shock reaches it.
        let shock = Matrix::identity(a.nrows(), 1);
        assert_refused(lyapunov::solve(&a, &(&shock * shock.transpose())), false, "not stable");
    }
    assert_refused(lyapunov::solve(&scalar(0.999), &scalar(1e308)), false, "beyond the range");
}

#[test]
fn spectra_that_trip_other_routines() {
    assert!(
        spectrum::spectral_radius(&dmatrix![0.0, 1.0, 0.0; 0.0, 0.0, 1.0; 0.0, 0.0, 0.0]).unwrap() < 1e-15
    );
    assert_relative_eq!(
        spectrum::spectral_radius(&dmatrix![0.0, 1.0, 0.0; 0.0, 0.0, 1.0; 1.0, 0.0, 0.0]).unwrap(),
        1.0,
        epsilon = 1e-14
    );
    assert_relative_eq!(
        spectrum::singular_values(&Matrix::repeat(3, 5, 1.0)).unwrap()[0],
        15f64.sqrt(),
        epsilon = 1e-14
    );
    assert_relative_eq!(
        spectrum::spectral_radius(&dmatrix![0.5, 1e150; 1e-152, 0.5]).unwrap(),
        0.6,
        epsilon = 1e-14
    );
}
