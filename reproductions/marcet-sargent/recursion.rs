//! The learning algorithm (6) itself: its weights, its two forms and its projection facility.

mod shared;

use shared::{setting, stacked};
use townsend::beliefs::{self, Economy, Form, Learning};
use townsend::harness::{Figure, Record, equal, less};
use townsend::{Error, Matrix, Normals, Result, Vector};

townsend::section!("marcet-sargent.recursion", run);

const PERIODS: u64 = 1000;
const PRIOR: f64 = 200.0;

/// Weights that rise to one, as assumption 4 asks.
fn alpha(_agent: usize, t: u64) -> f64 {
    t as f64 / (t as f64 + 50.0)
}

fn solve(moments: &Matrix, right: &Matrix) -> Result<Matrix> {
    moments.clone().lu().solve(right).ok_or_else(|| Error::NoSolution("the moments are singular".into()))
}

fn run(record: &mut Record) -> Result<()> {
    let (economy, seed) = (setting(1).economy()?, record.seed(0));
    let start = economy.neutral_beliefs();
    let learning = || Learning::new(PERIODS).seed(seed).recording((1..=PERIODS).collect());
    let weighted = || learning().prior_observations(PRIOR).weights(alpha);

    let inverse_free = weighted().run(&economy, &start)?.runs.remove(0);
    let direct = weighted().form(Form::Direct).run(&economy, &start)?;
    record.check(
        "inverse_free",
        equal("beliefs without inverses", stacked(&inverse_free.beliefs), "with them", stacked(&direct.mean)),
    );

    // Rebuild the data by (7) from the recorded beliefs, and fit it in one batch.
    let mut normals = Normals::new(seed);
    let (mut t, mut v, mut z) = (Matrix::zeros(5, 5), Matrix::zeros(5, 5), Vector::zeros(5));
    let sees = economy.agents()[0].observes();
    let mut moments = &beliefs::project(&economy, &start)?.moments[0] * PRIOR;
    let mut cross = &moments * start[0].transpose();
    let (mut printed, mut printed_moments) = (start[0].clone(), &moments / PRIOR);
    for (date, held) in (1..PERIODS).zip(std::iter::once(&start).chain(&inverse_free.path)) {
        economy.law(held, &mut t, &mut v);
        let before = sees * &z;
        z = &t * z + &v * Vector::from_fn(5, |_, _| normals.draw());
        let (after, weight) = (sees * &z, alpha(0, date));
        moments += &before * before.transpose() * weight;
        cross += &before * after.transpose() * weight;

        // (6a) as printed, on the same data: R takes in the later observation, after β has moved.
        let count = PRIOR + 1.0 + date as f64;
        let pull = &before * (&after - &printed * &before).transpose();
        printed += solve(&printed_moments, &pull)?.transpose() * (weight / count);
        printed_moments += (&after * after.transpose() * weight - &printed_moments) / count;
    }
    let batch = solve(&moments, &cross)?.transpose();
    record.check(
        "weighted_least_squares",
        equal(
            "beliefs by the recursion",
            &inverse_free.beliefs[0],
            "by one regression on all the data",
            &batch,
        ),
    );
    let (gap, moved) = ((printed - &batch).amax(), (batch - &start[0]).amax());
    record.check(
        "printed_dating",
        less("rounding", 1e-8, "gap between the printed (6a) and least squares", gap).and(less(
            "that gap",
            gap,
            "a tenth of the change in beliefs",
            moved / 10.0,
        )),
    );
    record.show("printed_gap", [gap, moved]);

    // With little weight on the start, early estimates swing widely. Hold them in a box.
    const BOX: f64 = 0.6;
    let jumpy = || learning().prior_observations(3.0).runs(8);
    let free = jumpy().run(&economy, &start)?.runs;
    let held = jumpy()
        .restricted_to(|beliefs| beliefs.iter().all(|beta| beta.amax() < BOX))
        .run(&economy, &start)?
        .runs;
    let largest =
        |run: &beliefs::Run| run.path.iter().map(|beliefs| stacked(beliefs).amax()).collect::<Vec<f64>>();
    let farthest = |runs: &[beliefs::Run]| runs.iter().flat_map(largest).fold(0.0, f64::max);
    record.check(
        "projection_facility",
        less("largest coefficient with the facility", farthest(&held), "the box's edge", BOX).and(less(
            "the box's edge",
            BOX,
            "largest coefficient without it",
            farthest(&free),
        )),
    );
    record.show("projections", held[0].projections as f64);

    let dated = |values: Vec<f64>| (1..).map(f64::from).zip(values);
    let figure = Figure::new(
        "The projection facility ignores any observation that would carry beliefs out of its set.",
        "period",
        "largest |coefficient|",
    )
    .log_x()
    .line("kept stable only", dated(largest(&free[0])))
    .line("held below 0.6", dated(largest(&held[0])));
    record.figure("facility", figure);
    Ok(())
}
