//! Files: an expression, one coefficient a line, a CSV column or an OEIS b-file.

use super::parser::{Op, Program};
use super::{Expression, Limits};
use crate::error::{Error, Result, bail, brief, error};
use num_traits::ToPrimitive;

/// A column with one of these headings holds the exponents; otherwise the first may.
const INDEX_HEADINGS: [&str; 7] = ["n", "k", "i", "index", "degree", "exponent", "power"];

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

/// The text of a file in UTF-8, UTF-16 or Latin-1, without a byte-order mark and with `\n` ending
/// each line.
///
/// # Errors
/// If the file is binary, or its UTF-16 is broken.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let wide = |convert: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().map(|&pair| convert(pair)).collect::<Vec<_>>());
        text.ok()
            .filter(|_| rest.is_empty())
            .ok_or_else(|| error!(Syntax, "the file starts as UTF-16 but is not valid UTF-16"))
    };
    let narrow = |line: &[u8]| {
        String::from_utf8(line.to_vec())
            .unwrap_or_else(|_| line.iter().map(|&byte| char::from(byte)).collect())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => wide(u16::from_be_bytes)?,
        _ => bytes.split_inclusive(|&byte| byte == b'\n').map(narrow).collect(),
    };
    if text.contains('\0') {
        bail!(
            Syntax,
            "the file is binary, or in an encoding other than UTF-8 and UTF-16; save it as plain text or CSV"
        );
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{1a}'], ""))
}

/// The cells of a line, without their quotes; empty cells at the end are dropped.
fn cells(line: &str, delimiter: Option<char>) -> Vec<String> {
    let (mut cells, mut quoted) = (vec![String::new()], false);
    for c in line.chars() {
        match (c, cells.last_mut()) {
            ('"', _) => quoted = !quoted,
            (_, Some(cell))
                if quoted
                    || !delimiter.is_some_and(|d| c == d || d == ' ' && c.is_whitespace()) =>
            {
                cell.push(c)
            }
            _ => cells.push(String::new()),
        }
    }
    let mut cells: Vec<String> =
        cells.iter().map(|cell| cell.trim().trim_start_matches('\'').to_string()).collect();
    cells.retain(|cell| delimiter != Some(' ') || !cell.is_empty());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Whether a cell starts as a number does, and has no letters but those of `O(...)` and `1E5`.
fn looks_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && !cell.contains(|c: char| c.is_alphabetic() && !"OeE".contains(c))
        && !cell.starts_with(['e', 'E', '['])
}

/// Whether the text starts with a spreadsheet's mark for a failed cell, such as `#DIV/0!`.
fn is_failed_cell(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let end = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0".contains(c));
    rest.starts_with("N/A") || end.len() < rest.len() && end.starts_with(['!', '?'])
}

fn without_comment(line: &str) -> String {
    let comment = line.match_indices('#').find(|(at, _)| !is_failed_cell(&line[*at..]));
    line[..comment.map_or(line.len(), |(at, _)| at)].trim_end().to_string()
}

fn at_line(line: usize, error: Error) -> Error {
    Error::new(error.kind(), format!("line {line}: {error}"))
}

struct Table {
    header: Vec<String>,
    rows: Vec<(usize, Vec<String>)>,
    delimiter: Option<char>,
}

