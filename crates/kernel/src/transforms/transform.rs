//! The truncated transform of van der Hoeven, *The truncated Fourier transform and applications*.
//!
//! Block `j` of any length n holds a polynomial modulo x^n - w[j]^2, and splits into blocks 2j and
//! 2j + 1, modulo x^(n/2) - w[j] and x^(n/2) + w[j]. So one table of roots serves every length.
//! Forward passes take and leave wide residues; inverse passes take and leave narrow ones, and
//! multiply by the length.

use super::lanes::{Lanes, Multiplier};
use crate::budget;

/// Lengths and truncation points are multiples of this.
pub const GRAIN: usize = 64;
/// A block of so many bytes fits the first-level cache and is finished level by level.
const CACHED: usize = 16 << 10;

/// Transforms with one prime.
#[derive(Clone, Copy)]
pub struct Passes<'a, L: Lanes> {
    pub lanes: L,
    pub roots: &'a [L::Word],
    pub inverse_roots: &'a [L::Word],
    /// The multiplier that halves.
    pub half: L::Word,
}

/// Runs some passes. An unoptimised build shares no slots of the stack, so there they get a frame of their own.
/// Otherwise each level of a recursion would take tens of kilobytes.
macro_rules! in_own_frame {
    ($lanes:expr, $body:expr) => {
        if cfg!(debug_assertions) {
            $lanes.enter(
                #[inline(always)]
                || $body,
            )
        } else {
            $body
        }
    };
}

/// Runs the body on matching vectors of the two halves of a block, and stores both back.
macro_rules! each_pair {
    ($lanes:expr, $low:expr, $high:expr, |$x:ident, $y:ident| $body:expr) => {{
        let l = $lanes;
        let pairs = $low.chunks_exact_mut(L::WIDTH).zip($high.chunks_exact_mut(L::WIDTH));
        in_own_frame!(
            l,
            for (low, high) in pairs {
                let ($x, $y) = (l.load(low), l.load(high));
                let (x, y) = $body;
                l.store(low, x);
                l.store(high, y);
            }
        )
    }};
}

