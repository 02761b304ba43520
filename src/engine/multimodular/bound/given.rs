//! The norms of the steps that have numbers in them: given terms, and recurrences.

use super::gauge::{Gauge, Place, Profile, UNBOUNDED, ZERO, covering_power, real_size};
use crate::algebra::bulk::log_size;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, primes, rationals};
use crate::budget;
use crate::engine::multimodular::circuit::{Recurrence, Terms};
use crate::kernel;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::BTreeMap;
use std::ops::Range;

/// So many first terms count one by one. The later ones go in blocks, whose length is one part in so many of their start.
const SINGLE_TERMS: usize = 64;
const BLOCK_SHARE: usize = 32;
/// The roots of a polynomial up to this degree are squared, until its coefficients have so many bits.
const SQUARED_DEGREE: usize = 256;
const SQUARED_BITS: u64 = 1024;
/// A prime is a place of its own if it is below this multiple of the number of terms, and so much more.
const PRIMES_PER_TERM: u64 = 8;
const LEAST_PRIMES: u64 = 1 << 16;

/// Splits numbers into small primes and a rough part, and collects the latter.
pub struct Factoring {
    pub floor: u64,
    primes: Vec<u64>,
    /// Its powers have all the rough parts so far.
    pub rough: BigInt,
}

impl Factoring {
    pub fn new(length: usize) -> Factoring {
        let floor = PRIMES_PER_TERM * length as u64 + LEAST_PRIMES;
        Factoring { floor, primes: Vec::new(), rough: One::one() }
    }

    /// The small primes of a number that is not zero, with their exponents, and the rest.
    fn split(&mut self, n: &BigInt) -> (Vec<(u64, u64)>, BigInt) {
        let (mut found, mut rest) = (Vec::new(), n.abs());
        if rest.to_u64().is_none() && self.primes.is_empty() {
            self.primes = primes::in_range(2..self.floor).collect();
        }
        let mut trials = self.primes.iter();
        while rest.to_u64().is_none() {
            let Some(&p) = trials.next() else { return (found, rest) };
            budget::spend(rest.iter_u64_digits().len());
            if (&rest % p).is_zero() {
                found.push((p, primes::remove(&mut rest, &p.into()) as u64));
            }
        }
        let mut all = primes::word_factors(rest.to_u64().unwrap_or(1));
        all.sort_unstable();
        let (small, large) = all.split_at(all.partition_point(|&p| p < self.floor));
        found.extend(small.chunk_by(u64::eq).map(|same| (same[0], same.len() as u64)));
        (found, large.iter().product::<u64>().into())
    }

    /// The same for a number that is divided by. It says whether there is a rest.
    pub fn of_divisor(&mut self, n: &BigInt) -> (Vec<(u64, u64)>, bool) {
        let (found, rest) = self.split(n);
        if !rest.is_one() {
            self.rough *= covering_power(&rest, &self.rough).1;
        }
        (found, !rest.is_one())
    }
}

/// The powers of each prime in a list of numbers.
#[derive(Default)]
pub struct Powers {
    /// Indices, with exponents.
    pub small: BTreeMap<u64, Vec<(usize, i64)>>,
    /// The numbers that have a rough part.
    rough: Vec<(usize, BigInt)>,
}

impl Powers {
    /// The indices at which a power in the denominators exceeds all earlier ones.
    pub fn in_denominators(terms: &Terms, factoring: &mut Factoring) -> Powers {
        let (mut powers, one) = (Powers::default(), BigInt::one());
        let (mut last, mut exponents, mut is_rough) = (&one, BTreeMap::<u64, i64>::new(), false);
        for (n, c) in terms.iter().filter(|(_, c)| !c.0.is_integer()) {
            budget::spend(1);
            // A large denominator is mostly a small multiple of the last.
            let (mut factor, rest) = kernel::div_floor(c.0.denom(), last);
            if !rest.is_zero() {
                (factor, exponents, is_rough) = (c.0.denom().clone(), BTreeMap::new(), false);
            }
            let (found, has_rest) = factoring.of_divisor(&factor);
            for (p, more) in found {
                let (exponent, rises) =
                    (exponents.entry(p).or_default(), powers.small.entry(p).or_default());
                *exponent += more as i64;
                if rises.last().is_none_or(|(_, highest)| highest < exponent) {
                    rises.push((*n, *exponent));
                }
            }
            (last, is_rough) = (c.0.denom(), is_rough || has_rest);
            powers.rough.extend(is_rough.then(|| (*n, last.clone())));
        }
        powers
    }

