//! Special functions, each from its equation or from the rule for its coefficients.

mod pochhammer;

use super::{DynSeries, Series};
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::node::{Elementary, Origin, Shape};
use crate::engine::recipe::stamp;
use crate::engine::stepwise::{Sequence, not_exact};
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use pochhammer::q_pochhammer;

impl<R: Ring> Series<R> {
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
        self.via(|f| f.named("lambert_w", lambert_w(f)))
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
        sequence(
            &Dynamic::new(ring),
            Sequence::Hypergeometric { upper: Scalar::all(upper), lower: Scalar::all(lower) },
        )
        .typed()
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
        sequence(&Dynamic::new(ring), Sequence::Polylog(weight)).typed()
    }

    /// exp(x + x^p/p + x^(p^2)/p^2 + ...), for p at least 2. If p is a prime, it divides no denominator.
    pub(crate) fn artin_hasse_terms(ring: &R, p: &BigInt) -> Series<R> {
        artin_hasse(Dynamic::new(ring), p).typed()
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

    pub(crate) fn euler_terms(ring: &R) -> Series<R> {
        sequence(&Dynamic::new(ring), Sequence::Euler).typed()
    }

    /// Jacobi's θ_3, the sum of q^(k^2) over all integers k, at q = f. The constant term must be 0.
    /// θ_4 is this at -f.
    #[must_use]
    pub fn theta(&self) -> Series<R> {
        Series::theta_terms(self.ring()).compose(self)
    }

    pub(crate) fn theta_terms(ring: &R) -> Series<R> {
        sequence(&Dynamic::new(ring), Sequence::Theta).typed()
    }

    /// The product of 1 - f q^k for k below `count`, or for all k from 0 if that is `None`. In that case
    /// the constant term of q must be 0.
    #[must_use]
    pub fn q_pochhammer(&self, q: &Series<R>, count: Option<usize>) -> Series<R> {
        self.via(|f| match q_pochhammer(f, &q.erased(), count) {
            product if count.is_some() => product,
            limit => limit.stamped(stamp!(Pochhammer, f, q)),
        })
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
        self.via(|f| with_factorials(f, false))
    }

    /// The series with coefficient n over n!. A read fails where that is not exact.
    #[must_use]
    pub fn to_exponential(&self) -> Series<R> {
        self.via(|f| with_factorials(f, true))
    }
}

fn sequence(ring: &Dynamic, sequence: Sequence) -> DynSeries {
    DynSeries::of(ring, Shape::OPAQUE, Origin::Sequence(sequence))
}

fn with_factorials(f: &DynSeries, divides: bool) -> DynSeries {
    f.moved(Source::Later(0), Origin::Factorials { of: f.clone(), divides }).sized(f.size())
}

fn lambert_w(argument: &DynSeries) -> DynSeries {
    let f = argument.tail(1).shift(1);
    let w = Series::recursive_with_order(f.ring().clone(), 1, |w| f * (-w).exp());
    argument.gives(Elementary::Lambert, argument.guard("LambertW", 0, 0) + w)
}

fn artin_hasse(ring: Dynamic, p: &BigInt) -> DynSeries {
    let powers = sequence(
        &Dynamic::new(&Rationals),
        Sequence::Powers(usize::try_from(p).unwrap_or(usize::MAX)),
    );
    let base = ring.clone();
    let image = move |n, q: BigRational| {
        let [above, below] = [q.numer(), q.denom()].map(|part| base.integer(part));
        base.divide(&above, &below).ok_or_else(|| not_exact(&base, n, &above, &below))
    };
    let terms = powers.by_logarithmic_derivative().typed::<Rationals>();
    terms
        .termwise(ring, Shape::OPAQUE, Source::Later(0), image)
        .known_as(Origin::IntegralAt(p.clone()))
}
