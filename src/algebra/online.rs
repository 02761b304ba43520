//! The online product of van der Hoeven, *Relax, but don't be too lazy* and *New algorithms for
//! relaxed multiplication*: coefficient n of a product from the operands up to n, in
//! quasi-linear total time.
//!
//! A term a_i b_j belongs to the level that holds min(i, j). Below `base` it enters a dot product.
//! The level with blocks of size s holds s <= min(i, j) < s * radix, and sums the block products
//! A_u B_v with u + v = k as soon as coefficient k s is asked for, when all those blocks are
//! complete. Each level catches up by itself, so coefficients may be skipped.

use crate::algebra::poly::coefficient_of_product;
use crate::algebra::ring::rationals::{FractionSum, clear_denominators};
use crate::algebra::ring::{Integers, Internal, Ring, Table, Zmod};
use crate::kernel::{self, BlockPlan, Spectrum};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::fmt;

/// How one kind of ring multiplies blocks and adds up the results.
pub(crate) trait Blocks: Send + 'static {
    type Element;
    /// What a level keeps: its sums over the current block, and what spills into the next.
    type Level: Send;
    const BASE: usize;
    const RADIX: usize;

    fn level(&self, size: usize) -> Self::Level;

    /// Moves the level on one block, and adds the products of these pairs of blocks.
    fn advance(
        &self,
        level: &mut Self::Level,
        size: usize,
        operands: Operands<'_, Self::Element>,
        pairs: &[(usize, usize)],
    );

    /// The dot products of `direct`, plus what the levels hold at the given offsets.
    fn total<'a>(
        &self,
        direct: [Operands<'_, Self::Element>; 2],
        levels: impl Iterator<Item = (&'a Self::Level, usize)>,
    ) -> Self::Element
    where
        Self::Level: 'a;
}

pub(crate) type Operands<'a, E> = (&'a [E], &'a [E]);

pub(crate) fn block<E>(all: &[E], size: usize, index: usize) -> &[E] {
    &all[(index * size).min(all.len())..((index + 1) * size).min(all.len())]
}

/// The pairs of one dot product: the first slice forwards against the second backwards.
pub(crate) fn crossed<'a, E>((a, b): Operands<'a, E>) -> impl Iterator<Item = (&'a E, &'a E)> {
    a.iter().zip(b.iter().rev())
}

struct Schedule<B: Blocks> {
    blocks: B,
    /// Each level, with the index of the block that it stands at.
    levels: Vec<(B::Level, usize)>,
    /// The levels in use, which stay as they are below this coefficient.
    depth: usize,
    ready_below: usize,
}

impl<B: Blocks> Schedule<B> {
    fn new(blocks: B) -> Schedule<B> {
        Schedule { blocks, levels: Vec::new(), depth: 0, ready_below: 0 }
    }

    #[inline]
    fn size(depth: usize) -> usize {
        B::BASE << (depth as u32 * B::RADIX.ilog2())
    }

    /// Brings each level to the block of coefficient `n`.
    fn catch_up(&mut self, a: &[B::Element], b: &[B::Element], n: usize) {
        let mut depth = 0;
        while 2 * Self::size(depth) <= n && Self::size(depth) < a.len().min(b.len()) {
            if depth == self.levels.len() {
                self.levels.push((self.blocks.level(Self::size(depth)), 1));
            }
            let (size, (level, reached)) = (Self::size(depth), &mut self.levels[depth]);
            let wanted = n >> size.ilog2();
            // After a jump, two steps flush whatever the level held.
            for k in (*reached + 1).max(wanted - 1)..=wanted {
                let near = (1..k.min(B::RADIX)).map(|u| (u, k - u));
                let far = (1..B::RADIX).take_while(|v| v + B::RADIX <= k).map(|v| (k - v, v));
                let filled = |&(u, v): &(usize, usize)| u * size < a.len() && v * size < b.len();
                let pairs: Vec<_> = near.chain(far).filter(filled).collect();
                self.blocks.advance(level, size, (a, b), &pairs);
                *reached = k;
            }
            depth += 1;
        }
        (self.depth, self.ready_below) = (depth, (n + 1).next_multiple_of(B::BASE));
    }
}

