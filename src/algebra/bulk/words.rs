//! Modulo a word: Harvey, *Faster algorithms for the square root and reciprocal of power series* and *Faster
//! exponentials of power series*.
//!
//! The terms are cut into about ten blocks. What the earlier blocks add to the next is a sum of products of their kept
//! transforms, and Newton's step then needs only the first block, which comes by recursion.

use super::{Job, Operation, powers};
use crate::algebra::poly;
use crate::algebra::ring::Zmod;
use crate::budget;
use crate::kernel::{BlockPlan, Spectrum, WordModulus, crossed_sum, recur_words};
use std::collections::VecDeque;

/// Up to this length of a factor, each term is one dot product: modulo half a word, and modulo a whole one. The second row
/// is for a modulus that is 1 modulo 2^[`ROOT_BITS`], and so likely to need one transform where others need several.
const DIRECT_TERMS: [[usize; 2]; 2] = [[700, 300], [360, 100]];
const ROOT_BITS: u32 = 8;
/// Up to this many terms, a composition or a reversion goes by powers.
const POWERED_TERMS: usize = 320;
/// Up to this many integers, each is inverted from a smaller one.
const FEW_RECIPROCALS: usize = 256;
/// The terms are cut into at most so many blocks.
const MOST_BLOCKS: usize = 12;
/// Shorter blocks are too quick to report.
const REPORTED_BLOCK: usize = 1 << 16;
/// So many products are independent while integers are inverted.
const CHAINS: usize = 8;

/// The entry `at_once` in the table of Z/m. The operands are reduced.
pub fn modulo(ring: &Zmod, job: &Job<'_, u64>) -> Option<Vec<u64>> {
    let (m, [f, g], count) = (&ring.0, job.operands, job.count);
    let constant = |f: &[u64]| f.first().copied().unwrap_or(0);
    match job.operation {
        Operation::Quotient => Some(quotient(m, f, g, m.inverse(constant(g))?, count)),
        Operation::Exp if constant(f) == 0 => {
            Some(exp(m, &x_derivative(m, f), &reciprocals(m, count)?))
        }
        Operation::Log if constant(f) == 1 => {
            let (inverses, mut terms) =
                (reciprocals(m, count)?, quotient(m, &x_derivative(m, f), f, 1, count));
            terms.iter_mut().zip(inverses).for_each(|(c, inverse)| *c = m.mul(*c, inverse));
            Some(terms)
        }
        Operation::Root(2) => {
            Some(square_root(m, f, constant(g), m.inverse(m.add(constant(g), constant(g)))?, count))
        }
        Operation::Root(degree) => {
            let (inverses, share) =
                (reciprocals(m, count)?, m.inverse(u64::from(degree) % m.value())?);
            let slope = quotient(m, &x_derivative(m, f), f, m.inverse(constant(f))?, count);
            Some(scaled(m, exp(m, &scaled(m, slope, share), &inverses), constant(g)))
        }
        Operation::Composition if constant(g) == 0 => Some(match count <= POWERED_TERMS {
            true => powers::composition(ring, f, g, count),
            false => poly::substitute(ring, f, g, count),
        }),
        Operation::Reversion if constant(f) == 0 => {
            let first = m.inverse(*f.get(1)?)?;
            let mut terms =
                reversion_start(ring, f, first, count).unwrap_or_else(|| vec![0, first]);
            while terms.len() < count {
                terms.extend(poly::reversion_step(ring, f, &terms, count));
            }
            Some(terms)
        }
        _ => None,
    }
}

fn is_direct(m: &WordModulus, length: usize) -> bool {
    let has_roots = (m.value() - 1).trailing_zeros() >= ROOT_BITS;
    length <= DIRECT_TERMS[usize::from(has_roots)][usize::from(m.value() >> 32 != 0)]
}

/// The terms of a reversion from which Newton's steps lead to `count`, if their indices are units. `first` is term 1.
fn reversion_start(ring: &Zmod, f: &[u64], first: u64, mut count: usize) -> Option<Vec<u64>> {
    while count > POWERED_TERMS {
        count = count / 2 + 1;
    }
    let (m, count) = (&ring.0, count.max(2));
    let inverses = reciprocals(m, count)?;
    let terms = powers::scaled_reversion(ring, quotient(m, &[1], &f[1..], first, count - 1));
    Some(terms.iter().zip(inverses).map(|(&c, inverse)| m.mul(c, inverse)).collect())
}

