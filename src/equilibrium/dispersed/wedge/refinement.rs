//! From a rough equilibrium to an accurate one: solve, check, add the poles that are missing, and repeat.

use super::Search;
use super::earlier::Earlier;
use super::poles::{self, functions};
use super::problem::Guess;
use super::settle::settle;
use crate::Matrix;
use crate::equilibrium::dispersed::Equilibrium;
use crate::equilibrium::dispersed::determinacy::Determinacy;
use crate::equilibrium::dispersed::evidence::{self, Checked};
use crate::equilibrium::dispersed::inversion::hidden_root;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::{
    APPROXIMATE, FINER_WITH_TRENDS, FINEST, ROUGH, Resolution, accuracy,
};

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

/// A model's first refinement may take this much work for another step, about fifteen seconds, as long as its last one
/// halved the residual and it has no answer to give. The limit on a basis ends that within a few steps.
const GAINING_WORK: f64 = 3e11;

/// An answer that was never nearer than this is wrong in kind, and not for want of poles.
const FAR: f64 = 1e-3;

/// An answer, with the residual that its step aimed at.
struct Answer {
    checked: Checked,
    guess: Guess,
    responses: Matrix,
    aim: f64,
}

impl Search<'_> {
    /// The best answer on ever longer bases. The first step aims at the residual `aim`.
    pub(super) fn refine(&self, guess: Guess, aim: f64, earlier: Option<&Earlier>) -> Step<Equilibrium> {
        let mut best = None;
        let Answer { checked, guess, responses, aim } =
            match (self.improve(guess, aim, earlier, &mut best), best) {
                (Err(Obstacle::Cancelled), _) => return Err(Obstacle::Cancelled),
                (_, Some(best)) if self.effort.accepts(best.checked.residual) => best,
                (ending, best) => {
                    let is_far = |best: &Answer| best.checked.residual > FAR;
                    let root = best.filter(is_far).and_then(|best| hidden_root(self.model, &best.checked));
                    let explained = root.map(|modulus| Obstacle::NotInvertible((1000.0 * modulus) as u16));
                    return Err(ending.err().max(explained).unwrap_or(Obstacle::Inaccurate));
                }
            };
        let determinacy =
            Determinacy::of_answer(self.model, self.individual, &checked, self.reference.share == 1.0)?;
        Ok(Equilibrium::new(checked, determinacy, Some(self.start(guess, responses, aim)), self.effort))
    }

    fn improve(
        &self,
        mut guess: Guess,
        mut aim: f64,
        mut earlier: Option<&Earlier>,
        best: &mut Option<Answer>,
    ) -> Step<()> {
        let (goal, mut least, mut stalls, mut added) = (self.effort.goal(), f64::INFINITY, 0, 0);
        // Whoever sets a budget, as an estimation does, prefers a refusal to a long wait.
        let is_first_hope =
            earlier.is_none() && self.effort.best()[0].is_none() && self.effort.options.budget.is_none();
        loop {
            let (checked, responses) = self.solve_and_check(&mut guess, aim, earlier.take())?;
            // A coarse check cannot vouch for a fine answer.
            let residual = checked.residual.max(if aim > goal { aim } else { 0.0 });
            let digits = (least / checked.residual).log10();
            stalls = if residual < 0.5 * least { 0 } else { stalls + 1 };
            // With unit roots rounding adds up, so a step at the full aim is about as good as any later one.
            let is_near_rounding = stalls > 0 || (self.reference.decay < 1.0 && aim <= goal);
            let is_done =
                stalls == MAX_STALLS || self.effort.is_content_with(residual.min(least), is_near_rounding);
            let noise = Resolution::of(aim, self.reference.decay).cut;
            let missing =
                (!is_done).then(|| poles::missing(&checked, &guess.basis, self.reference.share, noise));
            let found = checked.residual;
            if residual < least {
                least = residual;
                self.effort.note_residual(residual);
                *best = Some(Answer {
                    checked: Checked { residual, ..checked },
                    guess: guess.clone(),
                    responses,
                    aim,
                });
            }
            let Some(mut missing) = missing.transpose()? else { return Ok(()) };
            if self.reference.decay < 1.0 && stalls == 0 {
                missing = poles::faster(missing, &guess.basis);
            }
            // With unit roots a long basis can stiffen the rounds, so an answer that may be given is secured first.
            let is_at_risk = self.reference.decay < 1.0 && least > APPROXIMATE;
            let goal = if is_at_risk { goal.max(APPROXIMATE) } else { goal };
            if is_first_hope && added > 0 && stalls == 0 && !self.effort.accepts(least) {
                self.effort.allow(GAINING_WORK);
            }
            let per_digit =
                if added > 0 { (added as f64 / digits).clamp(1.0, PER_DIGIT.1) } else { PER_DIGIT.0 };
            let missing =
                poles::repeated(&missing, per_digit * (found / (MARGIN * goal)).log10(), &guess.basis);
            (guess, added) = (self.extended(&guess, &missing)?, functions(&missing));
            aim = next_aim(aim, found, goal, added == 0 || stalls > 0);
        }
    }

    fn solve_and_check(
        &self,
        guess: &mut Guess,
        aim: f64,
        earlier: Option<&Earlier>,
    ) -> Step<(Checked, Matrix)> {
        let problem = self.problem(guess, aim)?;
        let finer = if self.reference.decay < 1.0 { FINER_WITH_TRENDS } else { 1.0 };
        let (start, goal) = (problem.unknowns(guess.wedges.clone()), OF_ROUNDS * (finer * aim).max(FINEST));
        let settled = match earlier {
            Some(earlier) => earlier.settle(&problem, start, goal)?,
            None => settle(&problem, start, goal)?,
        };
        let (n, change) = (guess.basis.len(), settled.change);
        if change > ROUGH.max(aim) {
            self.effort.trace(format_args!("refining: {n} poles, and the change stays at {change:.0e}"));
            return Err(Obstacle::Unsettled);
        }
        *guess = problem.guess(&settled.unknowns);
        let (resolution, decay) = (Resolution::of(aim, self.reference.decay), self.reference.decay);
        let wedges = problem.relative(guess.wedges.clone());
        let law = self.reference.law(&guess.basis, &wedges, &problem.scales, 0.5 * resolution.cut)?;
        let law = evidence::shortened(&law, accuracy(resolution.cut, decay))?;
        let checked = evidence::check(self.model, law, decay, resolution, self.effort)?;
        let (states, residual) = (checked.law.states(), checked.residual);
        self.effort.trace(format_args!(
            "refining: {n} poles, a change of {change:.0e}, {states} states, a residual of {residual:.1e}"
        ));
        Ok((checked, problem.responses(guess)))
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
