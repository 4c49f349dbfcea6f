//! What each kind of shock says about future income.

mod shared;

use shared::{HORIZONS, present_value, responses};
use townsend::Result;
use townsend::harness::{Figure, Record, equal, less, zero};
use townsend::models::consumption::Parameters;

townsend::section!("consumption.news", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let [to_news, _, debt] = responses(&solution.news, HORIZONS)?;
    let [to_innovation, ..] = responses(&solution.innovations, HORIZONS)?;
    record.check(
        "news_response",
        equal("income on impact", to_news[0], "the shock", 1.0).and(equal(
            "later",
            &to_news[1..],
            "1 − 1/β",
            1.0 - 1.0 / beta,
        )),
    );
    record.check(
        "innovation_response",
        equal("income on impact", to_innovation[0], "the shock", 1.0).and(equal(
            "later",
            &to_innovation[1..],
            "1 − β",
            1.0 - beta,
        )),
    );

    let value = |response: &[f64]| present_value(beta, response.iter().copied());
    record.check("news_present_value", zero("present value", value(&to_news)));
    record.check(
        "innovation_present_value",
        equal("present value", value(&to_innovation), "1 + β", 1.0 + beta),
    );
    record.show("innovation_present_value", value(&to_innovation));

    // Financial income is the interest, 1 − β of face value, on the bonds that the consumer holds.
    let interest: Vec<f64> = debt.iter().map(|b| -(1.0 - beta) * b).collect();
    record.erratum(
        "nonfinancial_income",
        zero("present value of financial income", value(&interest)),
        zero("present value of nonfinancial income", value(&to_news)).and(equal(
            "of financial income",
            value(&interest),
            "the shock",
            1.0,
        )),
    );

    // A government pays the response out, and borrows at the rate 1/β to do so.
    let debts = to_news[..50].iter().scan(0.0, |debt, transfer| {
        *debt = *debt / beta + transfer;
        Some(*debt)
    });
    record.check(
        "rolled_over_bond",
        equal("public debt", debts.collect::<Vec<f64>>(), "first transfer", to_news[0]),
    );

    record.check(
        "news_is_not_fundamental",
        less("zero", 0.0, "variance of ε given income", solution.error_variance).and(less(
            "forecast error knowing ε",
            solution.news.shock_deviation,
            "knowing income",
            solution.innovations.shock_deviation,
        )),
    );

    let figure = Figure::new("Both shocks raise income by one on impact. News then lowers it for good, and an innovation raises it.", "periods after the shock", "income")
        .path("news ε", to_news[..9].to_vec())
        .path("innovation a", to_innovation[..9].to_vec());
    record.figure("income", figure);
    Ok(())
}
