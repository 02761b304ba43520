//! The walk over a term, with bounds in place of values.

use super::bound::Bound;
use super::existence::Doubt;
use super::expansion::{Quotient, Symbols};
use super::integrality::{Ingredient, Integrality};
use super::series::{Constant, Estimate, Order};
use super::{Setting, contraction, partial};
use crate::curve::Center;
use crate::engine::padic::Analytic;
use crate::text::resolve::plan::Role;
use crate::text::resolve::term::{DEEPEST, Term, Visit};
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::{Fold, Function, Span};
use crate::text::syntax::statement::definitions::Form;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::convert::Infallible;

/// A proof visits no more nodes than this, beyond those of the body itself.
const MOST_VISITS: usize = 1 << 12;

/// All that is known of a subterm, for every index in question.
#[derive(Clone)]
pub(super) struct Facts {
    pub estimate: Estimate,
    /// In a level of a continued fraction, by how much its order exceeds that of a change in the later levels.
    pub gain: Order,
    pub integrality: Integrality,
    /// For the argument of a call, its formula in the parameters, if it has any.
    pub expansion: Option<Quotient>,
}

impl Facts {
    /// A value that does not depend on a later level.
    pub fn new(estimate: Estimate, integrality: Integrality) -> Facts {
        Facts { estimate, gain: Order::Infinite, integrality, expansion: None }
    }

    fn unknown() -> Facts {
        Facts { gain: Order::Unknown, ..Facts::new(Estimate::unknown(), Integrality::UNKNOWN) }
    }
}

pub(super) struct Estimator<'a> {
    pub setting: Setting<'a>,
    /// The K of the index, if that is K + u.
    pub start: Option<BigInt>,
    pub atoms: u32,
    /// The number of a rule, and what stands for its later levels.
    pub tail: Option<(usize, Facts)>,
    /// Whether to note what the operations ask of their operands, and those conditions that are not seen to hold.
    pub examines_domains: bool,
    pub doubts: Vec<Doubt>,
    /// The number of inner ranges around the node at hand.
    pub ranges: usize,
    /// The common denominator of the exponents so far, if that is wanted and known.
    pub ramification: Option<u32>,
    pub symbols: Symbols,
    calls: usize,
    depth: usize,
}

/// A term, with the estimates of its fixed parts and of its indices.
#[derive(Clone)]
pub(super) struct Place<'a> {
    pub term: &'a Term,
    pub parts: &'a [usize],
    pub known: &'a [Estimate],
    pub bound: Vec<(u32, Facts)>,
}

