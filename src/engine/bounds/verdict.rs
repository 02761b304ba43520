//! Whether a series is integral: proved, disproved, or taken on trust after a look at its first terms.

use super::part::{Operand, Place, Valuation};
use super::{INFINITE, Residue, gauss, unbounded};
use crate::algebra::pid::{Completion, Pid};
use crate::budget::{self, Search};
use crate::engine::lazy::Trust;
use crate::engine::padic::Adic;
use crate::error::{ErrorKind, Result, bail, error};

use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::series::{Series, Test};
use num_traits::ToPrimitive;
use std::cell::RefCell;
use std::rc::Rc;

/// A series that is not proved integral is searched for a denominator over so many terms: where its coefficients are
/// numbers, and where they are polynomials. Up to this prime p, the search goes past x^(2p).
const SEARCHED_NUMBERS: usize = 128;
const SEARCHED_POLYNOMIALS: usize = 24;
const LARGEST_SEARCHED_PRIME: usize = 512;
/// Over a ring with many primes, the formula is tried for unbounded denominators at the primes over these.
const TRIED_PRIMES: [i64; 4] = [3, 5, 7, 101];
/// A lazy coefficient is read to so many digits, beyond twice the valuation of p.
const MEASURED_DIGITS: i64 = 8;

/// A lower bound for the valuations of all coefficients.
pub struct Floor {
    pub least: i64,
    /// Whether it is only taken on trust.
    pub trust: Trust,
}

/// What the formula says at one prime.
enum Verdict {
    AtLeast(i64),
    Unbounded,
    /// Nothing; a search for a denominator may read so many terms.
    Unknown(usize),
}

fn verdict(f: &Operand, is_truncated: bool) -> Result<Verdict> {
    let _search = Search::begin("whether the series is integral");
    let outcome = budget::stoppable(|| {
        let proof = gauss::floor(f)?;
        Ok(match proof.least {
            // An O() term may hide any integral series, or may cancel the denominators of the rest.
            Some(0..) if is_truncated => Verdict::AtLeast(0),
            Some(least) if !is_truncated => Verdict::AtLeast(least),
            None if !is_truncated && unbounded::is_unbounded(f)? => Verdict::Unbounded,
            // A closure is called only for the terms that are needed.
            _ if proof.is_foreign => Verdict::Unknown(0),
            _ => Verdict::Unknown(searched_terms(f.residue())),
        })
    });
    match outcome {
        Err(stop) if stop.kind() == ErrorKind::Budget => Ok(Verdict::Unknown(0)),
        outcome => outcome,
    }
}

fn searched_terms(residue: &Residue) -> usize {
    match residue {
        Residue::Mixed { p, .. } => {
            let p = p.to_usize().filter(|&p| p <= LARGEST_SEARCHED_PRIME);
            SEARCHED_NUMBERS.max(2 * p.unwrap_or(0) + 2)
        }
        Residue::Generic => SEARCHED_NUMBERS,
        Residue::Rational | Residue::Modular { .. } => SEARCHED_POLYNOMIALS,
    }
}

impl<R: Ring> Series<R> {
    /// Searches so many terms for a fault. The sentence is taken on trust, unless those are all that an O() term leaves.
    fn trust_after(&self, terms: usize, test: Test<'_, R>, sentence: String) -> Result<Trust> {
        let is_cut = self.shape().truncated;
        let terms = if is_cut { terms.max(self.shape().given) } else { terms };
        let is_complete =
            self.inspect(terms, test)?.is_none() && is_cut && self.known_terms(terms + 1)? <= terms;
        Ok(if is_complete { Trust::NONE } else { Trust::of(sentence) })
    }
}

impl<R: Pid> Series<Completion<R>> {
    pub(super) fn at_its_prime(&self) -> Operand {
        let completion = self.ring().clone();
        let digits = MEASURED_DIGITS + 2 * completion.absolute_ramification() as i64;
        let residue = completion.residue_class();
        let measure = move |c: &Adic<R>, wanted| match c.exact() {
            Some(exact) => Ok(Some(completion.measure(exact))),
            None => c.refined(digits).map(|value| match wanted {
                Valuation::AtLeast => Some(value.floor().min(INFINITE)),
                Valuation::Exactly => value.valuation(),
            }),
        };
        Place::new(residue, false, measure).of(self)
    }

    fn verdict(&self) -> Result<Verdict> {
        if self.shape().is_open() {
            return Ok(Verdict::Unknown(0));
        }
        self.verify()?;
        Ok(match verdict(&self.at_its_prime(), self.shape().truncated)? {
            // Zero has every content, and is found out by the search for its lowest term.
            Verdict::AtLeast(least) if least >= INFINITE / 2 => Verdict::AtLeast(0),
            verdict => verdict,
        })
    }

    /// The power of π that the formula shows to divide a series which is integral.
    pub(crate) fn written_content(&self) -> Result<i64> {
        Ok(if let Verdict::AtLeast(least) = self.verdict()? { least.max(0) } else { 0 })
    }

    /// Fails if the formula shows that the coefficients are unbounded.
    pub(crate) fn require_bounded(&self) -> Result<()> {
        if let Verdict::Unbounded = self.verdict()? { self.unbounded() } else { Ok(()) }
    }

