//! Industries that pool noisy signals of a common demand shock ("Knowing the Forecasts of Others").
//!
//! The price in industry i is `P = −b k + θ + e[i]`, and `θ[t+1] = ρ θ[t] + v[t]` is hidden. Firms
//! see `signals` of the sums `θ + e[i]`, and capital follows `k[t+1] = λ̃ k[t] + θ̂[t+1] / (λ − ρ)`,
//! where `θ̂[t+1]` is the forecast made at t.
//!
//! ```
//! use townsend::models::forecasts::Parameters;
//!
//! let (one, two) = (Parameters::default().signals(1).solve()?, Parameters::default().solve()?);
//! assert!(two.p < one.p);
//! # Ok::<(), townsend::Error>(())
//! ```

use nalgebra::dmatrix;

use super::adjustment::Roots;
use super::parameters::parameters;
use crate::methods::kalman;
use crate::methods::state_space::StateSpace;
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

parameters! {
    "beta" => beta: f64 = 0.9, Fraction, "discount factor";
    "rho" => rho: f64 = 0.8, Stationary, "persistence of the hidden demand shock";
    "b" => b: f64 = 1.5, Positive, "slope of the demand curve";
    "sigma_v" => sigma_v: f64 = 0.5, Positive, "standard deviation of the hidden shock's innovation";
    "sigma_e" => sigma_e: f64 = 0.6, NonNegative, "standard deviation of each signal's noise";
    "signals" => signals: usize = 2, Count(1_000_000_000), "number of signals that firms pool";
}

/// A way in which the lecture's code departs from the lecture's model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Departure {
    /// The roots are those for a demand slope of `b/β`.
    RootsUseSlopeOverBeta,
    /// The price is `+b k + θ + e`.
    PriceRisesWithCapital,
}

impl Departure {
    /// The departures that together give the lecture's printed output.
    pub const AS_PUBLISHED: &[Self] = &[Self::RootsUseSlopeOverBeta, Self::PriceRisesWithCapital];
}

/// The pooling equilibrium.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Equilibrium {
    /// The stable root λ̃: the persistence of capital.
    pub lambda_tilde: f64,
    /// The unstable root λ.
    pub lambda: f64,
    /// The variance of the forecast error `θ − θ̂`.
    pub p: f64,
    /// The Kalman gain on each signal.
    pub gain: f64,
    /// The variance of capital.
    pub var_k: f64,
    /// The larger relative residual of the Riccati equation and the roots' polynomial.
    pub residual: f64,
    parameters: Parameters,
    forward_weight: f64,
    price_slope: f64,
}

impl Parameters {
    /// Solves the model as its text states it.
    pub fn solve(&self) -> Result<Equilibrium> {
        self.solve_with(&[])
    }

    /// Solves it with the given departures.
    pub fn solve_with(&self, departures: &[Departure]) -> Result<Equilibrium> {
        self.validate()?;
        let Self { beta, rho, b, sigma_v, sigma_e, signals } = *self;
        let slope = if departures.contains(&Departure::RootsUseSlopeOverBeta) { b / beta } else { b };
        let roots = Roots::new(beta, slope)?;

        // Only the mean of the signals matters. The filter works in units of σ_v.
        let noise = (sigma_e / sigma_v).powi(2) / signals as f64;
        validate::representable("the ratio of noise to signal", &[noise])?;
        let filter = kalman::Model::new(dmatrix![rho], dmatrix![1.0], dmatrix![1.0], dmatrix![noise])
            .steady_state()?;
        let p = filter.covariance[0] * sigma_v * sigma_v;

        // Capital is an AR(2) with roots λ̃ and ρ in the filter's innovation.
        let forward_weight = roots.forward_weight(rho);
        let impact = forward_weight * filter.gain[0] * filter.innovation_covariance[0].sqrt() * sigma_v;
        let (apart, together) = ((1.0 - rho) + rho * roots.speed, (1.0 + rho) - rho * roots.speed);
        let var_k = impact / (roots.speed * (1.0 + roots.stable)) * impact / ((1.0 - rho) * (1.0 + rho))
            * together
            / apart;
        validate::representable("a variance", &[p, var_k])?;
        Ok(Equilibrium {
            lambda_tilde: roots.stable,
            lambda: roots.unstable(),
            p,
            gain: filter.gain[0] / signals as f64,
            var_k,
            residual: filter.residual.max(roots.residual(beta, slope)),
            parameters: *self,
            forward_weight,
            price_slope: if departures.contains(&Departure::PriceRisesWithCapital) { b } else { -b },
        })
    }
}

impl Equilibrium {
    /// The lecture's system for n signals. Its state is `(e[1..n], k, θ̃, P[1..n], θ, v)`, where
    /// `θ̃ = θ − θ̂`, and its shocks are those to `(e[1..n], v)`.
    pub fn system(&self) -> Result<StateSpace> {
        let Parameters { rho, sigma_v, sigma_e, signals: n, .. } = self.parameters;
        if 2 * n + 4 > validate::MAX_ORDER {
            return Err(Error::invalid("signals", format!("is {n}, too many to give each its own states")));
        }
        let (k, error, theta, v) = (n, n + 1, 2 * n + 2, 2 * n + 3);
        let error_persistence = rho - n as f64 * self.gain;
        let (mut a, mut c) = (Matrix::zeros(v + 1, v + 1), Matrix::zeros(v + 1, n + 1));
        for e in 0..n {
            a[(k, e)] = self.forward_weight * self.gain;
            a[(error, e)] = -self.gain;
        }
        a[(k, k)] = self.lambda_tilde;
        a[(k, error)] = -self.forward_weight * error_persistence;
        a[(k, theta)] = self.forward_weight * rho;
        a[(error, error)] = error_persistence;
        a[(error, v)] = 1.0;
        a[(theta, theta)] = rho;
        a[(theta, v)] = 1.0;
        c[(v, n)] = sigma_v;
        let expected_price = a.row(k) * self.price_slope + a.row(theta);
        for e in 0..n {
            let price = n + 2 + e;
            a.set_row(price, &expected_price);
            c[(e, e)] = sigma_e;
            c[(price, e)] = sigma_e;
        }
        StateSpace::new(a, c)
    }

    /// Capital's responses to one standard deviation of v and of one signal's noise, as pairs.
    /// Horizon 0 is the period in which the signals move.
    pub fn capital_responses(&self, horizons: usize) -> Result<Vec<(f64, f64)>> {
        let Parameters { rho, sigma_v, sigma_e, signals, .. } = self.parameters;
        let (gain, total_gain, weight) = (self.gain, signals as f64 * self.gain, self.forward_weight);
        // The state is (k, θ̂, θ, e).
        let transition = dmatrix![
            self.lambda_tilde, weight * (rho - total_gain), weight * total_gain, weight * gain;
            0.0, rho - total_gain, total_gain, gain;
            0.0, 0.0, rho, 0.0;
            0.0, 0.0, 0.0, 0.0
        ];
        let system = StateSpace::new(transition, dmatrix![0.0, 0.0; 0.0, 0.0; sigma_v, 0.0; 0.0, sigma_e])?;
        Ok(system
            .impulse_responses(horizons)?
            .iter()
            .map(|response| (response[(0, 0)], response[(0, 1)]))
            .collect())
    }
}
