//! An agent's errors, as the residuals of a regression on the history of its signals.
//!
//! Whatever the agent can know is `Σᵢ hᵢ(L) sᵢ` for some weights `h` on its signals `s`. On a basis that is
//! `T h`, where `T` holds the product of each signal with each function. The error in a target `x` is
//! `x − T (T′T)⁻¹ T′ x`. What lies outside the basis counts as known, as if shocks became public in the
//! end. So a unit root in a signal needs no special care.

use faer::{Accum, Mat, MatMut, MatRef};

use super::basis::{Basis, add};
use crate::Matrix;
use crate::equilibrium::tolerances::SMALL_VARIABLE;
use crate::numerics::dense::{Lu, Real, times, to_matrix, view};
use crate::numerics::matrices::{column, columns, dot, mul, mul_t, norm, row_norms, rows};

/// The regression is a ridge regression, repeated on its own residuals. A direction of variance σ² is then
/// missed by the share `(ridge / (σ² + ridge))³`: all of a redundant one, and none of a plain one.
const REPEATS: usize = 3;

/// A smaller ridge than this share of a regressor's variance is lost in rounding.
const LEAST_RIDGE: f64 = 1e-14;

/// A shock that moves no signal by more than this share is left out of the regression, to save time.
const UNSEEN: f64 = 1e-15;

/// An agent's regression on some signals. These and the targets have a row for each shock, and a block of columns
/// for each series.
pub(super) struct Regression {
    seen: Vec<usize>,
    /// The size of each signal's changes, which a unit root does not swell. `T` is in multiples of these.
    scales: Vec<f64>,
    regressors: Matrix,
    moments: Lu<f64>,
}

impl Regression {
    /// It is for `count` targets at a time.
    pub(super) fn new(basis: &Basis, signals: &Matrix, ridge: f64, count: usize) -> Self {
        let (n, least) = (basis.len(), UNSEEN * norm(signals));
        let sizes = row_norms(signals);
        let seen: Vec<usize> = (0..sizes.len()).filter(|&shock| sizes[shock] > least).collect();
        let (signals, mut scales) = (rows(signals, &seen), Vec::new());
        let mut regressors = Matrix::zeros(seen.len() * n, signals.ncols());
        for first in (0..signals.ncols()).step_by(n) {
            let signal = columns(&signals, first, n);
            let scale = norm(&changes(basis, &signal)).hypot(SMALL_VARIABLE);
            let block = &mut regressors.as_mut_slice()[first * signal.len()..][..n * signal.len()];
            let block = MatMut::from_column_major_slice_mut(block, seen.len(), n * n);
            f64::multiply(block, Accum::Replace, 1.0 / scale, view(&signal), view(&basis.products));
            scales.push(scale);
        }
        let mut moments = Lu::new(moments(view(&regressors), n, ridge), count);
        moments.factor();
        Self { seen, scales, regressors, moments }
    }

    /// Replaces the `targets` by the errors in them.
    pub(super) fn take_out_what_is_known(&mut self, targets: &mut Matrix) {
        for _ in 0..REPEATS {
            self.take_out(targets, None);
        }
    }

    /// One regression. It subtracts `T h` from the targets `x`, and returns `h = (T′T + ridge)⁻¹ (T′x + more)`.
    fn take_out(&mut self, targets: &mut Matrix, more: Option<Mat<f64>>) -> Mat<f64> {
        let (shocks, (height, width)) = (targets.nrows(), self.regressors.shape());
        let count = targets.ncols() * self.scales.len() / width.max(1);
        let mut part = (self.seen.len() < shocks).then(|| rows(targets, &self.seen));
        let own = part.as_mut().unwrap_or(targets).as_mut_slice();
        let left = MatMut::from_column_major_slice_mut(own, height, count);
        let (regressors, mut weights) =
            (view(&self.regressors), more.unwrap_or_else(|| Mat::zeros(width, count)));
        f64::multiply(weights.as_mut(), Accum::Add, 1.0, regressors.transpose(), left.as_ref());
        self.moments.solve(&mut weights);
        f64::multiply(left, Accum::Add, -1.0, regressors, weights.as_ref());
        if let Some(part) = part.filter(|part| !part.is_empty()) {
            let columns = targets.as_mut_slice().chunks_exact_mut(shocks);
            for (all, own) in columns.zip(part.as_slice().chunks_exact(self.seen.len())) {
                self.seen.iter().zip(own).for_each(|(&shock, &error)| all[shock] = error);
            }
        }
        weights
    }

