//! The suite's own format for claims.

mod labels;

use super::{Claim, Claims, Kind, Notes, Part, Tolerance, tolerance};
use crate::Result;
use crate::input::number::Convention;
use crate::input::tree::{self, Node, Value};
use crate::input::{Document, lone, normalise, quoted, unknown};
use labels::Labels;

const FORMAT: f64 = 1.0;

/// A table whose keys are all known.
struct Fields<'a> {
    document: &'a Document,
    line: Option<usize>,
    entries: &'a [(String, Node)],
}

impl<'a> Fields<'a> {
    fn new(
        document: &'a Document,
        line: Option<usize>,
        entries: &'a [(String, Node)],
        known: &[&str],
    ) -> Result<Self> {
        for (position, (key, node)) in entries.iter().enumerate() {
            if !known.contains(&normalise(key).as_str()) {
                return Err(document.error(node.line, format!("{} {}", quoted(key), unknown(key, known))));
            }
            if entries[..position].iter().any(|(earlier, _)| normalise(earlier) == normalise(key)) {
                return Err(document.error(node.line, format!("{} is given twice", quoted(key))));
            }
        }
        Ok(Self { document, line, entries })
    }

    fn get(&self, name: &str) -> Option<&'a Node> {
        self.entries.iter().find(|(key, _)| normalise(key) == name).map(|(_, node)| node)
    }

    fn text(&self, name: &str) -> Result<String> {
        match self.get(name) {
            None => Ok(String::new()),
            Some(Node { value: Value::Text(text), .. }) => Ok(text.trim().into()),
            Some(node) => Err(self.document.error(node.line, format!("`{name}` must be text"))),
        }
    }

    fn flag(&self, name: &str) -> Result<bool> {
        match self.get(name) {
            None => Ok(false),
            Some(Node { value: Value::Bool(truth), .. }) => Ok(*truth),
            Some(node) => Err(self.document.error(node.line, format!("`{name}` must be true or false"))),
        }
    }

    fn labels(&self, name: &str) -> Result<Vec<String>> {
        let Some(node) = self.get(name) else { return Ok(Vec::new()) };
        let label =
            |item: &Node| if let Value::Text(text) = &item.value { Some(text.trim().into()) } else { None };
        let labels =
            if let Value::List(items) = &node.value { items.iter().map(label).collect() } else { None };
        labels.ok_or_else(|| self.document.error(node.line, format!("`{name}` must be a list of labels")))
    }

    /// Which of the `ids` are structural: all, none, or those with the endings listed.
    fn structural(&self, stem: &str, ids: &[&str]) -> Result<Vec<bool>> {
        let Some(Node { value: Value::List(endings), .. }) = self.get("structural") else {
            return Ok(vec![self.flag("structural")?; ids.len()]);
        };
        let mut marks = vec![false; ids.len()];
        for ending in endings {
            let is_named =
                |id: &&str| matches!(&ending.value, Value::Text(text) if id.strip_prefix(stem) == Some(text));
            let position = ids.iter().position(is_named).ok_or_else(|| {
                self.document.error(
                    ending.line,
                    "`structural` lists an entry, such as \"[0][1]\", that `published` lacks",
                )
            })?;
            marks[position] = true;
        }
        Ok(marks)
    }

    fn tolerance(&self, name: &str) -> Result<Option<f64>> {
        self.get(name)
            .map(|node| {
                tolerance(name, node.number()).map_err(|problem| self.document.error(node.line, problem))
            })
            .transpose()
    }

    fn tables(&self, name: &str, known: &[&str]) -> Result<Vec<Self>> {
        let misshapen = |node: &Node| {
            self.document
                .error(node.line, format!("each {name} must be a table of its own, headed [[{name}]]"))
        };
        match self.get(name) {
            None => Ok(Vec::new()),
            Some(Node { value: Value::List(items), .. }) => (items.iter())
                .map(|item| match &item.value {
                    Value::Table(entries) => Self::new(self.document, item.line, entries, known),
                    _ => Err(misshapen(item)),
                })
                .collect(),
            Some(node) => Err(misshapen(node)),
        }
    }
}

