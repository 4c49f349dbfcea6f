//! The Kalman filter, recursive and in its steady state.
//!
//! ```text
//! x[t+1] = transition·x[t] + w[t+1]      cov(w) = state_noise
//! y[t]   = observation·x[t] + v[t]       cov(v) = measurement_noise,  cov(w[t+1], v[t]) = cross_covariance
//! ```
//!
//! The filter tracks `x̂[t] = E(x[t] | y[t−1], y[t−2], …)`. In the steady state it gives the
//! *innovations form* `x̂[t+1] = transition·x̂[t] + K a[t]`, `y[t] = observation·x̂[t] + a[t]`, whose
//! shock `a` is the part of `y` that its past does not predict (Anderson and Moore 1979).
//!
//! ```
//! use townsend::{kalman, nalgebra::{self, dmatrix}};
//!
//! // A random walk seen with noise, both of unit variance: the gain is 1 / the golden ratio.
//! let one = || dmatrix![1.0];
//! let steady = kalman::Model::new(one(), one(), one(), one()).steady_state()?;
//! assert!((steady.gain[(0, 0)] - (5f64.sqrt() - 1.0) / 2.0).abs() < 1e-14);
//! # Ok::<(), townsend::Error>(())
//! ```

use crate::methods::regression;
use crate::numerics::dense::{joint, symmetric_part};
use crate::numerics::riccati::general::{self, Stability};
use crate::numerics::{riccati, validate};
use crate::{Error, Matrix, Result, Vector};

/// A hidden state of order n, seen through k observations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Model {
    /// n × n.
    pub transition: Matrix,
    /// k × n.
    pub observation: Matrix,
    /// The covariance of the state's shock, n × n.
    pub state_noise: Matrix,
    /// The covariance of the measurement error, k × k. It may be zero.
    pub measurement_noise: Matrix,
    /// The covariance of `w[t+1]` with `v[t]`, n × k; zero unless set.
    pub cross_covariance: Matrix,
}

/// The filter once its covariance has settled.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SteadyState {
    /// The gain `K` of the innovations form, n × k.
    pub gain: Matrix,
    /// The covariance of `x[t] − x̂[t]`.
    pub covariance: Matrix,
    /// The covariance of the innovation `a[t]`.
    pub innovation_covariance: Matrix,
    /// `transition − K·observation`, the law of the error `x − x̂`.
    pub closed_loop: Matrix,
    /// The relative residual of the Riccati equation.
    pub residual: f64,
    /// Whether `closed_loop` is stable. If not, it has a root on the unit circle.
    pub stabilising: bool,
    /// What is unusual about the answer, if the filter is not stable.
    pub warning: Option<String>,
    transition: Matrix,
    observation: Matrix,
    measurement_noise: Matrix,
    /// The covariance of the state with the innovation.
    with_state: Matrix,
}

/// A filter that takes one observation at a time.
#[derive(Debug, Clone)]
pub struct Filter {
    model: Model,
    mean: Vector,
    covariance: Matrix,
}

impl Model {
    /// A model whose two noises are uncorrelated.
    pub fn new(
        transition: Matrix,
        observation: Matrix,
        state_noise: Matrix,
        measurement_noise: Matrix,
    ) -> Self {
        let cross_covariance = Matrix::zeros(transition.nrows(), observation.nrows());
        Self { transition, observation, state_noise, measurement_noise, cross_covariance }
    }

    /// Sets the covariance of `w[t+1]` with `v[t]`.
    #[must_use]
    pub fn with_cross_covariance(self, cross_covariance: Matrix) -> Self {
        Self { cross_covariance, ..self }
    }

