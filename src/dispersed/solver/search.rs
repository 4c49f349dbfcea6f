//! One search for signals that reproduce themselves.
//!
//! A round filters the current signals, solves the model exactly given that information, and mixes the
//! signals that result with earlier ones (Anderson 1965).

use super::algebra::{above, beside, diagonal, dot, identity, mul, norm, row_norms, rows, scale_rows, solve};
use super::filter::{Innovations, Reading};
use super::first_order::FirstOrder;
use super::given::{Responses, outputs, scales};
use super::individual::Individual;
use super::obstacle::{Obstacle, Step};
use super::reduce::{Accuracy, by_shock, reach, truncate};
use crate::Matrix;
use crate::dispersed::system::Law;

/// The accuracy of the last rounds, and the redundancy that they resolve.
pub(super) const FINEST: f64 = 3e-13;
pub(super) const REDUNDANCY: f64 = 1e-9;

/// With unit roots, sizes are taken over about a thousand periods.
const DECAY: f64 = 0.999;

/// Where a search starts, and how boldly it moves.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    /// The share of each shock's variance that agents learn at first.
    pub(super) knowledge: f64,
    /// The share of each round's change that is taken.
    pub(super) step: f64,
    /// How many earlier rounds are mixed in.
    pub(super) memory: usize,
    /// Noise on every signal at first, which is faded out.
    pub(super) noise: f64,
    /// How many rounds without progress end the search.
    pub(super) patience: usize,
}

pub(super) struct Search<'a> {
    model: &'a FirstOrder,
    individual: &'a Individual,
    plan: Plan,
    /// All agents' signals, as variables.
    observed: Vec<usize>,
    pub(super) reading: Reading,
    pub(super) responses: Responses,
    /// The signals that the next round will filter, and their scales.
    signals: Law,
    scales: Vec<f64>,
    /// Earlier rounds' signals and the changes in them, as outputs of the states of `signals`.
    history: Vec<(Matrix, Matrix)>,
    /// The last round's relative change in the signals.
    change: f64,
    /// Whether that change was a small part of the one before. If not, the model magnifies errors in the signals.
    is_brisk: bool,
    /// What the cuts may lose, as a share of that change.
    looseness: f64,
    pub(super) rounds: usize,
}

impl<'a> Search<'a> {
    pub(super) fn start(model: &'a FirstOrder, individual: &'a Individual, plan: Plan) -> Step<Self> {
        let information =
            vec![Innovations::of_shocks(model.shocks.len(), plan.knowledge); model.signals.len()];
        let responses = Responses::new(model, individual, &information, false)?;
        let (tolerance, redundancy) =
            if model.has_endogenous_signals { (1e-4, 1e-2) } else { (FINEST, REDUNDANCY) };
        let accuracy = Accuracy { tolerance, decay: if responses.path.has_unit_roots { DECAY } else { 1.0 } };
        let observed = model.signals.concat();
        let (signals, scales) = shrink(&responses.of(&observed), observed.len(), accuracy)?;
        let reading = Reading { accuracy, redundancy, noise: plan.noise };
        Ok(Self {
            model,
            individual,
            plan,
            observed,
            reading,
            responses,
            signals,
            scales,
            history: Vec::new(),
            change: 1.0,
            is_brisk: true,
            looseness: 0.15,
            rounds: 0,
        })
    }

