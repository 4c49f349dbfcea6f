//! The values of longer and longer horizons, one period at a time.
//!
//! This is slower than doubling. But it sees every horizon, so it can tell that each has a minimum,
//! and it can pass through a singular `R + B′XB`.

use faer::Mat;

use super::equation::{Equation, Evaluation};
use crate::Matrix;
use crate::numerics::dense::{symmetric_part, to_matrix, view};
use crate::numerics::{spectrum, validate};

/// The limit from a terminal value of zero, if it is reached to rounding within the cap.
pub(super) fn limit(equation: &Equation<f64>) -> Option<(Mat<f64>, Evaluation<f64>)> {
    let [a, b, q, r, s] =
        [&equation.a, &equation.b, &equation.q, &equation.r, &equation.s].map(|m| to_matrix(m.as_ref()));
    let n = a.nrows();
    let max_periods = (1_000_000_000 / (n + b.ncols()).pow(3)).min(20_000);
    let mut x = Matrix::zeros(n, n);
    for period in 0..max_periods {
        let (curvature, cross) =
            (symmetric_part(&(&r + b.tr_mul(&x) * &b)), b.tr_mul(&x) * &a + s.transpose());
        let gain = minimiser(&curvature, &cross)?;
        let change = symmetric_part(&(&q + a.tr_mul(&x) * &a - cross.tr_mul(&gain) - &x));
        let size = q.norm() + x.norm();
        // A cost can take up to n periods to show.
        if period >= n && size.is_finite() && change.norm() <= 8.0 * n as f64 * f64::EPSILON * size {
            let [x, closed_loop, gain, residual] =
                [&x, &(&a - &b * &gain), &gain, &change].map(|m| view(m).to_owned());
            return Some((x, Evaluation { gain, closed_loop, residual, size, pivot: 0.0 }));
        }
        x += change;
    }
    None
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
