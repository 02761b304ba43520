//! What a ring adds to the reader.

use super::analysis::Analysis;
use super::table::{Empty, Equations, ReadingTable};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::{BaseField, Extension};
use crate::algebra::pid::{
    Completion, Fractions, LocalRing, LocalizedIntegers, Number, NumberRing, Pid,
};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{BigZmod, Integers, Internal, PrimeField, Rationals, Ring, Table, Zmod};
use crate::engine::padic::{Adic, Analytic, Special};
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::{Series, SeriesRing};
use crate::error::{ErrorKind, Result};
use crate::iwasawa::{self, Character};
use crate::multivariate::LaurentRing;
use crate::weierstrass::{MultiPoly, MultiSeries};
use num_bigint::BigInt;
use std::sync::Arc;

/// The size in an O() that is not exact is compared with a power of the prime to so many digits.
const COMPARED_DIGITS: i64 = 64;
/// An equation must give so many digits of its own, to be solved digit by digit.
const PROBED_DIGITS: i64 = 2;

/// A ring that text can be read over. For a ring of your own, an empty `impl` is enough.
///
/// ```
/// use seriatim::text::{Expression, Readable};
/// use seriatim::{BigInt, Ring};
///
/// /// The field with two elements.
/// #[derive(Clone, Debug, PartialEq)]
/// struct Bits;
///
/// impl Ring for Bits {
///     type Element = bool;
///
///     fn integer(&self, n: &BigInt) -> bool { n.bit(0) }
///     fn is_zero(&self, a: &bool) -> bool { !a }
///     fn add(&self, a: &bool, b: &bool) -> bool { a ^ b }
///     fn neg(&self, a: &bool) -> bool { *a }
///     fn mul(&self, a: &bool, b: &bool) -> bool { a & b }
///     fn divide(&self, a: &bool, b: &bool) -> Option<bool> { b.then_some(*a) }
///     fn characteristic(&self) -> BigInt { 2.into() }
/// }
///
/// impl Readable for Bits {}
///
/// // The formula divides by 2, but the Catalan numbers 1, 1, 2, 5, 14 are integers.
/// let catalan = "(1 - sqrt(1 - 4x))/(2x)".parse::<Expression>()?.to_series(&Bits)?;
/// assert_eq!(catalan.coefficients(5)?, [true, true, false, true, false]);
/// # Ok::<(), seriatim::Error>(())
/// ```
pub trait Readable: Ring {
    /// The element that a name stands for, such as `t` in Q\[t\].
    fn constant(&self, _name: &str) -> Option<Self::Element> {
        None
    }

    /// The inexact zero `O(size)`, if the ring has one of that size.
    fn inexact_zero(&self, _size: &Self::Element) -> Option<Self::Element> {
        None
    }

    /// The methods of a ring of this crate that are no promise to other programs.
    #[doc(hidden)]
    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        &Empty
    }
}

impl Readable for Integers {}
impl Readable for Rationals {}
impl Readable for LocalizedIntegers {}
impl Readable for Zmod {}
impl Readable for BigZmod {}
impl Readable for PrimeField {}

impl<K: BaseField> Readable for Extension<K> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        let (top, polynomial) = self.defining_polynomials().pop()?;
        if top == name || (name, top) == ("I", "i") {
            Some(self.generator())
        } else {
            polynomial.ring().constant(name)
        }
    }
}

