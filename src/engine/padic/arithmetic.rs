//! The field operations, with the precision that each needs and gives.

use super::{Adic, Approximation, Lineage, Outcome, operand};
use super::{Function, Operation, Rule};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Ring, check_operands, power};
use crate::error::Error;
use crate::limit;
use smallvec::SmallVec;
use std::sync::Arc;

/// Exact operands are multiplied at once while the product stays below this many bits.
const EXACT_BITS: u64 = 1 << 16;
/// So many digits of the shallower factor are read to find its valuation.
const GLANCED_DIGITS: i64 = 32;

impl<R: Pid> Adic<R> {
    /// Every sum, difference and product is one of these. A product is known to
    /// min(k_a + v_b, k_b + v_a) digits, and a sum to the least of its terms.
    pub(super) fn sum_of_products<'a>(
        completion: &Completion<R>,
        pairs: impl Iterator<Item = (&'a Adic<R>, &'a Adic<R>)>,
    ) -> Adic<R> {
        let shallow_first = |(a, b): (&Adic<R>, &Adic<R>)| {
            if a.0.lineage.rank() <= b.0.lineage.rank() { [a, b] } else { [b, a] }.map(Adic::clone)
        };
        let pairs: SmallVec<[[Adic<R>; 2]; 2]> = pairs.map(shallow_first).collect();
        let ring = completion.base();
        if let Err(error) =
            pairs.iter().flatten().try_for_each(|a| check_operands(completion, a.completion()))
        {
            return completion.failed(error);
        }
        let small = |a: &R::Element, b: &R::Element| {
            ring.bits(a).min(ring.bits(b)) <= 64 || ring.bits(a) + ring.bits(b) <= EXACT_BITS
        };
        let exact =
            pairs.iter().map(|[a, b]| a.exact().zip(b.exact()).filter(|(a, b)| small(a, b)));
        if let Some(exact) = exact.collect::<Option<SmallVec<[_; 2]>>>() {
            return completion.element(ring.dot(exact.into_iter()));
        }
        let lineage = Lineage::of(pairs.iter().flatten());
        if lineage.is_open() {
            return completion.sum_by_digits(&pairs);
        }
        Adic::build(completion, Operation::Products(pairs.into_iter().collect()), lineage)
    }

    /// How far to look for the valuation of this factor before the other is read.
    fn glance(&self, other: &Adic<R>, target: i64) -> i64 {
        match self.exact() {
            Some(_) => target.max(GLANCED_DIGITS),
            None if self.0.lineage.captured => 0,
            None if self.0.lineage.rank() < other.0.lineage.rank() => {
                target.clamp(0, GLANCED_DIGITS)
            }
            None => 0,
        }
    }

    fn combine(&self, other: &Adic<R>, sign: i64) -> Adic<R> {
        let completion = self.completion();
        Adic::sum_of_products(
            completion,
            [(self, &completion.one()), (other, &completion.int(sign))].into_iter(),
        )
    }

    pub(super) fn plus(&self, other: &Adic<R>) -> Adic<R> {
        self.combine(other, 1)
    }

    pub(super) fn minus(&self, other: &Adic<R>) -> Adic<R> {
        self.combine(other, -1)
    }

    pub(super) fn times(&self, other: &Adic<R>) -> Adic<R> {
        Adic::sum_of_products(self.completion(), [(self, other)].into_iter())
    }

    pub(super) fn over(&self, other: &Adic<R>) -> Adic<R> {
        let (completion, same) = (self.completion(), self.completion() == other.completion());
        let exact =
            self.exact().zip(other.exact()).and_then(|(a, b)| completion.base().divide(a, b));
        exact
            .filter(|_| same)
            .map_or_else(|| self.times(&other.inverse()), |q| completion.element(q))
    }

    /// 1 over the value. Reading it searches for the valuation, within the budget.
    #[must_use]
    pub fn inverse(&self) -> Adic<R> {
        let completion = self.completion();
        if completion.is_zero(self) {
            return completion.failed(Error::division_by_zero());
        }
        if self.is_open() {
            return self.inverse_by_digits();
        }
        Adic::build(completion, Operation::Inverse(self.clone()), Lineage::of([self]))
    }

    /// The value to an integer power.
    #[must_use]
    pub fn pow(&self, exponent: i64) -> Adic<R> {
        if exponent == 0 {
            return self.completion().one();
        }
        let base = if exponent < 0 { self.inverse() } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        let raised = power(&base, &exponent.into(), Adic::times);
        if exponent <= limit::MODEST_EXPONENT || raised.exact().is_some() || raised.is_open() {
            return raised;
        }
        let lineage = Lineage::of([&raised]);
        Adic::build(
            self.completion(),
            Operation::Function(base, Function::Power(exponent, raised)),
            lineage,
        )
    }
}

