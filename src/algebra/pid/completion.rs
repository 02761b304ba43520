//! A principal ideal domain at one of its primes: valuations, powers, digits and unit inverses.

use super::{Pid, Quotient, ResidueField};
use crate::algebra::field::Extension;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::error::{Result, error};
use crate::limit;
use num_bigint::BigInt;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// How many powers of the prime are kept.
const CACHED_POWERS: usize = 192;

/// The completion of a ring at a prime π, with its fractions: Q_p for Z, K((t)) for K\[t\].
///
/// It is a [`Ring`] whose elements are lazy [`Adic`](crate::Adic) numbers.
///
/// ```
/// use seriatim::{Completion, PolyRing, Qp, Rationals};
///
/// let q7 = Qp::with_prime(7)?;
/// assert_eq!(q7.element(-1).residue(2)?, num_bigint::BigInt::from(48).into());
///
/// let ring = PolyRing::new(Rationals, "t");
/// let laurent = Completion::new(ring.clone(), ring.generator())?;
/// let inverse = 1 / (1 - laurent.element(ring.generator()));
/// assert_eq!(inverse.approximate(3)?.to_string(), "1 + t + t^2 + O(t^3)");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Completion<R: Pid>(Arc<Place<R>>);

struct Place<R: Pid> {
    ring: R,
    prime: R::Element,
    residues: ResidueField<R>,
    /// Ascending by the exponent.
    powers: Mutex<Vec<(usize, Quotient<R>)>>,
}

impl<R: Pid> Completion<R> {
    /// The completion of `ring` at `prime`.
    ///
    /// # Errors
    /// If the element is not prime.
    pub fn new(ring: R, prime: R::Element) -> Result<Completion<R>> {
        let prime = ring.canonical(prime)?;
        let residues = ring.residue_field(&prime)?;
        Ok(Completion(Arc::new(Place { ring, prime, residues, powers: Mutex::default() })))
    }

    /// The ring that is completed.
    pub fn base(&self) -> &R {
        &self.0.ring
    }

    /// The prime π.
    pub fn prime(&self) -> &R::Element {
        &self.0.prime
    }

    /// The ring modulo π.
    pub fn residue_field(&self) -> &ResidueField<R> {
        &self.0.residues
    }

    /// The characteristic of the residue field.
    pub(crate) fn residue_characteristic(&self) -> BigInt {
        self.0.residues.field().characteristic()
    }

    /// The exponent of π in that number; 0 if the ring has the same characteristic.
    pub(crate) fn absolute_ramification(&self) -> usize {
        self.order(&self.base().integer(&self.residue_characteristic())).unwrap_or(0)
    }

    /// Whether the ring is Z.
    pub(crate) fn is_qp(&self) -> bool {
        self.base().table(Internal).roots_by_first_digit()
    }

    /// π^exponent as text.
    pub(crate) fn format_power(&self, exponent: i64) -> String {
        let prime = self.base().format(self.prime());
        let prime = if prime.contains([' ', '*', '^']) { format!("({prime})") } else { prime };
        if exponent == 1 { prime } else { format!("{prime}^{exponent}") }
    }

    /// Fails if π^digits is too large to write.
    pub(crate) fn admit(&self, digits: impl TryInto<usize> + Copy + fmt::Display) -> Result<usize> {
        let digits = limit::count(digits, "digits")?;
        limit::power(self.base(), self.prime(), digits as u64).map(|()| digits)
    }

    /// The ring modulo π^digits.
    pub(crate) fn modulo(&self, digits: usize) -> Quotient<R> {
        let powers = || self.0.powers.lock().unwrap_or_else(PoisonError::into_inner);
        let place =
            |powers: &[(usize, Quotient<R>)]| powers.binary_search_by_key(&digits, |entry| entry.0);
        if let powers = powers()
            && let Ok(known) = place(&powers)
        {
            return powers[known].1.clone();
        }
        let quotient =
            Quotient::new(self.base().clone(), self.base().pow(self.prime(), digits as u64));
        let mut powers = powers();
        if powers.len() >= CACHED_POWERS {
            powers.retain(|(k, _)| k.is_power_of_two());
        }
        if let Err(gap) = place(&powers) {
            powers.insert(gap, (digits, quotient.clone()));
        }
        quotient
    }

    /// `a` times π^digits.
    pub(crate) fn raise(&self, a: R::Element, digits: usize) -> R::Element {
        if digits == 0 || self.base().is_zero(&a) {
            a
        } else {
            self.base().mul(&a, self.modulo(digits).modulus())
        }
    }

    /// `a` over π^digits, which divides it.
    pub(crate) fn lower(&self, a: R::Element, digits: usize) -> R::Element {
        if digits == 0 {
            return a;
        }
        let (quotient, rest) = self.modulo(digits).div_rem(a);
        debug_assert!(self.base().is_zero(&rest), "a bound on a valuation is wrong");
        quotient
    }

    /// The same modulo π^width, which may be far smaller.
    pub(crate) fn lower_modulo(&self, a: R::Element, digits: usize, width: usize) -> R::Element {
        match self.base().table(Internal).as_local() {
            Some(local) if digits > 0 && local.ring.has_growing_inverse() => {
                (local.to)(local.ring.lowered((local.of)(&a), digits, width))
            }
            _ => self.lower(a, digits),
        }
    }

