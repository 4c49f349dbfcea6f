//! The firm's Euler equation (13), and the planner's (18).

mod shared;

use shared::{GIVEN_BELIEF, pair, path};
use townsend::harness::{Figure, Record, equal, less, zero};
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

    // ANCHOR: roots
    let sum = 1.0 + a1 / gamma + 1.0 / beta;
    let stable = (sum - (sum * sum - 4.0 / beta).sqrt()) / 2.0;
    let intercept = (1.0 - stable) * a0 / a1;
    // ANCHOR_END: roots
    let equilibrium = path(parameters.solve()?.competitive, 1000.0, 51);
    let errors: Vec<f64> = equilibrium.windows(3).map(planner_euler).collect();
    record.check(
        "roots",
        equal(
            "by the quadratic formula",
            [intercept, stable],
            "the model's law",
            pair(parameters.solve()?.competitive),
        )
        .and(zero("error in (18) along its path", errors)),
    );
    record.show("root", [stable, sum - stable]);
    record.show("intercept", intercept);

    // Any first step starts a solution of (18).
    let shoot = |miss: f64| {
        let mut y = vec![equilibrium[0], equilibrium[1] + miss];
        for t in 0..equilibrium.len() - 2 {
            y.push(-planner_euler(&[y[t], y[t + 1], 0.0]) / (gamma * beta));
        }
        y
    };
    let figure = Figure::new(
        "All three paths satisfy the Euler equation. Only one first step keeps output from exploding.",
        "period",
        "industry output Y",
    )
    .path("equilibrium", shoot(0.0))
    .path("first step 1 larger", shoot(1.0))
    .path("first step 1 smaller", shoot(-1.0));
    record.figure("paths", figure);
    Ok(())
}
