//! Rings and their elements.

use super::value::{Value, record};
use super::{RingOperation, several, wrong_arguments};
use crate::algebra::pid::Completion;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::command::jobs::values::inclusion::{self, Target};
use crate::command::jobs::values::{Argument, NamedElement, adic, rings};
use crate::command::rings::structure::{self, Structure};
use crate::command::rings::{Compound, Construction, Element, NamedRing, extension};
use crate::error::Result;
use crate::text::Limits;

pub fn run(operation: RingOperation, arguments: &[Value], limits: &Limits) -> Result<Value> {
    use RingOperation::*;
    Ok(match (operation, arguments) {
        (Named, [name]) => NamedRing::named(name.text()?, true)?.normal_form().into(),
        (Modular, [modulus]) => NamedRing::modular(modulus.integer()?.clone())?.into(),
        (Polynomials, [base, name]) => base.ring()?.for_commands()?.adjoining(name.text()?)?.into(),
        (Laurent, [base, names]) => base.ring()?.with_inverses(&texts(names)?)?.into(),
        (Forms, [base, names, weights]) => {
            let weights = weights.optional(weights_of)?;
            NamedRing::Several(base.ring()?.in_variables(&texts(names)?, weights.as_deref())?)
                .into()
        }
        (Fractions, [base]) => base.ring()?.fractions()?.into(),
        (Completion, [base, prime]) => rings::completion(base.ring()?, &prime.argument()?)?.into(),
        (Extension, [base, modulus]) => {
            rings::adjoin_root(base.ring()?, modulus.series()?, limits)?.into()
        }
        (CharacterField, [field, modulus, index]) => {
            rings::character_field(field.ring()?, modulus.size()?, index.size()?)?.into()
        }
        (Embeddings, [source, target]) => {
            let (source, target) = (source.ring()?, target.ring()?);
            let describe = |images| record!(source: source.clone(), target: target.clone(), images: Value::from_iter(images));
            adic::embeddings(source, target)?.into_iter().map(describe).collect()
        }
        (Structure, [ring]) => describe(ring.ring()?),
        (Same, [a, b]) => (a.ring()? == b.ring()?).into(),
        (Common, all) => {
            let rings: Vec<_> = all.iter().filter_map(needed_ring).collect();
            inclusion::common_ring(&rings)?.into()
        }
        (Element, [ring, value]) => element(ring.ring()?, &value.argument()?)?.into(),
        (TypedElement, [ring, value]) => Value::handle(element(ring.ring()?, &value.argument()?)?),
        (Parts, [a]) => parts(a.element()?),
        (IsZero, [a]) => a.element().and_then(|a| a.ring.dynamic().try_is_zero(&a.value))?.into(),
        (IsPlainZero, [a]) => a.element().map(|a| a.ring.dynamic().is_zero(&a.value))?.into(),
        _ => return Err(wrong_arguments(operation)),
    })
}

pub fn texts(list: &Value) -> Result<Vec<String>> {
    list.list()?.iter().map(|name| name.text().map(String::from)).collect()
}

pub fn weights_of(list: &Value) -> Result<Vec<u32>> {
    list.list()?.iter().map(|weight| Ok(weight.size()?.try_into().unwrap_or(u32::MAX))).collect()
}

/// A ring itself, or the ring of an argument.
fn needed_ring(value: &Value) -> Option<NamedRing> {
    match value {
        Value::Integer(_) => None,
        _ => value.ring().cloned().or_else(|_| value.argument().map(|a| a.ring().clone())).ok(),
    }
}

fn element(ring: &NamedRing, argument: &Argument) -> Result<NamedElement> {
    Ok(NamedElement { ring: ring.clone(), value: Target::new(ring).element(argument)? })
}

fn elements(ring: &Compound, all: Vec<Element>) -> Value {
    all.into_iter().map(|a| NamedElement::new(ring, a)).collect()
}

fn parts(a: &NamedElement) -> Value {
    if let NamedRing::Several(ring) = &a.ring {
        let base = NamedRing::of(ring.base());
        let term = |(exponents, c): (&[_], _)| {
            Value::List(vec![
                several::exponents(&exponents[..ring.count()]),
                Value::of_element(&base, c),
            ])
        };
        return ring.terms(a.value.get()).map(term).collect();
    }
    let NamedRing::Compound(ring) = &a.ring else { return Value::None };
    match Structure::of(ring) {
        Structure::Numbers => Value::None,
        Structure::Adjoined { base, .. } | Structure::Fractions(base) => {
            elements(&base, structure::parts(&base, a.value.get()))
        }
    }
}

fn below(field: &Completion<Compound>) -> Option<NamedRing> {
    extension::wrapped(&extension::unwrapped(field).ok()?.subfield()?).ok().map(NamedRing::Local)
}

/// The name of a ring, and what it is built from.
fn describe(ring: &NamedRing) -> Value {
    let normal = |ring: Compound| NamedRing::Compound(ring).normal_form();
    let built = match ring {
        NamedRing::Compound(ring) => match Structure::of(ring) {
            Structure::Numbers if let Construction::Localized(ring) = ring.construction() => {
                record!(kind: "numbers", inverted: Value::Integer(ring.inverted().clone()))
            }
            Structure::Numbers => record!(kind: "numbers"),
            Structure::Fractions(base) => record!(kind: "fractions", base: normal(base)),
            Structure::Adjoined { base, name, modulus } => record! {
                kind: if modulus.is_empty() { "polynomials" } else { "quotient" },
                generator: name,
                modulus: elements(&base, modulus),
                base: normal(base),
            },
        },
        NamedRing::Padic(field) => {
            record!(kind: "padics", base: NamedRing::Z, prime: Value::Integer(field.prime().clone()))
        }
        NamedRing::Local(field) => {
            let base = NamedRing::of(field.base());
            let prime = NamedElement::new(field.base(), field.prime().clone());
            match field.base().table(Internal).as_local() {
                Some(local) => record! {
                    kind: "extension",
                    base: base,
                    prime: prime,
                    ground: NamedRing::Padic(local.ring.ground().clone()),
                    below: below(field).unwrap_or_else(|| NamedRing::Padic(local.ring.ground().clone())),
                    ramification: local.ring.ramification(),
                    residue_degree: local.ring.residue_degree(),
                },
                None => record!(kind: "completion", base: base, prime: prime),
            }
        }
        NamedRing::Several(ring) => record! {
            kind: if ring.is_graded() { "forms" } else { "laurent" },
            generators: Value::from_iter(ring.names().iter().cloned()),
            weights: Value::from_iter(ring.weights().iter().map(|&weight| i64::from(weight))),
            base: NamedRing::of(ring.base()),
        },
        _ => record!(kind: "numbers"),
    };
    record!(name: ring.name(), characteristic: Value::Integer(ring.characteristic()), built: built)
}
