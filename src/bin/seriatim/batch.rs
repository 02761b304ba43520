//! `--batch`: one input a line, answered on all cores, in order and in bounded memory.

use crate::input::{self, Input};
use crate::options::{Common, Format, Job};
use crate::report::{list, object, quoted};
use crate::{commands, print, progress, status, usage};
use seriatim::{Error, ErrorKind, Result};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};

/// Lines that may be read ahead of the output, for each thread.
const WINDOW: usize = 64;

/// A line of output, and its status.
type Answer = (String, u8);
type Work = (usize, Result<String>, SyncSender<Answer>);

fn answer(job: &Job, number: usize, line: Result<String>, common: &Common) -> Answer {
    let mut fields = vec![("line", number.to_string())];
    let outcome = line.and_then(|line| Input::parse(&line, common)).and_then(|input| {
        let warnings: Vec<String> = input.warnings().map(|warning| quoted(warning)).collect();
        fields.extend((!warnings.is_empty()).then(|| ("warnings", list(warnings))));
        common.budget().run(|| commands::run(job, &input, common))
    });
    let code = outcome.as_ref().map_or_else(status, |report| report.caveat().map_or(0, status));
    fields.push(("status", code.to_string()));
    match outcome {
        Ok(report) => (report.render_after(fields), code),
        Err(error) => {
            (object(fields.into_iter().chain([("error", quoted(&error.to_string()))])) + "\n", code)
        }
    }
}

/// The lines of a file in UTF-8 or UTF-16, one at a time.
fn lines(
    mut reader: impl BufRead,
) -> std::io::Result<impl Iterator<Item = std::io::Result<Result<String>>>> {
    let (mark, newline): (&[u8], &[u8]) = match reader.fill_buf()? {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => (&[0xff, 0xfe], b"\n\0"),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => (&[0xfe, 0xff], b"\0\n"),
        _ => (&[], b"\n"),
    };
    Ok(std::iter::from_fn(move || {
        let mut line = mark.to_vec();
        while !(line.ends_with(newline) && line.len().is_multiple_of(newline.len())) {
            match reader.read_until(newline[newline.len() - 1], &mut line) {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) => return Some(Err(error)),
            }
        }
        (line.len() > mark.len()).then(|| Ok(seriatim::text::decode(&line)))
    }))
}

/// Prints the answers as they come due; the count of lines, and of those with status 2 and 3.
fn write(due: &Receiver<Receiver<Answer>>) -> Result<[u64; 3]> {
    let (mut counts, mut text, bar) = ([0; 3], String::new(), progress::Bar::new());
    loop {
        // Output is gathered only while more is ready, so a slow line holds back nothing before it.
        let next = due.try_recv().ok();
        let ready = next.as_ref().and_then(|next| next.try_recv().ok());
        if ready.is_none() || text.len() > 1 << 16 {
            bar.show("lines answered", counts[0]);
            if !print(&std::mem::take(&mut text))? {
                return Ok([0; 3]);
            }
        }
        let Some((line, code)) = ready.or_else(|| next.or_else(|| due.recv().ok())?.recv().ok())
        else {
            return Ok(counts);
        };
        text += &line;
        counts =
            [counts[0] + 1, counts[1] + u64::from(code == 2), counts[2] + u64::from(code == 3)];
    }
}

pub fn run(job: &Job, path: &Path, common: &Common) -> Result<()> {
    if job.subject().is_some() || common.format.is_some_and(|format| format != Format::Json) {
        return Err(usage(
            "--batch takes its inputs from the file and answers in JSON; drop the expression or --format",
        ));
    }
    let lines = lines(BufReader::new(input::open(path)?))
        .map_err(|error| input::unreadable(path, &error))?;
    let threads = seriatim::threads();
    // The lines are the parallel work.
    seriatim::set_threads(1);
    let ((queue, work), (order, due)) =
        (mpsc::channel::<Work>(), mpsc::sync_channel(WINDOW * threads));
    let work = Mutex::new(work);
    let [total, wrong, undecided] = std::thread::scope(|scope| {
        let next = || work.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        for _ in 0..threads {
            scope.spawn(move || {
                while let Some((number, line, reply)) = next() {
                    let _ = reply.send(answer(job, number, line, common));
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
    let summary = format!(
        "of {total} lines, {wrong} were wrong and {undecided} undecided; each has its status and reason in the output"
    );
    match (wrong, undecided) {
        (0, 0) => Ok(()),
        (0, _) => Err(Error::new(ErrorKind::Precision, summary)),
        _ => Err(usage(summary)),
    }
}
