//! The differential equation (8) in beliefs and moments, and Proposition 1(iv).

mod shared;

use shared::{Solved, setting, stacked};
use townsend::harness::{Figure, Record, equal};
use townsend::models::marcet_sargent::Townsend;
use townsend::{Error, Matrix, Result, Vector, beliefs, spectrum};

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

fn run(record: &mut Record) -> Result<()> {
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
            equal("of (8)", large, "of (9), and eighteen at −1", predicted),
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
        equal("end of (8)", &large.as_slice()[..18], "fixed point", &equilibrium).and(equal(
            "end of (9)",
            stacked(&small),
            "fixed point",
            &equilibrium,
        )),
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
