//! Polynomials and fractions over another ring.

use super::{Stored, base, no_element, read_list, write_list};
use crate::algebra::pid::{Fractions, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::error::Result;
use crate::save::wire::{Reader, Writer};
use crate::weierstrass::{MultiPoly, MultiSeries};

impl<R: Stored> Stored for PolyRing<R> {
    const IS_LAZY: bool = R::IS_LAZY;

    fn write_ring(&self, out: &mut Writer) {
        out.text("polynomials");
        self.base().write_ring(out);
        out.text(self.variable());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<PolyRing<R>>> {
        let base = base!(input, "polynomials", R);
        Ok(Some(PolyRing::new(base, input.text()?)))
    }
    fn write_element(&self, a: &Poly<R>, out: &mut Writer) {
        write_list(self.base(), a.coefficients(), out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<Poly<R>> {
        Ok(Poly::trusted(self.base().clone(), read_list(self.base(), input)?))
    }
    fn write_memo(&self, a: &Poly<R>, out: &mut Writer) {
        if R::IS_LAZY {
            out.count(a.len());
            a.coefficients().iter().for_each(|c| self.base().write_memo(c, out));
        }
    }
    fn read_memo(&self, a: Option<&Poly<R>>, input: &mut Reader) -> Result<()> {
        for n in 0..if R::IS_LAZY { input.count()? } else { 0 } {
            self.base().read_memo(a.and_then(|a| a.coefficients().get(n)), input)?;
        }
        Ok(())
    }
}

impl<R: Pid + Stored> Stored for Fractions<R> {
    fn write_ring(&self, out: &mut Writer) {
        out.text("fractions");
        self.base().write_ring(out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Fractions<R>>> {
        Ok(Some(Fractions::new(base!(input, "fractions", R))))
    }
    fn write_element(&self, a: &Self::Element, out: &mut Writer) {
        a.iter().for_each(|part| self.base().write_element(part, out));
    }
    fn read_element(&self, input: &mut Reader) -> Result<Self::Element> {
        let ring = self.base();
        let parts = [ring.read_element(input)?, ring.read_element(input)?];
        (!ring.is_zero(&parts[1])).then(|| Box::new(parts)).ok_or_else(|| no_element(self))
    }
}

impl<R: Stored> Stored for MultiSeries<R> {
    const IS_LAZY: bool = R::IS_LAZY;

    fn write_ring(&self, out: &mut Writer) {
        out.text("polynomials in several variables");
        self.base().write_ring(out);
        out.count(self.count());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<MultiSeries<R>>> {
        let base = base!(input, "polynomials in several variables", R);
        let count = input.size()?;
        crate::limit::list::<u32>(count)?;
        Ok(Some(MultiSeries::new(base, count)))
    }
    fn write_element(&self, a: &MultiPoly<R>, out: &mut Writer) {
        out.count(a.terms().count());
        for (exponents, c) in a.terms() {
            exponents.iter().for_each(|&exponent| out.count(exponent as usize));
            self.base().write_element(c, out);
        }
    }
    fn read_element(&self, input: &mut Reader) -> Result<MultiPoly<R>> {
        let term = |input: &mut Reader| {
            let exponent = |_| u32::try_from(input.size()?).map_err(|_| no_element(self));
            let exponents = (0..self.count()).map(exponent).collect::<Result<_>>()?;
            Ok((exponents, self.base().read_element(input)?))
        };
        Ok(self.collect(input.list(term)?))
    }
    /// The digits of its coefficients are computed again.
    fn write_memo(&self, _: &MultiPoly<R>, out: &mut Writer) {
        out.count(0);
    }
    fn read_memo(&self, _: Option<&MultiPoly<R>>, input: &mut Reader) -> Result<()> {
        input.count().map(drop)
    }
}
