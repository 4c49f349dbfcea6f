//! One figure at several values of a parameter.

use super::figure::Figure;

/// Frames that the book shows one at a time, on the same axes, as the reader moves a slider.
///
/// ```
/// use townsend::harness::{Figure, Slider};
///
/// let decay = |rho: f64| Figure::new("", "period", "response").path("θ", (0..20).map(|t| rho.powi(t)));
/// let slider = Slider::new("A persistent shock dies slowly.", "ρ");
/// let slider = [0.5, 0.7, 0.9].into_iter().fold(slider, |slider, rho| slider.frame(rho, decay(rho))).start(1);
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[non_exhaustive]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Slider {
    pub(crate) caption: String,
    pub(crate) parameter: String,
    pub(crate) frames: Vec<(f64, Figure)>,
    pub(crate) start: usize,
}

impl Slider {
    /// The caption stands under every frame, in place of the frames' own. `parameter` labels the slider.
    pub fn new(caption: &str, parameter: &str) -> Self {
        Self { caption: caption.into(), parameter: parameter.into(), frames: Vec::new(), start: 0 }
    }

    /// Adds the figure at one value of the parameter, to the right of those before it.
    pub fn frame(mut self, value: f64, figure: Figure) -> Self {
        self.frames.push((value, figure));
        self
    }

    /// Chooses the frame that is shown first, in print and without scripts; 0 unless set.
    pub fn start(self, index: usize) -> Self {
        Self { start: index, ..self }
    }
}
