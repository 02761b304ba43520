//! The rings that `--ring` names, and how their elements are written.

use crate::report::{list, quoted};
use crate::usage;
use seriatim::local::{self, LocalFactorization};
use seriatim::text::{Expression, Readable};
use seriatim::{
    Algebraic, BaseField, BigInt, BigZmod, Completion, Error, Extension, Field, FiniteField,
    Integers, NumberRing, Pid, Poly, PolyRing, PrimeField, Qp, Rationals, Result, Ring, Series,
    Zmod,
};
use std::str::FromStr;

#[derive(Clone)]
pub enum RingName {
    Integers,
    Rationals,
    Modular(BigZmod),
    Finite(FiniteField),
    OverRationals(PolyRing<Rationals>),
    OverFinite(PolyRing<FiniteField>),
    Number(NumberRing),
}

fn integer(text: &str) -> Result<BigInt> {
    text.parse::<Expression>()?.to_element(&Integers)
}

impl RingName {
    fn without_variable(text: &str) -> Option<Result<RingName>> {
        let order = ["GF", "F_", "FF", "F"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let modulus = ["Z/", "ZZ/", "Zmod"].iter().find_map(|prefix| text.strip_prefix(prefix));
        Some(match text {
            "Z" | "ZZ" | "ℤ" => Ok(RingName::Integers),
            "Q" | "QQ" | "ℚ" => Ok(RingName::Rationals),
            _ if order.is_some() => {
                integer(order?).and_then(FiniteField::with_order).map(RingName::Finite)
            }
            _ => integer(modulus?.trim_end_matches('Z'))
                .and_then(BigZmod::new)
                .map(RingName::Modular),
        })
    }

    fn read(text: &str) -> Option<Result<RingName>> {
        let Some((base, rest)) = text.split_once('[') else {
            return RingName::without_variable(text);
        };
        let (name, rest) = rest.split_once(']')?;
        if !name.chars().all(char::is_alphabetic) || ["", "x", "O"].contains(&name) {
            return None;
        }
        let number_ring = |modulus: &str| {
            let modulus: Expression = modulus.parse()?;
            match modulus.variable(&Integers)? {
                Some(used) if used != name => {
                    Err(usage(format!("the polynomial must be in {name}, not {used}")))
                }
                _ => NumberRing::new(&modulus.to_polynomial(&Integers)?, name),
            }
        };
        Some(match (RingName::without_variable(base)?, rest) {
            (Err(error), _) => Err(error),
            (Ok(RingName::Rationals), "") => {
                Ok(RingName::OverRationals(PolyRing::new(Rationals, name)))
            }
            (Ok(RingName::Finite(field)), "") if field.constant(name).is_none() => {
                Ok(RingName::OverFinite(PolyRing::new(field, name)))
            }
            (Ok(RingName::Integers), "") if name.eq_ignore_ascii_case("i") => {
                Ok(RingName::Number(NumberRing::gaussian()))
            }
            (Ok(RingName::Integers), _) => {
                number_ring(rest.strip_prefix('/')?).map(RingName::Number)
            }
            _ => return None,
        })
    }
}

impl FromStr for RingName {
    type Err = Error;

    fn from_str(text: &str) -> Result<RingName> {
        let text: String = text.split_whitespace().collect();
        RingName::read(&text).unwrap_or_else(|| {
            Err(usage("the rings are Z, Q, Z/m, GF(q), Q[t], GF(q)[t], Z[i] and Z[w]/(m(w))"))
        })
    }
}

/// Evaluates the body with `$ring` bound to the principal ideal domain that is named.
macro_rules! with_domain {
    ($name:expr, |$ring:ident| $body:expr) => {{
        use $crate::rings::RingName;
        match $name {
            RingName::Integers => {
                let $ring = &seriatim::Integers;
                $body
            }
            RingName::OverRationals($ring) => $body,
            RingName::OverFinite($ring) => $body,
            RingName::Number($ring) => $body,
            _ => Err($crate::usage(
                "this command needs a ring with primes: Z, Q[t], GF(q)[t], Z[i] or Z[w]/(m(w))",
            )),
        }
    }};
}
pub(crate) use with_domain;

/// A ring whose elements can be written out.
pub trait Printable: Readable {
    fn json(&self, a: &Self::Element) -> String {
        quoted(&self.format(a))
    }

