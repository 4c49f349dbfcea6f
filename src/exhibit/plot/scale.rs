//! An axis with round ticks, linear or logarithmic.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::exhibit::notation::{significant, typeset};

/// Positions on it are values, or their logarithms.
#[derive(Clone)]
pub(super) struct Scale {
    range: Range<f64>,
    ticks: Vec<f64>,
    logarithmic: bool,
}

/// Where a value stands on an axis; `None` if it cannot be drawn.
pub(super) fn position(value: f64, logarithmic: bool) -> Option<f64> {
    Some(if logarithmic { value.log10() } else { value }).filter(|position| position.abs() < 1e306)
}

impl Scale {
    pub(super) fn covering(positions: &[f64], logarithmic: bool, intervals: f64) -> Self {
        let (mut low, mut high) =
            positions.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        // Rounding noise on a constant must not be blown up to fill the plot.
        let size = low.abs().max(high.abs());
        if high - low <= (1e-9 * size).max(1e-300) {
            let pad = if size > 1e-290 { 0.1 * size } else { 1.0 };
            (low, high) = (low - pad, high + pad);
        }
        let margin = 0.04 * (high - low);
        let range = low - margin..high + margin;

        let rough = (high - low) / intervals;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|multiple| multiple * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let multiples = |step: f64| {
            ((range.start / step).floor() as i64..=(range.end / step).ceil() as i64)
                .map(move |count| count as f64 * step)
        };
        let mut ticks: Vec<f64> = match logarithmic {
            true if high - low < 2.0 => multiples(1.0)
                .flat_map(|decade| [1.0, 2.0, 5.0].map(|multiple: f64| decade + multiple.log10()))
                .collect(),
            true => multiples(step.max(1.0)).collect(),
            false => multiples(step).collect(),
        };
        ticks.retain(|tick| range.contains(tick));
        Self { range, ticks, logarithmic }
    }

    pub(super) fn label(&self, position: f64) -> String {
        typeset(&significant(if self.logarithmic { 10f64.powf(position) } else { position }, 11))
    }

    pub(super) fn longest_label(&self) -> usize {
        self.ticks.iter().map(|&tick| self.label(tick).chars().count()).max().unwrap_or(0)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (from, to): (i32, i32)) -> i32 {
        from + ((position - self.range.start) / (self.range.end - self.range.start) * f64::from(to - from))
            .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, position: &f64) -> String {
        self.label(*position)
    }
}
