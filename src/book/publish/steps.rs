//! The steps from one build to the next. After any of them, each page is whole and has its styles and scripts.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::survey::{LOCK, MANIFEST, MANIFEST_HEADER, STAGED, Survey, entries, listing};

pub(super) enum Step {
    MakeFolder(PathBuf),
    /// A rename, with a copy of the file that it replaces, if any.
    Move {
        from: PathBuf,
        to: PathBuf,
        replaced: Option<PathBuf>,
    },
    /// A file or a folder of the earlier build that the new one lacks.
    Remove(PathBuf),
    /// The staging folder of an interrupted build.
    Clear(PathBuf),
}

pub(super) struct Plan {
    /// Puts the new build in place. These can be undone.
    pub(super) arrival: Vec<Step>,
    /// Removes what is left of the earlier one, and then strikes it from the manifest.
    pub(super) tidying: Vec<Step>,
}

fn write_manifest<'a>(path: &Path, names: impl Iterator<Item = &'a str>) -> io::Result<()> {
    let names: BTreeSet<&str> = names.chain([LOCK]).collect();
    let mut file = fs::File::create(path)?;
    file.write_all(format!("{MANIFEST_HEADER}\n{}\n", Vec::from_iter(names).join("\n")).as_bytes())
}

impl Plan {
    /// Copies `built` into `staging`, and changes nothing else.
    pub(super) fn new(built: &Path, staging: &Path, folder: &Path, survey: &Survey) -> io::Result<Self> {
        let [new, old, manifests] = STAGED.map(|name| staging.join(name));
        [&new, &old, &manifests].into_iter().try_for_each(fs::create_dir)?;
        let mut arriving = listing(built, &|_| true)?;
        arriving.sort_by_key(|(name, _)| name.ends_with(".html"));
        let names = || arriving.iter().map(|(name, _)| name.as_str());

        let (both, last) = (manifests.join("both"), manifests.join("last"));
        write_manifest(&both, names().chain(survey.earlier.iter().map(String::as_str)))?;
        write_manifest(&last, names())?;
        let replace = |from: PathBuf, to: PathBuf, copy: PathBuf| -> io::Result<Step> {
            let replaced = to.is_file().then(|| fs::copy(&to, &copy).map(|_| copy)).transpose()?;
            Ok(Step::Move { from, to, replaced })
        };

        let mut arrival = vec![replace(both, folder.join(MANIFEST), manifests.join("earlier"))?];
        for (number, (name, kind)) in arriving.iter().enumerate() {
            let [from, aside] = [&new, &old].map(|side| side.join(number.to_string()));
            let to = folder.join(name);
            let is_in_the_way = to.exists() && to.is_dir() != kind.is_dir();
            if is_in_the_way {
                arrival.push(Step::Move { from: to.clone(), to: aside.clone(), replaced: None });
            }
            if kind.is_dir() {
                arrival.extend((!to.is_dir()).then_some(Step::MakeFolder(to)));
            } else {
                fs::copy(built.join(name), &from)?;
                arrival.push(replace(from, to, aside)?);
            }
        }

        // Where the disk ignores case, a file that was only renamed in case is the new one.
        let is_kept = |earlier: &str| {
            names().any(|name| {
                name == earlier || (name.eq_ignore_ascii_case(earlier) && folder.join(name).exists())
            })
        };
        let stale = survey.earlier.iter().rev().filter(|name| !is_kept(name));
        let mut tidying: Vec<Step> = stale.map(|name| Step::Remove(folder.join(name))).collect();
        tidying.extend(survey.leavings.iter().cloned().map(Step::Clear));
        tidying.push(Step::Move { from: last, to: folder.join(MANIFEST), replaced: None });
        Ok(Self { arrival, tidying })
    }

    pub(super) fn carry_out(&self) -> io::Result<()> {
        for (done, step) in self.arrival.iter().enumerate() {
            if let Err(error) = step.take() {
                // If this fails too, the manifest still covers both builds.
                let _ = self.arrival[..done].iter().rev().try_for_each(Step::undo);
                return Err(error);
            }
        }
        // The new book is whole. What cannot be removed now stays listed, and the next build tries again.
        let _ = self.tidying.iter().try_for_each(Step::take);
        Ok(())
    }
}

impl Step {
    pub(super) fn take(&self) -> io::Result<()> {
        match self {
            Self::MakeFolder(path) => fs::create_dir(path),
            Self::Move { from, to, .. } => fs::rename(from, to),
            Self::Remove(path) if path.is_file() => fs::remove_file(path),
            // Only a file manager's litter may go with a folder.
            Self::Remove(path) if path.is_dir() && entries(path)?.is_empty() => fs::remove_dir_all(path),
            Self::Remove(_) => Ok(()),
            Self::Clear(path) => fs::remove_dir_all(path),
        }
    }

    fn undo(&self) -> io::Result<()> {
        match self {
            Self::MakeFolder(path) => fs::remove_dir(path),
            Self::Move { to, replaced: Some(copy), .. } => fs::rename(copy, to),
            Self::Move { from, to, replaced: None } => fs::rename(to, from),
            Self::Remove(_) | Self::Clear(_) => Ok(()),
        }
    }
}
