//! Far from the equilibrium: does the differential equation lead back to it, and is there another?

mod scalar;
mod shared;

use shared::{admissible_start, setting, stacked};
use townsend::beliefs;
use townsend::harness::{Figure, Record, Table, equal, less};
use townsend::models::marcet_sargent::Townsend;
use townsend::nalgebra::dmatrix;
use townsend::{Error, Matrix, Normals, Result, spectrum};

townsend::section!("marcet-sargent.global", run);

const DEVIATIONS: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
const STARTS: usize = 100;
const STEP: f64 = 0.1;

/// Where Euler's method ends, or nothing if it stalls at the edge of the stable set.
fn follow(economy: &Townsend, start: &[Matrix], step: f64) -> Result<Option<Vec<Matrix>>> {
    const MAX_STEPS: usize = 20_000;
    let (mut beta, mut in_stable_set) = (start.to_vec(), shared::stable_set(economy));
    for _ in 0..MAX_STEPS {
        // Within rounding of the edge, the state's covariance can no longer be computed.
        let Ok(taught) = beliefs::project(economy, &beta) else { return Ok(None) };
        // ANCHOR: follow
        let gap = [0, 1].map(|j| &taught.beliefs[j] - &beta[j]);
        if gap.iter().all(|gap| gap.amax() < 1e-3) {
            return Ok(Some(beta));
        }
        let moved = |length: f64| [0, 1].map(|j| &beta[j] + &gap[j] * length);
        let mut ever_shorter = (0..20).map(|n| moved(step / 2f64.powi(n)));
        let Some(next) = ever_shorter.find(|next| in_stable_set(next)) else {
            return Ok(None); // The path has stalled.
        };
        // ANCHOR_END: follow
        beta = next.to_vec();
    }
    Err(Error::NoSolution("a path neither settled nor stalled".into()))
}

fn global_stability(record: &mut Record) -> Result<()> {
    let (economy, mut normals) = (setting(1).economy()?, Normals::new(record.seed(0)));
    let target = stacked(&setting(1).equilibrium()?.beliefs);
    let mut table = Table::new(&[
        "deviation of the starts",
        "% that stall",
        "its standard error",
        "% that also stall at γ = 0.02",
        "% that start with explosive beliefs",
    ]);
    let (mut misses, mut shares, mut errors) = (vec![], vec![], vec![]);
    let (mut stationary, mut stationary_stalls) = (0.0, 0.0);
    for deviation in DEVIATIONS {
        let (mut stalls, mut stalls_again, mut explosive) = (0.0, 0.0, 0.0);
        for _ in 0..STARTS {
            let start = admissible_start(&economy, &mut normals, deviation)?;
            let explodes =
                spectrum::spectral_radius(&start[0])?.max(spectrum::spectral_radius(&start[1])?) >= 1.0;
            explosive += f64::from(explodes);
            stationary += f64::from(!explodes);
            if let Some(end) = follow(&economy, &start, STEP)? {
                misses.push((stacked(&end) - &target).amax());
            } else {
                stalls += 1.0;
                stationary_stalls += f64::from(!explodes);
                stalls_again += f64::from(follow(&economy, &start, STEP / 5.0)?.is_none());
            }
        }
        let percent = |count: f64| 100.0 * count / STARTS as f64;
        let share = percent(stalls);
        let error = (share * (100.0 - share) / STARTS as f64).sqrt();
        table.row(
            deviation,
            &[share, (10.0 * error).round() / 10.0, percent(stalls_again), percent(explosive)],
        );
        shares.push(share);
        errors.push(error);
    }
    record.check("same_limit", less("distance of a path's end from the equilibrium", misses, "", 0.01));
    record.check(
        "stalls",
        less("% that stall at deviation 0.25", shares[0], "% at deviation 2", shares[3])
            .with_standard_error(errors[0].hypot(errors[3])),
    );
    record.show("starts", STARTS as f64);
    record.show("stalled", &shares);
    record.show("stationary", [stationary, stationary_stalls]);
    record.table("stalls", table);

    let band = (0..DEVIATIONS.len())
        .map(|i| (DEVIATIONS[i], (shares[i] - 2.0 * errors[i]).max(0.0), shares[i] + 2.0 * errors[i]));
    let figure = Figure::new(
        "In Table 1's economy, the wider the starting beliefs are scattered, the more paths stall.",
        "standard deviation of each starting coefficient",
        "% of paths that stall",
    )
    .line("share of starts", DEVIATIONS.into_iter().zip(shares.iter().copied()))
    .band("two standard errors", band);
    record.figure("stalls", figure);
    Ok(())
}

/// Newton's method, unlike Euler's, is also drawn to fixed points that learning would leave.
fn uniqueness(record: &mut Record) -> Result<()> {
    const SEARCHES: usize = 3;
    let mut normals = Normals::new(record.seed(1));
    let (mut found, mut expected, mut successes) = (vec![], vec![], vec![]);
    for table in 1..=5 {
        let (economy, known) = (setting(table).economy()?, setting(table).equilibrium()?.beliefs);
        let mut count = 0.0;
        for deviation in DEVIATIONS.repeat(SEARCHES) {
            let start = admissible_start(&economy, &mut normals, deviation)?;
            if let Ok(end) = beliefs::equilibrium(&economy, &start) {
                found.extend(&stacked(&end.beliefs));
                expected.extend(&stacked(&known));
                count += 1.0;
            }
        }
        successes.push(count);
    }
    let searches = (SEARCHES * DEVIATIONS.len()) as f64;
    record.show("searches", [5.0 * searches, successes.iter().sum()]);
    record.check(
        "unique",
        equal("beliefs found from a random start", found, "the table's equilibrium", expected).and(less(
            "half of a table's searches",
            searches / 2.0,
            "those that find a fixed point",
            successes,
        )),
    );

    // The same search, where there are two equilibria and learning leaves the second.
    let economy = scalar::economy(|beta| 0.21 + beta * beta)?;
    let mut ends = Vec::new();
    for _ in 0..80 {
        if let Ok(end) = beliefs::equilibrium(&*economy, &[dmatrix![0.5 * normals.draw()]]) {
            ends.push(end.beliefs[0][0]);
        }
    }
    let extremes = [ends.iter().copied().fold(f64::NAN, f64::min), ends.into_iter().fold(f64::NAN, f64::max)];
    record
        .check("finds_two", equal("least and greatest found", extremes, "the quadratic's roots", [0.3, 0.7]));
    Ok(())
}

fn run(record: &mut Record) -> Result<()> {
    global_stability(record)?;
    uniqueness(record)
}
