//! Paths that cost nothing and never die out: constants, fixed trends, seasonals, outside growth.
//!
//! A path is a state with the control that goes with it. Those that have the root z are the
//! solutions of `A x + B u = z x`, `Q x + S u = 0` and `S′x + R u = 0`, with their Jordan chains.
//! Rank tests find them, so the answer does not depend on the coordinates of the state.

use nalgebra::{Complex, stack};

use super::doubling;
use super::equation::Equation;
use super::scaled::Scaled;
use crate::Matrix;
use crate::numerics::dense::{joint, to_matrix, view};
use crate::numerics::spectrum;

/// How nearly a path must follow the law of motion, and a root lie on the circle.
pub(super) const SLACK: f64 = 1e-11;

/// A cost or a control must vanish this much more nearly, since its square root moves the answer.
const STRICTNESS: f64 = 100.0;

/// The farthest that rounding is taken to scatter a repeated root.
const WIDEST_SCATTER: f64 = 0.03;

/// A cap on the sum of the cubes of the orders of the rank tests: about a minute's work.
const MAX_WORK: f64 = 5e10;

type Root = Complex<f64>;

fn modulus(z: Root) -> f64 {
    z.re.hypot(z.im)
}

pub(super) struct Paths {
    /// One path in each column: n states above m controls.
    pub(super) basis: Matrix,
    /// The largest modulus of their discounted roots.
    pub(super) radius: f64,
}

/// The costless paths whose root is on the unit circle, or is outside it and moved by no control.
pub(super) fn find(scaled: &Scaled) -> Option<Paths> {
    let [a, b, q, r, s] = scaled.in_doubles().matrices();
    let own = spectrum::eigenvalues(&a).ok()?;
    let mut search = Search {
        roots: candidate_roots(scaled, &own),
        own,
        unmoved: roots_under_some_rule(&a, &b)?,
        is_discounted: scaled.discount != 1.0,
        paths: Paths { basis: Matrix::zeros(b.nrows() + b.ncols(), 0), radius: 0.0 },
        costs: joint(&q, &s, &r),
        work: 0.0,
        a,
        b,
    };
    search.roots.retain(|&z| modulus(z) > 1.0 - WIDEST_SCATTER);
    if scaled.is_barely_discounted() {
        search.roots.retain(|&z| modulus(z) > 1.0 + 1e-4);
    } else if !search.is_discounted {
        for z in [Root::new(1.0, 0.0), Root::new(-1.0, 0.0)] {
            search.take(z, search.near(z, WIDEST_SCATTER).len())?;
        }
    }
    // Rounding scatters a repeated root but spares the mean of the pieces, so groups go before their parts.
    let mut tried = Vec::new();
    for reach in (0..16).map(|step| WIDEST_SCATTER / 4f64.powi(step)) {
        for centre in search.roots.clone() {
            let group = search.near(centre, reach * modulus(centre));
            if let Some(z) = search.repeated_root(&group).filter(|z| !tried.contains(z)) {
                tried.push(z);
                search.take(z, group.len())?;
            }
        }
    }
    Some(search.paths).filter(|paths| paths.basis.ncols() > 0)
}

/// Under a heavier discount the paths die out, so the best rule leaves them be and shows their roots.
fn candidate_roots(scaled: &Scaled, own: &[Root]) -> Vec<Root> {
    let shrink = 0.9 / own.iter().map(|&z| modulus(z)).fold(1.0, f64::max);
    let impatient: Equation<f64> = scaled.in_doubles().discounted(shrink * shrink);
    let under_best_rule = || {
        let evaluation = impatient.evaluate(&doubling::stabilising(&impatient, 1.0).ok()?)?;
        spectrum::eigenvalues(&(to_matrix(evaluation.closed_loop.as_ref()) / shrink)).ok()
    };
    under_best_rule().unwrap_or_else(|| own.to_vec())
}

/// A root that no control moves is among those of any rule. This spares most others a rank test.
fn roots_under_some_rule(a: &Matrix, b: &Matrix) -> Option<Vec<Root>> {
    let rule = Matrix::from_fn(b.ncols(), b.nrows(), |i, j| (((i + 2) * (j + 3) * (j + 1)) as f64).sin());
    spectrum::eigenvalues(&(a + b * rule)).ok()
}

struct Search {
    a: Matrix,
    b: Matrix,
    costs: Matrix,
    is_discounted: bool,
    /// The candidates not yet accounted for.
    roots: Vec<Root>,
    /// The roots of A.
    own: Vec<Root>,
    unmoved: Vec<Root>,
    paths: Paths,
    work: f64,
}

impl Search {
    fn near(&self, centre: Root, reach: f64) -> Vec<Root> {
        self.roots.iter().copied().filter(|&z| modulus(z - centre) <= reach).collect()
    }

