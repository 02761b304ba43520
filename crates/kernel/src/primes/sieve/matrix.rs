//! Dependencies among the rows of a sparse matrix over GF(2).
//!
//! Light columns are eliminated while the rows are sparse, and the much smaller rest as a dense
//! matrix. This is the structured Gaussian elimination of LaMacchia and Odlyzko, *Solving large
//! sparse linear systems over finite fields*.

use crate::budget;
use crate::error::Result;
use crate::order;
use crate::random::Random;
use std::cmp::Ordering;

/// A column is eliminated while the matrix is sparse if it has at most one entry for so many columns, and so many in all.
const COLUMNS_PER_ENTRY: usize = 256;
const MOST_ENTRIES: usize = 64;
/// The budget is polled once in so many rows.
const POLLED_ROWS: usize = 256;

/// Sixty-four sets of rows that each sum to zero: bit j of a row's word says whether set j has it.
///
/// A row lists its nonzero columns in ascending order. The sets are drawn at random from all such
/// sets, so they are empty if the rows are independent.
pub fn dependencies(rows: Vec<Vec<u32>>, columns: usize) -> Result<Vec<u64>> {
    let mut matrix =
        Sparse { rows: rows.into_iter().map(Some).collect(), columns, additions: vec![] };
    // The larger the dense matrix would be, the more fill it pays to accept for a column less.
    let heaviest = (columns / COLUMNS_PER_ENTRY).min(MOST_ENTRIES);
    let mut weight = 2;
    while weight <= heaviest {
        if matrix.eliminate_light_columns(weight)? <= columns / 64 {
            weight += weight / 2;
        }
    }
    let places = (0..matrix.rows.len()).filter(|&i| matrix.rows[i].is_some());
    let rest: Vec<&[u32]> = matrix.rows.iter().filter_map(Option::as_deref).collect();
    let mut memberships = vec![0; matrix.rows.len()];
    for (place, membership) in places.zip(dense_dependencies(&rest, columns)?) {
        memberships[place] = membership;
    }
    // A set that has a row has every pivot that was added to it.
    for &(pivot, target) in matrix.additions.iter().rev() {
        memberships[pivot] ^= memberships[target];
    }
    Ok(memberships)
}

struct Sparse {
    /// A row is taken out once it has served as a pivot.
    rows: Vec<Option<Vec<u32>>>,
    columns: usize,
    /// Each pivot with a row that it was added to, in order.
    additions: Vec<(usize, usize)>,
}

impl Sparse {
    /// Clears columns with at most `weight` entries, and counts them. A column waits for the next
    /// pass if one of its rows has changed in this one.
    fn eliminate_light_columns(&mut self, weight: usize) -> Result<usize> {
        let mut changed = vec![false; self.rows.len()];
        let mut count = 0;
        for holders in self.light_columns(weight)? {
            if holders.iter().any(|&i| changed[i]) {
                continue;
            }
            budget::poll()?;
            let lightest = holders.iter().min_by_key(|&&i| self.rows[i].as_ref().map(Vec::len));
            let Some(&pivot) = lightest else { continue };
            let addend = self.rows[pivot].take().unwrap_or_default();
            for &i in &holders {
                changed[i] = true;
                if let Some(row) = &mut self.rows[i] {
                    *row = sum(row, &addend);
                    self.additions.push((pivot, i));
                }
            }
            count += 1;
        }
        Ok(count)
    }

    /// The rows of each column with at most `weight` entries, for the lightest columns first.
    fn light_columns(&self, weight: usize) -> Result<Vec<Vec<usize>>> {
        let mut holders = vec![Vec::new(); self.columns];
        for (i, row) in self.rows.iter().enumerate() {
            if i % POLLED_ROWS == 0 {
                budget::poll()?;
            }
            for &column in row.as_deref().unwrap_or_default() {
                if holders[column as usize].len() <= weight {
                    holders[column as usize].push(i);
                }
            }
        }
        holders.retain(|rows| (1..=weight).contains(&rows.len()));
        order::sort_by_key(&mut holders, Vec::len);
        Ok(holders)
    }
}

fn sum(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    let mut i = 0;
    let mut j = 0;
    while i < a.len() && j < b.len() {
        let order = a[i].cmp(&b[j]);
        if order != Ordering::Equal {
            sum.push(a[i].min(b[j]));
        }
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
    }
    sum.extend(&a[i..]);
    sum.extend(&b[j..]);
    sum
}

/// Each column is an equation with an unknown for each row. The equations are brought to echelon
/// form, the free unknowns are drawn at random, and the others follow from last to first.
fn dense_dependencies(rows: &[&[u32]], columns: usize) -> Result<Vec<u64>> {
    let words = rows.len().div_ceil(64);
    let mut equations: Vec<Vec<u64>> = vec![Vec::new(); columns];
    for (i, row) in rows.iter().enumerate() {
        budget::poll()?;
        for &column in *row {
            let equation = &mut equations[column as usize];
            equation.resize(words, 0);
            equation[i / 64] |= 1 << (i % 64);
        }
    }
    // For each unknown, the equation whose first unknown it is.
    let mut pivots: Vec<Option<Vec<u64>>> = vec![None; rows.len()];
    for mut equation in equations.into_iter().rev().filter(|equation| !equation.is_empty()) {
        budget::poll()?;
        if let Some(first) = reduce(&mut equation, &pivots) {
            pivots[first] = Some(equation);
        }
    }
    let mut random = Random::new(0);
    let mut memberships = vec![0; rows.len()];
    for (i, pivot) in pivots.iter().enumerate().rev() {
        budget::poll()?;
        memberships[i] = match pivot {
            Some(equation) => evaluate(equation, &memberships),
            None => random.word(),
        };
    }
    Ok(memberships)
}

/// Adds pivots to the equation until its first unknown has none, and returns that unknown.
fn reduce(equation: &mut [u64], pivots: &[Option<Vec<u64>>]) -> Option<usize> {
    for word in 0..equation.len() {
        while equation[word] != 0 {
            let first = 64 * word + equation[word].trailing_zeros() as usize;
            let Some(pivot) = &pivots[first] else { return Some(first) };
            equation[word..].iter_mut().zip(&pivot[word..]).for_each(|(a, b)| *a ^= b);
        }
    }
    None
}

/// The sum of the values of an equation's unknowns.
fn evaluate(equation: &[u64], values: &[u64]) -> u64 {
    let mut sum = 0;
    for (&(mut unknowns), values) in equation.iter().zip(values.chunks(64)) {
        while unknowns != 0 {
            sum ^= values[unknowns.trailing_zeros() as usize];
            unknowns &= unknowns - 1;
        }
    }
    sum
}
