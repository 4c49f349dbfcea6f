//! Townsend's two industries, as set out by Marcet and Sargent (1989).
//!
//! In industry j the price is `p = −A f K + u`, with `u = θ + ε[j]` and `θ[t] = ρ θ[t−1] + v[t]`
//! hidden. A firm sees its own industry's `K` and `u`, and only the other's price. Capital follows
//!
//! ```text
//! K[t+1] = K[t] + (N f / d) Σ bⁱ E[t] p[t+i] − (N / d) w[t],      i = 1, 2, …
//! ```
//!
//! where `w` is a private shock to the rental rate. Firms forecast with an autoregression of
//! `lags` lags, to which they may add `ma` of their own past forecast errors
//! ([`Parameters::equilibrium`]), or from all that they have seen
//! ([`Parameters::whole_history`]). Shocks are always in the order (ε_a, ε_b, v, w_a, w_b).
//!
//! ```
//! use townsend::models::marcet_sargent::Parameters;
//!
//! let exact = Parameters::default().whole_history()?.var_k;
//! let error = |lags| Ok::<_, townsend::Error>((Parameters::default().lags(lags).equilibrium()?.covariance[(0, 0)] - exact).abs());
//! assert!(error(4)? < error(1)? / 10.0);
//! # Ok::<(), townsend::Error>(())
//! ```

mod autoregression;
mod regressors;
mod search;
mod stability;
mod whole_history;

use super::adjustment::Roots;
use super::parameters::parameters;
use crate::{Error, Result};
pub use autoregression::Townsend;
pub use whole_history::{Industry, WholeHistory};

const MAX_LAGS: usize = 100;
const MAX_MA: usize = 10;

parameters! {
    "rho" => rho: f64 = 0.8, Stationary, "persistence of the hidden demand shock";
    "d" => d: f64 = 1.0, Positive, "cost of adjusting capital";
    "var_w" => var_w: f64 = 1.0, NonNegative, "variance of the rental shock";
    "b" => b: f64 = 1.0, FractionOrOne, "discount factor";
    "A" => a: f64 = 1.0, Positive, "slope of the demand curve";
    "f" => f: f64 = 1.0, Positive, "output of a unit of capital";
    "N" => n: f64 = 1.0, Positive, "number of firms in an industry";
    "var_eps" => var_eps: f64 = 1.0, Positive, "variance of an industry's own demand shock";
    "var_theta" => var_theta: f64 = 2.0, Positive, "variance of the hidden demand shock";
    "lags" => lags: usize = 1, Count(MAX_LAGS), "number of lags in the firms' autoregressions";
    "ma" => ma: usize = 0, CountFromZero(MAX_MA), "number of their own past forecast errors that firms add to those lags";
}

impl Parameters {
    /// `A f`: the fall in price per unit of capital.
    fn price_slope(&self) -> f64 {
        self.a * self.f
    }

    /// `N f / d`: the rise in capital per unit of expected discounted price.
    fn responsiveness(&self) -> f64 {
        self.n / self.d * self.f
    }

    /// The standard deviation of the rental shock's effect on capital.
    fn rental_effect(&self) -> f64 {
        self.n / self.d * self.var_w.sqrt()
    }

    /// The standard deviation of v, as a share of θ's.
    fn innovation_share(&self) -> f64 {
        ((1.0 - self.rho) * (1.0 + self.rho)).sqrt()
    }

    fn roots(&self) -> Result<Roots> {
        self.validate()?;
        let roots = Roots::new(self.b, self.price_slope() * self.responsiveness())?;
        // Laws of motion hold λ̃ itself, so its rounding is magnified by 1/(1 − λ̃).
        if roots.speed < 1e-9 { Err(Error::Precision("so slow a speed of adjustment")) } else { Ok(roots) }
    }
}
