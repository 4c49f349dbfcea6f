//! Folders of tables, and which results file answers which table.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::map::Map;
use super::published::{Block, Published, stem};
use crate::harness::claims::{MAX_CLAIMS, too_many_claims};
use crate::input::sheet::vocabulary::loose;
use crate::input::{Document, extension, foreign, nearest, quoted};
use crate::{Error, Result};

const MAX_FILES: usize = 10_000;

/// In the order in which they are preferred as results.
const TABLES: &[&str] = &["csv", "tsv", "json", "jsonl", "ndjson", "toml", "tex", "ltx"];

/// These may hold tables, or only prose.
const TEXTS: &[&str] = &["txt", "dat", "out", "tab", "md", "xls", ""];

pub(super) struct Folder {
    root: PathBuf,
    /// From the root, in order.
    files: Vec<PathBuf>,
    by_stem: HashMap<String, Vec<usize>>,
}

/// A path as it stands in ids, alike on every system.
fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// The rank of a file as a source of numbers, if it can be one.
fn rank(path: &Path) -> Option<usize> {
    let extension = extension(path);
    let exportable =
        || foreign::advice_for(&extension).filter(|_| !foreign::is_document(&extension)).map(|_| usize::MAX);
    TABLES.iter().chain(TEXTS).position(|known| *known == extension).or_else(exportable)
}

