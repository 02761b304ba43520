//! What a p-adic node does, as data, and the rule that follows from that.

use super::blocks::Coefficient;
use super::functions::{analytic, conjugates, gamma, radicals};
use super::{
    Adic, Analytic, Approximation, Lift, Outcome, Padic, Rule, Special, arithmetic, evaluate,
    extension, operand, recursive,
};
use crate::algebra::pid::{Completion, Pid};
use crate::engine::series::Series;
use crate::error::{Error, Result};
use num_bigint::BigInt;
use std::sync::Arc;

/// The last operation that made a value, with its operands.
pub(super) enum Operation<R: Pid> {
    /// An element of the base ring.
    Exact(R::Element),
    /// Zero, known to so many digits.
    BigO(i64),
    /// Every read fails.
    Fault(Error),
    /// A closure gives the approximations.
    Foreign,
    /// The same, for a coefficient of a factor that is lifted.
    #[cfg_attr(not(feature = "save"), expect(dead_code))]
    Lifted(Arc<Lift<R>>),
    /// The sum of the products of the pairs.
    Products(Arc<[[Adic<R>; 2]]>),
    /// The same for a coefficient of a long product, which shares its work with the others.
    Coefficient(Box<Coefficient<R>>),
    /// One value by its usual formula and by another, with the digits of the better. The other is tried first.
    Better([Adic<R>; 2]),
    Inverse(Adic<R>),
    Function(Adic<R>, Function<R>),
    /// The value at π of a series of digits. Only inside a definition is a value computed that way.
    Digits(Series<R>),
    /// The value of a series at a point.
    Evaluation(Box<evaluate::Evaluation<R>>),
    /// A p-adic number, in a larger field.
    Inclusion(Padic),
}

/// A function of one value.
pub(super) enum Function<R: Pid> {
    /// The same value, with another premise.
    Identity,
    /// The same value, on the caller's word that this power of π divides it.
    Vouched(i64),
    /// This large power, as a product of squares.
    Power(u64, Adic<R>),
    /// The root of a degree that is not zero in the ring.
    Root(u32),
    /// The root of degree p^count, in characteristic p.
    InseparableRoot { p: u32, count: u32 },
    /// The logarithm of the value over its power of π.
    LogOfUnit,
    /// For the cosine, the function less 1.
    Analytic(Analytic),
    /// Morita's gamma function, where the completion is Q_p itself.
    Morita,
    /// The sum of a classical series.
    Sum(Box<Special>),
    /// The same for the Artin-Hasse series of the prime under π, by a quicker formula where that holds.
    ArtinHasse(Box<BigInt>),
}

impl<R: Pid> Operation<R> {
    /// Whether a sweep computes the value from its operands.
    pub(super) fn is_arithmetic(&self) -> bool {
        matches!(self, Operation::Products(_) | Operation::Coefficient(_) | Operation::Better(_))
    }

    /// The rule that computes the value. It is made when the first digits are asked for.
    pub(super) fn rule(&self, completion: &Completion<R>) -> Result<Rule<R>> {
        let place = completion.clone();
        Ok(match self {
            Operation::Exact(value) => {
                let value = value.clone();
                Box::new(move |target, _| {
                    Ok(Outcome::Value(Approximation::new(&place, value.clone(), 0, target)))
                })
            }
            &Operation::BigO(precision) => {
                Box::new(move |_, _| Ok(Outcome::Value(Approximation::zero(&place, precision))))
            }
            Operation::Fault(error) => return Err(error.clone()),
            Operation::Foreign | Operation::Lifted(_) => unreachable!("a closure is its own rule"),
            Operation::Products(pairs) => arithmetic::products(place, pairs.clone()),
            Operation::Coefficient(sum) => arithmetic::products(
                place,
                sum.pairs().into_iter().map(arithmetic::shallow_first).collect(),
            ),
            Operation::Better(formulas) => arithmetic::better(formulas.clone()),
            Operation::Inverse(divisor) => arithmetic::inverse(divisor.clone()),
            Operation::Function(a, function) => function.rule(a.clone())?,
            Operation::Digits(digits) => recursive::of_digits(place, digits.clone()),
            Operation::Evaluation(evaluation) => evaluation.rule(),
            Operation::Inclusion(a) => extension::inclusion(place, a.clone()),
        })
    }
}

impl<R: Pid> Function<R> {
    fn rule(&self, a: Adic<R>) -> Result<Rule<R>> {
        Ok(match *self {
            Function::Identity => {
                Box::new(move |target, _| Ok(Outcome::Value(operand!(a, target).as_ref().clone())))
            }
            Function::Vouched(shift) => Box::new(move |target, _| {
                let value = operand!(a, target.max(shift));
                Ok(Outcome::Value(match value.valuation() {
                    None if value.precision() < shift => Approximation::zero(a.completion(), shift),
                    _ => value.as_ref().clone(),
                }))
            }),
            Function::Power(exponent, ref raised) => {
                arithmetic::large_power(a, exponent, raised.clone())
            }
            Function::Root(n) => radicals::root(a, n),
            Function::InseparableRoot { p, count } => radicals::inseparable_root(a, p, count),
            Function::LogOfUnit => analytic::log_of_unit(a),
            Function::Morita => gamma::morita(&a),
            Function::Sum(ref series) => series.sum(a),
            Function::ArtinHasse(ref p) => super::functions::special::artin_hasse(a, p),
            Function::Analytic(function) => match function {
                Analytic::Exp | Analytic::Sin | Analytic::Cos | Analytic::Atan => {
                    analytic::on_disc(a, function)
                }
                Analytic::Log => analytic::log(a),
                Analytic::NearLog => super::functions::special::near_log(a),
                Analytic::Teichmuller => radicals::teichmuller(a),
                Analytic::Gamma => gamma::through_qp(a),
                Analytic::Norm
                | Analytic::Trace
                | Analytic::RelativeNorm
                | Analytic::RelativeTrace => {
                    conjugates::symmetric_rule(a.clone(), function, a.completion().clone())?
                }
                Analytic::Frobenius => conjugates::frobenius_rule(a)?,
                Analytic::Tan => Function::Identity.rule(a.tan())?,
            },
        })
    }
}
