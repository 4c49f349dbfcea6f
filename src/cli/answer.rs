//! What `solve` and `learn` found, in their three layouts.

use std::fmt::Display;

use serde_json::{Map, Value};

use super::options::Layout;
use crate::Matrix;
use crate::exhibit::notation::{columns, significant};

/// The most rows or columns of a matrix that the text layout shows.
const LARGEST_SHOWN: usize = 12;

#[derive(Debug, Clone)]
pub(super) enum Item {
    Number(f64),
    Count(u64),
    Flag(bool),
    Word(&'static str),
    List(Vec<f64>),
    Matrix(Matrix),
    /// Null in JSON, and an empty cell in CSV.
    Missing,
    Table(Vec<(String, Item)>),
    Items(Vec<Item>),
}

macro_rules! items {
    ($($variant:ident($type:ty)),+) => {$(
        impl From<$type> for Item {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        }
    )+};
}
items!(Number(f64), Count(u64), Flag(bool), List(Vec<f64>), Matrix(Matrix));

impl From<Answer> for Item {
    fn from(answer: Answer) -> Self {
        Self::Table(answer.entries.into_iter().map(|entry| (entry.key.into(), entry.item)).collect())
    }
}

impl Item {
    /// How many single values it holds.
    fn len(&self) -> usize {
        match self {
            Self::List(values) => values.len(),
            Self::Matrix(m) => m.len(),
            Self::Table(items) => items.iter().map(|(_, item)| item.len()).sum(),
            Self::Items(items) => items.iter().map(Self::len).sum(),
            _ => 1,
        }
    }

    fn visit(&self, id: String, visitor: &mut dyn FnMut(String, Value)) {
        match self {
            Self::List(values) => {
                (0..).zip(values).for_each(|(i, x)| visitor(format!("{id}[{i}]"), (x + 0.0).into()))
            }
            Self::Matrix(m) => {
                for (i, row) in m.row_iter().enumerate() {
                    Self::List(row.iter().copied().collect()).visit(format!("{id}[{i}]"), visitor);
                }
            }
            Self::Table(items) => {
                items.iter().for_each(|(key, item)| item.visit(format!("{id}.{key}"), visitor))
            }
            Self::Items(items) => {
                (0..).zip(items).for_each(|(i, item)| item.visit(format!("{id}[{i}]"), visitor))
            }
            single => visitor(id, single.json()),
        }
    }

    pub(super) fn json(&self) -> Value {
        // Adding zero turns −0 into 0.
        let list =
            |values: &mut dyn Iterator<Item = &f64>| values.map(|x| Value::from(x + 0.0)).collect::<Value>();
        match self {
            Self::Number(x) => (x + 0.0).into(),
            Self::Count(count) => (*count).into(),
            Self::Flag(truth) => (*truth).into(),
            Self::Word(word) => (*word).into(),
            Self::List(values) => list(&mut values.iter()),
            Self::Matrix(m) => m.row_iter().map(|row| list(&mut row.iter())).collect(),
            Self::Missing => Value::Null,
            Self::Table(items) => items.iter().map(|(key, item)| (key.clone(), item.json())).collect(),
            Self::Items(items) => items.iter().map(Self::json).collect(),
        }
    }

    /// The item as text, if it is a single value.
    pub(super) fn short(&self) -> Option<String> {
        match self {
            Self::Number(x) => Some(significant(*x, 10)),
            Self::Count(count) => Some(count.to_string()),
            Self::Flag(truth) => Some(truth.to_string()),
            Self::Word(word) => Some((*word).into()),
            _ => None,
        }
    }

    fn block(&self, [row_names, column_names]: &[Vec<String>; 2]) -> String {
        let line = |name: Option<&String>, cells: &mut dyn Iterator<Item = String>| {
            std::iter::once(format!("  {}", name.map_or("", String::as_str))).chain(cells).collect()
        };
        let number = |x: &f64| significant(*x, 7);
        let header = |skip: usize, count: usize| {
            (skip < column_names.len())
                .then(|| line(None, &mut column_names.iter().skip(skip).take(count).cloned()))
        };
        let rows: Vec<Vec<String>> = match self {
            Self::List(values) => (values.chunks(6).enumerate())
                .flat_map(|(index, chunk)| {
                    header(6 * index, chunk.len())
                        .into_iter()
                        .chain([line(None, &mut chunk.iter().map(number))])
                })
                .collect(),
            Self::Matrix(m) => (header(0, m.ncols().min(LARGEST_SHOWN)).into_iter())
                .chain(m.row_iter().take(LARGEST_SHOWN).enumerate().map(|(index, row)| {
                    line(row_names.get(index), &mut row.iter().take(LARGEST_SHOWN).map(number))
                }))
                .collect(),
            _ => Vec::new(),
        };
        let cut = match self {
            Self::Matrix(m) if m.nrows().max(m.ncols()) > LARGEST_SHOWN => {
                format!("    … of {} × {}; --format json or csv gives it all\n", m.nrows(), m.ncols())
            }
            _ => String::new(),
        };
        columns(&rows, |column| column > 0) + &cut
    }
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) key: &'static str,
    pub(super) meaning: &'static str,
    pub(super) item: Item,
    /// For the text layout: the names of the rows, and of the columns or a list's entries.
    labels: [Vec<String>; 2],
}

impl Entry {
    /// Only the size of a measure of error matters.
    fn short(&self) -> Option<String> {
        match (self.key, &self.item) {
            ("residual" | "error_bound" | "largest_gap", Item::Number(x)) => Some(significant(*x, 3)),
            (_, item) => item.short(),
        }
    }
}

