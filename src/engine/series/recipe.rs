//! How a series was made, and an estimate of its size as a fraction.
//!
//! Recording this costs constant time. What follows from it is derived only on request; see
//! [`description`](super::description).

use super::description::Memo;
use super::{Elementary, Handle, Origin, Series};
use crate::algebra::poly::{Fraction, Poly};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Premise, dispose};
use crate::engine::relation::Derived;
use std::sync::Arc;

/// The last operation that made a series, with its operands.
#[derive(Clone)]
pub(crate) enum Recipe<R: Ring> {
    /// Nothing is recorded.
    Terms,
    Sum(Series<R>, Series<R>),
    Difference(Series<R>, Series<R>),
    Negative(Series<R>),
    Product(Series<R>, Series<R>),
    Quotient(Series<R>, Series<R>),
    /// The outer series and the inner one.
    Composition(Series<R>, Series<R>),
    Derivative(Series<R>),
    Shift(Series<R>, usize),
    Tail(Series<R>, usize),
    Inflation(Series<R>, usize),
    /// This and the rest are recorded only for a result that is not rational.
    Integral(Series<R>),
    /// A power series in the operand less its constant term.
    Function(Series<R>, Elementary<R>),
    /// A power whose exponent is no integer, with the numerator and denominator of that.
    Root(Series<R>, (i64, u32)),
    Reversion(Series<R>),
    /// It has no operands, as far as anything but its equations is concerned.
    Other(Arc<Origin<R>>),
}

/// Estimates for a polynomial or rational series, as if nothing cancelled. They steer limits and
/// the choice of method, never a result, so floating point serves and cannot wrap.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub is_polynomial: bool,
    /// The degrees of the numerator, the denominator and its squarefree part.
    pub numerator: f64,
    pub denominator: f64,
    pub radical: f64,
    /// The bits in the sum of the coefficients.
    pub height: f64,
    /// The greatest degree and height of a polynomial that was given term by term.
    pub given: [f64; 2],
}

impl Size {
    const ONE: Size = Size::polynomial(0.0, 0.0);

    /// The size of a polynomial that is written out.
    pub fn of<R: Ring>(f: &Poly<R>) -> Size {
        let (widest, terms) = f.coefficients().iter().fold((0, 0usize), |(widest, terms), c| {
            (f.ring().bits(c).max(widest), terms + usize::from(!f.ring().is_zero(c)))
        });
        let height = widest.saturating_sub(f.ring().bits(&f.ring().one())) as f64
            + (terms.max(1) as f64).log2();
        let degree = f.deg() as f64;
        Size { given: [degree, height], ..Size::polynomial(degree, height) }
    }

    pub fn of_fraction<R: Ring>(f: &Fraction<R>) -> Size {
        let (above, below) = (Size::of(&f.numerator), Size::of(&f.denominator));
        let size = above.times(below.inverse());
        Size {
            is_polynomial: f.denominator.deg() == 0,
            height: above.height.max(below.height),
            ..size
        }
    }

    pub const fn polynomial(degree: f64, height: f64) -> Size {
        Size {
            is_polynomial: true,
            numerator: degree,
            denominator: 0.0,
            radical: 0.0,
            height,
            given: [0.0; 2],
        }
    }

    pub fn degree(self) -> f64 {
        self.numerator.max(self.denominator)
    }

    /// The same with each estimate far beyond any limit cut back, so that none becomes infinite.
    fn finite(self) -> Size {
        let [numerator, denominator, radical, height] =
            [self.numerator, self.denominator, self.radical, self.height].map(|n| n.min(1e100));
        Size { numerator, denominator, radical, height, ..self }
    }

    fn times(self, other: Size) -> Size {
        Size {
            is_polynomial: self.is_polynomial && other.is_polynomial,
            numerator: self.numerator + other.numerator,
            denominator: self.denominator + other.denominator,
            radical: self.radical + other.radical,
            height: self.height + other.height,
            given: [0, 1].map(|i| self.given[i].max(other.given[i])),
        }
    }