    /// The error, with the first denominator if that comes soon.
    fn unbounded<T>(&self) -> Result<T> {
        let fault = error!(
            Domain,
            "the coefficients of the series are unbounded in {:?}, as are those of an exponential or a logarithm in it",
            self.ring()
        );
        Err(match self.inspect(SEARCHED_NUMBERS, &|j, c| c.check_at_least(j, 0)) {
            Err(stop) if stop.kind() == ErrorKind::Cancelled => stop,
            Err(term) if term.kind() == ErrorKind::Domain => fault.adding(&term.to_string()),
            _ => fault,
        })
    }

    /// The bound that the formula proves; or else 0, on trust.
    ///
    /// # Errors
    /// If there is no such bound, and the formula or a term shows that the series is not integral.
    pub(crate) fn floor_by_formula(&self) -> Result<Floor> {
        match self.verdict()? {
            Verdict::AtLeast(least) => Ok(Floor { least, trust: Trust::NONE }),
            Verdict::Unbounded => self.unbounded(),
            Verdict::Unknown(terms) => self.trusted_floor(terms),
        }
    }

    /// The bound that the formula proves, if it proves one.
    pub(crate) fn proved_floor(&self) -> Result<Option<i64>> {
        Ok(if let Verdict::AtLeast(least) = self.verdict()? { Some(least) } else { None })
    }

    /// The same for a series whose proved bound is below 0, but is not attained.
    pub(crate) fn floor_on_trust(&self) -> Result<Floor> {
        self.trusted_floor(searched_terms(&self.ring().residue_class()))
    }

    fn trusted_floor(&self, terms: usize) -> Result<Floor> {
        let sentence = format!("every coefficient of the series is integral in {:?}", self.ring());
        Ok(Floor {
            least: 0,
            trust: self.trust_after(terms, &|j, c| c.check_at_least(j, 0), sentence)?,
        })
    }
}

impl<R: Pid> Series<R> {
    /// The verdict at all primes but those of some constants, and those constants.
    fn generic_verdict(&self) -> Result<(Verdict, Vec<R::Element>)> {
        let (ring, constants) =
            (self.ring().clone(), Rc::new(RefCell::new(Vec::<R::Element>::new())));
        let residue = match ring.characteristic() {
            p if p != 0.into() => Residue::Modular { p },
            _ if ring.table(Internal).contains_rationals() => Residue::Rational,
            _ => Residue::Generic,
        };
        let met = Rc::clone(&constants);
        let measure = move |c: &R::Element, wanted| {
            let mut met = met.borrow_mut();
            if ring.is_zero(c) {
                return Ok(Some(INFINITE));
            }
            if wanted == Valuation::Exactly
                && ring.inverse(c).is_none()
                && met.iter().all(|old| ring.divide(old, c).is_none())
            {
                met.push(c.clone());
            }
            Ok(Some(0))
        };
        let place = Place::new(residue, true, measure);
        Ok((verdict(&place.of(self), self.shape().truncated)?, constants.take()))
    }

    /// `None` if the formula proves that every coefficient lies in the ring, and else how many terms to search.
    pub(super) fn doubt_of_ring(&self) -> Result<Option<usize>> {
        let (ring, (generic, mut constants)) = (self.ring(), self.generic_verdict()?);
        let mut doubt = None;
        if let Verdict::Unknown(terms) = generic {
            doubt = Some(terms);
            constants = TRIED_PRIMES
                .iter()
                .map(|&p| ring.int(p))
                .filter(|p| terms > 0 && !ring.is_zero(p))
                .collect();
        }
        let mut done = Vec::new();
        for constant in constants.iter().filter(|c| ring.inverse(c).is_none()) {
            let primes = match ring.factor(constant) {
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
                Err(_) => return Ok(doubt.max(Some(SEARCHED_NUMBERS))),
                Ok(primes) => primes,
            };
            for (prime, _) in primes {
                if done.iter().any(|old| ring.equal(old, &prime)) {
                    continue;
                }
                let place = Completion::new(ring.clone(), prime.clone())?.place();
                match verdict(&place.of(self), self.shape().truncated)? {
                    Verdict::AtLeast(0..) => {}
                    Verdict::Unbounded => bail!(
                        NotDivisible,
                        "the series has coefficients outside {}, as an exponential or a logarithm in it has",
                        ring.name()
                    ),
                    _ if matches!(generic, Verdict::Unknown(_)) => {}
                    _ => doubt = doubt.max(Some(searched_terms(&place.residue))),
                }
                done.push(prime);
            }
        }
        Ok(doubt)
    }

    /// What must be trusted for the series to be one over its ring.
    ///
    /// # Errors
    /// If the formula or a term shows that it is none.
    pub(crate) fn trust_in_ring(&self) -> Result<Trust> {
        self.verify()?;
        let doubt = if self.lowest_terms()?.is_some() { None } else { self.doubt_of_ring()? };
        let sentence = format!("every coefficient of the series lies in {}", self.ring().name());
        let own = doubt
            .map_or(Ok(Trust::NONE), |terms| self.trust_after(terms, &|_, _| Ok(()), sentence))?;
        Ok(self.trust().and(&own))
    }
}
