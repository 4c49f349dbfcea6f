//! What a folder holds: an earlier build, the leavings of an interrupted one, or the user's own files.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// Marks a folder as a build of this book, and lists its files and folders.
pub(super) const MANIFEST: &str = ".townsend-book";
pub(super) const MANIFEST_HEADER: &str = "townsend book, manifest 1";
pub(super) const LOCK: &str = ".townsend-lock";
pub(super) const STAGING: &str = ".townsend-staging-";
/// All that a staging folder holds: the files that arrive, those that they replace, and the manifests.
pub(super) const STAGED: [&str; 3] = ["new", "old", "manifests"];

#[derive(Default)]
pub(super) struct Survey {
    pub(super) is_a_build: bool,
    /// The earlier build's files and folders, each folder before its contents.
    pub(super) earlier: Vec<String>,
    /// The staging folders of interrupted builds.
    pub(super) leavings: Vec<PathBuf>,
    /// The first thing that no build put there.
    pub(super) stranger: Option<String>,
}

/// Whether a file manager writes a file of this name into the folders that it shows.
fn is_litter(name: &str) -> bool {
    const NAMES: [&str; 7] =
        [".DS_Store", ".localized", "Icon\r", "Thumbs.db", "ehthumbs.db", "desktop.ini", ".directory"];
    name.starts_with("._") || NAMES.iter().any(|litter| litter.eq_ignore_ascii_case(name))
}

/// A folder's entries by name, without the litter.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<(String, fs::FileType)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, kind) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type()?);
        if !(kind.is_file() && is_litter(&name)) {
            entries.push((name, kind));
        }
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

/// Everything below `root` by relative path, each folder before its contents. Links are not followed.
pub(super) fn listing(
    root: &Path,
    descend: &dyn Fn(&str) -> bool,
) -> io::Result<Vec<(String, fs::FileType)>> {
    let mut found = entries(root)?;
    let mut next = 0;
    while let Some((folder, kind)) = found.get(next).cloned() {
        if kind.is_dir() && descend(&folder) {
            let inside = entries(&root.join(&folder))?;
            found.extend(inside.into_iter().map(|(name, kind)| (format!("{folder}/{name}"), kind)));
        }
        next += 1;
    }
    Ok(found)
}

fn is_staging(folder: &Path, name: &str) -> bool {
    let is_staged = |(name, _): &(String, fs::FileType)| STAGED.contains(&name.as_str());
    name.starts_with(STAGING)
        && entries(&folder.join(name)).map_or(true, |inside| inside.iter().all(is_staged))
}

impl Survey {
    pub(super) fn of(folder: &Path) -> io::Result<Self> {
        let top = match entries(folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            other => other?,
        };
        let stagings = top.iter().filter(|(name, kind)| kind.is_dir() && is_staging(folder, name));
        let leavings: Vec<PathBuf> = stagings.map(|(name, _)| folder.join(name)).collect();

        // Version 0.1 moved the manifest through its staging folder, where an interruption could leave it.
        let homes = leavings.iter().flat_map(|staging| [staging.join("old"), staging.join("new")]);
        let manifests: Vec<String> = (homes.chain([folder.into()]))
            .filter_map(|home| fs::read_to_string(home.join(MANIFEST)).ok())
            .filter(|text| text.starts_with(MANIFEST_HEADER))
            .collect();
        let listed: HashSet<&str> =
            manifests.iter().flat_map(|text| text.lines().skip(1).chain([MANIFEST])).collect();

        let mut survey = Self { is_a_build: !manifests.is_empty(), leavings, ..Self::default() };
        for (name, kind) in listing(folder, &|name| listed.contains(name))? {
            if (name == LOCK && kind.is_file()) || survey.leavings.contains(&folder.join(&name)) {
                continue;
            }
            // A build makes no links, and must not write through one.
            if !listed.contains(name.as_str()) || kind.is_symlink() {
                survey.stranger.get_or_insert(name);
            } else if name != MANIFEST {
                survey.earlier.push(name);
            }
        }
        Ok(survey)
    }
}
