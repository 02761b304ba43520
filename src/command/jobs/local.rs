//! The factors and roots of a polynomial over a completion.

use crate::algebra::pid::Completion;
use crate::algebra::poly::Poly;
use crate::command::rings::Domain;
use crate::error::{Error, Result};
use crate::local::{Effort, LocalFactorization, Partial};

/// The monic factors that were found.
pub struct Found<R: Domain> {
    pub factorization: LocalFactorization<R>,
    /// Why the answer may lack something.
    pub doubt: Option<Error>,
}

impl<R: Domain> Found<R> {
    /// The answer to a question about all the factors.
    pub fn factors(partial: Partial<R>) -> Found<R> {
        Found { factorization: partial.found, doubt: partial.doubt }
    }

    /// The answer to a question about the roots. An undecided part that can hide none leaves no doubt.
    pub fn roots(Partial { found, doubt, may_hide_roots }: Partial<R>) -> Found<R> {
        Found { factorization: found, doubt: doubt.filter(|_| may_hide_roots) }
    }
}

pub fn factor<R: Domain>(f: &Poly<Completion<R>>) -> Result<Found<R>> {
    Partial::of(f, Effort::Complete).map(Found::factors)
}

/// The linear factors. Others may be left out.
pub fn roots<R: Domain>(f: &Poly<Completion<R>>) -> Result<Found<R>> {
    Partial::of(f, Effort::for_roots(f.deg())).map(Found::roots)
}
