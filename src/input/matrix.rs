//! Matrices as people hold them: typed, printed by NumPy, MATLAB or Julia, or saved as a grid.
//!
//! An error is the rest of a sentence that begins with the matrix's name.

mod brackets;
mod grid;

use super::number::{self, Convention};
use super::quoted;
use super::tree::{Node, Value};
use crate::Matrix;
use crate::numerics::validate::MAX_ORDER;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Held {
    pub(crate) matrix: Matrix,
    /// Whether it was a flat list, which is held as a column but may be meant as a row.
    pub(crate) is_flat: bool,
}

/// A number that stands alone, where `1 100` is likelier to be two numbers than 1100.
/// The error is a sentence that quotes the text and names the cause.
pub(crate) fn one_number(text: &str) -> Result<f64, String> {
    in_convention(text, Convention::default())
}

fn in_convention(text: &str, convention: Convention) -> Result<f64, String> {
    // A thin space is typed only to group digits.
    let pieces = text.split(|c: char| c.is_whitespace() && !matches!(c, '\u{2009}' | '\u{202f}'));
    let numbers = pieces.filter(|piece| number::looks_like_a_value(piece)).count();
    match number::parse(text, convention) {
        Ok(printed) if numbers <= 1 || text.contains([',', '×', 'x', '·']) => Ok(printed.value),
        _ if numbers > 1 => Err(format!(
            "{} may be several numbers; write one number without spaces, or a list in square brackets",
            quoted(text)
        )),
        other => other.map(|printed| printed.value),
    }
}

/// [`one_number`], for a value in a TOML or JSON file.
pub(crate) fn number_in(node: &Node) -> Result<f64, String> {
    match &node.value {
        Value::Text(text) => one_number(text),
        Value::List(items) if items.len() == 1 => number_in(&items[0]),
        _ => node.number(),
    }
}

/// A value in a TOML or JSON file, or of `--set`; `None` if it is empty.
pub(crate) fn from_node(node: &Node) -> Result<Option<Held>, String> {
    fn entries(node: &Node) -> &[Node] {
        if let Value::List(items) = &node.value { items } else { std::slice::from_ref(node) }
    }
    match &node.value {
        Value::Null => Ok(None),
        Value::Text(text) if text.contains(['[', ';', '\n']) || brackets::is_call(text) => {
            brackets::read(text)
        }
        _ => {
            let is_flat = entries(node).iter().all(|item| !matches!(item.value, Value::List(_)));
            let rows: Vec<&[Node]> = entries(node).iter().map(entries).collect();
            assemble(&rows, is_flat, number_in)
        }
    }
}

/// The text of a file that holds one matrix; `None` if it is empty.
pub(crate) fn from_file(text: &str) -> Result<Option<Held>, String> {
    let first = text.lines().find(|line| !line.trim().is_empty() && !is_comment(line)).unwrap_or("");
    if brackets::begins(first) { brackets::read(text) } else { grid::read(text) }
}

/// Whether a line is a comment or a Markdown fence, and not a spreadsheet's error such as `#DIV/0!`.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let word = line.split([',', ';', '\t', ' ']).next().unwrap_or("");
    let is_error = word.ends_with(['!', '?']) || word == "#N/A";
    (line.starts_with(['#', '%']) && !is_error) || line.starts_with("```")
}

fn too_large() -> String {
    format!("is past the limit of {MAX_ORDER} rows or columns")
}

fn assemble<T>(
    rows: &[impl AsRef<[T]>],
    is_flat: bool,
    read: impl Fn(&T) -> Result<f64, String>,
) -> Result<Option<Held>, String> {
    let columns = rows.first().map_or(0, |row| row.as_ref().len());
    if let Some(ragged) = rows.iter().position(|row| row.as_ref().len() != columns) {
        let (number, length) = (ragged + 1, rows[ragged].as_ref().len());
        return Err(format!("is ragged: row 1 has {columns} entries, and row {number} has {length}"));
    }
    if columns == 0 {
        return Ok(None);
    }
    if rows.len().max(columns) > MAX_ORDER {
        return Err(format!("is {} × {columns}, past the limit of {MAX_ORDER} rows or columns", rows.len()));
    }
    let number = |(index, item): (usize, &T)| {
        read(item).map_err(|cause| {
            format!("has a bad entry in row {}, column {}: {cause}", index / columns + 1, index % columns + 1)
        })
    };
    let entries = rows.iter().flat_map(|row| row.as_ref()).enumerate();
    let numbers = entries.map(number).collect::<Result<Vec<f64>, _>>()?;
    let (rows, columns) = if is_flat { (numbers.len(), 1) } else { (rows.len(), columns) };
    Ok(Some(Held { matrix: Matrix::from_row_slice(rows, columns, &numbers), is_flat }))
}

#[cfg(test)]
mod tests;
