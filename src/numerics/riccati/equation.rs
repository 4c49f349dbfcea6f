//! The equation's coefficients, and its two sides at a trial solution.

use faer::Mat;

use crate::Matrix;
use crate::numerics::dense::{self, Lu, Real, add_product, cast, norm, product, to_matrix, view};

pub(super) struct Equation<T> {
    pub(super) a: Mat<T>,
    pub(super) b: Mat<T>,
    pub(super) q: Mat<T>,
    pub(super) r: Mat<T>,
    pub(super) s: Mat<T>,
}

pub(super) struct Evaluation<T> {
    pub(super) gain: Mat<T>,
    pub(super) closed_loop: Mat<T>,
    /// The right side less the left.
    pub(super) residual: Mat<T>,
    /// The norm of the largest term that went into the residual.
    pub(super) size: f64,
    /// The smallest pivot of `R + B′XB`, relative to the terms that make it up.
    pub(super) pivot: f64,
}

impl Equation<f64> {
    pub(super) fn of(matrices: [&Matrix; 5]) -> Self {
        let [a, b, q, r, s] = matrices.map(|m| view(m).to_owned());
        Self { a, b, q, r, s }
    }

    pub(super) fn matrices(&self) -> [Matrix; 5] {
        [&self.a, &self.b, &self.q, &self.r, &self.s].map(|m| to_matrix(m.as_ref()))
    }

    /// The equation with A and B times `√discount`. Near 1, a root rounded to a double would
    /// spoil `1 − discount`, so it is taken to all the digits of `T`.
    pub(super) fn discounted<T: Real>(&self, discount: f64) -> Equation<T> {
        let root = discount.sqrt();
        let root = T::of(root) + T::of(root.mul_add(-root, discount) / (2.0 * root));
        let [a, b] =
            [&self.a, &self.b].map(|m| Mat::from_fn(m.nrows(), m.ncols(), |i, j| T::of(m[(i, j)]) * root));
        let [q, r, s] = [&self.q, &self.r, &self.s].map(|m| cast(m.as_ref()));
        Equation { a, b, q, r, s }
    }

    /// The equation with each coefficient moved by an irregular share of itself, at most `by`.
    pub(super) fn shaken(&self, by: f64) -> Self {
        let [a, b, q, r, s] = [&self.a, &self.b, &self.q, &self.r, &self.s].map(|m| {
            let share = |i: usize, j: usize| by * ((1 + i + j + 7 * i * j) as f64).sin();
            Mat::from_fn(m.nrows(), m.ncols(), |i, j| m[(i, j)] * (1.0 + share(i, j)))
        });
        Self { a, b, q, r, s }
    }
}

impl<T: Real> Equation<T> {
    /// The factors of `R + B′XB` and their relative smallest pivot, given `xb = X B`.
    pub(super) fn curvature(&self, xb: &Mat<T>) -> Option<(Lu<T>, f64)> {
        let mut curvature = product(self.b.transpose(), xb.as_ref());
        let size = curvature.norm_max().rounded().max(self.r.norm_max().rounded());
        dense::add(&mut curvature, 1.0, &self.r);
        let mut lu = Lu::new(curvature, self.a.nrows());
        let pivot = lu.factor() / size;
        (pivot > T::ROUNDOFF).then_some((lu, pivot))
    }

    /// `None` if `R + B′XB` is singular.
    ///
    /// The residual is the cost of following the gain, less `X`. Unlike the textbook form it is
    /// insensitive, to first order, to errors in the gain.
    pub(super) fn evaluate(&self, x: &Mat<T>) -> Option<Evaluation<T>> {
        let xb = product(x.as_ref(), self.b.as_ref());
        let (mut curvature, pivot) = self.curvature(&xb)?;
        let mut gain = self.s.transpose().to_owned();
        add_product(&mut gain, 1.0, xb.transpose(), self.a.as_ref());
        curvature.solve(&mut gain);
        self.follow(x, gain, pivot)
    }

    /// The two sides under a given gain; `None` if they overflow.
    pub(super) fn follow(&self, x: &Mat<T>, gain: Mat<T>, pivot: f64) -> Option<Evaluation<T>> {
        let mut closed_loop = self.a.clone();
        add_product(&mut closed_loop, -1.0, self.b.as_ref(), gain.as_ref());
        let future = product(closed_loop.transpose(), product(x.as_ref(), closed_loop.as_ref()).as_ref());
        let control = product(gain.transpose(), product(self.r.as_ref(), gain.as_ref()).as_ref());
        let cross = product(self.s.as_ref(), gain.as_ref());

        let mut residual = self.q.clone();
        let mut size = norm(&self.q);
        for (sign, term) in [(-1.0, x), (1.0, &future), (1.0, &control), (-2.0, &cross)] {
            dense::add(&mut residual, sign, term);
            size = size.max(norm(term));
        }
        dense::symmetrise(&mut residual);
        norm(&residual).is_finite().then_some(Evaluation { gain, closed_loop, residual, size, pivot })
    }
}

impl<T: Real> Evaluation<T> {
    pub(super) fn rounded(&self) -> Evaluation<f64> {
        let [gain, closed_loop, residual] =
            [&self.gain, &self.closed_loop, &self.residual].map(|m| cast(m.as_ref()));
        Evaluation { gain, closed_loop, residual, size: self.size, pivot: self.pivot }
    }
}
