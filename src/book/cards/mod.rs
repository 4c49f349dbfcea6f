//! Claims as cards: the published beside the computed.

mod numbers;
mod sides;

use super::html::{label, note};
use super::paths::section_path;
use super::results::Results;
use crate::exhibit::notation::escape_markup;
use crate::harness::id::prefix;
use crate::harness::report::tally;
use crate::harness::{Outcome, Verdict};

pub(super) fn badge(verdict: Verdict, label: &str) -> String {
    format!("<span class=\"verdict {verdict}\">{label}</span>")
}

fn tag(label: &str) -> String {
    format!("<span class=\"verdict tag\">{label}</span>")
}

/// One badge for each verdict among the outcomes, with its count if there are several outcomes.
pub(super) fn badges(outcomes: &[&Outcome]) -> String {
    let counts =
        Verdict::ALL.into_iter().zip(tally(outcomes.iter().copied())).filter(|(_, count)| *count > 0);
    let badges = counts.map(|(verdict, count)| {
        let label = match (outcomes.len(), verdict, count) {
            (1, ..) => verdict.to_string(),
            (_, Verdict::Erratum, 2..) => format!("{count} errata"),
            _ => format!("{count} {verdict}"),
        };
        let structural = outcomes.iter().filter(|outcome| outcome.verdict == verdict && outcome.structural);
        match (outcomes.len(), structural.count()) {
            (_, 0) => badge(verdict, &label),
            (1, _) => format!("{} {}", badge(verdict, &label), tag("structural")),
            (_, count) => {
                format!("{} {}", badge(verdict, &label), tag(&format!("of which {count} structural")))
            }
        }
    });
    badges.collect::<Vec<_>>().join(" ")
}

pub(super) fn failure(outcome: &Outcome) -> String {
    format!(
        "<pre class=\"failure\">{}</pre>",
        outcome.to_string().lines().map(escape_markup).collect::<Vec<_>>().join("<br>")
    )
}

/// A card for each statement, and one for each run of numbers that one entry of the claims file lists.
pub(super) fn render(results: &Results, outcomes: &[&Outcome]) -> String {
    let together = |a: &&Outcome, b: &&Outcome| {
        a.published.is_some() && b.published.is_some() && a.notes.has_the_prose_of(&b.notes)
    };
    outcomes.chunk_by(together).map(|group| card(results, group)).collect()
}

fn card(results: &Results, group: &[&Outcome]) -> String {
    let (first, notes) = (group[0], &group[0].notes);
    let (title, body) = match first.published {
        Some(_) => (&notes.about, numbers::render(group)),
        None => (&first.text, statement(results, first)),
    };
    // A title that begins with the place needs no heading above it.
    let names_place = title.strip_prefix(&notes.place).is_some_and(|rest| rest.starts_with(':'));
    let (heading, title) = if names_place { (title, "") } else { (&notes.place, title.as_str()) };
    let title = if title.is_empty() { String::new() } else { format!("<p>{}</p>", label(title)) };
    let failures: String = group
        .iter()
        .filter(|outcome| outcome.verdict == Verdict::Failed)
        .map(|outcome| failure(outcome))
        .collect();
    format!(
        "<div class=\"claim\"><p class=\"head\">{} <b>{}</b></p>{title}{}{body}{failures}{}{}{}</div>",
        badges(group),
        label(heading),
        note("Erratum:", &notes.erratum),
        method(group),
        note("Tolerance:", &notes.reason),
        machine_lines(group),
    )
}

/// The two sides of a statement's check, and of our account if it is an erratum.
fn statement(results: &Results, outcome: &Outcome) -> String {
    match results.comparisons(&outcome.id).map(|compared| compared.as_deref().map(sides::table)) {
        [Some(stated), Some(account)] => {
            format!(
                "<p class=\"note\"><b>As stated</b></p>{stated}<p class=\"note\"><b>By our account</b></p>{account}"
            )
        }
        [stated, _] => stated.unwrap_or_default(),
    }
}

/// For errata: what decides that the source is wrong.
fn method(outcomes: &[&Outcome]) -> String {
    let errata = || outcomes.iter().filter(|outcome| !outcome.notes.erratum.is_empty());
    let computed = errata().any(|outcome| !outcome.notes.by_reading).then(|| {
        note(
            "Checked by computation.",
            "The check fails if the source is right as stated, or if our account is wrong.",
        )
    });
    let read = errata().any(|outcome| outcome.notes.by_reading).then(|| {
        note(
            "Checked by reading.",
            "The numbers illustrate the slip, but only the source's text can show that it is one.",
        )
    });
    computed.into_iter().chain(read).collect()
}

/// What `townsend verify` prints, folded under the id that selects it.
fn machine_lines(group: &[&Outcome]) -> String {
    let (first, id) = (group[0], escape_markup(stem(group).trim_end_matches('.')));
    let lines = match (first.published, first.account.is_empty()) {
        (Some(_), _) => String::new(),
        (None, true) => note("Found:", &first.evidence),
        (None, false) => note("As stated:", &first.evidence) + &note("Our account:", &first.account),
    };
    format!(
        "<details class=\"machine\"><summary>The record of <code>{id}</code></summary>{lines}\
         <p class=\"note\"><b>Rerun:</b> <code>townsend verify {id}</code></p></details>"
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

/// A link to the page of the section that owns an id, if there is such a section.
pub(super) fn link(results: &Results, id: &str, up: &str, html: &str) -> String {
    if results.suite.sections.iter().any(|section| section.id() == prefix(id, 2)) {
        format!("<a href=\"{up}{}\">{html}</a>", escape_markup(&section_path(id, "html")))
    } else {
        html.into()
    }
}

/// The check behind one entry of the errata page. A long list of numbers is left to its chapter.
pub(super) fn render_erratum(results: &Results, outcomes: &[&Outcome], up: &str) -> String {
    let id = &outcomes[0].id;
    let section = link(results, id, up, &format!("<code>{}</code>", escape_markup(prefix(id, 2))));
    let evidence = match outcomes {
        [only] if only.published.is_none() => statement(results, only),
        _ => String::new(),
    };
    format!(
        "<div class=\"claim\"><p class=\"head\">{} In {section}</p>{evidence}{}</div>",
        badges(outcomes),
        method(outcomes)
    )
}
