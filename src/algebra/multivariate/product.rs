//! Products, a pair of terms at a time. The pairs are sorted by their monomials, so each coefficient is one dot product.

use super::polynomial::narrowed;
use super::{Exponent, Polynomial, Polynomials};
use crate::algebra::dynamic::{Block, Dynamic, Termwise};
use crate::algebra::ring::rationals::{clear_denominators, fraction, lcm};
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::{budget, kernel, order};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use std::slice::from_ref;

/// So many pairs of terms are sorted at a time.
const MOST_PAIRS: usize = 1 << 21;
/// They are sorted by counting, if the box of monomials has at most so many places for each.
const PLACES_PER_PAIR: f64 = 8.0;
/// Over Q, denominators are cleared if there are so many pairs for each term.
const PAIRS_TO_CLEAR: usize = 2;
/// A product of fewer pairs is not worth a look at Kronecker's substitution.
const LEAST_PACKED_PAIRS: usize = 1 << 10;

type Pair<'a> = [&'a Polynomial; 2];

fn pairs_in([a, b]: &Pair<'_>) -> usize {
    a.len().saturating_mul(b.len())
}

impl Polynomials {
    pub(super) fn sum_of_products(&self, mut pairs: Vec<Pair<'_>>) -> Polynomial {
        pairs.retain(|pair| pairs_in(pair) > 0);
        let total = pairs.iter().map(pairs_in).fold(0, usize::saturating_add);
        match pairs[..] {
            [] => return self.zero(),
            [[a, b]] if b.len() == 1 => return self.times_term(a, b),
            [[a, b]] if a.len() == 1 => return self.times_term(b, a),
            _ => {}
        }
        let terms: usize = pairs.iter().flatten().map(|f| f.len()).sum();
        if total >= PAIRS_TO_CLEAR * terms && self.base().downcast::<Rationals>().is_some() {
            return self.with_denominators_cleared(&pairs);
        }
        let mut sum = self.zero();
        pairs.retain(|pair @ &[a, b]| {
            let packed = (pairs_in(pair) >= LEAST_PACKED_PAIRS)
                .then(|| self.packed_product(from_ref(a), from_ref(b), 1));
            packed.flatten().map(|product| sum = self.add(&sum, &product[0])).is_none()
        });
        self.add(&sum, &self.in_pieces(&pairs))
    }

    /// So many first terms of a product of series.
    pub(super) fn product_of_lists(
        &self,
        a: &[Polynomial],
        b: &[Polynomial],
        count: usize,
    ) -> Vec<Polynomial> {
        let [a, b] = [a, b].map(|f| &f[..count.min(f.len())]);
        self.packed_product(a, b, count).unwrap_or_else(|| {
            let [short, long] = if a.len() < b.len() { [a, b] } else { [b, a] };
            let filled = Vec::from_iter(short.iter().enumerate().filter(|(_, f)| f.len() > 0));
            let pairs = |n: usize| {
                filled
                    .iter()
                    .filter_map(|&(i, f)| Some([f, long.get(n.checked_sub(i)?)?]))
                    .collect()
            };
            (0..count).map(|n| self.sum_of_products(pairs(n))).collect()
        })
    }

    fn times_term(&self, a: &Polynomial, term: &Polynomial) -> Polynomial {
        let (c, step) = (term.entry(0), term.exponents());
        let is_one = self.base().is_one(&c);
        if is_one && step.iter().all(|&e| e == 0) {
            return a.clone();
        }
        budget::spend(a.len());
        let exponents = a.exponents().iter().zip(step.iter().cycle());
        let exponents = exponents.map(|(&e, &f)| narrowed(i64::from(e) + i64::from(f))).collect();
        let rule = if is_one { Termwise::Copy } else { Termwise::Multiply(c) };
        self.of_sorted(exponents, self.termwise(a, &rule).expect("a product is exact"))
    }

