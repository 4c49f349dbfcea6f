//! The exercises of Part III: each pencil answer, held against the solver.

mod shared;

use shared::State;
use townsend::harness::{Record, Table, equal, falling, less};
use townsend::models::forecasts::Parameters;
use townsend::nalgebra::dvector;
use townsend::{Matrix, Result};

townsend::section!("forecasts.exercises", run);

/// The economy of the pencil exercises, chosen for its round numbers.
fn small_economy() -> Parameters {
    Parameters::default().beta(0.8).b(0.75).rho(0.75).sigma_v(0.6).sigma_e(2f64.sqrt())
}

/// The roots of `x² − sum·x + product`, the smaller first.
fn quadratic(sum: f64, product: f64) -> [f64; 2] {
    [-1.0, 1.0].map(|sign| (sum + sign * (sum * sum - 4.0 * product).sqrt()) / 2.0)
}

fn run(record: &mut Record) -> Result<()> {
    roots(record)?;
    filter(record)?;
    reading_a_price(record)?;
    volatility(record)?;
    many_industries(record)?;
    unequal_start(record)
}

fn roots(record: &mut Record) -> Result<()> {
    let Parameters { beta, b, rho, sigma_v, .. } = small_economy();
    let [stable, unstable] = quadratic(1.0 + b + 1.0 / beta, 1.0 / beta);
    let weight = rho / (unstable - rho);
    let solved = small_economy().sigma_e(0.0).solve()?;
    let first_response = solved.capital_responses(2)?[1].0 / sigma_v;
    let long_run = 1.0 / ((1.0 - solved.lambda_tilde) * (solved.lambda - 1.0));
    record.check(
        "roots",
        equal("roots by pencil", [stable, unstable], "by the solver", [solved.lambda_tilde, solved.lambda])
            .and(equal("weight on θ by pencil", weight, "the solver's first response", first_response))
            .and(equal("1/b", 1.0 / b, "long-run capital, from the solver's roots", long_run)),
    );
    record.show("polynomial", [1.0 + b + 1.0 / beta, 1.0 / beta]);
    record.show("roots", [stable, unstable]);
    record.show("weight", weight);
    record.show("long_run", long_run);
    Ok(())
}

fn filter(record: &mut Record) -> Result<()> {
    let alone = small_economy().signals(1).sigma_e(1.0);
    let Parameters { rho, sigma_v, .. } = alone;
    let linear_term = 1.0 - rho * rho - sigma_v * sigma_v;
    let [_, p] = quadratic(-linear_term, -sigma_v * sigma_v);
    let gain = rho * p / (p + 1.0);
    let (one, two) = (alone.solve()?, small_economy().solve()?);
    record.check(
        "filter",
        equal("p and κ by pencil, one signal", [p, gain], "by the solver", [one.p, one.gain]).and(equal(
            "p and κ by pencil, two signals",
            [p, gain / 2.0],
            "by the solver",
            [two.p, two.gain],
        )),
    );
    record.show("linear_term", linear_term);
    record.show("p", p);
    record.show("gain", [gain, gain / 2.0]);
    Ok(())
}

fn reading_a_price(record: &mut Record) -> Result<()> {
    let Parameters { rho, b, .. } = small_economy();
    let solved = small_economy().solve()?;
    let (capital, forecast, prices) = (0.4, 0.2, [1.2, 0.6]);
    let signals = prices.map(|price| price + b * capital);
    let next_forecast = rho * forecast + solved.gain * (signals[0] + signals[1] - 2.0 * forecast);
    let next_capital = solved.lambda_tilde * capital + next_forecast / (solved.lambda - rho);

    // The system's state holds the true θ, which firms do not know, so no value of it may matter.
    let system = solved.system()?;
    let by_system = [-1.0, 0.0, 2.0].map(|theta| {
        let [e1, e2] = signals.map(|signal| signal - theta);
        let state = dvector![e1, e2, capital, theta - forecast, prices[0], prices[1], theta, 0.0];
        (system.transition() * state)[State(2).capital()]
    });
    record.check("reading", equal("next capital by pencil", next_capital, "by system (27)", by_system));
    record.show("signals", signals);
    record.show("next_forecast", next_forecast);
    record.show("next_capital", next_capital);
    Ok(())
}

