//! Roots and rational powers.

use super::lowest::{Found, Lowest};
use super::quotient::not_exact;
use super::{Kind, Recipe, Series, Shape, need};
use crate::algebra::bulk::{self, Operation};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table, is_exact_domain, is_regular};
use crate::budget;
use crate::engine::lazy::Step;
use crate::engine::relation::{Describer, Following, Symbolic};
use crate::error::{Result, bail, brief, error};
use crate::limit;
use num_integer::Integer;
use num_traits::Zero;
use std::sync::Arc;

/// A polynomial of up to this many terms has its powers and exponential by a linear recurrence.
const RECURRENCE_TERMS: usize = 64;

/// A choice among the roots of an element, with the answers of [`Ring::try_root`].
pub(crate) type RootRule<R> = Arc<
    dyn Fn(&R, &<R as Ring>::Element, u32) -> Result<Option<<R as Ring>::Element>> + Send + Sync,
>;

impl<R: Ring> Series<R> {
    /// The square root. See [`Series::root`].
    #[must_use]
    pub fn sqrt(&self) -> Series<R> {
        self.root(2)
    }

    /// The `n`-th root whose lowest coefficient is [`Ring::root`] of the series' own: over Z and
    /// Q, the positive one if there is a choice.
    ///
    /// It divides only by `n` and that coefficient, so it works in any characteristic prime to
    /// `n`, and over Z when the result is integral. In a domain whose characteristic divides `n`, a read
    /// fails at a term that shows there is no root.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let root = (1 - 9 * Series::x(Integers)).root(3);
    /// assert_eq!(format!("{root:.4}"), "1 - 3*x - 9*x^2 - 45*x^3 + O(x^4)");
    /// ```
    #[must_use]
    pub fn root(&self, n: u32) -> Series<R> {
        self.pow_ratio(1, n)
    }

    /// The series to the power `numerator / denominator`. See [`Series::root`].
    #[must_use]
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> Series<R> {
        self.pow_ratio_by(numerator, denominator, Arc::new(R::try_root))
    }

    /// The same, where `rule` chooses the root of the lowest coefficient.
    #[inline(never)]
    pub(super) fn pow_ratio_by(
        &self,
        numerator: i64,
        denominator: u32,
        rule: RootRule<R>,
    ) -> Series<R> {
        let ring = self.ring().clone();
        if denominator == 0 {
            return Series::failed(ring, error!(Domain, "an exponent has denominator zero"));
        }
        let common = numerator.unsigned_abs().gcd(&denominator.into()) as i64;
        let (a, b) = (numerator / common, denominator / common as u32);
        if b == 1 {
            return self.pow(a);
        }
        let mut lowest = Lowest::new(self);
        let times = usize::try_from(a.max(0)).unwrap_or(usize::MAX);
        let order = (self.shape().order / b as usize).saturating_mul(times);
        Series::deferred(ring, Shape { order, ..self.shape().blurred() }, move |frame| {
            Ok(match lowest.find(frame, "whether a radicand is zero")? {
                Found::Wait(step) => Err(step),
                Found::Zero => Ok(lowest.series.int(0).pow(a)),
                Found::Term(leading) => {
                    let root = lowest.series.lowest_root(lowest.order, &leading, (a, b), &rule)?;
                    Ok(lowest.series.raise(lowest.order, &leading, root, a, b)?)
                }
            })
        })
        .derived(|| Recipe::Root(self.clone(), (a, b)))
    }

