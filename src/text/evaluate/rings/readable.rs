//! What a ring adds to the reader.

use crate::algebra::field::{BaseField, Extension};
use crate::algebra::pid::{Completion, Fractions, LocalRing, NumberRing, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{BigZmod, Integers, Internal, PrimeField, Rationals, Ring, Table, Zmod};
use crate::engine::padic::{Adic, Analytic, Special};
use crate::engine::series::{Series, SeriesRing};
use crate::error::{ErrorKind, Result};
use crate::iwasawa::{self, Character};
use crate::text::evaluate::values::reading::{Extent, Reading};
use crate::text::evaluate::{detours, integral};
use crate::text::resolve::plan::Plan;
use num_bigint::BigInt;
use std::sync::Arc;

/// The right sides of some equations, given their unknowns.
type Equations<E> = Arc<dyn Fn(&[E]) -> Result<Vec<E>> + Send + Sync>;

/// A ring that text can be read over. For a ring of your own, an empty `impl` is enough.
pub trait Readable: Ring {
    /// The element that a name stands for, such as `t` in Q\[t\].
    fn constant(&self, _name: &str) -> Option<Self::Element> {
        None
    }

    /// The inexact zero `O(size)`, if the ring has one of that size.
    fn inexact_zero(&self, _size: &Self::Element) -> Option<Self::Element> {
        None
    }

    /// The series that a resolved expression denotes.
    #[doc(hidden)]
    fn read(&self, plan: &Arc<Plan>, extent: Extent, _: Internal) -> Result<Reading<Self>> {
        detours::over(self, plan, extent)
    }

    /// A constant that is an integer, and so may stand in an exponent.
    #[doc(hidden)]
    fn named_integer(&self, _name: &str, _: Internal) -> Option<BigInt> {
        None
    }

    /// Whether a constant is a variable of the ring, as t is of Q\[t\].
    #[doc(hidden)]
    fn is_variable(&self, _name: &str, _: Internal) -> bool {
        false
    }

    /// In a ring of formal constants, the one for a parameter of this name.
    #[doc(hidden)]
    fn symbol(&self, _name: &str, _: Internal) -> Option<Self::Element> {
        None
    }

    /// The limit of atan(c t) as t grows, if the ring has it.
    #[doc(hidden)]
    fn arctangent_at_infinity(&self, _c: &Self::Element, _: Internal) -> Option<Self::Element> {
        None
    }

    /// In a completion, the characteristic of a finite residue field.
    #[doc(hidden)]
    fn prime_number(&self, _: Internal) -> Option<BigInt> {
        None
    }

    /// The series of [`iwasawa::kubota_leopoldt`], if the ring is a completion.
    #[doc(hidden)]
    fn l_function(&self, _: &Character, _twist: i64, _: Internal) -> Option<Result<Series<Self>>> {
        None
    }

    /// Whether the ring's root of a rational number comes before the rational one.
    #[doc(hidden)]
    fn has_own_roots(&self, _: Internal) -> bool {
        false
    }

    /// A function of a constant, if the ring has that function.
    #[doc(hidden)]
    fn function(&self, _: Analytic, _a: &Self::Element, _: Internal) -> Option<Self::Element> {
        None
    }

    /// The same for the sum of a series.
    #[doc(hidden)]
    fn special(&self, _: &Special, _a: &Self::Element, _: Internal) -> Option<Self::Element> {
        None
    }

    /// The same for a series that is known to be integral.
    #[doc(hidden)]
    fn sum_at(&self, _: &Series<Self>, _a: &Self::Element, _: Internal) -> Option<Self::Element> {
        None
    }

    /// The solutions of equations for constants, if the ring is complete. A choice among them is noted.
    #[doc(hidden)]
    fn fixed_points(
        &self,
        _count: usize,
        _: Equations<Self::Element>,
        _note: &dyn Fn(&str),
        _: Internal,
    ) -> Result<Option<Vec<Self::Element>>> {
        Ok(None)
    }

    /// In a ring of polynomials, the coefficients of an element, each as a constant of the ring.
    #[doc(hidden)]
    fn spread(&self, _a: &Self::Element, _: Internal) -> Option<Vec<Self::Element>> {
        None
    }
}

impl Readable for Integers {
    fn read(&self, plan: &Arc<Plan>, extent: Extent, _: Internal) -> Result<Reading<Integers>> {
        integral::read(plan, extent)
    }
}

impl Readable for Rationals {
    fn read(&self, plan: &Arc<Plan>, extent: Extent, _: Internal) -> Result<Reading<Rationals>> {
        detours::over_rationals(plan, extent)
    }
}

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
    fn is_variable(&self, name: &str, _: Internal) -> bool {
        name == self.variable() || self.base().is_variable(name, Internal)
    }

    fn spread(&self, a: &Poly<R>, _: Internal) -> Option<Vec<Poly<R>>> {
        Some(a.coefficients().iter().map(|c| a.with(vec![c.clone()])).collect())
    }
}

