//! A whole estimation: the mode, the draws, and what they say.

mod answer;
mod figures;
mod files;
mod journal;
#[cfg(feature = "cli")]
mod page;
mod posterior;
mod responses;
mod settings;
mod starts;
mod summary;
mod text;
mod warnings;

use std::sync::atomic::{AtomicU64, Ordering};

use super::coordinates::Coordinates;
use super::density::Density;
use super::mode::{self, Mode};
use super::sampler::{Round, Sampler, Schedule};
use super::{Parameter, Problem};
use crate::analysis::{Answer, Heading};
use crate::dispersed::{Cancel, Failure, Options};
use crate::{Error, Matrix, Result};
use journal::Journal;
use posterior::Posterior;
use responses::Response;
pub use settings::{Progress, Settings, Stage};
use starts::Start;
use summary::Summary;

/// A solution may take this many rounds, or ten times as many as the first one took.
const LEAST_BUDGET: usize = 5000;

/// A further search for a mode is dropped once the solver has made this many times the rounds of the first search, and
/// at least so many. Such a search has strayed to where the equilibrium is barely determined, and the density is mostly noise.
const FURTHER_ROUNDS: (usize, usize) = (3, 50_000);

/// The residual of a draw's solution, unless the user chose one. Its effect lies far below the Monte Carlo error.
const DRAW_TOLERANCE: f64 = 1e-6;

/// A draw whose log density is this much above the mode's shows that the mode is only a local one.
const HIGHER: f64 = 1e-2;

/// What an estimation found.
#[derive(Debug, Clone)]
pub struct Estimate {
    heading: Heading,
    parameters: Vec<Parameter>,
    periods: usize,
    mode: Mode,
    log_likelihood: f64,
    /// The log density along each parameter through the mode, if there are no draws to show instead.
    sections: Vec<Vec<(f64, f64)>>,
    summary: Option<Summary>,
    responses: Vec<Response>,
    warnings: Vec<String>,
}

/// The draws from a posterior, without the warm-up.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Draws {
    /// The parameters' names.
    pub names: Vec<String>,
    /// How many chains there are. They have the same length.
    pub chains: usize,
    /// A column for each parameter, and a row for each draw: all of the first chain's, and then the next one's.
    pub values: Matrix,
    /// The log likelihood plus the log prior, for each row.
    pub log_posterior: Vec<f64>,
}

impl Estimate {
    /// The named results, with their warnings, as `townsend estimate` prints them.
    pub fn answer(&self) -> Answer {
        answer::answer(self)
    }

    /// The draws, if any were made.
    pub fn draws(&self) -> Option<&Draws> {
        self.summary.as_ref().map(|summary| &summary.draws)
    }

    fn has_priors(&self) -> bool {
        self.parameters.iter().any(|parameter| parameter.prior.is_some())
    }
}

