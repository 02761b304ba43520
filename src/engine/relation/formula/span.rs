//! The first linear dependency among values, over the rational functions.

use super::value::{Monomial, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::engine::relation::arithmetic::Arithmetic;
use crate::error::Result;

/// The values so far, in echelon form. Each row is kept free of common factors.
pub struct Span {
    columns: Vec<Monomial>,
    /// Each has its pivot.
    rows: Vec<(usize, Row)>,
}

/// The sum of the values times their `weights` has these `entries`.
struct Row {
    entries: Vec<Poly<Dynamic>>,
    weights: Vec<Poly<Dynamic>>,
}

impl Row {
    /// Clears a column by means of another row.
    fn reduce(
        &mut self,
        arithmetic: &Arithmetic<'_, Dynamic>,
        other: &Row,
        column: usize,
    ) -> Result<()> {
        let factors = arithmetic
            .stripped(vec![self.entries[column].clone(), other.entries[column].clone()])?;
        for (ours, theirs) in
            [(&mut self.entries, &other.entries), (&mut self.weights, &other.weights)]
        {
            for (place, entry) in ours.iter_mut().enumerate() {
                *entry = arithmetic.times(entry, &factors[1])?;
                if let Some(theirs) = theirs.get(place) {
                    *entry -= arithmetic.times(theirs, &factors[0])?;
                }
            }
        }
        arithmetic.strip(&mut self.entries.iter_mut().chain(&mut self.weights).collect::<Vec<_>>())
    }
}

impl Span {
    pub fn new() -> Span {
        Span { columns: Vec::new(), rows: Vec::new() }
    }

    /// Adds a value. If it depends on the earlier ones, the result has the weights of a sum of them all that is
    /// zero, and the last is not.
    #[inline(never)]
    pub fn add(
        &mut self,
        arithmetic: &Arithmetic<'_, Dynamic>,
        value: &Value,
    ) -> Result<Option<Vec<Poly<Dynamic>>>> {
        let zeros = |count: usize| vec![arithmetic.int(0); count];
        let mut row = Row { entries: zeros(self.columns.len()), weights: zeros(self.rows.len()) };
        row.weights.push(value.denominator.clone());
        for (monomial, c) in &value.terms {
            arithmetic.allowance.charge(self.columns.len() as f64 / 16.0)?;
            match self.columns.iter().position(|column| column == monomial) {
                Some(column) => row.entries[column] = c.clone(),
                None => {
                    self.columns.push(monomial.clone());
                    row.entries.push(c.clone());
                }
            }
        }
        for (pivot, earlier) in &self.rows {
            if !row.entries[*pivot].is_zero() {
                row.reduce(arithmetic, earlier, *pivot)?;
            }
        }
        let nonzero = (0..row.entries.len()).filter(|&column| !row.entries[column].is_zero());
        match nonzero.min_by_key(|&column| row.entries[column].len()) {
            Some(pivot) => self.rows.push((pivot, row)),
            None => return arithmetic.stripped(row.weights).map(Some),
        }
        Ok(None)
    }
}
