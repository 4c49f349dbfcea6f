//! What the user should know before trusting an estimate.

use rayon::prelude::*;

use super::posterior::Posterior;
use super::summary::Summary;
use super::{Draws, Settings};
use crate::estimation::density::Density;
use crate::estimation::diagnostics::{mean, variance};
use crate::estimation::mode::{Curvature, Mode};
use crate::estimation::sampler::{LARGEST_RHAT, LEAST_EFFECTIVE};
use crate::estimation::{Parameter, Problem};
use crate::exhibit::notation::significant;

/// The causes that are the solver's failing, and not the model's.
pub(super) const SOLVER_GAVE_UP: [&str; 3] = ["unsettled", "out_of_budget", "too_large"];

/// More than a few draws: over this share of them.
const FEW: f64 = 1e-3;

/// How many draws are solved again from a cold start, and by how much their log likelihoods may then differ.
const AUDITED: usize = 12;
const SAME_EQUILIBRIUM: f64 = 0.01;

/// A lesser mode is worth a word if its log density is within this of the highest.
const RIVAL: f64 = 5.0;

const RULE: &str = "the estimate follows the one that `solve` reports first at the mode";

/// As in "`a`, `b` and `c`".
fn list(problem: &Problem, places: &[usize]) -> String {
    let mut names: Vec<String> =
        places.iter().map(|&i| format!("`{}`", problem.parameters()[i].name)).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

pub(super) fn of_modes(
    modes: &[Mode],
    problem: &Problem,
    posterior: &Posterior<'_>,
    summary: Option<&Summary>,
) -> Vec<String> {
    let (mode, mut warnings) = (&modes[0], Vec::new());
    if !mode.is_settled {
        warnings.push("the search for the mode ran out of steps while the density was still rising".into());
    }
    let dropped: usize = modes.iter().map(|mode| mode.dropped_searches).sum();
    if dropped > 0 {
        warnings.push(format!(
            "{dropped} of the further searches for a higher mode went where the model is very slow to solve, and did not finish"
        ));
    }
    let idle = idle(mode, problem, posterior);
    let unmoved = summary.map_or(Vec::new(), |summary| unmoved(&summary.draws, problem, &idle));
    let mut say = |places: &[usize], text: &str| {
        warnings.extend((!places.is_empty()).then(|| text.replace("{}", &list(problem, places))));
    };
    say(&mode.on_bounds, "the mode is on a bound of {}, where a standard error has no meaning");
    say(
        &mode.curvature.at_edge,
        "the mode is at the edge of the region where the model has a solution, so there is no standard error for {}",
    );
    say(&mode.curvature.on_ridge, "the data cannot tell {} apart: the density has a level ridge at the mode");
    say(
        &mode.curvature.near_ridge,
        "the density is all but level along a ridge through the mode, so the standard error is unreliable for {}",
    );
    say(&idle, "the data do not move {}, on which the likelihood does not depend");
    say(&unmoved, "the data barely move {}: the posterior is close to the prior");

    // Searches that end at different points of one ridge or edge have not found different modes.
    let is_rival = |other: &&Mode| {
        let Curvature { on_ridge, at_edge, .. } = &other.curvature;
        other.is_settled && on_ridge.is_empty() && at_edge.is_empty() && other.height > mode.height - RIVAL
    };
    if let Some(other) = modes[1..].iter().find(is_rival) {
        let gap = |i: usize| {
            (other.point[i] - mode.point[i]).abs() / mode.curvature.standard_errors[i].unwrap_or(1.0)
        };
        let farthest = (0..mode.point.len()).fold(0, |best, i| if gap(i) > gap(best) { i } else { best });
        warnings.push(format!(
            "there is another mode, with {} at {}, whose log density is lower by {:.2}",
            list(problem, &[farthest]),
            significant(other.point[farthest], 4),
            (mode.height - other.height).max(0.0)
        ));
    }
    if let Ok(solution) = problem.evaluator().solution(&mode.point) {
        if !solution.others.is_empty() {
            warnings.push(format!(
                "the model has at least {} equilibria at the mode; {RULE}",
                1 + solution.others.len()
            ));
        }
        warnings
            .extend(solution.warnings.into_iter().filter(|warning| !problem.warnings().contains(warning)));
    }
    warnings
}

/// The parameters that leave the likelihood as it is, when each alone is moved across its prior.
fn idle(mode: &Mode, problem: &Problem, posterior: &Posterior<'_>) -> Vec<usize> {
    const UNCHANGED: f64 = 1e-7;
    let Ok(level) = posterior.log_likelihood(&mode.point) else { return Vec::new() };
    let is_idle = |&i: &usize| {
        let Some(prior) = &problem.parameters()[i].prior else { return mode.curvature.flat.contains(&i) };
        [0.2, 0.8].into_iter().all(|share| {
            let mut point = mode.point.clone();
            point[i] = prior.quantile(share);
            posterior
                .log_likelihood(&point)
                .is_ok_and(|moved| (moved - level).abs() < UNCHANGED.max(3.0 * posterior.noise()))
        })
    };
    (0..mode.point.len()).filter(is_idle).collect()
}

/// The parameters whose draws are spread over the prior's quantiles almost as evenly as the prior's own would be.
fn unmoved(draws: &Draws, problem: &Problem, idle: &[usize]) -> Vec<usize> {
    /// For a normal law, these are a shift of a fifth of a deviation, and a narrowing by a sixth.
    const SHIFT: f64 = 0.06;
    const NARROWING: f64 = 0.9;
    const MOST_DRAWS: usize = 2000;
    let is_unmoved = |i: usize, Parameter { prior, lower, upper, .. }: &Parameter| {
        let Some(prior) = prior else { return false };
        let (low, high) = (prior.probability(*lower), prior.probability(*upper));
        let share = |row: usize| (prior.probability(draws.column(i)[row]) - low) / (high - low);
        let shares: Vec<f64> = draws.spaced_rows(MOST_DRAWS).map(share).collect();
        (mean(&shares) - 0.5).abs() < SHIFT && (12.0 * variance(&shares)).sqrt() > NARROWING
    };
    (0..draws.names.len())
        .filter(|&i| !idle.contains(&i) && is_unmoved(i, &problem.parameters()[i]))
        .collect()
}

pub(super) fn of_draws(summary: &Summary, problem: &Problem, settings: &Settings) -> Vec<String> {
    let (mut warnings, length) = (Vec::new(), summary.draws.length());
    let slow: Vec<usize> =
        (0..summary.marginals.len()).filter(|&i| !summary.marginals[i].diagnosis.has_converged()).collect();
    if !slow.is_empty() {
        let (stop, advice) = match settings.draws {
            Some(_) => ("", "ask for more draws, or leave their number to the sampler"),
            None => (", which is the cap", "do not rely on these results"),
        };
        let which = if slow.len() > 6 { format!("{} parameters", slow.len()) } else { list(problem, &slow) };
        warnings.push(format!(
            "the chains have not converged after {length} draws each{stop}: for {which}, R-hat is not under \
             {LARGEST_RHAT} or an effective sample is not over {LEAST_EFFECTIVE}; {advice}"
        ));
    }
    let gave_up: u64 = SOLVER_GAVE_UP.iter().filter_map(|&cause| summary.rejected.get(cause)).sum();
    let proposals = summary.draws.log_posterior.len();
    if gave_up as f64 > FEW * proposals as f64 {
        warnings.push(format!(
            "the solver gave up on {gave_up} of {proposals} proposals, which were rejected though they may have an \
             equilibrium, so the posterior may be distorted"
        ));
    }
    warnings
}

/// Checks on a few draws that the search from the mode's equilibrium ends where a cold one does.
pub(super) fn of_paths(draws: &Draws, problem: &Problem, posterior: &Posterior<'_>) -> Option<String> {
    let (rows, points): (Vec<usize>, _) = (draws.spaced_rows(AUDITED).collect(), draws.spaced(AUDITED));
    let gap = |k: usize| {
        let sampled = draws.log_posterior[rows[k]] - problem.log_prior(&points[k]);
        posterior.fresh_log_likelihood(&points[k]).map_or(0.0, |fresh| (fresh - sampled).abs())
    };
    let gaps: Vec<f64> = (0..rows.len()).into_par_iter().map(gap).collect();
    let count = gaps.iter().filter(|&&gap| gap > SAME_EQUILIBRIUM).count();
    (count > 0).then(|| {
        format!(
            "at {count} of {} draws that were solved again from a cold start, the log likelihood differs, by up to {}: \
             either the tolerance is too loose, or there are several equilibria, of which {RULE}",
            rows.len(),
            significant(gaps.iter().copied().fold(0.0, f64::max), 2)
        )
    })
}
