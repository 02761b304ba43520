//! Where the input comes from.

use super::options::{Common, Job, TailName};
use super::usage;
use crate::command::{Input, Request};
use crate::text::{FileOptions, Tail};
use crate::{Error, Result};
use std::io::Read;
use std::path::Path;

/// So many characters before a fault are shown.
const SHOWN_BEFORE: usize = 60;
/// So many after it are shown, at least.
const SHOWN_AFTER: usize = 20;

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| unreadable(path, &error))?))
}

pub fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    usage(format!("cannot read {}: {error}", path.display()))
}

/// Shows where an error lies in short text.
fn point(error: Error, text: &str) -> Error {
    let Some((line, column)) = error.position() else { return error };
    let line = text
        .lines()
        .nth(line - 1)
        .unwrap_or("")
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c });
    let skipped = column.saturating_sub(SHOWN_BEFORE);
    let shown: String = line.skip(skipped).take(SHOWN_BEFORE + SHOWN_AFTER).collect();
    Error::new(error.kind(), format!("{error}\n  {shown}\n  {}^", " ".repeat(column - 1 - skipped)))
}

fn is_option(text: &str) -> bool {
    let name = text.strip_prefix("--").unwrap_or("");
    name.len() > 1 && name.chars().all(|c| c.is_ascii_lowercase() || c == '-')
}

/// The input, and what it was read from.
pub fn read(request: &Request, job: &Job, common: &Common) -> Result<(Input, Vec<u8>)> {
    match (job.subject(), &common.file) {
        (Some(text), None) if is_option(text) => {
            Err(usage(format!("the option {text} is not known; see --help")))
        }
        (Some(text), None) => {
            Ok((request.read(text).map_err(|error| point(error, text))?, text.into()))
        }
        (None, Some(path)) => {
            let mut bytes = Vec::new();
            open(path)?.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
            Ok((request.read_file(&bytes, &file_options(common))?, bytes))
        }
        (None, None) => {
            Err(usage("an expression is missing; give one, or --file PATH, or --batch FILE"))
        }
        (Some(_), Some(_)) => Err(usage("give an expression or --file, not both")),
    }
}

fn file_options(common: &Common) -> FileOptions {
    let mut options = FileOptions::new();
    if let Some(column) = &common.column {
        options = options.with_column(column);
    }
    match common.tail {
        Some(TailName::Zero) => options.with_tail(Tail::Zero),
        Some(TailName::Unknown) => options.with_tail(Tail::Unknown),
        None => options,
    }
}
