//! Reading the name of a ring.

use super::{Construction, NamedRing};
use crate::algebra::field::Extension;
use crate::algebra::pid::{LocalizedIntegers, NumberRing};
use crate::algebra::ring::{Integers, Rationals};
use crate::engine::padic::Qp;
use crate::error::{Error, Result, bail, error};
use crate::text::Expression;
use num_bigint::BigInt;
use std::fmt;
use std::str::FromStr;

/// A name is read recursively, so one of this many bytes is refused.
const LONGEST_NAME: usize = 1 << 12;

/// A ring of coefficients, from its name: `Z`, `Q`, `Z/m`, `GF(q)`, `Q[t]`, `GF(q)[t]`, `Z[i]`,
/// `Z[w]/(m(w))`, `Q(i)`, `Q[w]/(m(w))`, `Q(t)`; or polynomials, Laurent polynomials or rational functions in further
/// names, such as `Z[t]`, `Q[a, b]`, `Z[a, 1/a, b, 1/b]` and `Q(a, b)`. `Z[1/6]` is Z with 2 and 3 inverted. `Z_5` is for
/// factoring only.
///
/// ```
/// use seriatim::command::AnyRing;
///
/// assert_eq!("QQ[ t ]".parse::<AnyRing>()?.to_string(), "Q[t]");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnyRing(pub(in crate::command) NamedRing);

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

impl NamedRing {
    fn without_variable(text: &str) -> Option<Result<NamedRing>> {
        let order = ["GF", "F_", "FF", "F"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let prime = ["Z_", "ZZ_", "ℤ_", "Zp"].iter().find_map(|prefix| text.strip_prefix(prefix));
        if let Some(prime) = prime.filter(|prime| !prime.starts_with(char::is_alphabetic)) {
            return Some(integer(prime).and_then(Qp::with_prime).map(NamedRing::Padic));
        }
        let modulus = ["Z/", "ZZ/", "Zmod"].iter().find_map(|prefix| text.strip_prefix(prefix));
        Some(match (text, order) {
            ("Z" | "ZZ" | "ℤ", _) => Ok(NamedRing::Z),
            ("Q" | "QQ" | "ℚ", _) => Ok(NamedRing::Q),
            (_, Some(order)) => integer(order).and_then(NamedRing::finite_field),
            _ => integer(modulus?.trim_end_matches('Z')).and_then(NamedRing::modular),
        })
    }

    /// Z with some fractions 1/n.
    fn localized(inverses: &[&str]) -> Option<Result<NamedRing>> {
        let product = inverses
            .iter()
            .map(|inverse| inverse[2..].parse::<BigInt>().ok())
            .product::<Option<BigInt>>()?;
        Some(LocalizedIntegers::new(product).map(|ring| Construction::Localized(ring).into()))
    }

    fn number_field(modulus: &str, name: &str) -> Result<NamedRing> {
        let field = Extension::new(Rationals);
        let modulus =
            modulus.parse::<Expression>()?.with_variable(name).to_polynomial(&Rationals)?;
        Ok(Construction::NumberField(
            field.extend(&modulus.image(field.clone(), |c| field.element([c.clone()])), name)?,
        )
        .into())
    }

    /// `reserved` are the names that no generator may have.
    fn parse(text: &str, reserved: &[&str]) -> Option<Result<NamedRing>> {
        // The reader takes t2 for t^2.
        let is_name = |name: &str| {
            let (stem, index) = name.split_once('_').unwrap_or((name, "0"));
            let is_word =
                |part: &str, test: fn(char) -> bool| !part.is_empty() && part.chars().all(test);
            is_word(stem, char::is_alphabetic)
                && is_word(index, char::is_alphanumeric)
                && !reserved.contains(&name)
        };
        let adjoined = |base: NamedRing, names: &str| {
            names.split(',').try_fold(base, |ring, name| ring.adjoining(name))
        };
        if let Some((base, names)) =
            text.strip_suffix(')').and_then(|text| text.rsplit_once('(')).filter(|(base, names)| {
                names.split(',').all(is_name) && !base.ends_with('/') && text.len() < LONGEST_NAME
            })
        {
            return match (NamedRing::parse(base, reserved)?, names) {
                (Ok(NamedRing::Rationals(_)), "i" | "I") => {
                    Some(NamedRing::number_field("i^2 + 1", "i"))
                }
                (base, _) => base
                    .and_then(|base| adjoined(base, names))
                    .map(|ring| ring.rational_functions())
                    .transpose(),
            };
        }
        let Some((base, rest)) = text.rsplit_once('[') else {
            return NamedRing::without_variable(text);
        };
        let (names, rest) = rest.split_once(']').filter(|_| text.len() < LONGEST_NAME)?;
        let (inverted, plain): (Vec<_>, Vec<_>) =
            names.split(',').partition(|name| name.starts_with("1/"));
        if plain.is_empty() && rest.is_empty() && matches!(base, "Z" | "ZZ" | "ℤ") {
            return NamedRing::localized(&inverted);
        }
        let is_laurent = inverted.iter().map(|name| &name[2..]).eq(plain.iter().copied());
        (plain.iter().copied().all(is_name)
            && (inverted.is_empty() || is_laurent && rest.is_empty()))
        .then_some(())?;
        match (NamedRing::parse(base, reserved)?, rest.strip_prefix('/')) {
            (Err(error), _) => Some(Err(error)),
            (Ok(base), _) if is_laurent => {
                Some(base.with_inverses(&Vec::from_iter(plain.into_iter().map(String::from))))
            }
            (Ok(NamedRing::Integers(_)), None)
                if names.eq_ignore_ascii_case("i") && rest.is_empty() =>
            {
                Some(Ok(Construction::Number(NumberRing::gaussian()).into()))
            }
            (Ok(NamedRing::Integers(_)), Some(modulus)) => {
                Some(number_ring(modulus, names).map(|ring| Construction::Number(ring).into()))
            }
            (Ok(NamedRing::Rationals(_)), Some(modulus)) => {
                Some(NamedRing::number_field(modulus, names))
            }
            (Ok(base), None) if rest.is_empty() => Some(adjoined(base, names)),
            _ => None,
        }
    }

    /// The ring of a name. Where x is the variable unless another is named, it is no generator.
    pub fn named(text: &str, may_have_x: bool) -> Result<NamedRing> {
        let text: String = text.split_whitespace().collect();
        let unknown = || {
            error!(
                Domain,
                "the rings are Z, Q, Z/m, GF(q), Q[t], GF(q)[t], Z[i], Z[w]/(m(w)), Q(i), Q[w]/(m(w)), Q(t) and Q[a, b]; \
                 also Z[t], Q(a, b) and Z[a, 1/a, b, 1/b]; Z[1/6], and Z_5 for factoring"
            )
        };
        NamedRing::parse(&text, &["x", "O"][usize::from(may_have_x)..]).ok_or_else(unknown)?
    }
}

impl AnyRing {
    /// A note on a name that may have been meant otherwise.
    pub(in crate::command) fn warning(&self) -> Option<String> {
        let NamedRing::Compound(ring) = &self.0 else { return None };
        let variable = match ring.construction() {
            Construction::OverRationals(ring) => ring.variable(),
            Construction::OverFinite(ring) => ring.variable(),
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
        NamedRing::named(text, false).map(AnyRing)
    }
}

impl fmt::Display for AnyRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            NamedRing::Padic(field) => write!(f, "Z_{}", field.prime()),
            ring => f.write_str(&ring.name()),
        }
    }
}
