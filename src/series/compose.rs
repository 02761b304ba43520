//! Composition and reversion: Kinoshita and Li, *Power series composition in near-linear time*.

use super::termwise::Source;
use super::{Kind, Series, Shape, need};
use crate::budget;
use crate::error::{Result, bail, brief, error};
use crate::lazy::{Manner, Step, Stream};
use crate::poly::Poly;
use crate::ring::Ring;

impl<R: Ring> Series<R> {
    /// f(inner), where `inner` has constant term zero unless f is a polynomial or rational.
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
    pub fn compose(&self, inner: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(inner) {
            return failed;
        }
        if inner.shape().order > 0 && inner.single_term().is_some_and(|c| self.ring().is_one(&c)) {
            return self.inflate(inner.shape().order);
        }
        if self.kind() == Kind::Polynomial {
            let powers = std::iter::successors(Some(inner.clone()), |power| Some(power * power));
            let levels = self.shape().support.next_power_of_two().ilog2() as usize;
            let value = self.polynomial_at(0, &powers.take(levels).collect::<Vec<_>>());
            return value.with_premise(self.shape().join(inner.shape()).premise);
        }
        if let Some((numerator, denominator)) = self.fraction() {
            return numerator.compose(inner) / denominator.compose(inner);
        }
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
    fn term(&self, k: usize) -> Series<R> {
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

    /// The series g with f(g) = x, for f with constant term zero and a unit linear coefficient.
    /// It divides by nothing else, so it works in every characteristic.
    ///
    /// ```
    /// use seriatim::{Series, Zmod};
    ///
    /// let x = Series::x(Zmod::new(3)?);
    /// assert_eq!((&x + x.pow(3)).revert().to_string(), "x + 2*x^3 + x^9 + O(x^10)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn revert(&self) -> Series<R> {
        let (f, ring, guard) = (self.clone(), self.ring().clone(), self.guard("reversion", 0, 0));
        if self.shape().is_open() {
            let x = Series::x(ring.clone());
            let equation = |g: &Series<R>| (x - g * g * self.tail(2).compose(g)) / self.term(1);
            return guard + Series::recursive_with_order(ring, 1, equation);
        }
        let shape = Shape { order: 1, ..self.shape().join(guard.shape()) };
        let generator = move |own: &Stream<R::Element>, target, _: &mut _| {
            need!(f, target);
            match own.len() {
                0 => own.push(f.ring().zero()),
                1 => own.push(f.inverse_slope()?),
                _ => {
                    let more = f.reversion_step(&own.read(), target)?;
                    own.extend(more);
                }
            }
            Ok(Step::Done)
        };
        Series::generate_as(Manner::afresh(), ring, shape, generator).provided_terms(2)
    }

    /// The inverse of the coefficient of x.
    fn inverse_slope(&self) -> Result<R::Element> {
        let (ring, linear) = (self.ring(), self.known(1));
        if ring.try_is_zero(&linear)? {
            bail!(Domain, "reversion needs a nonzero coefficient of x");
        }
        ring.inverse(&linear).ok_or_else(|| {
            let (linear, name) = (brief(ring.format(&linear)), ring.name());
            error!(NotDivisible, "reversion divides by {linear}, which is not a unit in {name}")
        })
    }

    /// The next terms of the reversion g, on the way to `target`: Newton's step, with g' standing for
    /// 1/f'(g).
    fn reversion_step(&self, g: &[R::Element], target: usize) -> Result<Vec<R::Element>> {
        let (ring, known) = (self.ring(), g.len());
        let mut count = target;
        while count >= 2 * known {
            count = count / 2 + 1;
        }
        let slope: Vec<_> = (1..known).map(|n| ring.mul(&g[n], &ring.int(n as i64))).collect();
        let mut g = g.to_vec();
        g.resize(count, ring.zero());
        let f = Poly::trusted(ring.clone(), self.prefix(count)?);
        let defect = compose(ring, f.coefficients(), &g)?;
        let correction = ring.convolve_low(&defect[known..], &slope, count - known);
        Ok(correction.iter().map(|c| ring.neg(c)).collect())
    }
}

/// Up to this many terms of the outer series, Horner's rule is faster.
const HORNER_TERMS: usize = 16;

/// f(g) to the length of g, which starts with zero.
fn compose<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element]) -> Result<Vec<R::Element>> {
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
