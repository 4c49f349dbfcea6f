//! What several sections of this source use.
#![allow(dead_code)]

use townsend::models::lucas_prescott::{Law, Parameters};
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result, lq};

/// The belief that exercise 1 gives the firm.
pub const GIVEN_BELIEF: Law = Law { intercept: 95.5, slope: 0.95 };

pub fn pair(law: Law) -> [f64; 2] {
    [law.intercept, law.slope]
}

pub fn path(law: Law, start: f64, periods: usize) -> Vec<f64> {
    std::iter::successors(Some(start), |&output| Some(law.next(output))).take(periods).collect()
}

// ANCHOR: phi
/// Φ: the law that results when firms hold this belief.
pub fn actual_law(parameters: &Parameters, belief: Law) -> Result<Law> {
    Ok(parameters.firm_rule(belief)?.industry_law(1))
}
// ANCHOR_END: phi

/// Φ in closed form, with no Riccati equation.
pub fn phi(parameters: &Parameters, belief: Law) -> Law {
    let Parameters { a0, a1, beta, gamma, .. } = *parameters;
    let weight = a1 * beta / (gamma * (1.0 - beta * belief.slope));
    Law {
        intercept: (a0 * beta / gamma - weight * belief.intercept) / (1.0 - beta),
        slope: 1.0 - weight * belief.slope,
    }
}

/// `weight · Φ + (1 − weight) · I`, given Φ's value.
pub fn relax(belief: Law, actual: Law, weight: f64) -> Law {
    // ANCHOR: relax
    let mix = |old: f64, new: f64| old + weight * (new - old);
    let intercept = mix(belief.intercept, actual.intercept);
    let slope = mix(belief.slope, actual.slope);
    // ANCHOR_END: relax
    Law { intercept, slope }
}

/// The fixed point of Φ, by half steps from the belief that nothing will be produced.
pub fn fixed_point(parameters: &Parameters) -> Result<Law> {
    const STEPS: usize = 40;
    (0..STEPS).try_fold(Law { intercept: 0.0, slope: 0.0 }, |belief, _| {
        Ok(relax(belief, actual_law(parameters, belief)?, 0.5))
    })
}

/// The best plan when one decision maker earns `a0 Y − curvature · Y²`, with the state (Y, 1).
pub fn single_agent(parameters: &Parameters, curvature: f64) -> Result<(Law, lq::Solution)> {
    let Parameters { a0, beta, gamma, .. } = *parameters;
    // ANCHOR: planner
    let (a, b) = (Matrix::identity(2, 2), dmatrix![1.0; 0.0]);
    let q = dmatrix![curvature, -a0 / 2.0; -a0 / 2.0, 0.0];
    let solution = lq::Problem::new(a, b, q, dmatrix![gamma / 2.0], beta).solve()?;
    let f = &solution.feedback;
    let law = Law { intercept: -f[1], slope: 1.0 - f[0] };
    // ANCHOR_END: planner
    Ok((law, solution))
}

/// `Σ βʲ p[j]` from j = 0, along the path of a law. Later terms are below rounding.
pub fn discounted_prices(parameters: &Parameters, law: Law, start: f64) -> f64 {
    let Parameters { a0, a1, beta, .. } = *parameters;
    path(law, start, 1000).iter().rev().fold(0.0, |later, output| a0 - a1 * output + beta * later)
}
