//! Statements in words, as comparisons between named numbers.

use super::compared::{Compared, Entry, Relation};
use super::tolerance::{ROUNDING, Tolerance};
use crate::{Matrix, Vector};

/// A number, a list or a matrix. A single number is compared with every entry of the others.
#[derive(Debug, Clone)]
pub struct Numbers {
    /// Row by row.
    pub(super) entries: Vec<f64>,
    /// Empty, a length, or rows and columns.
    pub(super) shape: Vec<usize>,
}

impl From<f64> for Numbers {
    fn from(x: f64) -> Self {
        Self { entries: vec![x], shape: vec![] }
    }
}

impl From<&[f64]> for Numbers {
    fn from(list: &[f64]) -> Self {
        Self { entries: list.to_vec(), shape: vec![list.len()] }
    }
}

impl From<&Matrix> for Numbers {
    fn from(m: &Matrix) -> Self {
        Self { entries: m.transpose().as_slice().to_vec(), shape: vec![m.nrows(), m.ncols()] }
    }
}

macro_rules! from_lists {
    ($($list:ty),+) => {$(
        impl From<$list> for Numbers {
            fn from(list: $list) -> Self {
                list.as_slice().into()
            }
        }
    )+};
}
from_lists!(Vec<f64>, &Vec<f64>, Vector, &Vector);

impl<const N: usize> From<[f64; N]> for Numbers {
    fn from(list: [f64; N]) -> Self {
        list.as_slice().into()
    }
}

impl From<Matrix> for Numbers {
    fn from(m: Matrix) -> Self {
        (&m).into()
    }
}

impl Numbers {
    /// NaN past the end, so that lists of unequal length cannot pass.
    fn get(&self, index: usize) -> f64 {
        self.entries.get(if self.shape.is_empty() { 0 } else { index }).copied().unwrap_or(f64::NAN)
    }
}

#[derive(Debug, Clone)]
struct Comparison {
    relation: Relation,
    left: (String, Numbers),
    right: (String, Numbers),
    standard_error: Option<Numbers>,
}

/// Comparisons that must all hold. Their tolerance stands in the claims file, not here.
#[derive(Debug, Clone)]
#[must_use]
pub struct Check(Vec<Comparison>);

fn compare(relation: Relation, left: (&str, Numbers), right: (&str, Numbers)) -> Check {
    Check(vec![Comparison {
        relation,
        left: (left.0.into(), left.1),
        right: (right.0.into(), right.1),
        standard_error: None,
    }])
}

/// The two agree: by default to 1e-10, absolute below 1 and relative above.
pub fn equal(
    left_name: &str,
    left: impl Into<Numbers>,
    right_name: &str,
    right: impl Into<Numbers>,
) -> Check {
    compare(Relation::Equal, (left_name, left.into()), (right_name, right.into()))
}

/// Every entry is zero: by default to 1e-10.
pub fn zero(name: &str, values: impl Into<Numbers>) -> Check {
    equal(name, values, "", 0.0)
}

/// The first is below the second, entry by entry, and by more than rounding.
pub fn less(left_name: &str, left: impl Into<Numbers>, right_name: &str, right: impl Into<Numbers>) -> Check {
    compare(Relation::Less, (left_name, left.into()), (right_name, right.into()))
}

/// Each entry is above the one before.
pub fn rising(name: &str, values: &[f64]) -> Check {
    let (earlier, later) = neighbours(values);
    compare(Relation::Rising, (name, earlier), ("", later))
}

/// Each entry is below the one before.
pub fn falling(name: &str, values: &[f64]) -> Check {
    let (earlier, later) = neighbours(values);
    compare(Relation::Falling, (name, later), ("", earlier))
}

fn neighbours(values: &[f64]) -> (Numbers, Numbers) {
    (values[..values.len().saturating_sub(1)].into(), values.get(1..).unwrap_or(&[]).into())
}

impl Check {
    /// Both this and `other`.
    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// Makes the last comparison statistical. The claim's `standard_errors` then says how many of
    /// these an equality may miss by, or an inequality must clear.
    pub fn with_standard_error(mut self, standard_error: impl Into<Numbers>) -> Self {
        if let Some(last) = self.0.last_mut() {
            last.standard_error = Some(standard_error.into());
        }
        self
    }

    /// Whether it holds, with the numbers that decide it; an error if that cannot be told.
    pub(super) fn evaluate(&self, tolerance: &Tolerance) -> Result<(bool, String), String> {
        let compared = self.compare(tolerance)?;
        let evidence: Vec<String> = compared.iter().map(Compared::describe).collect();
        Ok((compared.iter().all(|compared| compared.holds), evidence.join("; ")))
    }

    pub(crate) fn compare(&self, tolerance: &Tolerance) -> Result<Vec<Compared<'_>>, String> {
        self.0.iter().map(|comparison| comparison.evaluate(tolerance)).collect()
    }
}

impl Comparison {
    fn entry(&self, index: usize, tolerance: &Tolerance) -> Result<Entry, String> {
        let (left, right) = (self.left.1.get(index), self.right.1.get(index));
        let size = left.abs().max(right.abs());
        let margin = match (&self.standard_error, tolerance.standard_errors) {
            (Some(errors), Some(count)) => count * errors.get(index),
            (Some(_), None) => {
                return Err("the check is statistical, but the claim gives no `standard_errors`".into());
            }
            (None, _) if self.relation == Relation::Equal => {
                tolerance.stated(right).unwrap_or(ROUNDING * size.max(1.0))
            }
            (None, _) => ROUNDING * size,
        };
        if [left, right, margin].iter().all(|x| x.is_finite()) {
            Ok(Entry { left, right, margin })
        } else {
            Err(format!(
                "{}: an entry is missing or not finite ({left} against {right}, with tolerance {margin})",
                self.left.0
            ))
        }
    }

    fn evaluate(&self, tolerance: &Tolerance) -> Result<Compared<'_>, String> {
        let lists = [&self.left.1, &self.right.1].into_iter().filter(|numbers| !numbers.shape.is_empty());
        let count = lists.map(|numbers| numbers.entries.len()).max().unwrap_or(1);
        let entries = (0..count).map(|index| self.entry(index, tolerance)).collect::<Result<Vec<_>, _>>()?;
        let holds = |entry: &Entry| match self.relation {
            Relation::Equal => (entry.left - entry.right).abs() <= entry.margin,
            _ => entry.right - entry.left > entry.margin,
        };
        let strain = |entry: &Entry| {
            let (gap, margin) = (entry.left - entry.right, entry.margin.max(f64::MIN_POSITIVE));
            match (self.relation, &self.standard_error) {
                (Relation::Equal, _) => gap.abs() / margin,
                (_, Some(_)) => gap / margin,
                // This margin grows with the entry, so against zero every ratio would be the same.
                (_, None) => gap + margin,
            }
        };
        let worst = *entries
            .iter()
            .max_by(|a, b| strain(a).total_cmp(&strain(b)))
            .ok_or_else(|| format!("{}: there is nothing to compare", self.left.0))?;
        Ok(Compared {
            relation: self.relation,
            names: (&self.left.0, &self.right.0),
            holds: entries.iter().all(holds),
            is_statistical: self.standard_error.is_some(),
            entries,
            worst,
        })
    }
}
