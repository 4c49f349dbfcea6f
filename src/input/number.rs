//! Numbers as papers print them and as spreadsheets save them.

mod marks;

use super::quoted;
pub(crate) use marks::{Bound, Stars};

/// A number with the precision at which it was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Printed {
    pub(crate) value: f64,
    /// Half a unit of the last digit.
    pub(crate) half_unit: f64,
    pub(crate) bound: Option<Bound>,
    pub(crate) stars: Stars,
}

/// What a file's other numbers say about `1,234` and `1.234`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Convention {
    comma_is_decimal: bool,
    comma_groups: bool,
    /// Whether some number plainly has a decimal comma, and none plainly has a decimal point.
    commas_alone: bool,
    point_is_doubtful: bool,
}

impl Convention {
    /// A decimal point, and commas between thousands.
    pub(super) const POINT: Self =
        Self { comma_is_decimal: false, comma_groups: true, commas_alone: false, point_is_doubtful: false };

    /// `1,234` has a decimal comma if the file suggests one and holds no decimal point. It has thousands if
    /// other numbers plainly have those or a decimal point, and none a decimal comma. `1.234` is refused if
    /// some other number plainly has a decimal comma and none a decimal point, or if a point separates
    /// thousands elsewhere in the file.
    pub(crate) fn of(cells: impl Iterator<Item = impl AsRef<str>>, semicolons: bool) -> Self {
        let (mut commas, mut points, mut plain_points) = (false, false, false);
        let (mut comma_groups, mut point_groups) = (false, false);
        for digits in cells.filter_map(|cell| split(Bound::split(cell.as_ref()).1).ok()) {
            let mark = decimal_mark(&digits.mantissa);
            let groups_by = |separator: char| {
                is_grouped(
                    digits
                        .mantissa
                        .rsplit_once(|c| Some(c) == mark.map(|(mark, _)| mark))
                        .map_or(&digits.mantissa, |(whole, _)| whole),
                ) && digits.mantissa.contains(separator)
                    && mark.is_none_or(|(mark, _)| mark != separator)
            };
            comma_groups |= groups_by(',');
            point_groups |= groups_by('.');
            match mark {
                Some((',', false)) => commas = true,
                Some(('.', doubtful)) => (points, plain_points) = (true, plain_points || !doubtful),
                _ => {}
            }
        }
        Self {
            comma_is_decimal: (commas || semicolons) && !points && !comma_groups,
            comma_groups: (plain_points || comma_groups) && !commas && !point_groups,
            commas_alone: commas && !plain_points,
            point_is_doubtful: point_groups || (commas && !plain_points),
        }
    }

    /// This, if the file plainly has decimal commas, and otherwise [`Self::POINT`].
    pub(super) fn or_point(self) -> Self {
        if self.commas_alone && self.comma_is_decimal { self } else { Self::POINT }
    }

    /// Only what this says about thousands. The strings of a JSON file are too mixed to cast doubt on a point.
    pub(super) fn only_thousands(self) -> Self {
        Self { comma_groups: self.comma_groups, ..Self::default() }
    }

    pub(super) fn has_decimal_commas(self) -> bool {
        self.comma_is_decimal
    }
}

struct Parts {
    negative: bool,
    /// Digits and separators.
    mantissa: String,
    exponent: i32,
}

pub(super) const NOT_A_NUMBER: &str = "is not a number";

fn is_separator(c: char) -> bool {
    matches!(c, '.' | ',' | ' ' | '\'')
}

fn plain(c: char) -> char {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' | '－' | '⁻' => '-',
        '’' => '\'',
        'E' => 'e',
        c if c.is_whitespace() => ' ',
        c => {
            SUPERSCRIPTS.chars().zip('0'..='9').find(|(raised, _)| *raised == c).map_or(c, |(_, digit)| digit)
        }
    }
}

