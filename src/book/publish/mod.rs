//! Puts a finished build in the user's folder, without losing anything that was there.
//!
//! The process may be killed at any point. So the manifest lists a file before the file appears, and
//! until it is gone, and the next run clears away whatever this one leaves.

mod scratch;
mod steps;
mod survey;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{Error, Result};
pub(crate) use scratch::Scratch;
use survey::{LOCK, STAGING, Survey};

/// A folder that is missing, empty, or holds an earlier build and nothing else.
pub(crate) struct Destination(PathBuf);

impl Destination {
    pub(crate) fn new(folder: &Path) -> Result<Self> {
        let destination = Self(folder.into());
        destination.survey().map(|_| destination)
    }

    fn error(&self, problem: impl ToString) -> Error {
        Error::file(self.0.display(), problem.to_string())
    }

    fn survey(&self) -> Result<Survey> {
        let survey =
            Survey::of(&self.0).map_err(|error| self.error(format!("cannot hold the book: {error}")))?;
        match &survey.stranger {
            None => Ok(survey),
            Some(name) if survey.is_a_build => Err(self.error(format!(
                "holds `{name}`, which is not part of the earlier build; move it, or choose another --out"
            ))),
            Some(_) => {
                Err(self
                    .error("is not empty, and is not an earlier build of this book; choose another --out"))
            }
        }
    }

    /// Replaces the folder's contents with those of `built`, or leaves them as they were.
    pub(crate) fn receive(&self, built: &Path) -> Result<()> {
        let unwritable = |error: io::Error| self.error(format!("cannot be written: {error}"));
        // Not even the lock may go into a folder that has become someone else's.
        if !self.0.join(LOCK).exists() {
            self.survey()?;
        }
        let _lock = self.lock().map_err(unwritable)?;
        let survey = self.survey()?;
        // Everything is copied to the same disk first, so that each file appears whole.
        let staging = tempfile::Builder::new().prefix(STAGING).tempdir_in(&self.0).map_err(unwritable)?;
        let plan = steps::Plan::new(built, staging.path(), &self.0, &survey).map_err(unwritable)?;
        plan.carry_out().map_err(unwritable)
    }

    /// Makes two builds into one folder take turns. The system frees the lock of a killed process.
    fn lock(&self) -> io::Result<File> {
        fs::create_dir_all(&self.0)?;
        let file = File::options().write(true).create(true).truncate(false).open(self.0.join(LOCK))?;
        for _ in 0..200 {
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
                // Some network drives have no locks.
                Ok(()) | Err(TryLockError::Error(_)) => return Ok(file),
            }
        }
        Err(io::Error::other("another build is writing there"))
    }
}

#[cfg(test)]
mod tests;
