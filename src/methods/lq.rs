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
use crate::numerics::riccati::general::{self, Outcome, Stability};
use crate::numerics::validate;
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
    /// Whether `√β·closed_loop` is stable. If no best rule makes it so, this one stabilises what it can.
    pub stabilising: bool,
    /// What is unusual about the answer, if it is not the one best stabilising rule.
    pub warning: Option<String>,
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
    /// costless state explode would lose less. A constant, a trend or outside growth may leave no
    /// such rule. The rest of the state is then stabilised, and [`Solution::warning`] says so.
    ///
    /// # Errors
    /// [`Error::NoSolution`] if the loss is infinite under every rule, or has no minimum.
    pub fn solve(&self) -> Result<Solution> {
        self.validate()?;
        let (equation, outcome) = self.minimise(1.0).map_err(|error| self.advise(error))?;
        let constant = self.loss_from_shocks(&equation, &outcome)?;
        Ok(Solution {
            closed_loop: &self.transition - &self.control * &outcome.solution.gain,
            warning: self.warning(&outcome),
            stabilising: outcome.stability == Stability::Whole,
            residual: outcome.solution.residual,
            feedback: outcome.solution.gain,
            value: outcome.solution.x,
            constant,
        })
    }

    /// Minimises `sign` times the loss.
    fn minimise(&self, sign: f64) -> Result<(general::Problem, Outcome)> {
        let [q, r] = [&self.state_cost, &self.control_cost].map(|cost| symmetric_part(cost) * sign);
        let (a, b, s) = (&self.transition, &self.control, &self.cross_cost * sign);
        let equation = general::Problem::new([a, b, &q, &r, &s], self.discount)?;
        let outcome = equation.solve().map_err(|error| match error {
            Error::NoSolution(reason) => {
                Error::NoSolution(format!("no rule was found with a finite least loss, and {reason}"))
            }
            error => error,
        })?;
        let curvature = r + b.tr_mul(&outcome.solution.x) * b * self.discount;
        if validate::is_semidefinite(&symmetric_part(&curvature)) {
            Ok((equation, outcome))
        } else {
            Err(Error::NoSolution("the loss has no minimum: it falls without bound in some control".into()))
        }
    }

    /// Tells the author of a payoff what to do.
    fn advise(&self, error: Error) -> Error {
        let cost = symmetric_part(&self.control_cost);
        let is_concave = validate::is_semidefinite(&-&cost);
        let is_payoff = || {
            let is_negative = is_concave && cost.amax() > 0.0;
            is_negative || ((is_concave || !validate::is_semidefinite(&cost)) && self.minimise(-1.0).is_ok())
        };
        match error {
            Error::NoSolution(_) if is_payoff() => Error::NoSolution(
                "the loss has no minimum, and looks like a payoff. To maximise it, change the signs of `state_cost`, \
                 `control_cost` and `cross_cost`: that gives the best rule, and its loss is minus the payoff"
                    .into(),
            ),
            error => error,
        }
    }

    fn warning(&self, outcome: &Outcome) -> Option<String> {
        let mut remarks = Vec::new();
        match outcome.stability {
            Stability::Whole => {}
            Stability::Partial { roots, radius, outgrows } => {
                remarks.push(format!(
                    "no best rule makes the whole discounted state die out, so this one stabilises all but {} of \
                     modulus {}{:.6}, from a constant, a trend or outside growth",
                    if roots == 1 { "one root".into() } else { format!("{roots} roots") },
                    if roots == 1 { "" } else { "up to " },
                    radius / self.discount.sqrt(),
                ));
                if outgrows {
                    remarks.push("that growth is so fast that present values of it may be infinite".into());
                }
            }
            Stability::Lacking => remarks.push(
                "this rule lets the discounted state explode, as in a Ponzi scheme: none that stabilises \
                 it was found with a finite loss"
                    .into(),
            ),
        }
        if !outcome.is_unique {
            remarks.push("some combination of the controls is free, so other rules are as good".into());
        }
        if outcome.is_limit {
            remarks.push("the answer comes from the limit of finite horizons".into());
        }
        (!remarks.is_empty()).then(|| remarks.join("; "))
    }

    fn loss_from_shocks(&self, equation: &general::Problem, outcome: &Outcome) -> Result<f64> {
        let (loading, value) = (&self.shock_loading, &outcome.solution.x);
        let shocks = loading.ncols();
        let each_period = equation.weigh(outcome, loading, &Matrix::zeros(shocks, shocks)).1.trace();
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
