//! What is particular to an extension of Q_p: its generator, and the way to and from Q_p.

use super::{Adic, Analytic, Approximation, Lineage, Outcome, Padic, Qp, operand};
use super::{Operation, Rule};
use crate::algebra::pid::{AsLocal, Completion, LocalField, LocalRing, Number, Pid};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::recipe::stamp;
use crate::error::error;
use num_rational::BigRational;

impl<R: Pid> Completion<R> {
    /// An element of the number field that this is the completion of.
    pub(crate) fn number(&self, local: &AsLocal<'_, R::Element>, a: &Number) -> Adic<R> {
        let denominator = local.ring.denominator(std::slice::from_ref(a));
        self.ratio([local.ring.mul(a, &denominator), denominator].map(local.to))
    }

    /// A p-adic number, in a completion that contains its field.
    pub(crate) fn include(&self, a: &Padic) -> Adic<R> {
        if let Some(exact) = a.exact() {
            return self.integer(exact);
        }
        Adic::build(self, Operation::Inclusion(a.clone()), Lineage::of([a]))
    }
}

/// A p-adic number, in a completion that contains its field.
pub(super) fn inclusion<R: Pid>(place: Completion<R>, value: Padic) -> Rule<R> {
    let e = place.absolute_ramification() as i64;
    Box::new(move |target, _| {
        let (ring, digits) = (place.base(), (target + e - 1).div_euclid(e));
        let known = operand!(value, digits).canonical(digits);
        let (order, width) = (known.floor(), known.width() * e as usize);
        let modular = place.modulo(width);
        // A power of the unit p/π^e. In a local ring its inverse is exact too.
        let p = ring.integer(&place.residue_characteristic());
        let unit = match order {
            0 => ring.one(),
            ..0 if let Some(inverse) = ring.divide(&place.raise(ring.one(), e as usize), &p) => {
                inverse
            }
            ..0 => place.invert(&place.lower(p, e as usize), width, None)?,
            _ => place.lower(p, e as usize),
        };
        let scale = modular.pow(&unit, order.unsigned_abs());
        let value = modular.mul(&ring.integer(known.unit()), &scale);
        Ok(Outcome::Value(Approximation::new(&place, value, e * order, e * known.precision())))
    })
}

impl<R: Pid> Approximation<R> {
    /// An element of the number field that has these digits.
    pub(crate) fn number(&self, local: &AsLocal<'_, R::Element>) -> Number {
        match self.valuation() {
            Some(valuation) => local.ring.shifted((local.of)(self.unit()), valuation),
            None => local.ring.zero(),
        }
    }

    /// Undoes [`Approximation::number`].
    pub(super) fn of_number(
        place: &Completion<R>,
        local: &AsLocal<'_, R::Element>,
        a: &Number,
        precision: i64,
    ) -> Approximation<R> {
        let exponent = local.ring.valuation(a).unwrap_or(0).min(0);
        Approximation::new(place, (local.to)(local.ring.shifted(a, -exponent)), exponent, precision)
    }
}

impl LocalField {
    /// Q_p.
    pub fn ground(&self) -> &Qp {
        self.base().ground()
    }

    /// The degree over Q_p.
    pub fn degree(&self) -> usize {
        self.base().degree()
    }

    /// The ramification index e. Valuations and precisions count powers of the uniformiser, so p has
    /// valuation e.
    pub fn ramification(&self) -> usize {
        self.base().ramification()
    }

    /// The degree f of the [residue field](Completion::residue_field).
    pub fn residue_degree(&self) -> usize {
        self.base().residue_degree()
    }

    /// The root w of the last modulus.
    pub fn generator(&self) -> Adic<LocalRing> {
        self.number(&self.base().as_itself(), &self.base().generators().root)
    }

    /// The element π of valuation 1.
    pub fn uniformiser(&self) -> Adic<LocalRing> {
        self.element(self.prime().clone())
    }

    /// A p-adic number as an element. Reading it fails if it belongs to another prime.
    pub fn padic(&self, a: &Padic) -> Adic<LocalRing> {
        check_operands(self.ground(), a.completion())
            .map_or_else(|error| self.failed(error), |()| self.include(a))
    }
}

impl Adic<LocalRing> {
    /// The coordinates on 1, w, w^2, ... In a tower they are on the monomials in the generators, with the exponent of the
    /// first running fastest.
    pub fn coordinates(&self) -> Vec<Padic> {
        let coordinate = |i: usize| {
            let form = move |_: &LocalRing, a: &Number| {
                a.coordinates().get(i).cloned().unwrap_or_default()
            };
            self.project(form, LocalRing::precision_for, LocalRing::coordinate_digits)
        };
        let all: Vec<_> = (0..self.completion().degree()).map(coordinate).collect();
        Adic::stamp_all(&all, &stamp!(Coordinates, self.completion(), self));
        all
    }

    /// The norm to Q_p.
    pub fn norm(&self) -> Padic {
        Analytic::Norm.of(self).in_ground().stamped(|| stamp!(Norm, self.completion(), self))
    }

    /// The trace to Q_p.
    pub fn trace(&self) -> Padic {
        Analytic::Trace.of(self).in_ground().stamped(|| stamp!(Trace, self.completion(), self))
    }

    /// The image under the automorphism that is the p-th power modulo p. Reading it fails in a ramified field.
    #[must_use]
    pub fn frobenius(&self) -> Adic<LocalRing> {
        Analytic::Frobenius.of(self)
    }

    /// A value that lies in Q_p is its first coordinate on the integral basis.
    fn in_ground(&self) -> Padic {
        self.project(
            |ring, a| ring.coordinates(a).swap_remove(0),
            |ring, digits| digits * ring.ramification() as i64,
            |ring, precision| (precision - 1).div_euclid(ring.ramification() as i64) + 1,
        )
    }

    /// A linear form, with the precision that it `needs` for some digits, and the digits that a precision `gives`.
    fn project(
        &self,
        form: impl Fn(&LocalRing, &Number) -> BigRational + Send + 'static,
        needs: fn(&LocalRing, i64) -> i64,
        gives: fn(&LocalRing, i64) -> i64,
    ) -> Padic {
        let (value, ring) = (self.clone(), self.completion().base().clone());
        if let Some(exact) = self.exact() {
            return ring.ground().rational(&form(&ring, exact));
        }
        if self.is_open() {
            let error = error!(Domain, "a definition cannot pass from an extension to Q_p");
            return ring.ground().failed(error);
        }
        let ground = self.completion().ground();
        Adic::foreign(ground, Lineage::of([self]), move |target, _| {
            let precision = needs(&ring, target);
            let known = operand!(value, precision).canonical(precision);
            let image = form(&ring, &known.number(&ring.as_itself()));
            let digits = gives(&ring, known.precision());
            Ok(Outcome::Value(Approximation::of_rational(ring.ground(), &image, digits)))
        })
    }
}
