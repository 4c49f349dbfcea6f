//! Two ways to a fixed point, and when each of them stops.
//!
//! Newton's method is quick near a fixed point, and reaches those that repel the rounds. Anderson's needs no
//! step to be an improvement, so it gets out of the hollows in which Newton's stalls.

use crate::Vector;
use crate::equilibrium::dispersed::mixing::mix;
use crate::equilibrium::dispersed::obstacle::Step;
use crate::equilibrium::dispersed::tolerances::ROUGH;
use crate::numerics::gmres;
use crate::numerics::matrices::dot;

/// A Newton step solves its linear system at least this closely, and never more closely than the next step would need.
const FORCING: (f64, f64) = (0.03, 1e-4);

const NEWTON_STEPS: usize = 12;
const HALVINGS: i32 = 6;

/// Near an answer, a step that fails may have gone far along a direction that the rounds barely see. It is then damped,
/// at these multiples of the change over the step's length.
const DAMPINGS: [f64; 4] = [1.0, 3.0, 10.0, 30.0];

/// A step must gain this share of what it would gain if the rounds were linear (Armijo's rule).
const SUFFICIENT: f64 = 0.1;

const MIXED_ROUNDS: usize = 150;
const MEMORY: usize = 40;

/// With so long a memory the fit needs only a guard against rounding.
const MIXING_RIDGE: f64 = 1e-12;

/// Below this change, a Newton step that fails has met rounding, which mixing cannot mend.
const ROUNDING: f64 = 1e-9;

/// How fast a round's change falls along a direction: a product with minus its Jacobian.
pub(super) trait Fall: FnMut(&Vector) -> Step<Vector> {}
impl<F: FnMut(&Vector) -> Step<Vector>> Fall for F {}

/// A map whose fixed point is sought.
pub(super) trait Rounds {
    /// One round: the point that `x` implies, less `x`.
    fn change(&self, x: &Vector) -> Step<Vector>;
    fn jacobian(&self, x: &Vector) -> Step<impl Fall>;
}

/// The nearest that an iteration came.
pub(super) struct Settled {
    pub(super) unknowns: Vector,
    pub(super) change: f64,
}

fn length(x: &Vector) -> f64 {
    let length = dot(x.as_slice(), x.as_slice()).sqrt();
    if length.is_nan() { f64::INFINITY } else { length }
}

/// Newton's method, and Anderson's from the same start if that stalls.
pub(super) fn settle(rounds: &impl Rounds, start: Vector, goal: f64) -> Step<Settled> {
    after_newton(rounds, start.clone(), newton(rounds, start, goal)?, goal)
}

/// The better of Newton's `first` answer and Anderson's from `start`, which is sought only if it may help.
pub(super) fn after_newton(rounds: &impl Rounds, start: Vector, first: Settled, goal: f64) -> Step<Settled> {
    if first.change <= goal.max(ROUNDING) {
        return Ok(first);
    }
    let second = anderson(rounds, &|gap| gap, start, goal, MIXED_ROUNDS)?;
    Ok(if second.change < first.change { second } else { first })
}

/// Solves `change(x) = 0`. Each step comes from GMRES, whose every product with the Jacobian counts as a round.
pub(super) fn newton(rounds: &impl Rounds, mut x: Vector, goal: f64) -> Step<Settled> {
    let mut gap = rounds.change(&x)?;
    'steps: for _ in 0..NEWTON_STEPS {
        let size = length(&gap);
        if size <= goal || size.is_infinite() {
            break;
        }
        let forcing = size.max(0.5 * goal / size).clamp(FORCING.1, FORCING.0.max(0.5 * goal / size));
        let system = gmres::reduce(rounds.jacobian(&x.clone())?, &gap, forcing)?;
        let step = system.solution();
        let halved = |halvings: i32| (&step * 0.5_f64.powi(halvings), 0.5_f64.powi(halvings));
        let dampings = if size <= ROUGH { &DAMPINGS[..] } else { &[] };
        let damped = dampings.iter().map(|times| (system.damped(times * size / length(&step)), 1.0));
        for (step, share) in [halved(0)].into_iter().chain(damped).chain((1..=HALVINGS).map(halved)) {
            let next = &x + step;
            let next_gap = rounds.change(&next)?;
            if length(&next_gap) < (1.0 - SUFFICIENT * share) * size {
                (x, gap) = (next, next_gap);
                continue 'steps;
            }
        }
        break;
    }
    Ok(Settled { change: length(&gap), unknowns: x })
}

/// `step` turns a round's change into the move that is mixed. It ends after `patience` rounds that do not halve the change.
pub(super) fn anderson(
    rounds: &impl Rounds,
    step: &dyn Fn(Vector) -> Vector,
    mut x: Vector,
    goal: f64,
    patience: usize,
) -> Step<Settled> {
    let mut best = Settled { unknowns: x.clone(), change: f64::INFINITY };
    let (mut history, mut halved) = (Vec::new(), (0, f64::INFINITY));
    for round in 0..MIXED_ROUNDS {
        let gap = rounds.change(&x)?;
        let size = length(&gap);
        if size < best.change {
            best = Settled { unknowns: x.clone(), change: size };
        }
        if size < 0.5 * halved.1 {
            halved = (round, size);
        }
        if size <= goal || size.is_infinite() || round >= halved.0 + patience {
            break;
        }
        let step = step(gap);
        history.push(((x + &step).data.into(), step.data.into()));
        x = Vector::from_vec(mix(&history[history.len().saturating_sub(MEMORY)..], MIXING_RIDGE));
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use nalgebra::dvector;

    use super::*;

    /// A change in one unknown, with its derivative.
    struct Scalar(fn(f64) -> (f64, f64));

    impl Rounds for Scalar {
        fn change(&self, x: &Vector) -> Step<Vector> {
            Ok(dvector![self.0(x[0]).0])
        }

        fn jacobian(&self, x: &Vector) -> Step<impl Fall> {
            Ok(|direction: &Vector| Ok(direction * -self.0(x[0]).1))
        }
    }

    #[test]
    fn newton_reaches_a_fixed_point_that_repels_the_rounds() {
        let square = Scalar(|x| (x * x - x, 2.0 * x - 1.0));
        let found = newton(&square, dvector![0.8], 1e-12).unwrap();
        assert!((found.unknowns[0] - 1.0).abs() < 1e-12);
    }

    #[test]
    fn mixing_leaves_the_hollow_in_which_newton_stalls() {
        // The change has a least size of 2 near zero, and its root is at 6.
        let hollow = Scalar(|x| if 2.0 + x * x < 6.0 - x { (2.0 + x * x, 2.0 * x) } else { (6.0 - x, -1.0) });
        assert!(newton(&hollow, dvector![0.01], 1e-10).unwrap().change >= 2.0);
        assert!((settle(&hollow, dvector![0.01], 1e-10).unwrap().unknowns[0] - 6.0).abs() < 1e-9);
    }
}
