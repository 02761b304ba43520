//! Operations in which each coefficient comes from one coefficient of each operand.

use super::{Origin, Recipe, Series, Shape, need};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Step, call_back};
use crate::error::{Result, error};

/// Coefficients between two looks at the budget.
const STRIDE: usize = 64;

/// A boxed rule, so that the code around it is compiled once for each pair of rings.
type Rule<A, B> = Box<dyn FnMut(usize, A) -> Result<B> + Send>;

/// Which coefficient of the operand each coefficient comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// Coefficient n comes from n + k.
    Later(usize),
    /// Coefficient n comes from n - k.
    Earlier(usize),
    /// Coefficient n comes from n / k, when that is whole.
    Spread(usize),
}

impl Source {
    fn index(self, n: usize) -> Option<usize> {
        match self {
            Source::Later(k) => Some(n.saturating_add(k)),
            Source::Earlier(k) => n.checked_sub(k),
            Source::Spread(k) => n.is_multiple_of(k).then_some(n / k),
        }
    }

    /// The length of the operand that gives `count` coefficients.
    fn extent(self, count: usize) -> usize {
        match self {
            Source::Later(k) => count.saturating_add(k),
            Source::Earlier(k) => count.saturating_sub(k),
            Source::Spread(k) => count.div_ceil(k),
        }
    }

    /// The shape of the result, if zeros stay zeros.
    ///
    /// An order that does not fit is lowered, and a support that does not is unknown.
    fn shape(self, shape: &Shape) -> Shape {
        let place = |n: usize| match self {
            Source::Later(k) => n.saturating_sub(k),
            Source::Earlier(k) => n.saturating_add(k),
            Source::Spread(k) => n.saturating_mul(k),
        };
        let support = match (self, shape.support) {
            (_, support @ (0 | usize::MAX)) => support,
            (Source::Spread(_), support) => place(support - 1).saturating_add(1),
            (_, support) => place(support),
        };
        let given = shape.given.checked_sub(1).map_or(0, |last| place(last).saturating_add(1));
        Shape { order: place(shape.order), support, given, ..shape.clone() }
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
        rule: impl FnMut(usize, R::Element) -> Result<S::Element> + Send + 'static,
    ) -> Series<S> {
        self.termwise_boxed(ring, shape, source, 1, Box::new(rule))
    }

    /// Up to `stretch` coefficients are computed before any is stored.
    #[inline(never)]
    fn termwise_boxed<S: Ring>(
        &self,
        ring: S,
        shape: Shape,
        source: Source,
        stretch: usize,
        mut rule: Rule<R::Element, S::Element>,
    ) -> Series<S> {
        let (operand, zero) = (self.clone(), ring.zero());
        Series::generate(ring, shape, move |own, target, _| {
            need!(operand, source.extent(target));
            while stretch > 1 && target - own.len() >= stretch {
                let (start, mut terms) = (own.len(), Vec::with_capacity(stretch));
                let first = source.extent(start);
                let read = operand
                    .stream()
                    .read()
                    .iter()
                    .take(source.extent(start + stretch))
                    .skip(first)
                    .cloned()
                    .collect::<Vec<_>>();
                let mut read = read.into_iter();
                let outcome = (start..start + stretch).try_for_each(|n| {
                    let from = source
                        .index(n)
                        .map(|_| read.next().unwrap_or_else(|| operand.ring().zero()));
                    terms.push(from.map_or_else(|| Ok(zero.clone()), |a| rule(n, a))?);
                    Ok(())
                });
                own.extend(terms);
                outcome.and_then(|()| budget::poll())?;
            }
            for n in own.len()..target {
                own.push(
                    source
                        .index(n)
                        .map_or_else(|| Ok(zero.clone()), |i| rule(n, operand.known(i)))?,
                );
                if n % STRIDE == STRIDE - 1 {
                    budget::poll()?;
                }
            }
            Ok(Step::Done)
        })
        .sized(self.size())
    }

    /// As [`Series::termwise`], over the same ring and for a rule that keeps zeros. After a stop, the rule may be
    /// asked again for the last few.
    pub(crate) fn linear(
        &self,
        source: Source,
        mut rule: impl FnMut(&R, usize, R::Element) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        let ring = self.ring().clone();
        self.termwise_boxed(
            ring.clone(),
            source.shape(self.shape()),
            source,
            4 * STRIDE,
            Box::new(move |n, a| rule(&ring, n, a)),
        )
    }

