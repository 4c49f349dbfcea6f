//! Tables, as data.

/// A table of numbers with a label on each row.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Table {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<(String, Vec<f64>)>,
}

impl Table {
    /// The first heading stands over the rows' labels.
    pub fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&heading| heading.into()).collect(), rows: Vec::new() }
    }

    /// Adds a row.
    pub fn row(&mut self, label: impl ToString, values: &[f64]) {
        self.rows.push((label.to_string(), values.to_vec()));
    }
}
