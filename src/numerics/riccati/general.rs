//! The solution that control and filtering want: it stabilises all that can be stabilised.

use faer::Mat;
use nalgebra::stack;

use super::equation::Equation;
use super::scaled::{Candidate, MAX_WIDE_ORDER, Scaled};
use super::{Solution, doubling, horizon, lasting, newton, quotient};
use crate::numerics::dense::{self, Wide, cast, joint, norm, product, symmetric_part, to_matrix, view};
use crate::numerics::lyapunov::ACCEPTED_ERROR;
use crate::numerics::spectrum;
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

/// A computed root this near the unit circle is taken to be on it.
const NEAR_CIRCLE: f64 = 1e-7;

/// The Riccati equation of `√discount · A` and `√discount · B`.
pub(crate) struct Problem(Scaled);

/// How much of the discounted state dies out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stability {
    Whole,
    /// All but some roots that no control moves, or that lie on the circle at no cost.
    Partial {
        roots: usize,
        /// The largest modulus among them.
        radius: f64,
        /// Whether they grow faster than the rest dies out, so that sums of the two diverge.
        outgrows: bool,
    },
    /// Some roots explode, and no rule with a finite loss was found that stops them.
    Lacking,
}

pub(crate) struct Outcome {
    pub(crate) solution: Solution,
    pub(crate) stability: Stability,
    /// False if some combination of the controls is free, and changes no later cost.
    pub(crate) is_unique: bool,
    /// Whether it is a limit of finite horizons.
    pub(crate) is_limit: bool,
}

type Found = (Candidate, Stability);

impl Problem {
    pub(crate) fn new([a, b, q, r, s]: [&Matrix; 5], discount: f64) -> Result<Self> {
        Scaled::new([a, b, q, r], Some(s), discount).map(Self)
    }

    pub(crate) fn solve(&self) -> Result<Outcome> {
        let finish = |scaled: &Scaled, ((x, evaluation), stability): Found, is_unique, is_limit| {
            Ok(Outcome { solution: scaled.units.restore(&x, &evaluation)?, stability, is_unique, is_limit })
        };
        if let Some(candidate) = self.0.quickly() {
            return finish(&self.0, (candidate, Stability::Whole), true, false);
        }
        let scaled = &self.0.balanced();
        let priced = with_idle_controls_priced(scaled);
        let (scaled, is_unique) = (priced.as_ref().unwrap_or(scaled), priced.is_none());
        let reason = match algebraic(scaled) {
            Ok(found) => return finish(scaled, found, is_unique, false),
            Err(reason) => reason,
        };
        let found = by_horizons(scaled).map_err(|periods| match periods {
            Some(periods) => Error::NoSolution(format!(
                "{reason}; nor do finite horizons settle within this order's limit of {periods} periods"
            )),
            None => reason,
        })?;
        let is_unique = is_unique && free_controls(scaled, &found.0.0).1.is_empty();
        finish(scaled, found, is_unique, true)
    }

    /// The stabilising solution, with the digits of even its small entries.
    pub(crate) fn refined(&self) -> Result<Matrix> {
        let (x, _) = self.0.stabilising()?;
        let x = self.in_wide(&x).ok_or(Error::Precision("this ill-conditioned solution"))?;
        Ok(to_matrix(cast(x.as_ref()).as_ref()))
    }

    /// A stabilising solution in scaled units, taken to 32 digits and to the given units.
    fn in_wide(&self, x: &Mat<f64>) -> Option<Mat<Wide>> {
        newton::converge(&self.0.in_wide(), x).ok().map(|(x, _)| self.0.units.unscale(&x))
    }

    /// `X c` and `c′X c + floor`. If the second cancels, as it does when X is huge for a root near
    /// the circle, both come from a solution refined to 32 digits.
    pub(crate) fn weigh(&self, outcome: &Outcome, c: &Matrix, floor: &Matrix) -> (Matrix, Matrix) {
        let x = &outcome.solution.x;
        let (xc, terms) = (x * c, x.abs() * c.abs());
        let form = symmetric_part(&(c.tr_mul(&xc) + floor));
        let cancels =
            (0..c.ncols()).any(|j| form[(j, j)].abs() < 1e-4 * terms.column(j).dot(&c.column(j).abs()));
        let refines = cancels && outcome.stability == Stability::Whole;
        let Some(x) = refines.then(|| self.in_wide(&self.0.units.scale(x))).flatten() else {
            return (xc, form);
        };
        let (c, mut form): (Mat<Wide>, Mat<Wide>) = (cast(view(c)), cast(view(floor)));
        let xc = product(x.as_ref(), c.as_ref());
        dense::add_product(&mut form, 1.0, c.transpose(), xc.as_ref());
        let [xc, form] = [xc, form].map(|m| to_matrix(cast(m.as_ref()).as_ref()));
        (xc, symmetric_part(&form))
    }
}

/// A combination of controls that does nothing and costs nothing is left at zero if it is given a price.
fn with_idle_controls_priced(scaled: &Scaled) -> Option<Scaled> {
    let [a, b, q, r, s] = scaled.given.matrices();
    let idle = lasting::null_space(&lasting::unit_rows(&stack![b; s; r]), 1e-14)?;
    (!idle.is_empty()).then(|| {
        let r = symmetric_part(&(r + &idle * idle.transpose()));
        Scaled::in_units(scaled.units.clone(), Equation::of([&a, &b, &q, &r, &s]), scaled.discount)
    })
}

