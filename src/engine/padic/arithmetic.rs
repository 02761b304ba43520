//! The field operations, with the precision that each needs and gives.

use super::{Adic, Approximation, Lineage, Outcome, operand};
use super::{Function, Operation, Rule};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Ring, check_operands, power};
use crate::engine::recipe::{Item, stamp};
use crate::error::Error;
use crate::limit;
use smallvec::SmallVec;
use std::sync::Arc;

/// Exact operands are multiplied at once while the product stays below this many bits.
const EXACT_BITS: u64 = 1 << 16;
/// So many digits of the shallower factor are read to find its valuation.
const GLANCED_DIGITS: i64 = 32;

/// Whether exact operands of so many bits are multiplied at once.
pub(super) fn is_small_product(a: u64, b: u64) -> bool {
    a.min(b) <= 64 || a + b <= EXACT_BITS
}

/// Two factors in the order in which they are read.
pub(super) fn shallow_first<R: Pid>([a, b]: [&Adic<R>; 2]) -> [Adic<R>; 2] {
    if a.0.lineage.rank() <= b.0.lineage.rank() { [a, b] } else { [b, a] }.map(Adic::clone)
}

impl<R: Pid> Adic<R> {
    /// Every sum, difference and product is one of these. A product is known to
    /// min(k_a + v_b, k_b + v_a) digits, and a sum to the least of its terms.
    pub(crate) fn sum_of_products<'a>(
        completion: &Completion<R>,
        pairs: impl Iterator<Item = (&'a Adic<R>, &'a Adic<R>)>,
    ) -> Adic<R> {
        let pairs: SmallVec<[[Adic<R>; 2]; 2]> =
            pairs.map(|(a, b)| shallow_first([a, b])).collect();
        let ring = completion.base();
        if let Err(error) =
            pairs.iter().flatten().try_for_each(|a| check_operands(completion, a.completion()))
        {
            return completion.failed(error);
        }
        let small = |a: &R::Element, b: &R::Element| is_small_product(ring.bits(a), ring.bits(b));
        let exact =
            pairs.iter().map(|[a, b]| a.exact().zip(b.exact()).filter(|(a, b)| small(a, b)));
        if let Some(exact) = exact.collect::<Option<SmallVec<[_; 2]>>>() {
            return completion.element(ring.dot(exact.into_iter()));
        }
        let lineage = Lineage::of(pairs.iter().flatten());
        if lineage.is_open() {
            let terms = || Item::list(pairs.iter().map(|[a, b]| Item::list([a, b])));
            return completion
                .sum_by_digits(&pairs)
                .stamped(|| stamp!(Products, completion, terms()));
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

    /// This value, with any further digits that another formula for it gives.
    pub(crate) fn or_better(self, other: Adic<R>) -> Adic<R> {
        let lineage =
            Lineage { premise: self.0.lineage.premise.clone(), ..Lineage::of([&self, &other]) };
        if lineage.is_open() || lineage.captured {
            return self;
        }
        let completion = self.completion().clone();
        Adic::build(&completion, Operation::Better([self, other]), lineage)
    }

    /// 1 over the value. Reading it searches for the valuation, within the budget.
    #[must_use]
    pub fn inverse(&self) -> Adic<R> {
        let completion = self.completion();
        if completion.is_zero(self) {
            return completion.failed(Error::division_by_zero());
        }
        if self.is_open() {
            return self.inverse_by_digits().stamped(|| stamp!(Inverse, completion, self));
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
        base.positive_power(exponent.unsigned_abs())
    }

    pub(crate) fn positive_power(self, exponent: u64) -> Adic<R> {
        let raised = power(&self, &exponent.into(), Adic::times);
        if exponent <= limit::MODEST_EXPONENT || raised.exact().is_some() || raised.is_open() {
            return raised;
        }
        let lineage = Lineage::of([&raised]);
        Adic::build(
            &self.completion().clone(),
            Operation::Function(self, Function::Power(exponent, raised)),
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
        let mut values = SmallVec::<[Factors<R>; 2]>::new();
        for [a, b] in pairs.iter() {
            values.push((operand!(a, i64::MIN), operand!(b, i64::MIN)));
        }
        let known =
            values.iter().map(|(a, b)| (a.precision() + b.floor()).min(b.precision() + a.floor()));
        let precision = known.fold(target, i64::min);
        Ok(Outcome::Value(sum_modulo(&place, values, Vec::new(), precision)))
    })
}

/// A fault in the other formula leaves the usual one.
pub(super) fn better<R: Pid>([usual, other]: [Adic<R>; 2]) -> Rule<R> {
    Box::new(move |target, frame| {
        let other = match other.ready(target) {
            Err(step) if frame.failure.is_none() => return Ok(Outcome::Wait(step.wish())),
            other => other.ok(),
        };
        let value = match other {
            Some(other) if other.precision() >= target => other,
            other => {
                let usual = operand!(usual, target);
                other.filter(|other| other.precision() > usual.precision()).unwrap_or(usual)
            }
        };
        Ok(Outcome::Value(value.as_ref().clone()))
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

/// `value` times π^exponent.
#[derive(Clone)]
pub(super) struct Term<R: Pid> {
    pub value: R::Element,
    pub exponent: i64,
}

impl<R: Pid> Term<R> {
    pub fn zero(place: &Completion<R>) -> Term<R> {
        Term { value: place.base().zero(), exponent: 0 }
    }

    pub fn add(&mut self, place: &Completion<R>, mut other: Term<R>) {
        let ring = place.base();
        if ring.is_zero(&other.value) {
            return;
        }
        if ring.is_zero(&self.value) || other.exponent < self.exponent {
            std::mem::swap(self, &mut other);
        }
        if !ring.is_zero(&other.value) {
            let aligned = place.raise(other.value, (other.exponent - self.exponent) as usize);
            self.value = ring.add(&self.value, &aligned);
        }
    }
}

/// The sum of the products and the terms modulo π^precision, which they must support.
pub(super) fn sum_modulo<R: Pid>(
    place: &Completion<R>,
    factors: SmallVec<[Factors<R>; 2]>,
    terms: Vec<Term<R>>,
    precision: i64,
) -> Approximation<R> {
    let mut sum = Term::zero(place);
    for (a, b) in factors {
        let exponent = a.floor() + b.floor();
        if exponent < precision {
            let [a, b] = [a, b].map(|factor| factor.leading((precision - exponent) as usize));
            sum.add(place, Term { value: place.base().mul(&a, &b), exponent });
        }
    }
    terms
        .into_iter()
        .filter(|term| term.exponent < precision)
        .for_each(|term| sum.add(place, term));
    Approximation::new(place, sum.value, sum.exponent, precision)
}
