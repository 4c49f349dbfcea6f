//! The smaller problem that is left once the state is measured from its lasting, costless paths.
//!
//! Along such a path the value is zero and the control is known. So only the gap from the path
//! matters, and the problem in that gap has a stabilising solution.

use super::equation::Equation;
use super::lasting::{Paths, SLACK};
use super::scaled::{Candidate, Scaled};
use crate::Matrix;
use crate::numerics::dense::{joint, symmetric_part, to_matrix, view};
use crate::numerics::spectrum;

/// The solution that is zero along `paths`, with the spectral radius of the gap from them.
pub(super) fn solve(scaled: &Scaled, paths: &Paths) -> Option<(Candidate, f64)> {
    let [a, b, q, r, s] = scaled.given.matrices();
    let (n, m) = b.shape();
    let (mut basis, pivots) = echelon(paths.basis.clone(), n)?;
    // Paths that are simply some of the states come out exactly once the rounding is wiped off.
    let costs = joint(&q, &s, &r);
    let flaw = |basis: &Matrix| {
        let next = &a * basis.rows(0, n) + &b * basis.rows(n, m);
        (&next - basis.rows(0, n) * next.select_rows(&pivots)).norm() + (&costs * basis).norm()
    };
    for noise in [1e-14, 1e-9] {
        let wiped = basis.map(|x| if x.abs() < noise { 0.0 } else { x });
        if flaw(&wiped) <= flaw(&basis) {
            basis = wiped;
        }
    }
    if flaw(&basis) > 10.0 * SLACK * (a.norm() + b.norm() + costs.norm()) * basis.norm() {
        return None;
    }
    let rest: Vec<usize> = (0..n).filter(|i| !pivots.contains(i)).collect();

    // The pivot states say how far along each path the state is.
    let along = &basis * Matrix::identity(n, n).select_rows(&pivots);
    let gap = (Matrix::identity(n, n) - along.rows(0, n)).select_rows(&rest);

    let (mut x, mut gain, mut radius) = (Matrix::zeros(n, n), -along.rows(n, m), 0.0);
    if !rest.is_empty() {
        let smaller = Equation::of([
            &(&gap * a.select_columns(&rest)),
            &(&gap * &b),
            &q.select_rows(&rest).select_columns(&rest),
            &r,
            &s.select_rows(&rest),
        ]);
        let (value, evaluation) =
            Scaled::in_units(scaled.units.of_states(&rest), smaller, scaled.discount).stabilising().ok()?;
        x = symmetric_part(&(gap.transpose() * to_matrix(value.as_ref()) * &gap));
        gain += to_matrix(evaluation.gain.as_ref()) * &gap;
        radius = spectrum::spectral_radius(&to_matrix(evaluation.closed_loop.as_ref())).ok()?;
    }
    let x = view(&x).to_owned();
    let evaluation = scaled.in_doubles().follow(&x, view(&gain).to_owned(), 0.0)?;
    Some(((x, evaluation), radius))
}

/// Combines the columns so that each has a 1 in a state of its own, where the others have 0, and
/// gives those states.
fn echelon(mut basis: Matrix, states: usize) -> Option<(Matrix, Vec<usize>)> {
    let count = basis.ncols();
    let mut pivots = Vec::new();
    for k in 0..count {
        let (row, column) = basis.view((0, k), (states, count - k)).iamax_full();
        basis.swap_columns(k, k + column);
        if basis[(row, k)].abs() < 1e-9 {
            return None;
        }
        let path = basis.column(k) / basis[(row, k)];
        for j in 0..count {
            let share = basis[(row, j)];
            basis.column_mut(j).axpy(-share, &path, 1.0);
        }
        basis.set_column(k, &path);
        pivots.push(row);
    }
    Some((basis, pivots))
}
