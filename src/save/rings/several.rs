//! Polynomials in several variables over another ring: the forms of a series, and Laurent polynomials.

use super::{Stored, no_element};
use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::budget;
use crate::engine::series::DynSeries;
use crate::error::Result;
use crate::multivariate::LaurentRing;
use crate::save::codecs::{Erased, Survey, Typed};
use crate::save::format::damaged;
use crate::save::wire::{Reader, Writer};
use std::marker::PhantomData;
use std::sync::Arc;

const FORMS: &str = "forms";
const LAURENT: &str = "laurent polynomials";

/// The codec of such a ring, from that of its base.
#[derive(Clone)]
pub struct Over(pub Arc<dyn Erased>);

fn polynomials(ring: &Dynamic) -> &Polynomials {
    ring.downcast().expect("a codec is chosen by the type of the ring")
}

fn write_monomial(ring: &Polynomials, exponents: &[Exponent], out: &mut Writer) {
    exponents[..ring.count()].iter().for_each(|&e| out.integer(&e.into()));
}

fn read_monomial(ring: &Polynomials, input: &mut Reader) -> Result<Vec<Exponent>> {
    let mut exponent = || {
        Exponent::try_from(input.small()?)
            .ok()
            .filter(|&e| e >= 0 || ring.is_laurent())
            .ok_or_else(|| no_element(ring))
    };
    (0..ring.count()).map(|_| exponent()).collect()
}

impl Over {
    fn write_own(&self, ring: &Polynomials, out: &mut Writer) {
        out.text(if ring.is_graded() { FORMS } else { LAURENT });
        self.0.write_ring(ring.base(), out);
        out.count(ring.count());
        for (name, &weight) in ring.names().iter().zip(ring.weights()) {
            out.text(name);
            out.count(weight as usize);
        }
    }

    fn read_own(&self, input: &mut Reader) -> Result<Option<Polynomials>> {
        let is_graded = input.takes(FORMS);
        if !is_graded && !input.takes(LAURENT) {
            return Ok(None);
        }
        let Some(base) = self.0.read_ring(input)? else { return Ok(None) };
        let variable = |input: &mut Reader| {
            Ok((input.text()?.to_string(), u32::try_from(input.size()?).unwrap_or(u32::MAX)))
        };
        let (names, weights) = input.list(variable)?.into_iter().unzip();
        let ring = if is_graded {
            Polynomials::graded(&base, names, weights)?
        } else {
            Polynomials::laurent(&base, names)?
        };
        if ring.is_graded() == is_graded {
            Ok(Some(ring))
        } else {
            Err(damaged("no variable has a weight"))
        }
    }

    /// A list of terms, each with its coefficient or with the memo of that.
    fn write_each(&self, ring: &Polynomials, a: &Polynomial, is_memo: bool, out: &mut Writer) {
        out.count(a.len());
        for (exponents, c) in ring.terms(a) {
            write_monomial(ring, exponents, out);
            if is_memo {
                self.0.write_memo(ring.base(), &c, out)
            } else {
                self.0.write_element(ring.base(), &c, out)
            }
        }
    }

    fn read_polynomial(&self, ring: &Polynomials, input: &mut Reader) -> Result<Polynomial> {
        let term = |input: &mut Reader| {
            Ok((read_monomial(ring, input)?, self.0.read_element(ring.base(), input)?))
        };
        Ok(ring.of_terms(input.list(term)?))
    }

    fn read_digits(
        &self,
        ring: &Polynomials,
        a: Option<&Polynomial>,
        input: &mut Reader,
    ) -> Result<()> {
        for _ in 0..input.count()? {
            let monomial = read_monomial(ring, input)?;
            let term = a.map(|a| ring.starting_with(a, &monomial)).filter(|term| term.len() > 0);
            self.0.read_memo(
                ring.base(),
                term.and_then(|term| ring.as_constant(&term)).as_ref(),
                input,
            )?;
        }
        Ok(())
    }
}

