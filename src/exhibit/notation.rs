//! Numbers and columns for people to read.

/// `x` to so many significant digits, without trailing zeros, and with an exponent if far from 1.
pub(crate) fn significant(x: f64, digits: usize) -> String {
    if x == 0.0 || !x.is_finite() {
        return (x + 0.0).to_string();
    }
    let scientific = format!("{x:.*e}", digits.max(1) - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let trim = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text.to_owned()
        }
    };
    match exponent.parse::<i32>() {
        Ok(power @ -4..=8) => trim(&format!("{x:.*}", (digits as i32 - 1 - power).max(0) as usize)),
        _ => format!("{}e{exponent}", trim(mantissa)),
    }
}

/// A number with a true minus sign and a raised exponent, as plain text.
#[cfg(feature = "cli")]
pub(crate) fn typeset(number: &str) -> String {
    let raise = |c: char| {
        "-0123456789"
            .chars()
            .zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars())
            .find(|(plain, _)| *plain == c)
            .map_or(c, |(_, raised)| raised)
    };
    let text = match number.split_once('e').filter(|(_, exponent)| exponent.parse::<i32>().is_ok()) {
        Some(("1", exponent)) => format!("10{}", exponent.chars().map(raise).collect::<String>()),
        Some((mantissa, exponent)) => {
            format!("{mantissa}×10{}", exponent.chars().map(raise).collect::<String>())
        }
        None => number.into(),
    };
    text.replace('-', "−")
}

/// Lines up rows of cells. A column is flush right if `right` says so of its position.
pub(crate) fn columns(rows: &[Vec<String>], right: impl Fn(usize) -> bool) -> String {
    // A longer cell overflows its column, so that it cannot widen every row.
    const WIDEST: usize = 72;
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, WIDEST));
    }
    let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
        if right(column) { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
    };
    rows.iter()
        .map(|row| {
            row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
                + "\n"
        })
        .collect()
}

/// Text as it may stand in XML or HTML, inside an attribute too.
pub(crate) fn escape_markup(text: &str) -> String {
    crate::input::one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

#[cfg(test)]
mod tests {
    use super::significant;

    #[test]
    fn rounds_and_chooses_a_notation() {
        let shown = [0.952459, 2000.0, -0.0, 9.99996, 1.23456e-7, 123456.7, 1e12].map(|x| significant(x, 4));
        assert_eq!(shown, ["0.9525", "2000", "0", "10", "1.235e-7", "123457", "1e12"]);
    }
}
