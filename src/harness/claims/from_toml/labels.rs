//! The labels of a published list's entries, and of a matrix's rows and columns.

use std::collections::HashMap;

use crate::input::tree::{Node, Value};

/// Each entry keeps a copy of its labels.
const LONGEST: usize = 200;

/// A claim's `rows` and `columns`. Either may be empty.
pub(super) struct Labels {
    pub(super) rows: Vec<String>,
    pub(super) columns: Vec<String>,
}

fn items(node: &Node) -> Option<&[Node]> {
    if let Value::List(items) = &node.value { Some(items) } else { None }
}

impl Labels {
    /// Each entry's labels, by its id. The error is a sentence.
    pub(super) fn assign(
        &self,
        id: &str,
        published: Option<&Node>,
    ) -> Result<HashMap<String, Vec<String>>, String> {
        let mut assigned = HashMap::new();
        if self.rows.is_empty() && self.columns.is_empty() {
            return Ok(assigned);
        }
        if self.rows.iter().chain(&self.columns).any(|label| label.chars().count() > LONGEST) {
            return Err(format!("a label may have at most {LONGEST} characters"));
        }
        published.map_or(Ok(()), |published| self.visit(id, published, &mut assigned))?;
        if assigned.is_empty() {
            return Err(
                "`rows` and `columns` label a published list or matrix, and this claim has none".into()
            );
        }
        Ok(assigned)
    }

    fn visit(
        &self,
        id: &str,
        node: &Node,
        assigned: &mut HashMap<String, Vec<String>>,
    ) -> Result<(), String> {
        let Self { rows, columns } = self;
        let misfit = |shape: String| {
            Err(format!(
                "`published` has {shape}, but `rows` has {} labels and `columns` {}",
                rows.len(),
                columns.len()
            ))
        };
        match &node.value {
            Value::Table(entries) => {
                entries
                    .iter()
                    .try_for_each(|(key, item)| self.visit(&format!("{id}.{key}"), item, assigned))?;
            }
            Value::List(matrix) if matrix.iter().any(|row| items(row).is_some()) => {
                let mut widths = matrix.iter().map(|row| items(row).map_or(1, <[Node]>::len));
                let odd_width = widths.find(|&width| width != columns.len());
                if odd_width.is_some() || matrix.len() != rows.len() {
                    return misfit(format!(
                        "a {} by {} matrix",
                        matrix.len(),
                        odd_width.unwrap_or(columns.len())
                    ));
                }
                for (i, row) in rows.iter().enumerate() {
                    for (j, column) in columns.iter().enumerate() {
                        assigned.insert(format!("{id}[{i}][{j}]"), vec![row.clone(), column.clone()]);
                    }
                }
            }
            Value::List(list) => {
                let Some(labels) = [rows, columns].into_iter().find(|labels| labels.len() == list.len())
                else {
                    return misfit(format!("a list of {}", list.len()));
                };
                assigned.extend(
                    labels.iter().enumerate().map(|(i, label)| (format!("{id}[{i}]"), vec![label.clone()])),
                );
            }
            _ => {}
        }
        Ok(())
    }
}
