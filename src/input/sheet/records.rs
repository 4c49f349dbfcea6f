//! A table's rows as records: each with its panel, its labels, its headings and the rows beneath it.

use std::sync::Arc;

use super::layout::{ColumnRole, Layout};
use super::shape::Shape;
use super::vocabulary::{self, is_note};
use crate::input::grid::Cell;

/// The most rows of headings that name a column. Any above them are titles.
const MAX_HEADING_ROWS: usize = 8;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Heading {
    /// What it adds to an id: nothing if the table has one column of values.
    pub(super) id: String,
    /// One for each row of headings, some perhaps empty.
    pub(super) labels: Arc<[String]>,
}

pub(super) struct Record<'a> {
    /// The row with the labels, and then those of its further statistics.
    pub(super) rows: Vec<usize>,
    /// A panel's title, and a title within it.
    pub(super) panel: [&'a str; 2],
    pub(super) labels: Vec<&'a str>,
    /// Its position in [`Records::headings`].
    pub(super) headings: usize,
}

#[derive(Default)]
pub(super) struct Records<'a> {
    pub(super) records: Vec<Record<'a>>,
    /// A heading for each column, and again wherever the table changes them.
    pub(super) headings: Vec<Vec<Heading>>,
    pub(super) heading_rows: Vec<usize>,
    /// The rows that are prose.
    pub(super) notes: Vec<&'a str>,
}

fn is_panel(text: &str) -> bool {
    let mut letters = text.chars();
    let is_lettered =
        letters.next().is_some_and(|c| c.is_ascii_uppercase()) && letters.as_str().starts_with(". ");
    is_lettered
        || ["panel ", "part "]
            .iter()
            .any(|word| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)))
}

struct Walk<'a, 'b> {
    layout: &'b Layout<'a>,
    label_columns: Vec<usize>,
    found: Records<'a>,
    panel: [&'a str; 2],
    /// The titles and the rows of headings since the last row of numbers.
    titles: Vec<&'a str>,
    heading_rows: Vec<usize>,
    /// Whether the row above is the last record's, and this one may go on with it.
    may_continue: bool,
}

impl<'a> Records<'a> {
    pub(super) fn of(layout: &Layout<'a>) -> Self {
        let label_columns =
            (0..layout.roles.len()).filter(|&column| layout.roles[column] == ColumnRole::Label).collect();
        let mut walk = Walk {
            layout,
            label_columns,
            found: Self::default(),
            panel: [""; 2],
            titles: Vec::new(),
            heading_rows: Vec::new(),
            may_continue: false,
        };
        (0..layout.grid.rows.len()).for_each(|row| walk.step(row));
        walk.found
    }
}

impl<'a> Walk<'a, '_> {
    fn values(&self, row: usize) -> impl Iterator<Item = (&'a Cell, Shape)> + Clone {
        let roles = &self.layout.roles;
        self.layout.cells(row).filter(|(cell, _)| {
            matches!(roles[cell.column as usize], ColumnRole::Values | ColumnRole::Beside)
        })
    }

    fn is_enclosed(&self, row: usize) -> bool {
        self.values(row).all(|(_, shape)| matches!(shape, Shape::Enclosed | Shape::Missing))
    }

    fn step(&mut self, row: usize) {
        let (layout, this) = (self.layout, &self.layout.grid.rows[row]);
        let first = &this.cells[0];
        let is_in_header = row < layout.first_data;
        let is_labelled = self.label_columns.iter().any(|&column| this.position(column).is_some());
        let follows_a_break = this.has_rule_above || !self.titles.is_empty() || !self.heading_rows.is_empty();
        self.may_continue &=
            !this.has_rule_above || (self.is_enclosed(row) && !layout.renumbers_columns(row));
        let has = |wanted: fn(Shape) -> bool| self.values(row).any(|(_, shape)| wanted(shape));
        let has_text = has(Shape::is_text);
        let is_numeric_heading =
            follows_a_break && (layout.renumbers_columns(row) || (!is_labelled && layout.lists_years(row)));
        let is_annotated = has(|shape| shape == Shape::Worded)
            && first.span == 1
            && !is_note(&first.text)
            && ((is_labelled && !self.heads_numbers(row, true)) || self.may_continue)
            && (!has(|shape| shape == Shape::Text) || layout.grid.is_list);
        let is_all_missing = is_labelled && has(|shape| shape == Shape::Missing) && !has_text;
        let is_titled = this.cells.len() == 1
            && layout.roles.len() > 1
            && (first.column == 0 || is_panel(&first.text) || !is_in_header);
        if !is_in_header
            && ((has(Shape::is_numeric) && layout.has_numbers(row) && !is_numeric_heading)
                || is_annotated
                || is_all_missing)
        {
            return self.data(row);
        }
        self.may_continue = false;
        if is_titled || (!is_in_header && is_note(&first.text)) {
            self.found.notes.extend(this.cells.iter().map(|cell| cell.text.as_str()));
            self.titles.push(&first.text);
        } else if is_in_header
            || is_numeric_heading
            || (follows_a_break
                && has_text
                && !self.values(row).all(|(cell, _)| vocabulary::is_answer(&cell.text))
                && self.heads_numbers(row, is_labelled))
        {
            self.heading_rows.push(row);
        }
    }