impl<'a> Estimator<'a> {
    pub fn new(setting: Setting<'a>, start: Option<BigInt>) -> Estimator<'a> {
        Estimator {
            setting,
            start,
            atoms: 0,
            tail: None,
            examines_domains: false,
            doubts: Vec::new(),
            ranges: 0,
            ramification: None,
            symbols: Symbols::default(),
            calls: 0,
            depth: 0,
        }
    }

    pub fn value(&mut self, place: &Place<'_>, root: usize) -> Estimate {
        self.facts(place, root).estimate
    }

    pub fn facts(&mut self, place: &Place<'_>, root: usize) -> Facts {
        let Ok::<_, Infallible>(facts) = place.term.fold(root, place.parts, |visit, operands| {
            let facts = match visit {
                Visit::Known(part) => self.given(place.known[part].clone(), Ingredient::Part(part)),
                Visit::Node(index) => self.node(place, index, operands.collect()),
            };
            let estimate = facts.estimate.in_characteristic(self.setting.characteristic);
            Ok(Facts { estimate, ..facts })
        });
        facts
    }

    fn given(&self, estimate: Estimate, ingredient: Ingredient) -> Facts {
        let integrality = Integrality::of(ingredient, &estimate);
        Facts::new(estimate, integrality)
    }

    pub fn call(&mut self, term: &Term, arguments: Vec<Facts>) -> Facts {
        self.calls += term.tree.nodes().len();
        if self.depth == DEEPEST || self.calls > MOST_VISITS {
            return self.unexamined();
        }
        self.depth += 1;
        let bound = (FIRST_PARAMETER..).zip(arguments).collect();
        let value = self.facts(&Place { term, parts: &[], known: &[], bound }, term.tree.root());
        self.depth -= 1;
        value
    }

    /// A subterm of which nothing is known, not even that it exists.
    fn unexamined(&mut self) -> Facts {
        self.doubts.push(Doubt::Unknown);
        Facts::unknown()
    }

    fn node(&mut self, place: &Place<'_>, index: usize, mut operands: Vec<Facts>) -> Facts {
        let plan = self.setting.plan;
        if matches!(place.term.tree.op(index), Op::Invoke(..) | Op::Call(Function::Formula(_), _)) {
            for (argument, node) in operands.iter_mut().rev().zip(place.term.tree.operands(index)) {
                argument.expansion =
                    self.has_parameter(place, node).then(|| self.expanded(place, node)).flatten();
            }
        }
        match *place.term.tree.op(index) {
            Op::Number(ref q) => self.given(Estimate::rational(q), Ingredient::Number(q.clone())),
            Op::Name(ref name) => {
                self.given((self.setting.named)(name), Ingredient::Name(name.clone()))
            }
            Op::Bound(number) => {
                let value = place.bound.iter().rfind(|(own, _)| *own == number);
                value.map_or_else(Facts::unknown, |(_, value)| value.clone())
            }
            Op::Invoke(ref name, _) => match (plan.role(name), &self.tail) {
                (Role::Defined(number), Some((rule, tail))) if number == *rule => tail.clone(),
                (Role::Defined(number), _)
                    if plan.definitions[&number].definition.form == Form::Formula =>
                {
                    self.call(&plan.definitions[&number].body, operands)
                }
                _ => self.unexamined(),
            },
            Op::Table { count: 1, offset: 0, truncated: false } => operands.remove(0),
            Op::Call(Function::Range(fold, span, number), _) => {
                self.range(place, index - 1, (fold, span, number), &operands)
            }
            Op::Call(Function::Formula(row), count) => match Term::of_formula(row, count) {
                Ok(term) => self.call(term, operands),
                Err(_) => self.unexamined(),
            },
            Op::Call(function, 2..) if self.is_partial(function, &operands) => {
                let is_fixed = operands.iter().all(|a| matches!(a.gain, Order::Infinite));
                let estimates = Vec::from_iter(operands.into_iter().map(|a| a.estimate));
                let estimate =
                    partial::estimate(function, &estimates, plan.settings.coordinates.len());
                let gain = if is_fixed { Order::Infinite } else { Order::Unknown };
                Facts {
                    gain,
                    ..Facts::new(estimate.unwrap_or_else(Estimate::unknown), Integrality::UNKNOWN)
                }
            }
            ref op => {
                let estimates: Vec<_> = operands.iter().map(|a| a.estimate.clone()).collect();
                self.require_domain(op, &estimates);
                self.note_exponents(op, &operands);
                let mut estimate = self.operation(op, &estimates);
                if matches!(op, Op::Binary(Operator::Add | Operator::Subtract)) {
                    self.sharpen_constant(place, index, &mut estimate);
                }
                let gain = contraction::gain(op, &operands, self.setting.characteristic);
                let integrality = Integrality::of_operation(op, &operands, &estimate);
                Facts { gain, ..Facts::new(estimate, integrality) }
            }
        }
    }

    /// Whether a call may be in a parameter, or in one of several variables.
    fn is_partial(&self, function: Function, operands: &[Facts]) -> bool {
        let is_plain = self.setting.plan.settings.coordinates.is_empty()
            && function.is_calculus()
            && operands.len() <= 3
            && !operands[1].estimate.is_constant();
        function.may_name_parameter() && !is_plain
    }

    fn operation(&mut self, op: &Op, operands: &[Estimate]) -> Estimate {
        match (op, operands) {
            (Op::Negate, [a]) => a.negated(),
            (Op::Binary(operator), [a, b]) => self.binary(*operator, a, b),
            (Op::Call(function, _), [_, ..]) => self.function(*function, operands),
            _ => Estimate::unknown(),
        }
    }

    fn binary(&mut self, operator: Operator, a: &Estimate, b: &Estimate) -> Estimate {
        match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.plus(&b.negated()),
            Operator::Multiply => a.times(b),
            Operator::Divide if let Some(quotient) = self.large_quotient(a, b) => quotient,
            Operator::Divide => {
                let mut inverse =
                    self.binary(Operator::Power, b, &Estimate::number(Some((-1).into())));
                // A constant that has been divided by is regular.
                inverse.constant.is_regular |= b.is_constant();
                a.times(&inverse)
            }
            Operator::Power if b.is_constant() => {
                let constant = self.power(&a.constant, b.value());
                a.pow(b.value(), constant)
            }
            Operator::Power => b.times(&a.function(1, 0, 1)).function(0, 1, 1),
        }
    }

    /// A quotient of numbers that is at least 1, as n/d is for a divisor d.
    fn large_quotient(&mut self, a: &Estimate, b: &Estimate) -> Option<Estimate> {
        let (above, below) = (a.value()?, b.value()?);
        let is_large = below.constant().is_none()
            && below.is_positive()
            && above.minus(below).is_never_negative();
        (is_large && self.setting.characteristic.is_zero())
            .then(|| Estimate::number(Some(self.above(&1.into()))))
    }