    fn plus(self, other: Size) -> Size {
        let product = self.times(other);
        let numerator =
            (self.numerator + other.denominator).max(other.numerator + self.denominator);
        let (low, high) = (self.height.min(other.height), self.height.max(other.height));
        let height = match product.is_polynomial {
            true => high + (1.0 + (low - high).min(0.0).exp2()).log2(),
            false => product.height + 1.0,
        };
        Size { numerator, height, ..product }
    }

    fn inverse(self) -> Size {
        let Size { numerator, denominator, .. } = self;
        Size {
            is_polynomial: false,
            numerator: denominator,
            denominator: numerator,
            radical: numerator,
            ..self
        }
    }

    fn at(self, inner: Size) -> Size {
        let (both, factor) = (self.times(inner), self.degree());
        let cleared = |degree: f64| degree * inner.degree() + (factor - degree) * inner.denominator;
        Size {
            numerator: cleared(self.numerator),
            denominator: cleared(self.denominator),
            radical: self.radical * inner.degree() + inner.radical,
            height: self.height + factor * inner.height,
            ..both
        }
    }

    /// Each pole's order grows by one.
    fn derivative(self) -> Size {
        let growth = self.radical / self.denominator.max(1.0);
        Size {
            numerator: self.numerator + self.radical,
            denominator: self.denominator + self.radical,
            height: self.height * (1.0 + growth) + (1.0 + self.degree()).log2(),
            ..self
        }
    }
}

impl<R: Ring> Recipe<R> {
    pub fn operands(&self) -> impl Iterator<Item = &Series<R>> {
        use Recipe::*;
        let operands = match self {
            Terms | Other(_) => [None, None],
            Negative(a) | Derivative(a) | Shift(a, _) | Tail(a, _) | Inflation(a, _) => {
                [Some(a), None]
            }
            Integral(a) | Function(a, _) | Root(a, _) | Reversion(a) => [Some(a), None],
            Sum(a, b) | Difference(a, b) | Product(a, b) | Quotient(a, b) | Composition(a, b) => {
                [Some(a), Some(b)]
            }
        };
        operands.into_iter().flatten()
    }

    /// The same operation on other operands. What holds a series that is no operand becomes `Terms`.
    pub fn with_operands<S: Ring>(&self, operands: Vec<Series<S>>) -> Recipe<S> {
        use Recipe::*;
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
            Root(_, exponent) => Root(a, exponent),
            Function(_, Elementary::Exp) => Function(a, Elementary::Exp),
            Function(_, Elementary::Sine(sign)) => Function(a, Elementary::Sine(sign)),
            Function(_, Elementary::Cosine(sign)) => Function(a, Elementary::Cosine(sign)),
            Function(_, Elementary::Tangent(sign)) => Function(a, Elementary::Tangent(sign)),
            Terms | Function(..) | Other(_) => Terms,
        }
    }

    /// The size of the result, if the operands are polynomial or rational.
    pub fn size(&self) -> Option<Size> {
        self.size_from(Series::size).map(Size::finite)
    }

    /// The same, from other sizes for the operands.
    pub fn size_from(&self, size: fn(&Series<R>) -> Option<Size>) -> Option<Size> {
        let mut operands = self.operands().map(size);
        let (a, b) = (operands.next()??, operands.next().unwrap_or(Some(Size::ONE))?);
        Some(match self {
            Recipe::Negative(_) => a,
            Recipe::Sum(..) | Recipe::Difference(..) => a.plus(b),
            Recipe::Product(..) => a.times(b),
            Recipe::Quotient(..) => a.times(b.inverse()),
            Recipe::Composition(..) => a.at(b),
            Recipe::Derivative(_) => a.derivative(),
            Recipe::Shift(_, k) => a.times(Size::polynomial(*k as f64, 0.0)),
            Recipe::Inflation(_, k) => a.at(Size::polynomial(*k as f64, 0.0)),
            Recipe::Tail(_, k) => {
                Size { numerator: (a.numerator - *k as f64).max(a.denominator), ..a }
            }
            _ => return None,
        })
    }
}

