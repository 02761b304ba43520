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
