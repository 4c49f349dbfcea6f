//! What one section computed.

use std::collections::BTreeMap;

use super::{Check, Figure, Numbers, Slider, Table};

/// What stands on the computed side of a claim.
#[derive(Debug, Clone)]
pub(crate) enum Evidence {
    Number(f64),
    Check(Check),
    /// True or false, from a results file.
    Told(bool),
    /// Why the result cannot be used.
    Unusable(String),
}

/// The evidence on claims, by full id.
#[derive(Debug, Clone, Default)]
pub(crate) struct Findings {
    pub(crate) stated: BTreeMap<String, Evidence>,
    /// For errata: what our account of the error gives.
    pub(crate) explained: BTreeMap<String, Evidence>,
}

/// Where a section writes its results. It holds no published value, so a computation cannot see one.
///
/// Names are relative to the section. The entries of a list are `name[0]`, `name[1]`, …, and those
/// of a matrix `name[row][column]`.
#[derive(Debug, Clone)]
pub struct Record {
    section: &'static str,
    seed: u64,
    pub(crate) findings: Findings,
    pub(crate) shown: BTreeMap<String, f64>,
    pub(crate) tables: BTreeMap<String, Table>,
    pub(crate) figures: BTreeMap<String, Figure>,
    pub(crate) sliders: BTreeMap<String, Slider>,
}

fn entries(id: String, numbers: Numbers) -> impl Iterator<Item = (String, f64)> {
    let Numbers { entries, shape } = numbers;
    entries.into_iter().enumerate().map(move |(index, x)| match shape[..] {
        [] => (id.clone(), x),
        [_, columns] => (format!("{id}[{}][{}]", index / columns, index % columns), x),
        _ => (format!("{id}[{index}]"), x),
    })
}

fn insert(map: &mut BTreeMap<String, Evidence>, id: String, evidence: Evidence) {
    map.entry(id)
        .and_modify(|earlier| *earlier = Evidence::Unusable("it was computed twice".into()))
        .or_insert(evidence);
}

impl Record {
    pub(crate) fn new(section: &'static str, seed: u64) -> Self {
        Self {
            section,
            seed,
            findings: Findings::default(),
            shown: BTreeMap::new(),
            tables: BTreeMap::new(),
            figures: BTreeMap::new(),
            sliders: BTreeMap::new(),
        }
    }

    fn id(&self, name: &str) -> String {
        format!("{}.{name}", self.section)
    }

    /// A seed for one simulation. Give each its own `stream`.
    pub fn seed(&self, stream: u16) -> u64 {
        self.seed.rotate_left(16) ^ u64::from(stream)
    }

    /// The computed side of published numbers.
    pub fn value(&mut self, name: &str, numbers: impl Into<Numbers>) {
        entries(self.id(name), numbers.into())
            .for_each(|(id, x)| insert(&mut self.findings.stated, id, Evidence::Number(x)));
    }

    /// For published numbers that are errata: what our account of the error gives for them.
    pub fn explained(&mut self, name: &str, numbers: impl Into<Numbers>) {
        entries(self.id(name), numbers.into())
            .for_each(|(id, x)| insert(&mut self.findings.explained, id, Evidence::Number(x)));
    }

    /// The evidence for a statement, or for the agreement of two methods.
    pub fn check(&mut self, name: &str, check: Check) {
        let id = self.id(name);
        insert(&mut self.findings.stated, id, Evidence::Check(check));
    }

    /// For a statement that is an erratum: the check of it as stated, which must fail, and of our
    /// account, which must hold.
    pub fn erratum(&mut self, name: &str, as_stated: Check, account: Check) {
        self.check(name, as_stated);
        let id = self.id(name);
        insert(&mut self.findings.explained, id, Evidence::Check(account));
    }

    /// Numbers that the book's prose quotes, and that no claim checks.
    pub fn show(&mut self, name: &str, numbers: impl Into<Numbers>) {
        self.shown.extend(entries(self.id(name), numbers.into()));
    }

    /// A table for the book.
    pub fn table(&mut self, name: &str, table: Table) {
        self.tables.insert(self.id(name), table);
    }

    /// A figure for the book.
    pub fn figure(&mut self, name: &str, figure: Figure) {
        self.figures.insert(self.id(name), figure);
    }

    /// A figure for the book that the reader can move through the values of a parameter.
    pub fn slider(&mut self, name: &str, slider: Slider) {
        self.sliders.insert(self.id(name), slider);
    }
}
