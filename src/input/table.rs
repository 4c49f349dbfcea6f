//! CSV as spreadsheets save it: any common delimiter, a title above the header, and empty rows.

use super::number::Convention;
use super::{Document, normalise};
use crate::Result;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 100;

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    /// Trimmed, and without the empty cells at the end.
    pub(crate) cells: Vec<String>,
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
    delimiter: u8,
}

/// The rows that are not empty. An unclosed quote swallows the marker put after the last.
fn rows<'a>(document: &'a Document, delimiter: u8, marker: &'a str) -> impl Iterator<Item = Row> + 'a {
    let bytes = std::io::Read::chain(document.text.as_bytes(), marker.as_bytes());
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(bytes);
    reader.into_records().map_while(|record| record.ok()).filter_map(|record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = document.text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let mut cells: Vec<String> = record.iter().map(|cell| clean(cell).into()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Row { line: document.line_of(start + blank_lines), cells })
    })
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
        let mut rows: Vec<Row> = rows(document, delimiter, "\n\0").collect();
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
        let found = DELIMITERS.iter().filter_map(|&delimiter| {
            Some((
                rows(document, delimiter, "").take(MAX_TITLE_ROWS).position(|row| is_header(&row))?,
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
        if let Some(row) = table.rows.iter().find(|row| row.cells.len() > header.cells.len()) {
            let (cells, columns) = (row.cells.len(), header.cells.len());
            let problem = format!(
                "has {cells} cells under a header of {columns}; put quotes around any cell that holds the delimiter, and give any column of row names a heading"
            );
            return Err(document.error(Some(row.line), problem));
        }
        Ok(Some((header, table)))
    }

    pub(crate) fn is_comma_separated(&self) -> bool {
        self.delimiter == b','
    }

    /// What the numbers in these columns say about decimal marks.
    pub(crate) fn convention(&self, columns: &[usize]) -> Convention {
        Convention::of(
            self.rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column))),
            self.delimiter == b';',
        )
    }
}
