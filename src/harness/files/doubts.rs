//! Warnings about claims that pass too easily.

use super::published::Block;
use crate::exhibit::notation::significant;
use crate::harness::claims::{Claim, Kind};
use crate::harness::{Outcome, Verdict};
use crate::input::grid::Medium;
use crate::input::number::Printed;
use crate::input::quoted;

fn printed(claim: &Claim) -> Option<Printed> {
    if let Kind::Number(_, printed) = claim.kind { Some(printed) } else { None }
}

pub(super) fn place(block: &Block, claim: &Claim) -> String {
    match claim.line {
        Some(line) => format!("{}, line {line}", block.source),
        None if block.source.is_empty() => claim.notes.place.clone(),
        None => block.source.clone(),
    }
}

pub(super) fn of(block: &Block, outcomes: &[Outcome]) -> Vec<String> {
    let finest = block
        .claims
        .iter()
        .filter_map(printed)
        .map(|printed| printed.half_unit)
        .fold(f64::INFINITY, f64::min);
    let is_typeset = block.picture.as_ref().is_some_and(|picture| picture.grid.medium == Medium::Latex);
    let mut warnings = Vec::new();
    for (claim, outcome) in block.claims.iter().zip(outcomes) {
        let mut warn =
            |doubt: String| warnings.push(format!("{}: {} {doubt}", place(block, claim), quoted(&claim.id)));
        if claim.is_unjustified() {
            warn("has a wider tolerance than its digits give, and no reason".into());
        }
        if let Some(share) = claim.tolerance.relative.filter(|&share| share >= 1.0) {
            let meant = significant(share / 100.0, 6);
            warn(format!(
                "has a relative tolerance of {share}, which passes even zero or a change of sign; for {share}%, write {meant}"
            ));
            continue;
        }
        let passed = printed(claim)
            .zip(outcome.computed)
            .filter(|(printed, _)| outcome.verdict == Verdict::Reproduced && printed.bound.is_none());
        let Some((printed, x)) = passed else { continue };
        let gap = (x - printed.value).abs();
        let has_lost_zeros = if printed.value == 0.0 {
            printed.half_unit == 0.5 && gap > 0.005
        } else {
            !is_typeset
                && printed.half_unit >= 0.05
                && printed.half_unit > 50.0 * finest
                && gap > 0.05 * printed.value.abs()
        };
        if claim.tolerance.stated(1.0).is_some() {
            if x * printed.value < 0.0 {
                warn(format!("passes {}, of the other sign, under its tolerance", significant(x, 4)));
            }
        } else if has_lost_zeros {
            warn(format!(
                "is written {}, so it passes {}; if a spreadsheet dropped its trailing zeros, put them back",
                quoted(&outcome.text),
                significant(x, 4)
            ));
        }
    }
    warnings
}
