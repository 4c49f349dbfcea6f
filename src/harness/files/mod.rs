//! What a paper prints, held against results that some other program computed.

mod doubts;
mod entry;
mod folders;
mod hints;
mod labels;
mod listed;
mod map;
mod pairing;
mod paths;
mod published;
mod request;
mod results;
mod suggest;
#[cfg(test)]
mod tests;
mod verdicts;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::claims::{Kind, to_csv};
use super::id::canonical;
use super::judge::judge;
use super::report::Group;
use super::{Failure, Outcome, Report};
use crate::input::{Document, extension};
use crate::{Error, Result};
use folders::Folder;
use map::Map;
use published::{Block, Published, stem};
use request::Request;
use results::{Results, Wanted};
use verdicts::Verdicts;

/// An id as it is matched, copied only if it has to be.
fn key(id: &str) -> Cow<'_, str> {
    if id.contains(['[', ']']) { canonical(id).into() } else { id.trim().into() }
}

/// Checks what a paper prints against what its code computed.
///
/// Either may be a table in LaTeX, CSV, JSON or plain text, or a folder of them. `claims` may also be a list
/// of claims in CSV or TOML, and `results` a list of values in CSV, JSON or TOML.
///
/// # Errors
/// [`Error::File`](crate::Error::File) if either is malformed. A missing result is no error: its claim fails.
pub fn check_files(claims: &Path, results: &Path) -> Result<Report> {
    check_paths(claims, results, &Map::default())
}

/// As [`check_files`], with a file that says what the results call the paper's rows, columns and tables.
///
/// Each line of `map` is the paper's name, a comma, the name in the results, and perhaps a scale.
///
/// # Errors
/// [`Error::File`](crate::Error::File) if any of the three is malformed.
pub fn check_files_with_map(claims: &Path, results: &Path, map: &Path) -> Result<Report> {
    check_paths(claims, results, &Map::read(&Document::read(map)?)?)
}

/// What was read from a file or a folder, as a claims CSV, and the warnings.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn claims_as_csv(path: &Path) -> Result<(String, Vec<String>)> {
    let (Published { mut blocks, mut warnings, .. }, unreadable) = read_published(path, true)?;
    warnings.extend(unreadable.iter().map(|(_, error)| error.to_string()));
    for block in &mut blocks {
        let fits: Vec<bool> = block
            .claims
            .iter()
            .map(|claim| block.has_labels() || matches!(claim.kind, Kind::Number(..)))
            .collect();
        if fits.contains(&false) {
            warnings.push(format!(
                "{}: its statements are left out, since only TOML can hold them",
                block.source
            ));
        }
        block.retain(&fits);
        block
            .claims
            .iter_mut()
            .filter(|_| !block.file.is_empty())
            .for_each(|claim| claim.id = format!("{}.{}", block.file, claim.id));
    }
    let titles: Vec<String> = blocks.iter().map(Block::title).collect();
    let claims = blocks.iter().zip(&titles).flat_map(|(block, title)| {
        block
            .claims
            .iter()
            .enumerate()
            .map(move |(index, claim)| (claim, title.as_str(), block.addresses.get(index)))
    });
    Ok((to_csv::write(claims), warnings))
}

fn read_published(path: &Path, any_object: bool) -> Result<(Published, Vec<(String, Error)>)> {
    if path.is_dir() {
        let (published, mut unreadable) = Folder::read(path)?.published()?;
        if published.blocks.is_empty() {
            return Err(unreadable.pop().map_or_else(
                || Error::file(path.display().to_string(), "holds no table of numbers"),
                |(_, error)| error,
            ));
        }
        return Ok((published, unreadable));
    }
    let document = Document::read(path)?;
    let mut published = Published::read(&document, any_object)?.require_claims(&document)?;
    published.blocks.iter_mut().for_each(|block| block.path = path.into());
    Ok((published, Vec::new()))
}

/// Drops the claims that the map pairs with nothing.
fn leave_out(published: &mut Published, map: &Map) {
    let mut count = 0;
    for block in published.blocks.iter_mut().filter(|_| !map.is_empty()) {
        let keep: Vec<bool> =
            (0..block.claims.len()).map(|index| !Request::of(block, index, map).is_left_out).collect();
        count += keep.iter().filter(|keep| !**keep).count();
        block.retain(&keep);
    }
    published.blocks.retain(|block| !block.claims.is_empty());
    published
        .warnings
        .extend((count > 0).then(|| format!("the map leaves {count} of the published numbers unchecked")));
}

