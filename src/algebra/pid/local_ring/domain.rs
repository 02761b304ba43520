//! A valuation ring as a principal ideal domain. Its arithmetic is that of its field.

use super::{AsLocal, LocalRing, Number, reduced};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::pid::{Divider, Pid, ResidueField};
use crate::algebra::poly;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Cancelled, Internal, PrimeField, Ring, Table, Ufd, check_ring};
use crate::error::{Result, bail, brief};
use crate::parallel;
use num_bigint::BigInt;
use once_cell::sync::OnceCell;
use std::cmp::Ordering;

impl LocalRing {
    fn is_integral(&self, a: &Number) -> bool {
        self.valuation(a).is_none_or(|valuation| valuation >= 0)
    }

    fn to_field(&self, f: &Poly<LocalRing>) -> Poly<NumberField> {
        f.clone().over(self.fractions().clone())
    }

    fn of_field(&self, f: &Poly<NumberField>) -> Poly<LocalRing> {
        f.scale(&self.denominator(f.coefficients())).over(self.clone())
    }
}

impl Ring for LocalRing {
    type Element = Number;

    fn integer(&self, n: &BigInt) -> Number {
        self.fractions().integer(n)
    }
    fn canonical(&self, a: Number) -> Result<Number> {
        let a = self.fractions().canonical(a)?;
        if !self.is_integral(&a) {
            bail!(Domain, "{} is not among {self:?}", brief(self.format(&a)));
        }
        Ok(a)
    }
    fn is_zero(&self, a: &Number) -> bool {
        self.fractions().is_zero(a)
    }
    fn equal(&self, a: &Number, b: &Number) -> bool {
        a == b
    }
    fn add(&self, a: &Number, b: &Number) -> Number {
        self.fractions().add(a, b)
    }
    fn neg(&self, a: &Number) -> Number {
        self.fractions().neg(a)
    }
    fn mul(&self, a: &Number, b: &Number) -> Number {
        self.fractions().mul(a, b)
    }
    fn divide(&self, a: &Number, b: &Number) -> Option<Number> {
        let order = self.valuation(b)?;
        let is_multiple = self.valuation(a).is_none_or(|own| own >= order);
        is_multiple.then(|| self.fractions().divide(a, b))?
    }
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }
    /// The root in the field of fractions.
    fn root(&self, a: &Number, n: u32) -> Option<Number> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Number, n: u32) -> Result<Option<Number>> {
        self.fractions().try_root(a, n)
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn bits(&self, a: &Number) -> u64 {
        self.fractions().bits(a)
    }
    fn format(&self, a: &Number) -> String {
        self.fractions().format(a)
    }
    fn convolve(&self, a: &[Number], b: &[Number]) -> Vec<Number> {
        self.fractions().convolve(a, b)
    }
}

impl Table<Number> for LocalRing {
    fn cancel(&self, a: &[Number], b: &[Number]) -> Option<Cancelled<Number>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn as_local(&self) -> Option<AsLocal<'_, Number>> {
        Some(self.as_itself())
    }
}

impl Ufd for LocalRing {
    fn gcd(&self, a: &Number, b: &Number) -> Result<Number> {
        let least = [a, b].into_iter().filter_map(|a| self.valuation(a)).min();
        Ok(least.map_or_else(|| self.zero(), |least| self.shifted(&self.one(), least)))
    }
    fn unit_part(&self, a: &Number) -> Number {
        self.shifted(a, -self.valuation(a).unwrap_or(0))
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        [a, b].iter().try_for_each(|f| check_ring("polynomial", f.ring(), self))?;
        Ok(self.of_field(&self.fractions().polynomial_gcd(&self.to_field(a), &self.to_field(b))?))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        let factors = self.fractions().split_unchecked(&self.to_field(f), Internal)?;
        Ok(factors.iter().map(|factor| self.of_field(factor)).collect())
    }
}

impl Pid for LocalRing {
    type Base = PrimeField;

    fn div_rem(&self, a: &Number, m: &Number) -> (Number, Number) {
        self.divider(m)(a.clone())
    }
    fn factor(&self, a: &Number) -> Result<Vec<(Number, usize)>> {
        let Some(order) = self.valuation(&self.canonical(a.clone())?) else {
            bail!(Domain, "zero has no factorization")
        };
        let power = (self.generators().uniformiser.clone(), order as usize);
        Ok((order > 0).then_some(power).into_iter().collect())
    }
    fn residue_field(&self, prime: &Number) -> Result<ResidueField<LocalRing>> {
        if self.valuation(prime) != Some(1) {
            bail!(Domain, "{} is not a prime of {self:?}", brief(self.format(prime)));
        }
        let (down, up) = (self.clone(), self.clone());
        let reduce = move |a: &Number| {
            let units = &down.coordinates(a)[..down.residue_degree()];
            down.0.residues.element(units.iter().map(|q| reduced(q, down.ground(), 1)))
        };
        let lift =
            move |class: &_| up.element(crate::Algebraic::coordinates(class).iter().cloned());
        Ok(ResidueField::new(self.0.residues.clone(), reduce, lift))
    }
    fn compare(&self, a: &Number, b: &Number) -> Ordering {
        self.fractions().compare(a, b)
    }
    fn divider(&self, m: &Number) -> Divider<Number> {
        let (ring, m, inverse) = (self.clone(), m.clone(), OnceCell::new());
        let order = self.valuation(&m).unwrap_or(0);
        Box::new(move |a| {
            let (field, rest) = (ring.fractions(), ring.residue(&a, order.max(0) as usize));
            // The unit part of a power of π is 1, which spares an inversion.
            let inverse = parallel::once(&inverse, || {
                let power = ring.shifted(&field.one(), -order);
                field.divide(&power, &field.mul(&m, &power)).unwrap_or_else(|| field.zero())
            });
            (field.mul(&field.sub(&a, &rest), inverse), rest)
        })
    }
}
