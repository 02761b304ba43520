//! What factoring asks of a principal ideal domain: primes, residue fields, canonical residues.
//!
//! Z, [`LocalizedIntegers`], K\[t\] for any [`Field`](crate::algebra::field::Field) K, [`NumberRing`] and [`LocalRing`] are supplied. The example
//! `own_ring` implements [`Pid`] for Z localised at a prime.

mod bezout;
mod bivariate;
mod completion;
mod cycle;
mod digits;
mod fractions;
mod generator;
mod ideals;
mod integers;
mod lift;
mod local_ring;
mod localized;
mod number_ring;
mod polynomials;
mod quotient;
mod unit_root;

pub use completion::Completion;
pub(crate) use digits::lift_all;
pub use fractions::Fractions;
pub(crate) use fractions::numerators;
pub(crate) use lift::{Lifter, Start, Value, ceiling};
pub(crate) use local_ring::{AsLocal, Generators, Number};
pub use local_ring::{LocalField, LocalRing};
pub use localized::LocalizedIntegers;
pub use number_ring::NumberRing;
pub(crate) use quotient::Quotient;
pub(crate) use unit_root::{Degree, InverseRoot};

use crate::algebra::field::{Algebraic, BaseField, Extension};
use crate::algebra::ring::Ufd;
use crate::error::Result;
use std::cmp::Ordering;
use std::fmt;

/// Division by a fixed element, as [`Pid::div_rem`] does it.
pub type Divider<E> = Box<dyn Fn(E) -> (E, E) + Send + Sync>;

/// A principal ideal domain whose residue fields are finite fields or number fields.
pub trait Pid: Ufd {
    /// The kind of prime field under the residue fields: [`PrimeField`](crate::PrimeField) or
    /// [`Rationals`](crate::Rationals).
    type Base: BaseField;

    /// `(q, r)` with `a = q * m + r`, where `m` is not zero and `r` is the *canonical residue*: it
    /// depends only on the class of `a` modulo `m`, and is zero for the zero class.
    ///
    /// # Panics
    /// It may if `m` is zero.
    fn div_rem(&self, a: &Self::Element, m: &Self::Element) -> (Self::Element, Self::Element);

    /// The primes that divide nonzero `a`, with their exponents. Each prime is normalised, and is
    /// the same element on every call.
    ///
    /// # Errors
    /// For zero, if the budget runs out, or if the ring turns out not to be principal.
    fn factor(&self, a: &Self::Element) -> Result<Vec<(Self::Element, usize)>>;

    /// The field modulo a prime, with the maps to it and back.
    ///
    /// # Errors
    /// If the element is not prime.
    fn residue_field(&self, prime: &Self::Element) -> Result<ResidueField<Self>>;

    /// A fixed total order, which sorts primes and factors.
    fn compare(&self, a: &Self::Element, b: &Self::Element) -> Ordering;

    /// The prime and exponent, if the nonzero non-unit `a` is associate to a prime power. Otherwise
    /// it is a product of coprime non-units. Override this when it is easier to tell than the factors.
    ///
    /// # Errors
    /// As [`Pid::factor`].
    fn prime_power(&self, a: &Self::Element) -> Result<Option<(Self::Element, usize)>> {
        let mut primes = self.factor(a)?;
        Ok(primes.pop().filter(|_| primes.is_empty()))
    }

    /// Readies `m` for many divisions. Override it when something can be precomputed.
    ///
    /// # Panics
    /// As [`Pid::div_rem`], now or in a division.
    fn divider(&self, m: &Self::Element) -> Divider<Self::Element> {
        let (ring, m) = (self.clone(), m.clone());
        Box::new(move |a| ring.div_rem(&a, &m))
    }
}

type Map<A, B> = Box<dyn Fn(&A) -> B + Send + Sync>;

/// A ring modulo one of its primes. See [`Pid::residue_field`].
pub struct ResidueField<R: Pid> {
    field: Extension<R::Base>,
    reduce: Map<R::Element, Algebraic<R::Base>>,
    lift: Map<Algebraic<R::Base>, R::Element>,
}

impl<R: Pid> ResidueField<R> {
    /// `reduce` is the homomorphism onto `field`, and `lift` picks a preimage. It must take 0 to 0
    /// and 1 to 1.
    pub fn new(
        field: Extension<R::Base>,
        reduce: impl Fn(&R::Element) -> Algebraic<R::Base> + Send + Sync + 'static,
        lift: impl Fn(&Algebraic<R::Base>) -> R::Element + Send + Sync + 'static,
    ) -> ResidueField<R> {
        ResidueField { field, reduce: Box::new(reduce), lift: Box::new(lift) }
    }

    /// The field.
    pub fn field(&self) -> &Extension<R::Base> {
        &self.field
    }

    /// The class of an element.
    pub fn reduce(&self, a: &R::Element) -> Algebraic<R::Base> {
        (self.reduce)(a)
    }

    /// An element of a class.
    pub fn lift(&self, class: &Algebraic<R::Base>) -> R::Element {
        (self.lift)(class)
    }
}

impl<R: Pid> fmt::Debug for ResidueField<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.field.fmt(f)
    }
}
