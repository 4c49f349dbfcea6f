//! What a source printed, as data.

mod from_csv;
mod from_toml;

use std::collections::HashMap;

use crate::Result;
use crate::input::number::Printed;
use crate::input::{Document, Syntax, quoted};

/// Outputs printed to sixteen digits are not exact to sixteen.
const RELATIVE_FLOOR: f64 = 1e-12;

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    /// A number, with its text as printed.
    Number(String, Printed),
    /// Something that the source says.
    Statement(String),
    /// Something that the source does not print, and that we compute in two ways.
    Confirms(String),
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tolerance {
    pub(crate) absolute: Option<f64>,
    pub(crate) relative: Option<f64>,
    pub(crate) standard_errors: Option<f64>,
}

impl Tolerance {
    /// The larger of the stated tolerances for a number of this size, if any is stated.
    pub(crate) fn stated(&self, size: f64) -> Option<f64> {
        self.absolute.into_iter().chain(self.relative.map(|share| share * size.abs())).reduce(f64::max)
    }

    pub(crate) fn for_printed(&self, printed: Printed) -> f64 {
        self.stated(printed.value).unwrap_or(printed.half_unit.max(RELATIVE_FLOOR * printed.value.abs()))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) kind: Kind,
    pub(crate) tolerance: Tolerance,
    pub(crate) notes: Notes,
    pub(crate) line: Option<usize>,
}

/// A claim's prose. Any of it may be empty.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Notes {
    /// Where it stands in the source.
    pub(crate) place: String,
    pub(crate) about: String,
    /// Why the tolerance is what it is.
    pub(crate) reason: String,
    /// Our account of why the source is wrong here.
    pub(crate) erratum: String,
}

impl Claim {
    /// Whether the tolerance is wider than the default, with no reason given.
    pub(crate) fn is_unjustified(&self) -> bool {
        let wider = match self.kind {
            Kind::Number(_, printed) => {
                self.tolerance.for_printed(printed) > Tolerance::default().for_printed(printed) * (1.0 + 1e-9)
            }
            _ => {
                self.tolerance.standard_errors.is_some()
                    || self.tolerance.stated(1.0).is_some_and(|gap| gap > super::check::ROUNDING)
            }
        };
        wider && self.notes.reason.is_empty()
    }
}

/// A section, table or figure of the source.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Part {
    pub(crate) place: String,
    /// Why it has no claims, if it has none.
    pub(crate) nothing_to_compute: String,
    /// Its claims' positions in the file.
    pub(crate) claims: std::ops::Range<usize>,
}

/// One claims file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Claims {
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) title: String,
    pub(crate) parts: Vec<Part>,
    pub(crate) claims: Vec<Claim>,
    /// What the reader passed over.
    pub(crate) warnings: Vec<String>,
}

/// An id as claims and results are matched: `a.b[0]` is `a.b.0`.
pub(crate) fn canonical(id: &str) -> String {
    id.trim().replace('[', ".").replace(']', "")
}

impl Claims {
    pub(crate) fn parse(document: &Document) -> Result<Self> {
        let file = match document.syntax() {
            _ if document.text.trim().is_empty() => Self::default(),
            Syntax::Csv => from_csv::read(document)?,
            Syntax::Toml => from_toml::read(document)?,
            Syntax::Json => return Err(document.error(None, "claims must be CSV or TOML, which keep the printed digits; the claims file comes before the results")),
        };
        if file.claims.is_empty() {
            return Err(document.error(None, "lists no claims"));
        }
        let mut lines = HashMap::new();
        for claim in &file.claims {
            if claim.id.is_empty() {
                return Err(document.error(claim.line, "a claim has no id"));
            }
            if let Some(first) = lines.insert(canonical(&claim.id), claim.line) {
                let first = first.map_or(String::new(), |line| format!("; it is first on line {line}"));
                return Err(
                    document.error(claim.line, format!("the id {} is repeated{first}", quoted(&claim.id)))
                );
            }
        }
        Ok(file)
    }
}

/// A tolerance as read from a file. The error is a sentence.
fn tolerance(name: &str, read: Result<f64, String>) -> Result<f64, String> {
    match read {
        Ok(x) if x >= 0.0 => Ok(x),
        Ok(x) => Err(format!("`{name}` must not be negative, but is {x}")),
        Err(cause) => Err(format!("`{name}`: {cause}")),
    }
}