impl<R: Readable> Readable for SeriesRing<R> {
    fn constant(&self, name: &str) -> Option<Series<R>> {
        let below = || Some(Series::constant(self.base().clone(), self.base().constant(name)?));
        if name == self.variable() { Some(self.generator()) } else { below() }
    }
}

impl<R: Pid + Readable> Readable for Fractions<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.base().constant(name).map(|c| self.whole(c))
    }

    fn is_variable(&self, name: &str, _: Internal) -> bool {
        self.base().is_variable(name, Internal)
    }
}

impl Readable for NumberRing {
    fn constant(&self, name: &str) -> Option<Poly<Integers>> {
        (name == self.variable() || (name, self.variable()) == ("I", "i")).then(|| self.generator())
    }
}

impl Readable for LocalRing {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.canonical(self.generators().root.clone()).ok().filter(|_| self.is_generator(name))
    }
}

impl LocalRing {
    fn is_generator(&self, name: &str) -> bool {
        let own = self.generators().name.as_str();
        name == own || (name, own) == ("I", "i")
    }
}

impl<R: Pid + Readable> Readable for Completion<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        match self.base().table(Internal).as_local() {
            Some(local) if local.ring.is_generator(name) => {
                Some(self.number(&local, &local.ring.generators().root))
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
            (_, power) => size.agrees_to(&power, order + 64).unwrap_or(false),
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

    fn named_integer(&self, name: &str, _: Internal) -> Option<BigInt> {
        let (ring, p) = (self.base(), self.residue_characteristic());
        let is_prime = name == "p" && ring.constant(name).is_none();
        let is_number = || {
            ring.table(Internal).as_local().is_some() || ring.equal(self.prime(), &ring.integer(&p))
        };
        (is_prime && is_number()).then_some(p)
    }

    fn prime_number(&self, _: Internal) -> Option<BigInt> {
        Some(self.residue_characteristic()).filter(|p| *p != BigInt::ZERO)
    }

    fn l_function(
        &self,
        character: &Character,
        twist: i64,
        _: Internal,
    ) -> Option<Result<Series<Self>>> {
        Some(iwasawa::kubota_leopoldt(character, twist, self))
    }

    fn has_own_roots(&self, _: Internal) -> bool {
        self.base().table(Internal).roots_by_first_digit()
    }

    fn function(&self, function: Analytic, a: &Adic<R>, _: Internal) -> Option<Adic<R>> {
        (self.characteristic() == BigInt::ZERO || function.for_numbers().is_some())
            .then(|| function.of(a))
    }

    fn special(&self, series: &Special, a: &Adic<R>, _: Internal) -> Option<Adic<R>> {
        series.suits(self).then(|| series.of(a))
    }

    fn sum_at(&self, series: &Series<Self>, a: &Adic<R>, _: Internal) -> Option<Adic<R>> {
        series.mu_of_l_function().map(|_| series.evaluate(a))
    }

    fn fixed_points(
        &self,
        count: usize,
        equations: Equations<Adic<R>>,
        note: &dyn Fn(&str),
        _: Internal,
    ) -> Result<Option<Vec<Adic<R>>>> {
        let mut fault = Ok(());
        let by_digits = self.system(count, |unknowns| {
            equations(unknowns).map_err(|error| fault = Err(error)).unwrap_or_default()
        });
        fault?;
        let fault =
            by_digits.iter().find_map(|y| y.approximate_at_most(2).err()).map(|error| error.kind());
        if !matches!(fault, Some(ErrorKind::Circular | ErrorKind::Domain)) {
            return Ok(Some(by_digits));
        }
        let iterated = Completion::fixed_points(self, count, equations);
        if fault == Some(ErrorKind::Domain) && iterated[0].approximate_at_most(1).is_err() {
            return Ok(Some(by_digits));
        }
        note("the solution is taken that iteration from 0 reaches");
        Ok(Some(iterated))
    }
}
