//! An orthonormal basis of decaying sequences, with poles of our choosing (Takenaka and Malmquist).
//!
//! The sequences are the entries of `Aᵏ b` for k = 0, 1, …, where `A A′ + b b′ = I`. If `c` holds the
//! coefficients of a response, then `A′ c` holds those of its lead, exactly, and `A c` those of its lag,
//! as nearly as the basis allows. With every pole at zero this is a moving average cut off at n lags.
//! A pole at 0.99 does the work of a hundred lags, so a few dozen poles hold a long memory.

use std::sync::OnceLock;

use nalgebra::Complex;

use crate::Matrix;
use crate::methods::state_space::Law;
use crate::numerics::matrices::{column, columns, identity, mul, solve};
use crate::numerics::roots::modulus;

/// A real pole, or the upper one of a conjugate pair.
pub(super) type Pole = Complex<f64>;

/// An all-pass filter with one pole or one pair: `s = a s(-1) + b u`, with the output `c s(-1) + d u`.
#[derive(Debug, Clone, Copy)]
struct Section {
    order: usize,
    a: [[f64; 2]; 2],
    b: [f64; 2],
    c: [f64; 2],
    d: f64,
}

impl Section {
    fn new(pole: Pole) -> Self {
        let complement = |x: f64| ((1.0 - x) * (1.0 + x)).sqrt();
        if pole.im == 0.0 {
            let (p, s) = (pole.re, complement(pole.re));
            return Self { order: 1, a: [[p, 0.0], [0.0, 0.0]], b: [s, 0.0], c: [s, 0.0], d: -p };
        }
        let k2 = pole.norm_sqr();
        let k1 = 2.0 * pole.re / (1.0 + k2);
        let (s1, s2) = (complement(k1), complement(k2));
        Self { order: 2, a: [[k1, -s1 * k2], [s1, k1 * k2]], b: [-s1 * s2, k1 * s2], c: [0.0, -s2], d: k2 }
    }

    fn transposed(self) -> Self {
        let [[w, x], [y, z]] = self.a;
        Self { a: [[w, y], [x, z]], b: self.c, c: self.b, ..self }
    }

    /// Solves `yᵢ = p Σ aᵢⱼ yⱼ + bᵢ u + vᵢ` in place of `v`, and moves `u` on to `p Σ cⱼ yⱼ + d u`.
    fn feed(&self, p: &Matrix, u: &mut Matrix, v: &mut [f64]) -> Option<()> {
        let ((states, width), order) = (u.shape(), self.order);
        let place = |i: usize, j: usize| (i * width + j) * states..(i * width + j + 1) * states;
        let mut left = identity(order * states);
        for (j, entries) in left.as_mut_slice().chunks_exact_mut(order * states).enumerate() {
            for (i, entries) in entries.chunks_exact_mut(states).enumerate() {
                add(entries, -self.a[i][j / states], column(p, j % states));
            }
        }
        let mut right = Vec::with_capacity(v.len());
        for j in 0..width {
            for i in 0..order {
                right.extend(v[place(i, j)].iter().zip(column(u, j)).map(|(v, u)| v + self.b[i] * u));
            }
        }
        let solved = solve(&left, &Matrix::from_vec(order * states, width, right), 0.0)?;
        let mut output = Matrix::zeros(states, width);
        for (j, output) in output.as_mut_slice().chunks_exact_mut(states).enumerate() {
            for (i, y) in column(&solved, j).chunks_exact(states).enumerate() {
                v[place(i, j)].copy_from_slice(y);
                add(output, self.c[i], y);
            }
        }
        let mut next = mul(p, &output);
        add(next.as_mut_slice(), self.d, u.as_slice());
        *u = next;
        Some(())
    }
}

/// `sum += weight · x`.
pub(super) fn add(sum: &mut [f64], weight: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += weight * x);
}

/// The sections stand in a row, so a longer basis starts with the functions of a shorter one. Matrices of
/// coefficients have a block of columns for each function.
#[derive(Debug)]
pub(super) struct Basis {
    pub(super) poles: Vec<Pole>,
    sections: Vec<Section>,
    /// `A`.
    pub(super) lag: Matrix,
    /// `b`: the coefficients of a unit impulse, since the first pole is zero.
    pub(super) impulse: Matrix,
    /// Row l holds the product of function l with each function in turn.
    pub(super) products: Matrix,
    adjoints: OnceLock<Matrix>,
}

impl Basis {
    pub(super) fn new(poles: Vec<Pole>) -> Option<Self> {
        let sections: Vec<Section> = poles.iter().map(|&pole| Section::new(pole)).collect();
        let n = sections.iter().map(|section| section.order).sum();
        let (mut lag, mut impulse) = (Matrix::zeros(n, n), Matrix::zeros(n, 1));
        // The output of the sections so far, on yesterday's states and on the input.
        let (mut on_states, mut on_input, mut first) = (vec![0.0; n], 1.0, 0);
        for section in &sections {
            for i in 0..section.order {
                (0..first).for_each(|j| lag[(first + i, j)] = section.b[i] * on_states[j]);
                (0..section.order).for_each(|j| lag[(first + i, first + j)] = section.a[i][j]);
                impulse[first + i] = section.b[i] * on_input;
                on_states[first + i] = section.c[i];
            }
            on_states[..first].iter_mut().for_each(|weight| *weight *= section.d);
            on_input *= section.d;
            first += section.order;
        }
        let mut basis =
            Self { poles, sections, lag, impulse, products: Matrix::zeros(0, 0), adjoints: OnceLock::new() };
        basis.products = basis.run(&basis.lag.transpose(), identity(n), Matrix::zeros(n, n * n))?.0;
        Some(basis)
    }

