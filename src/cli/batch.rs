//! `--batch`: one input a line, answered on all cores, in order and in bounded memory.

use super::options::{Common, Format, Job, TailName, Terms};
use super::{UNDECIDED, WRONG, ignored_of, input, print, progress, status, usage, warn};
use crate::command::{Datum, Request};
use crate::{Error, ErrorKind, Result};
use std::io::BufReader;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};

/// Lines that may be read ahead of the output, for each thread.
const WINDOW: usize = 64;
/// A batch starts all its threads at once, and the system refuses too many.
const MOST_THREADS: usize = 512;

/// Output that is ready is gathered up to this size.
const BUFFER_BYTES: usize = 1 << 16;

/// A line of output, and its status.
type Answer = (String, u8);
type Work = (usize, Result<String>, SyncSender<Answer>);

fn answer(request: &Request, number: usize, line: Result<String>, common: &Common) -> Answer {
    let mut warnings = Vec::new();
    let outcome = line.and_then(|line| request.read(&line)).and_then(|input| {
        warnings.extend_from_slice(input.warnings());
        common.budget().run(|| request.answer(&input))
    });
    warnings.extend(outcome.iter().flat_map(|report| report.warnings()).cloned());
    let code = outcome.as_ref().map_or_else(status, |report| report.caveat().map_or(0, status));
    let mut fields = vec![("line", Datum::Count(number as i64))];
    if !warnings.is_empty() {
        fields.push(("warnings", Datum::List(warnings.into_iter().map(Datum::Text).collect())));
    }
    fields.push(("status", Datum::Count(code.into())));
    match outcome {
        Ok(report) => fields.extend_from_slice(report.fields()),
        Err(error) => fields.push(("error", Datum::Text(error.to_string()))),
    }
    (format!("{}\n", Datum::Record(fields)), code)
}

/// How many lines were answered, and how many of them were wrong or undecided.
#[derive(Default)]
struct Tally {
    total: u64,
    wrong: u64,
    undecided: u64,
}

/// Prints the answers as they come due. If the reader has gone, none counts.
fn write(due: &Receiver<Receiver<Answer>>) -> Result<Tally> {
    let (mut tally, mut text, bar) = (Tally::default(), String::new(), progress::Bar::new());
    loop {
        // Output is gathered only while more is ready, so a slow line holds back nothing before it.
        let next = due.try_recv().ok();
        let ready = next.as_ref().and_then(|next| next.try_recv().ok());
        if ready.is_none() || text.len() > BUFFER_BYTES {
            bar.show("lines answered", tally.total);
            if !print(&std::mem::take(&mut text))? {
                return Ok(Tally::default());
            }
        }
        let Some((line, code)) = ready.or_else(|| next.or_else(|| due.recv().ok())?.recv().ok())
        else {
            return Ok(tally);
        };
        text += &line;
        tally.total += 1;
        tally.wrong += u64::from(code == WRONG);
        tally.undecided += u64::from(code == UNDECIDED);
    }
}

pub fn run(job: &Job, path: &Path, common: &Common) -> Result<()> {
    if job.subject().is_some() || common.format.is_some_and(|format| format != Format::Json) {
        return Err(usage(
            "--batch takes its inputs from the file and answers in JSON; drop the expression or --format",
        ));
    }
    if matches!(common.terms, Some(Terms(None))) {
        return Err(usage("each answer of a batch must end; give a number of terms"));
    }
    if matches!(common.tail, Some(TailName::Unknown)) {
        return Err(usage(
            "--tail is for the table in --file; end each line of a batch in an O() term instead",
        ));
    }
    warn(&ignored_of([("--tail", common.tail.is_some()), ("--column", common.column.is_some())]));
    let request = &job.request(common)?;
    let lines = crate::text::lines(BufReader::new(input::open(path)?))
        .map_err(|error| input::unreadable(path, &error))?;
    let threads = crate::threads().min(MOST_THREADS);
    // The lines are the parallel work.
    crate::set_threads(1);
    let ((queue, work), (order, due)) =
        (mpsc::channel::<Work>(), mpsc::sync_channel(WINDOW * threads));
    let work = Mutex::new(work);
    let tally = std::thread::scope(|scope| {
        let next = || work.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        for _ in 0..threads {
            scope.spawn(move || {
                while let Some((number, line, reply)) = next() {
                    let _ = reply.send(answer(request, number, line, common));
                }
            });
        }
        let writer = scope.spawn(move || write(&due));
        for (number, line) in (1..).zip(lines) {
            let line = line.map_err(|error| input::unreadable(path, &error))?;
            if line
                .as_ref()
                .is_ok_and(|line| line.trim().is_empty() || line.trim_start().starts_with('#'))
            {
                continue;
            }
            let (reply, replied) = mpsc::sync_channel(1);
            if order.send(replied).is_err()
                || queue.send((number, line.map(|line| line.trim_end().into()), reply)).is_err()
            {
                break;
            }
        }
        drop((queue, order));
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    summary(tally)
}

fn summary(Tally { total, wrong, undecided }: Tally) -> Result<()> {
    let summary = format!(
        "of {total} lines, {wrong} were wrong and {undecided} undecided; each has its status and reason in the output"
    );
    match (wrong, undecided) {
        (0, 0) => Ok(()),
        (0, _) => Err(Error::new(ErrorKind::Precision, summary)),
        _ => Err(usage(summary)),
    }
}
