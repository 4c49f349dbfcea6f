//! The equilibrium on one basis, as a fixed point in the wedges' coefficients.
//!
//! A round takes wedges `w`, finds every target `x` and signal that they imply, and returns
//! `E[g](x) − share · x`.

use std::sync::Arc;

use super::basis::{Basis, add};
use super::projection::{Regression, Tangent};
use super::reference::{Propagation, Reference};
use super::settle::{Fall, Rounds};
use crate::equilibrium::dispersed::effort::Effort;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::first_order::FirstOrder;
use crate::equilibrium::tolerances::SMALL_VARIABLE;
use crate::numerics::matrices::{columns, identity, norm, solve};
use crate::{Matrix, Vector};

/// On a basis of n functions, a product with the Jacobian takes about this over n of a round's time.
const LINEAR_FUNCTIONS: f64 = 12.0;

/// Wedges on a basis: a row for each shock, and a block of columns for each forecast.
#[derive(Debug, Clone)]
pub(super) struct Guess {
    pub(super) basis: Arc<Basis>,
    pub(super) wedges: Matrix,
}

impl Guess {
    pub(super) fn on(&self, basis: Arc<Basis>) -> Self {
        Self { wedges: basis.resized(&self.wedges, self.wedges.ncols() / self.basis.len()), basis }
    }
}

/// A matrix of coefficients with each series' block multiplied by its own factor.
pub(super) fn by_series(mut coefficients: Matrix, factors: impl ExactSizeIterator<Item = f64>) -> Matrix {
    let length = coefficients.len() / factors.len();
    for (block, factor) in coefficients.as_mut_slice().chunks_exact_mut(length).zip(factors) {
        block.iter_mut().for_each(|x| *x *= factor);
    }
    coefficients
}

/// An agent that forecasts something.
struct Forecaster {
    forecasts: Vec<usize>,
    /// Where its signals start among the series, which are the targets and then all the signals.
    first_signal: usize,
    signals: usize,
}

/// The unknowns are the wedges in multiples of their targets' sizes, so a change in them is a relative one.
pub(super) struct Problem<'a> {
    pub(super) basis: Arc<Basis>,
    pub(super) scales: Vec<f64>,
    pub(super) effort: &'a Effort<'a>,
    propagation: Propagation,
    /// Those of the targets, and then of the signals.
    units: Vec<f64>,
    forecasters: Vec<Forecaster>,
    share: f64,
    ridge: f64,
    work: f64,
}

/// About how many operations a round takes on a basis of `n` functions, and how many numbers it holds.
pub(super) fn cost(model: &FirstOrder, n: usize) -> (f64, f64) {
    /// What the small steps of an agent's regression cost, however small the model.
    const OVERHEAD: f64 = 3e4;
    let (n, shocks, forecasts) = (n as f64, model.shocks.len() as f64, model.forecasts.len() as f64);
    let series = forecasts + model.signals.iter().map(Vec::len).sum::<usize>() as f64;
    let mut work = 2.0 * shocks * forecasts * series * n * n;
    let mut numbers = n.powi(3) + 3.0 * (series + model.units.len() as f64) * (forecasts * n + shocks) * n;
    for signals in &model.signals {
        let width = signals.len() as f64 * n;
        work += OVERHEAD + width * (shocks * n * (width + 3.0 * n + 60.0) + width * (width + 60.0));
        numbers = numbers.max(width * (shocks * n + width));
    }
    (work, numbers)
}