impl Erased for Over {
    fn owns(&self, ring: &Dynamic) -> bool {
        ring.downcast::<Polynomials>().is_some_and(|ring| self.0.owns(ring.base()))
    }
    fn is_lazy(&self) -> bool {
        self.0.is_lazy()
    }
    fn write_ring(&self, ring: &Dynamic, out: &mut Writer) {
        self.write_own(polynomials(ring), out);
    }
    fn read_ring(&self, input: &mut Reader) -> Result<Option<Dynamic>> {
        Ok(self.read_own(input)?.as_ref().map(Dynamic::new))
    }
    fn write_element(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer) {
        self.write_each(polynomials(ring), a.get(), false, out);
    }
    fn read_element(&self, ring: &Dynamic, input: &mut Reader) -> Result<Scalar> {
        self.read_polynomial(polynomials(ring), input).map(Scalar::new)
    }
    /// No such series has a lift.
    fn write_terms(&self, f: &DynSeries, out: &mut Writer) {
        let count = if f.shape().premise.is_proved() && (self.is_lazy() || !f.is_given()) {
            f.stream().len()
        } else {
            0
        };
        out.count(count);
        (0..count).for_each(|n| {
            self.write_each(polynomials(f.ring()), f.known(n).get(), self.is_lazy(), out)
        });
        out.count(0);
    }
    fn read_terms(&self, f: &DynSeries, input: &mut Reader) -> Result<()> {
        let ring = polynomials(f.ring());
        if self.is_lazy() {
            let count = input.count()?;
            f.force(count)?;
            for n in 0..count {
                budget::poll()?;
                self.read_digits(ring, Some(f.known(n).get()), input)?;
            }
        } else if let forms @ [_, ..] = &input.list(|input| self.read_polynomial(ring, input))?[..]
        {
            if !f.stream().is_by_rule() && !f.shape().is_open() {
                f.verify()?;
            }
            f.resume(Block::new(forms.to_vec()))?;
        }
        if input.size()? == 0 {
            Ok(())
        } else {
            Err(damaged("a series has a lift that it cannot have"))
        }
    }
    fn write_memo(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer) {
        if self.is_lazy() {
            self.write_each(polynomials(ring), a.get(), true, out);
        }
    }
    fn read_memo(&self, ring: &Dynamic, a: Option<&Scalar>, input: &mut Reader) -> Result<()> {
        if self.is_lazy() {
            self.read_digits(polynomials(ring), a.map(Scalar::get), input)
        } else {
            Ok(())
        }
    }
    fn survey(&self, _: &Scalar) -> Survey {
        Survey { is_cheap: true, series: None }
    }
}

fn over<R: Stored>() -> Over {
    Over(Arc::new(Typed::<R>(PhantomData)))
}

impl<R: Stored> Stored for LaurentRing<R> {
    const IS_LAZY: bool = R::IS_LAZY;

    fn write_ring(&self, out: &mut Writer) {
        over::<R>().write_own(&self.0, out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<LaurentRing<R>>> {
        Ok(over::<R>()
            .read_own(input)?
            .filter(Polynomials::is_laurent)
            .map(|ring| LaurentRing(ring, PhantomData)))
    }
    fn write_element(&self, a: &Polynomial, out: &mut Writer) {
        over::<R>().write_each(&self.0, a, false, out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<Polynomial> {
        over::<R>().read_polynomial(&self.0, input)
    }
    fn write_memo(&self, a: &Polynomial, out: &mut Writer) {
        if R::IS_LAZY {
            over::<R>().write_each(&self.0, a, true, out);
        }
    }
    fn read_memo(&self, a: Option<&Polynomial>, input: &mut Reader) -> Result<()> {
        if R::IS_LAZY { over::<R>().read_digits(&self.0, a, input) } else { Ok(()) }
    }
}
