//! Two ways to a fixed point of S.

use super::law::{Law, moved};
use super::map::unit;
use super::{Economy, Projection, gmres, project};
use crate::{Error, Matrix, Result, Vector};

/// The gap at which an iteration has converged, in standard units.
const CONVERGED: f64 = 1e-14;

/// The largest gap accepted once rounding in S stops Newton's method from gaining.
const ACCEPTED: f64 = 1e-9;

const MAX_NEWTON_STEPS: usize = 150;

/// Beliefs that their own consequences confirm.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Equilibrium {
    /// One matrix for each type of agent.
    pub beliefs: Vec<Matrix>,
    /// `T(β)`.
    pub t: Matrix,
    /// `V(β)`.
    pub v: Matrix,
    /// The stationary covariance of the state.
    pub covariance: Matrix,
    /// The largest entry of `S(β) − β`, with every variable scaled to unit variance.
    pub residual: f64,
    /// The number of steps taken.
    pub steps: usize,
}

impl Equilibrium {
    fn at(beliefs: Vec<Matrix>, projection: Projection, steps: usize) -> Self {
        let residual = projection.size(&moved(&projection.beliefs, &beliefs, -1.0));
        Self { beliefs, t: projection.t, v: projection.v, covariance: projection.covariance, residual, steps }
    }
}

/// A trial law of motion. Laws are flattened into vectors, with each state in standard deviations.
///
/// The search runs over laws, not beliefs: the beliefs that it then meets are always regressions,
/// at which T is far better behaved than at a guess between them.
struct Trial {
    projection: Projection,
    /// The law that the best beliefs imply, less this one.
    gap: Law,
    units: Vector,
}

fn flatten(law: &Law) -> Vector {
    Vector::from_iterator(law.t.len() + law.v.len(), law.t.iter().chain(&law.v).copied())
}

impl Trial {
    fn new(economy: &(impl Economy + ?Sized), law: Law) -> Result<Self> {
        let projection = Projection::under(economy, law)?;
        let implied = Law::at(economy, &projection.beliefs)?;
        let deviation = projection.covariance.diagonal().map(unit);
        let t = Matrix::from_fn(deviation.len(), deviation.len(), |i, j| deviation[i] / deviation[j]);
        let v = Matrix::from_fn(deviation.len(), economy.shocks(), |i, _| deviation[i]);
        let gap = Law { t: implied.t - &projection.t, v: implied.v - &projection.v };
        Ok(Self { projection, gap, units: flatten(&Law { t, v }) })
    }

    fn scaled(&self, law: &Law) -> Vector {
        flatten(law).component_div(&self.units)
    }

    fn unscaled(&self, vector: &Vector) -> Law {
        let (n, entries) = (self.gap.t.nrows(), vector.component_mul(&self.units));
        let (t, v) = entries.as_slice().split_at(n * n);
        Law { t: Matrix::from_column_slice(n, n, t), v: Matrix::from_column_slice(n, v.len() / n, v) }
    }

    /// Whether the two laws forecast alike. With nearly collinear states their coefficients may still differ.
    fn is_accepted(&self) -> bool {
        let covariance = &self.projection.covariance;
        let squared_gap = (&self.gap.t * covariance).component_mul(&self.gap.t).column_sum()
            + self.gap.v.map(|x| x * x).column_sum();
        let alike = squared_gap
            .iter()
            .zip(&covariance.diagonal())
            .all(|(gap, &variance)| gap.abs().sqrt() <= ACCEPTED * unit(variance));
        alike && self.scaled(&self.gap).amax() <= ACCEPTED.sqrt()
    }

