//! A case of each tool with one variable, by hand and by the general solver.

use townsend::harness::{Figure, Record, Slider, equal, less};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::state_space::StateSpace;
use townsend::{Normals, Result, kalman, lq, lyapunov, regression};

townsend::section!("tools.scalar", run);

fn run(record: &mut Record) -> Result<()> {
    moments(record)?;
    control(record)?;
    filter(record)?;
    record.slider("tracking", tracking(record.seed(0), record.seed(1))?);
    Ok(())
}

fn moments(record: &mut Record) -> Result<()> {
    // ANCHOR: moments
    let (a, c) = (dmatrix![0.8], dmatrix![1.2]);
    let m = lyapunov::solve(&a, &(&c * c.transpose()))?.x[0];
    // ANCHOR_END: moments
    let slope = regression::population(&dmatrix![m, m; m, m + 4.0], 0, &[1])?.coefficients[0];
    record.check(
        "moments",
        equal("solver's variance", m, "by hand", 4.0).and(equal(
            "solver's coefficient",
            slope,
            "by hand",
            0.5,
        )),
    );
    record.show("variance", m);
    record.show("slope", slope);
    Ok(())
}

fn control(record: &mut Record) -> Result<()> {
    // ANCHOR: control
    let (a, b, q, r) = (dmatrix![1.0], dmatrix![1.0], dmatrix![3.0], dmatrix![4.0]);
    let problem = lq::Problem::new(a, b, q, r, 0.8).with_shock_loading(dmatrix![1.0]);
    let best = problem.solve()?;
    let (p, f, d) = (best.value[0], best.feedback[0], best.constant);
    // ANCHOR_END: control
    record.check("control", equal("solver's P, F and d", [p, f, d], "by hand", [5.0, 0.5, 20.0]));
    record.show("best", [p, f, d]);

    let bellman = |p: &f64| Some(3.0 + 4.0 * 0.8 * p / (4.0 + 0.8 * p));
    let values: Vec<f64> = std::iter::successors(Some(0.0), bellman).take(31).collect();
    record.check("value_iteration", equal("P after 30 steps", values[30], "solver's P", p));
    record.show("values", &values[..5]);

    let mut swapped = problem;
    std::mem::swap(&mut swapped.state_cost, &mut swapped.control_cost);
    let wrong = swapped.solve()?.feedback[0];
    // With Q = 4 and R = 3, P solves 0.8 P² − 2.6 P − 12 = 0, and P = Q + R F.
    let by_hand = ((2.6 + 45.16f64.sqrt()) / 1.6 - 4.0) / 3.0;
    record.check(
        "swapped",
        equal("F with the costs exchanged", wrong, "by hand", by_hand).and(less(
            "the right F",
            f,
            "that one",
            wrong,
        )),
    );
    record.show("swapped_rule", wrong);
    Ok(())
}

fn filter(record: &mut Record) -> Result<()> {
    // ANCHOR: filter
    let (a, g, cc, v) = (dmatrix![0.8], dmatrix![1.0], dmatrix![1.44], dmatrix![4.0]);
    let model = kalman::Model::new(a, g, cc, v);
    let steady = model.steady_state()?;
    let (sigma, k) = (steady.covariance[0], steady.gain[0]);
    // ANCHOR_END: filter
    let mut recursive = model.filter(dvector![0.0], dmatrix![4.0])?;
    let mut variances = Vec::new();
    for _ in 0..3 {
        recursive.observe(&dvector![0.0])?;
        variances.push(recursive.covariance()[0]);
    }
    record.check(
        "filter",
        equal("solver's Σ and K", [sigma, k], "by hand", [2.4, 0.3]).and(equal(
            "Σ after one observation",
            variances[0],
            "by hand",
            2.72,
        )),
    );
    record.show("steady", [sigma, k, steady.closed_loop[0]]);
    record.show("variances", variances);

    let dual = lq::Problem::new(dmatrix![0.8], dmatrix![1.0], dmatrix![1.44], dmatrix![4.0], 1.0).solve()?;
    record.check("duality", equal("P and F", [dual.value[0], dual.feedback[0]], "Σ and K", [sigma, k]));
    Ok(())
}

/// One path of the state, seen through more and more noise.
fn tracking(state_seed: u64, noise_seed: u64) -> Result<Slider> {
    let states = StateSpace::new(dmatrix![0.8], dmatrix![1.2])?.simulate(50, state_seed)?;
    let caption =
        "With little noise the forecast follows the state, one period late. With much, it stays near zero.";
    let mut slider = Slider::new(caption, "variance of the noise V").start(4);
    for noise in [0.0, 0.25, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0_f64] {
        let model = kalman::Model::new(dmatrix![0.8], dmatrix![1.0], dmatrix![1.44], dmatrix![noise]);
        let (mut filter, mut normals) =
            (model.filter(dvector![0.0], dmatrix![4.0])?, Normals::new(noise_seed));
        let mut forecasts = Vec::new();
        for x in states.iter() {
            forecasts.push(filter.mean()[0]);
            filter.observe(&dvector![x + noise.sqrt() * normals.draw()])?;
        }
        let figure = Figure::new(caption, "period", "x")
            .path("hidden state", states.iter().copied())
            .path("forecast", forecasts);
        slider = slider.frame(noise, figure);
    }
    Ok(slider)
}
