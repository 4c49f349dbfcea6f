//! Proposition 1(iii): an equilibrium that least squares cannot learn.

mod scalar;
mod shared;

use shared::{mean_and_error, middle};
use townsend::Result;
use townsend::beliefs::{self, Learning};
use townsend::harness::{Figure, Record, equal, less};
use townsend::nalgebra::{dmatrix, dvector};

townsend::section!("marcet-sargent.instability", run);

const RUNS: usize = 64;
const DATES: [u64; 8] = [3, 10, 30, 100, 300, 1000, 3000, 6000];

fn run(record: &mut Record) -> Result<()> {
    let mut figure = Figure::new("Started at the equilibrium itself, learning stays near it under weak feedback and leaves it under strong.", "period", "distance from the equilibrium").log_x();
    let (mut eigenvalues, mut distances) = (vec![], vec![]);
    for (name, feedback) in [("feedback 2", 2.0), ("feedback 0.25", 0.25)] {
        // ANCHOR: economy
        let economy = scalar::economy(move |beta| 0.2 + feedback * (beta - 0.2))?;
        let equilibrium = beliefs::equilibrium(&*economy, &[dmatrix![0.0]])?.beliefs;
        eigenvalues.push(beliefs::jacobian(&*economy, &equilibrium)?[0]);
        // ANCHOR_END: economy

        if feedback > 1.0 {
            let elsewhere = beliefs::project(&*economy, &[dmatrix![0.45]])?;
            record.check("full_information", equal("S(β)", &elsewhere.beliefs[0], "T(β)", &elsewhere.t));
        }

        // The start most favourable to convergence.
        let runs = Learning::new(DATES[7])
            .runs(RUNS)
            .seed(record.seed(0))
            .recording(DATES.to_vec())
            .run(&*economy, &equilibrium)?
            .runs;
        let away = |date: usize| {
            runs.iter().map(|run| (run.path[date][0][0] - equilibrium[0][0]).abs()).collect::<Vec<f64>>()
        };
        // Each run's change in distance between periods 100 and 6000.
        distances.push(mean_and_error(
            &away(7).iter().zip(away(3)).map(|(late, early)| dvector![late - early]).collect::<Vec<_>>(),
        ));

        let spread = (0..DATES.len()).map(|date| (DATES[date] as f64, middle(away(date))));
        figure = figure
            .line(name, spread.clone().map(|(date, [_, _, median])| (date, median)))
            .band("middle 80% of runs", spread.map(|(date, [low, high, _])| (date, low, high)));
    }
    record.check(
        "eigenvalues",
        equal("eigenvalue from the Jacobian", &eigenvalues, "feedback − 1", [1.0, -0.75]),
    );
    let [(strong, strong_error), (weak, _)] = [&distances[0], &distances[1]];
    record.check(
        "moves_away",
        less("", 0.0, "growth in the distance from the equilibrium", strong)
            .with_standard_error(strong_error),
    );
    record.check(
        "control",
        less("change in distance under weak feedback", weak, "under strong", strong)
            .with_standard_error(strong_error)
            .and(less("change in distance under weak feedback", weak, "", 0.0)),
    );
    record.figure("distance", figure);
    Ok(())
}
