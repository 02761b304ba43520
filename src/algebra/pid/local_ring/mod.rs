//! The valuation ring of a number field in which a prime p has one place.
//!
//! Let π be a uniformiser, and let θ generate the residue field. The π^i θ^j with i < e and j < f are a basis
//! over Z localised at p, and no terms cancel in it: the valuation of a sum is the least of e v_p(c) + i.

mod basis;
mod domain;
mod tower;

use super::Completion;
use crate::algebra::field::{Algebraic, Field, FiniteField, NumberField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{self, Integers, Rationals, Ring};
use crate::error::Result;
use crate::{kernel, parallel};
use basis::{Basis, Cleared};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use once_cell::sync::OnceCell;
use std::fmt;
use std::sync::Arc;

pub type Number = Algebraic<Rationals>;

/// A finite extension of Q_p. See [`Qp::extension`](crate::Qp::extension).
pub type LocalField = Completion<LocalRing>;

/// The elements of Q\[w\]/(m) that are integral at p, where m is irreducible over Q_p. It is a principal ideal
/// domain with one prime, and its completion is a [`LocalField`]. In a [tower](LocalField::extension), the number field below
/// takes the place of Q.
///
/// The *canonical residue* modulo π^k has the least natural numbers as its coordinates on the π^i θ^j, where the
/// unit θ generates the residue field. Where w can serve as π or as θ, it does; without ramification π is p.
#[derive(Clone)]
pub struct LocalRing(Arc<Place>);

/// What a [`LocalRing`] is made from.
pub struct Generators {
    pub ground: Completion<Integers>,
    pub field: NumberField,
    /// The ring of the field that was extended, unless that is Q_p.
    pub below: Option<LocalRing>,
    /// Monic over the number field below, with this root, which has this name.
    pub modulus: Poly<NumberField>,
    pub root: Number,
    pub name: String,
    /// Over Q_p.
    pub ramification: usize,
    pub uniformiser: Number,
    /// θ.
    pub unit: Number,
}

struct Place {
    generators: Generators,
    /// 1/π.
    inverse: Number,
    has_growing_inverse: bool,
    /// p/π^e.
    excess: OnceCell<Number>,
    modulus: OnceCell<Poly<Rationals>>,
    basis: Basis,
    /// For each i, the least valuation at p of a coordinate of a π^i θ^j on the monomials in the generators.
    floors: Vec<i64>,
    residues: FiniteField,
}

/// A ring as the [`LocalRing`] that it is, with the ways to and from the elements of that.
pub struct AsLocal<'a, E> {
    pub ring: &'a LocalRing,
    pub of: fn(&E) -> &Number,
    pub to: fn(Number) -> E,
}

impl<E> fmt::Debug for AsLocal<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ring.fmt(f)
    }
}

fn powers(field: &NumberField, a: &Number, count: usize) -> Vec<Number> {
    let mut all = vec![field.one()];
    for k in 1..count {
        all.push(field.mul(&all[k - 1], a));
    }
    all
}

/// The class of a fraction without p in its denominator.
fn reduced(q: &BigRational, ground: &Completion<Integers>, digits: usize) -> BigInt {
    let ring = ground.modulo(digits);
    let numerator = ring.reduce(q.numer().clone());
    if q.is_integer() || digits == 0 {
        return numerator;
    }
    ring.mul(&numerator, &kernel::inverse_mod(q.denom(), ring.modulus()).unwrap_or_default())
}

impl LocalRing {
    pub(crate) fn new(generators: Generators) -> Result<LocalRing> {
        let Generators { ground, field, ramification, uniformiser, unit, .. } = &generators;
        let degree = field.degree() / ramification;
        let units = powers(field, unit, degree + 1);
        let elements: Vec<Number> = powers(field, uniformiser, *ramification)
            .iter()
            .flat_map(|power| units[..degree].iter().map(move |unit| field.mul(power, unit)))
            .collect();
        let basis = Basis::new(&elements.iter().map(Number::coordinates).collect::<Vec<_>>())?;
        let floor = |level: &[Number]| {
            let all = level.iter().flat_map(Number::coordinates);
            all.filter_map(|q| ground.rational_order(q)).min().unwrap_or(0)
        };
        let floors = elements.chunks(degree).map(floor).collect();
        let foot = ground.residue_field().field();
        let lower = basis.coordinates(units[degree].coordinates()).fractions();
        let minimal = lower[..degree].iter().map(|q| -reduced(q, ground, 1)).chain([1.into()]);
        let residues = foot.adjoin(&Poly::from_integers(foot.clone(), minimal)).0;
        let inverse = field.inverse(uniformiser).unwrap_or_else(|| field.zero());
        let has_growing_inverse = inverse
            .coordinates()
            .iter()
            .map(BigRational::denom)
            .any(|d| *d != ground.raise(1.into(), ground.order(d).unwrap_or(0)));
        let (excess, modulus) = (OnceCell::new(), OnceCell::new());
        Ok(LocalRing(Arc::new(Place {
            generators,
            inverse,
            has_growing_inverse,
            excess,
            modulus,
            basis,
            floors,
            residues,
        })))
    }

    /// The field of fractions Q\[w\]/(m), whose elements those of this ring are.
    pub fn fractions(&self) -> &NumberField {
        &self.0.generators.field
    }

    /// The polynomial m, made monic. In a tower it is the characteristic polynomial of w over Q.
    pub fn modulus(&self) -> &Poly<Rationals> {
        parallel::once(&self.0.modulus, || self.characteristic_polynomial())
    }

    /// The degree over Q.
    pub(crate) fn degree(&self) -> usize {
        self.fractions().degree()
    }

