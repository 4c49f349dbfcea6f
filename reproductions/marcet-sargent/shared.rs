//! What several sections of this source use.
#![allow(dead_code)]

use townsend::beliefs::{self, Equilibrium};
use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::Complex;
use townsend::{Matrix, Result, Vector, spectrum};

/// The parameters stated for a table, numbered from 1. The others are common to all, and the defaults.
pub fn setting(table: usize) -> Parameters {
    let (var_w, rho, d) =
        [(1.0, 0.8, 1.0), (0.1, 0.8, 1.0), (1.0, 0.95, 1.0), (0.1, 0.95, 1.0), (0.1, 0.8, 2.0)][table - 1];
    Parameters::default().var_w(var_w).rho(rho).d(d)
}

/// Table 5's setting if the rental shock enters K without the factor 1/d of (18).
pub fn table5_as_printed() -> Parameters {
    let stated = setting(5);
    stated.var_w(stated.var_w * stated.d * stated.d)
}

/// What a table reports.
pub struct Solved {
    pub equilibrium: Equilibrium,
    /// The eigenvalues of the derivative of S(β) − β, ascending.
    pub roots: Vec<Complex<f64>>,
}

impl Solved {
    pub fn new(parameters: Parameters) -> Result<Self> {
        let equilibrium = parameters.equilibrium()?;
        let roots = spectrum::eigenvalues(&beliefs::jacobian(&parameters.economy()?, &equilibrium.beliefs)?)?;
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
