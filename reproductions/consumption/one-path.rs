//! Both consumers on one path of income, and the innovations computed in three ways.

mod shared;

use shared::{History, changes, filtered_innovations, history, present_value};
use townsend::Result;
use townsend::harness::{Figure, Record, equal, less, zero};
use townsend::models::consumption::{Consumer, Parameters};

townsend::section!("consumption.one-path", run);

/// Periods thrown away, so that the choice a[0] = 0 no longer matters.
const BURN_IN: usize = 600;
const PERIODS: usize = 100;

/// Consumption and debt from no debt, under the consumer's LQ rule and the budget constraint.
fn live(consumer: &Consumer, beta: f64, income: &[f64], shocks: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let [on_income, on_shock, on_debt] = [0, 1, 2].map(|i| -consumer.control.feedback[i]);
    let mut debt = 0.0;
    let periods = income.iter().zip(shocks).map(|(y, shock)| {
        // ANCHOR: live
        let owed = debt;
        let consumption = on_income * y + on_shock * shock + on_debt * owed;
        debt = (consumption + owed - y) / beta;
        // ANCHOR_END: live
        (consumption, owed)
    });
    periods.unzip()
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let History { income, news, innovations } = history(&parameters, BURN_IN + PERIODS, record.seed(0))?;

    let from_news = |t: usize| {
        news[t] + (beta - 1.0 / beta) * present_value(beta, news[1..t].iter().rev().copied())
            - beta.powi(t as i32 - 2) * news[0]
    };
    record.check(
        "innovations_from_news",
        equal(
            "innovations from the news",
            (1..income.len()).map(from_news).collect::<Vec<f64>>(),
            "from income",
            &innovations[1..],
        ),
    );

    let filtered = filtered_innovations(&parameters, &income)?;
    record.check(
        "innovations_from_filter",
        equal("Kalman filter", &filtered[BURN_IN..], "from income", &innovations[BURN_IN..]),
    );

    let (income, news, innovations) = (&income[BURN_IN..], &news[BURN_IN..], &innovations[BURN_IN..]);
    let (informed, informed_debt) = live(&solution.news, beta, income, news);
    let (uninformed, uninformed_debt) = live(&solution.innovations, beta, income, innovations);
    let scaled =
        |shocks: &[f64], factor: f64| shocks.iter().map(|shock| shock * factor).collect::<Vec<f64>>();
    record.check(
        "informed",
        zero("change in consumption", changes(&informed)).and(equal(
            "change in debt",
            changes(&informed_debt),
            "−ε/β",
            scaled(&news[..PERIODS - 1], -1.0 / beta),
        )),
    );
    record.check(
        "uninformed",
        equal(
            "change in consumption",
            changes(&uninformed),
            "(1 − β²) a",
            scaled(&innovations[1..], 1.0 - beta * beta),
        )
        .and(equal(
            "change in debt",
            changes(&uninformed_debt),
            "−β a",
            scaled(&innovations[..PERIODS - 1], -beta),
        )),
    );
    let widest = informed.iter().zip(&uninformed).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    // With equal debts, the two differ by exactly the error in estimating the news.
    let (first_gap, mistake) = (uninformed[0] - informed[0], news[0] - solution.gain * innovations[0]);
    record.check(
        "behave_differently",
        less("rounding", 1e-6, "widest gap in consumption", widest).and(equal(
            "first gap in consumption",
            first_gap,
            "error in estimating ε",
            mistake,
        )),
    );

    // Saving is what is spent on bonds.
    let saving = scaled(&changes(&informed_debt), -beta);
    record.erratum(
        "saves_the_news",
        equal("saving", &saving, "innovation a", &innovations[..PERIODS - 1]),
        equal("saving", &saving, "news ε", &news[..PERIODS - 1]),
    );

    let figure = Figure::new(
        "One path of income, and the two paths of consumption that it leads to.",
        "period",
        "level",
    )
    .path("income", income.to_vec())
    .path("consumption with news", informed)
    .path("consumption without", uninformed);
    record.figure("paths", figure);
    Ok(())
}
