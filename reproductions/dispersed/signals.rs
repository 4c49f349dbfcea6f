//! Woodford's prices under private signals, against their closed form.

use townsend::Result;
use townsend::dispersed::{Information, Model};
use townsend::harness::{Figure, Record, Slider, equal, zero};

townsend::section!("dispersed.signals", run);

const TEXT: &str = include_str!("../../examples/models/pricing.mod");
const HORIZONS: usize = 31;

// ANCHOR: gain
/// The root in (0, 1) of k² / (1 − k) = ratio.
fn gain(ratio: f64) -> f64 {
    0.5 * ((ratio * ratio + 4.0 * ratio).sqrt() - ratio)
}
// ANCHOR_END: gain

fn run(record: &mut Record) -> Result<()> {
    let model = Model::parse(TEXT)?;
    let (xi, sigma_u, sigma_v) = (0.2, 1.0, 3.0_f64);
    let solution = model.solve()?;
    let (k, own) = (gain(xi * (sigma_u / sigma_v).powi(2)), gain((sigma_u / sigma_v).powi(2)));
    let fading = |first: f64| (0..HORIZONS as i32).map(|t| first * (1.0 - k).powi(t)).collect::<Vec<f64>>();
    record.check(
        "responses",
        equal(
            "output after u, from the file",
            solution.responses("output", "u", HORIZONS)?,
            "by hand",
            fading((1.0 - k) * sigma_u),
        )
        .and(equal(
            "a firm's price after its noise",
            solution.responses("price", "v", HORIZONS)?,
            "by hand",
            fading(k * sigma_v),
        )),
    );
    let variance = solution.variance("output")?.unwrap_or(f64::NAN);
    record.check(
        "variance",
        equal("from the file", variance, "by hand", ((1.0 - k) * sigma_u).powi(2) / (k * (2.0 - k))),
    );
    let error = solution.forecast_errors("firm")?[0].unwrap_or(f64::NAN);
    record
        .check("forecast_error", equal("from the file", error, "the Kalman filter's", own.sqrt() * sigma_v));
    let full = model.information(Information::Full).solve()?;
    record.check(
        "neutrality",
        zero("output after u, under full information", full.responses("output", "u", HORIZONS)?),
    );
    let public = Model::parse(&TEXT.replace("idiosyncratic", "varexo"))?.solve()?;
    let faster = |first: f64| (0..HORIZONS as i32).map(|t| first * (1.0 - own).powi(t)).collect::<Vec<f64>>();
    let [to_spending, to_noise] = ["u", "v"].map(|shock| public.responses("output", shock, HORIZONS));
    let to_noise = to_noise?;
    record.check(
        "public_signal",
        equal("output after u, from the file", to_spending?, "by pencil", faster((1.0 - own) * sigma_u))
            .and(equal("output after the common noise", &to_noise, "by pencil", faster(-own * sigma_v))),
    );
    record.show("public_noise", to_noise[0]);
    record.show("gain", k);
    record.show("own_gain", own);
    record.show("half_life", 0.5_f64.ln() / (1.0 - k).ln());
    record.show("own_half_life", 0.5_f64.ln() / (1.0 - own).ln());

    let mut slider = Slider::new(
        "The more that firms care about one another's prices (the lower is ξ), the longer output stays high.",
        "ξ",
    );
    for xi in [0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0] {
        let solution = model.set("xi", xi).solve()?;
        let path = |variable: &str| solution.responses(variable, "u", HORIZONS);
        let figure = Figure::new("", "periods after a rise in spending", "response");
        slider = slider.frame(xi, figure.path("price level", path("level")?).path("output", path("output")?));
    }
    record.slider("complementarity", slider.start(3));
    Ok(())
}
