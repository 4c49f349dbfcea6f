//! What is known of the states before the first period.

use super::Transition;
use crate::Matrix;
use crate::numerics::dense::symmetric_part;
use crate::numerics::matrices::{dot, mul, mul_t, rescale};

/// The states' mean is zero, but for any unknown levels.
#[derive(Debug, Clone)]
pub(crate) enum Start {
    /// The covariance that the law leaves unchanged.
    Stationary(Matrix),
    /// This covariance, plus `levels δ` with a flat prior on `δ`. Each level is first seen in its period.
    Diffuse { covariance: Matrix, levels: Matrix, periods: Vec<usize> },
    /// The first period's outputs and states are this matrix times standard normals.
    First(Matrix),
}

impl Start {
    /// The number of unknown levels.
    pub(crate) fn diffuse(&self) -> usize {
        self.revealed_before(usize::MAX)
    }

    pub(super) fn revealed_before(&self, period: usize) -> usize {
        if let Self::Diffuse { periods, .. } = self {
            periods.partition_point(|&own| own < period)
        } else {
            0
        }
    }

    pub(crate) fn covariance(&self) -> Option<&Matrix> {
        match self {
            Self::Stationary(covariance) | Self::Diffuse { covariance, .. } => Some(covariance),
            Self::First(_) => None,
        }
    }
}

/// `Σ Aᵗ B B′ A′ᵗ`, if the powers of `A` vanish within so many doublings.
pub(super) fn covariance_if_dying_out(a: &Matrix, b: &Matrix, doublings: usize) -> Option<Matrix> {
    /// What is left after a power this small is the sum times its square.
    const VANISHED: f64 = 1e-9;
    let (mut sum, mut power) = (mul_t(b, b), a.clone());
    for _ in 0..doublings {
        if dot(power.as_slice(), power.as_slice()) < VANISHED * VANISHED {
            return Some(symmetric_part(&sum));
        }
        sum += mul_t(&mul(&power, &sum), &power);
        power = mul(&power, &power);
        rescale(&mut power, 1.0);
    }
    None
}

impl Transition {
    /// The stationary start, if no root is near enough to the unit circle to need a closer look.
    pub(crate) fn stationary_start(&self) -> Option<Start> {
        /// A root of 1 − 2e-6, which counts as a unit root, needs 24.
        const DOUBLINGS: usize = 22;
        covariance_if_dying_out(&self.halves(&self.step).1, &self.halves(&self.impact).1, DOUBLINGS)
            .map(Start::Stationary)
    }
}
