//! What must hold of the solution to any problem, on seeded random ones.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use townsend::{Matrix, Normals, Vector, kalman, lq, lyapunov, riccati, spectrum};

use crate::assert_near;

struct Problem {
    a: Matrix,
    b: Matrix,
    q: Matrix,
    r: Matrix,
    s: Matrix,
    normals: Normals,
}

impl Problem {
    fn draw(n: usize, m: usize, seed: u64) -> Self {
        let mut normals = Normals::new(seed);
        let mut random = |rows, columns| Matrix::from_fn(rows, columns, |_, _| normals.draw());
        let factor = random(n + m, n + m + 2);
        let joint = &factor * factor.transpose();
        let (q, r, s) = (
            joint.view((0, 0), (n, n)).into(),
            joint.view((n, n), (m, m)).into(),
            joint.view((0, n), (n, m)).into(),
        );
        Self { a: random(n, n) / (n as f64).sqrt(), b: random(n, m), q, r, s, normals }
    }

    fn solve(&self) -> riccati::Solution {
        riccati::solve(&self.a, &self.b, &self.q, &self.r, Some(&self.s)).unwrap()
    }

    /// The same problem in the state x̃, where x = T x̃.
    fn transformed(&self, t: &Matrix, inverse: &Matrix, control: f64) -> Self {
        let q = t.transpose() * &self.q * t;
        let (a, b, s) =
            (inverse * &self.a * t, inverse * &self.b * control, t.transpose() * &self.s * control);
        Self {
            a,
            b,
            q: (&q + q.transpose()) / 2.0,
            r: &self.r * control * control,
            s,
            normals: self.normals.clone(),
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1971), failure_persistence: None, ..Config::with_cases(200) })]

    #[test]
    fn riccati_is_solved_symmetric_and_stable(n in 1..14usize, m in 1..4usize, seed: u64) {
        let problem = Problem::draw(n, m, seed);
        let (Problem { a, b, q, r, s, .. }, found) = (&problem, problem.solve());
        let (x, cross) = (&found.x, a.transpose() * &found.x * b + s);
        let gain = (r + b.transpose() * x * b).try_inverse().unwrap() * cross.transpose();
        assert_near(&(a.transpose() * x * a - cross * &gain + q), x, 1e-10);
        assert_near(&found.gain, &gain, 1e-9);
        prop_assert!(found.residual < 1e-12);
        prop_assert_eq!(x, &x.transpose());
        prop_assert!(spectrum::spectral_radius(&(a - b * gain)).unwrap() < 1.0);
    }

    #[test]
    fn units_change_nothing(n in 1..7usize, m in 1..3usize, seed: u64, control in -20..20i32) {
        let mut problem = Problem::draw(n, m, seed);
        let units = Vector::from_fn(n, |_, _| 10f64.powf(8.0 * problem.normals.draw()));
        let (t, inverse) = (Matrix::from_diagonal(&units), Matrix::from_diagonal(&units.map(f64::recip)));
        let (found, rescaled) = (problem.solve(), problem.transformed(&t, &inverse, 10f64.powi(control)));
        assert_near(&(&inverse * rescaled.solve().x * &inverse), &found.x, 1e-9);

        let sum = lyapunov::solve(&found.closed_loop.transpose(), &problem.q).unwrap().x;
        let rescaled_sum = lyapunov::solve(&(&inverse * found.closed_loop * &t).transpose(), &rescaled.q).unwrap().x;
        assert_near(&(&inverse * rescaled_sum * &inverse), &sum, 1e-9);
    }

    #[test]
    fn a_change_of_basis_changes_nothing(n in 1..7usize, m in 1..3usize, seed: u64) {
        let mut problem = Problem::draw(n, m, seed);
        let t = Matrix::from_fn(n, n, |_, _| problem.normals.draw()).qr().q() * Matrix::from_fn(n, n, |i, j| f64::from(i <= j));
        let moved = problem.transformed(&t, &t.clone().try_inverse().unwrap(), 1.0);
        assert_near(&moved.solve().x, &(t.transpose() * problem.solve().x * &t), 1e-9);
    }

    #[test]
    fn the_recursive_filter_converges_to_the_dual_control_rule(n in 1..5usize, m in 1..3usize, seed: u64) {
        let Problem { a, b, q, r, s, .. } = Problem::draw(n, m, seed);
        let control = lq::Problem::new(a.clone(), b.clone(), q.clone(), r.clone(), 1.0).with_cross_cost(s.clone()).solve().unwrap();
        let model = kalman::Model::new(a.transpose(), b.transpose(), q, r).with_cross_covariance(s);
        assert_near(&model.steady_state().unwrap().gain, &control.feedback.transpose(), 1e-10);

        let radius = spectrum::spectral_radius(&control.closed_loop).unwrap();
        let mut filter = model.filter(Vector::zeros(n), Matrix::identity(n, n)).unwrap();
        for _ in 0..50 + (-15.0 / radius.ln()) as usize {
            filter.observe(&Vector::zeros(m)).unwrap();
        }
        assert_near(filter.covariance(), &control.value, 1e-8);
    }

    #[test]
    fn lyapunov_is_solved_and_symmetric(n in 1..14usize, seed: u64, gap in 1..9i32) {
        let Problem { a, q, .. } = Problem::draw(n, 1, seed);
        let a = &a * ((1.0 - 10f64.powi(-gap)) / spectrum::spectral_radius(&a).unwrap());
        let x = lyapunov::solve(&a, &q).unwrap().x;
        assert_near(&(&a * &x * a.transpose() + q), &x, 1e-11);
        prop_assert_eq!(&x, &x.transpose());
    }
}
