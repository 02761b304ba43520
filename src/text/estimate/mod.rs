//! Proofs that the terms of a sum tend to zero, from the expression.
//!
//! The body is evaluated once with bounds in place of values, for all indices from some K on at once. Each bound holds
//! whenever the value exists. `docs/precision.md` lists the rules.

mod bound;
mod numbers;
mod series;

use super::arithmetic::Arithmetic;
use bound::Bound;
pub use bound::Growth;
pub use series::{Constant, Estimate, Order};

use super::definitions::Form;
use super::function::{Fold, Function, Span};
use super::linking::FIRST_PARAMETER;
use super::resolve::{Plan, Role};
use super::term::{DEEPEST, Sort, Term, Visit};
use super::tree::{Op, Operator};
use crate::curve::Center;
use crate::padic::Analytic;
use bound::Atom;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

/// The first index of a proof lies at most 2 to this power past that of the range.
const FURTHEST: u32 = 20;
/// A proof visits no more nodes than this, beyond those of the body itself.
const MOST_VISITS: usize = 1 << 12;

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub plan: &'a Plan,
    pub named: &'a dyn Fn(&str) -> Estimate,
    pub has_characteristic: bool,
}

/// The body of a sum or product, with estimates for all that does not depend on its index.
pub struct Subject<'a> {
    pub setting: Setting<'a>,
    pub term: &'a Term,
    pub root: usize,
    pub fold: Fold,
    pub index: u32,
    pub parts: &'a [usize],
    pub known: Vec<Estimate>,
    pub bound: Vec<(u32, Estimate)>,
}

struct Estimator<'a> {
    setting: Setting<'a>,
    /// The K of the index.
    start: Option<BigInt>,
    atoms: u32,
    calls: usize,
    depth: usize,
}

/// A term, with the estimates of its fixed parts and of its indices.
#[derive(Clone)]
struct Place<'a> {
    term: &'a Term,
    parts: &'a [usize],
    known: &'a [Estimate],
    bound: Vec<(u32, Estimate)>,
}

/// The indices from which a proof is tried, in turn.
fn starts(first: &BigInt) -> impl Iterator<Item = BigInt> {
    [first.clone()].into_iter().chain((0..=FURTHEST).map(move |power| first + (1u32 << power)))
}

impl Subject<'_> {
    /// An index from which none of these exponents is negative.
    pub fn natural_from(&self, exponents: &[usize], first: &BigInt) -> Option<BigInt> {
        starts(first).find(|start| {
            let (mut estimator, place) = self.from(start);
            exponents.iter().all(|&root| {
                estimator.value(&place, root).value().is_some_and(Bound::is_never_negative)
            })
        })
    }

    /// An estimator and a place for the indices from `start` on.
    fn from(&self, start: &BigInt) -> (Estimator<'_>, Place<'_>) {
        let index = Estimate::number(Some(
            Bound::from(BigRational::from(start.clone())).plus(&Atom::Step.into()),
        ));
        let bound = self.bound.iter().cloned().chain([(self.index, index)]).collect();
        let estimator = Estimator {
            setting: self.setting,
            start: Some(start.clone()),
            atoms: 0,
            calls: 0,
            depth: 0,
        };
        (estimator, Place { term: self.term, parts: self.parts, known: &self.known, bound })
    }

    /// A bound for the orders of the terms, or of the factors less 1: the proved one, or else the asserted one.
    pub fn growth(&self, first: &BigInt) -> Option<Growth> {
        let proved = |start: &BigInt| {
            let (mut estimator, place) = self.from(start);
            let neutral = Estimate::number(Some((-i64::from(self.fold == Fold::Product)).into()));
            match estimator.value(&place, self.root).plus(&neutral).order() {
                Order::Infinite => Bound::from(Atom::Step).plus(&1.into()).growth(start),
                order => order.low()?.growth(start),
            }
        };
        let asserted = |start: &BigInt| {
            let term =
                Term::new(self.setting.plan.settings.order.as_ref()?, &|_| Sort::default(), true)
                    .ok()?;
            let (mut estimator, mut place) = self.from(start);
            estimator
                .call(&term, place.bound.pop().into_iter().map(|(_, index)| index).collect())
                .value()?
                .growth(start)
        };
        starts(first)
            .find_map(|start| proved(&start))
            .or_else(|| starts(first).find_map(|start| asserted(&start)))
    }

    /// Coprime positive integers m_i and a bound for a(k), if these exponents are m_i a(k) from `start` on.
    pub fn common_exponent(
        &self,
        exponents: &[usize],
        start: &BigInt,
    ) -> Option<(Vec<BigRational>, Growth)> {
        let (mut estimator, place) = self.from(start);
        let values: Vec<Bound> = exponents
            .iter()
            .map(|&root| estimator.value(&place, root).value().cloned())
            .collect::<Option<_>>()?;
        let ratios: Vec<BigRational> = values
            .iter()
            .map(|value| value.ratio(&values[0]).filter(Signed::is_positive))
            .collect::<Option<_>>()?;
        let scale = BigRational::from(
            ratios.iter().fold(BigInt::one(), |scale, ratio| scale.lcm(ratio.denom())),
        );
        let growth = values
            .first()?
            .scaled(&scale.recip())
            .growth(start)
            .filter(|growth| growth.start() == start)?;
        Some((ratios.iter().map(|ratio| ratio * &scale).collect(), growth))
    }
}

