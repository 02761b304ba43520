//! Quotients, functions and substitutions.
//!
//! Let Ω(n) count the prime factors of n. Multiplying a_n by Ω(n) is a derivation, which stands for d/ds and needs no
//! logarithm in the ring. So exp, log and roots are each one division. In positive characteristic Ω(n) may vanish, and
//! they are compositions.

use super::DirichletSeries;
use super::multiplicative::prime_factor_counts;
use crate::algebra::dynamic::{Scalar, Source};
use crate::algebra::ring::{Ring, power};
use crate::engine::lazy::Step;
use crate::engine::node::{Manner, Shape};
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::{Divisors, dirichlet_solution, need};
use crate::error::{Error, brief, error};
use num_traits::Zero;

/// The coefficient of n^-s in a composition needs the outer series only up to log2(n), and no memo has 2^48 terms.
pub(crate) const REQUIRED_DEPTH: usize = 48;

fn call(name: &str, arguments: impl IntoIterator<Item = Item>) -> Stamp {
    stamp!(Dirichlet, name, Item::list(arguments))
}

impl<R: Ring> DirichletSeries<R> {
    /// 1 over the series. A read fails unless the first coefficient divides what it must.
    #[must_use]
    pub fn inverse(&self) -> DirichletSeries<R> {
        1 / self
    }

    /// The series to a whole power.
    #[must_use]
    pub fn pow(&self, exponent: i64) -> DirichletSeries<R> {
        self.pow_ratio(exponent, 1)
    }

    /// The series to the power `numerator / denominator`. For a root, the first coefficient must be 1.
    ///
    /// ```
    /// use seriatim::{DirichletSeries, Rationals};
    ///
    /// let root = DirichletSeries::zeta(Rationals).pow_ratio(1, 2);
    /// assert_eq!(root.coefficient(4)?.to_string(), "3/8");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> DirichletSeries<R> {
        self.via(|f| f.dirichlet_power(numerator, denominator))
    }

    /// The exponential. The first coefficient must be 0.
    #[must_use]
    pub fn exp(&self) -> DirichletSeries<R> {
        self.via(DynSeries::dirichlet_exp)
    }

    /// The logarithm. The first coefficient must be 1.
    #[must_use]
    pub fn log(&self) -> DirichletSeries<R> {
        self.via(DynSeries::dirichlet_log)
    }

    /// A power series at this one, whose first coefficient must be 0.
    #[must_use]
    pub fn apply(&self, outer: &Series<R>) -> DirichletSeries<R> {
        self.via(|f| f.dirichlet_composition(&outer.erased()))
    }

    /// The series with a s + b in place of s, for a >= 1. A read fails where n^b does not divide a_n.
    #[must_use]
    pub fn substitute(&self, a: u32, b: i64) -> DirichletSeries<R> {
        self.via(|f| f.dirichlet_substitution(a, b))
    }
}

impl DynSeries {
    fn dirichlet_constant(&self, n: i64) -> DynSeries {
        self.int(n).shift(1)
    }

    /// The series past its first term, on the premise that that term is this number.
    fn past_first(&self, first: i64, function: &'static str) -> DynSeries {
        let whole = self.clone();
        self.tail(2).shift(2).provided(move || {
            whole.stream().force(2)?;
            let (ring, own) = (whole.ring(), whole.known(1));
            match ring.try_is_zero(&ring.sub(&own, &ring.int(first)))? {
                true => Ok(()),
                false => Err(error!(
                    Domain,
                    "{function} needs a Dirichlet series whose first coefficient is {first}, not {}",
                    brief(ring.format(&own))
                )),
            }
        })
    }

    fn derivation(&self) -> DynSeries {
        self.hadamard(&prime_factor_counts(self.ring()))
    }

    /// The derivation of log(1 + self).
    fn slope_of_logarithm(&self) -> DynSeries {
        self.derivation().dirichlet_quotient(&(self.dirichlet_constant(1) + self))
    }

    /// The f that has c_n f_n = a_n + the sum of w_d f_(n/d) over the divisors d > 1 of n.
    fn solving(a: &DynSeries, w: &DynSeries, divisors: Divisors) -> DynSeries {
        let shape = Shape { order: 1, ..a.shape().join(w.shape()) };
        let generator = dirichlet_solution(a, w, divisors);
        DynSeries::foreign(Manner::Online, a.ring().clone(), shape, generator)
    }

    /// The series that starts with 1, and has this logarithmic derivation.
    fn with_slope(slope: &DynSeries) -> DynSeries {
        let one = slope.dirichlet_constant(1);
        let divisors = prime_factor_counts(slope.ring()) + &one;
        DynSeries::solving(&one, slope, Divisors::Each(divisors))
    }

    pub(crate) fn dirichlet_quotient(&self, divisor: &DynSeries) -> DynSeries {
        self.mismatch(divisor).unwrap_or_else(|| {
            DynSeries::solving(self, &-divisor, Divisors::First(divisor.clone()))
                .provided_terms(2 * usize::from(!self.shape().join(divisor.shape()).truncated))
                .stamped(call("quotient", [self.into(), divisor.into()]))
        })
    }

    fn has_every_count(&self) -> bool {
        self.ring().characteristic().is_zero()
    }

