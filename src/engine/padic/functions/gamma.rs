//! Morita's gamma function: Morita, *A p-adic analogue of the Γ-function*.
//!
//! For fixed a, coefficient k in Mahler's expansion of z -> Γ_p(a + p z) has valuation at least
//! k (1 - 1/p) - log_2(k + 1) - 2; `docs/precision.md` derives that from Dwork's bound. So the polynomial through
//! the first values, which are plain products, gives the function to any precision.

use crate::algebra::dynamic::cast;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table};
use crate::budget;
use crate::engine::padic::{Adic, Approximation, Outcome, Padic, Qp, operand};
use crate::engine::padic::{Function, Rule};
use crate::error::{Result, bail, error};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// The most factors that one value may take.
const MOST_FACTORS: u64 = 1 << 34;

impl Padic {
    /// Morita's gamma function on Z_p. At a natural number n it is (-1)^n times the product of the numbers below n
    /// that p does not divide. K digits take about p K small products.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let half = (q5.element(1) / 2).gamma();
    /// assert!(half.pow(2).agrees_to(&q5.element(-1), 100)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn gamma(&self) -> Padic {
        self.apply(Function::Morita)
    }
}

/// The rule of the function on Q_p, which `R` must stand for.
pub(in crate::engine::padic) fn morita<R: Pid>(value: &Adic<R>) -> Rule<R> {
    let rule = cast(value.clone()).ok().and_then(|value| cast(on_qp(value)).ok());
    rule.expect("only a p-adic number has this function")
}

fn on_qp(value: Padic) -> Rule<Integers> {
    let field = value.completion().clone();
    // The function moves its value no more than its argument, except modulo 4.
    let is_two = *field.prime() == 2.into();
    Box::new(move |target, _| {
        let wanted = target.max(if is_two { 3 } else { 1 });
        let x = operand!(value, wanted);
        match x.valuation() {
            Some(v @ ..0) => {
                bail!(Domain, "Morita's gamma function needs valuation at least 0, not {v}")
            }
            None if x.precision() < 0 => bail!(
                Precision,
                "the argument of gamma has too few digits to show that it is integral"
            ),
            _ => {}
        }
        let known = x.precision().min(wanted);
        let digits = if is_two && known == 2 { 1 } else { known };
        let n = field.modulo(known as usize).reduce(x.scaled(0, known));
        Ok(Outcome::Value(Approximation::new(&field, at(&field, &n, digits as usize)?, 0, digits)))
    })
}

/// The function in any completion that has Q_p in it. In a larger one, only a rational argument is known to lie in Q_p.
pub(in crate::engine::padic) fn through_qp<R: Pid>(value: Adic<R>) -> Rule<R> {
    let (place, mut found) = (value.completion().clone(), None);
    Box::new(move |target, _| {
        let image = match &found {
            Some(image) => image,
            None => {
                operand!(value, 0);
                found.insert(place.include(&in_qp(&place, &value)?.gamma()))
            }
        };
        Ok(Outcome::Value(operand!(image, target).as_ref().clone()))
    })
}

fn in_qp<R: Pid>(place: &Completion<R>, a: &Adic<R>) -> Result<Padic> {
    let ring = place.base();
    if place.is_qp() {
        let (field, a) = (Qp::with_prime(place.residue_characteristic())?, a.clone());
        let lineage = crate::engine::padic::Lineage::of([&a]);
        return Ok(Adic::foreign(&field.clone(), lineage, move |target, _| {
            let known = operand!(a, target);
            let unit =
                a.completion().base().table(Internal).to_rational(known.unit()).unwrap_or_default();
            let value =
                Approximation::new(&field, unit.to_integer(), known.floor(), known.precision());
            Ok(Outcome::Value(value))
        }));
    }
    let rational = |[above, below]: &[R::Element; 2]| -> Option<(Qp, BigRational)> {
        let local = ring.table(Internal).as_local()?;
        let quotient = local.ring.fractions().divide((local.of)(above), (local.of)(below))?;
        let q = quotient.coordinates().first().cloned().unwrap_or_else(|| Rationals.zero());
        (quotient.coordinates().len() <= 1).then(|| (local.ring.ground().clone(), q))
    };
    let (field, q) = a.fraction()?.and_then(rational).ok_or_else(|| {
        error!(Domain, "Morita's gamma function needs Q_p, or a rational number in Q_p[w]/(m)")
    })?;
    Ok(field.rational(&q))
}

/// The values at natural numbers, in ascending order.
struct Products<'a> {
    field: &'a Qp,
    digits: usize,
    next: u64,
    product: BigInt,
}

impl Products<'_> {
    fn at(&mut self, n: u64) -> Result<BigInt> {
        let (ring, p) =
            (self.field.modulo(self.digits), self.field.prime().to_u64().unwrap_or(u64::MAX));
        let (most, mut word) = (2 * ring.modulus().bits() + 512, 1u64);
        for k in (self.next..n).filter(|k| k % p != 0) {
            if let Some(longer) = word.checked_mul(k) {
                word = longer;
                continue;
            }
            self.product *= std::mem::replace(&mut word, k);
            if self.product.bits() > most {
                budget::poll()?;
                self.product = ring.reduce(std::mem::take(&mut self.product));
            }
        }
        (self.next, self.product) = (n, ring.reduce(&self.product * word));
        Ok(if n % 2 == 1 { -&self.product } else { self.product.clone() })
    }
}

/// The value at a natural number, modulo p^digits.
fn at(field: &Qp, n: &BigInt, digits: usize) -> Result<BigInt> {
    let (p, small) = (field.prime(), field.prime().to_u64().unwrap_or(u64::MAX));
    let suffices = |&k: &u64| k - k.div_ceil(small) >= digits as u64 + u64::from(k.ilog2()) + 4;
    let count = (digits as u64 + 1..).find(suffices).unwrap_or(u64::MAX);
    let mut products = Products { field, digits, next: 1, product: 1.into() };
    let last = n.to_u64().unwrap_or(u64::MAX).min(count.saturating_mul(small));
    if last > MOST_FACTORS {
        bail!(
            Limit,
            "{digits} digits of Morita's gamma function at this prime take more than the limit of {MOST_FACTORS} products"
        );
    }
    if *n == last.into() {
        return products.at(last);
    }
    // Lagrange's formula, times (count - 1)!.
    let ((z, a), loss) = (n.div_rem(p), (count / (small - 1)) as usize);
    let (ring, a) = (field.modulo(digits + loss), a.to_u64().unwrap_or(0));
    let (mut sum, mut left) = (BigInt::ZERO, ring.one());
    let (mut binomial, mut factorial) = (ring.one(), ring.one());
    for j in 0..count {
        budget::poll()?;
        let (gap, weight) = (&z - j, ring.mul(&binomial, &products.at(a + small * j)?));
        sum = ring.dot([(&weight, &left), (&-sum, &gap)].into_iter());
        left = ring.mul(&left, &gap);
        binomial = binomial * (count - 1 - j) / (j + 1);
        factorial = ring.reduce(factorial * j.max(1));
    }
    let common = field.order(&factorial).unwrap_or(0);
    let inverse = field.invert(&field.lower(factorial, common), digits, None)?;
    Ok(field.modulo(digits).mul(&field.lower(sum, common), &inverse))
}
