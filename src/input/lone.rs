//! A number that stands alone, as in a list of claims, and may have been pasted from LaTeX.

use super::number::{self, Convention, NOT_A_NUMBER, Printed};
use super::tree::{Node, Value};
use super::{cell, quoted, records, unmarked};

/// One number outside any table, where brackets and `%` have no context to explain them.
/// The error is a sentence that quotes the text and names the cause.
pub(crate) fn parse(text: &str, convention: Convention) -> Result<Printed, String> {
    number::parse(text, convention).or_else(|error| match cell::marked(&unmarked(text), convention, false) {
        Ok((_, printed)) => Ok(printed),
        Err(cause) if cause != NOT_A_NUMBER && text.contains(|c: char| c.is_ascii_digit()) => {
            Err(format!("{} {cause}", quoted(text)))
        }
        Err(_) => Err(error),
    })
}

/// What the numbers of one file say about its decimal mark.
pub(crate) fn convention<'a>(texts: impl Iterator<Item = &'a str>, semicolons: bool) -> Convention {
    Convention::of(texts.map(unmarked), semicolons)
}

/// What the strings of some trees say about thousands, among those whose paths `count`.
pub(crate) fn convention_in<'a>(
    nodes: impl Iterator<Item = &'a Node>,
    count: fn(&str) -> bool,
) -> Convention {
    let mut texts = Vec::new();
    for node in nodes {
        records::leaves(&mut String::new(), node, &mut |path, leaf| {
            if let Value::Text(text) = &leaf.value
                && text.contains([',', '.'])
                && count(path)
            {
                texts.push(text.clone());
            }
            Some(())
        });
    }
    convention(texts.iter().map(String::as_str), false).only_thousands()
}
