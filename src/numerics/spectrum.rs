//! Eigenvalues and singular values.
//!
//! ```
//! use townsend::{nalgebra::{self, dmatrix}, spectrum};
//!
//! let rotation = dmatrix![0.0, -0.5; 0.5, 0.0];
//! assert!((spectrum::spectral_radius(&rotation)? - 0.5).abs() < 1e-15);
//! # Ok::<(), townsend::Error>(())
//! ```

use faer::Mat;
use nalgebra::Complex;

use crate::numerics::dense::{power_of_two, to_matrix, view};
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

/// The eigenvalues of a square matrix, by ascending real part and then imaginary part.
pub fn eigenvalues(matrix: &Matrix) -> Result<Vec<Complex<f64>>> {
    validate::square("matrix", matrix)?;
    let mut balanced = balance(matrix);
    let size = power_of_two(balanced.amax());
    balanced /= size;
    let roots = view(&balanced).eigenvalues().map_err(|_| Error::Precision("an eigenvalue"))?;
    let mut roots: Vec<_> = roots.iter().map(|z| Complex::new(z.re * size, z.im * size)).collect();
    if roots.iter().any(|z| !z.is_finite()) {
        return Err(Error::Precision("an eigenvalue"));
    }
    roots.sort_by(|x, y| x.re.total_cmp(&y.re).then(x.im.total_cmp(&y.im)));
    Ok(roots)
}

/// The largest modulus of an eigenvalue.
pub fn spectral_radius(matrix: &Matrix) -> Result<f64> {
    Ok(eigenvalues(matrix)?.iter().map(|z| z.re.hypot(z.im)).fold(0.0, f64::max))
}

/// The error for a matrix whose powers do not die out.
pub(crate) fn unstable(what: &'static str, m: &Matrix) -> Error {
    match spectral_radius(m) {
        // Computed roots this far inside the circle contradict the powers, so neither is reliable.
        Ok(radius) if radius < 1.0 - 1e-6 => {
            Error::Precision("the stability of this ill-conditioned law of motion")
        }
        Ok(radius) => Error::Unstable { what, radius },
        Err(error) => error,
    }
}

/// The singular values, largest first.
pub fn singular_values(matrix: &Matrix) -> Result<Vec<f64>> {
    validate::finite("matrix", matrix.as_slice())?;
    if matrix.is_empty() {
        return Ok(Vec::new());
    }
    view(matrix).singular_values().map_err(|_| Error::Precision("a singular value"))
}

/// The thin decomposition `U diag(σ) V′`, as `(U, σ, V)`.
pub(crate) fn svd(matrix: &Mat<f64>) -> Result<(Matrix, Vec<f64>, Matrix)> {
    let parts = matrix.thin_svd().map_err(|_| Error::Precision("a singular value"))?;
    Ok((to_matrix(parts.U()), parts.S().column_vector().iter().copied().collect(), to_matrix(parts.V())))
}

/// Osborne's balancing: a diagonal similarity that stops the states' units from costing accuracy.
fn balance(matrix: &Matrix) -> Matrix {
    const SWEEPS: usize = 50;
    let mut m = matrix.clone();
    let n = m.nrows();
    for _ in 0..SWEEPS {
        let mut changed = false;
        for i in 0..n {
            let others = || (0..n).filter(|&k| k != i);
            let column: f64 = others().map(|k| m[(k, i)].abs()).sum();
            let row: f64 = others().map(|k| m[(i, k)].abs()).sum();
            if (column == 0.0) != (row == 0.0) {
                // The diagonal entry is an eigenvalue, and the others do not depend on its links.
                for k in others() {
                    m[(k, i)] = 0.0;
                    m[(i, k)] = 0.0;
                }
                changed = true;
                continue;
            }
            let factor = power_of_two(row.sqrt() / column.sqrt());
            if column * factor + row / factor < 0.9 * (column + row) {
                for k in others() {
                    m[(k, i)] *= factor;
                    m[(i, k)] /= factor;
                }
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    m
}
