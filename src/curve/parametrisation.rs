//! A branch that is given as (x(t), y(t)).
//!
//! Blowing up divides one coordinate by the other. The multiplicities that this meets are the remainders in Euclid's algorithm
//! on the characteristic exponents, in any characteristic (Campillo, *Algebroid curves in positive characteristic*). The
//! equation of the branch is the characteristic polynomial of y on K\[\[t\]\], as a module over K\[\[x\]\].

use super::germ::Change;
use super::{Branch, Germ, Plane};
use crate::algebra::field::Field;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Ring, check_operands};
use crate::budget::{self, Search};
use crate::engine::series::Series;
use crate::error::{Error, Result, bail, error};

/// A branch through the origin, as two series without constant terms.
///
/// ```
/// use seriatim::{Rationals, Series, curve::Parametrisation};
///
/// let t = Series::x(Rationals);
/// let curve = Parametrisation::new(&t.pow(4), &(t.pow(6) + t.pow(7)))?;
/// assert_eq!(curve.branch().semigroup(), [4, 6, 13]);
/// assert_eq!(curve.germ().tjurina()?, Some(14));
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parametrisation<K: Field> {
    coordinates: [Series<K>; 2],
    branch: Branch,
}

fn covers(times: usize) -> Error {
    error!(
        Domain,
        "the parametrisation runs through its branch {times} times; take a parameter that does so once"
    )
}

/// How often two rational functions run through their branch. Their differences at t and s have that order in common.
fn covering_degree<K: Field>(coordinates: &[Series<K>; 2]) -> Result<Option<usize>> {
    let ring = PolyRing::new(coordinates[0].ring().clone(), "s");
    let mut common = Plane::zero(ring.clone());
    for f in coordinates {
        let Some((above, below)) = f.to_fraction()? else { return Ok(None) };
        let in_t = |f: &Poly<K>| f.image(ring.clone(), |c| f.with(vec![c.clone()]));
        common = common.gcd(&(in_t(&above).scale(&below) - in_t(&below).scale(&above)))?;
    }
    Ok(Some(common.image(ring.base().clone(), |c| c.coefficient(0)).order()))
}

/// The order of the lower of two series, which comes first after this. They are not both zero.
fn sort<K: Field>(pair: &mut [Series<K>; 2]) -> Result<usize> {
    let search = Search::begin("the order of a coordinate");
    for n in 1.. {
        search.step(n)?;
        for place in 0..2 {
            if !pair[place].ring().is_zero(&pair[place].coefficient(n)?) {
                pair.swap(0, place);
                return Ok(n);
            }
        }
    }
    unreachable!("the search ends")
}

/// The multiplicities above 1 of the branch and of its blow-ups.
fn multiplicities<K: Field>(mut pair: [Series<K>; 2], is_primitive: bool) -> Result<Vec<u64>> {
    let search = (!is_primitive).then(|| {
        Search::to_refute("whether the parametrisation runs through its branch several times")
    });
    let (mut all, mut read) = (Vec::new(), 0);
    while let m @ 2.. = sort(&mut pair)? {
        read += m;
        search.iter().try_for_each(|search| search.step(read))?;
        all.push(m as u64);
        let quotient = pair[1].tail(m) / pair[0].tail(m);
        pair[1] = quotient.tail(1).shift(1);
    }
    Ok(all)
}

/// The characteristic exponents that give these multiplicities.
fn exponents(multiplicities: &[u64]) -> Vec<u64> {
    let at = |place: usize| multiplicities.get(place).copied().unwrap_or(1);
    let (mut all, mut divisor, mut place, mut exponent) = (vec![at(0)], at(0), 0, 0);
    while divisor > 1 {
        while at(place) == divisor {
            (exponent, place) = (exponent + divisor, place + 1);
        }
        let mut rest = at(place);
        exponent += rest;
        all.push(exponent);
        while rest > 0 {
            (place, divisor, rest) = (place + (divisor / rest) as usize, rest, divisor % rest);
        }
    }
    all
}