    /// The gp statements that define the ring's names.
    fn gp_preamble(&self) -> Vec<String> {
        Vec::new()
    }

    /// The ring's 1 in gp, if integers do not coerce to it by themselves.
    fn gp_one(&self) -> Option<String> {
        let characteristic = self.characteristic();
        (characteristic != BigInt::ZERO).then(|| format!("Mod(1, {characteristic})"))
    }
}

impl Printable for Integers {}
impl Printable for Rationals {}
impl Printable for Zmod {}
impl Printable for BigZmod {}
impl Printable for PrimeField {}

impl<K: BaseField + Printable> Printable for Extension<K> {
    fn json(&self, a: &Algebraic<K>) -> String {
        let prime = self.prime_field();
        if self.degree() == 1 {
            prime.json(&prime.of_tower(a))
        } else {
            list(a.coordinates().iter().map(|c| prime.json(c)))
        }
    }

    fn gp_preamble(&self) -> Vec<String> {
        let define =
            |(name, polynomial): (&str, &Poly<Extension<K>>)| match self.prime_field().gp_one() {
                Some(one) => format!(
                    "{name} = ffgen({one}*({}), '{name});",
                    polynomial.format(&format!("'{name}"))
                ),
                None => format!(
                    "{name} = varhigher(\"{name}\"); {name} = Mod({name}, {});",
                    polynomial.format(name)
                ),
            };
        self.defining_polynomials().into_iter().map(define).collect()
    }
}

impl<K: Printable> Printable for PolyRing<K> {
    fn json(&self, a: &Poly<K>) -> String {
        list(a.coefficients().iter().map(|c| self.base().json(c)))
    }

    fn gp_preamble(&self) -> Vec<String> {
        self.base().gp_preamble()
    }
}

impl Printable for NumberRing {
    fn json(&self, a: &Poly<Integers>) -> String {
        list(a.coefficients().iter().map(|c| Integers.json(c)))
    }

    fn gp_preamble(&self) -> Vec<String> {
        let (name, symbol) = (self.variable(), format!("'{}", self.variable()));
        vec![format!("{name} = Mod({symbol}, {});", self.modulus().format(&symbol))]
    }
}

/// A principal ideal domain of the command line.
pub trait Domain: Pid + Printable {
    fn local_series(
        input: &Expression,
        completion: &Completion<Self>,
    ) -> Result<Series<Completion<Self>>> {
        match input
            .to_series(completion.base())
            .and_then(|series| series.known_terms(1).map(|_| series))
        {
            Ok(series) => completion.embed(&series).or_else(|_| input.to_series(completion)),
            Err(error) if error.is_undecided() => Err(error),
            Err(_) => input.to_series(completion),
        }
    }

    fn factor_locally(
        input: &Expression,
        completion: &Completion<Self>,
    ) -> Result<LocalFactorization<Self>> {
        local::factor(&input.to_polynomial(completion.base())?, completion)
    }

    /// Whether gp can write O() of this prime, as it can of a prime number and of a variable.
    fn gp_has_big_o(prime: &str) -> bool {
        !prime.starts_with('(')
    }

    /// A residue whose denominator is a proper power of the prime.
    fn fraction_json(&self, numerator: &Self::Element, denominator: &Self::Element) -> String {
        format!(
            "{{\"numerator\":{},\"denominator\":{}}}",
            self.json(numerator),
            self.json(denominator)
        )
    }
}

impl Domain for Integers {
    fn local_series(input: &Expression, field: &Qp) -> Result<Series<Qp>> {
        input.to_padic_series(field)
    }

    fn factor_locally(input: &Expression, field: &Qp) -> Result<LocalFactorization<Integers>> {
        local::factor_rational(&input.to_polynomial(&Rationals)?, field)
    }

    fn fraction_json(&self, numerator: &BigInt, denominator: &BigInt) -> String {
        quoted(&format!("{}/{}", self.format(numerator), self.format(denominator)))
    }
}

impl<K: Field + Printable> Domain for PolyRing<K> {}
impl Domain for NumberRing {
    fn gp_has_big_o(_: &str) -> bool {
        false
    }
}
