//! The model with each expectation written as its full-information value plus a wedge.
//!
//! With `E[g](x) = share · x + w`, the model is an ordinary one that is driven by the shocks and by a
//! foreseen path of wedges. It is factored once, as
//!
//! ```text
//! x = past x(-1) + v        v = future v(+1) + on_wedges w + on_shocks e
//! ```

use super::basis::{Basis, add};
use crate::Matrix;
use crate::equilibrium::dispersed::obstacle::{Obstacle, Step};
use crate::equilibrium::first_order::FirstOrder;
use crate::equilibrium::full_information::stable_solution;
use crate::equilibrium::individual::Individual;
use crate::methods::state_space::reduce::{Accuracy, by_shock};
use crate::methods::state_space::{Law, decay};
use crate::numerics::doubling::{Squares, stein};
use crate::numerics::matrices::{above, beside, column, columns, mul, mul_copies, rows, scale_rows, solve};

/// The share is one, unless the model has no solution or many under full information. Any share gives the
/// same equilibrium.
const SHARES: [f64; 4] = [1.0, 0.7, 0.35, 0.0];

/// The factors for the aggregate shocks, or for the idiosyncratic ones, which leave every `mean` at zero.
struct Factors {
    shocks: Vec<usize>,
    lagged: Vec<usize>,
    led: Vec<usize>,
    /// These have a row for each variable, and the first two a column for each lagged or led one.
    past: Matrix,
    future: Matrix,
    on_wedges: Matrix,
    on_shocks: Matrix,
}

pub(super) struct Reference {
    pub(super) share: f64,
    /// Below one if there are unit roots.
    pub(super) decay: f64,
    shocks: usize,
    kinds: Vec<Factors>,
}

/// Some variables' responses, as an affine function of the wedges' on one basis. Both have a row for each
/// shock, and a block of columns for each series.
pub(super) struct Propagation {
    /// For each kind of shock: which they are, their responses with no wedge, and the wedges' effect.
    pub(super) kinds: Vec<(Vec<usize>, Matrix, Matrix)>,
}

impl Factors {
    /// `variables` and `equations` are those that such shocks reach.
    fn new(
        model: &FirstOrder,
        share: f64,
        shocks: Vec<usize>,
        variables: &[bool],
        equations: &[bool],
    ) -> Option<Self> {
        let (count, wedges) = (model.units.len(), model.forecasts.len());
        let mut weights = [(); 3].map(|()| Matrix::zeros(count, count));
        let (mut forcing, mut row) = (Matrix::zeros(count, wedges + shocks.len()), 0);
        for (equation, _) in model.equations.iter().zip(equations).filter(|(_, is_reached)| **is_reached) {
            for entry in equation.entries.iter().filter(|entry| variables[entry.unknown]) {
                weights[(entry.shift + 1) as usize][(row, entry.unknown)] += entry.weight;
            }
            shocks
                .iter()
                .enumerate()
                .for_each(|(j, &shock)| forcing[(row, wedges + j)] = equation.shocks[shock]);
            row += 1;
        }
        for (wedge, forecast) in model.forecasts.iter().enumerate().filter(|(_, own)| variables[own.variable])
        {
            weights[1][(row, forecast.variable)] = -1.0;
            weights[1][(row, forecast.target)] += share;
            forcing[(row, wedge)] = 1.0;
            row += 1;
        }
        for idle in (0..count).filter(|&variable| !variables[variable]) {
            weights[1][(row, idle)] = 1.0;
            row += 1;
        }
        let [lag, today, lead] = weights;
        let used =
            |m: &Matrix| (0..count).filter(|&j| column(m, j).iter().any(|&x| x != 0.0)).collect::<Vec<_>>();
        let (lagged, led) = (used(&lag), used(&lead));
        let past = stable_solution(&lag, &today, &lead, model.stable_up_to).ok()?;
        let all = solve(&-(today + mul(&lead, &past)), &beside(&lead.select_columns(&led), &forcing), 0.0)?;
        Some(Self {
            past: past.select_columns(&lagged),
            future: columns(&all, 0, led.len()),
            on_wedges: columns(&all, led.len(), wedges),
            on_shocks: columns(&all, led.len() + wedges, shocks.len()),
            shocks,
            lagged,
            led,
        })
    }

