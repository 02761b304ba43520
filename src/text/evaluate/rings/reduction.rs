//! Choosing the roots over Q that reduce to those of a ring.
//!
//! Sums and products commute with reduction. A root does only if it is chosen to: over GF(7) the root of 25 + x starts
//! with 2, which is -5.

use super::constants::{Constants, Element, rational};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring, is_regular, primes};
use crate::engine::relation::unless_stopped;
use crate::engine::series::RootRule;
use crate::error::{Error, Result, brief, error};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};
use std::sync::{Arc, Mutex, PoisonError};

fn image<R: Ring>(ring: &R, q: &BigRational) -> Option<R::Element> {
    ring.divide(&ring.integer(q.numer()), &ring.integer(q.denom()))
}

/// The roots of one ring, as rules for Q and for the constants.
#[derive(Clone)]
pub struct Roots(Dynamic);

impl Roots {
    pub fn of(ring: &Dynamic) -> Roots {
        Roots(ring.clone())
    }

    /// The image of a number, if the ring has it and it is no zero divisor there.
    fn regular_image(&self, c: &BigRational) -> Option<Scalar> {
        image(&self.0, c).filter(|c| !self.0.is_zero(c) && is_regular(&self.0, c))
    }

    /// Whether the ring's root of `c` is the image of the candidate; `None` if the ring has none.
    fn has_root(
        &self,
        c: &BigRational,
        degree: u32,
        candidate: &BigRational,
    ) -> Result<Option<bool>> {
        let (ring, Some(own)) = (&self.0, self.regular_image(c)) else { return Ok(None) };
        let root = unless_stopped(ring.try_root(&own, degree))?.flatten();
        Ok(root.map(|root| image(ring, candidate).is_some_and(|theirs| ring.equal(&root, &theirs))))
    }

    #[cfg(feature = "commands")]
    pub fn require_unit(&self, c: &BigRational) -> Result<()> {
        let fault = || {
            error!(
                Undecided,
                "undecided: {} is no unit in {}",
                brief(Rationals.format(c)),
                self.0.name()
            )
        };
        self.regular_image(c).map(drop).ok_or_else(fault)
    }

    fn mismatch(&self, radicand: &str, degree: u32) -> Error {
        error!(
            Undecided,
            "undecided: the formula leaves {0}, and the root of degree {degree} that {0} takes of {1} is not seen to come from Q",
            self.0.name(),
            brief(radicand)
        )
    }

    fn rational_root(&self, c: &BigRational, degree: u32) -> Result<Option<BigRational>> {
        let Some(root) = Rationals.try_root(c, degree)? else { return Ok(None) };
        let opposite = degree.is_even().then(|| -&root);
        for candidate in [root].into_iter().chain(opposite) {
            if self.has_root(c, degree, &candidate)? != Some(false) {
                return Ok(Some(candidate));
            }
        }
        Err(self.mismatch(&Rationals.format(c), degree))
    }

    pub fn over_rationals(&self) -> RootRule<Dynamic> {
        let roots = self.clone();
        Arc::new(move |_, c, degree| Ok(roots.rational_root(c.get(), degree)?.map(Scalar::new)))
    }

    /// Radicals that the ring has too must be independent. Any choice of them is then a conjugate of ours, and gives the
    /// same rational coefficients.
    pub fn over_constants(&self) -> RootRule<Dynamic> {
        let (roots, shared) = (self.clone(), Mutex::new(Vec::<(BigRational, u32)>::new()));
        let root = move |a: &Element, degree| {
            let has_shared = || !shared.lock().unwrap_or_else(PoisonError::into_inner).is_empty();
            let mismatch = || Err(roots.mismatch(&Constants.format(a), degree));
            let Some(c) = rational(a) else {
                return if has_shared() { mismatch() } else { Constants.try_root(a, degree) };
            };
            if let Some(root) = roots.rational_root(&c, degree)? {
                return Ok(image(&Constants, &root));
            }
            if roots.has_root(&c, degree, &c)?.is_some() {
                let is_prime = primes::is_prime(&degree.into())?;
                let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
                let radical = (c, degree);
                if !shared.contains(&radical) {
                    if !is_prime
                        || !shared.iter().all(|(other, _)| are_independent(&radical.0, other))
                    {
                        return mismatch();
                    }
                    shared.push(radical);
                }
            }
            Constants.try_root(a, degree)
        };
        Arc::new(move |_, a, degree| Ok(root(a.get(), degree)?.map(Scalar::new)))
    }
}

fn are_independent(a: &BigRational, b: &BigRational) -> bool {
    let primes = |q: &BigRational| -> BigInt { q.numer() * q.denom() };
    primes(a).gcd(&primes(b)).is_one() && (a.is_positive() || b.is_positive())
}
