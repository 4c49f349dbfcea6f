//! Checks of arguments and results that every solver shares.

use crate::{Error, Matrix, Result, Vector};

/// The largest number of rows or columns of a system matrix.
pub(crate) const MAX_ORDER: usize = 2000;

/// The most numbers that one call may return: 2 GB of doubles.
const MAX_OUTPUT: usize = 250_000_000;

pub(crate) fn finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().find(|x| !x.is_finite()) {
        Some(x) => Err(Error::invalid(name, format!("must be finite, but holds {x}"))),
        None => Ok(()),
    }
}

/// Requires a finite matrix of the given shape.
pub(crate) fn shape(name: &str, m: &Matrix, rows: usize, columns: usize) -> Result<()> {
    let (r, c) = m.shape();
    if r.max(c) > MAX_ORDER {
        return Err(Error::invalid(
            name,
            format!("is {r} × {c}, past the limit of {MAX_ORDER} rows or columns"),
        ));
    }
    if (r, c) != (rows, columns) {
        return Err(Error::invalid(name, format!("must be {rows} × {columns}, but is {r} × {c}")));
    }
    finite(name, m.as_slice())
}

/// Requires a finite vector of the given length.
pub(crate) fn vector(name: &str, v: &Vector, length: usize) -> Result<()> {
    if v.len() != length {
        return Err(Error::invalid(name, format!("must have {length} entries, but has {}", v.len())));
    }
    finite(name, v.as_slice())
}

/// Requires a finite, square, non-empty matrix, and returns its order.
pub(crate) fn square(name: &str, m: &Matrix) -> Result<usize> {
    let (r, c) = m.shape();
    if r != c || r == 0 {
        return Err(Error::invalid(name, format!("must be square and not empty, but is {r} × {c}")));
    }
    shape(name, m, r, r).map(|()| r)
}

/// Requires symmetry up to rounding.
pub(crate) fn symmetric(name: &str, m: &Matrix, order: usize) -> Result<()> {
    shape(name, m, order, order)?;
    for j in 0..order {
        for i in 0..j {
            let (upper, lower) = (m[(i, j)], m[(j, i)]);
            if upper == lower {
                continue;
            }
            let size = upper.abs().max(m[(i, i)].abs().sqrt() * m[(j, j)].abs().sqrt());
            if (upper - lower).abs() > 1e-9 * size && (upper - lower).abs() > 1e-14 * m.amax() {
                let (i, j) = (i + 1, j + 1);
                return Err(Error::invalid(
                    name,
                    format!("must be symmetric, but entry ({i}, {j}) is {upper} and ({j}, {i}) is {lower}"),
                ));
            }
        }
    }
    Ok(())
}

/// Whether a symmetric matrix is positive semidefinite up to rounding, in any units.
pub(crate) fn is_semidefinite(m: &Matrix) -> bool {
    // A variance that is zero in theory may have been computed as a tiny negative number.
    let noise = (1e-4 * m.amax()).max(f64::MIN_POSITIVE);
    let scale = m.diagonal().map(|d| if d > 0.0 { d.sqrt() } else { noise.sqrt() });
    let unit = Matrix::from_fn(m.nrows(), m.ncols(), |i, j| m[(i, j)] / scale[i] / scale[j]);
    let shifted = &unit + Matrix::identity(m.nrows(), m.ncols()) * 1e-10;
    shifted.cholesky().is_some()
}

/// Requires a covariance matrix.
pub(crate) fn covariance(name: &str, m: &Matrix, order: usize) -> Result<()> {
    symmetric(name, m, order)?;
    if is_semidefinite(m) {
        Ok(())
    } else {
        Err(Error::invalid(
            name,
            "must be positive semidefinite: it gives some combination a negative variance",
        ))
    }
}

/// Refuses a length whose result would not fit in memory.
pub(crate) fn length(name: &str, count: usize, numbers_each: usize) -> Result<()> {
    let limit = MAX_OUTPUT / numbers_each.max(8);
    if count > limit {
        return Err(Error::invalid(
            name,
            format!("is {count}, past the limit of {limit} for a system of this size"),
        ));
    }
    Ok(())
}

/// Refuses a result that overflowed.
pub(crate) fn representable(what: &'static str, values: &[f64]) -> Result<()> {
    if values.iter().all(|x| x.is_finite()) { Ok(()) } else { Err(Error::Precision(what)) }
}