    /// The regression's derivative at the `signals` that it was made for. The `targets` become the errors in them.
    pub(super) fn tangent(mut self, basis: &Basis, signals: &Matrix, targets: &mut Matrix) -> Tangent {
        let (n, shocks, kinds) = (basis.len(), signals.nrows(), self.scales.len());
        let repeats = [(); REPEATS].map(|()| {
            let weights = to_matrix(self.take_out(targets, None).as_ref());
            let by_signal = MatRef::from_column_major_slice(weights.as_slice(), n, weights.len() / n);
            let filters =
                times(MatRef::from_column_major_slice(basis.products.as_slice(), n * n, n), by_signal);
            let mut fitted = Matrix::zeros(kinds * n, targets.ncols());
            for (i, to) in fitted.as_mut_slice().chunks_exact_mut(n).enumerate() {
                let (signal, function, target) = (i % kinds, i / kinds % n, i / kinds / n);
                to.copy_from_slice(&column(&filters, signal + kinds * target)[function * n..][..n]);
            }
            let of_target = |first: usize| {
                Matrix::from_vec(
                    shocks * n,
                    n,
                    mul(&columns(targets, first, n), basis.adjoints()).data.into(),
                )
            };
            Repeat { fitted, covariances: (0..targets.ncols()).step_by(n).map(of_target).collect() }
        });
        let signal = |(i, scale): (usize, &f64)| {
            let signal = columns(signals, i * n, n) / *scale;
            let changes = changes(basis, &signal);
            (mul(&changes, &basis.lag) - changes, signal)
        };
        Tangent { signals: self.scales.iter().enumerate().map(signal).collect(), regression: self, repeats }
    }
}

/// `s(-1) − s`.
fn changes(basis: &Basis, signal: &Matrix) -> Matrix {
    mul_t(signal, &basis.lag) - signal
}

/// How the errors `e = x − T h` move with the targets `x` and the signals. With `u = dx − dT h`,
///
/// ```text
/// de = u − T (T′T)⁻¹ (T′u + dT′ e)
/// ```
///
/// This needs no new factors and never forms `dT`, so it costs about n² where a regression costs n³.
pub(super) struct Tangent {
    regression: Regression,
    /// For each signal, the gradient of its scale, and itself in multiples of that scale.
    signals: Vec<(Matrix, Matrix)>,
    repeats: [Repeat; REPEATS],
}

/// The matrices that turn a move in the signals into `dT h`, and for each target into `dT′ e`.
struct Repeat {
    fitted: Matrix,
    covariances: Vec<Matrix>,
}

impl Tangent {
    /// Replaces a move in the `targets` by the move in their errors.
    pub(super) fn take_out_what_is_known(&mut self, targets: &mut Matrix, mut signals: Matrix) {
        let (kinds, width) = (self.signals.len(), signals.ncols());
        let length = signals.len() / kinds.max(1);
        let moves = signals.as_mut_slice().chunks_exact_mut(length.max(1));
        for (moved, ((gradient, signal), scale)) in
            moves.zip(self.signals.iter().zip(&self.regression.scales))
        {
            add(moved, -dot(gradient.as_slice(), moved), signal.as_slice());
            moved.iter_mut().for_each(|x| *x /= scale);
        }
        let by_signal = MatRef::from_column_major_slice(signals.as_slice(), length, kinds);
        for Repeat { fitted, covariances } in &self.repeats {
            let (shocks, series) = targets.shape();
            let left = MatMut::from_column_major_slice_mut(targets.as_mut_slice(), shocks, series);
            f64::multiply(left, Accum::Add, -1.0, view(&signals), view(fitted));
            let mut more = Mat::zeros(width, covariances.len());
            for (k, covariances) in covariances.iter().enumerate().filter(|_| kinds > 0) {
                let own = MatMut::from_column_major_slice_mut(more.col_as_slice_mut(k), width / kinds, kinds);
                f64::multiply(own, Accum::Replace, 1.0, view(covariances).transpose(), by_signal);
            }
            self.regression.take_out(targets, Some(more));
        }
    }
}

