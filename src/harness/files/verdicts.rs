//! Holds tables of claims against one results file.

use super::doubts;
use super::entry::{Entry, Given};
use super::hints::Hints;
use super::map::Map;
use super::pairing::{Paired, Pairing, Unpaired};
use super::published::Block;
use super::request::Level;
use super::results::Results;
use super::suggest::Suggestions;
use crate::harness::claims::{Claim, Kind};
use crate::harness::judge::judge;
use crate::harness::record::Evidence;
use crate::harness::{Failure, Outcome, Verdict};
use crate::input::number::{Printed, Stars};
use crate::input::quoted;

pub(super) struct Verdicts {
    /// For each block, one for each claim.
    pub(super) outcomes: Vec<Vec<Outcome>>,
    pub(super) unused: Vec<String>,
    pub(super) warnings: Vec<String>,
}

fn evidence(claim: &Claim, given: &Given, is_cell: bool) -> Evidence {
    match (&claim.kind, given) {
        (Kind::Statement(text), Given::Other(other)) if is_cell && *text == other.0 => Evidence::Told(true),
        (Kind::Statement(_), _) if is_cell => Evidence::Unusable(
            "the published cell cannot be read as a number, and the result is not the same text".into(),
        ),
        (_, Given::Other(other)) => Evidence::Unusable(other.1.clone()),
        (_, Given::Truth(truth)) => Evidence::Told(*truth),
        (_, Given::Number(Printed { value, bound: None, .. })) => Evidence::Number(*value),
        // One bound implies another if the number just inside it is inside the other.
        (
            Kind::Number(_, Printed { bound: Some(own), .. }),
            Given::Number(Printed { value, bound: Some(bound), .. }),
        ) if own.is_upper() == bound.is_upper() => {
            Evidence::Number(match (bound.is_strict(), bound.is_upper()) {
                (false, _) => *value,
                (true, true) => value.next_down(),
                (true, false) => value.next_up(),
            })
        }
        (_, Given::Number(Printed { value, bound: Some(bound), .. })) => {
            Evidence::Unusable(format!("the result is only a bound, {}{value}", bound.sign()))
        }
    }
}

struct Judge<'a> {
    results: &'a Results,
    hints: Hints<'a>,
    is_used: &'a [bool],
    /// Among unused results, among all, and among labels.
    suggestions: Option<[Suggestions<'a>; 3]>,
    warnings: Vec<String>,
}

