//! Claims as HTML: the published beside the computed.

use super::html::html_table;
use super::paths::section_path;
use crate::exhibit::notation::{escape_markup, significant, typeset};
use crate::harness::id::prefix;
use crate::harness::report::tally;
use crate::harness::{Outcome, Verdict};

/// A longer list of numbers is laid out as a grid with this many columns.
const GRID_COLUMNS: usize = 6;

pub(super) fn badge(verdict: Verdict, label: &str) -> String {
    format!("<span class=\"verdict {verdict}\">{label}</span>")
}

/// One badge for each verdict among the outcomes, with its count if there are several outcomes.
pub(super) fn badges(outcomes: &[&Outcome]) -> String {
    let counts =
        Verdict::ALL.into_iter().zip(tally(outcomes.iter().copied())).filter(|(_, count)| *count > 0);
    let label = |verdict: Verdict, count: usize| match (outcomes.len(), verdict, count) {
        (1, ..) => verdict.to_string(),
        (_, Verdict::Erratum, 2..) => format!("{count} errata"),
        _ => format!("{count} {verdict}"),
    };
    counts.map(|(verdict, count)| badge(verdict, &label(verdict, count))).collect::<Vec<_>>().join(" ")
}

fn note(label: &str, text: &str) -> String {
    // A browser would break the line at the hyphen of 1e-10.
    let text = ('0'..='9')
        .fold(text.to_owned(), |text, digit| text.replace(&format!("-{digit}"), &format!("−{digit}")));
    if text.is_empty() {
        String::new()
    } else {
        format!("<p class=\"note\"><b>{label}</b> {}</p>", escape_markup(&text))
    }
}

/// A card for each statement, and one for each run of numbers that one entry of the claims file lists.
pub(super) fn render(outcomes: &[&Outcome]) -> String {
    let together =
        |a: &&Outcome, b: &&Outcome| a.published.is_some() && b.published.is_some() && a.notes == b.notes;
    outcomes.chunk_by(together).map(card).collect()
}

fn card(group: &[&Outcome]) -> String {
    let first = group[0];
    let (title, body) = match first.published {
        Some(_) => (&first.notes.about, numbers(group)),
        None if first.account.is_empty() => (&first.text, note("Found:", &first.evidence)),
        None => (&first.text, note("As stated:", &first.evidence) + &note("Our account:", &first.account)),
    };
    let failures: String = group
        .iter()
        .filter(|outcome| outcome.verdict == Verdict::Failed)
        .map(|outcome| failure(outcome))
        .collect();
    let (erratum, reason) = (note("Erratum:", &first.notes.erratum), note("Tolerance:", &first.notes.reason));
    let (id, place) = (escape_markup(stem(group).trim_end_matches('.')), escape_markup(&first.notes.place));
    format!(
        "<div class=\"claim\"><p>{} {}</p>{erratum}{body}{failures}{reason}<p class=\"source\">{place} · <code>{id}</code></p></div>",
        badges(group),
        escape_markup(title)
    )
}

pub(super) fn failure(outcome: &Outcome) -> String {
    format!(
        "<pre class=\"failure\">{}</pre>",
        outcome.to_string().lines().map(escape_markup).collect::<Vec<_>>().join("<br>")
    )
}

/// What the ids of a group begin with, up to a dot or a bracket.
fn stem<'a>(group: &[&'a Outcome]) -> &'a str {
    let id = group[0].id.split('[').next().unwrap_or("");
    let cuts = std::iter::once(id.len()).chain(id.rmatch_indices('.').map(|(at, _)| at + 1));
    cuts.map(|end| &id[..end])
        .find(|stem| group.iter().all(|outcome| outcome.id.starts_with(stem)))
        .unwrap_or("")
}

fn indices(outcome: &Outcome) -> Vec<usize> {
    outcome.id.split('[').skip(1).filter_map(|index| index.trim_end_matches(']').parse().ok()).collect()
}

fn computed(outcome: &Outcome) -> String {
    typeset(&outcome.computed_text())
}

fn numbers(group: &[&Outcome]) -> String {
    let is_erratum = !group[0].notes.erratum.is_empty();
    let is_grid = group.iter().all(|outcome| outcome.id.ends_with(']'))
        && (group.len() >= GRID_COLUMNS || indices(group[0]).len() == 2);
    if is_grid {
        return grid(group, is_erratum);
    }
    let mut header = vec!["", "published", "computed", "gap", "tolerance"];
    header.extend(is_erratum.then_some("by our account"));
    let short = |x: Option<f64>| x.map_or(String::new(), |x| typeset(&significant(x, 2)));
    let rows = group.iter().map(|outcome| {
        let name = escape_markup(outcome.id.rsplit('.').next().unwrap_or(""));
        let mut cells = vec![
            name,
            escape_markup(&typeset(&outcome.text)),
            computed(outcome),
            short(outcome.gap),
            short(outcome.tolerance),
        ];
        cells.extend(is_erratum.then(|| typeset(&outcome.account_text())));
        cells
    });
    html_table("numbers", &header.into_iter().map(String::from).collect::<Vec<_>>(), rows)
}

/// A matrix as the source prints it, with our number under each of its own.
fn grid(group: &[&Outcome], is_erratum: bool) -> String {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (position, outcome) in group.iter().enumerate() {
        let (row, column) = match indices(outcome)[..] {
            [row, column] => (row, column),
            _ => (position / GRID_COLUMNS, position % GRID_COLUMNS),
        };
        rows.resize(rows.len().max(row + 1), Vec::new());
        rows[row].resize(column, String::new());
        let account = if is_erratum {
            format!("<br><u>{}</u>", typeset(&outcome.account_text()))
        } else {
            String::new()
        };
        let class = if outcome.verdict == Verdict::Failed { " class=\"verdict failed\"" } else { "" };
        rows[row].push(format!(
            "<b>{}</b><br><span{class}>{}</span>{account}",
            escape_markup(&typeset(&outcome.text)),
            computed(outcome)
        ));
    }
    rows.retain(|cells| !cells.is_empty());
    let share = |outcome: &&&Outcome| {
        outcome.gap.zip(outcome.tolerance).map_or(0.0, |(gap, tolerance)| gap / tolerance)
    };
    let worst = group
        .iter()
        .max_by(|a, b| share(a).total_cmp(&share(b)))
        .and_then(|outcome| outcome.gap.zip(outcome.tolerance));
    let worst = worst.map_or(String::new(), |(gap, tolerance)| {
        format!(
            " The worst gap is {}, against a tolerance of {}.",
            typeset(&significant(gap, 2)),
            typeset(&significant(tolerance, 2))
        )
    });
    let key = if is_erratum {
        "<b>Printed</b>, then computed from the stated parameters, then <u>by our account</u>."
    } else {
        "<b>Printed</b> above computed."
    };
    format!("{}<p class=\"note\">{key}{worst}</p>", html_table("grid", &[], rows))
}

/// The check behind one entry of the errata page. A long list of numbers is left to its chapter.
pub(super) fn render_erratum(outcomes: &[&Outcome], up: &str) -> String {
    let id = &outcomes[0].id;
    let link = format!(
        "<a href=\"{up}{}\"><code>{}</code></a>",
        section_path(id, "html"),
        escape_markup(prefix(id, 2))
    );
    let evidence = match outcomes {
        [only] if only.published.is_none() => {
            note("As stated:", &only.evidence) + &note("Our account:", &only.account)
        }
        _ => String::new(),
    };
    format!("<div class=\"claim\"><p>{} Checked in {link}.</p>{evidence}</div>", badges(outcomes))
}
