//! Claims as a spreadsheet holds them: one published number to a row.

use super::{Claim, Claims, Kind, Notes, Tolerance, tolerance};
use crate::Result;
use crate::input::table::{Row, Table};
use crate::input::{Document, normalise, number, quoted};

const ID: &[&str] = &["id", "claim_id", "claim"];
const PUBLISHED: &[&str] = &["published", "published_value"];
const ABSOLUTE: &[&str] = &["tolerance", "tol"];
const RELATIVE: &[&str] = &["relative_tolerance"];
const REASON: &[&str] = &["reason"];
const PLACE: &[&str] = &["where"];
const ABOUT: &[&str] = &["about", "note", "notes", "description"];
const ERRATUM: &[&str] = &["erratum"];

pub(super) fn read(document: &Document) -> Result<Claims> {
    let (header, table) =
        Table::with_header(document, |row| row.column(ID).is_some() && row.column(PUBLISHED).is_some())?
            .ok_or_else(|| document.error(None, "has no header row with the columns `id` and `published`"))?;
    let mut warnings = unused_columns(document, &header)?;
    let numeric: Vec<usize> =
        [PUBLISHED, ABSOLUTE, RELATIVE].iter().filter_map(|names| header.column(names)).collect();
    let convention = table.convention(&numeric);
    let [id, published, absolute, relative, reason, place, about, erratum] =
        [ID, PUBLISHED, ABSOLUTE, RELATIVE, REASON, PLACE, ABOUT, ERRATUM].map(|names| header.column(names));

    let mut claim = |row: &Row| -> Result<Claim, String> {
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        let optional =
            |column: Option<usize>| Some(cell(column)).filter(|text| !number::is_missing(text)).unwrap_or("");
        let is_erratum = !["false", "no", "0"].contains(&normalise(cell(erratum)).as_str());
        let gap = |name: &str, column: Option<usize>| {
            let text = Some(optional(column)).filter(|text| !text.is_empty());
            text.map(|text| tolerance(name, number::parse(text, convention).map(|printed| printed.value)))
                .transpose()
        };
        let printed = number::parse(cell(published), convention)
            .map_err(|cause| format!("claim {}: {cause}", quoted(cell(id))))?;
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
        if table.is_comma_separated() && looks_split {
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
    let claims =
        table.rows.iter().map(|row| claim(row).map_err(|problem| document.error(Some(row.line), problem)));
    let claims = claims.collect::<Result<_>>()?;
    Ok(Claims { claims, warnings, ..Claims::default() })
}

/// Other columns are passed over with a warning, unless they look like a misspelling of ours.
fn unused_columns(document: &Document, header: &Row) -> Result<Vec<String>> {
    let known = [ID, PUBLISHED, ABSOLUTE, RELATIVE, REASON, PLACE, ABOUT, ERRATUM];
    let used: Vec<usize> = known.iter().filter_map(|names| header.column(names)).collect();
    let mut warnings = Vec::new();
    for (_, name) in
        header.cells.iter().enumerate().filter(|(column, name)| !used.contains(column) && !name.is_empty())
    {
        let is_misspelt = |names: &&&[&str]| {
            name.len() < 40
                && header.column(names).is_none()
                && strsim::normalized_damerau_levenshtein(&normalise(name), names[0]) > 0.75
        };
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
