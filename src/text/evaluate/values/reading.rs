//! A series that text denotes, with what was written of it.
//!
//! Finitely many terms cannot prove that a series is integral, so that is taken on trust. But one term
//! can refute it, and no term that was written is left out of that check.

use super::sparse::Sparse;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::series::{PuiseuxSeries, Series, Test};
use crate::error::{Result, bail};

/// An O() term counts as written up to this exponent.
const WRITTEN_ORDER: i64 = 1 << 8;

/// How much of a series will be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// Only its first terms.
    Start,
    /// The same, and they may have any exponents.
    Puiseux,
    /// The same, and its formula too, so that a finite sum is written out.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    Formula,
    /// All of it, if it is a polynomial or rational.
    Whole,
    /// All of it, as a polynomial in y over a ring of polynomials in x.
    Plane,
}

impl Extent {
    /// Whether only the first terms will be read, and never the formula.
    pub fn is_brief(self) -> bool {
        matches!(self, Extent::Start | Extent::Puiseux)
    }

    pub fn has_any_exponents(self) -> bool {
        matches!(self, Extent::Puiseux | Extent::Formula)
    }
}

/// A series as a sum of terms and a rest. The terms can be tested one by one, however far out they lie.
#[derive(Clone, Debug)]
pub struct Written {
    pub addends: Sparse,
    /// Below this exponent every term that was written in the rest shows; `None` if there is no rest.
    pub(in crate::text) rest: Option<i64>,
}

impl Written {
    pub fn of(addends: Sparse) -> Written {
        Written { addends, rest: None }
    }

    /// A series that is no sum of terms.
    pub fn within(series: &PuiseuxSeries<Dynamic>) -> Written {
        let given = i64::try_from(series.series().shape().given).unwrap_or(i64::MAX);
        let addends = Sparse::new(series.series().ring(), Vec::new(), None);
        let end = (given / i64::from(series.ramification()))
            .saturating_add(series.offset().ceil().to_integer());
        Written { addends, rest: Some(end) }
    }

    pub fn plus(self, other: Written, ring: &Dynamic) -> Written {
        Written { addends: self.addends.plus(other.addends, ring), rest: self.rest.max(other.rest) }
    }

    /// Counts many terms that lie close together as part of the rest. A loop of sums then does not copy them at each step.
    #[cfg(feature = "bindings")]
    pub fn forget_dense_addends(&mut self) {
        const MANY_ADDENDS: i64 = 64;
        let (terms, start) = (&mut self.addends.terms, self.rest.unwrap_or(0));
        let count = terms.len() as i64;
        if let Some((&last, _)) = terms.last_key_value()
            && count > MANY_ADDENDS
            && last.saturating_sub(start) / MANY_ADDENDS <= count
        {
            self.rest = Some(start.max(last + 1));
            terms.clear();
        }
    }

    pub fn image(&self, image: &dyn Fn(&Scalar) -> Scalar) -> Written {
        Written { addends: self.addends.image(image), rest: self.rest }
    }
}

/// The series that a text denotes, with what its reader must know.
#[derive(Debug)]
pub struct Reading<R: Ring = Dynamic> {
    pub series: Series<R>,
    /// The same, if it has other exponents than a power series can show.
    pub general: Option<PuiseuxSeries<R>>,
    /// What the reader should know of choices that were made.
    pub notes: Vec<String>,
    pub written: Written,
    /// A bound for the k of each O(p^k).
    pub deepest: u64,
    /// The first exponent that a check could not reach within the budget.
    pub unchecked: Option<usize>,
}

impl Algebra {
    pub fn reading(&self, value: Value, extent: Extent) -> Result<Reading> {
        let lazy = self.lazy(value)?;
        let series = lazy.series.to_series();
        let general = Some(lazy.series).filter(|f| !f.is_whole() || f.offset() < 0.into());
        if !extent.has_any_exponents() && general.as_ref().is_some_and(|f| !f.is_whole()) {
            series.inspect(series.shape().given.saturating_add(1), &|_, _| Ok(()))?;
        }
        if matches!(extent, Extent::Whole | Extent::Plane) {
            self.admit_whole(&series, lazy.size)?;
        }
        Ok(Reading {
            series,
            general,
            notes: self.trace.notes(),
            written: lazy.written,
            deepest: self.trace.deepest(),
            unchecked: None,
        })
    }
}

impl Reading {
    /// The same, over the ring that it was read over.
    pub fn typed<R: Ring>(self) -> Reading<R> {
        let Reading { series, general, notes, written, deepest, unchecked } = self;
        Reading {
            series: series.typed(),
            general: general.map(|f| f.typed()),
            notes,
            written,
            deepest,
            unchecked,
        }
    }

    /// The same reading with another series. Nothing of that counts as written term by term.
    pub fn replaced(&self, whole: PuiseuxSeries<Dynamic>) -> Reading {
        let mut written = Written::within(&whole);
        written.rest = written
            .rest
            .max(self.written.rest)
            .max(self.written.addends.terms.keys().next_back().map(|last| last + 1));
        let (series, general) = (whole.to_series(), self.general.as_ref().map(|_| whole));
        Reading {
            series,
            general,
            notes: self.notes.clone(),
            written,
            deepest: self.deepest,
            unchecked: self.unchecked,
        }
    }
}

impl<R: Ring> Reading<R> {
    /// The series with whatever exponents it has.
    pub fn puiseux(&self) -> PuiseuxSeries<R> {
        self.general.clone().unwrap_or_else(|| self.series.clone().into())
    }

    /// The same, over the ring that stands for all.
    pub fn erased(self) -> Reading {
        let Reading { series, general, notes, written, deepest, unchecked } = self;
        Reading {
            series: series.erased(),
            general: general.map(|f| f.erased()),
            notes,
            written,
            deepest,
            unchecked,
        }
    }

    /// Tests every written term, and at least the first `least` coefficients.
    pub fn check(&mut self, least: usize, test: Test<'_, R>) -> Result<()> {
        let Some(rest) = self.written.rest else { return self.check_addends(test) };
        let order = self.written.addends.order.map_or(0, |order| order.min(WRITTEN_ORDER));
        let count = usize::try_from(rest.max(order).max(0)).unwrap_or(usize::MAX);
        self.unchecked = self.unchecked.or(self.series.inspect(count.max(least), test)?);
        self.check_addends(test)
    }

    /// Tests the terms that are added to the rest. One that fails may yet cancel against it.
    pub fn check_addends(&self, test: Test<'_, R>) -> Result<()> {
        for (&n, c) in self.written.addends.terms.range(0..).rev() {
            let n = n as usize;
            match test(n, c.get()) {
                Ok(()) => {}
                Err(fault) if self.written.rest.is_none() => {
                    return Err(self.first_fault(test).unwrap_or(fault));
                }
                Err(_) if self.series.inspect(n + 1, test)?.is_none() => break,
                Err(fault) => bail!(
                    Undecided,
                    "undecided: {fault}, unless another part cancels it, and the term lies too far out to tell"
                ),
            }
        }
        Ok(())
    }

    fn first_fault(&self, test: Test<'_, R>) -> Option<crate::Error> {
        self.written.addends.terms.range(0..).find_map(|(&n, c)| test(n as usize, c.get()).err())
    }

    /// The one coefficient of a constant.
    pub fn element(&self) -> Result<R::Element> {
        match self.series.to_polynomial()? {
            Some(constant) if constant.deg() == 0 => Ok(constant.coefficient(0)),
            _ => bail!(Domain, "a number is expected, not a series"),
        }
    }
}
