//! Every regression that the lecture prints, in the population and on 100,000 simulated periods.

mod shared;

use shared::{PERIODS, State};
use townsend::harness::{Check, Record, equal};
use townsend::models::forecasts::{Departure, Parameters};
use townsend::{Matrix, Result, Vector, regression};

townsend::section!("forecasts.regressions", run);

/// The residuals are serially correlated, so standard errors come from the spread across batches.
const BATCHES: usize = 50;

struct Regression {
    name: &'static str,
    signals: usize,
    dependent: usize,
    regressors: Vec<usize>,
}

fn regressions() -> [Regression; 3] {
    let (one, two) = (State(1), State(2));
    [
        Regression {
            name: "one_signal",
            signals: 1,
            dependent: one.noise(1),
            regressors: vec![one.capital(), one.error(), one.price(1)],
        },
        Regression {
            name: "own_price",
            signals: 2,
            dependent: two.noise(2),
            regressors: vec![two.capital(), two.error(), two.price(1)],
        },
        Regression {
            name: "both_prices",
            signals: 2,
            dependent: two.noise(2),
            regressors: vec![two.capital(), two.error(), two.price(1), two.price(2)],
        },
    ]
}

impl Regression {
    /// The coefficients and then R², on a stretch of a simulated path.
    fn fit(&self, path: &Matrix, first: usize, periods: usize) -> Result<Vector> {
        let dependent = Vector::from_fn(periods, |t, _| path[(self.dependent, first + t)]);
        let regressors =
            Matrix::from_fn(periods, self.regressors.len(), |t, j| path[(self.regressors[j], first + t)]);
        let fit = regression::ols(&dependent, &regressors)?;
        Ok(fit.coefficients.push(fit.r_squared))
    }

    fn sample_agrees(&self, path: &Matrix, population: Vector) -> Result<Check> {
        let length = PERIODS / BATCHES;
        let batches =
            (0..BATCHES).map(|batch| self.fit(path, batch * length, length)).collect::<Result<Vec<_>>>()?;
        let standard_errors = Matrix::from_columns(&batches)
            .column_variance()
            .map(|variance| (variance / (BATCHES - 1) as f64).sqrt());
        Ok(equal("sample", self.fit(path, 0, PERIODS)?, "population", population)
            .with_standard_error(standard_errors))
    }
}

fn run(record: &mut Record) -> Result<()> {
    for (variant, departures) in [("as_published", Departure::AS_PUBLISHED), ("model", &[])] {
        for signals in [1, 2] {
            let system = Parameters::default().signals(signals).solve_with(departures)?.system()?;
            let (moments, path) =
                (system.stationary()?.covariance, system.simulate(PERIODS, record.seed(signals as u16))?);
            for regression in regressions().iter().filter(|regression| regression.signals == signals) {
                let name = regression.name;
                let fit = regression::population(&moments, regression.dependent, &regression.regressors)?;
                record.value(&format!("{variant}.{name}.coefficients"), &fit.coefficients);
                record.value(&format!("{variant}.{name}.r_squared"), fit.r_squared);
                if variant == "as_published" {
                    // The departures are our account of why the model gives other numbers.
                    record.explained(&format!("model.{name}.coefficients"), &fit.coefficients);
                    record.explained(&format!("model.{name}.r_squared"), fit.r_squared);
                }
                record.check(
                    &format!("sample.{variant}.{name}"),
                    regression.sample_agrees(&path, fit.coefficients.push(fit.r_squared))?,
                );
            }
        }
    }
    Ok(())
}
