//! The rings that are built from a ring and a value: extensions and completions.

use super::inclusion::Target;
use super::{Argument, NamedSeries};
use crate::algebra::field::{Algebraic, BaseField, Extension};
use crate::algebra::pid::{Completion, NumberRing};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table};
use crate::command::rings::{
    Compound, Construction, Form, NamedRing, extension, lacks_primes, unwrapped_poly,
};
use crate::engine::padic::Qp;
use crate::error::{Error, Result, bail, error};
use crate::iwasawa::Character;
use crate::text::Limits;
use num_bigint::BigInt;

pub fn only_padics(field: &NamedRing) -> Error {
    error!(Domain, "only Q_p is extended, and not {}", field.name())
}

fn padics(field: &NamedRing) -> Result<&Qp> {
    if let NamedRing::Padic(field) = field { Ok(field) } else { Err(only_padics(field)) }
}

fn extended<K: BaseField>(
    field: &Extension<K>,
    modulus: &Poly<Compound>,
    name: &str,
) -> Result<Extension<K>>
where
    Extension<K>: Ring<Element = Algebraic<K>>,
    Algebraic<K>: Form,
{
    field.extend(&unwrapped_poly(field, modulus), name)
}

/// A ring with a root of the modulus. The root has the name of the variable; but a modulus in x, or in no name, has the
/// root w.
pub fn adjoin_root(base: &NamedRing, modulus: &NamedSeries, limits: &Limits) -> Result<NamedRing> {
    let name = modulus.variable().name.as_deref().filter(|name| *name != "x").unwrap_or("w");
    if base.is_complete() {
        let field = match base {
            NamedRing::Local(field) if field.base().table(Internal).as_local().is_some() => {
                extension::adjoin_again(&modulus.polynomial(field, limits)?, name)?
            }
            _ => extension::adjoin(&modulus.polynomial(padics(base)?, limits)?, name)?,
        };
        return extension::wrapped(&field).map(NamedRing::Local);
    }
    if base.has_constant(name) {
        bail!(Domain, "{name} is a constant of {} already", base.name());
    }
    let field = match base.for_commands()? {
        NamedRing::Rationals(_) => {
            Compound::new(Construction::NumberField(Extension::new(Rationals)))
        }
        other => other.to_compound()?,
    };
    Ok(NamedRing::from(match field.construction() {
        Construction::Integers(_) => {
            Construction::Number(NumberRing::new(&modulus.polynomial(&Integers, limits)?, name)?)
        }
        Construction::Finite(own) => {
            Construction::Finite(extended(own, &modulus.polynomial(&field, limits)?, name)?)
        }
        Construction::NumberField(own) => {
            Construction::NumberField(extended(own, &modulus.polynomial(&field, limits)?, name)?)
        }
        _ => bail!(
            Domain,
            "a root is adjoined to Z, Q_p, a number field or a finite field, and not to {}",
            base.name()
        ),
    }))
}

pub fn completion(base: &NamedRing, prime: &Argument) -> Result<NamedRing> {
    let prime = || Target::new(base).element(prime);
    match base {
        NamedRing::Integers(_) => Qp::with_prime(prime()?.take::<BigInt>()).map(NamedRing::Padic),
        NamedRing::Compound(ring) if ring.is_principal() => {
            Completion::new(ring.clone(), prime()?.take()).map(NamedRing::Local)
        }
        _ => Err(lacks_primes("a completion")),
    }
}

/// The least extension that has the values of the character with Conrey's label `modulus.index`.
pub fn character_field(field: &NamedRing, modulus: usize, index: usize) -> Result<NamedRing> {
    let larger = Character::conrey(modulus as u64, index as u64)?.field(padics(field)?)?;
    if larger.degree() == 1 {
        Ok(field.clone())
    } else {
        extension::wrapped(&larger).map(NamedRing::Local)
    }
}
