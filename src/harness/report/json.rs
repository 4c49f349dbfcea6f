use serde_json::{Value, json};

use super::{Report, structural, tally};
use crate::harness::Outcome;

pub(super) fn render(report: &Report) -> String {
    let [reproduced, erratum, confirmed, failed] = tally(&report.outcomes);
    let document = json!({
        "passed": report.passed(),
        "counts": { "reproduced": reproduced, "erratum": erratum, "confirmed": confirmed, "failed": failed, "structural": structural(&report.outcomes) },
        "claims": report.outcomes.iter().map(claim).collect::<Vec<_>>(),
        "unused": report.unused,
    });
    format!("{document:#}\n")
}

fn claim(outcome: &Outcome) -> Value {
    let text = |text: &str| if text.is_empty() { Value::Null } else { text.into() };
    let either = |number: Option<f64>, words: &str| number.map_or_else(|| text(words), Value::from);
    json!({
        "id": outcome.id,
        "verdict": outcome.verdict.to_string(),
        "structural": outcome.structural,
        "published": either(outcome.published, &outcome.text),
        "printed": outcome.published.map(|_| &outcome.text),
        "computed": either(outcome.computed, &outcome.evidence),
        "gap": outcome.gap,
        "tolerance": outcome.tolerance,
        "reason": text(&outcome.notes.reason),
        "erratum": text(&outcome.notes.erratum),
        "explained": either(outcome.explained, &outcome.account),
        "about": text(&outcome.notes.about),
        "where": text(&outcome.notes.place),
        "failure": text(&outcome.failure_text()),
    })
}
