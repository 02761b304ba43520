//! The recipe of a series.

use super::{Item, Live, Made, Making, Recipe, Stamp, refusal, stamp};
use crate::algebra::ring::Ring;
use crate::engine::node::{Auxiliary, Operation, Origin};
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::Sequence;
use crate::error::Result;

const WAY_OUT: &str =
    "save its known terms instead, as Series::truncated(ring, series.coefficients(count)?)";

impl<R: Ring> Series<R> {
    /// Records the call that made a series.
    pub(crate) fn stamped(self, call: Stamp) -> Series<R> {
        self.into_erased().making(Making::Stamped(call)).typed()
    }

    /// Records that a new series calls a closure that was given to this function.
    pub(crate) fn by_closure(self, function: &'static &'static str) -> Series<R> {
        self.into_erased().making(Making::Closure(function)).typed()
    }

    /// The function whose closure it calls, if any.
    pub(in crate::engine) fn closure(&self) -> Option<&'static str> {
        if let Making::Closure(function) = self.node().making { Some(function) } else { None }
    }

    /// Whether it is the unknown of a definition, as the right side sees it.
    pub(in crate::engine) fn is_unknown(&self) -> bool {
        let Operation::Auxiliary(step) = self.node().computation() else { return false };
        matches!(**step, Auxiliary::Unknown(..)) && self.shape().is_open()
    }
}

impl DynSeries {
    /// Says that a new series has only the premises that the constructor of its operation gives it.
    pub(in crate::engine) fn plainly(self) -> DynSeries {
        self.making(Making::Plain)
    }

    /// Records that `value` is the function of this name, at this series.
    pub(in crate::engine) fn named(&self, function: &'static str, value: DynSeries) -> DynSeries {
        value.stamped(stamp!(Function, function, self))
    }

    fn given_terms(&self) -> Item {
        let terms = self.stream().read().view().into_owned();
        Item::Elements(self.ring().clone(), terms)
    }

    /// The call that gives its operation.
    fn call(&self) -> Option<Stamp> {
        use Operation::*;
        Some(match self.node().computation() {
            Terms => stamp!(Polynomial, self.given_terms()),
            Sum(a, b) => stamp!(Sum, a, b),
            Difference(a, b) => stamp!(Difference, a, b),
            Negative(a) => stamp!(Negative, a),
            Product(a, b) => stamp!(Product, a, b),
            Quotient(a, b) => stamp!(Quotient, a, b),
            Derivative(a) => stamp!(Derivative, a),
            Integral(a) => stamp!(Integral, a),
            Shift(a, k) => stamp!(Shift, a, *k),
            Tail(a, k) => stamp!(Tail, a, *k),
            Inflation(a, k) => stamp!(Inflation, a, *k),
            Root(a, (above, below), None) => stamp!(Power, a, *above, *below),
            Other(origin) => self.call_of(origin)?,
            Operation::Auxiliary(step) => match &**step {
                self::Auxiliary::Fault(end) if self.shape().truncated => {
                    stamp!(Truncated, self.given_terms(), end)
                }
                self::Auxiliary::Fault(error) if !self.shape().fallible => {
                    stamp!(Failed, self.ring(), error)
                }
                _ => return None,
            },
            Foreign | Composition(..) | Function(..) | Root(..) | Reversion(_) => return None,
        })
    }

    fn call_of(&self, origin: &Origin) -> Option<Stamp> {
        let ring = self.ring();
        Some(match origin {
            Origin::Hadamard(a, b) => stamp!(Hadamard, a, b),
            Origin::Factorials { of, divides: true } => stamp!(Function, "to_exponential", of),
            Origin::Factorials { of, divides: false } => stamp!(Function, "to_ordinary", of),
            Origin::Recurrence(rule, None, given) => {
                let coefficients = Item::list(rule.coefficients());
                stamp!(Recurrence, Item::elements(ring, given), coefficients, rule.start())
            }
            Origin::Sequence(Sequence::Hypergeometric { upper, lower }) => {
                stamp!(Hypergeometric, Item::elements(ring, upper), Item::elements(ring, lower))
            }
            Origin::Sequence(Sequence::Polylog(weight)) => stamp!(Polylog, ring, *weight),
            Origin::Sequence(Sequence::Euler) => stamp!(Euler, ring),
            Origin::Sequence(Sequence::Theta) => stamp!(Theta, ring),
            _ => return None,
        })
    }
}

impl Made for DynSeries {
    fn recipe(&self) -> Result<Recipe> {
        let call = match &self.node().making {
            Making::Stamped(call) => return call.recipe(),
            Making::Closure(function) => return Err(refusal(Some(function), WAY_OUT)),
            Making::Plain => self.call(),
            Making::Internal => None,
        };
        match call {
            Some(call) => call.recipe(),
            None if self.is_unknown() => Err(super::escaped()),
            None => Err(refusal(None, WAY_OUT)),
        }
    }

    fn live(&self) -> Option<Live> {
        Some(Live::Series(self.clone()))
    }

    fn identity(&self) -> usize {
        self.address()
    }
}