    /// Over Q, one sum over Z. So each coefficient is reduced once.
    fn with_denominators_cleared(&self, pairs: &[Pair<'_>]) -> Polynomial {
        let cleared =
            |f: &Polynomial| clear_denominators(f.coefficients().from(0).elements::<BigRational>());
        let all = Vec::from_iter(pairs.iter().map(|pair| pair.map(cleared)));
        let own = Vec::from_iter(all.iter().map(|[a, b]| kernel::mul(&a.1, &b.1)));
        let common = own.iter().fold(BigInt::one(), |common, own| lcm(&common, own));
        let mut whole = Vec::new();
        for ((pair, parts), own) in pairs.iter().zip(all).zip(&own) {
            let ([(mut a, _), (mut b, _)], scale) = (parts, kernel::div_floor(&common, own).0);
            if !scale.is_one() {
                if a.len() < b.len() { &mut a } else { &mut b }
                    .iter_mut()
                    .for_each(|c| *c = kernel::mul(c, &scale));
            }
            whole.push(
                [(pair[0], a), (pair[1], b)]
                    .map(|(f, all)| Polynomial::new(f.exponents().into(), Block::new(all))),
            );
        }
        let sum = self
            .over(&Dynamic::new(&Integers))
            .sum_of_products(whole.iter().map(|[a, b]| [a, b]).collect());
        let reduced = sum
            .coefficients()
            .from(0)
            .elements::<BigInt>()
            .iter()
            .map(|c| fraction(c.clone(), &common));
        Polynomial::new(sum.exponents().into(), Block::new(Vec::from_iter(reduced)))
    }

    fn in_pieces(&self, pairs: &[Pair<'_>]) -> Polynomial {
        match *pairs {
            [] => self.zero(),
            _ if pairs.iter().map(pairs_in).fold(0, usize::saturating_add) <= MOST_PAIRS => {
                self.by_pairs(pairs)
            }
            [[a, b]] => {
                let [long, short] = if a.len() < b.len() { [b, a] } else { [a, b] };
                let [first, second] = [0..long.len() / 2, long.len() / 2..long.len()].map(|half| {
                    self.in_pieces(&[[&self.selected(long, &Vec::from_iter(half)), short]])
                });
                self.add(&first, &second)
            }
            _ => {
                let (first, second) = pairs.split_at(pairs.len() / 2);
                self.add(&self.in_pieces(first), &self.in_pieces(second))
            }
        }
    }

    fn by_pairs(&self, pairs: &[Pair<'_>]) -> Polynomial {
        let total = pairs.iter().map(pairs_in).sum();
        budget::spend(total);
        let width = self.width();
        let monomial = |&[pair, i, j]: &[u32; 3]| {
            let [a, b] = pairs[pair as usize];
            let [e, f] =
                [(a, i), (b, j)].map(|(f, n)| &f.exponents()[n as usize * width..][..width]);
            e.iter().zip(f).map(|(&e, &f)| i64::from(e) + i64::from(f))
        };
        let (products, ends) = match self.keys(pairs) {
            Some((keys, places)) if places as f64 <= PLACES_PER_PAIR * total as f64 => {
                by_counting(&keys, places, total)
            }
            Some((keys, _)) => by_sorting(&keys),
            None => {
                let mut products = Vec::with_capacity(total);
                for (pair, [a, b]) in (0..).zip(pairs) {
                    (0..a.len() as u32)
                        .for_each(|i| products.extend((0..b.len() as u32).map(|j| [pair, i, j])));
                }
                order::sort_by(&mut products, &|m, n| monomial(m).cmp(monomial(n)));
                let is_end = |&end: &usize| {
                    end == total || monomial(&products[end - 1]).ne(monomial(&products[end]))
                };
                let ends = (1..=total).filter(is_end).collect();
                (products, ends)
            }
        };
        let exponents =
            ends.iter().flat_map(|&end| monomial(&products[end - 1])).map(narrowed).collect();
        let lists = Vec::from_iter(pairs.iter().map(|pair| pair.map(|f| f.coefficients().from(0))));
        self.of_sorted(exponents, self.base().blocks().dots(&lists, &products, &ends))
    }

    /// A number for each term, such that their sums number the products in order; and a bound on those. `None` if that would
    /// not fit a word.
    fn keys(&self, pairs: &[Pair<'_>]) -> Option<(Vec<Keys>, usize)> {
        let width = self.width();
        let (mut lowest, mut highest) = (vec![i64::MAX; width], vec![i64::MIN; width]);
        let mut degrees = Vec::new();
        for pair in pairs {
            let [[a, b], [c, d]] = [self.corners(pair[0])?, self.corners(pair[1])?];
            for n in 0..width {
                lowest[n] = lowest[n].min(i64::from(a[n]) + i64::from(c[n]));
                highest[n] = highest[n].max(i64::from(b[n]) + i64::from(d[n]));
            }
            degrees.push(
                self.degree_of_form(pair[0]).zip(self.degree_of_form(pair[1])).map(|(m, n)| m + n),
            );
        }
        // In a form, the last variable that has a weight follows from the others.
        let is_form = degrees.iter().all(|degree| degree.is_some() && *degree == degrees[0]);
        let dropped = self.weights().iter().rposition(|&weight| weight > 0).filter(|_| is_form);
        let (mut strides, mut places) = (vec![0; width], 1usize);
        for n in (0..width).rev().filter(|&n| Some(n) != dropped) {
            strides[n] = places;
            places = places.checked_mul(usize::try_from(highest[n] - lowest[n] + 1).ok()?)?;
        }
        // A key may wrap around, and the sum of two is still right.
        let term = |e: i64, stride: &usize| (e as usize).wrapping_mul(*stride);
        let origin = lowest
            .iter()
            .zip(&strides)
            .fold(0usize, |key, (&e, stride)| key.wrapping_sub(term(e, stride)));
        let keys = |f: &Polynomial, start: usize| {
            let key = |exponents: &[Exponent]| {
                exponents
                    .iter()
                    .zip(&strides)
                    .fold(start, |key, (&e, stride)| key.wrapping_add(term(e.into(), stride)))
            };
            self.monomials(f).map(key).collect()
        };
        Some((pairs.iter().map(|[a, b]| [keys(a, origin), keys(b, 0)]).collect(), places))
    }

    /// The degree that all its terms have, if there is one.
    pub fn degree_of_form(&self, a: &Polynomial) -> Option<i64> {
        let mut degrees = self.monomials(a).map(|exponents| self.degree(exponents));
        degrees.next().filter(|first| degrees.all(|degree| degree == *first))
    }
}

/// Those of the two factors of a product.
type Keys = [Vec<usize>; 2];
/// The pairs of terms in order, and the end of each run that has one monomial.
type Sorted = (Vec<[u32; 3]>, Vec<usize>);

#[inline]
fn for_each_pair(keys: &[Keys], mut visit: impl FnMut(usize, [u32; 3])) {
    for (pair, [ours, theirs]) in (0..).zip(keys) {
        for (i, a) in (0..).zip(ours) {
            (0..).zip(theirs).for_each(|(j, b)| visit(a.wrapping_add(*b), [pair, i, j]));
        }
    }
}

fn by_counting(keys: &[Keys], places: usize, total: usize) -> Sorted {
    let (mut starts, mut ends, mut end) = (vec![0u32; places], Vec::new(), 0);
    for_each_pair(keys, |key, _| starts[key] += 1);
    for start in starts.iter_mut().filter(|count| **count > 0) {
        (*start, end) = (end, end + *start);
        ends.push(end as usize);
    }
    let mut products = vec![[0; 3]; total];
    for_each_pair(keys, |key, product| {
        products[starts[key] as usize] = product;
        starts[key] += 1;
    });
    (products, ends)
}

fn by_sorting(keys: &[Keys]) -> Sorted {
    let mut all = Vec::new();
    for_each_pair(keys, |key, product| all.push((key, product)));
    all.sort_unstable_by_key(|(key, _)| *key);
    let ends = (1..=all.len())
        .filter(|&end| all.get(end).is_none_or(|next| next.0 != all[end - 1].0))
        .collect();
    (all.into_iter().map(|(_, product)| product).collect(), ends)
}