    /// The powers that each step of a recurrence divides by. With one earlier term, those that it multiplies by are negative.
    pub fn in_recurrence(
        rule: &Recurrence,
        length: usize,
        has_right_side: bool,
        factoring: &mut Factoring,
    ) -> Powers {
        let (mut powers, leading) = (Powers::default(), rule.coefficient(0));
        let other = rule.only_step().filter(|_| !has_right_side).map(|step| rule.coefficient(step));
        for n in rule.start..length {
            budget::spend(1);
            let (below, above) =
                (leading.evaluate(&n.into()), other.as_ref().map(|c| c.evaluate(&n.into())));
            let gained =
                above.filter(|c| !c.is_zero()).map(|c| factoring.split(&c).0).unwrap_or_default();
            let (lost, is_rough) = factoring.of_divisor(&below);
            for (factors, sign) in [(gained, -1), (lost, 1)] {
                factors.into_iter().for_each(|(p, e)| {
                    powers.small.entry(p).or_default().push((n, sign * e as i64))
                });
            }
            powers.rough.extend(is_rough.then_some((n, below)));
        }
        powers.small.retain(|_, changes| changes.iter().any(|(_, change)| *change > 0));
        powers
    }

    /// The indices and sizes at a place.
    fn at(&self, place: &Place) -> Vec<(usize, f64)> {
        match place {
            Place::Real => Vec::new(),
            Place::Prime(p) => self
                .small
                .get(p)
                .into_iter()
                .flatten()
                .map(|&(n, e)| (n, e as f64 * place.unit()))
                .collect(),
            Place::Rough { number, .. } => self
                .rough
                .iter()
                .map(|(n, c)| (*n, covering_power(c, number).0 as f64 * place.unit()))
                .collect(),
        }
    }
}

impl Recurrence {
    /// The i of the only earlier term.
    fn only_step(&self) -> Option<usize> {
        let mut steps = (1..self.coefficients.len()).filter(|&i| !self.coefficients[i].is_empty());
        steps.next().filter(|_| steps.next().is_none())
    }
}

/// The indices from 1 to an end, in blocks.
pub fn blocks(end: usize) -> impl Iterator<Item = Range<usize>> {
    let next = |start: usize| start + if start < SINGLE_TERMS { 1 } else { start / BLOCK_SHARE };
    let starts = std::iter::successors(Some(1), move |&start| Some(next(start)));
    starts.take_while(move |&start| start < end).map(move |start| start..next(start).min(end))
}

/// The real norms of a series without a constant term, from ascending indices with the sizes of their terms.
fn of_sizes(gauge: &Gauge, sizes: impl Iterator<Item = (usize, f64)>) -> Profile {
    let mut sums = Vec::<(usize, usize, f64)>::new();
    for (n, size) in sizes.filter(|&(n, size)| n > 0 && size > ZERO) {
        let is_late = sums.len() > SINGLE_TERMS;
        match sums.last_mut() {
            Some((first, last, sum)) if is_late && n - *first < *first / BLOCK_SHARE => {
                (*last, *sum) = (n, gauge.plus(*sum, size));
            }
            _ => sums.push((n, n, size)),
        }
    }
    gauge.profile(|_, radius| {
        let block = |&(first, last, sum): &(usize, usize, f64)| {
            gauge.moved(sum, radius, if radius < 0.0 { first } else { last } as f64)
        };
        sums.iter().map(block).fold(ZERO, |total, block| gauge.plus(total, block))
    })
}

/// The norms of both kinds at a prime, of a series whose greatest terms are among these.
fn of_points(gauge: &Gauge, points: &[(usize, f64)]) -> [Profile; 2] {
    let weighted =
        Vec::from_iter(points.iter().map(|&(n, size)| (n, gauge.times(size, gauge.factorial(n)))));
    [points, &weighted].map(|points| {
        gauge.profile(|_, radius| {
            points.iter().map(|&(n, size)| gauge.moved(size, radius, n as f64)).fold(ZERO, f64::max)
        })
    })
}

/// The real norms of given terms, and of their logarithm.
pub fn real_norms(gauge: &Gauge, terms: &Terms, roots: Option<&Roots>) -> [Profile; 2] {
    let of_logarithm = |_, radius: f64| {
        roots.map_or(UNBOUNDED, |roots| {
            let ratio = gauge.moved(roots.reciprocal, radius, roots.stride as f64);
            gauge.times(gauge.up((roots.count as f64).log2()), gauge.logarithm(ratio))
        })
    };
    [
        of_sizes(gauge, terms.iter().map(|(n, c)| (*n, real_size(&c.0)[1]))),
        gauge.profile(of_logarithm),
    ]
}

