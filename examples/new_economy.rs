//! An economy of your own: its equilibrium, its stability, and whether agents learn it.
//!
//! Producers commit to supply before they see demand, which is a hidden AR(1):
//! `p[t] = −slope · E*(p[t]) + θ[t] + ε[t]`. They forecast the price from its last value.

use townsend::beliefs::{self, Agent, Economy, Learning};
use townsend::nalgebra::{self, dmatrix};
use townsend::{Matrix, Result, spectrum};

/// The state is (p, θ), and the shocks are those to (ε, θ).
struct Cobweb {
    slope: f64,
    rho: f64,
    producers: [Agent; 1],
}

impl Economy for Cobweb {
    fn agents(&self) -> &[Agent] {
        &self.producers
    }

    fn shocks(&self) -> usize {
        2
    }

    fn law(&self, beliefs: &[Matrix], t: &mut Matrix, v: &mut Matrix) -> bool {
        t[(0, 0)] = -self.slope * beliefs[0][(0, 0)];
        (t[(0, 1)], t[(1, 1)]) = (self.rho, self.rho);
        (v[(0, 0)], v[(0, 1)], v[(1, 1)]) = (1.0, 1.0, 1.0);
        true
    }
}

/// The equilibrium belief, the eigenvalue that governs its stability, and the belief learned.
fn study() -> Result<[f64; 3]> {
    let price = || dmatrix![1.0, 0.0];
    let economy = Cobweb { slope: 0.5, rho: 0.9, producers: [Agent::new(price(), price())?] };
    let start = [dmatrix![0.0]];

    let equilibrium = beliefs::equilibrium(&economy, &start)?.beliefs;
    let eigenvalues = spectrum::eigenvalues(&beliefs::jacobian(&economy, &equilibrium)?)?;
    let learned = Learning::new(200_000).runs(4).seed(1).run(&economy, &start)?;
    Ok([equilibrium[0][0], eigenvalues[0].re, learned.mean[0][0]])
}

fn main() -> Result<()> {
    let [equilibrium, eigenvalue, learned] = study()?;
    println!("equilibrium belief  {equilibrium:.4}");
    println!("eigenvalue          {eigenvalue:.4}");
    println!("learned belief      {learned:.4}");
    Ok(())
}

#[test]
fn agents_learn_the_stable_equilibrium() {
    let [equilibrium, eigenvalue, learned] = study().unwrap();
    assert!(equilibrium > 0.1 && eigenvalue < 0.0);
    assert!((learned - equilibrium).abs() < 0.005);
}
