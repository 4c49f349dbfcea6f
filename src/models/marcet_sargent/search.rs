//! The search for the fixed point of S, by three routes in turn.

use super::regressors::block;
use super::{Industry, Parameters};
use crate::methods::beliefs::{self, Economy, Equilibrium};
use crate::methods::process::Process;
use crate::methods::regression;
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

impl Parameters {
    /// The fixed point of S for `lags` lags and `ma` errors, from
    /// [`neutral_beliefs`](super::Townsend::neutral_beliefs). The variance of capital is entry (0, 0) of its covariance.
    ///
    /// With `var_w = 0` two lags already reveal all, and further ones are collinear with them; those
    /// get zero coefficients.
    pub fn equilibrium(&self) -> Result<Equilibrium> {
        self.validate()?;
        let identified = if self.var_w == 0.0 && self.ma == 0 { self.lags.min(2) } else { self.lags };
        let shorter = self.lags(identified);
        let mut found = shorter
            .by_adding_terms()
            .or_else(|_| shorter.by_fading_rental_shocks())
            .or_else(|error| shorter.by_regressing_the_whole_history().map_err(|_| error))
            .map_err(|error| self.explain(error))?;
        if identified < self.lags {
            let economy = self.economy()?;
            let n = block(self.lags);
            found.beliefs = economy.adopted(&shorter.economy()?, &found.beliefs);
            (found.t, found.v) = (Matrix::zeros(n, n), Matrix::zeros(n, economy.shocks()));
            economy.law(&found.beliefs, &mut found.t, &mut found.v);
            found.covariance = crate::methods::state_space::stationary_covariance(&found.t, &found.v)?;
        }
        Ok(found)
    }

    /// Each law is a good start for one with another error, or with twice the lags.
    fn by_adding_terms(&self) -> Result<Equilibrium> {
        let mut stage = self.lags(1).ma(self.ma.min(1));
        let mut economy = stage.economy()?;
        let mut found = beliefs::equilibrium(&economy, &economy.neutral_beliefs())?;
        while stage != *self {
            stage = if stage.ma < self.ma {
                stage.ma(stage.ma + 1)
            } else {
                stage.lags((2 * stage.lags).min(self.lags))
            };
            let shorter = std::mem::replace(&mut economy, stage.economy()?);
            found = beliefs::equilibrium(&economy, &economy.adopted(&shorter, &found.beliefs))?;
        }
        Ok(found)
    }

    /// A last resort: start from the regression that fits the whole-history equilibrium.
    fn by_regressing_the_whole_history(&self) -> Result<Equilibrium> {
        let (economy, whole) = (self.economy()?, self.whole_history()?);
        let mut seen = whole.state.combine(&economy.agents()[0].forecasts().columns(0, 5).into())?;
        if self.ma > 0 {
            let [a, b, c, _] = seen.matrices();
            let forecast =
                whole.expectation(Industry::A, &Process::new(a.clone(), b.clone(), c * a, c * b)?)?;
            seen = seen.stack(&seen.minus(&forecast.accumulate(0.0)?)?)?;
        }
        let autocovariances = seen.autocovariances(self.lags.max(self.ma) + 1)?;
        // A variable is an output of `seen`, and the number of periods before the one forecast.
        let between = |(i, newer): (usize, usize), (j, older): (usize, usize)| match older.checked_sub(newer)
        {
            Some(gap) => autocovariances[gap][(i, j)],
            None => autocovariances[newer - older][(j, i)],
        };
        let variable = |column: usize| match column.checked_sub(3 * self.lags) {
            None => (column % 3, 1 + column / 3),
            Some(error) => (3 + error % 3, 1 + error / 3),
        };
        let regressors: Vec<(usize, usize)> = economy.estimated_columns().into_iter().map(variable).collect();
        let n = regressors.len();
        let beta = regression::coefficients(
            &Matrix::from_fn(3, n, |i, j| between((i, 0), regressors[j])),
            &Matrix::from_fn(n, n, |i, j| between(regressors[i], regressors[j])),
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
        let mut found = self.var_w(level).by_adding_terms()?;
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

    fn explain(&self, error: Error) -> Error {
        let (law, cure) = match self.ma {
            0 => ("autoregression", "a larger var_w"),
            _ => ("ARMA law", "a smaller ma or fewer lags"),
        };
        let cure = format!("{cure}, or the whole history (lags=all), avoids this");
        match error {
            Error::Collinear { .. } => Error::NoSolution(format!(
                "what a firm observes is collinear, so its {law} is not determined; {cure}"
            )),
            Error::NoConvergence { .. } => Error::NoSolution(format!(
                "{error}, most likely because what a firm observes is nearly collinear; {cure}"
            )),
            other => other,
        }
    }
}
