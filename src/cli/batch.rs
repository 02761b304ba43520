//! `--batch`: one input a line, answered on all cores, in order and in bounded memory.

use super::checkpoint::{Checkpoint, Ledger, Outcome};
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

/// A line that holds an input.
struct Line {
    /// Its number in the file, from 1.
    number: usize,
    /// How many inputs come before it.
    place: usize,
    text: Result<String>,
}

fn inputs(path: &Path) -> Result<impl Iterator<Item = Result<Line>>> {
    let lines = crate::text::lines(BufReader::new(input::open(path)?))
        .map_err(|error| input::unreadable(path, &error))?;
    let is_blank = |line: &str| line.trim().is_empty() || line.trim_start().starts_with('#');
    let filled =
        (1..).zip(lines).filter(move |(_, line)| !matches!(line, Ok(Ok(line)) if is_blank(line)));
    Ok(filled.enumerate().map(move |(place, (number, line))| {
        let text = line.map_err(|error| input::unreadable(path, &error))?;
        Ok(Line { number, place, text: text.map(|line| line.trim_end().into()) })
    }))
}

fn compute(request: &Request, line: Result<&str>, common: &Common) -> Outcome {
    let mut warnings = Vec::new();
    let outcome = line.and_then(|line| request.read(line)).and_then(|input| {
        warnings.extend_from_slice(input.warnings());
        common.budget().run(|| request.answer(&input))
    });
    warnings.extend(outcome.iter().flat_map(|report| report.warnings()).cloned());
    let fault = outcome.as_ref().map_or_else(Some, |report| report.caveat());
    let (code, is_firm) = (fault.map_or(0, status), fault.is_none() && warnings.is_empty());
    let mut fields = Vec::new();
    if !warnings.is_empty() {
        fields.push(("warnings", Datum::List(warnings.into_iter().map(Datum::Text).collect())));
    }
    fields.push(("status", Datum::Count(code.into())));
    match outcome {
        Ok(report) => fields.extend_from_slice(report.fields()),
        Err(error) => fields.push(("error", Datum::Text(error.to_string()))),
    }
    Outcome { json: Datum::Record(fields).to_string(), status: code, is_firm }
}

fn answer(request: &Request, line: Line, common: &Common, ledger: Option<&Ledger>) -> Answer {
    let Outcome { json, status, .. } = match (ledger, line.text) {
        (Some(ledger), Ok(text)) => ledger.answer(line.place, &text, &|groups| {
            compute(&request.clone().with_keeper(groups), Ok(&text), common)
        }),
        (_, text) => compute(request, text.as_deref().map_err(Error::clone), common),
    };
    let fields = json.strip_prefix('{').unwrap_or(&json);
    (format!("{{\"line\":{},{fields}\n", line.number), status)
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
    let mut lines = inputs(path)?;
    let Some(checkpoint) = Checkpoint::open(request, None, common)? else {
        return answer_all(request, &mut lines, common, None);
    };
    // The lines that the checkpoint has are compared before anything is printed or written.
    let ledger = checkpoint.ledger();
    let first = lines.by_ref().take(ledger.end()).collect::<Result<Vec<_>>>()?;
    if let Some(line) =
        first.iter().find(|line| !ledger.admits(line.place, line.text.as_deref().ok()))
    {
        return Err(checkpoint.of_another_job(&format!("line {} of the batch", line.number)));
    }
    let mut lines = first.into_iter().map(Ok).chain(lines);
    checkpoint.keep_current(None, &mut || answer_all(request, &mut lines, common, Some(ledger)))
}

fn answer_all(
    request: &Request,
    lines: &mut dyn Iterator<Item = Result<Line>>,
    common: &Common,
    ledger: Option<&Ledger>,
) -> Result<()> {
    let threads = crate::threads().min(MOST_THREADS);
    // The lines are the parallel work.
    crate::set_threads(1);
    let ((queue, work), (order, due)) =
        (mpsc::channel::<(Line, SyncSender<Answer>)>(), mpsc::sync_channel(WINDOW * threads));
    let work = Mutex::new(work);
    let tally = std::thread::scope(|scope| {
        let next = || work.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        for _ in 0..threads {
            scope.spawn(move || {
                while let Some((line, reply)) = next() {
                    let _ = reply.send(answer(request, line, common, ledger));
                }
            });
        }
        let writer = scope.spawn(move || write(&due));
        for line in lines {
            let (line, (reply, replied)) = (line?, mpsc::sync_channel(1));
            if order.send(replied).is_err() || queue.send((line, reply)).is_err() {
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
