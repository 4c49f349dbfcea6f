//! The environments that set tables, and those that hold them.

use super::tokens::{Cursor, Token, spelled};

/// The arguments of an environment that sets a table, by the patterns of [`Cursor::discard`].
pub(super) fn arguments(environment: &str) -> Option<&'static str> {
    match environment {
        "tabular" | "longtable" | "longtable*" | "supertabular" | "xtabular" | "tblr" | "longtblr"
        | "talltblr" | "booktabs" | "tabu" | "longtabu" | "array" => Some("om"),
        "tabular*" | "tabularx" | "tabulary" | "xltabular" | "supertabular*" => Some("omom"),
        "NiceTabular" => Some("omo"),
        _ => None,
    }
}

/// Whether the environment holds a table with its caption and notes.
pub(super) fn is_float(environment: &str) -> bool {
    ["table", "sidewaystable", "threeparttable", "ThreePartTable", "wraptable", "subtable"]
        .contains(&environment.trim_end_matches('*'))
}

/// The environment that this token begins or ends, if it does either.
pub(super) fn boundary(token: &Token, mut after: Cursor<'_>) -> Option<(String, bool)> {
    matches!(token.command(), "begin" | "end")
        .then(|| (spelled(after.argument()), token.command() == "begin"))
}
