use super::Report;
use crate::exhibit::notation::{escape_markup, significant};
use crate::harness::Outcome;

pub(super) fn render(report: &Report) -> String {
    let mut out = format!("# Replication report\n\n{}.\n", report.summary());
    if !report.passed() {
        out += &format!("\n## Failed\n\n{}", table(report.failures()));
    }
    for (name, members) in report.groups(2) {
        out += &format!("\n## {}\n\n{}", escape(name), table(members.into_iter()));
    }
    if !report.unused.is_empty() {
        out += "\n## Unused results\n\n";
        out.extend(report.unused.iter().map(|id| format!("- Result {}\n", escape(id))));
    }
    out
}

fn table<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> String {
    let short = |x: Option<f64>| x.map_or(String::new(), |x| significant(x, 2));
    let rows = outcomes.map(|outcome| {
        let Outcome { id, verdict, text, tolerance, notes, .. } = outcome;
        let failure = &outcome.failure_text();
        let remarks: Vec<&str> = [failure, &notes.about, &notes.erratum, &notes.reason]
            .into_iter()
            .map(String::as_str)
            .filter(|note| !note.is_empty())
            .collect();
        let cells = [
            id,
            &if outcome.structural { format!("{verdict} (structural)") } else { verdict.to_string() },
            text,
            &outcome.computed_text(),
            &short(outcome.gap),
            &short(*tolerance),
            &notes.place,
            &remarks.join(" · "),
        ];
        format!("| {} |\n", cells.map(|cell| escape(cell)).join(" | "))
    });
    "| Claim | Verdict | Published | Computed | Gap | Tolerance | Where | Notes |\n|---|---|---|---|---|---|---|---|\n".to_owned() + &rows.collect::<String>()
}

/// Text that no Markdown reader takes for markup, a link or the end of a cell.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in escape_markup(text).replace("&#39;", "'").replace("&quot;", "\"").chars() {
        if matches!(c, '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '@') {
            out.push('\\');
        }
        out.push(c);
    }
    out.replace("://", "\\://").replace("www.", "www\\.")
}
