//! The discrete algebraic Riccati equation
//!
//! ```text
//! X = A′XA − (A′XB + S)(R + B′XB)⁻¹(B′XA + S′) + Q.
//! ```
//!
//! The solver returns the *stabilising* solution, the only one for which `A − B·gain` is stable,
//! or says why there is none. `Q` and `R` must be symmetric, and may be singular or indefinite.
//! It uses structure-preserving doubling (Chu, Fan, Lin and Wang 2004) in scaled units. Where its
//! error estimate is too large, it goes on with Newton's method in about 32 digits.
//!
//! ```
//! use townsend::{nalgebra::{self, dmatrix}, riccati};
//!
//! // x = x − x²/(1 + x) + 1 is the equation of the golden ratio.
//! let one = dmatrix![1.0];
//! let solution = riccati::solve(&one, &one, &one, &one, None)?;
//! assert!((solution.x[(0, 0)] - (1.0 + 5f64.sqrt()) / 2.0).abs() < 1e-14);
//! assert!(solution.spectral_radius()? < 1.0);
//! # Ok::<(), townsend::Error>(())
//! ```

mod diagnosis;
mod doubling;
mod equation;
pub(crate) mod general;
mod horizon;
mod lasting;
mod newton;
mod quotient;
mod scaled;
mod units;

use crate::numerics::spectrum;
use crate::{Matrix, Result};
use scaled::Scaled;

/// A solution with its evidence.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// The symmetric solution, n × n.
    pub x: Matrix,
    /// `(R + B′XB)⁻¹(B′XA + S′)`, m × n.
    pub gain: Matrix,
    /// `A − B·gain`.
    pub closed_loop: Matrix,
    /// The Frobenius norm of the gap between the equation's two sides, relative to that of `X`.
    pub residual: f64,
}

impl Solution {
    /// The largest modulus of a root of the closed loop.
    pub fn spectral_radius(&self) -> Result<f64> {
        spectrum::spectral_radius(&self.closed_loop)
    }
}

/// Solves the equation. `a` and `q` are n × n, `b` and `s` are n × m, and `r` is m × m.
///
/// # Errors
/// [`Error::NoSolution`](crate::Error::NoSolution), with the condition that failed, if there is no
/// stabilising solution.
pub fn solve(a: &Matrix, b: &Matrix, q: &Matrix, r: &Matrix, s: Option<&Matrix>) -> Result<Solution> {
    let scaled = Scaled::new([a, b, q, r], s, 1.0)?;
    let (x, evaluation) = scaled.stabilising()?;
    scaled.units.restore(&x, &evaluation)
}
