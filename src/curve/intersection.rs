//! Intersection multiplicities, and the numbers of Milnor and Tjurina. Each is the colength of an ideal of K\[\[x, y\]\].

use super::standard_basis::{Sparse, colength};
use super::{Germ, Plane, plane};
use crate::algebra::field::Field;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::check_operands;
use crate::budget::{self, Search};
use crate::error::{Result, bail};
use crate::local::lower_hull;
use num_integer::Integer;
use std::collections::BTreeMap;

/// The first round reads the terms below this degree.
const FIRST_DEGREE: usize = 16;
/// Polynomials are tested for a common factor after so many terms have been written, or at so many times their degree.
const WORK_BEFORE_GCD: usize = 1 << 12;
const DEGREES_BEFORE_GCD: usize = 4;

/// Whether some polynomials have a common factor that vanishes at the origin, or are all zero.
fn share_a_branch<K: Field>(field: &K, all: &[Sparse<K>]) -> Result<bool> {
    let ring = PolyRing::new(field.clone(), "x");
    let dense = |f: &Sparse<K>| plane::sum(&ring, f.terms().map(|(place, c)| (place, c.clone())));
    let common =
        all.iter().map(dense).try_fold(Plane::zero(ring.clone()), |common, f| common.gcd(&f))?;
    Ok(field.is_zero(&common.coefficient(0).coefficient(0)))
}

/// Kouchnirenko, *Polyèdres de Newton et nombres de Milnor*: 2 V - a - b + 1, for a polygon that meets the axes at a and b and
/// has the area V below it. `None` if it misses an axis, or the polynomial of a side has a repeated root.
fn by_polygon<K: Field>(field: &K, f: &Sparse<K>) -> Result<Option<usize>> {
    let terms: BTreeMap<_, _> = f.terms().collect();
    let Some(&[a, _]) = terms.keys().find(|[_, j]| *j == 0) else { return Ok(None) };
    let mut lowest: Vec<_> =
        terms.keys().take_while(|[i, _]| *i <= a).map(|&[i, j]| (i, j as i64)).collect();
    lowest.dedup_by_key(|point| point.0);
    let (0, b) = lowest[0] else { return Ok(None) };
    let mut twice_area = 0;
    for side in lower_hull(lowest).windows(2) {
        let [(i, j), (k, l)] = [side[0], side[1]].map(|(i, j)| (i, j as usize));
        let length = (k - i).gcd(&(j - l));
        let at = |n| terms.get(&[i + n * (k - i) / length, j - n * (j - l) / length]);
        let on_side = (0..=length).map(|n| at(n).map_or_else(|| field.zero(), |&c| c.clone()));
        let on_side = Poly::trusted(field.clone(), on_side.collect());
        if length > 1 && field.polynomial_gcd(&on_side, &on_side.derivative())?.deg() > 0 {
            return Ok(None);
        }
        twice_area += (k - i) * (j + l);
    }
    Ok((a > 0).then(|| twice_area + 1 - a - b as usize))
}

impl<K: Field> Germ<K> {
    /// A polynomial whole, or the terms of a series below a degree.
    fn sparse(&self, degree: usize) -> Result<Sparse<K>> {
        let of = |f: &Plane<K>| Sparse::new(plane::terms(f).map(|([j, i], c)| ([i, j], c.clone())));
        self.exact.as_ref().map_or_else(|| self.jet(degree).map(|f| of(&f)), |f| Ok(of(f)))
    }

    fn with_derivatives(&self, degree: usize) -> Result<Vec<Sparse<K>>> {
        let f = self.sparse(degree + 1)?;
        Ok(vec![f.derivative(self.field(), 0), f.derivative(self.field(), 1), f])
    }

