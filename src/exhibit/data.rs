//! A figure's points as CSV, one to a row.

use super::figure::{Figure, Mark};
use super::slider::Slider;

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
fn text(cell: &str) -> String {
    let guard = if cell.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", crate::input::one_line(cell).replace('"', "\"\""))
}

fn number(x: f64) -> String {
    if x.is_finite() { format!("{x:?}") } else { String::new() }
}

fn header(figure: &Figure) -> String {
    ["series", &figure.x.label, &figure.y.label].map(text).join(",")
}

/// A band becomes two series, one for each edge.
fn rows(figure: &Figure) -> Vec<String> {
    let row = |name: &str, x: f64, y: f64| format!("{},{},{}", text(name), number(x), number(y));
    let mut rows = Vec::new();
    for series in &figure.series {
        let points = series.points.iter();
        match &series.mark {
            Mark::Band(upper) => {
                let [low, high] = ["lower", "upper"].map(|edge| format!("{}, {edge} edge", series.name));
                rows.extend(points.clone().map(|&(x, y)| row(&low, x, y)));
                rows.extend(points.zip(upper).map(|(&(x, _), &y)| row(&high, x, y)));
            }
            Mark::Line | Mark::Dots => rows.extend(points.map(|&(x, y)| row(&series.name, x, y))),
        }
    }
    rows
}

pub(crate) fn of_figure(figure: &Figure) -> String {
    std::iter::once(header(figure)).chain(rows(figure)).map(|line| line + "\n").collect()
}

/// Every frame, with its value of the parameter in the first column.
pub(crate) fn of_slider(slider: &Slider) -> String {
    let mut csv = String::new();
    for (value, figure) in &slider.frames {
        if csv.is_empty() {
            csv = format!("{},{}\n", text(&slider.parameter), header(figure));
        }
        csv.extend(rows(figure).iter().map(|row| format!("{},{row}\n", number(*value))));
    }
    csv
}
