//! The rarer ways in which a series is made. Only its equations and its bounds depend on them.

use super::{Recipe, Series, Source};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::bounds::{Part, Powers};
use crate::engine::relation::{Allowance, Recurrence};
use crate::error::{Result, brief, error};
use num_bigint::BigInt;
use std::rc::Rc;
use std::sync::Arc;

/// Which function a [`Recipe::Function`] is. A sign is 1 for the hyperbolic ones, and -1 for the circular.
#[derive(Clone)]
pub(crate) enum Elementary<R: Ring> {
    Exp,
    Sine(i64),
    Cosine(i64),
    Tangent(i64),
    /// The same terms, with the recipe that computes them.
    Formula(Series<R>, Antiderivative),
    Lambert,
}

/// The kind of a function that is the integral of an algebraic one. The hyperbolic ones count as the circular.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Antiderivative {
    Logarithm,
    Arctangent,
    Arcsine,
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
    /// A limit of series that are made from these, and from x and 1/x, by operations that keep integers. Without the list,
    /// a limit of which that is not known.
    Combination(Option<Vec<Series<R>>>),
    /// Its terms are rational, and this prime divides no denominator.
    IntegralAt(BigInt),
}

/// Equations that have been solved.
pub(crate) trait System<R: Ring>: Send + Sync {
    /// The solutions, without their recipes.
    fn unknowns(&self) -> &[Series<R>];

    /// Series that are made from those, and are zero.
    fn residuals(&self) -> Result<Vec<Series<R>>>;

    /// The right side of each unknown, if the equations are a recursion.
    fn sides(&self) -> Result<Option<Vec<Series<R>>>> {
        Ok(None)
    }
}

/// What the image of a series in a completion can learn from the series.
pub(crate) trait Embedding<R: Ring>: Send + Sync {
    fn hasten(&self, count: usize) -> Result<()>;

    /// The exact series, at the prime of the completion.
    fn part(&self) -> Rc<dyn Part>;

    /// The images of the powers that it is [written](Series::written_powers) as a product of, unless it is algebraic.
    fn powers(&self) -> Result<Option<Powers<R>>>;

    /// Whether it may have a polynomial equation.
    fn may_have_norm(&self) -> bool;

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

impl Series<Rationals> {
    /// The same series over another ring. A rational one stays so, and a read fails at a term that has no image.
    pub(crate) fn image_in<R: Ring>(&self, ring: &R) -> Series<R> {
        if let Ok(Some((above, below))) = self.lowest_terms() {
            let both = (&above + below.shift(above.len()))
                .clear_denominators()
                .image(ring.clone(), |c| ring.integer(c));
            let (above, below) = (both.truncate(above.len()), both.tail(above.len()));
            return Series::rational(above, below);
        }
        let base = ring.clone();
        let image = move |_, q: num_rational::BigRational| {
            let [above, below] = [q.numer(), q.denom()].map(|part| base.integer(part));
            base.divide(&above, &below).ok_or_else(|| {
                error!(NotDivisible, "{} is not in {}", brief(Rationals.format(&q)), base.name())
            })
        };
        self.termwise(ring.clone(), self.shape().clone(), Source::Later(0), image)
            .known_as(Origin::Rational(self.clone()))
    }
}
