//! `townsend learn`.

mod model_file;
pub(super) mod rules;
mod settled;

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::inputs::Inputs;
use super::model_file::ModelFlags;
use super::options::{Common, count};
use super::output::{self, PlotFile};
use super::problem::{Input, Problem};
use crate::analysis::answer::{Answer, Item};
use crate::analysis::learning::plotted_dates;
use crate::exhibit::Figure;
use crate::input::matrix::one_number;
use crate::methods::beliefs::{Learned, Learning};
use crate::models::marcet_sargent::{Parameters, Townsend};
use crate::{Error, Matrix, Result};
use rules::{belief_labels, beta_and_t};
use settled::{standard_errors, why_unsettled};

#[derive(clap::Args)]
#[command(mut_arg("information", |flag| flag.hide(true)))]
pub(super) struct Arguments {
    /// A model file [default: Townsend's model, with the parameters below]
    #[arg(value_name = "FILE.mod")]
    file: Option<PathBuf>,
    /// The length of each run
    #[arg(long, value_name = "N", default_value = "100000", value_parser = count, allow_negative_numbers = true)]
    periods: u64,
    /// The number of independent runs
    #[arg(long, value_name = "N", default_value = "8", value_parser = count, allow_negative_numbers = true)]
    runs: u64,
    /// The seed; results do not depend on the number of threads
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many observations the starting beliefs are worth [default: 200, or more if a run gets stuck]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    prior: Option<u64>,
    /// For a model file: a constant gain in place of 1/t. The starting beliefs are then worth 1/G observations
    #[arg(long, value_name = "G", value_parser = one_number, allow_negative_numbers = true)]
    gain: Option<f64>,
    /// For a model file: start at equilibrium N of those that `solve --lags` lists, and not from naive beliefs
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    from: Option<u64>,
    /// For a model file: when beliefs would explode, go back to the last that kept every root within R
    #[arg(long, value_name = "R", value_parser = one_number, allow_negative_numbers = true)]
    retreat: Option<f64>,
    /// For a model file: write the first run's variables and beliefs, period by period
    #[arg(long, value_name = "FILE.csv")]
    paths: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    model: ModelFlags,
}

const PROBLEM: Problem = Problem {
    name: "learn",
    about: "firms in Townsend's model re-estimate their forecasting rules each period",
    inputs: Input::of::<Parameters>,
    examples: &[
        "learn --periods 1e6 --runs 4 --set var_w=0.1",
        "learn --set lags=2 --seed 7 --plot learning.svg",
        "learn --set ma=1",
        "learn --set f=10 --prior 5000",
    ],
};

pub(super) fn help() -> String {
    format!("{}\n{}", model_file::HELP, PROBLEM.help())
}

pub(super) fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments { file, gain, from, retreat, paths, model, .. } = arguments;
    let given = [
        ("--gain", gain.is_some()),
        ("--from", from.is_some()),
        ("--retreat", retreat.is_some()),
        ("--paths", paths.is_some()),
    ];
    match (
        file,
        model.first_given().or(given.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))),
    ) {
        (Some(path), _) => model_file::run(path, arguments),
        (None, Some(flag)) => {
            Err(Error::invalid(flag, "is for a model file, as in `townsend learn FILE.mod`"))
        }
        (None, None) => run_townsend(arguments),
    }
}

/// A bar for so many runs, and what moves it on.
fn progress(periods: u64, runs: u64) -> (ProgressBar, impl Fn(u64) + Sync) {
    let total = periods.saturating_mul(runs);
    let bar = output::progress(total, "periods");
    (bar.clone(), move |done| {
        bar.inc(done);
        // A restart adds to the work.
        if Some(bar.position()) > bar.length() {
            bar.inc_length(total);
        }
    })
}

