//! One run of least-squares learning. Nothing is allocated from one period to the next.

use std::mem::swap;

use super::estimator::{Estimator, Observation, multiply};
use super::law::Law;

use super::{Economy, Learning, Run};
use crate::numerics::validate;
use crate::{Error, Matrix, Normals, Result};

const PERIODS_PER_REPORT: u64 = 1 << 16;

/// Gives up, with a run that is stuck, once the projection facility has acted over `most_projections` times.
pub(super) fn simulate(
    settings: &Learning<'_>,
    economy: &(impl Economy + ?Sized),
    start: &[Matrix],
    prior: &[Matrix],
    mut normals: Normals,
    most_projections: u64,
) -> Result<Run> {
    let estimators =
        economy.agents().iter().zip(prior).map(|(agent, prior)| Estimator::new(agent, prior, settings.form));
    let mut estimators = estimators.collect::<Result<Vec<_>>>()?;
    let mut run = Run {
        beliefs: start.to_vec(),
        path: Vec::with_capacity(settings.dates.len()),
        projections: 0,
        stuck: false,
    };
    let mut late_projections = 0;
    let mut law = Law::at(economy, start)?;
    let (mut proposal, mut proposed_law) = (start.to_vec(), law.clone());
    let [mut older, mut old, mut state, mut shock] = [(); 4].map(|()| vec![0.0; law.t.nrows()]);
    let mut draws = vec![0.0; law.v.ncols()];

    for t in 1..=settings.periods {
        swap(&mut older, &mut old);
        swap(&mut old, &mut state);
        draws.fill_with(|| normals.draw());
        multiply(&mut shock, law.v.as_slice(), &draws);
        multiply(&mut state, law.t.as_slice(), &old);
        state.iter_mut().zip(&shock).for_each(|(state, shock)| *state += shock);

        let mut admissible = true;
        for (j, ((estimator, beliefs), proposal)) in
            estimators.iter_mut().zip(&run.beliefs).zip(&mut proposal).enumerate()
        {
            let weight = settings.weights.as_ref().map_or(1.0, |alpha| alpha(j, (t - 1).max(1)));
            if !(weight > 0.0 && weight.is_finite()) {
                return Err(Error::invalid(
                    "weights",
                    format!("must be positive and finite, but one is {weight}"),
                ));
            }
            admissible &= estimator.propose(
                Observation { earlier: &older, later: &old, weight },
                beliefs.as_slice(),
                proposal.as_mut_slice(),
            );
        }
        if admissible
            && settings.restriction.as_ref().is_none_or(|admits| admits(&proposal))
            && economy.law(&proposal, &mut proposed_law.t, &mut proposed_law.v)
            && economy.is_stable(&proposed_law.t)
        {
            swap(&mut run.beliefs, &mut proposal);
            swap(&mut law, &mut proposed_law);
            estimators.iter_mut().for_each(Estimator::accept);
        } else {
            run.projections += 1;
            late_projections += u64::from(2 * t > settings.periods);
            if run.projections > most_projections {
                return Ok(Run { stuck: true, ..run });
            }
        }

        if settings.dates.get(run.path.len()) == Some(&t) {
            run.path.push(run.beliefs.clone());
        }
        if t % PERIODS_PER_REPORT == 0 || t == settings.periods {
            validate::representable("the simulated state", &state)?;
            if let Some(report) = &settings.progress {
                report((t - 1) % PERIODS_PER_REPORT + 1);
            }
        }
    }
    run.beliefs
        .iter()
        .try_for_each(|beliefs| validate::representable("a learned coefficient", beliefs.as_slice()))?;
    Ok(Run { stuck: late_projections > settings.periods / 20, ..run })
}
