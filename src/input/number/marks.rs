//! What may stand around a printed number: the sign of a bound, and stars.

/// The sign before a number that only bounds a result, as in `<0.001`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bound {
    Below,
    AtMost,
    Above,
    AtLeast,
}

impl Bound {
    /// The sign at the start of the text, and the rest.
    pub(in crate::input) fn split(text: &str) -> (Option<Self>, &str) {
        use Bound::*;
        [("<=", AtMost), (">=", AtLeast), ("≤", AtMost), ("≥", AtLeast), ("<", Below), (">", Above)]
            .into_iter()
            .find_map(|(sign, bound)| Some((Some(bound), text.strip_prefix(sign)?.trim_start())))
            .unwrap_or((None, text))
    }

    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::AtMost => "≤",
            Self::Above => ">",
            Self::AtLeast => "≥",
        }
    }

    pub(crate) fn is_upper(self) -> bool {
        matches!(self, Self::Below | Self::AtMost)
    }

    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }
}

/// Marks of significance: asterisks, or the `+` that stands for less than one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stars {
    count: u8,
    plus: bool,
}

impl Stars {
    pub(in crate::input) fn of(marks: &str) -> Self {
        Self { count: marks.matches(['*', '∗']).take(255).count() as u8, plus: marks.ends_with('+') }
    }

    pub(crate) fn is_none(self) -> bool {
        self == Self::default()
    }
}

impl std::fmt::Display for Stars {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", "*".repeat(self.count.into()), if self.plus { "+" } else { "" })
    }
}