/// The coefficients of det(Y - M) from the highest down, modulo x^digits. Berkowitz's method needs no division.
fn characteristic_polynomial<K: Field>(
    matrix: &[Vec<Poly<K>>],
    digits: usize,
) -> Result<Vec<Poly<K>>> {
    let ring = PolyRing::new(matrix[0][0].ring().clone(), "x");
    let dot = |a: &[Poly<K>], b: &[Poly<K>]| ring.dot(a.iter().zip(b)).truncate(digits);
    let mut all = vec![ring.one()];
    for (n, row) in matrix.iter().enumerate() {
        let mut column: Vec<_> = matrix[..n].iter().map(|above| above[n].clone()).collect();
        let mut factor = vec![ring.one(), -&row[n]];
        for _ in 0..n {
            budget::poll()?;
            factor.push(-dot(row, &column));
            column = matrix[..n].iter().map(|above| dot(above, &column)).collect();
        }
        all = ring.convolve_low(&all, &factor, n + 2).iter().map(|c| c.truncate(digits)).collect();
    }
    Ok(all)
}

/// The equation modulo x^digits, from y^m down, where x has order m.
fn equation<K: Field>([x, y]: &[Series<K>; 2], m: usize, digits: usize) -> Result<Vec<Poly<K>>> {
    let (field, inverse) = (x.ring(), x.tail(m).inverse().coefficients(m * (digits - 1))?);
    let mut matrix = Vec::new();
    for j in 0..m {
        let (mut rest, mut row) = (y.shift(j).coefficients(m * digits)?, vec![Vec::new(); m]);
        while !rest.is_empty() {
            budget::poll()?;
            row.iter_mut().zip(rest.drain(..m)).for_each(|(entry, c)| entry.push(c));
            rest = field.convolve_low(&rest, &inverse, rest.len());
        }
        matrix.push(row.into_iter().map(|entry| Poly::trusted(field.clone(), entry)).collect());
    }
    characteristic_polynomial(&matrix, digits)
}

impl<K: Field> Parametrisation<K> {
    /// The branch of these coordinates.
    ///
    /// # Errors
    /// If one has a constant term, both are zero, or they run through the branch more than once. For series that are not
    /// rational the last is undecided.
    pub fn new(x: &Series<K>, y: &Series<K>) -> Result<Parametrisation<K>> {
        budget::stoppable(|| {
            check_operands(x.ring(), y.ring())?;
            if !x.ring().is_zero(&x.coefficient(0)?) || !x.ring().is_zero(&y.coefficient(0)?) {
                bail!(Domain, "the branch must pass through the origin at t = 0");
            }
            let coordinates = [x.clone(), y.clone()];
            let is_primitive = match covering_degree(&coordinates)? {
                Some(0) => bail!(Domain, "two constants describe a point, and no branch"),
                Some(times @ 2..) => return Err(covers(times)),
                times => times.is_some(),
            };
            let branch =
                Branch::single(exponents(&multiplicities(coordinates.clone(), is_primitive)?));
            Ok(Parametrisation { coordinates, branch })
        })
    }

    /// Its invariants.
    pub fn branch(&self) -> &Branch {
        &self.branch
    }

    /// Its equation: a Weierstrass polynomial in y, or in x if y has the lower order. It is lazy.
    pub fn germ(&self) -> Germ<K> {
        let (mut pair, field) = (self.coordinates.clone(), self.coordinates[0].ring());
        let m = self.branch.characteristic_exponents()[0] as usize;
        let is_swapped = pair[0].coefficient(m).is_ok_and(|c| field.is_zero(&c));
        pair.rotate_left(is_swapped.into());
        let (mut known, mut digits, zero) = (Vec::new(), 0, field.zero());
        let germ = Germ::try_from_fn(field.clone(), move |i, j| {
            if i >= digits {
                let supported =
                    |f: &Series<K>| f.known_terms(m * (2 * i + 2)).map(|terms| terms / m);
                let wanted = supported(&pair[0])?.min(supported(&pair[1])?).max(i + 1);
                (known, digits) = (equation(&pair, m, wanted)?, wanted);
            }
            Ok(m.checked_sub(j).map_or(zero.clone(), |place| known[place].coefficient(i)))
        });
        if is_swapped { germ.changed(Change::Swap) } else { germ }
    }

    /// The order in t of a germ on the branch; `None` if it vanishes there.
    ///
    /// # Errors
    /// As [`Germ::intersection_multiplicity`], and as [`Series::valuation`] for a polynomial.
    pub fn intersection_multiplicity(&self, other: &Germ<K>) -> Result<Option<usize>> {
        let (Some(f), [x, y]) = (&other.exact, &self.coordinates) else {
            return self.germ().intersection_multiplicity(other);
        };
        check_operands(x.ring(), other.field())?;
        let at_y = |c: &Poly<K>| Series::from(c.clone()).compose(y);
        f.coefficients().iter().rev().fold(x.int(0), |sum, c| sum * x + at_y(c)).valuation()
    }
}
