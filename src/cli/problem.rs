//! What a problem's inputs are, as `--help` describes them.

use crate::exhibit::notation::columns;
use crate::models::parameters::{Fields, Range};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Number {
        default: f64,
        range: Range,
        or_all: bool,
    },
    /// The shape is written as `n x m`, where `n` is the order of the problem's first matrix.
    Matrix {
        shape: &'static str,
        required: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) name: &'static str,
    pub(super) meaning: &'static str,
    pub(super) kind: Kind,
}

impl Input {
    /// A model's parameters.
    pub(super) fn of<P: Fields>() -> Vec<Self> {
        let input = |field: &crate::models::parameters::Field<P>| {
            Self::number(field.name, (field.get)(&P::default()), field.range, field.meaning)
        };
        P::FIELDS.iter().map(input).collect()
    }

    pub(super) fn number(name: &'static str, default: f64, range: Range, meaning: &'static str) -> Self {
        Self { name, meaning, kind: Kind::Number { default, range, or_all: false } }
    }

    pub(super) fn default_text(&self) -> String {
        match self.kind {
            Kind::Number { default, .. } => default.to_string(),
            Kind::Matrix { required, .. } => if required { "required" } else { "zero" }.into(),
        }
    }

    pub(super) fn range_text(&self) -> String {
        match self.kind {
            Kind::Number { range, or_all, .. } => format!("{range}{}", if or_all { ", or all" } else { "" }),
            Kind::Matrix { shape, .. } => shape.into(),
        }
    }
}

/// Something with named inputs, as `--help` describes it.
#[derive(Clone, Copy)]
pub(super) struct Problem {
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    pub(super) inputs: fn() -> Vec<Input>,
    pub(super) examples: &'static [&'static str],
}

impl Problem {
    pub(super) fn help(&self) -> String {
        let header = ["", "NAME", "DEFAULT", "RANGE", "MEANING"].map(String::from).to_vec();
        let rows = (self.inputs)().into_iter().map(|input| {
            vec![
                String::new(),
                input.name.into(),
                input.default_text(),
                input.range_text(),
                input.meaning.into(),
            ]
        });
        let examples: String =
            self.examples.iter().map(|example| format!("    townsend {example}\n")).collect();
        format!(
            "{}: {}\n{}  Examples:\n{examples}",
            self.name,
            self.about,
            columns(&std::iter::once(header).chain(rows).collect::<Vec<_>>(), |_| false)
        )
    }
}
