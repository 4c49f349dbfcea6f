//! The key to the series of one figure or several, which flows in rows under them.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::style::{Area, Drawn, Lettering, PIXEL, Style};
use crate::exhibit::figure::{Figure, Mark, Series};

const INDENT: i32 = 20 * PIXEL;
const SWATCH: i32 = 34 * PIXEL;

struct Entry<'a> {
    series: &'a Series,
    style: Style,
    corner: (i32, i32),
}

pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    lettering: Lettering,
    /// The style of each series of each figure.
    pub(super) styles: Vec<Vec<Style>>,
}

impl<'a> Legend<'a> {
    /// A series that has the name and the mark of one in an earlier figure shares its entry.
    pub(super) fn new(figures: &'a [Figure], width: i32, lettering: Lettering) -> Self {
        let mut legend = Self { entries: Vec::new(), lettering, styles: Vec::new() };
        let (mut next, mut styles_used) = ((INDENT, 0), 0);
        for figure in figures {
            let (earlier, mut styles) = (legend.entries.len(), Vec::new());
            for series in &figure.series {
                let is_alike = |entry: &&Entry<'_>| {
                    entry.series.name == series.name
                        && std::mem::discriminant(&entry.series.mark) == std::mem::discriminant(&series.mark)
                };
                if let Some(entry) = legend.entries[..earlier].iter().find(is_alike) {
                    styles.push(entry.style);
                    continue;
                }
                let style = if matches!(series.mark, Mark::Band(_)) {
                    styles.last().copied().unwrap_or(Style::nth(styles_used))
                } else {
                    styles_used += 1;
                    Style::nth(styles_used - 1)
                };
                let room = SWATCH + lettering.width(series.name.chars().count() + 2);
                if next.0 > INDENT && next.0 + room > width {
                    next = (INDENT, next.1 + lettering.line());
                }
                legend.entries.push(Entry { series, style, corner: next });
                next.0 += room;
                styles.push(style);
            }
            legend.styles.push(styles);
        }
        legend
    }

    pub(super) fn height(&self) -> i32 {
        self.entries.last().map_or(0, |entry| entry.corner.1 + self.lettering.line())
    }

    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        for &Entry { series, style, corner: (left, top) } in &self.entries {
            let (middle, right) = (top + self.lettering.line() / 2, left + SWATCH - 6 * PIXEL);
            match series.mark {
                Mark::Line => {
                    area.draw(&PathElement::new([(left, middle), (right, middle)], style.stroke()))?
                }
                Mark::Dots => area.draw(&style.marker((left + SWATCH / 2, middle)))?,
                Mark::Band(_) => area.draw(&Rectangle::new(
                    [(left, middle - 6 * PIXEL), (right, middle + 6 * PIXEL)],
                    style.shade(),
                ))?,
            }
            let text = TextStyle::from(self.lettering.font()).pos(Pos::new(HPos::Left, VPos::Center));
            area.draw(&Text::new(series.name.as_str(), (left + SWATCH, middle), text))?;
        }
        Ok(())
    }
}
