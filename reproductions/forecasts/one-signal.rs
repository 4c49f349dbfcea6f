//! One noisy signal of θ: system (23).

mod printed;
mod shared;

use shared::{PERIODS, State, euler_covariances, response_figure, responses};
use townsend::harness::{Record, Slider, Table, equal, zero};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::state_space::StateSpace;
use townsend::{Result, riccati};

townsend::section!("forecasts.one-signal", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default().signals(1);
    let Parameters { rho, b, sigma_v, sigma_e, .. } = parameters;
    let (var_v, var_e) = (sigma_v * sigma_v, sigma_e * sigma_e);
    let (state, equilibrium) = (State(1), parameters.solve()?);
    let (p, system) = (equilibrium.p, equilibrium.system()?);

    record.check(
        "riccati",
        equal("the filter's p", p, "right side of (16)", var_v + p * rho * rho * var_e / (var_e + p)),
    );
    record.check("gain", equal("the filter's gain", equilibrium.gain, "formula (15)", rho * p / (p + var_e)));
    let covariance = system.stationary()?.covariance;
    record.check(
        "error_variance",
        equal("variance of θ̃ in (23)", covariance[(state.error(), state.error())], "p", p),
    );
    record.check(
        "variance_of_capital",
        equal(
            "variance of k, by the Lyapunov equation",
            covariance[(state.capital(), state.capital())],
            "by its closed form",
            equilibrium.var_k,
        ),
    );
    record.check(
        "euler",
        zero("Euler error's covariance with signals", euler_covariances(&parameters, &system)?),
    );

    let with_b = |b: f64| -> Result<f64> {
        Ok(riccati::solve(&dmatrix![rho], &dmatrix![b], &dmatrix![var_v], &dmatrix![var_e], None)?.x[0])
    };
    record.erratum(
        "step_two",
        equal("p with B = √2", with_b(2f64.sqrt())?, "p for one signal", p),
        equal("p with B = 1", with_b(1.0)?, "p for one signal", p).and(equal(
            "p with B = √2",
            with_b(2f64.sqrt())?,
            "p for two signals",
            parameters.signals(2).solve()?.p,
        )),
    );

    // The price in a system's state, less the price that a given slope implies, along a simulation.
    let (published, seed) = (printed::system(&parameters)?, record.seed(0));
    let largest_gap = |system: &StateSpace, slope: f64| -> Result<f64> {
        let gap = state.row(state.price(1)) - state.signal(1) - state.row(state.capital()) * slope;
        Ok(system.clone().observing(gap)?.simulate(PERIODS, seed)?.amax())
    };
    let (with_plus, with_minus) = (largest_gap(&published, b)?, largest_gap(&published, -b)?);
    record.check("matrices", printed::matches_library(&parameters)?);
    record.check("demand_curve", zero("largest gap from −bk + θ + e", largest_gap(&system, -b)?));
    record.check("price_identity", zero("largest gap between the two prices", with_plus));
    record.erratum(
        "price_sign",
        zero("largest gap from −bk + θ + e", with_minus),
        zero("largest gap from +bk + θ + e", with_plus),
    );

    // In the lecture's timing v moves θ one period later, so its response is shifted by one.
    let (to_demand, to_noise) = responses(&equilibrium, 21)?;
    let terms = system.impulse_responses(22)?;
    let of_system = |shock: usize, first: usize| {
        terms[first..first + 21].iter().map(|term| term[(state.capital(), shock)]).collect::<Vec<f64>>()
    };
    record.check(
        "responses",
        equal("response to e, in (23)", of_system(0, 0), "by the filter", &to_noise).and(equal(
            "response to v, in (23)",
            of_system(1, 1),
            "by the filter",
            &to_demand,
        )),
    );
    let names = ["e", "k", "error θ̃", "P", "θ", "v"];
    record.table("transition", Table::of_matrix(system.transition(), &names, &names));
    record.slider("responses", by_noise(parameters)?);
    Ok(())
}

fn by_noise(parameters: Parameters) -> Result<Slider> {
    const CAPTION: &str =
        "With one signal, capital responds to demand late and too little, and responds to noise as well.";
    let (informed, _) = responses(&parameters.sigma_e(0.0).solve()?, 21)?;
    let mut slider = Slider::new(CAPTION, "noise σₑ");
    for sigma_e in [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0] {
        let (to_demand, to_noise) = responses(&parameters.sigma_e(sigma_e).solve()?, 21)?;
        let figure = response_figure(CAPTION)
            .path("demand shock v", to_demand)
            .path("noise e", to_noise)
            .path("v, if θ were seen", informed.clone());
        slider = slider.frame(sigma_e, figure);
    }
    Ok(slider.start(3))
}
