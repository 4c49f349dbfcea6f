//! `townsend learn`.

use super::answer::{Answer, Item};
use super::inputs::Inputs;
use super::options::{Common, count};
use super::output::{self, PlotFile};
use super::problem::{Input, Problem};
use crate::exhibit::Figure;
use crate::methods::beliefs::{Learned, Learning};
use crate::models::marcet_sargent::Parameters;
use crate::{Error, Matrix, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The length of each run
    #[arg(long, value_name = "N", default_value = "100000", value_parser = count, allow_negative_numbers = true)]
    periods: u64,
    /// The number of independent runs
    #[arg(long, value_name = "N", default_value = "8", value_parser = count, allow_negative_numbers = true)]
    runs: u64,
    /// The seed; results do not depend on the number of threads
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    common: Common,
}

pub(super) const PROBLEM: Problem = Problem {
    name: "learn",
    about: "firms in Townsend's model re-estimate their autoregressions each period",
    inputs: Input::of::<Parameters>,
    examples: &[
        "learn --periods 1e6 --runs 4 --set var_w=0.1",
        "learn --set lags=2 --seed 7 --plot learning.svg",
    ],
};

pub(super) fn run(&Arguments { periods, runs, seed, ref common }: &Arguments) -> Result<bool> {
    let inputs = Inputs::gather(&PROBLEM, common)?;
    let plot = common.plot.as_deref().map(PlotFile::new).transpose()?;
    let parameters: Parameters = inputs.parameters();
    let economy = parameters.economy()?;

    let dates = if plot.is_some() { plotted_dates(periods) } else { Vec::new() };
    let bar = output::progress(periods.saturating_mul(runs), "periods");
    let learning = Learning::new(periods)
        .runs(usize::try_from(runs).unwrap_or(usize::MAX))
        .seed(seed)
        .recording(dates.clone());
    let learned = learning
        .on_progress(|done| bar.inc(done))
        .run(&economy, &economy.neutral_beliefs())
        .map_err(|error| match error {
            Error::Collinear { .. } => Error::NoSolution(
                "at the starting beliefs what a firm observes is collinear; use a larger var_w, or one lag"
                    .into(),
            ),
            other => other,
        })?;
    bar.finish_and_clear();

    // Only for comparison: the learners never see it.
    let equilibrium = parameters.equilibrium().map(|mut found| found.beliefs.remove(0));
    let equilibrium = equilibrium
        .inspect_err(|error| {
            output::message(format_args!("warning: there is no equilibrium to compare with: {error}"))
        })
        .ok();
    let mut heading = inputs.heading();
    heading.parameters.extend(
        [("periods", periods), ("runs", runs), ("seed", seed)]
            .map(|(name, count)| (name, Item::Count(count))),
    );
    output::print(&answer(&learned, equilibrium.as_ref()).render(&heading, common.format))?;
    plot.map_or(Ok(()), |plot| plot.write(&figures(&learned, &dates, equilibrium.as_ref()))).map(|()| true)
}

/// About sixty dates, evenly spaced in logarithms.
fn plotted_dates(periods: u64) -> Vec<u64> {
    let mut dates: Vec<u64> =
        (0..60).map(|step| (periods as f64).powf(f64::from(step) / 60.0) as u64).chain([periods]).collect();
    dates.dedup();
    dates
}

fn answer(learned: &Learned, equilibrium: Option<&Matrix>) -> Answer {
    let (mean, runs) = (&learned.mean[0], learned.runs.len() as f64);
    let mut answer =
        Answer::default().with("beta", mean.clone(), "industry a's final beliefs, averaged over the runs");
    if runs > 1.0 {
        let squares: Matrix =
            learned.runs.iter().map(|run| (&run.beliefs[0] - mean).map(|gap| gap * gap)).sum();
        answer = answer.with(
            "standard_error",
            (squares / (runs * (runs - 1.0))).map(f64::sqrt),
            "of that average",
        );
    }
    if let Some(equilibrium) = equilibrium {
        answer = answer.with("equilibrium", equilibrium.clone(), "the fixed point of S").with(
            "largest_gap",
            (mean - equilibrium).amax(),
            "between beta and the fixed point",
        );
    }
    answer.with(
        "projections",
        learned.runs.iter().map(|run| run.projections).sum::<u64>(),
        "periods, over all runs, in which the projection facility acted",
    )
}

fn figures(learned: &Learned, dates: &[u64], equilibrium: Option<&Matrix>) -> Vec<Figure> {
    let figure = |(column, regressor): (usize, &str)| {
        let spread = dates.iter().enumerate().map(|(index, &date)| {
            let values = learned.runs.iter().map(|run| run.path[index][0][(0, column)]);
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
    ["own capital", "own demand", "the other price"].into_iter().enumerate().map(figure).collect()
}
