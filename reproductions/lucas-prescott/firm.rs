//! Exercise 1: a firm's best rule under a given belief, and the law that n such firms produce.

mod shared;

use shared::{GIVEN_BELIEF, actual_law, discounted_prices, path};
use townsend::harness::{Figure, Record, Slider, Table, equal};
use townsend::models::lucas_prescott::{Law, Parameters};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::{Result, lq};

townsend::section!("lucas-prescott.firm", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { a0, a1, beta, gamma, .. } = parameters;
    let rule = parameters.firm_rule(GIVEN_BELIEF)?;
    record.value("h0", rule.h0);
    record.value("h1", rule.h1);
    record.value("h2", rule.h2);

    let Law { intercept: kappa0, slope: kappa1 } = GIVEN_BELIEF;
    // ANCHOR: matrices
    let a = dmatrix![1.0, 0.0, 0.0; 0.0, kappa1, kappa0; 0.0, 0.0, 1.0];
    let b = dmatrix![1.0; 0.0; 0.0];
    let q = dmatrix![0.0, a1, -a0; a1, 0.0, 0.0; -a0, 0.0, 0.0] / 2.0;
    let r = dmatrix![gamma / 2.0];
    let f = lq::Problem::new(a, b, q, r, beta).solve()?.feedback;
    let h = [-f[2], 1.0 - f[0], -f[1]];
    // ANCHOR_END: matrices
    record.check(
        "matrices",
        equal("rule from the page's matrices", h, "the model's", [rule.h0, rule.h1, rule.h2]),
    );
    record.table(
        "rule",
        Table::of_matrix(
            &dmatrix![h[0], h[1], h[2]],
            &["next output y′"],
            &["constant, h₀", "on y, h₁", "on Y, h₂"],
        ),
    );

    // The model's matrices do encode profit and the laws of motion.
    let problem = parameters.firm_problem(GIVEN_BELIEF)?;
    let (own, industry, change) = (700.0, 1200.0, 3.0);
    let state = dvector![own, industry, 1.0];
    let loss = state.dot(&(&problem.state_cost * &state)) + problem.control_cost[0] * change * change;
    let profit = (a0 - a1 * industry) * own - gamma * change * change / 2.0;
    let next = &problem.transition * &state + &problem.control * dvector![change];
    record.check(
        "law_of_motion",
        equal(
            "A x + B u",
            next,
            "y + u, the belief, and 1",
            [own + change, GIVEN_BELIEF.next(industry), 1.0],
        ),
    );
    record.check("loss_is_minus_profit", equal("LQ loss", loss, "minus profit", -profit));

    // Without any Riccati equation: the firm expands by the discounted sum of future prices over γ.
    let outputs = [0.0, 1000.0, 3000.0];
    let by_rule = outputs.map(|industry| rule.next(own, industry) - own);
    let by_prices = outputs.map(|industry| {
        beta * discounted_prices(&parameters, GIVEN_BELIEF, GIVEN_BELIEF.next(industry)) / gamma
    });
    record.check("present_value", equal("LQ rule", by_rule, "discounted prices", by_prices));

    // Add up five firms of different sizes, one by one.
    let sizes = [50.0, 100.0, 150.0, 200.0, 400.0];
    let total = sizes.iter().sum();
    let added: f64 = sizes.iter().map(|&own| rule.next(own, total)).sum();
    let by_formula = 5.0 * rule.h0 + (1.0 + 5.0 * rule.h2) * total;
    record.check(
        "n_firms",
        equal("sum over five firms", added, "n h0 + (1 + n h2) Y", by_formula).and(equal(
            "sum over five firms",
            added,
            "the industry's law",
            rule.industry_law(5).next(total),
        )),
    );

    let actual = rule.industry_law(1);
    record.show("actual_slope", actual.slope);
    let caption = "The more that firms expect the industry to produce, the less it does.";
    let mut slider = Slider::new(caption, "believed intercept κ₀").start(3);
    for intercept in [80.0, 85.0, 90.0, kappa0, 100.0, 105.0, 110.0, 115.0, 120.0] {
        let belief = Law { intercept, slope: kappa1 };
        let figure = Figure::new(caption, "period", "industry output Y")
            .path("believed", path(belief, 1000.0, 100))
            .path("actual", path(actual_law(&parameters, belief)?, 1000.0, 100));
        slider = slider.frame(intercept, figure);
    }
    record.slider("belief_and_outcome", slider);
    Ok(())
}
