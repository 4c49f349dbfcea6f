//! Which columns are labels, and which hold values.

use super::{ColumnRole, Layout, is_monotone, is_year};
use crate::input::grid::Medium;
use crate::input::sheet::shape::Shape;
use crate::input::{ID_HEADINGS, VALUE_HEADINGS, normalise};

impl Layout<'_> {
    pub(super) fn assign_roles(&mut self) {
        #[derive(Clone, Copy, Default)]
        struct Tally {
            words: usize,
            numbers: usize,
            enclosed: usize,
            unreadable: usize,
            missing: usize,
        }
        let mut tallies = vec![Tally::default(); self.roles.len()];
        for (cell, shape) in self
            .data_rows()
            .filter(|&row| row == self.first_data || !self.renumbers_columns(row))
            .flat_map(|row| self.cells(row))
        {
            let tally = &mut tallies[cell.column as usize];
            *match shape {
                Shape::Text | Shape::Worded => &mut tally.words,
                Shape::Plain | Shape::Marked => &mut tally.numbers,
                Shape::Enclosed => &mut tally.enclosed,
                Shape::Unreadable => &mut tally.unreadable,
                Shape::Missing => &mut tally.missing,
            } += 1;
        }
        let is_headed =
            |column: usize, names: &[&str]| names.contains(&normalise(self.heading(column)).as_str());
        let is_text = |column: usize| {
            let Tally { words, numbers, enclosed, unreadable, .. } = tallies[column];
            is_headed(column, ID_HEADINGS) || (words > 0 && words + unreadable > numbers + enclosed)
        };
        let (mut roles, mut is_leading) = (self.roles.clone(), true);
        for (column, tally) in tallies.iter().enumerate() {
            let is_last = column + 1 == tallies.len();
            let is_first =
                roles[..column].iter().take(8).all(|&role| role == ColumnRole::Unused) && is_leading;
            let precedes_text = !is_last && is_text(column + 1);
            roles[column] = match *tally {
                Tally { words: 0, numbers: 0, enclosed: 0, unreadable: 0, missing: 0 } => ColumnRole::Unused,
                _ if is_first
                    && precedes_text
                    && self.heading(column).trim_start_matches("Unnamed: 0").is_empty()
                    && self.counts_rows(column) =>
                {
                    ColumnRole::Unused
                }
                _ if is_leading
                    && !is_last
                    && !is_headed(column, VALUE_HEADINGS)
                    && (is_text(column)
                        || (is_first && (tally.words > 0 || tally.numbers + tally.enclosed == 0))) =>
                {
                    ColumnRole::Label
                }
                _ if is_leading
                    && !is_last
                    && column == 0
                    && !is_headed(column, VALUE_HEADINGS)
                    && self.is_key(column, precedes_text) =>
                {
                    ColumnRole::Label
                }
                Tally { words: 1.., numbers: 0, enclosed: 0, unreadable: 0, .. } => ColumnRole::Remark,
                _ if is_headed(column, ID_HEADINGS) => ColumnRole::Remark,
                Tally { words: 0, numbers: 0, enclosed: 1.., .. }
                    if column > 0
                        && matches!(roles[column - 1], ColumnRole::Values | ColumnRole::Beside)
                        && self.heading(column).is_empty() =>
                {
                    ColumnRole::Beside
                }
                _ => ColumnRole::Values,
            };
            is_leading &= matches!(roles[column], ColumnRole::Label | ColumnRole::Unused);
        }
        self.roles = roles;
    }

    /// Whether the column is a data frame's index: whole numbers, in a file that is not typeset.
    fn counts_rows(&self, column: usize) -> bool {
        self.grid.medium != Medium::Latex
            && self.first_data > 0
            && self.data_rows().all(|row| {
                self.grid.rows[row].text(column).parse::<u32>().is_ok_and(|index| !is_year(index.into()))
            })
    }

    /// Whether a first column of numbers names the rows, as years, horizons and a parameter's values do.
    fn is_key(&self, column: usize, precedes_text: bool) -> bool {
        let cells = || {
            self.data_rows()
                .filter_map(|row| Some((self.grid.rows[row].text(column), self.shape(row, column)?)))
        };
        if cells().any(|(text, shape)| {
            text.contains('*') || (shape == Shape::Enclosed && text.contains('.') && !text.contains(','))
        }) {
            return false;
        }
        let values: Vec<f64> = cells().filter_map(|(text, _)| self.value(text)).collect();
        let digits = |text: &str| {
            text.trim_matches(|c: char| !c.is_ascii_digit() || c == '0')
                .bytes()
                .filter(u8::is_ascii_digit)
                .count()
        };
        let most_digits = cells().map(|(text, _)| digits(text)).max().unwrap_or(0);
        let are_whole = values.iter().all(|x| x.fract() == 0.0);
        let is_named_elsewhere = || {
            (column + 1..self.roles.len())
                .any(|other| ID_HEADINGS.contains(&normalise(self.heading(other)).as_str()))
        };
        let is_constant = values.len() > 1 && values.windows(2).all(|pair| pair[0] == pair[1]);
        if !precedes_text && (is_constant || is_named_elsewhere()) && !values.iter().copied().all(is_year) {
            return false;
        }
        if self.first_data == 0 {
            let is_a_sequence =
                values.len() > 1 && (is_monotone(&values) || values.iter().copied().all(is_year));
            return are_whole && (precedes_text || is_a_sequence);
        }
        self.heading(column).is_empty()
            || cells().any(|(_, shape)| {
                shape != Shape::Plain && shape != Shape::Missing && shape != Shape::Unreadable
            })
            || values.iter().copied().all(is_year)
            || (values.len() > 1
                && (are_whole
                    || precedes_text
                    || most_digits <= 2
                    || (most_digits <= 4 && values.len() > 3 && is_monotone(&values))))
    }
}
