//! The equilibrium in which firms filter all that they have seen.
//!
//! Then `K[t+1] = λ̃ K[t] + (N f / d) ρ / (λ − ρ) · θ̂[t] − (N / d) w[t]`, where `θ̂[t]` is the firm's
//! estimate of `θ[t]`. Given a law for industry b's estimate, a Kalman filter gives one for a's.
//! Balanced truncation keeps that law small; the roles swap; and so on until it stops changing.
//!
//! Inside this file θ has unit variance, and capital is measured by its effect on the price.

use nalgebra::{dmatrix, stack};

use super::{Parameters, Roots};
use crate::methods::process::Process;
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

const MAX_ROUNDS: usize = 500;

/// The distance between successive estimates at which the iteration stops.
const CONVERGED: f64 = 2e-12;

/// The largest distance accepted once rounding stops the iteration from gaining.
const ACCEPTED: f64 = 1e-9;

/// The share of capital's standard deviation at which an error bound makes the answer useless.
const USELESS: f64 = 1e-4;

/// One of the two industries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Industry {
    /// The first.
    A,
    /// The second.
    B,
}

/// The equilibrium. Every process in it is driven by the five shocks, scaled to unit variance;
/// `w[t]` moves `K[t+1]`, and as in the paper it enters forecasts only then.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WholeHistory {
    /// Industry a's capital, with as few states as the error bound allows.
    pub capital: Process,
    /// The outputs `(K_a, u_a, K_b, u_b, θ)`, for joint moments.
    pub state: Process,
    /// The variance of capital.
    pub var_k: f64,
    /// The Hankel singular values of capital, largest first.
    pub hankel_values: Vec<f64>,
    /// A bound on the standard deviation of the error in `capital`, and so on the error in each
    /// impulse response. It takes the measured rate of convergence to hold for the remaining rounds.
    pub error_bound: f64,
    /// The distance between the last two rounds' estimates of θ, over θ's standard deviation.
    pub residual: f64,
    /// The number of rounds taken.
    pub rounds: usize,
    /// What industry a forecasts from: u_a, p_b, and the lagged w_a that its capital shows.
    signals: Process,
}

/// The model in standard units.
struct Scaled {
    roots: Roots,
    /// The weight of capital on the estimate of θ.
    feedback: f64,
    rental: f64,
    noise: f64,
    theta: Process,
}

fn shock(position: usize, size: f64) -> Matrix {
    Matrix::from_fn(1, 5, |_, j| if j == position { size } else { 0.0 })
}

/// Relabels the industries.
fn mirror(process: &Process) -> Result<Process> {
    process.driven_by(&Matrix::identity(5, 5).select_rows(&[1, 0, 2, 4, 3]))
}

fn deviation(process: &Process) -> Result<f64> {
    Ok(process.covariance()?[0].sqrt())
}

impl Scaled {
    fn new(parameters: &Parameters) -> Result<Self> {
        let (roots, rho, unit) = (parameters.roots()?, parameters.rho, parameters.var_theta.sqrt());
        let feedback =
            parameters.price_slope() * parameters.responsiveness() * rho * roots.forward_weight(rho);
        let (rental, noise) =
            (parameters.price_slope() * parameters.rental_effect() / unit, parameters.var_eps.sqrt() / unit);
        validate::representable(
            "the ratio of the shocks' variances",
            &[rental * rental, noise * noise, 1.0 / (noise * noise)],
        )?;
        let innovation = shock(2, parameters.innovation_share());
        let theta = Process::new(dmatrix![rho], innovation.clone(), dmatrix![rho], innovation)?;
        Ok(Self { roots, feedback, rental, noise, theta })
    }

    /// Industry a's capital, given its estimate of θ.
    fn capital(&self, estimate: &Process) -> Result<Process> {
        estimate
            .combine(&dmatrix![self.feedback])?
            .plus_shocks(&shock(3, -self.rental))?
            .accumulate(self.roots.stable)
    }

    /// `(θ, u_a, p_b, w_a)`, given b's capital. The current w_a says nothing of θ, so it may stand in
    /// for the lagged one, which would cost a state.
    fn view_of_a(&self, other_capital: &Process) -> Result<Process> {
        let joint =
            self.theta.stack(other_capital)?.combine(&dmatrix![1.0, 0.0; 1.0, 0.0; 1.0, -1.0; 0.0, 0.0])?;
        let direct = stack![shock(0, 0.0); shock(0, self.noise); shock(1, self.noise); shock(3, 1.0)];
        joint.plus_shocks(&direct)
    }

    /// Industry a's best estimate of θ, if industry b's is the mirror image of `estimate`.
    fn respond(&self, estimate: &Process) -> Result<Process> {
        let view = self.view_of_a(&mirror(&self.capital(estimate)?)?)?;
        self.theta.minus(&view.filtering_error(1)?)
    }

