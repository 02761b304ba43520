//! Kuo, *A simple algorithm for deciding primes in K\[\[x, y\]\]*.
//!
//! It needs no field extension and no factoring. The germ is read below a total degree T. What is
//! dropped has weight at least T, so a first edge of lower weight is that of the whole germ, and T
//! doubles until it is. Two readings of the paper: Assertion 5 says that F is reducible when
//! d_(N+1) does not divide k_N, and in (6) G_(N+1) is raised to d_(N+1).

use super::Plane;
use super::germ::Germ;
use crate::algebra::field::Field;
use crate::algebra::pid::{Completion, Quotient, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly, PolyRing};
use crate::budget::{self, Search};
use crate::error::{Result, bail};
use num_rational::Ratio;
use num_traits::Zero;
use std::fmt;

/// The assertion of Kuo's paper that decides a germ. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assertion {
    /// Assertion 1: the order in the last base element is 1, so the germ is prime.
    OrderOne,
    /// Assertion 3: the germ is a proper power of a prime.
    PowerOfPrime,
    /// Assertion 4: the Tschirnhausen transformation is stationary.
    Stationary,
    /// Assertion 5: the order is not divisible by the next d.
    OrderNotDivisible,
    /// Assertion 6: the term next to the first vertex is missing from the first edge.
    MissingTerm,
}

impl fmt::Display for Assertion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Assertion::OrderOne => {
                "it has order 1 in the last element of its base (Kuo's Assertion 1)"
            }
            Assertion::PowerOfPrime => "it is a proper power of a prime (Kuo's Assertion 3)",
            Assertion::Stationary => {
                "a Tschirnhausen transformation is stationary (Kuo's Assertion 4)"
            }
            Assertion::OrderNotDivisible => {
                "the first edge's denominator does not divide the order (Kuo's Assertion 5)"
            }
            Assertion::MissingTerm => {
                "the first edge lacks the term next to its vertex (Kuo's Assertion 6)"
            }
        })
    }
}

/// The outcome of [`Germ::primality`].
#[derive(Clone, Debug)]
pub struct Primality<K: Field> {
    assertion: Assertion,
    base: Vec<Plane<K>>,
    weights: Vec<Value>,
    semigroup: Vec<u64>,
}

impl<K: Field> Primality<K> {
    /// Whether the germ is irreducible over the algebraic closure.
    pub fn is_prime(&self) -> bool {
        self.assertion == Assertion::OrderOne
    }

    /// The assertion that proves the answer.
    pub fn assertion(&self) -> Assertion {
        self.assertion
    }

    /// The Γ-adic base G_0, G_1, ... that was reached, in the germ's own coordinates.
    pub fn base(&self) -> &[Plane<K>] {
        &self.base
    }

    /// The generators ω_0 = 1, ω_1, ... of the Newton-Puiseux semigroup that was reached: the
    /// weights of all base elements but the last.
    pub fn weights(&self) -> &[Ratio<i64>] {
        &self.weights
    }

    /// For a prime, the minimal generators of its semigroup of values.
    pub fn semigroup(&self) -> Option<&[u64]> {
        self.is_prime().then_some(&self.semigroup)
    }
}

/// A term of least weight in a Γ-adic expansion.
struct Monomial<K: Field> {
    weight: Value,
    /// Of G_0, G_1, ...
    exponents: Vec<usize>,
    coefficient: K::Element,
}

/// Stage N. Polynomials are in x over K[y].
struct Stage<K: Field> {
    /// G_1, ..., G_(N+1).
    base: Vec<Plane<K>>,
    /// ω_0, ..., ω_N.
    weights: Vec<Value>,
    /// k_N.
    order: usize,
    /// How often G_(N+1) has been improved.
    steps: usize,
}

/// After so many improvements by one term, each further one doubles the terms.
const SINGLE_STEPS: usize = 16;

type Truncated<K> = Quotient<PolyRing<K>>;

impl<K: Field> Stage<K> {
    fn lowest(
        &self,
        base: &[Modulus<Truncated<K>>],
        a: &Poly<Truncated<K>>,
    ) -> Option<Monomial<K>> {
        let Some((last, lower)) = base.split_last().filter(|_| !a.is_zero()) else {
            let c = a.coefficients().first()?;
            return Some(Monomial {
                weight: (c.order() as i64).into(),
                exponents: vec![c.order()],
                coefficient: c.coefficient(c.order()),
            });
        };
        let terms =
            last.expand(a, a.deg() / last.poly().deg() + 1).into_iter().enumerate().filter_map(
                |(j, digit)| {
                    let mut term = self.lowest(lower, &digit)?;
                    term.weight += self.weights[base.len()] * j as i64;
                    term.exponents.push(j);
                    Some(term)
                },
            );
        terms.min_by_key(|term| term.weight)
    }

    /// The monomial as a polynomial, over `count` times the coefficient of the first vertex.
    fn substitute(&self, term: &Monomial<K>, vertex: &K::Element, count: usize) -> Plane<K> {
        let field = self.base[0].ring().base();
        let scalar = field.divide(&term.coefficient, &field.mul(vertex, &field.int(count as i64)));
        let start = self.base[0].with(vec![
            Poly::trusted(field.clone(), scalar.into_iter().collect()).shift(term.exponents[0]),
        ]);
        self.base
            .iter()
            .zip(&term.exponents[1..])
            .fold(start, |product, (g, &e)| product * g.pow(e as u32))
    }

