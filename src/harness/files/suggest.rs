//! The name most like a missing one, in time that grows with the work.

use std::collections::HashMap;

use crate::input::nearest;

const MAX_CANDIDATES: usize = 200_000;

/// Few enough to compare letter by letter.
const FEW: usize = 64;

/// How many of many are compared letter by letter.
const SHORTLIST: usize = 6;

/// Comparisons of sketches and of letters, in all. A search after that suggests nothing.
const MAX_WORK: usize = 60_000_000;

/// Which pairs of letters a name holds, hashed into bits.
fn sketch(name: &str) -> [u128; 2] {
    let mut bits = [0; 2];
    for pair in name.as_bytes().windows(2).take(200) {
        let hash = usize::from(pair[0].to_ascii_lowercase()) * 37 + usize::from(pair[1].to_ascii_lowercase());
        bits[hash / 128 % 2] |= 1 << (hash % 128);
    }
    bits
}

pub(super) struct Suggestions<'a> {
    candidates: Vec<(&'a str, [u128; 2])>,
    known: HashMap<String, Option<&'a str>>,
    work: usize,
}

impl<'a> Suggestions<'a> {
    pub(super) fn among(candidates: impl Iterator<Item = &'a str>) -> Self {
        let candidates = candidates.take(MAX_CANDIDATES).map(|name| (name, sketch(name))).collect();
        Self { candidates, known: HashMap::new(), work: 0 }
    }

    pub(super) fn nearest(&mut self, name: &str) -> Option<&'a str> {
        if self.work > MAX_WORK || self.candidates.is_empty() {
            return None;
        }
        if let Some(known) = self.known.get(name) {
            return *known;
        }
        let own = sketch(name);
        let distance =
            |other: &[u128; 2]| (own[0] ^ other[0]).count_ones() + (own[1] ^ other[1]).count_ones();
        let mut ranked: Vec<(u32, usize)> =
            self.candidates.iter().enumerate().map(|(index, (_, other))| (distance(other), index)).collect();
        if ranked.len() > FEW {
            ranked.select_nth_unstable(SHORTLIST);
            ranked.truncate(SHORTLIST);
            ranked.sort_unstable();
        }
        let shortlist = ranked.iter().map(|&(_, index)| self.candidates[index].0);
        self.work += self.candidates.len()
            + 100
            + shortlist.clone().map(|other| other.len().min(200) * name.len().min(200)).sum::<usize>();
        let found = nearest(name, shortlist);
        self.known.insert(name.into(), found);
        found
    }
}