fn scaled(m: &WordModulus, mut f: Vec<u64>, by: u64) -> Vec<u64> {
    f.iter_mut().for_each(|c| *c = m.mul(*c, by));
    f
}

/// x times the derivative.
fn x_derivative(m: &WordModulus, f: &[u64]) -> Vec<u64> {
    f.iter().zip(0..).map(|(&c, n)| m.mul(c, n)).collect()
}

/// 1/n for each n below `count`, with 0 first; `None` unless all exist. The odd ones share one inversion for each chain.
pub fn reciprocals(m: &WordModulus, count: usize) -> Option<Vec<u64>> {
    if count as u64 > m.value() || m.value().is_multiple_of(2) {
        return None;
    }
    if count <= FEW_RECIPROCALS {
        return few_reciprocals(m, count);
    }
    let (mut all, mut products) = (vec![0; count], [1; CHAINS]);
    for n in (1..count).step_by(2) {
        let product = &mut products[n / 2 % CHAINS];
        (all[n], *product) = (*product, m.mul(*product, n as u64));
    }
    let total = m.inverse(products.iter().fold(1, |total, &product| m.mul(total, product)))?;
    let others = |chain| (0..CHAINS).filter(move |&other| other != chain);
    let mut inverses: [u64; CHAINS] = std::array::from_fn(|chain| {
        others(chain).fold(total, |so_far, other| m.mul(so_far, products[other]))
    });
    for n in (1..count).step_by(2).rev() {
        let inverse = &mut inverses[n / 2 % CHAINS];
        (all[n], *inverse) = (m.mul(all[n], *inverse), m.mul(*inverse, n as u64));
    }
    for n in (2..count).step_by(2) {
        all[n] = halved(m, all[n / 2]);
    }
    budget::spend(count);
    Some(all)
}

/// The same from m = q n + r, which gives 1/n = -q/r. The modulus is odd.
fn few_reciprocals(m: &WordModulus, count: usize) -> Option<Vec<u64>> {
    let mut all = vec![0; count];
    for n in 1..count {
        all[n] = match n {
            1 => 1,
            _ if n % 2 == 0 => halved(m, all[n / 2]),
            _ => {
                let (quotient, rest) = (m.value() / n as u64, m.value() % n as u64);
                (rest != 0).then(|| m.mul(m.value() - quotient, all[rest as usize]))?
            }
        };
    }
    Some(all)
}

/// Half of a residue, for an odd modulus.
fn halved(m: &WordModulus, a: u64) -> u64 {
    a / 2 + (a % 2) * m.value().div_ceil(2)
}

/// The product of a factor with a series that is found a block at a time.
struct BlockProduct {
    plan: BlockPlan,
    block: usize,
    /// Entry i is the transform of blocks i and i + 1 of the factor.
    windows: Vec<Spectrum>,
    /// The blocks that were found, the latest first.
    found: VecDeque<Spectrum>,
}

impl BlockProduct {
    /// For so many terms, and a factor of this length.
    fn new(m: &WordModulus, count: usize, length: usize) -> BlockProduct {
        let block =
            count.div_ceil(MOST_BLOCKS).min(length).next_power_of_two().max(BlockPlan::SHORTEST);
        BlockProduct {
            plan: BlockPlan::new(*m, block, MOST_BLOCKS),
            block,
            windows: Vec::new(),
            found: VecDeque::new(),
        }
    }

    fn with_factor(m: &WordModulus, count: usize, factor: &[u64]) -> BlockProduct {
        let mut product = BlockProduct::new(m, count, factor.len());
        for start in (0..factor.len().min(count - product.block)).step_by(product.block) {
            product.windows.push(
                product.plan.transform(&factor[start..factor.len().min(start + 2 * product.block)]),
            );
        }
        product
    }

    /// Takes in the block before `start`. It returns the next block, filled with what the earlier ones add to the product there.
    fn advance<'a>(&mut self, terms: &'a mut [u64], start: usize) -> &'a mut [u64] {
        if self.block >= REPORTED_BLOCK {
            budget::report("computing terms", start, Some(terms.len()));
        }
        let (earlier, later) = terms.split_at_mut(start);
        self.found.push_front(self.plan.transform(&earlier[start - self.block..]));
        let mut pairs: Vec<_> = self.windows.iter().zip(&self.found).map(|(a, b)| [a, b]).collect();
        // In a square the factor is the series itself, whose last window has only the block just found.
        if let Some(first) = self.found.get(self.windows.len()) {
            pairs.push([&self.found[0], first]);
        }
        let length = self.block.min(later.len());
        self.plan.upper_half(&pairs, &mut later[..length]);
        &mut later[..length]
    }

    /// Forgets the blocks that no window will reach.
    fn trim(&mut self) {
        self.found.truncate(self.windows.len() - 1);
    }
}

