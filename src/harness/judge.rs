//! A claim and its evidence into a verdict.

use super::claims::{Claim, Kind};
use super::outcome::{Failure, Outcome, Verdict};
use super::record::Evidence;

/// Whether a claim holds on one piece of evidence, with the number or the words that show it.
struct Reading {
    holds: Result<bool, Failure>,
    number: Option<f64>,
    words: String,
}

fn read(claim: &Claim, evidence: Result<&Evidence, Failure>) -> Reading {
    let failed = |cause: Failure| Reading { holds: Err(cause), number: None, words: String::new() };
    let unusable = |cause: String| failed(Failure::Unusable(cause));
    match (&claim.kind, evidence) {
        (_, Err(cause)) => failed(cause),
        (_, Ok(Evidence::Unusable(cause))) => unusable(cause.clone()),
        (Kind::Number(_, printed), Ok(&Evidence::Number(x))) => {
            // A result exactly half a unit away must not fail because decimals are inexact in binary.
            let slack = 2.0 * f64::EPSILON * x.abs().max(printed.value.abs());
            let within = (x - printed.value).abs() <= claim.tolerance.for_printed(*printed) + slack;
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
        tolerance: printed.map(|printed| claim.tolerance.for_printed(printed)),
        text: text.clone(),
        explained,
        evidence: stated.words,
        account,
        gap: stated.number.zip(printed).map(|(x, printed)| (x - printed.value).abs()),
        failure: verdict.err(),
        structural: claim.structural,
        notes: claim.notes.clone(),
    }
}
