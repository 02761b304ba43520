//! A polynomial as its terms, and the ways to build one and take it apart.

use super::Polynomials;
use crate::algebra::dynamic::{Block, Scalar, Source, Termwise};
use crate::algebra::ring::Ring;
use crate::error::error;
use crate::{budget, order};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub type Exponent = i32;

/// A polynomial in several parameters. Its [ring](crate::multivariate::LaurentRing) computes with it, and lists its terms.
// Those that are not plainly zero are kept, in the lexicographic order of their monomials.
#[derive(Clone)]
pub struct Polynomial(Arc<(Vec<Exponent>, Block)>);

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a polynomial of {} terms", self.len())
    }
}

impl Polynomial {
    pub(super) fn new(exponents: Vec<Exponent>, coefficients: Block) -> Polynomial {
        Polynomial(Arc::new((exponents, coefficients)))
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.0.1.len()
    }

    /// Whether it has so many exponents to a monomial, and coefficients of this type.
    pub(crate) fn fits<E: 'static>(&self, width: usize) -> bool {
        self.0.0.len() == self.len() * width && self.0.1.holds::<E>()
    }

    /// The exponents of one monomial after another.
    pub(super) fn exponents(&self) -> &[Exponent] {
        &self.0.0
    }

    pub(crate) fn coefficients(&self) -> &Block {
        &self.0.1
    }

    pub(super) fn entry(&self, n: usize) -> Scalar {
        self.0.1.get(n).expect("the polynomial has that term")
    }
}

/// A sum of exponents. One that does not fit stops the work with an error.
#[inline]
pub(super) fn narrowed(exponent: i64) -> Exponent {
    #[cold]
    fn overflow(exponent: i64) -> ! {
        let error = error!(Limit, "the exponent {exponent} is over the limit of {}", Exponent::MAX);
        if budget::is_stoppable() { error.unwind() } else { panic!("{error}") }
    }
    exponent.try_into().unwrap_or_else(|_| overflow(exponent))
}

impl Polynomials {
    /// From monomials that ascend. Zeros are dropped.
    pub(super) fn of_sorted(&self, exponents: Vec<Exponent>, coefficients: Block) -> Polynomial {
        let support = self.base().blocks().support(coefficients.from(0), 0..usize::MAX);
        let whole = Polynomial::new(exponents, coefficients);
        if support.len() == whole.len() { whole } else { self.selected(&whole, &support) }
    }

    /// From monomials in any order, some of which may be the same.
    pub fn of_unsorted(&self, exponents: Vec<Exponent>, coefficients: Block) -> Polynomial {
        let width = self.width();
        if exponents.chunks_exact(width).is_sorted_by(|a, b| a < b) {
            return self.of_sorted(exponents, coefficients);
        }
        let (monomial, mut places) =
            (|n: usize| &exponents[n * width..][..width], Vec::from_iter(0..coefficients.len()));
        budget::spend(places.len());
        order::sort_by(&mut places, &|&m, &n| monomial(m).cmp(monomial(n)));
        let (mut distinct, mut ends) = (Vec::new(), Vec::new());
        for same in places.chunk_by(|&m, &n| monomial(m) == monomial(n)) {
            distinct.extend_from_slice(monomial(same[0]));
            ends.push(ends.last().unwrap_or(&0) + same.len());
        }
        if ends.len() == places.len() {
            return self.of_sorted(distinct, coefficients.gather(&places));
        }
        let (one, products) =
            (self.base().block(vec![self.base().one()]), places.iter().map(|&n| [0, n as u32, 0]));
        let lists = [[coefficients.from(0), one.from(0)]];
        self.of_sorted(
            distinct,
            self.base().blocks().dots(&lists, &Vec::from_iter(products), &ends),
        )
    }

    /// The sum of some terms. Exponents that are left out at the end of a monomial are 0.
    pub fn of_terms(&self, terms: Vec<(Vec<Exponent>, Scalar)>) -> Polynomial {
        let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
        for (mut monomial, c) in terms {
            monomial.resize(self.width(), 0);
            exponents.append(&mut monomial);
            coefficients.push(c);
        }
        self.of_unsorted(exponents, self.base().block(coefficients))
    }

