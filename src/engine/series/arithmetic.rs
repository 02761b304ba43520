//! Sums, products, quotients and integer powers.

use super::{DynSeries, Series, unless_hidden};
use crate::algebra::dynamic::Source;
use crate::algebra::ring::{Ring, power};
use crate::engine::lazy::Premise;
use crate::engine::lowest::Lowest;
use crate::engine::node::{Auxiliary, Operation, Shape};
use crate::engine::recipe::stamp;
use crate::engine::stepwise::{DIVISOR, Leading, monomial_divisor, monomial_factor};
use crate::engine::strategy::Regrouping;
use crate::limit;
use num_bigint::BigInt;
use std::sync::Arc;

/// From this many terms of its base on, a power may be computed without the lower ones.
const LONG_BASE: usize = 8;

impl<R: Ring> Series<R> {
    pub(super) fn plus(&self, other: &Series<R>) -> Series<R> {
        combination(self.erased(), other.erased(), Operation::Sum).typed()
    }

    pub(super) fn minus(&self, other: &Series<R>) -> Series<R> {
        combination(self.erased(), other.erased(), Operation::Difference).typed()
    }

    pub(super) fn negated(&self) -> Series<R> {
        self.via(|f| f.moved(Source::Later(0), Operation::Negative(f.clone())))
    }

    pub(super) fn times(&self, other: &Series<R>) -> Series<R> {
        product(self.erased(), other.erased()).typed()
    }

    pub(super) fn over(&self, divisor: &Series<R>) -> Series<R> {
        quotient(self.erased(), divisor.erased()).typed()
    }

    /// 1 over the series. Reading it fails unless the constant term is a unit.
    #[must_use]
    pub fn inverse(&self) -> Series<R> {
        self.int(1).over(self)
    }

    /// The series to an integer power.
    #[must_use]
    pub fn pow(&self, exponent: i64) -> Series<R> {
        self.via(|f| match exponent {
            -1..=2 if exponent != 0 => integer_power(f, exponent),
            _ => integer_power(f, exponent).stamped(stamp!(Power, f, exponent, 1u32)),
        })
    }
}

impl DynSeries {
    /// A positive power by squaring, with no check on the size of its coefficients.
    pub(crate) fn by_squaring(&self, exponent: &BigInt) -> DynSeries {
        let power = power(self, exponent, Series::times);
        if let Some(regrouping) = Regrouping::of_power(self, exponent, &power) {
            power.advise_new(|others| others.regrouping = Some(regrouping));
        }
        power
    }
}

/// The node of an operation that may be one of many in a loop.
fn link(f: &DynSeries, shape: Shape, operation: Operation) -> DynSeries {
    let series = f.build(shape, operation);
    if let Some(regrouping) = Regrouping::of(&series) {
        series.advise_new(|others| others.regrouping = Some(regrouping));
    }
    series
}

fn combination(
    f: DynSeries,
    g: DynSeries,
    operation: fn(DynSeries, DynSeries) -> Operation,
) -> DynSeries {
    let (a, b) = (f.shape(), g.shape());
    let order = [a, b].iter().filter(|shape| shape.support > 0).map(|shape| shape.order).min();
    let shape = Shape { order: order.unwrap_or(0), support: a.support.max(b.support), ..a.join(b) };
    f.mismatch(&g).unwrap_or_else(|| link(&f, shape, operation(f.clone(), g)))
}

fn product(f: DynSeries, g: DynSeries) -> DynSeries {
    if let Some(failed) = f.mismatch(&g) {
        return failed;
    }
    if let [(a, i), (b, j)] = [&f, &g].map(Series::unshifted)
        && let Some(shift @ 1..) = i.checked_add(j)
    {
        return a.times(b).shift(shift);
    }
    let shape = match monomial_factor(&f, &g) {
        Some((c, k, rest)) if f.ring().is_one(&c) => return rest.shift(k),
        Some((_, k, rest)) => rest.shape().moved(Source::Earlier(k)),
        None => {
            let (a, b) = (f.shape(), g.shape());
            let support = match a.support.checked_add(b.support) {
                Some(sum) if a.support.max(b.support) < usize::MAX => sum.saturating_sub(1),
                _ => usize::MAX,
            };
            let given = a.given.saturating_add(b.order).max(b.given.saturating_add(a.order));
            Shape { order: a.order.saturating_add(b.order), support, given, ..a.join(b) }
        }
    };
    link(&f, shape, Operation::Product(f.clone(), g))
}

fn quotient(f: DynSeries, g: DynSeries) -> DynSeries {
    if let Some(failed) = f.mismatch(&g) {
        return failed;
    }
    let operation = Operation::Quotient(f.clone(), g.clone());
    let Some((c, k)) = monomial_divisor(&f, &g) else {
        if f.stream().covers(1) && g.plainly_starts_with_one() {
            return link(&f, f.shape().join(g.shape()), operation);
        }
        // The premise searches the divisor by itself, so that it presumes no zero that nobody needs.
        return link(&f, f.shape().join(g.shape()), operation)
            .provided(move || Lowest::new(&g).valuation(DIVISOR).map(drop))
            .provided_it_starts()
            .plainly();
    };
    let premise = f.shape().premise.and(&g.shape().premise);
    let quotient = link(&f, Shape { premise, ..f.shape().moved(Source::Later(k)) }, operation);
    let stream = Arc::clone(quotient.stream());
    quotient
        .provided(move || {
            if Leading::of_monomial(&stream.ring, &c)?.is_unit() {
                Ok(())
            } else {
                unless_hidden(stream.force(1))
            }
        })
        .plainly()
}

fn integer_power(f: &DynSeries, exponent: i64) -> DynSeries {
    if exponent == 0 {
        let premise = if f.shape().is_open() { Premise::NONE } else { f.shape().premise.clone() };
        return f.int(1).with_premise(premise);
    }
    let (size, base) = (exponent.unsigned_abs(), f.clone());
    let mut positive = f.by_squaring(&size.into());
    // Such a base has no shortcut, so its power is a new product.
    let is_long = f.shape().order == 0 && f.shape().support >= LONG_BASE && !f.ring().is_finite();
    if is_long && (3..=limit::MODEST_EXPONENT).contains(&size) {
        let product = positive.formula().clone();
        positive = positive.made(Auxiliary::Power { base, exponent: size, product });
    } else if size > limit::MODEST_EXPONENT && f.shape().order == 0 {
        positive = positive.provided(move || {
            unless_hidden(base.stream().force(1))?;
            limit::power(base.ring(), &base.known(0), size)
        });
    }
    if exponent < 0 { positive.inverse() } else { positive }
}
