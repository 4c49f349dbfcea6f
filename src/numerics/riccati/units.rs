//! Units for the states and controls in which the solution's diagonal is roughly 1.
//!
//! All scales are powers of two, so changing units is exact.

use faer::Mat;

use super::Solution;
use super::equation::{Equation, Evaluation};
use crate::numerics::dense::{self, Real, Wide, norm, power_of_two};
use crate::numerics::lyapunov::relative;
use crate::numerics::validate;
use crate::{Matrix, Result};

/// A scaled state is `state[i]` times the given one, and likewise a control.
#[derive(Clone)]
pub(super) struct Units {
    state: Vec<f64>,
    control: Vec<f64>,
}

/// A state's scale, from its position and the scales known so far.
type Guess<'a> = &'a dyn Fn(usize, &[f64]) -> f64;

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.filter(|x| x.is_finite()).fold(0.0, |most, x| most.max(x.abs()))
}

impl Units {
    /// Guesses the square root of each state's cost from whichever coefficients bear on it.
    pub(super) fn choose(a: &Matrix, b: &Matrix, q: &Matrix, r: &Matrix, s: Option<&Matrix>) -> Self {
        let (n, m) = b.shape();
        let effort = |j: usize| r[(j, j)].abs().sqrt();
        let cross = |i: usize, j: usize| s.map_or(0.0, |s| s[(i, j)]);
        let mut state: Vec<f64> = (0..n).map(|i| q[(i, i)].abs().sqrt()).collect();

        // In order of preference: the cost of the states that it drives or shares a term with;
        // its terms shared with a control; the cost of moving it; that of the states that drive it.
        let guesses: [Guess<'_>; 4] = [
            &|i, known| largest((0..n).flat_map(|k| [a[(k, i)] * known[k], q[(k, i)] / known[k]])),
            &|i, _| largest((0..m).map(|j| cross(i, j) / effort(j))),
            &|i, _| 1.0 / largest((0..m).map(|j| b[(i, j)] / effort(j))),
            &|i, known| 1.0 / largest((0..n).map(|k| a[(i, k)] / known[k])),
        ];
        let fill = |state: &mut [f64], guess: Guess<'_>| {
            let mut filled = false;
            for i in 0..n {
                if state[i] == 0.0
                    && let value = guess(i, state)
                    && value.is_normal()
                {
                    state[i] = value;
                    filled = true;
                }
            }
            filled
        };
        while guesses.iter().any(|guess| fill(&mut state, guess)) {}

        // A state's own cost says little if it drives a far costlier one.
        let driven = |i: usize| largest((0..n).filter(|&k| k != i).map(|k| a[(k, i)] * state[k]));
        let mut state: Vec<f64> = (0..n).map(|i| state[i].max(driven(i) / 2.0)).collect();

