//! Files: an expression, one coefficient a line, a CSV column or an OEIS b-file.

mod columns;
mod encoding;
mod markdown;
mod table;

pub use encoding::{decode, lines};

use super::{Expression, Limits};
use crate::engine::recipe::{Item, stamp};
use crate::error::{Result, bail};
use table::Table;

/// What follows the last coefficient of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tail {
    /// Zeros: the table is a polynomial.
    Zero,
    /// Nothing is known: the table ends in an O() term.
    Unknown,
}

/// Choices for [`Expression::from_file`] that the file itself cannot settle.
#[derive(Clone, Debug, Default)]
pub struct FileOptions {
    column: Option<String>,
    tail: Option<Tail>,
    limits: Limits,
}

impl FileOptions {
    /// The defaults: the only column of values, and the usual tail for the kind of file.
    pub fn new() -> FileOptions {
        FileOptions::default()
    }

    /// Picks a column by its heading, or by its number from 1.
    #[must_use]
    pub fn with_column(self, column: &str) -> FileOptions {
        FileOptions { column: Some(column.into()), ..self }
    }

    /// Says what follows the last row. By default it is unknown for a b-file and zero otherwise.
    #[must_use]
    pub fn with_tail(self, tail: Tail) -> FileOptions {
        FileOptions { tail: Some(tail), ..self }
    }

    /// Sets the limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> FileOptions {
        FileOptions { limits, ..self }
    }
}

impl Expression {
    /// Reads the contents of a file: an expression, one coefficient a line, a CSV column, or an
    /// OEIS b-file, in which row n gives the coefficient of x^n. The encoding, line ends, blank
    /// rows, empty columns, `#` comments, a header and the marks of Markdown change nothing.
    ///
    /// ```
    /// use seriatim::{Integers, text::{Expression, FileOptions}};
    ///
    /// let b_file = b"# Catalan numbers\n0 1\n1 1\n2 2\n3 5\n";
    /// let series = Expression::from_file(b_file, &FileOptions::new())?.to_series(&Integers)?;
    /// assert_eq!(series.to_string(), "1 + x + 2*x^2 + 5*x^3 + O(x^4)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// A syntax error that names the line: a gap in the indices, a cell that is not a number or has
    /// two readings, or several columns and no choice among them.
    pub fn from_file(bytes: &[u8], options: &FileOptions) -> Result<Expression> {
        let expression = Expression::from_file_with(bytes, options, &[])?;
        let (bytes, column) = (Item::Bytes(bytes.into()), options.column.as_deref());
        let is_exact = options.tail.map(|tail| tail == Tail::Zero);
        let call = stamp!(File, bytes, column, is_exact, options.limits.item());
        Ok(Expression { call: Some(call), ..expression })
    }

    /// The same, where an expression may use these definitions.
    pub(crate) fn from_file_with(
        bytes: &[u8],
        options: &FileOptions,
        definitions: &[&str],
    ) -> Result<Expression> {
        let text = markdown::plain(decode(bytes)?)?;
        let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
        if text.lines().all(|line| is_blank(&table::without_comment(line))) {
            let remark = if text.lines().all(is_blank) { "" } else { ", but for comments" };
            bail!(Syntax, "the file is empty{remark}");
        }
        match Table::detect(&text) {
            Some(table) => table.read(options),
            None if options.column.is_some() || options.tail.is_some() => bail!(
                Syntax,
                "the file holds no table of coefficients, so a column or a tail cannot be chosen"
            ),
            None if table::is_heading(&text) => {
                bail!(Syntax, "the table is empty: it has a heading, and no rows")
            }
            None => Expression::parse(&text, definitions, &options.limits),
        }
    }
}
