//! Exercise 3: the planner who maximises consumer plus producer surplus.

mod shared;

use shared::{discounted_prices, fixed_point, pair, path, single_agent};
use townsend::Result;
use townsend::harness::{Figure, Record, equal};
use townsend::models::lucas_prescott::Parameters;
use townsend::nalgebra::dvector;

townsend::section!("lucas-prescott.planner", run);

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

    let figure = Figure::new(
        "From above or below, output approaches the level at which the price is zero.",
        "period",
        "industry output Y",
    )
    .path("from 500", path(law, 500.0, 100))
    .path("from 2500", path(law, 2500.0, 100));
    record.figure("paths", figure);
    Ok(())
}
