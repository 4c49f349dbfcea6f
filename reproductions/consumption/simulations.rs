//! A hundred periods in the life of each consumer.

mod shared;

use shared::changes;
use townsend::Result;
use townsend::harness::{Figure, Record, equal, zero};
use townsend::models::consumption::{Consumer, Parameters};

townsend::section!("consumption.simulations", run);

const PERIODS: usize = 100;

/// Income, consumption and debt.
fn simulate(consumer: &Consumer, seed: u64) -> Result<[Vec<f64>; 3]> {
    let path = consumer.system.simulate(PERIODS, seed)?;
    Ok([0, 1, 2].map(|row| path.row(row).iter().copied().collect()))
}

fn figure(caption: &str, [income, consumption, debt]: [Vec<f64>; 3]) -> Figure {
    Figure::new(caption, "period", "level")
        .path("income", income)
        .path("consumption", consumption)
        .path("debt", debt)
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let news = simulate(&solution.news, record.seed(0))?;
    let innovations = simulate(&solution.innovations, record.seed(1))?;

    let overspending = |[y, c, b]: &[Vec<f64>; 3]| {
        (1..PERIODS).map(|t| c[t - 1] + b[t - 1] - beta * b[t] - y[t - 1]).collect::<Vec<f64>>()
    };
    record.check(
        "budget",
        zero("overspending, informed", overspending(&news))
            .and(zero("overspending, uninformed", overspending(&innovations))),
    );
    record.check("flat_consumption", zero("change in consumption", changes(&news[1])));

    // Recover the innovations from the simulated income, and not from the simulator's draws.
    let shocks = changes(&innovations[0]).into_iter().scan(0.0, |a, growth| {
        *a = beta * *a + growth;
        Some(*a)
    });
    let permanent_parts: Vec<f64> = shocks.map(|a| (1.0 - beta * beta) * a).collect();
    record.check(
        "random_walk",
        equal("change in consumption", changes(&innovations[1]), "(1 − β²) a", permanent_parts),
    );

    record.figure(
        "news",
        figure("With news, consumption is constant, and debt absorbs every movement of income.", news),
    );
    record
        .figure("innovations", figure("With innovations alone, consumption is a random walk.", innovations));
    Ok(())
}