fn volatility(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { rho, sigma_v, .. } = parameters;
    let var_theta = sigma_v * sigma_v / (1.0 - rho * rho);
    let informed = parameters.sigma_e(0.0).solve()?;
    let mut table = Table::new(&["σₑ", "p", "var(k)", "var(k) by the formula", "autocorrelation of k"]);
    let (mut variances, mut by_formula, mut autocorrelations) = (vec![], vec![], vec![]);
    for sigma_e in [0.0, 0.5, 1.0, 1.5, 2.0] {
        let solved = parameters.sigma_e(sigma_e).solve()?;
        let moments = solved.system()?.observing(State(2).row(State(2).capital()))?.autocovariances(2)?;
        let (variance, autocorrelation) = (moments[0][0], moments[1][0] / moments[0][0]);
        let formula = informed.var_k * (var_theta - solved.p) / (var_theta - informed.p);
        table.row(sigma_e, &[solved.p, variance, formula, autocorrelation]);
        variances.push(variance);
        by_formula.push(formula);
        autocorrelations.push(autocorrelation);
    }
    let of_ar2 = (informed.lambda_tilde + rho) / (1.0 + informed.lambda_tilde * rho);
    record.check(
        "volatility",
        falling("variance of k, as noise grows", &variances)
            .and(equal("by the formula", by_formula, "by the Lyapunov equation", &variances))
            .and(equal("autocorrelation of k", autocorrelations, "(λ̃ + ρ)/(1 + λ̃ρ)", of_ar2)),
    );
    record.show("var_theta", var_theta);
    record.table("volatility", table);
    Ok(())
}

fn many_industries(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { rho, sigma_v, sigma_e, .. } = parameters;
    let var_v = sigma_v * sigma_v;
    let target = 1.1 * var_v;
    let noise = (target - var_v) * target / (rho * rho * target - (target - var_v));
    let needed = sigma_e * sigma_e / noise;
    let signals = needed.ceil() as usize;

    // The variance of θ̃ in the whole system, with a noise and a price for every industry.
    let error_variance = |signals: usize| -> Result<f64> {
        let (system, state) = (parameters.signals(signals).solve()?.system()?, State(signals));
        Ok(system.observing(state.row(state.error()))?.stationary()?.covariance[0])
    };
    let (enough, one_fewer) = (error_variance(signals)?, error_variance(signals.max(2) - 1)?);
    record.check(
        "many",
        less("p with that many industries", enough, "the target", target)
            .and(less("the target", target, "p with one fewer", one_fewer))
            .and(equal(
                "p in the whole system",
                enough,
                "by the solver",
                parameters.signals(signals).solve()?.p,
            )),
    );
    record.show("target", target);
    record.show("mean_noise", noise);
    record.show("needed", [needed, needed.ceil()]);
    record.show("p_near_target", [one_fewer, enough]);
    Ok(())
}

fn unequal_start(record: &mut Record) -> Result<()> {
    let Parameters { rho, b, .. } = small_economy();
    let solved = small_economy().solve()?;
    let (stable, memory) = (solved.lambda_tilde, rho - 2.0 * solved.gain);
    let sum = stable + memory + 2.0 * solved.gain * b / (solved.lambda - rho);
    let [_, rate] = quadratic(sum, stable * memory);

    // With no shocks, each industry runs system (27) on the signal that it wrongly reads off the other's price.
    let (system, state) = (solved.system()?, State(2));
    let mut industries = [state.row(state.capital()).transpose(), Matrix::zeros(8, 1)];
    let mut gaps = Vec::new();
    for _ in 0..60 {
        let capital = [0, 1].map(|i| industries[i][state.capital()]);
        gaps.push(capital[0] - capital[1]);
        for (own, beliefs) in industries.iter_mut().enumerate() {
            let other_price = -b * capital[1 - own];
            beliefs[state.noise(2)] = other_price + b * capital[own];
            *beliefs = system.transition() * &*beliefs;
        }
    }
    record.check(
        "unequal_start",
        equal("larger root by pencil", rate, "ratio of successive gaps, simulated", gaps[59] / gaps[58])
            .and(less("that root", rate, "", 1.0)),
    );
    record.show("gap_polynomial", [sum, stable * memory]);
    record.show("gap_rate", rate);
    Ok(())
}