pub(super) fn read(document: &Document) -> Result<Claims> {
    let entries = tree::parse(document)?;
    if let Some((_, node)) =
        entries.iter().find(|(key, node)| normalise(key) == "format" && node.number() != Ok(FORMAT))
    {
        return Err(document
            .error(node.line, format!("this version of townsend reads claims of format {FORMAT} only")));
    }
    let root = Fields::new(document, None, &entries, &["format", "title", "part", "claim"])?;
    let mut file = Claims { title: root.text("title")?, ..Claims::default() };
    let is_published = |path: &str| path.to_lowercase().contains(".published");
    let convention = lone::convention_in(entries.iter().map(|(_, node)| node), is_published);
    read_claims(&root, "", convention, &mut file.claims)?;
    for part in root.tables("part", &["where", "nothing_to_compute", "claim"])? {
        let (place, nothing_to_compute, first) =
            (part.text("where")?, part.text("nothing_to_compute")?, file.claims.len());
        read_claims(&part, &place, convention, &mut file.claims)?;
        if place.is_empty() || nothing_to_compute.is_empty() == (file.claims.len() == first) {
            return Err(
                document.error(part.line, "a part needs `where`, and either claims or `nothing_to_compute`")
            );
        }
        file.parts.push(Part { place, nothing_to_compute, claims: first..file.claims.len() });
    }
    Ok(file)
}

fn read_claims(
    parent: &Fields<'_>,
    part: &str,
    convention: Convention,
    claims: &mut Vec<Claim>,
) -> Result<()> {
    const KEYS: &[&str] = &[
        "id",
        "published",
        "statement",
        "confirms",
        "erratum",
        "where",
        "about",
        "tolerance",
        "relative_tolerance",
        "standard_errors",
        "reason",
        "structural",
        "by_reading",
        "rows",
        "columns",
    ];
    for fields in parent.tables("claim", KEYS)? {
        let fail = |problem: &str| Err(fields.document.error(fields.line, problem));
        let (id, statement, confirms) =
            (fields.text("id")?, fields.text("statement")?, fields.text("confirms")?);
        let place = [part, &fields.text("where")?]
            .into_iter()
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        let notes = Notes {
            place,
            about: fields.text("about")?,
            reason: fields.text("reason")?,
            erratum: fields.text("erratum")?,
            by_reading: fields.flag("by_reading")?,
            labels: Vec::new(),
        };
        let tolerance = Tolerance {
            absolute: fields.tolerance("tolerance")?,
            relative: fields.tolerance("relative_tolerance")?,
            standard_errors: fields.tolerance("standard_errors")?,
        };
        let mut labels = Labels { rows: fields.labels("rows")?, columns: fields.labels("columns")? }
            .assign(&id, fields.get("published"))
            .map_err(|problem| {
                fields.document.error(fields.line, format!("claim {}: {problem}", quoted(&id)))
            })?;
        let mut kinds = Vec::new();
        match (fields.get("published"), statement.is_empty(), confirms.is_empty()) {
            _ if id.is_empty() => return fail("a claim has no id"),
            (Some(_), true, true) if tolerance.standard_errors.is_some() => {
                return fail("`standard_errors` is for statements; give a published number a `tolerance`");
            }
            (Some(published), true, true) => expand(fields.document, id, published, convention, &mut kinds)?,
            (None, false, true) => kinds.push((id, Kind::Statement(statement))),
            (None, true, false) if notes.erratum.is_empty() => kinds.push((id, Kind::Confirms(confirms))),
            _ => {
                return fail(
                    "a claim needs exactly one of `published`, `statement` and `confirms`, and only the first two can be an erratum",
                );
            }
        }
        if kinds.is_empty() {
            return fail("`published` holds no number");
        }
        let ids: Vec<&str> = kinds.iter().map(|(id, _)| id.as_str()).collect();
        let marks = fields.structural(&fields.text("id")?, &ids)?;
        claims.extend(kinds.into_iter().zip(marks).map(|((id, kind), structural)| Claim {
            notes: Notes { labels: labels.remove(&id).unwrap_or_default(), ..notes.clone() },
            structural,
            id,
            kind,
            tolerance,
            line: fields.line,
        }));
    }
    Ok(())
}

/// One claim for each number in a list or a table. An empty string skips an entry.
fn expand(
    document: &Document,
    id: String,
    node: &Node,
    convention: Convention,
    kinds: &mut Vec<(String, Kind)>,
) -> Result<()> {
    match &node.value {
        Value::Text(text) if text.is_empty() => Ok(()),
        Value::Text(text) => {
            let printed = lone::parse(text, convention)
                .map_err(|cause| document.error(node.line, format!("claim {}: {cause}", quoted(&id))))?;
            kinds.push((id, Kind::Number(text.clone(), printed)));
            Ok(())
        }
        Value::List(items) => items.iter().enumerate().try_for_each(|(index, item)| {
            expand(document, format!("{id}[{index}]"), item, convention, kinds)
        }),
        Value::Table(entries) => entries
            .iter()
            .try_for_each(|(key, item)| expand(document, format!("{id}.{key}"), item, convention, kinds)),
        _ => Err(document.error(
            node.line,
            format!("claim {}: `published` must be a number, a list or a table", quoted(&id)),
        )),
    }
}
