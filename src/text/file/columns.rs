//! Finding the coefficients in a table.

use super::table::{Table, looks_numeric};
use super::{FileOptions, Tail};
use crate::error::{Error, Result, bail, brief, error};
use crate::text::Expression;
use crate::text::syntax::statement::Statement;
use crate::text::syntax::tree::{Op, Tree};
use crate::text::syntax::warnings::Warnings;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// An index must be smaller than this in absolute value.
const INDEX_BOUND: u64 = 1 << 40;
/// A column with one of these headings holds the exponents; otherwise the first may.
const INDEX_HEADINGS: [&str; 7] = ["n", "k", "i", "index", "degree", "exponent", "power"];

fn is_index(heading: &str) -> bool {
    INDEX_HEADINGS.iter().any(|name| heading.eq_ignore_ascii_case(name))
}

/// Whether a point in the cell might separate thousands, if it has one.
fn is_grouped(cell: &str) -> Option<bool> {
    let (whole, fraction) = cell.split_once('.')?;
    Some((1..=3).contains(&whole.trim_start_matches(['-', '0']).len()) && fraction.len() % 4 == 3)
}

/// What a spreadsheet may have done to a cell.
fn fault(cell: &str, all_grouped: bool) -> Option<&'static str> {
    if !looks_numeric(cell) {
        Some("is not a number")
    } else if cell.contains(['e', 'E']) {
        Some(
            "is in scientific notation, so a spreadsheet may have rounded it; save the column as text",
        )
    } else if cell.contains(',') || all_grouped && cell.contains('.') {
        Some("may have a decimal mark or a thousands separator; write plain digits, or a fraction")
    } else if cell.starts_with('(') && cell.ends_with(')') && !cell.contains(['+', '-']) {
        Some("may be an accountant's negative; write a minus sign")
    } else {
        None
    }
}

impl Table {
    /// Drops each column that has no entry and no heading. A title may stand above it.
    fn drop_empty_columns(&mut self) {
        let width = self.rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
        let is_blank = |row: &Vec<String>, k: usize| row.get(k).is_none_or(String::is_empty);
        let has_title = self.header.len() == 1 && !is_index(&self.header[0]);
        // In a single row, a blank cell is a missing term.
        let is_table = self.rows.len() > 1 || !self.header.is_empty();
        self.dropped = (0..width)
            .filter(|&k| is_table && (has_title || is_blank(&self.header, k)))
            .filter(|&k| self.rows.iter().all(|(_, row)| is_blank(row, k)))
            .collect();
        for row in self.rows.iter_mut().map(|(_, row)| row).chain([&mut self.header]) {
            let mut places = 0..;
            row.retain(|_| places.next().is_some_and(|k| self.dropped.binary_search(&k).is_err()));
        }
    }

    /// The place of the column that has this number in the file, from 1.
    fn place(&self, number: usize) -> Option<usize> {
        let k = number.checked_sub(1)?;
        self.dropped.binary_search(&k).err().map(|before| k - before)
    }

    /// The first index, if this column counts the rows.
    fn offset(&self, column: usize, required: bool) -> Result<Option<i64>> {
        let index = |cell: &str| {
            cell.parse::<Expression>()
                .ok()?
                .to_element(&crate::Integers)
                .ok()?
                .to_i64()
                .filter(|n| n.unsigned_abs() < INDEX_BOUND)
        };
        let (mut first, mut count) = (None, 0);
        for (line, row) in &self.rows {
            let cell = row.get(column).map_or("", String::as_str);
            let found = cell
                .parse()
                .ok()
                .filter(|n: &i64| n.unsigned_abs() < INDEX_BOUND)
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

        let index =
            self.header.iter().take(width).position(|heading| is_index(heading)).unwrap_or(0);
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
                    name.parse::<usize>().ok().and_then(|n| self.place(n)).filter(|&k| k < width);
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

    pub fn read(mut self, options: &FileOptions) -> Result<Expression> {
        let is_b_file = self.delimiter == Some(' ');
        self.drop_empty_columns();
        // A single row with no heading is a list.
        if let [(line, row)] = &self.rows[..]
            && self.header.is_empty()
            && !is_b_file
            && options.column.is_none()
        {
            self.rows = row.iter().map(|cell| (*line, vec![cell.clone()])).collect();
        }
        let (column, offset) = self.layout(options.column.as_deref())?;
        let values = || {
            self.rows.iter().map(|(line, row)| (*line, row.get(column).map_or("", String::as_str)))
        };
        let all_grouped = values().filter_map(|(_, cell)| is_grouped(cell)).all(|grouped| grouped);
        let (mut tree, mut warnings) = (Tree::default(), self.warnings(column, options));
        for (line, cell) in values() {
            if let Some(fault) = fault(cell, all_grouped) {
                bail!(Syntax, "line {line}: '{}' {fault}", brief(cell));
            }
            let parsed = Expression::parse(cell, &[], &options.limits)
                .map_err(|error| Error::new(error.kind(), format!("line {line}: {error}")))?;
            if !parsed.statement.definitions.is_empty() {
                bail!(Syntax, "line {line}: a cell may not define a name");
            }
            parsed.warnings().iter().for_each(|note| warnings.add(format!("line {line}: {note}")));
            parsed
                .statement
                .check_names(&|_| false, None)
                .map_err(|error| Error::new(error.kind(), format!("line {line}: {error}")))?;
            tree.append(Arc::unwrap_or_clone(parsed.statement.tree), line);
        }
        let truncated =
            options.tail.map_or(is_b_file || self.has_dots, |tail| tail == Tail::Unknown);
        tree.push(Op::Table { count: self.rows.len(), offset, truncated }, (self.rows[0].0, 1));
        Ok(Expression::of(Statement::of(tree, warnings), &options.limits))
    }

    fn warnings(&self, column: usize, options: &FileOptions) -> Warnings {
        let mut warnings = Warnings::default();
        if options.tail.is_none()
            && !self.has_dots
            && self.delimiter != Some(' ')
            && self.rows[0].1.len() > 1
        {
            let note = "the table is read as a polynomial; if more terms follow its last row, say so with --tail unknown";
            warnings.add(note.into());
        }
        if let Some(heading) = self.header.get(column).filter(|heading| is_index(heading))
            && options.column.is_none()
        {
            warnings.add(format!(
                "the only column is headed {heading}, as an index would be; its entries are read as the coefficients"
            ));
        }
        warnings
    }
}
