//! Cuts a finished law down to the states that its outputs need.

use super::Failure;
use super::tolerances::{CUT, FINE_CUT, LASTING_ROUNDING_OUTPUT, ROUNDING_OUTPUT, SMALL_VARIABLE};
use crate::methods::state_space::reduce::{Accuracy, reach, truncate};
use crate::methods::state_space::{Law, decay};
use crate::numerics::matrices::{beside, largest, mul, rescale, row_norms, scale_rows};
use crate::{Matrix, Result};

/// A law whose states and outputs are of size one, or less if they are small in their own units.
pub(super) struct Standardised {
    pub(super) law: Law,
    /// A factor of the covariance of the states, as they were before any cut.
    reach: Matrix,
    /// What each output was divided by.
    scales: Vec<f64>,
    pub(super) accuracy: Accuracy,
}

impl Standardised {
    /// The outputs of `law` must be in units in which they are likely to be near one. Any that is below `error`
    /// of a small one, or is zero but for rounding, is made exactly zero.
    pub(super) fn new(law: Law, tolerance: f64, error: f64) -> Result<Self, Failure> {
        let standardised = || -> Result<Self> {
            let law = law.without_idle_states();
            let decay = decay(&law.transition)?;
            let (law, accuracy) = (law.with_unit_states(decay), Accuracy { tolerance, decay });
            let reach = reach(&law.transition, &law.loading, accuracy)?;
            let sizes = row_norms(&mul(&law.observation, &reach));
            let scales: Vec<f64> = sizes.iter().map(|size| size.max(SMALL_VARIABLE)).collect();
            let factor = |i: usize| f64::from(!is_dust(sizes[i], error, decay)) / scales[i];
            Ok(Self {
                law: Law { observation: scale_rows(&law.observation, factor), ..law },
                reach,
                scales,
                accuracy,
            })
        };
        standardised().map_err(|_| Failure::ILL_CONDITIONED)
    }

    /// Cuts the law by balanced truncation, unless that would change some output by more than `most`. Returns the
    /// largest change that it made.
    pub(super) fn cut(&mut self, most: f64) -> f64 {
        self.cut_to(self.accuracy.tolerance, most).unwrap_or(0.0)
    }

    /// The same with another tolerance, and `None` if the cut is not made. A law may be cut only once.
    pub(super) fn cut_to(&mut self, tolerance: f64, most: f64) -> Option<f64> {
        let (shorter, _) = truncate(&self.law, &self.reach, Accuracy { tolerance, ..self.accuracy }).ok()?;
        let gap = largest_gap(&shorter, &self.law, self.accuracy.decay);
        (gap <= most).then(|| {
            self.law = shorter;
            gap
        })
    }

    /// The law in the units that it came in.
    pub(super) fn restored(self) -> Law {
        Law { observation: scale_rows(&self.law.observation, |i| self.scales[i]), ..self.law }
    }
}

/// A finished law with the states that its outputs need, and the largest change that this made. Its search left the
/// residual `inexact`, and so little as `allowed` may be lost in any case; but never more than `most`.
pub(super) fn shortest(law: Law, inexact: f64, allowed: f64, most: f64) -> Result<(Law, f64), Failure> {
    /// The many states that are cut add up, so each must be below this share of what the whole cut may lose.
    const SHARE: f64 = 0.1;
    /// The search's own error makes states that move an output by up to so many times its residual.
    const NOISE: f64 = 5.0;
    /// Coarse cuts are tried first, at these multiples of `most`, and kept only if the responses barely change.
    const COARSE: [f64; 3] = [10.0, 1.0, 0.3];
    let mut law = Standardised::new(law, CUT.max(SHARE * allowed).min(SHARE * most), inexact)?;
    // Such states die out slowly, so they look larger to a cut than they are in any one response.
    let noise = NOISE * inexact;
    let coarse = if allowed == inexact && noise > CUT {
        vec![COARSE[0] * most, COARSE[1] * most, noise.min(COARSE[2] * most)]
    } else {
        Vec::new()
    };
    let change = coarse.into_iter().find_map(|tolerance| law.cut_to(tolerance, noise.min(most)));
    let change = change.unwrap_or_else(|| law.cut(most));
    Ok((law.restored(), change))
}

/// Makes exactly zero each output below `error` of a small one. The states must be uncorrelated and of size one.
pub(super) fn without_dust(law: Law, error: f64) -> Law {
    let sizes = row_norms(&law.observation);
    Law { observation: scale_rows(&law.observation, |i| f64::from(!is_dust(sizes[i], error, 1.0))), ..law }
}

/// Whether an output of this size is below `error` of a small one, or is zero but for rounding.
fn is_dust(size: f64, error: f64, decay: f64) -> bool {
    size <= rounding(decay).max(error) * SMALL_VARIABLE
}

/// The largest difference between two laws' responses, at the first horizons and at those after each power of two.
fn largest_gap(first: &Law, second: &Law, decay: f64) -> f64 {
    /// Two to this power is the number of horizons in each run.
    const RUN: usize = 3;
    const SQUARINGS: usize = 20;
    let laws = [first, second];
    let (mut runs, mut powers) =
        (laws.map(|law| law.loading.clone()), laws.map(|law| &law.transition * decay));
    let gap = |states: &[Matrix; 2]| {
        largest((mul(&first.observation, &states[0]) - mul(&second.observation, &states[1])).as_slice())
    };
    let mut worst = gap(&runs);
    for squarings in 0..SQUARINGS {
        let later = [0, 1].map(|i| mul(&powers[i], &runs[i]));
        worst = worst.max(gap(&later));
        if later.iter().all(|states| largest(states.as_slice()) < FINE_CUT) {
            break;
        } else if squarings < RUN {
            runs = [0, 1].map(|i| beside(&runs[i], &later[i]));
        }
        powers = powers.map(|power| mul(&power, &power));
        powers.iter_mut().for_each(|power| rescale(power, 1.0));
    }
    worst
}

/// An output of at most this size is zero but for rounding.
pub(super) fn rounding(decay: f64) -> f64 {
    if decay < 1.0 { LASTING_ROUNDING_OUTPUT } else { ROUNDING_OUTPUT }
}
