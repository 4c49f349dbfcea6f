//! Where a section's page, program and binary are.

use crate::harness::id::prefix;

/// The page, or with another extension the program, of the section that owns an id.
pub(super) fn section_path(id: &str, extension: &str) -> String {
    format!("{}.{extension}", prefix(id, 2).replace('.', "/"))
}

pub(super) fn binary(id: &str) -> String {
    prefix(id, 2).replace('.', "-")
}
