//! The factors and roots of a polynomial over a completion.

use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::Poly;
use crate::command::rings::Domain;
use crate::engine::padic::Adic;
use crate::error::{Error, Result, error};
use crate::local::{Effort, LocalFactorization, Partial};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::collections::BTreeSet;

/// So many digits are the first that [`signature`] tries.
const SIGNATURE_DIGITS: i64 = 8;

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

/// The radius of a disc, which is a valuation.
pub fn radius(q: &BigRational) -> Result<Value> {
    let parts = q.numer().to_i64().zip(q.denom().to_i64());
    parts
        .map(|(above, below)| Value::new(above, below))
        .ok_or_else(|| error!(Limit, "this radius has too many digits"))
}

pub fn factor<R: Domain>(f: &Poly<Completion<R>>) -> Result<Found<R>> {
    Partial::of(f, Effort::Complete).map(Found::factors)
}

/// The linear factors. Others may be left out.
pub fn roots<R: Domain>(f: &Poly<Completion<R>>) -> Result<Found<R>> {
    Partial::of(f, Effort::for_roots(f.deg())).map(Found::roots)
}

/// Enough digits of some lists of values to tell each from the others; `None` if the input does not support so many.
///
/// If the lists are all the factors or all the roots of a polynomial, this fixes their order. `prepare` may compute them
/// together first.
pub fn signature<R: Pid>(
    lists: &[&[Adic<R>]],
    prepare: &dyn Fn(i64) -> Result<()>,
) -> Option<String> {
    if lists.len() <= 1 {
        return Some(String::new());
    }
    for digits in (0..).map(|round| SIGNATURE_DIGITS << round) {
        prepare(digits).ok()?;
        let (mut texts, mut seen, mut are_distinct) = (Vec::new(), BTreeSet::new(), true);
        for values in lists {
            let (mut text, mut may_grow) = (String::new(), false);
            for value in *values {
                let known = value.approximate_at_most(digits).ok()?;
                let unit = value.completion().base().format(known.unit());
                text += &format!("{unit}@{}..{},", known.floor(), known.precision());
                may_grow |= value.exact().is_none() && known.precision() == digits;
            }
            if !seen.insert(text.clone()) {
                are_distinct = may_grow.then_some(false)?;
            }
            texts.push(text);
        }
        if are_distinct {
            return Some(texts.join(";"));
        }
    }
    None
}
