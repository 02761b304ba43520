//! The named rings in a saved file. Each is written as the ring that it stands for.

use super::{Compound, Construction, Element, Form, WordField, with};
use crate::algebra::field::{FiniteField, NumberField};
use crate::algebra::pid::{Completion, Fractions, LocalRing, LocalizedIntegers, NumberRing};
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::{BigZmod, Integers, PrimeField, Rationals, Zmod};
use crate::engine::padic::Qp;
use crate::error::Result;
use crate::save::Codecs;
use crate::save::format::damaged;
use crate::save::rings::Stored;
use crate::save::wire::{Reader, Writer};

/// A ring is built by at most so many steps, each of which adds a name or takes fractions.
const MOST_STEPS: usize = 256;

/// The types of all named rings. Those that have a form of their own come before the compound one.
pub fn codecs() -> Codecs {
    let mut all = Codecs::default();
    all.add::<Integers>();
    all.add::<Rationals>();
    all.add::<Zmod>();
    all.add::<WordField>();
    all.add::<Qp>();
    all.add::<Completion<Compound>>();
    all.add::<Compound>();
    all
}

impl Stored for WordField {
    fn write_ring(&self, out: &mut Writer) {
        self.tower().prime_field().write_ring(out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<WordField>> {
        Ok(PrimeField::read_ring(input)?.and_then(|prime| WordField::of(&FiniteField::new(prime))))
    }
    fn write_element(&self, a: &u64, out: &mut Writer) {
        self.words().write_element(a, out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<u64> {
        self.words().read_element(input)
    }
}

impl Compound {
    fn write_inner(&self, out: &mut Writer) {
        match self.construction() {
            Construction::Over(ring) => {
                out.text("polynomials");
                ring.base().write_inner(out);
                out.text(ring.variable());
            }
            _ => with!(self, |ring| ring.write_ring(out)),
        }
    }

    fn read_inner(input: &mut Reader, steps: usize) -> Result<Option<Compound>> {
        fn attempt<R: Stored>(
            input: &mut Reader,
            wrap: fn(R) -> Construction,
        ) -> Result<Option<Compound>> {
            let mut rest = input.clone();
            Ok(R::read_ring(&mut rest)?.map(|ring| {
                *input = rest;
                Compound::new(wrap(ring))
            }))
        }
        macro_rules! attempts {
            ($($name:ident: $type:ty,)+) => {$(
                if let Some(ring) = attempt::<$type>(input, Construction::$name)? {
                    return Ok(Some(ring));
                }
            )+};
        }
        input.takes("compound");
        attempts! {
            Rationals: Rationals,
            Prime: PrimeField,
            Integers: Integers,
            Modular: BigZmod,
            Finite: FiniteField,
            Localized: LocalizedIntegers,
            Number: NumberRing,
            NumberField: NumberField,
            Local: LocalRing,
            OverRationals: PolyRing<Rationals>,
            OverFinite: PolyRing<FiniteField>,
            OverNumbers: PolyRing<NumberField>,
        }
        let are_polynomials = input.takes("polynomials");
        if !(are_polynomials || input.takes("fractions")) {
            return Ok(None);
        } else if steps > MOST_STEPS {
            return Err(damaged("a ring is built in too many steps"));
        }
        let Some(base) = Compound::read_inner(input, steps + 1)? else { return Ok(None) };
        Ok(match are_polynomials {
            true => Some(Construction::Over(PolyRing::new(base, input.text()?))),
            false => base.has_gcds().then(|| Construction::Fractions(Fractions::new(base))),
        }
        .map(Compound::new))
    }
}

impl Stored for Compound {
    fn write_ring(&self, out: &mut Writer) {
        // These would be read back in a form of their own.
        if with!(self, [Rationals Prime Integers], |_ring| true, false) {
            out.text("compound");
        }
        self.write_inner(out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Compound>> {
        Compound::read_inner(input, 0)
    }
    fn write_element(&self, a: &Element, out: &mut Writer) {
        with!(self, |ring| ring.write_element(Form::of(a), out));
    }
    fn read_element(&self, input: &mut Reader) -> Result<Element> {
        with!(self, |ring| ring.read_element(input).map(Form::wrap))
    }
}