impl Folder {
    /// Hidden files, and links to folders, are passed over.
    pub(super) fn read(root: &Path) -> Result<Self> {
        let (mut files, mut pending, mut count) = (Vec::new(), vec![PathBuf::new()], 0);
        while let Some(folder) = pending.pop() {
            let unreadable = |error: std::io::Error| {
                Error::file(root.join(&folder).display().to_string(), format!("cannot be read: {error}"))
                    .caused_by(error)
            };
            for entry in std::fs::read_dir(root.join(&folder)).map_err(unreadable)? {
                let entry = entry.map_err(unreadable)?;
                count += 1;
                if count > MAX_FILES {
                    return Err(Error::file(
                        root.display().to_string(),
                        format!("it holds more than the limit of {MAX_FILES} files"),
                    ));
                }
                let path = folder.join(entry.file_name());
                match entry.file_type().map_err(unreadable)? {
                    _ if entry.file_name().to_string_lossy().starts_with(['.', '~']) => {}
                    kind if kind.is_dir() => pending.push(path),
                    _ => files.extend(entry.path().is_file().then_some(path)),
                }
            }
        }
        files.sort();
        let mut by_stem: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, path) in files.iter().enumerate().filter(|(_, path)| rank(path).is_some()) {
            by_stem.entry(loose(&stem(path))).or_default().push(index);
        }
        Ok(Self { root: root.into(), files, by_stem })
    }

    /// Every table in the folder, and the name of each file that cannot be read with the cause.
    /// A file that another inputs is read as part of that one.
    pub(super) fn published(&self) -> Result<(Published, Vec<(String, Error)>)> {
        let (mut read, mut passed_over, mut count) = (Vec::new(), Vec::new(), 0);
        for path in &self.files {
            let is_table = TABLES.contains(&extension(path).as_str())
                || rank(path) == Some(usize::MAX)
                || extension(path) == "xls";
            let is_about =
                ["readme", "license", "licence", "makefile"].contains(&stem(path).to_lowercase().as_str());
            let document = || Document::read(&self.root.join(path));
            match rank(path)
                .filter(|_| !is_about)
                .map(|_| document().and_then(|document| Published::read(&document, true)))
            {
                Some(Ok(file)) if !file.blocks.is_empty() || !file.warnings.is_empty() && is_table => {
                    count += file.blocks.iter().map(|block| block.claims.len()).sum::<usize>();
                    read.push((path, Ok(file)));
                }
                Some(Err(error)) if is_table => read.push((path, Err(error))),
                _ => passed_over.push(path),
            }
            if count > MAX_CLAIMS {
                return Err(Error::file(self.root.display().to_string(), too_many_claims()));
            }
        }
        let inputs = read.iter().filter_map(|(_, file)| file.as_ref().ok()).flat_map(|file| &file.inputs);
        let inputs: HashSet<PathBuf> =
            inputs.filter_map(|input| Path::new(input).canonicalize().ok()).collect();
        let stands_alone =
            |path: &Path| !self.root.join(path).canonicalize().is_ok_and(|path| inputs.contains(&path));
        read.retain(|(path, _)| stands_alone(path));
        passed_over.retain(|path| stands_alone(path));

        let mut counts: HashMap<PathBuf, usize> = HashMap::new();
        read.iter().for_each(|(path, _)| *counts.entry(path.with_extension("")).or_default() += 1);
        let (mut all, mut unreadable) = (Published::default(), Vec::new());
        for (path, file) in read {
            let bare = path.with_extension("");
            let name = slashed(if counts[&bare] > 1 { path } else { &bare });
            match file {
                Ok(file) => {
                    all.warnings.extend(file.warnings);
                    all.blocks.extend(file.blocks.into_iter().map(|block| Block {
                        file: name.clone(),
                        path: path.clone(),
                        ..block
                    }));
                }
                Err(error) => unreadable.push((name, error)),
            }
        }
        all.warnings.extend(self.list("hold no table of numbers, and are passed over", &passed_over));
        Ok((all, unreadable))
    }

    fn list(&self, what: &str, paths: &[&PathBuf]) -> Option<String> {
        const MOST_LISTED: usize = 10;
        let names: Vec<String> = paths.iter().take(MOST_LISTED).map(|path| quoted(&slashed(path))).collect();
        let more = paths
            .len()
            .checked_sub(MOST_LISTED + 1)
            .map_or(String::new(), |more| format!(" and {} more", more + 1));
        (!paths.is_empty())
            .then(|| format!("{}: these files {what}: {}{more}", self.root.display(), names.join(", ")))
    }

    /// Says which files of results no table was held against.
    pub(super) fn unused(&self, used: &HashSet<&Path>) -> Option<String> {
        let is_unused = |path: &&PathBuf| {
            TABLES.contains(&extension(path).as_str()) && !used.contains(self.root.join(path).as_path())
        };
        self.list("answer no published table", &self.files.iter().filter(is_unused).collect::<Vec<_>>())
    }

    /// The file with the table's name, or why there is none. One in the same place, and then of the same kind, comes first.
    pub(super) fn partner(&self, block: &Block, map: &Map) -> Result<PathBuf, String> {
        let own_stem = stem(&block.path);
        let names = || {
            block.aliases.iter().chain([&block.name, &block.file, &own_stem]).filter(|name| !name.is_empty())
        };
        let told = names().find_map(|name| map.get(name)).map(|pair| pair.results.as_str());
        if let Some(path) = told.and_then(|told| {
            self.files.iter().find(|path| slashed(path) == told || slashed(&path.with_extension("")) == told)
        }) {
            return Ok(self.root.join(path));
        }
        let own = block.path.canonicalize().ok();
        // A label is often `tab:` and the file's name.
        let stems = told
            .into_iter()
            .chain(names().flat_map(|name| [name.as_str(), name.rsplit([':', '/']).next().unwrap_or(name)]));
        for name in stems {
            let candidates =
                self.by_stem.get(&loose(name)).into_iter().flatten().map(|&index| &self.files[index]);
            let order = |path: &Path| {
                (
                    stem(path) != name,
                    path.parent() != block.path.parent(),
                    extension(path) != extension(&block.path),
                    rank(path),
                )
            };
            let mut candidates: Vec<&PathBuf> = candidates
                .filter(|path| own.is_none() || self.root.join(path).canonicalize().ok() != own)
                .collect();
            candidates.sort_by_key(|path| order(path));
            match candidates[..] {
                [] => {}
                [first, second, ..] if order(first) == order(second) => {
                    return Err(format!(
                        "both {} and {} have this table's name; choose with --map",
                        quoted(&slashed(first)),
                        quoted(&slashed(second))
                    ));
                }
                [first, ..] => return Ok(self.root.join(first)),
            }
        }
        let name = told.unwrap_or(if block.name.is_empty() {
            &own_stem
        } else {
            block.aliases.first().unwrap_or(&block.name)
        });
        let stems: Vec<String> =
            self.files.iter().filter(|path| rank(path).is_some()).take(200).map(|path| stem(path)).collect();
        let near = nearest(name, stems.iter().map(String::as_str))
            .map_or(String::new(), |near| format!("; the nearest is {}", quoted(near)));
        Err(format!(
            "no file in {} is called {}{near}; --map pairs names that differ",
            self.root.display(),
            quoted(name)
        ))
    }
}
