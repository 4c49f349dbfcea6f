//! `townsend solve`.

pub(super) mod inputs;
mod matrices;
mod models;
mod sweep;

use super::answer::Answer;
use super::arguments::Common;
use super::output::{self, PlotFile};
use crate::harness::Figure;
use crate::harness::notation::columns;
use crate::{Error, Result};
use inputs::{Input, Inputs};

/// How many periods a plot of responses covers.
const HORIZONS: usize = 31;

/// An answer, and the way to plot it should a plot be wanted.
type Solved = (Answer, Box<dyn FnOnce() -> Result<Vec<Figure>>>);

/// Something with named inputs, as `--help` describes it.
#[derive(Clone, Copy)]
pub(super) struct Problem {
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    pub(super) inputs: fn() -> Vec<Input>,
    pub(super) examples: &'static [&'static str],
}

#[derive(Clone, Copy)]
struct Solver {
    problem: Problem,
    solve: fn(&Inputs) -> Result<Solved>,
    /// The results that a sweep shows in text and plots.
    headline: &'static [&'static str],
}

const SOLVERS: [Solver; 8] = [
    models::LUCAS_PRESCOTT,
    models::CONSUMPTION,
    models::FORECASTS,
    models::MARCET_SARGENT,
    matrices::RICCATI,
    matrices::LYAPUNOV,
    matrices::LQ,
    matrices::KALMAN,
];

pub(super) fn problems() -> [Problem; 8] {
    SOLVERS.map(|solver| solver.problem)
}

impl Problem {
    pub(super) fn help(&self) -> String {
        let header = ["", "NAME", "DEFAULT", "RANGE", "MEANING"].map(String::from).to_vec();
        let rows = (self.inputs)().into_iter().map(|input| {
            vec![
                String::new(),
                input.name.into(),
                input.default_text(),
                input.range_text(),
                input.meaning.into(),
            ]
        });
        let examples: String =
            self.examples.iter().map(|example| format!("    townsend {example}\n")).collect();
        format!(
            "{}: {}\n{}  Examples:\n{examples}",
            self.name,
            self.about,
            columns(&std::iter::once(header).chain(rows).collect::<Vec<_>>(), |_| false)
        )
    }
}

pub(super) fn run(what: &str, sweep: Option<&str>, common: &Common) -> Result<bool> {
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