pub(super) fn products<R: Pid>(place: Completion<R>, pairs: Arc<[[Adic<R>; 2]]>) -> Rule<R> {
    Box::new(move |target, frame| {
        // The mark counts the pairs that are ready.
        while let Some([a, b]) = pairs.get(frame.mark) {
            // The deeper operand is asked once only, or a chain would be walked at each link.
            let floor = operand!(a, a.glance(b, target)).floor();
            let floor = operand!(b, target - floor).floor();
            operand!(a, target - floor);
            frame.mark += 1;
        }
        let mut values = SmallVec::<[_; 2]>::new();
        for [a, b] in pairs.iter() {
            values.push((operand!(a, i64::MIN), operand!(b, i64::MIN)));
        }
        Ok(Outcome::Value(approximate_sum(&place, values, target)))
    })
}

/// Newton's iteration goes on from the digits that it has.
pub(super) fn inverse<R: Pid>(value: Adic<R>) -> Rule<R> {
    let completion = value.completion().clone();
    let mut known: Option<(R::Element, usize)> = None;
    Box::new(move |target, frame| {
        let order = match value.leading(frame, "a divisor")? {
            Ok(leading) => leading.floor(),
            Err(step) => return Ok(Outcome::Wait(step)),
        };
        let divisor = operand!(value, target + 2 * order);
        let width = divisor.width().min((target + order).max(1) as usize);
        let start = known.as_ref().map(|(inverse, digits)| (inverse, *digits));
        let inverse = completion.invert(&divisor.leading(width), width, start)?;
        known = Some((inverse.clone(), width));
        Ok(Outcome::Value(Approximation::new(&completion, inverse, -order, width as i64 - order)))
    })
}

/// The size of the power is checked before any of its products is computed.
pub(super) fn large_power<R: Pid>(base: Adic<R>, exponent: u64, raised: Adic<R>) -> Rule<R> {
    Box::new(move |target, _| {
        let poles = operand!(base, 0).floor().min(0).unsigned_abs();
        limit::count(u128::from(poles) * u128::from(exponent), "digits before the point")?;
        Ok(Outcome::Value(operand!(raised, target).as_ref().clone()))
    })
}

type Factors<R> = (Arc<Approximation<R>>, Arc<Approximation<R>>);

/// The sum of the products, to `target` digits or as many as the factors support.
fn approximate_sum<R: Pid>(
    place: &Completion<R>,
    mut values: SmallVec<[Factors<R>; 2]>,
    target: i64,
) -> Approximation<R> {
    let known =
        values.iter().map(|(a, b)| (a.precision() + b.floor()).min(b.precision() + a.floor()));
    let precision = known.fold(target, i64::min);
    values.retain(|(a, b)| a.floor() + b.floor() < precision);
    let exponent = values.iter().map(|(a, b)| a.floor() + b.floor()).fold(precision, i64::min);
    let sum = values.iter().fold(place.base().zero(), |sum, (a, b)| {
        let floor = a.floor() + b.floor();
        let [a, b] = [a, b].map(|factor| factor.leading((precision - floor) as usize));
        let product = place.raise(place.base().mul(&a, &b), (floor - exponent) as usize);
        place.base().add(&sum, &product)
    });
    Approximation::new(place, sum, exponent, precision)
}
