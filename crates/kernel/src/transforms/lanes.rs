//! What the transform asks of an instruction set, and the portable answer.

use crate::words::buffer::Word;
use crate::words::modulus::wrapping_inverse;

/// Vector arithmetic modulo one odd p, which is below 2^50, or below 2^30 in lanes of 32 bits.
///
/// Residues are reduced lazily. Each is *canonical*, *narrow* or *wide*; these ranges nest, and
/// each implementation says what they are. In memory a residue is a word in the implementation's
/// own format. A product carries the factor 2^-SHIFT.
pub trait Lanes: Copy + Send + Sync + 'static {
    type Word: Word;
    type Vector: Copy;
    const WIDTH: usize;
    const SHIFT: u32;
    /// Whether the ranges have room for two levels of butterflies in which only some sums are narrowed.
    const IS_ROOMY: bool = false;

    /// Runs `work`, which must be inlined, with the instruction set enabled.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    fn load(self, from: &[Self::Word]) -> Self::Vector;
    fn store(self, to: &mut [Self::Word], value: Self::Vector);
    /// Fills a vector by repeating a power of two of words.
    fn repeat(self, words: &[Self::Word]) -> Self::Vector;
    /// Interleaves the low halves of two vectors, and the high halves.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Undoes [`Lanes::zip`].
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Transposes four vectors of four lanes.
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [Self::Vector; 4]) -> [Self::Vector; 4] {
        let (first, second) = (self.unzip(a, b), self.unzip(c, d));
        let (even, odd) = (self.unzip(first.0, second.0), self.unzip(first.1, second.1));
        [even.0, odd.0, even.1, odd.1]
    }

    /// Integers below 2 p and 2^50 to narrow residues.
    fn import(self, integers: &[u64]) -> Self::Vector;
    /// Any integers to wide residues, for p near 2^50; `two_48` multiplies by 2^48. Lanes of 32 bits get only
    /// integers that [`Lanes::import`] takes.
    #[inline(always)]
    fn import_any(self, integers: &[u64], _two_48: Multiplier<Self>) -> Self::Vector {
        self.import(integers)
    }
    /// Narrow residues to integers in [0, p).
    fn export(self, to: &mut [u64], a: Self::Vector);

    /// Narrow plus narrow is wide.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Narrow minus narrow is wide.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Wide to narrow.
    fn narrow(self, a: Self::Vector) -> Self::Vector;
    /// Wide to canonical.
    fn canonical(self, a: Self::Vector) -> Self::Vector;
    /// Readies canonical residues for use as a multiplier. With more than four lanes, they are the same in every lane.
    fn prepare(self, a: Self::Vector) -> Multiplier<Self>;
    /// Wide times a multiplier is narrow.
    fn mul(self, a: Self::Vector, by: Multiplier<Self>) -> Self::Vector;
    /// Wide times canonical is narrow.
    #[inline(always)]
    fn mul_once(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.mul(a, self.prepare(b))
    }

    /// The narrow sum of the products of canonical pairs; at most four of them.
    #[inline(always)]
    fn dot(self, pairs: &[[&[Self::Word]; 2]], at: usize) -> Self::Vector {
        let mut sum = self.repeat(&[Default::default()]);
        for [a, b] in pairs {
            sum =
                self.narrow(self.add(sum, self.mul_once(self.load(&a[at..]), self.load(&b[at..]))));
        }
        sum
    }
}

pub type Multiplier<L> = (<L as Lanes>::Vector, <L as Lanes>::Vector);

/// Montgomery arithmetic on single words: canonical is [0, p), narrow [0, 2p), wide [0, 4p).
#[derive(Clone, Copy)]
pub struct Portable {
    p: u64,
    inverse: u64,
}

impl Portable {
    pub fn new(p: u64) -> Option<Portable> {
        Some(Portable { p, inverse: wrapping_inverse(p) })
    }
}

#[inline(always)]
fn high(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

impl Lanes for Portable {
    type Word = u64;
    type Vector = u64;
    const WIDTH: usize = 1;
    const SHIFT: u32 = 64;

    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> u64 {
        from[0]
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: u64) {
        to[0] = value;
    }
    #[inline(always)]
    fn repeat(self, words: &[u64]) -> u64 {
        words[0]
    }
    #[inline(always)]
    fn zip(self, a: u64, b: u64) -> (u64, u64) {
        (a, b)
    }
    #[inline(always)]
    fn unzip(self, a: u64, b: u64) -> (u64, u64) {
        (a, b)
    }
    #[inline(always)]
    fn import(self, integers: &[u64]) -> u64 {
        integers[0]
    }
    #[inline(always)]
    fn import_any(self, integers: &[u64], two_48: (u64, u64)) -> u64 {
        (integers[0] & ((1 << 48) - 1)) + self.mul(integers[0] >> 48, two_48)
    }
    #[inline(always)]
    fn export(self, to: &mut [u64], a: u64) {
        to[0] = a.min(a.wrapping_sub(self.p));
    }
    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a + b
    }
    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a + 2 * self.p - b
    }
    #[inline(always)]
    fn narrow(self, a: u64) -> u64 {
        a.min(a.wrapping_sub(2 * self.p))
    }
    #[inline(always)]
    fn canonical(self, a: u64) -> u64 {
        let a = self.narrow(a);
        a.min(a.wrapping_sub(self.p))
    }
    #[inline(always)]
    fn prepare(self, a: u64) -> (u64, u64) {
        (a, a.wrapping_mul(self.inverse))
    }
    #[inline(always)]
    fn mul(self, a: u64, by: (u64, u64)) -> u64 {
        high(a, by.0) + self.p - high(a.wrapping_mul(by.1), self.p)
    }
}
