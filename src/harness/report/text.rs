use std::fmt::Write;

use super::{Report, structural, tally};
use crate::exhibit::notation::{columns, significant};
use crate::harness::{Outcome, Verdict};
use crate::input::one_line;

pub(super) fn render(report: &Report) -> String {
    (if report.in_full { listing(&report.outcomes) } else { scorecard(report, 2) }) + &conclusion(report)
}

pub(super) fn scorecard(report: &Report, depth: usize) -> String {
    let header =
        ["", "reproduced", "(structural)", "erratum", "confirmed", "failed"].map(String::from).to_vec();
    let rows = report.groups(depth).into_iter().map(|(name, members)| {
        let [reproduced, erratum, confirmed, failed] =
            tally(members.iter().copied()).map(|count| count.to_string());
        vec![name.into(), reproduced, format!("({})", structural(members)), erratum, confirmed, failed]
    });
    columns(&std::iter::once(header).chain(rows).collect::<Vec<_>>(), |column| column > 0)
}

/// The numbers as a table, and then the statements.
fn listing(outcomes: &[Outcome]) -> String {
    let (numbers, statements): (Vec<_>, Vec<_>) =
        outcomes.iter().partition(|outcome| outcome.published.is_some());
    let short = |x: Option<f64>| x.map_or(String::new(), |x| significant(x, 2));
    let mut rows =
        vec![["verdict", "claim", "published", "computed", "gap", "tolerance"].map(String::from).to_vec()];
    rows.extend(numbers.iter().map(|outcome| {
        let Outcome { verdict, id, text, tolerance, .. } = outcome;
        vec![
            if outcome.structural { format!("{verdict} (structural)") } else { verdict.to_string() },
            one_line(id),
            one_line(text),
            outcome.computed_text(),
            short(outcome.gap),
            short(*tolerance),
        ]
    }));
    let mut blocks: Vec<String> = statements
        .iter()
        .filter(|outcome| outcome.verdict != Verdict::Failed)
        .map(ToString::to_string)
        .collect();
    if !numbers.is_empty() {
        blocks.insert(0, columns(&rows, |column| column > 1));
    }
    blocks.join("\n")
}

pub(super) fn conclusion(report: &Report) -> String {
    const MOST_UNUSED_SHOWN: usize = 50;
    let mut out: String = report.failures().map(|failure| format!("\n{failure}")).collect();
    if !report.unused.is_empty() {
        out.push_str("\nUnused results, which no claim refers to:\n");
        out.extend(report.unused.iter().take(MOST_UNUSED_SHOWN).map(|id| format!("    {}\n", one_line(id))));
        if let Some(more @ 1..) = report.unused.len().checked_sub(MOST_UNUSED_SHOWN) {
            let _ = writeln!(out, "    and {more} more, which --format json lists");
        }
    }
    out + "\n" + &report.summary() + "\n"
}
