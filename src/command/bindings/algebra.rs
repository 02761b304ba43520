//! Gcds and quotient rings in R\[\[x\]\], and the factors of a polynomial.

use super::value::{Value, record};
use super::{Call, factor, local};
use crate::algebra::pid::Completion;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, PrimeField, Rationals, Ring, Ufd};
use crate::command::jobs::values::{
    Argument, NamedElement, NamedSeries, Variable, formula, inclusion,
};
use crate::command::rings::{Compound, Construction, Domain, Form, NamedRing};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::factor::{Image, QuotientKind, QuotientRing};
use crate::text::Limits;
use num_bigint::BigInt;

fn gcd_over<R: Domain>(
    ring: &NamedRing,
    [f, g]: [&NamedSeries; 2],
    limits: &Limits,
) -> Result<Value> {
    let (first, second) =
        (f.checked(ring, limits)?.series::<R>(), g.checked(ring, limits)?.series());
    Ok(f.like(&first.gcd(&second)?.trusting(&first.trust().and(second.trust()))).into())
}

pub fn gcd(f: &NamedSeries, g: &NamedSeries, limits: &Limits) -> Result<Value> {
    let both = [f, g].map(|f| Argument::Series(f.clone()));
    Variable::common(&both)?;
    if inclusion::ring_of(&both)?.is_complete() {
        return formula::apply("u v: gcd(u, v)", &both, limits).map(Value::from);
    }
    match &factor::domain(f)? {
        ring @ NamedRing::Integers(_) => gcd_over::<Integers>(ring, [f, g], limits),
        ring => gcd_over::<Compound>(ring, [f, g], limits),
    }
}

/// The standard representative of the class of `g`.
fn class<R: Domain>(quotient: &QuotientRing<R>, f: &NamedSeries, g: &Series<R>) -> Result<Value> {
    Ok(match (quotient.map(g)?, quotient.weierstrass(), quotient.prime()) {
        (Image::Base(c), ..) => NamedElement::new(g.ring(), c).into(),
        (Image::Order(coordinates), Some(factor), _) => {
            f.like(&Series::polynomial(factor.polynomial().ring().clone(), coordinates)).into()
        }
        (_, _, Some(prime)) => {
            let residues = Completion::new(g.ring().clone(), prime.clone())?.modulo(1);
            f.like(&g.change_ring(g.ring().clone(), move |c| residues.reduce(c))).into()
        }
        _ => bail!(Domain, "this quotient ring has no standard representatives"),
    })
}

fn quotient_over<R: Domain>(call: &Call, ring: NamedRing, f: &NamedSeries) -> Result<Value> {
    let series = f.checked(&ring, &call.limits)?.series::<R>();
    let (quotient, f, limits) = (series.quotient_ring()?, f.clone(), call.limits);
    Ok(record! {
        kind: match quotient.kind() {
            QuotientKind::Base => "base",
            QuotientKind::ResidueSeries => "residue series",
            QuotientKind::Order => "order",
        },
        text: quotient.to_string(),
        ring: ring.clone(),
        is_dvr: quotient.is_dvr(),
        trusted: call.trusting(series.trusted()?),
        weierstrass: quotient.weierstrass().map(|factor| local::describe(&f, factor)),
        map: Value::deferred(move |g| {
            Variable::common(&[Argument::Series(f.clone()), g.argument()?])?;
            class(&quotient, &f, &g.series()?.checked(&ring, &limits)?.series())
        }),
    })
}

pub fn quotient_ring(call: &Call, f: &NamedSeries) -> Result<Value> {
    match factor::domain(f)? {
        ring @ NamedRing::Integers(_) => quotient_over::<Integers>(call, ring, f),
        ring => quotient_over::<Compound>(call, ring, f),
    }
}

/// The factors of `whole`, which is `f` over another form of its ring.
fn factors_of<R: Ufd, S: Ring>(
    whole: Poly<R>,
    ring: &S,
    back: fn(&S, &R::Element) -> S::Element,
    f: &NamedSeries,
) -> Result<Value> {
    let found = whole.factor()?;
    let describe = |(g, count): &(Poly<R>, usize)| record!(polynomial: f.like(&Series::from(g.image(ring.clone(), |c| back(ring, c)))), multiplicity: *count);
    Ok(
        record!(constant: NamedElement::new(ring, back(ring, found.constant())), factors: Value::from_iter(found.factors().iter().map(describe))),
    )
}

fn factors_over<R: Ufd>(ring: &R, f: &NamedSeries, limits: &Limits) -> Result<Value> {
    factors_of(f.polynomial(ring, limits)?, ring, |_, c| c.clone(), f)
}

/// The same over Z/p, whose elements these integers stand for.
fn factors_modulo<S: Ring>(
    ring: &S,
    lift: fn(&S::Element) -> BigInt,
    f: &NamedSeries,
    limits: &Limits,
) -> Result<Value> {
    let whole = f.polynomial(ring, limits)?.image(PrimeField::new(ring.characteristic())?, lift);
    factors_of(whole, ring, |ring, c| ring.integer(c), f)
}

pub fn factor_polynomial(f: &NamedSeries, limits: &Limits) -> Result<Value> {
    let refusal = || Err(error!(Domain, "polynomials are not factored over {}", f.ring().name()));
    match f.ring() {
        NamedRing::Integers(_) => factors_over(&Integers, f, limits),
        NamedRing::Rationals(_) => factors_over(&Rationals, f, limits),
        NamedRing::Words(ring) => factors_modulo(ring, |&c| c.into(), f, limits),
        NamedRing::WordField(ring) => factors_modulo(ring, |&c| c.into(), f, limits),
        NamedRing::Compound(ring) => match ring.construction() {
            Construction::Modular(_) => factors_modulo(ring, |c| Form::take(c.clone()), f, limits),
            Construction::Finite(_) | Construction::NumberField(_) => factors_over(ring, f, limits),
            _ if ring.is_principal() => factors_over(ring, f, limits),
            _ => refusal(),
        },
        _ => refusal(),
    }
}
