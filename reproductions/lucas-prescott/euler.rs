//! The firm's Euler equation (13), and the planner's (18).

mod shared;

use shared::{GIVEN_BELIEF, path};
use townsend::harness::{Record, equal, less, zero};
use townsend::models::lucas_prescott::Parameters;
use townsend::nalgebra::dvector;
use townsend::{Normals, Result};

townsend::section!("lucas-prescott.euler", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { a0, a1, beta, gamma, .. } = parameters;
    let firm_euler = |y: &[f64], next_industry: f64| {
        -gamma * (y[1] - y[0]) + beta * (a0 - a1 * next_industry + gamma * (y[2] - y[1]))
    };
    let planner_euler = |y: &[f64]| {
        beta * a0 + gamma * y[0] - (beta * a1 + gamma * (1.0 + beta)) * y[1] + gamma * beta * y[2]
    };

    // Follow the rule from dynamic programming, along the path that the firm believes in.
    let rule = parameters.firm_rule(GIVEN_BELIEF)?;
    let industry = path(GIVEN_BELIEF, 1000.0, 1000);
    let mut own = vec![500.0];
    for (t, &industry) in industry.iter().enumerate() {
        own.push(rule.next(own[t], industry));
    }
    let errors: Vec<f64> = (0..100).map(|t| firm_euler(&own[t..], industry[t + 1])).collect();
    record.check("firm", zero("Euler error", errors));

    // The value is −x′Px, so its slope in y is the first entry of −2Px.
    let value = parameters.firm_problem(GIVEN_BELIEF)?.solve()?.value;
    let marginal_value = |t: usize| (&value * dvector![own[t], industry[t], 1.0])[0] * -2.0;
    let envelope = a0 - a1 * industry[0] + gamma * (own[1] - own[0]);
    record.check("envelope", equal("slope of the value", marginal_value(0), "envelope formula", envelope));

    // A first step that is larger by 0.01, carried on by (13), is another solution of (13).
    let mut rival = vec![own[0], own[1] + 0.01];
    for t in 0..300 {
        rival.push(rival[t + 1] + (rival[t + 1] - rival[t]) / beta - (a0 - a1 * industry[t + 1]) / gamma);
    }
    let rival_value = a0 - a1 * industry[300] + gamma * (rival[301] - rival[300]);
    let rival_limit = beta.powi(300) * rival[300] * rival_value;
    record.check(
        "transversality",
        zero("βᵗ y v_y under the rule, at t = 999", beta.powi(999) * own[999] * marginal_value(999))
            .and(zero("Euler error of a rival path", firm_euler(&rival[50..], industry[51])))
            .and(less("one", 1.0, "the rival's βᵗ y v_y at t = 300", rival_limit)),
    );

    // The two equations are one, on any path whatever.
    let mut normals = Normals::new(record.seed(0));
    let paths: Vec<[f64; 3]> = (0..20).map(|_| [(); 3].map(|()| 100.0 * normals.draw())).collect();
    let (firm, planner): (Vec<f64>, Vec<f64>) =
        paths.iter().map(|y| (firm_euler(y, y[1]), planner_euler(y))).unzip();
    record.check("same_equation", equal("(13) with y = Y", firm, "(18)", planner));
    Ok(())
}
