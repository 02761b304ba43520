//! Exact division.

use super::termwise::Source;
use super::{Series, need};
use crate::error::{Error, Result, bail, brief, error};
use crate::lazy::{Frame, Online, Step, Stream};
use crate::poly::inverse_series;
use crate::ring::Ring;

/// From this many coefficients of quotient and divisor, Newton's method wins over a finite ring.
const NEWTON_TERMS: usize = 256;

pub(super) fn not_exact<R: Ring>(ring: &R, n: usize, a: &R::Element, b: &R::Element) -> Error {
    let (a, b, name) = (brief(ring.format(a)), brief(ring.format(b)), ring.name());
    error!(
        NotDivisible,
        "the division is not exact at x^{n}: {a} cannot be divided by {b} in {name}"
    )
}

/// The search for the lowest term of a series, run inside a generator.
pub(super) struct Lowest<R: Ring> {
    pub series: Series<R>,
    pub order: usize,
}

pub(super) enum Found<E> {
    Wait(Step),
    Zero,
    Term(E),
}

impl<R: Ring> Lowest<R> {
    pub fn new(series: &Series<R>) -> Lowest<R> {
        Lowest { series: series.clone(), order: series.shape().order }
    }

    /// Inside a definition there is no search: the term at the known order must be nonzero.
    pub fn find(&mut self, frame: &mut Frame, subject: &str) -> Result<Found<R::Element>> {
        let (series, start) = (&self.series, self.series.shape().order);
        if let Some(step) = series.lacking(series.probe()) {
            return Ok(Found::Wait(step));
        }
        if !series.shape().is_open() {
            self.order = series.skip_zeros(self.order).min(usize::MAX / 2);
            if self.order >= series.zero_bound() {
                return Ok(Found::Zero);
            }
            if self.order > start && series.zero_bound() == usize::MAX {
                frame.searching(subject).step(self.order - start)?;
            }
        }
        if let Some(step) = series.lacking(self.order + 1) {
            return Ok(Found::Wait(step));
        }
        let term = series.known(self.order);
        match series.ring().is_zero(&term) {
            // Another thread has just computed it.
            true if !series.shape().is_open() => return Ok(Found::Wait(Step::Done)),
            true => bail!(
                Domain,
                "a divisor or radicand that depends on the series being defined must have a \
                 nonzero constant term; take its power of x outside"
            ),
            false => frame.search = None,
        }
        Ok(Found::Term(term))
    }
}

struct Quotient<R: Ring> {
    dividend: Series<R>,
    divisor: Lowest<R>,
    /// The divisor's lowest coefficient, and its inverse if it has one.
    leading: Option<(R::Element, Option<R::Element>)>,
    /// The number of leading zeros of the quotient so far.
    zeros: usize,
    online: Online<R>,
}

impl<R: Ring> Quotient<R> {
    fn advance(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let (a, ring, n) = (&self.dividend, self.dividend.ring(), own.len());
        // A divisor inside a definition is read only once the dividend has a nonzero term.
        let deferred = self.divisor.series.shape().is_open() && n == self.zeros && {
            need!(a, n + self.divisor.order + 1);
            a.skip_zeros(a.shape().order.max(n)) > n + self.divisor.order
        };
        let wish = deferred.then(|| self.divisor.series.lacking(self.divisor.order + 1)).flatten();
        let readable = wish.is_none();
        if let Some(wish) = wish.filter(|_| frame.failure.take().is_none()) {
            return Ok(wish.wish());
        }
        if self.leading.is_none() && readable {
            match self.divisor.find(frame, "whether a divisor is zero")? {
                Found::Wait(step) => return Ok(step),
                Found::Zero => bail!(Domain, "division by zero"),
                Found::Term(leading) => {
                    self.leading = Some((leading.clone(), ring.inverse(&leading)))
                }
            }
        }
        let (b, v) = (&self.divisor.series, self.divisor.order);
        if n == self.zeros {
            need!(a, n + v + 1);
            let order = a.skip_zeros(if n == 0 { 0 } else { n + v });
            if order < v {
                bail!(
                    NotDivisible,
                    "the quotient is not a power series: it has a term in x^-{}",
                    v - order
                );
            }
            if order > n + v {
                self.zeros = if deferred { n + 1 } else { (order - v).min(target) };
                own.extend(vec![ring.zero(); self.zeros - n]);
                return Ok(Step::Done);
            }
        }
        let Some((leading, inverse)) = &self.leading else { return Ok(Step::Done) };
        let zeros = self.zeros;
        need!(a, target + v);
        need!(b, target + v - zeros);
        let count = target - zeros;
        let long = count.min(b.shape().support - v) >= NEWTON_TERMS;
        if let Some(inverse) =
            inverse.as_ref().filter(|_| long && ring.is_finite() && target >= 2 * n)
        {
            let mut quotient = a.stream().read_with(b.stream(), |a, b| {
                ring.convolve_low(
                    &a[zeros + v..],
                    &inverse_series(ring, &b[v..], inverse.clone(), count),
                    count,
                )
            });
            own.extend(quotient.drain(n - zeros..));
            return Ok(Step::Done);
        }
        let mut rest = a.known(n + v);
        if n > zeros {
            let known = b.stream().read_with(own, |b, q| {
                self.online.coefficient(ring, &b[v + 1..], &q[zeros..], n - zeros - 1)
            });
            rest = ring.sub(&rest, &known);
        }
        own.push(match inverse {
            Some(inverse) => ring.mul(&rest, inverse),
            None => {
                ring.divide(&rest, leading).ok_or_else(|| not_exact(ring, n, &rest, leading))?
            }
        });
        Ok(Step::Done)
    }
}

impl<R: Ring> Series<R> {
    pub(super) fn over(&self, divisor: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(divisor) {
            return failed;
        }
        let fraction = || {
            let ((n1, d1), (n2, d2)) = (self.fraction()?, divisor.fraction()?);
            Some((n1 * d2, d1 * n2))
        };
        let k = divisor.shape().order;
        if let Some(c) =
            divisor.single_term().filter(|c| k <= self.shape().order && !self.ring().is_zero(c))
        {
            let inverse = self.ring().inverse(&c);
            let rule = move |ring: &R, n, a| match &inverse {
                Some(inverse) => Ok(ring.mul(&a, inverse)),
                None => ring.divide(&a, &c).ok_or_else(|| not_exact(ring, n, &a, &c)),
            };
            return self.linear(Source::Later(k), rule).with_fraction(fraction);
        }
        let (dividend, lowest) = (self.clone(), Lowest::new(divisor));
        let mut quotient =
            Quotient { dividend, divisor: lowest, leading: None, zeros: 0, online: Online::new() };
        let generator = move |own: &_, target, frame: &mut _| quotient.advance(own, target, frame);
        Series::generate(self.ring().clone(), self.shape().join(divisor.shape()), generator)
            .with_fraction(fraction)
    }

    /// 1 over the series. Reading it fails unless the constant term is a unit.
    #[must_use]
    pub fn inverse(&self) -> Series<R> {
        self.int(1).over(self)
    }
}