fn split(text: &str) -> Result<Parts, &'static str> {
    let text =
        text.trim().trim_end_matches(|c: char| c.is_whitespace() || matches!(c, '*' | '∗' | '†' | '‡'));
    if text.is_empty() {
        return Err("is empty, where a number should be");
    }
    if text.contains(['(', '[']) {
        return Err(
            "has brackets, which may mean a standard error or a negative number; write the number alone",
        );
    }
    if text.contains('%') {
        return Err(
            "is a percentage, which may mean the number or a hundredth of it; write it in the units of the result",
        );
    }
    let (mantissa, exponent) = match text.split_once(['×', 'x', '·']) {
        Some((mantissa, power)) => {
            let power = power
                .trim_start()
                .strip_prefix("10")
                .filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
                .ok_or(NOT_A_NUMBER)?;
            (mantissa, power.trim_start_matches(['^', '{']).trim_end_matches('}'))
        }
        // Fortran writes a D for double precision.
        None => text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0")),
    };
    let exponent: i32 = exponent.chars().map(plain).collect::<String>().parse().map_err(|_| NOT_A_NUMBER)?;
    // A raised digit after the mantissa is a footnote mark or a power, and must not pass as a digit.
    if mantissa.chars().any(|c| !c.is_ascii() && plain(c).is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    let mantissa: String = mantissa.chars().map(plain).collect();
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(&mantissa).trim();
    if !unsigned.contains(|c: char| c.is_ascii_digit())
        || !unsigned.chars().all(|c| c.is_ascii_digit() || is_separator(c))
    {
        return Err(NOT_A_NUMBER);
    }
    Ok(Parts { negative: mantissa.starts_with('-'), mantissa: unsigned.into(), exponent })
}

fn is_grouped(digits: &str) -> bool {
    let mut groups = digits.split(is_separator);
    let mut marks = digits.chars().filter(|&c| is_separator(c));
    let mark = marks.next();
    marks.all(|other| Some(other) == mark)
        && groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
}

/// The decimal mark, if there is one, and whether it might separate thousands instead.
fn decimal_mark(mantissa: &str) -> Option<(char, bool)> {
    let mark = mantissa.chars().rfind(|c| matches!(c, '.' | ','))?;
    (mantissa.matches(mark).count() == 1).then(|| (mark, is_grouped(mantissa)))
}

/// Reads one number. The error is a sentence that quotes the text and names the cause.
pub(crate) fn parse(text: &str, convention: Convention) -> Result<Printed, String> {
    read(text, convention).map_err(|cause| {
        if text.trim().is_empty() {
            format!("the value {cause}")
        } else {
            format!("{} {cause}", quoted(text))
        }
    })
}

pub(super) fn read(text: &str, convention: Convention) -> Result<Printed, &'static str> {
    let Parts { negative, mantissa, exponent } = split(text)?;
    let (whole, fraction) = match decimal_mark(&mantissa) {
        Some((',', true)) if convention.comma_groups => (mantissa.as_str(), ""),
        Some((',', true)) if !convention.comma_is_decimal => {
            return Err(
                "is ambiguous: its comma may separate thousands or be a decimal mark, and no other number in the file tells which; if it is thousands, leave the comma out, and if not, write a point",
            );
        }
        Some(('.', true)) if convention.point_is_doubtful => {
            return Err(
                "is ambiguous: other numbers in this file suggest that its point may separate thousands; use one mark throughout",
            );
        }
        Some((mark, _)) => mantissa.split_once(mark).ok_or(NOT_A_NUMBER)?,
        None => (mantissa.as_str(), ""),
    };
    if fraction.contains(is_separator) || (whole.contains(is_separator) && !is_grouped(whole)) {
        return Err(NOT_A_NUMBER);
    }
    let whole = whole.replace(is_separator, "");
    let magnitude: f64 = format!("0{whole}.{fraction}0e{exponent}").parse().map_err(|_| NOT_A_NUMBER)?;
    let half_unit: f64 =
        format!("5e{}", i64::from(exponent) - fraction.len() as i64 - 1).parse().map_err(|_| NOT_A_NUMBER)?;
    let underflows = magnitude == 0.0 && mantissa.contains(|c| ('1'..='9').contains(&c));
    if !magnitude.is_finite() || !half_unit.is_finite() || underflows {
        return Err("is beyond the range of floating-point numbers");
    }
    Ok(Printed {
        value: if negative { -magnitude } else { magnitude },
        half_unit,
        bound: None,
        stars: Stars::of(text),
    })
}

/// Whether the text is a number whose commas could all separate thousands.
pub(super) fn has_thousands(text: &str) -> bool {
    split(text).is_ok_and(|parts| is_grouped(parts.mantissa.split('.').next().unwrap_or("")))
}

