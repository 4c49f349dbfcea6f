//! Whether simulated beliefs have reached the equilibrium, and if not, why.

use super::rules::{belief_labels, belief_units};
use crate::Matrix;
use crate::exhibit::notation::significant;
use crate::methods::beliefs::{Equilibrium, Learned};
use crate::models::marcet_sargent::{Parameters, Townsend};

/// Beliefs have settled when each coefficient is this near the equilibrium's, and is known this well.
const SETTLED: f64 = 0.05;
/// The standard errors within which a gap is put down to chance.
const CHANCE: f64 = 3.0;

/// Those of industry a's average beliefs, if there are two runs or more.
pub(super) fn standard_errors(learned: &Learned) -> Option<Matrix> {
    let runs = learned.runs.len() as f64;
    let squares = learned.runs.iter().map(|run| (&run.beliefs[0] - &learned.mean[0]).map(|gap| gap * gap));
    (runs > 1.0).then(|| (squares.sum::<Matrix>() / (runs * (runs - 1.0))).map(f64::sqrt))
}

pub(super) fn why_unsettled(
    learned: &Learned,
    parameters: &Parameters,
    economy: &Townsend,
    equilibrium: Option<&Equilibrium>,
    prior_is_given: bool,
) -> Option<String> {
    let (stuck, runs) = (learned.runs.iter().filter(|run| run.stuck).count(), learned.runs.len());
    if stuck > 0 {
        let cure = if prior_is_given { "Raise --prior, or leave it out" } else { "Try more --periods" };
        return Some(format!(
            "in {stuck} of {runs} runs they are stuck at the edge of the stable set. {cure}."
        ));
    }
    let found = equilibrium?;
    let (beta, target, units) = (&learned.mean[0], &found.beliefs[0], belief_units(economy, found));
    let errors = standard_errors(learned);
    let (gap, error) =
        (|i: usize| (beta[i] - target[i]).abs(), |i: usize| errors.as_ref().map_or(0.0, |all| all[i]));
    // A small gap still matters if the regressor varies far more than what it forecasts.
    let allowed = |i: usize| SETTLED * target[i].abs().max(1.0).min(units[i]);
    // Runs that disagree can average to the equilibrium by luck.
    let excess = |i: usize| gap(i).max(error(i)) / allowed(i);
    let (far, noisy): (Vec<usize>, Vec<usize>) =
        (0..beta.len()).filter(|&i| excess(i) > 1.0).partition(|&i| gap(i) > CHANCE * error(i));

    let (doubtful, state, cure) = if far.is_empty() {
        (
            noisy,
            "are within sampling error of the equilibrium, but that error is still large",
            "--periods or --runs",
        )
    } else {
        (far, "are still far from the equilibrium", "--periods")
    };
    let worst = doubtful.iter().copied().max_by(|&i, &j| excess(i).total_cmp(&excess(j)))?;
    let [rows, columns] = belief_labels(parameters);
    let spread = errors.as_ref().map_or(String::new(), |all| format!(" ± {}", significant(all[worst], 2)));
    Some(format!(
        "they {state} in {} of the {} coefficients. The weight of {} on {} is {}{spread}, against {}. Try more {cure}.",
        doubtful.len(),
        beta.len(),
        rows[worst % beta.nrows()],
        columns[economy.estimated_columns()[worst / beta.nrows()]],
        significant(beta[worst], 3),
        significant(target[worst], 3),
    ))
}
