//! What `solve` and `learn` found, in their three layouts.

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

impl Item {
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
        }
    }

    /// The item as text, if it is a single value.
    pub(super) fn short(&self) -> Option<String> {
        match self {
            Self::Number(x) => Some(significant(*x, 10)),
            Self::Count(count) => Some(count.to_string()),
            Self::Flag(truth) => Some(truth.to_string()),
            Self::Word(word) => Some((*word).into()),
            Self::List(_) | Self::Matrix(_) => None,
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
pub(super) struct Answer(pub(super) Vec<Entry>);

/// The problem's name and its single-valued inputs, which head every output.
pub(super) struct Heading {
    pub(super) problem: &'static str,
    pub(super) parameters: Vec<(&'static str, Item)>,
}

impl Heading {
    pub(super) fn json(&self) -> Map<String, Value> {
        let parameters: Map<String, Value> =
            self.parameters.iter().map(|(name, item)| ((*name).into(), item.json())).collect();
        Map::from_iter([("problem".into(), self.problem.into()), ("parameters".into(), parameters.into())])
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
        self.0.push(Entry { key, meaning, item: item.into(), labels: Default::default() });
        self
    }

    /// Names the rows and columns of the matrix just added. A list has only columns.
    pub(super) fn labelled(mut self, rows: &[impl ToString], columns: &[impl ToString]) -> Self {
        if let Some(last) = self.0.last_mut() {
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

    pub(super) fn json(&self) -> impl Iterator<Item = (String, Value)> {
        self.0.iter().map(|entry| (entry.key.into(), entry.item.json()))
    }

    /// Every single value, under the id that `check` would know it by.
    pub(super) fn cells(&self) -> Vec<(String, Value)> {
        fn flatten(id: String, value: Value, cells: &mut Vec<(String, Value)>) {
            match value {
                Value::Array(items) => items
                    .into_iter()
                    .enumerate()
                    .for_each(|(index, item)| flatten(format!("{id}[{index}]"), item, cells)),
                single => cells.push((id, single)),
            }
        }
        let mut cells = Vec::new();
        self.json().for_each(|(key, value)| flatten(key, value, &mut cells));
        cells
    }

    pub(super) fn render(&self, heading: &Heading, layout: Layout) -> String {
        match layout {
            Layout::Json => json_text(heading.json().into_iter().chain(self.json()).collect()),
            Layout::Csv => csv_text(
                std::iter::once(vec!["name".into(), "value".into()])
                    .chain(self.cells().into_iter().map(|(id, value)| vec![id.into(), value])),
            ),
            Layout::Text => {
                let singles: Vec<Vec<String>> = self
                    .0
                    .iter()
                    .filter_map(|entry| Some(vec![entry.key.into(), entry.short()?, entry.meaning.into()]))
                    .collect();
                let blocks = self
                    .0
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
        _ => format!("  \"{key}\": {value}"),
    };
    format!("{{\n{}\n}}\n", object.into_iter().map(line).collect::<Vec<_>>().join(",\n"))
}

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
pub(super) fn csv_text(rows: impl Iterator<Item = Vec<Value>>) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Rows of equal length cannot fail to be written to memory.
    rows.for_each(|row| drop(writer.write_record(row.iter().map(cell))));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
