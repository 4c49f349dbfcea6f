use approx::assert_relative_eq;
use townsend::nalgebra::{dmatrix, dvector};
use townsend::state_space::StateSpace;
use townsend::{Matrix, Normals, Vector};

use crate::{assert_near, assert_refused, scalar};

#[test]
fn an_explosive_law_has_no_moments() {
    let system = StateSpace::new(scalar(1.1), scalar(1.0)).unwrap();
    assert_refused(system.stationary(), false, "1.100000");
    assert_refused(system.simulate(10_000, 0), false, "explosive");
    assert_refused(StateSpace::new(scalar(1.0), scalar(1.0)).unwrap().stationary(), false, "not stable");
}

#[test]
fn constant_states_keep_their_starting_values() {
    let mean = |a: Matrix, start: Vector| {
        StateSpace::new(a, Matrix::zeros(start.len(), 0))
            .unwrap()
            .starting_from(start)
            .unwrap()
            .stationary()
            .unwrap()
            .mean
    };
    assert_relative_eq!(
        mean(dmatrix![0.6, 1.0; 0.0, 1.0], dvector![0.0, 1.0]),
        dvector![2.5, 1.0],
        epsilon = 1e-14
    );
    let two = dmatrix![1.0, 0.0, 0.0; 1.0, 0.5, -2.0; 0.0, 0.0, 1.0];
    assert_relative_eq!(mean(two, dvector![3.0, 9.0, 0.5]), dvector![3.0, 4.0, 0.5], epsilon = 1e-14);
    assert_eq!(mean(scalar(1.0), dvector![7.0]), dvector![7.0]);
}

#[test]
fn a_simulation_follows_its_equations_at_every_size() {
    for (n, shocks, observations) in [(1, 1, 1), (3, 2, 4), (5, 9, 2), (8, 3, 8), (9, 2, 3), (2, 0, 11)] {
        let mut normals = Normals::new(n as u64);
        let mut random = |rows, columns| Matrix::from_fn(rows, columns, |_, _| 0.3 * normals.draw());
        let (a, c, g, mut x) = (random(n, n), random(n, shocks), random(observations, n), random(n, 1));
        let system = StateSpace::new(a.clone(), c.clone())
            .unwrap()
            .observing(g.clone())
            .unwrap()
            .starting_from(x.column(0).into())
            .unwrap();
        let (path, mut draws) = (system.simulate(20, 5).unwrap(), Normals::new(5));
        for t in 0..20 {
            assert_near(&path.columns(t, 1).into(), &(&g * &x), 1e-12);
            x = &a * x + &c * Matrix::from_fn(shocks, 1, |_, _| draws.draw());
        }
    }
}

#[test]
fn responses_and_autocovariances_of_an_ar1() {
    let system = StateSpace::new(scalar(0.5), scalar(3.0)).unwrap();
    assert_eq!(system.impulse_responses(3).unwrap(), [3.0, 1.5, 0.75].map(scalar));
    assert_relative_eq!(system.autocovariances(3).unwrap()[2][0], 3.0, epsilon = 1e-14);
    assert_refused(system.simulate(usize::MAX, 0), true, "limit");
}

#[test]
fn a_mean_keeps_its_digits_beside_a_root_near_one() {
    // x′ = 0.3 x + second · x(−1) + 1. Summed in this order, 1 − second − 0.3 is exact.
    let second = 0.7 - 1e-10;
    let law = dmatrix![0.3, second, 1.0; 1.0, 0.0, 0.0; 0.0, 0.0, 1.0];
    let system = StateSpace::new(law, dmatrix![1.0; 0.0; 0.0]).unwrap();
    let moments = system.starting_from(dvector![0.0, 0.0, 1.0]).unwrap().stationary().unwrap();
    assert_relative_eq!(moments.state_mean[0], 1.0 / ((1.0 - second) - 0.3), max_relative = 1e-13);
}

/// Users' seeded results depend on these, so a new `rand` that changes them must not be taken.
#[test]
fn a_seed_s_draws_are_pinned() {
    let draws = |seed| {
        let mut normals = Normals::new(seed);
        let all: Vec<f64> = (0..100_000).map(|_| normals.draw()).collect();
        [all[0], all[1], all[99_999]]
    };
    assert_eq!(draws(0), [-0.29280329860470816, -0.7131206168144315, 0.7500445051911464]);
    assert_eq!(draws(1989), [-1.098888646278232, 0.36443532722748745, 0.6830887293324424]);
}