    pub fn constant(&self, c: Scalar) -> Polynomial {
        match self.base().is_zero(&c) {
            true => self.zero(),
            false => Polynomial::new(vec![0; self.width()], self.base().block(vec![c])),
        }
    }

    /// c times a power of the variable at this place, or of the mark.
    pub fn power(&self, place: usize, exponent: Exponent, c: Scalar) -> Polynomial {
        let mut exponents = vec![0; self.width()];
        exponents[place] = exponent;
        self.of_sorted(exponents, self.base().block(vec![c]))
    }

    pub fn variable(&self, place: usize) -> Polynomial {
        self.power(place, 1, self.base().one())
    }

    pub fn monomials<'a>(&self, a: &'a Polynomial) -> std::slice::ChunksExact<'a, Exponent> {
        a.exponents().chunks_exact(self.width())
    }

    pub fn terms<'a>(
        &self,
        a: &'a Polynomial,
    ) -> impl DoubleEndedIterator<Item = (&'a [Exponent], Scalar)> + use<'a> {
        self.monomials(a).enumerate().map(|(n, exponents)| (exponents, a.entry(n)))
    }

    /// The element of the base that it plainly is.
    pub fn as_constant(&self, a: &Polynomial) -> Option<Scalar> {
        match a.len() {
            0 => Some(self.base().zero()),
            1 => a.exponents().iter().all(|&e| e == 0).then(|| a.entry(0)),
            _ => None,
        }
    }

    /// The place of the variable that it is.
    pub fn as_variable(&self, a: &Polynomial) -> Option<usize> {
        let place =
            a.exponents().iter().position(|&e| e == 1).filter(|&place| place < self.count())?;
        let is_alone = a.len() == 1 && a.exponents().iter().filter(|&&e| e != 0).count() == 1;
        (is_alone && self.base().is_one(&a.entry(0))).then_some(place)
    }

    /// The terms whose first exponents are these, with zeros in their place.
    pub fn starting_with(&self, a: &Polynomial, start: &[Exponent]) -> Polynomial {
        let head = |n: usize| &a.exponents()[n * self.width()..][..start.len()];
        let (mut first, mut end) = (0, a.len());
        while first < end {
            let middle = first.midpoint(end);
            (first, end) = if head(middle) < start { (middle + 1, end) } else { (first, middle) };
        }
        let places = Vec::from_iter((first..a.len()).take_while(|&n| head(n) == start));
        self.rewritten(&self.selected(a, &places), self, &mut |old, new| {
            new[start.len()..].copy_from_slice(&old[start.len()..]);
            true
        })
    }

    /// The coefficient of a monomial in all the variables.
    pub fn coefficient(&self, a: &Polynomial, exponents: &[Exponent]) -> Scalar {
        self.as_constant(&self.starting_with(a, exponents)).unwrap_or_else(|| self.base().zero())
    }

    /// The terms at some places, which ascend.
    pub(super) fn selected(&self, a: &Polynomial, places: &[usize]) -> Polynomial {
        let (width, mut exponents) =
            (self.width(), Vec::with_capacity(places.len() * self.width()));
        places
            .iter()
            .for_each(|&n| exponents.extend_from_slice(&a.exponents()[n * width..][..width]));
        Polynomial::new(exponents, a.coefficients().gather(places))
    }

    /// The terms in classes, by a number for each monomial.
    pub fn classes(
        &self,
        a: &Polynomial,
        class: &dyn Fn(&[Exponent]) -> i64,
    ) -> Vec<(i64, Polynomial)> {
        let mut places = BTreeMap::<i64, Vec<usize>>::new();
        self.monomials(a)
            .enumerate()
            .for_each(|(n, exponents)| places.entry(class(exponents)).or_default().push(n));
        let part = |places: &[usize]| {
            if places.len() == a.len() { a.clone() } else { self.selected(a, places) }
        };
        places.into_iter().map(|(class, places)| (class, part(&places))).collect()
    }

    /// The coefficients of the powers of one variable, which ascend.
    pub fn columns(&self, a: &Polynomial, place: usize) -> Vec<(Exponent, Polynomial)> {
        let classes = self.classes(a, &|exponents| exponents[place].into()).into_iter();
        classes
            .map(|(e, part)| (e as Exponent, self.shifted(&part, place, -e as Exponent)))
            .collect()
    }

    /// The polynomial times a power of one variable.
    pub fn shifted(&self, a: &Polynomial, place: usize, by: Exponent) -> Polynomial {
        if by == 0 {
            return a.clone();
        }
        let mut exponents = a.exponents().to_vec();
        for e in exponents.iter_mut().skip(place).step_by(self.width()) {
            *e = narrowed(i64::from(*e) + i64::from(by));
        }
        Polynomial::new(exponents, a.coefficients().part(0..a.len()))
    }

    /// The polynomial in a ring over the same base. The rule gets the exponents of each term, writes the new ones over zeros,
    /// and says whether the term is kept.
    pub fn rewritten(
        &self,
        a: &Polynomial,
        target: &Polynomials,
        rule: &mut dyn FnMut(&[Exponent], &mut [Exponent]) -> bool,
    ) -> Polynomial {
        let (mut exponents, mut places) =
            (Vec::with_capacity(a.len() * target.width()), Vec::new());
        budget::spend(a.len());
        for (n, old) in self.monomials(a).enumerate() {
            let start = places.len() * target.width();
            exponents.resize(start + target.width(), 0);
            if rule(old, &mut exponents[start..]) {
                places.push(n)
            } else {
                exponents.truncate(start)
            }
        }
        target.of_unsorted(exponents, a.coefficients().gather(&places))
    }

    /// The least and the greatest of each exponent; `None` for zero.
    pub fn corners(&self, a: &Polynomial) -> Option<[Vec<Exponent>; 2]> {
        let (all, width) = (a.exponents(), self.width());
        let [mut lowest, mut highest] = [all.get(..width)?; 2].map(<[Exponent]>::to_vec);
        for (place, (low, high)) in lowest.iter_mut().zip(&mut highest).enumerate() {
            let column = all[place..].iter().step_by(width);
            (*low, *high) = column.fold((*low, *high), |(low, high), &e| (e.min(low), e.max(high)));
        }
        Some([lowest, highest])
    }

    /// Each coefficient by a rule; `None` if a division is not exact.
    pub(super) fn termwise(&self, a: &Polynomial, rule: &Termwise) -> Option<Block> {
        let blocks = self.base().blocks();
        Some(blocks.termwise_range(rule, Source::Later(0), a.coefficients().from(0), 0..a.len()))
            .filter(|all| all.len() == a.len())
    }

    pub(super) fn merged(&self, a: &Polynomial, b: &Polynomial, is_difference: bool) -> Polynomial {
        match (a.len(), b.len()) {
            (_, 0) => return a.clone(),
            (0, _) if !is_difference => return b.clone(),
            _ => budget::spend(a.len() + b.len()),
        }
        let (mut ours, mut theirs) =
            (self.monomials(a).enumerate().peekable(), self.monomials(b).enumerate().peekable());
        let (mut exponents, mut places) =
            (Vec::with_capacity(a.exponents().len().max(b.exponents().len())), Vec::new());
        loop {
            let (side, monomial) = match (ours.peek(), theirs.peek()) {
                (None, None) => break,
                (Some(&(_, e)), None) => (Ordering::Less, e),
                (None, Some(&(_, f))) => (Ordering::Greater, f),
                (Some(&(_, e)), Some(&(_, f))) => (e.cmp(f), e.min(f)),
            };
            exponents.extend_from_slice(monomial);
            let taken = [ours.next_if(|_| side.is_le()), theirs.next_if(|_| side.is_ge())];
            places.push(taken.map(|term| term.map_or(usize::MAX, |(n, _)| n)));
        }
        let lists = [a, b].map(|f| f.coefficients().from(0));
        self.of_sorted(exponents, self.base().blocks().merge(is_difference, lists, &places))
    }
}
