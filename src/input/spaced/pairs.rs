//! The named values that a console prints around a table, as in `R-squared: 0.416` and `Number of obs   =   74`.

use super::words::{is_value, words};
use crate::input::cell::LONGEST;
use crate::input::sheet::vocabulary::is_note;

/// Whether the line is a row of a table with several columns of numbers.
pub(in crate::input) fn is_wide_row(line: &str) -> bool {
    !line.contains([':', '=']) && words(line).iter().filter(|word| word.is_value).count() > 1
}

/// The last place outside brackets at which the text before and from it pass the test.
fn last_outside(text: &str, test: impl Fn(&str, &str) -> bool) -> Option<usize> {
    let mut depth = 0;
    let mut outside = text.char_indices().rev().filter(|(_, c)| {
        depth += i32::from(matches!(c, ')' | ']')) - i32::from(matches!(c, '(' | '['));
        depth == 0
    });
    outside.find(|&(at, _)| test(&text[..at], &text[at..])).map(|(at, _)| at)
}

/// What is left of the line, and the names and numbers that end it. `γ = 2`, indented or beside others, may be a heading, and
/// a lone name and value just above a row may be a panel's title, so neither counts.
pub(super) fn split<'a>(line: &'a str, below: &str) -> Option<(&'a str, Vec<[&'a str; 2]>)> {
    if line.len() > LONGEST || is_note(line.trim()) {
        return None;
    }
    let is_alone = line.matches('=').count() == 1 && !line.starts_with(' ') && !line.contains("  ");
    let is_mark = |before: &str, rest: &str| {
        rest.starts_with(": ")
            || (rest.starts_with("= ") && is_alone)
            || rest.starts_with("=  ")
            || (rest.starts_with("= ") && before.ends_with("  "))
    };
    let is_gap = |_: &str, rest: &str| ["  ", "\t", ", "].iter().any(|gap| rest.starts_with(gap));
    let (mut rest, mut pairs, mut count) = (line, Vec::new(), 0);
    while let Some(mark) = last_outside(rest, is_mark) {
        let (before, value) = (rest[..mark].trim_end(), rest[mark + 1..].trim().trim_end_matches(','));
        if value.contains("  ") || before.is_empty() {
            break;
        }
        let start = last_outside(before, is_gap).map_or(0, |gap| gap + 1);
        // R follows a statistic with its degrees of freedom, in words.
        let value = value.split_once(" on ").map_or(value, |(number, _)| number);
        pairs.extend(is_value(value).then_some([before[start..].trim(), value]));
        (rest, count) = (&before[..start], count + 1);
    }
    pairs.reverse();
    let is_title = count == 1 && rest.trim().is_empty() && is_wide_row(below);
    (!is_title && (!pairs.is_empty() || (count > 1 && rest.trim().is_empty() && line.contains(":  "))))
        .then_some((rest, pairs))
}
