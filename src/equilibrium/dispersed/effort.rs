//! What a solution has cost so far, what it has seen, and when it must stop.
//!
//! Work is counted in estimated arithmetic operations and not in seconds, so that results repeat. A second is
//! about 1.5e10 of them.

use std::cell::Cell;
use std::fmt::Arguments;

use super::obstacle::{Obstacle, Step};
use super::tolerances::{APPROXIMATE, TEN_DIGITS};
use crate::equilibrium::Options;
use crate::equilibrium::tolerances::ACCEPTED_RESIDUAL;

/// With no tolerance, this is the work after which an approximate answer will do.
const CHEAP: f64 = 5e10;

pub(super) struct Effort<'a> {
    pub(super) options: &'a Options,
    rounds: Cell<usize>,
    work: Cell<f64>,
    /// The work at which the present attempt began, and at which it must end.
    span: Cell<(f64, f64)>,
    least_change: Cell<f64>,
    least_residual: Cell<f64>,
}

impl<'a> Effort<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        let [least_change, least_residual] = [f64::INFINITY; 2].map(Cell::new);
        let span = Cell::new((0.0, f64::INFINITY));
        Self { options, rounds: Cell::new(0), work: Cell::new(0.0), span, least_change, least_residual }
    }

    /// The residual to aim at. With no tolerance it leaves a margin, since a near miss costs another step.
    pub(super) fn goal(&self) -> f64 {
        self.options.tolerance.unwrap_or(0.5 * TEN_DIGITS)
    }

    /// Whether an answer with this residual may be given.
    pub(super) fn accepts(&self, residual: f64) -> bool {
        residual <= self.options.tolerance.unwrap_or(APPROXIMATE)
    }

    /// Whether this residual is the goal, or more digits would cost too much.
    pub(super) fn is_content_with(&self, residual: f64, is_near_rounding: bool) -> bool {
        match self.options.tolerance {
            Some(tolerance) => residual <= tolerance,
            None if self.work() - self.span.get().0 > CHEAP => residual <= APPROXIMATE,
            None if is_near_rounding => residual <= ACCEPTED_RESIDUAL,
            None => residual <= TEN_DIGITS,
        }
    }

    pub(super) fn rounds(&self) -> usize {
        self.rounds.get()
    }

    pub(super) fn work(&self) -> f64 {
        self.work.get()
    }

    /// Counts a round before it is made, or says why it must not be.
    pub(super) fn spend_round(&self, work: f64) -> Step<()> {
        self.stop_if_cancelled()?;
        if self.options.budget.is_some_and(|budget| self.rounds() >= budget) {
            return Err(Obstacle::OutOfBudget);
        } else if self.is_spent() {
            return Err(Obstacle::Unsettled);
        }
        self.rounds.set(self.rounds() + 1);
        self.spend(work);
        Ok(())
    }

    pub(super) fn stop_if_cancelled(&self) -> Step<()> {
        if self.options.cancel.is_cancelled() { Err(Obstacle::Cancelled) } else { Ok(()) }
    }

    /// Whether the present attempt has taken all the work that it may.
    pub(super) fn is_spent(&self) -> bool {
        self.work() > self.span.get().1
    }

    pub(super) fn spend(&self, work: f64) {
        self.work.set(self.work() + work);
    }

    /// Runs an attempt, whose rounds end once they have taken this much work.
    pub(super) fn within<T>(&self, work: f64, attempt: impl FnOnce() -> T) -> T {
        let outer = self.span.get();
        self.span.set((self.work(), outer.1.min(self.work() + work)));
        let outcome = attempt();
        self.span.set(outer);
        outcome
    }

    pub(super) fn note_change(&self, change: f64) {
        self.least_change.set(self.least_change.get().min(change));
    }

    pub(super) fn note_residual(&self, residual: f64) {
        self.least_residual.set(self.least_residual.get().min(residual));
    }

    /// The least residual of any answer that was checked, and the least change in any search's last round.
    pub(super) fn best(&self) -> [Option<f64>; 2] {
        [&self.least_residual, &self.least_change].map(|least| Some(least.get()).filter(|x| x.is_finite()))
    }

    pub(super) fn trace(&self, line: Arguments<'_>) {
        if let Some(trace) = &self.options.trace {
            trace.say(&format!("round {}: {line}", self.rounds()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attempt_ends_at_its_own_limit_and_the_search_at_the_budget() {
        let options = Options { budget: Some(5), ..Options::default() };
        let effort = Effort::new(&options);
        let run = || (0..100).find_map(|_| effort.spend_round(1.0).err());
        assert_eq!((effort.within(2.5, run), effort.rounds()), (Some(Obstacle::Unsettled), 3));
        assert_eq!((run(), effort.rounds()), (Some(Obstacle::OutOfBudget), 5));
        options.cancel.cancel();
        assert_eq!(run(), Some(Obstacle::Cancelled));
    }
}
