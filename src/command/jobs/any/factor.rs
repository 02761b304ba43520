//! Factoring and irreducibility in R[[x]].

use super::super::{Domain, lacks_primes};
use super::inclusion::{self, Target};
use super::local::{self, Local};
use super::ring::Base;
use super::series::AnySeries;
use super::value::{Value, record};
use super::{Call, reports};
use crate::algebra::ring::Integers;
use crate::error::{ErrorKind, Result, bail};
use crate::factor::{Factor, Hints};
use crate::text::reading::Reading;

/// So many terms of a series without a fraction are checked to lie in the ring, beside those that were typed.
const CHECKED_TERMS: usize = 64;

/// Evaluates the body over the ring of a series. One over Q is taken over Z.
macro_rules! with_domain {
    ($f:expr, |$ring:ident| $body:expr) => {
        match $f.ring() {
            Base::Integers(_) | Base::Rationals(_) => {
                let $ring = &Integers;
                $body
            }
            Base::Other($ring) if $ring.is_principal() => $body,
            _ => Err(lacks_primes("factoring")),
        }
    };
}

/// The power series, once no typed term is seen to lie outside the ring.
fn over_ring<R: Domain + Target>(call: &Call, ring: &R, f: &AnySeries) -> Result<Reading<R>> {
    let mut reading = inclusion::series(ring, f)?.whole(ring, &call.limits)?;
    // A rule is not called for terms that nobody needs.
    let is_by_rule = reading.series.shape().fallible && *f.ring() == ring.any();
    if reading.series.size().is_none() {
        reading.check(if is_by_rule { 0 } else { CHECKED_TERMS }, &|_, _| Ok(()))?;
    }
    Ok(reading)
}

fn hints<R: Domain + Target>(
    call: &Call,
    reading: &Reading<R>,
    options: &Value,
) -> Result<Hints<R>> {
    let (ring, mut hints) = (reading.series.ring(), Hints::new());
    if let Some(content) = options.field("content") {
        let content = inclusion::element(ring, content)?;
        super::super::factor::check_content(reading, &content)?;
        hints = hints.content(content);
    }
    for pair in options.field("repeated").map_or(Ok(&[][..]), Value::list)? {
        let [factor, multiplicity] = pair.list()? else {
            bail!(Domain, "a repeated factor is a series and its multiplicity")
        };
        hints = hints.factor(over_ring(call, ring, factor.series()?)?.series, multiplicity.size()?);
    }
    Ok(hints)
}

fn prime<R: Local>(f: &AnySeries, factor: &Factor<R>) -> Value {
    record! {
        series: f.like(factor.series().clone()),
        multiplicity: factor.multiplicity(),
        kind: format!("{:?}", factor.kind()).to_lowercase(),
        over: factor.prime().map(|prime| factor.series().ring().value(prime.clone())),
        normal_form: f.like(factor.normal_form().clone()),
        weierstrass: factor.weierstrass().map(|factor| local::describe(f, &factor)),
    }
}

fn factor_over<R: Local>(call: &Call, ring: &R, f: &AnySeries, options: &Value) -> Result<Value> {
    let reading = over_ring(call, ring, f)?;
    let (mut found, doubt) = reading.series.factor_partly(&hints(call, &reading, options)?)?;
    if options.field("is_short").is_some_and(Value::is_true) {
        found = found.shortened().map_err(|error| match error.kind() {
            ErrorKind::Budget => error.adding("the canonical --form needs no such search"),
            _ => error,
        })?;
    }
    let all = found.clone();
    Ok(record! {
        ring: ring.any(),
        factors: Value::from_iter(found.factors().iter().map(|factor| prime(f, factor))),
        unit: doubt.is_none().then(|| f.like(found.unit().clone())),
        polygons: reports::polygons(found.polygons(), f.variable().name()),
        doubt: doubt,
        trusted: call.trusting(found.trusted()),
        compute: Value::deferred(move |arguments| {
            let terms = arguments.first().unwrap_or(&Value::None).size()?;
            // A rule of the caller's may refuse another thread, so what is left is done on this one.
            let _ = all.compute(terms);
            all.factors().iter().try_for_each(|factor| factor.series().force(terms)).map(|()| Value::None)
        }),
    })
}

pub fn factor(call: &Call, f: &AnySeries, options: &Value) -> Result<Value> {
    with_domain!(f, |ring| factor_over(call, ring, f, options))
}

pub fn irreducibility(call: &Call, f: &AnySeries) -> Result<Value> {
    with_domain!(f, |ring| {
        let answer = over_ring(call, ring, f)?.series.irreducibility()?;
        Ok(record! {
            verdict: answer.verdict().to_string(),
            reason: answer.to_string(),
            trusted: call.trusting(answer.trusted()),
            polygons: reports::polygons(answer.polygons(), f.variable().name()),
        })
    })
}
