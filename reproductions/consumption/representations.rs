//! Two moving averages, (1) and (2), for one income process.

mod shared;

use shared::{income_growth, present_value, series};
use townsend::Result;
use townsend::harness::{Figure, Record, equal, less, zero};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;

townsend::section!("consumption.representations", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { beta, sigma, .. } = parameters;
    let solution = parameters.solve()?;
    let growth = income_growth(&solution.news)?;
    let of_growth = series(&growth.autocovariances(6)?, 0);
    let of_innovations_form = series(&income_growth(&solution.innovations)?.autocovariances(6)?, 0);
    record.check(
        "same_autocovariances",
        equal("autocovariances under (1)", &of_growth, "under (2)", of_innovations_form),
    );
    record.show("autocovariance", &of_growth);

    // a[t] = Δy[t] + β a[t−1], which is Δy[t] plus β times a stock of past Δy.
    let innovation = growth.stack(&growth.accumulate(beta)?)?.combine(&dmatrix![1.0, beta])?;
    let weights = series(&innovation.impulse_responses(40)?, 0);
    let by_formula: Vec<f64> =
        (0..40).map(|j| sigma * if j == 0 { 1.0 } else { (beta - 1.0 / beta) * beta.powi(j - 1) }).collect();
    record.check("h_of_l", equal("solved backward", &weights, "weights of (3)", by_formula));

    let of_innovation = series(&innovation.autocovariances(20)?, 0);
    let variance = of_innovation[0];
    record.check("white", zero("autocovariance of a", &of_innovation[1..]));
    record.check(
        "variance",
        equal("var a", variance, "σ²/β²", (sigma / beta).powi(2)).and(less(
            "var ε",
            sigma * sigma,
            "var a",
            variance,
        )),
    );
    record.show("variance", variance);

    let bracket =
        1.0 + (beta - 1.0 / beta).powi(2) * present_value(beta * beta, std::iter::repeat_n(1.0, 1000));
    record.erratum(
        "direct_variance",
        equal("var a", variance, "σ²/β", sigma * sigma / beta).and(equal(
            "var a",
            variance,
            "σ² + the bracket",
            sigma * sigma + bracket,
        )),
        equal("var a", variance, "σ² × the bracket", sigma * sigma * bracket),
    );
    // A constant generating function means that every autocovariance but the variance is zero.
    record.erratum(
        "generating_function",
        zero("g₁ of Δy", of_growth[1]),
        zero("g₁ of a", of_innovation[1]).and(equal(
            "g₁ of Δy",
            of_growth[1],
            "−σ²/β",
            -sigma * sigma / beta,
        )),
    );

    let figure = Figure::new(
        "The innovation is today's news less a long, fading average of old news.",
        "lag j",
        "weight of a(t) on ε(t − j)",
    )
    .dots("h", (0..).map(f64::from).zip(weights));
    record.figure("weights", figure);
    Ok(())
}
