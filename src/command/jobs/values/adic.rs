//! The values of completions: where they come from, and what is read of them.

use super::inclusion::Target;
use super::sources::{self, Rule};
use super::{Argument, NamedElement};
use crate::algebra::pid::{Completion, LocalRing, Pid};
use crate::algebra::ring::{Integers, Ring};
use crate::budget;
use crate::command::rings::{Compound, Construction, Domain, Form, NamedRing, extension};
use crate::engine::padic::{Adic, Approximation, Padic};
use crate::error::{Result, bail};
use crate::local::LocalFactor;
use crate::text::solve_for_constants;
use std::any::Any;
use std::sync::Arc;

/// The same value in another form of its field.
fn recast<R: Pid, S: Pid>(
    a: &Adic<R>,
    field: &Completion<S>,
    map: fn(&R::Element) -> S::Element,
) -> Adic<S> {
    if let Ok(Some(parts)) = a.read_fraction() {
        return field.ratio(parts.each_ref().map(map));
    }
    let (a, place, trust) = (a.clone(), field.clone(), a.trust().clone());
    Adic::computed(field, move |target| {
        let known = a.approximate_at_most(target)?;
        Ok(Approximation::new(&place, map(known.unit()), known.floor(), known.precision()))
    })
    .trusting(&trust)
}

fn in_extension(a: &NamedElement) -> Result<Adic<LocalRing>> {
    if let NamedRing::Local(field) = &a.ring
        && let Construction::Local(ring) = field.base().construction()
    {
        let own = Completion::new(ring.clone(), Form::take(field.prime().clone()))?;
        return Ok(recast::<Compound, _>(a.value.get(), &own, |c| Form::take(c.clone())));
    }
    bail!(Domain, "this needs an extension of Q_p, and not {}", a.ring.name())
}

fn as_padic(a: &NamedElement) -> Option<&Padic> {
    matches!(a.ring, NamedRing::Padic(_)).then(|| a.value.get())
}

/// The norm to Q_p.
pub fn norm(a: &NamedElement) -> Result<Padic> {
    as_padic(a).cloned().map_or_else(|| Ok(in_extension(a)?.norm()), Ok)
}

/// The trace to Q_p.
pub fn trace(a: &NamedElement) -> Result<Padic> {
    as_padic(a).cloned().map_or_else(|| Ok(in_extension(a)?.trace()), Ok)
}

/// The coordinates over Q_p.
pub fn coordinates(a: &NamedElement) -> Result<Vec<Padic>> {
    as_padic(a).map_or_else(|| Ok(in_extension(a)?.coordinates()), |a| Ok(vec![a.clone()]))
}

/// The value as a number to guess a polynomial or a fraction for.
pub fn to_guess_from(a: &NamedElement) -> Result<&Padic> {
    match as_padic(a) {
        Some(number) => Ok(number),
        None => bail!(Domain, "a number is guessed in Q_p only, and not in {}", a.ring.name()),
    }
}

/// A root of a factor over Q_p, in the field that it generates.
pub fn adjoin_root<R: Pid>(factor: &LocalFactor<R>, name: &str) -> Result<Adic<Compound>> {
    let Some(factor) = (factor as &dyn Any).downcast_ref::<LocalFactor<Integers>>() else {
        return Err(super::rings::only_padics(&NamedRing::of(factor.polynomial().ring())));
    };
    let root = factor.adjoin_root(name)?;
    Ok(recast(&root, &extension::wrapped(root.completion())?, |c| c.clone().wrap()))
}

/// The value whose digit n is what the rule gives for n.
pub fn from_digits<R: Pid>(field: &Completion<R>, rule: Rule) -> Adic<R> {
    field.sum_of(sources::by_rule(&NamedRing::of(field.base()), rule).typed())
}

/// The integral solution of y = map(y).
pub fn fixed_point<R: Domain>(
    field: &Completion<R>,
    map: impl Fn(NamedElement) -> Result<Argument> + Send + Sync + 'static,
) -> Result<Option<Adic<R>>> {
    let target = Target::new(&NamedRing::of(field));
    let sides = move |unknowns: &[Adic<R>]| {
        let side = budget::shielded(|| map(unknowns[0].clone().into()))?;
        Ok(vec![target.element(&side)?.take()])
    };
    Ok(solve_for_constants(field, 1, Arc::new(sides), &|_| ())?.pop())
}

/// The valuation; `None` for a value that is proved to be zero.
pub fn valuation<R: Pid>(a: &Adic<R>) -> Result<Option<i64>> {
    if a.is_proved_zero()? { Ok(None) } else { a.valuation() }
}

/// The residue modulo a power of the prime: in the ring, or in its fractions if the valuation is negative.
pub fn residue<R: Domain>(a: &Adic<R>, precision: i64) -> Result<Option<NamedElement>> {
    let (known, ring) = (a.approximate(precision)?, a.completion().base());
    if known.valuation().is_none() {
        return Ok(Some(NamedElement::new(ring, ring.zero())));
    }
    if known.floor() >= 0 {
        return Ok(Some(NamedElement::new(ring, known.integral()?)));
    }
    let (field, power) =
        (ring.fractions(), ring.pow(a.completion().prime(), known.floor().unsigned_abs()));
    let quotient = field.divide(&ring.to_fraction(known.unit()), &ring.to_fraction(&power));
    Ok(quotient.map(|q| NamedElement::new(&field, q)))
}
