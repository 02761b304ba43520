//! Sums of products of integers, accumulated in place with no temporary for each product.

#[cfg(target_arch = "x86_64")]
use super::columns::Columns;
use super::multiply::mul;
use crate::budget;
use crate::transforms::backend::Backend;
use crate::words::limbs;
use num_bigint::{BigInt, BigUint, Sign};
use std::cell::Cell;
use std::ops::Range;

/// From this many limbs in the shorter factor, vector columns beat rows of single limbs.
pub const COLUMN_LIMBS: usize = 8;
/// Up to this many limbs in the shorter factor, rows beat Karatsuba's method.
const ROW_LIMBS: usize = 96;
/// Scratch space for longer numbers than this is not kept.
const KEPT_LIMBS: usize = 1 << 16;

/// A sum of products of natural numbers.
#[derive(Default)]
struct Sum {
    rows: Vec<u64>,
    #[cfg(target_arch = "x86_64")]
    columns: Columns,
}

#[derive(Default)]
struct Scratch {
    /// The positive products and the negative ones.
    sums: [Sum; 2],
    factors: [Vec<u64>; 2],
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// The scratch space is taken, not borrowed, as the caller's iterator may multiply too.
fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut scratch);
    if scratch.factors[0].capacity() <= KEPT_LIMBS {
        let _ = SCRATCH.try_with(|slot| slot.set(Some(scratch)));
    }
    result
}

impl Scratch {
    /// Adds a product to one of the sums, unless it is too large to do in place.
    fn add(
        &mut self,
        backend: &Backend,
        side: usize,
        a: &BigUint,
        b: &BigUint,
        bits: &Range<u64>,
    ) -> bool {
        let (long, short) = if limbs::count(a) < limbs::count(b) { (b, a) } else { (a, b) };
        let (sum, count) = (&mut self.sums[side], limbs::count(short));
        budget::spend(limbs::count(long));
        if count >= ROW_LIMBS && (count >= backend.transform_limbs || !backend.has_columns()) {
            return false;
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = bits;
        limbs::copy(long, &mut self.factors[0]);
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = backend.columns.filter(|_| count >= COLUMN_LIMBS) {
            limbs::copy(short, &mut self.factors[1]);
            sum.columns.add_product(lanes, &self.factors[0], &self.factors[1], bits);
            return true;
        }
        if sum.rows.len() <= limbs::count(long) + count {
            sum.rows.resize(limbs::count(long) + count + 1, 0);
        }
        backend.rows.add_product(&mut sum.rows, &self.factors[0], short.iter_u64_digits());
        true
    }

    fn take(&mut self, side: usize) -> BigUint {
        let sum = &mut self.sums[side];
        let total = limbs::to_natural(&sum.rows);
        sum.rows.clear();
        #[cfg(target_arch = "x86_64")]
        if !sum.columns.is_empty() {
            sum.columns.drain_into(&mut self.factors[0]);
            return limbs::to_natural(&self.factors[0]) + total;
        }
        total
    }
}

/// One product of factors that are too short for a transform. Bits above the range may be wrong,
/// and what lies below it may be short by less than its lowest bit.
pub fn mul_short(backend: &Backend, a: &BigUint, b: &BigUint, bits: &Range<u64>) -> BigUint {
    with_scratch(
        |scratch| if scratch.add(backend, 0, a, b, bits) { scratch.take(0) } else { a * b },
    )
}

/// The sum of the products of the pairs.
pub fn dot<'a>(mut pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
    dot_with(Backend::active(), &mut pairs)
}

pub fn dot_with<'a>(
    backend: &Backend,
    pairs: &mut dyn Iterator<Item = (&'a BigInt, &'a BigInt)>,
) -> BigInt {
    // Sums of small products are the most common, and need no scratch space.
    let word = |n: &BigInt| i64::try_from(n).ok().map(i128::from);
    let mut small = 0i128;
    let mut others = pairs.filter(|(a, b)| {
        let sum = word(a).zip(word(b)).and_then(|(a, b)| small.checked_add(a * b));
        small = sum.unwrap_or(small);
        sum.is_none() && a.sign() * b.sign() != Sign::NoSign
    });
    let Some(first) = others.next() else { return small.into() };
    let total = with_scratch(|scratch| {
        let mut large = BigInt::ZERO;
        for (a, b) in std::iter::once(first).chain(others) {
            if !scratch.add(
                backend,
                usize::from(a.sign() != b.sign()),
                a.magnitude(),
                b.magnitude(),
                &(0..u64::MAX),
            ) {
                large += mul(a, b);
            }
        }
        BigInt::from(scratch.take(0)) - BigInt::from(scratch.take(1)) + large
    });
    if small == 0 { total } else { total + small }
}
