//! Which poles a basis lacks.
//!
//! The check of an answer filters its signals exactly, with no basis, and so gives the true wedges for those
//! signals. What the basis misses of them is cut down to a few states, whose poles are the ones to add.

use super::basis::{Basis, Pole};
use crate::equilibrium::dispersed::evidence::Checked;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::accuracy;
use crate::methods::state_space::reduce::{minimal, sizes};
use crate::methods::state_space::{Law, split};
use crate::numerics::matrices::{above, diagonal};
use crate::numerics::roots::modulus;
use crate::numerics::spectrum;

/// The shares of the remainder that its short law may lose. The first that leaves few enough states is taken.
const LOSSES: [f64; 5] = [1e-3, 4e-3, 0.015, 0.06, 0.25];

/// No pole lies nearer the unit circle, so that none is mistaken for a unit root.
const SLOWEST: f64 = 1.0 - 1e-5;

/// The most functions that one step adds: this share of the basis, or this many if that is more.
const GROWTH: (f64, usize) = (0.7, 10);

pub(super) fn functions(poles: &[Pole]) -> usize {
    poles.iter().map(|pole| if pole.im == 0.0 { 1 } else { 2 }).sum()
}

fn most(basis: &Basis) -> usize {
    ((GROWTH.0 * basis.len() as f64) as usize).max(GROWTH.1)
}

/// What the basis misses of all the agents' wedges, which are taken from `share` of their targets.
fn remainder(checked: &Checked, basis: &Basis, share: f64, noise: f64) -> Step<Option<Law>> {
    let mut all: Option<Law> = None;
    for (agent, targets) in &checked.targets {
        let mut wedges = checked.information[*agent].errors(targets)?;
        if share != 1.0 {
            wedges = wedges.plus(&targets.observing(&targets.observation * (share - 1.0)));
        }
        if checked.decay < 1.0 {
            [_, (wedges, _)] = split(&wedges)?;
        }
        let own = basis.remainder(&minimal(&wedges, accuracy(noise, 1.0))?).ok_or(Obstacle::Rounding)?;
        let joined = all.map_or(own.clone(), |others| Law {
            transition: diagonal(&others.transition, &own.transition),
            loading: above(&others.loading, &own.loading),
            observation: diagonal(&others.observation, &own.observation),
        });
        all = Some(minimal(&joined, accuracy(noise, 1.0))?);
    }
    Ok(all)
}

/// Nothing below `noise` counts as missing.
pub(super) fn missing(checked: &Checked, basis: &Basis, share: f64, noise: f64) -> Step<Vec<Pole>> {
    let Some(mut remainder) = remainder(checked, basis, share, noise)? else { return Ok(Vec::new()) };
    let size = sizes(&remainder, accuracy(noise, 1.0))?.into_iter().fold(0.0, f64::hypot);
    for loss in LOSSES {
        remainder = minimal(&remainder, accuracy((loss * size).max(3.0 * noise), 1.0))?;
        if remainder.states() <= most(basis) {
            break;
        }
    }
    of(&remainder)
}

/// A stable law's poles.
pub(super) fn of(law: &Law) -> Step<Vec<Pole>> {
    if law.states() == 0 {
        return Ok(Vec::new());
    }
    let roots = spectrum::eigenvalues(&law.transition)?.into_iter().filter(|root| root.im >= 0.0);
    Ok(roots.map(|root| root * (SLOWEST / modulus(root)).min(1.0)).collect())
}

/// The poles, repeated to make about `wanted` functions. Each order of belief echoes the last, so a pole that
/// is missing once is soon missing again.
pub(super) fn repeated(poles: &[Pole], wanted: f64, basis: &Basis) -> Vec<Pole> {
    let repeats = wanted.min(most(basis) as f64) / functions(poles).max(1) as f64;
    poles.repeat((repeats.round() as usize).max(1))
}
