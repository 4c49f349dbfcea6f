//! Matrices in a program's notation: `[[1, 0], [0, 1]]`, `[1 0; 0 1]`, `array([[1., 0.], [0., 1.]])`.

use super::{Held, assemble, is_comment, one_number, too_large};
use crate::input::quoted;
use crate::numerics::validate::MAX_ORDER;

/// NumPy breaks a long flat list into lines of at most 75 characters, so of at least this many.
const WRAPPED_LINE: usize = 55;

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'))
}

/// The arguments of a call that only wraps a matrix, such as `np.array(…)` or R's `c(…)`.
fn arguments(text: &str) -> Option<&str> {
    let (function, rest) = text.trim().split_once('(')?;
    let name = function.rsplit('.').next()?.to_lowercase();
    let wraps =
        ["array", "asarray", "matrix", "tensor"].contains(&name.as_str()) && rest.starts_with(['[', '\'']);
    (is_name(function) && (wraps || name == "c")).then(|| rest.strip_suffix(')'))?
}

pub(super) fn is_call(text: &str) -> bool {
    text.trim().split_once('(').is_some_and(|(function, _)| is_name(function))
}

/// Drops the `A =` of an assignment.
fn unassigned(text: &str) -> &str {
    text.split_once('=').filter(|(name, _)| is_name(name.trim())).map_or(text, |(_, value)| value).trim()
}

/// Whether a file that starts with this line is in a program's notation.
pub(super) fn begins(line: &str) -> bool {
    let value = unassigned(line);
    value.starts_with('[') || value.split_once("([").is_some_and(|(function, _)| is_name(function))
}

pub(super) fn read(text: &str) -> Result<Option<Held>, String> {
    let lines: Vec<&str> = text.lines().filter(|line| !is_comment(line)).map(without_remark).collect();
    let text = lines.join("\n");
    if text.contains("...") || text.contains(['…', '⋮']) {
        return Err("has `...`, where its printer may have left entries out; save all of it in a file, \
                    as `numpy.savetxt` and `writematrix` do, and give that as @FILE"
            .into());
    }
    let mut text = unassigned(&text).trim_end_matches(';').trim_end();
    let mut is_transposed = false;
    if let Some(rest) = [".T", ".'", "'"].iter().find_map(|mark| text.strip_suffix(mark)) {
        (text, is_transposed) = (rest, true);
    }
    if let Some(inner) = arguments(text) {
        // What follows the last bracket can only describe the list: `dtype=float32`, `shape=(2, 2)`.
        let (list, rest) = inner.split_at(inner.rfind(']').map_or(inner.len(), |at| at + 1));
        let describes = rest.trim().is_empty() || rest.contains("dtype") || rest.contains("shape");
        text = if describes { list.trim().trim_matches('\'') } else { text };
    }
    if is_call(text) {
        return Err(format!("must be written out in numbers: {} is not evaluated", quoted(text)));
    }
    let body = match text.strip_prefix('[') {
        Some(rest) => rest.strip_suffix(']').ok_or("must end with the `]` that closes its first `[`")?.trim(),
        None => text,
    };
    let is_nested = body.starts_with('[');
    let mut rows = if is_nested { nested_rows(body)? } else { plain_rows(body)? };
    let is_flat = !is_nested && rows.len() == 1;
    rows.retain(|row| is_nested || !row.is_empty());
    let held = assemble(&rows, is_flat, |entry| one_number(unwrapped(entry)))?;
    Ok(held.map(|held| {
        if is_transposed && !is_flat { Held { matrix: held.matrix.transpose(), ..held } } else { held }
    }))
}

/// Drops a comment at the end of a line. A `%` right after a digit is left to be refused as a percentage.
fn without_remark(line: &str) -> &str {
    [" #", " % ", "; %", ";%"].iter().find_map(|mark| line.split_once(mark)).map_or(line, |(code, _)| code)
}

/// The number in `"1.5"`, or in `np.float64(1.5)`.
fn unwrapped(entry: &str) -> &str {
    let inner = entry
        .strip_prefix("np.")
        .and_then(|rest| rest.split_once('('))
        .filter(|(kind, _)| kind.starts_with("float") || kind.starts_with("int"));
    inner.and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or(entry).trim_matches('"')
}

/// Rows that each have brackets of their own.
fn nested_rows(mut body: &str) -> Result<Vec<Vec<&str>>, String> {
    let mut rows = Vec::new();
    while !body.is_empty() {
        let (row, rest) = body
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
            .filter(|(row, _)| !row.contains(['[', ';']))
            .ok_or_else(|| format!("must be a list of rows of numbers, but has {}", quoted(body)))?;
        rows.push(entries(row)?);
        if rows.len() > MAX_ORDER {
            return Err(too_large());
        }
        body = rest.trim_start().trim_start_matches([',', ';']).trim_start();
    }
    Ok(rows)
}

/// Rows that end at a semicolon or with the line, unless the lines are one flat list, wrapped.
fn plain_rows(body: &str) -> Result<Vec<Vec<&str>>, String> {
    let lines: Vec<&str> =
        body.split([';', '\n']).map(str::trim).filter(|line| !line.is_empty()).take(MAX_ORDER + 1).collect();
    if lines.len() > MAX_ORDER {
        return Err(too_large());
    }
    let rows = lines.iter().map(|line| entries(line)).collect::<Result<Vec<_>, _>>()?;
    let is_wrapped = !body.contains(';')
        && rows.split_last().is_some_and(|(last, others)| {
            let is_cut = lines[0].len() >= WRAPPED_LINE
                && others.iter().all(|row| row.len() == rows[0].len() && row.len() > last.len());
            is_cut || lines[..others.len()].iter().all(|line| line.ends_with(','))
        });
    Ok(if is_wrapped { vec![rows.concat()] } else { rows })
}

/// One row's entries, between commas or else between spaces.
fn entries(row: &str) -> Result<Vec<&str>, String> {
    let row = row.trim();
    let row = row.strip_suffix(',').unwrap_or(row);
    let mut is_quoted = false;
    let mut at_comma = |c: char| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    let entries: Vec<&str> = if row.contains(',') {
        row.split(&mut at_comma).map(str::trim).take(MAX_ORDER + 1).collect()
    } else {
        row.split_whitespace().take(MAX_ORDER + 1).collect()
    };
    if entries.len() > MAX_ORDER {
        return Err(too_large());
    }
    // `[1,5 2,5]` may have decimal commas, and `[1,000, 2]` a comma between thousands.
    let is_doubtful = |entry: &&str| {
        let is_group = entry.starts_with('0') && entry[1..].starts_with(|c: char| c.is_ascii_digit());
        is_group || entry.split_whitespace().filter(|piece| one_number(piece).is_ok()).count() > 1
    };
    if row.contains(',') && entries.iter().any(is_doubtful) {
        return Err(format!(
            "is ambiguous at {}: put either commas or spaces between the entries, and none inside a number",
            quoted(row)
        ));
    }
    Ok(entries)
}
