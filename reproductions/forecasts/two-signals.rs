//! Two noisy signals, pooled: system (27).

mod printed;
mod shared;

use shared::{State, euler_covariances, response_figure, responses};
use townsend::harness::{Record, Table, equal, zero};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result, kalman};

townsend::section!("forecasts.two-signals", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default().signals(2);
    let Parameters { rho, sigma_v, sigma_e, .. } = parameters;
    let (var_v, var_e) = (sigma_v * sigma_v, sigma_e * sigma_e);
    let (state, equilibrium) = (State(2), parameters.solve()?);
    let system = equilibrium.system()?;

    // The library averages the signals. Here the filter takes them as a vector.
    // ANCHOR: filter
    let filter = kalman::Model::new(
        dmatrix![rho],
        dmatrix![1.0; 1.0],
        dmatrix![var_v],
        Matrix::identity(2, 2) * var_e,
    )
    .steady_state()?;
    let p = filter.covariance[0];
    // ANCHOR_END: filter
    record.check(
        "riccati",
        equal("the filter's p", p, "right side of (26)", var_v + p * rho * rho * var_e / (2.0 * p + var_e)),
    );
    record.check(
        "gain",
        equal("the filter's gains", &filter.gain, "formula (25)", rho * p / (2.0 * p + var_e)),
    );
    record.check(
        "mean_suffices",
        equal(
            "p and κ from both signals",
            [p, filter.gain[0]],
            "from their mean",
            [equilibrium.p, equilibrium.gain],
        ),
    );

    record.check("matrices", printed::matches_library(&parameters)?);
    let covariance = system.stationary()?.covariance;
    record.check(
        "error_variance",
        equal("variance of θ̃ in (27)", covariance[(state.error(), state.error())], "p", p),
    );
    record.check(
        "euler",
        zero("Euler error's covariance with signals", euler_covariances(&parameters, &system)?),
    );

    let names = ["e¹", "e²", "k", "error θ̃", "P¹", "P²", "θ", "v"];
    record.table(
        "loading",
        Table::of_matrix(system.shock_loading(), &names, &["shock to e¹", "to e²", "to v"]),
    );

    let terms = system.impulse_responses(21)?;
    let to_noise = |industry: usize| {
        terms.iter().map(|term| term[(state.capital(), state.noise(industry))]).collect::<Vec<f64>>()
    };
    let (to_demand, to_own_noise) = responses(&equilibrium, 21)?;
    record.check(
        "responses",
        equal("response to e¹, in (27)", to_noise(1), "by the filter", to_own_noise).and(equal(
            "response to e¹",
            to_noise(1),
            "response to e²",
            to_noise(2),
        )),
    );
    let figure = response_figure("With pooled signals, capital responds alike to either industry's noise.")
        .path("demand shock v", to_demand)
        .path("own noise e¹", to_noise(1))
        .dots("other noise e²", (0..).map(f64::from).zip(to_noise(2)));
    record.figure("responses", figure);
    Ok(())
}
