//! The values of a p-adic L-function at s = 0, -1, -2, ...
//!
//! Let ψ have a conductor d prime to p, and let N = d q, where q is p, or 4. By Theorem 5.11 of Washington,
//! *Introduction to cyclotomic fields*, L_p(1 - n, ψ ω^i) is -1/(n N) times the sum of
//! ψ(a) ω(a)^(i - n) N^n B_n(a/N) over the units a below N. For the a in one class modulo q, the exponential
//! generating function of that sum is N t/(exp(N t) - 1) times the sum of the ψ(a) exp(a t): one product.
//! The term of N - a equals that of a.

use super::character::Character;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::budget;
use crate::engine::padic::{Approximation, Qp};
use crate::engine::series::Series;
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// ψ ω^i, with each value of ψ replaced by one of its coordinates on the powers of a root of unity. The
/// L-function is linear in those values.
pub struct Coordinate {
    pub field: Qp,
    pub p: u64,
    pub character: Character,
    /// The coordinate of each power of the root of unity.
    pub weights: Vec<BigInt>,
    /// i, modulo the order of ω.
    pub twist: u64,
}

/// The conductor q of ω.
pub fn conductor_of_omega(p: u64) -> u64 {
    if p == 2 { 4 } else { p }
}

pub fn order_of_omega(p: u64) -> u64 {
    (p - 1).max(2)
}

impl Coordinate {
    pub fn q(&self) -> u64 {
        conductor_of_omega(self.p)
    }

    /// The valuation of q.
    pub fn step(&self) -> usize {
        1 + usize::from(self.p == 2)
    }

    /// A bound for the valuation of count!.
    pub fn loss(&self, count: usize) -> usize {
        count / (self.p as usize - 1)
    }

    /// Whether the character is trivial. The value at s is then taken times 1 - u^(1 - s), which removes the pole.
    pub fn has_pole(&self) -> bool {
        self.character.order() == 1 && self.twist == 0
    }

    fn period(&self) -> u64 {
        self.character.conductor() * self.q()
    }

    /// One class of units modulo q from each pair of opposite ones.
    fn classes(&self) -> impl Iterator<Item = u64> {
        1..self.q().div_ceil(2)
    }

    /// The members of a class below N whose weight is not zero, with that.
    fn members(&self, class: u64) -> impl Iterator<Item = (u64, &BigInt)> {
        let weighted =
            |a: u64| Some((a, &self.weights[self.character.exponent(a as i64)? as usize]));
        (class..self.period())
            .step_by(self.q() as usize)
            .filter_map(weighted)
            .filter(|(_, c)| !c.is_zero())
    }

    /// The value at 0, if ω^(i - 1) has no values but 1 and -1, which makes it rational.
    pub fn rational_start(&self) -> Result<Option<BigRational>> {
        let order = order_of_omega(self.p);
        let exponent = (self.twist + order - 1) % order;
        if !(2 * exponent).is_multiple_of(order) {
            return Ok(None);
        }
        let (residues, mut sum) = (crate::Zmod::new(self.q())?, BigInt::ZERO);
        for class in self.classes() {
            let sign = if residues.pow(&class, exponent) == 1 { 1 } else { -1 };
            for (a, weight) in self.members(class) {
                budget::spend(16);
                sum += weight * (sign * (self.period() as i64 - 2 * a as i64));
            }
        }
        if self.has_pole() {
            sum *= -BigInt::from(self.q());
        }
        Ok(Some(BigRational::new(sum, self.period().into())))
    }

    /// The sums of ψ(a) a^k over a class, for k up to `count`.
    fn power_sums(&self, class: u64, count: usize) -> Vec<BigInt> {
        let mut sums = vec![BigInt::ZERO; count + 1];
        for (a, weight) in self.members(class) {
            budget::spend(count * (4 + count / 4));
            let mut power = weight.clone();
            for sum in &mut sums {
                *sum += &power;
                power *= a;
            }
        }
        sums
    }

    /// The first `count` values modulo p^digits.
    pub fn values(&self, count: usize, digits: usize) -> Result<Vec<BigInt>> {
        let (field, period) = (&self.field, self.period());
        let width = field.admit(digits + 2 * self.loss(count) + self.step())?;
        let ring = field.modulo(width);
        // Each factor is scaled by count!, which makes its terms integral.
        let mut scales = vec![ring.one(); count + 1];
        for k in (0..count).rev() {
            scales[k] = ring.reduce(&scales[k + 1] * (k + 1));
        }
        let x = Series::x(Rationals);
        let bernoulli = (&x / (x.exp() - 1)).to_ordinary().coefficients(count + 1)?;
        let (mut kernel, mut power) = (Vec::new(), ring.one());
        for (number, scale) in bernoulli.iter().zip(&scales) {
            let fraction = BigRational::new_raw(number.numer() * &power, number.denom().clone());
            let residue = Approximation::of_rational(field, &fraction, width as i64);
            kernel.push(ring.mul(&residue.scaled(0, width as i64), scale));
            power = field.modulo(width + 1).reduce(power * period);
        }
        let mut sums = vec![BigInt::ZERO; count];
        for class in self.classes() {
            budget::report(
                "summing over residue classes",
                class as usize,
                Some(self.q() as usize / 2),
            );
            budget::poll()?;
            let moments = self.power_sums(class, count);
            let moments: Vec<_> =
                moments.iter().zip(&scales).map(|(a, b)| ring.mul(a, b)).collect();
            let product = ring.convolve_low(&kernel, &moments, count + 1);
            let root = field.element(class).teichmuller().modulo(width)?;
            let (inverse, mut weight) =
                (field.invert(&root, width, None)?, ring.pow(&root, self.twist));
            for (sum, term) in sums.iter_mut().zip(&product[1..]) {
                weight = ring.mul(&weight, &inverse);
                *sum += Integers.mul(&weight, term);
            }
        }
        let mut factorial = BigInt::from(-2);
        let scaled = sums.into_iter().zip(1u64..).map(|(sum, n)| {
            let next = ring.reduce(&factorial * n);
            let sum =
                if self.has_pole() { sum * (1 - ring.pow(&(self.q() + 1).into(), n)) } else { sum };
            ring.mul(&ring.reduce(sum), &std::mem::replace(&mut factorial, next))
        });
        let divisor = ring.reduce(ring.mul(&scales[0], &scales[0]) * period);
        let order = field.order(&divisor).unwrap_or(0);
        let inverse = field.invert(&field.lower(divisor, order), digits, None)?;
        Ok(scaled
            .map(|value| field.modulo(digits).mul(&field.lower(value, order), &inverse))
            .collect())
    }
}
