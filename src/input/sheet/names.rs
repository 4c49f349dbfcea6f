//! A name for each row that tells it from every other.

use std::collections::HashSet;

use super::layout::{ColumnRole, Layout};
use super::number_repeats;
use super::records::{Record, Records};
use super::shape::Shape;
use super::vocabulary;
use crate::input::grid::Medium;

/// The most columns of numbers that may be taken for labels.
const MAX_NUMERIC_KEYS: usize = 4;

/// What a row's id holds besides its labels.
#[derive(Clone, Default)]
pub(super) struct Naming {
    panel: [bool; 2],
    columns: Vec<usize>,
}

pub(super) struct RowName {
    pub(super) id: String,
    pub(super) labels: Vec<String>,
}

impl Naming {
    fn labels<'a>(&self, layout: &Layout<'a>, record: &Record<'a>) -> Vec<&'a str> {
        let row = &layout.grid.rows[record.rows[0]];
        record.labels.iter().copied().chain(self.columns.iter().map(|&column| row.text(column))).collect()
    }

    fn id(&self, record: &Record<'_>, labels: &[&str]) -> String {
        let panel =
            record.panel.iter().zip(self.panel).filter(|(_, is_used)| *is_used).map(|(title, _)| title);
        panel.chain(labels).copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".")
    }

    fn repeats(&self, layout: &Layout<'_>, records: &Records<'_>) -> usize {
        let mut seen = HashSet::new();
        let key = |record| self.id(record, &self.labels(layout, record));
        records.records.iter().filter(|record| !seen.insert(key(record))).count()
    }

    /// The least that tells the rows apart, or else what comes nearest.
    pub(super) fn choose(layout: &Layout<'_>, records: &Records<'_>) -> Self {
        let with_role = |role| (0..layout.roles.len()).filter(move |&column| layout.roles[column] == role);
        let remarks: Vec<usize> = with_role(ColumnRole::Remark).take(8).collect();
        let has_labels = with_role(ColumnRole::Label).next().is_some();
        let has_panels = records.records.windows(2).any(|pair| pair[0].panel != pair[1].panel);
        let panels =
            &[[false, false], [true, false], [false, true], [true, true]][..if has_panels { 4 } else { 1 }];
        let columns = std::iter::once(Vec::new())
            .chain(remarks.iter().map(|&column| vec![column]))
            .chain([remarks.clone()]);
        let mut best = (usize::MAX, Self::default());
        for columns in columns.filter(|columns| has_labels || remarks.is_empty() || !columns.is_empty()) {
            for &panel in panels {
                let naming = Self { panel, columns: columns.clone() };
                match naming.repeats(layout, records) {
                    0 => return naming,
                    // A remark that still leaves repeats is not worth its length, unless there is no label.
                    repeats if repeats < best.0 && (columns.is_empty() || !has_labels) => {
                        best = (repeats, naming)
                    }
                    _ => {}
                }
            }
        }
        best.1
    }

    /// The columns of numbers that finish the key of a long data frame, as `horizon` does after `shock`.
    pub(super) fn numeric_keys(&self, layout: &Layout<'_>, records: &Records<'_>) -> Vec<usize> {
        let values: Vec<usize> =
            (0..layout.roles.len()).filter(|&column| layout.roles[column] == ColumnRole::Values).collect();
        if !layout.roles.contains(&ColumnRole::Label) || self.repeats(layout, records) == 0 {
            return Vec::new();
        }
        let takes_few_values = |&&column: &&usize| {
            let cells = records
                .records
                .iter()
                .flat_map(|record| layout.cells(record.rows[0]))
                .filter(|(cell, _)| cell.column as usize == column);
            let distinct: HashSet<&str> = cells.clone().map(|(cell, _)| cell.text.as_str()).collect();
            let are_whole = layout.grid.medium != Medium::Latex
                && distinct.iter().all(|text| text.parse::<i32>().is_ok());
            cells.clone().all(|(_, shape)| shape == Shape::Plain)
                && (are_whole || 2 * distinct.len() <= records.records.len())
        };
        let most = MAX_NUMERIC_KEYS.min(values.len().saturating_sub(1));
        let enough_of = |columns: &mut dyn Iterator<Item = &usize>| {
            let mut naming = self.clone();
            for &column in columns.take(most) {
                naming.columns.push(column);
                if naming.repeats(layout, records) == 0 {
                    return Some(naming.columns.split_off(self.columns.len()));
                }
            }
            None
        };
        let named = values.iter().filter(|&&column| vocabulary::is_key(layout.heading(column)));
        enough_of(&mut named.filter(takes_few_values))
            .or_else(|| enough_of(&mut values.iter().take_while(takes_few_values)))
            .unwrap_or_default()
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.columns.contains(&column)
    }

    /// Rows that have no label are counted from 1, and so are those that share one.
    pub(super) fn names(&self, layout: &Layout<'_>, records: &Records<'_>) -> impl Iterator<Item = RowName> {
        let key = |record| self.id(record, &self.labels(layout, record));
        let repeats = number_repeats(records.records.iter().map(key));
        records.records.iter().zip(repeats).map(move |(record, repeat)| {
            let labels = self.labels(layout, record);
            let (mut id, is_blank) = (self.id(record, &labels), labels.iter().all(|label| label.is_empty()));
            let mut labels: Vec<String> = labels.into_iter().map(String::from).collect();
            if let Some(repeat) = repeat {
                let label = if is_blank { repeat.to_string() } else { format!("#{repeat}") };
                id += if is_blank && !id.is_empty() { "." } else { "" };
                id += &label;
                labels.push(label);
            }
            RowName { id, labels }
        })
    }
}