        let fallback = power_of_two(largest(state.iter().copied()).max(q.amax().sqrt()));
        for scale in &mut state {
            *scale = if *scale == 0.0 { fallback } else { power_of_two(*scale) };
        }
        let control = (0..m)
            .map(|j| power_of_two(effort(j).max(largest((0..n).map(|i| b[(i, j)] * state[i])))))
            .collect();
        Self { state, control }
    }

    /// Further scales that even out the links of the states with no cost. Nothing else fixes their
    /// units, and a rank test would take a link that is merely in small units for none.
    pub(super) fn balancing(equation: &Equation<f64>) -> Self {
        const SWEEPS: usize = 50;
        let Equation { a, b, q, r, s } = equation;
        let (n, m) = (a.nrows(), b.ncols());
        let is_costly: Vec<bool> =
            (0..n).map(|i| q.row(i).iter().chain(s.row(i).iter()).any(|&x| x != 0.0)).collect();
        let control: Vec<f64> = (0..m)
            .map(|j| {
                let moved = largest((0..n).filter(|&i| is_costly[i]).map(|i| b[(i, j)]));
                power_of_two(moved.max(r[(j, j)].abs().sqrt()))
            })
            .collect();
        let mut state = vec![1.0; n];
        for _ in 0..SWEEPS {
            let mut changed = false;
            for i in (0..n).filter(|&i| !is_costly[i]) {
                let others = || (0..n).filter(|&k| k != i);
                let from_states = others().map(|k| a[(i, k)] / state[k]);
                let inward = state[i] * largest(from_states.chain((0..m).map(|j| b[(i, j)] / control[j])));
                let outward = largest(others().map(|k| a[(k, i)] * state[k])) / state[i];
                let factor = match (inward > 0.0, outward > 0.0) {
                    (true, true) => outward.sqrt() / inward.sqrt(),
                    (true, false) => 1.0 / inward,
                    (false, true) => outward,
                    (false, false) => 1.0,
                };
                if !(0.5..2.0).contains(&factor) {
                    state[i] *= power_of_two(factor * std::f64::consts::SQRT_2);
                    changed = true;
                }
            }
            if !changed {
                break;
            }
        }
        Self { state, control }
    }

    pub(super) fn then(&self, further: &Self) -> Self {
        let times = |first: &[f64], second: &[f64]| first.iter().zip(second).map(|(x, y)| x * y).collect();
        Self { state: times(&self.state, &further.state), control: times(&self.control, &further.control) }
    }

    pub(super) fn apply(
        &self,
        a: &Matrix,
        b: &Matrix,
        q: &Matrix,
        r: &Matrix,
        s: Option<&Matrix>,
    ) -> Equation<f64> {
        let (d, e) = (&self.state, &self.control);
        let (n, m) = b.shape();
        let mut equation = Equation {
            a: Mat::from_fn(n, n, |i, j| a[(i, j)] * d[i] / d[j]),
            b: Mat::from_fn(n, m, |i, j| b[(i, j)] * d[i] / e[j]),
            q: Mat::from_fn(n, n, |i, j| q[(i, j)] / d[i] / d[j]),
            r: Mat::from_fn(m, m, |i, j| r[(i, j)] / e[i] / e[j]),
            s: Mat::from_fn(n, m, |i, j| s.map_or(0.0, |s| s[(i, j)] / d[i] / e[j])),
        };
        dense::symmetrise(&mut equation.q);
        dense::symmetrise(&mut equation.r);
        equation
    }

    pub(super) fn of_states(&self, states: &[usize]) -> Self {
        Self { state: states.iter().map(|&i| self.state[i]).collect(), control: self.control.clone() }
    }

    /// A solution in scaled units.
    pub(super) fn scale(&self, x: &Matrix) -> Mat<f64> {
        Mat::from_fn(x.nrows(), x.ncols(), |i, j| x[(i, j)] / self.state[i] / self.state[j])
    }

    pub(super) fn unscale(&self, x: &Mat<Wide>) -> Mat<Wide> {
        let unit = |i: usize| Wide::of(self.state[i]);
        Mat::from_fn(x.nrows(), x.ncols(), |i, j| x[(i, j)] * unit(i) * unit(j))
    }

    /// The norm of a scaled matrix in the given units, divided by the largest scale squared so
    /// that it cannot overflow. An error small beside this is small in both sets of units.
    pub(super) fn given_norm(&self, m: &Mat<f64>) -> f64 {
        let top = largest(self.state.iter().copied());
        let weights: Vec<f64> = self.state.iter().map(|d| d / top).collect();
        norm(&Mat::from_fn(m.nrows(), m.ncols(), |i, j| m[(i, j)] * weights[i] * weights[j]))
    }

    pub(super) fn restore(&self, x: &Mat<f64>, evaluation: &Evaluation<f64>) -> Result<Solution> {
        let (d, e) = (&self.state, &self.control);
        let (n, m) = (d.len(), e.len());
        let solution = Solution {
            x: Matrix::from_fn(n, n, |i, j| x[(i, j)] * d[i] * d[j]),
            gain: Matrix::from_fn(m, n, |i, j| evaluation.gain[(i, j)] / e[i] * d[j]),
            closed_loop: Matrix::from_fn(n, n, |i, j| evaluation.closed_loop[(i, j)] / d[i] * d[j]),
            residual: relative(self.given_norm(&evaluation.residual), self.given_norm(x)),
        };
        for part in [&solution.x, &solution.gain, &solution.closed_loop] {
            validate::representable("the solution", part.as_slice())?;
        }
        Ok(solution)
    }
}
