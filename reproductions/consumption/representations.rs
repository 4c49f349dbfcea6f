//! Two moving averages, (1) and (2), for one income process.

mod shared;

use shared::{income_growth, present_value, series};
use townsend::harness::{Figure, Record, Slider, equal, less, zero};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Normals, Result};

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
        equal("variance of a", variance, "σ²/β²", (sigma / beta).powi(2)).and(less(
            "variance of ε",
            sigma * sigma,
            "variance of a",
            variance,
        )),
    );
    record.show("variance", variance);

    let bracket =
        1.0 + (beta - 1.0 / beta).powi(2) * present_value(beta * beta, std::iter::repeat_n(1.0, 1000));
    record.erratum(
        "direct_variance",
        equal("variance of a", variance, "σ²/β", sigma * sigma / beta).and(equal(
            "variance of a",
            variance,
            "σ² + the bracket",
            sigma * sigma + bracket,
        )),
        equal("variance of a", variance, "σ² × the bracket", sigma * sigma * bracket),
    );
    // A constant generating function means that every autocovariance but the variance is zero.
    record.erratum(
        "generating_function",
        zero("first autocovariance of Δy", of_growth[1]),
        zero("first autocovariance of a", of_innovation[1]).and(equal(
            "first autocovariance of Δy",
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
    .dots("weight", (0..).map(f64::from).zip(weights));
    record.figure("weights", figure);
    record.slider("recovery", recovery(record.seed(0)));
    Ok(())
}

/// An observer of `Δy[t] = ε[t] − θ ε[t−1]` solves it for ε, with a first guess that is wrong by one.
fn recovery(seed: u64) -> Slider {
    let mut normals = Normals::new(seed);
    let news: Vec<f64> = (0..31).map(|_| normals.draw()).collect();
    let caption =
        "Below θ = 1 the observer's first mistake fades. Above it, the mistake grows without limit.";
    let thetas = [0.7, 0.8, 0.85, 0.9, 0.95, 1.0, 1.025, 1.05, 1.075];
    thetas.into_iter().fold(Slider::new(caption, "weight on old news θ").start(7), |slider, theta| {
        let mut guesses = vec![news[0] + 1.0];
        for t in 1..news.len() {
            let growth = news[t] - theta * news[t - 1];
            guesses.push(growth + theta * guesses[t - 1]);
        }
        let figure =
            Figure::new(caption, "period", "news").path("true", news.clone()).path("recovered", guesses);
        slider.frame(theta, figure)
    })
}
