//! The values of completions: where they come from, and what is read of them.

use super::inclusion::Target;
use super::sources::{self, Rule};
use super::{Argument, NamedElement};
use crate::algebra::pid::{Completion, LocalRing, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::budget;
use crate::command::rings::{Compound, Domain, NamedRing, extension};
use crate::engine::padic::{Adic, Padic};
use crate::error::{Result, bail};
use crate::local::{LocalEmbedding, LocalFactor};
use crate::text::solve_for_constants;
use std::any::Any;
use std::sync::Arc;

fn in_extension(a: &NamedElement) -> Result<Adic<LocalRing>> {
    match a.ring {
        NamedRing::Local(_) => extension::unwrapped_value(a.value.get()),
        _ => bail!(Domain, "this needs an extension of Q_p, and not {}", a.ring.name()),
    }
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

/// A norm or a trace to the field below: the first function if that is Q_p, and else the second.
pub fn relative(
    a: &NamedElement,
    to_ground: fn(&NamedElement) -> Result<Padic>,
    to_subfield: fn(&Adic<LocalRing>) -> Adic<LocalRing>,
) -> Result<NamedElement> {
    match as_padic(a).is_none().then(|| in_extension(a)).transpose()? {
        Some(a) if a.completion().base().below().is_some() => {
            extension::wrapped_value(&to_subfield(&a)).map(Into::into)
        }
        _ => to_ground(a).map(Into::into),
    }
}

/// For each embedding of one field in another, the images of the generators.
pub fn embeddings(source: &NamedRing, target: &NamedRing) -> Result<Vec<Vec<Adic<Compound>>>> {
    let field = |ring: &NamedRing| match ring {
        NamedRing::Padic(field) => field.extension(&Poly::x(Rationals), "w"),
        NamedRing::Local(field) => extension::unwrapped(field),
        _ => Err(ring.lacks_prime()),
    };
    let own = field(source)?;
    let all = own.embeddings(&field(target)?)?;
    if matches!(source, NamedRing::Padic(_)) {
        return Ok(vec![Vec::new()]);
    } else if matches!(target, NamedRing::Padic(_)) && own.degree() == 1 {
        bail!(Domain, "{own:?} is Q_p itself; take the coordinate of a value");
    }
    all.iter().map(|map| map.images().iter().map(extension::wrapped_value).collect()).collect()
}

/// The image of a value under the embedding that gives the generators these images.
pub fn embedded(a: &NamedElement, images: &[&NamedElement]) -> Result<Adic<Compound>> {
    let a = in_extension(a)?;
    let images = images.iter().map(|image| in_extension(image)).collect::<Result<Vec<_>>>()?;
    let fits = |image: &Adic<LocalRing>| {
        image.completion() == images[0].completion()
            && image.completion().ground() == a.completion().ground()
    };
    if images.len() != a.completion().base().storeys().count() || !images.iter().all(fits) {
        bail!(Domain, "these are not the images of the generators of {:?}", a.completion());
    }
    extension::wrapped_value(&LocalEmbedding::new(a.completion(), images).map(&a))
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
    extension::wrapped_value(&factor.adjoin_root(name)?)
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