    /// The dimension of K\[\[x, y\]\]/(f, g); `None` if the two have a branch in common.
    ///
    /// ```
    /// use seriatim::{Rationals, curve::Germ};
    ///
    /// let cusp: Germ<Rationals> = "y^2 - x^3".parse()?;
    /// assert_eq!(cusp.intersection_multiplicity(&"y^2 - x^3 + y^3".parse()?)?, Some(9));
    /// assert_eq!((cusp.milnor()?, cusp.tjurina()?), (Some(2), Some(2)));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the fields differ. Undecided, if a lazy series may make it infinite, or its known terms end too soon.
    pub fn intersection_multiplicity(&self, other: &Germ<K>) -> Result<Option<usize>> {
        check_operands(self.field(), other.field())?;
        let generators = |degree| Ok(vec![self.sparse(degree)?, other.sparse(degree)?]);
        of_ideal(&[self, other], 0, &generators, "the intersection multiplicity")
    }

    /// The Milnor number: the intersection multiplicity of the two derivatives; `None` if it is infinite. It is 0 for a unit.
    ///
    /// This is much faster than [`Germ::singularity`]. In characteristic p it may exceed 2 delta - branches + 1, and a unit
    /// factor may change it.
    ///
    /// # Errors
    /// As [`Germ::intersection_multiplicity`].
    pub fn milnor(&self) -> Result<Option<usize>> {
        let field = self.field();
        if !field.is_zero(&self.coefficient(0, 0)?) {
            return Ok(Some(0));
        }
        let has_formula = self.exact.is_some() && field.characteristic() == 0.into();
        if has_formula
            && let Some(milnor) = budget::stoppable(|| by_polygon(field, &self.sparse(0)?))?
        {
            return Ok(Some(milnor));
        }
        let generators = |degree| self.with_derivatives(degree).map(|all| all[..2].to_vec());
        of_ideal(&[self], 1, &generators, "the Milnor number")
    }

    /// The Tjurina number: the dimension of K\[\[x, y\]\] modulo f and its derivatives; `None` if f has a repeated factor.
    ///
    /// # Errors
    /// As [`Germ::intersection_multiplicity`].
    pub fn tjurina(&self) -> Result<Option<usize>> {
        of_ideal(&[self], 1, &|degree| self.with_derivatives(degree), "the Tjurina number")
    }
}

/// The colength of an ideal. To give its `generators` below a degree, the germs are read `ahead` so many degrees more.
fn of_ideal<K: Field>(
    germs: &[&Germ<K>],
    ahead: usize,
    generators: &dyn Fn(usize) -> Result<Vec<Sparse<K>>>,
    name: &str,
) -> Result<Option<usize>> {
    budget::stoppable(|| {
        let (field, mut work) = (germs[0].field(), 0);
        if germs.iter().all(|germ| germ.exact.is_some()) {
            let (all, mut is_finite) = (generators(0)?, false);
            let (degree, mut end) =
                (all.iter().map(Sparse::degree).max().unwrap_or(0), FIRST_DEGREE);
            loop {
                if let Some(length) = colength(field, &all, end, &mut work)? {
                    return Ok(Some(length));
                }
                if !is_finite && (work > WORK_BEFORE_GCD || end > DEGREES_BEFORE_GCD * degree) {
                    if share_a_branch(field, &all)? {
                        return Ok(None);
                    }
                    is_finite = true;
                }
                // While the polynomials stay sparse, a higher cut costs little.
                end = if is_finite { 2 * end } else { (2 * end).max(2 * degree + 2) };
            }
        }
        let (mut search, mut end) = (Search::to_refute(format!("whether {name} is infinite")), 0);
        loop {
            let wanted = (2 * end).max(2) + ahead;
            let known = germs.iter().try_fold(wanted, |degree, germ| germ.known_degree(degree))?;
            if known <= end + ahead {
                bail!(
                    Precision,
                    "undecided: the terms below degree {known} do not give {name}; give more terms"
                );
            }
            end = known - ahead;
            if let Some(length) = colength(field, &generators(end)?, end, &mut work)? {
                return Ok(Some(length));
            }
            search.round(2 * end)?;
        }
    })
}