impl Estimator<'_> {
    fn value(&mut self, place: &Place<'_>, root: usize) -> Estimate {
        let mut stack = Vec::new();
        for visit in place.term.walk(root, place.parts) {
            let estimate = match visit {
                Visit::Known(part) => place.known[part].clone(),
                Visit::Node(index) => {
                    let op = place.term.tree.op(index);
                    let count =
                        op.arity() - usize::from(matches!(op, Op::Call(Function::Range(..), _)));
                    let operands = stack.split_off(stack.len() - count);
                    self.node(place, index, operands)
                }
            };
            stack.push(if self.setting.has_characteristic { estimate } else { estimate.signed() });
        }
        stack.pop().unwrap_or_else(Estimate::unknown)
    }

    fn call(&mut self, term: &Term, arguments: Vec<Estimate>) -> Estimate {
        self.calls += term.tree.nodes().len();
        if self.depth == DEEPEST || self.calls > MOST_VISITS {
            return Estimate::unknown();
        }
        self.depth += 1;
        let value = self.value(
            &Place {
                term,
                parts: &[],
                known: &[],
                bound: (FIRST_PARAMETER..).zip(arguments).collect(),
            },
            term.tree.root(),
        );
        self.depth -= 1;
        value
    }

    fn node(&mut self, place: &Place<'_>, index: usize, mut operands: Vec<Estimate>) -> Estimate {
        let plan = self.setting.plan;
        match (place.term.tree.op(index), &operands[..]) {
            (Op::Number(q), _) => Estimate::rational(q),
            (Op::Name(name), _) => (self.setting.named)(name),
            (Op::Bound(number), _) => place
                .bound
                .iter()
                .rfind(|(own, _)| own == number)
                .map_or_else(Estimate::unknown, |(_, value)| value.clone()),
            (Op::Invoke(name, _), _) => match plan.role(name) {
                Role::Defined(number)
                    if plan.definitions[&number].definition.form == Form::Formula =>
                {
                    self.call(&plan.definitions[&number].body, operands)
                }
                _ => Estimate::unknown(),
            },
            (Op::Negate, [a]) => a.negated(),
            (Op::Binary(operator), [a, b]) => self.binary(*operator, a, b),
            (Op::Table { count: 1, offset: 0, truncated: false }, _) => operands.remove(0),
            (&Op::Call(Function::Range(fold, span, number), _), _) => {
                self.range(place, index - 1, (fold, span, number), &operands)
            }
            (&Op::Call(Function::Formula(row), count), _) => Term::of_formula(row, count)
                .map_or_else(|_| Estimate::unknown(), |term| self.call(term, operands)),
            (Op::Call(function, _), [_, ..]) => self.function(*function, &operands),
            _ => Estimate::unknown(),
        }
    }

    fn binary(&mut self, operator: Operator, a: &Estimate, b: &Estimate) -> Estimate {
        match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.plus(&b.negated()),
            Operator::Multiply => a.times(b),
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
        ends: &[Estimate],
    ) -> Estimate {
        let (one, ends) = (Bound::from(1), ends.iter().map(Estimate::value).collect::<Vec<_>>());
        let (first, last) = if span == Span::Divisors {
            (Some(&one), ends[0])
        } else {
            (ends[0], ends.get(1).copied().flatten())
        };
        let width = first.zip(last).map(|(first, last)| last.minus(first));
        let index = first.and_then(|first| {
            match width.as_ref().filter(|width| width.is_never_negative()) {
                Some(width) => self.within(first, width),
                None => Some(self.above(first)),
            }
        });
        let mut inner = place.clone();
        inner.bound.push((number, Estimate::number(index)));
        let term = self.value(&inner, body);
        // The last index is the upper end rounded down.
        let count = width.filter(|_| span == Span::Finite);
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
                constant: Constant { value: term.constant.is(1).then_some(one), ..term.constant },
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
