//! Composition and reversion of truncated series: Kinoshita and Li, *Power series composition in near-linear time*.
//!
//! A polynomial may be taken at one that has a constant term. At a x + c that is one product if the factorials are units: Aho,
//! Steiglitz and Ullman, *Evaluating polynomials at fixed sets of points*. In any other case it goes by halves.

use crate::algebra::ring::{Internal, Ring, Table};
use crate::budget;

/// Up to this many terms of the outer series, Horner's rule is faster.
pub(super) const HORNER_TERMS: usize = 16;

/// So many terms of f(g), where g starts with zero.
pub fn substitute<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    count: usize,
) -> Vec<R::Element> {
    if f.len().min(count) <= HORNER_TERMS {
        return f.iter().take(count).rev().fold(vec![ring.zero(); count], |sum, c| {
            let mut sum = ring.convolve_low(&sum, g, count);
            sum[0] = c.clone();
            sum
        });
    }
    let mut q = vec![ring.zero(); 2 * count];
    q[0] = ring.one();
    q[count..].iter_mut().zip(g).for_each(|(slot, c)| *slot = ring.neg(c));
    graeffe(ring, f, q, count)
}

/// The first `count` coefficients of f(g) for two polynomials, or more. There are fewer only if the rest are zero.
pub fn at_polynomial<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    count: usize,
) -> Vec<R::Element> {
    if let [c, a] = g
        && f.len().min(count) > HORNER_TERMS
        && let Some(all) = by_factorials(ring, f, [c, a])
    {
        return all;
    }
    let mut powers = vec![g[..count.min(g.len())].to_vec()];
    while 1 << powers.len() < f.len() {
        let last = &powers[powers.len() - 1];
        powers.push(plus_product(ring, Vec::new(), [last, last], count));
    }
    by_halves(ring, f, &powers, count)
}

/// The first `count` coefficients of `sum` + a b, less any zeros past its degree.
fn plus_product<R: Ring>(
    ring: &R,
    sum: Vec<R::Element>,
    [a, b]: [&[R::Element]; 2],
    count: usize,
) -> Vec<R::Element> {
    if a.is_empty() || b.is_empty() {
        return sum;
    }
    let mut all = ring.convolve_low(a, b, count.min(a.len() + b.len() - 1));
    all.resize(all.len().max(sum.len()), ring.zero());
    all.iter_mut().zip(&sum).for_each(|(slot, c)| *slot = ring.add(slot, c));
    all
}

/// f(g), given g, g^2, g^4 and so on.
fn by_halves<R: Ring>(
    ring: &R,
    f: &[R::Element],
    powers: &[Vec<R::Element>],
    count: usize,
) -> Vec<R::Element> {
    budget::spend(f.len());
    if f.len() <= 1 {
        return f.to_vec();
    }
    let level = (f.len() - 1).ilog2() as usize;
    let (low, high) = f.split_at(1 << level);
    let [low, high] = [low, high].map(|half| by_halves(ring, half, powers, count));
    plus_product(ring, low, [&high, &powers[level]], count)
}

/// f(a x + c), where k! times coefficient k of f(x + c) is the sum of n! f_n c^(n-k)/(n-k)!.
///
/// `None` unless the factorials are units. Outside a finite ring they would make the numbers larger than the halves do.
fn by_factorials<R: Ring>(
    ring: &R,
    f: &[R::Element],
    [c, a]: [&R::Element; 2],
) -> Option<Vec<R::Element>> {
    let (p, length) = (ring.characteristic(), f.len());
    (ring.is_finite() && p >= length.into()).then_some(())?;
    let (mut factorial, mut weighted) = (ring.one(), Vec::with_capacity(length));
    for (n, term) in f.iter().enumerate() {
        factorial = ring.mul(&factorial, &ring.int(n.max(1) as i64));
        weighted.push(ring.mul(term, &factorial));
    }
    let mut inverses = vec![ring.inverse(&factorial)?; length];
    for n in (1..length).rev() {
        inverses[n - 1] = ring.mul(&inverses[n], &ring.int(n as i64));
    }
    let exponential = |c: &R::Element| -> Vec<_> {
        budget::spend(length);
        let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, c)));
        inverses.iter().zip(powers).map(|(inverse, power)| ring.mul(inverse, &power)).collect()
    };
    weighted.reverse();
    let sums = ring.convolve_low(&weighted, &exponential(c), length);
    Some(
        sums.iter().rev().zip(exponential(a)).map(|(sum, weight)| ring.mul(sum, &weight)).collect(),
    )
}