/// A recipe, with what has been derived from it.
pub(super) struct Record<R: Ring> {
    pub recipe: Recipe<R>,
    pub size: Option<Size>,
    pub memo: Memo<R>,
    derivations: Derived<R>,
    /// See [`Series::fraction_premise`].
    premise: Premise,
}

impl<R: Ring> Record<R> {
    pub fn new(recipe: Recipe<R>, size: Option<Size>) -> Record<R> {
        let operands = recipe.operands().filter(|_| size.is_some());
        let premise = operands.fold(Premise::NONE, |all, next| all.and(next.fraction_premise()));
        Record { recipe, size, memo: Memo::default(), derivations: Derived::new(), premise }
    }
}

impl<R: Ring> Clone for Record<R> {
    fn clone(&self) -> Record<R> {
        Record::new(self.recipe.clone(), self.size)
    }
}

impl<R: Ring> Drop for Record<R> {
    fn drop(&mut self) {
        if !matches!(self.recipe, Recipe::Terms) {
            dispose(std::mem::replace(&mut self.recipe, Recipe::Terms));
        }
    }
}

impl<R: Ring> Series<R> {
    /// `None` unless the series is polynomial or rational.
    pub(crate) fn size(&self) -> Option<Size> {
        self.0.record.size
    }

    pub(crate) fn derivations(&self) -> &Derived<R> {
        &self.0.record.derivations
    }

    pub(crate) fn recipe(&self) -> &Recipe<R> {
        &self.0.record.recipe
    }

    /// What the fraction of a polynomial or rational series rests on: the premises of the parts whose terms
    /// are read for it. It may hold for a rational function that is no power series.
    pub(super) fn fraction_premise(&self) -> &Premise {
        let is_read = self.shape().support < usize::MAX
            || matches!(self.recipe(), Recipe::Terms | Recipe::Tail(..));
        if is_read { &self.shape().premise } else { &self.0.record.premise }
    }

    /// Records how the series was made.
    pub(crate) fn made(self, recipe: Recipe<R>) -> Series<R> {
        let size = recipe.size().or(self.size());
        self.recording(recipe, size)
    }

    /// Records a recipe that gives no fraction.
    pub(super) fn derived(self, recipe: impl FnOnce() -> Recipe<R>) -> Series<R> {
        if self.size().is_some() { self } else { self.recording(recipe(), None) }
    }

    /// Records only the size, which a series of finite support has in any case.
    pub(super) fn sized(self, size: Option<Size>) -> Series<R> {
        if self.shape().support < usize::MAX { self.recording(Recipe::Terms, size) } else { self }
    }

    /// Records the size of a series that is too large to write out, of which this one is an image.
    pub(crate) fn sized_like<S: Ring>(self, original: &Series<S>) -> Series<R> {
        self.recording(Recipe::Terms, original.size())
    }

    fn recording(mut self, recipe: Recipe<R>, size: Option<Size>) -> Series<R> {
        let Handle { shape, record, .. } = Arc::make_mut(&mut self.0);
        let finite = (shape.support < usize::MAX).then(|| {
            let (height, given) = size.map_or((0.0, [0.0; 2]), |size| (size.height, size.given));
            Size { given, ..Size::polynomial(shape.support.saturating_sub(1) as f64, height) }
        });
        *record = Record::new(recipe, finite.or(size));
        self
    }

    /// The series as x^k times another.
    pub(crate) fn unshifted(&self) -> (&Series<R>, usize) {
        match self.recipe() {
            // Two shifts in a row are one, unless their sum does not fit.
            Recipe::Shift(base, k) if !matches!(base.recipe(), Recipe::Shift(..)) => (base, *k),
            _ => (self, 0),
        }
    }
}