impl Judge<'_> {
    fn why_missing(&mut self, unpaired: Unpaired) -> String {
        let (results, is_used) = (self.results, self.is_used);
        let [unused, all, labels] = self.suggestions.get_or_insert_with(|| {
            let ids = || results.entries.iter().map(|entry| entry.id.as_str());
            let mut labels: Vec<&str> = results.labels.texts().collect();
            labels.sort_unstable();
            let unused = ids().zip(is_used).filter(|(_, is_used)| !**is_used).map(|(id, _)| id);
            [Suggestions::among(unused), Suggestions::among(ids()), Suggestions::among(labels.into_iter())]
        });
        let suggest = |near: Option<&str>| {
            near.map_or(String::new(), |near| format!("; the nearest is {}", quoted(near)))
        };
        match unpaired {
            Unpaired::Because(cause) => cause,
            // A result that no claim uses is the likeliest to be the one meant.
            Unpaired::NoSuchId(id) => format!(
                "the results have no such id{}",
                suggest(unused.nearest(&id).or_else(|| all.nearest(&id)))
            ),
            Unpaired::NoSuchLabel(level, label) => {
                let what = match level {
                    Level::Table => "table",
                    Level::Panel(_) => "panel",
                    Level::Row(_) => "row",
                    Level::Column(_) | Level::Added => "column",
                    Level::Statistic => "statistic",
                };
                format!(
                    "the results have no {what} {}{}; --map pairs names that differ",
                    quoted(&label),
                    suggest(labels.nearest(&label))
                )
            }
        }
    }

    /// `starred` says whether the claim's table marks significance on numbers of its kind.
    fn outcome(
        &mut self,
        block: &Block,
        claim: &Claim,
        pair: Result<Paired, Unpaired>,
        account: Option<&Entry>,
        starred: bool,
    ) -> Outcome {
        let account = account.map(|entry| evidence(claim, &entry.given, false));
        let printed = if let Kind::Number(_, printed) = claim.kind { Some(printed) } else { None };
        let Paired { entry: index, scale, .. } = match pair {
            Ok(paired) => paired,
            Err(unpaired) => {
                let outcome =
                    judge(claim, Err(Failure::Missing(self.why_missing(unpaired))), account.as_ref());
                return Outcome {
                    hint: printed
                        .and_then(|printed| self.hints.elsewhere(claim, printed))
                        .unwrap_or_default(),
                    ..outcome
                };
            }
        };
        let entry = &self.results.entries[index];
        let given = entry.given.number().map(|given| Printed {
            value: given.value * scale,
            half_unit: given.half_unit * scale.abs(),
            ..given
        });
        let stated =
            evidence(claim, given.map(Given::Number).as_ref().unwrap_or(&entry.given), block.has_labels());
        let mut outcome = judge(claim, Ok(&stated), account.as_ref());
        let Some((printed, given)) = printed.zip(given) else { return outcome };
        if given.bound.is_some() && outcome.computed.is_some() {
            outcome.computed = Some(given.value);
        }
        if outcome.failure == Some(Failure::Gap) {
            outcome.hint = self.hints.for_gap(claim, printed, index, given).unwrap_or_default();
        }
        if outcome.verdict == Verdict::Reproduced && printed.stars != given.stars {
            let shown = |stars: Stars| if stars.is_none() { "none".into() } else { stars.to_string() };
            let cause = format!(
                "the stars differ: the paper has {}, and the result has {}",
                shown(printed.stars),
                shown(given.stars)
            );
            let is_marked =
                |stars: Stars, is_amid_stars: bool| !stars.is_none() || (is_amid_stars && block.has_labels());
            if is_marked(printed.stars, starred) && is_marked(given.stars, entry.is_amid_stars) {
                (outcome.verdict, outcome.failure) = (Verdict::Failed, Some(Failure::Stars(cause)));
            } else if starred && entry.is_amid_stars {
                self.warnings.push(format!(
                    "{}: for {}, {cause}",
                    doubts::place(block, claim),
                    quoted(&claim.id)
                ));
            }
        }
        outcome
    }
}

pub(super) fn of(blocks: &[&Block], mut results: Results, map: &Map) -> Verdicts {
    let mut pairing = Pairing::new(&results);
    let pairs: Vec<_> = blocks.iter().map(|block| pairing.pair(block, map)).collect();
    let account = |claim: &Claim| {
        (!claim.notes.erratum.is_empty())
            .then(|| pairing.by_listed_id(&format!("explained.{}", claim.id)))
            .flatten()
    };
    let accounts: Vec<Vec<Option<usize>>> =
        blocks.iter().map(|block| block.claims.iter().map(account).collect()).collect();
    let mut is_used = pairing.into_used();
    accounts.iter().flatten().flatten().for_each(|&entry| is_used[entry] = true);

    let mut judge = Judge {
        results: &results,
        hints: Hints::new(&results.entries),
        is_used: &is_used,
        suggestions: None,
        warnings: Vec::new(),
    };
    let mut outcomes = Vec::new();
    for ((block, pairs), accounts) in blocks.iter().zip(pairs).zip(accounts) {
        let kind = |index: usize| {
            block.addresses.get(index).map_or(0, |address| usize::from(!address.statistic.is_empty()))
        };
        let mut starred = [false; 2];
        for (index, claim) in block.claims.iter().enumerate() {
            starred[kind(index)] |=
                matches!(claim.kind, Kind::Number(_, printed) if !printed.stars.is_none());
        }
        let judged: Vec<Outcome> = (pairs.into_iter().zip(accounts).enumerate())
            .map(|(index, (pair, account))| {
                judge.outcome(
                    block,
                    &block.claims[index],
                    pair,
                    account.map(|entry| &results.entries[entry]),
                    starred[kind(index)],
                )
            })
            .collect();
        judge.warnings.extend(doubts::of(block, &judged));
        outcomes.push(judged);
    }
    let mut doubts = judge.warnings;
    results.warnings.append(&mut doubts);
    let unused =
        results.entries.into_iter().zip(is_used).filter(|(entry, is_used)| !is_used && !entry.is_filler);
    Verdicts { outcomes, unused: unused.map(|(entry, _)| entry.id).collect(), warnings: results.warnings }
}
