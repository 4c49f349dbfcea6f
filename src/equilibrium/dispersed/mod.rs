//! Equilibria in which each agent uses the whole history of its own signals.
//!
//! If no signal depends on a belief, one `exact` round is the answer. Otherwise the `wedge` search comes
//! first, and exact rounds take up what it cannot settle. `evidence` checks every answer afresh.

mod determinacy;
mod effort;
mod evidence;
mod exact;
mod exogenous;
mod filter;
mod inversion;
mod knowledge;
mod mixing;
mod obstacle;
mod outcome;
mod tolerances;
mod wedge;

use crate::equilibrium::first_order::FirstOrder;
use crate::equilibrium::individual::Individual;
use crate::equilibrium::tolerances::ACCEPTED_RESIDUAL;
use crate::equilibrium::{Failure, Options};
use crate::methods::state_space::Law;
use determinacy::Determinacy;
use effort::Effort;
use evidence::Checked;
use exogenous::Exogenous;
use filter::Innovations;
pub(crate) use knowledge::Knowledge;
use obstacle::Obstacle;
use outcome::Outcome;
pub(crate) use wedge::Start;

/// The work that each search for wedges may take: about fifteen seconds.
const WEDGE_WORK: f64 = 3e11;

/// The work that exact rounds may take after that search, and where it could not be made.
const EXACT_WORK: [f64; 2] = [1.5e11, 8e11];

/// The work that they may take where that search has found why it fails: about two seconds.
const EXPLAINED_WORK: f64 = 3e10;

/// The work that exact rounds may take where there is an answer already: about half a second.
const SECOND_LOOK_WORK: f64 = 8e9;

pub(crate) struct Equilibrium {
    /// Of all the model's variables, in its units, with a column for each of its shocks.
    pub(crate) law: Law,
    /// One for each agent.
    pub(crate) information: Vec<Innovations>,
    pub(crate) residual: f64,
    /// The rounds that had been made when it was found.
    pub(crate) rounds: usize,
    /// A response this small beside its variable's size cannot be told from zero.
    pub(crate) resolution: f64,
    pub(crate) start: Option<Start>,
    determinacy: Determinacy,
}

impl Equilibrium {
    fn new(checked: Checked, determinacy: Determinacy, start: Option<Start>, effort: &Effort<'_>) -> Self {
        let Checked { law, information, residual, .. } = checked;
        Self { law, information, residual, rounds: effort.rounds(), resolution: 1e-12, start, determinacy }
    }
}

pub(crate) struct Found {
    /// Never empty.
    pub(crate) equilibria: Vec<Equilibrium>,
    pub(crate) starts: usize,
    pub(crate) warnings: Vec<String>,
}

/// With the `last` answer to start from, there is one search, unless that fails or more starts were asked for.
pub(crate) fn solve(
    model: &FirstOrder,
    individual: &Individual,
    options: &Options,
    last: Option<&Start>,
) -> Result<Found, Failure> {
    let exogenous = Exogenous::new(model);
    // Of two signals that say the same, the first is kept, and an exogenous one is exact in every round.
    let mut model = model.clone();
    model.signals.iter_mut().for_each(|signals| signals.sort_by_key(|&signal| !exogenous.includes(signal)));
    let effort = Effort::new(options);
    let exact = exact::Search { model: &model, individual, effort: &effort };
    let mut outcome = Outcome::default();
    if model.signals.iter().flatten().all(|&signal| exogenous.includes(signal)) {
        outcome.starts += 1;
        outcome.record(exact.directly(&exogenous.alone(&model)));
    }
    // Slow roots beside unit roots can cost an exact round some digits.
    let has_lost_digits = outcome.worst_residual() > options.tolerance.unwrap_or(ACCEPTED_RESIDUAL);
    if has_lost_digits {
        effort.within(SECOND_LOOK_WORK, || search_wedges(&model, individual, &effort, None, &mut outcome));
    } else if !outcome.is_decided() {
        let is_resumed = search_wedges(&model, individual, &effort, last, &mut outcome);
        if !outcome.is_decided() {
            let is_explained = outcome.obstacles.iter().any(|met| matches!(met, Obstacle::NotInvertible(_)));
            let work =
                if is_explained { EXPLAINED_WORK } else { EXACT_WORK[usize::from(outcome.starts == 0)] };
            if !outcome.obstacles.contains(&Obstacle::TooLarge) || exact.may_fit() {
                effort.within(work, || exact.explore(&mut outcome));
            }
        } else if !is_resumed && is_worth_a_second_look(&outcome, &effort) {
            let mut second = Outcome::default();
            effort.within(SECOND_LOOK_WORK, || exact.explore(&mut second));
            // Their first equilibrium is the one that agents reach from knowing nothing.
            second.append(outcome);
            outcome = second;
        }
    }
    if options.starts == Some(0) {
        outcome.equilibria.truncate(1);
    }
    if options.cancel.is_cancelled() {
        return Err(Failure::Cancelled);
    } else if outcome.equilibria.is_empty() {
        let obstacle = outcome.obstacles.into_iter().max().unwrap_or(Obstacle::Unsettled);
        let is_pinned_down = || wedge::is_determinate_if_informed(&model, individual);
        return Err(obstacle.refusal(&model, is_pinned_down, outcome.starts, &effort));
    }
    Ok(Found { warnings: outcome.warnings(options), equilibria: outcome.equilibria, starts: outcome.starts })
}

/// Whether exact rounds might cheaply find further equilibria, or more digits.
fn is_worth_a_second_look(outcome: &Outcome, effort: &Effort<'_>) -> bool {
    let is_in_doubt = outcome.equilibria.len() > 1
        || !outcome.obstacles.is_empty()
        || outcome.worst_residual() > effort.options.tolerance.unwrap_or(ACCEPTED_RESIDUAL);
    is_in_doubt && !outcome.equilibria.is_empty() && effort.work() < 3.0 * SECOND_LOOK_WORK
}

/// Returns whether one search from the `last` answer was all that it took.
fn search_wedges(
    model: &FirstOrder,
    individual: &Individual,
    effort: &Effort<'_>,
    last: Option<&Start>,
    outcome: &mut Outcome,
) -> bool {
    let search = match wedge::Search::new(model, individual, effort) {
        Ok(search) => search,
        Err(obstacle) => {
            // A model may have no solution under full information, and yet have one here.
            outcome.obstacles.extend((obstacle == Obstacle::TooLarge).then_some(obstacle));
            return false;
        }
    };
    let known = outcome.equilibria.len();
    if let Some(start) = last {
        outcome.starts += 1;
        match search.resume(start) {
            // A start that was too far away casts no doubt on what a fresh search finds.
            Err(obstacle) if !obstacle.is_final() => {}
            ending => outcome.record(ending),
        }
    }
    let further = effort.options.starts.unwrap_or(0);
    let is_enough = outcome.equilibria.len() > known && further == 0;
    if !is_enough {
        // The user who asks for many starts is ready to wait for them.
        search.explore(WEDGE_WORK * (1.0 + further as f64 / 100.0), outcome);
    }
    is_enough
}
