//! Polynomials in several variables over a readable ring: the forms of a series, or Laurent polynomials in parameters.

use super::erased::{ErasedReadable, ReadableRing};
use super::table::{Equations, ReadingTable};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::ring::check_operands;
use crate::engine::padic::{Analytic, Special};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::iwasawa::Character;
use num_bigint::BigInt;
use std::sync::Arc;

/// It has all that its base has, as constants.
#[derive(Clone)]
struct Several {
    ring: Polynomials,
    base: ReadableRing,
}

impl ReadableRing {
    /// The polynomials over this ring.
    pub fn with_variables(&self, ring: &Polynomials) -> Result<ReadableRing> {
        check_operands(ring.base(), self.ring())?;
        if let Some(name) = ring.names().iter().find(|name| self.is_constant(name)) {
            bail!(Domain, "{name} is a constant of {:?}, so it cannot be a variable", self.ring());
        }
        Ok(self.under(ring))
    }

    /// The same, unchecked. The variables of a series are no constants of the ring of its forms.
    pub fn under(&self, ring: &Polynomials) -> ReadableRing {
        let several = Several { ring: ring.clone(), base: self.clone() };
        ReadableRing { ring: ring.dynamic(), readable: Arc::new(several) }
    }

    /// The ring, if it is that of the forms of a series in several variables.
    pub fn forms(&self) -> Option<&Polynomials> {
        self.ring().downcast::<Polynomials>().filter(|ring| ring.is_graded())
    }

    /// The ring of the coefficients of a series: the base of the forms, or else this ring.
    pub fn of_coefficients(&self) -> &ReadableRing {
        self.readable.below().filter(|_| self.forms().is_some()).unwrap_or(self)
    }

    /// The ring for a series in the same variables, with other coefficients.
    pub fn with_coefficients(&self, other: &ReadableRing) -> ReadableRing {
        self.forms().map_or_else(|| other.clone(), |forms| other.under(&forms.over(other.ring())))
    }
}

impl Several {
    fn included(&self, c: Scalar) -> Scalar {
        Scalar::new(self.ring.constant(c))
    }

    /// A function of the base, at a constant.
    fn at(&self, a: &Scalar, function: &dyn Fn(&Scalar) -> Option<Scalar>) -> Option<Scalar> {
        Some(self.included(function(&self.ring.as_constant(a.get())?)?))
    }

    fn constants(&self, all: &[Scalar]) -> Result<Vec<Scalar>> {
        let constant = |a: &Scalar| self.ring.as_constant(a.get());
        all.iter()
            .map(constant)
            .collect::<Option<_>>()
            .ok_or_else(|| error!(Domain, "a definition is not a number"))
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.ring.place(name).filter(|_| !self.ring.is_graded())
    }
}

impl ErasedReadable for Several {
    fn constant_named(&self, name: &str) -> Option<Scalar> {
        let own = self.parameter(name).map(|place| Scalar::new(self.ring.variable(place)));
        own.or_else(|| Some(self.included(self.base.constant(name)?)))
    }
    fn zero_of_size(&self, size: &Scalar) -> Option<Scalar> {
        self.at(size, &|size| self.base.inexact_zero(size))
    }
    fn own_table(&self) -> &dyn ReadingTable {
        self
    }
    fn below(&self) -> Option<&ReadableRing> {
        Some(&self.base)
    }
}

impl ReadingTable for Several {
    fn named_integer(&self, name: &str) -> Option<BigInt> {
        self.base.table().named_integer(name)
    }
    fn is_variable(&self, name: &str) -> bool {
        self.parameter(name).is_some() || self.base.table().is_variable(name)
    }
    fn symbol(&self, name: &str) -> Option<Scalar> {
        Some(self.included(self.base.table().symbol(name)?))
    }
    fn arctangent_at_infinity(&self, c: &Scalar) -> Option<Scalar> {
        self.at(c, &|c| self.base.table().arctangent_at_infinity(c))
    }
    fn prime_number(&self) -> Option<BigInt> {
        self.base.table().prime_number()
    }
    fn l_function(&self, character: &Character, twist: i64) -> Option<Result<Series<Dynamic>>> {
        Some(self.base.table().l_function(character, twist)?.map(|f| self.ring.of_constants(&f)))
    }
    fn has_own_roots(&self) -> bool {
        self.base.table().has_own_roots()
    }
    fn analytic_at(&self, function: Analytic, a: &Scalar) -> Option<Scalar> {
        self.at(a, &|a| self.base.table().analytic_at(function, a))
    }
    fn special_at(&self, function: &Special, a: &Scalar) -> Option<Scalar> {
        self.at(a, &|a| self.base.table().special_at(function, a))
    }
    fn solve(
        &self,
        count: usize,
        equations: Equations<Scalar>,
        note: &dyn Fn(&str),
    ) -> Result<Option<Vec<Scalar>>> {
        let own = self.clone();
        let sides = move |unknowns: &[Scalar]| {
            own.constants(&equations(&Vec::from_iter(
                unknowns.iter().map(|c| own.included(c.clone())),
            ))?)
        };
        let solutions = self.base.table().solve(count, Arc::new(sides), note)?;
        Ok(solutions.map(|all| all.into_iter().map(|c| self.included(c)).collect()))
    }
}