    fn function(&mut self, function: Function, arguments: &[Estimate]) -> Estimate {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        let moved = |by: i64| move |low: &Bound| Some(low.plus(&by.into()));
        match function {
            Function::Sqrt => self.binary(
                Operator::Power,
                first,
                &Estimate::rational(&BigRational::new(1.into(), 2.into())),
            ),
            Function::Fraction => self.binary(Operator::Divide, first, last),
            Function::Analytic(Analytic::Exp) => first.function(0, 1, 1),
            Function::Analytic(Analytic::Log) => first.function(1, 0, 1),
            Function::Analytic(Analytic::Cos) => first.function(0, 1, 2),
            Function::Analytic(Analytic::Sin | Analytic::Tan | Analytic::Atan)
            | Function::LambertW
            | Function::Polylog => last.function(0, 0, 1),
            Function::Hypergeometric(_) | Function::Eta | Function::Theta => last.function(0, 1, 0),
            Function::Arithmetic(function) if arguments.iter().all(Estimate::is_constant) => {
                let values: Option<Vec<&Bound>> = arguments.iter().map(Estimate::value).collect();
                Estimate::number(values.and_then(|values| self.arithmetic(function, &values)))
            }
            Function::Arithmetic(Arithmetic::Binomial)
                if first.order().low().is_some_and(Bound::is_never_negative) =>
            {
                Estimate::small(Order::AtLeast(0.into()))
            }
            Function::Derivative if arguments.len() < 3 => {
                Estimate::small(first.rest.map(false, moved(-1)))
            }
            Function::Derivative => {
                Estimate::small(first.order().map(false, |low| Some(low.minus(last.value()?))))
            }
            Function::Integral
                if matches!(self.setting.plan.settings.center, Some(Center::Infinity)) =>
            {
                Estimate::small(first.order().map(false, moved(-1)))
            }
            Function::Integral | Function::IntegralFromZero => {
                Estimate::small(first.order().map(false, moved(1)))
            }
            Function::ArtinHasse => first.function(0, 1, 1),
            Function::ToOrdinary | Function::ToExponential | Function::BigO => {
                Estimate::small(first.order().inexact())
            }
            Function::Revert => Estimate::small(Order::Exactly(1.into())),
            Function::Compose | Function::Application
                if self.setting.plan.settings.center.is_none() =>
            {
                first.at(last)
            }
            _ => Estimate::unknown(),
        }
    }

    /// An inner sum or product. What holds for each of its terms holds for the one of least order.
    fn range(
        &mut self,
        place: &Place<'_>,
        body: usize,
        (fold, span, number): (Fold, Span, u32),
        ends: &[Facts],
    ) -> Facts {
        let (one, ends) =
            (Bound::from(1), ends.iter().map(|end| end.estimate.value()).collect::<Vec<_>>());
        let (first, last) = if span == Span::Divisors {
            (Some(&one), ends[0])
        } else {
            (ends[0], ends.get(1).copied().flatten())
        };
        if span == Span::Divisors {
            self.require_at_least(last, 1);
        }
        let width = first.zip(last).map(|(first, last)| last.minus(first));
        let index = first.and_then(|first| {
            match width.as_ref().filter(|width| width.is_never_negative()) {
                Some(width) => self.within(first, width),
                None => Some(self.above(first)),
            }
        });
        let mut inner = place.clone();
        inner.bound.push((number, Facts::new(Estimate::number(index), Integrality::INTEGER)));
        self.ranges += 1;
        let Facts { estimate: term, gain, integrality, .. } = self.facts(&inner, body);
        self.ranges -= 1;
        let is_bounded = fold == Fold::Sum || term.order().is_never_negative();
        // The last index is the upper end rounded down.
        let estimate = self.folded(fold, term, width.filter(|_| span == Span::Finite));
        Facts {
            gain: gain.map(false, |gain| is_bounded.then(|| gain.clone())),
            integrality: integrality.folded(fold, &estimate),
            estimate,
            expansion: None,
        }
    }

    /// The sum or product of at least `count` terms.
    fn folded(&mut self, fold: Fold, term: Estimate, count: Option<Bound>) -> Estimate {
        let least = |value: &Bound| value.least().filter(|least| !least.is_negative());
        match fold {
            Fold::Sum if term.constant.is(0) => Estimate::small(term.rest.inexact()),
            Fold::Sum => {
                let low = term
                    .constant
                    .value
                    .as_ref()
                    .and_then(least)
                    .map(|least| count.map_or(0.into(), |count| count.scaled(&least)));
                Estimate {
                    rest: term.rest.inexact(),
                    ..Estimate::number(low.map(|low| self.above(&low)))
                }
            }
            Fold::Product if term.rest.is_positive() && !term.constant.is(0) => Estimate {
                constant: Constant {
                    value: term.constant.is(1).then(|| 1.into()),
                    ..term.constant
                },
                rest: term.rest.inexact(),
            },
            Fold::Product => {
                let low = term
                    .order()
                    .low()
                    .and_then(least)
                    .map(|least| count.map_or(0.into(), |count| count.scaled(&least)));
                Estimate::small(low.map_or(Order::Unknown, Order::AtLeast))
            }
        }
    }
}
