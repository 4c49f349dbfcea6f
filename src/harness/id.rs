//! Claims' ids.

/// The first `parts` parts of a dotted id.
pub(crate) fn prefix(id: &str, parts: usize) -> &str {
    id.match_indices('.').nth(parts - 1).map_or(id, |(at, _)| &id[..at])
}

/// An id as claims and results are matched: `a.b[0]` is `a.b.0`.
pub(crate) fn canonical(id: &str) -> String {
    id.trim().replace('[', ".").replace(']', "")
}
