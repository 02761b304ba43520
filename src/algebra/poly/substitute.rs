//! Composition and reversion of truncated series: Kinoshita and Li, *Power series composition in near-linear time*.

use crate::algebra::ring::{Internal, Ring, Table};
use crate::budget;

/// Up to this many terms of the outer series, Horner's rule is faster.
const HORNER_TERMS: usize = 16;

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
