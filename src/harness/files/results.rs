//! A results file into ids, values and labels.

use std::collections::{HashMap, HashSet};

use super::entry::{Entry, Given};
use super::labels::{BENEATH, Labels, Role, Word};
use super::listed::{self, List};
use super::paths;
use crate::Result;
use crate::input::grid::Grid;
use crate::input::sheet::{self, Content, Found, vocabulary};
use crate::input::tree::{self, Value};
use crate::input::{Document, Syntax, delimited, quoted, records, tables};

const MAX_RESULTS: usize = 5_000_000;

/// A larger object is a nest of results, and is not also tried as a data frame.
const MAX_DOUBTFUL: usize = 1_000_000;

/// What the claims on a results file are like.
pub(super) struct Wanted<'a> {
    /// Whether they stood in tables, and so are found by their labels.
    pub(super) has_labels: bool,
    /// Whether any of them has this id.
    pub(super) has_id: &'a dyn Fn(&str) -> bool,
    /// A few of their ids.
    pub(super) sample: Vec<&'a str>,
}

#[derive(Default)]
pub(super) struct Results {
    pub(super) entries: Vec<Entry>,
    pub(super) labels: Labels,
    /// The heading of a list's values, which a claim may add to an id.
    pub(super) heading: String,
    pub(super) warnings: Vec<String>,
    /// Whether words name any row, as they do in a data frame.
    has_row_labels: bool,
}

/// The first entry whose id an earlier one has.
fn repeated(entries: &[Entry]) -> Option<&Entry> {
    let mut seen = HashSet::with_capacity(entries.len());
    entries.iter().find(|entry| !seen.insert(super::key(&entry.id)))
}

impl Results {
    pub(super) fn read(document: &Document, wanted: &Wanted<'_>) -> Result<Self> {
        let mut results = match document.syntax() {
            Syntax::Csv => Self::from_csv(document, wanted)?,
            Syntax::Json | Syntax::Toml => Self::from_tree(document, wanted)?,
            Syntax::Latex => {
                let file = tables::read(document, false)?;
                let mut results = Self { warnings: file.warnings, ..Self::default() };
                results.add_tables(&file.grids)?;
                results.require_numbers(document)?
            }
        };
        results.warnings.extend(document.warning());
        Ok(results)
    }

    fn require_numbers(self, document: &Document) -> Result<Self> {
        if self.entries.is_empty() {
            let notes: String = self.warnings.iter().map(|warning| format!("\n{warning}")).collect();
            let problem = format!(
                "holds no table of numbers; it needs rows of a label and its values, or the columns `id` and `value`{notes}"
            );
            return Err(document.error(None, problem));
        }
        Ok(self)
    }

    fn from_list(document: &Document, list: List) -> Result<Self> {
        if let Some(entry) = repeated(&list.entries) {
            let line = Some(entry.line as usize).filter(|&line| line > 0);
            return Err(document.error(line, format!("the id {} is repeated", quoted(&entry.id))));
        }
        Ok(Self { entries: list.entries, heading: list.heading, warnings: list.warnings, ..Self::default() })
    }

    /// A list keeps its short ids, and the rest of its table is added to it.
    fn from_csv(document: &Document, wanted: &Wanted<'_>) -> Result<Self> {
        let list = if wanted.has_labels { None } else { listed::from_csv(document).ok().flatten() };
        let (mut results, delimiter) = match list {
            Some(list) if list.is_whole => {
                return Self::from_list(document, list);
            }
            Some(list) => {
                let delimiter = Some(list.delimiter);
                (Self::from_list(document, list).ok(), delimiter)
            }
            None => (None, delimited::delimiter(document)),
        };
        let grids = delimited::read(document, delimiter);
        if let Some(mut results) = results.take() {
            if let Err(error) = grids.and_then(|grids| results.add_tables(&grids)) {
                results.warnings.push(format!("{error}; only its ids and their values are read"));
            }
            return Ok(results);
        }
        let mut results = Self::default();
        results.add_tables(&grids?)?;
        results.require_numbers(document)
    }

    fn from_tree(document: &Document, wanted: &Wanted<'_>) -> Result<Self> {
        let root = tree::parse_bounded(document, false)?;
        let is_object = matches!(root.value, Value::Table(_));
        let is_one_nest = matches!(&root.value, Value::Table(entries) if entries.len() == 1);
        let list = if wanted.has_labels && !is_object { None } else { listed::from_tree(document, &root)? };
        let list = list.map(|list| Self::from_list(document, list));
        let is_used = |results: &Self| results.entries.iter().any(|entry| (wanted.has_id)(&entry.id));
        let mut list = match list {
            Some(Ok(results)) if is_used(&results) || is_one_nest || results.entries.len() > MAX_DOUBTFUL => {
                return Ok(results.with_path_labels(wanted));
            }
            Some(Err(error)) if is_object => return Err(error),
            list => list,
        };
        let mut frame = Self::default();
        if let Some(grid) = records::frame(document, &root) {
            drop(root);
            match (frame.add_tables(&[grid]), &list) {
                (Err(error), None) => return Err(error),
                (Err(_), Some(_)) => frame = Self::default(),
                (Ok(()), _) => {}
            }
        }
        // An object may be a data frame or a nest of results. Only the claims can tell.
        let is_frame = match &list {
            Some(Ok(_)) if wanted.has_labels => is_used(&frame) || frame.has_row_labels,
            Some(Ok(_)) => {
                let names_a_cell =
                    |id: &&str| frame.labels.split(id, false).is_some_and(|words| words.len() > 1);
                is_used(&frame) || wanted.sample.iter().any(names_a_cell)
            }
            Some(Err(_)) => {
                !frame.entries.is_empty() && !frame.entries.iter().any(|entry| entry.id.contains("#2"))
            }
            None => !frame.entries.is_empty(),
        };
        match list.take() {
            _ if is_frame => Ok(frame),
            Some(list) => Ok(list?.with_path_labels(wanted)),
            None => Err(document.error(
                None,
                "must hold an object, such as {\"name\": 1.5}, or a list of records with numbers",
            )),
        }
    }

