//! The values in a report, and their form in JSON.

use crate::algebra::ring::{Rationals, Ring};
use crate::error::Result;
use num_rational::BigRational;
use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A stream asks for more entries at once while a request is quicker than this, and fewer if it is
/// far slower.
const PROMPT: Duration = Duration::from_millis(100);

/// A value in a [`Report`](super::Report). It prints as JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Datum {
    /// A verdict.
    Bool(bool),
    /// A count, a degree or an exponent.
    Count(i64),
    /// An element of Z, Q or Z/m, which JSON has as a string.
    Number(BigRational),
    /// Words.
    Text(String),
    /// A list, also of the coordinates of an element.
    List(Vec<Datum>),
    /// Named values.
    Record(Vec<(&'static str, Datum)>),
    /// A list of coefficients, which may be long.
    Sequence(Sequence),
}

impl Datum {
    pub(in crate::command) fn counts(counts: &[u64]) -> Datum {
        Datum::List(counts.iter().map(|&n| Datum::Count(n as i64)).collect())
    }
}

pub(in crate::command) fn count(n: usize) -> Datum {
    Datum::Count(n as i64)
}

/// Values of one ring, in a row.
pub(in crate::command) trait Entries: Send + Sync {
    /// Computes the first `wanted` entries, and says how many there are of those.
    fn ready(&self, wanted: usize) -> Result<usize>;

    /// Whether entries are still to be computed.
    fn is_streamed(&self) -> bool {
        false
    }

    fn datum(&self, index: usize) -> Datum;

    /// An entry as the reader takes it back, or as gp does.
    fn text(&self, index: usize, for_gp: bool) -> String;
}

/// Coefficients that become data one by one. Those of a streamed expansion are computed only then.
#[derive(Clone)]
pub struct Sequence(pub(in crate::command) Arc<dyn Entries>);

impl Sequence {
    pub(in crate::command) fn new(entries: impl Entries + 'static) -> Sequence {
        Sequence(Arc::new(entries))
    }

    /// The entries in turn. It ends after an error, which only a streamed expansion can meet.
    pub fn iter(&self) -> impl Iterator<Item = Result<Datum>> + '_ {
        self.stretches().flat_map(|stretch| {
            let entries = stretch.clone().unwrap_or_default().map(|index| Ok(self.0.datum(index)));
            entries.chain(stretch.err().map(Err))
        })
    }

    /// The indices, in stretches that are each quick to compute.
    pub(in crate::command) fn stretches(
        &self,
    ) -> impl Iterator<Item = Result<std::ops::Range<usize>>> + '_ {
        let (mut done, mut step, mut ended) = (0, 1, false);
        std::iter::from_fn(move || {
            while !ended {
                let start = Instant::now();
                match self.0.ready(done + step) {
                    Ok(ready) => {
                        ended = ready < done + step;
                        step = match start.elapsed() {
                            time if time < PROMPT => 2 * step,
                            time if time < 4 * PROMPT => step,
                            _ => step.div_ceil(2),
                        };
                        return Some(Ok(std::mem::replace(&mut done, ready)..ready));
                    }
                    // The entries before a fault are given first.
                    Err(error) if step > 1 && error.kind() != crate::ErrorKind::Budget => step /= 2,
                    Err(error) => {
                        ended = true;
                        return Some(Err(error));
                    }
                }
            }
            None
        })
    }
}

impl fmt::Debug for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Sequence")
    }
}

fn write_quoted(out: &mut dyn Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}"),
            '\n' => out.write_str("\\n"),
            '\t' => out.write_str("\\t"),
            ..' ' => write!(out, "\\u{:04x}", u32::from(c)),
            _ => out.write_char(c),
        }?;
    }
    out.write_char('"')
}

fn write_all<T: fmt::Display>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [char; 2],
    items: impl Iterator<Item = T>,
) -> fmt::Result {
    f.write_char(open)?;
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index > 0 { "," } else { "" })?;
    }
    f.write_char(close)
}

/// A sequence ends before an entry that cannot be computed.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Bool(value) => write!(f, "{value}"),
            Datum::Count(value) => write!(f, "{value}"),
            Datum::Number(value) => write!(f, "\"{}\"", Rationals.format(value)),
            Datum::Text(text) => write_quoted(f, text),
            Datum::List(items) => write_all(f, ['[', ']'], items.iter()),
            Datum::Sequence(items) => write_all(f, ['[', ']'], items.iter().flatten()),
            Datum::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, value)| fmt::from_fn(move |f| write!(f, "\"{name}\":{value}")));
                write_all(f, ['{', '}'], fields)
            }
        }
    }
}
