//! Equilibria in which each agent uses the whole history of its own signals.
//!
//! Given what agents learn each period, the model is linear and is solved exactly (`given`). That
//! solution implies signals, and they imply what agents learn (`filter`). A `search` seeks a fixed
//! point, and `evidence` checks it afresh.

mod algebra;
mod evidence;
mod filter;
mod first_order;
mod given;
mod individual;
mod obstacle;
mod recursion;
mod reduce;
mod roots;
mod search;
mod units;

use rayon::prelude::*;

use super::system::{Law, System};
use crate::{Error, Matrix, Result};
pub(crate) use evidence::Errors;
use first_order::FirstOrder;
use individual::Individual;
use obstacle::{Obstacle, Step};
use search::{Plan, Search};

/// An answer with a larger residual is never given.
pub(crate) const ACCEPTED_RESIDUAL: f64 = 1e-9;

/// The change in the signals at which searches are compared, and the one at which they end.
const COARSE: f64 = 1e-3;
const FINE: f64 = 2e-11;
const MAX_ROUNDS: usize = 500;

const fn plan(knowledge: f64, step: f64, memory: usize, noise: f64) -> Plan {
    // A search with full steps is meant to be quick.
    Plan { knowledge, step, memory, noise, patience: if step < 1.0 { 40 } else { 12 } }
}

/// Agents start out knowing nothing, half and everything.
const STARTS: [Plan; 3] = [plan(0.0, 1.0, 16, 0.0), plan(0.5, 1.0, 16, 0.0), plan(1.0, 1.0, 16, 0.0)];

/// Slower searches, for when those find nothing, or one of them fails.
const RESERVES: [Plan; 3] = [plan(0.5, 0.5, 16, 1.0), plan(0.25, 0.3, 0, 0.0), plan(0.9, 0.3, 32, 0.0)];

pub(crate) struct Equilibrium {
    pub(crate) law: Law,
    pub(crate) residual: f64,
    pub(crate) rounds: usize,
    /// One for each agent.
    pub(crate) errors: Vec<Errors>,
    /// A response this small beside its variable's size cannot be told from zero.
    pub(crate) resolution: f64,
}

pub(crate) struct Found {
    /// Never empty.
    pub(crate) equilibria: Vec<Equilibrium>,
    pub(crate) starts: usize,
    pub(crate) warnings: Vec<String>,
}

