//! MacLane's inductive valuations, with their residues.
//!
//! Level i has a key polynomial φ_i, of value h/e where the values of the level below are the
//! integers. Values are then multiplied by e, to be integers again. With l h + l' e = 1, the
//! element Π_i = φ_i^l Π_(i-1)^l' has value 1, and z_i is the residue of φ_i^e / Π_(i-1)^h. The
//! *residue* of a polynomial a of value s is that of a / Π_i^s, so a term a_j φ_i^j whose
//! coefficient has value u contributes residue(a_j) z_i^(l' j - l u).
//!
//! Level 0 has φ = x, h = 0 and e = 1, over the ring itself with Π = π.

use crate::algebra::field::{Algebraic, Extension};
use crate::algebra::pid::{Completion, Pid, Quotient, Value};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::Ring;
use num_integer::Integer;
use std::sync::Arc;

type Class<R> = Algebraic<<R as Pid>::Base>;
type Residual<R> = Poly<Extension<<R as Pid>::Base>>;

struct Level<R: Pid> {
    key: Poly<R>,
    h: i64,
    e: i64,
    l: i64,
    /// The minimal polynomial of z, over the residue field of the level below.
    residual: Residual<R>,
    field: Extension<R::Base>,
    z: Class<R>,
}

impl<R: Pid> Level<R> {
    fn twist(&self, j: i64, u: i64) -> i64 {
        (1 - self.l * self.h) / self.e * j - self.l * u
    }

    fn times_z(&self, a: Class<R>, exponent: i64) -> Class<R> {
        if exponent == 0 {
            return a;
        }
        let power = self.field.pow(&self.z, exponent.unsigned_abs());
        // Only z_0 can be zero, and its twist never is negative.
        if exponent > 0 {
            self.field.mul(&a, &power)
        } else {
            self.field.divide(&a, &power).unwrap_or(a)
        }
    }
}

/// A valuation on polynomials of lower degree than its next key polynomial.
#[derive(Clone)]
pub struct Valuation<R: Pid> {
    completion: Completion<R>,
    levels: Vec<Arc<Level<R>>>,
}

/// The terms of least value in the expansion of a polynomial.
pub struct Leading<R: Pid> {
    pub value: i64,
    terms: Terms<R>,
}

enum Terms<R: Pid> {
    Coefficients(Poly<Quotient<R>>),
    Powers(Vec<(i64, Leading<R>)>),
}

/// A valuation with its keys reduced modulo a power of π.
pub struct Reduced<'a, R: Pid> {
    valuation: &'a Valuation<R>,
    keys: Vec<Modulus<Quotient<R>>>,
}

impl<R: Pid> Valuation<R> {
    /// The valuation for the roots that are roots of `residual` modulo π.
    pub fn gauss(completion: &Completion<R>, residual: Residual<R>) -> Valuation<R> {
        let empty = Valuation { completion: completion.clone(), levels: Vec::new() };
        empty.augment(Poly::x(completion.base().clone()), 0.into(), residual)
    }

    /// One more level, in which `key` has this value.
    pub fn augment(&self, key: Poly<R>, slope: Value, residual: Residual<R>) -> Valuation<R> {
        let (h, e) = (*slope.numer(), *slope.denom());
        let (field, z) = residual.ring().adjoin(&residual);
        let mut augmented = self.clone();
        augmented.levels.push(Arc::new(Level {
            key,
            h,
            e,
            l: h.extended_gcd(&e).x.rem_euclid(e),
            residual,
            field,
            z,
        }));
        augmented
    }

    pub fn completion(&self) -> &Completion<R> {
        &self.completion
    }

    pub fn order(&self) -> usize {
        self.levels.len()
    }

    /// The value of π.
    pub fn ramification(&self) -> i64 {
        self.levels.iter().map(|level| level.e).product()
    }

    pub fn field(&self) -> &Extension<R::Base> {
        self.levels.last().map_or(self.completion.residue_field().field(), |level| &level.field)
    }

    /// For each level: the value of its key with π at 1, its e, and the degree of its residual.
    pub fn invariants(&self) -> impl Iterator<Item = (Value, i64, i64)> {
        self.levels.iter().scan(1, |scale, level| {
            *scale *= level.e;
            Some((Value::new(level.h, *scale), level.e, level.residual.deg() as i64))
        })
    }

    /// The highest value of a monomial in the keys, with π at 1. The monomials are a basis over the
    /// ring, so a polynomial with at least this value is integral.
    pub fn conductor(&self) -> Value {
        self.invariants().map(|(value, e, f)| value * (e * f - 1)).sum()
    }

