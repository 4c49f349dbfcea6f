//! One signal against two.

mod shared;

use std::f64::consts::PI;

use shared::{response_figure, responses};
use townsend::Result;
use townsend::harness::{Figure, Record, equal, less};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::Complex;

townsend::section!("forecasts.comparison", run);

/// Long enough for every response to fall below rounding.
const HORIZONS: usize = 200;

/// An industry's capital, as its responses to the shocks (v, e¹, e²).
type Industry<'a> = [&'a [f64]; 3];

fn covariance(a: Industry<'_>, b: Industry<'_>) -> f64 {
    a.iter().zip(b).flat_map(|(a, b)| a.iter().zip(b)).map(|(a, b)| a * b).sum()
}

/// The squared correlation of two industries' components at one frequency.
fn coherence(a: Industry<'_>, b: Industry<'_>, frequency: f64) -> f64 {
    let transform = |response: &[f64]| {
        response
            .iter()
            .rev()
            .fold(Complex::from(0.0), |later, x| x + later * Complex::new(frequency.cos(), -frequency.sin()))
    };
    let (a, b) = (a.map(transform), b.map(transform));
    let spectrum = |a: [Complex<f64>; 3], b: [Complex<f64>; 3]| {
        a.iter().zip(b).map(|(a, b)| a * b.conj()).sum::<Complex<f64>>()
    };
    spectrum(a, b).norm_sqr() / (spectrum(a, a).re * spectrum(b, b).re)
}

fn run(record: &mut Record) -> Result<()> {
    let (one, two) = (Parameters::default().signals(1).solve()?, Parameters::default().signals(2).solve()?);
    record.value("p_one", one.p);
    record.value("p_two", two.p);
    record.value("gain_one", one.gain);
    record.value("gain_two", two.gain);
    record.check("smaller_error", less("p with two signals", two.p, "p with one", one.p));

    // Capital is set a period ahead, so both responses start at horizon 1.
    let ((demand_one, noise_one), (demand_two, noise_two)) =
        (responses(&one, HORIZONS)?, responses(&two, HORIZONS)?);
    record.check(
        "larger_response_to_demand",
        less("response to v, one signal", &demand_one[1..21], "two signals", &demand_two[1..21]),
    );
    record.check(
        "smaller_response_to_noise",
        less("response to e, two signals", &noise_two[1..21], "one signal", &noise_one[1..21]),
    );

    // Output is capital, since f = 1. Apart, each industry sees only its own noise.
    let apart: [Industry<'_>; 2] = [[&demand_one, &noise_one, &[]], [&demand_one, &[], &noise_one]];
    let terms = two.system()?.impulse_responses(HORIZONS)?;
    let other_noise: Vec<f64> = terms.iter().map(|term| term[(shared::State(2).capital(), 1)]).collect();
    let pooled: [Industry<'_>; 2] =
        [[&demand_two, &noise_two, &other_noise], [&demand_two, &other_noise, &noise_two]];
    let variances = [apart, pooled].map(|[a, _]| covariance(a, a));
    record.check(
        "variances",
        equal("variance of k, from its responses", variances, "by its closed form", [one.var_k, two.var_k]),
    );
    let correlations = [apart, pooled].map(|[a, b]| covariance(a, b) / covariance(a, a));
    record.check(
        "higher_correlation",
        less("correlation, one signal", correlations[0], "two signals", correlations[1]),
    );
    record.show("correlation", correlations);

    let frequencies: Vec<f64> = (0..=40).map(|j| PI * f64::from(j) / 40.0).collect();
    let [low, high] = [apart, pooled]
        .map(|[a, b]| frequencies.iter().map(|&frequency| coherence(a, b, frequency)).collect::<Vec<f64>>());
    record.check("higher_coherence", less("coherence, one signal", &low, "two signals", &high));

    let figure = response_figure(
        "A second signal strengthens the response to demand, and weakens that to an industry's own noise.",
    )
    .path("v, two signals", demand_two[..21].to_vec())
    .path("v, one signal", demand_one[..21].to_vec())
    .path("e, two signals", noise_two[..21].to_vec())
    .path("e, one signal", noise_one[..21].to_vec());
    record.figure("responses", figure);
    let figure = Figure::new(
        "Pooling makes the two outputs coherent at every frequency. Apart, they share only slow movements.",
        "frequency (radians)",
        "coherence",
    )
    .line("two signals", frequencies.iter().copied().zip(high))
    .line("one signal", frequencies.iter().copied().zip(low));
    record.figure("coherence", figure);
    Ok(())
}
