//! From agents who know nothing to a rough equilibrium, by letting a noise in all their signals fade.
//!
//! The ridge in an agent's regression acts as such a noise. While it is large, no signal can nearly cancel itself, which is
//! what stalls the rounds in an economy with a short memory. The basis follows the wedges from stage to stage.

use super::Search;
use super::continuation::ladder;
use super::problem::{Guess, Problem};
use super::settle::newton;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::{ROUGH, ROUGH_AIM};

/// The noise's first variance, in multiples of that of a signal's changes. It hides even a signal that lasts for fifty periods.
const LOUDEST: f64 = 3e3;

/// A stage keeps the first share of the variance. One that fails is tried again with more kept, up to the second share.
const KEPT: (f64, f64) = (0.25, 0.9);

/// About the residual of a stage's answer, which sets how much of it the next basis is made for.
const STAGE_RESIDUAL: f64 = 1e-3;

const MAX_STAGES: usize = 60;

/// Rough wedges that need more functions than this have a memory too long for any accurate answer.
const MOST_FUNCTIONS: usize = 80;

impl Search<'_> {
    pub(super) fn fade_noise(&self) -> Step<Guess> {
        let mut guess = self.without_wedges(ladder().ok_or(Obstacle::Rounding)?);
        let (mut variance, mut kept) = (LOUDEST / KEPT.0, KEPT.0);
        for _ in 0..MAX_STAGES {
            let next = variance * kept;
            let problem = Problem::new(self.model, &self.reference, &guess, next, self.effort)?;
            let settled = newton(&problem, problem.unknowns(guess.wedges.clone()), ROUGH)?;
            let (n, change) = (guess.basis.len(), settled.change);
            self.effort.trace(format_args!(
                "fading a noise: a variance of {next:.0e}, {n} poles, a change of {change:.0e}"
            ));
            if change <= ROUGH {
                guess =
                    self.relocated(&problem.guess(&settled.unknowns), &problem.scales, STAGE_RESIDUAL, 0.0)?;
                (variance, kept) = (next, kept.powi(2).max(KEPT.0));
                if guess.basis.len() > MOST_FUNCTIONS {
                    return Err(Obstacle::LongMemory);
                } else if variance < 2.0 * ROUGH_AIM {
                    return Ok(guess);
                }
            } else if kept.sqrt() > KEPT.1 || variance > LOUDEST {
                break;
            } else {
                kept = kept.sqrt();
            }
        }
        Err(Obstacle::Unsettled)
    }
}
