//! The roots of an industry's Euler equation under quadratic adjustment costs.
//!
//! Three of the four models share the polynomial `x² − (1 + slope + 1/β) x + 1/β`, where `slope` is
//! that of the demand curve over the cost of adjustment.

use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(super) struct Roots {
    /// The root inside the unit circle, λ̃.
    pub(super) stable: f64,
    /// `1 − λ̃`, with all its digits even when λ̃ is near 1.
    pub(super) speed: f64,
    /// `λ − 1`, where λ is the other root.
    pub(super) excess: f64,
}

impl Roots {
    pub(super) fn new(discount: f64, slope: f64) -> Result<Self> {
        let sum = (1.0 - discount) / discount + slope;
        let excess = 0.5 * sum + 0.5 * sum.hypot(2.0 * slope.sqrt());
        let roots =
            Self { stable: (1.0 / (discount * (1.0 + excess))).min(1.0), speed: slope / excess, excess };
        if roots.speed.is_normal() && excess.is_finite() {
            Ok(roots)
        } else {
            Err(Error::Precision("the speed of adjustment"))
        }
    }

    pub(super) fn unstable(&self) -> f64 {
        1.0 + self.excess
    }

    /// `Σ λ⁻ʲ ρʲ⁻¹ = 1/(λ − ρ)`: the weight on next period's expected shock, if it decays at rate ρ.
    pub(super) fn forward_weight(&self, rho: f64) -> f64 {
        1.0 / (self.excess + (1.0 - rho))
    }

    /// How far λ̃ is from solving `(1 − x)(1/β − x) = slope · x`, relative to the right side.
    pub(super) fn residual(&self, discount: f64, slope: f64) -> f64 {
        (self.speed / slope * (((1.0 - discount) / discount + self.speed) / self.stable) - 1.0).abs()
    }
}
