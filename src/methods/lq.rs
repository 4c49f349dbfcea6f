//! Discounted linear-quadratic control.
//!
//! Choose `u[t]` to minimise
//!
//! ```text
//! E Σ βᵗ (x′·state_cost·x + u′·control_cost·u + 2 x′·cross_cost·u)
//! subject to x[t+1] = transition·x[t] + control·u[t] + shock_loading·w[t+1],
//! ```
//!
//! where `w` is white noise with unit covariance. The best rule is `u = −F x`, and its expected
//! loss from `x` is `x′Px + d` (Ljungqvist and Sargent, *Recursive Macroeconomic Theory*, ch. 5).
//!
//! ```
//! use townsend::{lq, nalgebra::{self, dmatrix}};
//!
//! // Moving the state is free, so the best rule brings it to zero at once.
//! let problem = lq::Problem::new(dmatrix![0.9], dmatrix![1.0], dmatrix![1.0], dmatrix![0.0], 0.95);
//! let solution = problem.solve()?;
//! assert!((solution.feedback[(0, 0)] - 0.9).abs() < 1e-14);
//! # Ok::<(), townsend::Error>(())
//! ```

use crate::numerics::dense::symmetric_part;
use crate::numerics::{riccati, validate};
use crate::{Error, Matrix, Result, Vector};

/// A problem with n states and m controls. Only the symmetric part of a cost matrix matters.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem {
    /// The effect of the state on the next state, n × n.
    pub transition: Matrix,
    /// The effect of the control on the next state, n × m.
    pub control: Matrix,
    /// n × n; it may be indefinite.
    pub state_cost: Matrix,
    /// m × m; it may be singular.
    pub control_cost: Matrix,
    /// n × m; zero unless set.
    pub cross_cost: Matrix,
    /// n × k; no shocks unless set.
    pub shock_loading: Matrix,
    /// The discount factor β, in (0, 1].
    pub discount: f64,
}

/// The best rule, with its value and evidence.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// `F` in the rule `u = −F x`, m × n.
    pub feedback: Matrix,
    /// `P` in the loss `x′Px + d`.
    pub value: Matrix,
    /// `d`, the part of the loss due to future shocks.
    pub constant: f64,
    /// The law of motion under the rule, `transition − control·F`.
    pub closed_loop: Matrix,
    /// The relative residual of the Riccati equation.
    pub residual: f64,
    /// Whether `√β·closed_loop` is stable. If no best rule makes it so, the
    /// solution is the limit of the finite-horizon ones, and this is false.
    pub stabilising: bool,
}

impl Problem {
    /// A problem with no cross term and no shocks.
    pub fn new(
        transition: Matrix,
        control: Matrix,
        state_cost: Matrix,
        control_cost: Matrix,
        discount: f64,
    ) -> Self {
        let (n, m) = (transition.nrows(), control.ncols());
        let (cross_cost, shock_loading) = (Matrix::zeros(n, m), Matrix::zeros(n, 0));
        Self { transition, control, state_cost, control_cost, cross_cost, shock_loading, discount }
    }

    /// Sets the cross term.
    #[must_use]
    pub fn with_cross_cost(self, cross_cost: Matrix) -> Self {
        Self { cross_cost, ..self }
    }

    /// Sets the shocks' loading. It changes the loss, and not the rule.
    #[must_use]
    pub fn with_shock_loading(self, shock_loading: Matrix) -> Self {
        Self { shock_loading, ..self }
    }

    /// Finds the best rule among those that keep `Σ βᵗ ‖x[t]‖²` finite, even if one that lets a
    /// costless state explode would lose less. If there is none, see [`Solution::stabilising`].
    ///
    /// # Errors
    /// [`Error::NoSolution`] if the loss is infinite under every rule, or has no minimum.
    pub fn solve(&self) -> Result<Solution> {
        self.validate()?;
        let root = self.discount.sqrt();
        let (a, b) = (&self.transition * root, &self.control * root);
        let (q, r, s) =
            (symmetric_part(&self.state_cost), symmetric_part(&self.control_cost), &self.cross_cost);
        let (solution, stabilising) = match riccati::solve(&a, &b, &q, &r, Some(s)) {
            Ok(solution) => (solution, true),
            Err(Error::NoSolution(reason)) => {
                let limit = riccati::finite_horizon_limit(&a, &b, &q, &r, s);
                (
                    limit.ok_or_else(|| {
                        Error::NoSolution(format!("no rule was found with a finite least loss, and {reason}"))
                    })?,
                    false,
                )
            }
            Err(error) => return Err(error),
        };
        if !validate::is_semidefinite(&symmetric_part(&(&r + b.transpose() * &solution.x * &b))) {
            return Err(Error::NoSolution(
                "the loss has no minimum: it falls without bound in some control".into(),
            ));
        }
        let constant = self.loss_from_shocks(&solution.x)?;
        Ok(Solution {
            closed_loop: &self.transition - &self.control * &solution.gain,
            feedback: solution.gain,
            value: solution.x,
            constant,
            residual: solution.residual,
            stabilising,
        })
    }

    fn loss_from_shocks(&self, value: &Matrix) -> Result<f64> {
        let loading = &self.shock_loading;
        let each_period = loading.dot(&(value * loading));
        validate::representable(
            "the loss from the shocks",
            &[each_period / (1.0 - self.discount).max(f64::EPSILON)],
        )?;
        if self.discount < 1.0 {
            Ok(each_period * self.discount / (1.0 - self.discount))
        } else if each_period.abs() <= 1e-13 * loading.abs().dot(&(value.abs() * loading.abs())) {
            Ok(0.0)
        } else {
            Err(Error::NoSolution(format!(
                "the loss is infinite: with no discounting, the shocks add {each_period:.6e} to it every period. \
                 The rule does not depend on them, so leave them out to get it"
            )))
        }
    }

    fn validate(&self) -> Result<()> {
        let n = validate::square("transition", &self.transition)?;
        let m = self.control.ncols().max(1);
        validate::shape("control", &self.control, n, m)?;
        validate::shape("state_cost", &self.state_cost, n, n)?;
        validate::shape("control_cost", &self.control_cost, m, m)?;
        validate::shape("cross_cost", &self.cross_cost, n, m)?;
        validate::shape("shock_loading", &self.shock_loading, n, self.shock_loading.ncols())?;
        if self.discount > 0.0 && self.discount <= 1.0 {
            Ok(())
        } else {
            Err(Error::invalid("discount", format!("must lie in (0, 1], but is {}", self.discount)))
        }
    }
}

impl Solution {
    /// The expected discounted loss from `state`, `x′Px + d`.
    pub fn loss(&self, state: &Vector) -> Result<f64> {
        validate::vector("state", state, self.value.nrows())?;
        let loss = state.dot(&(&self.value * state)) + self.constant;
        validate::representable("the loss", &[loss]).map(|()| loss)
    }
}