    fn with_path_labels(mut self, wanted: &Wanted<'_>) -> Self {
        if wanted.has_labels || self.entries.len() <= MAX_DOUBTFUL {
            paths::label(&self.entries, &mut self.labels, wanted.has_labels);
        }
        self
    }

    /// A cell that is already an entry only gains its labels.
    fn add_tables(&mut self, grids: &[Grid]) -> Result<()> {
        let (style, listed) = (tables::style(grids), self.entries.len());
        let mut roles: HashMap<String, Role> = HashMap::new();
        for (grid, name) in grids.iter().zip(tables::names(grids)) {
            let table: Vec<Word> = [&name, &grid.name]
                .into_iter()
                .filter(|name| !name.is_empty())
                .take(1)
                .map(|name| self.labels.word(name))
                .collect();
            // Whether there are stars on estimates, and on the statistics beneath them.
            let (mut starred, mut kinds, mut last_listed) = ([false; 2], Vec::new(), None);
            let mut beneath = None;
            let reading = sheet::read(grid, style, &mut |found| {
                let Found { id, address, remarks, content, cell, .. } = found;
                let mut words: Vec<(Word, Role)> = table.iter().map(|&word| (word, Role::Other)).collect();
                let (panel, row) =
                    (address.panel.iter().map(String::as_str), address.row.iter().map(String::as_str));
                for (position, label) in panel
                    .chain(row)
                    .chain(remarks.iter().copied())
                    .filter(|label| !label.is_empty())
                    .enumerate()
                {
                    // A long data frame names the statistic in a later column of labels.
                    let role =
                        if position > 0 && label.len() > 1 { role(&mut roles, label) } else { Role::Other };
                    words.push((self.labels.word(label), role));
                }
                self.has_row_labels |= address.row.iter().any(|label| label.starts_with(char::is_alphabetic));
                words.extend(
                    address
                        .column
                        .iter()
                        .filter(|label| !label.is_empty())
                        .map(|label| (self.labels.word(label), role(&mut roles, label))),
                );
                let is_p_value = address.column.last().is_some_and(|label| {
                    matches!(content, Content::Number(_, printed) if !printed.stars.is_none())
                        && vocabulary::loose(label) == "p"
                });
                if address.statistic.is_empty() {
                    beneath = Some(id.clone());
                } else {
                    words.push((self.labels.word(&address.statistic), Role::Secondary));
                    if beneath.take().is_some_and(|estimate| id.starts_with(&estimate))
                        && address.statistic != "low"
                    {
                        words.push((self.labels.word(BENEATH), Role::Secondary));
                    }
                }
                let (line, column) = (cell.line, cell.column + grid.margin as u32);
                let known = self.entries[..listed]
                    .binary_search_by_key(&(line, column), |entry| (entry.line, entry.column))
                    .ok();
                if let Some(index) = known.filter(|_| known != last_listed) {
                    last_listed = known;
                    if let (Given::Number(own), Content::Number(_, printed)) =
                        (&mut self.entries[index].given, content)
                    {
                        own.stars = printed.stars;
                    }
                    self.labels.attach(index, &words);
                    return Ok(());
                }
                if self.entries.len() >= MAX_RESULTS {
                    return Err(crate::Error::file(
                        &grid.files[0],
                        format!("it has more than the limit of {MAX_RESULTS} results"),
                    ));
                }
                let (kind, is_filler) =
                    (usize::from(!address.statistic.is_empty()), matches!(content, Content::Absent));
                let given = match content {
                    Content::Number(_, printed) => Given::Number(printed),
                    Content::Unreadable(cause) => Given::unread(&cell.text, cause),
                    Content::Absent => Given::unread(&cell.text, "is not a number"),
                };
                starred[kind] |=
                    !is_p_value && given.number().is_some_and(|printed| !printed.stars.is_none());
                kinds.push(kind as u8);
                self.labels.attach(self.entries.len(), &words);
                let id = if name.is_empty() { id } else { format!("{name}.{id}") };
                self.entries
                    .push(Entry { is_filler, ..Entry::new(id, given, line as usize, column as usize) });
                Ok(())
            })?;
            self.warnings.extend(reading.warnings);
            let first = self.entries.len() - kinds.len();
            self.entries[first..]
                .iter_mut()
                .zip(kinds)
                .for_each(|(entry, kind)| entry.is_amid_stars = starred[usize::from(kind)]);
        }
        Ok(())
    }
}

fn role(known: &mut HashMap<String, Role>, label: &str) -> Role {
    // No name of a statistic is long, or starts with a digit.
    if label.len() > 20 || !label.starts_with(char::is_alphabetic) {
        return Role::Other;
    }
    known.get(label).copied().unwrap_or_else(|| {
        let role = Labels::role(label);
        known.extend((known.len() < 10_000).then(|| (label.into(), role)));
        role
    })
}
