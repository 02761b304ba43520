//! Factoring and irreducibility in R\[\[x\]\].

use super::memos::Memos;
use super::size;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::command::messages::in_variable;
use crate::command::rings::Domain;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail, brief};
use crate::factor::{Factor, Factorization, Hints, Irreducibility};
use crate::text::Limits;
use crate::text::reading::Reading;

/// So many coefficients of a series without a fraction are checked to lie in the ring, beside those that were typed.
const CHECKED_TERMS: usize = 64;

/// What is known of whether the coefficients of a series lie in its ring.
#[derive(Clone, Copy, PartialEq)]
pub enum Membership {
    /// They do, as its formula has only operations that stay there.
    Proved,
    /// A caller's rule gives them. It is not called for terms that nobody needs.
    ByRule,
    Unknown,
}

/// A power series of which no term is seen to lie outside its ring.
pub struct Checked(Reading<Dynamic>);

impl Checked {
    /// Checks every typed term of a series that is not rational, and its first terms too.
    pub fn new(mut reading: Reading<Dynamic>, membership: Membership) -> Result<Checked> {
        let is_rational = reading.series.size().is_some();
        // The reader has then checked as many terms as the budget allows.
        let is_checked = reading.unchecked.is_some();
        if !is_rational && !is_checked && membership != Membership::Proved {
            let least = if membership == Membership::ByRule { 0 } else { CHECKED_TERMS };
            reading.check(least, &|_, _| Ok(()))?;
        }
        Ok(Checked(reading))
    }

    pub fn reading(&self) -> &Reading<Dynamic> {
        &self.0
    }

    /// The series, whose ring has the type `R`.
    pub fn series<R: Domain>(&self) -> Series<R> {
        self.0.series.clone().typed()
    }

    /// Fails if a typed term refutes an asserted content.
    fn check_content(&self, content: &Scalar) -> Result<()> {
        let ring = self.0.series.ring();
        let divides = |n: usize, c: &Scalar| {
            if ring.divide(c, content).is_some() {
                return Ok(());
            }
            let [c, content] = [c, content].map(|a| brief(ring.format(a)));
            bail!(NotDivisible, "the coefficient of x^{n} is {c}, which {content} does not divide")
        };
        if self.0.series.size().is_none() { self.0.check_addends(&divides) } else { Ok(()) }
    }
}

/// What a caller asserts of a series to be factored.
pub struct Assertions {
    /// An element that divides every coefficient.
    pub content: Option<Scalar>,
    /// Series that divide it, each with its multiplicity.
    pub repeated: Vec<(Checked, usize)>,
}

pub struct Factored<R: Domain> {
    pub found: Factorization<R>,
    /// Why there may be further factors.
    pub doubt: Option<Error>,
    /// Why the factors are in canonical form, though the short one was asked for.
    pub unshortened: Option<Error>,
}

/// The prime factors that can be decided. If `is_short`, one that is associate to a polynomial is given as that.
pub fn factor<R: Domain>(f: &Checked, asserted: Assertions, is_short: bool) -> Result<Factored<R>> {
    let mut hints = Hints::new();
    if let Some(content) = asserted.content {
        f.check_content(&content)?;
        hints = hints.content(content.take::<R::Element>());
    }
    for (factor, multiplicity) in &asserted.repeated {
        hints = hints.factor(factor.series(), *multiplicity);
    }
    let (found, doubt) = f.series::<R>().factor_partly(&hints)?;
    let (found, unshortened) = match is_short.then(|| found.shortened()) {
        None => (found, None),
        Some(Err(error)) if error.kind() == ErrorKind::Budget => (found, Some(error)),
        Some(short) => (short?, None),
    };
    Ok(Factored { found, doubt, unshortened })
}

/// Refuses so many terms of the factors, if they will not fit.
pub fn admit_terms<R: Domain>(
    found: &Factorization<R>,
    terms: usize,
    limits: &Limits,
) -> Result<()> {
    let width = |factor: &Factor<R>| {
        factor.series().coefficient(0).map_or(0, |c| factor.series().ring().bits(&c))
    };
    let bits = found.factors().iter().map(width).sum::<u64>() as f64 * terms as f64;
    size::admit(limits, &format!("{terms} terms of the factors"), bits, "ask for fewer")
}

/// Computes so many terms of the factors together, as far as it can. A fault shows again where its factor is read.
pub fn compute_together<R: Domain>(found: &Factorization<R>, terms: usize, memos: &Memos) {
    let lacking = found.factors().iter().map(|factor| factor.series().stream());
    let known = lacking.filter(|memo| !memo.covers(terms)).map(|memo| memo.len()).min();
    memos.approach(known.unwrap_or(terms), terms, &|stage| found.compute(stage));
    let _ = found.compute(terms);
}

/// The word for the kind of a factor.
pub fn kind<R: Domain>(factor: &Factor<R>) -> String {
    format!("{:?}", factor.kind()).to_lowercase()
}

/// The whole factor, if it is a polynomial in the form of which `shown` terms are shown.
pub fn as_polynomial<R: Domain>(
    factor: &Factor<R>,
    shown: usize,
    numerator: Option<&Poly<R>>,
) -> Result<Option<Poly<R>>> {
    let series = factor.series();
    if let Some(polynomial) = series.to_polynomial()? {
        return Ok(Some(polynomial));
    }
    // A normal form that stops is the associate polynomial, which divides the numerator.
    let Some(numerator) = numerator else { return Ok(None) };
    if (numerator.len()..shown).any(|n| !series.ring().is_zero(&series.known(n))) {
        return Ok(None);
    }
    let candidate = series.truncate(shown.min(numerator.len()))?;
    if numerator.divide_exactly(&candidate).is_none() {
        return Ok(None);
    }
    Ok(factor.polynomial()?.filter(|polynomial| *polynomial == candidate))
}

/// Whether the series is irreducible, and the reason in terms of this variable.
pub fn irreducibility<R: Domain>(
    f: &Checked,
    variable: &str,
) -> Result<(Irreducibility<R>, String)> {
    let answer = f.series::<R>().irreducibility()?;
    let reason = in_variable(&answer.to_string(), variable);
    Ok((answer, reason))
}