    /// Runs until the signals change by less than `goal`, or no longer improve near it.
    pub(super) fn settle(&mut self, goal: f64, cap: usize, on_round: &dyn Fn(f64)) -> Step<()> {
        let (mut least, mut stale, mut has_jumped) = (f64::MAX, 0, false);
        while self.rounds < cap {
            let before = self.reading;
            self.round()?;
            on_round(self.change);
            (least, stale) = if self.change < 0.7 * least { (self.change, 0) } else { (least, stale + 1) };
            if stale == 4 && self.change < 1e-3 {
                // The cuts themselves may be all that is left of the change.
                self.looseness = (0.5 * self.looseness).max(0.02);
            }
            if before.noise > 0.0 {
                if self.change < 3e-3 || stale > 15 {
                    self.reading.noise = if before.noise > 0.01 { 0.5 * before.noise } else { 0.0 };
                    self.history.clear();
                    least = f64::MAX;
                }
                continue;
            }
            let is_sharp =
                before.accuracy.tolerance <= goal && before.redundancy <= (1e3 * goal).max(REDUNDANCY);
            if is_sharp
                && (self.change <= goal || (stale >= 5 && self.change <= (3.0 * least).min(300.0 * goal)))
            {
                return Ok(());
            } else if stale >= self.plan.patience / 2 && self.responses.path.free > 0 && self.change > 1e-2 {
                return Err(Obstacle::Drifting(self.responses.path.free));
            } else if self.change > 30.0 * least
                && least < 3.0 * before.redundancy
                && !std::mem::replace(&mut has_jumped, true)
            {
                // A finer reading has found a signal that a coarser one took for redundant.
                least = self.change;
            } else if stale > self.plan.patience {
                break;
            }
        }
        Err(Obstacle::Unsettled)
    }

    fn information(&self) -> Step<Vec<Innovations>> {
        let (shocks, mut first) = (self.model.shocks.len(), 0);
        let of_agent = |(agent, signals): (usize, &Vec<usize>)| {
            let own: Vec<usize> = (first..first + signals.len()).collect();
            first += own.len();
            if own.is_empty() || self.model.forecasts.iter().all(|forecast| forecast.agent != agent) {
                return Ok(Innovations::of_shocks(shocks, 0.0));
            }
            let observation = rows(&self.signals.observation, &outputs(&own, self.observed.len(), shocks));
            let observation = scale_rows(&observation, |row| 1.0 / self.scales[own[row % own.len()]]);
            let law = by_shock(
                &Law { observation, ..self.signals.clone() },
                shocks,
                self.reading.accuracy.times(if self.is_brisk { 1.5 } else { 0.25 }),
            )?;
            Innovations::of_signals(&law, self.reading)
        };
        self.model.signals.iter().enumerate().map(of_agent).collect()
    }

    fn round(&mut self) -> Step<()> {
        self.rounds += 1;
        self.responses = Responses::new(
            self.model,
            self.individual,
            &self.information()?,
            self.responses.path.has_unit_roots || self.responses.path.shuns_unit_roots,
        )?;
        let reading = &mut self.reading;
        if self.responses.path.has_unit_roots {
            reading.accuracy.decay = DECAY;
        }
        let count = self.observed.len();
        let (both, old) = side_by_side(&self.responses.of(&self.observed), &self.signals);
        let reach = reach(&both.transition, &both.loading, reading.accuracy)?;
        let (new_sizes, old_sizes) =
            (row_norms(&mul(&both.observation, &reach)), row_norms(&mul(&old, &reach)));
        let sizes: Vec<f64> = new_sizes.iter().zip(old_sizes).map(|(new, old)| new.max(old)).collect();
        self.scales = scales(&sizes, count);
        let relative = |m: &Matrix| scale_rows(m, |row| 1.0 / self.scales[row % count]);
        let change = &both.observation - &old;
        let size = norm(&mul(&relative(&change), &reach));
        (self.is_brisk, self.change) = (self.rounds == 1 || size < 0.25 * self.change, size);
        if !self.change.is_finite() {
            return Err(Obstacle::Rounding);
        }

        // There is no use in more states than the signals have digits.
        reading.accuracy.tolerance = (self.looseness * self.change).clamp(1e-12, 1e-4);
        reading.redundancy =
            (3.0 * self.change).clamp(REDUNDANCY, reading.redundancy).max(10.0 * reading.accuracy.tolerance);
        let observation = above(&relative(&both.observation), &relative(&old));
        let (shorter, out_of) = truncate(&Law { observation, ..both }, &reach, reading.accuracy)?;
        let states = self.signals.transition.nrows();
        let from_old = out_of.rows(out_of.nrows() - states, states).into_owned();
        let forgotten = self.history.len().saturating_sub(self.plan.memory);
        self.history =
            self.history[forgotten..].iter().map(|(x, f)| (mul(x, &from_old), mul(f, &from_old))).collect();
        self.history.push((mul(&old, &out_of), mul(&change, &out_of)));
        self.signals = Law { observation: mix(&self.history, self.plan.step, relative), ..shorter };
        Ok(())
    }

