//! Iterating on Φ: when it converges, when it does not, and the cure in footnote 1.

mod shared;

use shared::{GIVEN_BELIEF, actual_law, pair, phi, relax};
use townsend::harness::{Figure, Record, Slider, equal, less, zero};
use townsend::models::lucas_prescott::{Law, Parameters};
use townsend::{Matrix, Result, spectrum};

townsend::section!("lucas-prescott.iteration", run);

/// An adjustment cost low enough for plain iteration to diverge.
const LOW_GAMMA: f64 = 5.0;

/// The Jacobian is triangular, so these are its diagonal.
fn eigenvalues(parameters: &Parameters) -> Result<[f64; 2]> {
    let Parameters { a1, beta, gamma, .. } = *parameters;
    let discounting = 1.0 - beta * parameters.solve()?.competitive.slope;
    Ok([1.0 - beta, discounting].map(|factor| -a1 * beta / (gamma * discounting * factor)))
}

fn beliefs(parameters: &Parameters, weight: f64) -> impl Iterator<Item = Law> {
    std::iter::successors(Some(GIVEN_BELIEF), move |&belief| {
        Some(relax(belief, phi(parameters, belief), weight))
    })
}

/// The distance of κ0 from equilibrium at each step.
fn errors(parameters: &Parameters, weight: f64, steps: usize) -> Result<Vec<f64>> {
    let target = parameters.solve()?.competitive.intercept;
    Ok(beliefs(parameters, weight).take(steps + 1).map(|belief| (belief.intercept - target).abs()).collect())
}

fn run(record: &mut Record) -> Result<()> {
    let (parameters, low) = (Parameters::default(), Parameters::default().gamma(LOW_GAMMA));
    record.check(
        "closed_form",
        equal(
            "closed form",
            pair(phi(&parameters, GIVEN_BELIEF)),
            "from the LQ problem",
            pair(actual_law(&parameters, GIVEN_BELIEF)?),
        ),
    );

    const STEP: f64 = 1e-6;
    let at = parameters.solve()?.competitive;
    let mut jacobian = Matrix::zeros(2, 2);
    for (j, (d0, d1)) in [(STEP, 0.0), (0.0, STEP)].into_iter().enumerate() {
        let moved = |sign: f64| {
            actual_law(&parameters, Law { intercept: at.intercept + sign * d0, slope: at.slope + sign * d1 })
                .map(pair)
        };
        let (ahead, behind) = (moved(1.0)?, moved(-1.0)?);
        (0..2).for_each(|i| jacobian[(i, j)] = (ahead[i] - behind[i]) / (2.0 * STEP));
    }
    let numerical: Vec<f64> = spectrum::eigenvalues(&jacobian)?.iter().map(|root| root.re).collect();
    record.check(
        "jacobian",
        equal("differences of the LQ map", numerical, "formula", eigenvalues(&parameters)?),
    );
    record.show("eigenvalues", eigenvalues(&parameters)?);
    record.show("low_eigenvalues", eigenvalues(&low)?);

    let plain = errors(&parameters, 1.0, 20_000)?;
    let rate = (plain[2000] / plain[1000]).powf(1e-3);
    record.check(
        "slow_convergence",
        equal("measured rate", rate, "|eigenvalue|", -eigenvalues(&parameters)?[0]).and(less(
            "measured rate",
            rate,
            "one",
            1.0,
        )),
    );
    record.show(
        "plain_steps",
        plain.iter().position(|&error| error < 1e-6).map_or(f64::NAN, |steps| steps as f64),
    );

    let (diverging, relaxed) = (errors(&low, 1.0, 40)?, errors(&low, 0.5, 40)?);
    record.check(
        "not_a_contraction",
        less("one", 1.0, "|eigenvalue|", -eigenvalues(&low)?[0]).and(less(
            "first error",
            diverging[0],
            "error after 40 steps",
            diverging[40],
        )),
    );
    record.check("relaxation", zero("error after 40 half steps", relaxed[40]));

    let (mut unstable, mut stable) = (LOW_GAMMA, parameters.gamma);
    for _ in 0..50 {
        let gamma = 0.5 * (unstable + stable);
        if eigenvalues(&parameters.gamma(gamma))?[0] < -1.0 { unstable = gamma } else { stable = gamma }
    }
    record.show("critical_gamma", stable);

    let figure = Figure::new(
        "At γ = 10 the error first grows, and then takes thousands of steps to fade. At γ = 5 it explodes, unless steps are halved.",
        "step",
        "error in κ₀",
    )
    .log_y()
    .path("γ = 10, plain", plain[..16].to_vec())
    .path("γ = 5, plain", diverging[..16].to_vec())
    .path("γ = 5, half steps", relaxed[..16].to_vec());
    record.figure("errors", figure);
    record.slider("steps", step_sizes(&parameters, at));
    Ok(())
}

fn step_sizes(parameters: &Parameters, equilibrium: Law) -> Slider {
    let caption = "Full steps swing back and forth, tiny steps crawl, and half steps arrive quickly.";
    (1..=10).fold(Slider::new(caption, "step size ω").start(9), |slider, tenths| {
        let weight = f64::from(tenths) / 10.0;
        let figure = Figure::new(caption, "step", "believed intercept κ₀")
            .path("belief", beliefs(parameters, weight).take(26).map(|belief| belief.intercept))
            .path("equilibrium", [equilibrium.intercept; 26]);
        slider.frame(weight, figure)
    })
}
