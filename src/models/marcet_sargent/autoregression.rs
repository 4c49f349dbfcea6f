//! The model as an instance of the general set-up, with firms that fit autoregressions, and
//! perhaps add their own past errors to them.

use nalgebra::{Matrix3, Vector3};

use super::regressors::{CAPITAL, DEMAND, PRICE, Regressors, block, own_and_other};
use super::{Parameters, Roots, stability};
use crate::methods::beliefs::{Agent, Economy};
use crate::numerics::validate;
use crate::{Matrix, Result};

const THETA: usize = 4;

/// The maps T and V of Townsend's model.
///
/// The state is `(K_a, u_a, K_b, u_b, θ)`, followed by `lags − 1` lags of the first four, and then
/// by industry a's forecast errors and by b's. A firm forecasts (own K, own u, the other price). It
/// regresses them on `lags` values of themselves and on `ma` values of its errors, each newest first.
///
/// When `ma` is above zero, a regressor that the others determine in equilibrium has no column in
/// the beliefs. [`Townsend::coefficients`] gives it a column of zeros.
#[derive(Debug, Clone)]
pub struct Townsend {
    parameters: Parameters,
    roots: Roots,
    regressors: Regressors,
    agents: [Agent; 2],
    /// The standard deviations of ε, of v, and of the rental shock's effect.
    deviations: [f64; 3],
    price_slope: f64,
    responsiveness: f64,
}

impl Parameters {
    /// The economy in which firms regress on `lags` lags and on `ma` past errors.
    pub fn economy(&self) -> Result<Townsend> {
        let roots = self.roots()?;
        let deviations =
            [self.var_eps.sqrt(), self.var_theta.sqrt() * self.innovation_share(), self.rental_effect()];
        let (price_slope, responsiveness) = (self.price_slope(), self.responsiveness());
        validate::representable("the scale of capital", &[deviations[2], price_slope, responsiveness])?;
        let regressors = Regressors::new(self);
        let agents = [regressors.agent(0, price_slope)?, regressors.agent(1, price_slope)?];
        Ok(Townsend { parameters: *self, roots, regressors, agents, deviations, price_slope, responsiveness })
    }
}

impl Townsend {
    /// Beliefs from which to search or learn: those of firms that ignore the other industry, and
    /// take their own demand for an AR(1), or for an ARMA(1, 1) if `ma` is above zero. They make T
    /// stable at any parameters.
    pub fn neutral_beliefs(&self) -> Vec<Matrix> {
        let Parameters { rho, var_eps, var_theta, lags, ma, .. } = self.parameters;
        let mut beliefs = Matrix::zeros(3, 3 * (lags + ma));
        let persistence = if ma == 0 { rho / (1.0 + var_eps / var_theta) } else { rho };
        let investment = |expected_demand: f64| {
            self.responsiveness * expected_demand * self.roots.forward_weight(persistence)
        };
        beliefs[(CAPITAL, CAPITAL)] = self.roots.stable;
        beliefs[(CAPITAL, DEMAND)] = investment(persistence);
        beliefs[(DEMAND, DEMAND)] = persistence;
        if ma > 0 {
            // The invertible root of the moving average u[t] − ρ u[t−1].
            let middle = 1.0 + rho * rho + (1.0 - rho * rho) * var_theta / var_eps;
            let on_error =
                -2.0 * rho / (middle + ((middle - 2.0 * rho) * (middle + 2.0 * rho)).max(0.0).sqrt());
            beliefs[(CAPITAL, 3 * lags + DEMAND)] = investment(on_error);
            beliefs[(DEMAND, 3 * lags + DEMAND)] = on_error;
            // Any forecast of the other price will do, if it uses the oldest error: a shorter one would
            // make the regressors collinear.
            beliefs[(PRICE, PRICE)] = 0.5;
            beliefs[(PRICE, 3 * (lags + ma - 1) + PRICE)] = 0.1;
            beliefs[(PRICE, 3 * lags + PRICE)] = -0.25;
        }
        vec![beliefs.select_columns(&self.regressors.kept()); 2]
    }

