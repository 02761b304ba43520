//! Special functions, each from its equation or from the rule for its coefficients.

use super::quotient::not_exact;
use super::termwise::Source;
use super::{Elementary, Origin, Series, Shape};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::lazy::Step;
use crate::engine::relation::{Allowance, Recurrence, falling};
use crate::error::{Result, error};
use crate::limit;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// A polylogarithm of greater weight has no equation that is worth deriving.
const HIGHEST_DESCRIBED_WEIGHT: usize = 64;

type Combination<R, E> = fn(&R, &E, &E) -> Option<E>;

impl<R: Ring> Series<R> {
    /// The series whose coefficient n is `rule(n, coefficient n - 1)`, with 1 for the one before the first.
    fn stepwise(
        ring: &R,
        rule: impl Fn(&R, usize, &R::Element) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        let ring = ring.clone();
        Series::generate(ring.clone(), Shape::OPAQUE, move |own, target, _| {
            let mut last = own.read().last().cloned().unwrap_or_else(|| ring.one());
            for n in own.len()..target {
                budget::poll()?;
                last = rule(&ring, n, &last)?;
                own.push(last.clone());
            }
            Ok(Step::Done)
        })
    }

    /// Lambert's function, the W with W exp(W) = f. The constant term must be 0.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let w = Series::x(Rationals).lambert_w();
    /// assert_eq!(format!("{w:.5}"), "x - x^2 + 3/2*x^3 - 8/3*x^4 + O(x^5)");
    /// ```
    #[must_use]
    pub fn lambert_w(&self) -> Series<R> {
        let f = self.tail(1).shift(1);
        let w = Series::recursive_with_order(self.ring().clone(), 1, |w| f * (-w).exp());
        self.gives(Elementary::Lambert, self.guard("LambertW", 0, 0) + w)
    }

