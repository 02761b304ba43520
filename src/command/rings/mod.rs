//! Rings that are chosen at run time.
//!
//! The generic code is compiled for Z, Q and Z/m in a word, and once more for [`Erased`], which stands
//! for all the others.

mod erased;
mod fractions;
mod printable;

pub(super) use erased::{Erased, Held, restored_poly};
pub(super) use printable::{Elements, Printable};

use crate::error::{Error, Result, bail, error};
use crate::field::FiniteField;
use crate::pid::NumberRing;
use crate::poly::PolyRing;
use crate::ring::{BigZmod, Integers, Rationals, Ring, Zmod};
use crate::text::{Expression, Readable};
use num_bigint::BigInt;
use std::fmt;
use std::str::FromStr;

/// A ring of coefficients, from its name: `Z`, `Q`, `Z/m`, `GF(q)`, `Q[t]`, `GF(q)[t]`, `Z[i]` or
/// `Z[w]/(m(w))`.
///
/// ```
/// use seriatim::command::AnyRing;
///
/// assert_eq!("QQ[ t ]".parse::<AnyRing>()?.to_string(), "Q[t]");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnyRing(pub(super) Choice);

#[derive(Clone, Debug)]
pub(super) enum Choice {
    Integers,
    Rationals,
    Words(Zmod),
    Other(Erased),
}

fn integer(text: &str) -> Result<BigInt> {
    text.parse::<Expression>()?.to_element(&Integers)
}

fn number_ring(modulus: &str, name: &str) -> Result<NumberRing> {
    let modulus: Expression = modulus.parse()?;
    if let Some(used) = modulus.variable(&Integers)?.filter(|used| *used != name) {
        bail!(Domain, "the polynomial must be in {name}, not {used}");
    }
    NumberRing::new(&modulus.to_polynomial(&Integers)?, name)
}

impl Choice {
    pub fn modular(modulus: BigInt) -> Result<Choice> {
        let ring = BigZmod::new(modulus)?;
        Ok(match u64::try_from(ring.modulus()) {
            Ok(word) => Choice::Words(Zmod::new(word)?),
            Err(_) => Held::Modular(ring).into(),
        })
    }

    fn without_variable(text: &str) -> Option<Result<Choice>> {
        let order = ["GF", "F_", "FF", "F"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let modulus = ["Z/", "ZZ/", "Zmod"].iter().find_map(|prefix| text.strip_prefix(prefix));
        Some(match (text, order) {
            ("Z" | "ZZ" | "ℤ", _) => Ok(Choice::Integers),
            ("Q" | "QQ" | "ℚ", _) => Ok(Choice::Rationals),
            (_, Some(order)) => integer(order)
                .and_then(FiniteField::with_order)
                .map(|field| Held::Finite(field).into()),
            _ => integer(modulus?.trim_end_matches('Z')).and_then(Choice::modular),
        })
    }

    fn read(text: &str) -> Option<Result<Choice>> {
        let Some((base, rest)) = text.split_once('[') else {
            return Choice::without_variable(text);
        };
        let (name, rest) = rest.split_once(']')?;
        if !name.chars().all(char::is_alphabetic) || ["", "x", "O"].contains(&name) {
            return None;
        }
        let held = match (Choice::without_variable(base)?, rest) {
            (Err(error), _) => Err(error),
            (Ok(Choice::Rationals), "") => Ok(Held::OverRationals(PolyRing::new(Rationals, name))),
            (Ok(Choice::Other(ring)), "") => match ring.held() {
                Held::Finite(field) if field.constant(name).is_none() => {
                    Ok(Held::OverFinite(PolyRing::new(field.clone(), name)))
                }
                _ => return None,
            },
            (Ok(Choice::Integers), "") if name.eq_ignore_ascii_case("i") => {
                Ok(Held::Number(NumberRing::gaussian()))
            }
            (Ok(Choice::Integers), _) => {
                number_ring(rest.strip_prefix('/')?, name).map(Held::Number)
            }
            _ => return None,
        };
        Some(held.map(Choice::from))
    }
}

impl From<Held> for Choice {
    fn from(held: Held) -> Choice {
        Choice::Other(Erased::new(held))
    }
}

impl AnyRing {
    /// A note on a name that may have been meant otherwise.
    pub(super) fn warning(&self) -> Option<String> {
        let Choice::Other(ring) = &self.0 else { return None };
        let variable = match ring.held() {
            Held::OverRationals(ring) => ring.variable(),
            Held::OverFinite(ring) => ring.variable(),
            _ => return None,
        };
        variable.eq_ignore_ascii_case("i").then(|| {
            format!("{self} is read as a ring of polynomials, in which {variable}^2 is not -1; the Gaussian integers are Z[i]")
        })
    }
}

impl FromStr for AnyRing {
    type Err = Error;

    fn from_str(text: &str) -> Result<AnyRing> {
        let text: String = text.split_whitespace().collect();
        let unknown = || {
            error!(Domain, "the rings are Z, Q, Z/m, GF(q), Q[t], GF(q)[t], Z[i] and Z[w]/(m(w))")
        };
        Choice::read(&text).ok_or_else(unknown)?.map(AnyRing)
    }
}

impl fmt::Display for AnyRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match &self.0 {
            Choice::Integers => Integers.name(),
            Choice::Rationals => Rationals.name(),
            Choice::Words(ring) => ring.name(),
            Choice::Other(ring) => ring.name(),
        })
    }
}
