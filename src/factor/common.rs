//! The primes of two algebraic series, in one list. Both divide the product of their norms, so a prime that they
//! share is one and the same factor of that polynomial.

use super::normal_form;
use crate::algebra::pid::{Completion, Pid};
use crate::budget::Search;
use crate::engine::relation::{Allowance, Describer};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use crate::local::{Norm, Source, divisors_of};

/// Primes of R[[x]], each with its multiplicity in both series.
type Primes<R> = Vec<(Series<R>, [usize; 2])>;

/// Those over the primes of an element, for two series with constant terms; `None` unless both are seen to be
/// algebraic.
#[inline(never)]
pub fn common_primes<R: Pid>(
    both: [&Series<R>; 2],
    element: &R::Element,
) -> Result<Option<Primes<R>>> {
    let (ring, mut all) = (both[0].ring(), Vec::new());
    if !is_algebraic(both[0])? || !is_algebraic(both[1])? {
        return Ok(None);
    }
    for (prime, _) in ring.factor(element)? {
        let completion = Completion::new(ring.clone(), prime.clone())?;
        let (Some(a), Some(b)) =
            (local_part(&completion, both[0])?, local_part(&completion, both[1])?)
        else {
            return Ok(None);
        };
        all.push((both[0].scalar(prime), [a.content, b.content]));
        let candidates = divisors_of(&completion, &(a.multiple * b.multiple))?;
        let counts = a
            .source
            .multiplicities(&candidates)?
            .into_iter()
            .zip(b.source.multiplicities(&candidates)?);
        all.extend(
            candidates
                .iter()
                .zip(counts)
                .map(|((factor, _), counts)| (normal_form::lazily(factor, false), counts.into())),
        );
    }
    Ok(Some(all))
}

fn is_algebraic<R: Pid>(f: &Series<R>) -> Result<bool> {
    let _search = Search::begin("the equation of a series");
    let is_exact = !f.shape().truncated && !f.shape().is_open();
    match is_exact.then(|| Describer.annihilator(f, &Allowance::unlimited())) {
        Some(Err(stop)) if stop.kind() == ErrorKind::Cancelled => Err(stop),
        found => Ok(matches!(found, Some(Ok(Some(_))))),
    }
}

struct LocalPart<R: Pid> {
    content: usize,
    multiple: crate::algebra::poly::Poly<R>,
    source: Source<R>,
}

fn local_part<R: Pid>(completion: &Completion<R>, f: &Series<R>) -> Result<Option<LocalPart<R>>> {
    let Some(embedding) =
        Some(completion.embedding(f)).filter(|embedding| embedding.may_have_norm())
    else {
        return Ok(None);
    };
    let series = completion.embed(f)?;
    let norm = Norm::new(&series, embedding);
    let Some(multiple) = norm.multiple(None)? else { return Ok(None) };
    Ok(norm.invariants()?.map(|(mu, lambda)| LocalPart {
        content: mu as usize,
        multiple: multiple.polynomial.clone(),
        source: Source::series(series, mu, lambda, None),
    }))
}
