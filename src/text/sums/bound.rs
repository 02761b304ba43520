//! Numbers that depend on indices, as polynomials in quantities that are never negative.
//!
//! An index from K on is K + u. Its powers of 2 are 2^K (1 + u + w), where w = 2^u - 1 - u. What has only a lower
//! bound is that bound plus a quantity of its own. A polynomial without negative coefficients is then at least its
//! constant term, and tends to infinity if it has a term in u alone.

use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::BTreeMap;

/// The factorial of this number is the last that fits a word.
const LAST_FACTORIAL: u64 = 20;
/// A polynomial with more terms, a higher degree or longer coefficients is given up.
const MOST_TERMS: usize = 256;
const HIGHEST_DEGREE: usize = 32;
const MOST_BITS: u64 = 1 << 14;
/// No order is told apart from a higher one than this.
const FAR: u64 = 1 << 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// The u of the index whose range is in question.
    Step,
    /// b^u - 1 - (b - 1) u.
    Power(u64),
    /// (K + u)!/K! - 1 - u, for K at least 1.
    Factorial,
    /// Any quantity of its own.
    Free(u32),
    /// One that is at most 1.
    Fraction(u32),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bound(BTreeMap<Vec<Atom>, BigRational>);

impl From<BigRational> for Bound {
    fn from(q: BigRational) -> Bound {
        Bound::default().with(Vec::new(), q)
    }
}

impl From<i64> for Bound {
    fn from(n: i64) -> Bound {
        BigRational::from_integer(n.into()).into()
    }
}

impl From<num_rational::Ratio<i64>> for Bound {
    fn from(q: num_rational::Ratio<i64>) -> Bound {
        BigRational::new_raw((*q.numer()).into(), (*q.denom()).into()).into()
    }
}

impl From<Atom> for Bound {
    fn from(atom: Atom) -> Bound {
        Bound::default().with(vec![atom], One::one())
    }
}

impl Bound {
    fn with(mut self, atoms: Vec<Atom>, c: BigRational) -> Bound {
        let sum = match self.0.remove(&atoms) {
            Some(old) => Rationals.add(&old, &c),
            None => c,
        };
        self.0.extend((!sum.is_zero()).then_some((atoms, sum)));
        self
    }

    pub fn plus(&self, other: &Bound) -> Bound {
        self.clone().absorbing(other.clone())
    }