    /// The whole Tschirnhausen transformation, a_(k-1)/(k a_k), below twice the weight of its first term. The digit
    /// a_k is a unit.
    fn transformation(
        &self,
        completion: &Completion<PolyRing<K>>,
        digits: &[Poly<Truncated<K>>],
        tangent: Value,
    ) -> Result<Plane<K>> {
        let (ring, k) = (completion.modulo(ceiling(tangent * 2)), self.order);
        let last = Modulus::new(ring.reduce_poly(&self.base[self.base.len() - 1]));
        let unit = ring.reduce_poly(&digits[k]) * k as i64;
        let mut inverse = unit.with(vec![completion.invert(&unit.coefficient(0), 1, None)?]);
        loop {
            budget::poll()?;
            let defect = 1 - last.mul(&unit, &inverse);
            if defect.is_zero() {
                let step = last.mul(&ring.reduce_poly(&digits[k - 1]), &inverse);
                return Ok(step.over(completion.base().clone()));
            }
            inverse = last.mul(&inverse, &defect) + inverse;
        }
    }

    /// Goes on as far as the terms below this degree decide; `None` if more are needed.
    fn run(
        &mut self,
        germ: &Germ<K>,
        completion: &Completion<PolyRing<K>>,
        degree: usize,
    ) -> Result<Option<Assertion>> {
        let f = &completion.modulo(degree).reduce_poly(&germ.jet(degree)?);
        while self.order > 1 {
            budget::poll()?;
            let (k, last) = (self.order, self.base.len() - 1);
            let base: Vec<_> =
                self.base.iter().map(|g| Modulus::new(f.ring().reduce_poly(g))).collect();
            let digits = base[last].expand(f, k + 1);
            let dots: Vec<_> =
                digits.iter().map(|digit| self.lowest(&base[..last], digit)).collect();
            let tangents = dots[..k]
                .iter()
                .enumerate()
                .filter_map(|(j, dot)| Some(dot.as_ref()?.weight / (k - j) as i64));
            let (Some(tangent), Some(vertex)) = (
                tangents.min().filter(|tangent| tangent * (k as i64) < (degree as i64).into()),
                &dots[k],
            ) else {
                return Ok(None);
            };
            // Beyond the last merging point the semigroup is its group, the multiples of 1/deg G.
            let d = *(tangent * self.base[last].deg() as i64).denom() as usize;
            if !k.is_multiple_of(d) {
                return Ok(Some(Assertion::OrderNotDivisible));
            }
            let Some(next) = dots[k - d].as_ref().filter(|dot| dot.weight == tangent * d as i64)
            else {
                return Ok(Some(if d == 1 {
                    Assertion::Stationary
                } else {
                    Assertion::MissingTerm
                }));
            };
            let step = match d == 1 && self.steps >= SINGLE_STEPS {
                true => self.transformation(completion, &digits, tangent)?,
                false => self.substitute(next, &vertex.coefficient, k / d),
            };
            let improved = self.base[last].pow(d as u32) + step;
            self.steps = if d == 1 { self.steps + 1 } else { 0 };
            if d == 1 {
                self.base[last] = improved;
            } else {
                self.base.push(improved);
                self.weights.push(tangent);
                self.order = k / d;
            }
        }
        Ok(Some(Assertion::OrderOne))
    }
}

impl<K: Field> Germ<K> {
    /// Whether the germ is irreducible over the algebraic closure, by Kuo's algorithm. A polynomial
    /// is always decided; a lazy series is read only as far as needed.
    ///
    /// # Errors
    /// For zero or a unit. In positive characteristic, where the method divides by zero; use
    /// [`Germ::factors`] there. Undecided, if a lazy series may be a power of a prime, or its known terms end too soon.
    pub fn primality(&self) -> Result<Primality<K>> {
        budget::stoppable(|| {
            if !self.field().characteristic().is_zero() {
                bail!(
                    Domain,
                    "Kuo's test needs characteristic 0; in characteristic {} use the OM route: Germ::branches, Germ::factors, or factor --ring GF(q)[t]",
                    self.field().characteristic()
                );
            }
            let multiplicity = self.multiplicity()?;
            let Some(change) = self.regularising_change()?.filter(|_| multiplicity > 0) else {
                bail!(Domain, "the series is a unit: the curve does not pass through the origin");
            };
            let (regular, completion) = (self.changed(change), self.completion()?);
            // Case 1 never ends, so a polynomial with one repeated part is decided by that part.
            if let Some(f) = &regular.exact
                && let [(part, 2..)] = &super::branches::parts_at_origin(f)?[..]
            {
                let root = Germ::from(change.inverse().apply(part).transpose("x")).primality()?;
                if root.is_prime() {
                    return Ok(Primality { assertion: Assertion::PowerOfPrime, ..root });
                }
            }
            let ring = completion.base();
            let mut stage = Stage {
                base: vec![Poly::x(ring.clone())],
                weights: vec![1.into()],
                order: multiplicity,
                steps: 0,
            };
            let mut search = self
                .exact
                .is_none()
                .then(|| Search::to_refute("whether the series is a power of a prime"));
            let mut degree = multiplicity + 1;
            let assertion = loop {
                if let Some(assertion) = stage.run(&regular, &completion, degree)? {
                    break assertion;
                }
                search.iter_mut().try_for_each(|search| search.round(2 * degree))?;
                let known = regular.known_degree(2 * degree)?;
                if std::mem::replace(&mut degree, known) == known {
                    bail!(
                        Precision,
                        "undecided: the terms below degree {known} do not tell whether the germ is irreducible; give more terms"
                    );
                }
            };
            let base =
                std::iter::once(Poly::constant(ring.clone(), ring.generator())).chain(stage.base);
            let base = base.map(|g| change.inverse().apply(&g).transpose("x")).collect();
            let semigroup = stage
                .weights
                .iter()
                .map(|weight| (weight * multiplicity as i64).to_integer() as u64)
                .collect();
            Ok(Primality { assertion, base, weights: stage.weights, semigroup })
        })
    }
}