    /// The root of which `group` may be the pieces, if it is worth a rank test.
    fn repeated_root(&self, group: &[Root]) -> Option<Root> {
        let count = group.len() as f64;
        let mean = group.iter().sum::<Root>() / count;
        // A root of A itself is known better than through a computed rule.
        let mut own = self.own.clone();
        own.retain(|&z| modulus(z - mean) <= 2.0 * WIDEST_SCATTER * modulus(mean));
        own.sort_by(|&x, &y| modulus(x - mean).total_cmp(&modulus(y - mean)));
        let own_mean = own.iter().take(group.len()).sum::<Root>() / count;
        let mean = if modulus(own_mean - mean) <= 1e-7 { own_mean } else { mean };
        let size = modulus(mean);
        let scatter = group.iter().map(|&z| modulus(z - mean) / size).fold(0.0, f64::max);
        let is_candidate = if (size - 1.0).abs() <= SLACK {
            // With interest at the rate of discount, debt and a constant lie evenly about the circle.
            !self.is_discounted || scatter <= SLACK
        } else {
            size > 1.0 && self.unmoved.iter().any(|&z| modulus(z - mean) <= (4.0 * scatter + 1e-6) * size)
        };
        let z = if mean.im.abs() <= SLACK * size { Root::new(mean.re, 0.0) } else { mean };
        (is_candidate && z.im >= 0.0 && scatter.powf(count) <= 1e-9).then_some(z)
    }

    /// Adds the paths of a root that is repeated at most `count` times. `None` ends the search.
    fn take(&mut self, z: Root, count: usize) -> Option<()> {
        let n = self.a.nrows();
        let explodes = modulus(z) > 1.0 + SLACK;
        let mut unreached = None;
        if explodes {
            let found = chains(&self.a.transpose(), &self.b.transpose(), z, count, &mut self.work)?;
            if found.ncols() == 0 {
                return Some(());
            }
            unreached = Some(found);
        }
        let mut paths = chains(&stack![self.a, self.b], &self.costs, z, count, &mut self.work)?;
        if let Some(unreached) = unreached {
            // Each direction out of the controls' reach needs a path. Any other path is to be stabilised.
            if paths.ncols() < unreached.ncols() {
                return None;
            }
            let overlap = unreached.tr_mul(&paths.rows(0, n));
            let (_, values, combinations) = spectrum::svd(&view(&overlap).to_owned()).ok()?;
            values.iter().all(|&value| value > 1e-9).then_some(())?;
            paths *= combinations;
        }
        if paths.ncols() > 0 {
            let taken = if z.im == 0.0 { paths.ncols() } else { paths.ncols() / 2 };
            self.roots.sort_by(|&x, &y| modulus(y - z).total_cmp(&modulus(x - z)));
            self.roots.truncate(self.roots.len().saturating_sub(taken));
            let radius = self.paths.radius.max(if explodes { modulus(z) } else { 1.0 });
            self.paths = Paths { basis: stack![self.paths.basis, paths], radius };
        }
        Some(())
    }
}

/// A real basis for the vectors that `constraints` sends to zero, and that `next` sends to z times
/// their first rows, plus earlier links of the chain. A complex z brings its conjugate.
fn chains(next: &Matrix, constraints: &Matrix, z: Root, count: usize, work: &mut f64) -> Option<Matrix> {
    let (n, width) = next.shape();
    // A complex vector is its real part above its imaginary part.
    let parts = if z.im == 0.0 { 1 } else { 2 };
    let weights: Vec<f64> = next.row_iter().map(|row| 1.0 / row.amax().max(modulus(z))).collect();
    let strict = unit_rows(constraints) * STRICTNESS;
    let height = n + strict.nrows();
    let mut found = Matrix::zeros(parts * width, 0);
    while found.ncols() < parts * count {
        let mut system = Matrix::zeros(parts * height, parts * width + found.ncols());
        for part in 0..parts {
            let (top, left) = (part * height, part * width);
            system.view_mut((top, left), next.shape()).copy_from(next);
            system.view_mut((top + n, left), strict.shape()).copy_from(&strict);
            system.view_mut((top, parts * width), (n, found.ncols())).copy_from(&found.rows(left, n));
            for (i, &weight) in weights.iter().enumerate() {
                system[(top + i, left + i)] -= z.re;
                if parts == 2 {
                    system[(top + i, width - left + i)] = if part == 0 { z.im } else { -z.im };
                }
                system.row_mut(top + i).scale_mut(weight);
            }
        }
        *work += (system.ncols() as f64).powi(3);
        (*work <= MAX_WORK).then_some(())?;
        let longer = null_space(&system, SLACK)?.rows(0, parts * width).into_owned();
        if longer.ncols() <= found.ncols() {
            break;
        }
        found = orthonormal(&longer)?;
    }
    orthonormal(&found.rows(0, width).into_owned())
}

/// Each row over its largest entry, so that a tiny cost still counts as one.
pub(super) fn unit_rows(m: &Matrix) -> Matrix {
    let sizes: Vec<f64> = m.row_iter().map(|row| row.amax()).collect();
    m.map_with_location(|i, _, x| if x == 0.0 { 0.0 } else { x / sizes[i] })
}

/// An orthonormal basis for the vectors that `m` shrinks to `tolerance` or less.
pub(super) fn null_space(m: &Matrix, tolerance: f64) -> Option<Matrix> {
    let tall = m.clone().resize_vertically(m.nrows().max(m.ncols()), 0.0);
    let (_, values, vectors) = spectrum::svd(&view(&tall).to_owned()).ok()?;
    let rank = values.iter().filter(|&&value| value > tolerance).count();
    Some(vectors.columns(rank, m.ncols() - rank).into_owned())
}

fn orthonormal(m: &Matrix) -> Option<Matrix> {
    if m.is_empty() { Some(m.clone()) } else { spectrum::svd(&view(m).to_owned()).ok().map(|(u, _, _)| u) }
}
