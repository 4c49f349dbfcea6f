//! One run of the suite, looked up by id.

use std::collections::BTreeMap;

use crate::harness::compared::Compared;
use crate::harness::id::prefix;
use crate::harness::record::Evidence;
use crate::harness::suite::Run;
use crate::harness::{Outcome, Record, Suite, Verdict};
use crate::input::nearest;

pub(crate) struct Results {
    pub(crate) suite: Suite,
    pub(crate) run: Run,
}

impl Results {
    pub(crate) fn compute(suite: Suite) -> Self {
        let run = suite.run(|_| true);
        Self { suite, run }
    }

    /// The wanted outcomes at or under an id; an error if there are none.
    pub(super) fn outcomes(&self, id: &str, wanted: fn(&Outcome) -> bool) -> Result<Vec<&Outcome>, String> {
        let under = |outcome: &Outcome| {
            outcome.id.strip_prefix(id).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let outcomes: Vec<_> =
            self.run.report.outcomes().iter().filter(|outcome| under(outcome) && wanted(outcome)).collect();
        if outcomes.is_empty() { Err(format!("there is no such claim as `{id}`")) } else { Ok(outcomes) }
    }

    pub(super) fn recorded<T>(&self, id: &str, of_kind: fn(&Record) -> &BTreeMap<String, T>) -> Option<&T> {
        self.run.records.iter().find_map(|record| of_kind(record).get(id))
    }

    /// A finite number that a section showed, or computed for a claim.
    pub(super) fn value(&self, id: &str) -> Option<f64> {
        match (self.recorded(id, |record| &record.shown), self.recorded(id, |record| &record.findings.stated))
        {
            (Some(x), _) | (_, Some(Evidence::Number(x))) if x.is_finite() => Some(*x),
            _ => None,
        }
    }

    /// The comparisons behind a statement as stated, and behind our account of it.
    pub(super) fn comparisons(&self, id: &str) -> [Option<Vec<Compared<'_>>>; 2] {
        let claim = self.suite.claims().find(|claim| claim.id == id);
        let stated = self.recorded(id, |record| &record.findings.stated);
        [stated, self.recorded(id, |record| &record.findings.explained)].map(|evidence| match evidence? {
            Evidence::Check(check) => check.compare(&claim?.tolerance).ok(),
            _ => None,
        })
    }

    /// A section that failed may have recorded nothing, and the book must still show the failure.
    pub(super) fn missing(&self, kind: &str, id: &str) -> Result<String, String> {
        if self.outcomes(prefix(id, 2), |outcome| outcome.verdict == Verdict::Failed).is_ok() {
            return Ok("<span class=\"verdict failed\">not computed</span>".into());
        }
        let known = self.run.records.iter().flat_map(|record| {
            (record.shown.keys().chain(record.findings.stated.keys()))
                .chain(record.tables.keys())
                .chain(record.figures.keys())
                .chain(record.sliders.keys())
        });
        let guess = nearest(id, known.map(String::as_str))
            .map_or(String::new(), |near| format!("; the nearest is `{near}`"));
        Err(format!("no section recorded a {kind} `{id}`{guess}"))
    }
}