/// Every `step`-th entry of each row from `first` on, in rows of this stride.
fn packed<'a, R: Ring>(
    ring: &R,
    rows: impl ExactSizeIterator<Item = &'a [R::Element]>,
    [first, step, stride]: [usize; 3],
) -> Vec<R::Element> {
    let (mut all, mut end) = (vec![ring.zero(); rows.len() * stride], 0);
    for (j, row) in rows.enumerate() {
        end = j * stride + (row.len() - first).div_ceil(step);
        (j * stride..end)
            .zip((first..).step_by(step))
            .for_each(|(to, from)| all[to] = row[from].clone());
    }
    all.truncate(end);
    all
}

/// `q` has rows of length n for the coefficients of y^0, ..., y^k in Q(x, y), where Q(0, y) = 1. The result has rows for
/// those of y^0, y^-1, ..., y^(1-k) in f(1/y)/Q. With Q = 1 - y g that is f(g). Multiplying above and below by
/// Q(-x, y) halves the length in x and doubles k.
fn graeffe<R: Ring>(ring: &R, f: &[R::Element], q: Vec<R::Element>, n: usize) -> Vec<R::Element> {
    let k = q.len() / n - 1;
    if n == 1 {
        return (0..k).map(|i| f.get(i).cloned().unwrap_or_else(|| ring.zero())).collect();
    }
    budget::spend(q.len());
    let half = n.div_ceil(2);
    let stride = 2 * half - 1;
    // Q(x) Q(-x) = E(x^2)^2 - x^2 O(x^2)^2.
    let [even, odd] = [0, 1].map(|parity| {
        let part = packed(ring, q.chunks(n), [parity, 2, stride]);
        ring.convolve_low(&part, &part, 2 * k * stride + half)
    });
    let mut squared = Vec::with_capacity((2 * k + 1) * half);
    for (even, odd) in even.chunks(stride).zip(odd.chunks(stride)) {
        squared.push(even[0].clone());
        squared.extend(even[1..half].iter().zip(odd).map(|(a, b)| ring.sub(a, b)));
    }
    drop((even, odd));
    let below = packed(ring, graeffe(ring, f, squared, half).chunks(half), [0, 1, stride]);
    let parts = [0, 1].map(|parity| {
        let (above, start) = (packed(ring, q.chunks(n).rev(), [parity, 2, stride]), k * stride);
        let middle = ring.table(Internal).middle_product(&above, &below, start);
        middle.unwrap_or_else(|| ring.convolve_low(&above, &below, below.len()).split_off(start))
    });
    let mut rows = Vec::with_capacity(k * n);
    for (even, odd) in parts[0].chunks(stride).zip(parts[1].chunks(stride)) {
        rows.extend(
            (0..n).map(|i| if i % 2 == 0 { even[i / 2].clone() } else { ring.neg(&odd[i / 2]) }),
        );
    }
    rows
}

/// The next terms of the reversion g of f, on the way to `target`: Newton's step, with g' standing for 1/f'(g).
pub fn reversion_step<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    target: usize,
) -> Vec<R::Element> {
    let (known, mut count) = (g.len(), target);
    while count >= 2 * known {
        count = count / 2 + 1;
    }
    let slope: Vec<_> = (1..known).map(|n| ring.mul(&g[n], &ring.int(-(n as i64)))).collect();
    ring.convolve_low(&substitute(ring, f, g, count)[known..], &slope, count - known)
}
