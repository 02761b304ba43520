//! `--checkpoint`: a file that a job goes on from, and the thread that keeps it current.

mod groups;
mod ledger;
mod record;

pub use ledger::{Ledger, Outcome};

use super::options::{Common, TailName};
use super::progress::{self, Watchdog};
use super::{WRONG, note, usage};
use crate::command::Request;
use crate::kernel::signals::Deferral;
use crate::save::file;
use crate::{Error, Result};
use groups::Groups;
use record::{Description, Record};
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// The time between two writes, unless an option says.
const PERIOD: Duration = Duration::from_secs(60);
/// The time between two looks for a signal.
const GLANCE: Duration = Duration::from_millis(20);

/// The error of a command that has nothing to keep.
pub fn refusal() -> Error {
    usage("--checkpoint cannot be used here: this command gives no terms or digits to go on from")
}

pub struct Checkpoint {
    path: PathBuf,
    period: Duration,
    job: Description,
    groups: Arc<Groups>,
    ledger: Ledger,
    /// When this run began the file, if it did.
    begun: Option<Instant>,
    is_forgotten: AtomicBool,
}

/// The job. `input` is the expression or the contents of the file, and `None` for a batch.
fn describe(request: &Request, input: Option<Vec<u8>>, common: &Common) -> Description {
    let mut words = vec![("command", request.command().name_in_checkpoint().unwrap_or("").into())];
    words.extend(common.batch.as_ref().map(|_| ("--batch", String::new())));
    if common.file.is_some() {
        words.push(("--file", String::new()));
        words.extend(common.column.clone().map(|column| ("--column", column)));
        words.extend(common.tail.map(|tail| match tail {
            TailName::Zero => ("--tail", "zero".into()),
            TailName::Unknown => ("--tail", "unknown".into()),
        }));
    }
    words.extend(request.job());
    let entries = words.into_iter().map(|(name, value): (_, String)| (name, value.into_bytes()));
    let entries = entries.chain(input.map(|bytes| ("input", bytes)));
    entries.map(|(name, value)| (name.into(), value)).collect()
}

/// The name of an entry in which two jobs differ.
fn difference<'a>(ours: &'a Description, theirs: &'a Description) -> Option<&'a str> {
    let values = |job: &'a Description, name: &'a str| {
        job.iter().filter(move |(other, _)| other == name).map(|(_, value)| value)
    };
    let mut names = ours.iter().chain(theirs).map(|(name, _)| name.as_str());
    names.find(|name| !values(ours, name).eq(values(theirs, name)))
}

/// The contents of the file, if it exists.
fn contents(path: &Path) -> std::io::Result<Option<Vec<u8>>> {
    match std::fs::metadata(path) {
        Err(error) if error.kind() == NotFound => Ok(None),
        Ok(facts) if !facts.is_file() => Err(std::io::Error::other("it is not a regular file")),
        _ => std::fs::read(path).map(Some),
    }
}

impl Checkpoint {
    /// Reads the checkpoint, if one was asked for, and checks that it is of this job. Nothing is written yet.
    pub fn open(
        request: &Request,
        input: Option<Vec<u8>>,
        common: &Common,
    ) -> Result<Option<Checkpoint>> {
        let Some(path) = &common.checkpoint else { return Ok(None) };
        if path == Path::new("-") || common.svg.as_ref() == Some(path) {
            return Err(usage("--checkpoint needs a file of its own"));
        }
        let unusable = |cause: &dyn std::fmt::Display| {
            usage(format!("cannot go on from the checkpoint {}: {cause}", path.display()))
        };
        let bytes = contents(path).map_err(|error| unusable(&error))?;
        let record = bytes.map(|bytes| Record::read(&bytes)).transpose();
        let record = record.map_err(|error| unusable(&error))?;
        let (job, begun) = (describe(request, input, common), record.is_none().then(Instant::now));
        let differs = record.as_ref().and_then(|record| difference(&job, &record.job));
        let differs = differs.map(String::from);
        let Record { snapshots, lines, .. } = record.unwrap_or_default();
        let checkpoint = Checkpoint {
            path: path.clone(),
            period: common.checkpoint_every.unwrap_or(PERIOD),
            job,
            groups: Groups::new(snapshots),
            ledger: Ledger::new(lines, request, common),
            begun,
            is_forgotten: AtomicBool::new(false),
        };
        match differs {
            Some(name) if name.starts_with("--") => Err(checkpoint.of_another_job(&name)),
            Some(name) => Err(checkpoint.of_another_job(&format!("the {name}"))),
            None => Ok(Some(checkpoint)),
        }
    }

    /// The error for a file that differs from this job in what is named.
    pub fn of_another_job(&self, difference: &str) -> Error {
        usage(format!(
            "the checkpoint {} is of another job, as {difference} differs; name another file, or delete that one",
            self.path.display()
        ))
    }

    /// The values of a job with one input.
    pub fn groups(&self) -> Arc<Groups> {
        Arc::clone(&self.groups)
    }

    /// The lines of a batch.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// Leaves no file behind, if this run has only just begun it. A job that is refused would stand in the way of the
    /// corrected one.
    pub fn forget_if_new(&self) {
        let is_new = self.begun.is_some_and(|begun| begun.elapsed() < PERIOD);
        self.is_forgotten.store(is_new, Ordering::Relaxed);
    }

    fn save(&self) -> Result<()> {
        let write = || {
            let (snapshots, lines) = (self.groups.snapshots()?, self.ledger.lines()?);
            file::replace(&self.path, &Record { job: self.job.clone(), snapshots, lines }.write()?)
        };
        write().map_err(|error| usage(format!("the checkpoint was not written: {error}")))
    }

    /// Does the work, and writes the file before, during and after it. A signal or the timeout ends the process, once the
    /// file has been written. So does a failure to write it while the work goes on.
    pub fn keep_current(
        &self,
        watchdog: Option<Watchdog>,
        work: &mut dyn FnMut() -> Result<()>,
    ) -> Result<()> {
        let (signals, deadline) = (Deferral::begin(), watchdog.map(Watchdog::relieve));
        self.save()?;
        std::thread::scope(|scope| {
            let (running, ended) = mpsc::channel();
            let keeper = scope.spawn(move || self.keep(signals, deadline, &ended));
            let outcome = work();
            drop(running);
            let kept = keeper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if let (Err(error), Err(_)) = (&outcome, &kept) {
                note(&format!("seriatim: {error}"));
            }
            kept.and(outcome)
        })
    }

    /// Writes the file until the work has ended. To drop `signals` after one has come ends the process.
    fn keep(
        &self,
        signals: Deferral,
        deadline: Option<Instant>,
        ended: &Receiver<()>,
    ) -> Result<()> {
        let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let mut saved = Instant::now();
        while ended.recv_timeout(GLANCE.min(self.period)) == Err(RecvTimeoutError::Timeout) {
            let (is_signalled, is_late) = (signals.is_due(), is_late());
            if !is_signalled && !is_late && saved.elapsed() < self.period {
                continue;
            }
            if let Err(error) = self.save() {
                note(&format!("seriatim: {error}"));
                std::process::exit(WRONG.into());
            }
            if is_signalled {
                return Ok(());
            }
            if is_late {
                progress::time_out();
            }
            saved = Instant::now();
        }
        if self.is_forgotten.load(Ordering::Relaxed) && std::fs::remove_file(&self.path).is_ok() {
            return Ok(());
        }
        self.save()
    }
}