    pub(crate) fn dirichlet_exp(&self) -> DynSeries {
        let rest = self.past_first(0, "exp");
        let value = match self.has_every_count() {
            true => DynSeries::with_slope(&rest.derivation()),
            false => rest.by_horner(&self.dirichlet_constant(1).exp()),
        };
        value.stamped(call("exp", [self.into()]))
    }

    pub(crate) fn dirichlet_log(&self) -> DynSeries {
        let (rest, one) = (self.past_first(1, "log"), self.dirichlet_constant(1));
        let value = if self.has_every_count() {
            let slope = rest.slope_of_logarithm();
            let divisors = Divisors::Each(prime_factor_counts(self.ring()) + one);
            DynSeries::solving(&slope, &self.int(0), divisors)
        } else {
            rest.by_horner(&(1i64 + one).log())
        };
        value.stamped(call("log", [self.into()]))
    }

    pub(crate) fn dirichlet_power(&self, numerator: i64, denominator: u32) -> DynSeries {
        if denominator == 0 {
            return Series::failed(
                self.ring().clone(),
                error!(Domain, "an exponent has denominator zero"),
            );
        }
        let (one, exponent) = (
            self.dirichlet_constant(1),
            num_rational::Ratio::new(i128::from(numerator), denominator.into()),
        );
        let (above, below) = (*exponent.numer() as i64, *exponent.denom() as u32);
        if below == 1 {
            let positive = || power(self, &above.unsigned_abs().into(), DynSeries::dirichlet_times);
            return match above {
                0 => one,
                1.. => positive(),
                _ => one.dirichlet_quotient(&positive()),
            };
        }
        let rest = self.past_first(1, "a root");
        let value = if self.has_every_count() {
            let slope = rest.slope_of_logarithm();
            DynSeries::with_slope(&(slope * above / i64::from(below)))
        } else {
            rest.by_horner(&(1i64 + one).pow_ratio(above, below))
        };
        value.stamped(call("power", [self.into(), numerator.into(), denominator.into()]))
    }

    /// Each level is read half as far as the one around it, so all together cost two products.
    fn by_horner(&self, outer: &DynSeries) -> DynSeries {
        let constant = |k: usize| {
            let outer = outer.clone();
            let shape = Shape { order: 1, support: 2, ..outer.shape().blurred() };
            Series::generate_as(
                Manner::Online,
                self.ring().clone(),
                shape,
                move |own, target, _| {
                    own.pad(1);
                    if own.len() == 1 && target > 1 {
                        need!(outer, k + 1);
                        own.push(outer.known(k));
                    }
                    own.pad(target);
                    Ok(Step::Done)
                },
            )
        };
        let levels = (0..REQUIRED_DEPTH).rev();
        levels.fold(self.int(0), |inner, k| constant(k) + self.dirichlet_product(&inner))
    }

    pub(crate) fn dirichlet_composition(&self, outer: &DynSeries) -> DynSeries {
        self.mismatch(outer).unwrap_or_else(|| {
            let value = self.past_first(0, "a composition").by_horner(outer);
            value.stamped(call("composition", [self.into(), outer.into()]))
        })
    }

    /// The series with a_n over n^b.
    fn weighted(&self, b: i64) -> DynSeries {
        let ring = self.ring().clone();
        self.termwise(ring.clone(), self.shape().clone(), Source::Later(0), move |n, a| {
            if n == 0 || b < 0 && ring.is_zero(&a) {
                return Ok(a);
            }
            let base = ring.int(n as i64);
            crate::limit::power(&ring, &base, b.unsigned_abs())?;
            let power = ring.pow(&base, b.unsigned_abs());
            if b < 0 {
                return Ok(ring.mul(&a, &power));
            }
            ring.divide(&a, &power).ok_or_else(|| -> Error {
                let (a, name) = (brief(ring.format(&a)), ring.name());
                error!(
                    NotDivisible,
                    "the shift of s divides {a} by {n}^{b}, which is not exact in {name}"
                )
            })
        })
    }

    /// The series with a_n at n^a.
    fn dilated(&self, a: u32) -> DynSeries {
        let (source, ring) = (self.clone(), self.ring().clone());
        let order = self.shape().order.checked_pow(a).unwrap_or(usize::MAX).max(1);
        let shape = Shape { order, ..self.shape().blurred() };
        Series::generate_as(Manner::Online, ring, shape, move |own, target, _| {
            own.pad(1);
            let place = |n: usize| n.checked_pow(a).unwrap_or(usize::MAX);
            let next = (own.len() as f64).powf(f64::from(a).recip()) as usize;
            let n = (next.saturating_sub(1).max(1)..)
                .find(|&n| place(n) >= own.len())
                .unwrap_or(usize::MAX);
            own.pad(place(n).min(target));
            if place(n) < target {
                need!(source, n + 1);
                let term: Scalar = source.known(n);
                own.push(term);
            }
            Ok(Step::Done)
        })
    }

    pub(crate) fn dirichlet_substitution(&self, a: u32, b: i64) -> DynSeries {
        let shifted = if b == 0 { self.clone() } else { self.weighted(b) };
        let value = match a {
            0 => {
                return Series::failed(
                    self.ring().clone(),
                    error!(Domain, "s -> a s + b needs a >= 1"),
                );
            }
            1 if b == 0 => return shifted,
            1 => shifted,
            _ => shifted.dilated(a),
        };
        value.stamped(call("substitution", [self.into(), a.into(), b.into()]))
    }
}