impl<'a> Problem<'a> {
    /// The targets' sizes are those at the `guess`. `ridge` is the variance of the faintest signal that counts.
    pub(super) fn new(
        model: &FirstOrder,
        reference: &Reference,
        guess: &Guess,
        ridge: f64,
        effort: &'a Effort<'a>,
    ) -> Step<Self> {
        let mut series: Vec<usize> = model.forecasts.iter().map(|forecast| forecast.target).collect();
        let mut forecasters = Vec::new();
        for (agent, signals) in model.signals.iter().enumerate() {
            let forecasts: Vec<usize> =
                (0..model.forecasts.len()).filter(|&k| model.forecasts[k].agent == agent).collect();
            if !forecasts.is_empty() {
                forecasters.push(Forecaster {
                    forecasts,
                    first_signal: series.len(),
                    signals: signals.len(),
                });
                series.extend(signals);
            }
        }
        let (basis, n) = (guess.basis.clone(), guess.basis.len());
        let propagation = reference.propagation(&basis, &series)?;
        let responses = propagation.responses(&guess.wedges);
        let scales = (0..model.forecasts.len())
            .map(|k| norm(&columns(&responses, k * n, n)).max(SMALL_VARIABLE))
            .collect();
        let (work, _) = cost(model, n);
        let units = series.iter().map(|&variable| model.units[variable]).collect();
        Ok(Self {
            basis,
            scales,
            effort,
            propagation,
            units,
            forecasters,
            share: reference.share,
            ridge,
            work,
        })
    }

    pub(super) fn relative(&self, wedges: Matrix) -> Matrix {
        by_series(wedges, self.scales.iter().map(|scale| 1.0 / scale))
    }

    pub(super) fn unknowns(&self, wedges: Matrix) -> Vector {
        Vector::from_vec(self.relative(wedges).data.into())
    }

    pub(super) fn guess(&self, unknowns: &Vector) -> Guess {
        let width = self.scales.len() * self.basis.len();
        let wedges = Matrix::from_column_slice(unknowns.len() / width, width, unknowns.as_slice());
        Guess { basis: self.basis.clone(), wedges: by_series(wedges, self.scales.iter().copied()) }
    }

    /// The targets' and the signals' responses, in the file's units.
    pub(super) fn responses(&self, guess: &Guess) -> Matrix {
        by_series(self.propagation.responses(&guess.wedges), self.units.iter().copied())
    }

    /// The rounds with the agents' errors made linear about these `earlier` responses: their change at `unknowns`,
    /// and how it falls.
    pub(super) fn linearised(
        &self,
        earlier: &Matrix,
        unknowns: &Vector,
    ) -> Step<(Vector, impl Fall + use<'_, 'a>)> {
        let earlier = by_series(earlier.clone(), self.units.iter().map(|unit| unit.recip()));
        let (wedges, mut tangents) = self.tangents(&earlier)?;
        let moved = self.propagation.responses(&self.guess(unknowns).wedges) - earlier;
        let change = self.unknowns(wedges + self.moved(&mut tangents, &moved)) - unknowns;
        Ok((change, self.fall(tangents)))
    }

    /// The wedges that these responses imply, and the derivative of each agent's errors there.
    fn tangents(&self, responses: &Matrix) -> Step<(Matrix, Vec<Tangent>)> {
        self.effort.spend_round(2.0 * self.work)?;
        let mut tangents = Vec::new();
        let wedges = self.wedges(responses, responses, |targets, signals| {
            let regression = self.regression(targets, &signals, self.ridge);
            tangents.push(regression.tangent(&self.basis, &signals, targets));
        });
        Ok((wedges, tangents))
    }

    /// The move in the implied wedges, for a move in the `responses`.
    fn moved(&self, tangents: &mut [Tangent], responses: &Matrix) -> Matrix {
        let mut tangents = tangents.iter_mut();
        self.wedges(responses, responses, |targets, signals| {
            if let Some(tangent) = tangents.next() {
                tangent.take_out_what_is_known(targets, signals);
            }
        })
    }

    fn fall(&self, mut tangents: Vec<Tangent>) -> impl Fall {
        move |direction: &Vector| {
            self.effort.spend_round(self.work * (LINEAR_FUNCTIONS / self.basis.len() as f64).min(1.0))?;
            let responses = self.propagation.effect(&self.guess(direction).wedges);
            Ok(direction - self.unknowns(self.moved(&mut tangents, &responses)))
        }
    }

