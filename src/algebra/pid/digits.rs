//! Hensel's lemma over Z for many factors at once, a word of digits at a time.
//!
//! The factors are split in two, again and again. In base q, the next digits G_k and H_k of f = G H solve
//! G_k H_0 + H_k G_0 = what the earlier ones leave of f_k, modulo q. The work is quadratic in the digits, as in Monagan, *Linear
//! Hensel lifting for Z_p[x, y] and Z[x] with cubic cost*; but each digit is transformed once, and no number is long.

use super::bezout::Bezout;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring, Zmod};
use crate::kernel::{self, ExactPlan, remainder};
use crate::{budget, order, parallel};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Newton's iteration on each factor is faster below this degree, and above so many words for each degree or in all.
const LEAST_DEGREE: usize = 8;
const WORDS_PER_DEGREE: usize = 40;
const MOST_WORDS: usize = 1 << 12;
/// The transforms of so many words of all the coefficients take about 100 MB.
const MOST_AREA: usize = 1 << 21;
/// With a base of so many bits, two primes hold the sums of the usual requests. The prime itself may have so many.
const BASE_BITS: u32 = 41;
const PRIME_BITS: u32 = 50;
/// From this product of words and degree, the two halves get a thread each.
const PARALLEL_AREA: usize = 1 << 12;

/// The digits of a polynomial in base q.
type Digits = Vec<Poly<Zmod>>;

/// The factors of `f` modulo p^digits that are congruent modulo p to the monic `keys`. `None` if another method is
/// faster, or a key is not a factor that is coprime to its cofactor.
pub fn lift_all(
    p: &BigInt,
    f: &Poly<Integers>,
    keys: &[&Poly<Integers>],
    digits: usize,
) -> Option<Vec<Poly<Integers>>> {
    let p = p.to_u64().filter(|p| p >> PRIME_BITS == 0)?;
    let width = (1u64 << BASE_BITS).ilog(p).max(1);
    let (words, degree) =
        (digits.div_ceil(width as usize).max(1), keys.iter().map(|key| key.deg()).sum::<usize>());
    if degree < LEAST_DEGREE
        || words > MOST_WORDS.min(WORDS_PER_DEGREE * degree).min(MOST_AREA / f.len())
    {
        return None;
    }
    let (field, ring, base) =
        (Zmod::new(p).ok()?, Zmod::new(p.pow(width)).ok()?, p.pow(width).into());
    let mut rest = f.coefficients().to_vec();
    let mut next_digit = |c: &mut BigInt| {
        let (high, digit) = kernel::div_floor(c, &base);
        *c = high;
        ring.integer(&digit)
    };
    let all = (0..words)
        .map(|_| Poly::trusted(ring, rest.iter_mut().map(&mut next_digit).collect()))
        .collect();
    let mut keys: Vec<_> =
        keys.iter().map(|key| key.image(field, |c| field.integer(c))).enumerate().collect();
    order::sort_by_key(&mut keys, |(_, key)| std::cmp::Reverse(key.deg()));
    let mut factors = split(all, keys)?;
    order::sort_by_key(&mut factors, |(place, _)| *place);
    Some(factors.into_iter().map(|(_, factor)| factor).collect())
}

/// The keys come with their places, by descending degree.
fn split(f: Digits, keys: Vec<(usize, Poly<Zmod>)>) -> Option<Vec<(usize, Poly<Integers>)>> {
    let Some((place, first)) = keys.first() else { return Some(Vec::new()) };
    let (field, length) = (*first.ring(), f.iter().map(Poly::len).max()?);
    let image = f[0].image(field, |c| c % field.modulus());
    let is_monic = f[0].leading() == 1 && f[1..].iter().all(|digit| digit.len() < f[0].len());
    if is_monic && keys.len() == 1 && image == *first {
        return Some(vec![(*place, assemble(&f))]);
    }
    let (mut halves, mut degrees) = ([Vec::new(), Vec::new()], [0, 0]);
    for key in keys {
        let side = usize::from(degrees[1] < degrees[0]);
        degrees[side] += key.1.deg();
        halves[side].push(key);
    }
    let g = halves[0].iter().fold(Poly::one(field), |product, (_, key)| product * key);
    let factors = lift(&f, length, &Bezout::of_factor(&image, g)?.lifted(&f[0]));
    let is_heavy = f.len() * degrees[1] >= PARALLEL_AREA;
    let parts =
        parallel::map(is_heavy, factors.into_iter().zip(halves), |(f, keys)| split(f, keys));
    Some(parts.into_iter().collect::<Option<Vec<_>>>()?.concat())
}

/// The digits of both factors of a polynomial of this length.
fn lift(f: &Digits, length: usize, bezout: &Bezout) -> [Digits; 2] {
    let (ring, first) = (*f[0].ring(), bezout.factors());
    let mut plan =
        ExactPlan::new(ring.modulus(), [first[0].len(), length - first[0].deg()], f.len());
    let (mut factors, mut left) = ([Vec::new(), Vec::new()], vec![0i128; length]);
    for (k, digit) in f.iter().enumerate() {
        budget::report("lifting the factors", k, Some(f.len()));
        left.iter_mut().zip(digit.coefficients()).for_each(|(sum, &c)| *sum += i128::from(c));
        plan.subtract((1..k).map(|j| [j, k - j]), &mut left);
        let next = match k {
            0 => first.clone(),
            _ => {
                bezout.solve(digit.with(left.iter().map(|&c| ring.0.div_rem_signed(c).1).collect()))
            }
        };
        plan.push(next.each_ref().map(Poly::coefficients));
        factors.iter_mut().zip(next).for_each(|(factor, digit)| factor.push(digit));
        plan.subtract([[0, k], [k, 0]].into_iter().take(k + 1), &mut left);
        left.iter_mut().for_each(|c| *c = ring.0.div_rem_signed(*c).0);
    }
    factors
}

/// The polynomial with these digits, of which the first is the longest.
fn assemble(digits: &Digits) -> Poly<Integers> {
    let coefficient = |i: usize| {
        let mut limbs = Vec::new();
        for digit in digits.iter().rev() {
            budget::spend(limbs.len());
            remainder::multiply_add(&mut limbs, digit.ring().modulus(), digit.coefficient(i));
        }
        kernel::to_natural(&limbs).into()
    };
    Poly::trusted(Integers, (0..digits[0].len()).map(coefficient).collect())
}
