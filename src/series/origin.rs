//! The rarer ways in which a series is made. Only its equations depend on them.

use super::{Recipe, Series};
use crate::error::Result;
use crate::poly::Poly;
use crate::relation::{Allowance, Recurrence};
use crate::ring::{Rationals, Ring};
use std::sync::Arc;

/// Which function a [`Recipe::Function`] is. A sign is 1 for the hyperbolic ones, and -1 for the circular.
#[derive(Clone)]
pub(crate) enum Elementary<R: Ring> {
    Exp,
    Sine(i64),
    Cosine(i64),
    Tangent(i64),
    /// The same terms, with the recipe that computes them.
    Formula(Series<R>),
    Other,
}

pub(crate) enum Origin<R: Ring> {
    /// It has the terms of this series.
    Same(Series<R>),
    /// It is zero, as long as this series is.
    Vanishing(Series<R>),
    /// It is the image of a series over Q.
    Rational(Series<Rationals>),
    /// It is the image of an exact series in a completion.
    Embedded(Arc<dyn Embedding<R>>),
    /// It is a p-adic L-function, whose mu is a theorem.
    LFunction {
        mu: i64,
    },
    /// It is this unknown of a system.
    Solution(Arc<dyn System<R>>, usize),
    /// Its terms follow a recurrence, which may have those of a series on its right side.
    Recurrence(Box<dyn Fn() -> Result<Recurrence<R>> + Send + Sync>, Option<Series<R>>),
    Hadamard(Series<R>, Series<R>),
    /// Term n of another times n!, or over it.
    Factorials {
        of: Series<R>,
        divides: bool,
    },
    /// A series in x^e, as one in x.
    Deflation(Series<R>, usize),
}

/// Equations that have been solved.
pub(crate) trait System<R: Ring>: Send + Sync {
    /// The solutions, without their recipes.
    fn unknowns(&self) -> &[Series<R>];

    /// Series that are made from those, and are zero.
    fn residuals(&self) -> Result<Vec<Series<R>>>;
}

/// What the image of a series in a completion can learn from the series.
pub(crate) trait Embedding<R: Ring>: Send + Sync {
    fn hasten(&self, count: usize) -> Result<()>;

    /// A polynomial other than zero, and the series that this one times is that; `None` if it is zero.
    fn norm(&self, allowance: &Allowance) -> Result<Option<(Poly<R>, Series<R>)>>;
}

impl<R: Ring> Series<R> {
    /// Records the origin of a series that is not rational.
    pub(crate) fn known_as(self, origin: Origin<R>) -> Series<R> {
        self.derived(|| Recipe::Other(Arc::new(origin)))
    }

    /// The mu of a p-adic L-function; `None` for any other series.
    pub(crate) fn mu_of_l_function(&self) -> Option<i64> {
        let Recipe::Other(origin) = self.recipe() else { return None };
        if let Origin::LFunction { mu } = **origin { Some(mu) } else { None }
    }
}
