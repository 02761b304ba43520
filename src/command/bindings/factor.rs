//! Factoring and irreducibility in R\[\[x\]\].

use super::value::{Value, record};
use super::{Call, local, reports};
use crate::algebra::pid::Completion;
use crate::algebra::ring::{Integers, Ring};
use crate::command::jobs::factor::{self, Assertions, Factored};
use crate::command::jobs::prepare;
use crate::command::jobs::values::inclusion::Target;
use crate::command::jobs::values::{NamedElement, NamedSeries};
use crate::command::rings::{Compound, Domain, NamedRing, lacks_primes, with_completion};
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::factor::Factor;
use crate::local::Partial;
use crate::text::Limits;

/// The ring that a series is factored over. One over Q is taken over Z.
pub fn domain(f: &NamedSeries) -> Result<NamedRing> {
    match f.ring() {
        NamedRing::Integers(_) | NamedRing::Rationals(_) => Ok(NamedRing::Z),
        NamedRing::Compound(ring) if ring.is_principal() => Ok(f.ring().clone()),
        _ => Err(lacks_primes("factoring")),
    }
}

fn assertions(options: &Value, ring: &NamedRing, limits: &Limits) -> Result<Assertions> {
    let content =
        options.field("content").map(|content| Target::new(ring).element(&content.argument()?));
    let mut asserted = Assertions { content: content.transpose()?, repeated: Vec::new() };
    for pair in options.field("repeated").map_or(Ok(&[][..]), Value::list)? {
        let [factor, multiplicity] = pair.list()? else {
            bail!(Domain, "a repeated factor is a series and its multiplicity")
        };
        asserted.repeated.push((factor.series()?.checked(ring, limits)?, multiplicity.size()?));
    }
    Ok(asserted)
}

fn describe<R: Domain>(f: &NamedSeries, factor: &Factor<R>) -> Value {
    record! {
        series: f.like(factor.series()),
        multiplicity: factor.multiplicity(),
        kind: factor::kind(factor),
        over: factor.prime().map(|prime| NamedElement::new(factor.series().ring(), prime.clone())),
        normal_form: f.like(factor.normal_form()),
        weierstrass: factor.weierstrass().map(|factor| local::describe(f, &factor)),
    }
}

fn factor_over<R: Domain>(
    call: &Call,
    ring: NamedRing,
    f: &NamedSeries,
    options: &Value,
) -> Result<Value> {
    let checked = f.checked(&ring, &call.limits)?;
    let is_short = options.field("is_short").is_some_and(Value::is_true);
    let Factored { found, doubt, unshortened } =
        factor::factor::<R>(&checked, assertions(options, &ring, &call.limits)?, is_short)?;
    if let Some(error) = unshortened {
        return Err(error.adding("the canonical --form needs no such search"));
    }
    Ok(record! {
        ring: ring,
        factors: Value::from_iter(found.factors().iter().map(|factor| describe(f, factor))),
        unit: doubt.is_none().then(|| f.like(found.unit())),
        polygons: reports::polygons(found.polygons(), f.variable().name()),
        doubt: doubt,
        trusted: call.trusting(found.trusted()),
        compute: Value::deferred(move |terms| {
            let terms = terms.size()?;
            // A rule of the caller's may refuse another thread, so what is left is done on this one.
            factor::compute_together(&found, terms, &Default::default());
            found.factors().iter().try_for_each(|factor| factor.series().force(terms)).map(|()| Value::None)
        }),
    })
}

/// The same over the integers of a completion.
fn factor_complete<R: Domain>(
    call: &Call,
    field: &Completion<R>,
    f: &NamedSeries,
    options: &Value,
) -> Result<Value> {
    let asserted = assertions(options, f.ring(), &call.limits)?;
    if !asserted.repeated.is_empty() {
        bail!(Domain, "a repeated factor is not asserted over a completion; divide by it");
    }
    let content = asserted.content.map(|content| content.take());
    let prepared = prepare::for_factoring::<R>(&mut f.whole(f.ring(), &call.limits)?, content)?;
    let Partial { found, doubt, .. } = prepared.factors_partly()?;
    let prime = field.element(field.prime().clone());
    let describe = |series: Series<Completion<R>>,
                    multiplicity: usize,
                    kind: &str,
                    own: Option<Value>| {
        let over = (kind != "x").then(|| NamedElement::new(field.base(), field.prime().clone()));
        record!(series: f.like(&series), multiplicity: multiplicity, kind: kind, over: over, normal_form: f.like(&series), weierstrass: own)
    };
    let constant = (prepared.mu() > 0).then(|| {
        describe(Series::constant(field.clone(), prime), prepared.mu() as usize, "constant", None)
    });
    let others = found.factors().iter().map(|factor| {
        let is_x = field.is_zero(&factor.polynomial().coefficient(0));
        let (kind, own) =
            if is_x { ("x", None) } else { ("series", Some(local::describe(f, factor))) };
        describe(factor.polynomial().clone().into(), factor.multiplicity(), kind, own)
    });
    Ok(record! {
        ring: f.ring().clone(),
        factors: Value::from_iter(constant.into_iter().chain(others)),
        unit: doubt.is_none().then(|| f.like(prepared.unit())),
        polygons: reports::polygons(found.polygons(), f.variable().name()),
        doubt: doubt,
        trusted: call.trusting(prepared.trusted()),
        // The factors are polynomials, so they have all their terms.
        compute: Value::deferred(|terms| terms.size().map(|_| Value::None)),
    })
}

fn irreducibility_complete<R: Domain>(
    call: &Call,
    _: &Completion<R>,
    f: &NamedSeries,
) -> Result<Value> {
    let (verdict, reason, trust) = prepare::verdict::<R>(&mut f.whole(f.ring(), &call.limits)?)?;
    Ok(record! {
        verdict: verdict.to_string(),
        reason: reason,
        trusted: call.trusting(trust.sentences()),
        polygons: Value::List(Vec::new()),
    })
}

pub fn factor(call: &Call, f: &NamedSeries, options: &Value) -> Result<Value> {
    if f.ring().is_complete() {
        return with_completion!(f.ring(), |field| factor_complete(call, field, f, options));
    }
    match domain(f)? {
        ring @ NamedRing::Integers(_) => factor_over::<Integers>(call, ring, f, options),
        ring => factor_over::<Compound>(call, ring, f, options),
    }
}

fn irreducibility_over<R: Domain>(call: &Call, ring: &NamedRing, f: &NamedSeries) -> Result<Value> {
    let (answer, reason) =
        factor::irreducibility::<R>(&f.checked(ring, &call.limits)?, &f.variable().text())?;
    Ok(record! {
        verdict: answer.verdict().to_string(),
        reason: reason,
        trusted: call.trusting(answer.trusted()),
        polygons: reports::polygons(answer.polygons(), f.variable().name()),
    })
}

pub fn irreducibility(call: &Call, f: &NamedSeries) -> Result<Value> {
    if f.ring().is_complete() {
        return with_completion!(f.ring(), |field| irreducibility_complete(call, field, f));
    }
    match &domain(f)? {
        ring @ NamedRing::Integers(_) => irreducibility_over::<Integers>(call, ring, f),
        ring => irreducibility_over::<Compound>(call, ring, f),
    }
}
