//! Composition: Kinoshita and Li, *Power series composition in near-linear time*.

use super::termwise::Source;
use super::{Recipe, Series, Shape, need};
use crate::budget;
use crate::error::Result;
use crate::lazy::{Manner, Step};
use crate::ring::Ring;

/// Up to this degree, an outer polynomial is written out by choice; and up to this, by need.
const WRITTEN_DEGREE: f64 = 1024.0;
const MOST_WRITTEN_DEGREE: f64 = (1 << 20) as f64;

impl<R: Ring> Series<R> {
    /// f(inner), where `inner` has constant term zero unless f is a polynomial or rational. A
    /// rational f need not be a power series itself, if the result is one.
    ///
    /// Outside a recursive definition it takes quasi-linear time, and may read its operands up to
    /// twice as far as it is asked.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// assert!(x.tan().compose(&x.atan()).agrees_to(&x, 30)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    #[inline(never)]
    pub fn compose(&self, inner: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(inner) {
            return failed;
        }
        let (base, shift) = inner.unshifted();
        let order = base.shape().order.saturating_add(shift);
        let factor = base.single_term().filter(|_| order > 0 && inner.shape().premise.is_proved());
        if factor.as_ref().is_some_and(|c| self.ring().is_one(c)) {
            return self.inflate(order);
        }
        let value = match self.size() {
            None if let Some(c) = factor.filter(|c| !self.ring().is_zero(c)) => {
                self.dilated(c).inflate(order)
            }
            None => self.substituted(inner),
            Some(size) if self.shape().support < usize::MAX && size.degree() <= WRITTEN_DEGREE => {
                self.written_at(inner)
            }
            Some(size) => self.described_at(inner, size.degree()),
        };
        value.made(Recipe::Composition(self.clone(), inner.clone()))
    }

    /// The series at c x.
    fn dilated(&self, c: R::Element) -> Series<R> {
        let mut power = (0, self.ring().one());
        self.linear(Source::Later(0), move |ring, n, a| {
            while power.0 < n {
                power = (power.0 + 1, ring.mul(&power.1, &c));
            }
            Ok(ring.mul(&a, &power.1))
        })
    }

    /// A polynomial at any series, with a node for each term.
    fn written_at(&self, inner: &Series<R>) -> Series<R> {
        let powers = std::iter::successors(Some(inner.clone()), |power| Some(power * power));
        let levels = self.shape().support.next_power_of_two().ilog2() as usize;
        let value = self.polynomial_at(0, &powers.take(levels).collect::<Vec<_>>());
        value.with_premise(self.shape().premise.and(&inner.shape().premise))
    }

    /// A rational function or a long polynomial at a series. The method is chosen on the first read:
    /// a large one is not written out unless `inner` has a constant term or an O() term.
    fn described_at(&self, inner: &Series<R>, degree: f64) -> Series<R> {
        let premise = self.fraction_premise().and(&inner.shape().premise);
        let mut shape = Shape { premise, ..self.shape().join(inner.shape()) };
        if let [outer @ ..usize::MAX, inner @ ..usize::MAX] =
            [self, inner].map(|f| f.shape().support)
        {
            shape.support = (outer - 1).saturating_mul(inner.saturating_sub(1)).saturating_add(1);
        }
        let (outer, inner) = (self.clone(), inner.clone());
        let written = if inner.shape().truncated { MOST_WRITTEN_DEGREE } else { WRITTEN_DEGREE };
        Series::deferred(self.ring().clone(), shape, move |_| {
            if degree > written {
                if let Some(step) = inner.lacking(1) {
                    return Ok(Err(step));
                }
                if inner.first_term_in(0..1)?.is_none() {
                    return Ok(Ok(outer.substituted(&inner)));
                }
            }
            let fraction = if degree <= MOST_WRITTEN_DEGREE {
                outer.fraction()?
            } else {
                outer.small_fraction()?
            };
            let fraction = fraction.ok_or_else(|| outer.too_large())?;
            let [above, below] = fraction
                .parts_for(inner.shape().order == 0)?
                .map(|f| Series::from(f).written_at(&inner));
            Ok(Ok(above / below))
        })
    }

