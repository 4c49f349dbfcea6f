//! An economy with one variable and nothing hidden, small enough to solve by hand.

use townsend::beliefs::{Agent, Economy};
use townsend::nalgebra::dmatrix;
use townsend::{Matrix, Result};

struct Scalar<Law> {
    agents: [Agent; 1],
    actual: Law,
}

/// z[t] = actual(β) z[t−1] + ε[t], where β is the believed coefficient.
pub fn economy(actual: impl Fn(f64) -> f64 + Sync + 'static) -> Result<Box<dyn Economy>> {
    Ok(Box::new(Scalar { agents: [Agent::new(dmatrix![1.0], dmatrix![1.0])?], actual }))
}

impl<Law: Fn(f64) -> f64 + Sync> Economy for Scalar<Law> {
    fn agents(&self) -> &[Agent] {
        &self.agents
    }
    fn shocks(&self) -> usize {
        1
    }
    fn law(&self, beliefs: &[Matrix], t: &mut Matrix, v: &mut Matrix) -> bool {
        t[0] = (self.actual)(beliefs[0][0]);
        v[0] = 1.0;
        true
    }
    fn is_stable(&self, t: &Matrix) -> bool {
        t[0].abs() < 1.0
    }
}
