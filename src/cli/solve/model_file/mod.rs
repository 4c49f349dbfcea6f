//! `townsend solve FILE.mod`.

mod results;
mod summary;

use std::path::Path;
use std::time::Duration;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressFinish};

use super::sweep::{Grid, Sweep};
use crate::cli::answer::{Heading, Item};
use crate::cli::options::{Common, Layout, count};
use crate::cli::output::{self, PlotFile};
use crate::dispersed::{Information, Model, Solution};
use crate::input::matrix::one_number;
use crate::input::{Document, one_line, tree};
use crate::{Error, Result};

const HORIZONS: u64 = 40;

/// The most responses in one answer.
const MAX_RESPONSES: u64 = 5_000_000;

pub(super) const HELP: &str = "\
FILE.mod: a linear model in Dynare's language, to which you may add agents and their signals
  A whole model:
    var theta p;  varexo u eps;
    idiosyncratic nu;                     // differs across traders, and averages to zero
    parameters beta rho;  beta = 0.95;  rho = 0.9;
    agent trader observes theta + nu, p;  // a private signal, and the price
    model(linear);
      theta = rho*theta(-1) + u;
      p = beta*mean(E[trader](p(+1))) - theta - eps;
    end;
    shocks;  var u; stderr 0.05;  var eps; stderr 1;  var nu; stderr 0.1;  end;
  Examples:
    townsend solve market.mod --set rho=0.5 --plot responses.svg
    townsend solve market.mod --sweep beta=0:0.95:20 --format csv
    townsend solve market.mod --information full --horizons 12 --format json
";

/// The flags that only a model file takes.
#[derive(clap::Args)]
pub(super) struct Flags {
    /// For a model file: what its agents know [default: dispersed]
    #[arg(long, value_enum)]
    information: Option<Knowledge>,
    /// For a model file: how many periods of responses to give [default: 40]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    horizons: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Knowledge {
    Dispersed,
    Full,
}

impl Flags {
    pub(super) fn refuse_for(&self, problem: &str) -> Result<()> {
        let given = [("--information", self.information.is_some()), ("--horizons", self.horizons.is_some())];
        given.into_iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(flag, _)| {
            Err(Error::invalid(flag, format!("is for model files, and not for `{problem}`")))
        })
    }
}

fn read(path: &Path) -> Result<Model> {
    let neighbour = |name: &str| {
        let path = path.with_file_name("").join(name);
        path.is_file().then(|| Document::read(&path).map(|document| document.text)).transpose()
    };
    // Names are ASCII, so a guess at the code page can garble only comments, and needs no warning.
    Model::parse_file(&one_line(&path.display().to_string()), &Document::read(path)?.text, &neighbour)
}

/// The values in `--input`, and then those of `--set`.
fn settings(common: &Common) -> Result<[Vec<(String, f64)>; 2]> {
    let add = |list: &mut Vec<(String, f64)>, name: &str, value: Result<f64, String>| {
        let name = one_line(name.trim());
        let value = value.map_err(|cause| Error::invalid(&name, format!("must be a number: {cause}")))?;
        if list.iter().any(|(earlier, _)| *earlier == name) {
            return Err(Error::invalid(name, "is given twice"));
        }
        list.push((name, value));
        Ok(())
    };
    let (mut from_file, mut from_flags) = (Vec::new(), Vec::new());
    if let Some(path) = &common.input {
        let document = Document::read(path)?;
        for (name, node) in tree::parse(&document)? {
            add(&mut from_file, &name, node.number())
                .map_err(|error| document.error(node.line, &error).caused_by(error))?;
        }
    }
    for setting in &common.set {
        let (name, text) = (setting.split_once('=')).ok_or_else(|| {
            Error::invalid(format!("--set {}", one_line(setting)), "must have the form NAME=VALUE")
        })?;
        add(&mut from_flags, name, one_number(text))?;
    }
    Ok([from_file, from_flags])
}

fn horizons(flags: &Flags, solution: &Solution) -> Result<usize> {
    let pairs = (solution.variables.len() * solution.shocks.len()).max(1) * (1 + solution.others.len());
    let most = (MAX_RESPONSES / pairs as u64).clamp(HORIZONS, 100_000);
    match flags.horizons.unwrap_or(HORIZONS) {
        horizons if horizons <= most => Ok(horizons as usize),
        horizons => Err(Error::invalid(
            "--horizons",
            format!("is {horizons}, past the limit of {most} for a model of this size"),
        )),
    }
}

/// Shows the rounds on a terminal, once the search has gone on for a while.
fn solve_showing_progress(model: &Model) -> Result<Solution> {
    let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    model.solve_showing(&|change| {
        if bar.elapsed() > Duration::from_millis(500) {
            bar.set_message(format!("searching: the signals changed by {change:.0e} in the last round"));
            bar.tick();
        }
    })
}

pub(super) fn run(path: &Path, flags: &Flags, sweep: Option<&str>, common: &Common) -> Result<bool> {
    let is_full = flags.information == Some(Knowledge::Full);
    let [from_file, from_flags] = settings(common)?;
    let mut model =
        from_file.iter().chain(&from_flags).fold(read(path)?, |model, (name, x)| model.set(name, *x));
    if is_full {
        model = model.information(Information::Full);
    }
    let plot = common.plot.as_deref().map(PlotFile::new).transpose()?;
    let heading = |parameters: &[(String, f64)]| Heading {
        problem: one_line(&path.display().to_string()),
        parameters: parameters.iter().map(|(name, x)| (name.clone(), Item::Number(*x))).collect(),
    };

    if let Some(sweep) = sweep {
        let grid = Grid::parse(sweep)?;
        if from_flags.iter().any(|(name, _)| *name == grid.name) {
            return Err(Error::invalid(grid.name, "is both set and swept"));
        }
        let sweep = Sweep::run(&grid, false, &|x| {
            let solution = model.set(&grid.name, x).solve()?;
            results::point(&solution, horizons(flags, &solution)?, common.format != Layout::Csv)
        })?;
        let headline: Vec<String> =
            sweep.first_ids("variance.", 8).into_iter().chain(["equilibria".into()]).collect();
        return sweep.report(heading(&from_flags), &headline, common.format, plot);
    }

    let solution = solve_showing_progress(&model)?;
    let horizons = horizons(flags, &solution)?;
    solution.warnings.iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    let heading = heading(&solution.parameters);
    output::print(&match common.format {
        Layout::Text => summary::text(&heading, &solution, horizons)?,
        layout => results::answer(&solution, horizons, true)?.render(&heading, layout),
    })?;
    let Some(plot) = plot else { return Ok(true) };
    let full = (!solution.agents.is_empty()).then(|| model.information(Information::Full).solve()).and_then(
        |full| {
            full.inspect_err(|error| {
                output::message(format_args!(
                    "warning: the plot leaves out full information, under which {error}"
                ))
            })
            .ok()
        },
    );
    let (figures, columns) = results::panel(&solution, full.as_ref(), horizons)?;
    plot.write_panel(&figures, columns).map(|()| true)
}