    pub fn reduced(&self, ring: &Quotient<R>) -> Reduced<'_, R> {
        Reduced {
            valuation: self,
            keys: self.levels[1..]
                .iter()
                .map(|level| Modulus::new(ring.reduce_poly(&level.key)))
                .collect(),
        }
    }

    pub fn residue(&self, leading: &Leading<R>) -> Class<R> {
        self.residue_at(self.levels.len() - 1, leading)
    }

    fn residue_at(&self, depth: usize, leading: &Leading<R>) -> Class<R> {
        let level = &self.levels[depth];
        let below = level.residual.ring();
        match &leading.terms {
            Terms::Coefficients(a) => {
                let unit = self.completion.shift_poly(a.clone(), -leading.value);
                level.field.join(below, self.completion.residual(&unit).coefficients())
            }
            Terms::Powers(terms) => {
                let (mut parts, mut twist) = (vec![below.zero(); level.residual.deg()], 0);
                for (j, coefficient) in terms {
                    parts[(j / level.e) as usize] = self.residue_at(depth - 1, coefficient);
                    twist = level.twist(*j, coefficient.value) - j / level.e;
                }
                level.times_z(level.field.join(below, &parts), twist)
            }
        }
    }

    /// A polynomial with this value, which is at least the conductor, and this residue.
    pub fn construct(&self, value: i64, residue: &Class<R>) -> Poly<R> {
        self.construct_at(self.levels.len() - 1, value, residue.clone())
    }

    fn construct_at(&self, depth: usize, value: i64, residue: Class<R>) -> Poly<R> {
        let level = &self.levels[depth];
        let below = level.residual.ring();
        if depth == 0 || level.field.is_zero(&residue) {
            let unit = self.completion.lift_residual(&level.field.split(below, &residue));
            return self.completion.shift_poly(unit, value.max(0));
        }
        let j = (level.l * value.rem_euclid(level.e)) % level.e;
        let u = (value - level.h * j) / level.e;
        let parts = level.field.split(below, &level.times_z(residue, -level.twist(j, u)));
        let parts = parts
            .into_coefficients()
            .into_iter()
            .zip(0..)
            .map(|(c, k)| self.construct_at(depth - 1, u - k * level.h, c));
        horner(parts.collect(), &level.key, level.e) * level.key.pow(j as u32)
    }

    /// The next key polynomial, for a side of `key`'s polygon and a factor of its residual.
    pub fn next_key(&self, key: &Poly<R>, slope: Value, residual: &Residual<R>) -> Poly<R> {
        let degree = residual.deg() as i64;
        let lower = residual
            .coefficients()
            .iter()
            .zip(0..degree)
            .map(|(c, k)| self.construct((degree - k) * slope.numer(), c));
        horner(lower.chain([Poly::one(key.ring().clone())]).collect(), key, *slope.denom())
    }
}

/// The sum of `parts[k] * key^(k e)`.
fn horner<R: Ring>(parts: Vec<Poly<R>>, key: &Poly<R>, e: i64) -> Poly<R> {
    let power = if parts.len() > 1 { key.pow(e as u32) } else { key.clone() };
    parts
        .into_iter()
        .rev()
        .reduce(|sum, part| sum * &power + part)
        .unwrap_or_else(|| key.with(Vec::new()))
}

impl<R: Pid> Reduced<'_, R> {
    /// The leading terms; `None` for zero. The value is right if it is below that of the modulus.
    pub fn leading(&self, a: Poly<Quotient<R>>) -> Option<Leading<R>> {
        self.leading_at(self.keys.len(), a)
    }

    fn leading_at(&self, depth: usize, a: Poly<Quotient<R>>) -> Option<Leading<R>> {
        if depth == 0 || a.is_zero() {
            let value = self.valuation.completion.least_order(a.coefficients())? as i64;
            return Some(Leading { value, terms: Terms::Coefficients(a) });
        }
        let (level, key) = (&self.valuation.levels[depth], &self.keys[depth - 1]);
        let digits = key.expand(&a, a.deg() / key.poly().deg() + 1).into_iter().zip(0..);
        let mut terms: Vec<_> =
            digits.filter_map(|(digit, j)| Some((j, self.leading_at(depth - 1, digit)?))).collect();
        let weigh =
            |(j, coefficient): &(i64, Leading<R>)| level.e * coefficient.value + level.h * j;
        let value = terms.iter().map(weigh).min()?;
        terms.retain(|term| weigh(term) == value);
        Some(Leading { value, terms: Terms::Powers(terms) })
    }
}
