//! Cyclic convolution modulo one number that has roots of unity, with its tables.

use super::lanes::{Lanes, Multiplier};
use super::transform::{GRAIN, Passes};
use crate::words::buffer::{Buffer, view, view_mut};
use crate::words::modulus::WordModulus;
use smallvec::SmallVec;
use std::ops::Range;

/// A sum of products is built in tiles of this many points, from this many pairs at a time: more
/// streams than that defeat the prefetcher.
const TILE: usize = 1024;
const STREAMS: usize = 4;
/// A number that is no square is sought below this.
const SEARCHED: u64 = 128;

/// A schoolbook product takes so many of its coefficients at a time.
pub const BAND: usize = 8;

/// The coefficients of a polynomial.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// They are below twice the modulus, and below 2^50.
    Small(&'a [u64]),
    /// The modulus is near 2^50.
    Any(&'a [u64]),
}

/// The values of a polynomial lie in [`Channel::words`] words, and their number is a power of two. Counts and ranges
/// of points are multiples of [`GRAIN`], unless they are of results.
pub trait Channel: Send + Sync {
    fn modulus(&self) -> u64;
    /// The most points.
    fn capacity(&self) -> usize;
    fn words(&self, points: usize) -> usize;
    /// Evaluates a polynomial at the first `wanted` points.
    fn forward(&self, coefficients: Input<'_>, values: &mut [u64], wanted: usize);
    /// Readies so many values for [`Channel::dot`], as they are or negated.
    fn settle(&self, values: &mut [u64], count: usize, negated: bool);
    /// Multiplies pointwise, by the values themselves if `other` is `None`.
    fn multiply(&self, values: &mut [u64], other: Option<&[u64]>, count: usize);
    /// Sums the pointwise products of settled values, counting the first `doubled` pairs twice.
    fn dot(
        &self,
        values: &mut [u64],
        so_far: Option<&[u64]>,
        pairs: &[[&[u64]; 2]],
        doubled: usize,
        count: usize,
    );
    /// The sums of the low and of the high 32 bits of the products a[i] b[n - 1 - i], for numbers
    /// below 2^32.
    fn crossed_halves(&self, a: &[u64], b: &[u64]) -> (u64, u64);
    /// For each k in a band, the sum of the a[n - 1 - i] b[i + k] modulo 2^64, and the sum of their high 32 bits. The numbers
    /// are below 2^32.
    fn band_halves(&self, a: &[u64], b: &[u64]) -> [[u64; BAND]; 2];
    /// Adds interpolated residues to the first of `values`.
    fn add(&self, values: &mut [u64], other: &[u64]);
    /// Interpolates a product of `known` coefficients, up to a constant factor.
    fn inverse(&self, values: &mut [u64], known: usize);
    /// Writes interpolated residues as integers, from `start` on.
    fn export(&self, values: &[u64], start: usize, out: &mut [u64]);
    /// Turns interpolated residues into their mixed-radix digits for this prime, given the digits for the primes
    /// before it and the inverses of those (Garner's algorithm). A residue takes a whole word.
    fn digits(&self, values: &mut [u64], earlier: &[(&[u64], u64)], range: Range<usize>);
}

pub struct Prime<L: Lanes> {
    lanes: L,
    modulus: WordModulus,
    /// 2^SHIFT, which every product divides by.
    radix: u64,
    half: L::Word,
    two_48: L::Word,
    /// For each length 2^k, the multiplier that undoes it and a product's 2^-SHIFT.
    scales: Vec<L::Word>,
    roots: Buffer,
    inverse_roots: Buffer,
}

/// A w with w^(order/2) = -1. That is all a transform needs, whether or not the modulus is prime.
fn root_of_unity(m: &WordModulus, order: usize) -> Option<u64> {
    let minus_one = m.value() - 1;
    let roots = (2..SEARCHED.min(m.value())).map(|g| m.pow(g, minus_one / order as u64));
    let (root, sign) =
        roots.map(|w| (w, m.pow(w, order as u64 / 2))).find(|&(_, sign)| sign != 1)?;
    (sign == minus_one).then_some(root)
}

impl<L: Lanes> Prime<L> {
    /// `capacity` is a power of two that divides p - 1, and at least [`GRAIN`]. It fails if no root of unity is found.
    pub fn new(lanes: L, p: u64, capacity: usize) -> Option<Prime<L>> {
        let modulus = WordModulus::new(p);
        let (root, radix) = (root_of_unity(&modulus, capacity)?, modulus.pow(2, L::SHIFT.into()));
        let mut prime = Prime {
            lanes,
            modulus,
            radix,
            half: Default::default(),
            two_48: Default::default(),
            scales: Vec::new(),
            roots: Buffer::new(0),
            inverse_roots: Buffer::new(0),
        };
        let scales = std::iter::successors(Some(radix), |&s| Some(modulus.mul(s, p.div_ceil(2))));
        prime.scales =
            scales.take(capacity.ilog2() as usize + 1).map(|s| prime.encode(s)).collect();
        (prime.half, prime.two_48) = (prime.encode(p.div_ceil(2)), prime.encode((1 << 48) % p));
        prime.roots = prime.table(root, capacity / 2);
        prime.inverse_roots = prime.table(modulus.pow(root, capacity as u64 - 1), capacity / 2);
        Some(prime)
    }

    /// The canonical residue that multiplies by this one.
    fn encode(&self, residue: u64) -> L::Word {
        let (l, integers, mut words) =
            (self.lanes, [self.modulus.mul(residue, self.radix); 16], [Default::default(); 16]);
        l.enter(
            #[inline(always)]
            || l.store(&mut words, l.canonical(l.import(&integers))),
        );
        words[0]
    }

    #[inline(always)]
    fn multiplier(&self, encoded: L::Word) -> Multiplier<L> {
        self.lanes.prepare(self.lanes.repeat(&[encoded]))
    }

    /// The powers of a root of order 2 `length`, in bit-reversed order.
    fn table(&self, root: u64, length: usize) -> Buffer {
        let (l, m) = (self.lanes, self.modulus);
        let squares = std::iter::successors(Some(root), |&w| Some(m.mul(w, w)));
        let mut steps: Vec<u64> = squares.take(length.ilog2() as usize).collect();
        let mut start = vec![1];
        for step in steps.drain(steps.len() - L::WIDTH.ilog2() as usize..).rev() {
            start.extend(start.clone().into_iter().map(|w| m.mul(w, step)));
        }
        let mut buffer = Buffer::new(self.words(length));
        let table = view_mut::<L::Word>(&mut buffer);
        table.iter_mut().zip(start).for_each(|(slot, w)| *slot = self.encode(w));
        for (k, &step) in steps.iter().rev().enumerate() {
            let ((old, new), step) = (table.split_at_mut(L::WIDTH << k), self.encode(step));
            l.enter(
                #[inline(always)]
                || {
                    let step = self.multiplier(step);
                    for (from, to) in old.chunks_exact(L::WIDTH).zip(new.chunks_exact_mut(L::WIDTH))
                    {
                        l.store(to, l.canonical(l.mul(l.load(from), step)));
                    }
                },
            );
        }
        buffer
    }

    fn passes(&self) -> Passes<'_, L> {
        Passes {
            lanes: self.lanes,
            roots: view(&self.roots),
            inverse_roots: view(&self.inverse_roots),
            half: self.half,
        }
    }
}

/// Runs the body on each vector of some values, with its place, and stores the result back.
macro_rules! each_vector {
    ($lanes:expr, $values:expr, |$x:pat_param, $at:pat_param| $body:expr) => {{
        let (l, values) = ($lanes, $values);
        l.enter(
            #[inline(always)]
            move || {
                for (i, chunk) in values.chunks_exact_mut(L::WIDTH).enumerate() {
                    let ($x, $at) = (l.load(chunk), i * L::WIDTH);
                    l.store(chunk, $body);
                }
            },
        )
    }};
}

impl<L: Lanes> Channel for Prime<L> {
    fn modulus(&self) -> u64 {
        self.modulus.value()
    }

    fn capacity(&self) -> usize {
        1 << (self.scales.len() - 1)
    }

    fn words(&self, points: usize) -> usize {
        points / (size_of::<u64>() / size_of::<L::Word>())
    }

    fn forward(&self, input: Input<'_>, values: &mut [u64], wanted: usize) {
        let (Input::Small(coefficients) | Input::Any(coefficients)) = input;
        let (l, values, whole) =
            (self.lanes, view_mut::<L::Word>(values), coefficients.len() / GRAIN * GRAIN);
        let mut tail = [0; GRAIN];
        tail[..coefficients.len() - whole].copy_from_slice(&coefficients[whole..]);
        let (body, rest) = values.split_at_mut(whole);
        let filled = coefficients.len().next_multiple_of(GRAIN).max(GRAIN);
        l.enter(
            #[inline(always)]
            || {
                let (two_48, is_small) =
                    (self.multiplier(self.two_48), matches!(input, Input::Small(_)));
                for (from, to) in [(coefficients, body), (&tail, &mut rest[..filled - whole])] {
                    for (from, to) in from.chunks_exact(L::WIDTH).zip(to.chunks_exact_mut(L::WIDTH))
                    {
                        l.store(
                            to,
                            if is_small { l.import(from) } else { l.import_any(from, two_48) },
                        );
                    }
                }
            },
        );
        self.passes().forward(values, 0, filled, wanted);
    }

    fn settle(&self, values: &mut [u64], count: usize, negated: bool) {
        let (l, values) = (self.lanes, &mut view_mut::<L::Word>(values)[..count]);
        each_vector!(l, values, |a, _| {
            l.canonical(if negated {
                l.sub(l.repeat(&[Default::default()]), l.narrow(a))
            } else {
                a
            })
        });
    }

    fn multiply(&self, values: &mut [u64], other: Option<&[u64]>, count: usize) {
        let (l, values, other) =
            (self.lanes, &mut view_mut::<L::Word>(values)[..count], other.map(view));
        each_vector!(l, values, |a, at| {
            l.mul_once(
                a,
                l.canonical(if let Some(other) = other { l.load(&other[at..]) } else { a }),
            )
        });
    }

    fn dot(
        &self,
        values: &mut [u64],
        so_far: Option<&[u64]>,
        pairs: &[[&[u64]; 2]],
        doubled: usize,
        count: usize,
    ) {
        let pairs: SmallVec<[[&[L::Word]; 2]; 16]> =
            pairs.iter().map(|pair| pair.map(view)).collect();
        let (l, (twice, once)) = (self.lanes, pairs.split_at(doubled));
        for (tile, start) in
            view_mut::<L::Word>(values)[..count].chunks_mut(TILE).zip((0..).step_by(TILE))
        {
            match so_far {
                Some(all) => tile.copy_from_slice(&view(all)[start..][..tile.len()]),
                None => tile.fill(Default::default()),
            }
            let groups = twice.chunks(STREAMS).map(|group| (group, true));
            for (group, double) in groups.chain(once.chunks(STREAMS).map(|group| (group, false))) {
                // With a fixed number of pairs of a fixed length, the loop keeps them in registers and checks no bounds.
                if let (Ok(group), false) = (<[_; STREAMS]>::try_from(group), double) {
                    let group = group.map(|pair| pair.map(|f| &f[start..][..tile.len()]));
                    each_vector!(l, &mut *tile, |so_far, at| l
                        .narrow(l.add(so_far, l.dot(&group, at))));
                    continue;
                }
                each_vector!(l, &mut *tile, |so_far, at| {
                    let sum = l.dot(group, start + at);
                    l.narrow(l.add(so_far, if double { l.narrow(l.add(sum, sum)) } else { sum }))
                });
            }
        }
    }

    fn crossed_halves(&self, a: &[u64], b: &[u64]) -> (u64, u64) {
        self.lanes.enter(
            #[inline(always)]
            move || {
                let products = a
                    .iter()
                    .zip(b.iter().rev())
                    .map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32));
                products.fold((0u64, 0u64), |(low, high), p| {
                    (low.wrapping_add(p & 0xffff_ffff), high.wrapping_add(p >> 32))
                })
            },
        )
    }

    fn band_halves(&self, a: &[u64], b: &[u64]) -> [[u64; BAND]; 2] {
        self.lanes.enter(
            #[inline(always)]
            move || {
                let [mut whole, mut high] = [[0u64; BAND]; 2];
                for (&a, window) in a.iter().rev().zip(b.array_windows::<BAND>()) {
                    for k in 0..BAND {
                        let product = u64::from(a as u32) * u64::from(window[k] as u32);
                        whole[k] = whole[k].wrapping_add(product);
                        high[k] = high[k].wrapping_add(product >> 32);
                    }
                }
                [whole, high]
            },
        )
    }

    fn add(&self, values: &mut [u64], other: &[u64]) {
        let (l, other) = (self.lanes, view::<L::Word>(other));
        each_vector!(l, &mut view_mut::<L::Word>(values)[..other.len()], |a, at| {
            l.narrow(l.add(a, l.load(&other[at..])))
        });
    }

    fn inverse(&self, values: &mut [u64], known: usize) {
        let values = view_mut::<L::Word>(values);
        values[known..].fill(Default::default());
        self.passes().inverse(values, 0, known);
    }

    fn export(&self, values: &[u64], start: usize, out: &mut [u64]) {
        let (l, values, mut last) = (self.lanes, view::<L::Word>(values), [0; 16]);
        let (body, rest) = out.split_at_mut(out.len() / L::WIDTH * L::WIDTH);
        let (end, scale) = (start + body.len(), self.scales[values.len().ilog2() as usize]);
        let mut tail = [Default::default(); 16];
        tail[..rest.len()].copy_from_slice(&values[end..][..rest.len()]);
        l.enter(
            #[inline(always)]
            || {
                let scale = self.multiplier(scale);
                for (from, to) in [(&values[start..], body), (&tail, &mut last[..L::WIDTH])] {
                    for (from, to) in from.chunks_exact(L::WIDTH).zip(to.chunks_exact_mut(L::WIDTH))
                    {
                        l.export(to, l.mul(l.load(from), scale));
                    }
                }
            },
        );
        rest.copy_from_slice(&last[..rest.len()]);
    }

    fn digits(&self, values: &mut [u64], earlier: &[(&[u64], u64)], range: Range<usize>) {
        let (l, scale) = (self.lanes, self.scales[values.len().ilog2() as usize]);
        let range = range.start / L::WIDTH * L::WIDTH..range.end.next_multiple_of(L::WIDTH);
        let earlier: SmallVec<[(&[u64], L::Word); 3]> = earlier
            .iter()
            .map(|&(digits, inverse)| (&digits[range.start..], self.encode(inverse)))
            .collect();
        l.enter(
            #[inline(always)]
            move || {
                let (scale, earlier) = (self.multiplier(scale), &earlier[..]);
                for (i, chunk) in values[range].chunks_exact_mut(L::WIDTH).enumerate() {
                    let mut x = l.mul(l.load(view(chunk)), scale);
                    for &(digits, inverse) in earlier {
                        x = l.mul(
                            l.sub(x, l.import(&digits[i * L::WIDTH..])),
                            self.multiplier(inverse),
                        );
                    }
                    l.export(chunk, x);
                }
            },
        );
    }
}
