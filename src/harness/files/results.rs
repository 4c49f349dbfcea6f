//! A results file into ids and values.

use crate::Result;
use crate::harness::record::Evidence;
use crate::input::number::{self, Convention};
use crate::input::table::{Row, Table};
use crate::input::tree::{self, Node, Value};
use crate::input::{Document, ID_HEADINGS, Syntax, VALUE_HEADINGS};

/// The most bytes that the ids of a nested file may take once each is written out in full.
const MAX_ID_BYTES: usize = 256 << 20;

pub(super) struct Entry {
    pub(super) id: String,
    pub(super) line: Option<usize>,
    pub(super) evidence: Evidence,
}

pub(super) fn read(document: &Document) -> Result<Vec<Entry>> {
    if document.syntax() == Syntax::Csv {
        return from_csv(document);
    }
    let (mut entries, mut room) = (Vec::new(), MAX_ID_BYTES);
    for (key, node) in tree::parse(document)? {
        flatten(key, &node, &mut entries, &mut room).ok_or_else(|| {
            document.error(None, format!("its ids take more than the limit of {} MiB", MAX_ID_BYTES >> 20))
        })?;
    }
    Ok(entries)
}

fn flatten(id: String, node: &Node, entries: &mut Vec<Entry>, room: &mut usize) -> Option<()> {
    *room = room.checked_sub(id.len())?;
    let evidence = match &node.value {
        Value::List(items) => {
            return items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| flatten(format!("{id}[{index}]"), item, entries, room));
        }
        Value::Table(items) => {
            return items
                .iter()
                .try_for_each(|(key, item)| flatten(format!("{id}.{key}"), item, entries, room));
        }
        Value::Number(x) => Evidence::Number(*x),
        Value::Bool(truth) => Evidence::Told(*truth),
        Value::Text(text) => from_text(text, Convention::default()),
        Value::Null => Evidence::Unusable("the result is null".into()),
    };
    entries.push(Entry { id, line: node.line, evidence });
    Some(())
}

fn from_text(text: &str, convention: Convention) -> Evidence {
    match (text.to_lowercase().parse(), number::parse(text, convention)) {
        (Ok(truth), _) => Evidence::Told(truth),
        (_, Ok(printed)) => Evidence::Number(printed.value),
        (_, Err(cause)) => Evidence::Unusable(format!("the result cannot be used: {cause}")),
    }
}

/// An id and a value on each row, with or without a header; or one row of ids above one of values.
fn from_csv(document: &Document) -> Result<Vec<Entry>> {
    let long = |table: &Table, id: usize, value: usize| {
        let convention = table.convention(&[value]);
        table
            .rows
            .iter()
            .filter(|row| !row.cell(id).is_empty())
            .map(|row| Entry {
                id: row.cell(id).into(),
                line: Some(row.line),
                evidence: from_text(row.cell(value), convention),
            })
            .collect()
    };
    // R and pandas leave the heading of the row names empty.
    let columns = |row: &Row| {
        row.column(ID_HEADINGS)
            .or(row.column(&[""]).filter(|&column| column == 0))
            .zip(row.column(VALUE_HEADINGS))
    };
    if let Some((header, table)) = Table::with_header(document, |row| columns(row).is_some())?
        && let Some((id, value)) = columns(&header)
    {
        return Ok(long(&table, id, value));
    }
    let last_line = document.text.trim_end().lines().last().unwrap_or("");
    let mut table = Table::split_by(
        document,
        [b'\t', b';'].into_iter().find(|&mark| last_line.contains(char::from(mark))).unwrap_or(b','),
    )?;
    let has_number = |row: &Row| row.cells.iter().any(|cell| number::looks_like_a_value(cell));
    let first_data = table
        .rows
        .iter()
        .position(|row| row.cells.len() > 1 && has_number(row))
        .unwrap_or(table.rows.len().saturating_sub(1));
    let above: Vec<Row> = table.rows.drain(..first_data).collect();
    match (above.last(), &table.rows[..]) {
        (Some(ids), [values])
            if ids.cells.len() >= values.cells.len()
                && number::looks_like_a_value(values.cell(usize::from(values.cells.len() > 2))) =>
        {
            let convention = table.convention(&(0..ids.cells.len()).collect::<Vec<_>>());
            let named = ids.cells.iter().enumerate().filter(|(_, id)| !id.is_empty());
            Ok(named
                .map(|(column, id)| Entry {
                    id: id.clone(),
                    line: Some(ids.line),
                    evidence: from_text(values.cell(column), convention),
                })
                .collect())
        }
        (_, rows @ [first, ..])
            if has_number(first)
                && rows
                    .iter()
                    .all(|row| row.cells.len() <= 2 && !number::looks_like_a_value(row.cell(0))) =>
        {
            Ok(long(&table, 0, 1))
        }
        _ => Err(document
            .error(None, "needs the columns `id` and `value`, or one row of ids above one row of values")),
    }
}
