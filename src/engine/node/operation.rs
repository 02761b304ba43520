//! What a node does, as data.

use super::{Elementary, Origin};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::engine::series::{DynSeries, Equations, RootRule};
use crate::engine::stepwise::{FrobeniusRoot, Miller};
use crate::error::Error;
use std::sync::{Arc, Weak};

/// The last operation that made a series, with its operands.
#[derive(Clone)]
pub(crate) enum Operation {
    /// The series is known by its terms: they were given, or are all that a derivation may use.
    Terms,
    /// A closure makes the terms.
    Foreign,
    Sum(DynSeries, DynSeries),
    Difference(DynSeries, DynSeries),
    Negative(DynSeries),
    Product(DynSeries, DynSeries),
    Quotient(DynSeries, DynSeries),
    /// The outer series and the inner one.
    Composition(DynSeries, DynSeries),
    Derivative(DynSeries),
    Shift(DynSeries, usize),
    Tail(DynSeries, usize),
    Inflation(DynSeries, usize),
    Integral(DynSeries),
    /// A power series in the operand less its constant term.
    Function(DynSeries, Elementary),
    /// A power whose exponent is no integer, with the numerator and denominator of that. A rule may choose the root of the
    /// lowest coefficient in place of the ring.
    Root(DynSeries, (i64, u32), Option<RootRule<Dynamic>>),
    Reversion(DynSeries),
    /// A rarer operation. Only the equations and the bounds of a series look at its operands.
    Other(Arc<Origin>),
    /// A step in the computation of another operation. No derivation looks at its operands.
    Auxiliary(Arc<Auxiliary>),
}

/// The steps that the other operations are computed by.
pub(crate) enum Auxiliary {
    /// Every read fails, or every read past the given terms.
    Fault(Error),
    /// The given terms are followed by zeros, though the series is not known to be a polynomial.
    Zeros,
    /// The terms of another series, in a memo of its own.
    Copy(DynSeries),
    /// This coefficient of a series, as a constant.
    Coefficient(DynSeries, usize),
    /// The constant `value`, which can be read only if the argument of a function starts with `required`.
    Guard { argument: DynSeries, function: &'static str, required: i64, value: i64 },
    /// The series at c x.
    Dilation(DynSeries, Scalar),
    /// Any series at one whose constant term is zero.
    Substitution(DynSeries, DynSeries),
    /// A rational function or a long polynomial at a series.
    Evaluation(DynSeries, DynSeries),
    /// A power, with the last product of those that compute it.
    Power { base: DynSeries, exponent: u64, product: Operation },
    /// The root of this degree that starts with a given constant.
    UnitRoot { radicand: DynSeries, start: Scalar, degree: u32 },
    /// The root of a degree that is a power of the characteristic.
    FrobeniusRoot(FrobeniusRoot),
    /// A power or the exponential of a short polynomial.
    Miller(Miller),
    /// This unknown of a recursive definition. It points weakly at the equations, which contain it.
    Unknown(Weak<Equations>, usize),
}

impl From<Auxiliary> for Operation {
    fn from(step: Auxiliary) -> Operation {
        Operation::Auxiliary(Arc::new(step))
    }
}

impl From<Origin> for Operation {
    fn from(origin: Origin) -> Operation {
        Operation::Other(Arc::new(origin))
    }
}

static TERMS: Operation = Operation::Terms;

impl Operation {
    /// The operation as the derivations see it. A rational series that is not made by field operations is simply read.
    pub(super) fn formula(&self, is_rational: bool) -> &Operation {
        use Operation::{Foreign, Function, Integral, Other, Reversion, Root};
        match self {
            Operation::Auxiliary(step) if let Auxiliary::Power { product, .. } = &**step => product,
            Foreign | Operation::Auxiliary(_) => &TERMS,
            Integral(_) | Function(..) | Root(..) | Reversion(_) | Other(_) if is_rational => {
                &TERMS
            }
            _ => self,
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = &DynSeries> {
        use Operation::*;
        let operands = match self {
            Terms | Foreign | Other(_) | Auxiliary(_) => [None, None],
            Negative(a) | Derivative(a) | Shift(a, _) | Tail(a, _) | Inflation(a, _) => {
                [Some(a), None]
            }
            Integral(a) | Function(a, _) | Root(a, ..) | Reversion(a) => [Some(a), None],
            Sum(a, b) | Difference(a, b) | Product(a, b) | Quotient(a, b) | Composition(a, b) => {
                [Some(a), Some(b)]
            }
        };
        operands.into_iter().flatten()
    }

    /// See [`Node::height`](super::Node::height).
    pub(super) fn height(&self) -> u32 {
        use Operation::*;
        match self {
            Negative(a) | Shift(a, _) | Inflation(a, _) => a.node().height.saturating_add(1),
            Sum(a, b) | Difference(a, b) | Product(a, b) | Quotient(a, b) => {
                a.node().height.max(b.node().height).saturating_add(1)
            }
            _ => 0,
        }
    }

    /// The same operation on other operands. What holds a series that is no operand becomes `Terms`.
    pub fn with_operands(&self, operands: Vec<DynSeries>) -> Operation {
        use Operation::*;
        let (Some(a), Some(b)) = (operands.first().cloned(), operands.last().cloned()) else {
            return Terms;
        };
        match *self {
            Sum(..) => Sum(a, b),
            Difference(..) => Difference(a, b),
            Product(..) => Product(a, b),
            Quotient(..) => Quotient(a, b),
            Composition(..) => Composition(a, b),
            Negative(_) => Negative(a),
            Derivative(_) => Derivative(a),
            Integral(_) => Integral(a),
            Reversion(_) => Reversion(a),
            Shift(_, k) => Shift(a, k),
            Tail(_, k) => Tail(a, k),
            Inflation(_, k) => Inflation(a, k),
            Root(_, exponent, _) => Root(a, exponent, None),
            Function(_, Elementary::Exp) => Function(a, Elementary::Exp),
            Function(_, Elementary::Sine(sign)) => Function(a, Elementary::Sine(sign)),
            Function(_, Elementary::Cosine(sign)) => Function(a, Elementary::Cosine(sign)),
            Function(_, Elementary::Tangent(sign)) => Function(a, Elementary::Tangent(sign)),
            Terms | Foreign | Function(..) | Other(_) | Auxiliary(_) => Terms,
        }
    }
}
