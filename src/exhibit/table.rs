//! Tables, as data.

use crate::Matrix;

/// A table of numbers with a label on each row.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Table {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<(String, Vec<f64>)>,
    pub(crate) is_matrix: bool,
    /// Why it cannot be shown. It continues a sentence about the table.
    pub(crate) fault: Option<String>,
}

impl Table {
    /// The first heading stands over the rows' labels.
    pub fn new(header: &[&str]) -> Self {
        Self {
            header: header.iter().map(|&heading| heading.into()).collect(),
            rows: Vec::new(),
            is_matrix: false,
            fault: None,
        }
    }

    /// A matrix with a label for each row and each column. The book refuses one whose labels do not fit.
    pub fn of_matrix(matrix: &Matrix, rows: &[&str], columns: &[&str]) -> Self {
        let mut table = Self { is_matrix: true, ..Self::new(&[&[""], columns].concat()) };
        for (label, values) in rows.iter().zip(matrix.row_iter()) {
            table.rows.push((label.to_string(), values.iter().copied().collect()));
        }
        let (height, width) = matrix.shape();
        table.fault = ((height, width) != (rows.len(), columns.len())).then(|| {
            format!("is {height} by {width}, but has labels for {} by {}", rows.len(), columns.len())
        });
        table
    }

    /// Adds a row.
    pub fn row(&mut self, label: impl ToString, values: &[f64]) {
        self.rows.push((label.to_string(), values.to_vec()));
    }
}
