//! `townsend solve`.

mod marcet_sargent;
mod matrices;
mod models;
mod solver;
mod sweep;

use clap::builder::PossibleValuesParser;

use super::inputs::Inputs;
use super::options::Common;
use super::output::{self, PlotFile};
use super::problem::Problem;
use crate::{Error, Result};
use solver::Solver;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The model or equation
    #[arg(value_parser = PossibleValuesParser::new(problems().map(|problem| problem.name)))]
    what: String,
    /// Solve at COUNT evenly spaced values of one parameter
    #[arg(long, value_name = "NAME=FROM:TO:COUNT")]
    sweep: Option<String>,
    #[command(flatten)]
    common: Common,
}

const SOLVERS: [Solver; 8] = [
    models::LUCAS_PRESCOTT,
    models::CONSUMPTION,
    models::FORECASTS,
    marcet_sargent::MARCET_SARGENT,
    matrices::RICCATI,
    matrices::LYAPUNOV,
    matrices::LQ,
    matrices::KALMAN,
];

fn problems() -> [Problem; 8] {
    SOLVERS.map(|solver| solver.problem)
}

pub(super) fn help() -> String {
    // `solve forecasts --help` describes that problem alone.
    let named = std::env::args_os()
        .find_map(|argument| problems().into_iter().find(|problem| argument == problem.name));
    named.map_or_else(|| problems().map(|problem| problem.help()).join("\n"), |problem| problem.help())
}

pub(super) fn run(Arguments { what, sweep, common }: &Arguments) -> Result<bool> {
    let solver = SOLVERS
        .iter()
        .find(|solver| solver.problem.name == what)
        .ok_or_else(|| Error::invalid(what, "cannot be solved"))?;
    let inputs = Inputs::gather(&solver.problem, common)?;
    let plot = common.plot.as_deref().map(PlotFile::new).transpose()?;
    if let Some(sweep) = sweep {
        return sweep::run(solver, &inputs, sweep, common.format, plot);
    }
    let (answer, figures) = (solver.solve)(&inputs).map_err(|error| inputs.locate(error))?;
    output::print(&answer.render(&inputs.heading(), common.format))?;
    plot.map_or(Ok(()), |plot| plot.write(&figures()?)).map(|()| true)
}