    /// The steady state: the stabilising solution of the control problem's dual.
    ///
    /// If a root on the unit circle receives no shock, as that of a constant, a fixed trend or a
    /// seasonal does, no filter is stable. Such states are then taken as known, as they are in the
    /// long run if they are observed, and [`SteadyState::warning`] says so.
    pub fn steady_state(&self) -> Result<SteadyState> {
        self.validate()?;
        let (a, g) = (self.transition.transpose(), self.observation.transpose());
        let noises = [&a, &g, &self.state_noise, &self.measurement_noise, &self.cross_covariance];
        let dual = general::Problem::new(noises, 1.0)?;
        let outcome = dual.solve()?;
        let warning = match outcome.stability {
            Stability::Whole => None,
            Stability::Partial { roots, radius, .. } if radius <= 1.0 => Some(format!(
                "the filter is not stable: it keeps {} on the unit circle, from a constant, a fixed trend, a \
                 seasonal or an overdifferenced series. That much of the state is taken as known, and an error \
                 in it never dies out",
                if roots == 1 { "one root".into() } else { format!("{roots} roots") },
            )),
            // With an explosive error, the least doubt about the first state would lead elsewhere.
            _ => {
                return Err(Error::NoSolution(
                    "the filter has no steady state: the system has an explosive root that no observation sees"
                        .into(),
                ));
            }
        };
        let (with_state, innovation) = dual.weigh(&outcome, &g, &self.measurement_noise);
        let is_singular = warning.is_some() && regression::Moments::factor(&innovation).is_err();
        if is_singular || !outcome.is_unique {
            return Err(singular_innovation());
        }
        Ok(self.filter_from(outcome.solution, with_state, innovation, warning))
    }

    /// The stable filter, for covariances that are valid by construction.
    pub(crate) fn solve_dual(&self) -> Result<SteadyState> {
        let (a, g) = (self.transition.transpose(), self.observation.transpose());
        let dual =
            riccati::solve(&a, &g, &self.state_noise, &self.measurement_noise, Some(&self.cross_covariance))?;
        let (with_state, innovation) = (&dual.x * g, self.innovation_covariance(&dual.x));
        Ok(self.filter_from(dual, with_state, innovation, None))
    }

    fn filter_from(
        &self,
        dual: riccati::Solution,
        with_state: Matrix,
        innovation_covariance: Matrix,
        warning: Option<String>,
    ) -> SteadyState {
        SteadyState {
            gain: dual.gain.transpose(),
            innovation_covariance,
            covariance: dual.x,
            closed_loop: dual.closed_loop.transpose(),
            residual: dual.residual,
            stabilising: warning.is_none(),
            warning,
            transition: self.transition.clone(),
            observation: self.observation.clone(),
            measurement_noise: self.measurement_noise.clone(),
            with_state,
        }
    }

    /// Starts a filter from a prior for the first period's state.
    pub fn filter(&self, mean: Vector, covariance: Matrix) -> Result<Filter> {
        let n = self.validate()?;
        validate::vector("mean", &mean, n)?;
        validate::covariance("covariance", &covariance, n)?;
        Ok(Filter { model: self.clone(), mean, covariance })
    }

    fn innovation_covariance(&self, covariance: &Matrix) -> Matrix {
        symmetric_part(
            &(&self.observation * covariance * self.observation.transpose() + &self.measurement_noise),
        )
    }

    fn noise(&self) -> Matrix {
        joint(&self.state_noise, &self.cross_covariance, &self.measurement_noise)
    }

    fn validate(&self) -> Result<usize> {
        let n = validate::square("transition", &self.transition)?;
        let k = self.observation.nrows().max(1);
        validate::shape("observation", &self.observation, k, n)?;
        validate::covariance("state_noise", &self.state_noise, n)?;
        validate::covariance("measurement_noise", &self.measurement_noise, k)?;
        validate::shape("cross_covariance", &self.cross_covariance, n, k)?;
        if !validate::is_semidefinite(&self.noise()) {
            return Err(Error::invalid(
                "cross_covariance",
                "implies a correlation above 1 between the two noises",
            ));
        }
        Ok(n)
    }
}

fn singular_innovation() -> Error {
    Error::NoSolution(
        "the innovation's covariance is singular: some combination of the observations is known in advance"
            .into(),
    )
}

