//! Tables, figures and numbers, as data, text and SVG. They serve the book and the command alike.

pub(crate) mod figure;
pub(crate) mod notation;
#[cfg(feature = "cli")]
pub(crate) mod plot;
mod table;

pub use figure::Figure;
pub use table::Table;