/// Named results, in the order shown.
#[derive(Debug, Clone, Default)]
pub(super) struct Answer {
    entries: Vec<Entry>,
    /// Says that the answer is of another kind than usual.
    pub(super) warning: Option<String>,
}

/// The problem's name and its single-valued inputs, which head every output.
pub(super) struct Heading<Name = &'static str> {
    pub(super) problem: Name,
    pub(super) parameters: Vec<(Name, Item)>,
}

impl<Name: Display> Heading<Name> {
    pub(super) fn json(&self) -> Map<String, Value> {
        let parameters: Map<String, Value> =
            self.parameters.iter().map(|(name, item)| (name.to_string(), item.json())).collect();
        Map::from_iter([
            ("problem".into(), self.problem.to_string().into()),
            ("parameters".into(), parameters.into()),
        ])
    }

    pub(super) fn text(&self) -> String {
        let plain =
            |item: &Item| if let Item::Number(x) = item { Some(significant(*x, 15)) } else { item.short() };
        let settings: Vec<String> = self
            .parameters
            .iter()
            .filter_map(|(name, item)| Some(format!("{name} = {}", plain(item)?)))
            .collect();
        if settings.is_empty() {
            format!("{}\n\n", self.problem)
        } else {
            format!("{}: {}\n\n", self.problem, settings.join(", "))
        }
    }
}

impl Answer {
    pub(super) fn with(mut self, key: &'static str, item: impl Into<Item>, meaning: &'static str) -> Self {
        self.entries.push(Entry { key, meaning, item: item.into(), labels: Default::default() });
        self
    }

    /// Names the rows and columns of the matrix just added. A list has only columns.
    pub(super) fn labelled(mut self, rows: &[impl ToString], columns: &[impl ToString]) -> Self {
        if let Some(last) = self.entries.last_mut() {
            last.labels = [
                rows.iter().map(ToString::to_string).collect(),
                columns.iter().map(ToString::to_string).collect(),
            ];
        }
        self
    }

    /// Adds a matrix that is for programs, and that the text layout leaves out.
    pub(super) fn with_detail(self, key: &'static str, matrix: Matrix) -> Self {
        self.with(key, matrix, "")
    }

    pub(super) fn warned(self, warning: Option<String>) -> Self {
        Self { warning, ..self }
    }

    pub(super) fn json(&self) -> impl Iterator<Item = (String, Value)> {
        let warning = self.warning.iter().map(|warning| ("warning".into(), warning.as_str().into()));
        self.entries.iter().map(|entry| (entry.key.into(), entry.item.json())).chain(warning)
    }

    /// How many single values it holds.
    pub(super) fn len(&self) -> usize {
        self.entries.iter().map(|entry| entry.item.len()).sum()
    }

    /// Gives every single value under the keys that are `wanted`, with the id that `check` would know it by.
    pub(super) fn visit(&self, wanted: &dyn Fn(&str) -> bool, visitor: &mut dyn FnMut(String, Value)) {
        self.entries
            .iter()
            .filter(|entry| wanted(entry.key))
            .for_each(|entry| entry.item.visit(entry.key.into(), visitor));
    }

    pub(super) fn render(&self, heading: &Heading<impl Display>, layout: Layout) -> String {
        match layout {
            Layout::Json => json_text(heading.json().into_iter().chain(self.json()).collect()),
            Layout::Csv => {
                let mut text = csv_line(["name".into(), "value".into()]);
                self.visit(&|_| true, &mut |id, value| text += &csv_line([id.into(), value]));
                text
            }
            Layout::Text => {
                let singles: Vec<Vec<String>> = self
                    .entries
                    .iter()
                    .filter_map(|entry| Some(vec![entry.key.into(), entry.short()?, entry.meaning.into()]))
                    .collect();
                let blocks = self
                    .entries
                    .iter()
                    .filter(|entry| entry.item.short().is_none() && !entry.meaning.is_empty())
                    .map(|entry| {
                        format!("{}: {}\n{}\n", entry.key, entry.meaning, entry.item.block(&entry.labels))
                    });
                heading.text() + &blocks.collect::<String>() + &columns(&singles, |_| false)
            }
        }
    }
}

/// One line for each key, so that a matrix does not take a line for each number.
pub(super) fn json_text(object: Map<String, Value>) -> String {
    let line = |(key, value): (String, Value)| match &value {
        Value::Array(items) if items.iter().any(|item| item.is_array() || item.is_object()) => {
            format!(
                "  \"{key}\": [\n{}\n  ]",
                items.iter().map(|item| format!("    {item}")).collect::<Vec<_>>().join(",\n")
            )
        }
        Value::Object(items) if items.values().any(Value::is_object) => {
            let lines =
                items.iter().map(|(name, item)| format!("    {}: {item}", Value::from(name.as_str())));
            format!("  \"{key}\": {{\n{}\n  }}", lines.collect::<Vec<_>>().join(",\n"))
        }
        _ => format!("  \"{key}\": {value}"),
    };
    format!("{{\n{}\n}}\n", object.into_iter().map(line).collect::<Vec<_>>().join(",\n"))
}

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
pub(super) fn csv_line(row: impl IntoIterator<Item = Value>) -> String {
    let cell = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
        Value::String(text) => text,
        other => other.to_string(),
    };
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    // One row cannot fail to be written to memory.
    drop(writer.write_record(row.into_iter().map(cell)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