/// `T′T + ridge · I`, by blocks of `n` so that only half is multiplied out.
fn moments(regressors: MatRef<'_, f64>, n: usize, ridge: f64) -> Mat<f64> {
    let width = regressors.ncols();
    let mut moments = Mat::zeros(width, width);
    for first in (0..width).step_by(n) {
        let (below, own) = (regressors.subcols(first, width - first), regressors.subcols(first, n));
        f64::multiply(
            moments.submatrix_mut(first, first, width - first, n),
            Accum::Replace,
            1.0,
            below.transpose(),
            own,
        );
    }
    for j in 0..width {
        (0..j / n * n).for_each(|i| moments[(i, j)] = moments[(j, i)]);
        moments[(j, j)] += ridge + LEAST_RIDGE * moments[(j, j)];
    }
    moments
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;

    use super::super::basis::Pole;
    use super::*;
    use crate::numerics::matrices::patternless;

    fn basis(poles: &[f64]) -> Basis {
        Basis::new(poles.iter().map(|&pole| Pole::new(pole, 0.0)).collect()).unwrap()
    }

    #[test]
    fn a_random_walk_in_noise_leaves_the_error_of_adaptive_expectations() {
        // With noise of variance 2 the gain is one half, so the error dies out at that rate.
        let basis = basis(&[0.0, 0.5]);
        let walk = basis.solve_backward(&dmatrix![1.0], basis.impulse.transpose()).unwrap();
        let signal = dmatrix![walk[0], walk[1]; 2.0_f64.sqrt(), 0.0];
        let mut target = dmatrix![walk[0], walk[1]; 0.0, 0.0];
        Regression::new(&basis, &signal, 1e-9, 1).take_out_what_is_known(&mut target);
        assert!((norm(&target) - 1.0).abs() < 1e-12 && (target[0] - 0.5).abs() < 1e-12, "{target}");
    }

    #[test]
    fn the_tangent_is_the_limit_of_differences() {
        let basis = Basis::new(vec![Pole::new(0.0, 0.0), Pole::new(0.5, 0.4), Pole::new(0.8, 0.0)]).unwrap();
        // The signals start blind to the last shock, and the ridge is large enough for their scales to matter.
        let mut signals = patternless(4, 8, 1);
        signals.row_mut(3).fill(0.0);
        let (targets, moves) = (patternless(4, 12, 2), [patternless(4, 12, 3), patternless(4, 8, 4)]);
        let errors = |step: f64| {
            let mut errors = &targets + &moves[0] * step;
            Regression::new(&basis, &(&signals + &moves[1] * step), 0.3, 3)
                .take_out_what_is_known(&mut errors);
            errors
        };
        let (mut at, mut moved) = (targets.clone(), moves[0].clone());
        let mut tangent = Regression::new(&basis, &signals, 0.3, 3).tangent(&basis, &signals, &mut at);
        tangent.take_out_what_is_known(&mut moved, moves[1].clone());
        assert!(norm(&(at - errors(0.0))) < 1e-14);
        assert!(norm(&(&moved - (errors(1e-6) - errors(-1e-6)) / 2e-6)) < 1e-7 * norm(&moved));
    }

    #[test]
    fn a_signal_that_cannot_be_inverted_hides_its_shock() {
        // e − 2 e(-1) leaves three quarters of the variance of e unknown.
        let basis = basis(&[0.0, 0.0, 0.5]);
        let mut shock = dmatrix![1.0, 0.0, 0.0];
        Regression::new(&basis, &dmatrix![1.0, -2.0, 0.0], 1e-9, 1).take_out_what_is_known(&mut shock);
        assert!((norm(&shock).powi(2) - 0.75).abs() < 1e-6, "{shock}");
    }
}
