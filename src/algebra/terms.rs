//! The next terms of a sequence, from a linear recurrence or from a sum over divisors.

use crate::algebra::ring::Ring;
use crate::budget;
use std::ops::Range;

/// A division that is not exact, and so stops a recurrence.
#[derive(Debug)]
pub struct Stuck<E> {
    pub dividend: E,
    pub divisor: E,
}

/// The value of a polynomial, by Horner's rule.
#[inline]
pub fn value_at<R: Ring>(ring: &R, f: &[R::Element], n: &R::Element) -> R::Element {
    let Some((leading, lower)) = f.split_last() else { return ring.zero() };
    let mut sum = leading.clone();
    for c in lower.iter().rev() {
        sum = ring.add(&ring.mul(&sum, n), c);
    }
    sum
}

/// The inverses, by one inversion; `None` unless all have one.
pub fn inverses<R: Ring>(ring: &R, all: &[R::Element]) -> Option<Vec<R::Element>> {
    let (mut product, mut before) = (ring.one(), Vec::with_capacity(all.len()));
    for a in all {
        let next = ring.mul(&product, a);
        before.push(std::mem::replace(&mut product, next));
    }
    let mut inverse = ring.inverse(&product)?;
    for k in (0..all.len()).rev() {
        (before[k], inverse) = (ring.mul(&before[k], &inverse), ring.mul(&inverse, &all[k]));
    }
    Some(before)
}

/// Up to `count` terms after the known ones, and what stops them if there are fewer. The sum of c(n) a(n - i) over the
/// entries (i, c) of the recurrence is entry n of `right`. The i ascend from 0.
pub fn by_recurrence<R: Ring>(
    ring: &R,
    recurrence: &[(usize, &[R::Element])],
    right: &[R::Element],
    known: &[R::Element],
    count: usize,
) -> (Vec<R::Element>, Option<Stuck<R::Element>>) {
    let (start, one) = (known.len(), ring.one());
    let (mut index, mut divisors) = (ring.int(start as i64), Vec::with_capacity(count));
    for _ in 0..count {
        divisors.push(value_at(ring, recurrence[0].1, &index));
        index = ring.add(&index, &one);
    }
    let inverses = if ring.is_finite() { inverses(ring, &divisors) } else { None };
    let (mut found, mut weights) = (Vec::<R::Element>::with_capacity(count), Vec::new());
    index = ring.int(start as i64);
    for (t, divisor) in divisors.iter().enumerate() {
        let n = start + t;
        let reached = &recurrence[1..recurrence.partition_point(|(i, _)| *i <= n)];
        // Dividing the small weights, where that is possible, spares a pass over the sum.
        let inverse =
            inverses.as_ref().map_or_else(|| ring.inverse(divisor), |all| Some(all[t].clone()));
        let scaled =
            |c: R::Element| if let Some(inverse) = &inverse { ring.mul(&c, inverse) } else { c };
        weights.clear();
        for (_, c) in reached {
            weights.push(scaled(ring.neg(&value_at(ring, c, &index))));
        }
        let earlier =
            reached.iter().map(|(i, _)| known.get(n - i).unwrap_or_else(|| &found[t - i]));
        let mut sum = ring.dot(weights.iter().zip(earlier));
        if let Some(c) = right.get(n) {
            sum = ring.add(&sum, &scaled(c.clone()));
        }
        if inverse.is_some() {
            found.push(sum);
        } else if let Some(term) = ring.divide(&sum, divisor) {
            found.push(term);
        } else {
            return (found, Some(Stuck { dividend: sum, divisor: divisor.clone() }));
        }
        index = ring.add(&index, &one);
    }
    (found, None)
}

/// The next term of a power or of the exponential of a polynomial f, by J. C. P. Miller's recurrence: `scale` n y_n is the
/// sum over k >= 1 of (a k - b (n - k)) f_k y_(n-k).
///
/// # Errors
/// If the division is not exact.
pub fn of_power<R: Ring>(
    ring: &R,
    f: &[R::Element],
    scale: &R::Element,
    [a, b]: [i64; 2],
    known: &[R::Element],
) -> Result<R::Element, Stuck<R::Element>> {
    let n = known.len();
    let divisor = ring.mul(scale, &ring.int(n as i64));
    let (inverse, mut weights) = (ring.inverse(&divisor), Vec::new());
    for (k, c) in f.iter().enumerate().take(n + 1).skip(1) {
        let weight = i128::from(a) * k as i128 - i128::from(b) * (n - k) as i128;
        let weight = ring.mul(c, &ring.integer(&weight.into()));
        // Dividing the small weights, where that is possible, spares a pass over the sum.
        weights.push(if let Some(inverse) = &inverse {
            ring.mul(&weight, inverse)
        } else {
            weight
        });
    }
    let sum = ring.dot(weights.iter().zip(known.iter().rev()));
    if inverse.is_some() {
        return Ok(sum);
    }
    ring.divide(&sum, &divisor).ok_or(Stuck { dividend: sum, divisor })
}

