//! A search from the answer at other parameters.

use std::sync::Arc;

use super::basis::Basis;
use super::problem::{Guess, by_series};
use super::warm_start::{WarmStart, inverse_jacobian};
use super::{Search, USUAL_FUNCTIONS, continuation};
use crate::Matrix;
use crate::equilibrium::dispersed::Equilibrium;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};

/// The work that such a search may take before it starts afresh: about four seconds.
const WARM_WORK: f64 = 6e10;

/// About the rounds that it takes with a fresh Jacobian.
const FEW_ROUNDS: usize = 12;

/// An answer, kept as the start of a search at nearby parameters.
#[derive(Debug, Clone)]
pub(crate) struct Start {
    /// In the file's units, which do not change with the parameters.
    guess: Arc<Guess>,
    share: f64,
    aim: f64,
    /// The poles that it had when it last came from a short basis.
    needed: usize,
    warm: WarmStart,
    /// The rounds that a fresh Jacobian would have saved so far. One is made once they would have paid for it.
    excess_rounds: usize,
    /// Whether very many searches will start from the next answer, which then gets spare poles and a Jacobian.
    is_shared: bool,
}

impl Start {
    /// Says that the next answer will be the start of very many searches.
    pub(crate) fn share_next(&mut self) {
        self.is_shared = true;
    }
}

impl Search<'_> {
    fn target_units(&self) -> impl ExactSizeIterator<Item = f64> {
        self.model.forecasts.iter().map(|forecast| self.model.units[forecast.target])
    }

    /// Keeps wedges whose last step aimed at the residual `aim`.
    pub(super) fn start(&self, Guess { basis, wedges }: Guess, responses: Matrix, aim: f64) -> Start {
        Start {
            needed: basis.poles.len(),
            guess: Arc::new(Guess { basis, wedges: by_series(wedges, self.target_units()) }),
            share: self.reference.share,
            aim,
            warm: WarmStart { responses: Arc::new(responses), inverse_jacobian: None },
            excess_rounds: 0,
            is_shared: false,
        }
    }

    fn guess(&self, start: &Start) -> Guess {
        let Guess { basis, wedges } = &*start.guess;
        Guess { basis: basis.clone(), wedges: by_series(wedges.clone(), self.target_units().map(f64::recip)) }
    }

    pub(in crate::equilibrium::dispersed) fn resume(&self, start: &Start) -> Step<Equilibrium> {
        let basis = &start.guess.basis;
        let shape = (self.model.shocks.len(), self.model.forecasts.len() * basis.len());
        if start.guess.wedges.shape() != shape || start.share != self.reference.share {
            return Err(Obstacle::Unsettled);
        }
        let (mut guess, goal) = (self.guess(start), self.effort.goal());
        // Each move adds the poles that it needs, so a long walk must shed those that it has left behind.
        if basis.poles.len() > start.needed * 3 / 2 + 2 {
            let kept = basis.poles[..start.needed.min(USUAL_FUNCTIONS)].to_vec();
            let guess = guess.on(Arc::new(Basis::new(kept).ok_or(Obstacle::Rounding)?));
            return self.effort.within(WARM_WORK, || self.refine(guess, goal, None));
        } else if start.is_shared {
            let spare = continuation::spare_poles(basis);
            guess = self.extended(&guess, &spare).unwrap_or(guess);
        }
        let aim = start.aim.clamp(0.01 * goal, goal);
        let warm = (!start.is_shared).then_some(&start.warm);
        let mut found = self.effort.within(WARM_WORK, || self.refine(guess, aim, warm))?;
        if let Some(next) = &mut found.start {
            next.needed = if start.is_shared { next.needed } else { start.needed };
            if next.guess.basis.len() == basis.len() {
                next.excess_rounds = start.excess_rounds + found.rounds.saturating_sub(FEW_ROUNDS);
                next.warm.inverse_jacobian.clone_from(&start.warm.inverse_jacobian);
            }
            if start.is_shared || next.excess_rounds >= next.guess.wedges.len() {
                let fresh = self.effort.within(WARM_WORK, || self.inverse_jacobian(next));
                (next.warm.inverse_jacobian, next.excess_rounds) = (fresh.ok().flatten().map(Arc::new), 0);
            }
        }
        Ok(found)
    }

    fn inverse_jacobian(&self, start: &Start) -> Step<Option<Matrix>> {
        let guess = self.guess(start);
        let problem = self.problem(&guess, start.aim)?;
        inverse_jacobian(&problem, &problem.unknowns(guess.wedges))
    }
}
