//! Euler's method (22): the paper's step sizes, the failure of γ = 1, and many starting points.

mod shared;

use shared::{Solved, admissible_start, setting, stacked};
use townsend::beliefs::{self, euler_method};
use townsend::harness::{Figure, Record, Slider, Table, equal, less};
use townsend::models::marcet_sargent::Townsend;
use townsend::{Error, Matrix, Normals, Result};

townsend::section!("marcet-sargent.euler-method", run);

const TOLERANCE: f64 = 1e-6;
const MAX_STEPS: usize = 20_000;
const RANDOM_STARTS: usize = 10;

/// The iterates of (22), for as long as T is stable at them.
fn iterates(economy: &Townsend, start: Vec<Matrix>, step: f64) -> impl Iterator<Item = Vec<Matrix>> {
    let mut beta = start;
    std::iter::from_fn(move || {
        // ANCHOR: step
        let taught = beliefs::project(economy, &beta).ok()?.beliefs;
        let next = [0, 1].map(|j| &beta[j] + step * (&taught[j] - &beta[j]));
        // ANCHOR_END: step
        Some(std::mem::replace(&mut beta, next.to_vec()))
    })
}

/// The distance from the fixed point at each step, after a small push away from it.
fn distances(economy: &Townsend, target: &[Matrix], step: f64, steps: usize) -> Vec<f64> {
    // The push is in no special direction. This studies the fixed point; it does not search for it.
    let push = |(agent, beta): (usize, &Matrix)| {
        beta.map_with_location(|i, j, x| x + 1e-6 * ((1 + i + 3 * j + 9 * agent) as f64).sin())
    };
    iterates(economy, target.iter().enumerate().map(push).collect(), step)
        .take(steps + 1)
        .map(|beliefs| (stacked(&beliefs) - stacked(target)).amax())
        .collect()
}

/// The farthest that the iteration strays, as a multiple of the push.
fn magnification(distances: &[f64]) -> f64 {
    distances.iter().fold(0.0, |most: f64, distance| most.max(distance / distances[0]))
}

/// How capital responds to demand, in belief and in fact, along the paths of several steps.
fn step_slider(economy: &Townsend, equilibrium: f64) -> Result<Slider> {
    const STEPS: usize = 40;
    // The industries start apart, since the error that grows first is a difference between them.
    let mut start = economy.neutral_beliefs();
    start[0].column_mut(1).fill(0.0);

    let caption = "Euler's method in Table 1's economy, where industry a starts by ignoring demand. \
        Short steps creep to the equilibrium. Past a certain length, the swings grow.";
    let mut slider = Slider::new(caption, "step γ");
    for step in [0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.37, 0.39, 0.4, 0.42] {
        let path: Vec<_> = iterates(economy, start.clone(), step).take(STEPS + 1).collect();
        let actual = path.iter().map(|beta| Ok(beliefs::project(economy, beta)?.t[(0, 1)]));
        let figure = Figure::new("", "iteration", "response of capital to demand")
            .path("actual", actual.collect::<Result<Vec<f64>>>()?)
            .path("believed", path.iter().map(|beta| beta[0][(0, 1)]))
            .line("equilibrium", [(0.0, equilibrium), (STEPS as f64, equilibrium)]);
        slider = slider.frame(step, figure);
    }
    Ok(slider.start(3))
}

fn run(record: &mut Record) -> Result<()> {
    let mut normals = Normals::new(record.seed(0));
    let mut table = Table::new(&["table", "largest stable γ", "γ for random starts", "most steps taken"]);
    let (mut at_one, mut found, mut expected) = (vec![], vec![], vec![]);
    let (starts, mut stayed) = (5.0 * RANDOM_STARTS as f64, 0.0);
    for number in 1..=5 {
        let (economy, solved) = (setting(number).economy()?, Solved::new(setting(number))?);
        let (newton, limit) = (&solved.equilibrium.beliefs, 2.0 / solved.stiffness());
        at_one.push(magnification(&distances(&economy, newton, 1.0, 12)));

        if let Some((_, step)) = [(1, 0.15), (4, 0.01)].into_iter().find(|(table, _)| *table == number) {
            let euler = euler_method(&economy, &economy.neutral_beliefs(), step, TOLERANCE, MAX_STEPS)?;
            let check =
                equal("beliefs by Euler's method", stacked(&euler.beliefs), "by Newton's", stacked(newton))
                    .and(less("γ", step, "2/max |eigenvalue|", limit));
            record.check(&format!("table{number}_step"), check);
        }
        if number == 4 {
            record.check(
                "table4_needs_small_step",
                less(
                    "",
                    1000.0,
                    "growth of an error at γ = 0.15",
                    magnification(&distances(&economy, newton, 0.15, 12)),
                ),
            );
        }
        if number == 1 {
            let [below, above] = [0.95, 1.05].map(|share| distances(&economy, newton, share * limit, 100));
            record.check(
                "stability_limit",
                less("last error, with γ 5% below the limit", below[100], "the first error", below[0])
                    .and(less("the first error", above[0], "last error, with γ 5% above it", above[100])),
            );
            let figure = Figure::new("In Table 1 a small error dies out if γ is below 2/max |eigenvalue|, and grows if it is above.", "step", "distance from the fixed point")
                .log_y()
                .path("γ = 0.15", distances(&economy, newton, 0.15, 60))
                .path("5% below the limit", below[..61].to_vec())
                .path("5% above it", above[..61].to_vec())
                .path("γ = 1", distances(&economy, newton, 1.0, 8));
            record.figure("steps", figure);
            record.slider("step", step_slider(&economy, newton[0][(0, 1)])?);
            record.show("limit", limit);

            // In (21) a factor γ would only change the clock, so "γ = 1" is the equation itself.
            let after_ten_units = |step: f64| distances(&economy, newton, step, (10.0 / step) as usize);
            let growth = |path: Vec<f64>| path[path.len() - 1] / path[0];
            record.erratum(
                "equation_number",
                less("", 1.0, "growth of an error along (21)", growth(after_ten_units(0.02))),
                less("", 1.0, "growth of an error under (22) with γ = 1", growth(after_ten_units(1.0))),
            );
        }

        let (step, mut most_steps) = ((0.6 * limit).min(0.1), 0);
        for _ in 0..RANDOM_STARTS {
            let start = admissible_start(&economy, &mut normals, 0.25)?;
            let euler = match euler_method(&economy, &start, step, TOLERANCE, MAX_STEPS) {
                // From a few starts the differential equation itself leaves the set where T is stable.
                Err(Error::NoSolution(_)) => continue,
                other => other?,
            };
            stayed += 1.0;
            found.extend(&stacked(&euler.beliefs));
            expected.extend(&stacked(newton));
            most_steps = most_steps.max(euler.steps);
        }
        table.row(number, &[limit, step, most_steps as f64]);
    }
    record.check("full_step_fails", less("", 1000.0, "growth of an error at γ = 1", at_one));
    let (of_a, of_b): (Vec<&[f64]>, Vec<&[f64]>) = found.chunks(18).map(|both| both.split_at(9)).unzip();
    record.check("symmetric", equal("industry a's beliefs", of_a.concat(), "industry b's", of_b.concat()));
    record.check(
        "random_starts",
        equal("beliefs by Euler's method", found, "by Newton's", expected).and(less(
            "nine tenths of the starts",
            0.9 * starts,
            "paths that stay stable",
            stayed,
        )),
    );
    record.show("starts", starts);
    record.show("stayed", stayed);
    record.table("steps", table);
    Ok(())
}
