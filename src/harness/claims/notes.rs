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
}
