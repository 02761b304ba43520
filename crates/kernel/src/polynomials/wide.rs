//! Products of polynomials modulo a number of a few limbs, through as many primes as hold the product over Z.
//!
//! The residues are joined modulo that number itself: Bernstein and Sorenson, *Modular exponentiation via the explicit
//! Chinese remainder theorem*. A polynomial is the limbs of its coefficients, one coefficient after another.

use super::convolve::convolve_words;
use crate::primes::transform_primes;
use crate::words::buffer::Buffer;
use crate::words::limbs;
use crate::words::modulus::{WordModulus, wrapping_inverse};
use crate::{budget, parallel};
use num_bigint::BigUint;
use std::ops::Range;

/// The work for a coefficient is quadratic in its limbs. Past this many, one large integer product is faster.
const MOST_LIMBS: usize = 16;
/// A coefficient of a product is a sum of at most 2 to this power of products.
const LENGTH_BITS: u64 = 32;
/// From this many coefficients, the primes are shared among threads.
const PARALLEL_TERMS: usize = 1 << 11;

/// Evaluates the body with a constant width for the commonest moduli, so that its loops over limbs are unrolled.
macro_rules! for_width {
    ($limbs:expr, |$width:ident| $body:expr) => {
        match $limbs {
            2 => {
                let $width = 2;
                $body
            }
            3 => {
                let $width = 3;
                $body
            }
            4 => {
                let $width = 4;
                $body
            }
            $width => $body,
        }
    };
}

/// One prime q, of those whose product is M.
struct Prime {
    modulus: WordModulus,
    /// The residue of 2^64 times the weight of each limb.
    powers: Vec<u64>,
    /// The inverse of M/q modulo q.
    scale: u64,
    reciprocal: f64,
}

impl Prime {
    /// The residues of the coefficients, by Montgomery's reduction.
    #[inline(always)]
    fn residues(&self, f: &[u64], width: usize) -> Buffer {
        let (q, mut all) = (self.modulus.value(), Buffer::new(f.len() / width));
        let powers = &self.powers[..width];
        let inverse = wrapping_inverse(q).wrapping_neg();
        budget::spend(f.len());
        for (slot, limbs) in all.iter_mut().zip(f.chunks_exact(width)) {
            let sum = dot(limbs, powers);
            let multiple = u128::from((sum as u64).wrapping_mul(inverse)) * u128::from(q);
            // This is a few times q, which is just below 2^50.
            let rough = ((sum + multiple) >> 64) as u64;
            let near = rough - (rough >> 50) * q;
            *slot = near.min(near.wrapping_sub(q));
        }
        all
    }

    /// Some coefficients of the product, times the scale. They are below 2 q.
    fn weights(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
        let residues = |f| for_width!(self.powers.len(), |width| self.residues(f, width));
        let (first, second) = (residues(a), (!std::ptr::eq(a, b)).then(|| residues(b)));
        let mut all =
            convolve_words(&self.modulus, &first, second.as_deref().unwrap_or(&first), wanted);
        let (q, share) =
            (self.modulus.value(), self.modulus.div_rem(u128::from(self.scale) << 64).0);
        for c in &mut all {
            let quotient = c.carrying_mul(share, 0).1;
            *c = c.wrapping_mul(self.scale).wrapping_sub(quotient.wrapping_mul(q));
        }
        all
    }
}

#[inline]
fn dot(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum()
}

/// A modulus m of more than one limb.
pub struct WideModulus {
    limbs: Vec<u64>,
    /// The limbs of m times 2^`shift`, which sets its top bit; and the last of them.
    shifted: Vec<u64>,
    shift: u32,
    top: WordModulus,
    primes: Vec<Prime>,
    /// For each limb, that limb of every M/q and then of -M. They are reduced modulo m, and shifted as it is.
    cofactors: Vec<u64>,
}

