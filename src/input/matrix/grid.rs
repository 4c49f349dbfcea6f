//! A matrix saved with one line for each row: CSV, or numbers between spaces, with or without labels.

use super::{Held, assemble, in_convention, is_comment, too_large};
use crate::input::number::{Convention, looks_like_a_value};
use crate::numerics::validate::MAX_ORDER;

/// Room for titles, headings and labels beside the largest matrix.
const MAX_CELLS: usize = MAX_ORDER + 100;

pub(super) fn read(text: &str) -> Result<Option<Held>, String> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines: Vec<&str> =
        text.lines().filter(|line| !is_blank(line) && !is_comment(line)).take(MAX_CELLS + 1).collect();
    let Some(last) = lines.last() else { return Ok(None) };
    if lines
        .iter()
        .any(|line| line.split_whitespace().eq([line.split_whitespace().next().unwrap_or(""), "*"]))
    {
        return Err("has a common factor above it, as MATLAB displays one; save it with `writematrix`".into());
    }
    // Titles may hold any mark, so the last line names the delimiter.
    let delimiter = ['\t', ';', '|', ','].into_iter().find(|&mark| cells(last.trim(), Some(mark)).len() > 1);
    let mut rows: Vec<Vec<&str>> = lines.iter().map(|line| cells(line, delimiter)).collect();
    if rows.len() > MAX_CELLS || rows.iter().any(|row| row.len() > MAX_CELLS) {
        return Err(too_large());
    }
    trim_margins(&mut rows);
    rows.retain(|row| !row.is_empty());
    drop_labels(&mut rows);
    let convention = Convention::of(rows.iter().flatten().copied(), delimiter == Some(';'));
    // A flat list is saved as a row by some programs, and as a column by others.
    let is_flat = rows.len() == 1 || rows.iter().all(|row| row.len() == 1);
    assemble(&rows, is_flat, |cell| in_convention(&cell.replace('\u{a0}', "\u{202f}"), convention))
}

/// Splits a line at the delimiter outside quotes, or at spaces if there is none.
fn cells(line: &str, delimiter: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let pieces = line.split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && delimiter.map_or(c.is_whitespace(), |mark| c == mark)
    });
    pieces.filter(|piece| delimiter.is_some() || !piece.is_empty()).map(clean).take(MAX_CELLS + 1).collect()
}

/// Drops what is around a cell: spaces, invisible marks, quotes, and a spreadsheet's `="…"`.
fn clean(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let quoted = cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"'));
    quoted.and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}

/// Drops the empty cells at the right, and the columns at the left that are empty in the last row
/// and in every other that holds a number there.
fn trim_margins(rows: &mut [Vec<&str>]) {
    let indent = |row: &Vec<&str>| row.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().filter(|row| row.iter().any(|cell| looks_like_a_value(cell))).map(indent).min();
    for row in rows {
        row.drain(..indent(row).min(margin.unwrap_or(0)));
        row.truncate(row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    }
}

fn is_label(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && !looks_like_a_value(cell)
}

/// Whether the cells count up from 0 or 1, as a data frame's default labels do.
fn counts<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2usize).any(|first| cells.clone().zip(first..).all(|(cell, number)| cell == number.to_string()))
}

/// Drops titles and headings above the numbers, and a first column of labels.
fn drop_labels(rows: &mut Vec<Vec<&str>>) {
    let Some(width) = rows.last().map(Vec::len) else { return };
    let has_names = width > 1 && rows.last().is_some_and(|row| is_label(row[0]));
    let holds_numbers = |row: &Vec<&str>| {
        let first = row.iter().find(|cell| !cell.is_empty());
        // A full row with one word in it is a row of numbers with a slip, which must be reported.
        let is_full = row.len() == width && row[1..].iter().any(|cell| looks_like_a_value(cell));
        let is_julia_heading = row.iter().any(|cell| cell.contains("Matrix{") || cell.contains("Vector{"));
        is_full || !(is_julia_heading || first.is_some_and(|cell| is_label(cell)))
    };
    let mut top = rows.iter().position(holds_numbers).unwrap_or(0);
    // Headings above a column of labels leave its corner empty, or out.
    let is_corner = |row: &Vec<&str>| row.len() + 1 == width || (row.len() == width && row[0].is_empty());
    let is_numbered = |row: &Vec<&str>| counts(row.iter().copied().skip_while(|cell| cell.is_empty()));
    let is_indexed = |top: usize| {
        let labels = rows[top..].iter().map(|row| row.first().copied().unwrap_or(""));
        top < rows.len() && (has_names || counts(labels))
    };
    if is_corner(&rows[top])
        && is_numbered(&rows[top])
        && is_indexed(top + 1)
        && (has_names || rows[top][0].is_empty())
    {
        top += 1;
    }
    let has_labels = if has_names {
        rows[top..].iter().all(|row| row.first().is_some_and(|cell| is_label(cell)))
    } else {
        let has_corner = |row: &Vec<&str>| row.len() == width && row[0].is_empty();
        top > 0 && has_corner(&rows[top - 1]) && is_indexed(top)
    };
    rows.drain(..top);
    if has_labels {
        rows.iter_mut().for_each(|row| drop(row.drain(..1)));
    }
}
