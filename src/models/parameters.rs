//! One declaration of a model's parameters gives its struct, defaults, checks and help text.

use std::fmt;

use crate::{Error, Result};

/// The values that a parameter may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Range {
    Positive,
    NonNegative,
    /// (0, 1).
    Fraction,
    /// (0, 1].
    FractionOrOne,
    /// (−1, 1).
    Stationary,
    /// A whole number from 1 to this.
    Count(usize),
    /// A whole number from 0 to this.
    CountFromZero(usize),
}

impl Range {
    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::Count(_) | Self::CountFromZero(_))
    }

    pub(crate) fn require(self, name: &str, x: f64) -> Result<()> {
        let holds = match self {
            Self::Positive => x > 0.0,
            Self::NonNegative => x >= 0.0,
            Self::Fraction => x > 0.0 && x < 1.0,
            Self::FractionOrOne => x > 0.0 && x <= 1.0,
            Self::Stationary => x.abs() < 1.0,
            Self::Count(most) => (1.0..=most as f64).contains(&x),
            Self::CountFromZero(most) => (0.0..=most as f64).contains(&x),
        };
        if holds && x.is_finite() && (x.fract() == 0.0 || !self.is_whole()) {
            Ok(())
        } else {
            Err(Error::invalid(name, format!("must be {self}, but is {x:?}")))
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Positive => f.write_str("above 0"),
            Self::NonNegative => f.write_str("0 or more"),
            Self::Fraction => f.write_str("in (0, 1)"),
            Self::FractionOrOne => f.write_str("in (0, 1]"),
            Self::Stationary => f.write_str("in (-1, 1)"),
            Self::Count(most) => write!(f, "a whole number from 1 to {most}"),
            Self::CountFromZero(most) => write!(f, "a whole number from 0 to {most}"),
        }
    }
}

/// One parameter of the struct `P`, for callers that know it only by name.
#[cfg(feature = "cli")]
pub(crate) struct Field<P> {
    pub(crate) name: &'static str,
    pub(crate) meaning: &'static str,
    pub(crate) range: Range,
    pub(crate) get: fn(&P) -> f64,
    pub(crate) set: fn(&mut P, f64),
}

#[cfg(feature = "cli")]
pub(crate) trait Fields: Default + Clone + Sync + 'static {
    const FIELDS: &'static [Field<Self>];
}

macro_rules! parameters {
    ($($name:literal => $field:ident: $type:ty = $default:literal, $range:expr, $meaning:literal;)+) => {
        /// The model's parameters. Their ranges are checked when it is solved.
        #[derive(Debug, Clone, Copy, PartialEq)]
        #[non_exhaustive]
        pub struct Parameters {
            $(#[doc = concat!("The ", $meaning, "; ", stringify!($default), " by default.")] pub $field: $type,)+
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl Parameters {
            $(
                #[doc = concat!("Sets the ", $meaning, ".")]
                #[must_use]
                pub fn $field(self, $field: $type) -> Self {
                    Self { $field, ..self }
                }
            )+

            fn validate(&self) -> $crate::Result<()> {
                use $crate::models::parameters::Range::*;
                $($range.require($name, self.$field as f64)?;)+
                Ok(())
            }
        }

        #[cfg(feature = "cli")]
        impl $crate::models::parameters::Fields for Parameters {
            const FIELDS: &'static [$crate::models::parameters::Field<Self>] = {
                use $crate::models::parameters::{Field, Range::*};
                &[$(Field {
                    name: $name,
                    meaning: $meaning,
                    range: $range,
                    get: |parameters| parameters.$field as f64,
                    set: |parameters, value| parameters.$field = value as $type,
                },)+]
            };
        }
    };
}
pub(crate) use parameters;
