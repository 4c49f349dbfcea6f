//! The main search: for the wedges between agents' expectations and those of full information.
//!
//! The model is factored once (`reference`), and the wedges are kept on a `basis`, so a round is a few small
//! products and a regression (`problem`, `projection`). `continuation` and `starts` find rough equilibria,
//! or else `fading_noise` does.
//! `settle` runs the rounds, and `refinement` brings each to the accuracy that was asked for, by adding `poles` or by their `relocation`.
//! `resumption` starts from an answer at other parameters.

mod basis;
mod continuation;
mod fading_noise;
mod poles;
mod problem;
mod projection;
mod reference;
mod refinement;
mod relocation;
mod resumption;
mod settle;
mod starts;
mod warm_start;

use std::sync::Arc;

use super::effort::Effort;
use super::obstacle::{Obstacle, Step};
use super::tolerances::ROUGH_AIM;
use super::{Outcome, evidence};
use crate::Matrix;
use crate::equilibrium::first_order::FirstOrder;
use crate::equilibrium::individual::Individual;
use basis::{Basis, Pole};
use problem::{Guess, Problem, cost};
use reference::Reference;
pub(crate) use resumption::Start;

/// The limits on a basis: its functions, the operations in a round, and the numbers in one matrix.
const MAX_FUNCTIONS: usize = 200;
const MAX_ROUND: f64 = 1e10;
const MAX_NUMBERS: f64 = 4e7;

/// A model that does not fit those limits with so many functions is not tried.
const USUAL_FUNCTIONS: usize = 24;

/// Nor is one whose check would take more work than this, at so many states for each forecast.
const MAX_CHECK: f64 = 5e10;
const STATES_PER_FORECAST: usize = 6;

fn fits(model: &FirstOrder, functions: usize) -> bool {
    let (work, numbers) = cost(model, functions);
    functions <= MAX_FUNCTIONS && work <= MAX_ROUND && numbers <= MAX_NUMBERS
}

pub(super) fn is_determinate_if_informed(model: &FirstOrder, individual: &Individual) -> bool {
    Reference::new(model, individual).is_some_and(|reference| reference.share == 1.0)
}

pub(super) struct Search<'a> {
    model: &'a FirstOrder,
    individual: &'a Individual,
    reference: Reference,
    effort: &'a Effort<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        model: &'a FirstOrder,
        individual: &'a Individual,
        effort: &'a Effort<'a>,
    ) -> Step<Self> {
        if model.forecasts.is_empty() {
            return Err(Obstacle::Singular);
        }
        let states = STATES_PER_FORECAST * model.forecasts.len().min(model.shocks.len());
        if !fits(model, USUAL_FUNCTIONS) || evidence::work(model, states) > MAX_CHECK {
            return Err(Obstacle::TooLarge);
        }
        let reference = Reference::new(model, individual).ok_or(Obstacle::Singular)?;
        Ok(Self { model, individual, reference, effort })
    }

    /// For an answer with about the residual `aim`, which sets how faint a signal can be trusted.
    fn problem(&self, guess: &Guess, aim: f64) -> Step<Problem<'a>> {
        /// A lasting response to a passing signal takes large weights on it, which a ridge would bias.
        const WITH_UNIT_ROOTS: f64 = 1e-4;
        /// Below this, a direction that is redundant but for rounding would count.
        const LEAST_RIDGE: f64 = 1e-13;
        let factor = if self.reference.decay < 1.0 { WITH_UNIT_ROOTS } else { 1.0 };
        let ridge = (factor * aim.min(ROUGH_AIM)).max(LEAST_RIDGE);
        Problem::new(self.model, &self.reference, guess, ridge, self.effort)
    }

    fn without_wedges(&self, basis: impl Into<Arc<Basis>>) -> Guess {
        let basis = basis.into();
        Guess {
            wedges: Matrix::zeros(self.model.shocks.len(), self.model.forecasts.len() * basis.len()),
            basis,
        }
    }

    /// The same wedges on a basis with more poles.
    fn extended(&self, guess: &Guess, poles: &[Pole]) -> Step<Guess> {
        let added = poles::functions(poles);
        if added == 0 {
            return Ok(guess.clone());
        } else if !fits(self.model, guess.basis.len() + added) {
            return Err(Obstacle::LongMemory);
        }
        Ok(guess.on(Arc::new(Basis::new([&guess.basis.poles, poles].concat()).ok_or(Obstacle::Rounding)?)))
    }

    /// Searches from every start, and adds what they find or meet to the `outcome`. The two ways to a rough
    /// equilibrium may each take so much `work`.
    pub(super) fn explore(&self, work: f64, outcome: &mut Outcome) {
        let aim = ROUGH_AIM.max(self.effort.goal());
        let ending: Step<()> = self.effort.within(work, || {
            let candidates = self.candidates(self.lengthen_memory()?)?;
            outcome.starts += candidates.starts;
            candidates.guesses.into_iter().for_each(|guess| outcome.record(self.refine(guess, aim, None)));
            Ok(())
        });
        outcome.obstacles.extend(ending.err());
        if !outcome.is_decided() {
            let ending = self.effort.within(work, || {
                let guess = self.fade_noise()?;
                outcome.starts += 1;
                self.refine(guess, aim, None)
            });
            outcome.record(ending);
        }
    }
}
