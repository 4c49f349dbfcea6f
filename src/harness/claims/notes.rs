//! What a claims file says about a claim, beside the claim itself.

/// A claim's prose. Any of it may be empty.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Notes {
    /// Where it stands in the source.
    pub(crate) place: String,
    pub(crate) about: String,
    /// Why the tolerance is what it is.
    pub(crate) reason: String,
    /// Our account of why the source is wrong here.
    pub(crate) erratum: String,
    /// Whether it is our reading of the source, and not a computation, that decides the erratum.
    pub(crate) by_reading: bool,
    /// The label of a list's entry, or those of a matrix entry's row and column.
    pub(crate) labels: Vec<String>,
}

#[cfg(feature = "cli")]
impl Notes {
    /// Whether all but the labels are the same, as they are among the entries of one matrix.
    pub(crate) fn has_the_prose_of(&self, other: &Self) -> bool {
        Self { labels: other.labels.clone(), ..self.clone() } == *other
    }
}
