//! Roots and rational powers. The formula is chosen once the lowest term of the radicand is known.

use super::{Generator, deferred, need};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Internal, Ring, Table, is_regular};
use crate::engine::lazy::{Frame, Step};
use crate::engine::lowest::{Found, Lowest};
use crate::engine::node::{Auxiliary, Stream};
use crate::engine::series::{DynSeries, RootRule, Series};
use crate::error::{Error, Result, bail, brief, error};
use crate::limit;
use num_traits::Zero;

/// The power a/b.
pub(super) fn generator(
    f: &DynSeries,
    (a, b): (i64, u32),
    rule: Option<RootRule<Dynamic>>,
) -> Box<dyn Generator> {
    let mut lowest = Lowest::new(f);
    deferred(move |frame| {
        Ok(match lowest.find(frame, "whether a radicand is zero")? {
            Found::Wait(step) => Err(step),
            Found::Zero => Ok(lowest.series.int(0).pow(a)),
            Found::Term(leading) => {
                let root =
                    lowest.series.lowest_root(lowest.order, &leading, (a, b), rule.as_ref())?;
                Ok(lowest.series.raise(lowest.order, &leading, root, a, b)?)
            }
        })
    })
}

/// The root of a degree q that is a power of the characteristic. It is taken term by term.
#[derive(Clone)]
pub(crate) struct FrobeniusRoot {
    radicand: DynSeries,
    q: u32,
    /// For the error: the degree of the root that was asked for, and the power of x that was taken out of the radicand.
    degree: u32,
    order: usize,
}

impl FrobeniusRoot {
    fn no_root(&self, n: usize) -> Error {
        let (b, q, name) = (self.degree, self.q, self.radicand.ring().name());
        error!(
            Domain,
            "the series has no root of degree {b} over {name}: every term must have a root of degree {q}, and the one in x^{} has none",
            n.saturating_add(self.order)
        )
    }
}

impl Generator for FrobeniusRoot {
    fn advance(&mut self, own: &Stream, _: usize, _: &mut Frame) -> Result<Step> {
        let (f, n) = (&self.radicand, own.len().saturating_mul(self.q as usize));
        let end = n.saturating_add(self.q as usize);
        need!(f, end);
        let stray = f.first_term_in(n.saturating_add(1)..end)?;
        let root = f.ring().try_root(&f.known(n), self.q)?.filter(|_| stray.is_none());
        own.push(root.ok_or_else(|| self.no_root(stray.unwrap_or(n)))?);
        Ok(Step::Done)
    }
}

impl DynSeries {
    /// The b-th root of the lowest coefficient, if the power a/b can be taken.
    fn lowest_root(
        &self,
        order: usize,
        leading: &Scalar,
        (a, b): (i64, u32),
        rule: Option<&RootRule<Dynamic>>,
    ) -> Result<Scalar> {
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
        let Some(root) =
            rule.map_or_else(|| ring.try_root(leading, b), |rule| rule(ring, leading, b))?
        else {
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
        leading: &Scalar,
        root: Scalar,
        a: i64,
        b: u32,
    ) -> Result<DynSeries> {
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
                let (power, radicand) =
                    (unit.by_recurrence(first, scale.clone(), [a, b.into()]), unit.clone());
                power.also_by_equation(&unit, &scale, move || radicand.by_equation(&root, b).pow(a))
            }
            None if b == 1 => unit.pow(a),
            None => unit.unit_root(root, b).pow(a),
        };
        Ok(power.shift_far(shift))
    }

    /// In a domain whose characteristic divides b = q c, where q is a power of it and c is prime to it:
    /// the q-th root, which is taken term by term, and c. The radicand was this series times x^order.
    fn by_frobenius(self, b: u32, order: usize) -> Result<(DynSeries, u32)> {
        let p = u32::try_from(self.ring().characteristic()).unwrap_or(b);
        let q = std::iter::successors(Some(p), |q| q.checked_mul(p))
            .take_while(|&q| b.is_multiple_of(q))
            .last()
            .unwrap_or(b);
        let root = FrobeniusRoot { radicand: self.clone(), q, degree: b, order };
        if self.size().is_some()
            && !self.shape().is_open()
            && let Some(n) =
                Lowest::new(&self.derivative()).valuation("whether a radicand is a power")?
        {
            return Err(root.no_root(n + 1));
        }
        let root = self.build(self.shape().blurred(), Auxiliary::FrobeniusRoot(root));
        Ok((root.provided_terms(1), b / q))
    }

    /// The b-th root that starts with `root`.
    fn unit_root(&self, root: Scalar, b: u32) -> DynSeries {
        let step = Auxiliary::UnitRoot { radicand: self.clone(), start: root.clone(), degree: b };
        if self.shape().is_open() {
            return self.by_equation(&root, b).made(step);
        }
        let (radicand, start) = (self.clone(), root.clone());
        let write = move || radicand.by_equation(&root, b);
        let series = self.or_by_formula(self.shape().blurred(), step, write);
        // A premise reads the first term, which is not worth an equation.
        series.stream().push(start);
        series
    }

    /// The root r + z with z(0) = 0. Writing (r + z)^k = r^k + k r^(k-1) z + w_k, coefficient n of
    /// w_k needs z only below n, so z = (f - r^b - w_b) / (b r^(b-1)) makes progress.
    fn by_equation(&self, root: &Scalar, b: u32) -> DynSeries {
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
