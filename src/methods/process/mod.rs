//! Stationary processes as functions of white noise, and what one of them reveals about another.
//!
//! ```text
//! x[t+1] = A x[t] + B e[t]      e ~ N(0, I)
//! y[t]   = C x[t] + D e[t]
//! ```
//!
//! Processes driven by the same shocks can be stacked, combined and projected on one another's
//! histories. The result is again such a process, so a signal may itself depend on somebody's
//! expectation. Each operation adds states, and balanced truncation takes them away again.
//!
//! ```
//! use townsend::{nalgebra::{self, dmatrix}, process::Process};
//!
//! // A hidden AR(1) driven by the first shock, and a signal of it blurred by the second.
//! let hidden = Process::new(dmatrix![0.8], dmatrix![0.8, 0.0], dmatrix![1.0], dmatrix![1.0, 0.0])?;
//! let signal = Process::new(dmatrix![0.8], dmatrix![0.8, 0.0], dmatrix![1.0], dmatrix![1.0, 1.0])?;
//! let estimate = hidden.expectation_given(&signal)?;
//! assert!(estimate.covariance()?[(0, 0)] < hidden.covariance()?[(0, 0)]);
//!
//! // Two states suffice: the hidden one and its estimate.
//! assert_eq!(estimate.balance()?.states_for(1e-12), 2);
//! # Ok::<(), townsend::Error>(())
//! ```

mod balance;

use nalgebra::stack;

use crate::methods::state_space::{propagate, stationary_covariance};
use crate::methods::{kalman, regression};
use crate::numerics::dense::{symmetric_part, view};
use crate::numerics::{lyapunov, spectrum, validate};
use crate::{Error, Matrix, Result};
pub use balance::Balanced;

/// A process with n states, m shocks and k outputs. Its `A` is stable.
#[derive(Debug, Clone)]
pub struct Process {
    a: Matrix,
    b: Matrix,
    c: Matrix,
    d: Matrix,
}

impl Process {
    /// `a` is n × n, `b` n × m, `c` k × n and `d` k × m.
    ///
    /// # Errors
    /// [`Error::Unstable`] unless `a` is stable.
    pub fn new(a: Matrix, b: Matrix, c: Matrix, d: Matrix) -> Result<Self> {
        let n = validate::square("a", &a)?;
        let (m, k) = (b.ncols().max(1), c.nrows().max(1));
        validate::shape("b", &b, n, m)?;
        validate::shape("c", &c, k, n)?;
        validate::shape("d", &d, k, m)?;
        if !lyapunov::doubling::is_stable(view(&a)) {
            return Err(spectrum::unstable("`a`", &a));
        }
        Ok(Self { a, b, c, d })
    }

    /// The matrices `[A, B, C, D]`.
    pub fn matrices(&self) -> [&Matrix; 4] {
        [&self.a, &self.b, &self.c, &self.d]
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.a.nrows()
    }

    /// The process `weights · y`.
    pub fn combine(&self, weights: &Matrix) -> Result<Self> {
        validate::shape("weights", weights, weights.nrows().max(1), self.c.nrows())?;
        Ok(Self { a: self.a.clone(), b: self.b.clone(), c: weights * &self.c, d: weights * &self.d })
    }

    /// The outputs at the given positions.
    pub fn select(&self, outputs: &[usize]) -> Result<Self> {
        let k = self.c.nrows();
        if outputs.is_empty() || outputs.iter().any(|&i| i >= k) {
            return Err(Error::invalid("outputs", format!("must list one or more positions below {k}")));
        }
        self.combine(&Matrix::identity(k, k).select_rows(outputs))
    }

    /// This process's outputs followed by `other`'s. The two share their shocks.
    pub fn stack(&self, other: &Self) -> Result<Self> {
        validate::shape("the other process's b", &other.b, other.states(), self.b.ncols())?;
        Ok(Self {
            a: stack![self.a, 0; 0, other.a],
            b: stack![self.b; other.b],
            c: stack![self.c, 0; 0, other.c],
            d: stack![self.d; other.d],
        })
    }

