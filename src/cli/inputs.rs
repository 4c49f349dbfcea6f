//! A problem's inputs, from its defaults, a file and `--set`.

use std::sync::Arc;

use super::answer::{Heading, Item};
use super::options::Common;
use super::problem::{Input, Kind, Problem};
use crate::input::tree::{self, Node, Value};
use crate::input::{Document, normalise, one_line, unknown};
use crate::models::parameters::{Fields, Range};
use crate::numerics::validate::MAX_ORDER;
use crate::{Error, Matrix, Result};

impl Input {
    fn read(&self, node: &Node) -> Result<Item> {
        match (self.kind, &node.value) {
            (Kind::Number { or_all: true, .. }, Value::Text(word)) if normalise(word) == "all" => {
                Ok(Item::Word("all"))
            }
            (Kind::Number { .. }, _) => self.checked(node.number().map_err(|cause| {
                Error::invalid(self.name, format!("must be {}: {cause}", self.range_text()))
            })?),
            (Kind::Matrix { flat_is_row, .. }, _) => matrix(node, flat_is_row)
                .map(Item::Matrix)
                .map_err(|problem| Error::invalid(self.name, problem)),
        }
    }

    /// A single number as this input's value, if it is in range.
    fn checked(&self, x: f64) -> Result<Item> {
        match self.kind {
            Kind::Number { range: range @ Range::Count(_), .. } => {
                range.require(self.name, x).map(|()| Item::Count(x as u64))
            }
            Kind::Number { range, .. } => range.require(self.name, x).map(|()| Item::Number(x)),
            Kind::Matrix { .. } => Ok(Item::Matrix(Matrix::repeat(1, 1, x))),
        }
    }
}

fn entries(node: &Node) -> &[Node] {
    if let Value::List(items) = &node.value { items } else { std::slice::from_ref(node) }
}

fn matrix(node: &Node, flat_is_row: bool) -> Result<Matrix, String> {
    let is_flat = entries(node).iter().all(|item| !matches!(item.value, Value::List(_)));
    let rows: Vec<&[Node]> = if is_flat && flat_is_row {
        vec![entries(node)]
    } else {
        entries(node).iter().map(entries).collect()
    };
    let columns = rows.first().map_or(0, |row| row.len());
    if let Some(ragged) = rows.iter().position(|row| row.len() != columns) {
        return Err(format!(
            "is ragged: row 1 has {columns} entries, and row {} has {}",
            ragged + 1,
            rows[ragged].len()
        ));
    }
    if columns == 0 {
        return Err("is empty".into());
    }
    if rows.len().max(columns) > MAX_ORDER {
        return Err(format!("is {} × {columns}, past the limit of {MAX_ORDER} rows or columns", rows.len()));
    }
    let number = |(index, item): (usize, &Node)| {
        item.number().map_err(|cause| {
            format!("has a bad entry in row {}, column {}: {cause}", index / columns + 1, index % columns + 1)
        })
    };
    let numbers = rows.iter().copied().flatten().enumerate().map(number).collect::<Result<Vec<f64>, _>>()?;
    Ok(Matrix::from_row_slice(rows.len(), columns, &numbers))
}

#[derive(Clone)]
enum Origin {
    Default,
    File(String),
    Flag,
}

#[derive(Clone)]
struct Slot {
    input: Input,
    /// Shared among the points of a sweep.
    value: Option<Arc<Item>>,
    origin: Origin,
}

#[derive(Clone)]
pub(super) struct Inputs {
    problem: &'static str,
    slots: Vec<Slot>,
}