    pub(super) fn len(&self) -> usize {
        self.lag.nrows()
    }

    /// The modulus of the slowest pole.
    pub(super) fn slowest(&self) -> f64 {
        self.poles.iter().map(|&pole| modulus(pole)).fold(0.0, f64::max)
    }

    /// Row m holds the coefficient on function m of each product of two functions.
    pub(super) fn adjoints(&self) -> &Matrix {
        let n = self.len();
        self.adjoints.get_or_init(|| Matrix::from_vec(n, n * n, self.products.transpose().data.into()))
    }

    /// The coefficients of `y = p y(-1) + v`, where `v` is the `input` as an impulse plus the `forcing`; and
    /// the state that is left when the basis has taken its part of that impulse.
    fn run(&self, p: &Matrix, mut input: Matrix, mut forcing: Matrix) -> Option<(Matrix, Matrix)> {
        let mut rest = forcing.as_mut_slice();
        for section in self.sections.iter().filter(|_| !p.is_empty()) {
            let own = rest.split_off_mut(..section.order * input.len())?;
            section.feed(p, &mut input, own)?;
        }
        Some((forcing, input))
    }

    /// The coefficients of `y = p y(-1) + forcing`. Unit roots in `p` do no harm.
    pub(super) fn solve_backward(&self, p: &Matrix, forcing: Matrix) -> Option<Matrix> {
        Some(self.run(p, Matrix::zeros(p.nrows(), forcing.ncols() / self.len()), forcing)?.0)
    }

    /// The coefficients of `y = p y(+1) + forcing`.
    pub(super) fn solve_forward(&self, p: &Matrix, mut forcing: Matrix) -> Option<Matrix> {
        let mut carried = Matrix::zeros(p.nrows(), forcing.ncols() / self.len());
        let mut rest = forcing.as_mut_slice();
        for section in self.sections.iter().rev().filter(|_| !p.is_empty()) {
            let own = rest.split_off_mut(rest.len() - section.order * carried.len()..)?;
            section.transposed().feed(p, &mut carried, own)?;
        }
        Some(forcing)
    }

    /// The coefficients of a stable law's responses to its one shock, with a row for each output.
    pub(super) fn coefficients(&self, law: &Law) -> Option<Matrix> {
        let none = Matrix::zeros(law.states(), self.len());
        Some(mul(&law.observation, &self.run(&law.transition, law.loading.clone(), none)?.0))
    }

    /// What the basis misses of a stable law's responses, as a law of the same size. Its poles are the
    /// ones to add.
    pub(super) fn remainder(&self, law: &Law) -> Option<Law> {
        let none = Matrix::zeros(law.states(), law.loading.ncols() * self.len());
        Some(Law { loading: self.run(&law.transition, law.loading.clone(), none)?.1, ..law.clone() })
    }

    /// Coefficients of some series, each a block of columns, cut or padded with zeros to this basis.
    pub(super) fn resized(&self, coefficients: &Matrix, series: usize) -> Matrix {
        let (shocks, old) = (coefficients.nrows(), coefficients.ncols() / series);
        let mut entries = Vec::with_capacity(shocks * series * self.len());
        for one in 0..series {
            entries.extend_from_slice(columns(coefficients, one * old, old.min(self.len())).as_slice());
            entries.resize(shocks * (one + 1) * self.len(), 0.0);
        }
        Matrix::from_vec(shocks, series * self.len(), entries)
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;

    use super::*;
    use crate::numerics::matrices::{mul_t, norm};

    fn basis() -> Basis {
        Basis::new(vec![Pole::new(0.0, 0.0), Pole::new(0.6, 0.5), Pole::new(0.9, 0.0)]).unwrap()
    }

    #[test]
    fn the_functions_are_orthonormal() {
        let Basis { lag, impulse, .. } = basis();
        assert!(norm(&(mul_t(&lag, &lag) + mul_t(&impulse, &impulse) - identity(4))) < 1e-15);
    }

    #[test]
    fn a_response_with_the_same_poles_leaves_no_remainder() {
        let cycle = |re: f64| Law {
            transition: dmatrix![re, -0.5; 0.5, re],
            loading: dmatrix![1.0; 0.0],
            observation: dmatrix![1.0, 0.0],
        };
        assert!(norm(&basis().remainder(&cycle(0.6)).unwrap().loading) < 1e-15);
        assert!(norm(&basis().remainder(&cycle(0.3)).unwrap().loading) > 0.1);
    }

    #[test]
    fn a_present_value_is_exact() {
        let basis = basis();
        let decay = basis.solve_backward(&dmatrix![0.9], basis.impulse.transpose()).unwrap();
        let value = basis.solve_forward(&dmatrix![0.95], decay.clone()).unwrap();
        assert!(norm(&(value - decay / (1.0 - 0.95 * 0.9))) < 1e-13);
    }
}