    /// One industry's beliefs with three columns for each of the `lags` values and `ma` errors.
    pub fn coefficients(&self, beliefs: &Matrix) -> Result<Matrix> {
        validate::shape("beliefs", beliefs, 3, self.regressors.count())?;
        let terms = self.parameters.lags + self.parameters.ma;
        Ok(Matrix::from_fn(3, 3 * terms, |i, j| self.regressors.term(beliefs.as_slice(), j / 3)[(i, j % 3)]))
    }

    /// The columns of [`Townsend::coefficients`] that firms estimate.
    pub fn estimated_columns(&self) -> Vec<usize> {
        self.regressors.kept()
    }

    /// Beliefs held in a `shorter` economy, with zeros on the regressors that it lacks.
    pub(super) fn adopted(&self, shorter: &Self, beliefs: &[Matrix]) -> Vec<Matrix> {
        let (Parameters { lags, ma, .. }, own_lags) = (shorter.parameters, self.parameters.lags);
        let adopt = |beliefs: &Matrix| {
            let mut full = Matrix::zeros(3, 3 * (own_lags + self.parameters.ma));
            for (term, place) in (0..lags).chain(own_lags..own_lags + ma).enumerate() {
                full.columns_mut(3 * place, 3).copy_from(&shorter.regressors.term(beliefs.as_slice(), term));
            }
            full.select_columns(&self.regressors.kept())
        };
        beliefs.iter().map(adopt).collect()
    }

    /// Writes the weights on past values in an industry's row of T: equation (18), for any number
    /// of lags. Gives the worth in capital of a unit more in each forecast, if that is defined.
    #[inline(always)]
    fn capital_row(
        &self,
        by_lag: impl DoubleEndedIterator<Item = Matrix3<f64>> + ExactSizeIterator + Clone,
        industry: usize,
        t: &mut Matrix,
    ) -> Option<Vector3<f64>> {
        let (b, (own, other)) = (self.parameters.b, own_and_other(industry));
        let by_lag = by_lag.enumerate().rev();
        let mut discounted = Matrix3::zeros();
        for (_, beta) in by_lag.clone() {
            discounted = (beta + discounted) * b;
        }

        // The price's row of (I − Σ bⁱ βᵢ)⁻¹, by cofactors. Past a determinant of zero the expected
        // prices have no finite sum.
        let m = Matrix3::identity() - discounted;
        let (for_capital, for_demand) = (m.column(1).cross(&m.column(2)), m.column(2).cross(&m.column(0)));
        let determinant = for_capital.dot(&m.column(0));
        let price = (for_demand - for_capital * self.price_slope) * (self.responsiveness / determinant);

        let mut weights = Vector3::zeros();
        for (lag, beta) in by_lag {
            weights = (worth(&price, &beta) + weights) * b;
            let column = block(lag);
            t[(own, column + own)] = weights[0] + f64::from(lag == 0);
            t[(own, column + own + 1)] = weights[1];
            t[(own, column + other)] = -self.price_slope * weights[2];
            t[(own, column + other + 1)] = weights[2];
        }
        (determinant > 0.0).then_some(price)
    }

    #[inline(always)]
    fn autoregressive_row(&self, beliefs: &[f64], industry: usize, t: &mut Matrix) -> bool {
        let (by_lag, _) = beliefs.as_chunks::<9>();
        self.capital_row(by_lag.iter().map(|entries| Matrix3::from_column_slice(entries)), industry, t)
            .is_some()
    }

    /// A past error moves forecasts as a past value does, but it feeds no later error.
    fn arma_row(&self, beliefs: &[f64], industry: usize, t: &mut Matrix) -> bool {
        let Parameters { b, lags, ma, .. } = self.parameters;
        let term = |term: usize| self.regressors.term(beliefs, term);
        let Some(price) = self.capital_row((0..lags).map(term), industry, t) else { return false };
        let mut weights = Vector3::zeros();
        for lag in (0..ma).rev() {
            weights = (worth(&price, &term(lags + lag)) + weights) * b;
            for (variable, weight) in weights.iter().enumerate() {
                if let Some(column) = self.regressors.error(industry, lag, variable) {
                    t[(own_and_other(industry).0, column)] = *weight;
                }
            }
        }
        true
    }