fn run_townsend(&Arguments { periods, runs, seed, prior, ref common, .. }: &Arguments) -> Result<bool> {
    let inputs = Inputs::gather(&PROBLEM, common)?;
    let plot = common.plot.as_deref().map(PlotFile::new).transpose()?;
    let parameters: Parameters = inputs.parameters();
    let economy = parameters.economy()?;

    let dates = if plot.is_some() { plotted_dates(periods, true) } else { Vec::new() };
    let (bar, on_progress) = progress(periods, runs);
    let learning = Learning::new(periods)
        .runs(usize::try_from(runs).unwrap_or(usize::MAX))
        .seed(seed)
        .recording(dates.clone())
        .on_progress(on_progress);
    let learning = match prior {
        Some(weight) => learning.prior_observations(weight as f64),
        None => learning.restarting_if_stuck(),
    };
    let learned =
        learning.run(&economy, &economy.neutral_beliefs()).map_err(|error| explain(error, &parameters))?;
    bar.finish_and_clear();

    // Only for comparison: the learners never see it.
    let equilibrium = parameters.equilibrium().inspect_err(|error| {
        output::message(format_args!(
            "warning: there is no equilibrium to compare with, so beliefs may not have settled: {error}"
        ))
    });
    let equilibrium = equilibrium.ok();
    let doubt = why_unsettled(&learned, &parameters, &economy, equilibrium.as_ref(), prior.is_some());
    let target =
        equilibrium.map(|found| beta_and_t(&parameters, &economy, &found)).transpose()?.map(|[beta, _]| beta);
    let mut answer = answer(&learned, &parameters, &economy, target.as_ref())?;
    if doubt.is_some() || target.is_some() {
        answer = answer.with(
            "settled",
            doubt.is_none(),
            "whether the runs agree on the fixed point, and none is stuck",
        );
    }
    let mut heading = inputs.heading();
    heading.parameters.extend(
        [("periods", periods), ("runs", runs), ("seed", seed)]
            .map(|(name, count)| (name.into(), Item::Count(count))),
    );
    output::report(&answer.headed(heading), common.format)?;
    if let Some(cause) = doubt {
        output::message(format_args!("warning: beliefs have not settled: {cause}"));
    }
    plot.map_or(Ok(()), |plot| plot.write(&figures(&learned, &dates, &parameters, &economy, target.as_ref())))
        .map(|()| true)
}

fn explain(error: Error, parameters: &Parameters) -> Error {
    let cure = if parameters.ma == 0 { "a larger var_w, or one lag" } else { "a smaller ma, or fewer lags" };
    match error {
        Error::Collinear { .. } => Error::NoSolution(format!(
            "at the starting beliefs what a firm observes is collinear; use {cure}"
        )),
        other => other,
    }
}

fn answer(
    learned: &Learned,
    parameters: &Parameters,
    economy: &Townsend,
    equilibrium: Option<&Matrix>,
) -> Result<Answer> {
    let (beta, [rows, columns]) = (economy.coefficients(&learned.mean[0])?, belief_labels(parameters));
    let mut answer = Answer::default()
        .with("beta", beta.clone(), "industry a's final beliefs, averaged over the runs")
        .labelled(&rows, &columns);
    if let Some(errors) = standard_errors(learned) {
        let errors = economy.coefficients(&errors)?;
        answer = answer.with("standard_error", errors, "of that average").labelled(&rows, &columns);
    }
    if let Some(equilibrium) = equilibrium {
        answer = answer
            .with("equilibrium", equilibrium.clone(), "the fixed point of S")
            .labelled(&rows, &columns)
            .with("largest_gap", (beta - equilibrium).amax(), "between beta and the fixed point");
    }
    Ok(answer
        .with(
            "projections",
            learned.runs.iter().map(|run| run.projections).sum::<u64>(),
            "periods, over all runs, in which the projection facility acted",
        )
        .with(
            "prior",
            learned.prior_observations as u64,
            "observations that the starting beliefs were worth",
        ))
}

/// The path of each coefficient in the forecast of capital, on the newest values and the newest errors.
fn figures(
    learned: &Learned,
    dates: &[u64],
    parameters: &Parameters,
    economy: &Townsend,
    equilibrium: Option<&Matrix>,
) -> Vec<Figure> {
    let figure = |estimated: usize, column: usize, regressor: &str| {
        let spread = dates.iter().enumerate().map(|(index, &date)| {
            let values = learned.runs.iter().map(|run| run.path[index][0][(0, estimated)]);
            (
                date as f64,
                values.clone().sum::<f64>() / learned.runs.len() as f64,
                values.clone().fold(f64::MAX, f64::min),
                values.fold(f64::MIN, f64::max),
            )
        });
        let figure = Figure::new(
            &format!("Industry a's belief about the effect of {regressor} on its capital."),
            "period",
            &format!("coefficient on {regressor}"),
        )
        .log_x()
        .line("mean of the runs", spread.clone().map(|(date, mean, ..)| (date, mean)))
        .band("their range", spread.clone().map(|(date, _, low, high)| (date, low, high)));
        equilibrium.iter().fold(figure, |figure, beta| {
            figure.line("equilibrium", spread.clone().map(|(date, ..)| (date, beta[(0, column)])))
        })
    };
    let shown = |(estimated, column): (usize, usize)| {
        let name = ["own capital", "own demand", "the other price"][column % 3];
        match column / 3 {
            0 => Some(figure(estimated, column, name)),
            term if term == parameters.lags => {
                Some(figure(estimated, column, &format!("the error in {name}")))
            }
            _ => None,
        }
    };
    economy.estimated_columns().into_iter().enumerate().filter_map(shown).collect()
}