    /// The hypergeometric series with these parameters, at this series. The constant term must be 0.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let squares = Series::x(Integers).hypergeometric(&[2.into(), 2.into()], &[1.into()]);
    /// assert_eq!(squares.coefficient(9)?, 100.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn hypergeometric(&self, upper: &[R::Element], lower: &[R::Element]) -> Series<R> {
        let canonical = |all: &[R::Element]| -> Result<Vec<_>> {
            all.iter().map(|a| self.ring().canonical(a.clone())).collect()
        };
        match canonical(upper).and_then(|upper| Ok((upper, canonical(lower)?))) {
            Ok((upper, lower)) => {
                Series::hypergeometric_terms(self.ring(), upper, lower).compose(self)
            }
            Err(error) => Series::failed(self.ring().clone(), error),
        }
    }

    pub(crate) fn hypergeometric_terms(
        ring: &R,
        upper: Vec<R::Element>,
        lower: Vec<R::Element>,
    ) -> Series<R> {
        // In characteristic p a zero may be undone by a later denominator, so it ends nothing.
        let may_end = ring.characteristic().is_zero();
        let (base, parameters) = (ring.clone(), [lower.clone(), upper.clone()]);
        let recurrence = move || {
            let rise = |product: Poly<R>, a: &R::Element| {
                product * Poly::trusted(base.clone(), vec![base.sub(a, &base.one()), base.one()])
            };
            let below = parameters[0].iter().fold(Poly::x(base.clone()), rise);
            Recurrence::new(
                vec![below, -parameters[1].iter().fold(Poly::one(base.clone()), rise)],
                1,
            )
        };
        let terms = Series::stepwise(ring, move |ring, n, last| {
            if n == 0 || may_end && ring.is_zero(last) {
                return Ok(last.clone());
            }
            let rise = |product, a| ring.mul(&product, &ring.add(a, &ring.int(n as i64 - 1)));
            let above = upper.iter().fold(ring.one(), rise);
            if may_end && ring.is_zero(&above) {
                return Ok(above);
            }
            let (above, below) =
                (ring.mul(last, &above), lower.iter().fold(ring.int(n as i64), rise));
            ring.divide(&above, &below).ok_or_else(|| not_exact(ring, n, &above, &below))
        });
        terms.known_as(Origin::Recurrence(Box::new(recurrence), None))
    }

    /// Bessel's function I of this order. The constant term must be 0.
    #[must_use]
    pub fn bessel_i(&self, order: i32) -> Series<R> {
        self.bessel(order.unsigned_abs(), 1)
    }

    /// Bessel's function J of this order. The constant term must be 0.
    #[must_use]
    pub fn bessel_j(&self, order: i32) -> Series<R> {
        let value = self.bessel(order.unsigned_abs(), -1);
        if order < 0 && order % 2 != 0 { -value } else { value }
    }

    fn bessel(&self, order: u32, sign: i64) -> Series<R> {
        let (half, n) = (self / 2, i64::from(order));
        let first = Series::x(self.ring().clone()).shift(order as usize).tail(1).to_exponential();
        first.compose(&half) * (sign * &half * &half).hypergeometric(&[], &[self.ring().int(n + 1)])
    }

    /// The polylogarithm, the sum of f^k/k^weight for k from 1. The constant term must be 0.
    #[must_use]
    pub fn polylog(&self, weight: i64) -> Series<R> {
        Series::polylog_terms(self.ring(), weight).compose(self)
    }

    pub(crate) fn polylog_terms(ring: &R, weight: i64) -> Series<R> {
        let base = ring.clone();
        let recurrence = move || {
            Allowance::cap(weight.unsigned_abs() as usize, HIGHEST_DESCRIBED_WEIGHT)?;
            let [now, before] = if weight > 0 { [0, -1] } else { [-1, 0] }
                .map(|by| falling(&base, by, 1).pow(weight.unsigned_abs() as u32));
            Recurrence::new(vec![now, -before], 2)
        };
        let terms = Series::stepwise(ring, move |ring, n, _| {
            if n == 0 {
                return Ok(ring.zero());
            }
            limit::power(ring, &ring.int(n as i64), weight.unsigned_abs())?;
            let power = ring.pow(&ring.int(n as i64), weight.unsigned_abs());
            match weight {
                ..=0 => Ok(power),
                _ => ring.inverse(&power).ok_or_else(|| not_exact(ring, n, &ring.one(), &power)),
            }
        });
        terms.known_as(Origin::Recurrence(Box::new(recurrence), None))
    }

    /// exp(x + x^p/p + x^(p^2)/p^2 + ...), for p at least 2. If p is a prime, it divides no denominator.
    pub(crate) fn artin_hasse_terms(ring: &R, p: &BigInt) -> Series<R> {
        let (origin, p) = (Origin::IntegralAt(p.clone()), usize::try_from(p).unwrap_or(usize::MAX));
        let powers = Series::stepwise(&Rationals, move |ring, n, _| {
            Ok(ring.int(n.checked_ilog(p).is_some_and(|k| p.pow(k) == n).into()))
        });
        let base = ring.clone();
        let image = move |n, q: BigRational| {
            let [above, below] = [q.numer(), q.denom()].map(|part| base.integer(part));
            base.divide(&above, &below).ok_or_else(|| not_exact(&base, n, &above, &below))
        };
        let terms = powers.by_logarithmic_derivative();
        terms.termwise(ring.clone(), Shape::OPAQUE, Source::Later(0), image).known_as(origin)
    }

    /// Euler's function, the product of 1 - q^k for k from 1, at q = f. The constant term must be 0.
    ///
    /// ```
    /// use seriatim::{Series, Zmod};
    ///
    /// let partitions = Series::x(Zmod::new(5)?).euler_function().inverse();
    /// assert_eq!(partitions.coefficient(9999)?, 0);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn euler_function(&self) -> Series<R> {
        Series::euler_terms(self.ring()).compose(self)
    }

    /// By the pentagonal number theorem, n has a term when 24 n + 1 is a square.
    pub(crate) fn euler_terms(ring: &R) -> Series<R> {
        Series::stepwise(ring, |ring, n, _| {
            Ok(ring.int(match square_root(24 * n as u64 + 1).map(|root| root % 12) {
                None => 0,
                Some(1 | 11) => 1,
                Some(_) => -1,
            }))
        })
        .known_as(Origin::Combination(Some(Vec::new())))
    }

    /// Jacobi's θ_3, the sum of q^(k^2) over all integers k, at q = f. The constant term must be 0.
    /// θ_4 is this at -f.
    #[must_use]
    pub fn theta(&self) -> Series<R> {
        Series::theta_terms(self.ring()).compose(self)
    }

    pub(crate) fn theta_terms(ring: &R) -> Series<R> {
        Series::stepwise(ring, |ring, n, _| {
            Ok(ring.int(square_root(n as u64).map_or(0, |root| if root == 0 { 1 } else { 2 })))
        })
        .known_as(Origin::Combination(Some(Vec::new())))
    }

    /// The product of 1 - f q^k for k below `count`, or for all k from 0 if that is `None`. In that case
    /// the constant term of q must be 0.
    #[must_use]
    pub fn q_pochhammer(&self, q: &Series<R>, count: Option<usize>) -> Series<R> {
        let f = self.clone();
        let Some(count) = count else {
            let (one, q) = (q.guard("an infinite q-Pochhammer symbol", 0, 1), q.tail(1));
            let term = move |k: usize| -(&f * q.pow(k as i64)).shift(k);
            return (one - self) * Series::product(self.ring().clone(), 1, term);
        };
        let multiples = std::iter::successors(Some(f), |multiple| Some(multiple * q));
        multiples.take(count).map(|multiple| 1 - multiple).chain([self.int(1)]).product()
    }

    /// The series with coefficient n times n!: the ordinary generating function, if this is the
    /// exponential one.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let bell = (Series::x(Rationals).exp() - 1).exp().to_ordinary();
    /// assert_eq!(bell.coefficient(5)?.to_string(), "52");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn to_ordinary(&self) -> Series<R> {
        self.with_factorials(|ring, a, factorial| Some(ring.mul(a, factorial)))
            .known_as(Origin::Factorials { of: self.clone(), divides: false })
    }

    /// The series with coefficient n over n!. A read fails where that is not exact.
    #[must_use]
    pub fn to_exponential(&self) -> Series<R> {
        self.with_factorials(R::divide)
            .known_as(Origin::Factorials { of: self.clone(), divides: true })
    }

    fn with_factorials(&self, combine: Combination<R, R::Element>) -> Series<R> {
        let mut factorial = (0, self.ring().one());
        self.linear(Source::Later(0), move |ring, n, a| {
            if factorial.0 > n {
                factorial = (0, ring.one());
            }
            while factorial.0 < n {
                factorial =
                    (factorial.0 + 1, ring.mul(&factorial.1, &ring.int(factorial.0 as i64 + 1)));
            }
            let inexact = || {
                error!(
                    NotDivisible,
                    "the coefficient of x^{n} cannot be divided by {n}! in {}",
                    ring.name()
                )
            };
            combine(ring, &a, &factorial.1).ok_or_else(inexact)
        })
    }
}

fn square_root(n: u64) -> Option<u64> {
    Some(n.isqrt()).filter(|root| root * root == n)
}
