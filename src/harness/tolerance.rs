//! How far a result may be from its claim.

use crate::input::number::Printed;

/// The relative gap that counts as rounding when a claim gives no tolerance.
pub(crate) const ROUNDING: f64 = 1e-10;

/// Outputs printed to sixteen digits are not exact to sixteen.
const RELATIVE_FLOOR: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tolerance {
    pub(crate) absolute: Option<f64>,
    pub(crate) relative: Option<f64>,
    pub(crate) standard_errors: Option<f64>,
}

impl Tolerance {
    /// The larger of the stated tolerances for a number of this size, if any is stated.
    pub(crate) fn stated(&self, size: f64) -> Option<f64> {
        self.absolute.into_iter().chain(self.relative.map(|share| share * size.abs())).reduce(f64::max)
    }

    pub(crate) fn for_printed(&self, printed: Printed) -> f64 {
        self.stated(printed.value).unwrap_or(printed.half_unit.max(RELATIVE_FLOOR * printed.value.abs()))
    }
}
