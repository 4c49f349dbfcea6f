//! What several of our own sections use.
#![allow(dead_code)]

#[path = "../marcet-sargent/shared.rs"]
mod paper;

use townsend::beliefs::{self, Economy, Equilibrium, Projection};
use townsend::harness::{Check, equal};
use townsend::models::marcet_sargent::Parameters;
use townsend::process::Process;
use townsend::{Matrix, Normals, Result, spectrum};

/// Positions of the shocks, and of the outputs of the whole-history state.
pub const OWN_NOISE: usize = 0;
pub const OTHER_NOISE: usize = 1;
pub const DEMAND: usize = 2;
pub const OWN_RENT: usize = 3;
pub const OTHER_RENT: usize = 4;
pub const OTHER_SIGNAL: usize = 3;
pub const THETA: usize = 4;

/// What industry a forecasts.
pub const FORECASTS: [&str; 3] = ["next K_a", "next u_a", "next p_b"];

/// The economies of the paper's five tables. The last is the one that Table 5 prints.
pub fn settings() -> [Parameters; 5] {
    [paper::setting(1), paper::setting(2), paper::setting(3), paper::setting(4), paper::table5_as_printed()]
}

/// The first output's response to one shock.
pub fn response(process: &Process, shock: usize, horizons: usize) -> Result<Vec<f64>> {
    Ok(process.impulse_responses(horizons)?.iter().map(|term| term[(0, shock)]).collect())
}

/// Its responses to each of the five shocks in turn.
pub fn all_responses(process: &Process, horizons: usize) -> Result<Vec<f64>> {
    Ok((0..5).map(|shock| response(process, shock, horizons)).collect::<Result<Vec<_>>>()?.concat())
}

/// An economy in which no parameter is 1, so that none can be misplaced unseen.
pub fn uneven() -> Parameters {
    Parameters::default().rho(0.7).d(1.7).var_w(0.3).b(0.9).a(0.6).f(1.3).n(2.5).var_eps(0.45).var_theta(3.0)
}

/// The equilibria with each number of lags, in rising order. Each starts the search for the next.
pub fn equilibria_with_lags(parameters: &Parameters, lags: &[usize]) -> Result<Vec<Equilibrium>> {
    let mut found = vec![parameters.lags(lags[0]).equilibrium()?];
    for (index, &count) in lags[1..].iter().enumerate() {
        let start = found[index].beliefs.iter().map(|beta| beta.clone().resize_horizontally(3 * count, 0.0));
        found.push(beliefs::equilibrium(&parameters.lags(count).economy()?, &start.collect::<Vec<_>>())?);
    }
    Ok(found)
}

pub fn variances_with_lags(parameters: &Parameters, lags: &[usize]) -> Result<Vec<f64>> {
    Ok(equilibria_with_lags(parameters, lags)?.iter().map(|found| found.covariance[0]).collect())
}

/// For display: rounding errors become the zeros that they stand for.
pub fn tidied(matrix: &Matrix) -> Matrix {
    matrix.map(|x| if x.abs() < 1e-10 { 0.0 } else { x })
}

/// Finds the edge of the stable set by the model's quick test, along random lines of beliefs.
/// There the largest eigenvalue of T must have modulus 1.
pub fn edge_of_stability(parameters: &Parameters, draws: &mut Normals) -> Result<Check> {
    const LINES: usize = 8;
    let economy = parameters.economy()?;
    let start = economy.neutral_beliefs();
    let Projection { mut t, mut v, .. } = beliefs::project(&economy, &start)?;
    let mut radii = Vec::new();
    for _ in 0..20 * LINES {
        let direction: Vec<Matrix> = start.iter().map(|beta| beta.map(|_| draws.draw())).collect();
        let mut law_at = |length: f64| {
            let moved: Vec<Matrix> =
                start.iter().zip(&direction).map(|(beta, d)| beta + d * length).collect();
            economy.law(&moved, &mut t, &mut v).then(|| t.clone())
        };
        let (mut inside, mut outside) = (0.0, 0.5);
        if law_at(outside).is_none_or(|t| economy.is_stable(&t)) {
            continue;
        }
        for _ in 0..45 {
            let middle = (inside + outside) / 2.0;
            *if law_at(middle).is_some_and(|t| economy.is_stable(&t)) { &mut inside } else { &mut outside } =
                middle;
        }
        radii.extend(law_at(outside).map(|t| spectrum::spectral_radius(&t)).transpose()?);
        if radii.len() == LINES {
            break;
        }
    }
    Ok(equal("largest root of T at the edge", radii, "", 1.0))
}
