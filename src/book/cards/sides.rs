//! A check as a small table: a row for each comparison, with its two sides.

use crate::book::html::{html_table, label, number};
use crate::harness::compared::{Compared, Entry, Relation};
use crate::harness::tolerance::ROUNDING;

pub(super) fn table(comparisons: &[Compared<'_>]) -> String {
    let rows = comparisons.iter().map(|compared| match compared.relation {
        Relation::Equal | Relation::Less => pair(compared),
        Relation::Rising | Relation::Falling => trend(compared),
    });
    html_table("sides", &[], rows)
}

fn side(name: &str, value: &str) -> String {
    let name = if name.is_empty() { String::new() } else { format!("<small>{}</small>", label(name)) };
    format!("{name}<b>{value}</b>")
}

fn gap(entry: &Entry) -> f64 {
    (entry.left - entry.right).abs()
}

fn size(entry: &Entry) -> f64 {
    entry.left.abs().max(entry.right.abs())
}

fn pair(compared: &Compared<'_>) -> Vec<String> {
    let Compared { entries, worst, holds, is_statistical, .. } = compared;
    let (is_equality, count) = (compared.relation == Relation::Equal, entries.len());
    let is_rounding = |entry: &Entry| gap(entry) <= entry.margin.min(ROUNDING * size(entry).max(1.0));
    let is_exact = is_equality && !is_statistical && entries.iter().all(is_rounding);
    // Where all agree, the worst entry is often a pair of zeros, which shows a reader nothing.
    let largest = entries.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
    let shown = largest.filter(|_| is_exact).unwrap_or(worst);
    // Two sides that share no digit, and yet differ only by rounding, are both zero.
    let is_zero = is_exact && gap(shown) >= 0.1 * size(shown);

    // Sides that differ must look different.
    let must_differ = is_equality != *holds;
    let differ = |&digits: &usize| number(shown.left, digits) != number(shown.right, digits);
    let least = if *is_statistical { 4 } else { 6 };
    let digits = (least..=16).find(differ).filter(|_| must_differ).unwrap_or(least);
    let value = |x: f64| match x.abs() {
        _ if is_zero => "0".into(),
        small if small < 1e-8 && !(must_differ && digits > least) => number(x, 2),
        _ => number(x, digits),
    };

    let sign = match (is_equality, holds) {
        (true, true) if is_exact => "=",
        (true, true) => "≈",
        (true, false) => "≠",
        (false, true) => "&lt;",
        (false, false) => "≮",
    };
    let which = match (count, holds) {
        (1, _) => String::new(),
        (_, false) => format!("The worst of {count} entries."),
        _ if is_zero => format!("All {count} entries."),
        _ if is_exact => format!("The largest of {count} entries, which all agree."),
        _ if is_equality => format!("The worst of {count} entries."),
        _ => format!("The closest of {count} entries."),
    };
    let margin = number(shown.margin, 2);
    let allowance = match (is_equality, is_statistical) {
        (true, true) => format!("Sampling error allows a gap of {margin}."),
        (false, true) => format!("To be beyond sampling error, the gap must exceed {margin}."),
        (true, false) if *holds && !is_exact => format!("A gap of {margin} is allowed."),
        _ if is_zero && gap(shown) > 0.0 => "Up to rounding.".into(),
        _ => String::new(),
    };
    vec![
        side(compared.names.0, &value(shown.left)),
        sign.into(),
        side(compared.names.1, &value(shown.right)),
        format!("{which} {allowance}").trim().into(),
    ]
}

fn trend(compared: &Compared<'_>) -> Vec<String> {
    let values = compared.sequence();
    let rises = compared.relation == Relation::Rising;
    let (sign, verb) = if rises { ("↗", "rise") } else { ("↘", "fall") };
    let end = |name: &str, x: Option<&f64>| side(name, &x.map_or(String::new(), |&x| number(x, 5)));
    let remark = match compared.holds {
        true => format!("The {} values {verb} at every step.", values.len()),
        false => format!("The {} values do not {verb} at every step.", values.len()),
    };
    vec![
        end(&format!("{}, first", compared.names.0), values.first()),
        if compared.holds { sign } else { "…" }.into(),
        end("last", values.last()),
        remark,
    ]
}
