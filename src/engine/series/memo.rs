//! Which memos under a series are worth saving, and how one is put back.

use super::{DynSeries, Series};
use crate::algebra::dynamic::{Block, Scalar};
use crate::algebra::ring::{Ring, try_equal};
use crate::engine::node::{Auxiliary, Elementary, Manner, Node, Operation, Origin, Shape};
use crate::engine::padic::Lift;
use crate::engine::stepwise::Copying;
use crate::error::{Result, bail};
use std::marker::PhantomData;
use std::sync::Arc;

/// So many of the terms that a series has computed are compared with those that were saved.
const COMPARED_TERMS: usize = 64;

/// One operation, in a form that can be compared between two runs.
pub(crate) struct Outline {
    pub name: &'static str,
    pub numbers: Vec<i64>,
    pub constants: Vec<Scalar>,
    pub operands: Vec<DynSeries>,
}

impl Outline {
    fn new(name: &'static str, numbers: &[i64], operands: &[&DynSeries]) -> Outline {
        let operands = operands.iter().map(|&f| f.clone()).collect();
        Outline { name, numbers: numbers.to_vec(), constants: Vec::new(), operands }
    }

    fn with(self, constant: &Scalar) -> Outline {
        Outline { constants: vec![constant.clone()], ..self }
    }

    fn of(operation: &Operation) -> Outline {
        use Operation::*;
        let (name, numbers): (_, &[i64]) = match operation {
            Other(origin) => return Outline::of_origin(origin),
            Auxiliary(step) => return Outline::of_step(step),
            Function(a, Elementary::Formula(formula, _)) => {
                return Outline::new("formula", &[], &[a, formula]);
            }
            Terms => ("terms", &[]),
            Foreign => ("foreign", &[]),
            Sum(..) => ("sum", &[]),
            Difference(..) => ("difference", &[]),
            Negative(_) => ("negative", &[]),
            Product(..) => ("product", &[]),
            Quotient(..) => ("quotient", &[]),
            Composition(..) => ("composition", &[]),
            Derivative(_) => ("derivative", &[]),
            Integral(_) => ("integral", &[]),
            Reversion(_) => ("reversion", &[]),
            Shift(_, k) => ("shift", &[*k as i64]),
            Tail(_, k) => ("tail", &[*k as i64]),
            Inflation(_, k) => ("inflation", &[*k as i64]),
            Root(_, (a, b), _) => ("root", &[*a, (*b).into()]),
            Function(_, Elementary::Exp) => ("exp", &[]),
            Function(_, Elementary::Logarithm(_)) => ("log", &[]),
            Function(_, Elementary::Lambert) => ("lambert", &[]),
            Function(_, Elementary::Sine(sign)) => ("sine", &[*sign]),
            Function(_, Elementary::Cosine(sign)) => ("cosine", &[*sign]),
            Function(_, Elementary::Tangent(sign)) => ("tangent", &[*sign]),
        };
        Outline::new(name, numbers, &Vec::from_iter(operation.operands()))
    }

    fn of_origin(origin: &Origin) -> Outline {
        use Origin::*;
        match origin {
            Same(a) => Outline::new("same", &[], &[a]),
            Rational(a) => Outline::new("image", &[], &[&a.erased()]),
            Embedded(embedding) => Outline::new("image", &[], &[embedding.original()]),
            Solution(system, index) => {
                Outline::new("solution", &[*index as i64], &Vec::from_iter(system.unknowns()))
            }
            Recurrence(_, right, given) => Outline {
                constants: given.clone(),
                ..Outline::new("recurrence", &[], &Vec::from_iter(right))
            },
            DirichletProduct(a, b) => Outline::new("multiples", &[], &[a, b]),
            Hadamard(a, b) => Outline::new("hadamard", &[], &[a, b]),
            Factorials { of, divides } => Outline::new("factorials", &[(*divides).into()], &[of]),
            Deflation(a, e, _) => Outline::new("deflation", &[*e as i64], &[a]),
            Vanishing(_)
            | LFunction { .. }
            | Bounded { .. }
            | Translation(..)
            | Sequence(_)
            | Multisets(_)
            | Combination(_)
            | ClosedForm(..)
            | IntegralAt(_) => Outline::new("other", &[], &[]),
        }
    }