    /// Whether a row of words in the middle of a table heads what follows. One with a label, such as
    /// `Estimator & OLS & IV`, does so only at the top of a panel.
    fn heads_numbers(&self, row: usize, is_labelled: bool) -> bool {
        let is_ruled_off = self.layout.grid.rows.get(row + 1).is_some_and(|next| next.has_rule_above);
        !is_labelled || (is_ruled_off && (!self.titles.is_empty() || !self.heading_rows.is_empty()))
    }

    fn data(&mut self, row: usize) {
        let this = &self.layout.grid.rows[row];
        let mut labels: Vec<&str> = self.label_columns.iter().map(|&column| this.text(column)).collect();
        let last_label = labels.iter().rposition(|label| !label.is_empty());
        let is_enclosed = self.is_enclosed(row);
        let continues = match last_label {
            None => is_enclosed || !labels.is_empty(),
            Some(last) => {
                let above = self.found.records.last().map(|record| &record.labels);
                is_enclosed
                    && (vocabulary::is_secondary(&vocabulary::loose(labels[last])) || above == Some(&labels))
            }
        };
        if let Some(record) = self
            .found
            .records
            .last_mut()
            .filter(|record| continues && self.may_continue && record.rows.len() < 6)
        {
            record.rows.push(row);
            return;
        }
        self.may_continue = true;
        match std::mem::take(&mut self.titles)[..] {
            [] if this.has_rule_above => self.panel[1] = "",
            [] => {}
            [.., outer, inner] if !is_panel(inner) && (is_panel(outer) || !is_panel(self.panel[0])) => {
                self.panel = [outer, inner]
            }
            [.., title] if is_panel(title) => self.panel = [title, ""],
            [.., title] => self.panel[1] = title,
        }
        let heading_rows = std::mem::take(&mut self.heading_rows);
        let previous = self.found.records.last();
        let mut headings = previous.map_or(0, |record| record.headings);
        if !heading_rows.is_empty() || self.found.headings.is_empty() {
            let named = self.headings(&heading_rows[heading_rows.len().saturating_sub(MAX_HEADING_ROWS)..]);
            headings = self
                .found
                .headings
                .iter()
                .take(16)
                .position(|known| *known == named)
                .unwrap_or(self.found.headings.len());
            if headings == self.found.headings.len() {
                self.found.headings.push(named);
            }
            self.found.heading_rows.extend(heading_rows);
        }
        // A label is printed once for the rows that share it.
        if let Some((previous, last)) = self.found.records.last().zip(last_label) {
            let first = labels.iter().position(|label| !label.is_empty()).unwrap_or(last);
            labels[..first].copy_from_slice(&previous.labels[..first]);
        }
        self.found.records.push(Record { rows: vec![row], panel: self.panel, labels, headings });
    }

    fn headings(&self, rows: &[usize]) -> Vec<Heading> {
        let (grid, roles) = (self.layout.grid, &self.layout.roles);
        let columns: Vec<usize> =
            (0..roles.len()).filter(|&column| roles[column] == ColumnRole::Values).collect();
        let mut levels: Vec<Vec<&str>> = vec![vec![""; roles.len()]; rows.len()];
        for (level, &row) in levels.iter_mut().zip(rows) {
            let is_merged = grid.blanks_continue_headings && rows.last() != Some(&row);
            for cell in &grid.rows[row].cells {
                let start = cell.column as usize;
                level[start..start + cell.span as usize].fill(&cell.text);
            }
            for pair in columns.windows(2).filter(|_| is_merged) {
                if level[pair[1]].is_empty() {
                    level[pair[1]] = level[pair[0]];
                }
            }
        }
        // What stands over every column, such as `Dependent variable:`, tells none apart.
        let tells_apart: Vec<bool> = levels
            .iter()
            .map(|level| columns.iter().any(|&column| level[column] != level[columns[0]]))
            .collect();
        let mut headings = vec![Heading::default(); roles.len()];
        let mut labels: Vec<Vec<String>> = Vec::new();
        for (position, &column) in columns.iter().enumerate() {
            let telling =
                levels.iter().zip(&tells_apart).filter(|(_, tells)| **tells).map(|(level, _)| level[column]);
            let mut parts: Vec<&str> = telling.filter(|text| !text.is_empty()).collect();
            parts.dedup();
            labels.push(levels.iter().map(|level| level[column].into()).collect());
            headings[column].id = parts.join(".");
            if let Some(earlier) = self.found.headings.first().filter(|_| parts.is_empty()) {
                headings[column].id.clone_from(&earlier[column].id);
                labels[position] = earlier[column].labels.to_vec();
            } else if parts.is_empty() && columns.len() > 1 {
                headings[column].id = (position + 1).to_string();
                labels[position].push(headings[column].id.clone());
            }
        }
        let repeats = super::number_repeats(columns.iter().map(|&column| headings[column].id.as_str()));
        for ((&column, mut labels), repeat) in columns.iter().zip(labels).zip(repeats) {
            if let Some(repeat) = repeat {
                headings[column].id += &format!("#{repeat}");
                labels.push(format!("#{repeat}"));
            }
            headings[column].labels = labels.into();
        }
        headings
    }
}
