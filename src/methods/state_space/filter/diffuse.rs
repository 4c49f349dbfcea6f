//! The start of a law with unit roots: stationary in the states that fade, and flat in those that last.

use super::start::covariance_if_dying_out;
use super::{Start, Transition};
use crate::methods::state_space::{Law, split};
use crate::numerics::dense::{power_of_two, symmetric_part};
use crate::numerics::matrices::{
    above, beside, columns, identity, inverse, largest, mul, mul_t, norm, orthogonalise, row_norms, rows,
    scale_rows, t_mul,
};
use crate::{Error, Matrix, Result};

/// What a diffuse start must know of the model behind a law.
pub(crate) struct Context<'a> {
    /// The same states, with every variable as an output.
    pub(crate) variables: &'a Transition,
    /// The variables that have a lag, each with its longest.
    pub(crate) lagged: &'a [(usize, usize)],
    /// Whether a unit root that no shock moves stays at zero, as the mean of a private one does.
    pub(crate) only_moved: bool,
    /// A loading below this share of its like is the solver's error.
    pub(crate) accuracy: f64,
}

impl Transition {
    /// The start for these data, and the variables whose levels they never reveal.
    pub(crate) fn diffuse_start(&self, data: &Matrix, context: &Context<'_>) -> Result<(Start, Vec<usize>)> {
        let (units, accuracy) = (self.units(), context.accuracy);
        let (law, variables) = (self.in_units(&units), context.variables.in_units(&units));
        let (basis, mut covariance) = law.lasting_and_fading(context)?;
        let basis = variables.normalised(basis, context);
        let (revealed, periods) = law.revealed(&basis, data, accuracy);
        let levels = mul(&basis, &revealed);
        // Any variance along a flat direction changes nothing. This one keeps an output that is a level's
        // own lag from having no variance.
        for j in 0..levels.ncols() {
            let level = columns(&levels, j, 1);
            covariance += mul_t(&level, &level) / norm(&level).powi(2);
        }
        let rest = outside(&revealed, &identity(basis.ncols()));
        let hidden = mul(&basis, &orthogonalise(rest, 0.0, basis.ncols() - periods.len()).0);
        let (moves, sizes) = (row_norms(&mul(&variables.step, &hidden)), variables.sensitivities());
        let unknown = (0..variables.outputs()).filter(|&i| moves[i] > accuracy * sizes[i] * norm(&hidden));

        let restore = |m: &Matrix| scale_rows(m, |i| units[i]);
        let covariance = restore(&restore(&covariance).transpose());
        Ok((Start::Diffuse { covariance, levels: restore(&levels), periods }, unknown.collect()))
    }

    /// About how far the shocks move each state. In those units, one tolerance serves them all.
    fn units(&self) -> Vec<f64> {
        /// A state that moves less than this share of the largest holds only rounding error.
        const ROUNDING: f64 = 1e-13;
        let (a, mut responses) = (self.halves(&self.step).1, self.halves(&self.impact).1);
        let mut sizes = vec![0.0; self.states()];
        for _ in 0..self.states() {
            sizes.iter_mut().zip(row_norms(&responses)).for_each(|(size, own)| *size = own.max(*size));
            responses = mul(&a, &responses);
        }
        let most = largest(&sizes);
        sizes.iter().map(|&size| power_of_two(if size > ROUNDING * most { size } else { most })).collect()
    }

    fn in_units(&self, units: &[f64]) -> Self {
        let divide = |m: &Matrix| {
            scale_rows(m, |i| i.checked_sub(self.outputs()).map_or(1.0, |state| units[state].recip()))
        };
        Self {
            step: scale_rows(&divide(&self.step).transpose(), |j| units[j]).transpose(),
            impact: divide(&self.impact),
        }
    }