/// Replaces `sums[i]` by `f[start + i] - sums[i]`.
fn subtract_from(m: &WordModulus, f: &[u64], start: usize, sums: &mut [u64]) {
    let (inside, past) = sums.split_at_mut(sums.len().min(f.len().saturating_sub(start)));
    inside.iter_mut().zip(&f[start.min(f.len())..]).for_each(|(sum, &c)| *sum = m.sub(c, *sum));
    past.iter_mut().for_each(|sum| *sum = m.sub(0, *sum));
}

/// `first` is the inverse of the constant term of `b`.
fn quotient(m: &WordModulus, a: &[u64], b: &[u64], first: u64, count: usize) -> Vec<u64> {
    let b = &b[..b.len().min(count)];
    if is_direct(m, b.len()) {
        return recur_words(m, b, count, |n, sum| {
            let rest = m.sub(a.get(n).copied().unwrap_or(0), sum);
            if first == 1 { rest } else { m.mul(rest, first) }
        });
    }
    let (mut terms, mut product) = (vec![0; count], BlockProduct::with_factor(m, count, b));
    let inverse = product.plan.transform(&quotient(m, &[1], b, first, product.block));
    for start in (0..count).step_by(product.block) {
        let block = if start == 0 {
            &mut terms[..product.block]
        } else {
            product.advance(&mut terms, start)
        };
        subtract_from(m, a, start, block);
        product.plan.multiply(block, &inverse);
        product.trim();
    }
    terms
}

/// The y with x y' = `slope` y that starts with 1, to as many terms as there are `inverses` of their indices.
fn exp(m: &WordModulus, slope: &[u64], inverses: &[u64]) -> Vec<u64> {
    let (count, slope) = (inverses.len(), &slope[..slope.len().min(inverses.len())]);
    if is_direct(m, slope.len()) {
        return recur_words(
            m,
            slope,
            count,
            |n, sum| if n == 0 { 1 } else { m.mul(sum, inverses[n]) },
        );
    }
    let (mut terms, mut product) = (vec![0; count], BlockProduct::with_factor(m, count, slope));
    let head = exp(m, slope, &inverses[..product.block]);
    terms[..product.block].copy_from_slice(&head);
    let [inverse, head] =
        [&quotient(m, &[1], &head, 1, product.block), &head].map(|f| product.plan.transform(f));
    // By variation of the constant, a block is the first one times an integral.
    for start in (product.block..count).step_by(product.block) {
        let block = product.advance(&mut terms, start);
        product.plan.multiply(block, &inverse);
        block.iter_mut().zip(&inverses[start..]).for_each(|(c, &inverse)| *c = m.mul(*c, inverse));
        product.plan.multiply(block, &head);
        product.trim();
    }
    terms
}

/// The square root that starts with `root`. `share` is 1/(2 `root`).
fn square_root(m: &WordModulus, f: &[u64], root: u64, share: u64, count: usize) -> Vec<u64> {
    let mut terms = vec![0; count];
    if is_direct(m, count) {
        terms[0] = root;
        budget::spend(count * count);
        for n in 1..count {
            // Each product comes twice, but for a square in the middle.
            let cross = crossed_sum(m, &terms[1..n.div_ceil(2)], &terms[n / 2 + 1..n]);
            let middle = if n % 2 == 0 { m.mul(terms[n / 2], terms[n / 2]) } else { 0 };
            let sum = m.reduce(2 * cross + u128::from(middle));
            terms[n] = m.mul(m.sub(f.get(n).copied().unwrap_or(0), sum), share);
        }
        return terms;
    }
    let mut product = BlockProduct::new(m, count, count);
    let (size, head) = (product.block, square_root(m, f, root, share, product.block));
    terms[..size].copy_from_slice(&head);
    let inverse = quotient(m, &[m.mul(share, root)], &head, m.add(share, share), size);
    let inverse = product.plan.transform(&inverse);
    for start in (size..count).step_by(size) {
        if start > size {
            product.windows.push(product.plan.transform(&terms[start - 2 * size..start]));
        }
        let block = product.advance(&mut terms, start);
        subtract_from(m, f, start, block);
        product.plan.multiply(block, &inverse);
    }
    terms
}