    /// The series whose coefficient n is `rule` of both operands' coefficients n.
    pub(super) fn zip(
        &self,
        other: &Series<R>,
        shape: Shape,
        rule: fn(&R, &R::Element, &R::Element) -> R::Element,
    ) -> Series<R> {
        let ([(a, i), (b, j)], zero) =
            ([self, other].map(|f| (f.unshifted().0.clone(), f.unshifted().1)), self.ring().zero());
        Series::generate(self.ring().clone(), shape, move |own, target, _| {
            need!(a, target.saturating_sub(i));
            need!(b, target.saturating_sub(j));
            let start = own.len();
            let term = |first: &[R::Element], second: &[R::Element], n: usize| {
                rule(
                    a.ring(),
                    n.checked_sub(i).and_then(|n| first.get(n)).unwrap_or(&zero),
                    n.checked_sub(j).and_then(|n| second.get(n)).unwrap_or(&zero),
                )
            };
            if target == start + 1 {
                own.push(
                    a.stream().read_with(b.stream(), |first, second| term(first, second, start)),
                );
            } else {
                let range = start..target.min(start + STRIDE);
                own.extend(a.stream().read_with(b.stream(), |first, second| {
                    range.map(|n| term(first, second, n)).collect::<Vec<_>>()
                }));
            }
            Ok(Step::Done)
        })
    }

    /// The series times a scalar.
    #[must_use]
    pub fn scale(&self, by: &R::Element) -> Series<R> {
        self * Series::constant(self.ring().clone(), by.clone())
    }

    /// The series times x^n.
    #[must_use]
    #[inline(never)]
    pub fn shift(&self, n: usize) -> Series<R> {
        if n == 0 {
            return self.clone();
        }
        let (base, k) = self.unshifted();
        let (base, n) = n.checked_add(k).map_or((self, n), |sum| (base, sum));
        base.linear(Source::Earlier(n), |_, _, a| Ok(a)).made(Recipe::Shift(base.clone(), n))
    }

    /// As [`Series::shift`], for an exponent that may not fit.
    pub(crate) fn shift_far(&self, n: u128) -> Series<R> {
        let over = || error!(Limit, "the exponent {n} is over the limit of {}", usize::MAX);
        usize::try_from(n)
            .map_or_else(|_| Series::failed(self.ring().clone(), over()), |n| self.shift(n))
    }

    /// The series without its first `n` terms, over x^n.
    #[must_use]
    #[inline(never)]
    pub fn tail(&self, n: usize) -> Series<R> {
        if n == 0 {
            return self.clone();
        }
        self.linear(Source::Later(n), |_, _, a| Ok(a)).made(Recipe::Tail(self.clone(), n))
    }

    /// The series with x^k in place of x, for k >= 1.
    #[must_use]
    #[inline(never)]
    pub fn inflate(&self, k: usize) -> Series<R> {
        if k == 0 {
            return Series::failed(self.ring().clone(), error!(Domain, "x -> x^k needs k >= 1"));
        }
        self.linear(Source::Spread(k), |_, _, a| Ok(a)).made(Recipe::Inflation(self.clone(), k))
    }

    /// The series plus O(x^n).
    #[must_use]
    pub fn big_o(&self, n: usize) -> Series<R> {
        self + Series::ending(self.ring().clone(), Vec::new(), n).shift(n)
    }

    /// The derivative.
    #[must_use]
    #[inline(never)]
    pub fn derivative(&self) -> Series<R> {
        self.linear(Source::Later(1), |ring, n, a| Ok(ring.mul(&a, &ring.int(n as i64 + 1))))
            .made(Recipe::Derivative(self.clone()))
    }

    /// The integral with constant term zero. A read fails where the division by n is not exact.
    #[must_use]
    #[inline(never)]
    pub fn integral(&self) -> Series<R> {
        self.linear(Source::Earlier(1), |ring, n, a| {
            ring.divide(&a, &ring.int(n as i64)).ok_or_else(|| {
                error!(
                    NotDivisible,
                    "the coefficient of x^{n} needs a division by {n}, which is not exact in {}",
                    ring.name()
                )
            })
        })
        .derived(|| Recipe::Integral(self.clone()))
    }

    /// The coefficientwise product.
    #[must_use]
    pub fn hadamard(&self, other: &Series<R>) -> Series<R> {
        let (a, b) = (self.shape(), other.shape());
        let joined = a.join(b);
        let support = if joined.truncated || joined.is_open() {
            usize::MAX
        } else {
            a.support.min(b.support)
        };
        let shape = Shape { order: a.order.max(b.order), support, ..joined };
        self.mismatch(other).unwrap_or_else(|| {
            let product = self.zip(other, shape, R::mul).sized(self.size().or(other.size()));
            product.known_as(Origin::Hadamard(self.clone(), other.clone()))
        })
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
    }
}
