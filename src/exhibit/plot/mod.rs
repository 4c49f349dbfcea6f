//! Figures as SVG that takes its text colour from the page.

mod scale;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::exhibit::Figure;
use crate::exhibit::figure::{Mark, Series};
use crate::exhibit::notation::{escape_markup, significant};
use scale::{Scale, position};

/// plotters rounds to whole units, so a unit here is a quarter of a pixel.
const PIXEL: i32 = 4;
const WIDTH: i32 = 580 * PIXEL;
const PLOT_HEIGHT: i32 = 330 * PIXEL;
const FONT: i32 = 16 * PIXEL;
const LETTER: i32 = 9 * PIXEL;
const LEGEND_ROW: i32 = 24 * PIXEL;
const SWATCH: i32 = 34 * PIXEL;

/// Okabe and Ito's colours, which the colour-blind can tell apart, each with its own dashes.
const STYLES: [(RGBColor, &str); 6] = [
    (RGBColor(0x00, 0x72, 0xB2), "none"),
    (RGBColor(0xD5, 0x5E, 0x00), "36 16"),
    (RGBColor(0x00, 0x9E, 0x73), "10 12"),
    (RGBColor(0xCC, 0x79, 0xA7), "40 12 10 12"),
    (RGBColor(0xE6, 0x9F, 0x00), "20 12"),
    (RGBColor(0x88, 0x88, 0x88), "60 16"),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// One SVG element, on one line, with the figures one above another.
pub(crate) fn render(figures: &[Figure]) -> Result<String, String> {
    let heights: Vec<i32> = figures
        .iter()
        .map(|figure| PLOT_HEIGHT + legend(figure).last().map_or(0, |(_, y)| y + LEGEND_ROW))
        .collect();
    let height: i32 = heights.iter().sum();
    let mut svg = String::new();
    let mut rest = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
    for (figure, height) in figures.iter().zip(heights) {
        let area;
        (area, rest) = rest.split_vertically(height);
        draw(figure, &area).map_err(|error| format!("a figure cannot be drawn: {error}"))?;
    }
    drop(rest);

    let mut body = svg
        .split_once('>')
        .map_or("", |(_, body)| body)
        .replace('\n', "")
        .replace("=\"#000000\"", "=\"currentColor\"");
    for (RGBColor(r, g, b), dashes) in STYLES {
        let stroke = format!("stroke=\"#{r:02X}{g:02X}{b:02X}\"");
        body = body
            .replace(&stroke, &format!("{stroke} stroke-dasharray=\"{dashes}\" stroke-linejoin=\"round\""));
    }
    let title =
        escape_markup(&figures.iter().map(|figure| figure.caption.as_str()).collect::<Vec<_>>().join(" "));
    let description = escape_markup(&figures.iter().map(describe).collect::<Vec<_>>().join(" "));
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" role=\"img\" aria-label=\"{title}\" width=\"{}\" height=\"{}\" \
         viewBox=\"0 0 {WIDTH} {height}\"><title>{title}</title><desc>{description}</desc>{body}",
        WIDTH / PIXEL,
        height / PIXEL
    ))
}

/// The plot in words, for a reader who cannot see it.
fn describe(figure: &Figure) -> String {
    let point = |(x, y): &(f64, f64)| format!("{} at {}", significant(*y, 3), significant(*x, 3));
    let series =
        figure.series.iter().filter(|series| !matches!(series.mark, Mark::Band(_))).filter_map(|series| {
            let mut drawn = series.points.iter().filter(|(x, y)| x.is_finite() && y.is_finite());
            let first = point(drawn.next()?);
            Some(format!(
                " {}: {first}{}.",
                series.name,
                drawn.next_back().map_or(String::new(), |last| format!(", to {}", point(last)))
            ))
        });
    format!("{} against {}.{}", figure.y.label, figure.x.label, series.collect::<String>())
}

/// The corner of each series' entry in the legend, which flows in rows under the plot.
fn legend(figure: &Figure) -> Vec<(i32, i32)> {
    const INDENT: i32 = 20 * PIXEL;
    let mut next = (INDENT, 0);
    let place = |series: &Series| {
        let width = SWATCH + LETTER * (series.name.chars().count() as i32 + 2);
        if next.0 > INDENT && next.0 + width > WIDTH {
            next = (INDENT, next.1 + LEGEND_ROW);
        }
        next.0 += width;
        (next.0 - width, next.1)
    };
    figure.series.iter().map(place).collect()
}

