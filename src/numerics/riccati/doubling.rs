//! Structure-preserving doubling: after k steps it holds the value of a problem with 2ᵏ periods.

use faer::Mat;

use super::diagnosis::Obstacle;
use super::equation::Equation;
use crate::numerics::dense::{self, Lu, Real, add_product, norm, product, set_product, squared_norm};
use crate::numerics::lyapunov::doubling::MAX_DOUBLINGS;

/// The triple (A, G, H) of the equation `Y = A′Y(I + GY)⁻¹A + H` for `Y = X − start · I`.
struct Doubling<T> {
    a: Mat<T>,
    g: Mat<T>,
    h: Mat<T>,
    lu: Lu<T>,
    /// `(I + GH)⁻¹ [A, G]`.
    solved: Mat<T>,
    spare: Mat<T>,
    increment: Mat<T>,
}

impl<T: Real> Doubling<T> {
    fn new(equation: &Equation<T>, start: f64) -> Result<Self, Obstacle> {
        let Equation { a, b, q, s, .. } = equation;
        let n = a.nrows();
        let xb = Mat::from_fn(n, b.ncols(), |i, j| T::of(start) * b[(i, j)]);
        let (mut curvature, _) = equation.curvature(&xb).ok_or(Obstacle::Divergence)?;
        let mut cross = s.clone();
        add_product(&mut cross, 1.0, a.transpose(), xb.as_ref());
        let (mut gain, mut reach) = (cross.transpose().to_owned(), b.transpose().to_owned());
        curvature.solve(&mut gain);
        curvature.solve(&mut reach);

        let mut h = q.clone();
        add_product(&mut h, start, a.transpose(), a.as_ref());
        add_product(&mut h, -1.0, cross.as_ref(), gain.as_ref());
        for i in 0..n {
            h[(i, i)] -= T::of(start);
        }
        let mut a = a.clone();
        add_product(&mut a, -1.0, b.as_ref(), gain.as_ref());
        let g = product(b.as_ref(), reach.as_ref());
        let square = || Mat::zeros(n, n);
        Ok(Self {
            a,
            g,
            h,
            lu: Lu::new(square(), 2 * n),
            solved: Mat::zeros(n, 2 * n),
            spare: square(),
            increment: square(),
        })
    }

    /// Doubles the horizon, and returns the norm of the change in H; `None` on a breakdown.
    fn step(&mut self) -> Option<f64> {
        let n = self.a.nrows();
        set_product(&mut self.lu.matrix, self.g.as_ref(), self.h.as_ref());
        for i in 0..n {
            self.lu.matrix[(i, i)] += T::of(1.0);
        }
        if self.lu.factor() == 0.0 {
            return None;
        }
        for j in 0..n {
            self.solved.col_as_slice_mut(j).copy_from_slice(self.a.col_as_slice(j));
            self.solved.col_as_slice_mut(n + j).copy_from_slice(self.g.col_as_slice(j));
        }
        self.lu.solve(&mut self.solved);
        let (solved_a, solved_g) = self.solved.as_ref().split_at_col(n);

        set_product(&mut self.spare, self.h.as_ref(), solved_a);
        set_product(&mut self.increment, self.a.transpose(), self.spare.as_ref());
        dense::add(&mut self.h, 1.0, &self.increment);
        set_product(&mut self.spare, self.a.as_ref(), solved_g);
        add_product(&mut self.g, 1.0, self.spare.as_ref(), self.a.transpose());
        set_product(&mut self.spare, self.a.as_ref(), solved_a);
        std::mem::swap(&mut self.a, &mut self.spare);
        dense::symmetrise(&mut self.h);
        dense::symmetrise(&mut self.g);
        Some(norm(&self.increment)).filter(|change| change.is_finite())
    }
}

/// A candidate for the stabilising solution, from the terminal value `start · I`.
pub(super) fn stabilising<T: Real>(equation: &Equation<T>, start: f64) -> Result<Mat<T>, Obstacle> {
    let mut doubling = Doubling::new(equation, start)?;
    for _ in 0..MAX_DOUBLINGS {
        let change = doubling.step().ok_or(Obstacle::Divergence)?;
        // Convergence is quadratic, so the next change would be about this one squared. A small
        // change alone is not enough: a slow mode may not have begun to move.
        let size = norm(&doubling.h) + start.abs();
        if change <= 1e-4 * size && squared_norm(&doubling.a) <= T::ROUNDOFF {
            let mut x = doubling.h;
            for i in 0..x.nrows() {
                x[(i, i)] += T::of(start);
            }
            return Ok(x);
        }
    }
    Err(Obstacle::Divergence)
}

/// The limit from a terminal value of zero, if the cost per period falls to the level at which
/// the inputs were rounded.
pub(super) fn minimal<T: Real>(equation: &Equation<T>) -> Option<Mat<T>> {
    let mut doubling = Doubling::new(equation, 0.0).ok()?;
    let order = equation.a.nrows() as f64;
    let rounding = 8.0 * order * f64::EPSILON * norm(&equation.q);
    let mut periods = 1.0;
    for _ in 0..MAX_DOUBLINGS {
        let change = doubling.step()?;
        // A cost can take up to n periods to show.
        if periods >= order && change <= periods * rounding {
            return Some(doubling.h);
        }
        periods *= 2.0;
    }
    None
}