/// Whether the text is how some program marks a missing value.
pub(crate) fn is_missing(text: &str) -> bool {
    ["", ".", "na", "n/a", "#n/a", "nan", "missing", "null"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether the text stands for a number, even one that [`parse`] refuses.
pub(crate) fn looks_like_a_value(text: &str) -> bool {
    let is_infinite =
        ["inf", "infinity"].iter().any(|word| text.trim_start_matches('-').eq_ignore_ascii_case(word));
    split(text).is_ok() || is_infinite || (is_missing(text) && !text.is_empty())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn alone(text: &str) -> Result<(f64, f64), String> {
        parse(text, Convention::default()).map(|printed| (printed.value, printed.half_unit))
    }

    #[test]
    fn reads_what_papers_print() {
        for (text, value, half_unit) in [
            ("−1.5", -1.5, 0.05),
            ("- 5.297", -5.297, 0.0005),
            (".250", 0.25, 0.0005),
            ("0.250***", 0.25, 0.0005),
            ("1.2e-3", 0.0012, 0.00005),
            ("1.2E−3", 0.0012, 0.00005),
            ("1.2 × 10⁻³", 0.0012, 0.00005),
            ("1.2×10^{3}", 1200.0, 50.0),
            ("1.25D-03", 0.00125, 0.000005),
            ("+2000", 2000.0, 0.5),
            ("3.", 3.0, 0.5),
            ("0,250", 0.25, 0.0005),
            ("1,5", 1.5, 0.05),
            ("1,234.5", 1234.5, 0.05),
            ("1.234,5", 1234.5, 0.05),
            ("1,234,567", 1234567.0, 0.5),
            ("1\u{202f}234,567", 1234.567, 0.0005),
        ] {
            assert_eq!(alone(text), Ok((value, half_unit)), "{text}");
        }
    }

    #[test]
    fn names_the_cause_of_a_refusal() {
        for (text, cause) in [
            ("1,234", "ambiguous"),
            ("(0.25)", "brackets"),
            ("0.25 (0.03)", "brackets"),
            ("12%", "percentage"),
            ("1e999", "range"),
            ("1e-999", "range"),
            ("", "empty"),
            ("NaN", "not a number"),
            ("inf", "not a number"),
            ("0.25²", "not a number"),
            ("1 2", "not a number"),
            ("1.2.3", "not a number"),
            ("--1", "not a number"),
            ("1-2", "not a number"),
            ("2x103", "not a number"),
        ] {
            assert!(alone(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", alone(text));
        }
    }

    #[test]
    fn the_rest_of_the_file_settles_a_lone_mark() {
        let read = |text, cells: &[&str], semicolons| {
            parse(text, Convention::of(cells.iter().copied(), semicolons)).map(|p| p.value).ok()
        };
        assert_eq!(read("1,234", &["1,234"], true), Some(1.234));
        assert_eq!(read("1,234", &["1,234", "0,5"], false), Some(1.234));
        assert_eq!(read("1,234", &["1,234", "0.5"], true), Some(1234.0));
        assert_eq!(read("1,234", &["1,234", "0.5", "0,5"], false), None);
        assert_eq!(read("1,234", &["1,234", "5.678"], false), None);
        assert_eq!(read("1.234", &["1.234"], true), Some(1.234));
        assert_eq!(read("12,345", &["12,345", "1,234,567"], true), Some(12345.0));
        assert_eq!(read("12.345", &["12.345", "1.234.567"], true), None);
        assert_eq!(read("1.234", &["1.234", "0,5"], true), None);
        assert_eq!(read("1.234", &["1.234", "0,5", "6.6"], false), Some(1.234));
    }

    proptest! {
        #![proptest_config(crate::input::seeded())]

        #[test]
        fn every_double_survives_printing(x in proptest::num::f64::NORMAL) {
            for text in [format!("{x}"), format!("{x:e}"), format!("{x:e}").replace('-', "−")] {
                prop_assert_eq!(alone(&text).unwrap().0, x);
            }
        }

        #[test]
        fn a_rounded_number_is_within_half_a_unit(x in -1e6..1e6f64, decimals in 0..8usize) {
            let (value, half_unit) = alone(&format!("{x:.decimals$}")).unwrap();
            prop_assert!((value - x).abs() <= half_unit + 1e-9);
            prop_assert!((half_unit * 10f64.powi(decimals as i32) - 0.5).abs() < 1e-12);
        }

        #[test]
        fn any_text_gives_a_finite_number_or_an_error(text in "[-−+0-9.,eE×x^*(% '⁻³é]{0,12}") {
            prop_assert!(alone(&text).ok().is_none_or(|(value, half_unit)| value.is_finite() && half_unit.is_finite()));
        }
    }
}
