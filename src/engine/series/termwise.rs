//! Operations in which each coefficient comes from one coefficient of each operand.

use super::{DynSeries, Series};
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::lazy::call_back;
use crate::engine::node::{Manner, Operation, Origin, Shape};
use crate::engine::stepwise::{Rule, mapped};
use crate::error::{Result, brief, error};

impl DynSeries {
    /// An operation that takes its coefficients from `source`, and keeps zeros.
    pub(super) fn moved(&self, source: Source, operation: impl Into<Operation>) -> DynSeries {
        self.build(self.shape().moved(source), operation)
    }

    fn by_rule(&self, ring: Dynamic, shape: Shape, source: Source, rule: Rule) -> DynSeries {
        DynSeries::foreign(Manner::Online, ring, shape, mapped(self, source, rule))
            .sized(self.size())
    }

    fn shifted(&self, n: usize) -> DynSeries {
        let (base, k) = self.unshifted();
        let (base, n) = n.checked_add(k).map_or((self, n), |sum| (base, sum));
        base.moved(Source::Earlier(n), Operation::Shift(base.clone(), n))
    }

    fn coefficientwise_product(&self, other: &DynSeries) -> DynSeries {
        let (a, b) = (self.shape(), other.shape());
        let joined = a.join(b);
        let support = if joined.truncated || joined.is_open() {
            usize::MAX
        } else {
            a.support.min(b.support)
        };
        let shape = Shape { order: a.order.max(b.order), support, ..joined };
        self.mismatch(other).unwrap_or_else(|| {
            self.build(shape, Origin::Hadamard(self.clone(), other.clone()))
                .sized(self.size().or(other.size()))
        })
    }
}

impl<R: Ring> Series<R> {
    /// The series whose coefficient n is `rule(n, a)`, where `a` is the operand's coefficient that
    /// `source` names, and is zero where it names none.
    pub(crate) fn termwise<S: Ring>(
        &self,
        ring: S,
        shape: Shape,
        source: Source,
        mut rule: impl FnMut(usize, R::Element) -> Result<S::Element> + Send + 'static,
    ) -> Series<S> {
        let rule = move |_: &Dynamic, n, a: Scalar| rule(n, a.take()).map(Scalar::new);
        self.erased().by_rule(Dynamic::new(&ring), shape, source, Box::new(rule)).typed()
    }

    /// The series times a scalar.
    #[must_use]
    pub fn scale(&self, by: &R::Element) -> Series<R> {
        self * Series::constant(self.ring().clone(), by.clone())
    }

    /// The series times x^n.
    #[must_use]
    pub fn shift(&self, n: usize) -> Series<R> {
        if n == 0 { self.clone() } else { self.erased().shifted(n).typed() }
    }

    /// As [`Series::shift`], for an exponent that may not fit.
    pub(crate) fn shift_far(&self, n: u128) -> Series<R> {
        let over = || error!(Limit, "the exponent {n} is over the limit of {}", usize::MAX);
        usize::try_from(n)
            .map_or_else(|_| Series::failed(self.ring().clone(), over()), |n| self.shift(n))
    }

    /// The series without its first `n` terms, over x^n.
    #[must_use]
    pub fn tail(&self, n: usize) -> Series<R> {
        if n == 0 {
            return self.clone();
        }
        self.via(|f| f.moved(Source::Later(n), Operation::Tail(f.clone(), n)))
    }

    /// The series with x^k in place of x, for k >= 1.
    #[must_use]
    pub fn inflate(&self, k: usize) -> Series<R> {
        if k == 0 {
            return Series::failed(self.ring().clone(), error!(Domain, "x -> x^k needs k >= 1"));
        }
        self.via(|f| f.moved(Source::Spread(k), Operation::Inflation(f.clone(), k)))
    }

    /// The series plus O(x^n).
    #[must_use]
    pub fn big_o(&self, n: usize) -> Series<R> {
        self + Series::ending(self.ring().clone(), Vec::new(), n).shift(n)
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Series<R> {
        self.via(|f| f.moved(Source::Later(1), Operation::Derivative(f.clone())))
    }

    /// The integral with constant term zero. A read fails where the division by n is not exact.
    #[must_use]
    pub fn integral(&self) -> Series<R> {
        self.via(|f| f.moved(Source::Earlier(1), Operation::Integral(f.clone())).sized(f.size()))
    }

    /// The coefficientwise product.
    #[must_use]
    pub fn hadamard(&self, other: &Series<R>) -> Series<R> {
        self.erased().coefficientwise_product(&other.erased()).typed()
    }

    /// Applies `rule` to every coefficient, zeros included. The result is opaque.
    pub fn map<S: Ring>(
        &self,
        ring: S,
        mut rule: impl FnMut(R::Element) -> S::Element + Send + 'static,
    ) -> Series<S> {
        self.termwise(ring.clone(), self.shape().blurred(), Source::Later(0), move |_, a| {
            budget::poll()?;
            call_back(None, || ring.canonical(rule(a)))
        })
        .by_closure(&"Series::map")
    }

    /// As [`Series::map`], for a rule that sees the exponent and can fail.
    pub fn try_map<S: Ring>(
        &self,
        ring: S,
        mut rule: impl FnMut(usize, R::Element) -> Result<S::Element> + Send + 'static,
    ) -> Series<S> {
        let shape = Shape { fallible: true, ..self.shape().blurred() };
        self.termwise(ring.clone(), shape, Source::Later(0), move |n, a| {
            budget::poll()?;
            call_back(None, || ring.canonical(rule(n, a)?))
        })
        .by_closure(&"Series::try_map")
    }

    /// The image under a map of rings that takes zero to zero. A polynomial stays a polynomial.
    ///
    /// ```
    /// use seriatim::{Integers, Ring, Series, Zmod};
    ///
    /// let ring = Zmod::new(2)?;
    /// let image = (1 + Series::x(Integers)).pow(4).change_ring(ring, move |n| ring.integer(&n));
    /// assert_eq!(image.to_string(), "1 + x^4");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn change_ring<S: Ring>(
        &self,
        ring: S,
        mut image: impl FnMut(R::Element) -> S::Element + Send + 'static,
    ) -> Series<S> {
        self.termwise(ring.clone(), self.shape().clone(), Source::Later(0), move |_, a| {
            call_back(None, || ring.canonical(image(a)))
        })
        .by_closure(&"Series::change_ring")
    }
}

impl Series<Rationals> {
    /// The same series over another ring. A rational one stays so, and a read fails at a term that has no image.
    pub(crate) fn image_in<R: Ring>(&self, ring: &R) -> Series<R> {
        self.image_over(&Dynamic::new(ring)).typed()
    }

    fn image_over(&self, ring: &Dynamic) -> DynSeries {
        if let Ok(Some((above, below))) = self.lowest_terms() {
            let both = (&above + below.shift(above.len()))
                .clear_denominators()
                .image(ring.clone(), |c| ring.integer(c));
            let (above, below) = (both.truncate(above.len()), both.tail(above.len()));
            return Series::rational(above, below);
        }
        let base = ring.clone();
        let image = move |_, q: num_rational::BigRational| {
            let [above, below] = [q.numer(), q.denom()].map(|part| base.integer(part));
            base.divide(&above, &below).ok_or_else(|| {
                error!(NotDivisible, "{} is not in {}", brief(Rationals.format(&q)), base.name())
            })
        };
        self.termwise(ring.clone(), self.shape().clone(), Source::Later(0), image)
            .known_as(Origin::Rational(self.clone()))
    }
}
