//! The temporary folder in which a book is built. A run that is killed cannot remove its own, so the next one does.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const PREFIX: &str = "townsend-scratch-";
/// A file that the folder's owner locks, and only then signs.
const CLAIM: &str = ".in-use";
const SIGNATURE: &[u8] = b"townsend book, scratch folder\n";

pub(crate) struct Scratch {
    // Declared first, because Windows cannot remove a folder while a file in it is open.
    _claim: File,
    folder: tempfile::TempDir,
}

fn is_abandoned(folder: &Path) -> bool {
    let claim = folder.join(CLAIM);
    // An owner locks before it signs, so a signed file with a free lock has lost its owner.
    fs::symlink_metadata(&claim).is_ok_and(|file| file.is_file() && file.len() == SIGNATURE.len() as u64)
        && File::options().write(true).open(&claim).is_ok_and(|file| file.try_lock().is_ok())
}

impl Scratch {
    pub(crate) fn new_in(parent: &Path) -> io::Result<Self> {
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(PREFIX)
                && entry.file_type().is_ok_and(|kind| kind.is_dir())
                && is_abandoned(&entry.path())
            {
                // It may be another user's, which is no reason to stop.
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        let mut claim = File::create_new(folder.path().join(CLAIM))?;
        if claim.try_lock().is_ok() {
            claim.write_all(SIGNATURE)?;
        }
        Ok(Self { _claim: claim, folder })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Drop for Scratch {
    /// The claim goes last, so that a folder whose removal is interrupted is still known for what it is.
    fn drop(&mut self) {
        for entry in fs::read_dir(self.path()).into_iter().flatten().flatten() {
            if entry.file_name() != CLAIM {
                let _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path()));
            }
        }
    }
}
