//! Rough equilibria from several starts.

use super::Search;
use super::continuation::Survey;
use super::problem::{Guess, Problem};
use super::settle::{Settled, newton, settle};
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::{ROUGH, ROUGH_AIM};
use crate::{Normals, Vector};

/// The shares of what there is to know with which agents set out.
const KNOWLEDGE: [f64; 2] = [0.0, 0.5];

/// Two rough answers that are closer than this are one.
const SAME: f64 = 30.0 * ROUGH;

/// Beside those asked for, random starts are made up to this number, and this work: a few milliseconds.
const UNASKED: (usize, f64) = (24, 3e7);

/// The work that a start may take, and that it may take unasked beside an equilibrium already found: about
/// two seconds, and a tenth of one.
const START_WORK: f64 = 3e10;
const FURTHER_WORK: f64 = 1.5e9;

/// Midpoints are tried between so many equilibria.
const MOST_PAIRED: usize = 6;

const SEED: u64 = 1;

/// Rough equilibria, in the order in which they are reported.
pub(super) struct Candidates {
    pub(super) guesses: Vec<Guess>,
    pub(super) starts: usize,
}

struct Tally<'a> {
    problem: &'a Problem<'a>,
    /// Each point, with the rank of the best start that led to it.
    found: Vec<(usize, Vector)>,
    starts: usize,
}

impl Tally<'_> {
    fn attempt(&mut self, rank: usize, from: &str, search: &dyn Fn() -> Step<Settled>) -> Step<()> {
        self.starts += 1;
        let effort = self.problem.effort;
        let allowed =
            if self.found.is_empty() || effort.options.starts > Some(0) { START_WORK } else { FURTHER_WORK };
        let outcome = effort.within(allowed, search);
        let settled = match outcome {
            Err(obstacle @ (Obstacle::Cancelled | Obstacle::OutOfBudget)) => return Err(obstacle),
            outcome => outcome.ok().inspect(|settled| effort.note_change(settled.change)),
        };
        let verdict = match settled.filter(|settled| settled.change <= ROUGH) {
            None => "did not settle",
            Some(new) => match self.found.iter_mut().find(|(_, old)| (old - &new.unknowns).norm() < SAME) {
                Some((best, _)) => {
                    *best = rank.min(*best);
                    "settled at a known point"
                }
                None => {
                    self.found.push((rank, new.unknowns));
                    "settled at a new point"
                }
            },
        };
        effort.trace(format_args!("the search from {from} {verdict}"));
        Ok(())
    }
}

impl Search<'_> {
    pub(super) fn candidates(&self, Survey { basis, answer }: Survey) -> Step<Candidates> {
        let centre = answer.as_ref().map_or(self.without_wedges(basis.clone()), |answer| answer.on(basis));
        let problem = self.problem(&centre, ROUGH_AIM)?;
        let mut tally = Tally { problem: &problem, found: Vec::new(), starts: 1 };
        tally.found.extend(answer.as_ref().map(|_| (KNOWLEDGE.len(), problem.unknowns(centre.wedges))));
        match self.try_starts(&mut tally) {
            Err(Obstacle::OutOfBudget) if !tally.found.is_empty() => {}
            ending => ending?,
        }
        let mut guesses: Vec<_> =
            tally.found.iter().map(|(rank, unknowns)| (*rank, problem.guess(unknowns))).collect();
        // The continuation may have ended on a shorter basis, which is then the safer one.
        guesses.iter_mut().zip(answer).for_each(|((_, guess), answer)| *guess = answer);
        guesses.sort_by_key(|(rank, _)| *rank);
        Ok(Candidates {
            guesses: guesses.into_iter().map(|(_, guess)| guess).collect(),
            starts: tally.starts,
        })
    }

    fn try_starts(&self, tally: &mut Tally<'_>) -> Step<()> {
        let (problem, shocks, last) = (tally.problem, self.model.shocks.len(), usize::MAX);
        for (rank, knowledge) in KNOWLEDGE.into_iter().enumerate() {
            let from = if knowledge == 0.0 { "knowing nothing" } else { "knowing half" };
            tally.attempt(rank, from, &|| {
                settle(problem, problem.with_knowledge(shocks, knowledge)?, ROUGH)
            })?;
        }
        let (before, mut normals, mut unasked) = (self.effort.work(), Normals::new(SEED), UNASKED.0);
        for start in 0.. {
            if start < unasked && self.effort.work() - before > UNASKED.1 && !tally.found.is_empty() {
                unasked = start;
            }
            if start >= unasked + self.effort.options.starts.unwrap_or(0) || self.effort.is_spent() {
                break;
            }
            // Signals with lags hide shocks in ways that signals of today's shocks cannot.
            let lags = [1, 2, 4][start % 3];
            let x =
                problem.with_arbitrary_signals(shocks, |lag| if lag < lags { normals.draw() } else { 0.0 });
            let method =
                if start % 2 == 1 && (start >= unasked || tally.found.is_empty()) { settle } else { newton };
            tally.attempt(last, "random signals", &|| method(problem, x.clone(), ROUGH))?;
        }
        // Between two equilibria that attract the rounds there is usually one that repels them.
        let known: Vec<Vector> = tally.found.iter().take(MOST_PAIRED).map(|(_, x)| x.clone()).collect();
        for (i, first) in known.iter().enumerate() {
            for second in &known[..i] {
                tally.attempt(last, "between two points", &|| {
                    newton(problem, (first + second) * 0.5, ROUGH)
                })?;
            }
        }
        Ok(())
    }
}