    /// The b-th root of the lowest coefficient, if the power a/b can be taken.
    fn lowest_root(
        &self,
        order: usize,
        leading: &R::Element,
        (a, b): (i64, u32),
        rule: &RootRule<R>,
    ) -> Result<R::Element> {
        let ring = self.ring();
        let single = self.shape().is_zero_from(order + 1);
        if !is_regular(ring, leading) && (order > 0 || !single) {
            let (leading, name) = (brief(ring.format(leading)), ring.name());
            bail!(
                Undecided,
                "undecided: no method is known for a root of a series that starts with {leading}, a zero divisor in {name}"
            );
        }
        if !order.is_multiple_of(b as usize) || order > 0 && a < 0 {
            bail!(
                Domain,
                "the power {a}/{b} of a series that starts at x^{order} is not a power series"
            );
        }
        let degree = ring.int(b.into());
        if !single && !is_regular(ring, &degree) && !ring.table(Internal).is_domain() {
            bail!(
                Undecided,
                "undecided: no method is known for a root of degree {b}, as {b} is a zero divisor in {}",
                ring.name()
            );
        }
        let Some(root) = rule(ring, leading, b)? else {
            let leading = brief(ring.format(leading));
            bail!(
                Domain,
                "the lowest coefficient {leading} has no root of degree {b} in {}",
                ring.name()
            );
        };
        limit::power(ring, &root, a.unsigned_abs())?;
        Ok(root)
    }

    /// The power a/b, given the lowest term and its root.
    fn raise(
        &self,
        order: usize,
        leading: &R::Element,
        root: R::Element,
        a: i64,
        b: u32,
    ) -> Result<Series<R>> {
        let (ring, single) = (self.ring(), self.shape().is_zero_from(order + 1));
        let degree = ring.int(b.into());
        let (unit, shift) = (self.tail(order), (order / b as usize) as u128 * a.max(0) as u128);
        let (unit, b) =
            if !single && ring.is_zero(&degree) { unit.by_frobenius(b, order)? } else { (unit, b) };
        let start = if a < 0 { ring.inverse(&root) } else { Some(root.clone()) };
        let power = match start.filter(|_| unit.is_short() && ring.characteristic().is_zero()) {
            _ if single => self.scalar(root).pow(a),
            // J. C. P. Miller's recurrence, from b f y' = a f' y.
            Some(start) => {
                let (first, scale) = (
                    self.scalar(ring.pow(&start, a.unsigned_abs())),
                    ring.mul(leading, &ring.int(b.into())),
                );
                unit.by_recurrence(
                    first,
                    scale,
                    Box::new(move |n, k| i128::from(a) * k - i128::from(b) * (n - k)),
                )
            }
            None if b == 1 => unit.pow(a),
            None => {
                let operands = [unit.clone(), self.scalar(root.clone())];
                unit.by_equation(&root, b)
                    .or_at_once(Operation::Root(b), Box::new(|| operands))
                    .pow(a)
            }
        };
        Ok(power.shift_far(shift))
    }

    /// In a domain whose characteristic divides b = q c, where q is a power of it and c is prime to it:
    /// the q-th root, which is taken term by term, and c. The radicand was this series times x^order.
    fn by_frobenius(self, b: u32, order: usize) -> Result<(Series<R>, u32)> {
        let p = u32::try_from(self.ring().characteristic()).unwrap_or(b);
        let q = std::iter::successors(Some(p), |q| q.checked_mul(p))
            .take_while(|&q| b.is_multiple_of(q))
            .last()
            .unwrap_or(b);
        let (step, name) = (q as usize, self.ring().name());
        let no_root = move |n: usize| {
            error!(
                Domain,
                "the series has no root of degree {b} over {name}: every term must have a root of degree {q}, and the one in x^{} has none",
                n.saturating_add(order)
            )
        };
        if self.size().is_some()
            && !self.shape().is_open()
            && let Some(n) =
                Lowest::new(&self.derivative()).valuation("whether a radicand is a power")?
        {
            return Err(no_root(n + 1));
        }
        let root =
            Series::generate(self.ring().clone(), self.shape().blurred(), move |own, _, _| {
                let n = own.len().saturating_mul(step);
                let end = n.saturating_add(step);
                need!(self, end);
                let stray = self.first_term_in(n.saturating_add(1)..end)?;
                let root = self.ring().try_root(&self.known(n), q)?.filter(|_| stray.is_none());
                own.push(root.ok_or_else(|| no_root(stray.unwrap_or(n)))?);
                Ok(Step::Done)
            });
        Ok((root.provided_terms(1), b / q))
    }

