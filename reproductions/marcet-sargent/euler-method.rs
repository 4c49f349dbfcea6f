//! Euler's method (22): the paper's step sizes, the failure of γ = 1, and many starting points.

mod shared;

use shared::{Solved, setting, stacked};
use townsend::beliefs::{self, euler_method};
use townsend::harness::{Figure, Record, Table, equal, less};
use townsend::models::marcet_sargent::Townsend;
use townsend::{Error, Matrix, Normals, Result};

townsend::section!("marcet-sargent.euler-method", run);

const TOLERANCE: f64 = 1e-6;
const MAX_STEPS: usize = 20_000;
const RANDOM_STARTS: usize = 10;

/// The distance from the fixed point at each step, until T is no longer stable.
fn distances(economy: &Townsend, target: &[Matrix], step: f64, steps: usize) -> Vec<f64> {
    // A small push in no special direction. This studies the fixed point; it does not search for it.
    let push = |(agent, beta): (usize, &Matrix)| {
        beta.map_with_location(|i, j, x| x + 1e-6 * ((1 + i + 3 * j + 9 * agent) as f64).sin())
    };
    let path =
        std::iter::successors(Some(target.iter().enumerate().map(push).collect::<Vec<Matrix>>()), |now| {
            let best = beliefs::project(economy, now).ok()?.beliefs;
            Some(now.iter().zip(best).map(|(now, best)| now + (best - now) * step).collect())
        });
    path.take(steps + 1).map(|beliefs| (stacked(&beliefs) - stacked(target)).amax()).collect()
}

/// The farthest that the iteration strays, as a multiple of the push.
fn magnification(distances: &[f64]) -> f64 {
    distances.iter().fold(0.0, |most: f64, distance| most.max(distance / distances[0]))
}

/// Beliefs drawn for each industry separately, among those that make T stable.
fn random_start(economy: &Townsend, normals: &mut Normals) -> Result<Vec<Matrix>> {
    let draws = (0..1000).map(|_| {
        vec![
            Matrix::from_fn(3, 3, |_, _| 0.25 * normals.draw()),
            Matrix::from_fn(3, 3, |_, _| 0.25 * normals.draw()),
        ]
    });
    let mut admissible = draws.filter(|start| beliefs::project(economy, start).is_ok());
    admissible.next().ok_or_else(|| Error::NoSolution("no admissible start was drawn".into()))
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
            let check = equal("Euler", stacked(&euler.beliefs), "Newton", stacked(newton)).and(less(
                "γ",
                step,
                "2/max |eigenvalue|",
                limit,
            ));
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
                less("error just below the limit", below[100], "push", below[0]).and(less(
                    "push",
                    above[0],
                    "error just above it",
                    above[100],
                )),
            );
            let figure = Figure::new("In Table 1 a small error dies out if γ is below 2/max |eigenvalue|, and grows if it is above.", "step", "distance from the fixed point")
                .log_y()
                .path("γ = 0.15", distances(&economy, newton, 0.15, 60))
                .path("5% below the limit", below[..61].to_vec())
                .path("5% above it", above[..61].to_vec())
                .path("γ = 1", distances(&economy, newton, 1.0, 8));
            record.figure("steps", figure);
        }

        let (step, mut most_steps) = ((0.6 * limit).min(0.1), 0);
        for _ in 0..RANDOM_STARTS {
            let start = random_start(&economy, &mut normals)?;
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
    record.check("symmetric", equal("industry a", of_a.concat(), "industry b", of_b.concat()));
    record.check(
        "random_starts",
        equal("Euler", found, "Newton", expected).and(less(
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