    /// A basis of the states that last, and the stationary covariance of those that fade.
    fn lasting_and_fading(&self, context: &Context<'_>) -> Result<(Matrix, Matrix)> {
        /// Enough for any root that is not a unit root.
        const DOUBLINGS: usize = 40;
        let (transition, loading) = (self.halves(&self.step).1, self.halves(&self.impact).1);
        let observation = Matrix::zeros(0, self.states());
        let [(lasting, mut basis), (fading, fading_basis)] =
            split(&Law { transition, loading, observation })?;
        if context.only_moved {
            let onward = |moved: Matrix, _| beside(&lasting.loading, &mul(&lasting.transition, &moved));
            let moved = (1..basis.ncols()).fold(lasting.loading.clone(), onward);
            basis = mul(&basis, &orthogonalise(moved, context.accuracy, basis.ncols()).0);
        }
        let covariance = covariance_if_dying_out(&fading.transition, &fading.loading, DOUBLINGS)
            .ok_or(Error::Precision("the states' stationary covariance"))?;
        Ok((basis, symmetric_part(&mul_t(&mul(&fading_basis, &covariance), &fading_basis))))
    }

    /// A flat prior has no scale of its own, and the likelihood depends on the one chosen. This makes the levels
    /// orthonormal in the lagged variables, each counted for as many periods as its longest lag. That is
    /// Dynare's choice, and means the same whatever the basis of the states. If those variables do not
    /// tell all the levels apart, every variable is counted.
    fn normalised(&self, basis: Matrix, context: &Context<'_>) -> Matrix {
        let (k, sizes) = (basis.ncols(), self.sensitivities());
        let every: Vec<(usize, usize)> = (0..self.outputs()).map(|output| (output, k)).collect();
        let orthonormal = |lagged: &[(usize, usize)]| {
            let (mut states, mut seen, mut relative) =
                (basis.clone(), Matrix::zeros(0, k), Matrix::zeros(0, k));
            for lag in (1..=lagged.iter().map(|(_, longest)| *longest).max()?).rev() {
                let both = mul(&self.step, &states);
                let moves = |i: &usize| norm(&rows(&both, &[*i])) > context.accuracy * sizes[*i];
                let outputs: Vec<usize> = lagged
                    .iter()
                    .filter(|(_, longest)| *longest >= lag)
                    .map(|(i, _)| *i)
                    .filter(moves)
                    .collect();
                let own = rows(&both, &outputs);
                relative = above(&relative, &scale_rows(&own, |i| sizes[outputs[i]].recip()));
                (seen, states) = (above(&seen, &own), self.halves(&both).1);
            }
            let is_full = orthogonalise(relative, context.accuracy, k).0.ncols() == k;
            let factor =
                Some(orthogonalise(seen, 0.0, k).1).filter(|factor| is_full && factor.nrows() == k)?;
            Some(mul(&basis, &inverse(&factor)?))
        };
        orthonormal(context.lagged).or_else(|| orthonormal(&every)).unwrap_or(basis)
    }

    /// An orthonormal basis of the combinations of levels that the data reveal, and the period of each.
    fn revealed(&self, basis: &Matrix, data: &Matrix, accuracy: f64) -> (Matrix, Vec<usize>) {
        let (k, sizes) = (basis.ncols(), self.sensitivities());
        // Loadings are judged on states of length one.
        let (mut states, factor) = orthogonalise(basis.clone(), 0.0, k);
        let (mut seen, mut revealed, mut periods) =
            (Matrix::zeros(states.ncols(), 0), Matrix::zeros(k, 0), Vec::new());
        let add = |basis: &Matrix, new: Matrix| beside(basis, &(&new / norm(&new)));
        for period in 0..data.ncols() {
            if periods.len() == k {
                break;
            }
            let (both, length) = (mul(&self.step, &states), norm(&states));
            for i in (0..self.outputs()).filter(|&i| !data[(i, period)].is_nan()) {
                let new = outside(&seen, &rows(&both, &[i]).transpose());
                if norm(&new) > accuracy * sizes[i] * length && periods.len() < k {
                    revealed = add(&revealed, outside(&revealed, &t_mul(&factor, &new)));
                    seen = add(&seen, new);
                    periods.push(period);
                }
            }
            states = self.halves(&both).1;
        }
        (revealed, periods)
    }

    /// How much each output could move with a state or a shock of length one.
    fn sensitivities(&self) -> Vec<f64> {
        row_norms(&beside(&self.halves(&self.step).0, &self.halves(&self.impact).0))
    }
}

/// What is left of the columns of `m` outside an orthonormal basis. A second pass removes the first's rounding.
fn outside(basis: &Matrix, m: &Matrix) -> Matrix {
    (0..2).fold(m.clone(), |m, _| &m - mul(basis, &t_mul(basis, &m)))
}
