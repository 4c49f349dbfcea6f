//! Results that some other program computed, held against a claims file.

mod results;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::claims::Claims;
use super::id::canonical;
use super::judge::judge;
use super::{Failure, Report};
use crate::Result;
use crate::input::{Document, nearest, quoted};
use results::Entry;

/// The most pairs of ids compared in search of suggestions.
const MAX_COMPARISONS: usize = 2_000_000;

/// Checks the claims in one file (CSV or TOML) against the results in another (JSON, TOML or CSV).
///
/// # Errors
/// [`Error::File`](crate::Error::File) if either is malformed. A missing result is no error: its claim fails.
pub fn check_files(claims: &Path, results: &Path) -> Result<Report> {
    check(&Document::read(claims)?, &Document::read(results)?)
}

fn check(claims_file: &Document, results_file: &Document) -> Result<Report> {
    let Claims { claims, mut warnings, .. } = Claims::parse(claims_file)?;
    warnings.extend([claims_file, results_file].into_iter().filter_map(Document::warning));
    let mut entries = results::read(results_file)?;
    unwrap_singletons(&mut entries, &claims.iter().map(|claim| canonical(&claim.id)).collect());
    let mut by_id = HashMap::new();
    for entry in &entries {
        if by_id.insert(canonical(&entry.id), &entry.evidence).is_some() {
            return Err(results_file.error(entry.line, format!("the id {} is repeated", quoted(&entry.id))));
        }
    }
    let account_id = |id: &str| canonical(&format!("explained.{id}"));
    let errata = claims.iter().filter(|claim| !claim.notes.erratum.is_empty());
    let used: HashSet<String> = claims
        .iter()
        .map(|claim| canonical(&claim.id))
        .chain(errata.map(|claim| account_id(&claim.id)))
        .collect();
    let unused: Vec<String> =
        entries.iter().map(|entry| entry.id.clone()).filter(|id| !used.contains(&canonical(id))).collect();

    let mut searches = MAX_COMPARISONS / entries.len().max(1);
    let mut missing = |id: &str| {
        // A result that no claim uses is the likeliest to be the one meant.
        let near = (searches > 0).then(|| {
            nearest(id, unused.iter().map(String::as_str))
                .or_else(|| nearest(id, entries.iter().map(|entry| entry.id.as_str())))
        });
        searches = searches.saturating_sub(1);
        format!(
            "the results have no such id{}",
            near.flatten().map_or(String::new(), |near| format!("; the nearest is {}", quoted(near)))
        )
    };
    let outcomes = (claims.iter())
        .map(|claim| {
            judge(
                claim,
                by_id.get(&canonical(&claim.id)).copied().ok_or_else(|| Failure::Missing(missing(&claim.id))),
                by_id.get(&account_id(&claim.id)).copied(),
            )
        })
        .collect();
    warnings.extend(claims.iter().filter(|claim| claim.is_unjustified()).map(|claim| {
        format!(
            "{}: {} has a wider tolerance than its digits give, and no reason",
            claims_file.place(claim.line),
            quoted(&claim.id)
        )
    }));
    Ok(Report::of_files(outcomes, unused, warnings))
}

/// R writes every number as a list, so `a[0]` answers a claim `a` if there is no `a[1]`.
fn unwrap_singletons(entries: &mut [Entry], claimed: &HashSet<String>) {
    let present: HashSet<String> = entries.iter().map(|entry| canonical(&entry.id)).collect();
    for entry in entries.iter_mut().filter(|entry| !claimed.contains(&canonical(&entry.id))) {
        let Some(bare) = entry.id.strip_suffix("[0]").map(canonical) else { continue };
        if claimed.contains(&bare) && !present.contains(&bare) && !present.contains(&format!("{bare}.1")) {
            entry.id = bare;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::harness::Format;

    proptest! {
        #![proptest_config(crate::input::seeded())]

        #[test]
        fn any_csv_gives_a_report_or_an_error(claims in "[ab01.,;\"\n\t −é]{0,24}", results in "(id,value\n)?[ab01.,;\"\n\t −é]{0,24}") {
            let outcome = check(&Document::new("c.csv", &format!("id,published\na,1\n{claims}")), &Document::new("r.csv", &results));
            match outcome {
                Ok(report) => prop_assert!(roxmltree::Document::parse(&report.render(Format::Junit)).is_ok()),
                Err(error) => prop_assert!(error.is_bad_input()),
            }
        }

        #[test]
        fn any_bytes_give_a_report_or_an_error(bytes in proptest::collection::vec(any::<u8>(), 0..40)) {
            let outcome = Document::decode("x", &bytes).and_then(|document| check(&document, &document));
            prop_assert!(outcome.is_err_and(|error| error.is_bad_input()));
        }

        #[test]
        fn the_way_a_file_is_saved_changes_nothing(
            values in proptest::collection::vec(-999.0..999.0f64, 1..5),
            delimiter in proptest::sample::select(vec![",", ";", "\t"]),
            line_end in proptest::sample::select(vec!["\n", "\r\n", "\r", "\n\n"]),
            title in proptest::sample::select(vec!["", "Table 2, revised\n"]),
            wide in any::<bool>(),
        ) {
            let mark = if delimiter == ";" { "," } else { "." };
            let file = |header: &str, digits: usize| {
                let rows = values.iter().enumerate().map(|(i, x)| format!("é{i}{delimiter}{}", format!("{x:.digits$}").replace('.', mark)));
                let text = format!("{title} ID {delimiter}{header}\n{}\n", rows.collect::<Vec<_>>().join("\n")).replace('\n', line_end);
                let bytes: Vec<u8> = if wide { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into_bytes() };
                Document::decode("x.csv", &bytes).unwrap()
            };
            let report = check(&file("Published", 3), &file("Value", 9)).unwrap();
            prop_assert!(report.passed());
            prop_assert_eq!(report.outcomes().len(), values.len());
            prop_assert!((report.outcomes()[0].computed.unwrap() - values[0]).abs() < 1e-8);
        }
    }
}