    /// Whether this is a polynomial short enough for [`Series::by_recurrence`] to pay.
    pub(super) fn is_short(&self) -> bool {
        self.kind() == Kind::Polynomial
            && !self.shape().is_open()
            && self.shape().support <= RECURRENCE_TERMS
    }

    /// The series y with `scale` n y_n = the sum over k >= 1 of `weight(n, k)` f_k y_(n-k), which
    /// starts with the constant `first`. The weight is affine in n.
    pub(super) fn by_recurrence(
        self,
        first: Series<R>,
        scale: R::Element,
        weight: Box<dyn Fn(i128, i128) -> i128 + Send>,
    ) -> Series<R> {
        Series::generate(
            self.ring().clone(),
            self.shape().join(first.shape()),
            move |own, target, _| {
                need!(first, 1);
                need!(self, target);
                let (ring, f) = (self.ring(), self.stream().read().clone());
                if own.len() == 0 {
                    own.push(first.known(0));
                }
                if let Some(describer) = (bulk::pays(own.len(), target) && is_exact_domain(ring))
                    .then_some(&Symbolic as &dyn Describer<R>)
                {
                    let affine = |c: &R::Element, at_zero: i128, at_one: i128| {
                        let [constant, slope] = [at_zero, at_one - at_zero]
                            .map(|w| ring.mul(c, &ring.integer(&w.into())));
                        Poly::trusted(ring.clone(), vec![constant, slope])
                    };
                    let mut terms = vec![(0, affine(&scale, 0, -1))];
                    for (k, c) in f.iter().enumerate().skip(1).filter(|(_, c)| !ring.is_zero(c)) {
                        terms.push((k, affine(c, weight(0, k as i128), weight(1, k as i128))));
                    }
                    describer.follow(Following { terms, own, target })?;
                }
                for n in own.len()..target {
                    let weigh = |(c, k)| ring.mul(c, &ring.integer(&weight(n as i128, k).into()));
                    let mut weights: Vec<_> =
                        f.iter().zip(0..).skip(1).take(n).map(weigh).collect();
                    // Dividing the small weights, where that is possible, spares a pass over the sum.
                    let divisor = ring.mul(&scale, &ring.int(n as i64));
                    let inverse = ring.inverse(&divisor);
                    inverse.iter().for_each(|inverse| {
                        weights.iter_mut().for_each(|c| *c = ring.mul(c, inverse))
                    });
                    let sum = ring.dot(weights.iter().zip(own.read().iter().rev()));
                    own.push(if inverse.is_some() {
                        sum
                    } else {
                        ring.divide(&sum, &divisor)
                            .ok_or_else(|| not_exact(ring, n, &sum, &divisor))?
                    });
                    budget::poll()?;
                }
                Ok(Step::Done)
            },
        )
    }

    /// The root r + z with z(0) = 0. Writing (r + z)^k = r^k + k r^(k-1) z + w_k, coefficient n of
    /// w_k needs z only below n, so z = (f - r^b - w_b) / (b r^(b-1)) makes progress.
    fn by_equation(&self, root: &R::Element, b: u32) -> Series<R> {
        let ring = self.ring();
        let power = |k: u32| self.scalar(ring.pow(root, k.into()));
        let slope =
            |k: u32| self.scalar(ring.mul(&ring.int(k.into()), &ring.pow(root, u64::from(k) - 1)));
        let rest = Series::recursive_with_order(ring.clone(), 1, |z| {
            let (mut k, mut w) = (2, z * z);
            for bit in (0..b.ilog2()).rev() {
                if bit + 1 < b.ilog2() {
                    let change = slope(k) * z + &w;
                    (k, w) = (2 * k, 2 * (power(k) * w) + &change * &change);
                }
                if b >> bit & 1 == 1 {
                    (k, w) = (k + 1, z * (slope(k) * z + &w) + power(1) * &w);
                }
            }
            (self.tail(1).shift(1) - w) / slope(b)
        });
        power(1) + rest
    }
}
