//! The two stages on one curve.
//!
//! They find a prime p if the order of the point modulo p is a product of prime powers up to a
//! first bound and at most one prime up to a second. The second stage pairs primes as in
//! Montgomery, *Speeding the Pollard and elliptic curve methods of factorization*.

use super::curve::{Curve, Point, Stop, normalise};
use crate::budget;
use crate::error::Result;
use crate::primes::residues::{Modulus, Residue};
use crate::primes::small::primes;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// The least first bound, which is half the short stride.
pub const LEAST_BOUND: u64 = STRIDES[0] / 2;
/// The second bound over the first.
const BOUND_RATIO: u64 = 100;
/// The lengths of a giant step, for low and high bounds. Few numbers are coprime to them.
const STRIDES: [u64; 2] = [2 * 3 * 5 * 7, 2 * 3 * 5 * 7 * 11];
/// The first stage inverts, and so looks for a divisor, after a multiplier of this size.
const MULTIPLIER_BITS: u64 = 8192;
/// The giant steps that share an inversion.
const GIANT_BATCH: usize = 256;

/// A set of baby steps, a bit for each. The long stride has 240 of them.
type Babies = [u64; 4];

/// What all curves with the same bounds share.
pub struct Plan {
    /// Their product is that of the greatest prime powers up to the first bound.
    multipliers: Vec<BigUint>,
    stride: u64,
    /// The numbers below half the stride and coprime to it.
    babies: Vec<u64>,
    first_giant: u64,
    /// For each giant g from the first on, the babies b with a prime among g stride ± b.
    pairs: Vec<Babies>,
}

impl Plan {
    /// The plan for a first bound of at least [`LEAST_BOUND`].
    pub fn new(bound: u64) -> Result<Plan> {
        let stride = STRIDES[usize::from(2 * bound >= STRIDES[1])];
        let babies: Vec<u64> = (1..stride / 2).filter(|baby| baby.gcd(&stride) == 1).collect();
        let mut places = vec![0; stride as usize / 2];
        for (place, &baby) in babies.iter().enumerate() {
            places[baby as usize] = place;
        }
        let nearest_giant = |p: u64| (p + stride / 2) / stride;
        let first_giant = nearest_giant(bound);
        let mut pairs = Vec::new();
        for p in primes(bound + 1..BOUND_RATIO * bound + 1) {
            let giant = nearest_giant(p);
            let row = (giant - first_giant) as usize;
            if row >= pairs.len() {
                budget::poll()?;
                pairs.resize(row + 1, Babies::default());
            }
            let place = places[p.abs_diff(giant * stride) as usize];
            pairs[row][place / 64] |= 1 << (place % 64);
        }
        Ok(Plan { multipliers: multipliers(bound)?, stride, babies, first_giant, pairs })
    }

    /// Runs both stages on Suyama's curve for `sigma`. They reach their end if they find nothing.
    pub fn run(&self, modulus: &Modulus, sigma: u64) -> Result<(), Stop> {
        let (mut curve, mut x) = Curve::suyama(modulus, sigma)?;
        for multiplier in &self.multipliers {
            x = normalise(modulus, &[curve.multiple(&x, multiplier)?])?.remove(0);
        }
        self.second_stage(&mut curve, &x)
    }

    /// If (g stride ± b) Q is at infinity, then g stride Q and b Q have the same x.
    fn second_stage(&self, curve: &mut Curve<'_>, x: &Residue) -> Result<(), Stop> {
        let modulus = curve.modulus;
        let babies = self.baby_steps(curve, x)?;
        let mut giants = Progression::new(curve, x, self.first_giant * self.stride, self.stride)?;
        let mut product = modulus.one();
        let mut difference = modulus.zero();
        let mut spare = modulus.zero();
        let mut steps = 0;
        for batch in self.pairs.chunks(GIANT_BATCH) {
            let points = giants.take(curve, batch.len())?;
            for (giant, partners) in normalise(modulus, &points)?.iter().zip(batch) {
                for (babies, &(mut wanted)) in babies.chunks(64).zip(partners) {
                    while wanted != 0 {
                        modulus.poll(steps)?;
                        let baby = &babies[wanted.trailing_zeros() as usize];
                        modulus.sub(&mut difference, giant, baby);
                        modulus.scale(&mut product, &difference, &mut spare);
                        wanted &= wanted - 1;
                        steps += 1;
                    }
                }
            }
        }
        let divisor = modulus.gcd(&product);
        if divisor.is_one() { Ok(()) } else { Err(Stop::Divisor(divisor)) }
    }

    /// The x of b Q for each baby b. Every baby is 1 or 5 modulo 6.
    fn baby_steps(&self, curve: &mut Curve<'_>, x: &Residue) -> Result<Vec<Residue>, Stop> {
        let count = self.stride.div_ceil(12) as usize;
        let ones = Progression::new(curve, x, 1, 6)?.take(curve, count)?;
        let fives = Progression::new(curve, x, 5, 6)?.take(curve, count)?;
        let point = |&baby: &u64| {
            let class = if baby % 6 == 1 { &ones } else { &fives };
            class[baby as usize / 6].clone()
        };
        normalise(curve.modulus, &self.babies.iter().map(point).collect::<Vec<_>>())
    }
}

fn multipliers(bound: u64) -> Result<Vec<BigUint>> {
    let mut multipliers = Vec::new();
    let mut product = BigUint::one();
    for p in primes(2..bound + 1) {
        if product.bits() > MULTIPLIER_BITS {
            budget::poll()?;
            multipliers.push(std::mem::replace(&mut product, BigUint::one()));
        }
        product *= p.pow(bound.ilog(p));
    }
    multipliers.push(product);
    Ok(multipliers)
}

/// The multiples of a point by the terms of an arithmetic progression.
struct Progression {
    step: Point,
    current: Point,
    next: Point,
}

impl Progression {
    fn new(curve: &mut Curve<'_>, x: &Residue, first: u64, step: u64) -> Result<Progression, Stop> {
        Ok(Progression {
            step: curve.multiple(x, &step.into())?,
            current: curve.multiple(x, &first.into())?,
            next: curve.multiple(x, &(first + step).into())?,
        })
    }

    fn take(&mut self, curve: &mut Curve<'_>, count: usize) -> Result<Vec<Point>> {
        let mut points = Vec::with_capacity(count);
        for i in 0..count {
            curve.modulus.poll(i as u64)?;
            let mut sum = self.next.clone();
            curve.add(&mut sum, &self.step, &self.current);
            let next = std::mem::replace(&mut self.next, sum);
            points.push(std::mem::replace(&mut self.current, next));
        }
        Ok(points)
    }
}