fn against(blocks: &[&Block], document: Document, map: &Map) -> Result<Verdicts> {
    let ids = std::cell::LazyCell::new(|| -> HashSet<Cow<'_, str>> {
        blocks
            .iter()
            .flat_map(|block| block.claims.iter().map(|claim| key(block.short_id(&claim.id))))
            .collect()
    });
    let has_id =
        |id: &str| ids.contains(&key(id)) || id.strip_suffix("[0]").is_some_and(|id| ids.contains(&key(id)));
    let sample =
        blocks.iter().flat_map(|block| &block.claims).take(100).map(|claim| claim.id.as_str()).collect();
    let results = Results::read(
        &document,
        &Wanted { has_labels: blocks.iter().any(|block| block.has_labels()), has_id: &has_id, sample },
    )?;
    drop((ids, document));
    Ok(verdicts::of(blocks, results, map))
}

fn all_failed(block: &Block, failure: &Failure) -> Vec<Outcome> {
    block.claims.iter().map(|claim| judge(claim, Err(failure.clone()), None)).collect()
}

fn add(report: &mut Report, block: Block, mut outcomes: Vec<Outcome>, results: String) {
    outcomes
        .iter_mut()
        .filter(|_| !block.file.is_empty())
        .for_each(|outcome| outcome.id = format!("{}.{}", block.file, outcome.id));
    let is_table = block.has_labels() || !block.file.is_empty();
    let name = Some(block.title())
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| if is_table { stem(&block.path) } else { "claims".into() });
    report.add(Group { name, results, is_table, picture: block.picture, outcomes: 0..0 }, outcomes);
}

fn check_paths(claims: &Path, results: &Path, map: &Map) -> Result<Report> {
    // Plain values on the left and a CSV file on the right are more likely the wrong way round.
    let are_alike = results.is_dir() || extension(results) == extension(claims);
    let (mut published, unreadable) = read_published(claims, are_alike)?;
    leave_out(&mut published, map);
    let Published { blocks, mut warnings, .. } = published;
    if blocks.is_empty() {
        return Err(Error::file(claims.display().to_string(), "the map leaves out every one of its numbers"));
    }
    let folder = results.is_dir().then(|| Folder::read(results)).transpose()?;
    let mut outcomes: Vec<Vec<Outcome>> = vec![Vec::new(); blocks.len()];
    let mut partners: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
    for (index, block) in blocks.iter().enumerate() {
        match folder.as_ref().map_or_else(|| Ok(results.into()), |folder| folder.partner(block, map)) {
            Ok(path) => partners.entry(path).or_default().push(index),
            Err(cause) => outcomes[index] = all_failed(block, &Failure::Missing(cause)),
        }
    }
    let (mut unused, mut sources) = (Vec::new(), vec![String::new(); blocks.len()]);
    for (path, indices) in &partners {
        let members: Vec<&Block> = indices.iter().map(|&index| &blocks[index]).collect();
        let mut verdicts = match Document::read(path).and_then(|document| against(&members, document, map)) {
            Ok(verdicts) => verdicts,
            // One bad file among many must not hide the rest.
            Err(error) if folder.is_some() => {
                let failure = Failure::Unusable(error.to_string());
                Verdicts {
                    outcomes: members.iter().map(|block| all_failed(block, &failure)).collect(),
                    unused: Vec::new(),
                    warnings: Vec::new(),
                }
            }
            Err(error) => return Err(error),
        };
        for (&index, judged) in indices.iter().zip(verdicts.outcomes) {
            (outcomes[index], sources[index]) = (judged, path.display().to_string());
        }
        verdicts
            .unused
            .iter_mut()
            .filter(|_| folder.is_some())
            .for_each(|id| *id = format!("{}.{id}", stem(path)));
        unused.append(&mut verdicts.unused);
        warnings.append(&mut verdicts.warnings);
    }
    warnings
        .extend(folder.and_then(|folder| folder.unused(&partners.keys().map(PathBuf::as_path).collect())));
    warnings.extend(map.warnings());

    let mut report = Report::of_files(unused, warnings);
    for ((block, outcomes), results) in blocks.into_iter().zip(outcomes).zip(sources) {
        add(&mut report, block, outcomes, results);
    }
    for (name, error) in
        unreadable.into_iter().filter(|(name, _)| !map.get(name).is_some_and(|pair| pair.results.is_empty()))
    {
        let outcome = Outcome::failed(&name, Failure::Unusable(error.to_string()));
        report.add(
            Group { name, results: String::new(), is_table: true, picture: None, outcomes: 0..0 },
            vec![outcome],
        );
    }
    Ok(report)
}