impl WideModulus {
    /// `None` if the modulus has one limb, or too many for this method to pay.
    pub fn new(m: &BigUint) -> Option<WideModulus> {
        let width = Some(limbs::count(m)).filter(|width| (2..=MOST_LIMBS).contains(width))?;
        let (mut moduli, mut product) = (Vec::new(), BigUint::from(1u8));
        for q in transform_primes() {
            // A coefficient is then below half the product.
            if product.bits() >= 2 * m.bits() + LENGTH_BITS + 2 {
                break;
            }
            product *= q.value();
            moduli.push(q);
        }
        let shift = (m.bits().wrapping_neg() % 64) as u32;
        let shifted = |n: &BigUint| {
            let mut all = limbs::shifted(n, shift);
            all.resize(width, 0);
            all
        };
        let others: Vec<_> = moduli.iter().map(|q| &product / q.value()).collect();
        let mut columns: Vec<_> = others.iter().map(|n| shifted(&(n % m))).collect();
        columns.push(shifted(&(m - &product % m)));
        let prime = |(&modulus, cofactor): (&WordModulus, &BigUint)| {
            let next = |power: &u64| Some(modulus.shift_in(*power, 0));
            let rest = u64::try_from(cofactor % modulus.value()).ok()?;
            Some(Prime {
                modulus,
                powers: std::iter::successors(Some(1), next).skip(1).take(width).collect(),
                scale: modulus.inverse(rest)?,
                reciprocal: 1.0 / modulus.value() as f64,
            })
        };
        Some(WideModulus {
            limbs: limbs::of(m),
            top: WordModulus::new(shifted(m)[width - 1]),
            shifted: shifted(m),
            shift,
            primes: moduli.iter().zip(&others).map(prime).collect::<Option<_>>()?,
            cofactors: (0..width).flat_map(|k| columns.iter().map(move |c| c[k])).collect(),
        })
    }

    /// The limbs in a coefficient.
    #[inline]
    pub fn width(&self) -> usize {
        self.limbs.len()
    }

    /// A range of the coefficients of a product of polynomials that are reduced.
    pub fn product(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
        let [a, b] = [a, b].map(|f| &f[..f.len().min(wanted.end * self.width())]);
        let is_long = wanted.len() >= PARALLEL_TERMS;
        let all = parallel::map(is_long, self.primes.iter(), |q| q.weights(a, b, wanted.clone()));
        for_width!(self.width(), |width| self.join_all(&all, width))
    }

    /// The coefficients that have these weights for each prime.
    #[inline(always)]
    fn join_all(&self, all: &[Vec<u64>], width: usize) -> Vec<u64> {
        let mut product = vec![0; all[0].len() * width];
        let mut weights = vec![0; self.primes.len() + 1];
        for (n, out) in product.chunks_exact_mut(width).enumerate() {
            budget::spend(weights.len());
            // The sum of the weights times M/q exceeds the coefficient by this multiple of M, rounded down.
            let mut multiple = 0.25;
            for ((weight, list), q) in weights.iter_mut().zip(all).zip(&self.primes) {
                *weight = list[n];
                multiple += list[n] as i64 as f64 * q.reciprocal;
            }
            weights[self.primes.len()] = multiple as i64 as u64;
            self.join(&weights, out);
        }
        product
    }

    /// Writes the sum of the weights times the cofactors, modulo m. The weights add up to less than 2^58.
    #[inline(always)]
    fn join(&self, weights: &[u64], out: &mut [u64]) {
        let (mut sum, shifted) = (0u128, &self.shifted[..out.len()]);
        for (slot, row) in out.iter_mut().zip(self.cofactors.chunks_exact(weights.len())) {
            sum += dot(row, weights);
            (*slot, sum) = (sum as u64, sum >> 64);
        }
        // One step of long division, whose digit may be too large.
        let (digit, mut owed) = (self.top.div_rem(sum << 64 | u128::from(out[out.len() - 1])).0, 0);
        for (slot, &limb) in out.iter_mut().zip(shifted) {
            let (low, high) = limb.carrying_mul(digit, owed);
            let (rest, borrow) = slot.overflowing_sub(low);
            (*slot, owed) = (rest, high + u64::from(borrow));
        }
        let mut top = (sum as u64).wrapping_sub(owed);
        while top != 0 {
            top = top.wrapping_add(add(out, shifted).into());
        }
        let mut above = 0u64;
        for limb in out.iter_mut().rev() {
            (*limb, above) = (*limb >> self.shift | above, limb.unbounded_shl(64 - self.shift));
        }
    }

    /// Replaces `b` by `a - b`. The polynomial `a` may be the shorter.
    pub fn subtract_from(&self, a: &[u64], b: &mut [u64]) {
        let mut limbs = a.iter().copied();
        for coefficient in b.chunks_exact_mut(self.width()) {
            let mut borrow = false;
            for slot in &mut *coefficient {
                (*slot, borrow) = limbs.next().unwrap_or(0).borrowing_sub(*slot, borrow);
            }
            if borrow {
                add(coefficient, &self.limbs);
            }
        }
    }
}

/// Adds a number of the same length, and gives the carry.
#[inline]
fn add(sum: &mut [u64], a: &[u64]) -> bool {
    let mut carry = false;
    sum.iter_mut().zip(a).for_each(|(slot, &limb)| (*slot, carry) = slot.carrying_add(limb, carry));
    carry
}