fn draw(figure: &Figure, area: &Area<'_>) -> Drawn {
    let place = |(x, y): (f64, f64)| position(x, figure.x.logarithmic).zip(position(y, figure.y.logarithmic));
    let outline = |series: &Series| -> Vec<Option<(f64, f64)>> {
        let upper: &[f64] = if let Mark::Band(upper) = &series.mark { upper } else { &[] };
        let upper = series.points.iter().zip(upper).rev().map(|(&(x, _), &y)| (x, y));
        series.points.iter().copied().chain(upper).map(place).collect()
    };
    let outlines: Vec<_> = figure.series.iter().map(outline).collect();
    let x_scale =
        Scale::covering(outlines.iter().flatten().flatten().map(|point| point.0), figure.x.logarithmic);
    let y_scale =
        Scale::covering(outlines.iter().flatten().flatten().map(|point| point.1), figure.y.logarithmic);

    let (plot, key) = area.split_vertically(PLOT_HEIGHT);
    // plotters takes a font's size for its line height, which is 1.24 times its em.
    let font = ("sans-serif", f64::from(FONT) * 1.24).into_font();
    let mut chart = ChartBuilder::on(&plot)
        .margin(8 * PIXEL)
        .margin_right(20 * PIXEL)
        .x_label_area_size(50 * PIXEL)
        .y_label_area_size(36 * PIXEL + LETTER * y_scale.longest_label() as i32)
        .build_cartesian_2d(x_scale, y_scale)?;
    chart
        .configure_mesh()
        .bold_line_style(BLACK.mix(0.12).stroke_width(PIXEL as u32))
        .axis_style(BLACK.mix(0.6).stroke_width(PIXEL as u32))
        .set_all_tick_mark_size(4 * PIXEL)
        .label_style(font.clone())
        .axis_desc_style(font.clone())
        .x_desc(&figure.x.label)
        .y_desc(&figure.y.label)
        .draw()?;

    let mut styles_used = 0;
    for ((series, outline), (left, top)) in figure.series.iter().zip(&outlines).zip(legend(figure)) {
        styles_used += usize::from(!matches!(series.mark, Mark::Band(_)));
        let style = styles_used.saturating_sub(1) % STYLES.len();
        let (colour, middle) = (STYLES[style].0, top + LEGEND_ROW / 2);
        let (stroke, shade) = (colour.stroke_width(9), colour.mix(0.2).filled());
        let on_page = |points: &[Option<(f64, f64)>]| -> Vec<(i32, i32)> {
            let (x, y) = area.get_base_pixel();
            points
                .iter()
                .flatten()
                .map(|point| chart.backend_coord(point))
                .map(|point| (point.0 - x, point.1 - y))
                .collect()
        };
        match series.mark {
            Mark::Line => {
                for stretch in outline.split(Option::is_none).map(on_page) {
                    match stretch[..] {
                        [alone] => area.draw(&marker(alone, style))?,
                        _ => area.draw(&PathElement::new(stretch, stroke))?,
                    }
                }
                key.draw(&PathElement::new([(left, middle), (left + SWATCH - 6 * PIXEL, middle)], stroke))?;
            }
            Mark::Dots => {
                on_page(outline).into_iter().try_for_each(|point| area.draw(&marker(point, style)))?;
                key.draw(&marker((left + SWATCH / 2, middle), style))?;
            }
            Mark::Band(_) => {
                area.draw(&Polygon::new(on_page(outline), shade))?;
                key.draw(&Rectangle::new(
                    [(left, middle - 6 * PIXEL), (left + SWATCH - 6 * PIXEL, middle + 6 * PIXEL)],
                    shade,
                ))?;
            }
        }
        key.draw(&Text::new(
            series.name.as_str(),
            (left + SWATCH, middle),
            TextStyle::from(font.clone()).pos(Pos::new(HPos::Left, VPos::Center)),
        ))?;
    }
    Ok(())
}

/// A regular polygon, of a different shape for each style.
fn marker((x, y): (i32, i32), style: usize) -> Polygon<(i32, i32)> {
    let (corners, turn, radius) =
        [(16, 0.0, 4.5), (3, 0.5, 6.5), (4, 0.5, 5.5), (4, 0.0, 6.0), (3, 0.0, 6.5), (5, 0.5, 5.0)][style];
    let corner = |k: i32| {
        let (sin, cos) = (std::f64::consts::TAU * (f64::from(k) + turn) / f64::from(corners)).sin_cos();
        let reach = radius * f64::from(PIXEL);
        (x + (reach * sin).round() as i32, y + (reach * cos).round() as i32)
    };
    Polygon::new((0..corners).map(corner).collect::<Vec<_>>(), STYLES[style].0.filled())
}