trait Product<E>: Send {
    fn coefficient(&mut self, a: &[E], b: &[E], n: usize) -> E;
}

impl<B: Blocks> Product<B::Element> for Schedule<B> {
    #[inline]
    fn coefficient(&mut self, a: &[B::Element], b: &[B::Element], n: usize) -> B::Element {
        if n >= self.ready_below {
            self.catch_up(a, b, n);
        }
        // The terms a_i b_(n-i) with i in the given range.
        let terms = |first: usize, end: usize| {
            let (first, end) =
                (first.max((n + 1).saturating_sub(b.len())), end.min(a.len()).min(n + 1));
            if first < end {
                (&a[first..end], &b[n + 1 - end..=n - first])
            } else {
                (&a[..0], &b[..0])
            }
        };
        let direct =
            [terms(0, B::BASE), terms(B::BASE.max((n + 1).saturating_sub(B::BASE)), n + 1)];
        let levels = self.levels[..self.depth]
            .iter()
            .enumerate()
            .map(|(d, (level, _))| (level, n & (Self::size(d) - 1)));
        self.blocks.total(direct, levels)
    }
}

/// The block products of one step. In a square the mirror image of a pair gives the same product.
fn products<E, T: Clone>(
    (a, b): Operands<'_, E>,
    size: usize,
    pairs: &[(usize, usize)],
    multiply: impl Fn(&[E], &[E]) -> T,
) -> Vec<T> {
    match pairs {
        [(u, v), _] if std::ptr::eq(a, b) => {
            vec![multiply(block(a, size, *u), block(b, size, *v)); 2]
        }
        _ => pairs.iter().map(|&(u, v)| multiply(block(a, size, u), block(b, size, v))).collect(),
    }
}

/// Any ring: binary levels of full products.
struct Generic<R>(R);

impl<R: Ring> Blocks for Generic<R> {
    type Element = R::Element;
    type Level = Vec<R::Element>;
    const BASE: usize = 16;
    const RADIX: usize = 2;

    fn level(&self, size: usize) -> Vec<R::Element> {
        vec![self.0.zero(); 2 * size]
    }

    fn advance(
        &self,
        sums: &mut Vec<R::Element>,
        size: usize,
        operands: Operands<'_, R::Element>,
        pairs: &[(usize, usize)],
    ) {
        sums.drain(..size);
        sums.resize(2 * size, self.0.zero());
        for product in products(operands, size, pairs, |a, b| self.0.convolve(a, b)) {
            sums.iter_mut().zip(&product).for_each(|(sum, term)| *sum = self.0.add(sum, term));
        }
    }

    fn total<'a>(
        &self,
        direct: [Operands<'_, R::Element>; 2],
        levels: impl Iterator<Item = (&'a Vec<R::Element>, usize)>,
    ) -> R::Element {
        let sum = self.0.dot(crossed(direct[0]).chain(crossed(direct[1])));
        levels.fold(sum, |sum, (level, offset)| self.0.add(&sum, &level[offset]))
    }
}

/// Q: each level keeps numerators over one denominator, so a coefficient is reduced only once.
struct Fractions;

impl Blocks for Fractions {
    type Element = BigRational;
    type Level = (Vec<BigInt>, BigInt);
    const BASE: usize = 2;
    const RADIX: usize = 2;

    fn level(&self, size: usize) -> Self::Level {
        (vec![BigInt::ZERO; 2 * size], 1.into())
    }

