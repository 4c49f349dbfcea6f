//! From a rough equilibrium to an accurate one: solve, check, improve the basis, and repeat.

use super::Search;
use super::poles;
use super::problem::Guess;
use super::settle::settle;
use super::warm_start::WarmStart;
use crate::Matrix;
use crate::equilibrium::dispersed::Equilibrium;
use crate::equilibrium::dispersed::determinacy::Determinacy;
use crate::equilibrium::dispersed::evidence::{self, Checked};
use crate::equilibrium::dispersed::inversion::hidden_root;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::{FINER_WITH_TRENDS, FINEST, ROUGH, Resolution, accuracy};
use crate::equilibrium::tolerances::ACCEPTED_RESIDUAL;

/// What one step hopes to multiply the residual by. It sets how finely that step works.
const GAIN: f64 = 1e-4;

/// The share of a step's aim that is left to the rounds.
const OF_ROUNDS: f64 = 0.05;

/// The steps in a row that may fail to halve the residual.
const MAX_STALLS: usize = 3;

/// The functions that a digit of the residual is first taken to need, and the most that it is ever taken to.
const PER_DIGIT: (f64, f64) = (2.0, 8.0);

/// Poles are added for this share of the goal. A step that falls just short costs another, and an answer whose
/// error is below its cuts has far fewer states.
const MARGIN: f64 = 0.02;

/// A basis of more functions than this is made anew for the next step. A shorter one is cheap to add to.
const LONG_BASIS: usize = 15;

/// Only an answer with a larger residual than this can be wrong in kind, and not for want of poles.
const FAR: f64 = 1e-3;

/// The error that the ridge leaves grows as its cube. So if ten times the ridge moves the wedges by a hundred times the
/// residual, a tenth of that residual or more is the ridge's doing.
const RIDGE_TEST: (f64, f64) = (10.0, 100.0);

/// The aim, and so the ridge, then falls by this factor.
const LESS_RIDGE: f64 = 0.03;

/// An answer, with the residual that its step aimed at.
struct Answer {
    checked: Checked,
    guess: Guess,
    /// The sizes of the targets.
    scales: Vec<f64>,
    responses: Matrix,
    aim: f64,
    /// Whether it could be given, but owes its error to the ridge.
    rests_on_ridge: bool,
}

