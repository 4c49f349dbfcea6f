//! Puts a finished build in the user's folder, without losing anything that was there.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Marks a folder as a build of this book, and lists its files.
const MANIFEST: &str = ".townsend-book";
const MANIFEST_HEADER: &str = "townsend book, manifest 1";
const STAGING: &str = ".townsend-staging-";

/// A folder that is missing, empty, or holds an earlier build and nothing else.
pub(crate) struct Destination(PathBuf);

/// The entries of a folder, apart from the leavings of an interrupted build.
fn entries(folder: &Path) -> io::Result<Vec<fs::DirEntry>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with(STAGING));
    entries.sort_by_key(fs::DirEntry::file_name);
    Ok(entries)
}

/// Every file and folder below `folder`, by relative path. Links are listed, and not followed.
fn listing(folder: &Path, prefix: &str, descend: &dyn Fn(&str) -> bool) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in entries(folder)? {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() && descend(&name) {
            names.extend(listing(&entry.path(), &format!("{name}/"), descend)?);
        }
        names.push(name);
    }
    Ok(names)
}

impl Destination {
    pub(crate) fn new(folder: &Path) -> Result<Self> {
        let destination = Self(folder.into());
        destination.check().map(|()| destination)
    }

    fn error(&self, problem: impl ToString) -> Error {
        Error::file(self.0.display(), problem)
    }

    fn check(&self) -> Result<()> {
        let manifest =
            fs::read_to_string(self.0.join(MANIFEST)).ok().filter(|text| text.starts_with(MANIFEST_HEADER));
        let ours: HashSet<&str> =
            manifest.iter().flat_map(|text| text.lines().skip(1).chain([MANIFEST])).collect();
        let found = match listing(&self.0, "", &|name| ours.contains(name)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            other => other.map_err(|error| self.error(format!("cannot hold the book: {error}")))?,
        };
        match found.iter().find(|name| !ours.contains(name.as_str())) {
            None => Ok(()),
            Some(_) if manifest.is_none() => {
                Err(self
                    .error("is not empty, and is not an earlier build of this book; choose another --out"))
            }
            Some(name) => Err(self.error(format!(
                "holds `{name}`, which is not part of the earlier build; move it, or choose another --out"
            ))),
        }
    }

    /// Replaces the folder's contents with those of `built`, or leaves them as they were.
    pub(crate) fn receive(&self, built: &Path) -> Result<()> {
        self.check()?;
        self.swap_in(built).map_err(|error| self.error(format!("cannot be written: {error}")))
    }

    fn swap_in(&self, built: &Path) -> io::Result<()> {
        // Everything is copied to the same disk first, so that only renames can be interrupted.
        fs::create_dir_all(&self.0)?;
        let staging = tempfile::Builder::new().prefix(STAGING).tempdir_in(&self.0)?;
        let (new, old) = (staging.path().join("new"), staging.path().join("old"));
        let names = listing(built, "", &|_| true)?;
        [&new, &old].into_iter().try_for_each(fs::create_dir)?;
        for name in names.iter().rev() {
            let (from, to) = (built.join(name), new.join(name));
            if from.is_dir() { fs::create_dir_all(to)? } else { fs::copy(from, to).map(drop)? }
        }
        fs::write(new.join(MANIFEST), format!("{MANIFEST_HEADER}\n{}\n", names.join("\n")))?;

        let moves = |from: &Path, to: &Path| -> io::Result<Vec<_>> {
            Ok(entries(from)?.iter().map(|entry| (entry.path(), to.join(entry.file_name()))).collect())
        };
        let moves = [moves(&self.0, &old)?, moves(&new, &self.0)?].concat();
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) = fs::rename(from, to) {
                if moves[..done].iter().rev().try_for_each(|(from, to)| fs::rename(to, from)).is_err() {
                    // The earlier book is partly in there, so it must not be deleted.
                    let _ = staging.keep();
                }
                return Err(error);
            }
        }
        Ok(())
    }
}
