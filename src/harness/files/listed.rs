//! Results that are a list of ids and values, in CSV, JSON or TOML.

use super::entry::{Entry, Given};
use crate::Result;
use crate::input::number;
use crate::input::table::{Row, Table};
use crate::input::tree::{Node, Value};
use crate::input::{
    Document, ID_HEADINGS, MAX_ID_BYTES, VALUE_HEADINGS, delimited, lone, normalise, quoted, records,
    too_many_id_bytes,
};

#[derive(Default)]
pub(super) struct List {
    /// In the order of their lines and columns.
    pub(super) entries: Vec<Entry>,
    /// The heading of the values, which a claim may add to an id.
    pub(super) heading: String,
    /// Whether the file holds nothing else.
    pub(super) is_whole: bool,
    pub(super) delimiter: u8,
    pub(super) warnings: Vec<String>,
}

/// If several of these headings could be that of the values, says which one is.
fn rival_values<'a>(
    place: String,
    chosen: &str,
    headings: impl Iterator<Item = &'a String>,
) -> Option<String> {
    let rival = headings
        .into_iter()
        .find(|heading| *heading != chosen && VALUE_HEADINGS.contains(&normalise(heading).as_str()))?;
    Some(format!(
        "{place}: both {} and {} could hold the values; an id alone takes {0}, and {} takes the other",
        quoted(chosen),
        quoted(rival),
        quoted(&format!("ID.{rival}"))
    ))
}

/// An object, nested or not, or records that each have an id and a value.
pub(super) fn from_tree(document: &Document, root: &Node) -> Result<Option<List>> {
    let (mut list, mut room) = (List::default(), MAX_ID_BYTES);
    let convention = lone::convention_in(std::iter::once(root), |_| true);
    let mut add = |entries: &mut Vec<Entry>, mut id: String, node: &Node| {
        let mut leaf = |id: &str, leaf: &Node| {
            room = room.checked_sub(id.len())?;
            let given = match &leaf.value {
                Value::Number(x) => Given::exact(*x),
                Value::Bool(truth) => Given::Truth(*truth),
                Value::Text(text) => Given::alone(text, convention),
                _ => Given::other("null", "the result is null".into()),
            };
            entries.push(Entry::new(id.into(), given, leaf.line.unwrap_or(0), 0));
            Some(())
        };
        records::leaves(&mut id, node, &mut leaf).ok_or_else(|| document.error(None, too_many_id_bytes()))
    };
    match &root.value {
        Value::Table(entries) => {
            entries.iter().try_for_each(|(key, node)| add(&mut list.entries, key.clone(), node))?
        }
        Value::List(items) => {
            for item in items {
                let Value::Table(fields) = &item.value else { return Ok(None) };
                let find = |names: &[&str]| {
                    names.iter().find_map(|name| fields.iter().find(|(key, _)| normalise(key) == *name))
                };
                let (Some((id_key, Node { value: Value::Text(id), .. })), Some((heading, value))) =
                    (find(ID_HEADINGS), find(VALUE_HEADINGS))
                else {
                    return Ok(None);
                };
                if list.heading.is_empty() {
                    list.warnings.extend(rival_values(
                        document.place(None),
                        heading,
                        fields.iter().map(|(key, _)| key),
                    ));
                    list.heading.clone_from(heading);
                }
                add(&mut list.entries, id.clone(), value)?;
                for (key, node) in fields.iter().filter(|(key, _)| key != id_key && key != heading) {
                    add(&mut list.entries, format!("{id}.{key}"), node)?;
                }
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(list))
}

fn long(table: Table, id: usize, value: usize, heading: &str, columns: usize) -> List {
    let convention = lone::convention(table.cells_in(&[value]), table.delimiter == b';');
    let is_whole =
        columns <= 2 && table.rows.iter().all(|row| row.cells.len() == 2 && !row.cell(id).is_empty());
    let mut entries = Vec::with_capacity(table.rows.len());
    entries.extend(table.rows.into_iter().filter(|row| !row.cell(id).is_empty()).map(|mut row| {
        let given = Given::alone(row.cell(value), convention);
        Entry::new(std::mem::take(&mut row.cells[id]), given, row.line, value)
    }));
    List { entries, heading: heading.into(), is_whole, delimiter: table.delimiter, warnings: Vec::new() }
}

/// An id and a value on each row, with or without a header; or one row of ids above one of values.
pub(super) fn from_csv(document: &Document) -> Result<Option<List>> {
    // R and pandas leave the heading of the row names empty.
    let columns = |row: &Row| {
        row.column(ID_HEADINGS)
            .or(row.column(&[""]).filter(|&column| column == 0))
            .zip(row.column(VALUE_HEADINGS))
    };
    if let Some((header, table)) = Table::with_header(document, |row| columns(row).is_some())?
        && let Some((id, value)) = columns(&header)
    {
        let mut list = long(table, id, value, header.cell(value), header.cells.len());
        list.warnings.extend(rival_values(
            document.place(Some(header.line)),
            header.cell(value),
            header.cells.iter(),
        ));
        return Ok(Some(list));
    }
    let Some(delimiter) = delimited::delimiter(document) else { return Ok(None) };
    let mut table = Table::split_by(document, delimiter)?;
    let has_number = |row: &Row| row.cells.iter().any(|cell| number::looks_like_a_value(cell));
    let first_data = table
        .rows
        .iter()
        .position(|row| row.cells.len() > 1 && has_number(row))
        .unwrap_or(table.rows.len().saturating_sub(1));
    let above: Vec<Row> = table.rows.drain(..first_data).collect();
    Ok(match (above.last(), &table.rows[..]) {
        (Some(ids), [values])
            if ids.cells.len() >= values.cells.len()
                && number::looks_like_a_value(values.cell(usize::from(values.cells.len() > 2))) =>
        {
            let convention = lone::convention(values.cells.iter().map(String::as_str), delimiter == b';');
            let named = ids.cells.iter().enumerate().filter(|(_, id)| !id.is_empty());
            let entry = |(column, id): (usize, &String)| {
                Entry::new(id.clone(), Given::alone(values.cell(column), convention), values.line, column)
            };
            // A row too wide for a table can only be a list.
            let is_whole = ids.cells.len() > crate::input::grid::MAX_COLUMNS;
            Some(List { entries: named.map(entry).collect(), is_whole, delimiter, ..List::default() })
        }
        (_, rows @ [first, ..])
            if has_number(first)
                && rows
                    .iter()
                    .all(|row| row.cells.len() <= 2 && !number::looks_like_a_value(row.cell(0))) =>
        {
            // A row above may be a header, or hold a value that only a table can, such as a bound.
            let columns = if above.iter().any(|row| row.cell(1).contains(|c: char| c.is_ascii_digit())) {
                3
            } else {
                2
            };
            Some(long(table, 0, 1, above.last().map_or("", |header| header.cell(1)), columns))
        }
        _ => None,
    })
}
