//! The rarer ways in which a series is made. Only its equations and its bounds depend on them.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Rationals;
use crate::engine::bounds::Growth;
use crate::engine::padic::Embedding;
use crate::engine::relation::Recurrence;
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::Sequence;
use crate::error::Result;
use crate::parallel;
use num_bigint::BigInt;
use once_cell::sync::OnceCell;
use std::sync::Arc;

/// Which function a [`Operation::Function`] is. A sign is 1 for the hyperbolic ones, and -1 for the circular.
#[derive(Clone)]
pub(crate) enum Elementary {
    Exp,
    Sine(i64),
    Cosine(i64),
    Tangent(i64),
    /// The same terms, with the operation that computes them.
    Formula(DynSeries, Antiderivative),
    /// A logarithm, with that operation once a derivation has asked for it.
    Logarithm(Arc<OnceCell<DynSeries>>),
    Lambert,
}

impl Elementary {
    /// The function of this argument in terms of other operations, if the derivations go by those.
    pub fn formula(&self, argument: &DynSeries) -> Option<&DynSeries> {
        match self {
            Elementary::Formula(formula, _) => Some(formula),
            Elementary::Logarithm(cell) => {
                Some(parallel::once(cell, || argument.logarithm_formula()))
            }
            _ => None,
        }
    }
}

/// The kind of a function that is the integral of an algebraic one. The hyperbolic ones count as the circular.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Antiderivative {
    Logarithm,
    Arctangent,
    Arcsine,
}

pub(crate) type Periods = Box<dyn Fn(u32) -> Result<Option<DynSeries>> + Send + Sync>;

pub(crate) enum Origin {
    /// It has the terms of this series.
    Same(DynSeries),
    /// It is zero, as long as this series is.
    Vanishing(DynSeries),
    /// It is the image of a series over Q.
    Rational(Series<Rationals>),
    /// It is the image of an exact series in a completion.
    Embedded(Arc<Embedding>),
    /// It is a p-adic L-function, whose mu is a theorem.
    LFunction {
        mu: i64,
        /// For n, the polynomial in 1 + T that it is modulo (1 + T)^(p^n) - 1, unless that is too long a sum.
        periods: Option<Periods>,
    },
    /// Its terms have this growth, by a theorem or on a caller's word.
    Bounded {
        growth: Growth,
        is_asserted: bool,
    },
    /// The first series at the second, which is a + x for a point a where the first converges.
    Translation(DynSeries, DynSeries),
    /// It is this unknown of a system.
    Solution(Arc<dyn System>, usize),
    /// Its terms follow a recurrence, which may have those of a series on its right side, from the given ones on.
    Recurrence(Recurrence<Dynamic>, Option<DynSeries>, Vec<Scalar>),
    /// Its terms are given by a classical rule.
    Sequence(Sequence),
    /// The sum of w_k g(x^k).
    DirichletProduct(DynSeries, DynSeries),
    /// The Euler transform of a series with an O() term, for the solver of equations.
    Multisets(DynSeries),
    Hadamard(DynSeries, DynSeries),
    /// Term n of another times n!, or over it.
    Factorials {
        of: DynSeries,
        divides: bool,
    },
    /// A series in x^e, as one in x. An error counts exponents from the power of x that comes last.
    Deflation(DynSeries, usize, i64),
    /// A limit of series that are made from these, and from x and 1/x, by operations that keep integers. Without the list,
    /// a limit of which that is not known.
    Combination(Option<Vec<DynSeries>>),
    /// Such a limit, which has the terms of this formula.
    ClosedForm(DynSeries, Option<Vec<DynSeries>>),
    /// Its terms are rational, and this prime divides no denominator.
    IntegralAt(BigInt),
}

/// Equations that have been solved.
pub(crate) trait System: Send + Sync {
    /// The solutions, without their operations.
    fn unknowns(&self) -> &[DynSeries];

    /// Series that are made from those, and are zero.
    fn residuals(&self) -> Result<Vec<DynSeries>>;

    /// The right side of each unknown, if the equations are a recursion.
    fn sides(&self) -> Result<Option<Vec<DynSeries>>> {
        Ok(None)
    }

    /// The series over Z, if the only solution is that as one over Q.
    #[cfg(feature = "bindings")]
    fn original(&self) -> Option<DynSeries> {
        None
    }
}

impl Origin {
    /// The recurrence of a series that is defined by one. It holds from the first term that is not given.
    pub fn recurrence(&self, ring: &Dynamic) -> Option<Result<Recurrence<Dynamic>>> {
        match self {
            Origin::Recurrence(rule, _, given) => {
                Some(Recurrence::new(rule.coefficients().to_vec(), rule.start().max(given.len())))
            }
            Origin::Sequence(sequence) => sequence.recurrence(ring),
            _ => None,
        }
    }
}
