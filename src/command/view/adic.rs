//! How the values of a completion are written.

use super::Printable;
use super::datum::{Datum, Entries, Sequence};
use crate::algebra::pid::{LocalRing, Number, Pid};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::command::rings::extension::digits_of;
use crate::engine::padic::Approximation;
use crate::error::Result;
use num_rational::BigRational;
use std::sync::Arc;

/// A value of an extension, with each coordinate reduced.
struct Coordinates {
    ring: LocalRing,
    residue: Number,
    digits: i64,
}

impl Coordinates {
    fn of<R: Pid>(value: &Approximation<R>) -> Option<Coordinates> {
        let (local, digits) =
            (value.completion().base().table(Internal).as_local()?, digits_of(value));
        let reduced =
            |q: &BigRational| Approximation::of_rational(local.ring.ground(), q, digits).residue();
        let residue =
            local.ring.fractions().element(value.number(&local).coordinates().iter().map(reduced));
        Some(Coordinates { ring: local.ring.clone(), residue, digits })
    }

    fn datum(&self) -> Datum {
        self.ring.datum(&self.residue)
    }

    /// The residue, the prime, and the k of an O(p^k) that covers the error. If w is not integral, that is below the
    /// digits of the coordinates.
    fn parts(&self) -> (String, String, i64) {
        let (ring, e) = (&self.ring, self.ring.ramification() as i64);
        let digits = self.digits + ring.least_monomial().div_euclid(e);
        (ring.format(&self.residue), ring.ground().prime().to_string(), digits)
    }
}

/// Values of a completion.
struct Values<R: Pid>(Vec<Approximation<R>>);

pub fn sequence<R: Pid + Printable>(values: Vec<Approximation<R>>) -> Sequence {
    Sequence(Arc::new(Values(values)))
}

pub fn precisions<R: Pid>(values: &[Approximation<R>]) -> Datum {
    Datum::List(values.iter().map(|value| Datum::Count(digits_of(value))).collect())
}

/// The residue as a numerator, with its denominator if that is not 1.
fn residue<R: Pid>(value: &Approximation<R>) -> (R::Element, Option<R::Element>) {
    match value.valuation() {
        Some(valuation @ ..0) => {
            let (ring, prime) = (value.completion().base(), value.completion().prime());
            (value.unit().clone(), Some(ring.pow(prime, valuation.unsigned_abs())))
        }
        _ => (value.scaled(0, value.precision()), None),
    }
}

impl<R: Pid + Printable> Entries for Values<R> {
    fn ready(&self, wanted: usize) -> Result<usize> {
        Ok(wanted.min(self.0.len()))
    }

    fn datum(&self, index: usize) -> Datum {
        if let Some(coordinates) = Coordinates::of(&self.0[index]) {
            return coordinates.datum();
        }
        let ring = self.0[index].completion().base();
        match residue(&self.0[index]) {
            (numerator, None) => ring.datum(&numerator),
            (numerator, Some(denominator)) => ring.fraction_datum(&numerator, &denominator),
        }
    }

    /// `residue + O(p^k)`.
    fn text(&self, index: usize, for_gp: bool) -> String {
        let value = &self.0[index];
        let ring = value.completion().base();
        let atom = |a: &R::Element| match ring.format(a) {
            text if text.contains([' ', '*']) => format!("({text})"),
            text => text,
        };
        let (known, prime, digits) =
            Coordinates::of(value).as_ref().map(Coordinates::parts).unwrap_or_else(|| {
                let known = match residue(value) {
                    (numerator, None) => ring.format(&numerator),
                    (numerator, Some(denominator)) => {
                        format!("{}/{}", atom(&numerator), atom(&denominator))
                    }
                };
                (known, atom(value.completion().prime()), value.precision())
            });
        let unknown = match for_gp {
            true => ring.gp_big_o(&prime, digits_of(value)),
            false => Some(format!("O({prime}^{digits})")),
        };
        match unknown {
            None => format!("({known}) /* modulo {prime}^{digits} */"),
            Some(unknown) if known == "0" => unknown,
            Some(unknown) => format!("{known} + {unknown}"),
        }
    }
}
