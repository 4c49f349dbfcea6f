//! TOML and JSON as one kind of tree.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::number::{self, Convention};
use super::{Document, ID_HEADINGS, Syntax, VALUE_HEADINGS, normalise, quoted, repair};
use crate::Result;

const MAX_DEPTH: usize = 64;

#[derive(Debug)]
pub(crate) struct Node {
    /// Known for TOML, and for the records of JSON Lines.
    pub(crate) line: Option<usize>,
    pub(crate) value: Value,
}

#[derive(Debug)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    /// A JSON number, whose trailing zeros are lost.
    Number(f64),
    /// A string, or a TOML number as it was written.
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl Node {
    /// The number in this node. The error is a sentence that names the cause.
    pub(crate) fn number(&self) -> Result<f64, String> {
        match &self.value {
            Value::Number(x) => Ok(*x),
            Value::Text(text) => number::parse(text, Convention::default()).map(|printed| printed.value),
            Value::Null => Err("null is not a number".into()),
            Value::Bool(truth) => Err(format!("{truth} is not a number")),
            // R writes every number as a list.
            Value::List(items) if items.len() == 1 => items[0].number(),
            Value::List(_) | Value::Table(_) => Err("a list or a table is not a number".into()),
        }
    }
}

/// The most values in a file of claims or results, which are held in memory several times over.
const MAX_VALUES: usize = 5_000_000;

/// The whole tree of a file of claims or results. `as_written` keeps the digits of JSON's numbers, as text.
pub(crate) fn parse_bounded(document: &Document, as_written: bool) -> Result<Node> {
    require_bounded(document)?;
    match document.syntax() {
        Syntax::Json if as_written => parse_json(&document.with_text(&repair::json(&document.text, true))),
        _ => root(document),
    }
}

/// Refuses a file with too many values, by counting the marks that set them apart.
pub(crate) fn require_bounded(document: &Document) -> Result<()> {
    let (marks, what): (&[u8], _) = match document.syntax() {
        Syntax::Json => (b",[{", "values"),
        _ => (b",[{=.\n", "keys, values and lines of TOML; save it as CSV or JSON"),
    };
    if document.text.len() > MAX_VALUES
        && document.text.bytes().filter(|byte| marks.contains(byte)).count() > MAX_VALUES
    {
        return Err(document.error(None, format!("it has more than the limit of {MAX_VALUES} {what}")));
    }
    Ok(())
}

fn root(document: &Document) -> Result<Node> {
    match document.syntax() {
        _ if document.text.trim().is_empty() => Err(document.error(None, "is empty")),
        Syntax::Json => parse_json(document),
        Syntax::Toml | Syntax::Csv | Syntax::Latex => parse_toml(document),
    }
}

/// The entries of the file's top-level table.
pub(crate) fn parse(document: &Document) -> Result<Vec<(String, Node)>> {
    let root = root(document)?;
    let entries = match root.value {
        Value::Table(entries) => Some(entries),
        Value::List(records) => keyed(records),
        _ => None,
    };
    entries.ok_or_else(|| {
        document.error(
            None,
            "must hold an object, such as {\"name\": 1.5}, or a list of records with `id` and `value`",
        )
    })
}

/// A data frame's `[{"id": "a", "value": 1}, …]`, as entries.
fn keyed(records: Vec<Node>) -> Option<Vec<(String, Node)>> {
    let entry = |record: Node| {
        let Value::Table(mut fields) = record.value else { return None };
        let mut take = |names: &[&str]| {
            let position =
                names.iter().find_map(|name| fields.iter().position(|(key, _)| normalise(key) == *name))?;
            Some(fields.swap_remove(position).1)
        };
        let Value::Text(id) = take(ID_HEADINGS)?.value else { return None };
        Some((id, take(VALUE_HEADINGS)?))
    };
    records.into_iter().map(entry).collect()
}

fn parse_toml(document: &Document) -> Result<Node> {
    let read = |document: &Document| {
        let table = DeTable::parse(&document.text).map_err(|error| {
            let line = error.span().map(|span| document.line_of(span.start));
            let is_pasted = line
                .and_then(|line| document.text.lines().nth(line - 1))
                .is_some_and(|text| text.contains('\u{a0}'));
            let hint = if is_pasted { "; this line holds a no-break space" } else { "" };
            document.error(line, format!("is not valid TOML: {}{hint}", error.message()))
        })?;
        from_toml(document, Spanned::new(table.span(), DeValue::Table(table.into_inner())), 0)
    };
    read(document).or_else(|_| read(&document.with_text(&repair::toml(&document.text))))
}

