//! Powers, quotients and arithmetic functions of numbers that depend on indices.

use super::bound::{Atom, Bound};
use super::series::Constant;
use super::walk::Estimator;
use crate::algebra::ring::{Rationals, Ring, primes};
use crate::text::syntax::arithmetic::Arithmetic;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

/// A power or a binomial coefficient of a bound is multiplied out, up to so many factors.
const MOST_FACTORS: u64 = 16;
/// A power b^(c + s u) is kept exactly, up to this s and below this b.
const STEEPEST: u64 = 4;
const LARGEST_BASE: u64 = 1 << 32;
/// In a lower bound for a power, a larger base is replaced by this.
const CAPPED_BASE: u64 = 1 << 16;
/// A higher power or factorial than this is only bounded from below.
const HIGHEST: u64 = 512;

fn natural(q: &BigRational) -> Option<u64> {
    q.to_integer().to_u64().filter(|_| q.is_integer())
}

fn rational(n: u64) -> BigRational {
    BigInt::from(n).into()
}

/// b^(c + s u), for natural b and s.
fn exponential(base: &BigRational, exponent: &Bound) -> Option<Bound> {
    let (c, s) = exponent.affine()?;
    let (count, s) =
        (natural(&c.abs()).filter(|&c| c <= HIGHEST)?, natural(&s).filter(|&s| s <= STEEPEST)?);
    let first = Rationals.pow(base, count);
    let first = Bound::from(if c.is_negative() { Rationals.inverse(&first)? } else { first });
    let factors =
        primes::factor(&natural(base).filter(|&b| b > 0 && b < LARGEST_BASE)?.into()).ok()?;
    factors.iter().try_fold(first, |product, (p, e)| {
        let p = p.to_u64()?;
        let power = Bound::from(Atom::Step)
            .scaled(&rational(p - 1))
            .plus(&Atom::Power(p).into())
            .plus(&1.into());
        product.times(&power.pow(s * *e as u64)?)
    })
}

/// The floor of a polynomial whose fractional part is the same for every index.
fn exact_floor(n: &Bound) -> Option<Bound> {
    let first = n.polynomial()?.coefficient(0);
    Some(n.minus(&(&first - first.floor()).into())).filter(Bound::is_integer)
}

