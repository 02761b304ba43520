//! The factors and invariants of a germ, through Weierstrass preparation and the OM algorithm.
//!
//! In coordinates where the x-axis is not tangent, a factor with ramification e and residue degree
//! f is f conjugate branches of multiplicity e. The index that the polygons count is δ, and the
//! slopes add up to the exponents at which the conjugate expansions part.

use super::Plane;
use super::germ::{Change, Germ};
use crate::algebra::field::Field;
use crate::algebra::pid::Value;
use crate::algebra::poly::{Poly, PolyRing};
use crate::budget;
use crate::error::{Result, bail};
use crate::local::{Approximant, Effort, Polygon, Separation, Source};
use crate::order;
use crate::weierstrass::Preparation;
use num_integer::Integer;
use num_traits::Zero;

/// The squarefree parts of a polynomial in x over K[y] that involve x and vanish at the origin.
pub(super) fn parts_at_origin<K: Field>(f: &Plane<K>) -> Result<Vec<(Plane<K>, usize)>> {
    let primitive = |(part, count): (Plane<K>, usize)| Ok((part.primitive_part()?, count));
    let mut parts = f.squarefree_parts()?.into_iter().map(primitive).collect::<Result<Vec<_>>>()?;
    parts.retain(|(part, _)| f.ring().base().is_zero(&part.coefficient(0).coefficient(0)));
    Ok(parts)
}

/// A prime of K\[\[x, y\]\] that divides a germ.
#[derive(Clone, Debug)]
pub struct GermFactor<K: Field> {
    germ: Germ<K>,
    multiplicity: usize,
    branches: usize,
}

impl<K: Field> GermFactor<K> {
    /// The factor, whose coefficients are computed when read.
    pub fn germ(&self) -> &Germ<K> {
        &self.germ
    }

    /// How many times it divides the germ.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The number of conjugate branches that it has over the algebraic closure.
    pub fn branches(&self) -> usize {
        self.branches
    }
}

/// A class of conjugate branches.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    exponents: Vec<u64>,
    conjugates: usize,
}

impl Branch {
    fn new<K: Field>(factor: &Approximant<PolyRing<K>>) -> Branch {
        let e = factor.ramification();
        let (mut exponents, mut contact, mut inherited) =
            (vec![e as u64], Value::zero(), Value::zero());
        for (value, ramification, residue_degree) in factor.invariants() {
            contact += value - inherited;
            inherited = value * ramification * residue_degree;
            exponents.extend((ramification > 1).then(|| (contact * e as i64).to_integer() as u64));
        }
        Branch { exponents, conjugates: factor.degree() / e }
    }

    /// How many branches the class holds.
    pub fn conjugates(&self) -> usize {
        self.conjugates
    }

    /// The Puiseux characteristic β_0, β_1, ...: the multiplicity of each branch, and β_0 times its
    /// characteristic exponents.
    pub fn characteristic_exponents(&self) -> &[u64] {
        &self.exponents
    }

    /// The minimal generators of each branch's semigroup of values.
    pub fn semigroup(&self) -> Vec<u64> {
        let (mut generators, mut divisor) = (self.exponents.clone(), self.exponents[0]);
        for i in 2..generators.len() {
            let next = divisor.gcd(&self.exponents[i - 1]);
            generators[i] =
                divisor / next * generators[i - 1] + self.exponents[i] - self.exponents[i - 1];
            divisor = next;
        }
        generators
    }
}

/// The invariants of a reduced germ over the algebraic closure.
#[derive(Clone, Debug)]
pub struct Singularity<K: Field> {
    multiplicity: usize,
    delta: usize,
    classes: Vec<Branch>,
    polygons: Vec<Polygon<PolyRing<K>>>,
}

impl<K: Field> Singularity<K> {
    /// The multiplicity at the origin.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The number of branches.
    pub fn branches(&self) -> usize {
        self.classes.iter().map(Branch::conjugates).sum()
    }

    /// The branches, one entry for each class of conjugates, by their exponents.
    pub fn classes(&self) -> &[Branch] {
        &self.classes
    }

    /// The delta invariant.
    pub fn delta(&self) -> usize {
        self.delta
    }

