//! The factors and invariants of a germ, through Weierstrass preparation and the OM algorithm.
//!
//! In coordinates where the x-axis is not tangent, a factor with ramification e and residue degree
//! f is f conjugate branches of multiplicity e. The index that the polygons count is δ, and the
//! slopes add up to the exponents at which the conjugate expansions part.
//!
//! In characteristic p there may be no expansions. The values of the key polynomials still generate the semigroup, and the
//! characteristic exponents are those that give it by Zariski's formula.

use super::Plane;
use super::germ::{Change, Germ};
use crate::algebra::field::Field;
use crate::algebra::pid::Value;
use crate::algebra::poly::{Poly, PolyRing};
use crate::budget;
use crate::engine::series::Series;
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
        // Zariski's inversion formula, where the x-axis is tangent. The other coordinate then has the lower order.
        if let [first, second, ..] = exponents[..]
            && second < first
        {
            exponents[1..].iter_mut().for_each(|exponent| *exponent = *exponent + first - second);
            exponents[0] = second;
            if first.is_multiple_of(second) {
                exponents.remove(1);
            }
        }
        Branch { exponents, conjugates: factor.degree() / e }
    }

    pub(super) fn single(exponents: Vec<u64>) -> Branch {
        Branch { exponents, conjugates: 1 }
    }

    /// The delta invariant of each branch: the number of gaps in its semigroup.
    pub fn delta(&self) -> usize {
        let (mut conductor, mut divisor) = (0, self.exponents[0]);
        for exponent in &self.exponents[1..] {
            let next = divisor.gcd(exponent);
            (conductor, divisor) = (conductor + (exponent - 1) * (divisor - next), next);
        }
        conductor as usize / 2
    }

    /// How many branches the class holds.
    pub fn conjugates(&self) -> usize {
        self.conjugates
    }

    /// The Puiseux characteristic β_0, β_1, ...: the multiplicity of each branch, and β_0 times its
    /// characteristic exponents. In characteristic p they are those of a branch over Q with the same semigroup.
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

/// The branches of a reduced germ over the algebraic closure, in any characteristic.
#[derive(Clone, Debug)]
pub struct Branches<K: Field> {
    multiplicity: usize,
    delta: usize,
    classes: Vec<Branch>,
    polygons: Vec<Polygon<PolyRing<K>>>,
}

impl<K: Field> Branches<K> {
    /// The multiplicity at the origin.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The number of branches.
    pub fn count(&self) -> usize {
        self.classes.iter().map(Branch::conjugates).sum()
    }

    /// One entry for each class of conjugates, by their exponents.
    pub fn classes(&self) -> &[Branch] {
        &self.classes
    }

    /// The delta invariant.
    pub fn delta(&self) -> usize {
        self.delta
    }

    /// The Newton polygons that were read, in coordinates where the x-axis is not tangent if the field has such.
    pub fn polygons(&self) -> &[Polygon<PolyRing<K>>] {
        &self.polygons
    }

    /// 2 delta - branches + 1, which in characteristic 0 is the Milnor number.
    pub(crate) fn tame_milnor(&self) -> usize {
        2 * self.delta + 1 - self.count()
    }
}

/// The invariants of a reduced germ over the algebraic closure, in characteristic 0.
#[derive(Clone, Debug)]
pub struct Singularity<K: Field>(pub(super) Branches<K>);

impl<K: Field> Singularity<K> {
    /// The multiplicity at the origin.
    pub fn multiplicity(&self) -> usize {
        self.0.multiplicity
    }

    /// The number of branches.
    pub fn branches(&self) -> usize {
        self.0.count()
    }

    /// The branches, one entry for each class of conjugates, by their exponents.
    pub fn classes(&self) -> &[Branch] {
        &self.0.classes
    }

    /// The delta invariant.
    pub fn delta(&self) -> usize {
        self.0.delta
    }

    /// The Milnor number, 2 delta - branches + 1.
    pub fn milnor(&self) -> usize {
        self.0.tame_milnor()
    }

    /// The Newton polygons that were read, in coordinates where the x-axis is not tangent.
    pub fn polygons(&self) -> &[Polygon<PolyRing<K>>] {
        &self.0.polygons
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
        if !self.field().characteristic().is_zero() {
            bail!(
                Domain,
                "characteristic exponents and Milnor's formula need characteristic 0; Germ::branches, Germ::milnor and Germ::factors do not"
            );
        }
        self.branches().map(Singularity)
    }

    /// The branches and delta, in any characteristic.
    ///
    /// ```
    /// use seriatim::{PrimeField, text::Expression};
    ///
    /// let cusp = "y^2 - x^3".parse::<Expression>()?.to_germ(&PrimeField::new(2)?)?;
    /// assert_eq!((cusp.branches()?.delta(), cusp.milnor()?, cusp.tjurina()?), (1, None, Some(4)));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// For zero, a unit, or a polynomial that is not reduced. Undecided, if a lazy series may have a repeated factor.
    pub fn branches(&self) -> Result<Branches<K>> {
        budget::stoppable(|| {
            let (multiplicity, completion) = (self.multiplicity()?, self.completion()?);
            if multiplicity == 0 {
                bail!(Domain, "the series is a unit: the curve does not pass through the origin");
            } else if self.exact.is_some() && !self.is_reduced()? {
                bail!(
                    Domain,
                    "the germ has a repeated factor, so its delta and Milnor number are infinite"
                );
            }
            let (mut classes, mut delta) = (Vec::new(), 0);
            let source =
                match (self.regularising_change()?.map(|change| self.changed(change)), &self.exact)
                {
                    (Some(Germ { exact: Some(f), .. }), _) => Source::Polynomial(f),
                    (Some(lazy), _) => {
                        Source::series(lazy.in_x(&completion), 0, multiplicity, None)
                    }
                    (None, Some(f))
                        if f.coefficients().iter().all(|c| completion.order(c) != Some(0)) =>
                    {
                        // The x-axis is a branch. It adds its intersection with the rest to delta.
                        let rest = Source::Polynomial(completion.shift_poly(f.clone(), -1));
                        delta = rest.weierstrass_degree(&completion);
                        classes.push(Branch::single(vec![1]));
                        rest
                    }
                    (None, Some(f)) => Source::Polynomial(f.clone()),
                    (None, None) => {
                        let on_axis = Series::try_from_fn(self.field().clone(), {
                            let germ = self.clone();
                            move |i| germ.coefficient(i, 0)
                        });
                        Source::series(
                            self.in_x(&completion),
                            0,
                            on_axis.valuation()?.unwrap_or(0),
                            None,
                        )
                    }
                };
            let effort = if self.field().characteristic().is_zero() {
                Effort::Invariants
            } else {
                Effort::Complete
            };
            let separation = Separation::near_zero(&completion, source, effort)?;
            if separation.unresolved > 0 {
                bail!(Precision, "undecided: the known terms do not tell the branches apart");
            }
            classes.extend(separation.factors.iter().map(|factor| Branch::new(factor)));
            order::sort_by(&mut classes, &Ord::cmp);
            Ok(Branches {
                multiplicity,
                delta: delta + separation.index,
                classes,
                polygons: separation.polygons,
            })
        })
    }
}
