//! A problem's posterior as a density that does not depend on the path to a point.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::warnings::SOLVER_GAVE_UP;
use crate::dispersed::{Cancel, Failure, Options, Solution};
use crate::estimation::coordinates::Coordinates;
use crate::estimation::density::{Cause, Density, OUT_OF_BOUNDS};
use crate::estimation::diagnostics::sorted;
use crate::estimation::{Evaluator, Problem};

/// The prior times the likelihood. Every point is solved by a copy of one evaluator, which is left as it was.
pub(super) struct Posterior<'a> {
    problem: &'a Problem,
    /// One that has solved nothing, and so finds the equilibrium that `solve` reports first.
    fresh: Evaluator<'a>,
    anchored: Evaluator<'a>,
    cancel: Cancel,
    pub(super) noise: f64,
    on_point: &'a (dyn Fn() + Sync),
    /// The solver's rounds so far, and the number after which every point fails.
    rounds: AtomicUsize,
    most_rounds: usize,
    /// What a solution that was given up on counts for.
    budget: usize,
}

impl<'a> Posterior<'a> {
    pub(super) fn new(problem: &'a Problem, options: Options, on_point: &'a (dyn Fn() + Sync)) -> Self {
        let (cancel, budget) = (options.cancel.clone(), options.budget.unwrap_or(0));
        let (fresh, rounds) = (problem.evaluator_with(options), AtomicUsize::new(0));
        let (anchored, most_rounds) = (fresh.clone(), usize::MAX);
        Self { problem, anchored, fresh, cancel, noise: 0.0, on_point, rounds, most_rounds, budget }
    }

    pub(super) fn log_likelihood(&self, point: &[f64]) -> Result<f64, Failure> {
        if self.cancel.is_cancelled() {
            return Err(Failure::Cancelled);
        } else if self.rounds() > self.most_rounds {
            return Err(Failure::OutOfBudget(self.most_rounds));
        }
        (self.on_point)();
        let solution = self.solution(point);
        let rounds = match &solution {
            Ok(solution) => solution.rounds,
            Err(failure) => self.budget * usize::from(SOLVER_GAVE_UP.contains(&failure.cause())),
        };
        self.rounds.fetch_add(rounds, Ordering::Relaxed);
        self.anchored.log_likelihood_of(&solution?)
    }

    pub(super) fn rounds(&self) -> usize {
        self.rounds.load(Ordering::Relaxed)
    }

    /// The result of some `work`, unless it takes more than so many of the solver's rounds. The point at which it is cut
    /// short depends on the threads, so nothing of it is kept.
    pub(super) fn within<T>(&mut self, rounds: usize, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let before = self.anchored.clone();
        self.most_rounds = self.rounds().saturating_add(rounds);
        let result = Some(work(self)).filter(|_| self.rounds() <= self.most_rounds);
        self.most_rounds = usize::MAX;
        if result.is_none() {
            self.anchored = before;
        }
        result
    }

    /// The same from a cold start.
    pub(super) fn fresh_log_likelihood(&self, point: &[f64]) -> Result<f64, Failure> {
        self.fresh.clone().log_likelihood(point)
    }

    /// The median gap between a warm and a cold log likelihood, at three points near `start`.
    pub(super) fn measure_noise(&mut self, coordinates: &Coordinates, start: &[f64]) {
        /// A larger gap is that between two equilibria.
        const LARGEST: f64 = 1e-3;
        self.anchor(start);
        let gaps = [-0.01, 0.003, 0.02].map(|shift| {
            let point = coordinates.point(coordinates.of(start).add_scalar(shift).as_slice());
            let both = self.log_likelihood(&point).ok().zip(self.fresh_log_likelihood(&point).ok());
            both.map_or(0.0, |(warm, cold)| (warm - cold).abs())
        });
        self.noise = sorted(&gaps)[1].min(LARGEST);
    }

    pub(super) fn solution(&self, point: &[f64]) -> Result<Solution, Failure> {
        self.anchored.clone().solution(point)
    }
}

impl<'a> Density for Posterior<'a> {
    fn at(&self, point: &[f64]) -> Result<f64, Cause> {
        let log_prior = self.problem.log_prior(point);
        if !log_prior.is_finite() {
            return Err(OUT_OF_BOUNDS);
        }
        let log_likelihood = self.log_likelihood(point).map_err(|failure| failure.cause())?;
        Some(log_prior + log_likelihood).filter(|height| height.is_finite()).ok_or("undefined")
    }

    fn noise(&self) -> f64 {
        self.noise
    }

    /// Where a cold start fails, the equilibrium is followed from the last anchor.
    fn anchor(&mut self, point: &[f64]) {
        let solved = |mut evaluator: Evaluator<'a>| evaluator.anchor(point).ok().map(|()| evaluator);
        if let Some(evaluator) = solved(self.fresh.clone()).or_else(|| solved(self.anchored.clone())) {
            self.anchored = evaluator;
        }
    }
}
