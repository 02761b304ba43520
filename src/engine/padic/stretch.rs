//! The terms of a series that matter on a disc, as a polynomial over the base ring.

use super::Adic;
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::Poly;
use crate::engine::bounds::{Height, Tail, height, rounded_up};
use crate::engine::series::Series;
use crate::error::Result;

/// A test of coefficient n, which is about to be read to so many digits.
type Check<'a, R> = &'a dyn Fn(usize, &Adic<R>, i64) -> Result<()>;

/// A series f on the disc of some radius r, up to an error e with v(e_n) + r n at least a level.
pub(crate) struct Stretch<R: Pid> {
    /// f(π^scale y) over π^`content`.
    pub poly: Poly<R>,
    pub content: i64,
    /// The terms that the input does not give to that level, each with its precision.
    pub unknown: Vec<(usize, i64)>,
    /// The index of an O() term that comes too soon.
    pub hidden: Option<usize>,
}

/// The disc, and the level that is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    /// A polynomial needs none.
    pub tail: Option<&'a Tail>,
    pub radius: Value,
    pub level: Height,
}

impl Window<'_> {
    /// The number of terms that matter, of a series with none past an index.
    pub fn terms(&self, support: usize) -> Result<usize> {
        match self.tail.map(|tail| tail.terms(self.radius, self.level)) {
            Some(Ok(count)) => Ok(count.min(support)),
            Some(Err(error)) if support == usize::MAX => Err(error),
            _ => Ok(support),
        }
    }

    /// The precision to which a term matters.
    pub fn digits(&self, n: usize) -> i64 {
        rounded_up(self.level - height(self.radius) * n as i128)
    }

    /// A lower bound for v(a_n) + r n over the terms from an O() term on. It hides an integral constant term.
    pub fn hidden(&self, first: usize) -> Height {
        let later =
            self.tail.expect("a polynomial has no O() term").least(first.max(1), self.radius);
        if first == 0 { later.min(0.into()) } else { later }
    }

    /// The same for the whole error of a stretch.
    pub fn error<R: Pid>(&self, stretch: &Stretch<R>) -> Height {
        let known = stretch
            .unknown
            .iter()
            .map(|&(n, digits)| height(self.radius) * n as i128 + i128::from(digits));
        known.chain(stretch.hidden.map(|first| self.hidden(first))).fold(self.level, Height::min)
    }
}

impl<R: Pid> Series<Completion<R>> {
    /// The scale is at most the radius. `check` sees each term that is read, with the precision that is wanted of it.
    pub(crate) fn stretch(
        &self,
        window: Window<'_>,
        scale: i64,
        check: Check<'_, R>,
    ) -> Result<Stretch<R>> {
        let (field, terms) = (self.ring(), window.terms(self.shape().support)?);
        let known = self.known_terms(terms)?;
        let (mut parts, mut unknown) = (Vec::with_capacity(known), Vec::new());
        // The last comes first, so that coefficients that are computed together are computed once.
        for n in (0..known).rev() {
            let (c, wanted) = (self.known(n), window.digits(n));
            check(n, &c, wanted)?;
            let (unit, exponent) = match c.exact() {
                Some(exact) if scale == 0 => (exact.clone(), 0),
                _ => {
                    let value = c.refined(wanted)?;
                    unknown.extend((value.precision() < wanted).then_some((n, value.precision())));
                    (value.scaled(value.floor(), wanted), value.floor())
                }
            };
            let is_zero = crate::Ring::is_zero(field.base(), &unit);
            parts.push((unit, (!is_zero).then(|| exponent + scale * n as i64)));
        }
        let content = parts.iter().filter_map(|(_, exponent)| *exponent).min().unwrap_or(0);
        let mut coefficients = Vec::with_capacity(known);
        for (unit, exponent) in parts.into_iter().rev() {
            let shift = exponent.map_or(0, |exponent| exponent - content);
            coefficients.push(field.raise(unit, field.admit(shift)?));
        }
        let poly = Poly::trusted(field.base().clone(), coefficients);
        Ok(Stretch { poly, content, unknown, hidden: (known < terms).then_some(known) })
    }
}
