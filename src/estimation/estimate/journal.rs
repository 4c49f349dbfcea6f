//! The file from which a run is taken up again, `run.jsonl`.
//!
//! Each line is JSON: first the header, then the modes, and then one for each round of the sampler. Lines are only
//! ever added, so a kill can spoil at most the last, which then has no line end and is dropped.

use std::fs::{self, File, TryLockError};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Settings;
use super::starts::Start;
use crate::dispersed::Options;
use crate::estimation::Problem;
use crate::estimation::mode::Mode;
use crate::estimation::sampler::Round;
use crate::{Error, Result};

const NAME: &str = "run.jsonl";
const KIND: &str = "townsend estimate";

/// Later releases must go on reading this format.
const FORMAT: u64 = 1;

/// Two log densities within this are of one model, solved by two releases or on two machines.
const SAME_DENSITY: f64 = 1e-5;

/// An inexact solution may also move each period's log density by so many times its residual.
const PER_RESIDUAL: f64 = 10.0;

/// The header's entry for the first log likelihood from an accurate solution, in a run with a loose tolerance.
const ACCURATE: &str = "accurate";

/// How far apart two log densities of one model may be, if its solutions have this residual.
fn slack(problem: &Problem, residual: f64) -> f64 {
    SAME_DENSITY + PER_RESIDUAL * problem.data().periods() as f64 * residual
}

/// A loose tolerance would hide a small edit to the model, so the start is solved once more without it.
fn accurate(problem: &Problem, start: &Start) -> Option<Value> {
    let options = Options { tolerance: None, starts: Some(0), trace: None, ..problem.options().clone() };
    let mut evaluator = problem.evaluator_with(options);
    let solution = evaluator.solution(&start.point).ok()?;
    let log_likelihood = evaluator.log_likelihood_of(&solution).ok()?;
    Some(json!({ "log_likelihood": log_likelihood, "slack": slack(problem, solution.residual) }))
}

/// The saved work: the modes if their search was finished, and the sampler's rounds.
type Opened = (Journal, Option<Vec<Mode>>, Vec<Round>);

/// The open file, which is locked against other runs. With no folder, nothing is kept.
pub(super) struct Journal {
    file: Option<(PathBuf, File)>,
    /// How far apart two log densities of this model may be.
    slack: f64,
}

/// What makes a run the one that it is. The model is known by its likelihood and not by its text, so that a comment
/// may be edited, but no equation or value that matters.
fn header(problem: &Problem, settings: &Settings, log_likelihood: f64) -> Value {
    let parameters = problem.parameters().iter().map(|own| {
        let prior = own.prior.as_ref().map(|prior| json!([prior.shape(), prior.mean(), prior.sd()]));
        json!({ "name": own.name, "start": own.start, "bounds": [own.lower, own.upper], "prior": prior })
    });
    // The hash of Fowler, Noll and Vo, which unlike the standard library's is the same in every release.
    let numbers =
        problem.data().columns.iter().flatten().map(|&x| if x.is_nan() { u64::MAX } else { x.to_bits() });
    let hash = (numbers.flat_map(u64::to_le_bytes)).fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    json!({
        "kind": KIND,
        "format": FORMAT,
        "seed": settings.seed,
        "chains": settings.chains,
        "draws": settings.draws,
        "searches": settings.searches,
        "tolerance": problem.options().tolerance,
        "data": format!("{hash:016x}"),
        "parameters": parameters.collect::<Vec<_>>(),
        "first_log_likelihood": log_likelihood,
    })
}

/// Whether two values agree but for rounding in their real numbers.
fn agree(saved: &Value, own: &Value) -> bool {
    match (saved, own) {
        (Value::Array(saved), Value::Array(own)) => {
            saved.len() == own.len() && saved.iter().zip(own).all(|(saved, own)| agree(saved, own))
        }
        (Value::Object(saved), Value::Object(own)) => {
            own.iter().all(|(key, own)| saved.get(key).is_some_and(|saved| agree(saved, own)))
        }
        _ if own.is_f64() => saved
            .as_f64()
            .zip(own.as_f64())
            .is_some_and(|(saved, own)| (saved - own).abs() <= 1e-12 * own.abs()),
        _ => saved == own,
    }
}

fn another_run(folder: &Path, difference: &str) -> Error {
    let problem = format!(
        "holds another run, with {difference}; choose a new folder, since a run is never overwritten"
    );
    Error::file(folder.display(), problem)
}

fn check_header(folder: &Path, saved: &Value, own: &Value, slack: f64) -> Result<()> {
    if saved["kind"] != KIND {
        return Err(Error::file(folder.join(NAME).display(), "is not the record of an estimation"));
    } else if saved["format"] != FORMAT {
        let problem =
            format!("holds a run in format {}, and this release reads format {FORMAT}", saved["format"]);
        return Err(Error::file(folder.display(), problem));
    }
    let differences = [
        ("seed", "another seed"),
        ("chains", "another number of chains"),
        ("draws", "another number of draws"),
        ("searches", "another number of searches"),
        ("tolerance", "another tolerance"),
        ("data", "other data"),
        ("parameters", "other parameters, priors or initial values"),
    ];
    if let Some((_, difference)) = differences.iter().find(|(key, _)| !agree(&saved[key], &own[key])) {
        return Err(another_run(folder, difference));
    }
    // A saved run need not have this entry.
    let accurate =
        |header: &Value| header[ACCURATE]["log_likelihood"].as_f64().zip(header[ACCURATE]["slack"].as_f64());
    if let Some((saved, own)) = accurate(saved).zip(accurate(own)) {
        same_model(folder, saved.0, own.0, saved.1.max(own.1))?;
    }
    let [saved, own] = [saved, own].map(|header| header["first_log_likelihood"].as_f64().unwrap_or(f64::NAN));
    same_model(folder, saved, own, slack)
}

