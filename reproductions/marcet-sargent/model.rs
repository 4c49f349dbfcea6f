//! Townsend's model as a pair of maps T and V: equations (10) to (20).

mod shared;

use townsend::beliefs;
use townsend::harness::{Record, equal, less, zero};
use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::{dmatrix, dvector, stack};
use townsend::{Matrix, Result, lq};

townsend::section!("marcet-sargent.model", run);

/// The rule for k[t+1] − k[t] in (k, K, u, p, w), by dynamic programming, when the firm believes `beta`.
fn investment(parameters: &Parameters, beta: &Matrix, rent_on_next_capital: bool) -> Result<Matrix> {
    let Parameters { a, b, d, f, .. } = *parameters;
    let transition = stack![dmatrix![1.0], 0, 0; 0, beta, 0; 0, 0, dmatrix![0.0]];
    let (mut loss, mut cross) = (Matrix::zeros(5, 5), Matrix::zeros(5, 1));
    loss.row_mut(0).copy_from(&dmatrix![0.0, a * f * f, -f, 0.0, 1.0]);
    cross[4] = if rent_on_next_capital { 0.5 } else { 0.0 };
    let control = dmatrix![1.0; 0.0; 0.0; 0.0; 0.0];
    Ok(-lq::Problem::new(transition, control, loss, dmatrix![d / 2.0], b)
        .with_cross_cost(cross)
        .solve()?
        .feedback)
}

fn run(record: &mut Record) -> Result<()> {
    // The tables set these to 1, where a misplaced factor would not show. The beliefs are arbitrary.
    let parameters = Parameters::default().b(0.9).d(2.0).f(1.2).a(0.7).n(3.0);
    let Parameters { rho, a, b, d, f, n, var_eps, var_theta, var_w, .. } = parameters;
    let beta = dmatrix![0.3, 0.2, 0.05; 0.1, 0.5, 0.1; 0.05, 0.1, 0.2];
    let price = dmatrix![-a * f, 1.0, 0.0];

    // Σ bⁱ E p[t+i+1] from i = 0, as in (16).
    let forecasts = (0..400).fold(Matrix::zeros(1, 3), |later, _| (&price + later * b) * &beta);
    let optimal = investment(&parameters, &beta, true)?;
    let on_observed = optimal.columns(1, 3).into_owned();
    record.erratum(
        "discount_factor",
        equal("(16)", &forecasts * (f / d), "LQ rule", &on_observed),
        equal("(17)", &forecasts * (b * f / d), "LQ rule", &on_observed),
    );

    let polynomial =
        |sign: f64| [1.0, 1.0 / b].map(|root| 1.0 + sign * (1.0 + 1.0 / b) / root + 1.0 / (b * root * root));
    record.erratum(
        "polynomial_sign",
        zero("as printed, at L = 1/root", polynomial(1.0)),
        zero("with a minus sign", polynomial(-1.0)),
    );

    let on_rent = investment(&parameters, &beta, false)?[4];
    record.erratum(
        "rental_timing",
        equal("response to w under (10)", on_rent, "−1/d", -1.0 / d),
        equal("with rent on k(t + 1)", optimal[4], "−1/d", -1.0 / d),
    );

    // One period of the structural equations, beside T z + V ε.
    let law = beliefs::project(&parameters.economy()?, &[beta.clone(), beta])?;
    let (z, shocks) = (dvector![0.4, -1.0, 0.7, 0.2, 0.5], dvector![0.3, -0.6, 1.1, 0.8, -0.2]);
    let capital = |own: usize, other: usize, rent: f64| {
        let sees = dvector![0.0, z[own], z[own + 1], z[other + 1] - a * f * z[other], var_w.sqrt() * rent];
        z[own] + n * (&optimal * sees)[0]
    };
    let theta = rho * z[4] + (var_theta * (1.0 - rho * rho)).sqrt() * shocks[2];
    let demand = |own: usize| theta + var_eps.sqrt() * shocks[own];
    let structural = [capital(0, 2, shocks[3]), demand(0), capital(2, 0, shocks[4]), demand(1), theta];
    record.check(
        "law_of_motion",
        equal("T z + V ε", &law.t * &z + &law.v * &shocks, "(13), (14) and the LQ rule", structural),
    );
    record.check(
        "lyapunov",
        equal(
            "M",
            &law.covariance,
            "T M T′ + V V′",
            &law.t * &law.covariance * law.t.transpose() + &law.v * law.v.transpose(),
        ),
    );

    let beliefs_at =
        |b: f64| shared::setting(1).b(b).equilibrium().map(|found| shared::stacked(&found.beliefs));
    let at_one = beliefs_at(1.0)?;
    let gaps =
        [1e-2, 1e-4, 1e-6].into_iter().map(|below| Ok((beliefs_at(1.0 - below)? - &at_one).amax() / below));
    record.check(
        "no_discounting",
        less("gap in beliefs, over 1 − b", gaps.collect::<Result<Vec<f64>>>()?, "", 1.0),
    );
    Ok(())
}
