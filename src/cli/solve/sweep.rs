//! Comparative statics: one problem solved at many values of one input.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;
use serde_json::{Map, Value};

use super::solver::Solver;
use crate::cli::answer::{Answer, Heading, Item, csv_text, json_text};
use crate::cli::inputs::Inputs;
use crate::cli::options::Layout;
use crate::cli::output::{self, PlotFile};
use crate::cli::problem::Kind;
use crate::exhibit::Figure;
use crate::exhibit::notation::{columns, significant};
use crate::input::number::{self, Convention};
use crate::models::parameters::Range;
use crate::{Error, Result};

const MAX_POINTS: usize = 100_000;

/// The most numbers that a sweep's results may hold.
const MAX_CELLS: usize = 20_000_000;

struct Sweep {
    name: &'static str,
    is_count: bool,
    points: Vec<(f64, Result<Answer>)>,
}

fn grid(inputs: &Inputs, specification: &str) -> Result<(&'static str, Vec<f64>)> {
    let fail = |problem: String| Error::invalid("--sweep", problem);
    let (name, range) = specification.split_once('=').unwrap_or_default();
    let [from, to, count] = range.split(':').collect::<Vec<_>>()[..] else {
        return Err(fail("must have the form NAME=FROM:TO:COUNT, as in rho=0.5:0.9:5".into()));
    };
    let input = inputs.sweepable(name)?;
    let read = |text: &str| {
        number::parse(text, Convention::default())
            .map(|printed| printed.value)
            .map_err(|cause| fail(format!("over `{}`: {cause}", input.name)))
    };
    let (from, to, count) = (read(from)?, read(to)?, read(count)?);
    Range::Count(MAX_POINTS).require("--sweep's COUNT", count)?;
    if count == 1.0 && from != to {
        return Err(fail("needs a COUNT of 2 or more to get from FROM to TO".into()));
    }
    let last = count as usize - 1;
    let point = |index: usize| {
        let share = index as f64 / last as f64;
        let (down, up) = (from * (1.0 - share), to * share);
        // Rounded, so that 0.3 is not 0.30000000000000004, nor 0 the residue of two larger terms.
        let x = if (down + up).abs() < 1e-14 * up.abs() { 0.0 } else { down + up };
        format!("{x:.13e}").parse().unwrap_or(x)
    };
    let values: Vec<f64> = (0..=last)
        .map(|index| {
            if index == 0 {
                from
            } else if index == last {
                to
            } else {
                point(index)
            }
        })
        .collect();
    match (input.kind, values.iter().find(|x| x.fract() != 0.0)) {
        (Kind::Number { range: Range::Count(_), .. }, Some(x)) => {
            Err(fail(format!("gives `{}` the value {x}, which is not a whole number", input.name)))
        }
        _ => Ok((input.name, values)),
    }
}

pub(super) fn run(
    solver: &Solver,
    inputs: &Inputs,
    specification: &str,
    layout: Layout,
    plot: Option<PlotFile<'_>>,
) -> Result<bool> {
    let (name, values) = grid(inputs, specification)?;
    let bar = output::progress(values.len() as u64, "points");
    let solve = |&x: &f64| {
        let answer =
            inputs.with(name, x).and_then(|inputs| (solver.solve)(&inputs)).map(|(answer, _)| answer);
        bar.inc(1);
        match answer.as_ref().map(|answer| answer.cells().len()) {
            Ok(cells) if cells * values.len() > MAX_CELLS => Err(Error::invalid(
                "--sweep",
                format!("would give {cells} numbers at each point, past the limit of {MAX_CELLS} in all"),
            )),
            _ => Ok((x, answer)),
        }
    };
    let sweep = Sweep {
        name,
        is_count: matches!(inputs.get(name), Some(Item::Count(_) | Item::Word(_))),
        points: values.par_iter().map(solve).collect::<Result<_>>()?,
    };
    bar.finish_and_clear();

    let errors: Vec<&Error> = sweep.points.iter().filter_map(|(_, answer)| answer.as_ref().err()).collect();
    if errors.len() == values.len() && errors.iter().all(|error| error.is_bad_input()) {
        return Err(inputs.locate(errors[0].clone()));
    }
    let mut heading = inputs.heading();
    heading.parameters.retain(|(parameter, _)| *parameter != name);
    output::print(&match layout {
        Layout::Text => heading.text() + &sweep.text(solver.headline),
        Layout::Json => sweep.json(&heading),
        Layout::Csv => sweep.csv(),
    })?;
    if !errors.is_empty() {
        output::message(format_args!(
            "error: no solution at {} of the {} points; they are marked in the output",
            errors.len(),
            values.len()
        ));
    }
    match plot {
        Some(plot) if errors.len() < values.len() => plot.write(&sweep.figures(solver.headline))?,
        _ => {}
    }
    Ok(errors.is_empty())
}

