//! The discrete Lyapunov equation `X = A X A′ + Q`, for a stable `A`.
//!
//! If `x[t+1] = A x[t] + w[t+1]` and `w` has covariance `Q`, then `X` is the stationary covariance
//! of `x`. The solver sums `Σ Aʲ Q A′ʲ` by doubling (Smith 1968). Where its error estimate is too
//! large, it refines the answer with residuals in about 32 digits.
//!
//! ```
//! use townsend::{lyapunov, nalgebra::{self, dmatrix}};
//!
//! // An AR(1) with root 1/2 and unit shocks has variance 1 / (1 − 1/4).
//! let solution = lyapunov::solve(&dmatrix![0.5], &dmatrix![1.0])?;
//! assert!((solution.x[(0, 0)] - 4.0 / 3.0).abs() < 1e-15);
//! assert!(lyapunov::solve(&dmatrix![1.1], &dmatrix![1.0]).is_err());
//! # Ok::<(), townsend::Error>(())
//! ```

mod direct;
pub(crate) mod doubling;

use faer::{Mat, MatRef};

use crate::numerics::dense::{self, Real, Wide, cast, norm, to_matrix, view};
use crate::numerics::{spectrum, validate};
use crate::{Error, Matrix, Result};
use direct::Direct;
use doubling::Divergence;

/// The largest bound on the relative error at which a double-precision answer stands unrefined.
pub(crate) const ACCEPTED_ERROR: f64 = 5e-11;

/// Up to this growth, a correction computed in doubles gains several digits.
const MILD_GROWTH: f64 = 1e7;

const ILL_CONDITIONED: Error = Error::Precision("this ill-conditioned solution");

/// A solution with its evidence.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// The solution, n × n; symmetric if `Q` is.
    pub x: Matrix,
    /// `‖A X A′ + Q − X‖ / ‖X‖`, in the Frobenius norm.
    pub residual: f64,
}

/// Solves `X = A X A′ + Q`, where `a` and `q` are n × n.
///
/// # Errors
/// [`Error::Unstable`] if `a` has a root on or outside the unit circle, and [`Error::Precision`]
/// if ten digits of `X` cannot be had.
pub fn solve(a: &Matrix, q: &Matrix) -> Result<Solution> {
    let n = validate::square("a", a)?;
    validate::shape("q", q, n, n)?;
    let unit = dense::power_of_two(q.amax());
    let scaled = Mat::from_fn(n, n, |i, j| q[(i, j)] / unit);
    let is_symmetric = dense::is_symmetric(view(q));
    let finish = |mut x: Mat<f64>| {
        if is_symmetric {
            dense::symmetrise(&mut x);
        }
        let residual = relative(norm(&residual(view(a), &scaled, &x)), norm(&x));
        Solution { x: to_matrix(x.as_ref()) * unit, residual }
    };
    let quick = match doubling::sum(view(a), scaled.as_ref()) {
        Ok((x, growth)) => Some((finish(x), growth))
            .filter(|(s, growth)| growth * s.residual.max(f64::EPSILON) <= ACCEPTED_ERROR),
        Err(Divergence::Certain) => return Err(spectrum::unstable("`a`", a)),
        Err(_) => None,
    };
    let solution = match quick {
        Some((solution, _)) => solution,
        None => finish(refine(a, &scaled)?),
    };
    validate::representable("the solution", solution.x.as_slice())?;
    validate::representable("the residual", &[solution.residual])?;
    Ok(solution)
}

/// `error / size`, where a zero error in a zero matrix counts as none.
pub(crate) fn relative(error: f64, size: f64) -> f64 {
    if size == 0.0 { error } else { error / size }
}

fn residual<T: Real>(a: MatRef<'_, T>, q: &Mat<T>, x: &Mat<T>) -> Mat<T> {
    let mut residual = q.clone();
    dense::add(&mut residual, -1.0, x);
    let symmetric = dense::is_symmetric(residual.as_ref()) && dense::is_symmetric(x.as_ref());
    dense::add_sandwich(&mut residual, symmetric, dense::product(a, x.as_ref()).as_ref(), a);
    residual
}

/// The solution in extended precision: by doubling if that settles, and otherwise directly.
fn refine(a: &Matrix, q: &Mat<f64>) -> Result<Mat<f64>> {
    let (wide_a, q): (Mat<Wide>, Mat<Wide>) = (cast(view(a)), cast(q.as_ref()));
    let wide_a = wide_a.as_ref();
    let failure = match improve(a.nrows(), |x| Ok(correction(wide_a, &residual(wide_a, &q, x))?.0)) {
        Ok(Some(x)) => return Ok(x),
        Err(Divergence::Certain | Divergence::Lingering) => return Err(spectrum::unstable("`a`", a)),
        Err(Divergence::Overflow) => spectrum::unstable("`a`", a),
        Ok(None) => ILL_CONDITIONED,
    };
    let mut direct = Direct::new(wide_a).ok_or(failure)?;
    improve(a.nrows(), |x| Ok(direct.solve(&direct::residual(wide_a, &q, x))))
        .ok()
        .flatten()
        .ok_or(ILL_CONDITIONED)
}

/// Iterative refinement from zero; `None` if the corrections do not become small.
fn improve(
    order: usize,
    mut correct: impl FnMut(&Mat<Wide>) -> Result<Mat<Wide>, Divergence>,
) -> Result<Option<Mat<f64>>, Divergence> {
    const MAX_STEPS: usize = 8;
    let mut x = Mat::zeros(order, order);
    let mut changes = Vec::new();
    for _ in 0..MAX_STEPS {
        let step = correct(&x)?;
        dense::add(&mut x, 1.0, &step);
        let change = relative(norm(&step), norm(&x));
        if change <= f64::EPSILON {
            return Ok(Some(cast(x.as_ref())));
        }
        changes.push(change);
    }
    // Once rounding in the residual dominates, each correction is a sample of the error.
    Ok(changes[MAX_STEPS - 3..].iter().all(|&change| change <= 1e-13).then(|| cast(x.as_ref())))
}

/// Solves for a correction to several digits, in doubles if they suffice. Also gives the growth.
pub(crate) fn correction(a: MatRef<'_, Wide>, right: &Mat<Wide>) -> Result<(Mat<Wide>, f64), Divergence> {
    match doubling::sum::<f64>(cast(a).as_ref(), cast(right.as_ref()).as_ref()) {
        Ok((x, growth)) if growth <= MILD_GROWTH => Ok((cast(x.as_ref()), growth)),
        _ => doubling::sum(a, right.as_ref()),
    }
}