/// The stabilising solution, or else the one that is stabilising apart from the lasting paths.
fn algebraic(scaled: &Scaled) -> Result<Found> {
    let partial = lasting::find(scaled).and_then(|paths| {
        let (candidate, rest) = quotient::solve(scaled, &paths)?;
        let (roots, radius) = (paths.basis.ncols(), paths.radius);
        Some((candidate, Stability::Partial { roots, radius, outgrows: radius * rest >= 1.0 }))
    });
    let whole = || scaled.stabilising().map(|candidate| (candidate, Stability::Whole));
    match partial {
        Some(partial) if scaled.is_firmly_stabilisable() => Ok(whole().unwrap_or(partial)),
        Some(partial) => Ok(partial),
        None => whole(),
    }
}

/// The limit of the finite-horizon values, stabilised as far as it can be. The error holds the cap
/// on periods, if that is what ended the search.
fn by_horizons(scaled: &Scaled) -> Result<Found, Option<usize>> {
    let equation = scaled.in_doubles();
    let by_doubling = || {
        let x = if scaled.order() <= MAX_WIDE_ORDER {
            cast(doubling::minimal(&scaled.in_wide())?.as_ref())
        } else {
            doubling::minimal(equation)?
        };
        let evaluation = equation.evaluate(&x)?;
        (norm(&evaluation.residual) <= ACCEPTED_ERROR * evaluation.size).then_some(())?;
        let found = stabilise(scaled, (x, evaluation));
        // Doubling skips horizons, and with a negative cost one of those may have had no minimum.
        let [_, _, q, r, s] = equation.matrices();
        let is_minimum = validate::is_semidefinite(&joint(&q, &s, &r))
            || (found.1 != Stability::Lacking
                && validate::is_semidefinite(&free_controls(scaled, &found.0.0).0));
        is_minimum.then_some(found)
    };
    by_doubling().map_or_else(|| horizon::limit(equation).map(|limit| stabilise(scaled, limit)), Ok)
}

/// `R + B′XB`, and a basis for the controls that it leaves free.
fn free_controls(scaled: &Scaled, x: &Mat<f64>) -> (Matrix, Matrix) {
    let [_, b, _, r, _] = scaled.in_doubles().matrices();
    let curvature = symmetric_part(&(r + b.transpose() * to_matrix(x.as_ref()) * &b));
    let free = lasting::null_space(&curvature, 1e-13 * curvature.norm());
    (curvature, free.unwrap_or_default())
}

/// Moves a solution's explosive roots inside the circle. Two solutions differ by the value of a
/// problem whose only cost is that of departing from the first one's rule.
fn stabilise(scaled: &Scaled, (x, evaluation): Candidate) -> Found {
    let law = to_matrix(evaluation.closed_loop.as_ref());
    let Ok(roots) = spectrum::eigenvalues(&law) else { return ((x, evaluation), Stability::Lacking) };
    let moduli = || roots.iter().map(|z| z.re.hypot(z.im));
    if scaled.is_barely_discounted() && moduli().all(|modulus| modulus <= 1.0 + 1e-4) {
        let is_stable = moduli().all(|modulus| modulus < 1.0);
        return ((x, evaluation), if is_stable { Stability::Whole } else { Stability::Lacking });
    }
    if moduli().all(|modulus| modulus <= 1.0 + NEAR_CIRCLE) {
        let stability = match moduli().filter(|&modulus| modulus >= 1.0 - NEAR_CIRCLE).count() {
            0 => Stability::Whole,
            roots => Stability::Partial { roots, radius: 1.0, outgrows: false },
        };
        return ((x, evaluation), stability);
    }

    let b = to_matrix(scaled.in_doubles().b.as_ref());
    let (n, m) = b.shape();
    let (curvature, free) = free_controls(scaled, &x);
    // Free controls stabilise at no cost; any price on them picks one way of doing so.
    let is_free = !free.is_empty();
    let (used, price) = if is_free {
        (&free * free.transpose(), Matrix::identity(m, m))
    } else {
        (Matrix::identity(m, m), curvature)
    };
    let departure = Equation::of([&law, &(b * &used), &Matrix::zeros(n, n), &price, &Matrix::zeros(n, m)]);
    let moved = algebraic(&Scaled::in_units(scaled.units.clone(), departure, 1.0)).ok().and_then(
        |((value, extra), stability)| {
            let (mut x, mut gain) = (x.clone(), evaluation.gain.clone());
            dense::add(&mut x, if is_free { 0.0 } else { 1.0 }, &value);
            dense::add(&mut gain, 1.0, &extra.gain);
            let evaluation = scaled.in_doubles().follow(&x, gain, 0.0)?;
            let explodes = matches!(stability, Stability::Partial { radius, .. } if radius > 1.0);
            Some(((x, evaluation), if is_free && explodes { Stability::Lacking } else { stability }))
        },
    );
    moved.unwrap_or(((x, evaluation), Stability::Lacking))
}