impl Table {
    /// The rows, if the text is a table and not one expression.
    fn detect(text: &str) -> Option<Table> {
        let mut lines: Vec<(usize, String)> =
            (1..).zip(text.lines().map(without_comment)).collect();
        lines.retain(|(_, line)| {
            line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c))
        });
        // The later half of the lines is free of titles, so it shows the delimiter.
        let sample = &lines[lines.len() / 2..];
        let pair = |(_, line): &(usize, String)| matches!(&cells(line, Some(' '))[..], [n, value] if n.parse::<i64>().is_ok() && looks_numeric(value));
        let has = |d: &char| {
            sample.iter().any(|(_, line)| cells(line, Some(*d)).len() > 1 || line.ends_with(*d))
        };
        let delimiter = match ['\t', ';', '|', ','].into_iter().find(has) {
            // In a b-file any blank separates the two numbers.
            None | Some('\t') if sample.iter().any(pair) => Some(' '),
            other => other,
        };
        let mut rows: Vec<(usize, Vec<String>)> =
            lines.iter().map(|(number, line)| (*number, cells(line, delimiter))).collect();
        let is_data = |(_, row): &(usize, Vec<String>)| match delimiter {
            _ if row.iter().any(|cell| is_failed_cell(cell)) => true,
            Some(' ') => row.first().is_some_and(|cell| looks_numeric(cell)),
            _ => row.iter().any(|cell| looks_numeric(cell)),
        };
        // An expression may be wrapped anywhere, but a heading never looks like a piece of one.
        let is_formula = |line: &str| {
            line.contains(['^', '*', '+', '[', '{', '\\'])
                || line.ends_with(['-', '/', '('])
                || line.trim_start().starts_with('-')
        };
        let start = rows.iter().position(is_data)?;
        let continues =
            |(_, line): &(usize, String)| line.ends_with(['+', '-', '*', '/', '^', '\\', '(']);
        let mostly_data =
            2 * rows[start..].iter().filter(|row| is_data(row)).count() > rows.len() - start;
        let signed = lines[start..].iter().any(|(_, line)| {
            line.trim_start().starts_with("+ ") || line.trim_start().starts_with("- ")
        });
        if !mostly_data
            || signed
            || matches!(delimiter, None | Some(' ')) && lines[start..].iter().any(continues)
            || lines.iter().any(|(_, line)| line.trim_start().starts_with(['[', '{']))
        {
            return None;
        }
        if rows.len() - start < 3
            && (lines[..start].iter().any(|(_, line)| is_formula(line))
                || rows[start..]
                    .iter()
                    .flat_map(|(_, row)| row)
                    .any(|cell| is_formula(cell) && !looks_numeric(cell)))
        {
            return None;
        }
        let header = rows.drain(..start).next_back().map_or_else(Vec::new, |(_, row)| row);
        Some(Table { header, rows, delimiter })
    }

    /// The first index, if this column counts the rows.
    fn offset(&self, column: usize, required: bool) -> Result<Option<i64>> {
        let index = |cell: &str| {
            cell.parse::<Expression>()
                .ok()?
                .to_element(&crate::Integers)
                .ok()?
                .to_i64()
                .filter(|n| n.unsigned_abs() < 1 << 40)
        };
        let (mut first, mut count) = (None, 0);
        for (line, row) in &self.rows {
            let cell = row.get(column).map_or("", String::as_str);
            let found = cell
                .parse()
                .ok()
                .filter(|n: &i64| n.unsigned_abs() < 1 << 40)
                .or_else(|| index(cell));
            let expected = first.map(|first| first + count).or(found);
            if found.is_none() || found != expected {
                let wanted = expected.map_or_else(|| "an index".into(), |n| format!("index {n}"));
                let hint = "the indices must rise by one, with no gap; if they are not indices, choose a column with --column";
                return if required {
                    Err(error!(
                        Syntax,
                        "line {line}: {wanted} is expected, not '{}'; {hint}",
                        brief(cell)
                    ))
                } else {
                    Ok(None)
                };
            }
            (first, count) = (first.or(found), count + 1);
        }
        Ok(first)
    }

    /// The column of the coefficients, and the exponent of the first.
    fn layout(&self, choice: Option<&str>) -> Result<(usize, i64)> {
        let width = self.rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
        let width = if matches!(self.delimiter, None | Some(' ')) {
            width
        } else {
            width.max(self.header.len().min(2))
        };
        let is_index =
            |heading: &String| INDEX_HEADINGS.iter().any(|name| heading.eq_ignore_ascii_case(name));
        let index = self.header.iter().take(width).position(is_index).unwrap_or(0);
        let has_numbers = |k: &usize| {
            self.rows.iter().any(|(_, row)| row.get(*k).is_some_and(|cell| looks_numeric(cell)))
        };
        let values: Vec<usize> =
            (0..width).filter(|k| *k != index && (width == 2 || has_numbers(k))).collect();
        let column = match choice {
            Some(name) => {
                let by_name = self
                    .header
                    .iter()
                    .position(|heading| heading.eq_ignore_ascii_case(name.trim()));
                let by_number =
                    name.parse::<usize>().ok().filter(|n| (1..=width).contains(n)).map(|n| n - 1);
                by_name.or(by_number).ok_or_else(|| {
                    error!(
                        Syntax,
                        "no column is called {name}; there are {width}, headed {:?}", self.header
                    )
                })?
            }
            None if width == 1 => 0,
            None if values.len() == 1 && (width == 2 || self.header.len() == width) => values[0],
            None => bail!(
                Syntax,
                "line {}: the table has {width} columns; choose one with --column, by heading or number",
                self.rows.iter().find(|(_, row)| row.len() == width).map_or(0, |row| row.0)
            ),
        };
        let usual = self
            .header
            .len()
            .max(column + 1)
            .max(self.rows.iter().map(|(_, row)| row.len()).min().unwrap_or(0));
        if let Some((line, _)) = self.rows.iter().find(|(_, row)| row.len() > usual) {
            bail!(Syntax, "line {line}: the row has more cells than the others");
        }
        // A column that counts some rows is an index, and must count them all.
        let counts = |pair: &[(usize, Vec<String>)]| matches!([0, 1].map(|k| pair[k].1.get(index).and_then(|cell| cell.parse::<i64>().ok())), [Some(a), Some(b)] if a.checked_add(1) == Some(b));
        let indexed = choice.is_none()
            || 2 * self.rows.windows(2).filter(|pair| counts(pair)).count() >= self.rows.len();
        Ok((column, if column == index { 0 } else { self.offset(index, indexed)?.unwrap_or(0) }))
    }

    fn read(mut self, options: &FileOptions) -> Result<Expression> {
        // A single row with no heading is a list.
        if let ([(line, row)], true) = (
            &self.rows[..],
            self.header.is_empty() && self.delimiter != Some(' ') && options.column.is_none(),
        ) {
            self.rows = row.iter().map(|cell| (*line, vec![cell.clone()])).collect();
        }
        let (column, offset) = self.layout(options.column.as_deref())?;
        let values = || {
            self.rows.iter().map(|(line, row)| (*line, row.get(column).map_or("", String::as_str)))
        };
        let places = |cell: &str| {
            cell.split_once('.').map(|(whole, fraction)| {
                (whole.trim_start_matches(['-', '0']).len(), fraction.len())
            })
        };
        let grouped = values().filter_map(|(_, cell)| places(cell)).all(|(whole, fraction)| {
            (1..=3).contains(&whole) && fraction >= 3 && fraction % 4 == 3
        });
        let mut program = Program::new();
        for (line, cell) in values() {
            let fault = match () {
                () if !looks_numeric(cell) => Some("is not a number"),
                () if cell.contains(['e', 'E']) => Some(
                    "is in scientific notation, so a spreadsheet may have rounded it; save the column as text",
                ),
                () if cell.contains(',') || grouped && cell.contains('.') => Some(
                    "may have a decimal mark or a thousands separator; write plain digits, or a fraction",
                ),
                () if cell.starts_with('(')
                    && cell.ends_with(')')
                    && !cell.contains(['+', '-']) =>
                {
                    Some("may be an accountant's negative; write a minus sign")
                }
                () => None,
            };
            if let Some(fault) = fault {
                bail!(Syntax, "line {line}: '{}' {fault}", brief(cell));
            }
            let parsed = Expression::parse(cell, &[], &options.limits)
                .map_err(|error| at_line(line, error))?;
            program
                .extend(parsed.program.into_iter().map(|(op, (_, column))| (op, (line, column))));
        }
        let is_b_file = self.delimiter == Some(' ');
        let truncated = options.tail.map_or(is_b_file, |tail| tail == Tail::Unknown);
        let note = "the table is read as a polynomial; if more terms follow its last row, say so with --tail unknown";
        let warnings = (options.tail.is_none() && !is_b_file && self.rows[0].1.len() > 1)
            .then(|| note.to_string())
            .into_iter()
            .collect();
        program
            .push((Op::Table { count: self.rows.len(), offset, truncated }, (self.rows[0].0, 1)));
        Ok(Expression { program, definitions: Vec::new(), warnings, limits: options.limits })
    }
}

impl Expression {
    /// Reads the contents of a file: an expression, one coefficient a line, a CSV column, or an
    /// OEIS b-file, in which row n gives the coefficient of x^n. The encoding, line ends, blank
    /// rows, `#` comments and a header change nothing.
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
        let text = decode(bytes)?;
        match Table::detect(&text) {
            Some(table) => table.read(options),
            None if options.column.is_some() || options.tail.is_some() => bail!(
                Syntax,
                "the file holds no table of coefficients, so a column or a tail cannot be chosen"
            ),
            None => Expression::parse(&text, &[], &options.limits),
        }
    }
}