    pub(crate) fn as_itself(&self) -> AsLocal<'_, Number> {
        AsLocal { ring: self, of: |a| a, to: |a| a }
    }

    pub(crate) fn generators(&self) -> &Generators {
        &self.0.generators
    }

    pub(crate) fn ground(&self) -> &Completion<Integers> {
        &self.0.generators.ground
    }

    pub(crate) fn ramification(&self) -> usize {
        self.0.generators.ramification
    }

    pub(crate) fn residue_degree(&self) -> usize {
        self.0.residues.degree()
    }

    /// The coordinates on the π^i θ^j, with j running fastest.
    pub(crate) fn coordinates(&self, a: &Number) -> Vec<BigRational> {
        self.0.basis.coordinates(a.coordinates()).fractions()
    }

    fn element(&self, coordinates: impl Iterator<Item = BigInt>) -> Number {
        self.fractions().element(self.0.basis.on_powers(coordinates.collect()))
    }

    /// The exponent of π in any element of the field; `None` for zero.
    pub(crate) fn valuation(&self, a: &Number) -> Option<i64> {
        let (e, f) = (self.ramification() as i64, self.residue_degree());
        let Cleared { numerators, denominator } = self.0.basis.coordinates(a.coordinates());
        let order = |n: &BigInt| self.ground().order(n).map(|order| e * order as i64);
        let term = |(k, n)| Some(order(n)? + (k / f) as i64);
        Some(numerators.iter().enumerate().filter_map(term).min()? - order(&denominator)?)
    }

    /// The canonical residue of an integer modulo π^digits.
    pub(crate) fn residue(&self, a: &Number, digits: usize) -> Number {
        let (ground, e, f) = (self.ground(), self.ramification(), self.residue_degree());
        let Cleared { numerators, denominator } = self.0.basis.coordinates(a.coordinates());
        let poles = ground.order(&denominator).unwrap_or(0);
        let unit = BigRational::new_raw(1.into(), ground.lower(denominator, poles));
        let scale = reduced(&unit, ground, digits.div_ceil(e));
        let term = |(k, n)| {
            let ring = ground.modulo(digits.saturating_sub(k / f).div_ceil(e));
            let n = ring.reduce(ground.lower(n, poles));
            if unit.is_integer() { n } else { ring.mul(&n, &scale) }
        };
        self.element(numerators.into_iter().enumerate().map(term))
    }

    /// A multiple of π^digits over that power, modulo π^width.
    ///
    /// The exact quotient may have the norm of π^digits as its denominator. So the number is multiplied up to a multiple of
    /// p^m, and the unit (p/π^e)^m is taken only as far as it is needed.
    pub(crate) fn lowered(&self, a: &Number, digits: usize, width: usize) -> Number {
        let (field, e) = (self.fractions(), self.ramification());
        let m = digits.div_ceil(e);
        let power = BigRational::new_raw(1.into(), self.ground().raise(1.into(), m));
        let multiple = field.mul(&self.shifted(a, (m * e - digits) as i64), &self.rational(&power));
        let times = |a: &Number, b: &Number| self.residue(&field.mul(a, b), width);
        let unit = parallel::once(&self.0.excess, || {
            self.shifted(&self.integer(self.ground().prime()), -(e as i64))
        });
        times(&multiple, &ring::power(&self.residue(unit, width), &m.into(), times))
    }

    /// Whether the powers of 1/π have denominators that are prime to p.
    pub(crate) fn has_growing_inverse(&self) -> bool {
        self.0.has_growing_inverse
    }

    /// Any element of the field, times π^digits.
    pub(crate) fn shifted(&self, a: &Number, digits: i64) -> Number {
        let step = if digits < 0 { &self.0.inverse } else { &self.0.generators.uniformiser };
        self.fractions().mul(a, &self.fractions().pow(step, digits.unsigned_abs()))
    }

    /// The least power of p that makes all these elements of the field integral.
    pub(crate) fn denominator(&self, all: &[Number]) -> Number {
        let least = all.iter().filter_map(|a| self.valuation(a)).min().unwrap_or(0).min(0);
        let exponent = least.unsigned_abs().div_ceil(self.ramification() as u64);
        self.integer(&kernel::pow(self.ground().prime(), exponent))
    }

    /// The digits in Q_p that the coordinates on the powers of w have, in a value modulo π^precision.
    pub(crate) fn coordinate_digits(&self, precision: i64) -> i64 {
        let e = self.ramification() as i64;
        let digits = |(floor, i): (&i64, i64)| Integer::div_ceil(&(precision - i), &e) + floor;
        self.0.floors.iter().zip(0..).map(digits).min().unwrap_or(precision)
    }

    /// The least precision that gives the coordinates so many digits.
    pub(crate) fn precision_for(&self, digits: i64) -> i64 {
        let e = self.ramification() as i64;
        let needed = |(floor, i): (&i64, i64)| {
            e.saturating_mul(digits.saturating_sub(floor + 1)).saturating_add(i + 1)
        };
        self.0.floors.iter().zip(0..).map(needed).max().unwrap_or(digits)
    }

    /// A rational number as an element of the field.
    pub(crate) fn rational(&self, q: &BigRational) -> Number {
        Rationals.to_tower(q)
    }
}

impl PartialEq for LocalRing {
    fn eq(&self, other: &LocalRing) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.ground() == other.ground()
                && self.below() == other.below()
                && self.generators().modulus == other.generators().modulus
    }
}

impl fmt::Debug for LocalRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the integers at {} of Q{}", self.ground().prime(), self.adjunctions(|text| text))
    }
}