    /// Some variables' `on_wedges w + on_shocks e`, for a unit of each wedge's each coefficient and of each shock.
    fn forcing(&self, basis: &Basis, variables: &[usize]) -> Matrix {
        let (on_wedges, on_shocks) = (rows(&self.on_wedges, variables), rows(&self.on_shocks, variables));
        let (n, height) = (basis.len(), variables.len());
        let inputs = on_wedges.ncols() * n + on_shocks.ncols();
        let mut forcing = Matrix::zeros(height, inputs * n);
        for (i, block) in forcing.as_mut_slice().chunks_exact_mut((height * inputs).max(1)).enumerate() {
            for wedge in 0..on_wedges.ncols() {
                block[(wedge * n + i) * height..][..height].copy_from_slice(column(&on_wedges, wedge));
            }
            add(&mut block[on_wedges.ncols() * n * height..], basis.impulse[i], on_shocks.as_slice());
        }
        forcing
    }

    fn propagation(&self, basis: &Basis, wanted: &[usize]) -> Option<(Vec<usize>, Matrix, Matrix)> {
        let (n, unknowns) = (basis.len(), self.on_wedges.ncols() * basis.len());
        let inputs = unknowns + self.shocks.len();
        let foreseen = basis.solve_forward(&rows(&self.future, &self.led), self.forcing(basis, &self.led))?;
        let tomorrow = mul_copies(&foreseen, &basis.lag, inputs);
        let news = |variables: &[usize]| {
            self.forcing(basis, variables) + mul(&rows(&self.future, variables), &tomorrow)
        };
        let states = basis.solve_backward(&rows(&self.past, &self.lagged), news(&self.lagged))?;
        let yesterday = mul_copies(&states, &basis.lag.transpose(), inputs);
        let responses = news(wanted) + mul(&rows(&self.past, wanted), &yesterday);
        let of_inputs = |first: usize, count: usize| {
            let mut entries = Vec::with_capacity(count * wanted.len() * n);
            for (series, i) in (0..wanted.len()).flat_map(|series| (0..n).map(move |i| (series, i))) {
                let own = &responses.as_slice()[series + wanted.len() * (first + inputs * i)..];
                entries.extend((0..count).map(|input| own[input * wanted.len()]));
            }
            Matrix::from_vec(count, wanted.len() * n, entries)
        };
        Some((self.shocks.clone(), of_inputs(unknowns, self.shocks.len()), of_inputs(0, unknowns)))
    }

    /// The law of every variable, given that of the wedges. Its states are the wedges', today's shocks and
    /// yesterday's lagged variables.
    fn law(&self, wedges: &Law, all_shocks: usize) -> Step<Law> {
        let direct = mul(&self.on_wedges, &wedges.observation);
        let [mut discount, mut ahead] =
            [rows(&self.future, &self.led), wedges.transition.clone()].map(Squares::new);
        let foreseen =
            stein(&mut discount, rows(&direct, &self.led), &mut ahead).ok_or(Obstacle::Rounding)?;
        let on_states = direct + mul(&self.future, &mul(&foreseen, &wedges.transition));
        let observation = beside(&beside(&on_states, &self.on_shocks), &self.past);
        let (own, shocks, states) = (wedges.states(), self.shocks.len(), observation.ncols());
        let top = beside(&wedges.transition, &Matrix::zeros(own, states - own));
        let transition =
            above(&above(&top, &Matrix::zeros(shocks, states)), &rows(&observation, &self.lagged));
        let mut loading = Matrix::zeros(states, all_shocks);
        for (j, &shock) in self.shocks.iter().enumerate() {
            loading.as_mut_slice()[shock * states..][..own].copy_from_slice(column(&wedges.loading, j));
            loading[(own + j, shock)] = 1.0;
        }
        Ok(Law { transition, loading, observation })
    }
}

