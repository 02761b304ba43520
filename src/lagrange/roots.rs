//! The series for a p-adic root: Proposition 2.2 and section 3.
//!
//! Each is the reversion of c_1 x + c_2 x^2 + ... at -c_0. The reverted series has integral
//! coefficients when c_1 is a unit, so its term n has valuation at least (n + 1) v(c_0). That gives
//! the number of terms, and shows that the formulas hold at p = 2 as well.

use super::bell::{alternating, binomial, exponential, factorial, falling, sign, table};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::budget;
use crate::engine::padic::{Adic, Padic, Qp};
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::error::{Result, bail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::fmt;
use std::sync::Arc;

type Terms = Arc<dyn Fn(usize) -> Vec<BigRational> + Send + Sync>;

/// A p-adic root of an integer polynomial, as an integer plus an explicit series of rationals.
///
/// ```
/// use seriatim::{Integers, Poly, Qp, lagrange::RootFormula};
///
/// let f = Poly::from_integers(Integers, [1, 11, -5]);
/// let formula = RootFormula::quadratic(&f, &Qp::with_prime(7)?, 1)?;
/// assert_eq!(formula.terms(3)[2].to_string(), "-17150");
/// assert_eq!(formula.terms_needed(15), 14);
/// assert_eq!(formula.value().modulo(15)?, 1937563805906u64.into());
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct RootFormula {
    field: Qp,
    start: BigInt,
    terms: Terms,
    /// Term n has valuation at least `first + n * step`; `None` if every term is zero.
    growth: Option<(usize, usize)>,
    /// The call that gives its value.
    call: Stamp,
}

fn q(n: BigInt) -> BigRational {
    BigRational::from_integer(n)
}

fn pow(a: &BigRational, n: usize) -> BigRational {
    Rationals.pow(a, n as u64)
}

/// The coefficients c_j of f(start + x), with c_0 = 0 and c_1 != 0 modulo p.
fn expand(f: &Poly<Integers>, field: &Qp, start: &BigInt) -> Result<Vec<BigRational>> {
    budget::stoppable(|| {
        let shifted = f.compose(&f.with(vec![start.clone(), 1.into()]));
        if field.order(&shifted.coefficient(0)) == Some(0)
            || field.order(&shifted.coefficient(1)) != Some(0)
        {
            bail!(
                Domain,
                "{start} is not a simple root of the polynomial modulo {}",
                field.prime()
            );
        }
        Ok((0..shifted.len().max(4)).map(|j| q(shifted.coefficient(j))).collect())
    })
}

fn each(term: impl Fn(usize) -> BigRational + Send + Sync + 'static) -> Terms {
    Arc::new(move |count| (0..count).map(&term).collect())
}

/// The terms of (2.4), times a scale.
fn binomial_terms(c: Vec<BigRational>, scale: BigRational) -> Terms {
    Arc::new(move |count| {
        let bell = table(&Rationals, 2 * count, &exponential(&c[1..]));
        let term = |n: usize| {
            let part = |k: usize| {
                q(sign(n - k + 1) * binomial(2 * n + 1, n - k)) / pow(&c[1], k) * &bell[n + k][k]
            };
            (0..=n).map(part).sum::<BigRational>() / factorial(n + 1)
                * pow(&(&c[0] / &c[1]), n + 1)
                * &scale
        };
        (0..count).map(term).collect()
    })
}

/// The terms of Proposition 3.8, which for l = 2 and m = 3 are those of (3.7).
fn two_power_terms(c: Vec<BigRational>, l: usize, m: usize) -> Terms {
    each(move |k| {
        let ratio = &c[0] / &c[1];
        let part = |j: usize| {
            let e = m * (k - j) + l * j;
            let count =
                BigRational::new(sign(e) * binomial(k, j) * binomial(e, k), (e - k + 1).into());
            count * pow(&c[l], j) * pow(&(pow(&ratio, m - l) * &c[m]), k - j)
        };
        -&ratio * (0..=k).map(part).sum::<BigRational>() * pow(&(pow(&ratio, l - 1) / &c[1]), k)
    })
}

impl RootFormula {
    /// For terms of valuation at least (1 + n `stride`) v(c_0).
    fn new(
        field: &Qp,
        start: BigInt,
        constant: &BigRational,
        stride: usize,
        terms: Terms,
        (name, f, n): (&str, &Poly<Integers>, Item),
    ) -> RootFormula {
        let call = stamp!(RootFormula, field, name, f, n);
        let growth =
            field.order(constant.numer()).map(|order| (order, order.saturating_mul(stride)));
        RootFormula { field: field.clone(), start, terms, growth, call }
    }

    /// Formula (2.3), for the root that is 0 modulo p.
    ///
    /// # Errors
    /// Unless 0 is a simple root modulo p.
    pub fn by_inversion(f: &Poly<Integers>, field: &Qp) -> Result<RootFormula> {
        let c = expand(f, field, &BigInt::ZERO)?;
        let (ratio, scaled) = (&c[0] / &c[1], c[2..].iter().map(|a| a / &c[1]).collect::<Vec<_>>());
        let terms = move |count: usize| {
            let term = |(n, row): (usize, &Vec<_>)| {
                alternating(n, row) * sign(n + 1) / factorial(n) * pow(&ratio, n + 1)
            };
            table(&Rationals, count, &exponential(&scaled))
                .iter()
                .take(count)
                .enumerate()
                .map(term)
                .collect()
        };
        Ok(RootFormula::new(
            field,
            BigInt::ZERO,
            &c[0],
            1,
            Arc::new(terms),
            ("inversion", f, 0i64.into()),
        ))
    }

    /// Formula (2.4), for the root that is 0 modulo p.
    ///
    /// # Errors
    /// Unless 0 is a simple root modulo p.
    pub fn by_binomials(f: &Poly<Integers>, field: &Qp) -> Result<RootFormula> {
        expand(f, field, &BigInt::ZERO)?;
        RootFormula::hensel(f, field, 0)
    }

    /// Formula (2.5), for the root of x^m + a x - b that is 0 modulo p.
    ///
    /// # Errors
    /// Unless m > 1, and p divides b but not a.
    pub fn trinomial(
        m: usize,
        a: impl Into<BigInt>,
        b: impl Into<BigInt>,
        field: &Qp,
    ) -> Result<RootFormula> {
        let linear = Poly::trusted(Integers, vec![-b.into(), a.into()]);
        let c = expand(&linear, field, &BigInt::ZERO)?;
        if m < 2 {
            bail!(Domain, "a trinomial x^m + a x - b needs m > 1");
        }
        let (a, ratio) = (c[1].clone(), -&c[0] / &c[1]);
        let term = move |k: usize| {
            let degree = m.checked_mul(k).expect("the term is too large to write");
            q(sign(k) * binomial(degree, k)) / pow(&a, k) / BigInt::from(degree - k + 1)
                * pow(&ratio, degree - k + 1)
        };
        Ok(RootFormula::new(
            field,
            BigInt::ZERO,
            &c[0],
            m - 1,
            each(term),
            ("trinomial", &linear, m.into()),
        ))
    }

    /// Theorem 3.3, which is Theorem 3.1 when f'(start) is a unit: the root near `start`.
    ///
    /// # Errors
    /// Unless v(f(start)) > 2 v(f'(start)).
    pub fn hensel(f: &Poly<Integers>, field: &Qp, start: impl Into<BigInt>) -> Result<RootFormula> {
        budget::stoppable(|| {
            let start = start.into();
            let kappa = field.order(&f.derivative().evaluate(&start));
            let scale = field.raise(BigInt::one(), kappa.unwrap_or(0));
            let g =
                f.compose(&f.with(vec![start.clone(), scale.clone()])).unscale(&(&scale * &scale));
            let Some(c) = g.and_then(|g| expand(&g, field, &BigInt::ZERO).ok()) else {
                bail!(Domain, "the formula needs v(f(a)) > 2 v(f'(a)), which fails at a = {start}");
            };
            let call = ("hensel", f, (&start).into());
            let mut formula =
                RootFormula::new(field, start, &c[0].clone(), 1, binomial_terms(c, q(scale)), call);
            formula.growth = formula.growth.map(|(first, step)| (first + kappa.unwrap_or(0), step));
            Ok(formula)
        })
    }

    /// Formula (3.4), with its Catalan numbers.
    ///
    /// # Errors
    /// Unless `f` has degree at most 2 and `start` is a simple root modulo p.
    pub fn quadratic(
        f: &Poly<Integers>,
        field: &Qp,
        start: impl Into<BigInt>,
    ) -> Result<RootFormula> {
        let start = start.into();
        let c = expand(of_degree(f, 2)?, field, &start)?;
        let (first, ratio) = (-&c[0] / &c[1], &c[0] * &c[2] / pow(&c[1], 2));
        let term = move |n: usize| &first * (binomial(2 * n, n) / (n + 1)) * pow(&ratio, n);
        let call = ("quadratic", f, (&start).into());
        Ok(RootFormula::new(field, start, &c[0], 1, each(term), call))
    }

    /// Formula (3.7).
    ///
    /// # Errors
    /// Unless `f` has degree at most 3 and `start` is a simple root modulo p.
    pub fn cubic(f: &Poly<Integers>, field: &Qp, start: impl Into<BigInt>) -> Result<RootFormula> {
        let start = start.into();
        let c = expand(of_degree(f, 3)?, field, &start)?;
        let call = ("cubic", f, (&start).into());
        Ok(RootFormula::new(field, start, &c[0].clone(), 1, two_power_terms(c, 2, 3), call))
    }

    /// Proposition 3.8, for the root of a_0 + a_1 x + a_l x^l + a_m x^m that is 0 modulo p.
    ///
    /// # Errors
    /// Unless `f` has exactly two terms above x, and 0 is a simple root modulo p.
    pub fn quadrinomial(f: &Poly<Integers>, field: &Qp) -> Result<RootFormula> {
        let c = expand(f, field, &BigInt::ZERO)?;
        let [l, m] = (2..c.len()).filter(|&j| !c[j].is_zero()).collect::<Vec<_>>()[..] else {
            bail!(Domain, "the polynomial must have exactly two terms above x");
        };
        let call = ("quadrinomial", f, 0i64.into());
        Ok(RootFormula::new(
            field,
            BigInt::ZERO,
            &c[0].clone(),
            l - 1,
            two_power_terms(c, l, m),
            call,
        ))
    }

    /// Proposition 3.9: the (p - 1)-st root of unity that is congruent to `start`.
    ///
    /// # Errors
    /// If p divides `start`, or p exceeds 2^16, where the terms are too large to write.
    pub fn teichmuller(field: &Qp, start: impl Into<BigInt>) -> Result<RootFormula> {
        let start = start.into();
        let Ok(m) = u16::try_from(field.prime() - 1).map(usize::from) else {
            bail!(
                Limit,
                "the formula is offered for primes up to 2^16; Padic::teichmuller has no limit"
            );
        };
        if field.order(&start) != Some(0) {
            bail!(Domain, "teichmuller needs a unit of Z_{}", field.prime());
        }
        let r = q(start.clone());
        let constant = pow(&r, m) - BigInt::one();
        let ratio = &constant / (pow(&r, m - 1) * BigInt::from(m));
        let term = move |n: usize| {
            let part = |k: usize| {
                let inner: BigInt =
                    (0..=k).map(|j| sign(n - j) * binomial(k, j) * falling(j * m, n + k)).sum();
                BigRational::new(
                    inner * binomial(2 * n + 1, n - k),
                    factorial(k) * BigInt::from(m).pow(k as u32),
                )
            };
            -&ratio * (0..=n).map(part).sum::<BigRational>() / factorial(n + 1)
                * pow(&(&ratio / &r), n)
        };
        let call = ("teichmuller", &Poly::zero(Integers), (&start).into());
        Ok(RootFormula::new(field, start, &constant, 1, each(term), call))
    }

    /// The integer that the series is added to.
    pub fn start(&self) -> &BigInt {
        &self.start
    }

    /// The first terms of the series.
    ///
    /// # Panics
    /// If they are too large for memory, or else the process aborts.
    pub fn terms(&self, count: usize) -> Vec<BigRational> {
        (self.terms)(count)
    }

    /// How many terms give the root modulo p^digits.
    pub fn terms_needed(&self, digits: usize) -> usize {
        self.growth.map_or(0, |(first, step)| digits.saturating_sub(first).div_ceil(step))
    }

    /// The start plus this many terms.
    ///
    /// # Panics
    /// As [`RootFormula::terms`].
    pub fn partial_sum(&self, count: usize) -> BigRational {
        self.terms(count).iter().fold(q(self.start.clone()), |sum, term| Rationals.add(&sum, term))
    }

    /// The root, computed from the formula when read.
    pub fn value(&self) -> Padic {
        let formula = self.clone();
        Adic::computed(&self.field, move |digits| {
            let sum = formula.partial_sum(formula.terms_needed(digits.max(0) as usize));
            formula.field.rational(&sum).approximate(digits)
        })
        .stamped(|| self.call.clone())
    }
}

fn of_degree(f: &Poly<Integers>, most: usize) -> Result<&Poly<Integers>> {
    if f.deg() > most {
        bail!(Domain, "the formula is for degree at most {most}, not {}", f.deg());
    }
    Ok(f)
}

impl fmt::Debug for RootFormula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RootFormula(near {} in Q_{})", self.start, self.field.prime())
    }
}