    /// The polynomial times π^digits; when `digits` is negative, the division is exact.
    pub(crate) fn shift_poly<S: Ring<Element = R::Element>>(
        &self,
        f: Poly<S>,
        digits: i64,
    ) -> Poly<R> {
        let count = digits.unsigned_abs() as usize;
        let shift = |c| if digits < 0 { self.lower(c, count) } else { self.raise(c, count) };
        Poly::trusted(self.base().clone(), f.into_coefficients().into_iter().map(shift).collect())
    }

    /// The exponent of π in `a`; `None` for zero.
    pub(crate) fn order(&self, a: &R::Element) -> Option<usize> {
        let ring = self.base();
        if ring.is_zero(a) {
            return None;
        }
        if let Some(local) = ring.table(Internal).as_local() {
            return local.ring.valuation((local.of)(a)).map(|order| order as usize);
        }
        let (mut width, mut order) = (1, 0);
        let mut rest = loop {
            let rest = self.modulo(width).reduce(a.clone());
            if !ring.is_zero(&rest) {
                break rest;
            }
            width *= 2;
        };
        while width > 1 {
            width /= 2;
            let (high, low) = self.modulo(width).div_rem(rest);
            (rest, order) = if ring.is_zero(&low) { (high, order + width) } else { (low, order) };
        }
        Some(order)
    }

    /// The least order of a coefficient; `None` for the zero polynomial.
    pub(crate) fn least_order(&self, coefficients: &[R::Element]) -> Option<usize> {
        coefficients.iter().rev().fold(None, |least, c| match least {
            None => self.order(c),
            Some(0) => least,
            Some(k) => self.order(&self.modulo(k).reduce(c.clone())).or(least),
        })
    }

    /// The polynomial modulo π.
    pub(crate) fn residual<S: Ring<Element = R::Element>>(
        &self,
        f: &Poly<S>,
    ) -> Poly<Extension<R::Base>> {
        f.image(self.0.residues.field().clone(), |c| self.0.residues.reduce(c))
    }

    /// A preimage of a polynomial modulo π.
    pub(crate) fn lift_residual(&self, f: &Poly<Extension<R::Base>>) -> Poly<R> {
        f.image(self.base().clone(), |c| self.0.residues.lift(c))
    }

    /// The inverse of a unit modulo π^digits, by Newton's iteration from `known` digits if any.
    pub(crate) fn invert(
        &self,
        unit: &R::Element,
        digits: usize,
        known: Option<(&R::Element, usize)>,
    ) -> Result<R::Element> {
        let (ring, residues) = (self.base(), self.residue_field());
        if let Some((inverse, _)) = known.filter(|&(_, have)| have >= digits) {
            return Ok(inverse.clone());
        }
        if digits <= 1 {
            let inverse = residues.field().inverse(&residues.reduce(unit));
            return inverse
                .map(|class| residues.lift(&class))
                .ok_or_else(|| error!(NotDivisible, "a unit was expected in {self:?}"));
        }
        if let Some(exact) = (ring.bits(unit) <= 1).then(|| ring.inverse(unit)).flatten() {
            return Ok(exact);
        }
        crate::budget::poll()?;
        let (modular, half) = (self.modulo(digits), digits.div_ceil(2));
        let unit = modular.reduce(unit.clone());
        let rough = self.invert(&unit, half, known)?;
        let lower = self.modulo(half);
        let defect = lower.reduce(self.lower_modulo(
            ring.sub(&ring.one(), &ring.mul(&unit, &rough)),
            half,
            half,
        ));
        Ok(modular.reduce(ring.add(&rough, &self.raise(lower.mul(&rough, &defect), half))))
    }

    /// Appends the first `count` digits of `a` in base π, and returns what is carried past them.
    pub(crate) fn expand(
        &self,
        a: R::Element,
        count: usize,
        digits: &mut Vec<R::Element>,
    ) -> R::Element {
        if count == 0 {
            return a;
        }
        let half = count.next_power_of_two().div_ceil(2);
        let (high, low) = self.modulo(half).div_rem(a);
        if count == 1 {
            digits.push(low);
            return high;
        }
        let carry = self.expand(low, half, digits);
        self.expand(self.base().add(&high, &carry), count - half, digits)
    }

    /// The element with these digits in base π.
    pub(crate) fn assemble(&self, digits: &[R::Element]) -> R::Element {
        if digits.len() <= 1 {
            return digits.first().cloned().unwrap_or_else(|| self.base().zero());
        }
        let (low, high) = digits.split_at(digits.len().next_power_of_two() / 2);
        self.base().add(&self.assemble(low), &self.raise(self.assemble(high), low.len()))
    }
}

impl<R: Pid> PartialEq for Completion<R> {
    fn eq(&self, other: &Completion<R>) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.base() == other.base() && self.base().equal(self.prime(), other.prime())
    }
}

impl<R: Pid> fmt::Debug for Completion<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(local) = self.base().table(Internal).as_local() {
            let adjunctions = local.ring.adjunctions(crate::error::brief);
            return write!(f, "{:?}{adjunctions}", local.ring.ground());
        }
        let prime = crate::error::brief(self.base().format(self.prime()));
        match self.base().name().as_str() {
            "Z" => write!(f, "Q_{prime}"),
            name => write!(f, "{name} completed at {prime}"),
        }
    }
}