fn from_toml(document: &Document, spanned: Spanned<DeValue<'_>>, depth: usize) -> Result<Node> {
    let (span, line) = (spanned.span(), Some(document.line_of(spanned.span().start)));
    if depth > MAX_DEPTH {
        return Err(document.error(line, format!("is nested more than {MAX_DEPTH} deep")));
    }
    let value = match spanned.into_inner() {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Boolean(truth) => Value::Bool(truth),
        DeValue::Integer(_) | DeValue::Float(_) | DeValue::Datetime(_) => {
            Value::Text(document.text[span].replace('_', ""))
        }
        DeValue::Array(items) => Value::List(
            items.into_iter().map(|item| from_toml(document, item, depth + 1)).collect::<Result<_>>()?,
        ),
        DeValue::Table(table) => {
            let entries = table.into_iter().map(|(key, item)| {
                Ok((key.into_inner().into_owned(), from_toml(document, item, depth + 1)?))
            });
            Value::Table(entries.collect::<Result<_>>()?)
        }
    };
    Ok(Node { line, value })
}

pub(crate) fn parse_json(document: &Document) -> Result<Node> {
    let root = one_or_lines(&document.text)
        .or_else(|_| one_or_lines(&repair::json(&document.text, false)))
        .map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        let cause =
            cause.replace("recursion limit exceeded", &format!("it is nested more than {MAX_DEPTH} deep"));
        document.error(Some(error.line()), format!("cannot be read as JSON: {cause}"))
    })?;
    if depth(&root) > MAX_DEPTH {
        return Err(document.error(None, format!("is nested more than {MAX_DEPTH} deep")));
    }
    Ok(root)
}

/// One value, or a list of the objects that follow one another, as in JSON Lines.
fn one_or_lines(text: &str) -> serde_json::Result<Node> {
    if !text.trim_start().starts_with('{') {
        return serde_json::from_str(text);
    }
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<Node>();
    let (mut records, mut line, mut counted) = (Vec::new(), 1, 0);
    while let Some(record) = stream.next() {
        let record = record?;
        if !matches!(record.value, Value::Table(_)) {
            return serde_json::from_str(text);
        }
        line += text[counted..stream.byte_offset()].matches('\n').count();
        counted = stream.byte_offset();
        records.push(Node { line: Some(line), ..record });
    }
    let value = if records.len() == 1 { records.remove(0).value } else { Value::List(records) };
    Ok(Node { line: None, value })
}

fn depth(node: &Node) -> usize {
    match &node.value {
        Value::List(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Table(entries) => 1 + entries.iter().map(|(_, node)| depth(node)).max().unwrap_or(0),
        _ => 0,
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { line: None, value: deserializer.deserialize_any(AnyValue)? })
    }
}

/// Unlike `serde_json::Value`, this refuses a repeated key.
struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }
    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }
    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Bool(truth))
    }
    fn visit_i64<E>(self, x: i64) -> Result<Value, E> {
        Ok(Value::Number(x as f64))
    }
    fn visit_u64<E>(self, x: u64) -> Result<Value, E> {
        Ok(Value::Number(x as f64))
    }
    fn visit_f64<E>(self, x: f64) -> Result<Value, E> {
        Ok(Value::Number(x))
    }
    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.into()))
    }
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items: Vec<Node> =
            std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>()?;
        items.shrink_to_fit();
        Ok(Value::List(items))
    }
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        while let Some(key) = map.next_key::<String>()? {
            if !seen.insert(key.clone()) {
                return Err(de::Error::custom(format!("the key {} is repeated", quoted(&key))));
            }
            entries.push((key, map.next_value()?));
        }
        entries.shrink_to_fit();
        Ok(Value::Table(entries))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::input::seeded())]

        #[test]
        fn quoting_leaves_strings_alone(key in r#"(NaN|Inf|-|\\|"|é| ){0,8}"#) {
            let text = format!("{{{}: NaN}}", serde_json::Value::from(key.clone()));
            let entries = parse(&Document::new("x.json", &text)).unwrap();
            prop_assert_eq!(&entries[0].0, &key);
            prop_assert!(matches!(&entries[0].1.value, Value::Text(word) if word == "NaN"));
        }
    }
}