    /// This process less `other`, output by output.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        let k = self.c.nrows();
        validate::shape("the other process's d", &other.d, k, self.d.ncols())?;
        self.stack(other)?.combine(&stack![Matrix::identity(k, k), -Matrix::identity(k, k)])
    }

    /// The process `y[t] + loading · e[t]`.
    pub fn plus_shocks(&self, loading: &Matrix) -> Result<Self> {
        validate::shape("loading", loading, self.d.nrows(), self.d.ncols())?;
        Ok(Self { d: &self.d + loading, ..self.clone() })
    }

    /// The stock `s[t+1] = root · s[t] + y[t]`. A root of zero gives the lag of `y`.
    pub fn accumulate(&self, root: f64) -> Result<Self> {
        if root.is_nan() || root.abs() >= 1.0 {
            return Err(Error::invalid("root", format!("must lie in (-1, 1), but is {root}")));
        }
        let identity = Matrix::identity(self.c.nrows(), self.c.nrows());
        Ok(Self {
            a: stack![self.a, 0; self.c, &identity * root],
            b: stack![self.b; self.d],
            c: stack![&self.c * 0.0, identity],
            d: &self.d * 0.0,
        })
    }

    /// The same law with `mixing · e` in place of `e`, to swap, rescale or silence shocks.
    pub fn driven_by(&self, mixing: &Matrix) -> Result<Self> {
        validate::shape("mixing", mixing, self.b.ncols(), mixing.ncols().max(1))?;
        Ok(Self { a: self.a.clone(), b: &self.b * mixing, c: self.c.clone(), d: &self.d * mixing })
    }

    /// The responses at horizons 0 to `horizons − 1` to a unit of each shock: k × m each.
    pub fn impulse_responses(&self, horizons: usize) -> Result<Vec<Matrix>> {
        let mut responses = propagate(&self.a, &self.b, &self.c, horizons)?;
        responses.insert(0, self.d.clone());
        responses.truncate(horizons);
        Ok(responses)
    }

    /// The covariance of `y[t]`.
    pub fn covariance(&self) -> Result<Matrix> {
        // As a product of factors it stays accurate when an output is a small difference of large ones.
        let factor = stack![&self.c * balance::gramian_factor(&self.a, &self.b)?.transpose(), self.d];
        let covariance = symmetric_part(&(&factor * factor.transpose()));
        validate::representable("the covariance", covariance.as_slice()).map(|()| covariance)
    }

    /// `cov(y[t+j], y[t])` for j = 0 to `lags − 1`.
    pub fn autocovariances(&self, lags: usize) -> Result<Vec<Matrix>> {
        let with_next_state = &self.a * stationary_covariance(&self.a, &self.b)? * self.c.transpose()
            + &self.b * self.d.transpose();
        let mut covariances = propagate(&self.a, &with_next_state, &self.c, lags)?;
        covariances.insert(0, self.covariance()?);
        covariances.truncate(lags);
        Ok(covariances)
    }

    /// `E(y[t] | s[t], s[t−1], …)`, where `s` is the process `signals`.
    ///
    /// # Errors
    /// [`Error::NoSolution`] if some combination of the signals can be predicted without error.
    pub fn expectation_given(&self, signals: &Self) -> Result<Self> {
        self.minus(&self.stack(signals)?.filtering_error(self.c.nrows())?)
    }

    /// The first `targets` outputs, less their expectation given the history of the rest.
    /// The signals need no measurement noise of their own.
    pub(crate) fn filtering_error(&self, targets: usize) -> Result<Self> {
        let signals = self.c.nrows() - targets;
        let (target_c, target_d) = (self.c.rows(0, targets), self.d.rows(0, targets));
        let (signal_c, signal_d) =
            (self.c.rows(targets, signals).into_owned(), self.d.rows(targets, signals).into_owned());
        let square = |m: &Matrix| symmetric_part(&(m * m.transpose()));
        let filter = kalman::Model::new(self.a.clone(), signal_c.clone(), square(&self.b), square(&signal_d))
            .with_cross_covariance(&self.b * signal_d.transpose())
            .solve_dual()?;
        let with_innovation =
            target_c * &filter.covariance * signal_c.transpose() + target_d * signal_d.transpose();
        let update = regression::coefficients(&with_innovation, &filter.innovation_covariance)?;
        Ok(Self {
            b: &self.b - &filter.gain * &signal_d,
            c: target_c - &update * signal_c,
            d: target_d - &update * signal_d,
            a: filter.closed_loop,
        })
    }

    /// Ranks the states by how much they matter, so that the least can be dropped.
    pub fn balance(&self) -> Result<Balanced> {
        Balanced::new(self)
    }
}