/// Finds the mode of the posterior, or with no priors the maximum of the likelihood, and then samples the posterior.
///
/// The `Cancel` in the problem's options stops it. `on_progress` is called very often, and from several threads.
///
/// # Errors
/// If the settings are out of range, no point has a likelihood, the folder holds something else or cannot be
/// written, or the estimation is cancelled.
pub fn estimate(
    problem: &Problem,
    settings: &Settings,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Estimate> {
    settings.check(problem)?;
    let coordinates = starts::coordinates(problem);
    let mut options = Options { starts: Some(0), trace: None, ..problem.options().clone() };
    let start = Start::find(problem, &coordinates, &options)?;
    options.budget = options.budget.or(Some(LEAST_BUDGET.max(10 * start.solution.rounds)));
    let cancel = options.cancel.clone();

    let (mut journal, saved_modes, saved_rounds) = Journal::open(problem, settings, &start)?;
    let evaluations = AtomicU64::new(0);
    let on_point = || {
        let done = evaluations.fetch_add(1, Ordering::Relaxed) + 1;
        on_progress(Progress { stage: Stage::Mode, done, expected: None });
    };
    let mut exact = Posterior::new(problem, options.clone(), &on_point);
    exact.measure_noise(&coordinates, &start.point);
    let (noise, is_resumed) = (exact.noise, saved_modes.is_some());
    let mut modes = match saved_modes {
        Some(modes) => modes,
        None => find_modes(problem, &mut exact, &coordinates, &start.point, settings)?,
    };
    // From here on nothing may depend on whether the search was made or read.
    let anchored = |options: &Options, point: &[f64]| {
        let mut posterior = Posterior::new(problem, options.clone(), &|| ());
        posterior.noise = noise;
        [&start.point[..], point].into_iter().for_each(|point| posterior.anchor(point));
        posterior
    };
    exact = anchored(&options, &modes[0].point);
    if is_resumed {
        let height = exact.height(&modes[0].point);
        stop_if(&cancel)?;
        journal.confirm(modes[0].height, height)?;
        let done = (saved_rounds.iter().map(Round::length).sum::<usize>() * settings.chains) as u64;
        on_progress(Progress { stage: Stage::Resumed, done, expected: None });
    } else {
        journal.append(&modes)?;
    }

    let mut warnings: Vec<String> = problem.warnings().iter().cloned().chain(start.warning.clone()).collect();
    let (mut summary, mut responses) = (None, Vec::new());
    if problem.has_priors() && settings.draws != Some(0) {
        let tolerance = options.tolerance.or(Some(DRAW_TOLERANCE));
        let posterior = anchored(&Options { tolerance, ..options.clone() }, &modes[0].point);
        let sampler = Sampler::new(&mut exact, &coordinates, &modes, (settings.chains, settings.seed));
        stop_if(&cancel)?;
        let mut sampler = sampler.ok_or_else(|| {
            Error::NoSolution(
                "the posterior cannot be sampled, since the model has no solution near the mode".into(),
            )
        })?;
        saved_rounds.into_iter().for_each(|round| sampler.absorb(round));
        sample(&mut sampler, &posterior, settings, &mut journal, &cancel, on_progress)?;
        let found = Summary::new(&sampler, problem, settings);
        warnings.extend(warnings::of_draws(&found, problem, settings));
        warnings.extend(warnings::of_paths(&found.draws, problem, &exact));
        responses = responses::bands(problem, &posterior, &found.draws.spaced(responses::DRAWS));
        if let Some(point) = found.draws.highest_above(modes[0].height + HIGHER) {
            mode::search(&mut exact, &coordinates, &point, true, &mut modes);
        }
        exact = anchored(&options, &modes[0].point);
        summary = Some(found);
    }

    let mode = &modes[0];
    let log_likelihood = exact.log_likelihood(&mode.point)?;
    warnings.extend(warnings::of_modes(&modes, problem, &exact, summary.as_ref()));
    let mut sections = Vec::new();
    if summary.is_none() {
        sections = figures::sections(&exact, &coordinates, mode);
        responses = responses::bands(problem, &exact, std::slice::from_ref(&mode.point));
    }
    stop_if(&cancel)?;
    let estimate = Estimate {
        heading: problem.heading(),
        parameters: problem.parameters().to_vec(),
        periods: problem.data().periods(),
        mode: modes.swap_remove(0),
        log_likelihood,
        sections,
        summary,
        responses,
        warnings,
    };
    settings.folder.iter().try_for_each(|folder| files::write(folder, &estimate))?;
    Ok(estimate)
}

/// After a cancellation every point fails, so nothing that was computed since may be used or saved.
fn stop_if(cancel: &Cancel) -> Result<()> {
    if cancel.is_cancelled() { Err(Failure::Cancelled.into()) } else { Ok(()) }
}

/// At least one mode, and the highest first.
fn find_modes(
    problem: &Problem,
    posterior: &mut Posterior<'_>,
    coordinates: &Coordinates,
    start: &[f64],
    settings: &Settings,
) -> Result<Vec<Mode>> {
    let mut modes = Vec::new();
    mode::search(posterior, coordinates, start, problem.has_priors(), &mut modes);
    let further = settings.searches.unwrap_or(starts::further_searches(start.len()));
    // With no mode yet, there is nothing to fall back on.
    let rounds = if modes.is_empty() {
        usize::MAX
    } else {
        (FURTHER_ROUNDS.0 * posterior.rounds()).max(FURTHER_ROUNDS.1)
    };
    let mut others = starts::others(problem, coordinates).take(5 * further).filter(|other| other != start);
    for _ in 0..further {
        let Some(other) = others.find(|other| posterior.at(other).is_ok()) else { break };
        let found = posterior.within(rounds, |posterior| {
            let mut found = modes.clone();
            mode::search(posterior, coordinates, &other, problem.has_priors(), &mut found);
            found
        });
        match found {
            Some(found) => modes = found,
            None => modes.iter_mut().take(1).for_each(|highest| highest.dropped_searches += 1),
        }
    }
    stop_if(&problem.options().cancel)?;
    if modes.is_empty() {
        return Err(Error::NoSolution("the prior density is zero at every start that was tried".into()));
    }
    Ok(modes)
}

fn sample(
    sampler: &mut Sampler<'_>,
    posterior: &Posterior<'_>,
    settings: &Settings,
    journal: &mut Journal,
    cancel: &Cancel,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<()> {
    let mut schedule = Schedule::new(settings.draws);
    while let Some(plan) = schedule.next(sampler) {
        let stage = if plan.is_warm_up { Stage::WarmUp } else { Stage::Sampling };
        let done = AtomicU64::new((sampler.length(plan.is_warm_up) * settings.chains) as u64);
        let expected = Some((plan.expected * settings.chains) as u64);
        let on_draw =
            || on_progress(Progress { stage, done: done.fetch_add(1, Ordering::Relaxed) + 1, expected });
        let round = sampler.run(posterior, plan, &on_draw);
        stop_if(cancel)?;
        journal.append(&round)?;
        sampler.absorb(round);
    }
    Ok(())
}