    /// How far apart two searches' signals are, relative to their size.
    pub(super) fn distance(&self, other: &Self) -> Step<f64> {
        let (both, theirs) = side_by_side(&self.signals, &other.signals);
        let decay = self.reading.accuracy.decay.min(other.reading.accuracy.decay);
        let reach = reach(&both.transition, &both.loading, Accuracy { tolerance: 1e-8, decay })?;
        let gap =
            scale_rows(&(both.observation - theirs), |row| 1.0 / self.scales[row % self.observed.len()]);
        Ok(norm(&mul(&gap, &reach)))
    }
}

/// The states of two laws together, with the first's outputs; and the second's outputs of those states.
pub(super) fn side_by_side(first: &Law, second: &Law) -> (Law, Matrix) {
    let padding = |law: &Law, other: &Law| Matrix::zeros(law.observation.nrows(), other.transition.nrows());
    let both = Law {
        transition: diagonal(&first.transition, &second.transition),
        loading: above(&first.loading, &second.loading),
        observation: beside(&first.observation, &padding(first, second)),
    };
    (both, beside(&padding(second, first), &second.observation))
}

/// The responses of `count` variables with the fewest states, and each variable's scale.
pub(super) fn shrink(paths: &Law, count: usize, accuracy: Accuracy) -> Step<(Law, Vec<f64>)> {
    let reach = reach(&paths.transition, &paths.loading, accuracy)?;
    let scales = scales(&row_norms(&mul(&paths.observation, &reach)), count);
    let observation = scale_rows(&paths.observation, |row| 1.0 / scales[row % count]);
    let (shorter, out_of) = truncate(&Law { observation, ..paths.clone() }, &reach, accuracy)?;
    Ok((Law { observation: mul(&paths.observation, &out_of), ..shorter }, scales))
}

/// The combination of the rounds whose changes most nearly cancel, moved by `step` times its change.
fn mix(history: &[(Matrix, Matrix)], step: f64, relative: impl Fn(&Matrix) -> Matrix) -> Matrix {
    let [earlier @ .., (signals, change)] = history else { return Matrix::zeros(0, 0) };
    let differences: Vec<Matrix> = earlier.iter().map(|(_, old)| relative(&(change - old))).collect();
    let lengths: Vec<f64> =
        differences.iter().map(|difference| norm(difference).max(f64::MIN_POSITIVE)).collect();
    let cosine = |i: usize, other: &Matrix| dot(differences[i].as_slice(), other.as_slice()) / lengths[i];
    let (n, latest) = (earlier.len(), relative(change));
    let normal = Matrix::from_fn(n, n, |i, j| cosine(i, &differences[j]) / lengths[j]) + identity(n) * 1e-6;
    let shares = solve(&normal, &Matrix::from_fn(n, 1, |i, _| cosine(i, &latest)), 0.0)
        .unwrap_or_else(|| Matrix::zeros(n, 1));
    let plain = signals + change * step;
    let pull = |(i, (signals, change)): (usize, &(Matrix, Matrix))| {
        (signals + change * step - &plain) * (shares[i] / lengths[i])
    };
    earlier.iter().enumerate().map(pull).fold(plain.clone(), |sum, pull| sum + pull)
}
