//! How consumption and debt respond to each consumer's shock.

mod shared;

use shared::series;
use townsend::Result;
use townsend::harness::{Figure, Record, equal, zero};
use townsend::models::consumption::{Consumer, Parameters};

townsend::section!("consumption.responses", run);

/// The responses of consumption and of debt to a shock of one.
fn responses(consumer: &Consumer) -> Result<[Vec<f64>; 2]> {
    let terms = consumer.system.impulse_responses(6)?;
    Ok([1, 2].map(|row| series(&terms, row).iter().map(|x| x / consumer.shock_deviation).collect()))
}

fn figure(caption: &str, [consumption, debt]: [Vec<f64>; 2]) -> Figure {
    Figure::new(caption, "periods after the shock", "response")
        .path("consumption", consumption)
        .path("debt", debt)
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);

    let [consumption, debt] = responses(&solution.news)?;
    record.check("ricardian", zero("consumption", &consumption));
    record
        .check("news_debt", zero("on impact", debt[0]).and(equal("later", &debt[1..], "−1/β", -1.0 / beta)));
    record.figure(
        "news",
        figure(
            "The informed consumer saves all of a news shock, and consumption does not move.",
            [consumption, debt],
        ),
    );

    let [consumption, debt] = responses(&solution.innovations)?;
    record.check("permanent_part", equal("consumption", &consumption, "1 − β²", 1.0 - beta * beta));
    record.check("innovations_debt", zero("on impact", debt[0]).and(equal("later", &debt[1..], "−β", -beta)));
    record.show("consumed_share", consumption[0]);
    record.figure(
        "innovations",
        figure("The other consumer raises consumption for good, and saves the rest.", [consumption, debt]),
    );
    Ok(())
}
