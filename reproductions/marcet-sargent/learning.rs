//! Least-squares learning, by Monte Carlo: do beliefs reach each table's equilibrium, and how fast?

mod shared;

use shared::{mean_and_error, middle, setting, stacked};
use townsend::beliefs::{Learning, Run};
use townsend::harness::{Figure, Record, Table, equal};
use townsend::nalgebra::dvector;
use townsend::{Result, Vector};

townsend::section!("marcet-sargent.learning", run);

const RUNS: usize = 32;
/// Each is twice the one before.
const DATES: [u64; 10] = [25, 50, 100, 200, 400, 800, 1600, 3200, 6400, 12_800];

/// How many observations the starting beliefs are worth.
const PRIOR: f64 = 50.0;

/// The rate is measured from this date on, when the start is nearly forgotten.
const SETTLED: usize = 6;

/// The start's trace in beliefs fades as 1/t, slowly enough to show in a mean over many runs.
/// Twice the beliefs at t, less those at t/2, is free of that term.
fn without_the_start(run: &Run, date: usize) -> Vector {
    stacked(&run.path[date]) * 2.0 - stacked(&run.path[date - 1])
}

fn run(record: &mut Record) -> Result<()> {
    let mut table = Table::new(&[
        "table",
        "final error, root mean square",
        "slope in logs",
        "its standard error",
        "projections",
    ]);
    let mut errors_figure = Figure::new(
        "In every table's economy the error in beliefs falls like one over the square root of time.",
        "period",
        "error in beliefs, root mean square",
    )
    .log_x()
    .log_y();
    let (last, dates) = (DATES.len() - 1, DATES.map(|date| date as f64));
    let mut all_slopes = Vec::new();

    for number in 1..=5 {
        let economy = setting(number).economy()?;
        // ANCHOR: simulate
        let learning = Learning::new(DATES[last])
            .runs(RUNS)
            .seed(record.seed(number as u16))
            .prior_observations(PRIOR)
            .recording(DATES.to_vec());
        let runs = learning.run(&economy, &economy.neutral_beliefs())?.runs;
        // ANCHOR_END: simulate

        // The learners never see the fixed point. It is used only to measure them.
        let target = stacked(&setting(number).equilibrium()?.beliefs);
        let (mean, standard_error) =
            mean_and_error(&runs.iter().map(|run| without_the_start(run, last)).collect::<Vec<_>>());
        record.check(
            &format!("table{number}_converges"),
            equal("learned beliefs, averaged over the runs", mean, "the fixed point", &target)
                .with_standard_error(standard_error),
        );

        let error = |run: &Run, date: usize| (without_the_start(run, date) - &target).norm();
        let slope = |run: &Run| {
            dvector![(error(run, last) / error(run, SETTLED)).ln() / (dates[last] / dates[SETTLED]).ln()]
        };
        let slopes: Vec<Vector> = runs.iter().map(slope).collect();
        let (slope, slope_error) = mean_and_error(&slopes);
        record.check(
            &format!("table{number}_rate"),
            equal("slope of log error on log time", &slope, "by theory", -0.5)
                .with_standard_error(&slope_error),
        );
        all_slopes.extend(slopes);

        let squared_error = |run: &Run, date: usize| {
            (stacked(&run.path[date]) - &target).norm_squared() / target.len() as f64
        };
        let typical =
            |date: usize| (runs.iter().map(|run| squared_error(run, date)).sum::<f64>() / RUNS as f64).sqrt();
        let projections: u64 = runs.iter().map(|run| run.projections).sum();
        table.row(number, &[typical(last), slope[0], slope_error[0], projections as f64]);
        errors_figure = errors_figure
            .line(&format!("Table {number}"), (0..=last).map(|date| (dates[date], typical(date))));

        let spread = (0..=last)
            .map(|date| (dates[date], middle(runs.iter().map(|run| run.path[date][0][0]).collect())));
        let figure = Figure::new(
            &format!("Table {number}: beliefs about the persistence of capital close in on the equilibrium."),
            "period",
            "β₁₁",
        )
        .log_x()
        .line("median", spread.clone().map(|(date, [_, _, median])| (date, median)))
        .band("middle 80% of runs", spread.map(|(date, [low, high, _])| (date, low, high)))
        .line("equilibrium", [(dates[0], target[0]), (dates[last], target[0])]);
        record.figure(&format!("table{number}"), figure);
    }

    let (slope, slope_error) = mean_and_error(&all_slopes);
    record.check(
        "pooled_rate",
        equal("slope of log error on log time", &slope, "by theory", -0.5).with_standard_error(slope_error),
    );
    record.show("slope", slope[0]);
    record.table("summary", table);
    record.figure(
        "errors",
        errors_figure.line("1/√t", [dates[3], dates[last]].map(|date| (date, 1.0 / date.sqrt()))),
    );
    Ok(())
}
