//! The model as an instance of the general set-up, with firms that fit autoregressions.

use nalgebra::{Matrix3, Vector3};

use super::{MAX_LAGS, Parameters, Roots};
use crate::methods::beliefs::{self, Agent, Economy, Equilibrium};
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

const THETA: usize = 4;

/// The position in the state of `K_a` at the given lag; `u_a`, `K_b` and `u_b` follow it.
#[inline]
fn block(lag: usize) -> usize {
    if lag == 0 { 0 } else { 4 * lag + 1 }
}

/// The maps T and V of Townsend's model.
///
/// The state is `(K_a, u_a, K_b, u_b, θ)`, followed by `lags − 1` lags of the first four. A firm
/// observes `lags` values of (own K, own u, the other price), newest first, and forecasts all three.
#[derive(Debug, Clone)]
pub struct Townsend {
    parameters: Parameters,
    roots: Roots,
    agents: [Agent; 2],
    /// The standard deviations of ε, of v, and of the rental shock's effect.
    deviations: [f64; 3],
    price_slope: f64,
    responsiveness: f64,
}

impl Parameters {
    /// The economy in which firms fit autoregressions of `lags` lags.
    pub fn economy(&self) -> Result<Townsend> {
        let roots = self.roots()?;
        let deviations =
            [self.var_eps.sqrt(), self.var_theta.sqrt() * self.innovation_share(), self.rental_effect()];
        let (price_slope, responsiveness) = (self.price_slope(), self.responsiveness());
        validate::representable("the scale of capital", &[deviations[2], price_slope, responsiveness])?;
        let agent = |own: usize, other: usize| {
            let mut observes = Matrix::zeros(3 * self.lags, block(self.lags));
            for lag in 0..self.lags {
                let (row, column) = (3 * lag, block(lag));
                observes[(row, column + own)] = 1.0;
                observes[(row + 1, column + own + 1)] = 1.0;
                observes[(row + 2, column + other)] = -price_slope;
                observes[(row + 2, column + other + 1)] = 1.0;
            }
            let forecasts = observes.rows(0, 3).into_owned();
            Agent::new(observes, forecasts)
        };
        Ok(Townsend {
            parameters: *self,
            roots,
            agents: [agent(0, 2)?, agent(2, 0)?],
            deviations,
            price_slope,
            responsiveness,
        })
    }

    /// The fixed point of S for `lags` lags, from [`Townsend::neutral_beliefs`]. The variance of
    /// capital is entry (0, 0) of its covariance.
    ///
    /// With `var_w = 0` two lags already reveal all, and further ones are collinear with them; those
    /// get zero coefficients.
    pub fn equilibrium(&self) -> Result<Equilibrium> {
        self.validate()?;
        let identified = if self.var_w == 0.0 { self.lags.min(2) } else { self.lags };
        let shorter = self.lags(identified);
        let mut found = shorter
            .by_adding_lags()
            .or_else(|_| shorter.by_fading_rental_shocks())
            .or_else(|error| shorter.by_regressing_the_whole_history().map_err(|_| error))
            .map_err(explain)?;
        if identified < self.lags {
            let economy = self.economy()?;
            let n = block(self.lags);
            found.beliefs = economy.padded(&found.beliefs);
            (found.t, found.v) = (Matrix::zeros(n, n), Matrix::zeros(n, economy.shocks()));
            economy.law(&found.beliefs, &mut found.t, &mut found.v);
            found.covariance = crate::methods::state_space::stationary_covariance(&found.t, &found.v)?;
        }
        Ok(found)
    }

    /// Each autoregression is a good start for one twice as long.
    fn by_adding_lags(&self) -> Result<Equilibrium> {
        let mut economy = self.lags(1).economy()?;
        let mut found = beliefs::equilibrium(&economy, &economy.neutral_beliefs())?;
        while economy.parameters.lags < self.lags {
            economy = self.lags((2 * economy.parameters.lags).min(self.lags)).economy()?;
            found = beliefs::equilibrium(&economy, &economy.padded(&found.beliefs))?;
        }
        Ok(found)
    }