    /// Writes the rows of an industry's errors, each a value less its forecast. Needs both capital rows.
    fn error_rows(&self, beliefs: &[f64], industry: usize, t: &mut Matrix, v: &mut Matrix) {
        let (own, other) = own_and_other(industry);
        let rows = [CAPITAL, DEMAND, PRICE].map(|variable| self.regressors.error(industry, 0, variable));
        let write = |column: &mut [f64], forecast: Vector3<f64>| {
            let seen = [column[own], column[own + 1], column[other + 1] - self.price_slope * column[other]];
            for (variable, row) in rows.iter().enumerate() {
                row.iter().for_each(|&row| column[row] = seen[variable] - forecast[variable]);
            }
        };
        let (n, (by_regressor, _)) = (t.nrows(), beliefs.as_chunks::<3>());
        let loadings = self.agents[industry].observes().as_slice().chunks_exact(by_regressor.len());
        for (column, loadings) in t.as_mut_slice().chunks_exact_mut(n).zip(loadings) {
            write(column, by_regressor.iter().zip(loadings).map(|(&beta, &x)| Vector3::from(beta) * x).sum());
        }
        v.as_mut_slice().chunks_exact_mut(n).for_each(|column| write(column, Vector3::zeros()));
        for lag in 1..self.parameters.ma {
            for variable in [CAPITAL, DEMAND, PRICE] {
                let at = |lag: usize| self.regressors.error(industry, lag, variable);
                at(lag).zip(at(lag - 1)).into_iter().for_each(|entry| t[entry] = 1.0);
            }
        }
    }
}

/// The effect on capital of each regressor in a term, through the next period's forecasts.
#[inline(always)]
fn worth(price: &Vector3<f64>, beta: &Matrix3<f64>) -> Vector3<f64> {
    Vector3::new(price.dot(&beta.column(0)), price.dot(&beta.column(1)), price.dot(&beta.column(2)))
}

impl Economy for Townsend {
    fn agents(&self) -> &[Agent] {
        &self.agents
    }

    fn shocks(&self) -> usize {
        5
    }

    #[inline]
    fn law(&self, beliefs: &[Matrix], t: &mut Matrix, v: &mut Matrix) -> bool {
        let Parameters { rho, lags, ma, .. } = self.parameters;
        let [a, b] = beliefs else { return false };
        let (n, k) = (self.regressors.states(), self.regressors.count());
        if [a.shape(), b.shape(), t.shape(), v.shape()] != [(3, k), (3, k), (n, n), (n, 5)] {
            return false;
        }
        let [own_demand, common_demand, rental] = self.deviations;
        for row in [1, 3, THETA] {
            t[(row, THETA)] = rho;
            v[(row, 2)] = common_demand;
        }
        (v[(1, 0)], v[(3, 1)]) = (own_demand, own_demand);
        (v[(0, 3)], v[(2, 4)]) = (-rental, -rental);
        for lag in 1..lags {
            (0..4).for_each(|i| t[(block(lag) + i, block(lag - 1) + i)] = 1.0);
        }
        let (a, b) = (a.as_slice(), b.as_slice());
        match (lags, ma) {
            // Given the length, the compiler drops the loops over lags.
            (1, 0) => self.autoregressive_row(&a[..9], 0, t) & self.autoregressive_row(&b[..9], 1, t),
            (_, 0) => self.autoregressive_row(a, 0, t) & self.autoregressive_row(b, 1, t),
            _ => {
                let defined = self.arma_row(a, 0, t) && self.arma_row(b, 1, t);
                self.error_rows(a, 0, t, v);
                self.error_rows(b, 1, t, v);
                defined
            }
        }
    }

    #[inline]
    fn is_stable(&self, t: &Matrix) -> bool {
        let n = self.regressors.states();
        t.shape() == (n, n)
            && match self.parameters.ma {
                0 => stability::of_autoregressions(t, self.parameters.lags),
                _ => stability::of_arma_laws(t, &self.parameters, &self.regressors),
            }
    }
}
