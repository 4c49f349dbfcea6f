//! A warm start: the chord method with an earlier answer's Jacobian, after a linear predictor if need be.

use std::sync::Arc;

use super::problem::Problem;
use super::settle::{Rounds, Settled, after_newton, anderson, newton, settle};
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::numerics::gmres;
use crate::numerics::matrices::{inverse, mul};
use crate::{Matrix, Vector};

/// With more unknowns, a product with the inverse Jacobian would cost more than the rounds that it saves.
const MAX_UNKNOWNS: usize = 1200;

/// The rounds in which steps from the old Jacobian must halve the change: at first, and after a prediction.
const PATIENCE: [usize; 2] = [2, 8];

/// The change to which the linear rounds are solved. Their answer is seldom nearer than this to the true one.
const PREDICTED: f64 = 1e-2;

/// A point with no larger change is a better start than the one that led to it.
const NEAR: f64 = 1e-3;

#[derive(Debug, Clone)]
pub(super) struct WarmStart {
    /// Those of the targets and the signals, in the file's units.
    pub(super) responses: Arc<Matrix>,
    /// Gives Newton's step from a round's change. It costs a product for each unknown, but changes little with the
    /// parameters, so that a search with it needs a few rounds where it would need dozens.
    pub(super) inverse_jacobian: Option<Arc<Matrix>>,
}

/// `None` if there are too many unknowns for it to pay.
pub(super) fn inverse_jacobian(problem: &Problem<'_>, x: &Vector) -> Step<Option<Matrix>> {
    let count = x.len();
    if count > MAX_UNKNOWNS {
        return Ok(None);
    }
    let (mut fall, mut falls) = (problem.jacobian(x)?, Vec::with_capacity(count * count));
    for unknown in 0..count {
        let direction = Vector::from_fn(count, |i, _| f64::from(i == unknown));
        falls.extend_from_slice(fall(&direction)?.as_slice());
    }
    inverse(&Matrix::from_vec(count, count, falls)).map(Some).ok_or(Obstacle::Rounding)
}

impl WarmStart {
    /// The fixed point, from the earlier wedges `start`.
    ///
    /// Old wedges in a new model can give signals that are far from either equilibrium's, where the rounds bend
    /// sharply. So if they do not settle at once, the agents' errors are first taken to be linear about the earlier
    /// responses. That answer is wrong only by the square of the move from one equilibrium to the other.
    pub(super) fn settle(&self, problem: &Problem<'_>, start: Vector, goal: f64) -> Step<Settled> {
        let mut best = self.correct(problem, start.clone(), goal, PATIENCE[0])?;
        if best.change > goal.max(NEAR) {
            best = self.correct(problem, self.predict(problem, start)?, goal, PATIENCE[1])?;
        }
        match &self.inverse_jacobian {
            _ if best.change <= goal => Ok(best),
            Some(_) => settle(problem, best.unknowns, goal),
            None => after_newton(problem, best.unknowns.clone(), best, goal),
        }
    }

    fn predict(&self, problem: &Problem<'_>, start: Vector) -> Step<Vector> {
        // A coefficient that has reached zero can change whose forecasts feed back.
        if problem.responses(&problem.guess(&start)).shape() != self.responses.shape() {
            return Ok(start);
        }
        let (gap, mut fall) = problem.linearised(&self.responses, &start)?;
        if gap.norm() <= PREDICTED || !gap.norm().is_finite() {
            return Ok(start);
        }
        let solved = gmres::solve(|direction| fall(&self.step(direction)), &gap, PREDICTED / gap.norm())?;
        Ok(self.step(&solved) + &start)
    }

    fn step(&self, gap: &Vector) -> Vector {
        self.inverse_jacobian.as_ref().map_or_else(
            || gap.clone(),
            |inverse| {
                Vector::from_vec(
                    mul(inverse, &Matrix::from_column_slice(gap.len(), 1, gap.as_slice())).data.into(),
                )
            },
        )
    }

    /// The chord method, which takes Newton's steps with the old Jacobian, and mixes them. With none, Newton's own.
    fn correct(&self, problem: &Problem<'_>, start: Vector, goal: f64, patience: usize) -> Step<Settled> {
        match &self.inverse_jacobian {
            Some(_) => anderson(problem, &|gap| self.step(&gap), start, goal, patience),
            None => newton(problem, start, goal),
        }
    }
}