    /// A last resort: start from the autoregression that fits the whole-history equilibrium.
    fn by_regressing_the_whole_history(&self) -> Result<Equilibrium> {
        let economy = self.economy()?;
        let seen =
            self.whole_history()?.state.combine(&economy.agents[0].forecasts().columns(0, 5).into())?;
        let autocovariances = seen.autocovariances(self.lags + 1)?;
        let between = |i: usize, j: usize| match (j / 3).checked_sub(i / 3) {
            Some(gap) => autocovariances[gap][(i % 3, j % 3)],
            None => autocovariances[i / 3 - j / 3][(j % 3, i % 3)],
        };
        let n = 3 * self.lags;
        let beta = crate::methods::regression::coefficients(
            &Matrix::from_fn(3, n, |i, j| between(i, j + 3)),
            &Matrix::from_fn(n, n, between),
        )?;
        beliefs::equilibrium(&economy, &[beta.clone(), beta])
    }

    /// With little rental noise, capital is nearly collinear with the lags of a shorter rule. So
    /// start with enough noise to move the price as much as demand does, and fade it out.
    fn by_fading_rental_shocks(&self) -> Result<Equilibrium> {
        const MAX_STAGES: usize = 60;
        let loud = self.var_theta * self.roots()?.speed * (self.d / self.n / self.price_slope()).powi(2);
        validate::representable("the scale of the rental shock", &[loud])?;
        let mut level = loud.max(self.var_w);
        let mut found = self.var_w(level).by_adding_lags()?;
        let mut factor = 0.1f64;
        for _ in 0..MAX_STAGES {
            if level == self.var_w {
                return Ok(found);
            }
            let lower = Some(level * factor)
                .filter(|&lower| lower > self.var_w && lower > 1e-14 * loud)
                .unwrap_or(self.var_w);
            match beliefs::equilibrium(&self.var_w(lower).economy()?, &found.beliefs) {
                Ok(next) => (found, level) = (next, lower),
                Err(error) if factor > 0.5 || matches!(error, Error::Collinear { .. }) => return Err(error),
                Err(_) => factor = factor.sqrt(),
            }
        }
        Err(Error::NoConvergence { what: "the continuation in var_w", steps: MAX_STAGES })
    }
}

fn explain(error: Error) -> Error {
    match error {
        Error::Collinear { .. } => Error::NoSolution(
            "what a firm observes is collinear, so its autoregression is not determined; a larger var_w, or the whole history (lags=all), avoids this".into(),
        ),
        Error::NoConvergence { .. } => Error::NoSolution(format!(
            "{error}, most likely because what a firm observes is nearly collinear; a larger var_w, or the whole history (lags=all), avoids this"
        )),
        other => other,
    }
}

impl Townsend {
    /// Beliefs from which to search or learn: those of firms that ignore the other industry, and
    /// take their own demand for an AR(1). They make T stable at any parameters.
    pub fn neutral_beliefs(&self) -> Vec<Matrix> {
        let Parameters { rho, var_eps, var_theta, .. } = self.parameters;
        let persistence = rho / (1.0 + var_eps / var_theta);
        let mut beliefs = Matrix::zeros(3, 3);
        beliefs[(0, 0)] = self.roots.stable;
        beliefs[(0, 1)] = self.responsiveness * persistence * self.roots.forward_weight(persistence);
        beliefs[(1, 1)] = persistence;
        self.padded(&[beliefs.clone(), beliefs])
    }

    fn padded(&self, beliefs: &[Matrix]) -> Vec<Matrix> {
        beliefs
            .iter()
            .map(|beliefs| beliefs.clone().resize_horizontally(3 * self.parameters.lags, 0.0))
            .collect()
    }

