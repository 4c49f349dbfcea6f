//! Published numbers beside computed ones: a matrix or a long list as a grid, and the rest one to a row.

use crate::book::html::{html_table, label, number};
use crate::exhibit::notation::{escape_markup, typeset};
use crate::harness::{Outcome, Verdict};

/// A list of this length or more is laid out as a grid, with this many columns.
const GRID_COLUMNS: usize = 6;

/// The id of the list or matrix that holds a number, or the number's own.
fn whole(outcome: &Outcome) -> &str {
    outcome.id.split('[').next().unwrap_or("")
}

/// The last part of that id, in words.
fn name(outcome: &Outcome) -> String {
    let key = whole(outcome).rsplit('.').next().unwrap_or("");
    let labelled = label(key);
    if labelled.contains("<sub>") { labelled } else { labelled.replace('_', " ") }
}

fn indices(outcome: &Outcome) -> Vec<usize> {
    outcome.id.split('[').skip(1).filter_map(|index| index.trim_end_matches(']').parse().ok()).collect()
}

/// The label of a number's row, or of its column.
fn heading(outcome: &Outcome, dimension: usize) -> String {
    outcome.notes.labels.get(dimension).map_or(String::new(), |text| label(text))
}

pub(super) fn render(group: &[&Outcome]) -> String {
    let is_mixed = group.iter().any(|outcome| outcome.structural != group[0].structural);
    let layout = Layout { is_erratum: !group[0].notes.erratum.is_empty(), is_mixed };
    let wholes: Vec<&[&Outcome]> = group.chunk_by(|a, b| whole(a) == whole(b)).collect();
    let is_grid = |entries: &&[&Outcome]| entries.len() >= GRID_COLUMNS || indices(entries[0]).len() == 2;
    let (grids, rest): (Vec<_>, Vec<_>) = wholes.iter().copied().partition(is_grid);
    let title = |entries: &[&Outcome]| if wholes.len() > 1 { name(entries[0]) } else { String::new() };

    let mut out: String = grids.iter().map(|entries| layout.grid(entries, title(entries))).collect();
    if !grids.is_empty() {
        out += &layout.key(&grids.concat());
    }
    if !rest.is_empty() {
        let lists = rest.iter().filter(|entries| entries[0].id.ends_with(']')).count();
        out += &layout.rows(&rest.concat(), lists > 1);
    }
    if is_mixed {
        out += "<p class=\"note\">° Structural: it holds in any equilibrium, so it says little about this one.</p>";
    }
    out
}

struct Layout {
    is_erratum: bool,
    /// Whether only some of the numbers are structural, so that each needs its own mark.
    is_mixed: bool,
}

impl Layout {
    fn published(&self, outcome: &Outcome) -> String {
        let text = escape_markup(&typeset(&outcome.text));
        if self.is_mixed && outcome.structural {
            format!("<span class=\"given\">{text}°</span>")
        } else {
            text
        }
    }

    fn rows(&self, outcomes: &[&Outcome], has_several_lists: bool) -> String {
        let mut header = vec!["", "published", "computed", "gap", "tolerance"];
        header.extend(self.is_erratum.then_some("by our account"));
        let short = |x: Option<f64>| x.map_or(String::new(), |x| number(x, 2));
        let rows = outcomes.iter().map(|outcome| {
            let name = match outcome.id.ends_with(']') {
                false => name(outcome),
                true if has_several_lists => format!("{}: {}", name(outcome), heading(outcome, 0)),
                true => heading(outcome, 0),
            };
            let mut cells = vec![
                name,
                self.published(outcome),
                computed(outcome),
                short(outcome.gap),
                short(outcome.tolerance),
            ];
            cells.extend(self.is_erratum.then(|| typeset(&outcome.account_text())));
            cells
        });
        html_table("numbers", &header.into_iter().map(String::from).collect::<Vec<_>>(), rows)
    }

    fn cell(&self, outcome: &Outcome) -> String {
        let account = self.is_erratum.then(|| format!("<br><u>{}</u>", typeset(&outcome.account_text())));
        format!("<b>{}</b><br>{}{}", self.published(outcome), computed(outcome), account.unwrap_or_default())
    }

    /// As the source prints it, with our number under each of its own.
    fn grid(&self, entries: &[&Outcome], title: String) -> String {
        if indices(entries[0]).len() != 2 {
            let cell =
                |outcome: &&Outcome| format!("<small>{}</small>{}", heading(outcome, 0), self.cell(outcome));
            let rows = entries.chunks(GRID_COLUMNS).map(|row| row.iter().map(cell).collect());
            let title =
                if title.is_empty() { title } else { format!("<p class=\"note\"><b>{title}</b></p>") };
            return title + &html_table("grid", &[], rows);
        }
        let index = |outcome: &Outcome, dimension: usize| indices(outcome).get(dimension).copied();
        let mut columns = entries.to_vec();
        columns.sort_by_key(|outcome| index(outcome, 1));
        columns.dedup_by_key(|outcome| index(outcome, 1));
        let header: Vec<String> =
            std::iter::once(title).chain(columns.iter().map(|outcome| heading(outcome, 1))).collect();
        let rows = entries.chunk_by(|a, b| index(a, 0) == index(b, 0)).map(|row| {
            let cells = columns.iter().map(|column| {
                let entry = row.iter().find(|entry| index(entry, 1) == index(column, 1));
                entry.map_or(String::new(), |entry| self.cell(entry))
            });
            std::iter::once(heading(row[0], 0)).chain(cells).collect()
        });
        html_table("grid matrix", &header, rows)
    }

    fn key(&self, entries: &[&Outcome]) -> String {
        let gaps = entries.iter().filter_map(|outcome| outcome.gap.zip(outcome.tolerance));
        let worst = gaps.max_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1))).map(|(gap, tolerance)| {
            format!(" The worst gap is {}, against a tolerance of {}.", number(gap, 2), number(tolerance, 2))
        });
        let key = if self.is_erratum {
            "<b>Printed</b>, then computed from the stated parameters, then <u>by our account</u>."
        } else {
            "<b>Printed</b> above computed."
        };
        format!("<p class=\"note\">{key}{}</p>", worst.unwrap_or_default())
    }
}

fn computed(outcome: &Outcome) -> String {
    let text = typeset(&outcome.computed_text());
    if outcome.verdict == Verdict::Failed {
        format!("<span class=\"verdict failed\">{text}</span>")
    } else {
        text
    }
}
