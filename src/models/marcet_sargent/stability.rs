//! Whether T is stable, from a polynomial and without eigenvalues. Learning asks each period.
//!
//! Demand is stable by itself. Only capital and the forecast errors feed back, so the determinant
//! of their lag polynomials decides.

use nalgebra::Vector4;

use super::regressors::{CAPITAL, DEMAND, PRICE, Regressors, block, own_and_other};
use super::{MAX_LAGS, MAX_MA, Parameters};
use crate::Matrix;

const MAX_DEGREE: usize = MAX_LAGS + 3 * MAX_MA;

#[inline]
pub(super) fn of_autoregressions(t: &Matrix, lags: usize) -> bool {
    if lags == 1 {
        let (trace, determinant) = (t[(0, 0)] + t[(2, 2)], t[(0, 0)] * t[(2, 2)] - t[(0, 2)] * t[(2, 0)]);
        return determinant < 1.0 && trace.abs() < 1.0 + determinant;
    }
    let entry = |row: usize, column: usize, power: usize| match power {
        0 => f64::from(row == column),
        _ => -t[(row, block(power - 1) + column)],
    };
    is_stable_pair(lags, |industry, power| {
        let (own, other) = own_and_other(industry);
        [entry(own, own, power), entry(own, other, power)]
    })
}

pub(super) fn of_arma_laws(t: &Matrix, parameters: &Parameters, regressors: &Regressors) -> bool {
    let equations = [0, 1].map(|industry| without_errors(t, parameters, regressors, industry));
    is_stable_pair(parameters.lags + 3 * parameters.ma, |industry, power| equations[industry][power])
}

/// An industry has four equations, for its capital and its three errors. Eliminating the errors by
/// Cramer's rule leaves one, whose coefficients on (own K, the other K) this gives, power by power.
fn without_errors(
    t: &Matrix,
    parameters: &Parameters,
    regressors: &Regressors,
    industry: usize,
) -> [[f64; 2]; MAX_DEGREE + 1] {
    let (Parameters { lags, ma, .. }, slope) = (*parameters, parameters.price_slope());
    let (own, other) = own_and_other(industry);
    let rows = [CAPITAL, DEMAND, PRICE].map(|variable| regressors.error(industry, 0, variable));
    // An error's equation is: error − value + forecast = 0. One that is no regressor is held at zero.
    let current = |own: f64, other: f64| {
        let seen = [own, 0.0, -slope * other];
        Vector4::from_fn(|i, _| if i == 0 { own } else { rows[i - 1].map_or(0.0, |_| -seen[i - 1]) })
    };
    let lagged = |column: usize| {
        let of_errors = |i: usize| i.checked_sub(1).and_then(|i| rows[i]).map_or(0.0, |row| t[(row, column)]);
        -current(t[(own, column)], t[(other, column)]) - Vector4::from_fn(|i, _| of_errors(i))
    };

    let mut on_errors = [[Vector4::zeros(); MAX_MA + 1]; 3];
    for (variable, powers) in on_errors.iter_mut().enumerate() {
        powers[0][variable + 1] = 1.0;
        for lag in 0..ma {
            powers[lag + 1] = regressors.error(industry, lag, variable).map_or(Vector4::zeros(), lagged);
        }
    }
    let mut cofactors = [Vector4::zeros(); 3 * MAX_MA + 1];
    for (i, first) in on_errors[0][..=ma].iter().enumerate() {
        for (j, second) in on_errors[1][..=ma].iter().enumerate() {
            for (k, third) in on_errors[2][..=ma].iter().enumerate() {
                cofactors[i + j + k] += cross(first, second, third);
            }
        }
    }

    let mut equation = [[0.0; 2]; MAX_DEGREE + 1];
    for power in 0..=lags {
        let on_capital = match power {
            0 => [current(1.0, 0.0), current(0.0, 1.0)],
            _ => [own, other].map(|capital| lagged(block(power - 1) + capital)),
        };
        for (sums, cofactor) in equation[power..].iter_mut().zip(&cofactors[..=3 * ma]) {
            sums.iter_mut().zip(&on_capital).for_each(|(sum, column)| *sum += column.dot(cofactor));
        }
    }
    equation
}

/// The vector whose product with any x is the determinant of the columns (x, a, b, c).
#[inline]
fn cross(a: &Vector4<f64>, b: &Vector4<f64>, c: &Vector4<f64>) -> Vector4<f64> {
    let minor = |i: usize, j: usize, k: usize| {
        let pair = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
        a[i] * pair(j, k) - a[j] * pair(i, k) + a[k] * pair(i, j)
    };
    Vector4::new(minor(1, 2, 3), -minor(0, 2, 3), minor(0, 1, 3), -minor(0, 1, 2))
}

/// Tests two equations, given `coefficients(industry, power)` on (own K, the other K).
#[inline]
fn is_stable_pair(degree: usize, coefficients: impl Fn(usize, usize) -> [f64; 2]) -> bool {
    let mut determinant = [0.0; 2 * MAX_DEGREE + 1];
    for i in 0..=degree {
        for j in 0..=degree {
            let (a, b) = (coefficients(0, i), coefficients(1, j));
            determinant[i + j] += a[0] * b[0] - a[1] * b[1];
        }
    }
    has_zeros_outside_circle(&mut determinant[..=2 * degree])
}

/// The Schur–Cohn test on a polynomial with constant term 1, which it overwrites.
fn has_zeros_outside_circle(polynomial: &mut [f64]) -> bool {
    for degree in (1..polynomial.len()).rev() {
        let reflection = polynomial[degree];
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            return false;
        }
        let scale = 1.0 / (1.0 - reflection * reflection);
        for i in 1..=degree / 2 {
            let (low, high) = (polynomial[i], polynomial[degree - i]);
            polynomial[i] = (low - reflection * high) * scale;
            polynomial[degree - i] = (high - reflection * low) * scale;
        }
    }
    true
}
