//! What is known of a series without reading it.

use crate::algebra::dynamic::Source;
use crate::engine::lazy::Premise;

/// The claims on `order` and `support` hold once the premise does.
#[derive(Clone)]
pub(crate) struct Shape {
    /// Coefficients below this are zero.
    pub order: usize,
    /// Coefficients from this on are zero; `usize::MAX` if no smaller bound is known.
    pub support: usize,
    /// So many coefficients show every term that a polynomial among its parts was given with. It only
    /// steers how far a claim is checked.
    pub given: usize,
    /// Whether it depends on a series with an O() term.
    pub truncated: bool,
    /// Whether it depends on a closure that may declare the end of what is known.
    pub fallible: bool,
    /// The oldest unfinished definition that it depends on; `u64::MAX` if none.
    pub open: u64,
    pub premise: Premise,
}

impl Shape {
    pub const OPAQUE: Shape = Shape {
        order: 0,
        support: usize::MAX,
        given: 0,
        truncated: false,
        fallible: false,
        open: u64::MAX,
        premise: Premise::NONE,
    };

    /// The shape of an arbitrary function of two series.
    pub fn join(&self, other: &Shape) -> Shape {
        Shape {
            given: self.given.max(other.given),
            truncated: self.truncated || other.truncated,
            fallible: self.fallible || other.fallible,
            open: self.open.min(other.open),
            premise: self.premise.and(&other.premise),
            ..Shape::OPAQUE
        }
    }

    /// The shape of an arbitrary function of this series.
    pub fn blurred(&self) -> Shape {
        self.join(&Shape::OPAQUE)
    }

    pub fn is_open(&self) -> bool {
        self.open != u64::MAX
    }

    /// Whether the coefficients from this one on are known to be zero.
    pub fn is_zero_from(&self, n: usize) -> bool {
        self.support < usize::MAX && n >= self.support
    }

    /// The shape of a series whose coefficients come from those of this one, if zeros stay zeros.
    ///
    /// An order that does not fit is lowered, and a support that does not is unknown.
    pub fn moved(&self, source: Source) -> Shape {
        let place = |n: usize| match source {
            Source::Later(k) => n.saturating_sub(k),
            Source::Earlier(k) => n.saturating_add(k),
            Source::Spread(k) => n.saturating_mul(k),
        };
        let support = match (source, self.support) {
            (_, support @ (0 | usize::MAX)) => support,
            (Source::Spread(_), support) => place(support - 1).saturating_add(1),
            (_, support) => place(support),
        };
        let given = self.given.checked_sub(1).map_or(0, |last| place(last).saturating_add(1));
        Shape { order: place(self.order), support, given, ..self.clone() }
    }
}
