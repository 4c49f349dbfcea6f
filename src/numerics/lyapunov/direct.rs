//! The equation as one linear system in n² unknowns, in extended precision.
//!
//! With a root repeated many times near the unit circle, rounding in the powers of A grows faster
//! than they decay. This takes no powers, but costs n⁶, so it is a last resort for small n.

use faer::{Mat, MatRef};

use crate::numerics::dense::{Lu, Real, Wide, norm, squared_norm};

const MAX_ORDER: usize = 20;

pub(super) struct Direct(Lu<Wide>);

impl Direct {
    /// `None` unless `a` is small and shown to be stable.
    pub(super) fn new(a: MatRef<'_, Wide>) -> Option<Self> {
        let n = a.nrows();
        if n > MAX_ORDER {
            return None;
        }
        let entry = |row: usize, column: usize| {
            Wide::of(f64::from(row == column)) - a[(row % n, column % n)] * a[(row / n, column / n)]
        };
        let mut direct = Self(Lu::new(Mat::from_fn(n * n, n * n, entry), 1));
        if direct.0.factor() == 0.0 {
            return None;
        }
        // Lyapunov's theorem: A is stable if some X and X − A X A′ are both positive definite.
        let x = direct.solve(&Mat::identity(n, n));
        let rounding = Wide::ROUNDOFF * (n * n) as f64 * norm(&x) * (1.0 + squared_norm(&a.to_owned()));
        (rounding < 0.5 && is_positive_definite(x)).then_some(direct)
    }

    pub(super) fn solve(&mut self, right: &Mat<Wide>) -> Mat<Wide> {
        let n = right.nrows();
        let mut stacked = Mat::from_fn(n * n, 1, |k, _| right[(k % n, k / n)]);
        self.0.solve(&mut stacked);
        Mat::from_fn(n, n, |i, j| stacked[(i + n * j, 0)])
    }
}

/// `A X A′ + Q − X` in about 48 digits, for an `a` and `q` that are doubles. Refinement with it
/// gains until the answer is exact to rounding, however ill-conditioned the system.
pub(super) fn residual(a: MatRef<'_, Wide>, q: &Mat<Wide>, x: &Mat<Wide>) -> Mat<Wide> {
    let n = a.nrows();
    let exact_product = |left: f64, right: f64| [left * right, left.mul_add(right, -(left * right))];
    Mat::from_fn(n, n, |i, j| {
        let (mut sum, mut lost) = (q[(i, j)].0, Wide::of(0.0));
        // Knuth's error-free addition: what each step rounds away is kept.
        let mut add = |term: f64| {
            let total = sum + term;
            let absorbed = total - sum;
            lost += Wide::of((sum - (total - absorbed)) + (term - absorbed));
            sum = total;
        };
        add(-x[(i, j)].0);
        add(-x[(i, j)].1);
        for (k, l) in (0..n).flat_map(|k| (0..n).map(move |l| (k, l))) {
            for weight in exact_product(a[(i, k)].0, a[(j, l)].0) {
                [x[(k, l)].0, x[(k, l)].1]
                    .into_iter()
                    .flat_map(|part| exact_product(weight, part))
                    .for_each(&mut add);
            }
        }
        Wide::of(sum) + lost
    })
}

/// Whether elimination meets only positive pivots.
fn is_positive_definite(mut x: Mat<Wide>) -> bool {
    crate::numerics::dense::symmetrise(&mut x);
    let n = x.nrows();
    (0..n).all(|k| {
        for (i, j) in (k + 1..n).flat_map(|i| (k + 1..n).map(move |j| (i, j))) {
            x[(i, j)] = x[(i, j)] - x[(i, k)] * x[(k, j)] / x[(k, k)];
        }
        x[(k, k)].rounded() > 0.0
    })
}
