//! Where one table ends and the next begins, in what a console printed.

use super::Line;
use super::words::phrases;
use crate::input::sheet::vocabulary::{is_answer, panel_parts};

fn text(line: &Line) -> String {
    line.words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
}

/// Whether a line of words has enough of them to head this row, and reaches its last column.
fn heads(line: &Line, row: &Line) -> bool {
    let reaches =
        line.words.last().zip(row.words.last()).is_some_and(|(own, last)| own.extent.end > last.extent.start);
    let is_spread =
        line.words.first().is_some_and(|word| word.extent.start > 0) || phrases(&line.words).len() > 1;
    reaches
        && is_spread
        && line.words.len() > 1
        && line.words.len() + 1 >= phrases(&row.words).len()
        && !line.is_note
        && !line
            .words
            .last()
            .is_some_and(|word| is_answer(&word.text) && word.text != "N" && word.text != "y")
        && panel_parts(&text(line)).is_none()
}

/// The lines of each table, with its title if the file has several. Headings below numbers start a new table
/// if a blank line stands before them, or a rule does and the columns grow in number.
pub(super) fn split(mut lines: Vec<Line>) -> Vec<(String, Vec<Line>)> {
    // Where the words above each table start, and its first row.
    let mut starts: Vec<(usize, usize)> = Vec::new();
    let (mut after_data, mut width) = (0, 0);
    for (row, line) in lines.iter().enumerate().filter(|(_, line)| line.is_data) {
        let (above, own) = (&lines[after_data..row], phrases(&line.words).len());
        let is_set_off = |line: &Line| line.has_blank_above || (line.has_rule_above && own > width + 1);
        if starts.is_empty()
            || (above.iter().any(is_set_off) && above.last().is_some_and(|last| heads(last, line)))
        {
            starts.push((after_data, row));
            width = 0;
        }
        (after_data, width) = (row + 1, width.max(own));
    }
    if starts.len() < 2 {
        // What starts in the margin, a blank line above the headings, is no heading.
        let above = &mut lines[..starts.first().map_or(0, |(_, row)| *row)];
        let start = above.iter().rposition(|line| line.has_blank_above).unwrap_or(0);
        for line in &mut above[..start] {
            line.is_note |= line.words.first().is_some_and(|word| word.extent.start == 0);
        }
        return vec![(String::new(), lines)];
    }
    let mut sections = Vec::new();
    for (from, row) in starts.into_iter().rev() {
        let is_title =
            |line: &&Line| !line.is_note && line.words.len() <= 8 && phrases(&line.words).len() == 1;
        let title = lines[from..row.saturating_sub(1).max(from)].last().filter(is_title).map(text);
        let start = (from..row).rfind(|&at| lines[at].has_blank_above).unwrap_or(from);
        let start = start.max(if title.is_some() { row - 1 } else { 0 });
        sections.push((title.unwrap_or_default(), lines.split_off(start)));
    }
    sections.reverse();
    sections
}
