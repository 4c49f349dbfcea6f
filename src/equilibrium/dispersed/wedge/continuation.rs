//! From full information to a rough equilibrium, by lengthening the time for which shocks stay hidden.
//!
//! On a basis of one function, shocks become public after a period, and the economy is near its
//! full-information self. Each pole that is added about doubles that time, and the last answer is the start.

use std::sync::Arc;

use super::Search;
use super::basis::{Basis, Pole};
use super::problem::Guess;
use super::settle::settle;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::{ROUGH, ROUGH_AIM};
use crate::numerics::matrices::{column, dot};

/// The poles are `tanh(k · SPACING)`, which is an even spacing by what they can represent.
const SPACING: f64 = 0.4;

/// The fewest and the most such poles. The last reach 0.92 and 0.9997.
const RUNGS: (usize, usize) = (4, 11);

/// Wedges have died out when their last two coefficients are below this. A longer basis than they need only
/// makes the problem stiffer.
const DIED_OUT: f64 = 2e-2;

fn pole(rung: f64) -> Pole {
    Pole::new((SPACING * rung).tanh(), 0.0)
}

/// A basis with poles at every usual rate, up to 0.995.
pub(super) fn ladder() -> Option<Basis> {
    Basis::new((0..16).map(|half| pole(0.5 * f64::from(half))).collect())
}

/// Poles at every rate up to just past a basis's slowest, for the searches that will start from its answer. At other
/// parameters its own poles are a little out of place, and these take up the difference.
pub(super) fn spare_poles(basis: &Basis) -> Vec<Pole> {
    let slowest = basis.slowest();
    let top = (slowest.atanh() / SPACING + 1.0).min(RUNGS.1 as f64);
    (0..top as usize).map(|rung| pole(top - rung as f64)).filter(|_| slowest > 0.0).collect()
}

/// What the continuation found.
pub(super) struct Survey {
    /// Fine enough to tell equilibria apart, and small enough to search from many starts.
    pub(super) basis: Arc<Basis>,
    /// The answer on the longest basis on which the rounds settled.
    pub(super) answer: Option<Guess>,
}

impl Search<'_> {
    pub(super) fn lengthen_memory(&self) -> Step<Survey> {
        let basis = Basis::new(vec![pole(0.0)]).ok_or(Obstacle::Rounding)?;
        let (mut guess, mut answer) = (self.without_wedges(basis), None);
        self.advance(&mut guess, &[], &mut answer)?;
        // A model with no lead or lag has no memory to lengthen.
        if !self.reference.is_static() {
            let mut top = 0;
            while self.advance(&mut guess, &[pole(top as f64)], &mut answer)? >= DIED_OUT || top < RUNGS.0 {
                if top == RUNGS.1 {
                    break;
                }
                top += 1;
            }
            let between: Vec<Pole> =
                (0..top).map(|rung| pole(rung as f64 + 0.5)).chain([pole(-1.0)]).collect();
            self.advance(&mut guess, &between, &mut answer)?;
        }
        Ok(Survey { basis: guess.basis, answer })
    }

    /// Adds poles, and gives the size of the wedges' tail, or infinity if they do not settle. Such a step
    /// still gives the next its start: short memories are odd economies, and some have no equilibrium nearby.
    fn advance(&self, guess: &mut Guess, poles: &[Pole], answer: &mut Option<Guess>) -> Step<f64> {
        let longer = self.extended(guess, poles)?;
        let problem = self.problem(&longer, ROUGH_AIM)?;
        let settled = settle(&problem, problem.unknowns(longer.wedges), ROUGH)?;
        let n = problem.basis.len();
        self.effort.note_change(settled.change);
        self.effort
            .trace(format_args!("lengthening the memory: {n} poles, a change of {:.0e}", settled.change));
        *guess = problem.guess(&settled.unknowns);
        if settled.change <= ROUGH {
            *answer = Some(guess.clone());
        }
        let relative = problem.relative(guess.wedges.clone());
        let last = (0..relative.ncols()).filter(|j| j % n + 2 >= n).map(|j| column(&relative, j));
        Ok(if settled.change <= ROUGH { last.map(|x| dot(x, x)).sum::<f64>().sqrt() } else { f64::INFINITY })
    }
}
