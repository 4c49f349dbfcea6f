//! Exercise 3: the planner who maximises consumer plus producer surplus.

mod shared;

use shared::{GIVEN_BELIEF, actual_law, discounted_prices, fixed_point, pair, path, single_agent};
use townsend::Result;
use townsend::harness::{Figure, Record, Slider, Table, equal, less};
use townsend::models::lucas_prescott::{Law, Parameters};
use townsend::nalgebra::dvector;

townsend::section!("lucas-prescott.planner", run);

/// The output from which surplus is summed.
const START: f64 = 500.0;

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    // The area under the demand curve is a0 Y − a1 Y² / 2.
    let (law, solution) = single_agent(&parameters, parameters.a1 / 2.0)?;
    record.value("kappa0", law.intercept);
    record.value("kappa1", law.slope);
    record.check(
        "is_the_equilibrium",
        equal("planner", pair(law), "fixed point of Φ", pair(fixed_point(&parameters)?)),
    );

    // The planner's marginal value of output is what a unit of it sells for, now and ever after.
    let outputs = [500.0, 1000.0, 2500.0];
    let marginal_values = outputs.map(|output| (&solution.value * dvector![output, 1.0])[0] * -2.0);
    let prices = outputs.map(|output| discounted_prices(&parameters, law, output));
    record.check("shadow_price", equal("V′(Y)", marginal_values, "discounted prices", prices));

    let Parameters { a0, a1, beta, gamma, .. } = parameters;
    let surplus = |law: Law| {
        path(law, START, 1000).windows(2).rev().fold(0.0, |later, y| {
            a0 * y[0] - a1 * y[0] * y[0] / 2.0 - gamma * (y[1] - y[0]).powi(2) / 2.0 + beta * later
        })
    };
    let market = parameters.solve()?;
    let (competitive, mistaken, monopoly) = (
        surplus(market.competitive),
        surplus(actual_law(&parameters, GIVEN_BELIEF)?),
        surplus(market.monopoly),
    );
    record.check(
        "efficient",
        equal(
            "surplus in equilibrium",
            competitive,
            "the planner's value",
            -solution.loss(&dvector![START, 1.0])?,
        )
        .and(less(
            "under a mistaken belief, or monopoly",
            [mistaken, monopoly],
            "in equilibrium",
            competitive,
        )),
    );
    let mut table = Table::new(&["industry", "discounted surplus", "shortfall"]);
    for (name, total) in [
        ("in equilibrium", competitive),
        ("with the belief (95.5, 0.95)", mistaken),
        ("under monopoly", monopoly),
    ] {
        table.row(name, &[total, competitive - total]);
    }
    record.table("surplus", table);
    record.table("value", Table::of_matrix(&solution.value, &["Y", "1"], &["Y", "1"]));

    let caption = "The cost of adjustment sets the speed of the approach, and not its end.";
    let mut slider = Slider::new(caption, "cost of adjustment γ").start(4);
    for gamma in [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0] {
        let (law, _) = single_agent(&parameters.gamma(gamma), a1 / 2.0)?;
        let figure = Figure::new(caption, "period", "industry output Y")
            .path("from 500", path(law, 500.0, 100))
            .path("from 2500", path(law, 2500.0, 100));
        slider = slider.frame(gamma, figure);
    }
    record.slider("paths", slider);
    Ok(())
}
