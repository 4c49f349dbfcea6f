//! Columns set off by spaces, as Fortran, `fprintf` and consoles print them.

use std::ops::Range;

use super::cell::{self, Style};
use super::grid::{Cell, Grid, Medium, is_rule};
use super::sheet::vocabulary::is_note;
use super::table::{MAX_CELLS, too_many_cells};
use super::{Document, number};
use crate::Result;

#[derive(Clone)]
struct Word {
    text: String,
    /// In characters from the start of the line.
    extent: Range<usize>,
    is_value: bool,
    is_quoted: bool,
}

impl Word {
    fn follows_closely(&self, before: &Self) -> bool {
        self.extent.start == before.extent.end + 1 && !self.is_quoted && !before.is_quoted
    }

    fn absorb(&mut self, next: &Self) {
        self.text.extend([" ", &next.text]);
        self.extent.end = next.extent.end;
    }
}

fn is_value(text: &str) -> bool {
    (number::looks_like_a_value(text) && !text.starts_with(char::is_alphabetic))
        || ["NA", "NaN", "nan", "(.)"].contains(&text)
        || (!text.starts_with(char::is_alphabetic)
            && cell::read(text, Style::of(std::iter::once(text), false, true))
                .is_ok_and(|numbers| !numbers[0].is_worded))
}

/// Splits at spaces, except in quotes or brackets, and before stars or after the sign of a bound.
fn words(line: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let is_gap = |c: char| c.is_whitespace() || c == '│';
    let (mut rest, mut at) = (line, 0);
    loop {
        let start = rest.trim_start_matches(is_gap);
        at = rest[..rest.len() - start.len()]
            .chars()
            .fold(at, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
        let Some(first) = start.chars().next() else { break };
        let near = &start[..start.floor_char_boundary(cell::LONGEST)];
        let closed = match first {
            '"' => near[1..].find('"').map(|end| end + 1),
            '(' | '[' => near.find([')', ']']),
            _ => None,
        };
        let end =
            start[closed.unwrap_or(0)..].find(is_gap).map_or(start.len(), |end| closed.unwrap_or(0) + end);
        let text;
        (text, rest) = start.split_at(end);
        let extent = at..at + text.chars().count();
        at = extent.end;
        let word = Word {
            text: text.trim_end_matches(':').trim_matches('"').into(),
            extent,
            is_value: false,
            is_quoted: first == '"',
        };
        match words.last_mut() {
            _ if text == "|" || text == "=" => {}
            Some(last)
                if last.text == "<"
                    || (text.bytes().all(|byte| byte == b'*')
                        && last.text.ends_with(|c: char| c.is_ascii_digit())) =>
            {
                last.absorb(&word)
            }
            _ => words.push(word),
        }
    }
    words.iter_mut().for_each(|word| word.is_value = is_value(&word.text));
    words
}

/// Joins the words of a label, and a number to the bracket that follows it.
fn phrases(words: &[Word]) -> Vec<Word> {
    let mut phrases: Vec<Word> = Vec::new();
    let is_aligned = words.windows(2).any(|pair| !pair[1].follows_closely(&pair[0]));
    for (position, word) in words.iter().enumerate() {
        let next = words.get(position + 1);
        let is_in_prose = next.is_some_and(|next| !next.is_value && next.follows_closely(word));
        // The 2 of `Model 2` is followed by a wider gap.
        let ends_label = is_aligned
            && word.text.len() <= 4
            && !word.text.contains('.')
            && next.is_some_and(|next| !next.follows_closely(word));
        match phrases.last_mut().filter(|last| word.follows_closely(last)) {
            Some(last) if !last.is_value && (!word.is_value || is_in_prose || ends_label) => {
                last.absorb(word)
            }
            Some(last)
                if last.is_value
                    && word.is_value
                    && word.text.starts_with(['(', '['])
                    && !last.text.starts_with(['(', '[']) =>
            {
                last.absorb(word)
            }
            _ => phrases.push(word.clone()),
        }
    }
    phrases
}

/// Whether a line has numbers, and is not a note or a title that ends in one.
fn is_data(line: &str, words: &[Word]) -> bool {
    let phrases = phrases(words);
    let is_title = match (&phrases[..], words) {
        ([title, number], [first, ..])
            if number.follows_closely(title) && number.text.parse::<u16>().is_ok() =>
        {
            words.len() > 3 || ["table", "panel", "figure"].contains(&first.text.to_lowercase().as_str())
        }
        _ => false,
    };
    !is_title && !is_note(line.trim()) && phrases.iter().any(|phrase| phrase.is_value)
}

/// Whether a line holds a number beside something else, with only spaces between.
pub(super) fn has_value(line: &str) -> bool {
    let words = words(line);
    words.len() > 1 && !words.iter().any(|word| word.text.ends_with([',', ';'])) && is_data(line, &words)
}

/// The stretches that the rows of numbers fill, if no two cells of a row fall in the same one.
fn aligned_columns<'a>(rows: impl Iterator<Item = &'a [Word]> + Clone) -> Option<Vec<Range<usize>>> {
    let mut extents: Vec<Range<usize>> = rows.clone().flatten().map(|word| word.extent.clone()).collect();
    extents.sort_unstable_by_key(|extent| extent.start);
    extents.dedup_by(|next, merged| {
        let overlaps = next.start < merged.end;
        merged.end = if overlaps { merged.end.max(next.end) } else { merged.end };
        overlaps
    });
    let is_apart = |row: &[Word]| {
        row.windows(2).all(|pair| column_of(&pair[0], &extents) != column_of(&pair[1], &extents))
    };
    rows.into_iter().all(is_apart).then_some(extents)
}

