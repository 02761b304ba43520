//! The first terms of a series in several variables.

use super::datum::{Datum, Entries, Sequence};
use crate::algebra::multivariate::{Exponent, Polynomials};
use crate::error::Result;
use std::sync::Arc;

/// `[[exponents], coefficient]`.
pub fn term(exponents: &[Exponent], coefficient: Datum) -> Datum {
    Datum::List(vec![
        Datum::List(exponents.iter().map(|&e| Datum::Count(e.into())).collect()),
        coefficient,
    ])
}

#[derive(Clone, Debug)]
pub struct Monomials {
    pub ring: Polynomials,
    /// Those of one monomial after another.
    pub exponents: Arc<[Exponent]>,
    pub coefficients: Sequence,
    /// The O() term, unless they are all.
    pub end: Option<String>,
}

impl Monomials {
    pub fn exponents_at(&self, index: usize) -> &[Exponent] {
        &self.exponents[index * self.ring.count()..][..self.ring.count()]
    }

    /// Those at some places, as data.
    pub fn listed(&self, places: Vec<usize>) -> Datum {
        Datum::Sequence(Sequence::new(Listed(self.clone(), places)))
    }
}

struct Listed(Monomials, Vec<usize>);

impl Entries for Listed {
    fn ready(&self, wanted: usize) -> Result<usize> {
        Ok(wanted.min(self.1.len()))
    }
    fn datum(&self, index: usize) -> Datum {
        term(self.0.exponents_at(self.1[index]), self.0.coefficients.0.datum(self.1[index]))
    }
    fn text(&self, index: usize, _: bool) -> String {
        self.datum(index).to_string()
    }
}
