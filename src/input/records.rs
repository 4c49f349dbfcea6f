//! A data frame in JSON, in any of the ways that programs write one, as a grid.

use std::collections::HashMap;

use super::grid::{Cell, Grid, Medium};
use super::tree::{Node, Value};
use super::{Document, number};

/// Calls `visit` with each leaf and its path, as `a.b[0]`, until that returns `None`.
pub(crate) fn leaves(
    path: &mut String,
    node: &Node,
    visit: &mut dyn FnMut(&str, &Node) -> Option<()>,
) -> Option<()> {
    let length = path.len();
    let mut descend = |step: std::fmt::Arguments<'_>, item: &Node| {
        path.truncate(length);
        std::fmt::Write::write_fmt(path, step).ok()?;
        leaves(path, item, visit)
    };
    match &node.value {
        Value::List(items) => {
            items.iter().enumerate().try_for_each(|(index, item)| descend(format_args!("[{index}]"), item))
        }
        Value::Table(entries) => {
            entries.iter().try_for_each(|(key, item)| descend(format_args!(".{key}"), item))
        }
        _ => visit(path, node),
    }
}

/// The text of a leaf, or of a list of one, as R writes every value.
fn text(node: &Node) -> Option<String> {
    match &node.value {
        Value::Null => Some("null".into()),
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Number(x) => Some(format!("{x:?}").trim_end_matches(".0").into()),
        Value::Text(text) => Some(text.trim().into()),
        Value::List(items) if items.len() == 1 => text(&items[0]),
        _ => None,
    }
}

fn is_word(node: &Node) -> bool {
    matches!(&node.value, Value::Text(text) if !number::looks_like_a_value(text))
}

/// Rows of fields, gathered under their keys in the order in which those first appear.
#[derive(Default)]
struct Frame {
    columns: HashMap<String, u32>,
    rows: Vec<Vec<Cell>>,
    key_bytes: usize,
}

impl Frame {
    const MAX_KEY_BYTES: usize = 16 << 20;

    fn set(&mut self, row: usize, key: &str, node: &Node, line: Option<usize>) -> Option<()> {
        let mut put = |key: &str, node: &Node| {
            let next = self.columns.len() as u32;
            let column = self.columns.get(key).copied().unwrap_or_else(|| {
                self.key_bytes += key.len();
                self.columns.insert(key.into(), next);
                next
            });
            self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
            let cell = |text| Cell { text, column, span: 1, line: line.unwrap_or(0) as u32, file: 0 };
            self.rows[row].extend(text(node).filter(|text| !text.is_empty()).map(cell));
            (self.key_bytes <= Self::MAX_KEY_BYTES).then_some(())
        };
        if text(node).is_some() { put(key, node) } else { leaves(&mut key.into(), node, &mut put) }
    }

    fn label(&mut self, row: usize, label: &str) -> Option<()> {
        self.set(row, "", &Node { line: None, value: Value::Text(label.into()) }, None)
    }

    /// A list of objects, or of lists under these headings.
    fn records(&mut self, records: &[Node], headings: &[Node]) -> Option<()> {
        records.iter().enumerate().try_for_each(|(row, record)| match &record.value {
            Value::Table(fields) => {
                fields.iter().try_for_each(|(key, node)| self.set(row, key, node, record.line))
            }
            Value::List(items) if items.len() == headings.len() => {
                headings.iter().zip(items).try_for_each(|(key, node)| self.set(row, &text(key)?, node, None))
            }
            _ => None,
        })
    }

    /// An object of columns, each a list, or an object by the rows' names, or one value.
    fn columns(&mut self, columns: &[(String, Node)]) -> Option<()> {
        let mut rows: HashMap<&str, usize> = HashMap::new();
        let kind = std::mem::discriminant(&columns.first()?.1.value);
        let is_nested = |node: &Node| matches!(node.value, Value::List(_) | Value::Table(_));
        for (key, column) in columns {
            if (is_nested(column) || is_nested(&columns[0].1))
                && std::mem::discriminant(&column.value) != kind
            {
                return None;
            }
            match &column.value {
                Value::List(items) => {
                    items.iter().enumerate().try_for_each(|(row, node)| self.set(row, key, node, None))?
                }
                Value::Table(items) => items.iter().try_for_each(|(label, node)| {
                    let next = rows.len();
                    let row = *rows.entry(label).or_insert(next);
                    if row == next {
                        self.label(row, label)?;
                    }
                    text(node).and_then(|_| self.set(row, key, node, None))
                })?,
                _ => self.set(0, key, column, column.line)?,
            }
        }
        Some(())
    }
}

/// The data frame that the tree holds, if it holds one.
pub(crate) fn frame(document: &Document, root: &Node) -> Option<Grid> {
    let mut frame = Frame::default();
    match &root.value {
        Value::List(records) => match records.split_first() {
            // A list of rows, under a row of headings or none.
            Some((Node { value: Value::List(first), .. }, rest)) if first.iter().all(is_word) => {
                frame.records(rest, first)?
            }
            Some((Node { value: Value::List(first), .. }, _)) => {
                let numbered = |column: usize| Node { line: None, value: Value::Text(column.to_string()) };
                frame.records(records, &(1..=first.len()).map(numbered).collect::<Vec<_>>())?
            }
            _ => frame.records(records, &[])?,
        },
        Value::Table(entries) => {
            let list = |name: &str| match entries.iter().find(|(key, _)| key == name) {
                Some((_, Node { value: Value::List(items), .. })) => Some(items.as_slice()),
                _ => None,
            };
            // pandas has the orientations `split` and `table`.
            match list("data").filter(|_| entries.iter().any(|(key, _)| key == "columns" || key == "schema"))
            {
                Some(records) => {
                    list("index")
                        .unwrap_or(&[])
                        .iter()
                        .enumerate()
                        .try_for_each(|(row, label)| frame.label(row, &text(label)?))?;
                    frame.records(records, list("columns").unwrap_or(&[]))?;
                }
                None => frame.columns(entries)?,
            }
        }
        _ => return None,
    }
    let mut keys: Vec<(String, u32)> = frame.columns.into_iter().collect();
    keys.sort_by_key(|(_, column)| *column);
    let mut grid = Grid::new([document.place(None)].into(), Medium::Records);
    grid.push_texts(0, keys.into_iter().map(|(key, _)| key));
    for mut cells in frame.rows {
        cells.sort_by_key(|cell| cell.column);
        grid.push(cells);
    }
    Some(grid)
}

/// Whether an object has a column of words, as a data frame has and a nest of results has not.
pub(super) fn has_labels(entries: &[(String, Node)]) -> bool {
    entries.iter().any(|(key, column)| match &column.value {
        Value::List(items) => items.len() > 1 && (key == "data" || items.iter().all(is_word)),
        Value::Table(items) => {
            items.len() > 1 && items.iter().all(|(row, item)| is_word(item) && row.parse::<u32>().is_ok())
        }
        _ => false,
    })
}

/// Every leaf of an object, under its path.
pub(super) fn list(document: &Document, entries: &[(String, Node)]) -> Option<Grid> {
    let (mut grid, mut room) =
        (Grid::list([document.place(None)].into(), Medium::Records), super::MAX_ID_BYTES);
    entries.iter().try_for_each(|(key, node)| {
        leaves(&mut key.clone(), node, &mut |path, leaf| {
            room = room.checked_sub(path.len())?;
            grid.push_texts(leaf.line.unwrap_or(0), [path.into(), text(leaf)?]);
            Some(())
        })
    })?;
    Some(grid)
}