impl Inputs {
    pub(super) fn gather(problem: &Problem, common: &Common) -> Result<Self> {
        let slot = |input: Input| {
            let value = if let Kind::Number { default, .. } = input.kind {
                input.checked(default).ok().map(Arc::new)
            } else {
                None
            };
            Slot { input, value, origin: Origin::Default }
        };
        let mut inputs =
            Self { problem: problem.name, slots: (problem.inputs)().into_iter().map(slot).collect() };
        if let Some(path) = &common.input {
            let document = Document::read(path)?;
            for (name, node) in tree::parse(&document)? {
                inputs
                    .set(&name, &node, Origin::File(document.place(node.line)))
                    .map_err(|error| document.error(node.line, error))?;
            }
        }
        for setting in &common.set {
            let (name, text) = setting.split_once('=').ok_or_else(|| {
                Error::invalid(format!("--set {}", one_line(setting)), "must have the form NAME=VALUE")
            })?;
            let node = if text.trim_start().starts_with('[') {
                tree::parse_json(&Document::new(&format!("--set {}", one_line(name)), text))?
            } else {
                Node { line: None, value: Value::Text(text.into()) }
            };
            inputs.set(name, &node, Origin::Flag)?;
        }
        Ok(inputs)
    }

    fn position(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> = self.slots.iter().map(|slot| slot.input.name).collect();
        names
            .iter()
            .position(|known| normalise(known) == normalise(name))
            .ok_or_else(|| Error::invalid(one_line(name.trim()), unknown(name, &names)))
    }

    fn set(&mut self, name: &str, node: &Node, origin: Origin) -> Result<()> {
        let position = self.position(name)?;
        let slot = &mut self.slots[position];
        if std::mem::discriminant(&slot.origin) == std::mem::discriminant(&origin) {
            return Err(Error::invalid(slot.input.name, "is given twice"));
        }
        let is_empty = matches!(node.value, Value::Null) || entries(node).is_empty();
        let is_left_out = is_empty && matches!(slot.input.kind, Kind::Matrix { required: false, .. });
        slot.value = if is_left_out { None } else { Some(Arc::new(slot.input.read(node)?)) };
        slot.origin = origin;
        Ok(())
    }

    /// The input that a sweep may vary.
    pub(super) fn sweepable(&self, name: &str) -> Result<Input> {
        let slot = &self.slots[self.position(name)?];
        match (&slot.origin, slot.value.as_deref()) {
            (Origin::Flag, _) => Err(Error::invalid(slot.input.name, "is both set and swept")),
            (_, Some(Item::Matrix(m))) if m.len() > 1 => {
                Err(Error::invalid(slot.input.name, "is a matrix, and only a single number can be swept"))
            }
            _ => Ok(slot.input),
        }
    }

    pub(super) fn with(&self, name: &str, x: f64) -> Result<Self> {
        let mut inputs = self.clone();
        let slot = &mut inputs.slots[self.position(name)?];
        slot.value = Some(Arc::new(slot.input.checked(x)?));
        Ok(inputs)
    }

    /// Adds the file and line to an error that blames an input read from there.
    pub(super) fn locate(&self, error: Error) -> Error {
        let Error::Invalid { name, .. } = &error else { return error };
        match self.position(name).map(|position| &self.slots[position].origin) {
            Ok(Origin::File(place)) => Error::file(place, &error).caused_by(error),
            _ => error,
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Item> {
        self.slots[self.position(name).ok()?].value.as_deref()
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        match self.get(name)? {
            Item::Number(x) => Some(*x),
            Item::Count(count) => Some(*count as f64),
            _ => None,
        }
    }

    pub(super) fn matrix(&self, name: &str) -> Result<&Matrix> {
        match self.get(name) {
            Some(Item::Matrix(m)) => Ok(m),
            _ => Err(Error::invalid(
                name,
                format!("is required; give it in an --input file, or as --set '{name}=[[1, 0], [0, 1]]'"),
            )),
        }
    }

    pub(super) fn parameters<P: Fields>(&self) -> P {
        let mut parameters = P::default();
        for field in P::FIELDS {
            self.number(field.name).into_iter().for_each(|x| (field.set)(&mut parameters, x));
        }
        parameters
    }

    pub(super) fn heading(&self) -> Heading {
        let single = |slot: &Slot| {
            slot.value
                .as_deref()
                .filter(|item| item.short().is_some())
                .map(|item| (slot.input.name, item.clone()))
        };
        Heading { problem: self.problem, parameters: self.slots.iter().filter_map(single).collect() }
    }
}
