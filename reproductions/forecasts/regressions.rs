//! Every regression that the lecture prints, in the population and on 100,000 simulated periods.

mod shared;

use shared::{PERIODS, State, stack_rows};
use townsend::harness::{Check, Record, Table, equal};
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
        Ok(equal(
            "coefficients and R² in the sample",
            self.fit(path, 0, PERIODS)?,
            "in the population",
            population,
        )
        .with_standard_error(standard_errors))
    }
}

fn run(record: &mut Record) -> Result<()> {
    as_printed(record)?;
    by_hand(record)?;
    three_observers(record)?;
    formula(record)
}

/// The lecture's three regressions, from its code and from its model.
fn as_printed(record: &mut Record) -> Result<()> {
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

/// The covariance of some combinations of the state, in the model.
fn moments(signals: usize, rows: &[Matrix]) -> Result<Matrix> {
    let system = Parameters::default().signals(signals).solve()?.system()?;
    Ok(system.observing(stack_rows(rows))?.stationary()?.covariance)
}

/// The coefficients again, from the chapter's argument, which needs no covariance matrix.
fn by_hand(record: &mut Record) -> Result<()> {
    let [one_signal, _, both_prices] = regressions();
    let mut table = Table::new(&["in the model", "k", "error θ̃", "P¹", "P²", "R²"]);
    for (regression, label) in [(one_signal, "e¹, one signal"), (both_prices, "e², two signals")] {
        let parameters = Parameters::default().signals(regression.signals);
        let Parameters { rho, b, sigma_v, sigma_e, signals, .. } = parameters;
        let equilibrium = parameters.solve()?;

        // The forecast θ̂ is an AR(1) with root ρ, and capital is a geometric sum of its past.
        let var_forecast = sigma_v * sigma_v / (1.0 - rho * rho) - equilibrium.p;
        let with_capital =
            var_forecast / ((equilibrium.lambda - rho) * (1.0 - equilibrium.lambda_tilde * rho));
        let gamma = with_capital / equilibrium.var_k;
        let (var_eta, var_e) = (var_forecast - gamma * with_capital, sigma_e * sigma_e);
        let on_prices = if signals == 1 {
            vec![var_e / (var_e + var_eta)]
        } else {
            [-var_eta, var_e + var_eta].map(|x| x / (var_e + 2.0 * var_eta)).to_vec()
        };
        let total: f64 = on_prices.iter().sum();
        let argued = [&[total * (b - gamma), -total], on_prices.as_slice()].concat();

        // ANCHOR: population
        let covariance = equilibrium.system()?.stationary()?.covariance;
        let fit = regression::population(&covariance, regression.dependent, &regression.regressors)?;
        // ANCHOR_END: population
        let name = regression.name;
        record.check(
            &format!("by_hand.{name}"),
            equal("coefficients by the argument", argued, "from the covariance matrix", &fit.coefficients),
        );
        record.show(&format!("gamma.{name}"), gamma);
        record.show(&format!("var_eta.{name}"), var_eta);
        table.row(label, fit.coefficients.resize_vertically(4, 0.0).push(fit.r_squared).as_slice());
    }
    record.table("in_the_model", table);
    Ok(())
}

/// How much of today's noise three observers of one industry can identify.
fn three_observers(record: &mut Record) -> Result<()> {
    let (parameters, one) = (Parameters::default().signals(1), State(1));
    let [noise, k, price, error] =
        [one.noise(1), one.capital(), one.price(1), one.error()].map(|at| one.row(at));
    let forecast = one.row(one.theta()) - &error;
    let moments = moments(1, &[noise, k, price, forecast, error])?;
    let fit = |regressors: &[usize]| regression::population(&moments, 0, regressors).map(|fit| fit.r_squared);
    let (outsider, firm, lecture) = (fit(&[1, 2])?, fit(&[1, 2, 3])?, fit(&[1, 2, 4])?);

    let var_e = parameters.sigma_e * parameters.sigma_e;
    record.check(
        "firm",
        equal("the firm's R²", firm, "σₑ²/(p + σₑ²)", var_e / (parameters.solve()?.p + var_e)),
    );
    record.show("firm_r_squared", firm);
    let mut table = Table::new(&["observer", "R² for today's noise"]);
    table.row("an outsider, who sees today's k and P", &[outsider]);
    table.row("a firm, which also remembers its forecast θ̂", &[firm]);
    table.row("the lecture's, who sees k, P and the error θ̃", &[lecture]);
    record.table("observers", table);
    Ok(())
}

/// The text's formula for the coefficients, on its first regression.
fn formula(record: &mut Record) -> Result<()> {
    let one = State(1);
    let rows = [one.noise(1), one.capital(), one.error(), one.price(1)].map(|at| one.row(at));
    let moments = moments(1, &rows)?;
    let block = |start, shape| moments.view(start, shape).into_owned();
    let (s12, s21, s22) = (block((0, 1), (1, 3)), block((1, 0), (3, 1)), block((1, 1), (3, 3)));
    let coefficients = regression::population(&moments, 0, &[1, 2, 3])?.coefficients;
    record.erratum(
        "formula",
        equal("columns of Σ₂₁", s21.ncols() as f64, "rows of Σ₂₂⁻¹", s22.nrows() as f64),
        equal(
            "the coefficients times Σ₂₂",
            (coefficients.transpose() * s22).as_slice(),
            "Σ₁₂",
            s12.as_slice(),
        ),
    );
    Ok(())
}