/// A constant factor. The signs need no product.
enum Weight<'a, E> {
    Plus,
    Minus,
    Other(&'a E),
}

impl<'a, E> Weight<'a, E> {
    fn new<R: Ring<Element = E>>(ring: &R, c: &'a E) -> Weight<'a, E> {
        match c {
            _ if ring.is_one(c) => Weight::Plus,
            _ if ring.is_one(&ring.neg(c)) => Weight::Minus,
            _ => Weight::Other(c),
        }
    }

    /// Adds this multiple of each entry to its sum.
    #[inline(never)]
    fn add<R: Ring<Element = E>>(&self, ring: &R, sums: &mut [E], a: &[E]) {
        let pairs = sums.iter_mut().zip(a);
        match self {
            Weight::Plus => pairs.for_each(|(sum, a)| *sum = ring.add(sum, a)),
            Weight::Minus => pairs.for_each(|(sum, a)| *sum = ring.sub(sum, a)),
            Weight::Other(c) => pairs.for_each(|(sum, a)| *sum = ring.add(sum, &ring.mul(a, c))),
        }
    }
}

/// Adds c times a list to the sums from `start` on, which are zero past their end.
pub fn add_multiple<R: Ring>(
    ring: &R,
    sums: &mut Vec<R::Element>,
    start: usize,
    c: &R::Element,
    a: &[R::Element],
) {
    budget::spend(a.len());
    let weight = Weight::new(ring, c);
    if sums.len() == start && matches!(weight, Weight::Plus) {
        return sums.extend_from_slice(a);
    }
    sums.resize(sums.len().max(start + a.len()), ring.zero());
    weight.add(ring, &mut sums[start..], a);
}

/// Divides a series by 1 less the sum of c x^i over the `weights` (i, c). The i are positive and ascend.
pub fn add_earlier<R: Ring>(ring: &R, a: &mut [R::Element], weights: &[(usize, &R::Element)]) {
    let Some(&(step, _)) = weights.first() else { return };
    let weights: Vec<_> = weights.iter().map(|&(i, c)| (i, Weight::new(ring, c))).collect();
    for start in (step..a.len()).step_by(step) {
        let (done, rest) = a.split_at_mut(start);
        let length = step.min(rest.len());
        budget::spend(length * weights.len());
        for (i, weight) in weights.iter().take_while(|(i, _)| *i < start + length) {
            let sums = &mut rest[i.saturating_sub(start)..length];
            weight.add(ring, sums, &done[start.saturating_sub(*i)..]);
        }
    }
}

/// For each n in a range, the sum of w_a g_b over a b = n, where neither a nor b is 1.
pub fn over_divisors<R: Ring>(
    ring: &R,
    w: &[R::Element],
    g: &[R::Element],
    Range { start, end }: Range<usize>,
) -> Vec<R::Element> {
    let mut sums = vec![ring.zero(); end - start];
    // One of a and b is at most the square root, as in Dirichlet's hyperbola method. The diagonal is taken once.
    for small in 2..=end.isqrt() {
        for (first, second, least) in [(w, g, small), (g, w, small + 1)] {
            let Some(factor) = first.get(small).filter(|c| !ring.is_zero(c)) else { continue };
            let large = start.div_ceil(small).max(least)..end.div_ceil(small).min(second.len());
            let is_one = ring.is_one(factor);
            budget::spend(large.len());
            for k in large.filter(|&k| !ring.is_zero(&second[k])) {
                let (sum, c) = (&mut sums[small * k - start], &second[k]);
                *sum = if is_one || ring.is_one(c) {
                    ring.add(sum, if is_one { c } else { factor })
                } else {
                    ring.add(sum, &ring.mul(factor, c))
                };
            }
        }
    }
    sums
}