impl<R: Readable> Readable for PolyRing<R> {
    fn constant(&self, name: &str) -> Option<Poly<R>> {
        let below = || Some(Poly::constant(self.base().clone(), self.base().constant(name)?));
        if name == self.variable() { Some(self.generator()) } else { below() }
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl<R: Readable> ReadingTable for PolyRing<R> {
    fn is_variable(&self, name: &str) -> bool {
        name == self.variable() || self.base().reading_table(Internal).is_variable(name)
    }

    fn coefficients(&self, a: &Scalar) -> Option<Vec<Scalar>> {
        let a: &Poly<R> = a.get();
        Some(a.coefficients().iter().map(|c| Scalar::new(a.with(vec![c.clone()]))).collect())
    }
}

impl<R: Readable> Readable for SeriesRing<R> {
    fn constant(&self, name: &str) -> Option<Series<R>> {
        let below = || Some(Series::constant(self.base().clone(), self.base().constant(name)?));
        if name == self.variable() { Some(self.generator()) } else { below() }
    }
}

impl<R: Readable> Readable for MultiSeries<R> {
    fn constant(&self, name: &str) -> Option<MultiPoly<R>> {
        self.base().constant(name).map(|c| MultiSeries::constant(self, c))
    }
}

impl<R: Readable> Readable for LaurentRing<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        let below = || Some(self.0.constant(Scalar::new(self.base().constant(name)?)));
        self.0.place(name).map(|place| self.0.variable(place)).or_else(below)
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl<R: Readable> ReadingTable for LaurentRing<R> {
    fn is_variable(&self, name: &str) -> bool {
        self.0.parameter(name).is_some()
    }
}

impl<R: Pid + Readable> Readable for Fractions<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.base().constant(name).map(|c| self.whole(c))
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl<R: Pid + Readable> ReadingTable for Fractions<R> {
    fn is_variable(&self, name: &str) -> bool {
        self.base().reading_table(Internal).is_variable(name)
    }
}

impl Readable for NumberRing {
    fn constant(&self, name: &str) -> Option<Poly<Integers>> {
        (name == self.variable() || (name, self.variable()) == ("I", "i")).then(|| self.generator())
    }
}

impl Readable for LocalRing {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.canonical(self.generator_named(name)?.clone()).ok()
    }
}

impl LocalRing {
    fn generator_named(&self, name: &str) -> Option<&Number> {
        let fits = |own: &str| name == own || (name, own) == ("I", "i");
        self.storeys().map(LocalRing::generators).find(|own| fits(&own.name)).map(|own| &own.root)
    }
}

impl<R: Pid + Readable> Readable for Completion<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        match self.base().table(Internal).as_local() {
            Some(local) if let Some(root) = local.ring.generator_named(name) => {
                Some(self.number(&local, root))
            }
            Some(_) => (name == "p").then(|| self.integer(&self.residue_characteristic())),
            None => {
                let prime = || (name == "p").then(|| self.prime().clone());
                self.base().constant(name).or_else(prime).map(|value| self.element(value))
            }
        }
    }

    fn inexact_zero(&self, size: &Self::Element) -> Option<Self::Element> {
        let order = size.valuation().ok()??;
        let is_power = |base: Adic<R>, exponent: i64| match (size.exact(), base.pow(exponent)) {
            (Some(_), power) if power.exact().is_some() => self.equal(size, &power),
            (_, power) => size.agrees_to(&power, order + COMPARED_DIGITS).unwrap_or(false),
        };
        let is_prime_power = match size.exact() {
            Some(exact) => self.base().is_one(&self.lower(exact.clone(), order as usize)),
            None => is_power(self.element(self.prime().clone()), order),
        };
        // An extension has O(p^k) too.
        let of_number = || {
            let local = self.base().table(Internal).as_local()?;
            Some(is_power(
                self.integer(local.ring.ground().prime()),
                order / local.ring.ramification() as i64,
            ))
        };
        (is_prime_power || of_number() == Some(true)).then(|| self.big_o(order))
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl<R: Pid + Readable> ReadingTable for Completion<R> {
    fn stamp(&self, a: &Scalar, expression: &Stamp) {
        a.get::<Adic<R>>().clone().stamped(|| stamp!(ReadElement, self, expression));
    }

    fn named_integer(&self, name: &str) -> Option<BigInt> {
        let (ring, p) = (self.base(), self.residue_characteristic());
        let is_prime = name == "p" && ring.constant(name).is_none();
        let is_number = || {
            ring.table(Internal).as_local().is_some() || ring.equal(self.prime(), &ring.integer(&p))
        };
        (is_prime && is_number()).then_some(p)
    }

    fn prime_number(&self) -> Option<BigInt> {
        Some(self.residue_characteristic()).filter(|p| *p != BigInt::ZERO)
    }

    fn l_function(&self, character: &Character, twist: i64) -> Option<Result<Series<Dynamic>>> {
        Some(iwasawa::kubota_leopoldt(character, twist, self).map(|series| series.erased()))
    }

    fn has_own_roots(&self) -> bool {
        self.base().table(Internal).roots_by_first_digit()
    }

    fn analytic_at(&self, function: Analytic, a: &Scalar) -> Option<Scalar> {
        (self.characteristic() == BigInt::ZERO || function.for_numbers().is_some())
            .then(|| Scalar::new(function.of(a.get::<Adic<R>>())))
    }

    fn special_at(&self, function: &Special, a: &Scalar) -> Option<Scalar> {
        function.suits(self).then(|| Scalar::new(function.of(a.get::<Adic<R>>())))
    }

    fn analysis(&self) -> Option<&dyn Analysis> {
        Some(self)
    }

    fn solve(
        &self,
        count: usize,
        equations: Equations<Scalar>,
        note: &dyn Fn(&str),
    ) -> Result<Option<Vec<Scalar>>> {
        let erased = |all: &[Adic<R>]| all.iter().cloned().map(Scalar::new).collect::<Vec<_>>();
        let sides = move |unknowns: &[Adic<R>]| {
            Ok(equations(&erased(unknowns))?.into_iter().map(Scalar::take).collect())
        };
        Ok(Some(erased(&solve_for_constants(self, count, Arc::new(sides), note)?)))
    }
}

/// Solves equations y = f(y) digit by digit, or else as the fixed point of a contraction. The latter is a choice, and
/// is noted.
pub fn solve_for_constants<R: Pid>(
    completion: &Completion<R>,
    count: usize,
    equations: Equations<Adic<R>>,
    note: &dyn Fn(&str),
) -> Result<Vec<Adic<R>>> {
    let mut fault = Ok(());
    let by_digits = completion.system(count, |unknowns| {
        equations(unknowns).map_err(|error| fault = Err(error)).unwrap_or_default()
    });
    fault?;
    let fault = by_digits
        .iter()
        .find_map(|y| y.approximate_at_most(PROBED_DIGITS).err())
        .map(|error| error.kind());
    if !matches!(fault, Some(ErrorKind::Circular | ErrorKind::Domain)) {
        return Ok(by_digits);
    }
    let iterated = completion.fixed_points(count, equations);
    if fault == Some(ErrorKind::Domain) && iterated[0].approximate_at_most(1).is_err() {
        return Ok(by_digits);
    }
    note("the solution is taken that iteration from 0 reaches");
    Ok(iterated)
}
