//! Four lanes of exact double-precision arithmetic, for any instruction set with a fused multiply and add.
//!
//! Residues are signed integers held in doubles. In units of 2^50, canonical is |a| <= p/2 + 1, narrow is |a| <= 1 and
//! wide is |a| <= 2.2. `mul` takes any |a| <= 4p. Its multiplier has two roundings of 2^-53, so the quotient is off by at
//! most 1/2 + |a|/8, and the result is at most p times that.
//!
//! So two forward levels that narrow one input take 2.2 to at most 2.15, and multiply nothing above 3. Two inverse levels
//! that narrow two outputs take residues of at most p to such, and multiply nothing above 4p.

use super::lanes::{Lanes, Multiplier};

/// Adding this and taking it away rounds any |a| <= 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// The double whose low mantissa bits read as an integer.
const TWO_52: f64 = (1u64 << 52) as f64;

/// The instructions on four doubles. Each operation rounds once, to the nearest.
pub trait Instructions: Copy + Send + Sync + 'static {
    type Vector: Copy;

    /// A value of the type exists only on a processor with the instructions.
    fn detect() -> Option<Self>;
    /// Runs `work`, which must be inlined, with the instruction set enabled.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    /// Takes the bits of four words as they are.
    fn load(self, from: &[u64]) -> Self::Vector;
    fn store(self, to: &mut [u64], value: Self::Vector);
    fn splat(self, value: f64) -> Self::Vector;
    /// The low halves of two vectors, and the high halves.
    fn halves(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The even lanes of two vectors in turn, and the odd lanes.
    fn parities(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// c - a b.
    fn sub_product(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The bits of each lane, shifted down by 48.
    fn top_bits(self, a: Self::Vector) -> Self::Vector;
    /// All ones in the lanes that are below zero, and zeros in the others.
    fn negatives(self, a: Self::Vector) -> Self::Vector;
}

#[derive(Clone, Copy)]
pub struct Doubles<I> {
    set: I,
    p: f64,
    inverse: f64,
}

impl<I: Instructions> Doubles<I> {
    pub fn new(p: u64) -> Option<Self> {
        Some(Doubles { set: I::detect()?, p: p as f64, inverse: 1.0 / p as f64 })
    }

    /// `from` minus p times the integer nearest to `a * b`.
    #[inline(always)]
    fn take_multiple(self, from: I::Vector, a: I::Vector, b: I::Vector) -> I::Vector {
        let (set, rounder) = (self.set, self.set.splat(ROUNDER));
        let quotient = set.sub(set.mul_add(a, b, rounder), rounder);
        set.sub_product(quotient, set.splat(self.p), from)
    }

    /// Integers below 2^52 as doubles.
    #[inline(always)]
    fn convert(self, integers: I::Vector) -> I::Vector {
        let two_52 = self.set.splat(TWO_52);
        self.sub(self.set.xor(integers, two_52), two_52)
    }
}

impl<I: Instructions> Lanes for Doubles<I> {
    type Word = u64;
    type Vector = I::Vector;
    const WIDTH: usize = 4;
    const SHIFT: u32 = 0;
    const IS_ROOMY: bool = true;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.set.enter(work)
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> I::Vector {
        self.set.load(from)
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: I::Vector) {
        self.set.store(to, value);
    }
    #[inline(always)]
    fn repeat(self, words: &[u64]) -> I::Vector {
        match *words {
            [a] => self.set.splat(f64::from_bits(a)),
            [a, b] => self.load(&[a, b, a, b]),
            _ => self.load(words),
        }
    }
    #[inline(always)]
    fn zip(self, a: I::Vector, b: I::Vector) -> (I::Vector, I::Vector) {
        let (even, odd) = self.set.parities(a, b);
        self.set.halves(even, odd)
    }
    #[inline(always)]
    fn unzip(self, a: I::Vector, b: I::Vector) -> (I::Vector, I::Vector) {
        let (low, high) = self.set.halves(a, b);
        self.set.parities(low, high)
    }
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [I::Vector; 4]) -> [I::Vector; 4] {
        let set = self.set;
        let (first, second) = (set.parities(a, b), set.parities(c, d));
        let (even, odd) = (set.halves(first.0, second.0), set.halves(first.1, second.1));
        [even.0, odd.0, even.1, odd.1]
    }
    #[inline(always)]
    fn import(self, integers: &[u64]) -> I::Vector {
        self.convert(self.load(integers))
    }
    #[inline(always)]
    fn import_any(self, integers: &[u64], two_48: Multiplier<Self>) -> I::Vector {
        let words = self.load(integers);
        let low = self.set.and(words, self.repeat(&[(1 << 48) - 1]));
        self.add(self.convert(low), self.mul(self.convert(self.set.top_bits(words)), two_48))
    }
    #[inline(always)]
    fn export(self, to: &mut [u64], a: I::Vector) {
        let (set, a) = (self.set, self.canonical(a));
        let a = set.add(a, set.and(set.negatives(a), set.splat(self.p)));
        self.store(to, set.xor(set.add(a, set.splat(TWO_52)), set.splat(TWO_52)));
    }
    #[inline(always)]
    fn add(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.set.add(a, b)
    }
    #[inline(always)]
    fn sub(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.set.sub(a, b)
    }
    #[inline(always)]
    fn narrow(self, a: I::Vector) -> I::Vector {
        self.take_multiple(a, a, self.set.splat(self.inverse))
    }
    #[inline(always)]
    fn canonical(self, a: I::Vector) -> I::Vector {
        self.narrow(a)
    }
    #[inline(always)]
    fn prepare(self, a: I::Vector) -> Multiplier<Self> {
        (a, self.set.mul(a, self.set.splat(self.inverse)))
    }
    #[inline(always)]
    fn mul(self, a: I::Vector, by: Multiplier<Self>) -> I::Vector {
        let rounded = self.set.mul(a, by.0);
        self.sub(self.take_multiple(rounded, a, by.1), self.set.sub_product(a, by.0, rounded))
    }

    /// The products are at most about 2^98 each. Their sum is kept in multiples of 2^50, and what that rounds away is summed apart.
    #[inline(always)]
    fn dot(self, pairs: &[[&[u64]; 2]], at: usize) -> I::Vector {
        let set = self.set;
        let offset = set.splat(ROUNDER * (1u64 << 50) as f64);
        let (mut high, mut low) = (offset, set.splat(0.0));
        for [a, b] in pairs {
            let (a, b) = (self.load(&a[at..]), self.load(&b[at..]));
            let next = set.mul_add(a, b, high);
            (high, low) = (next, set.add(low, set.mul_add(a, b, set.sub(high, next))));
        }
        self.narrow(self.add(self.narrow(self.sub(high, offset)), low))
    }
}
