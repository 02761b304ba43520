//! Products of coefficient lists over any ring.

use crate::algebra::ring::Ring;
use crate::budget;

/// Up to this length of the shorter factor, dot products beat Karatsuba's method.
const SCHOOLBOOK_LENGTH: usize = 24;

/// The coefficient of x^n in a product, as one dot product.
#[inline]
pub fn coefficient_of_product<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    n: usize,
) -> R::Element {
    let (first, end) = ((n + 1).saturating_sub(b.len()), a.len().min(n + 1));
    if first >= end {
        return ring.zero();
    }
    budget::spend(end - first);
    ring.dot(a[first..end].iter().zip(b[n + 1 - end..=n - first].iter().rev()))
}

/// Each coefficient as one dot product.
pub fn schoolbook<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let count = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    (0..count).map(|n| coefficient_of_product(ring, a, b, n)).collect()
}

/// Karatsuba's product, for rings with nothing better.
pub fn karatsuba<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.len() <= SCHOOLBOOK_LENGTH {
        return schoolbook(ring, a, b);
    }
    let count = a.len() + b.len() - 1;
    let add = |to: &mut [R::Element], terms: &[R::Element]| {
        to.iter_mut().zip(terms).for_each(|(slot, term)| *slot = ring.add(slot, term));
    };
    let half = long.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (long.split_at(half), short.split_at(half.min(short.len())));
    let (low, high) = (karatsuba(ring, a0, b0), karatsuba(ring, a1, b1));
    let middle = if b1.is_empty() {
        karatsuba(ring, a1, b0)
    } else {
        let (mut a, mut b) = (a0.to_vec(), b0.to_vec());
        add(&mut a, a1);
        add(&mut b, b1);
        let mut middle = karatsuba(ring, &a, &b);
        for part in [&low, &high] {
            middle.iter_mut().zip(part).for_each(|(slot, term)| *slot = ring.sub(slot, term));
        }
        middle
    };
    let mut product = low;
    product.resize(count - high.len(), ring.zero());
    product.extend(high);
    add(&mut product[half..], &middle);
    product
}
