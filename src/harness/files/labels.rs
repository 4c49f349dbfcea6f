//! Finds a result by its labels, in whatever order and shape its table has them.

use std::collections::HashMap;

use crate::input::sheet::vocabulary::{self, ESTIMATE};

/// A label, after [`vocabulary::loose`].
pub(super) type Word = u32;

/// Stands for the first statistic beneath an estimate, whatever the notes call it.
pub(super) const BENEATH: &str = "(…)";

/// The most results looked at in all searches of one file.
pub(super) const MAX_STEPS: usize = 200_000_000;

/// What programs and people put before the number of a regression.
const MODELS: &[&str] = &["est", "m", "mod", "reg", "spec", "col", "column"];

/// What papers call the rows that pandas' `describe` gives.
const SUMMARIES: &[(&[&str], &str)] = &[
    (&["n"], "count"),
    (&["p25", "pctl25"], "25%"),
    (&["p50", "median"], "50%"),
    (&["p75", "pctl75"], "75%"),
];

/// The most dots at which a name is split into labels.
const MAX_PARTS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Other,
    Estimate,
    /// It names a statistic that goes with an estimate, so a claim must ask for it.
    Secondary,
}

#[derive(Default)]
pub(super) struct Labels {
    by_text: HashMap<String, Word>,
    by_loose: HashMap<String, Word>,
    /// Labels less a remark in parentheses, or none where several are then alike.
    by_short: HashMap<String, Option<Word>>,
    /// The results that have each word, in order.
    holders: Vec<Vec<u32>>,
    words: Vec<(Word, Role)>,
    /// Where each result's words start, and how many they are.
    spans: Vec<(u32, u32)>,
}

pub(super) enum Search {
    /// The best results, of which there may be none or several.
    Found(Vec<usize>),
    OutOfSteps,
}

impl Labels {
    pub(super) fn word(&mut self, text: &str) -> Word {
        if let Some(&word) = self.by_text.get(text) {
            return word;
        }
        let next = self.holders.len() as Word;
        let loose = if text == BENEATH { text.into() } else { vocabulary::loose(text) };
        let word = *self.by_loose.entry(loose).or_insert(next);
        if word == next {
            self.holders.push(Vec::new());
            if let Some(short) = vocabulary::shortened(text) {
                self.by_short
                    .entry(vocabulary::loose(short))
                    .and_modify(|known| *known = None)
                    .or_insert(Some(word));
            }
        }
        self.by_text.insert(text.into(), word);
        word
    }

    /// What a column's heading, or a key, says of the numbers under it.
    pub(super) fn role(heading: &str) -> Role {
        match vocabulary::loose(heading).as_str() {
            ESTIMATE | "b" => Role::Estimate,
            word if vocabulary::is_secondary(word) => Role::Secondary,
            _ => Role::Other,
        }
    }

    pub(super) fn attach(&mut self, entry: usize, words: &[(Word, Role)]) {
        self.spans.resize(self.spans.len().max(entry + 1), (0, 0));
        self.spans[entry] = (self.words.len() as u32, words.len() as u32);
        self.words.extend(words);
        for (word, _) in words {
            let holders = &mut self.holders[*word as usize];
            if holders.last() != Some(&(entry as u32)) {
                holders.push(entry as u32);
            }
        }
    }

    pub(super) fn get(&self, text: &str, is_loose: bool) -> Option<Word> {
        let exact = self.by_text.get(text);
        exact.or_else(|| self.by_loose.get(&is_loose.then(|| vocabulary::loose(text))?)).copied()
    }

    /// The label that a paper's own stands for: itself, or else one of its usual other spellings.
    pub(super) fn like(&self, text: &str, is_column: bool) -> Option<Word> {
        let get = |text: &str| self.get(text, true).filter(|_| !text.trim().is_empty());
        let as_panel = || {
            let (letter, words) = vocabulary::panel_parts(text)?;
            get(words).or_else(|| get(&format!("Panel {letter}"))).or_else(|| get(letter))
        };
        let as_model = || {
            let number: u8 = text.strip_prefix('(')?.strip_suffix(')')?.parse().ok().filter(|_| is_column)?;
            MODELS.iter().find_map(|name| get(&format!("{name}{number}")))
        };
        let as_summary = || {
            let own = vocabulary::loose(text);
            get(SUMMARIES.iter().find(|(names, _)| names.contains(&own.as_str()))?.1)
        };
        get(text)
            .or_else(|| get(vocabulary::shortened(text)?))
            .or_else(as_panel)
            .or_else(as_model)
            .or_else(as_summary)
            .or_else(|| *self.by_short.get(&vocabulary::loose(text))?)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.by_text.keys().map(String::as_str)
    }

    /// The fewest labels that spell the name when joined by dots, which labels may also hold.
    pub(super) fn split(&self, name: &str, is_loose: bool) -> Option<Vec<Word>> {
        if let Some(word) = self.get(name, is_loose) {
            return Some(vec![word]);
        }
        let ends: Vec<usize> =
            name.match_indices('.').map(|(at, _)| at).take(MAX_PARTS).chain([name.len()]).collect();
        let mut best: Vec<(usize, Vec<Word>)> = vec![(0, Vec::new())];
        for &end in ends.iter().filter(|_| !self.holders.is_empty()) {
            let ways = best.iter().filter_map(|(start, words)| {
                Some([words, &[self.get(name.get(*start..end)?, is_loose)?][..]].concat())
            });
            if let Some(words) = ways.min_by_key(Vec::len) {
                best.push((end + 1, words));
            }
        }
        best.pop().filter(|(start, _)| *start > name.len()).map(|(_, words)| words)
    }

    /// The results that have all these words. Those with no others come first, then estimates, and
    /// among equals those that have the words in this order.
    pub(super) fn search(&self, wanted: &[Word], steps: &mut usize) -> Search {
        let Some(holders) =
            wanted.iter().map(|&word| &self.holders[word as usize]).min_by_key(|holders| holders.len())
        else {
            return Search::Found(Vec::new());
        };
        let Some(left) = steps.checked_sub(holders.len()) else { return Search::OutOfSteps };
        *steps = left;
        let (mut best, mut found, mut others) = (None, Vec::new(), Vec::new());
        for entry in holders.iter().map(|&entry| entry as usize) {
            let (start, count) = self.spans[entry];
            let words = &self.words[start as usize..][..count as usize];
            others.clear();
            others.extend_from_slice(words);
            let mut asked = Role::Other;
            let has_all = wanted.iter().all(|word| {
                let position = others.iter().position(|(other, _)| other == word);
                position.map(|position| asked = asked.max(others.remove(position).1)).is_some()
            });
            if !has_all
                || (asked != Role::Secondary && others.iter().any(|(_, role)| *role == Role::Secondary))
            {
                continue;
            }
            let mut in_order = words.iter();
            let rank = Some((
                !others.iter().any(|(_, role)| *role == Role::Other),
                others.iter().any(|(_, role)| *role == Role::Estimate),
                wanted.iter().all(|word| in_order.any(|(other, _)| other == word)),
            ));
            if rank > best {
                (best, found) = (rank, Vec::new());
            }
            found.extend((rank == best).then_some(entry));
        }
        Search::Found(found)
    }
}
