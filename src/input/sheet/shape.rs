//! What a cell looks like, which is all that finding a table's layout needs.

use crate::input::cell::{self, Enclosure, Style};
use crate::input::number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A mark for no number, such as `NA` or a dash.
    Missing,
    Text,
    /// A few words with a number among them, such as `γ = 2.5`: a heading, or an annotated value.
    Worded,
    /// One bare number.
    Plain,
    /// A number with stars, a bound or further statistics.
    Marked,
    /// Numbers in brackets alone.
    Enclosed,
    /// It looks like a number, and cannot be read.
    Unreadable,
}

impl Shape {
    pub(super) fn of(text: &str, style: Style) -> Self {
        match cell::read(text, style).as_deref() {
            Ok([first, ..]) if first.is_worded => Self::Worded,
            Ok([first, ..]) if first.enclosure != Enclosure::Bare => Self::Enclosed,
            Ok([only]) if only.printed.bound.is_none() && only.printed.stars.is_none() => Self::Plain,
            _ if is_date(text) => Self::Text,
            Ok(_) => Self::Marked,
            Err(_) if cell::is_missing(text) => Self::Missing,
            Err(_) => Self::of_unread(text),
        }
    }

    fn of_unread(text: &str) -> Self {
        let has_decimals = text.as_bytes().windows(2).any(|pair| pair[0] == b'.' && pair[1].is_ascii_digit());
        let start = text.trim_start_matches(|c: char| !c.is_alphanumeric());
        let letters = text.chars().filter(|c| c.is_alphabetic()).count();
        let is_short = text.len() <= 60 && text.split(' ').count() <= 4;
        let starts_with_digit = start.starts_with(|c: char| c.is_ascii_digit());
        let is_numeric = if letters <= 1 {
            starts_with_digit || (has_decimals && !text.contains(['=', '<', '>']))
        } else {
            starts_with_digit && has_decimals && is_short
        };
        let has_wide_digits = letters == 0 && text.contains(|c| ('０'..='９').contains(&c));
        let is_ordinal = ["1st", "2nd", "3rd", "th"].iter().any(|end| text.ends_with(end)) && letters == 2;
        let is_spreadsheet_error = text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(' ');
        if is_ordinal {
            Self::Text
        } else if is_numeric || is_spreadsheet_error || has_wide_digits || number::looks_like_a_value(text) {
            Self::Unreadable
        } else if is_short && (has_decimals || starts_with_digit || text.starts_with('\\')) {
            Self::Worded
        } else {
            Self::Text
        }
    }

    /// Whether the cell is a number, or was meant as one.
    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Self::Plain | Self::Marked | Self::Enclosed | Self::Unreadable)
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Worded)
    }
}

/// Such as `2020-01-31`, `31/01/2020`, `1990Q1` or `12:30`.
fn is_date(text: &str) -> bool {
    let pattern: String = text
        .chars()
        .take(24)
        .map(|c| if c.is_ascii_digit() { '9' } else { c.to_ascii_lowercase() })
        .collect();
    ["9999-99-99", "9999q9", "9999 q9", "9999m9", "9999:9", "99:99", "9999/99/99"]
        .iter()
        .any(|start| pattern.starts_with(start))
        || (pattern.ends_with("9/9999") && pattern.matches('/').count() == 2)
        || pattern == "99.99.9999"
}
