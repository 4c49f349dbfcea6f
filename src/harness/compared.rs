//! How a comparison came out, as numbers and as the one line that reports print.

use crate::exhibit::notation::significant;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Equal,
    Less,
    Rising,
    Falling,
}

/// One entry of a comparison. In all but an equality, `left` should be the smaller.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) left: f64,
    pub(crate) right: f64,
    /// The gap that an equality may have, or that an inequality must exceed.
    pub(crate) margin: f64,
}

pub(crate) struct Compared<'a> {
    pub(crate) relation: Relation,
    pub(crate) names: (&'a str, &'a str),
    pub(crate) entries: Vec<Entry>,
    /// The entry that is nearest to failing, or that fails by most.
    pub(crate) worst: Entry,
    pub(crate) holds: bool,
    pub(crate) is_statistical: bool,
}

impl Compared<'_> {
    /// The values that should rise or fall, in their order.
    pub(crate) fn sequence(&self) -> Vec<f64> {
        let in_order = |entry: &Entry| match self.relation {
            Relation::Falling => [entry.right, entry.left],
            _ => [entry.left, entry.right],
        };
        let first = self.entries.iter().take(1).map(|entry| in_order(entry)[0]);
        first.chain(self.entries.iter().map(|entry| in_order(entry)[1])).collect()
    }

    pub(super) fn describe(&self) -> String {
        let Entry { left, right, margin } = self.worst;
        let named = |name: &str, x: f64| {
            if name.is_empty() { significant(x, 6) } else { format!("{name} ({})", significant(x, 6)) }
        };
        let mut notes = Vec::new();
        if self.entries.len() > 1 {
            notes.push(format!("worst of {}", self.entries.len()));
        }
        let (gap, margin) = (significant((left - right).abs(), 2), significant(margin, 2));
        let (yes, no) = match self.relation {
            Relation::Equal => {
                notes.push(format!("gap {gap}, tolerance {margin}"));
                ("=", "≠")
            }
            Relation::Less => {
                notes.extend(self.is_statistical.then(|| format!("must clear {margin}")));
                ("<", "is not below")
            }
            Relation::Rising | Relation::Falling => return self.describe_trend(),
        };
        let notes: String = notes.iter().map(|note| format!(", {note}")).collect();
        let sign = if self.holds { yes } else { no };
        format!("{} {sign} {}{notes}", named(self.names.0, left), named(self.names.1, right))
    }

    fn describe_trend(&self) -> String {
        const MOST_SHOWN: usize = 8;
        let mut shown: Vec<String> = self.sequence().into_iter().map(|x| significant(x, 5)).collect();
        if self.holds && shown.len() > MOST_SHOWN {
            shown.splice(3..shown.len() - 2, ["…".to_owned()]);
        }
        let verb = match (self.relation == Relation::Rising, self.holds) {
            (true, true) => "rises",
            (false, true) => "falls",
            (true, false) => "does not always rise",
            (false, false) => "does not always fall",
        };
        format!("{} {verb}: {}", self.names.0, shown.join(", "))
    }
}
