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

fn run(record: &mut Record) -> Result<()> {
    let (economy, seed) = (setting(1).economy()?, record.seed(0));
    let start = economy.neutral_beliefs();
    let learning = || Learning::new(PERIODS).seed(seed).recording((1..=PERIODS).collect());
    let weighted = || learning().prior_observations(PRIOR).weights(alpha);

    let inverse_free = weighted().run(&economy, &start)?.runs.remove(0);
    let direct = weighted().form(Form::Direct).run(&economy, &start)?;
    record.check(
        "inverse_free",
        equal("inverse-free", stacked(&inverse_free.beliefs), "direct form", stacked(&direct.mean)),
    );

    // Rebuild the data by (7) from the recorded beliefs, and fit it in one batch.
    let mut normals = Normals::new(seed);
    let (mut t, mut v, mut z) = (Matrix::zeros(5, 5), Matrix::zeros(5, 5), Vector::zeros(5));
    let sees = economy.agents()[0].observes();
    let mut moments = &beliefs::project(&economy, &start)?.moments[0] * PRIOR;
    let mut cross = &moments * start[0].transpose();
    for (date, held) in (1..PERIODS).zip(std::iter::once(&start).chain(&inverse_free.path)) {
        economy.law(held, &mut t, &mut v);
        let before = sees * &z;
        z = &t * z + &v * Vector::from_fn(5, |_, _| normals.draw());
        moments += &before * before.transpose() * alpha(0, date);
        cross += before * (sees * &z).transpose() * alpha(0, date);
    }
    let batch =
        moments.lu().solve(&cross).ok_or_else(|| Error::NoSolution("the moments are singular".into()))?;
    record.check(
        "weighted_least_squares",
        equal("recursion", &inverse_free.beliefs[0], "batch", batch.transpose()),
    );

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
        less("largest coefficient with it", farthest(&held), "box", BOX).and(less(
            "box",
            BOX,
            "without it",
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
