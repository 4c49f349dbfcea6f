//! A new basis, from the poles that the wedges turn out to have.
//!
//! What a basis misses comes back from the rounds as a slow ripple, no larger than the answer's error. Poles that are
//! added for what is missing go mostly to that ripple. So the wedges are cut down to what stands above it, and a basis
//! is made of the few poles that remain.

use std::sync::Arc;

use super::basis::{Basis, Pole};
use super::problem::{Guess, by_series};
use super::{Search, fits, poles};
use crate::Matrix;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::dispersed::tolerances::accuracy;
use crate::methods::state_space::Law;
use crate::methods::state_space::reduce::minimal;
use crate::numerics::roots::modulus;

/// The ripple's states are up to so many times the answer's residual.
const RIPPLE: f64 = 3.0;

/// A coarser cut would leave too little to start from.
const COARSEST: f64 = 1e-2;

/// Each pole is taken so many times, which makes up for its being a little out of place, and for the weaker ones near it.
const COPIES: usize = 4;

/// Far from an answer the ripple stands above any cut, so fewer copies are taken if the basis would grow past this
/// multiple of its length, and so many functions more.
const GROWTH: (usize, usize) = (2, 16);

/// The residual on the new basis is about the cut to the power of one over this.
const ORDER: f64 = 0.66;

impl Search<'_> {
    /// Nearly the same wedges on such a basis, of no more poles than the `goal` needs. They have the `residual`, and
    /// their targets have the `scales`.
    pub(super) fn relocated(&self, guess: &Guess, scales: &[f64], residual: f64, goal: f64) -> Step<Guess> {
        let (n, shocks, count) = (guess.basis.len(), guess.wedges.nrows(), scales.len());
        let coefficient =
            |row: usize, i: usize| guess.wedges[(row % shocks, row / shocks * n + i)] / scales[row / shocks];
        let paths = Law {
            transition: guess.basis.lag.clone(),
            loading: guess.basis.impulse.clone(),
            observation: Matrix::from_fn(shocks * count, n, coefficient),
        };
        let cut = (RIPPLE * residual.max(goal.powf(ORDER))).min(COARSEST);
        let paths = minimal(&paths, accuracy(cut, 1.0))?;
        let own = self.without_false_trends(poles::of(&paths)?, &guess.basis);
        let (most, length) = (GROWTH.0 * n + GROWTH.1, |copies: usize| 1 + copies * poles::functions(&own));
        let copies =
            (1..=COPIES).rev().find(|&copies| length(copies) <= most && fits(self.model, length(copies)));
        let poles = [vec![Pole::new(0.0, 0.0)], own.repeat(copies.ok_or(Obstacle::LongMemory)?)].concat();
        let basis = Arc::new(Basis::new(poles).ok_or(Obstacle::Rounding)?);
        let (n, moved) = (basis.len(), basis.coefficients(&paths).ok_or(Obstacle::Rounding)?);
        let wedges = Matrix::from_fn(shocks, count * n, |shock, j| moved[(shock + j / n * shocks, j % n)]);
        Ok(Guess { basis, wedges: by_series(wedges, scales.iter().copied()) })
    }

    /// With unit roots, an error in the early responses lasts, and so looks like a slow pole. To add that would only
    /// stiffen the rounds, so those slower than the basis's own are left out, unless there are no others.
    pub(super) fn without_false_trends(&self, poles: Vec<Pole>, basis: &Basis) -> Vec<Pole> {
        let kept: Vec<Pole> = poles.iter().copied().filter(|&pole| modulus(pole) < basis.slowest()).collect();
        if self.reference.decay == 1.0 || kept.is_empty() { poles } else { kept }
    }
}