    /// Any series at one whose constant term is zero.
    fn substituted(&self, inner: &Series<R>) -> Series<R> {
        let inner = inner.guard("composition with a series that is not rational", 0, 0)
            + inner.tail(1).shift(1);
        let shape = self.shape().join(inner.shape());
        if shape.is_open() {
            let (outer, mut power) = (self.clone(), inner.tail(1).shift(1));
            let step = power.clone();
            let term = move |k| {
                let term = outer.term(k) * &power;
                power = &power * &step;
                term
            };
            return inner.term(0)
                + self.term(0)
                + Series::sum_shaped(self.ring().clone(), Shape { order: 1, ..shape }, term);
        }
        let outer = self.clone();
        Series::generate_as(Manner::afresh(), self.ring().clone(), shape, move |own, target, _| {
            need!(inner, target);
            let count = target.div_ceil(inner.skip_zeros(0).max(1));
            need!(outer, count);
            let (f, g) = (outer.padded(count)?, inner.padded(target)?);
            own.extend(compose(outer.ring(), &f, &g)?.drain(own.len()..));
            Ok(Step::Done)
        })
    }

    /// The coefficient of x^k, as a constant series.
    pub(super) fn term(&self, k: usize) -> Series<R> {
        let shape = Shape { support: 1, ..self.shape().blurred() };
        self.termwise(self.ring().clone(), shape, Source::Later(k), |_, a| Ok(a))
    }

    /// The sum of f_(first + i) g^i for i below 2^k, given g, g^2, ..., g^(2^(k-1)).
    fn polynomial_at(&self, first: usize, powers: &[Series<R>]) -> Series<R> {
        let Some((power, lower)) = powers.split_last() else { return self.term(first) };
        let (low, middle) = (self.polynomial_at(first, lower), first + (1 << lower.len()));
        if middle >= self.shape().support {
            low
        } else {
            low + power * self.polynomial_at(middle, lower)
        }
    }
}

/// Up to this many terms of the outer series, Horner's rule is faster.
const HORNER_TERMS: usize = 16;

/// f(g) to the length of g, which starts with zero.
pub(super) fn compose<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
) -> Result<Vec<R::Element>> {
    let n = g.len();
    if f.len() <= HORNER_TERMS {
        return Ok(f.iter().rev().fold(vec![ring.zero(); n], |sum, c| {
            let mut sum = ring.convolve_low(&sum, g, n);
            sum[0] = c.clone();
            sum
        }));
    }
    let mut one = vec![ring.zero(); n];
    one[0] = ring.one();
    Ok(graeffe(ring, f, vec![one, g.iter().map(|c| ring.neg(c)).collect()])?.swap_remove(0))
}

/// `q` lists the coefficients of y^0, ..., y^k in Q(x, y), where Q(0, y) = 1. The result lists
/// those of y^0, y^-1, ..., y^(1-k) in f(1/y)/Q, to the same length in x. With Q = 1 - y g that is
/// f(g). Multiplying above and below by Q(-x, y) halves the length in x and doubles k.
fn graeffe<R: Ring>(
    ring: &R,
    f: &[R::Element],
    q: Vec<Vec<R::Element>>,
) -> Result<Vec<Vec<R::Element>>> {
    let (k, n) = (q.len() - 1, q[0].len());
    if n == 1 {
        return Ok((0..k)
            .map(|i| vec![f.get(i).cloned().unwrap_or_else(|| ring.zero())])
            .collect());
    }
    budget::poll()?;
    let half = n.div_ceil(2);
    let stride = 2 * half - 1;
    let pack = |rows: &mut dyn Iterator<Item = &Vec<R::Element>>, first: usize, step: usize| {
        let mut packed = Vec::new();
        for (j, row) in rows.enumerate() {
            packed.resize(j * stride, ring.zero());
            packed.extend(row.iter().skip(first).step_by(step).cloned());
        }
        packed
    };
    // Q(x) Q(-x) = E(x^2)^2 - x^2 O(x^2)^2.
    let [even, odd] = [0, 1].map(|parity| {
        let part = pack(&mut q.iter(), parity, 2);
        ring.convolve_low(&part, &part, 2 * k * stride + half)
    });
    let entry = |at: usize, i: usize| {
        if i == 0 { even[at].clone() } else { ring.sub(&even[at + i], &odd[at + i - 1]) }
    };
    let squared = (0..=2 * k).map(|j| (0..half).map(|i| entry(j * stride, i)).collect()).collect();
    drop((even, odd));
    let below = pack(&mut graeffe(ring, f, squared)?.iter(), 0, 1);
    let parts = [0, 1].map(|parity| {
        ring.convolve_low(&pack(&mut q.iter().rev(), parity, 2), &below, below.len())
    });
    let entry = |j: usize, i: usize| {
        let value = &parts[i % 2][(j + k) * stride + i / 2];
        if i.is_multiple_of(2) { value.clone() } else { ring.neg(value) }
    };
    Ok((0..k).map(|j| (0..n).map(|i| entry(j, i)).collect()).collect())
}