fn same_model(folder: &Path, saved: f64, own: f64, slack: f64) -> Result<()> {
    let is_same = (saved - own).abs() < slack + 1e-10 * own.abs();
    is_same.then_some(()).ok_or_else(|| another_run(folder, "another model, calibration or information"))
}

pub(super) fn unwritable(path: &Path, cause: std::io::Error) -> Error {
    Error::file(path.display(), format!("cannot be written: {cause}")).caused_by(cause)
}

fn open_locked(folder: &Path) -> Result<File> {
    let path = folder.join(NAME);
    if folder.exists() && !folder.is_dir() {
        return Err(Error::file(folder.display(), "is a file, and a run is kept in a folder"));
    }
    fs::create_dir_all(folder).map_err(|cause| unwritable(folder, cause))?;
    let mut entries = fs::read_dir(folder).map_err(|cause| unwritable(folder, cause))?.flatten();
    // File managers and version control leave hidden files in an empty folder.
    if !path.exists() && entries.any(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        return Err(Error::file(folder.display(), "holds other files; choose a new or empty folder"));
    }
    let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
    let file = file.map_err(|cause| unwritable(&path, cause))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Error::file(folder.display(), "is in use by a run that is still going"))
        }
        // Some network drives have no locks, which is no reason to refuse them.
        _ => Ok(file),
    }
}

/// The whole lines of the file, in turn.
struct Lines<'a> {
    path: &'a Path,
    reader: BufReader<&'a File>,
    /// The lines and bytes read so far, and what is left after the last whole line.
    count: usize,
    length: u64,
    rest: Vec<u8>,
}

impl Lines<'_> {
    fn next<T: DeserializeOwned>(&mut self, is_sound: impl Fn(&T) -> bool) -> Result<Option<T>> {
        let mut line = Vec::new();
        let read = self.reader.read_until(b'\n', &mut line);
        read.map_err(|cause| Error::file(self.path.display(), format!("cannot be read: {cause}")))?;
        if !line.ends_with(b"\n") {
            self.rest.extend(line);
            return Ok(None);
        }
        (self.count, self.length) = (self.count + 1, self.length + line.len() as u64);
        serde_json::from_slice(&line).ok().filter(is_sound).map(Some).ok_or_else(|| {
            let place = format!("{}:{}", self.path.display(), self.count);
            Error::file(place, "is damaged; cut the file before this line, or choose a new folder")
        })
    }
}

impl Journal {
    pub(super) fn open(problem: &Problem, settings: &Settings, start: &Start) -> Result<Opened> {
        // Only a search stops at the tolerance, and where it stops differs from one release to the next.
        let searched = problem.options().tolerance.filter(|_| start.solution.rounds > 1);
        let slack = slack(problem, searched.unwrap_or(start.solution.residual));
        let Some(folder) = &settings.folder else {
            return Ok((Self { file: None, slack }, None, Vec::new()));
        };
        let (mut file, path, count) = (open_locked(folder)?, folder.join(NAME), problem.parameters().len());
        let mut own = header(problem, settings, start.log_likelihood);
        if let Some(accurate) = searched.and_then(|_| accurate(problem, start)) {
            own[ACCURATE] = accurate;
        }
        let mut lines =
            Lines { path: &path, reader: BufReader::new(&file), count: 0, length: 0, rest: Vec::new() };
        match lines.next::<Value>(|_| true)? {
            Some(saved) => check_header(folder, &saved, &own, slack)?,
            None if own.to_string().as_bytes().starts_with(&lines.rest) => {}
            None => check_header(folder, &Value::Null, &own, slack)?,
        }
        let modes =
            lines.next(|modes: &Vec<Mode>| !modes.is_empty() && modes.iter().all(|mode| mode.fits(count)))?;
        let mut rounds = Vec::new();
        while let Some(round) = lines.next(|round: &Round| round.fits(settings.chains, count))? {
            rounds.push(round);
        }
        let (length, is_torn) = (lines.length, !lines.rest.is_empty());
        let cut = if is_torn { file.set_len(length) } else { Ok(()) };
        cut.and_then(|()| file.seek(SeekFrom::Start(length))).map_err(|cause| unwritable(&path, cause))?;
        let mut journal = Self { file: Some((folder.clone(), file)), slack };
        if length == 0 {
            journal.append(&own)?;
        }
        Ok((journal, modes, rounds))
    }

    /// Refuses a model that agrees with the saved one at the start, but not at the mode.
    pub(super) fn confirm(&self, saved_height: f64, height: f64) -> Result<()> {
        self.file.iter().try_for_each(|(folder, _)| same_model(folder, saved_height, height, self.slack))
    }

    pub(super) fn append(&mut self, record: &impl Serialize) -> Result<()> {
        let Some((folder, file)) = &mut self.file else { return Ok(()) };
        let line = serde_json::to_string(record).map_err(std::io::Error::other);
        line.and_then(|line| file.write_all((line + "\n").as_bytes()))
            .map_err(|cause| unwritable(&folder.join(NAME), cause))
    }
}