/// The column that the word's end reaches into, or else the next, since headings are set flush right.
fn column_of(word: &Word, columns: &[Range<usize>]) -> usize {
    let reached = columns.partition_point(|column| column.start < word.extent.end);
    match reached.checked_sub(1) {
        Some(last) if columns[last].end > word.extent.start || reached == columns.len() => last,
        _ => reached,
    }
}

struct Line {
    number: usize,
    words: Vec<Word>,
    is_data: bool,
    has_rule_above: bool,
}

fn lines(document: &Document) -> Result<Vec<Line>> {
    let (mut lines, mut has_rule_above, mut count) = (Vec::new(), false, 0);
    for (text, number) in document.text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty()) {
        if is_rule(text) {
            has_rule_above = true;
            continue;
        }
        count += 2 * text.split_whitespace().count();
        if count > MAX_CELLS {
            return Err(too_many_cells(document, MAX_CELLS / 2));
        }
        let mut words = words(text);
        // NumPy's `savetxt` writes its header as a comment.
        let is_comment = words.first().is_some_and(|word| word.text == "#");
        words.drain(..usize::from(is_comment));
        let is_data = !is_comment && is_data(text, &words);
        words.shrink_to_fit();
        lines.push(Line { number, words, is_data, has_rule_above: std::mem::take(&mut has_rule_above) });
    }
    Ok(lines)
}

/// Whether each word of the rows is a cell, since each has a heading or else the rows would not be alike.
fn is_word_by_word(lines: &[Line], header: Option<&Line>) -> bool {
    let data = || lines.iter().filter(|line| line.is_data).map(|line| line.words.as_slice());
    let Some(count) =
        data().map(<[Word]>::len).min().filter(|&count| data().all(|words| words.len() == count))
    else {
        return false;
    };
    let is_numbered = data().all(|words| words[0].is_value);
    let joined = || data().map(|words| phrases(words).len());
    header
        .is_some_and(|header| header.words.len() == count || (is_numbered && header.words.len() + 1 == count))
        || joined().min() != joined().max()
}

/// Whether the words of a header stand over their columns, so that their places say more than their count.
fn stands_over(words: &[Word], columns: &[Range<usize>]) -> bool {
    let is_spread = words.first().is_some_and(|word| word.extent.start > 2)
        || words.windows(2).any(|pair| !pair[1].follows_closely(&pair[0]));
    let is_apart = |pair: &[Word]| {
        pair[1].follows_closely(&pair[0]) || column_of(&pair[0], columns) != column_of(&pair[1], columns)
    };
    is_spread
        && !words.iter().any(|word| word.is_quoted)
        && words.windows(2).all(is_apart)
        && words.last().is_some_and(|word| column_of(word, columns) + 1 == columns.len())
}

pub(super) fn read(document: &Document) -> Result<Grid> {
    let mut lines = lines(document)?;
    let header = lines.iter().position(|line| line.is_data).and_then(|first| first.checked_sub(1));
    if !is_word_by_word(&lines, header.map(|header| &lines[header])) {
        lines.iter_mut().filter(|line| line.is_data).for_each(|line| line.words = phrases(&line.words));
    }
    let data = lines.iter().filter(|line| line.is_data).map(|line| line.words.as_slice());
    let width = data.clone().map(<[Word]>::len).max().unwrap_or(0);
    let is_full = data.clone().all(|words| words.len() == width);
    let columns = aligned_columns(data).filter(|columns| !is_full || columns.len() == width);

    let mut grid = Grid::new([document.place(None)].into(), Medium::Delimited(b' '));
    for (position, line) in lines.into_iter().enumerate() {
        if line.has_rule_above {
            grid.rule();
        }
        let Line { words, is_data, .. } = line;
        let is_counted = Some(position) == header
            && (words.len() == width || words.len() + 1 == width)
            && !columns.as_ref().is_some_and(|columns| stands_over(&words, columns));
        let columns = columns.as_ref().filter(|_| !is_counted);
        let is_prose = !is_data
            && !is_counted
            && words.windows(2).all(|pair| pair[1].follows_closely(&pair[0]))
            && words.first().is_some_and(|word| columns.is_none_or(|columns| column_of(word, columns) == 0));
        let words = if is_data || is_counted || columns.is_some() { words } else { phrases(&words) };
        let lacks_label = words.first().is_some_and(|word| word.is_value || !is_data) && words.len() < width;
        let mut cells: Vec<Cell> = Vec::new();
        for (position, word) in words.into_iter().enumerate().filter(|(_, word)| !word.text.is_empty()) {
            let column = match columns {
                _ if is_prose => 0,
                Some(columns) => column_of(&word, columns),
                None => position + usize::from(lacks_label),
            } as u32;
            match cells.last_mut().filter(|last| last.column == column) {
                Some(last) => last.text.extend([" ", &word.text]),
                None => {
                    cells.push(Cell { text: word.text, column, span: 1, line: line.number as u32, file: 0 })
                }
            }
        }
        grid.push(cells);
    }
    Ok(grid)
}