impl Search<'_> {
    /// The best answer on ever better bases. The first step aims at the residual `aim`.
    pub(super) fn refine(&self, guess: Guess, aim: f64, warm: Option<&WarmStart>) -> Step<Equilibrium> {
        let mut answers = Vec::new();
        let ending = self.improve(guess, aim, warm, &mut answers);
        if ending == Err(Obstacle::Cancelled) {
            return Err(Obstacle::Cancelled);
        }
        let Some(Answer { checked, guess, responses, aim, .. }) =
            answers.pop_if(|best| self.effort.accepts(best.checked.residual))
        else {
            let mut far = answers.iter().filter(|answer| answer.checked.residual > FAR);
            let root = far.find_map(|answer| hidden_root(self.model, &answer.checked));
            let explained = root.map(|modulus| Obstacle::NotInvertible((1000.0 * modulus) as u16));
            return Err(ending.err().max(explained).unwrap_or(Obstacle::Inaccurate));
        };
        let determinacy =
            Determinacy::of_answer(self.model, self.individual, &checked, self.reference.share == 1.0)?;
        Ok(Equilibrium::new(checked, determinacy, Some(self.start(guess, responses, aim)), self.effort))
    }

    /// Keeps each answer that is better than those before it.
    fn improve(
        &self,
        mut guess: Guess,
        mut aim: f64,
        mut warm: Option<&WarmStart>,
        answers: &mut Vec<Answer>,
    ) -> Step<()> {
        let (goal, mut least, mut stalls, mut added) = (self.effort.goal(), f64::INFINITY, 0, 0);
        let mut is_made_anew = false;
        loop {
            let is_warm = warm.is_some();
            let mut answer = match (self.solve_and_check(&guess, aim, warm.take()), answers.last()) {
                // The cut has lost something that matters, so the basis from before it is lengthened instead.
                (Err(Obstacle::Unsettled), Some(last)) if is_made_anew => {
                    (guess, is_made_anew) = (self.lengthened(last, PER_DIGIT.0, false)?, false);
                    continue;
                }
                (answer, _) => answer?,
            };
            // The ridge is a noise, and can keep alive a signal that would vanish without it. A true signal outlasts it.
            if answer.rests_on_ridge && aim <= FINEST {
                return Err(Obstacle::VanishingSignal);
            } else if answer.rests_on_ridge {
                (guess, aim, is_made_anew) = (answer.guess, (LESS_RIDGE * aim).max(FINEST), false);
                continue;
            }
            let (found, functions) = (answer.checked.residual, answer.guess.basis.len());
            // A coarse check cannot vouch for a fine answer.
            let residual = found.max(if aim > goal { aim } else { 0.0 });
            stalls = if residual < 0.5 * least { 0 } else { stalls + 1 };
            // With unit roots rounding adds up, so a step at the full aim is about as good as any later one.
            let is_near_rounding = stalls > 0 || (self.reference.decay < 1.0 && aim <= goal);
            let is_done =
                stalls == MAX_STALLS || self.effort.is_content_with(residual.min(least), is_near_rounding);
            // A basis that served at nearby parameters lacks little. Where one way stalls, the other has its turn.
            is_made_anew = functions > LONG_BASIS && !is_warm && !(stalls > 0 && is_made_anew);
            let next = (!is_done).then(|| {
                if is_made_anew {
                    return self.relocated(&answer.guess, &answer.scales, found, goal);
                }
                let per_digit = (added as f64 / (least / found).log10()).clamp(1.0, PER_DIGIT.1);
                self.lengthened(&answer, if added > 0 { per_digit } else { PER_DIGIT.0 }, stalls > 0)
            });
            if residual < least {
                (least, answer.checked.residual) = (residual, residual);
                self.effort.note_residual(residual);
                answers.push(answer);
            }
            let Some(next) = next else { return Ok(()) };
            guess = next?;
            added = if is_made_anew { 0 } else { guess.basis.len() - functions };
            aim = next_aim(aim, found, goal, !is_made_anew && (added == 0 || stalls > 0));
        }
    }

    /// An answer's wedges, with the poles that its check found missing: about `per_digit` functions for each digit that it lacks.
    fn lengthened(
        &self,
        Answer { checked, guess, aim, .. }: &Answer,
        per_digit: f64,
        has_stalled: bool,
    ) -> Step<Guess> {
        let noise = Resolution::of(*aim, self.reference.decay).cut;
        let mut missing = poles::missing(checked, &guess.basis, self.reference.share, noise)?;
        if !has_stalled {
            missing = self.without_false_trends(missing, &guess.basis);
        }
        let digits = (checked.residual / (MARGIN * self.effort.goal())).log10();
        self.extended(guess, &poles::repeated(&missing, per_digit * digits, &guess.basis))
    }

    fn solve_and_check(&self, guess: &Guess, aim: f64, warm: Option<&WarmStart>) -> Step<Answer> {
        let problem = self.problem(guess, aim)?;
        let finer = if self.reference.decay < 1.0 { FINER_WITH_TRENDS } else { 1.0 };
        let (start, goal) = (problem.unknowns(guess.wedges.clone()), OF_ROUNDS * (finer * aim).max(FINEST));
        let settled = match warm {
            Some(warm) => warm.settle(&problem, start, goal)?,
            None => settle(&problem, start, goal)?,
        };
        let (n, change) = (guess.basis.len(), settled.change);
        if change > ROUGH.max(aim) {
            self.effort.trace(format_args!("refining: {n} poles, and the change stays at {change:.0e}"));
            return Err(Obstacle::Unsettled);
        }
        let guess = problem.guess(&settled.unknowns);
        let (resolution, decay) = (Resolution::of(aim, self.reference.decay), self.reference.decay);
        let wedges = problem.relative(guess.wedges.clone());
        let law = self.reference.law(&guess.basis, &wedges, &problem.scales, 0.5 * resolution.cut)?;
        let law = evidence::shortened(&law, accuracy(resolution.cut, decay))?;
        let checked = evidence::check(self.model, law, decay, resolution, self.effort)?;
        let (states, residual) = (checked.law.states(), checked.residual);
        self.effort.trace(format_args!(
            "refining: {n} poles, a change of {change:.0e}, {states} states, a residual of {residual:.1e}"
        ));
        let rests_on_ridge = residual > ACCEPTED_RESIDUAL
            && self.effort.accepts(residual)
            && problem.effect_of_ridge(&guess, RIDGE_TEST.0) > RIDGE_TEST.1 * residual.max(change);
        Ok(Answer {
            rests_on_ridge,
            responses: problem.responses(&guess),
            checked,
            guess,
            scales: problem.scales,
            aim,
        })
    }
}

/// If more poles are no help, the fault lies with the ridge or the cuts, and so the aim must fall.
fn next_aim(aim: f64, residual: f64, goal: f64, is_stuck: bool) -> f64 {
    let hoped = GAIN * residual;
    // An aim just short of the goal would cost another step.
    let next = if hoped < 30.0 * goal { goal } else { hoped }.min(aim);
    if next == aim && is_stuck { 0.1 * aim } else { next }.max(FINEST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_aim_follows_the_residual_to_the_goal_and_passes_it_only_when_stuck() {
        assert_eq!(next_aim(1e-5, 1e-3, 1e-11, false), GAIN * 1e-3);
        assert_eq!(next_aim(1e-7, 1e-6, 1e-11, false), 1e-11);
        assert_eq!([false, true].map(|is_stuck| next_aim(1e-6, 1e-5, 1e-6, is_stuck)), [1e-6, 0.1 * 1e-6]);
    }
}