    fn advance(
        &self,
        (sums, denominator): &mut Self::Level,
        size: usize,
        operands: Operands<'_, BigRational>,
        pairs: &[(usize, usize)],
    ) {
        sums.drain(..size);
        sums.resize(2 * size, BigInt::ZERO);
        let multiply = |a: &[BigRational], b: &[BigRational]| {
            let (a, b) = (clear_denominators(a), clear_denominators(b));
            (Integers.convolve(&a.0, &b.0), kernel::mul(&a.1, &b.1))
        };
        for (product, scale) in products(operands, size, pairs, multiply) {
            let common = kernel::gcd(denominator, &scale);
            let [ours, theirs] = [&scale, &*denominator].map(|n| kernel::div_floor(n, &common).0);
            let terms = product.iter().chain(std::iter::repeat(&BigInt::ZERO));
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum = kernel::dot([(&*sum, &ours), (term, &theirs)].into_iter());
            }
            *denominator = kernel::mul(denominator, &ours);
        }
    }

    fn total<'a>(
        &self,
        direct: [Operands<'_, BigRational>; 2],
        levels: impl Iterator<Item = (&'a Self::Level, usize)>,
    ) -> BigRational {
        let mut sum = FractionSum::new();
        for (a, b) in crossed(direct[0]).chain(crossed(direct[1])) {
            sum.add(&kernel::mul(a.numer(), b.numer()), &kernel::mul(a.denom(), b.denom()));
        }
        levels.for_each(|((sums, denominator), offset)| sum.add(&sums[offset], denominator));
        sum.finish()
    }
}

/// Z/m for a word m: wide levels, in which each block is transformed once.
struct Words(Zmod);

struct WordLevel {
    plan: BlockPlan,
    sums: Vec<u64>,
    /// For each operand, the transforms of its first blocks and of its latest, with their indices.
    spectra: [Vec<Option<(usize, Spectrum)>>; 2],
}

impl Blocks for Words {
    type Element = u64;
    type Level = WordLevel;
    const BASE: usize = 64;
    const RADIX: usize = 8;

    fn level(&self, size: usize) -> WordLevel {
        let spectra = [(); 2].map(|()| (0..2 * Self::RADIX).map(|_| None).collect());
        WordLevel {
            plan: BlockPlan::new(self.0.0, size, 2 * Self::RADIX),
            sums: vec![0; size],
            spectra,
        }
    }

    fn advance(
        &self,
        level: &mut WordLevel,
        size: usize,
        (a, b): Operands<'_, u64>,
        pairs: &[(usize, usize)],
    ) {
        let slot = |index: usize| {
            if index < Self::RADIX { index } else { Self::RADIX + index % Self::RADIX }
        };
        let second = usize::from(!std::ptr::eq(a, b));
        for (side, all, index) in pairs.iter().flat_map(|&(u, v)| [(0, a, u), (second, b, v)]) {
            let kept = &mut level.spectra[side][slot(index)];
            if kept.as_ref().is_none_or(|(held, _)| *held != index) {
                *kept = Some((index, level.plan.transform(block(all, size, index))));
            }
        }
        let spectrum =
            |side: usize, index| level.spectra[side][slot(index)].as_ref().map(|(_, s)| s);
        // A square needs each pair once, and the diagonal comes last among those.
        let kept = pairs.iter().filter(|(u, v)| second == 1 || u <= v);
        let doubled = kept.clone().filter(|(u, v)| second == 0 && u < v).count();
        let pairs: Vec<_> =
            kept.filter_map(|&(u, v)| Some([spectrum(0, u)?, spectrum(second, v)?])).collect();
        level.plan.advance(&pairs, doubled, &mut level.sums);
    }