fn cells(answer: &Result<Answer>) -> Vec<(String, Value)> {
    answer.as_ref().map_or(Vec::new(), Answer::cells)
}

impl Sweep {
    fn swept(&self, x: f64) -> Value {
        if self.is_count { (x as i64).into() } else { x.into() }
    }

    /// For each of the `keys` that some point has, its value at every point; NaN where there is none.
    fn series<'a>(&self, keys: &[&'a str]) -> Vec<(&'a str, Vec<f64>)> {
        let mut series: Vec<(&str, Vec<f64>)> = keys.iter().map(|&key| (key, Vec::new())).collect();
        for (_, answer) in &self.points {
            let cells = cells(answer);
            for (key, values) in &mut series {
                values.push(
                    cells
                        .iter()
                        .find(|(id, _)| id == key)
                        .and_then(|(_, value)| value.as_f64())
                        .unwrap_or(f64::NAN),
                );
            }
        }
        series.retain(|(_, values)| values.iter().any(|x| x.is_finite()));
        series
    }

    fn text(&self, headline: &[&str]) -> String {
        let series = self.series(&[headline, &["residual"]].concat());
        let header =
            std::iter::once(self.name).chain(series.iter().map(|(key, _)| *key)).map(String::from).collect();
        let cell = |key: &str, x: f64| {
            if x.is_nan() { String::new() } else { significant(x, if key == "residual" { 2 } else { 8 }) }
        };
        let rows = self.points.iter().enumerate().map(|(index, (x, _))| {
            std::iter::once(significant(*x, 12))
                .chain(series.iter().map(|(key, values)| cell(key, values[index])))
                .collect()
        });
        let table = columns(&std::iter::once(header).chain(rows).collect::<Vec<_>>(), |_| true);
        let marks = self.points.iter().map(|(_, answer)| {
            answer.as_ref().err().map_or(String::new(), |error| format!("  no solution: {error}"))
        });
        table
            .lines()
            .zip(std::iter::once(String::new()).chain(marks))
            .map(|(line, mark)| format!("{line}{mark}\n"))
            .collect()
    }

    fn json(&self, heading: &Heading) -> String {
        let point = |(x, answer): &(f64, Result<Answer>)| {
            let mut object = Map::from_iter([(self.name.to_owned(), self.swept(*x))]);
            match answer {
                Ok(answer) => object.extend(answer.json()),
                Err(error) => object.extend([("error".into(), error.to_string().into())]),
            }
            Value::from(object)
        };
        let mut object = heading.json();
        object.extend([
            ("sweep".into(), self.name.into()),
            ("points".into(), self.points.iter().map(point).collect()),
        ]);
        json_text(object)
    }

    /// A row for each point, and a column for each value that any point has.
    fn csv(&self) -> String {
        let mut seen = HashSet::new();
        let mut ids: Vec<String> = self
            .points
            .iter()
            .flat_map(|(_, answer)| cells(answer))
            .map(|(id, _)| id)
            .filter(|id| seen.insert(id.clone()))
            .collect();
        // A matrix that grows along the sweep keeps its columns together.
        let key = |id: &str| id.split('[').next().unwrap_or("").to_owned();
        let first_places: HashMap<String, usize> =
            ids.iter().enumerate().rev().map(|(place, id)| (key(id), place)).collect();
        ids.sort_by_cached_key(|id| first_places[&key(id)]);
        let header = std::iter::once(self.name)
            .chain(ids.iter().map(String::as_str))
            .chain(["error"])
            .map(Value::from)
            .collect();
        let rows = self.points.iter().map(|(x, answer)| {
            let mut cells: HashMap<String, Value> = cells(answer).into_iter().collect();
            let error = answer.as_ref().err().map(Error::to_string);
            std::iter::once(self.swept(*x))
                .chain(ids.iter().map(|id| cells.remove(id).unwrap_or_default()))
                .chain([error.into()])
                .collect()
        });
        csv_text(std::iter::once(header).chain(rows))
    }

    fn figures(&self, headline: &[&str]) -> Vec<Figure> {
        let figure = |(key, values): (&str, Vec<f64>)| {
            Figure::new(&format!("{key} against {}.", self.name), self.name, key)
                .line(key, self.points.iter().map(|(x, _)| *x).zip(values))
        };
        self.series(headline).into_iter().map(figure).collect()
    }
}
