//! What a source printed, as data.

mod from_csv;
mod from_toml;
mod notes;

use std::collections::HashMap;

use super::id::canonical;
use super::tolerance::{ROUNDING, Tolerance};
use crate::Result;
use crate::input::number::Printed;
use crate::input::{Document, Syntax, quoted};
pub(crate) use notes::Notes;

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    /// A number, with its text as printed.
    Number(String, Printed),
    /// Something that the source says.
    Statement(String),
    /// Something that the source does not print, and that we compute in two ways.
    Confirms(String),
}

#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) kind: Kind,
    pub(crate) tolerance: Tolerance,
    pub(crate) notes: Notes,
    /// Whether it holds in any equilibrium, as a zero that the model's form imposes does.
    pub(crate) structural: bool,
    pub(crate) line: Option<usize>,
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
                    || self.tolerance.stated(1.0).is_some_and(|gap| gap > ROUNDING)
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