    /// Writes the row of T for the capital at position `own`: equation (18), for any number of lags.
    #[inline(always)]
    fn capital_row(&self, beliefs: &[f64], own: usize, other: usize, t: &mut Matrix) -> bool {
        let b = self.parameters.b;
        let (by_lag, _) = beliefs.as_chunks::<9>();
        let by_lag = by_lag.iter().map(|entries| Matrix3::from_column_slice(entries)).enumerate().rev();
        let mut discounted = Matrix3::zeros();
        for (_, beta) in by_lag.clone() {
            discounted = (beta + discounted) * b;
        }

        // The price's row of (I − Σ bⁱ βᵢ)⁻¹, by cofactors. Past a determinant of zero the expected
        // prices have no finite sum.
        let m = Matrix3::identity() - discounted;
        let (for_capital, for_demand) = (m.column(1).cross(&m.column(2)), m.column(2).cross(&m.column(0)));
        let determinant = for_capital.dot(&m.column(0));
        let price = (for_demand - for_capital * self.price_slope) * (self.responsiveness / determinant);

        let mut weights = Vector3::zeros();
        for (lag, beta) in by_lag {
            let ahead = Vector3::new(
                price.dot(&beta.column(0)),
                price.dot(&beta.column(1)),
                price.dot(&beta.column(2)),
            );
            weights = (ahead + weights) * b;
            let column = block(lag);
            t[(own, column + own)] = weights[0] + f64::from(lag == 0);
            t[(own, column + own + 1)] = weights[1];
            t[(own, column + other)] = -self.price_slope * weights[2];
            t[(own, column + other + 1)] = weights[2];
        }
        determinant > 0.0
    }
}

impl Economy for Townsend {
    fn agents(&self) -> &[Agent] {
        &self.agents
    }

    fn shocks(&self) -> usize {
        5
    }

    #[inline]
    fn law(&self, beliefs: &[Matrix], t: &mut Matrix, v: &mut Matrix) -> bool {
        let Parameters { rho, lags, .. } = self.parameters;
        let [a, b] = beliefs else { return false };
        let n = block(lags);
        if [a.shape(), b.shape(), t.shape(), v.shape()] != [(3, 3 * lags), (3, 3 * lags), (n, n), (n, 5)] {
            return false;
        }
        let [own_demand, common_demand, rental] = self.deviations;
        for row in [1, 3, THETA] {
            t[(row, THETA)] = rho;
            v[(row, 2)] = common_demand;
        }
        (v[(1, 0)], v[(3, 1)]) = (own_demand, own_demand);
        (v[(0, 3)], v[(2, 4)]) = (-rental, -rental);
        for lag in 1..lags {
            (0..4).for_each(|i| t[(block(lag) + i, block(lag - 1) + i)] = 1.0);
        }
        let (a, b) = (a.as_slice(), b.as_slice());
        if lags == 1 {
            // Given the length, the compiler drops the loops over lags.
            return self.capital_row(&a[..9], 0, 2, t) & self.capital_row(&b[..9], 2, 0, t);
        }
        self.capital_row(a, 0, 2, t) & self.capital_row(b, 2, 0, t)
    }

    /// Only the two capital stocks feed back on themselves, so their determinant decides.
    #[inline]
    fn is_stable(&self, t: &Matrix) -> bool {
        let lags = self.parameters.lags;
        if t.shape() != (block(lags), block(lags)) {
            return false;
        }
        if lags == 1 {
            let (trace, determinant) = (t[(0, 0)] + t[(2, 2)], t[(0, 0)] * t[(2, 2)] - t[(0, 2)] * t[(2, 0)]);
            return determinant < 1.0 && trace.abs() < 1.0 + determinant;
        }
        has_zeros_outside_circle(&mut lag_determinant(t, lags)[..=2 * lags])
    }
}

/// The coefficients of the determinant of the two capital stocks' lag polynomial.
fn lag_determinant(t: &Matrix, lags: usize) -> [f64; 2 * MAX_LAGS + 1] {
    let entry = |row: usize, column: usize, power: usize| match power {
        0 => f64::from(row == column),
        _ => -t[(row, block(power - 1) + column)],
    };
    let mut polynomial = [0.0; 2 * MAX_LAGS + 1];
    for i in 0..=lags {
        for j in 0..=lags {
            polynomial[i + j] += entry(0, 0, i) * entry(2, 2, j) - entry(0, 2, i) * entry(2, 0, j);
        }
    }
    polynomial
}

/// The Schur–Cohn test on a polynomial with constant term 1, which it overwrites.
fn has_zeros_outside_circle(polynomial: &mut [f64]) -> bool {
    for degree in (1..polynomial.len()).rev() {
        let reflection = polynomial[degree];
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            return false;
        }
        let scale = 1.0 / (1.0 - reflection * reflection);
        for i in 1..=degree / 2 {
            let (low, high) = (polynomial[i], polynomial[degree - i]);
            polynomial[i] = (low - reflection * high) * scale;
            polynomial[degree - i] = (high - reflection * low) * scale;
        }
    }
    true
}
