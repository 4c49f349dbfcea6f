//! How consumption and debt respond to each consumer's shock.

mod shared;

use shared::{HORIZONS, misled, present_value, responses, series};
use townsend::harness::{Figure, Record, Slider, equal, less, zero};
use townsend::models::consumption::{Consumer, Parameters, Solution};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::state_space::StateSpace;
use townsend::{Matrix, Result, lq};

townsend::section!("consumption.responses", run);

const SHOWN: usize = 6;

fn figure(caption: &str, [consumption, debt]: [Vec<f64>; 2]) -> Figure {
    Figure::new(caption, "periods after the shock", "response")
        .path("consumption", consumption)
        .path("debt", debt)
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);

    let [_, consumption, debt] = responses(&solution.news, SHOWN)?;
    record.check("ricardian", zero("response of consumption", &consumption));
    record.check(
        "news_debt",
        zero("debt on impact", debt[0]).and(equal("debt later", &debt[1..], "−1/β", -1.0 / beta)),
    );
    let caption = "The informed consumer saves all of a news shock, and consumption does not move.";
    record.figure("news", figure(caption, [consumption, debt]));

    let [_, consumption, debt] = responses(&solution.innovations, SHOWN)?;
    record
        .check("permanent_part", equal("response of consumption", &consumption, "1 − β²", 1.0 - beta * beta));
    record.check(
        "innovations_debt",
        zero("debt on impact", debt[0]).and(equal("debt later", &debt[1..], "−β", -beta)),
    );
    record.show("consumed_share", consumption[0]);
    let caption = "The other consumer raises consumption for good, and saves the rest.";
    record.figure("innovations", figure(caption, [consumption, debt]));

    permanent_and_temporary(record, beta, &solution.innovations)?;
    bliss_point(record, beta, &solution)?;
    transfer(record, &parameters)
}

/// The permanent part of a response is the constant stream with the same present value.
fn permanent_and_temporary(record: &mut Record, beta: f64, consumer: &Consumer) -> Result<()> {
    let [income, consumption, debt] = responses(consumer, HORIZONS)?;
    let split = |response: &[f64]| {
        let permanent = (1.0 - beta) * present_value(beta, response.iter().copied());
        [permanent, response[0] - permanent]
    };
    let uses = [consumption[0], -beta * debt[1]];
    record.erratum(
        "increase_in_income",
        equal("consumed and saved", uses, "the two parts of consumption", split(&consumption)),
        equal("consumed and saved", uses, "the two parts of income", split(&income)),
    );
    Ok(())
}

/// A consumer who minimises `E Σ βᵗ (c − bliss)²`, with the state (income, shock, debt, 1). It gives
/// the responses of consumption and debt, and consumption at an income of 10.
fn sated_at(bliss: f64, consumer: &Consumer, beta: f64, bond_price: f64) -> Result<(Vec<f64>, f64)> {
    let (lagged, rate) = (consumer.system.transition()[(0, 1)], 1.0 / bond_price);
    let transition = dmatrix![
        1.0, lagged, 0.0, 0.0;
        0.0, 0.0, 0.0, 0.0;
        -rate, 0.0, rate, rate * bliss;
        0.0, 0.0, 0.0, 1.0
    ];
    let control = dmatrix![0.0; 0.0; rate; 0.0];
    let best = lq::Problem::new(transition, control, Matrix::zeros(4, 4), dmatrix![1.0], beta).solve()?;
    // The control is c − bliss.
    let f = &best.feedback;
    let observed = dmatrix![-f[0], -f[1], -f[2], bliss - f[3]; 0.0, 0.0, 1.0, 0.0];
    let level = (&observed * dvector![10.0, 0.0, 0.0, 1.0])[0];
    let system = StateSpace::new(best.closed_loop, dmatrix![1.0; 1.0; 0.0; 0.0])?.observing(observed)?;
    let terms = system.impulse_responses(SHOWN)?;
    Ok(([series(&terms, 0), series(&terms, 1)].concat(), level))
}

fn bliss_point(record: &mut Record, beta: f64, solution: &Solution) -> Result<()> {
    const BLISS: f64 = 30.0;
    let (mut with_bliss, mut without, mut levels) = (Vec::new(), Vec::new(), Vec::new());
    for consumer in [&solution.news, &solution.innovations] {
        let (response, level) = sated_at(BLISS, consumer, beta, beta)?;
        with_bliss.extend(response);
        without.extend(responses(consumer, SHOWN)?[1..].concat());
        levels.push(level);
    }
    record.check("bliss_point", equal("responses with a bliss point of 30", with_bliss, "of 0", without));

    // At a lower interest rate the consumer tilts spending towards the present, and the bliss point matters.
    let impatient = |bliss: f64| sated_at(bliss, &solution.news, beta, beta + 0.01).map(|(_, level)| level);
    record.check(
        "bliss_level",
        equal("consumption with a bliss point of 30", levels, "income", 10.0).and(less(
            "with dearer bonds and a bliss point of 30",
            impatient(BLISS)?,
            "of 60",
            impatient(2.0 * BLISS)?,
        )),
    );
    Ok(())
}

fn transfer(record: &mut Record, parameters: &Parameters) -> Result<()> {
    let (beta, consumption) = (parameters.beta, misled(parameters)?);
    let by_formula: Vec<f64> =
        (0..200).map(|t| (1.0 - beta * beta) * ((1.0 + beta) * beta.powi(t) - 1.0) / beta).collect();
    record.check(
        "unforeseen_taxes",
        equal("consumption", &consumption[..200], "formula", by_formula)
            .and(less("in the end", consumption[HORIZONS - 1], "before the shock", 0.0))
            .and(less("before the shock", 0.0, "on impact", consumption[0]))
            .and(zero("present value", present_value(beta, consumption.iter().copied()))),
    );

    let caption = "After one transfer, the uninformed consumer spends at first, and pays for it ever after.";
    let mut slider = Slider::new(caption, "discount factor β").start(5);
    for beta in [0.85, 0.87, 0.89, 0.91, 0.93, 0.95, 0.97, 0.99] {
        let parameters = parameters.beta(beta);
        let [_, informed, _] = responses(&parameters.solve()?.news, 50)?;
        let figure = Figure::new(caption, "periods after the transfer", "consumption")
            .path("informed", informed)
            .path("uninformed", misled(&parameters)?[..50].to_vec());
        slider = slider.frame(beta, figure);
    }
    record.slider("transfer", slider);
    Ok(())
}
