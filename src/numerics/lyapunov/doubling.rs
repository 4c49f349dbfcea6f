//! Sums over the powers of a matrix, by repeated squaring.

use faer::{Mat, MatRef};

use crate::numerics::dense::{Real, add_sandwich, is_symmetric, set_product, squared_norm};

/// 2⁵⁴ periods: a root within about 2e-15 of the unit circle counts as on it.
pub(crate) const MAX_DOUBLINGS: usize = 54;

/// Why the powers of a matrix were not seen to vanish.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Divergence {
    /// A root is outside the unit circle by more than rounding can explain.
    Certain,
    /// They neither vanished nor overflowed: a root is on the circle, to this precision.
    Lingering,
    /// They overflowed, perhaps only through rounding.
    Overflow,
}

/// The powers A, A², A⁴, …
struct Powers<T> {
    power: Mat<T>,
    spare: Mat<T>,
    squared_norm: f64,
    periods: f64,
    /// A bound on the rounding error in `power`.
    error: f64,
    /// About Σⱼ ‖Aʲ‖², which bounds how much the Lyapunov equation magnifies an error.
    growth: f64,
}

impl<T: Real> Powers<T> {
    fn new(a: MatRef<'_, T>) -> Self {
        let power = a.to_owned();
        let squared_norm = squared_norm(&power);
        let spare = Mat::zeros(a.nrows(), a.nrows());
        Self { power, spare, squared_norm, periods: 1.0, error: 0.0, growth: 1.0 + squared_norm }
    }

    fn square(&mut self) -> Result<(), Divergence> {
        let n = self.power.nrows();
        let trace: f64 = (0..n).map(|i| self.power[(i, i)].rounded()).sum();
        let (order, norm) = (n as f64, self.squared_norm.sqrt());
        // The trace of a power of a stable matrix is a sum of n numbers inside the unit circle.
        if trace.abs() > order * (1.0 + self.error + order * f64::EPSILON * norm) {
            return Err(Divergence::Certain);
        }
        if !self.growth.is_finite() {
            return Err(Divergence::Overflow);
        }
        set_product(&mut self.spare, self.power.as_ref(), self.power.as_ref());
        std::mem::swap(&mut self.power, &mut self.spare);
        self.error = self.error * (2.0 * norm + self.error) + order * T::ROUNDOFF * self.squared_norm;
        self.squared_norm = squared_norm(&self.power);
        self.periods *= 2.0;
        self.growth += self.periods * self.squared_norm;
        Ok(())
    }

    /// Whether the term `Pᵏ X P′ᵏ` is lost in rounding, for every state in its own units.
    fn is_negligible(&self, k: i32, x: &Mat<T>) -> bool {
        if self.squared_norm.is_nan() || self.squared_norm.powi(k) > T::ROUNDOFF {
            return false;
        }
        let deviation: Vec<f64> = (0..x.nrows()).map(|i| x[(i, i)].rounded().abs().sqrt()).collect();
        let spread = |sizes: Vec<f64>, _| {
            let mut reach = vec![0.0; sizes.len()];
            for (j, size) in sizes.iter().enumerate() {
                reach
                    .iter_mut()
                    .zip(self.power.col_as_slice(j))
                    .for_each(|(sum, p)| *sum += p.rounded().abs() * size);
            }
            reach
        };
        let reach = (0..k).fold(deviation.clone(), spread);
        self.squared_norm < 1e-200
            || reach.iter().zip(&deviation).all(|(reach, own)| *reach <= T::ROUNDOFF.sqrt() * own)
    }
}

/// Shows that `a` is stable by finding a small power of it, and returns about Σⱼ ‖Aʲ‖².
pub(crate) fn growth<T: Real>(a: MatRef<'_, T>) -> Result<f64, Divergence> {
    let mut powers = Powers::new(a);
    for _ in 0..=MAX_DOUBLINGS {
        if powers.squared_norm < 1e-4 {
            return Ok(powers.growth);
        }
        powers.square()?;
    }
    Err(Divergence::Lingering)
}

/// Whether `a` is stable. Allocates nothing if one of its norms already says so.
pub(crate) fn is_stable(a: MatRef<'_, f64>) -> bool {
    let contracts =
        |a: MatRef<'_, f64>| a.col_iter().all(|column| column.iter().map(|x| x.abs()).sum::<f64>() < 1.0);
    contracts(a) || contracts(a.transpose()) || growth(a).is_ok()
}

/// Σⱼ Aʲ Q A′ʲ, with the growth of the powers. Each step doubles the number of terms.
pub(crate) fn sum<T: Real>(a: MatRef<'_, T>, q: MatRef<'_, T>) -> Result<(Mat<T>, f64), Divergence> {
    let mut powers = Powers::new(a);
    let (mut x, symmetric) = (q.to_owned(), is_symmetric(q));
    for _ in 0..=MAX_DOUBLINGS {
        if powers.is_negligible(1, &x) {
            return Ok((x, powers.growth));
        }
        set_product(&mut powers.spare, powers.power.as_ref(), x.as_ref());
        add_sandwich(&mut x, symmetric, powers.spare.as_ref(), powers.power.as_ref());
        // This often shows that the next power is negligible, without the cost of computing it.
        if powers.is_negligible(2, &x) {
            return Ok((x, powers.growth));
        }
        powers.square()?;
    }
    Err(Divergence::Lingering)
}
