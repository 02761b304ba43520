//! For each operation, the generator that extends the memo a little at a time.
//!
//! A generator reads each operand no further than the requested terms need, so it serves inside a recursive definition. It can
//! go on from any length of the memo, since a [strategy](super::strategy) may have added terms.

mod composition;
mod copy;
mod dirichlet;
mod inflations;
mod product;
mod quotient;
mod recurrence;
mod roots;
mod sequences;
mod termwise;

pub(crate) use copy::{Copying, deferred, written_on_demand};
pub(crate) use dirichlet::{Divisors, solution as dirichlet_solution};
pub(crate) use inflations::{Inflations, Summands, not_divisible};
pub(crate) use product::monomial_factor;
pub(crate) use quotient::{DIVISOR, Leading, monomial_divisor, not_exact};
pub(crate) use recurrence::{Follower, Miller};
pub(crate) use roots::FrobeniusRoot;
pub(crate) use sequences::Sequence;
pub(crate) use termwise::{Rule, mapped};

use crate::algebra::dynamic::{Combination, Source, Termwise};
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::{Auxiliary, Manner, Operation, Origin, Shape, Stream};
use crate::engine::series::Equations;
use crate::error::Result;
use termwise::{combined, linear};

pub(crate) trait Generator: Send {
    /// Appends at least one term to the memo, on the way to `target` terms, or asks for an operand. It stores each term as soon
    /// as it has it, so that a later failure loses nothing.
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step>;

    /// If it adds up an infinite sum, and at most so many terms are not inflations: builds those that may start below an index, and lists all.
    fn summands(&mut self, _own: &Stream, _end: usize, _most: usize) -> Result<Option<Summands>> {
        Ok(None)
    }
}

impl<F: FnMut(&Stream, usize, &mut Frame) -> Result<Step> + Send> Generator for F {
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        self(own, target, frame)
    }
}

/// A closure as a generator.
pub(crate) fn by(
    step: impl FnMut(&Stream, usize, &mut Frame) -> Result<Step> + Send + 'static,
) -> Box<dyn Generator> {
    Box::new(step)
}

/// Makes the enclosing generator wait until a series has this many coefficients.
macro_rules! need {
    ($series:expr, $count:expr) => {
        if let Some(step) = $series.lacking($count) {
            return Ok(step);
        }
    };
}
pub(crate) use need;

/// The generator of an operation whose result has this shape. There is none for given terms, nor for an operation that is
/// written in terms of others and shares their memo, as a function shares that of its equation.
pub(crate) fn generator(
    operation: &Operation,
    shape: &Shape,
) -> Option<(Manner, Box<dyn Generator>)> {
    let online = match operation {
        Operation::Sum(a, b) => combined(Combination::Add, a, b),
        Operation::Difference(a, b) => combined(Combination::Subtract, a, b),
        Operation::Negative(a) => linear(a, Source::Later(0), Termwise::Negate),
        Operation::Product(a, b) => product::generator(a, b, shape.support),
        Operation::Quotient(a, b) => quotient::generator(a, b),
        Operation::Derivative(a) => linear(a, Source::Later(1), Termwise::Differentiate),
        Operation::Integral(a) => linear(a, Source::Earlier(1), Termwise::Integrate),
        Operation::Shift(a, k) => linear(a, Source::Earlier(*k), Termwise::Copy),
        Operation::Tail(a, k) => linear(a, Source::Later(*k), Termwise::Copy),
        Operation::Inflation(a, k) => linear(a, Source::Spread(*k), Termwise::Copy),
        Operation::Root(a, exponent, rule) => roots::generator(a, *exponent, rule.clone()),
        Operation::Reversion(a) => return Some((Manner::afresh(), composition::reversion(a))),
        Operation::Other(origin) => of_origin(origin)?,
        Operation::Auxiliary(step) => return of_auxiliary(step),
        Operation::Terms
        | Operation::Foreign
        | Operation::Composition(..)
        | Operation::Function(..) => return None,
    };
    Some((Manner::Online, online))
}

fn of_origin(origin: &Origin) -> Option<Box<dyn Generator>> {
    Some(match origin {
        Origin::Same(a) => Box::new(Copying(a.clone())),
        Origin::Hadamard(a, b) => combined(Combination::Multiply, a, b),
        Origin::Factorials { of, divides } => termwise::with_factorials(of, *divides),
        Origin::Deflation(a, e, shift) => termwise::deflation(a, *e, *shift),
        Origin::DirichletProduct(w, g) => dirichlet::generator(w, g),
        Origin::Recurrence(rule, right, given) => {
            recurrence::generator(rule, right.as_ref(), given.clone())
        }
        Origin::Sequence(sequence) => sequence.clone().generator(),
        Origin::Vanishing(_)
        | Origin::Rational(_)
        | Origin::Embedded(_)
        | Origin::LFunction { .. }
        | Origin::Bounded { .. }
        | Origin::Translation(..)
        | Origin::Solution(..)
        | Origin::Combination(_)
        | Origin::ClosedForm(..)
        | Origin::Multisets(_)
        | Origin::IntegralAt(_) => return None,
    })
}

fn of_auxiliary(step: &Auxiliary) -> Option<(Manner, Box<dyn Generator>)> {
    let online = match step {
        Auxiliary::Fault(error) => {
            let error = error.clone();
            by(move |_, _, _| Err(error.clone()))
        }
        Auxiliary::Zeros => by(|own, target, _| {
            own.pad(target);
            Ok(Step::Done)
        }),
        Auxiliary::Copy(a) => Box::new(Copying(a.clone())),
        Auxiliary::Coefficient(a, k) => linear(a, Source::Later(*k), Termwise::Copy),
        Auxiliary::Guard { argument, function, required, value } => {
            termwise::guard(argument, function, *required, *value)
        }
        Auxiliary::Dilation(a, c) => termwise::dilation(a, c.clone()),
        Auxiliary::Substitution(outer, inner) => {
            return Some((Manner::afresh(), composition::substitution(outer, inner)));
        }
        Auxiliary::Evaluation(outer, inner) => composition::evaluation(outer, inner),
        Auxiliary::FrobeniusRoot(root) => Box::new(root.clone()),
        Auxiliary::Miller(recurrence) => Box::new(recurrence.clone()),
        Auxiliary::Unknown(equations, index) => {
            let (equations, index) = (equations.clone(), *index);
            return Some((
                Manner::Definition,
                by(move |own, target, frame| {
                    Equations::follow(&equations, index, own, target, frame)
                }),
            ));
        }
        Auxiliary::Power { .. } | Auxiliary::UnitRoot { .. } => return None,
    };
    Some((Manner::Online, online))
}