/// The norms of given terms at a prime.
pub fn prime_norms(gauge: &Gauge, terms: &Terms, powers: &Powers) -> [Profile; 2] {
    let terms = &terms[terms.partition_point(|(n, _)| *n == 0)..];
    let (first, later) = terms.split_at(terms.len().min(SINGLE_TERMS));
    let mut points = Vec::from_iter(first.iter().map(|(n, c)| (*n, gauge.size(&c.0))));
    let Some(((start, _), (end, _))) = later.first().zip(later.last()) else {
        return of_points(gauge, &points);
    };
    let rises = powers.at(&gauge.place);
    let highest = rises.iter().map(|(_, size)| *size).fold(0.0, f64::max);
    points.extend(
        rises
            .into_iter()
            .map(|(n, size)| (n.max(*start), size))
            .chain([(*start, 0.0), (*end, highest)]),
    );
    let [plain, mut weighted] = of_points(gauge, &points);
    // Outside the unit disc, the greatest weighted term may lie between the points.
    weighted[gauge.unit_disc() + 1..].fill(UNBOUNDED);
    [plain, weighted]
}

/// The real norms of a recurrence, by that for the absolute values. `right` has the sizes of the terms of its right side.
pub fn real_recurrence(gauge: &Gauge, rule: &Recurrence, length: usize, right: &[f64]) -> Profile {
    let coefficients = Vec::from_iter((0..rule.coefficients.len()).map(|i| rule.coefficient(i)));
    let mut sizes = vec![ZERO; length];
    rule.given.iter().for_each(|(n, c)| sizes[*n] = real_size(&c.0)[1]);
    for n in rule.start..length {
        budget::spend(coefficients.len());
        let size = |i: usize| real_size(&coefficients[i].evaluate(&n.into()).into());
        let earlier =
            (1..coefficients.len().min(n + 1)).map(|i| gauge.times(size(i)[1], sizes[n - i]));
        let sum =
            earlier.fold(right.get(n).copied().unwrap_or(ZERO), |sum, term| gauge.plus(sum, term));
        sizes[n] = gauge.times(sum, -size(0)[0]);
    }
    of_sizes(gauge, sizes.into_iter().enumerate())
}

/// The norms of a recurrence at a prime, within the unit disc, if the terms of its right side are integral.
pub fn prime_recurrence(
    gauge: &Gauge,
    rule: &Recurrence,
    powers: &Powers,
    has_right_side: bool,
) -> [Profile; 2] {
    let start = rule.given.iter().map(|(_, c)| gauge.size(&c.0)).fold(0.0, f64::max);
    // With one earlier term, the classes of indices modulo its distance do not mix.
    let classes = rule.only_step().filter(|_| !has_right_side).unwrap_or(1);
    let (mut sizes, mut points) = (vec![start; classes], vec![(1, start)]);
    for (n, change) in powers.at(&gauge.place) {
        sizes[n % classes] = gauge.times(sizes[n % classes], change);
        points.extend((change > 0.0).then_some((n.max(1), sizes[n % classes])));
    }
    of_points(gauge, &points).map(|mut profile| {
        profile[gauge.unit_disc() + 1..].fill(UNBOUNDED);
        profile
    })
}

/// A polynomial in x^`stride` has `count` roots, and their reciprocals have at most this size.
pub struct Roots {
    stride: usize,
    count: usize,
    reciprocal: f64,
}

impl Roots {
    /// Fujiwara's bound, after Graeffe's method has squared the roots until its error does not show in so many terms.
    pub fn of(terms: &Terms, length: usize) -> Option<Roots> {
        let stride = terms.iter().fold(0, |stride, (n, _)| n.gcd(&stride));
        let count = terms.last()?.0 / stride.max(1);
        if terms.len() < 3 || terms[0].0 > 0 || count > SQUARED_DEGREE {
            return None;
        }
        let mut all = vec![Zero::zero(); count + 1];
        terms.iter().for_each(|(n, c)| all[n / stride] = c.0.clone());
        let (mut f, mut power) = (Poly::new(Integers, rationals::clear_denominators(&all).0), 1);
        while power < length && f.coefficients().iter().all(|c| c.bits() < SQUARED_BITS) {
            let half =
                |first| f.with(f.coefficients().iter().skip(first).step_by(2).cloned().collect());
            (f, power) = (half(0).pow(2) - half(1).pow(2).shift(1), 2 * power);
        }
        let (constant, others) = f.coefficients().split_first()?;
        let ratios = others.iter().zip(1..).filter(|(c, _)| !c.is_zero());
        let greatest = ratios
            .map(|(c, n)| (log_size(c) - log_size(constant)) / f64::from(n))
            .reduce(f64::max)?;
        // The bound is twice that. Another half covers the rounding.
        Some(Roots { stride, count, reciprocal: (greatest + 1.5) / power as f64 })
    }
}