impl Reference {
    /// `None` if no share gives a model with just one stable solution.
    pub(super) fn new(model: &FirstOrder, individual: &Individual) -> Option<Self> {
        let all = vec![true; model.units.len()];
        let kinds = [(false, &all, &all), (true, &individual.variables, &individual.equations)];
        SHARES.into_iter().find_map(|share| {
            let factors = kinds.iter().filter_map(|&(is_idiosyncratic, variables, equations)| {
                let shocks: Vec<usize> = (0..model.shocks.len())
                    .filter(|&shock| model.shocks[shock].1 == is_idiosyncratic)
                    .collect();
                (!shocks.is_empty()).then(|| Factors::new(model, share, shocks, variables, equations))
            });
            let kinds: Vec<Factors> = factors.collect::<Option<_>>()?;
            let decay = |kind: &Factors| decay(&rows(&kind.past, &kind.lagged)).ok();
            let decay = kinds.iter().try_fold(1.0, |least, kind| Some(decay(kind)?.min(least)))?;
            Some(Self { share, decay, shocks: model.shocks.len(), kinds })
        })
    }

    /// Whether no variable has a lead or a lag.
    pub(super) fn is_static(&self) -> bool {
        self.kinds.iter().all(|kind| kind.lagged.is_empty() && kind.led.is_empty())
    }

    pub(super) fn propagation(&self, basis: &Basis, wanted: &[usize]) -> Step<Propagation> {
        let kinds: Option<_> = self.kinds.iter().map(|kind| kind.propagation(basis, wanted)).collect();
        Ok(Propagation { kinds: kinds.ok_or(Obstacle::Rounding)? })
    }

    /// The law of every variable. The wedges are in multiples of `scales`, and are kept to `tolerance`.
    pub(super) fn law(&self, basis: &Basis, wedges: &Matrix, scales: &[f64], tolerance: f64) -> Step<Law> {
        let (n, count) = (basis.len(), scales.len());
        let of_kind = |kind: &Factors| {
            let coefficient = |row: usize, i: usize| wedges[(kind.shocks[row / count], row % count * n + i)];
            let paths = Law {
                transition: basis.lag.clone(),
                loading: basis.impulse.clone(),
                observation: Matrix::from_fn(count * kind.shocks.len(), n, coefficient),
            };
            let law = by_shock(&paths, kind.shocks.len(), Accuracy { tolerance, decay: 1.0 })?;
            let observation = scale_rows(&law.observation, |row| scales[row]);
            kind.law(&Law { observation, ..law }, self.shocks)
        };
        let laws = self.kinds.iter().map(of_kind).collect::<Step<Vec<Law>>>()?;
        laws.into_iter().reduce(|sum, law| sum.plus(&law)).ok_or(Obstacle::Singular)
    }
}

impl Propagation {
    pub(super) fn responses(&self, wedges: &Matrix) -> Matrix {
        self.affine(wedges, 1.0)
    }

    /// What the wedges add to the responses.
    pub(super) fn effect(&self, wedges: &Matrix) -> Matrix {
        self.affine(wedges, 0.0)
    }

    fn affine(&self, wedges: &Matrix, of_shocks: f64) -> Matrix {
        let shocks = wedges.nrows();
        let mut all = Matrix::zeros(shocks, self.kinds[0].1.ncols());
        for (own, free, effect) in &self.kinds {
            let moved = mul(&rows(wedges, own), effect);
            let parts = moved.as_slice().chunks_exact(own.len()).zip(free.as_slice().chunks_exact(own.len()));
            for (all, (moved, free)) in all.as_mut_slice().chunks_exact_mut(shocks).zip(parts) {
                (0..own.len()).for_each(|i| all[own[i]] = moved[i] + of_shocks * free[i]);
            }
        }
        all
    }
}
