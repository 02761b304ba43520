//! The expressions that a job works on.

use crate::options::{Common, Job, TailName};
use crate::usage;
use seriatim::text::{Expression, FileOptions, Tail};
use seriatim::{Error, Result};
use std::io::Read;
use std::path::Path;

/// Input up to this long is repeated in the answer.
const ECHOED: usize = 60;

pub struct Input {
    pub expression: Expression,
    /// The input as it is named in the answer.
    pub name: String,
}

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
    let skipped = column.saturating_sub(ECHOED);
    let shown: String = line.skip(skipped).take(ECHOED + 20).collect();
    Error::new(error.kind(), format!("{error}\n  {shown}\n  {}^", " ".repeat(column - 1 - skipped)))
}

impl Job {
    /// The input given on the command line, if any.
    pub fn subject(&self) -> Option<&str> {
        match self {
            Job::Divide { first, second, .. } => second.as_ref().map(|_| first.as_str()),
            Job::Factor { subject, .. }
            | Job::Irreducible { subject, .. }
            | Job::FactorLocal { subject, .. }
            | Job::Roots { subject, .. }
            | Job::Padic { subject, .. }
            | Job::Expand { subject, .. }
            | Job::Prepare { subject, .. }
            | Job::Curve { subject }
            | Job::Puiseux { subject, .. }
            | Job::Runge { subject } => subject.expression.as_deref(),
        }
    }
}

impl Input {
    pub fn parse(text: &str, common: &Common) -> Result<Input> {
        let definitions: Vec<&str> = common.define.iter().map(String::as_str).collect();
        let expression = Expression::parse(text, &definitions, &common.limits())?;
        let plain = text.len() <= ECHOED && !text.contains(['\n', '=', ';', '#']);
        Ok(Input { expression, name: if plain { text.trim().into() } else { "F".into() } })
    }

    pub fn from_command_line(job: &Job, common: &Common) -> Result<Input> {
        let path = match (job.subject(), &common.file) {
            (Some(text), None)
                if text.starts_with("--")
                    && text.len() > 3
                    && text[2..].chars().all(|c| c.is_ascii_lowercase() || c == '-') =>
            {
                return Err(usage(format!("the option {text} is not known; see --help")));
            }
            (Some(text), None) => {
                return Input::parse(text, common).map_err(|error| point(error, text));
            }
            (None, Some(path)) => path,
            (None, None) => {
                return Err(usage(
                    "an expression is missing; give one, or --file PATH, or --batch FILE",
                ));
            }
            (Some(_), Some(_)) => return Err(usage("give an expression or --file, not both")),
        };
        let mut bytes = Vec::new();
        open(path)?.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
        let mut options = FileOptions::new().with_limits(common.limits());
        if let Some(column) = &common.column {
            options = options.with_column(column);
        }
        if let Some(tail) = common.tail {
            options = options.with_tail(match tail {
                TailName::Zero => Tail::Zero,
                TailName::Unknown => Tail::Unknown,
            });
        }
        Ok(Input { expression: Expression::from_file(&bytes, &options)?, name: "F".into() })
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.expression.warnings().iter()
    }
}

/// Reads the value of an option, and names the option in any error.
pub fn option<T>(
    name: &str,
    text: &str,
    common: &Common,
    read: impl FnOnce(&Expression) -> Result<T>,
) -> Result<T> {
    let value = Input::parse(text, common).and_then(|input| read(&input.expression));
    value.map_err(|error| Error::new(error.kind(), format!("{name}: {error}")))
}
