//! Which unknowns a linear system fixes, by elimination without fractions.

use crate::algebra::ring::{Ring, is_regular};
use crate::budget;
use crate::error::Result;

/// What a system says of one unknown.
pub enum Verdict<E> {
    Fixed(E),
    Free,
}

/// Each row lists the factors of the unknowns, and then what their sum must be. `None` if there is no
/// solution in the ring.
pub fn solve<R: Ring>(
    ring: &R,
    rows: Vec<Vec<R::Element>>,
    count: usize,
) -> Result<Option<Vec<Verdict<R::Element>>>> {
    solve_by(ring, rows, count, &|c| ring.try_is_zero(c))
}

/// The same with a test that may take a lazy value for zero. What is fixed is then still right, if there is a solution.
pub fn solve_by<R: Ring>(
    ring: &R,
    mut rows: Vec<Vec<R::Element>>,
    count: usize,
    may_be_zero: &dyn Fn(&R::Element) -> Result<bool>,
) -> Result<Option<Vec<Verdict<R::Element>>>> {
    let is_zero = |c: &R::Element| Ok(ring.is_zero(c) || may_be_zero(c)?) as Result<bool>;
    let mut pivots = Vec::new();
    for column in 0..count {
        budget::poll()?;
        let mut found = None;
        for (index, row) in rows.iter().enumerate().skip(pivots.len()) {
            if found.is_none() && !is_zero(&row[column])? && is_regular(ring, &row[column]) {
                found = Some(index);
            }
        }
        let Some(index) = found else { continue };
        rows.swap(pivots.len(), index);
        let inverse = (rows.len() > 1).then(|| ring.inverse(&rows[pivots.len()][column])).flatten();
        if let Some(inverse) = inverse {
            rows[pivots.len()].iter_mut().for_each(|c| *c = ring.mul(c, &inverse));
        }
        let pivot = rows[pivots.len()].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != pivots.len()) {
            let factor = row[column].clone();
            for (c, above) in row.iter_mut().zip(&pivot).filter(|_| !ring.is_zero(&factor)) {
                *c = ring.sub(&ring.mul(c, &pivot[column]), &ring.mul(above, &factor));
            }
            row[column] = ring.zero();
        }
        pivots.push(column);
    }
    let mut verdicts: Vec<_> = (0..count).map(|_| Verdict::Free).collect();
    for (index, row) in rows.iter().enumerate() {
        let pivot = pivots.get(index).copied();
        let mut others = (0..count).filter(|&column| Some(column) != pivot);
        match pivot {
            _ if others.any(|column| !ring.is_zero(&row[column])) => {}
            Some(column) => match ring.divide(&row[count], &row[column]) {
                Some(value) => verdicts[column] = Verdict::Fixed(value),
                None => return Ok(None),
            },
            None if is_zero(&row[count])? => {}
            None => return Ok(None),
        }
    }
    Ok(Some(verdicts))
}
