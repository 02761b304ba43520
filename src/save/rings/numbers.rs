//! Z, Q, Z/m, and the rings of algebraic numbers.

use super::{Stored, no_element, read_list, write_list};
use crate::algebra::dynamic::cast;
use crate::algebra::field::{Algebraic, BaseField, Extension};
use crate::algebra::pid::{LocalField, LocalRing, LocalizedIntegers, NumberRing};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{BigZmod, Integers, Internal, PrimeField, Rationals, Ring, Zmod};
use crate::engine::padic::Qp;
use crate::error::Result;
use crate::save::format::damaged;
use crate::save::wire::{Reader, Writer};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

impl Stored for Integers {
    fn write_ring(&self, out: &mut Writer) {
        out.text("integers");
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Integers>> {
        Ok(input.takes("integers").then_some(Integers))
    }
    fn write_element(&self, a: &BigInt, out: &mut Writer) {
        out.integer(a);
    }
    fn read_element(&self, input: &mut Reader) -> Result<BigInt> {
        input.integer()
    }
}

impl Stored for Rationals {
    fn write_ring(&self, out: &mut Writer) {
        out.text("rationals");
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Rationals>> {
        Ok(input.takes("rationals").then_some(Rationals))
    }
    fn write_element(&self, a: &BigRational, out: &mut Writer) {
        out.integer(a.numer());
        out.integer(a.denom());
    }
    /// It was in lowest terms, and to check that would cost as much as to compute it.
    fn read_element(&self, input: &mut Reader) -> Result<BigRational> {
        let (above, below) = (input.integer()?, input.integer()?);
        let fraction = below.is_positive().then(|| BigRational::new_raw(above, below));
        fraction.ok_or_else(|| no_element(self))
    }
}

impl Stored for LocalizedIntegers {
    fn write_ring(&self, out: &mut Writer) {
        out.text("localized integers");
        out.integer(self.inverted());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<LocalizedIntegers>> {
        input
            .takes("localized integers")
            .then(|| LocalizedIntegers::new(input.integer()?))
            .transpose()
    }
    fn write_element(&self, a: &BigRational, out: &mut Writer) {
        Rationals.write_element(a, out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<BigRational> {
        self.canonical(Rationals.read_element(input)?)
    }
}

impl Stored for Zmod {
    fn write_ring(&self, out: &mut Writer) {
        out.text("residues in a word");
        out.word(self.modulus());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Zmod>> {
        input.takes("residues in a word").then(|| Zmod::new(input.word()?)).transpose()
    }
    #[inline]
    fn write_element(&self, a: &u64, out: &mut Writer) {
        out.word(*a);
    }
    #[inline]
    fn read_element(&self, input: &mut Reader) -> Result<u64> {
        Some(input.word()?).filter(|&a| a < self.modulus()).ok_or_else(|| no_element(self))
    }
}

macro_rules! residues {
    ($($ring:ident: $kind:literal;)+) => {$(
        impl Stored for $ring {
            fn write_ring(&self, out: &mut Writer) {
                out.text($kind);
                out.integer(self.modulus());
            }
            fn read_ring(input: &mut Reader) -> Result<Option<$ring>> {
                input.takes($kind).then(|| $ring::new(input.integer()?)).transpose()
            }
            fn write_element(&self, a: &BigInt, out: &mut Writer) {
                out.integer(a);
            }
            fn read_element(&self, input: &mut Reader) -> Result<BigInt> {
                let is_reduced = |a: &BigInt| !a.is_negative() && a < self.modulus();
                Some(input.integer()?).filter(is_reduced).ok_or_else(|| no_element(self))
            }
        }
    )+};
}

residues! {
    BigZmod: "residues";
    PrimeField: "prime field";
}

/// Evaluates the body with the prime field of a tower in its own type, which is one of two.
macro_rules! over_prime_field {
    ($tower:expr, |$prime:ident| $body:expr) => {
        match cast::<_, PrimeField>($tower.prime_field().clone()) {
            Ok($prime) => $body,
            Err(_) => {
                let $prime = Rationals;
                $body
            }
        }
    };
}

impl<K: BaseField> Stored for Extension<K> {
    fn write_ring(&self, out: &mut Writer) {
        out.text("tower");
        over_prime_field!(self, |prime| prime.write_ring(out));
        let storeys = self.defining_polynomials();
        out.count(storeys.len());
        for (name, polynomial) in storeys {
            out.text(name);
            write_list(polynomial.ring(), polynomial.coefficients(), out);
        }
    }
    fn read_ring(input: &mut Reader) -> Result<Option<Extension<K>>> {
        if !input.takes("tower") {
            return Ok(None);
        }
        let prime = match Rationals::read_ring(input)? {
            Some(rationals) => cast(rationals).ok(),
            None => PrimeField::read_ring(input)?.and_then(|field| cast(field).ok()),
        };
        let Some(mut field) = prime.map(Extension::<K>::new) else { return Ok(None) };
        for _ in 0..input.count()? {
            let (name, coefficients) = (input.text()?, read_list(&field, input)?);
            field = field.extend(&Poly::trusted(field.clone(), coefficients), name)?;
        }
        Ok(Some(field))
    }
    fn write_element(&self, a: &Algebraic<K>, out: &mut Writer) {
        let prime = self.prime_field();
        out.count(a.coordinates().len());
        for (above, below) in a.coordinates().iter().map(|c| prime.ratio(c, Internal)) {
            out.integer(&above);
            if !prime.is_finite() {
                out.integer(&below);
            }
        }
    }
    fn read_element(&self, input: &mut Reader) -> Result<Algebraic<K>> {
        let coordinates = over_prime_field!(self, |prime| cast(read_list(&prime, input)?).ok());
        let coordinates: Vec<K::Element> = coordinates.ok_or_else(|| no_element(self))?;
        let fits = coordinates.len() <= self.degree();
        fits.then(|| self.element(coordinates)).ok_or_else(|| no_element(self))
    }
}

impl Stored for NumberRing {
    fn write_ring(&self, out: &mut Writer) {
        out.text("number ring");
        out.text(self.variable());
        write_list(&Integers, self.modulus().coefficients(), out);
    }
    fn read_ring(input: &mut Reader) -> Result<Option<NumberRing>> {
        if !input.takes("number ring") {
            return Ok(None);
        }
        let (name, modulus) = (input.text()?, read_list(&Integers, input)?);
        NumberRing::new(&Poly::trusted(Integers, modulus), name).map(Some)
    }
    fn write_element(&self, a: &Poly<Integers>, out: &mut Writer) {
        write_list(&Integers, a.coefficients(), out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<Poly<Integers>> {
        self.canonical(Poly::trusted(Integers, read_list(&Integers, input)?))
    }
}

impl Stored for LocalRing {
    fn write_ring(&self, out: &mut Writer) {
        let storeys = self.ascending();
        if storeys.len() > 1 {
            out.text("local tower");
            out.count(storeys.len() - 1);
        }
        out.text("local ring");
        out.integer(self.ground().prime());
        for ring in storeys {
            let own = ring.generators();
            out.text(&own.name);
            match ring.below() {
                None => write_list(&Rationals, ring.modulus().coefficients(), out),
                Some(below) => write_list(below.fractions(), own.modulus.coefficients(), out),
            }
            ring.write_element(&own.uniformiser, out);
        }
    }
    fn read_ring(input: &mut Reader) -> Result<Option<LocalRing>> {
        let further = if input.takes("local tower") { input.count()? } else { 0 };
        if !input.takes("local ring") {
            return Ok(None);
        }
        // Saved digits are those of an expansion in the uniformiser.
        let checked = |field: LocalField, input: &mut Reader| {
            if field.base().read_element(input)? != *field.prime() {
                return Err(damaged("an extension of Q_p has another uniformiser"));
            }
            Ok(field)
        };
        let (ground, name) = (Qp::with_prime(input.integer()?)?, input.text()?);
        let modulus = Poly::checked(Rationals, read_list(&Rationals, input)?)?;
        let mut field = checked(ground.extension(&modulus, name)?, input)?;
        for _ in 0..further {
            let (numbers, name) = (field.base().fractions(), input.text()?);
            let modulus = Poly::checked(numbers.clone(), read_list(numbers, input)?)?;
            field = checked(field.extension(&modulus, name)?, input)?;
        }
        Ok(Some(field.base().clone()))
    }
    fn write_element(&self, a: &Algebraic<Rationals>, out: &mut Writer) {
        self.fractions().write_element(a, out);
    }
    fn read_element(&self, input: &mut Reader) -> Result<Algebraic<Rationals>> {
        self.canonical(self.fractions().read_element(input)?)
    }
}
