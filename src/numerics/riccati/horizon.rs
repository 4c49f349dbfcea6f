//! The values of longer and longer horizons, one period at a time.
//!
//! This is slower than doubling. But it sees every horizon, so it can tell that each has a minimum,
//! and it can pass through a singular `R + B′XB`.

use super::equation::{Equation, Evaluation};
use super::scaled::Candidate;
use crate::Matrix;
use crate::numerics::dense::{symmetric_part, times, view};
use crate::numerics::spectrum;
use crate::numerics::validate;

/// The cap on periods is this over the cube of the number of states and controls, within bounds.
const MAX_WORK: u64 = 20_000_000_000;

/// The limit from a terminal value of zero. The error holds the cap on periods, if it was reached.
pub(super) fn limit(equation: &Equation<f64>) -> Result<Candidate, Option<usize>> {
    let [a, b, q, r, s] = equation.matrices();
    let n = a.nrows();
    let max_periods = (MAX_WORK / ((n + b.ncols()) as u64).pow(3)).clamp(100, 20_000) as usize;
    let (mut x, mut still) = (Matrix::zeros(n, n), 0);
    for _ in 0..max_periods {
        let xa = times(view(&x), view(&a));
        let (curvature, cross) = (symmetric_part(&(&r + b.tr_mul(&x) * &b)), b.tr_mul(&xa) + s.transpose());
        let gain = minimiser(&curvature, &cross).ok_or(None)?;
        let change =
            symmetric_part(&(&q + times(view(&a).transpose(), view(&xa)) - cross.tr_mul(&gain) - &x));
        let size = q.norm() + x.norm();
        // A faint cost may take some periods to show.
        still += usize::from(size.is_finite() && change.norm() <= 8.0 * n as f64 * f64::EPSILON * size);
        if still > n.min(16) {
            let [x, closed_loop, gain, residual] =
                [&x, &(&a - &b * &gain), &gain, &change].map(|m| view(m).to_owned());
            return Ok((x, Evaluation { gain, closed_loop, residual, size, pivot: 0.0 }));
        }
        x += change;
    }
    Err(Some(max_periods))
}

/// The smallest gain with `curvature · gain = cross`; `None` if that period's cost has no minimum.
fn minimiser(curvature: &Matrix, cross: &Matrix) -> Option<Matrix> {
    if !(curvature.norm() + cross.norm()).is_finite() || !validate::is_semidefinite(curvature) {
        return None;
    }
    let (u, values, v) = spectrum::svd(&view(curvature).to_owned()).ok()?;
    let inverse = |i: usize| if values[i] > 1e-13 * values[0] { 1.0 / values[i] } else { 0.0 };
    let gain = v * u.tr_mul(cross).map_with_location(|i, _, x| x * inverse(i));
    ((curvature * &gain - cross).norm() <= 1e-10 * cross.norm()).then_some(gain)
}
