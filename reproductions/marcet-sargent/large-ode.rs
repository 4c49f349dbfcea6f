//! The differential equation (8) in beliefs and moments, and Proposition 1(iv).

mod shared;

use shared::{Solved, mean_and_error, setting, stacked};
use townsend::beliefs::{self, Learning};
use townsend::harness::{Figure, Record, Table, equal, less};
use townsend::models::marcet_sargent::Townsend;
use townsend::nalgebra::dvector;
use townsend::{Error, Matrix, Result, Vector, spectrum};

townsend::section!("marcet-sargent.large-ode", run);

/// The right side of (8). The point stacks β_a, β_b, R_a and R_b, each 3 × 3.
fn drift(economy: &Townsend, point: &Vector) -> Result<Vector> {
    let blocks: Vec<Matrix> =
        point.as_slice().chunks(9).map(|entries| Matrix::from_column_slice(3, 3, entries)).collect();
    let projection = beliefs::project(economy, &blocks[..2])?;
    let mut change = blocks.clone();
    for j in 0..2 {
        let (moments, estimate) = (&projection.moments[j], &blocks[2 + j]);
        let pull = moments * (&projection.beliefs[j] - &blocks[j]).transpose();
        change[j] = estimate
            .clone()
            .lu()
            .solve(&pull)
            .ok_or_else(|| Error::NoSolution("R is singular".into()))?
            .transpose();
        change[2 + j] = moments - estimate;
    }
    Ok(stacked(&change))
}

/// Proposition 1(ii): however long agents have held wrong beliefs, the data move them as (9) says.
fn wrong_beliefs_drift(record: &mut Record) -> Result<()> {
    const PERIODS: u64 = 1000;
    const HELD_FOR: f64 = 1e7;
    let economy = setting(1).economy()?;
    let candidates = [
        ("ignoring the other industry", economy.neutral_beliefs()),
        ("Table 2's equilibrium", setting(2).equilibrium()?.beliefs),
        ("Table 4's equilibrium", setting(4).equilibrium()?.beliefs),
    ];
    let mut table =
        Table::new(&["beliefs held", "speed by (9)", "speed in the simulation", "its standard error"]);
    let [mut means, mut errors, mut predictions, mut speeds, mut speed_errors] = [(); 5].map(|()| vec![]);
    for (stream, (name, held)) in (0..).zip(candidates) {
        let learning = Learning::new(PERIODS).runs(32).prior_observations(HELD_FOR).seed(record.seed(stream));
        let runs = learning.run(&economy, &held)?.runs;
        // ANCHOR: drift
        let predicted = stacked(&beliefs::project(&economy, &held)?.beliefs) - stacked(&held);
        let elapsed = (1.0 + PERIODS as f64 / HELD_FOR).ln();
        let simulated: Vec<Vector> =
            runs.iter().map(|run| (stacked(&run.beliefs) - stacked(&held)) / elapsed).collect();
        // ANCHOR_END: drift
        let (mean, error) = mean_and_error(&simulated);
        let along = simulated.iter().map(|change| dvector![change.dot(&predicted) / predicted.norm()]);
        let (speed, speed_error) = mean_and_error(&along.collect::<Vec<_>>());
        table.row(name, &[predicted.norm(), speed[0], speed_error[0]]);
        means.extend(&mean);
        errors.extend(&error);
        predictions.extend(&predicted);
        speeds.push(speed[0]);
        speed_errors.push(speed_error[0]);
    }
    record.check(
        "wrong_beliefs_drift",
        equal("mean change in beliefs, per unit of τ", means, "S(β) − β", predictions)
            .with_standard_error(errors)
            .and(less("", 0.0, "speed in that direction", speeds))
            .with_standard_error(speed_errors),
    );
    record.table("drift", table);
    Ok(())
}

fn run(record: &mut Record) -> Result<()> {
    wrong_beliefs_drift(record)?;

    const STEP: f64 = 1e-6;
    for table in 1..=5 {
        let (economy, solved) = (setting(table).economy()?, Solved::new(setting(table))?);
        let beta = &solved.equilibrium.beliefs;
        let rest = stacked(&[beta.clone(), beliefs::project(&economy, beta)?.moments].concat());
        let mut derivative = Matrix::zeros(36, 36);
        for j in 0..36 {
            let push = Vector::from_fn(36, |i, _| if i == j { STEP } else { 0.0 });
            derivative.set_column(
                j,
                &((drift(&economy, &(&rest + &push))? - drift(&economy, &(&rest - &push))?) / (2.0 * STEP)),
            );
        }
        let large: Vec<f64> = spectrum::eigenvalues(&derivative)?.iter().map(|root| root.re).collect();
        let predicted = [solved.eigenvalues(), vec![-1.0; 18]].concat();
        record.check(
            &format!("table{table}_eigenvalues"),
            equal("eigenvalues of (8)", large, "those of (9), and eighteen at −1", predicted),
        );
    }

    // Follow both equations for Table 1, from neutral beliefs and R = I.
    const TIME_STEP: f64 = 0.02;
    let economy = setting(1).economy()?;
    let mut small = economy.neutral_beliefs();
    let mut large = stacked(&[small.clone(), vec![Matrix::identity(3, 3); 2]].concat());
    let (mut large_path, mut small_path) = (vec![], vec![]);
    for step in 0..1400 {
        let time = f64::from(step) * TIME_STEP;
        large_path.push((time, large[0]));
        small_path.push((time, small[0][0]));
        large += drift(&economy, &large)? * TIME_STEP;
        let best = beliefs::project(&economy, &small)?.beliefs;
        small.iter_mut().zip(best).for_each(|(beta, best)| *beta += (best - &*beta) * TIME_STEP);
    }
    let equilibrium = stacked(&setting(1).equilibrium()?.beliefs);
    record.check(
        "same_rest_point",
        equal("beliefs at the end of (8)", &large.as_slice()[..18], "the fixed point", &equilibrium)
            .and(equal("beliefs at the end of (9)", stacked(&small), "the fixed point", &equilibrium)),
    );

    let figure = Figure::new(
        "The large and the small differential equation take different paths to the same beliefs.",
        "notional time τ",
        "β₁₁",
    )
    .line("large equation (8)", large_path[..150].to_vec())
    .line("small equation (9)", small_path[..150].to_vec());
    record.figure("paths", figure);
    Ok(())
}
