//! A discounted equation in good units, and the search for its stabilising solution.

use faer::Mat;

use super::diagnosis::{self, Obstacle};
use super::equation::{Equation, Evaluation};
use super::units::Units;
use super::{doubling, newton};
use crate::numerics::dense::{Wide, cast, norm};
use crate::numerics::lyapunov::{self, ACCEPTED_ERROR};
use crate::numerics::validate;
use crate::{Matrix, Result};

/// Multiples of the identity, in scaled units, from which doubling starts. Starting above zero
/// reaches unstable modes that carry no cost, and allows a singular `R`. An indefinite problem can
/// break down at any one start, so there are others; they are irregular so that round inputs do
/// not hit them all.
pub(super) const STARTS: [f64; 5] = [1.0, 0.0, 1.37e3, 0.61e-3, -0.83];

/// The largest order at which doubling runs in extended precision, which is slow.
pub(super) const MAX_WIDE_ORDER: usize = 64;

/// The largest order at which the inputs are shaken, which takes several such runs to their cap.
const MAX_SHAKEN_ORDER: usize = 20;

/// A solution in scaled units, with the equation's two sides there.
pub(super) type Candidate = (Mat<f64>, Evaluation<f64>);

pub(super) struct Scaled {
    pub(super) units: Units,
    /// Not discounted, so that each precision can take the discount's root to its own digits.
    pub(super) given: Equation<f64>,
    pub(super) discount: f64,
    discounted: Option<Equation<f64>>,
}

impl Scaled {
    pub(super) fn new([a, b, q, r]: [&Matrix; 4], s: Option<&Matrix>, discount: f64) -> Result<Self> {
        let n = validate::square("a", a)?;
        let m = b.ncols().max(1);
        validate::shape("b", b, n, m)?;
        validate::symmetric("q", q, n)?;
        validate::symmetric("r", r, m)?;
        if let Some(s) = s {
            validate::shape("s", s, n, m)?;
        }
        let units = if discount == 1.0 {
            Units::choose(a, b, q, r, s)
        } else {
            Units::choose(&(a * discount.sqrt()), &(b * discount.sqrt()), q, r, s)
        };
        let given = units.apply(a, b, q, r, s);
        Ok(Self::in_units(units, given, discount))
    }

    pub(super) fn in_units(units: Units, given: Equation<f64>, discount: f64) -> Self {
        let discounted = (discount != 1.0).then(|| given.discounted(discount));
        Self { units, given, discount, discounted }
    }

    /// The same equation, in units that suit rank tests.
    pub(super) fn balanced(&self) -> Self {
        let change = Units::balancing(self.in_doubles());
        let [a, b, q, r, s] = self.given.matrices();
        Self::in_units(self.units.then(&change), change.apply(&a, &b, &q, &r, Some(&s)), self.discount)
    }

    pub(super) fn order(&self) -> usize {
        self.given.a.nrows()
    }

    /// Whether discounting kills a constant or a trend, but leaves it too near the circle for a rank test to tell.
    pub(super) fn is_barely_discounted(&self) -> bool {
        (1.0 - 1e-6..1.0).contains(&self.discount)
    }

    pub(super) fn in_doubles(&self) -> &Equation<f64> {
        self.discounted.as_ref().unwrap_or(&self.given)
    }

    pub(super) fn in_wide(&self) -> Equation<Wide> {
        self.given.discounted(self.discount)
    }

    /// The stabilising solution, if one run of doubling in doubles is shown to give it.
    pub(super) fn quickly(&self) -> Option<Candidate> {
        self.accept(doubling::stabilising(self.in_doubles(), STARTS[0]).ok()?).ok()
    }

    /// The stabilising solution, or the reason why there is none.
    pub(super) fn stabilising(&self) -> Result<Candidate> {
        let mut obstacle = Obstacle::Divergence;
        let in_doubles = STARTS.iter().map(|&start| doubling::stabilising(self.in_doubles(), start));
        let in_wide = STARTS
            .iter()
            .filter(|_| self.order() <= MAX_WIDE_ORDER)
            .map(|&start| doubling::stabilising(&self.in_wide(), start).map(|x| cast(x.as_ref())));
        for guess in in_doubles.chain(in_wide) {
            match guess.and_then(|x| self.accept(x).or_else(|x| newton::refine(&self.in_wide(), &x))) {
                Ok(candidate) => return Ok(candidate),
                Err(found) => obstacle = obstacle.max(found),
            }
        }
        Err(diagnosis::explain(self.in_doubles(), obstacle))
    }

    /// Accepts `x` if its closed loop is stable and its error bound small, and otherwise hands it back.
    fn accept(&self, x: Mat<f64>) -> Result<Candidate, Mat<f64>> {
        match self.in_doubles().evaluate(&x) {
            Some(evaluation)
                if evaluation.pivot > 1e-5
                    && (is_accurate_as_a_whole(&self.units, &x, &evaluation)
                        || is_accurate_entry_by_entry(&x, &evaluation)) =>
            {
                Ok((x, evaluation))
            }
            _ => Err(x),
        }
    }

    /// Whether a stabilising solution is seen to exist, and not by rounding in the inputs. A constant
    /// written in other coordinates can be stabilised through errors in the sixteenth digit, but
    /// the rule and its margin of stability then change wholly with those digits.
    pub(super) fn is_firmly_stabilisable(&self) -> bool {
        if self.order() > MAX_SHAKEN_ORDER {
            return false;
        }
        let shaken = |by: f64| {
            let equation: Equation<Wide> = self.given.shaken(by * f64::EPSILON).discounted(self.discount);
            let x = STARTS[..2].iter().find_map(|&start| doubling::stabilising(&equation, start).ok())?;
            let evaluation = equation.evaluate(&x)?;
            let growth = lyapunov::doubling::growth(evaluation.closed_loop.as_ref()).ok()?;
            Some([growth, 1.0 + norm(&evaluation.gain)])
        };
        let Some(first) = shaken(32.0) else { return false };
        [-32.0, 0.0].into_iter().all(|by| {
            shaken(by).is_some_and(|other| first.iter().zip(other).all(|(x, y)| (x - y).abs() <= 0.25 * y))
        })
    }
}

/// The residual, times the most that the closed loop can magnify it; NaN if that loop is unstable.
fn error_bound(closed_loop: &Mat<f64>, residual: &Mat<f64>, size_of_terms: f64) -> f64 {
    lyapunov::doubling::growth(closed_loop.as_ref()).unwrap_or(f64::NAN)
        * norm(residual).max(f64::EPSILON * size_of_terms)
}

fn is_accurate_as_a_whole(units: &Units, x: &Mat<f64>, evaluation: &Evaluation<f64>) -> bool {
    error_bound(&evaluation.closed_loop, &evaluation.residual, evaluation.size)
        <= ACCEPTED_ERROR * units.given_norm(x)
}

/// The bound in the units that make `x`'s diagonal exactly 1. It is the tighter one when the first
/// guess at units was poor.
fn is_accurate_entry_by_entry(x: &Mat<f64>, evaluation: &Evaluation<f64>) -> bool {
    let n = x.nrows();
    let scale: Vec<f64> = (0..n).map(|i| x[(i, i)].abs().sqrt()).collect();
    let closed_loop = Mat::from_fn(n, n, |i, j| evaluation.closed_loop[(i, j)] * scale[i] / scale[j]);
    let residual = Mat::from_fn(n, n, |i, j| evaluation.residual[(i, j)] / scale[i] / scale[j]);
    error_bound(&closed_loop, &residual, evaluation.size / norm(x) * (n as f64).sqrt()) <= ACCEPTED_ERROR
}
