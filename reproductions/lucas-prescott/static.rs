//! Big Y, little y, in a market that meets once.

use townsend::Result;
use townsend::harness::{Figure, Record, equal, less};

townsend::section!("lucas-prescott.static", run);

// The lecture gives this model no numbers, so these are ours.
const A0: f64 = 100.0;
const A1: f64 = 0.05;
const C1: f64 = 10.0;
const C2: f64 = 2.0;
const FIRMS: f64 = 40.0;

fn price(industry: f64) -> f64 {
    A0 - A1 * industry
}

fn profit(own: f64, industry: f64) -> f64 {
    price(industry) * own - C1 * own - 0.5 * C2 * own * own
}

/// The peak of a quadratic, from three of its values.
fn peak(f: impl Fn(f64) -> f64) -> f64 {
    (f(1.0) - f(-1.0)) / (2.0 * (2.0 * f(0.0) - f(1.0) - f(-1.0)))
}

fn run(record: &mut Record) -> Result<()> {
    // Each firm takes Y as given. Only afterwards do we ask that Y = n y, by bisection.
    // ANCHOR: order
    let supply = |industry: f64| FIRMS * peak(|own| profit(own, industry));
    let (mut low, mut high) = (0.0, A0 / A1);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if supply(middle) > middle { low = middle } else { high = middle }
    }
    // ANCHOR_END: order
    let from_equation = (A0 - C1) / (A1 + C2 / FIRMS);
    record.check("output", equal("market clearing", low, "equation (4)", from_equation));

    // Setting Y = n y first lets the firm move the price.
    let cartel = FIRMS * peak(|own| profit(own, FIRMS * own));
    let with_doubled_slope = (A0 - C1) / (2.0 * A1 + C2 / FIRMS);
    record.check(
        "order_matters",
        equal("cartel's output", cartel, "(4) with a1 doubled", with_doubled_slope).and(less(
            "cartel's output",
            cartel,
            "competitive output",
            low,
        )),
    );

    record.show("competitive", low);
    record.show("cartel", cartel);
    let outputs = [0.0, A0 / A1 * 0.75];
    let figure = Figure::new(
        "Price takers produce where demand meets marginal cost; a cartel stops short of it.",
        "industry output Y",
        "price",
    )
    .line("demand", outputs.map(|y| (y, price(y))))
    .line("marginal cost", outputs.map(|y| (y, C1 + C2 * y / FIRMS)))
    .dots("competition", [(low, price(low))])
    .dots("cartel", [(cartel, price(cartel))]);
    record.figure("market", figure);
    Ok(())
}
