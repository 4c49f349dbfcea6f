//! A random θ that firms observe: rule (11).

mod shared;

use shared::euler_error;
use townsend::harness::{Figure, Record, Slider, equal, zero};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::state_space::StateSpace;
use townsend::{Result, lq};

townsend::section!("forecasts.observed", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { beta, rho, b, sigma_v, .. } = parameters;
    let equilibrium = parameters.solve()?;
    let (stable, weight) = (equilibrium.lambda_tilde, rho / (equilibrium.lambda - rho));
    record.show("weight", weight);

    let summed: f64 = (1..200).map(|j| (stable * beta * rho).powi(j)).sum();
    record.check(
        "certainty_equivalence",
        equal("weight on θ in (10), with expected shocks", summed, "ρ/(λ − ρ)", weight),
    );

    // The state is (k, θ).
    let transition = dmatrix![stable, weight; 0.0, rho];
    record.check(
        "euler",
        zero("expected Euler error", euler_error(beta, &transition, &dmatrix![1.0, 0.0], &dmatrix![-b, 1.0])),
    );

    // One firm's Bellman equation, with the state (k, K, θ) and rule (11) as its belief about K.
    // ANCHOR: firm
    let a = dmatrix![1.0, 0.0, 0.0; 0.0, stable, weight; 0.0, 0.0, rho];
    let q = dmatrix![0.0, b / 2.0, -0.5; b / 2.0, 0.0, 0.0; -0.5, 0.0, 0.0];
    let firm = lq::Problem::new(a, dmatrix![1.0; 0.0; 0.0], q, dmatrix![0.5], beta).solve()?;
    // ANCHOR_END: firm
    let [own, industry, demand] = [0, 1, 2].map(|state| firm.closed_loop[(0, state)]);
    record.check(
        "firm",
        equal("the firm's weights, once k = K", [own + industry, demand], "those of (11)", [stable, weight]),
    );
    record.show("firm_rule", [own, industry, demand]);

    // A planner who maximises surplus, θ k − b k²/2, less adjustment costs.
    let lost_surplus = dmatrix![b / 2.0, -0.5; -0.5, 0.0];
    let planner =
        lq::Problem::new(dmatrix![1.0, 0.0; 0.0, rho], dmatrix![1.0; 0.0], lost_surplus, dmatrix![0.5], beta)
            .solve()?;
    record.check("planner", equal("planner's law", &planner.closed_loop, "rule (11)", &transition));

    let responses = StateSpace::new(transition, dmatrix![0.0; sigma_v])?.impulse_responses(21)?;
    let capital: Vec<f64> = responses.iter().map(|response| response[0]).collect();
    let (without_noise, _) = shared::responses(&parameters.sigma_e(0.0).solve()?, 21)?;
    record.check(
        "noiseless_signal",
        equal("response under a filter with no noise", without_noise, "under rule (11)", &capital),
    );

    record.slider("response", by_persistence(parameters)?);
    Ok(())
}

fn by_persistence(parameters: Parameters) -> Result<Slider> {
    const CAPTION: &str = "When θ is observed, capital follows it with a short delay. The longer demand lasts, the more is built.";
    let mut slider = Slider::new(CAPTION, "persistence ρ");
    for rho in [0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95] {
        let (capital, _) = shared::responses(&parameters.rho(rho).sigma_e(0.0).solve()?, 21)?;
        let figure = Figure::new(CAPTION, "periods after a shock of one s.d.", "response")
            .path("capital k", capital)
            .path("demand θ", (0..21).map(|t| parameters.sigma_v * rho.powi(t)));
        slider = slider.frame(rho, figure);
    }
    Ok(slider.start(6))
}