impl Estimator<'_> {
    /// Some number that is at least this.
    pub(super) fn above(&mut self, low: &Bound) -> Bound {
        self.atoms += 1;
        low.plus(&Atom::Free(self.atoms).into())
    }

    /// Some number from `low` to that plus `width`, which is not negative.
    pub(super) fn within(&mut self, low: &Bound, width: &Bound) -> Option<Bound> {
        self.atoms += 1;
        Some(low.plus(&width.times(&Atom::Fraction(self.atoms).into())?))
    }

    pub(super) fn power(&mut self, base: &Constant, exponent: Option<&Bound>) -> Constant {
        let value = match (&base.value, exponent) {
            _ if base.is(1) => Some(1.into()),
            (Some(base), Some(exponent)) => self.power_of(base, exponent),
            _ => None,
        };
        Constant { value, is_regular: base.is_regular }
    }

    fn power_of(&mut self, base: &Bound, exponent: &Bound) -> Option<Bound> {
        let (fixed_base, fixed) = (base.constant(), exponent.constant());
        if let Some(power) = fixed
            .as_ref()
            .and_then(natural)
            .filter(|&n| n <= MOST_FACTORS)
            .and_then(|n| base.pow(n))
        {
            return Some(power);
        }
        if let Some(power) = fixed_base
            .as_ref()
            .zip(fixed.as_ref())
            .filter(|(_, n)| (-*n).is_one())
            .and_then(|(b, _)| Rationals.inverse(b))
        {
            return Some(power.into());
        }
        if fixed_base.as_ref().is_some_and(|b| (-b).is_one()) {
            let half = BigRational::new(1.into(), 2.into());
            return match [0, 1]
                .into_iter()
                .find(|&odd| exponent.minus(&odd.into()).scaled(&half).is_integer())
            {
                Some(odd) => Some((1 - 2 * odd).into()),
                None => self.within(&(-1).into(), &2.into()),
            };
        }
        if let Some(power) = fixed_base.and_then(|b| exponential(&b, exponent)) {
            return Some(power);
        }
        let least = base.least().filter(|least| !least.is_negative())?;
        let low = match exponent.least().filter(|e| !e.is_negative()) {
            // 2^t is at least 1 + t/2.
            Some(e) if least >= rational(2) => {
                let first = e.floor().to_integer().to_u64().map_or(HIGHEST, |e| e.min(HIGHEST));
                let scale = Rationals.pow(&least.floor().min(rational(CAPPED_BASE)), first);
                exponent
                    .minus(&rational(first).into())
                    .scaled(&(&scale / rational(2)))
                    .plus(&scale.into())
            }
            Some(e) if least >= One::one() && e >= One::one() => base.clone(),
            Some(_) if least >= One::one() => 1.into(),
            _ => 0.into(),
        };
        Some(self.above(&low))
    }

    fn factorial(&mut self, n: &Bound) -> Option<Bound> {
        let least = n
            .least()?
            .floor()
            .to_integer()
            .max(0.into())
            .to_u64()
            .map_or(HIGHEST, |n| n.min(HIGHEST));
        let first =
            Bound::from(BigRational::from((1..=least).map(BigInt::from).product::<BigInt>()));
        let is_index = self.start.as_ref().is_some_and(|start| {
            *n == Bound::from(BigRational::from(start.clone())).plus(&Atom::Step.into())
                && *start == least.into()
                && least > 0
        });
        if is_index {
            return first
                .times(&Bound::from(Atom::Step).plus(&Atom::Factorial.into()).plus(&1.into()));
        }
        let low =
            if least > 0 { first.times(&n.minus(&rational(least - 1).into()))? } else { n.clone() };
        Some(self.above(&low))
    }

    fn binomial(&mut self, n: &Bound, k: &Bound) -> Option<Bound> {
        let rest = n.minus(k);
        // The symmetry needs an upper entry that is not negative.
        let count = k.constant().or_else(|| rest.constant().filter(|_| n.is_never_negative()));
        if let Some(count) = count.as_ref().and_then(natural).filter(|&count| count <= MOST_FACTORS)
        {
            let factor = |product: Bound, i: u64| {
                Some(product.times(&n.minus(&rational(i).into()))?.scaled(&rational(i + 1).recip()))
            };
            return (0..count).try_fold(1.into(), factor);
        }
        let at_least_one = |a: &Bound| a.minus(&1.into()).is_never_negative();
        match at_least_one(k) && at_least_one(&rest) {
            true => Some(self.above(n)),
            false => {
                (k.is_never_negative() && rest.is_never_negative()).then(|| self.above(&1.into()))
            }
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        function: Arithmetic,
        arguments: &[&Bound],
    ) -> Option<Bound> {
        let (n, k, one) = (*arguments.first()?, *arguments.last()?, Bound::from(1));
        let half = BigRational::new(1.into(), 2.into());
        match function {
            Arithmetic::Factorial => self.factorial(n),
            Arithmetic::Binomial => self.binomial(n, k),
            Arithmetic::Floor if let Some(floor) = exact_floor(n) => Some(floor),
            Arithmetic::Floor => self.within(&n.minus(&one), &one),
            Arithmetic::Abs if n.is_never_negative() => Some(n.clone()),
            Arithmetic::Abs if Bound::default().minus(n).is_never_negative() => {
                Some(Bound::default().minus(n))
            }
            Arithmetic::Gcd if n.is_never_zero() || k.is_never_zero() => Some(self.above(&one)),
            Arithmetic::Abs | Arithmetic::Gcd => Some(self.above(&0.into())),
            Arithmetic::DoubleFactorial => Some(self.above(n)),
            Arithmetic::Sigma if k.minus(&one).is_never_negative() => Some(self.above(n)),
            Arithmetic::Sigma | Arithmetic::Phi => Some(self.above(&one)),
            Arithmetic::Prime => Some(self.above(&n.plus(&one))),
            Arithmetic::Fibonacci => n.is_never_negative().then(|| self.above(&n.scaled(&half))),
            Arithmetic::Bernoulli => None,
            Arithmetic::Moebius | Arithmetic::Kronecker => self.within(&(-1).into(), &2.into()),
            Arithmetic::IsPrime => self.within(&0.into(), &one),
            Arithmetic::AtZero => Some(one),
        }
    }
}
