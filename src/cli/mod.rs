//! The `seriatim` command. It turns options into a request, and prints the report.
//!
//! It is in the library so that the binary and the Python package can both start it.

mod batch;
mod checkpoint;
mod input;
mod options;
mod progress;
mod request;

pub use crate::kernel::ExitingAllocator;

use crate::command::{Format, Input, Report, Request, ignored};
use crate::{Budget, Error, ErrorKind, Result};
use checkpoint::Checkpoint;
use clap::{CommandFactory, Parser};
use options::{Cli, Command, Common, Job, TailName};
use std::ffi::OsString;
use std::io::{self, Write};

/// The exit status for input that is wrong, outside the domain or over a limit.
const WRONG: u8 = 2;
/// The exit status for a question that the precision or the budget does not decide.
const UNDECIDED: u8 = 3;

/// An error in how the command was called.
fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Domain, message)
}

fn status(error: &Error) -> u8 {
    if error.is_undecided() { UNDECIDED } else { WRONG }
}

/// Writes a line to standard error, which may be closed.
fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The outcome of writing to standard output; `None` if the reader has gone, which is no fault.
fn written<T>(outcome: io::Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(usage(format!("cannot write the output: {error}")))
        }
        outcome => Ok(outcome.ok()),
    }
}

/// Writes to standard output; `false` if the reader has gone.
fn print(text: &str) -> Result<bool> {
    let mut out = io::stdout().lock();
    Ok(written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))?.is_some())
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
}

/// The warnings for those of these options that have no effect. The request accounts for its own.
fn ignored_of<const N: usize>(options: [(&str, bool); N]) -> Vec<String> {
    options.into_iter().filter(|(_, is_idle)| *is_idle).map(|(name, _)| ignored(name)).collect()
}

fn answer(job: &Job, common: &Common) -> Result<()> {
    let watchdog = common.timeout.map(progress::Watchdog::start);
    let (request, budget) = (job.request(common)?, common.budget());
    let (input, text) = input::read(&request, job, common)?;
    warn(input.warnings());
    let Some(checkpoint) = Checkpoint::open(&request, Some(text), common)? else {
        return show(&compute(&request, &input, &budget)?, job, common, &budget);
    };
    let request = request.with_keeper(checkpoint.groups());
    checkpoint.keep_current(watchdog, &mut || {
        let report = compute(&request, &input, &budget).inspect_err(|error| {
            if status(error) == WRONG {
                checkpoint.forget_if_new();
            }
        })?;
        show(&report, job, common, &budget)
    })
}

fn compute(request: &Request, input: &Input, budget: &Budget) -> Result<Report> {
    let bar = progress::Bar::new();
    bar.attach(budget.clone()).run(|| request.answer(input))
}

fn show(report: &Report, job: &Job, common: &Common, budget: &Budget) -> Result<()> {
    warn(report.warnings());
    // A guess takes every table as the start of a series, and a b-file has no place for reasons.
    let is_guess = matches!(job, Job::Guess { .. });
    warn(&ignored_of([
        ("--tail", is_guess && matches!(common.tail, Some(TailName::Zero))),
        ("--explain", common.explain && common.format == Some(options::Format::Bfile)),
    ]));
    if let Some(path) = &common.svg {
        if !report.has_drawings() {
            warn(&["--svg has nothing to draw: this answer has no Newton polygon".into()]);
        }
        let failed = |error| usage(format!("cannot write {}: {error}", path.display()));
        std::fs::write(path, report.svg()).map_err(failed)?;
    }
    let format = match common.format {
        None | Some(options::Format::Text) => Format::Text,
        Some(options::Format::Json) => Format::Json,
        Some(options::Format::Gp) => Format::Gp,
        Some(options::Format::Latex) => Format::Latex,
        Some(options::Format::Bfile) => Format::BFile,
    };
    written(budget.run(|| report.write(format, &mut io::stdout().lock())))?.transpose()?;
    report.caveat().cloned().map_or(Ok(()), Err)
}

/// The options of a command that stand in for the search that failed, if any do.
fn assertions(command: &Command, error: &Error) -> &'static str {
    let is_about =
        |subjects: &[&str]| subjects.iter().any(|words| error.to_string().contains(words));
    match command {
        Command::Job(Job::Factor { .. })
            if is_about(&["whole series", "repeated factor", "same prime"]) =>
        {
            "; --content and --repeated assert what cannot be proved"
        }
        Command::Job(Job::Prepare { options, .. } | Job::Divide { options, .. })
            if options.mu.is_none() && is_about(&["whole series"]) =>
        {
            "; --mu asserts what cannot be proved"
        }
        _ => "",
    }
}

/// Runs the command, whose name is the first argument, and returns its status. It may end the process instead.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    // An expression may start with a minus sign, so `-p7` would be taken for one.
    let arguments = arguments.flat_map(|argument| {
        let prime = argument
            .to_str()
            .and_then(|text| text.strip_prefix("-p"))
            .map(|rest| rest.trim_start_matches('='));
        match prime
            .filter(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()))
        {
            Some(digits) => vec!["-p".into(), digits.into()],
            None => vec![argument],
        }
    });
    let Cli { command, common } = Cli::parse_from(arguments);
    common.threads.into_iter().for_each(crate::set_threads);
    let has_variables = !common.variables.is_empty();
    let outcome = match (&command, &common.batch) {
        (Command::Completions { .. }, _) if common.checkpoint.is_some() => {
            Err(checkpoint::refusal())
        }
        (Command::Completions { shell }, _) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "seriatim", &mut script);
            print(&String::from_utf8_lossy(&script)).map(drop)
        }
        (Command::Job(job), Some(path)) => batch::run(job, path, &common),
        (Command::Job(job), None) => answer(job, &common),
    };
    outcome.map_or_else(
        |error| {
            note(&format!("seriatim: {error}"));
            if error.kind() == ErrorKind::Budget {
                note(&format!(
                    "hint: --budget SECONDS allows a longer search{}",
                    if has_variables { "" } else { assertions(&command, &error) }
                ));
            }
            status(&error)
        },
        |()| 0,
    )
}
