//! Units, colours, dashes and markers.

use plotters::coord::Shift;
use plotters::prelude::*;

/// plotters rounds to whole units, so a unit here is a quarter of a pixel.
pub(super) const PIXEL: i32 = 4;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), Box<dyn std::error::Error>>;

/// Okabe and Ito's colours, which the colour-blind can tell apart, and then four more. Each has its own dashes.
pub(super) const STYLES: [(RGBColor, &str); 10] = [
    (RGBColor(0x00, 0x72, 0xB2), "none"),
    (RGBColor(0xD5, 0x5E, 0x00), "36 16"),
    (RGBColor(0x00, 0x9E, 0x73), "10 12"),
    (RGBColor(0xCC, 0x79, 0xA7), "40 12 10 12"),
    (RGBColor(0xE6, 0x9F, 0x00), "20 12"),
    (RGBColor(0x88, 0x88, 0x88), "60 16"),
    (RGBColor(0x99, 0x66, 0xCC), "10 26"),
    (RGBColor(0x99, 0x99, 0x33), "40 10 8 10 8 10"),
    (RGBColor(0x22, 0xAA, 0xBB), "24 28"),
    (RGBColor(0xDD, 0x44, 0x66), "80 12 24 12"),
];

/// A size of text, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Lettering(pub(super) i32);

impl Lettering {
    pub(super) fn font(self) -> FontDesc<'static> {
        // plotters takes a font's size for its line height, which is 1.24 times its em.
        ("sans-serif", f64::from(self.0 * PIXEL) * 1.24).into_font()
    }

    /// The room for so many letters.
    pub(super) fn width(self, letters: usize) -> i32 {
        self.0 * PIXEL * 9 / 16 * letters as i32
    }

    /// The room for a line of text.
    pub(super) fn line(self) -> i32 {
        self.0 * PIXEL * 3 / 2
    }
}

/// A position in [`STYLES`].
#[derive(Clone, Copy)]
pub(super) struct Style(usize);

impl Style {
    pub(super) fn nth(count: usize) -> Self {
        Self(count % STYLES.len())
    }

    pub(super) fn stroke(self) -> ShapeStyle {
        STYLES[self.0].0.stroke_width(9)
    }

    pub(super) fn shade(self) -> ShapeStyle {
        STYLES[self.0].0.mix(0.2).filled()
    }

    /// A regular polygon, of a different shape for each of the first six styles.
    pub(super) fn marker(self, (x, y): (i32, i32)) -> Polygon<(i32, i32)> {
        const SHAPES: [(i32, f64, f64); 6] =
            [(16, 0.0, 4.5), (3, 0.5, 6.5), (4, 0.5, 5.5), (4, 0.0, 6.0), (3, 0.0, 6.5), (5, 0.5, 5.0)];
        let (corners, turn, radius) = SHAPES[self.0 % SHAPES.len()];
        let corner = |k: i32| {
            let (sin, cos) = (std::f64::consts::TAU * (f64::from(k) + turn) / f64::from(corners)).sin_cos();
            let reach = radius * f64::from(PIXEL);
            (x + (reach * sin).round() as i32, y + (reach * cos).round() as i32)
        };
        Polygon::new((0..corners).map(corner).collect::<Vec<_>>(), STYLES[self.0].0.filled())
    }
}
