//! Tables, figures and numbers, as data, text and SVG. They serve the book and the command alike.

#[cfg(feature = "cli")]
pub(crate) mod data;
pub(crate) mod figure;
pub(crate) mod notation;
#[cfg(feature = "cli")]
pub(crate) mod plot;
mod slider;
mod table;

pub use figure::Figure;
pub use slider::Slider;
pub use table::Table;