    pub fn absorbing(self, other: Bound) -> Bound {
        other.0.into_iter().fold(self, |sum, (atoms, c)| sum.with(atoms, c))
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn minus(&self, other: &Bound) -> Bound {
        self.plus(&other.scaled(&-BigRational::one()))
    }

    pub fn scaled(&self, by: &BigRational) -> Bound {
        self.0
            .iter()
            .fold(Bound::default(), |sum, (atoms, c)| sum.with(atoms.clone(), Rationals.mul(c, by)))
    }

    pub fn times(&self, other: &Bound) -> Option<Bound> {
        let mut product = Bound::default();
        for (a, c) in &self.0 {
            for (b, d) in &other.0 {
                let mut atoms = [&a[..], b].concat();
                crate::order::sort_by(&mut atoms, &Ord::cmp);
                let c = Rationals.mul(c, d);
                let is_small = atoms.len() <= HIGHEST_DEGREE
                    && c.numer().bits().max(c.denom().bits()) <= MOST_BITS;
                product = Some(product.with(atoms, c))
                    .filter(|product| is_small && product.0.len() <= MOST_TERMS)?;
            }
        }
        Some(product)
    }

    pub fn pow(&self, exponent: u64) -> Option<Bound> {
        (0..exponent).try_fold(Bound::from(1), |power, _| power.times(self))
    }

    fn term(&self, atoms: &[Atom]) -> BigRational {
        self.0.get(atoms).cloned().unwrap_or_default()
    }

    pub fn constant(&self) -> Option<BigRational> {
        self.0.keys().all(Vec::is_empty).then(|| self.term(&[]))
    }

    /// The a and b of a + b u.
    pub fn affine(&self) -> Option<(BigRational, BigRational)> {
        self.0
            .keys()
            .all(|atoms| matches!(atoms[..], [] | [Atom::Step]))
            .then(|| (self.term(&[]), self.term(&[Atom::Step])))
    }

    /// The polynomial in u, if there is no other quantity.
    pub fn polynomial(&self) -> Option<Poly<Rationals>> {
        self.0.keys().flatten().all(|&atom| atom == Atom::Step).then(|| {
            let length = self.0.keys().map(|atoms| atoms.len() + 1).max().unwrap_or(0);
            Poly::trusted(Rationals, (0..length).map(|n| self.term(&vec![Atom::Step; n])).collect())
        })
    }

    /// Whether it is a polynomial in u whose values are integers. That is so if as many in a row are as it has terms.
    pub fn is_integer(&self) -> bool {
        self.polynomial()
            .is_some_and(|f| (0..f.len()).all(|u| f.evaluate(&BigInt::from(u).into()).is_integer()))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_never_zero(&self) -> bool {
        self.is_positive() || Bound::default().minus(self).is_positive()
    }

    /// A lower bound without the quantities that are at most 1.
    fn lowered(&self) -> Bound {
        self.0.iter().fold(Bound::default(), |sum, (atoms, c)| {
            let rest: Vec<Atom> =
                atoms.iter().copied().filter(|atom| !matches!(atom, Atom::Fraction(_))).collect();
            if rest.len() < atoms.len() && c.is_positive() {
                sum
            } else {
                sum.with(rest, c.clone())
            }
        })
    }

    /// A constant lower bound.
    pub fn least(&self) -> Option<BigRational> {
        let lowered = self.lowered();
        lowered
            .0
            .iter()
            .all(|(atoms, c)| atoms.is_empty() || c.is_positive())
            .then(|| lowered.term(&[]))
    }

    pub fn is_positive(&self) -> bool {
        self.least().is_some_and(|least| least.is_positive())
    }

    pub fn is_never_negative(&self) -> bool {
        self.least().is_some_and(|least| !least.is_negative())
    }

    /// A lower bound for both.
    pub fn min(&self, other: &Bound) -> Bound {
        let all = self.0.keys().chain(other.0.keys().filter(|atoms| !self.0.contains_key(*atoms)));
        all.fold(Bound::default(), |least, atoms| {
            least.with(atoms.clone(), self.term(atoms).min(other.term(atoms)))
        })
    }

    /// This over another, if that is a constant.
    pub fn ratio(&self, other: &Bound) -> Option<BigRational> {
        let (atoms, c) = other.0.iter().next()?;
        Some(self.term(atoms) / c).filter(|ratio| other.scaled(ratio) == *self)
    }

    /// The bound as a function of the index, which is `start` at u = 0, if it never falls.
    pub fn rising(&self, start: &BigInt) -> Option<Growth> {
        self.least()?;
        let mut bound = self.lowered();
        bound.0.retain(|atoms, _| atoms.iter().all(|atom| !matches!(atom, Atom::Free(_))));
        Some(Growth { is_exact: bound == *self, bound, start: start.clone(), skipped: 0 })
    }

    /// The same, if it tends to infinity.
    pub fn growth(&self, start: &BigInt) -> Option<Growth> {
        let is_in_step =
            |atoms: &Vec<Atom>| !atoms.is_empty() && atoms.iter().all(|&atom| atom == Atom::Step);
        let mut growth =
            self.rising(start).filter(|growth| growth.bound.0.keys().any(is_in_step))?;
        // It starts where it is positive.
        growth.skipped = growth.first_where(&|value| value.is_positive())?;
        growth.start += growth.skipped;
        Some(growth)
    }
}

/// A lower bound for an order at each index from some start on. It never falls.
#[derive(Clone, Debug)]
pub struct Growth {
    bound: Bound,
    start: BigInt,
    /// The u of that index.
    skipped: u64,
    is_exact: bool,
}

impl Growth {
    pub fn start(&self) -> &BigInt {
        &self.start
    }

    /// The bound at so many indices past the start.
    fn value(&self, steps: u64) -> BigRational {
        let u = self.skipped.saturating_add(steps);

        // Each quantity grows with u, so that of a smaller u bounds it.
        let size = |atom: &Atom| match *atom {
            Atom::Power(b) => (0..=u.min(u64::BITS.into()) as u32)
                .map_while(|u| Some(b.checked_pow(u)? - 1 - (b - 1) * u64::from(u)))
                .last()
                .unwrap_or(0),
            Atom::Factorial => {
                let n = u.saturating_add(1).min(LAST_FACTORIAL);
                (2..=n).product::<u64>() - n
            }
            _ => u,
        };
        self.bound
            .0
            .iter()
            .map(|(atoms, c)| {
                c * atoms.iter().map(|atom| BigInt::from(size(atom))).product::<BigInt>()
            })
            .sum()
    }

    /// The same in steps of 1/ramification, rounded up.
    pub fn order(&self, steps: usize, ramification: u32) -> usize {
        let order = (self.value(steps as u64) * BigInt::from(ramification)).ceil().to_integer();
        usize::try_from(order.to_u64().map_or(FAR, |order| order.min(FAR))).unwrap_or(usize::MAX)
    }

    fn first_where(&self, holds: &dyn Fn(&BigRational) -> bool) -> Option<u64> {
        let mut end = std::iter::successors(Some(0u64), |u| u.checked_mul(2)?.checked_add(1))
            .find(|&u| holds(&self.value(u)))?;
        let mut start = end / 2;
        while start < end {
            let middle = start.midpoint(end);
            if holds(&self.value(middle)) { end = middle } else { start = middle + 1 }
        }
        Some(end)
    }

    /// The number of indices whose terms may have a lower order than this.
    pub fn count_below(&self, order: usize) -> u64 {
        self.first_where(&|value| *value >= BigInt::from(order).into()).unwrap_or(u64::MAX)
    }

    /// The least number of indices whose bounds add up to this order, unless that is over `most`.
    pub fn count_for_total(&self, order: &BigRational, most: u64) -> Option<u64> {
        let mut total = BigRational::zero();
        (0..=most).find(|&count| {
            let is_enough = total >= *order;
            total += self.value(count);
            is_enough
        })
    }

    /// The first order and the step, if the orders are exactly those of a progression.
    pub fn progression(&self) -> Option<(i64, i64)> {
        let (_, step) = self.bound.affine().filter(|_| self.is_exact)?;
        let small =
            |q: BigRational| q.to_integer().to_i32().filter(|_| q.is_integer()).map(i64::from);
        small(self.value(0)).zip(small(step))
    }
}