    /// How far the wedges that a `guess` implies would move, if the ridge were so many `times` as large.
    pub(super) fn effect_of_ridge(&self, guess: &Guess, times: f64) -> f64 {
        let responses = self.propagation.responses(&guess.wedges);
        norm(&self.relative(self.implied(&responses, &responses, times * self.ridge) - &guess.wedges))
    }

    fn regression(&self, targets: &Matrix, signals: &Matrix, ridge: f64) -> Regression {
        Regression::new(&self.basis, signals, ridge, targets.ncols() / self.basis.len())
    }

    /// The wedges of agents who forecast the targets in `responses` from the signals in `seen`.
    fn implied(&self, responses: &Matrix, seen: &Matrix, ridge: f64) -> Matrix {
        self.wedges(responses, seen, |targets, signals| {
            self.regression(targets, &signals, ridge).take_out_what_is_known(targets);
        })
    }

    /// The same, where `take_out` turns each agent's targets into its errors, given its signals.
    fn wedges(
        &self,
        responses: &Matrix,
        seen: &Matrix,
        mut take_out: impl FnMut(&mut Matrix, Matrix),
    ) -> Matrix {
        let (shocks, n) = (responses.nrows(), self.basis.len());
        let mut wedges = columns(responses, 0, self.scales.len() * n);
        for Forecaster { forecasts, first_signal, signals } in &self.forecasters {
            let block = |k: usize| k * shocks * n..(k + 1) * shocks * n;
            let targets =
                forecasts.iter().map(|&k| &responses.as_slice()[block(k)]).collect::<Vec<_>>().concat();
            let mut errors = Matrix::from_vec(shocks, forecasts.len() * n, targets);
            take_out(&mut errors, columns(seen, first_signal * n, signals * n));
            for (&k, errors) in forecasts.iter().zip(errors.as_slice().chunks_exact(shocks * n)) {
                let own = wedges.as_mut_slice()[block(k)].iter_mut();
                own.zip(errors).for_each(|(x, error)| *x = (1.0 - self.share) * *x - error);
            }
        }
        wedges
    }

    /// The wedges if agents saw arbitrary signals, whose coefficient on each function `draw` gives.
    pub(super) fn with_arbitrary_signals(&self, shocks: usize, mut draw: impl FnMut(usize) -> f64) -> Vector {
        let n = self.basis.len();
        let responses = self.propagation.responses(&Matrix::zeros(shocks, self.scales.len() * n));
        let seen = Matrix::from_fn(shocks, responses.ncols(), |_, j| draw(j % n));
        self.unknowns(self.implied(&responses, &seen, self.ridge))
    }

    /// The wedges if every expectation were the share `knowledge` of its full-information value.
    pub(super) fn with_knowledge(&self, shocks: usize, knowledge: f64) -> Step<Vector> {
        let (width, excess) = (self.scales.len() * self.basis.len(), knowledge - self.share);
        let mut wedges = Matrix::zeros(shocks, width);
        for (own, free, effect) in &self.propagation.kinds {
            let left = identity(width) - columns(effect, 0, width).transpose() * excess;
            let solved = solve(&left, &(columns(free, 0, width).transpose() * excess), 0.0)
                .ok_or(Obstacle::Singular)?;
            own.iter()
                .enumerate()
                .for_each(|(j, &shock)| (0..width).for_each(|i| wedges[(shock, i)] = solved[(i, j)]));
        }
        Ok(self.unknowns(wedges))
    }
}

impl Rounds for Problem<'_> {
    fn change(&self, unknowns: &Vector) -> Step<Vector> {
        self.effort.spend_round(self.work)?;
        let responses = self.propagation.responses(&self.guess(unknowns).wedges);
        let mut change = self.unknowns(self.implied(&responses, &responses, self.ridge));
        add(change.as_mut_slice(), -1.0, unknowns.as_slice());
        Ok(change)
    }

    fn jacobian(&self, unknowns: &Vector) -> Step<impl Fall> {
        let (_, tangents) = self.tangents(&self.propagation.responses(&self.guess(unknowns).wedges))?;
        Ok(self.fall(tangents))
    }
}