    fn of_step(step: &Auxiliary) -> Outline {
        use Auxiliary::*;
        match step {
            Fault(_) | Zeros => Outline::new("terms", &[], &[]),
            Copy(a) => Outline::new("same", &[], &[a]),
            Coefficient(a, k) => Outline::new("coefficient", &[*k as i64], &[a]),
            Guard { argument, value, .. } => Outline::new("guard", &[*value], &[argument]),
            Dilation(a, c) => Outline::new("dilation", &[], &[a]).with(c),
            Substitution(a, b) | Evaluation(a, b) => Outline::new("composition", &[], &[a, b]),
            Power { base, exponent, .. } => Outline::new("power", &[*exponent as i64], &[base]),
            UnitRoot { radicand, start, degree } => {
                Outline::new("root", &[(*degree).into()], &[radicand]).with(start)
            }
            FrobeniusRoot(_) => Outline::new("other", &[], &[]),
            Miller(rule) => Outline::new("miller", &rule.weights, &[&rule.polynomial, &rule.first])
                .with(&rule.scale),
            Unknown(equations, index) => {
                let equations = equations.upgrade();
                let side = equations.as_ref().and_then(|equations| equations.side(*index));
                Outline::new("unknown", &[*index as i64], &Vec::from_iter(side))
            }
        }
    }
}

impl DynSeries {
    /// The operation that the generator performs, with every series that it is seen to read.
    pub(crate) fn outline(&self) -> Outline {
        let mut outline = Outline::of(self.node().computation());
        if let Some(recorded) = self.node().recorded().map(Outline::of) {
            outline.operands.extend(recorded.operands);
        }
        outline.operands.extend(self.stream().formula.get().cloned());
        outline
    }

    /// Whether all its terms were given.
    pub(crate) fn is_given(&self) -> bool {
        match self.node().computation() {
            Operation::Auxiliary(step) => matches!(**step, Auxiliary::Fault(_) | Auxiliary::Zeros),
            operation => matches!(operation, Operation::Terms),
        }
    }

    /// Whether its terms follow from the memos of its operands by one product at most.
    pub(crate) fn is_cheap(&self) -> bool {
        use Operation::*;
        self.is_given()
            || match self.node().computation() {
                Sum(..) | Difference(..) | Negative(_) | Product(..) | Derivative(_)
                | Integral(_) | Shift(..) | Tail(..) | Inflation(..) => true,
                Other(origin) => matches!(
                    **origin,
                    Origin::Same(_)
                        | Origin::DirichletProduct(..)
                        | Origin::Hadamard(..)
                        | Origin::Factorials { .. }
                        | Origin::Deflation(..)
                ),
                Auxiliary(step) => {
                    use crate::engine::node::Auxiliary::{Coefficient, Copy, Dilation, Guard};
                    matches!(**step, Copy(_) | Coefficient(..) | Guard { .. } | Dilation(..))
                }
                Terms | Foreign | Quotient(..) | Composition(..) | Function(..) | Root(..)
                | Reversion(_) => false,
            }
    }

    /// Puts back the first terms of a series whose premises hold.
    ///
    /// A generator that cannot pass over terms goes on in a memo of its own, from which the later terms are copied.
    pub(crate) fn resume(&self, terms: Block) -> Result<()> {
        let (own, ring, support) = (self.stream(), self.ring(), self.shape().support);
        if self.is_given() {
            return Ok(());
        }
        let agrees = |n: usize| match terms.get(n) {
            Some(term) => try_equal(ring, &term, &self.known(n)),
            None => Ok(true),
        };
        let zeros = self.shape().order.min(terms.len());
        for n in 0..own.len().min(COMPARED_TERMS).max(zeros) {
            if !agrees(n)? {
                bail!(Domain, "the saved terms are not those of the series that was saved");
            }
        }
        let terms = if terms.len() > support { terms.part(0..support) } else { terms };
        own.between_steps(|chooser| {
            if !own.can_skip() && !own.covers(terms.len()) {
                chooser.replace_generator(|generator| {
                    let shape = Shape { support, ..Shape::OPAQUE };
                    let (known, supplied) =
                        (own.read().part(0..support), (Manner::Online, generator));
                    let twin =
                        Node::new(ring.clone(), shape, Operation::Foreign, known, Some(supplied));
                    Box::new(Copying(Series(Arc::new(twin), PhantomData)))
                });
            }
            own.take_over(0, terms);
        })
    }
}

impl<R: Ring> Series<R> {
    /// The lift of the factor that the terms come from.
    pub(crate) fn lift(&self) -> Option<&Lift<R>> {
        self.node().anchor.as_ref()?.downcast_ref()
    }
}
