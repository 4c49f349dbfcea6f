//! The matrices of the lecture's sections 8.3 and 9, entry by entry as it prints them.
//!
//! They share no code with the library's system, so the two can be held against each other.

use townsend::harness::{Check, equal};
use townsend::models::forecasts::{Departure, Parameters};
use townsend::nalgebra::dmatrix;
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result};

/// The system for one signal or for two, with the roots that the lecture's code finds.
pub fn system(parameters: &Parameters) -> Result<StateSpace> {
    let Parameters { rho, b, sigma_v, sigma_e, signals, .. } = *parameters;
    let code = parameters.solve_with(&[Departure::RootsUseSlopeOverBeta])?;
    let (stable, gap, p) = (code.lambda_tilde, code.lambda - rho, code.p);
    let kappa = rho * p / (signals as f64 * p + sigma_e * sigma_e);
    let memory = kappa * sigma_e * sigma_e / p;
    if signals == 1 {
        let a = dmatrix![
            0.0,             0.0,        0.0,               0.0, 0.0,                 0.0;
            kappa / gap,     stable,     -memory / gap,     0.0, rho / gap,           0.0;
            -kappa,          0.0,        memory,            0.0, 0.0,                 1.0;
            b * kappa / gap, b * stable, -b * memory / gap, 0.0, b * rho / gap + rho, 1.0;
            0.0,             0.0,        0.0,               0.0, rho,                 1.0;
            0.0,             0.0,        0.0,               0.0, 0.0,                 0.0
        ];
        let c = dmatrix![sigma_e, 0.0; 0.0, 0.0; 0.0, 0.0; sigma_e, 0.0; 0.0, 0.0; 0.0, sigma_v];
        return StateSpace::new(a, c);
    }
    let none = [0.0; 8];
    let capital = [kappa / gap, kappa / gap, stable, -memory / gap, 0.0, 0.0, rho / gap, 0.0];
    let error = [-kappa, -kappa, 0.0, memory, 0.0, 0.0, 0.0, 1.0];
    let price =
        [b * kappa / gap, b * kappa / gap, b * stable, -b * memory / gap, 0.0, 0.0, b * rho / gap + rho, 1.0];
    let theta = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, rho, 1.0];
    let a = [none, none, capital, error, price, price, theta, none];
    let (first, second, none) = ([sigma_e, 0.0, 0.0], [0.0, sigma_e, 0.0], [0.0; 3]);
    let c = [first, second, none, none, first, second, none, [0.0, 0.0, sigma_v]];
    StateSpace::new(
        Matrix::from_row_slice(8, 8, a.as_flattened()),
        Matrix::from_row_slice(8, 3, c.as_flattened()),
    )
}

/// That the library, given the lecture's two departures, builds the printed matrices.
pub fn matches_library(parameters: &Parameters) -> Result<Check> {
    let (printed, ours) = (system(parameters)?, parameters.solve_with(Departure::AS_PUBLISHED)?.system()?);
    Ok(equal("A as printed", printed.transition(), "our A, with both departures", ours.transition())
        .and(equal("C as printed", printed.shock_loading(), "our C", ours.shock_loading())))
}
