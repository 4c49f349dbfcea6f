//! Claims as a spreadsheet holds them: one published number to a row.

use super::to_csv::{ADDRESS, read_labels, read_text};
use super::{Claim, Claims, Kind, MAX_CLAIMS, Notes, Tolerance, tolerance, too_many_claims};
use crate::Result;
use crate::input::sheet::Address;
use crate::input::table::{Row, Table};
use crate::input::{Document, lone, normalise, number, quoted};

const ID: &[&str] = &["id", "claim_id", "claim"];
const PUBLISHED: &[&str] = &["published", "published_value"];
const ABSOLUTE: &[&str] = &["tolerance", "tol"];
const RELATIVE: &[&str] = &["relative_tolerance"];
const REASON: &[&str] = &["reason"];
const PLACE: &[&str] = &["where"];
const ABOUT: &[&str] = &["about", "note", "notes", "description"];
const ERRATUM: &[&str] = &["erratum"];

/// How many bad rows one error lists.
const MOST_LISTED: usize = 200;

/// Nothing, if the file has no header row with the columns `id` and `published`.
pub(super) fn read(document: &Document) -> Result<Option<Claims>> {
    let is_header = |row: &Row| {
        let resembles = |cell: &String| is_like(cell, PUBLISHED[0]);
        row.column(ID).is_some()
            && (row.column(PUBLISHED).is_some() || row.cells.iter().take(20).any(resembles))
    };
    let Some((header, table)) = Table::with_header(document, is_header)? else { return Ok(None) };
    if table.rows.len() > MAX_CLAIMS {
        return Err(document.error(None, too_many_claims()));
    }
    let address: Vec<usize> =
        ADDRESS.iter().map(|name| header.column(&[name])).collect::<Option<_>>().unwrap_or_default();
    let mut warnings = unused_columns(document, &header, &address)?;
    let numeric: Vec<usize> =
        [PUBLISHED, ABSOLUTE, RELATIVE].iter().filter_map(|names| header.column(names)).collect();
    let convention = lone::convention(table.cells_in(&numeric), table.delimiter == b';');
    let [id, published, absolute, relative, reason, place, about, erratum] =
        [ID, PUBLISHED, ABSOLUTE, RELATIVE, REASON, PLACE, ABOUT, ERRATUM].map(|names| header.column(names));

    let mut claim = |row: &Row| -> Result<Claim, String> {
        let cell = |column: Option<usize>| {
            let text = column.map_or("", |column| row.cell(column));
            if address.is_empty() { text } else { read_text(text) }
        };
        let optional =
            |column: Option<usize>| Some(cell(column)).filter(|text| !number::is_missing(text)).unwrap_or("");
        let is_erratum = !["false", "no", "0"].contains(&normalise(cell(erratum)).as_str());
        let gap = |name: &str, column: Option<usize>| {
            let text = Some(optional(column)).filter(|text| !text.is_empty());
            text.map(|text| tolerance(name, number::parse(text, convention).map(|printed| printed.value)))
                .transpose()
        };
        let printed = match lone::parse(cell(published), convention) {
            Ok(printed) => printed,
            // A table's unreadable cell is compared as text, here as in the table itself.
            Err(cause) if !address.is_empty() && !cell(published).is_empty() => {
                warnings
                    .push(format!("{}: {cause}, so it is compared as text", document.place(Some(row.line))));
                return Ok(Claim::at(
                    optional(place).into(),
                    cell(id).into(),
                    Kind::Statement(cell(published).into()),
                ));
            }
            Err(cause) => return Err(format!("claim {}: {cause}", quoted(cell(id)))),
        };
        let claim = Claim {
            id: cell(id).into(),
            kind: Kind::Number(cell(published).into(), printed),
            tolerance: Tolerance {
                absolute: gap("tolerance", absolute)?,
                relative: gap("relative_tolerance", relative)?,
                standard_errors: None,
            },
            notes: Notes {
                place: optional(place).into(),
                about: optional(about).into(),
                reason: optional(reason).into(),
                erratum: optional(erratum.filter(|_| is_erratum)).into(),
                ..Notes::default()
            },
            structural: false,
            line: Some(row.line),
        };
        // `a,0,25` would otherwise pass as 0 with a tolerance of 25.
        let next = cell(published.map(|column| column + 1));
        let looks_split = printed.half_unit == 0.5
            && next.starts_with(|c: char| c.is_ascii_digit())
            && !next.contains(['.', 'e', 'E']);
        if table.is_comma_separated() && looks_split && address.is_empty() {
            let doubt = format!(
                "{} may be one number split at its comma; if so, put quotes around it",
                quoted(&format!("{},{next}", cell(published)))
            );
            if claim.is_unjustified() {
                return Err(format!("{doubt}, and if not, give a reason for the tolerance"));
            }
            if claim.notes.reason.is_empty() || claim.notes.reason == next {
                warnings.push(format!("{}: {doubt}", document.place(Some(row.line))));
            }
        }
        Ok(claim)
    };
    let (mut claims, mut problems) = (Vec::with_capacity(table.rows.len()), Vec::new());
    for row in &table.rows {
        match claim(row) {
            Ok(claim) => claims.push(claim),
            Err(problem) => problems.push((row.line, problem)),
        }
    }
    if let [(line, first), others @ ..] = &problems[..] {
        let listed = others
            .iter()
            .take(MOST_LISTED - 1)
            .map(|(line, problem)| format!("\n{}: {problem}", document.place(Some(*line))));
        let unlisted = (problems.len() > MOST_LISTED)
            .then(|| format!("\nand {} more bad rows", problems.len() - MOST_LISTED));
        return Err(document.error(Some(*line), first.clone() + &listed.chain(unlisted).collect::<String>()));
    }
    let address_in = |row: &Row| {
        let [table, panel, row, column, statistic] =
            std::array::from_fn(|part| read_text(row.cell(address[part])));
        let [panel, row, column] = [panel, row, column].map(read_labels);
        (table.into(), Address { panel, row, column, statistic: statistic.into() })
    };
    let addresses = table.rows.iter().filter(|_| !address.is_empty()).map(address_in).collect();
    Ok(Some(Claims { claims, addresses, warnings, ..Claims::default() }))
}

fn is_like(heading: &str, name: &str) -> bool {
    heading.len() < 40 && strsim::normalized_damerau_levenshtein(&normalise(heading), name) > 0.75
}

/// Other columns are passed over with a warning, unless they look like a misspelling of ours.
fn unused_columns(document: &Document, header: &Row, address: &[usize]) -> Result<Vec<String>> {
    let known = [ID, PUBLISHED, ABSOLUTE, RELATIVE, REASON, PLACE, ABOUT, ERRATUM];
    let used: Vec<usize> =
        known.iter().filter_map(|names| header.column(names)).chain(address.iter().copied()).collect();
    let mut warnings = Vec::new();
    for (_, name) in
        header.cells.iter().enumerate().filter(|(column, name)| !used.contains(column) && !name.is_empty())
    {
        let is_misspelt = |names: &&&[&str]| header.column(names).is_none() && is_like(name, names[0]);
        if let Some(names) = known.iter().find(is_misspelt) {
            return Err(document.error(
                Some(header.line),
                format!("the column {} is unknown. Did you mean `{}`?", quoted(name), names[0]),
            ));
        }
        warnings.push(format!(
            "{}: the column {} is not used",
            document.place(Some(header.line)),
            quoted(name)
        ));
    }
    Ok(warnings)
}
