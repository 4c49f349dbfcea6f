//! Runs sections, and judges their claims.

use std::collections::HashSet;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use rayon::prelude::*;

use super::claims::{Claim, Claims};
use super::id::prefix;
use super::judge::judge;
use super::{Failure, Format, Outcome, Record, Report};
use crate::input::{Document, nearest, quoted};
use crate::{Error, Result};

/// The computation for one section of one source.
#[derive(Debug, Clone, Copy)]
pub struct Section {
    id: &'static str,
    claims: &'static str,
    run: fn(&mut Record) -> Result<()>,
}

impl Section {
    /// `id` is `source.section`, and begins the id of each of its claims. `claims` is the text of
    /// the source's claims file, which its sections share.
    pub const fn new(id: &'static str, claims: &'static str, run: fn(&mut Record) -> Result<()>) -> Self {
        Self { id, claims, run }
    }

    /// Its id.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// The same computation, held against another claims file.
    #[must_use]
    pub fn with_claims(self, claims: &'static str) -> Self {
        Self { claims, ..self }
    }

    /// Runs this section alone, prints its report, and gives the exit code of `townsend verify`.
    pub fn main(&self) -> ExitCode {
        match Suite::new(&[*self]).map(|suite| suite.run(|id| self.owns(id)).report.in_full()) {
            Ok(report) => {
                // A closed pipe changes no verdict.
                let _ = std::io::stdout().write_all(report.render(Format::Text).as_bytes());
                ExitCode::from(u8::from(!report.passed()))
            }
            Err(error) => {
                eprintln!("error: {error}");
                ExitCode::from(2)
            }
        }
    }

    fn owns(&self, id: &str) -> bool {
        id.strip_prefix(self.id).is_some_and(|rest| rest.starts_with('.'))
    }

    /// What it recorded, and why it stopped if it did not finish.
    fn compute(&self, seed: u64) -> (Record, Option<String>) {
        let mut record = Record::new(self.id, seed);
        let stopped = match catch_unwind(AssertUnwindSafe(|| (self.run)(&mut record))) {
            Ok(result) => result.err().map(|error| format!("the section stopped: {error}")),
            Err(_) => Some("the section panicked".into()),
        };
        (record, stopped)
    }
}

/// Sections with their claims.
#[derive(Debug, Clone)]
pub struct Suite {
    pub(crate) sections: Vec<Section>,
    /// Each source's name and claims.
    pub(crate) sources: Vec<(&'static str, Claims)>,
    seed: u64,
}

/// A report with the records behind it.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Run {
    pub(crate) report: Report,
    pub(crate) records: Vec<Record>,
}

impl Suite {
    /// Reads the sections' claims, and computes nothing yet.
    ///
    /// # Errors
    /// If a claims file is malformed, or widens a tolerance without a reason.
    pub fn new(sections: &[Section]) -> Result<Self> {
        let mut sources: Vec<(&str, Claims)> = Vec::new();
        for (position, section) in sections.iter().enumerate() {
            let source = prefix(section.id, 1);
            let clashes = |earlier: &Section| {
                earlier.id == section.id
                    || (prefix(earlier.id, 1) == source && earlier.claims != section.claims)
            };
            if sections[..position].iter().any(clashes) {
                return Err(Error::invalid(
                    section.id,
                    "is listed twice, or does not share its source's claims file",
                ));
            }
            if sources.iter().all(|(known, _)| *known != source) {
                let document = Document::new(&format!("{source}/claims.toml"), section.claims);
                let file = Claims::parse(&document)?;
                if let Some(claim) = file.claims.iter().find(|claim| claim.is_unjustified()) {
                    return Err(document.error(
                        claim.line,
                        format!(
                            "{} has a wider tolerance than the default, and no `reason`",
                            quoted(&claim.id)
                        ),
                    ));
                }
                sources.push((source, file));
            }
            if !sources.iter().flat_map(|(_, file)| &file.claims).any(|claim| section.owns(&claim.id)) {
                return Err(Error::invalid(
                    section.id,
                    "has no claims: none has an id that begins with the section's",
                ));
            }
        }
        Ok(Self { sections: sections.to_vec(), sources, seed: 0 })
    }

    /// Sets the seed of every simulation; 0 unless set.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Every claim's id.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.claims().map(|claim| claim.id.as_str())
    }

    pub(crate) fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.sources.iter().flat_map(|(_, file)| &file.claims)
    }

    /// Judges the claims whose ids contain any of the `filters`, or all if there are none. Only the
    /// sections needed are run, in parallel.
    ///
    /// # Errors
    /// If a filter matches nothing.
    pub fn verify(&self, filters: &[&str]) -> Result<Report> {
        let matches = |id: &str, filter: &str| id.to_lowercase().contains(&filter.to_lowercase());
        if let Some(filter) = filters.iter().find(|filter| !self.ids().any(|id| matches(id, filter))) {
            let names =
                self.ids().flat_map(|id| [prefix(id, 1), prefix(id, 2), id].into_iter().chain(id.split('.')));
            let guess =
                nearest(filter, names).map_or(String::new(), |near| format!(". Did you mean `{near}`?"));
            return Err(Error::invalid(*filter, format!("matches no claim{guess}")));
        }
        let report =
            self.run(|id| filters.is_empty() || filters.iter().any(|filter| matches(id, filter))).report;
        Ok(if filters.is_empty() { report } else { report.in_full() })
    }

    pub(crate) fn run(&self, wanted: impl Fn(&str) -> bool) -> Run {
        let claims: Vec<&Claim> = self.claims().filter(|claim| wanted(&claim.id)).collect();
        let sections: Vec<&Section> = self
            .sections
            .iter()
            .filter(|section| claims.iter().any(|claim| section.owns(&claim.id)))
            .collect();
        let computed: Vec<_> =
            sections.par_iter().with_max_len(1).map(|section| section.compute(self.seed)).collect();

        let mut outcomes = Vec::new();
        let listed: HashSet<&str> = self.ids().collect();
        for (section, (record, stopped)) in sections.iter().zip(&computed) {
            let findings = &record.findings;
            let own: Vec<&Claim> = claims.iter().copied().filter(|claim| section.owns(&claim.id)).collect();
            for claim in &own {
                let stated = findings.stated.get(&claim.id).ok_or_else(|| {
                    stopped
                        .clone()
                        .map_or_else(|| Failure::Missing("nothing computed it".into()), Failure::Stopped)
                });
                outcomes.push(judge(claim, stated, findings.explained.get(&claim.id)));
            }
            let unlisted = findings.stated.keys().filter(|id| !listed.contains(id.as_str()) && wanted(id));
            outcomes.extend(unlisted.map(|id| Outcome::failed(id, Failure::Unlisted)));
            if let Some(cause) =
                stopped.as_ref().filter(|_| own.iter().all(|claim| findings.stated.contains_key(&claim.id)))
            {
                outcomes.push(Outcome::failed(section.id, Failure::Stopped(cause.clone())));
            }
        }
        let orphans = claims.iter().filter(|claim| !sections.iter().any(|section| section.owns(&claim.id)));
        outcomes.extend(orphans.map(|claim| {
            judge(
                claim,
                Err(Failure::Missing("nothing computed it: there is no section of that name".into())),
                None,
            )
        }));
        Run {
            report: Report::of_suite(outcomes),
            records: computed.into_iter().map(|(record, _)| record).collect(),
        }
    }
}
