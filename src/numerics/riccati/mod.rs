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
mod horizon;
mod newton;
mod units;

use faer::Mat;

use crate::numerics::dense::{Wide, cast, joint, norm};
use crate::numerics::lyapunov::{self, ACCEPTED_ERROR};
use crate::numerics::{spectrum, validate};
use crate::{Matrix, Result};
use diagnosis::Obstacle;
use equation::{Equation, Evaluation};
use units::Units;

/// Multiples of the identity, in scaled units, from which doubling starts. Starting above zero
/// reaches unstable modes that carry no cost, and allows a singular `R`. An indefinite problem can
/// break down at any one start, so there are others; they are irregular so that round inputs do
/// not hit them all.
const STARTS: [f64; 5] = [1.0, 0.0, 1.37e3, 0.61e-3, -0.83];

/// The largest order at which doubling is retried in extended precision, which is slow.
const MAX_WIDE_ORDER: usize = 64;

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
    let (units, equation) = prepare(a, b, q, r, s)?;
    let mut obstacle = Obstacle::Divergence;
    let in_doubles = STARTS.iter().map(|&start| doubling::stabilising(&equation, start));
    let in_wide = STARTS
        .iter()
        .filter(|_| a.nrows() <= MAX_WIDE_ORDER)
        .map(|&start| doubling::stabilising::<Wide>(&equation.cast(), start).map(|x| cast(x.as_ref())));
    for guess in in_doubles.chain(in_wide) {
        match guess.and_then(|x| certify(&units, &equation, x)) {
            Ok((x, evaluation)) => return units.restore(&x, &evaluation),
            Err(found) => obstacle = obstacle.max(found),
        }
    }
    Err(diagnosis::explain(&equation, obstacle))
}

/// The limit of the finite-horizon values, stabilising or not; `None` if none is found.
pub(crate) fn finite_horizon_limit(
    a: &Matrix,
    b: &Matrix,
    q: &Matrix,
    r: &Matrix,
    s: &Matrix,
) -> Option<Solution> {
    let (units, equation) = prepare(a, b, q, r, Some(s)).ok()?;
    // Doubling skips horizons, which is safe only if no cost is negative.
    let by_doubling = validate::is_semidefinite(&joint(q, s, r)).then(|| {
        let x: Mat<f64> = cast(doubling::minimal::<Wide>(&equation.cast())?.as_ref());
        equation.evaluate(&x).map(|evaluation| (x, evaluation))
    });
    let (x, evaluation) = by_doubling.flatten().or_else(|| horizon::limit(&equation))?;
    units.restore(&x, &evaluation).ok().filter(|solution| solution.residual <= ACCEPTED_ERROR)
}

fn prepare(
    a: &Matrix,
    b: &Matrix,
    q: &Matrix,
    r: &Matrix,
    s: Option<&Matrix>,
) -> Result<(Units, Equation<f64>)> {
    let n = validate::square("a", a)?;
    let m = b.ncols().max(1);
    validate::shape("b", b, n, m)?;
    validate::symmetric("q", q, n)?;
    validate::symmetric("r", r, m)?;
    if let Some(s) = s {
        validate::shape("s", s, n, m)?;
    }
    let units = Units::choose(a, b, q, r, s);
    let equation = units.apply(a, b, q, r, s);
    Ok((units, equation))
}

/// Accepts `x` if its closed loop is stable and its error bound small, and refines it otherwise.
fn certify(
    units: &Units,
    equation: &Equation<f64>,
    x: Mat<f64>,
) -> Result<(Mat<f64>, Evaluation<f64>), Obstacle> {
    if let Some(evaluation) = equation.evaluate(&x)
        && evaluation.pivot > 1e-5
        && (is_accurate_as_a_whole(units, &x, &evaluation) || is_accurate_entry_by_entry(&x, &evaluation))
    {
        return Ok((x, evaluation));
    }
    newton::refine(&equation.cast(), &x)
}

/// The residual, times the most that the closed loop can magnify it; NaN if that loop is unstable.
fn error_bound(closed_loop: &Mat<f64>, residual: &Mat<f64>, size_of_terms: f64) -> f64 {
    lyapunov::doubling::growth(closed_loop.as_ref()).unwrap_or(f64::NAN)
        * norm(residual).max(f64::EPSILON * size_of_terms)
}

fn is_accurate_as_a_whole(units: &Units, x: &Mat<f64>, evaluation: &Evaluation<f64>) -> bool {
    error_bound(&evaluation.closed_loop, &evaluation.residual, evaluation.size)
        <= ACCEPTED_ERROR * units.given_norm(x)
}

/// The bound in the units that make `x`'s diagonal exactly 1. It is the tighter one when the first
/// guess at units was poor.
fn is_accurate_entry_by_entry(x: &Mat<f64>, evaluation: &Evaluation<f64>) -> bool {
    let n = x.nrows();
    let scale: Vec<f64> = (0..n).map(|i| x[(i, i)].abs().sqrt()).collect();
    let closed_loop = Mat::from_fn(n, n, |i, j| evaluation.closed_loop[(i, j)] * scale[i] / scale[j]);
    let residual = Mat::from_fn(n, n, |i, j| evaluation.residual[(i, j)] / scale[i] / scale[j]);
    error_bound(&closed_loop, &residual, evaluation.size / norm(x) * (n as f64).sqrt()) <= ACCEPTED_ERROR
}
