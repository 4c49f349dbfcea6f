//! What several of our own sections use.
#![allow(dead_code)]

#[path = "../marcet-sargent/shared.rs"]
mod paper;

use townsend::Result;
use townsend::models::marcet_sargent::Parameters;
use townsend::process::Process;

/// Positions of the shocks, and of the outputs of the whole-history state.
pub const OWN_NOISE: usize = 0;
pub const OTHER_NOISE: usize = 1;
pub const DEMAND: usize = 2;
pub const OWN_RENT: usize = 3;
pub const OTHER_RENT: usize = 4;
pub const OTHER_SIGNAL: usize = 3;
pub const THETA: usize = 4;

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
