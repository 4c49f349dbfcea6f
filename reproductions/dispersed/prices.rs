//! Singleton's market: two cases in closed form, and the general one against a long regression.

use townsend::dispersed::{Information, Model, Solution};
use townsend::harness::{Figure, Record, Slider, equal, less, rising, zero};
use townsend::{Matrix, Result, regression};

townsend::section!("dispersed.prices", run);

const TEXT: &str = include_str!("../../examples/models/market.mod");
const HORIZONS: usize = 21;

fn run(record: &mut Record) -> Result<()> {
    let (beta, rho, sigma_u, sigma_nu) = (0.9, 0.85_f64, 0.2, 0.5_f64);
    let model = Model::parse(TEXT)?;
    let (learning, full) = (model.solve()?, model.information(Information::Full).solve()?);
    let ignoring = Model::parse(&TEXT.replace("theta + nu, p;", "theta + nu;"))?.solve()?;
    let price = |solution: &Solution, shock: &str| solution.responses("p", shock, HORIZONS);
    let dates = || 0..HORIZONS as i32;

    // ANCHOR: closed_form
    let (var_u, var_nu) = (sigma_u * sigma_u, sigma_nu * sigma_nu);
    let (square, middle) = (rho * var_nu + beta * var_u, (1.0 + rho * rho) * var_nu + var_u);
    let lambda = (middle - (middle * middle - 4.0 * square * rho * var_nu).sqrt()) / (2.0 * square);
    let average_forecast = |t: i32| -(rho.powi(t + 1) - lambda.powi(t + 1)) / (1.0 - beta * rho);
    // ANCHOR_END: closed_form
    let by_hand: Vec<f64> = dates().map(|t| sigma_u * (beta * average_forecast(t) - rho.powi(t))).collect();
    record.check("ignoring_the_price", equal("from the file", price(&ignoring, "u")?, "by hand", by_hand));

    let informed: Vec<f64> = dates().map(|t| -sigma_u * rho.powi(t) / (1.0 - beta * rho)).collect();
    let revealing = model.set("sigma_eps", 0.0).solve()?;
    record.check(
        "revealing",
        equal("with no passing supply", price(&revealing, "u")?, "by hand", &informed).and(equal(
            "under full information",
            price(&full, "u")?,
            "by hand",
            &informed,
        )),
    );

    let stated: Vec<f64> = [
        learning.responses("forecast", "u", HORIZONS)?,
        learning.responses("forecast", "eps", HORIZONS)?,
        learning.responses("forecast", "nu", HORIZONS)?,
    ]
    .concat();
    record.check(
        "regression",
        equal("the solver's forecast", stated, "by regression", forecast_by_regression(&learning, sigma_nu)?),
    );

    let fall = |solution: &Solution| price(solution, "u").map(|path| -path[0]);
    record.check(
        "ordering",
        less("if traders ignore the price", fall(&ignoring)?, "if they learn from it", fall(&learning)?)
            .and(less("if they learn from it", fall(&learning)?, "if they know all", fall(&full)?)),
    );
    record.show("lambda", lambda);
    record.show("states", learning.states() as f64);
    record.show("error_ignoring", error(&ignoring)?);
    record.show("error_learning", error(&learning)?);

    let figure = |caption: &str, learning: &Solution, shock: &str| -> Result<Figure> {
        Ok(Figure::new(caption, "periods after the shock", "price")
            .path("learning from the price", price(learning, shock)?)
            .path("ignoring the price", price(&ignoring, shock)?)
            .path("full information", price(&full, shock)?))
    };
    let caption = "Traders who learn from the price mistake a passing rise in supply for a lasting one.";
    record.figure("passing", figure(caption, &learning, "eps")?);

    let mut slider = Slider::new(
        "After a lasting rise in supply, the price falls sooner if traders learn from it.",
        "passing shocks σ_ϵ",
    );
    let mut errors = Vec::new();
    for sigma_eps in [0.1, 0.25, 0.5, 1.0, 2.0, 4.0] {
        let solution = model.set("sigma_eps", sigma_eps).solve()?;
        slider = slider.frame(sigma_eps, figure("", &solution, "u")?);
        errors.push(error(&solution)?);
    }
    record.slider("lasting", slider.start(3));

    let linear = (1.0 - rho * rho) * var_nu - var_u;
    let before_signal = 0.5 * ((linear * linear + 4.0 * var_u * var_nu).sqrt() - linear);
    let by_pencil = (before_signal * var_nu / (before_signal + var_nu)).sqrt();
    errors.push(by_pencil);
    record.check(
        "error_bounds",
        zero("with no passing supply", error(&revealing)?)
            .and(equal("ignoring the price", error(&ignoring)?, "by pencil", by_pencil))
            .and(rising("as passing supply grows", &errors)),
    );
    record.show("before_signal", before_signal);
    Ok(())
}

/// The standard deviation of a trader's error about θ.
fn error(solution: &Solution) -> Result<f64> {
    Ok(solution.forecast_errors("trader")?[0].unwrap_or(f64::NAN))
}

/// The responses, shock by shock, of the regression of tomorrow's price on many lags of both signals.
fn forecast_by_regression(solution: &Solution, sigma_nu: f64) -> Result<Vec<f64>> {
    const LAGS: usize = 80;
    const TERMS: usize = 240;
    let terms = solution.impulse_responses(TERMS + 1)?;
    // Row 0 is tomorrow's price, and the others are the signals at each lag, as sums of dated shocks.
    let weights = Matrix::from_fn(1 + 2 * LAGS, 3 * TERMS, |row, column| {
        let (shock, age) = (column / TERMS, column % TERMS);
        match row.checked_sub(1).map(|regressor| (regressor % 2, age.checked_sub(regressor / 2))) {
            None => terms[age + 1][(1, shock)],
            Some((_, None)) => 0.0,
            Some((0, Some(0))) if shock == 2 => sigma_nu,
            Some((variable, Some(horizon))) => terms[horizon][(variable, shock)],
        }
    });
    let regressors: Vec<usize> = (1..=2 * LAGS).collect();
    let projection = regression::population(&(&weights * weights.transpose()), 0, &regressors)?;
    let fitted = weights.rows(1, 2 * LAGS).tr_mul(&projection.coefficients);
    Ok(fitted.as_slice().chunks(TERMS).flat_map(|path| &path[..HORIZONS]).copied().collect())
}
