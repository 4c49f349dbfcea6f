//! CSV as spreadsheets save it: any common delimiter, a title above the header, and empty rows.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use super::{Document, normalise};
use crate::{Error, Result};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How far down the header may be.
pub(super) const MAX_TITLE_ROWS: usize = 100;

/// Under a wrong delimiter a whole file may be one row, so the search for a header stops here.
pub(super) const MAX_HEAD_BYTES: usize = 4 << 20;

pub(super) const MAX_CELLS: usize = 10_000_000;

pub(super) fn too_many_titles() -> String {
    format!("it has more than the limit of {} title rows above its header", MAX_TITLE_ROWS - 1)
}

pub(super) fn too_many_cells(document: &Document, limit: usize) -> Error {
    document.error(None, format!("it has more than the limit of {limit} cells"))
}

/// Names the first row that is too long, and the lines of the `others`.
pub(super) fn too_long<'a>(
    document: &Document,
    row: &Row,
    others: impl Iterator<Item = &'a Row>,
    columns: usize,
) -> Error {
    const MOST_LISTED: usize = 20;
    let cells = row.cells.len();
    let mut lines: Vec<String> = others.take(MOST_LISTED + 1).map(|row| row.line.to_string()).collect();
    lines.iter_mut().skip(MOST_LISTED).for_each(|line| *line = "…".into());
    let also = if lines.is_empty() { String::new() } else { format!(" (also at line {})", lines.join(", ")) };
    let problem = format!(
        "has {cells} cells under a header of {columns}{also}; put quotes around any cell that holds the delimiter, and give any column of row names a heading"
    );
    document.error(Some(row.line), problem)
}

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    /// Trimmed, and without the empty cells at the end.
    pub(crate) cells: Vec<String>,
    /// How many cells it has with those at the end.
    pub(crate) width: usize,
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The first column whose header is one of `names`.
    pub(crate) fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.cells.iter().position(|cell| normalise(cell) == *name))
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    pub(crate) delimiter: u8,
}

/// The rows that are not empty. An unclosed quote swallows the marker put after the last.
pub(super) fn rows<'a>(
    document: &'a Document,
    delimiter: u8,
    marker: &'a str,
) -> impl Iterator<Item = Row> + 'a {
    let bytes = Cursor::new(with_plain_quotes(&document.text, delimiter)).chain(marker.as_bytes());
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(bytes);
    reader.into_records().map_while(|record| record.ok()).filter_map(|record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = document.text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let filled = record.iter().enumerate().filter(|(_, cell)| !clean(cell).is_empty()).last()?.0 + 1;
        let mut cells = Vec::with_capacity(filled.min(MAX_CELLS + 1));
        cells.extend(record.iter().take(cells.capacity().min(filled)).map(|cell| String::from(clean(cell))));
        Some(Row { line: document.line_of(start + blank_lines), cells, width: record.len() })
    })
}

/// esttab writes each cell as `="…"`, which hides its quotes from a CSV reader. They become `" …"`, so no byte moves.
fn with_plain_quotes(text: &str, delimiter: u8) -> Cow<'_, [u8]> {
    let (mut bytes, mut is_quoted) = (Cow::Borrowed(text.as_bytes()), false);
    let is_edge = |at: Option<usize>| {
        at.and_then(|at| text.as_bytes().get(at)).is_none_or(|&byte| byte == delimiter || byte == b'\n')
    };
    for (at, _) in text.match_indices('"') {
        if !is_quoted
            && text[..at].ends_with('=')
            && is_edge(at.checked_sub(2))
            && let Some(length) = text[at + 1..].find(['"', '\n'])
            && text[at + 1 + length..].starts_with('"')
            && is_edge(Some(at + length + 2))
        {
            bytes.to_mut()[at - 1..=at].copy_from_slice(b"\" ");
        }
        is_quoted = !is_quoted;
    }
    bytes
}

/// Drops what is around a cell: spaces, invisible marks, quotes after a space, and a spreadsheet's `="…"`.
fn clean(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let quoted =
        cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}

impl Table {
    pub(crate) fn split_by(document: &Document, delimiter: u8) -> Result<Self> {
        let mut count = 0;
        let within_limit = |row: &Row| {
            count += row.cells.len().max(2);
            count <= MAX_CELLS + 2
        };
        let mut rows: Vec<Row> = rows(document, delimiter, "\n\0").take_while(within_limit).collect();
        if count > MAX_CELLS + 2 {
            return Err(too_many_cells(document, MAX_CELLS));
        }
        match rows.pop() {
            Some(last) if last.cells != ["\0"] => {
                Err(document.error(Some(last.line), "a quotation mark is never closed"))
            }
            _ => Ok(Self { rows, delimiter }),
        }
    }

    /// The header and the rows below it, under whichever delimiter gives a row that `is_header`.
    pub(crate) fn with_header(
        document: &Document,
        is_header: impl Fn(&Row) -> bool,
    ) -> Result<Option<(Row, Self)>> {
        let head = document.with_text(&document.text[..document.text.floor_char_boundary(MAX_HEAD_BYTES)]);
        let found = DELIMITERS.iter().filter_map(|&delimiter| {
            Some((
                rows(&head, delimiter, "").take(MAX_TITLE_ROWS).position(|row| is_header(&row))?,
                delimiter,
            ))
        });
        let Some((position, delimiter)) = found.min_by_key(|(position, _)| *position) else {
            return Ok(None);
        };
        let mut table = Self::split_by(document, delimiter)?;
        let below = table.rows.split_off(position + 1);
        let Some(header) = std::mem::replace(&mut table.rows, below).pop() else { return Ok(None) };

        let mut names: Vec<String> =
            header.cells.iter().map(|cell| normalise(cell)).filter(|name| !name.is_empty()).collect();
        names.sort();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(document
                .error(Some(header.line), format!("the column {} is repeated", super::quoted(&pair[0]))));
        }
        let mut long = table.rows.iter().filter(|row| row.cells.len() > header.cells.len());
        if let Some(row) = long.next() {
            return Err(too_long(document, row, long, header.cells.len()));
        }
        Ok(Some((header, table)))
    }

    pub(crate) fn is_comma_separated(&self) -> bool {
        self.delimiter == b','
    }

    /// The cells of these columns, row by row.
    pub(crate) fn cells_in<'a>(&'a self, columns: &'a [usize]) -> impl Iterator<Item = &'a str> {
        self.rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)))
    }
}
