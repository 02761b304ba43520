//! Rings that are chosen at run time.
//!
//! The generic code is compiled for Z, Q and Z/m in a word, and once more for [`Erased`], which stands
//! for all the others.

mod erased;
mod printable;

pub(super) use erased::{Element, Erased, Form, Held, restored_poly};
pub(super) use printable::{Elements, GpName, GpRing, Printable};

use crate::algebra::field::{Extension, FiniteField};
use crate::algebra::pid::{Fractions, NumberRing};
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::{BigZmod, Integers, Rationals, Ring, Zmod};
use crate::error::{Error, Result, bail, error};
use crate::text::{Expression, Readable};
use num_bigint::BigInt;
use std::fmt;
use std::str::FromStr;

/// A ring of coefficients, from its name: `Z`, `Q`, `Z/m`, `GF(q)`, `Q[t]`, `GF(q)[t]`, `Z[i]`,
/// `Z[w]/(m(w))`, `Q(i)`, `Q[w]/(m(w))`, `Q(t)`, or polynomials in further names, such as `Q[a, b]`.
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

    /// The polynomials in a further name.
    pub fn adjoining(&self, name: &str) -> Result<Choice> {
        let base = match self {
            Choice::Rationals => {
                return Ok(Held::OverRationals(PolyRing::new(Rationals, name)).into());
            }
            Choice::Integers => Erased::new(Held::Integers(Integers)),
            Choice::Words(ring) => Erased::new(Held::Modular(BigZmod::new(ring.characteristic())?)),
            Choice::Other(ring) if ring.constant(name).is_some() => {
                bail!(Domain, "{name} is a constant of {ring:?} already")
            }
            Choice::Other(ring) => ring.clone(),
        };
        Ok(Choice::from(match base.held() {
            Held::Finite(field) => Held::OverFinite(PolyRing::new(field.clone(), name)),
            _ => Held::Over(PolyRing::new(base.clone(), name)),
        }))
    }

    /// The rational functions, if this is a ring of polynomials in one name over Q or a finite field.
    pub fn fractions(&self) -> Option<Choice> {
        let Choice::Other(ring) = self else { return None };
        matches!(ring.held(), Held::OverRationals(_) | Held::OverFinite(_))
            .then(|| Held::Fractions(Fractions::new(ring.clone())).into())
    }

    fn number_field(modulus: &str, name: &str) -> Result<Choice> {
        let field = Extension::new(Rationals);
        let modulus =
            modulus.parse::<Expression>()?.with_variable(name).to_polynomial(&Rationals)?;
        Ok(Held::NumberField(
            field.extend(&modulus.image(field.clone(), |c| field.element([c.clone()])), name)?,
        )
        .into())
    }

    fn read(text: &str) -> Option<Result<Choice>> {
        let is_name =
            |name: &str| name.chars().all(char::is_alphabetic) && !["", "x", "O"].contains(&name);
        let with_name = |base: &str, name: &str| {
            Some(Choice::read(base)?.and_then(|base| base.adjoining(name)))
        };
        if let Some((base, name)) = text
            .strip_suffix(')')
            .and_then(|text| text.rsplit_once('('))
            .filter(|(base, name)| is_name(name) && !base.ends_with('/'))
        {
            return match (Choice::read(base)?, name) {
                (Ok(Choice::Rationals), "i" | "I") => Some(Choice::number_field("i^2 + 1", "i")),
                _ => with_name(base, name)?.map(|ring| ring.fractions()).transpose(),
            };
        }
        let Some((base, rest)) = text.rsplit_once('[') else {
            return Choice::without_variable(text);
        };
        let (names, rest) = rest
            .split_once(']')
            .filter(|(names, _)| names.split(',').all(is_name) && text.len() < 1 << 12)?;
        match (Choice::read(base)?, rest.strip_prefix('/')) {
            (Err(error), _) => Some(Err(error)),
            (Ok(Choice::Integers), None) => (names.eq_ignore_ascii_case("i") && rest.is_empty())
                .then(|| Ok(Held::Number(NumberRing::gaussian()).into())),
            (Ok(Choice::Integers), Some(modulus)) => {
                Some(number_ring(modulus, names).map(|ring| Held::Number(ring).into()))
            }
            (Ok(Choice::Rationals), Some(modulus)) => Some(Choice::number_field(modulus, names)),
            (Ok(base), None) if rest.is_empty() => {
                Some(names.split(',').try_fold(base, |ring, name| ring.adjoining(name)))
            }
            _ => None,
        }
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
            format!("{self} is read as a ring of polynomials, in which {variable}^2 is not -1; the Gaussian integers are Z[i], and their fractions Q(i)")
        })
    }
}

impl FromStr for AnyRing {
    type Err = Error;

    fn from_str(text: &str) -> Result<AnyRing> {
        let text: String = text.split_whitespace().collect();
        let unknown = || {
            error!(
                Domain,
                "the rings are Z, Q, Z/m, GF(q), Q[t], GF(q)[t], Z[i], Z[w]/(m(w)), Q(i), Q[w]/(m(w)), Q(t) and Q[a, b]"
            )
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
