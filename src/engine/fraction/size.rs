//! An estimate of the size of a series as a fraction. It takes constant time, so every node has one.

use crate::algebra::poly::{Fraction, Poly};
use crate::algebra::ring::Ring;
use crate::engine::node::Operation;
use crate::engine::series::{DynSeries, Series};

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

impl Operation {
    /// The size of the result, if the operands are polynomial or rational.
    pub fn size(&self) -> Option<Size> {
        self.size_from(Series::size).map(Size::finite)
    }

    /// The same, from other sizes for the operands.
    pub fn size_from(&self, size: fn(&DynSeries) -> Option<Size>) -> Option<Size> {
        let mut operands = self.operands().map(size);
        let (a, b) = (operands.next()??, operands.next().unwrap_or(Some(Size::ONE))?);
        Some(match self {
            Operation::Negative(_) => a,
            Operation::Sum(..) | Operation::Difference(..) => a.plus(b),
            Operation::Product(..) => a.times(b),
            Operation::Quotient(..) => a.times(b.inverse()),
            Operation::Composition(..) => a.at(b),
            Operation::Derivative(_) => a.derivative(),
            Operation::Shift(_, k) => a.times(Size::polynomial(*k as f64, 0.0)),
            Operation::Inflation(_, k) => a.at(Size::polynomial(*k as f64, 0.0)),
            Operation::Tail(_, k) => {
                Size { numerator: (a.numerator - *k as f64).max(a.denominator), ..a }
            }
            _ => return None,
        })
    }
}