/// Calls `on_round` with each round's change in the signals.
pub(crate) fn solve(system: &System, on_round: &(dyn Fn(f64) + Sync)) -> Result<Found> {
    let mut model = FirstOrder::new(system);
    let unknowns = model.units.len() * model.shocks.len();
    if model.units.len() > recursion::MAX_DYNAMIC || unknowns > 20 * recursion::MAX_UNKNOWNS {
        return Err(refusal(Obstacle::TooLarge(unknowns), 0));
    }
    units::rescale(&mut model);
    let individual = Individual::new(&model).ok_or_else(|| {
        Error::NoSolution("the model has no solution: an idiosyncratic shock reaches an equation among aggregates; put `mean(…)` around what differs across agents there".into())
    })?;

    let mut settled: Vec<(Search<'_>, Equilibrium)> = Vec::new();
    let (mut obstacles, mut starts) = (Vec::new(), 0);
    // With exogenous signals every start leads to the same information.
    let first = if model.has_endogenous_signals { &STARTS[..] } else { &STARTS[1..2] };
    for (plans, cap) in [(first, 80), (&RESERVES[..], 300)] {
        let begin = |&plan: &Plan| {
            let mut search = Search::start(&model, &individual, plan)?;
            search
                .settle(if model.has_endogenous_signals { COARSE } else { FINE }, cap, on_round)
                .map(|()| search)
        };
        let searches: Vec<Step<Search<'_>>> = plans.par_iter().map(begin).collect();
        starts += plans.len();
        for search in searches {
            match search.and_then(|search| finish(system, &model, search, &settled, on_round)) {
                Ok(new) => settled.extend(new),
                Err(obstacle) => obstacles.push(obstacle),
            }
        }
        let is_final = |obstacle: &Obstacle| *obstacle >= Obstacle::TooLarge(0);
        if !settled.is_empty() || obstacles.iter().all(is_final) {
            break;
        }
    }
    if settled.is_empty() {
        return Err(refusal(obstacles.into_iter().max().unwrap_or(Obstacle::Unsettled), starts));
    }
    let mut warnings = Vec::new();
    if obstacles.iter().any(|obstacle| matches!(obstacle, Obstacle::Indeterminate(_))) {
        warnings.push("another start led to information under which the model has many stable solutions; none of those is shown".into());
    }
    if settled.iter().any(|(search, _)| search.responses.path.shuns_unit_roots) {
        warnings.push("a forward-looking root is exactly 1, so responses that never fade would also solve the model; the answer is the one whose responses do fade".into());
    }
    Ok(Found {
        equilibria: settled.into_iter().map(|(_, equilibrium)| equilibrium).collect(),
        starts,
        warnings,
    })
}

/// Takes a search to full accuracy and checks it, unless it is bound for an equilibrium already known.
fn finish<'a>(
    system: &System,
    model: &FirstOrder,
    mut search: Search<'a>,
    known: &[(Search<'a>, Equilibrium)],
    on_round: &dyn Fn(f64),
) -> Step<Option<(Search<'a>, Equilibrium)>> {
    let is_known = |search: &Search<'a>, within: f64| {
        known.iter().any(|(other, _)| search.distance(other).is_ok_and(|distance| distance < within))
    };
    if model.has_endogenous_signals {
        for (within, goal) in [(3.0 * COARSE, 1e-6), (1e-4, FINE)] {
            if is_known(&search, within) {
                return Ok(None);
            }
            search.settle(goal, MAX_ROUNDS, on_round)?;
        }
    }
    let path = &search.responses.path;
    if is_known(&search, 1e-6) {
        return Ok(None);
    } else if path.jump > 1e-6 {
        return Err(Obstacle::Explosive);
    } else if path.free > 0 {
        return Err(Obstacle::Indeterminate(path.free));
    }
    let checked =
        evidence::check(model, &search.responses, system.variables.len(), search.reading.accuracy.decay)?;
    if checked.residual > ACCEPTED_RESIDUAL {
        return Err(Obstacle::Inaccurate);
    }
    let mut loading = Matrix::zeros(checked.law.loading.nrows(), system.shocks.len());
    model
        .shocks
        .iter()
        .enumerate()
        .for_each(|(j, &(shock, _))| loading.set_column(shock, &checked.law.loading.column(j)));
    let equilibrium = Equilibrium {
        law: Law { loading, ..checked.law },
        residual: checked.residual,
        rounds: search.rounds,
        errors: checked.errors,
        resolution: 1e-12,
    };
    Ok(Some((search, equilibrium)))
}

fn refusal(obstacle: Obstacle, starts: usize) -> Error {
    let tried = format!("no equilibrium was found from {starts} starts");
    Error::NoSolution(match obstacle {
        Obstacle::Indeterminate(free) | Obstacle::Drifting(free) => format!(
            "the model is indeterminate: given what its agents know, it has many stable solutions. Its responses need {free} more unstable root{} to pin down the forward-looking variables",
            if free == 1 { "" } else { "s" }
        ),
        Obstacle::Explosive => "the model has no stable solution: given what its agents know, it has more unstable roots than their choices can offset, so some variable explodes after a shock".into(),
        Obstacle::Singular => "the equations do not determine every variable, so the model has many solutions or none. See that no equation repeats others, and that each agent's choice also stands outside E[…], as in c = E[g](c(+1) − r)".into(),
        Obstacle::TooLarge(order) => {
            return Error::invalid(
                "the model",
                format!(
                    "is too large: its responses make a system of {order} unknowns, and the limits are {} in all and {} with a lead or a lag",
                    recursion::MAX_UNKNOWNS,
                    recursion::MAX_DYNAMIC
                ),
            );
        }
        Obstacle::Inaccurate => format!("{tried}: the signals settled, but no answer had a residual below {ACCEPTED_RESIDUAL:e}. Signals that are very nearly redundant can cause this"),
        Obstacle::Unsettled | Obstacle::Rounding => format!("{tried}: what agents learn from their signals did not settle. There may be none, as when a price reveals only what nobody would then act on; a little noise in the signals often restores one"),
    })
}
