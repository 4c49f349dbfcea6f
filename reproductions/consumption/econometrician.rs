//! What a regression on income recovers, when consumers know more than income shows.

mod shared;

use shared::{consumption_rule, filter, income_growth, rounded, series};
use townsend::harness::{Figure, Record, Slider, Table, equal, less};
use townsend::models::consumption::Parameters;
use townsend::{Matrix, Result, regression};

townsend::section!("consumption.econometrician", run);

/// Enough that leaving out the rest changes the first coefficients by less than rounding.
const LAGS: usize = 300;

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let beta = parameters.beta;
    let growth = series(&income_growth(&parameters.solve()?.news)?.autocovariances(LAGS + 1)?, 0);
    // ANCHOR: regression
    let moments = Matrix::from_fn(LAGS + 1, LAGS + 1, |i, j| growth[i.abs_diff(j)]);
    let lags: Vec<usize> = (1..=LAGS).collect();
    let fit = regression::population(&moments, 0, &lags)?;
    // ANCHOR_END: regression
    let by_formula: Vec<f64> = (1..=20).map(|j| -beta.powi(j)).collect();
    record.check(
        "autoregression",
        equal("coefficients on the first 20 lags", &fit.coefficients.as_slice()[..20], "−βʲ", by_formula)
            .and(equal(
                "variance of the residual",
                growth[0] * (1.0 - fit.r_squared),
                "σ²/β²",
                (parameters.sigma / beta).powi(2),
            )),
    );

    // The standard deviation of Δc, for a consumer whose shock has this deviation and lagged weight.
    let step = |deviation: f64, lagged: f64| {
        consumption_rule(beta, lagged).map(|rule| deviation * (rule[0] + rule[1]).abs())
    };
    let mut table = Table::new(&["θ", "actual", "predicted from income"]);
    let (mut actual, mut predicted, mut by_formula) = (Vec::new(), Vec::new(), Vec::new());
    for (name, theta) in [("0.5", 0.5), ("1/β", 1.0 / beta), ("1.5", 1.5), ("2", 2.0)] {
        let [deviation, lagged] = estimate(theta)?;
        let steps = [step(1.0, -theta)?, step(deviation, lagged)?];
        table.row(name, &steps.map(rounded));
        actual.push(steps[0].powi(2));
        predicted.push(steps[1].powi(2));
        by_formula.push((1.0 - beta * theta).powi(2) + (theta * theta - 1.0).max(0.0) * (1.0 - beta * beta));
    }
    record.check(
        "too_smooth",
        equal("predicted variance of Δc", &predicted, "formula", by_formula)
            .and(equal("actual, at θ = 0.5", actual[0], "predicted", predicted[0]))
            .and(less("actual, at θ above 1", &actual[1..], "predicted", &predicted[1..])),
    );
    record.table("steps", table);

    let caption = "Below θ = 1 the estimated response is the true one. Above it, the lasting effect has the wrong sign.";
    let mut slider = Slider::new(caption, "weight on old news θ").start(6);
    for theta in [0.25, 0.5, 0.75, 0.9, 1.05, 1.25, 1.5, 1.75, 2.0] {
        let response = |[deviation, lagged]: [f64; 2]| {
            (0..9).map(move |t| deviation * if t == 0 { 1.0 } else { 1.0 + lagged })
        };
        let figure = Figure::new(caption, "periods after a shock of one standard deviation", "income")
            .path("true", response([1.0, -theta]))
            .dots("estimated", (0..).map(f64::from).zip(response(estimate(theta)?)));
        slider = slider.frame(theta, figure);
    }
    record.slider("responses", slider);
    Ok(())
}

/// The innovation's standard deviation, and its weight in next period's Δy.
fn estimate(theta: f64) -> Result<[f64; 2]> {
    let steady = filter(theta)?;
    Ok([steady.innovation_covariance[0].sqrt(), steady.moving_average(2)?[1][0]])
}
