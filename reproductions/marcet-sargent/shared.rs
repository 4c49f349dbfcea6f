//! What several sections of this source use.
#![allow(dead_code)]

use townsend::beliefs::{self, Economy, Equilibrium};
use townsend::harness::Table;
use townsend::models::marcet_sargent::{Parameters, Townsend};
use townsend::nalgebra::Complex;
use townsend::{Error, Matrix, Normals, Result, Vector, spectrum};

/// Labels for the columns and the rows of T.
pub const STATE: [&str; 5] = ["K_a", "u_a", "K_b", "u_b", "θ"];
pub const NEXT_STATE: [&str; 5] = ["next K_a", "next u_a", "next K_b", "next u_b", "next θ"];

/// The parameters stated for a table, numbered from 1. The others are common to all, and the defaults.
pub fn setting(table: usize) -> Parameters {
    let (var_w, rho, d) =
        [(1.0, 0.8, 1.0), (0.1, 0.8, 1.0), (1.0, 0.95, 1.0), (0.1, 0.95, 1.0), (0.1, 0.8, 2.0)][table - 1];
    Parameters::default().var_w(var_w).rho(rho).d(d)
}

/// Table 5's setting if the rental shock enters K without the factor 1/d of (18).
pub fn table5_as_printed() -> Parameters {
    // ANCHOR: as_printed
    let stated = setting(5);
    stated.var_w(stated.var_w * stated.d * stated.d)
    // ANCHOR_END: as_printed
}

/// What a table reports.
pub struct Solved {
    pub equilibrium: Equilibrium,
    /// The eigenvalues of the derivative of S(β) − β, ascending.
    pub roots: Vec<Complex<f64>>,
}

impl Solved {
    pub fn new(parameters: Parameters) -> Result<Self> {
        // ANCHOR: solve
        let equilibrium = parameters.equilibrium()?;
        let derivative = beliefs::jacobian(&parameters.economy()?, &equilibrium.beliefs)?;
        let roots = spectrum::eigenvalues(&derivative)?;
        // ANCHOR_END: solve
        Ok(Self { equilibrium, roots })
    }

    /// Industry a's beliefs.
    pub fn beta(&self) -> &Matrix {
        &self.equilibrium.beliefs[0]
    }

    pub fn eigenvalues(&self) -> Vec<f64> {
        self.roots.iter().map(|root| root.re).collect()
    }

    /// The largest eigenvalue in modulus.
    pub fn stiffness(&self) -> f64 {
        -self.roots[0].re
    }
}

/// Industry a's beliefs, with their rows and columns named.
pub fn belief_table(beta: &Matrix) -> Table {
    // Rounding error in a zero would only distract.
    let beta = beta.map(|x| if x.abs() < 1e-12 { 0.0 } else { x });
    Table::of_matrix(&beta, &["next K_a", "next u_a", "next p_b"], &["K_a", "u_a", "p_b"])
}

/// Beliefs for both industries, each coefficient normal with mean zero.
pub fn random_beliefs(normals: &mut Normals, deviation: f64, lags: usize) -> [Matrix; 2] {
    [(); 2].map(|()| Matrix::from_fn(3, 3 * lags, |_, _| deviation * normals.draw()))
}

/// A test of whether one-lag beliefs make T defined and stable.
pub fn stable_set(economy: &Townsend) -> impl FnMut(&[Matrix]) -> bool {
    let (mut t, mut v) = (Matrix::zeros(5, 5), Matrix::zeros(5, 5));
    move |beliefs| economy.law(beliefs, &mut t, &mut v) && economy.is_stable(&t)
}

/// Random one-lag beliefs, drawn again until T is defined and stable.
pub fn admissible_start(economy: &Townsend, normals: &mut Normals, deviation: f64) -> Result<[Matrix; 2]> {
    let mut in_stable_set = stable_set(economy);
    (0..100_000)
        .map(|_| random_beliefs(normals, deviation, 1))
        .find(|start| in_stable_set(start))
        .ok_or_else(|| Error::NoSolution("no admissible start was drawn".into()))
}

/// Every agent's coefficients in one vector.
pub fn stacked(beliefs: &[Matrix]) -> Vector {
    Vector::from_vec(beliefs.iter().flatten().copied().collect())
}

/// The mean of independent draws, and its standard error.
pub fn mean_and_error(draws: &[Vector]) -> (Vector, Vector) {
    let draws = Matrix::from_columns(draws);
    (
        draws.column_mean(),
        draws.column_variance().map(|variance| (variance / (draws.ncols() - 1) as f64).sqrt()),
    )
}

/// The least and the greatest of the middle 80% of the values, and their median.
pub fn middle(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [0.1, 0.9, 0.5].map(|share| values[(share * (values.len() - 1) as f64).round() as usize])
}
