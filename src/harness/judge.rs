//! A claim and its evidence into a verdict.

use super::claims::{Claim, Kind};
use super::outcome::{Failure, Outcome, Verdict};
use super::record::Evidence;
use crate::input::number::Printed;

/// Whether a claim holds on one piece of evidence, with the number or the words that show it.
struct Reading {
    holds: Result<bool, Failure>,
    number: Option<f64>,
    words: String,
}

/// Whether `x` is within the tolerance of a published number, or on the right side of a bound.
pub(super) fn holds(claim: &Claim, printed: Printed, x: f64) -> bool {
    let Some(bound) = printed.bound else {
        // A result exactly half a unit away must not fail because decimals are inexact in binary.
        let slack = 2.0 * f64::EPSILON * x.abs().max(printed.value.abs());
        return (x - printed.value).abs() <= claim.tolerance.for_printed(printed) + slack;
    };
    let excess = if bound.is_upper() { x - printed.value } else { printed.value - x };
    let allowed = claim.tolerance.stated(printed.value).unwrap_or(0.0);
    excess < allowed || (excess == allowed && !bound.is_strict())
}

fn read(claim: &Claim, evidence: Result<&Evidence, Failure>) -> Reading {
    let failed = |cause: Failure| Reading { holds: Err(cause), number: None, words: String::new() };
    let unusable = |cause: String| failed(Failure::Unusable(cause));
    match (&claim.kind, evidence) {
        (_, Err(cause)) => failed(cause),
        (_, Ok(Evidence::Unusable(cause))) => unusable(cause.clone()),
        (Kind::Number(_, printed), Ok(&Evidence::Number(x))) => {
            let within = holds(claim, *printed, x);
            Reading {
                holds: if x.is_finite() {
                    Ok(within)
                } else {
                    Err(Failure::Unusable(format!("the result is {x}")))
                },
                number: Some(x),
                words: String::new(),
            }
        }
        (Kind::Number(..), _) => unusable("the result is true or false, where a number is needed".into()),
        (_, Ok(Evidence::Number(_))) => {
            unusable("the result is a number, where true or false is needed".into())
        }
        (_, Ok(Evidence::Told(truth))) => {
            Reading { holds: Ok(*truth), number: None, words: truth.to_string() }
        }
        (_, Ok(Evidence::Check(check))) => match check.evaluate(&claim.tolerance) {
            Ok((holds, words)) => Reading { holds: Ok(holds), number: None, words },
            Err(cause) => unusable(cause),
        },
    }
}

/// `stated` is the evidence, or why there is none.
pub(super) fn judge(
    claim: &Claim,
    stated: Result<&Evidence, Failure>,
    explained: Option<&Evidence>,
) -> Outcome {
    let stated = read(claim, stated);
    let is_erratum = !claim.notes.erratum.is_empty();
    let account = is_erratum
        .then(|| read(claim, explained.ok_or_else(|| Failure::Missing("nothing computed it".into()))));
    let verdict = match (&stated.holds, account.as_ref().map(|account| &account.holds), &claim.kind) {
        (Err(cause), ..) => Err(cause.clone()),
        (Ok(true), None, Kind::Confirms(_)) => Ok(Verdict::Confirmed),
        (Ok(true), None, _) => Ok(Verdict::Reproduced),
        (Ok(false), None, Kind::Number(_, Printed { bound: Some(_), .. })) => Err(Failure::Bound),
        (Ok(false), None, Kind::Number(..)) => Err(Failure::Gap),
        (Ok(false), None, _) => Err(Failure::DoesNotHold),
        (Ok(true), Some(_), _) => Err(Failure::HoldsAsStated),
        (Ok(false), Some(Ok(true)), _) => Ok(Verdict::Erratum),
        (Ok(false), Some(Ok(false)), _) => Err(Failure::AccountDoesNotHold),
        (Ok(false), Some(Err(cause)), _) => Err(Failure::AccountUnchecked(cause.to_string())),
    };
    let (text, printed) = match &claim.kind {
        Kind::Number(text, printed) => (text, Some(*printed)),
        Kind::Statement(text) | Kind::Confirms(text) => (text, None),
    };
    let (explained, account) = account.map(|account| (account.number, account.words)).unwrap_or_default();
    Outcome {
        id: claim.id.clone(),
        verdict: *verdict.as_ref().unwrap_or(&Verdict::Failed),
        published: printed.map(|printed| printed.value),
        computed: stated.number,
        tolerance: printed.and_then(|printed| match printed.bound {
            Some(_) => claim.tolerance.stated(printed.value),
            None => Some(claim.tolerance.for_printed(printed)),
        }),
        hint: String::new(),
        text: text.clone(),
        explained,
        evidence: stated.words,
        account,
        gap: stated
            .number
            .zip(printed.filter(|printed| printed.bound.is_none() || verdict.is_err()))
            .map(|(x, printed)| (x - printed.value).abs()),
        failure: verdict.err(),
        structural: claim.structural,
        notes: claim.notes.clone(),
    }
}
