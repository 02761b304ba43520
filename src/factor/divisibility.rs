//! Greatest common divisors, divisibility and associates in R[[x]].
//!
//! Polynomials that are coprime in R[x] share no root and no content, so they are coprime in
//! R[[x]] too. That decides all three questions for rational series without factoring.

use super::common::common_primes;
use super::structure::compare_coefficients;
use crate::algebra::pid::Pid;
use crate::algebra::poly::Poly;
use crate::algebra::ring::check_operands;
use crate::budget::{self, Search};
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail};
use crate::weierstrass::TERMS_BEFORE_NORM;

impl<R: Pid> Series<R> {
    fn numerators(&self, other: &Series<R>) -> Result<Option<(Poly<R>, Poly<R>)>> {
        check_operands(self.ring(), other.ring())?;
        Ok(self.lowest_terms()?.zip(other.lowest_terms()?).map(|((a, _), (b, _))| (a, b)))
    }

    /// A greatest common divisor in R\[\[x\]\]. For polynomial and rational series it is a
    /// polynomial, and is always found. For algebraic ones it is a product of normal forms.
    ///
    /// # Errors
    /// For other series, undecided unless they factor and share no prime but x and constants: that
    /// two such primes are equal cannot be proved from finitely many terms.
    pub fn gcd(&self, other: &Series<R>) -> Result<Series<R>> {
        Ok(self.common_divisor(other)?.stamped(stamp!(Gcd, self.dynamic_ring(), self, other)))
    }

    fn common_divisor(&self, other: &Series<R>) -> Result<Series<R>> {
        if let Some((a, b)) = self.numerators(other)? {
            let divisor = a.gcd(&b)?;
            let is_unit = self.ring().inverse(&divisor.coefficient(0)).is_some();
            return Ok(if is_unit { self.int(1) } else { divisor.into() });
        }
        let (Some(i), Some(j)) = (self.valuation()?, other.valuation()?) else {
            return Ok(self + other);
        };
        let mut divisor = self.int(1).shift(i.min(j));
        let lowest = self.ring().gcd(&self.known(i), &other.known(j))?;
        if self.ring().inverse(&lowest).is_some() {
            return Ok(divisor);
        }
        if let Some(primes) =
            budget::stoppable(|| common_primes([&self.tail(i), &other.tail(j)], &lowest))?
        {
            let shared = primes.into_iter().filter(|(_, [a, b])| *a > 0 && *b > 0);
            return Ok(shared
                .fold(divisor, |product, (prime, [a, b])| product * prime.pow(a.min(b) as i64)));
        }
        let (ours, theirs) = (self.factor()?, other.factor()?);
        for (a, b) in
            ours.factors().iter().flat_map(|a| theirs.factors().iter().map(move |b| (a, b)))
        {
            match (a.prime(), b.prime()) {
                (Some(p), Some(q))
                    if a.kind() == b.kind() && self.ring().equal(p, q) && a.local().is_none() =>
                {
                    divisor *= a.series().pow(a.multiplicity().min(b.multiplicity()) as i64);
                }
                _ if a.local().is_some()
                    && b.local().is_some()
                    && compare_coefficients(a.series(), b.series(), false)?.is_eq() =>
                {
                    bail!(
                        Precision,
                        "undecided: two factors agree as far as the input fixes them; give more terms"
                    );
                }
                _ => {}
            }
        }
        Ok(divisor)
    }

    /// Whether this series divides `other` in R\[\[x\]\].
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let x = Series::x(Integers);
    /// assert!(((2 + &x) * (1 + 5 * &x)).divides(&(4 - x.pow(2)))?);
    /// assert!(!(2 + &x).divides(&(6 + &x))?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless both are rational or algebraic, or this one is a unit times a power of x, only "no"
    /// can be proved, and the search for it may end undecided.
    pub fn divides(&self, other: &Series<R>) -> Result<bool> {
        let ring = self.ring();
        let exact = self.numerators(other)?.is_some();
        let Some(order) = self.valuation()? else { return Ok(other.valuation()?.is_none()) };
        let quotient = other / self;
        let outcome = if exact {
            quotient.to_fraction().map(drop)
        } else if ring.inverse(&self.known(order)).is_some() {
            return Ok(other.truncate(order)?.is_zero());
        } else if other.lowest_terms()?.is_some_and(|(f, _)| f.is_zero()) {
            Ok(())
        } else {
            match quotient.force(TERMS_BEFORE_NORM).map(|()| self.divides_by_primes(order, other)) {
                Ok(Ok(None)) => {
                    let search = Search::to_refute("whether one series divides another");
                    (1..).try_for_each(|count| {
                        quotient.force(count).and_then(|()| search.step(count))
                    })
                }
                Ok(verdict) => return verdict.map(|verdict| verdict == Some(true)),
                Err(error) => Err(error),
            }
        };
        match outcome {
            Err(error) if error.kind() == ErrorKind::NotDivisible => Ok(false),
            other => other.map(|()| true),
        }
    }

    /// The same for algebraic series, where this one has that valuation and the other has no lower.
    fn divides_by_primes(&self, order: usize, other: &Series<R>) -> Result<Option<bool>> {
        let theirs = match other.valuation() {
            Ok(None) => return Ok(Some(true)),
            Ok(Some(theirs)) => theirs,
            Err(doubt) if doubt.kind() == ErrorKind::Precision => return Ok(None),
            Err(error) => return Err(error),
        };
        let primes = budget::stoppable(|| {
            common_primes([&self.tail(order), &other.tail(theirs)], &self.known(order))
        })?;
        Ok(primes.map(|primes| primes.iter().all(|(_, [ours, theirs])| ours <= theirs)))
    }

    /// Whether the two series differ by a unit of R\[\[x\]\].
    ///
    /// # Errors
    /// As [`Series::divides`].
    pub fn is_associate(&self, other: &Series<R>) -> Result<bool> {
        self.numerators(other)?;
        let (ours, theirs) = (self.valuation()?, other.valuation()?);
        let Some(order) = ours.filter(|_| ours == theirs) else { return Ok(ours == theirs) };
        let ratio = self.ring().divide(&other.known(order), &self.known(order));
        Ok(ratio.and_then(|ratio| self.ring().inverse(&ratio)).is_some() && self.divides(other)?)
    }
}
