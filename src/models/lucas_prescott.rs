//! An industry with adjustment costs, after Lucas and Prescott (1971).
//!
//! The price is `p = a0 − a1 Y`. A firm maximises `Σ βᵗ (p y − γ (y′ − y)² / 2)`, believing that
//! industry output follows `Y′ = κ0 + κ1 Y`. In equilibrium the belief is right.
//!
//! ```
//! use townsend::models::lucas_prescott::Parameters;
//!
//! let parameters = Parameters::default().gamma(20.0);
//! let belief = parameters.solve()?.competitive;
//! let actual = parameters.firm_rule(belief)?.industry_law(1);
//! assert!((actual.slope - belief.slope).abs() < 1e-12);
//! # Ok::<(), townsend::Error>(())
//! ```

use nalgebra::dmatrix;

use super::adjustment::Roots;
use super::parameters::parameters;
use crate::Result;
use crate::methods::lq;
use crate::numerics::validate;

parameters! {
    "a0" => a0: f64 = 100.0, Positive, "intercept of the demand curve";
    "a1" => a1: f64 = 0.05, Positive, "slope of the demand curve";
    "beta" => beta: f64 = 0.95, Fraction, "discount factor";
    "gamma" => gamma: f64 = 10.0, Positive, "cost of adjusting output";
}

/// A law of motion `Y′ = intercept + slope · Y`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Law {
    /// κ0.
    pub intercept: f64,
    /// κ1.
    pub slope: f64,
}

/// A firm's rule `y′ = h0 + h1 y + h2 Y`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The constant.
    pub h0: f64,
    /// The weight on its own output.
    pub h1: f64,
    /// The weight on the industry's.
    pub h2: f64,
}

/// The industry under competition and under monopoly.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Equilibrium {
    /// The rational expectations law (κ0, κ1).
    pub competitive: Law,
    /// The monopolist's law (m0, m1).
    pub monopoly: Law,
    /// Where competitive output settles.
    pub competitive_output: f64,
    /// Where the monopolist's output settles.
    pub monopoly_output: f64,
    /// The larger relative residual of the two Euler equations.
    pub residual: f64,
}

impl Parameters {
    /// Solves both Euler equations by their stable roots.
    pub fn solve(&self) -> Result<Equilibrium> {
        self.validate()?;
        // A monopolist acts as a competitive industry would if demand were twice as steep.
        let industry = |steepness: f64| -> Result<(Law, f64, f64)> {
            let (slope, output) = (steepness * (self.a1 / self.gamma), self.a0 / self.a1 / steepness);
            validate::representable("long-run output", &[output])?;
            let roots = Roots::new(self.beta, slope)?;
            Ok((
                Law { intercept: roots.speed * output, slope: roots.stable },
                output,
                roots.residual(self.beta, slope),
            ))
        };
        let (competitive, competitive_output, first) = industry(1.0)?;
        let (monopoly, monopoly_output, second) = industry(2.0)?;
        Ok(Equilibrium {
            competitive,
            monopoly,
            competitive_output,
            monopoly_output,
            residual: first.max(second),
        })
    }

    /// The problem of a price-taking firm with the given belief. Its state is (y, Y, 1), its control
    /// is `y′ − y`, and its loss is minus its profit.
    pub fn firm_problem(&self, belief: Law) -> Result<lq::Problem> {
        self.validate()?;
        validate::finite("belief", &[belief.intercept, belief.slope])?;
        let Self { a0, a1, beta, gamma } = *self;
        let transition = dmatrix![1.0, 0.0, 0.0; 0.0, belief.slope, belief.intercept; 0.0, 0.0, 1.0];
        let lost_revenue = dmatrix![0.0, a1, -a0; a1, 0.0, 0.0; -a0, 0.0, 0.0] / 2.0;
        Ok(lq::Problem::new(transition, dmatrix![1.0; 0.0; 0.0], lost_revenue, dmatrix![gamma / 2.0], beta))
    }

    /// The rule that solves [`Self::firm_problem`].
    pub fn firm_rule(&self, belief: Law) -> Result<Rule> {
        let feedback = self.firm_problem(belief)?.solve()?.feedback;
        Ok(Rule { h0: -feedback[2], h1: 1.0 - feedback[0], h2: -feedback[1] })
    }
}

impl Law {
    /// Next period's output.
    pub fn next(&self, output: f64) -> f64 {
        self.intercept + self.slope * output
    }
}

impl Rule {
    /// The firm's next output, given its own and the industry's.
    pub fn next(&self, own: f64, industry: f64) -> f64 {
        self.h0 + self.h1 * own + self.h2 * industry
    }

    /// The law of total output when `firms` identical firms follow this rule.
    pub fn industry_law(&self, firms: u32) -> Law {
        let n = f64::from(firms);
        Law { intercept: n * self.h0, slope: self.h1 + n * self.h2 }
    }
}