    #[inline]
    fn total<'a>(
        &self,
        direct: [Operands<'_, u64>; 2],
        levels: impl Iterator<Item = (&'a WordLevel, usize)>,
    ) -> u64 {
        let (m, [(a, b), (c, d)]) = (&self.0.0, direct);
        let first = kernel::crossed_sum(m, a, b);
        // In a square the second is the mirror image of the first.
        let is_mirrored = std::ptr::eq(a, d) && std::ptr::eq(b, c);
        let sum = first + if is_mirrored { first } else { kernel::crossed_sum(m, c, d) };
        m.reduce(levels.fold(sum, |sum, (level, offset)| sum + u128::from(level.sums[offset])))
    }
}

/// A ring of `BigInt` residues that fit a word, run on copies as words.
struct Narrowed(Schedule<Words>, [Vec<u64>; 2]);

impl Product<BigInt> for Narrowed {
    fn coefficient(&mut self, a: &[BigInt], b: &[BigInt], n: usize) -> BigInt {
        for (copy, all) in self.1.iter_mut().zip([a, b]) {
            copy.extend(
                all[copy.len().min(all.len())..].iter().map(|c| self.0.blocks.0.integer(c)),
            );
        }
        self.0.coefficient(&self.1[0], &self.1[1], n).into()
    }
}

/// Up to this length of the shorter operand, one dot product is all that is needed.
const DIRECT_LENGTH: usize = 32;

/// A product of numbers that starts past this coefficient gives so many as dot products. To fill its levels costs some dozens.
const LATE_START: usize = 2048;
const LATE_TERMS: usize = 8;

/// The state of one online product, and the number of coefficients that it has given after a late start.
pub struct Online<R: Ring>(Option<Multiplier<R::Element>>, usize);

impl<R: Ring> Online<R> {
    pub fn new() -> Online<R> {
        Online(None, 0)
    }

    /// Coefficient `n` of the product. Each operand reaches index `n` or is zero past its end, and
    /// later calls must extend the same operands with a larger `n`.
    #[inline]
    pub fn coefficient(
        &mut self,
        ring: &R,
        a: &[R::Element],
        b: &[R::Element],
        n: usize,
    ) -> R::Element {
        let (a, b) = (&a[..a.len().min(n + 1)], &b[..b.len().min(n + 1)]);
        if a.len().min(b.len()) <= DIRECT_LENGTH {
            return coefficient_of_product(ring, a, b, n);
        }
        if self.0.is_none() && n > LATE_START && self.1 < LATE_TERMS {
            let table = ring.table(Internal);
            if table.to_word(&a[0]).is_some() || table.to_rational(&a[0]).is_some() {
                self.1 += 1;
                return coefficient_of_product(ring, a, b, n);
            }
        }
        // If the ring panics, the half-updated state is dropped and later rebuilt.
        let mut product = self
            .0
            .take()
            .or_else(|| ring.table(Internal).multiplier())
            .unwrap_or_else(|| Multiplier::plain(ring));
        let coefficient = product.0.coefficient(a, b, n);
        self.0 = Some(product);
        coefficient
    }
}

/// A method for online products, as a ring chooses it.
pub struct Multiplier<E>(Box<dyn Product<E>>);

impl<E: 'static> Multiplier<E> {
    /// The method of a ring that has its own blocks.
    pub(crate) fn of_blocks(blocks: impl Blocks<Element = E>) -> Multiplier<E> {
        Multiplier(Box::new(Schedule::new(blocks)))
    }

    /// The method that serves any ring.
    pub fn plain(ring: &impl Ring<Element = E>) -> Multiplier<E> {
        Multiplier(Box::new(Schedule::new(Generic(ring.clone()))))
    }
}

impl Multiplier<u64> {
    pub fn of_words(ring: Zmod) -> Multiplier<u64> {
        Multiplier(Box::new(Schedule::new(Words(ring))))
    }
}

impl Multiplier<BigRational> {
    pub fn of_fractions() -> Multiplier<BigRational> {
        Multiplier(Box::new(Schedule::new(Fractions)))
    }
}

impl Multiplier<BigInt> {
    /// The method for residues modulo the ring's characteristic.
    pub fn of_residues(ring: &impl Ring<Element = BigInt>) -> Multiplier<BigInt> {
        match u64::try_from(ring.characteristic()).ok().and_then(|m| Zmod::new(m).ok()) {
            Some(words) => {
                Multiplier(Box::new(Narrowed(Schedule::new(Words(words)), Default::default())))
            }
            None => Multiplier::plain(ring),
        }
    }
}

impl<E> fmt::Debug for Multiplier<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Multiplier")
    }
}