impl<L: Lanes> Passes<'_, L> {
    /// The roots of `count` blocks from `first` on, repeated across the lanes.
    #[inline(always)]
    fn roots<const FORWARD: bool>(self, first: usize, count: usize) -> L::Vector {
        let table = if FORWARD { self.roots } else { self.inverse_roots };
        self.lanes.repeat(&table[first..][..count])
    }

    #[inline(always)]
    fn root<const FORWARD: bool>(self, j: usize) -> Multiplier<L> {
        self.lanes.prepare(self.roots::<FORWARD>(j, 1))
    }

    /// A butterfly whose lanes have different roots.
    #[inline(always)]
    fn mixed_butterfly<const FORWARD: bool>(
        self,
        (x, y): (L::Vector, L::Vector),
        roots: L::Vector,
    ) -> (L::Vector, L::Vector) {
        let l = self.lanes;
        if FORWARD {
            let (x, t) = (l.narrow(x), l.mul_once(y, roots));
            (l.add(x, t), l.sub(x, t))
        } else {
            (l.narrow(l.add(x, y)), l.mul_once(l.sub(x, y), roots))
        }
    }

    /// A `loose` one does not narrow, if the lanes have room.
    #[inline(always)]
    fn butterfly<const FORWARD: bool>(
        self,
        (x, y): (L::Vector, L::Vector),
        root: Multiplier<L>,
        loose: bool,
    ) -> (L::Vector, L::Vector) {
        let (l, loose) = (self.lanes, loose && L::IS_ROOMY);
        if FORWARD {
            let (x, t) = (if loose { x } else { l.narrow(x) }, l.mul(y, root));
            (l.add(x, t), l.sub(x, t))
        } else {
            (if loose { l.add(x, y) } else { l.narrow(l.add(x, y)) }, l.mul(l.sub(x, y), root))
        }
    }

    /// Two levels, with the root of the block and those of its halves.
    #[inline(always)]
    fn quartet<const FORWARD: bool>(
        self,
        [mut a, mut b, mut c, mut d]: [L::Vector; 4],
        [outer, low, high]: [Multiplier<L>; 3],
    ) -> [L::Vector; 4] {
        if FORWARD {
            (a, c) = self.butterfly::<true>((a, c), outer, false);
            (b, d) = self.butterfly::<true>((b, d), outer, true);
        }
        (a, b) = self.butterfly::<FORWARD>((a, b), low, true);
        (c, d) = self.butterfly::<FORWARD>((c, d), high, true);
        if !FORWARD {
            (a, c) = self.butterfly::<false>((a, c), outer, false);
            (b, d) = self.butterfly::<false>((b, d), outer, false);
        }
        [a, b, c, d]
    }

    #[inline(always)]
    fn one_level<const FORWARD: bool>(self, low: &mut [L::Word], high: &mut [L::Word], j: usize) {
        let root = self.root::<FORWARD>(j);
        each_pair!(self.lanes, low, high, |x, y| self.butterfly::<FORWARD>((x, y), root, false));
    }

    #[inline(always)]
    fn two_levels<const FORWARD: bool>(self, block: &mut [L::Word], j: usize) {
        let (l, quarter) = (self.lanes, block.len() / 4);
        let roots =
            [self.root::<FORWARD>(j), self.root::<FORWARD>(2 * j), self.root::<FORWARD>(2 * j + 1)];
        let (low, high) = block.split_at_mut(2 * quarter);
        let ((q0, q1), (q2, q3)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
        let low = q0.chunks_exact_mut(L::WIDTH).zip(q1.chunks_exact_mut(L::WIDTH));
        let high = q2.chunks_exact_mut(L::WIDTH).zip(q3.chunks_exact_mut(L::WIDTH));
        in_own_frame!(
            l,
            for ((q0, q1), (q2, q3)) in low.zip(high) {
                let [a, b, c, d] = self
                    .quartet::<FORWARD>([l.load(q0), l.load(q1), l.load(q2), l.load(q3)], roots);
                l.store(q0, a);
                l.store(q1, b);
                l.store(q2, c);
                l.store(q3, d);
            }
        );
    }

    /// [`Passes::lane_levels`] for four lanes, which is one quartet on the transpose.
    #[inline(always)]
    fn four_lanes<const FORWARD: bool>(self, blocks: &mut [L::Word], j: usize) {
        let l = self.lanes;
        let (low, high) =
            l.unzip(self.roots::<FORWARD>(2 * j, 4), self.roots::<FORWARD>(2 * j + 4, 4));
        let roots = [l.prepare(self.roots::<FORWARD>(j, 4)), l.prepare(low), l.prepare(high)];
        let all =
            [l.load(blocks), l.load(&blocks[4..]), l.load(&blocks[8..]), l.load(&blocks[12..])];
        let all = if FORWARD {
            self.quartet::<true>(l.transpose(all), roots)
        } else {
            l.transpose(self.quartet::<false>(all, roots))
        };
        for (i, vector) in all.into_iter().enumerate() {
            l.store(&mut blocks[4 * i..], vector);
        }
    }

    /// The levels inside a vector, for four blocks of one vector each. Values stay in the shuffled
    /// order that this leaves, which pointwise products do not mind.
    #[inline(always)]
    fn lane_levels<const FORWARD: bool>(self, blocks: &mut [L::Word], j: usize) {
        let (l, w, levels) = (self.lanes, L::WIDTH, L::WIDTH.ilog2());
        if w == 4 {
            return self.four_lanes::<FORWARD>(blocks, j);
        }
        let mut first = (l.load(blocks), l.load(&blocks[w..]));
        let mut second = (l.load(&blocks[2 * w..]), l.load(&blocks[3 * w..]));
        for step in 0..levels {
            let level = if FORWARD { step } else { levels - 1 - step };
            if FORWARD {
                (first, second) = (l.zip(first.0, first.1), l.zip(second.0, second.1));
            }
            let (at, count) = (j << level, 2 << level);
            first = self.mixed_butterfly::<FORWARD>(first, self.roots::<FORWARD>(at, count));
            second =
                self.mixed_butterfly::<FORWARD>(second, self.roots::<FORWARD>(at + count, count));
            if !FORWARD {
                (first, second) = (l.unzip(first.0, first.1), l.unzip(second.0, second.1));
            }
        }
        l.store(blocks, first.0);
        l.store(&mut blocks[w..], first.1);
        l.store(&mut blocks[2 * w..], second.0);
        l.store(&mut blocks[3 * w..], second.1);
    }

    /// Splits or joins every part of the given size within block `j`.
    #[inline(always)]
    fn sweep<const FORWARD: bool>(self, block: &mut [L::Word], j: usize, size: usize) {
        let first = j << (block.len().ilog2() - size.ilog2());
        if size == L::WIDTH {
            for (i, four) in block.chunks_exact_mut(4 * L::WIDTH).enumerate() {
                in_own_frame!(self.lanes, self.lane_levels::<FORWARD>(four, first + 4 * i));
            }
        } else if size == 4 * L::WIDTH {
            for (i, part) in block.chunks_exact_mut(4 * L::WIDTH).enumerate() {
                self.two_levels::<FORWARD>(part, first + i);
            }
        } else {
            for (i, part) in block.chunks_exact_mut(size).enumerate() {
                self.two_levels::<FORWARD>(part, first + i);
            }
        }
    }

    #[inline(always)]
    fn cached<const FORWARD: bool>(self, block: &mut [L::Word], j: usize) {
        let (levels, half) = ((block.len() / L::WIDTH).ilog2(), block.len() / 2);
        if FORWARD && levels % 2 == 1 {
            let (low, high) = block.split_at_mut(half);
            self.one_level::<true>(low, high, j);
        }
        for step in 0..=levels / 2 {
            let step = if FORWARD { levels / 2 - step } else { step };
            self.sweep::<FORWARD>(block, j, L::WIDTH << (2 * step));
        }
        if !FORWARD && levels % 2 == 1 {
            let (low, high) = block.split_at_mut(half);
            self.one_level::<false>(low, high, j);
        }
    }

    fn full<const FORWARD: bool>(self, block: &mut [L::Word], j: usize) {
        budget::spend(block.len());
        self.lanes.enter(
            #[inline(always)]
            move || {
                if size_of_val(block) <= CACHED {
                    return in_own_frame!(self.lanes, self.cached::<FORWARD>(block, j));
                }
                if FORWARD {
                    self.two_levels::<true>(block, j);
                }
                for (i, quarter) in block.chunks_exact_mut(block.len() / 4).enumerate() {
                    self.full::<FORWARD>(quarter, 4 * j + i);
                }
                if !FORWARD {
                    self.two_levels::<false>(block, j);
                }
            },
        );
    }

    /// Computes the first `wanted` values of block `j`, whose coefficients from `filled` on are
    /// zero and need not have been written.
    pub fn forward(self, block: &mut [L::Word], j: usize, filled: usize, wanted: usize) {
        let half = block.len() / 2;
        if filled > half && wanted == block.len() {
            block[filled..].fill(Default::default());
            return self.full::<true>(block, j);
        }
        if block.len() == GRAIN {
            return self.full::<true>(block, j);
        }
        budget::spend(half);
        let (low, high) = block.split_at_mut(half);
        let overlap = filled.saturating_sub(half);
        self.lanes.enter(
            #[inline(always)]
            || self.one_level::<true>(&mut low[..overlap], &mut high[..overlap], j),
        );
        let filled = filled.min(half);
        if wanted > half {
            high[overlap..filled].copy_from_slice(&low[overlap..filled]);
            self.forward(high, 2 * j + 1, filled, wanted - half);
        }
        self.forward(low, 2 * j, filled, wanted.min(half));
    }

    /// Recovers the first `known` coefficients of block `j` from its first `known` values and its
    /// remaining coefficients, all scaled by the length.
    pub fn inverse(self, block: &mut [L::Word], j: usize, known: usize) {
        if known == block.len() {
            return self.full::<false>(block, j);
        }
        if known == 0 {
            return;
        }
        let (l, half) = (self.lanes, block.len() / 2);
        let (low, high) = block.split_at_mut(half);
        l.enter(
            #[inline(always)]
            move || {
                let root = self.root::<true>(j);
                if known >= half {
                    let rest = known - half;
                    self.full::<false>(low, 2 * j);
                    each_pair!(l, low[rest..], high[rest..], |u, y| {
                        let v = l.narrow(l.sub(u, l.mul(y, root)));
                        (l.narrow(l.add(u, v)), v)
                    });
                    self.inverse(high, 2 * j + 1, rest);
                    self.one_level::<false>(&mut low[..rest], &mut high[..rest], j);
                } else {
                    let halve = l.prepare(l.repeat(&[self.half]));
                    each_pair!(l, low[known..], high[known..], |x, y| {
                        (l.mul(l.add(x, l.mul(y, root)), halve), y)
                    });
                    self.inverse(low, 2 * j, known);
                    each_pair!(l, low[..known], high[..known], |u, y| {
                        (l.narrow(l.sub(l.narrow(l.add(u, u)), l.mul(y, root))), y)
                    });
                }
            },
        );
    }
}
