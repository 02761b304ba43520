//! The rings whose elements are lazy, and the memos of series and p-adic numbers.

use super::{Stored, base, no_element, read_list, write_list};
use crate::algebra::dynamic::Block;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::padic::{Adic, Approximation, Lift};
use crate::engine::series::{DynSeries, Series, SeriesRing};
use crate::error::Result;
use crate::limit;
use crate::save::codecs::Survey;
use crate::save::format::damaged;
use crate::save::wire::{Reader, Writer};
use std::any::Any;
use std::sync::Arc;

/// Writes the terms that a series has computed, and what has been lifted for them.
pub fn write_terms<R: Stored>(f: &Series<R>, out: &mut Writer) {
    let count = if f.shape().premise.is_proved() { f.stream().len() } else { 0 };
    if R::IS_LAZY {
        out.count(count);
        (0..count).for_each(|n| f.ring().write_memo(&f.known(n), out));
    } else {
        let count = if f.erased().is_given() { 0 } else { count };
        write_list(f.ring(), &f.stream().read().view()[..count], out);
    }
    write_lift(f.ring(), f.lift(), out);
}

/// Puts those back. Lazy terms are built again, and get the digits that they had.
pub fn read_terms<R: Stored>(ring: &R, f: Option<&Series<R>>, input: &mut Reader) -> Result<()> {
    if R::IS_LAZY {
        let count = input.count()?;
        f.map(|f| f.force(count)).transpose()?;
        for n in 0..count {
            budget::poll()?;
            ring.read_memo(f.map(|f| f.known(n)).as_ref(), input)?;
        }
    } else {
        let terms = read_list(ring, input)?;
        if let Some(f) = f.filter(|_| !terms.is_empty()) {
            if !f.stream().is_by_rule() && !f.shape().is_open() {
                f.verify()?;
            }
            f.erased().resume(Block::new(terms))?;
        }
    }
    read_lift(ring, f.and_then(Series::lift), input)
}

fn write_lift<R: Stored>(ring: &R, lift: Option<&Lift<R>>, out: &mut Writer) {
    let is_new = |lift: &&Lift<R>| out.meets_lift(std::ptr::from_ref(*lift).addr());
    let Some(best) = lift.filter(is_new).and_then(Lift::best) else { return out.count(0) };
    out.count(best.1);
    write_list(ring, best.0.coefficients(), out);
}

fn read_lift<R: Stored>(ring: &R, lift: Option<&Lift<R>>, input: &mut Reader) -> Result<()> {
    let digits @ 1.. = limit::count(input.size()?, "digits")? else { return Ok(()) };
    let factor = Poly::trusted(ring.clone(), read_list(ring, input)?);
    if let Some(lift) = lift {
        if factor.deg() != lift.degree() || !ring.is_one(&factor.leading()) {
            return Err(damaged("a lifted factor has another degree"));
        }
        lift.keep(&factor, digits);
    }
    Ok(())
}

impl<R: Pid + Stored> Stored for Completion<R> {
    const IS_LAZY: bool = true;

    fn write_ring(&self, out: &mut Writer) {
        out.text("completion");
        self.base().write_ring(out);
        self.base().write_element(self.prime(), out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Completion<R>>> {
        let base = base!(input, "completion", R);
        let prime = base.read_element(input)?;
        Completion::new(base, prime).map(Some)
    }
    fn write_element(&self, a: &Adic<R>, out: &mut Writer) {
        let exact = a.exact().filter(|_| a.completion() == self);
        out.flag(exact.is_some());
        match exact {
            Some(exact) => self.base().write_element(exact, out),
            None => out.lazy(Arc::new(a.clone())),
        }
    }
    fn read_element(&self, input: &mut Reader) -> Result<Adic<R>> {
        if input.flag()? {
            return Ok(self.element(self.base().read_element(input)?));
        }
        let value = (&**input.lazy()? as &dyn Any).downcast_ref::<Adic<R>>();
        self.canonical(value.ok_or_else(|| no_element(self))?.clone())
    }
    fn write_memo(&self, a: &Adic<R>, out: &mut Writer) {
        let memo = a.memo();
        out.flag(memo.is_some());
        if let Some((known, is_final)) = memo {
            out.flag(is_final);
            out.integer(&known.floor().into());
            out.integer(&known.precision().into());
            self.base().write_element(known.unit(), out);
        }
        write_lift(self.base(), a.lift(), out);
    }
    fn read_memo(&self, a: Option<&Adic<R>>, input: &mut Reader) -> Result<()> {
        if input.flag()? {
            let (is_final, floor, precision) = (input.flag()?, input.small()?, input.small()?);
            let unit = self.base().read_element(input)?;
            let known = Approximation::checked(self, unit, floor, precision)
                .ok_or_else(|| damaged("some digits are those of no number"))?;
            a.map(|a| a.resume(known, is_final)).transpose()?;
        }
        read_lift(self.base(), a.and_then(Adic::lift), input)
    }
    fn survey(a: &Adic<R>) -> Survey {
        Survey { is_cheap: a.is_arithmetic(), series: a.digits_of_definition().map(Series::erased) }
    }
}

impl<R: Stored> Stored for SeriesRing<R> {
    const IS_LAZY: bool = true;

    fn write_ring(&self, out: &mut Writer) {
        out.text("series");
        self.base().write_ring(out);
        out.text(self.variable());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<SeriesRing<R>>> {
        let base = base!(input, "series", R);
        Ok(Some(SeriesRing::new(base, input.text()?)))
    }
    fn write_element(&self, a: &Series<R>, out: &mut Writer) {
        out.lazy(Arc::new(a.erased()));
    }
    fn read_element(&self, input: &mut Reader) -> Result<Series<R>> {
        let series = (&**input.lazy()? as &dyn Any).downcast_ref::<DynSeries>();
        let series = series.filter(|f| f.ring().downcast() == Some(self.base()));
        Ok(series.ok_or_else(|| no_element(self))?.clone().typed())
    }
    fn write_memo(&self, a: &Series<R>, out: &mut Writer) {
        write_terms(a, out);
    }
    fn read_memo(&self, a: Option<&Series<R>>, input: &mut Reader) -> Result<()> {
        read_terms(self.base(), a, input)
    }
}
