//! From private signals, with no guess of pooling, to the lecture's pooling equilibrium.

mod moving_average;
mod shared;

use shared::{DEMAND, OTHER_NOISE, OWN_NOISE, response};
use townsend::harness::{Check, Figure, Record, equal, less, zero};
use townsend::models::{forecasts, marcet_sargent};
use townsend::nalgebra::dmatrix;
use townsend::{Result, beliefs};

townsend::section!("beyond.pooling", run);

/// The lecture's economy, in the paper's notation.
fn translated(lecture: &forecasts::Parameters) -> marcet_sargent::Parameters {
    let forecasts::Parameters { beta, rho, b, sigma_v, sigma_e, .. } = *lecture;
    // ANCHOR: parameters
    marcet_sargent::Parameters::default()
        .b(beta)
        .rho(rho)
        .a(b)
        .var_w(0.0)
        .var_eps(sigma_e * sigma_e)
        .var_theta(sigma_v * sigma_v / (1.0 - rho * rho))
    // ANCHOR_END: parameters
}

/// Pooling gives the exact answer at any parameters, so it tests the solver's bound where that is strained.
fn elsewhere(lecture: &forecasts::Parameters) -> Result<Check> {
    let (mut errors, mut bounds, mut ratios) = (vec![], vec![], vec![]);
    let slow = lecture.beta(0.999).b(1e-4);
    for economy in [lecture.rho(0.999), lecture.rho(-0.9), slow, lecture.b(100.0), lecture.sigma_e(20.0)] {
        let (pooled, private) = (economy.solve()?, translated(&economy).whole_history()?);
        let found = response(&private.capital, DEMAND, 200)?;
        let gaps = found.iter().zip(pooled.capital_responses(200)?).map(|(found, exact)| found - exact.0);
        errors.push(gaps.map(|gap| gap * gap).sum::<f64>().sqrt());
        bounds.push(private.error_bound);
        ratios.push(private.var_k / pooled.var_k);
    }
    Ok(equal("var(K) from private signals, over pooling's", ratios, "", 1.0).and(less(
        "error in the responses to v",
        errors,
        "the solver's bound",
        bounds,
    )))
}

fn run(record: &mut Record) -> Result<()> {
    let lecture = forecasts::Parameters::default();
    let parameters = translated(&lecture);
    let (pooled, private) = (lecture.solve()?, parameters.whole_history()?);
    let (to_demand, to_noise): (Vec<f64>, Vec<f64>) = pooled.capital_responses(40)?.into_iter().unzip();
    let found = |shock: usize| response(&private.capital, shock, 40);
    record.check("variance", equal("private signals", private.var_k, "pooling", pooled.var_k));
    record.check(
        "responses",
        equal("to v", found(DEMAND)?, "pooling", &to_demand)
            .and(equal("to own noise", found(OWN_NOISE)?, "pooling", &to_noise))
            .and(equal("to the other's noise", found(OTHER_NOISE)?, "pooling", &to_noise)),
    );
    let missed =
        found(DEMAND)?.iter().zip(&to_demand).map(|(found, exact)| (found - exact).abs()).fold(0.0, f64::max);
    record.check(
        "error_bound",
        less("largest error in a response", missed, "the solver's bound", private.error_bound).and(less(
            "that bound",
            private.error_bound,
            "ten digits of capital's s.d.",
            1e-10 * pooled.var_k.sqrt(),
        )),
    );
    record.check("elsewhere", elsewhere(&lecture)?);
    let apart = private.state.combine(&dmatrix![1.0, 0.0, -1.0, 0.0, 0.0])?;
    record.check("same_capital", zero("s.d. of K_a − K_b", apart.covariance()?[0].sqrt()));
    record.check(
        "second_method",
        equal(
            "by regression",
            moving_average::Solution::new(&parameters, 60)?.capital.norm_squared(),
            "pooling",
            pooled.var_k,
        ),
    );

    let [one_lag, two_lags] = [parameters.lags(1).equilibrium()?, parameters.lags(2).equilibrium()?]
        .map(|found| found.covariance[0]);
    record.check(
        "two_lags_suffice",
        equal("two lags", two_lags, "pooling", pooled.var_k).and(less(
            "rounding",
            1e-8,
            "gap with one lag",
            (one_lag - pooled.var_k).abs(),
        )),
    );
    let padded = parameters.lags(4).equilibrium()?;
    let confirmed = beliefs::project(
        &parameters.lags(2).economy()?,
        &padded.beliefs.iter().map(|beta| beta.columns(0, 6).into()).collect::<Vec<_>>(),
    )?;
    record.check(
        "further_lags_idle",
        equal("var(K) with four lags", padded.covariance[0], "pooling", pooled.var_k).and(equal(
            "their beliefs",
            &padded.beliefs[0],
            "best two lags",
            confirmed.beliefs[0].clone().resize_horizontally(12, 0.0),
        )),
    );
    record.show("var_k", private.var_k);
    record.show("rounds", private.rounds as f64);

    let dated = |values: Vec<f64>| (0..16).map(f64::from).zip(values);
    let figure = Figure::new(
        "The solver's responses lie on those of the pooling equilibrium.",
        "periods after the shock",
        "capital",
    )
    .line("v, pooling", dated(to_demand))
    .line("other's noise, pooling", dated(to_noise))
    .dots("v, private signals", dated(found(DEMAND)?))
    .dots("other's noise, private signals", dated(found(OTHER_NOISE)?));
    record.figure("responses", figure);
    Ok(())
}
