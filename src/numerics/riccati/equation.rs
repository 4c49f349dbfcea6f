//! The equation's coefficients, and its two sides at a trial solution.

use faer::Mat;

use crate::numerics::dense::{self, Lu, Real, add_product, cast, norm, product};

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
    pub(super) fn cast<T: Real>(&self) -> Equation<T> {
        let [a, b, q, r, s] = [&self.a, &self.b, &self.q, &self.r, &self.s].map(|m| cast(m.as_ref()));
        Equation { a, b, q, r, s }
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
