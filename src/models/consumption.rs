//! Two permanent-income consumers with the same income and different information.
//!
//! One sees the news shock ε in `Δy[t+1] = ε[t+1] − ε[t]/β`. The other sees only income, whose
//! innovations form is `Δy[t+1] = a[t+1] − β a[t]`. Each minimises `E Σ βᵗ c[t]²` subject to
//! `c[t] + b[t] = β b[t+1] + y[t]`, where `b` is debt and `c` is measured from the bliss point.
//!
//! ```
//! use townsend::models::consumption::Parameters;
//!
//! let solution = Parameters::default().beta(0.9).solve()?;
//! assert!((solution.gain - 0.81).abs() < 1e-14);
//! assert!((solution.innovations.rule[1] + 0.81).abs() < 1e-12);
//! # Ok::<(), townsend::Error>(())
//! ```

use nalgebra::dmatrix;

use super::parameters::parameters;
use crate::Result;
use crate::methods::state_space::StateSpace;
use crate::methods::{kalman, lq};
use crate::numerics::riccati::general;
use crate::numerics::validate;

const TOO_NEAR: crate::Error = crate::Error::Precision("a discount factor this near 0 or 1");

parameters! {
    "beta" => beta: f64 = 0.95, Fraction, "discount factor, and price of a one-period bond";
    "sigma" => sigma: f64 = 1.0, Positive, "standard deviation of the news shock";
}

/// One consumer. The state is (income, latest shock, debt).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Consumer {
    /// The weights of consumption on the state: the interest on expected wealth.
    pub rule: [f64; 3],
    /// The standard deviation of the shock that this consumer sees.
    pub shock_deviation: f64,
    /// The solution of the LQ problem, with its value and residual. That problem holds `1/β` rounded,
    /// which moves the value by about `1e-16 / (1 − β)` of itself.
    pub control: lq::Solution,
    /// The state under the LQ rule, observed as (income, consumption, debt).
    pub system: StateSpace,
}

/// Both consumers, and the filter that links their shocks.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// The consumer who sees ε.
    pub news: Consumer,
    /// The consumer who sees only income.
    pub innovations: Consumer,
    /// The steady-state Kalman gain: `E(ε[t] | income to t) = gain · a[t]`.
    pub gain: f64,
    /// The variance of `ε[t]` given income to t.
    pub error_variance: f64,
}

impl Parameters {
    /// The filtering problem, with `ε[t]` as the state, `Δy[t+1]` as the observation, and σ as the unit.
    pub fn filter(&self) -> Result<kalman::Model> {
        self.validate()?;
        validate::representable("the interest rate", &[self.beta.powi(-2)])?;
        let one = || dmatrix![1.0];
        Ok(kalman::Model::new(dmatrix![0.0], dmatrix![-1.0 / self.beta], one(), one())
            .with_cross_covariance(one()))
    }

    /// Derives the innovations form with the Kalman filter, and solves both LQ problems.
    pub fn solve(&self) -> Result<Solution> {
        let filter = self.filter()?.steady_state()?;
        let error_variance = self.unit_error_variance()? * self.sigma * self.sigma;
        let innovation_deviation = self.sigma * filter.innovation_covariance[0].sqrt();
        validate::representable("the shocks' variance", &[error_variance, innovation_deviation])?;
        Ok(Solution {
            news: self.consumer(-1.0 / self.beta, self.sigma)?,
            innovations: self.consumer(filter.moving_average(2)?[1][0], innovation_deviation)?,
            gain: filter.gain[0],
            error_variance,
        })
    }

    /// The filter's error variance, from the state `(ε[t+1], ε[t])` and the observation `β Δy[t+1]`.
    /// Near β = 1 the variance is about `2 (1 − β)`, so the rounded `1/β` of [`Self::filter`] would spoil it.
    fn unit_error_variance(&self) -> Result<f64> {
        let (lag, news) = (dmatrix![0.0, 1.0; 0.0, 0.0], dmatrix![1.0, 0.0; 0.0, 0.0]);
        let observed = dmatrix![self.beta; -1.0];
        let dual = general::Problem::new([&lag, &observed, &news, &dmatrix![0.0], &dmatrix![0.0; 0.0]], 1.0)?;
        Ok(dual.refined().map_err(|_| TOO_NEAR)?[(1, 1)])
    }

    /// The consumer for whom `Δy[t+1] = shock[t+1] + lagged · shock[t]`.
    fn consumer(&self, lagged: f64, shock_deviation: f64) -> Result<Consumer> {
        let gross_rate = 1.0 / self.beta;
        let transition = dmatrix![1.0, lagged, 0.0; 0.0, 0.0, 0.0; -gross_rate, 0.0, gross_rate];
        let loading = dmatrix![shock_deviation; shock_deviation; 0.0];
        // Debt needs no penalty: asking for the stabilising solution rules out Ponzi schemes.
        let control = lq::Problem::new(
            transition,
            dmatrix![0.0; 0.0; gross_rate],
            crate::Matrix::zeros(3, 3),
            dmatrix![1.0],
            self.beta,
        )
        .with_shock_loading(loading.clone())
        .solve()?;
        if !control.stabilising {
            return Err(TOO_NEAR);
        }
        // Unlike the LQ rule, the interest on wealth loses no digits as β nears 1.
        let rule = [1.0, self.beta * lagged, self.beta - 1.0];
        let f = &control.feedback;
        let observed = dmatrix![1.0, 0.0, 0.0; -f[0], -f[1], -f[2]; 0.0, 0.0, 1.0];
        let system = StateSpace::new(control.closed_loop.clone(), loading)?.observing(observed)?;
        Ok(Consumer { rule, shock_deviation, control, system })
    }
}