impl SteadyState {
    /// The gain at t given t, n × k: `E(x[t] | y[t], y[t−1], …) = x̂[t] + filtered_gain · a[t]`.
    /// If the two noises are uncorrelated, [`Self::gain`] is `transition` times this.
    pub fn filtered_gain(&self) -> Result<Matrix> {
        regression::coefficients(&self.with_state, &self.innovation_covariance).or_else(|_| {
            // The steady state has shown that the innovations differ, however slightly.
            let solved = self.innovation_covariance.clone().lu().solve(&self.with_state.transpose());
            solved.map(|solved| solved.transpose()).ok_or_else(singular_innovation)
        })
    }

    /// The covariance of `x[t]`, given `y` up to and including t.
    pub fn filtered_covariance(&self) -> Result<Matrix> {
        let (gain, n) = (self.filtered_gain()?, self.covariance.nrows());
        // Joseph's form, in which an error in the gain counts only by its square.
        let left = Matrix::identity(n, n) - &gain * &self.observation;
        let from_noise = &gain * &self.measurement_noise * gain.transpose();
        Ok(symmetric_part(&(&left * &self.covariance * left.transpose() + from_noise)))
    }

    /// The first `count` coefficients of `y[t] = Σ Ψ[j] a[t−j]`, from `Ψ[0] = I`.
    pub fn moving_average(&self, count: usize) -> Result<Vec<Matrix>> {
        let mut coefficients = self.markov_parameters(&self.transition, count)?;
        let k = self.observation.nrows();
        coefficients.insert(0, Matrix::identity(k, k));
        coefficients.truncate(count);
        Ok(coefficients)
    }

    /// The first `count` coefficients of `y[t] = Σ Π[j] y[t−j] + a[t]`, from `Π[1]`.
    pub fn autoregression(&self, count: usize) -> Result<Vec<Matrix>> {
        self.markov_parameters(&self.closed_loop, count)
    }

    /// `observation · lawʲ · K` for j = 0, 1, …
    fn markov_parameters(&self, law: &Matrix, count: usize) -> Result<Vec<Matrix>> {
        crate::methods::state_space::propagate(law, &self.gain, &self.observation, count)
    }
}

impl Filter {
    /// The forecast of the state, given the observations so far.
    pub fn mean(&self) -> &Vector {
        &self.mean
    }

    /// The covariance of that forecast's error.
    pub fn covariance(&self) -> &Matrix {
        &self.covariance
    }

    /// Takes `y[t]`, moves the forecast on to `x[t+1]`, and returns the innovation `a[t]`.
    ///
    /// # Errors
    /// [`Error::NoSolution`] if the innovation's covariance is singular. The filter is then unchanged.
    pub fn observe(&mut self, observed: &Vector) -> Result<Vector> {
        let Model { transition, observation, cross_covariance, .. } = &self.model;
        validate::vector("observed", observed, observation.nrows())?;
        let innovation = observed - observation * &self.mean;
        let with_next_state = transition * &self.covariance * observation.transpose() + cross_covariance;
        let gain =
            regression::coefficients(&with_next_state, &self.model.innovation_covariance(&self.covariance))
                .map_err(|_| singular_innovation())?;

        // Joseph's form: a sum of covariances, which rounding cannot make indefinite.
        let closed_loop = transition - &gain * observation;
        let n = transition.nrows();
        let on_noise = nalgebra::stack![Matrix::identity(n, n), -&gain];
        let covariance = &closed_loop * &self.covariance * closed_loop.transpose()
            + &on_noise * self.model.noise() * on_noise.transpose();
        let mean = transition * &self.mean + gain * &innovation;
        validate::representable("the filter's covariance", covariance.as_slice())?;
        validate::representable("the filter's mean", mean.as_slice())?;
        (self.mean, self.covariance) = (mean, symmetric_part(&covariance));
        Ok(innovation)
    }
}