    /// The Milnor number, 2 delta - branches + 1.
    pub fn milnor(&self) -> usize {
        2 * self.delta + 1 - self.branches()
    }

    /// The Newton polygons that were read, in coordinates where the x-axis is not tangent.
    pub fn polygons(&self) -> &[Polygon<PolyRing<K>>] {
        &self.polygons
    }
}

impl<K: Field> Germ<K> {
    /// The primes of K\[\[x, y\]\] that divide the germ, in any characteristic. For a polynomial
    /// each is y or a Weierstrass polynomial in x; for a lazy series it is a Weierstrass polynomial
    /// after a linear change of coordinates.
    ///
    /// # Errors
    /// For zero. Undecided, if a lazy series may have a repeated factor.
    pub fn factors(&self) -> Result<Vec<GermFactor<K>>> {
        budget::stoppable(|| {
            let (completion, field) = (self.completion()?, self.field());
            let change = self
                .regularising_change()?
                .filter(|_| self.exact.is_none())
                .unwrap_or(Change::Shear(0));
            let series = match &self.exact {
                Some(f) => completion.embed(&f.clone().into())?,
                None => self.changed(change).in_x(&completion),
            };
            let (prepared, mut factors) = (Preparation::new(&series)?, Vec::new());
            if prepared.mu() > 0 {
                let germ = Poly::x(PolyRing::new(field.clone(), "x")).into();
                factors.push(GermFactor {
                    germ,
                    multiplicity: prepared.mu() as usize,
                    branches: 1,
                });
            }
            for factor in prepared.factors()?.factors() {
                let polynomial = factor.polynomial().clone();
                let coefficient =
                    move |i, j| Ok(polynomial.coefficient(i).digit(j as i64)?.coefficient(0));
                let germ = Germ::try_from_fn(field.clone(), coefficient).changed(change.inverse());
                factors.push(GermFactor {
                    germ,
                    multiplicity: factor.multiplicity(),
                    branches: factor.residue_degree(),
                });
            }
            Ok(factors)
        })
    }

    /// Whether a polynomial has no repeated factor through the origin.
    ///
    /// # Errors
    /// For zero. Undecided, if a lazy series may have a repeated factor.
    pub fn is_reduced(&self) -> Result<bool> {
        budget::stoppable(|| {
            let Some(f) = &self.exact else { return self.factors().map(|_| true) };
            let in_y = f.coefficients().iter().filter(|c| !c.is_zero()).map(Poly::order).min();
            Ok(self.multiplicity()? < 2
                || in_y < Some(2) && parts_at_origin(f)?.iter().all(|(_, count)| *count == 1))
        })
    }

    /// The branches, delta and Milnor number, in characteristic 0.
    ///
    /// # Errors
    /// For zero, a unit, a polynomial that is not reduced, or positive characteristic. Undecided,
    /// if a lazy series may have a repeated factor.
    pub fn singularity(&self) -> Result<Singularity<K>> {
        budget::stoppable(|| {
            let (multiplicity, completion) = (self.multiplicity()?, self.completion()?);
            if !self.field().characteristic().is_zero() {
                bail!(
                    Domain,
                    "characteristic exponents and Milnor's formula need characteristic 0; Germ::factors does not"
                );
            }
            let Some(change) = self.regularising_change()?.filter(|_| multiplicity > 0) else {
                bail!(Domain, "the series is a unit: the curve does not pass through the origin");
            };
            if self.exact.is_some() && !self.is_reduced()? {
                bail!(
                    Domain,
                    "the germ has a repeated factor, so its delta and Milnor number are infinite"
                );
            }
            let source = match self.changed(change) {
                Germ { exact: Some(f), .. } => Source::Polynomial(f),
                lazy => Source::series(lazy.in_x(&completion), 0, multiplicity, None),
            };
            let separation = Separation::near_zero(&completion, source, Effort::Invariants)?;
            if separation.unresolved > 0 {
                bail!(Precision, "undecided: the known terms do not tell the branches apart");
            }
            let mut classes: Vec<Branch> =
                separation.factors.iter().map(|factor| Branch::new(factor)).collect();
            order::sort_by(&mut classes, &Ord::cmp);
            Ok(Singularity {
                multiplicity,
                delta: separation.index,
                classes,
                polygons: separation.polygons,
            })
        })
    }
}