    /// Iterates from firms that use only their own signal.
    fn iterate(&self) -> Result<Iterated> {
        let mut estimate = self.theta.expectation_given(&self.theta.plus_shocks(&shock(0, self.noise))?)?;
        let (mut distances, mut relaxation) = (vec![1.0], 1.0);
        for rounds in 1..=MAX_ROUNDS {
            let last = distances[rounds - 1];
            let mut next = self.respond(&estimate)?;
            if relaxation < 1.0 {
                next = next.stack(&estimate)?.combine(&dmatrix![relaxation, 1.0 - relaxation])?;
            }
            // Early rounds need few states, because the next round will change their answer anyway.
            let balanced = next.balance()?;
            let states = balanced.states_for((1e-3 * last * relaxation).max(0.1 * CONVERGED));
            let next = balanced.truncate(states);
            let distance = deviation(&next.minus(&estimate)?)? / relaxation;
            distances.push(distance);
            estimate = next;

            let stalled = rounds > 4 && distance > 0.7 * distances[rounds - 2];
            let truncation = balanced.error_bound(states) / relaxation;
            if (distance <= CONVERGED && truncation <= ACCEPTED && last <= ACCEPTED)
                || (stalled && distance <= ACCEPTED)
            {
                let error = (distance + truncation) / (1.0 - contraction(&distances));
                return Ok(Iterated { estimate, error, residual: distance, rounds });
            }
            if stalled && relaxation == 1.0 {
                relaxation = 0.5;
            }
        }
        Err(Error::NoConvergence { what: "the iteration on the firms' filters", steps: MAX_ROUNDS })
    }
}

struct Iterated {
    estimate: Process,
    error: f64,
    residual: f64,
    rounds: usize,
}

/// The worst rate of convergence over any two rounds that stand clear of rounding, and at least 1/2.
fn contraction(distances: &[f64]) -> f64 {
    let rates = distances.windows(3).skip(2).filter(|d| d[2] > ACCEPTED).map(|d| (d[2] / d[0]).sqrt());
    rates.fold(0.5, f64::max).min(0.99)
}

impl Parameters {
    /// The equilibrium in which firms use their whole history. It ignores `lags` and `ma`.
    pub fn whole_history(&self) -> Result<WholeHistory> {
        let model = Scaled::new(self)?;
        let Iterated { estimate, error, residual, rounds } = model.iterate()?;
        let (demand_unit, capital_unit) = (self.var_theta.sqrt(), self.var_theta.sqrt() / self.price_slope());

        let balanced = model.capital(&estimate)?.balance()?;
        let inherited = error * model.feedback.abs() / model.roots.speed;
        let states = balanced.states_for(inherited);
        let capital = balanced.truncate(states);
        let view = model.view_of_a(&mirror(&capital)?)?;
        let (theta, demand) = (&model.theta, view.select(&[1])?.balance()?.truncate(1));
        let state = capital.stack(&demand)?.stack(&mirror(&capital.stack(&demand)?)?)?.stack(theta)?;
        let units = nalgebra::dvector![capital_unit, demand_unit, capital_unit, demand_unit, demand_unit];
        let size = deviation(&capital)?;
        // Roots near the circle magnify rounding, and the estimate is θ less an error of θ's size.
        let rounding = 32.0
            * f64::EPSILON
            * (size / (1.0 - self.rho.abs()) + (size + model.feedback.abs()) / model.roots.speed);
        let error_bound = inherited + balanced.error_bound(states) + rounding;
        if error_bound > USELESS * size {
            return Err(Error::Precision("so weak a response of capital to so noisy a signal"));
        }
        let var_k = (size * capital_unit).powi(2);
        validate::representable("the variance of capital", &[var_k, capital_unit])?;
        Ok(WholeHistory {
            capital: capital.combine(&dmatrix![capital_unit])?,
            state: state.combine(&Matrix::from_diagonal(&units))?,
            var_k,
            hankel_values: balanced.hankel_values().iter().map(|value| value * capital_unit).collect(),
            error_bound: error_bound * capital_unit,
            residual,
            rounds,
            signals: view
                .select(&[1, 2])?
                .stack(&view.select(&[3])?.balance()?.truncate(1).accumulate(0.0)?)?,
        })
    }
}

impl WholeHistory {
    /// What a firm in `industry` expects of `target` at t, given its history to t. Apply it again
    /// and again for beliefs about beliefs.
    pub fn expectation(&self, industry: Industry, target: &Process) -> Result<Process> {
        let signals = match industry {
            Industry::A => self.signals.clone(),
            Industry::B => mirror(&self.signals)?,
        };
        let balanced = target.expectation_given(&signals)?.balance()?;
        Ok(balanced.truncate(balanced.states_for(1e-13 * balanced.hankel_values()[0])))
    }
}