    /// The next trial, if it is admissible and its gap is about what the linear model predicts.
    fn step(&self, economy: &(impl Economy + ?Sized), damping: f64) -> Option<Self> {
        let (projection, gap) = (&self.projection, self.scaled(&self.gap));
        let size = gap.norm();
        let apply = |direction: &Vector| {
            let in_beliefs = projection.derivative(economy, &self.unscaled(direction))?;
            Ok(direction * (1.0 + damping)
                - self.scaled(&projection.law_derivative(economy, &projection.beliefs, &in_beliefs)?))
        };
        let step = gmres::solve(apply, &gap, size.max(CONVERGED / size).clamp(1e-6, 1e-2)).ok()?;
        let change = self.unscaled(&step);
        let next =
            Self::new(economy, Law { t: &projection.t + change.t, v: &projection.v + change.v }).ok()?;
        ((self.scaled(&next.gap) - step * damping).norm() <= 0.5 * size).then_some(next)
    }
}

/// Finds a fixed point of S from `start`. T must be stable at `start`, and defined at `S(start)`.
///
/// It takes Newton steps where they work, so it also finds equilibria that learning cannot.
/// Elsewhere it damps them into implicit steps of the relaxed iteration (Kelley and Keyes 1998).
pub fn equilibrium(economy: &(impl Economy + ?Sized), start: &[Matrix]) -> Result<Equilibrium> {
    let mut trial = Trial::new(economy, Law::at(economy, start)?)?;
    // The inverse of the time step: zero is Newton's method.
    let mut damping = 0.0;
    for steps in 0..MAX_NEWTON_STEPS {
        let converged = trial.scaled(&trial.gap).amax() <= CONVERGED;
        match if converged { None } else { trial.step(economy, damping) } {
            Some(next) => {
                trial = next;
                damping = if damping > 0.05 { damping / 3.0 } else { 0.0 };
            }
            None if trial.is_accepted() => {
                // The trial's own law is nearer the fixed point than the one its beliefs imply.
                let Projection { beliefs, t, v, covariance, .. } = trial.projection;
                let checked = project(economy, &beliefs)?;
                return Ok(Equilibrium { t, v, covariance, ..Equilibrium::at(beliefs, checked, steps) });
            }
            None if damping > 1e9 => break,
            None => damping = (4.0 * damping).max(0.5),
        }
    }
    Err(Error::NoConvergence { what: "the search for a fixed point of S", steps: MAX_NEWTON_STEPS })
}

/// Iterates `β ← β + step · (S(β) − β)`, equation (22) of Marcet and Sargent (1989), until the
/// residual is within `tolerance`. A move that would make T unstable is halved until it does not.
///
/// Near an equilibrium with real eigenvalues it converges if `step < 2 / max |eigenvalue|`.
///
/// # Errors
/// [`Error::NoSolution`] if the path leads out of the stable set, and [`Error::NoConvergence`] at `max_steps`.
pub fn euler_method(
    economy: &(impl Economy + ?Sized),
    start: &[Matrix],
    step: f64,
    tolerance: f64,
    max_steps: usize,
) -> Result<Equilibrium> {
    const MAX_HALVINGS: i32 = 20;
    for (name, value) in [("step", step), ("tolerance", tolerance)] {
        if !(value > 0.0 && value.is_finite()) {
            return Err(Error::invalid(name, format!("must be positive and finite, but is {value}")));
        }
    }
    let (mut beliefs, mut projection) = (start.to_vec(), project(economy, start)?);
    for steps in 0..=max_steps {
        let gap = moved(&projection.beliefs, &beliefs, -1.0);
        if projection.size(&gap) <= tolerance {
            return Ok(Equilibrium::at(beliefs, projection, steps));
        }
        let admissible = |halvings| {
            let next = moved(&beliefs, &gap, step * 0.5f64.powi(halvings));
            project(economy, &next).ok().map(|projection| (next, projection))
        };
        (beliefs, projection) = (0..MAX_HALVINGS).find_map(admissible).ok_or_else(|| {
            Error::NoSolution("Euler's method ran into the edge of the beliefs that make T stable".into())
        })?;
    }
    Err(Error::NoConvergence { what: "Euler's method", steps: max_steps })
}
