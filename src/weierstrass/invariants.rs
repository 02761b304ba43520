//! Finding mu and lambda.

use super::Scaled;
use crate::budget::Search;
use crate::engine::bounds::Floor;
use crate::engine::lazy::Trust;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::limit;
use crate::local::Norm;

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;

use crate::engine::series::Series;

/// Terms that [`mu_upper_bound`] reads beyond those known already.
const TERMS_FOR_BOUND: usize = 64;
/// A negative bound is sought past the terms that were given, or past so many of them.
const MOST_GIVEN_TERMS: usize = 1 << 10;
/// So many terms are searched for a unit before the norm is sought.
pub(crate) const TERMS_BEFORE_NORM: usize = 32;

pub(super) struct Invariants<R: Pid> {
    /// A series with the same Weierstrass polynomial.
    pub core: Scaled<R>,
    pub mu: i64,
    pub lambda: usize,
    pub trust: Trust,
}

pub(super) fn find<R: Pid>(
    f: &Series<Completion<R>>,
    asserted: Option<i64>,
    norm: Option<&Norm<R>>,
) -> Result<Invariants<R>> {
    if f.size().is_none() && asserted.is_none() {
        let (mu, lambda, trust) = by_formula(f, norm)?;
        f.check_given(mu)?;
        return Ok(Invariants { core: Scaled { series: f.clone(), shift: mu }, mu, lambda, trust });
    }
    if f.size().is_none() {
        f.require_bounded()?;
    }
    let bounded = match f.bounded() {
        // The caller's word settles that the coefficients are bounded.
        Err(error)
            if asserted.is_some()
                && matches!(
                    error.kind(),
                    ErrorKind::Precision | ErrorKind::Undecided | ErrorKind::Limit
                ) =>
        {
            None
        }
        bounded => bounded?,
    };
    let (mut series, below) =
        bounded.map_or((f.clone(), 0), |form| (form.numerator.into(), form.shift));
    let exact = series.is_written();
    let mu = match asserted {
        Some(mu) if mu.unsigned_abs() > limit::MOST as u64 => {
            bail!(Limit, "mu = {mu} is over the limit")
        }
        Some(mu) => mu,
        None if exact => {
            series.certain_content()?.ok_or_else(|| error!(Domain, "zero has no preparation"))?
                - below
        }
        None => 0,
    };
    if asserted.is_some() {
        series = series.vouched(mu + below);
    }
    if exact {
        series.sample(mu + below, usize::MAX, |_| 0)?;
    } else {
        series.check_given(mu + below)?;
    }
    let lambda = scan(&series, mu + below)?;
    Ok(Invariants { core: Scaled { series, shift: mu + below }, mu, lambda, trust: Trust::NONE })
}

/// Mu and lambda of a series that is not rational, and what they take on trust.
fn by_formula<R: Pid>(
    f: &Series<Completion<R>>,
    norm: Option<&Norm<R>>,
) -> Result<(i64, usize, Trust)> {
    let from = |floor: Floor| {
        f.check_given(floor.least)?;
        of_series(f, floor.least, norm).map(|(mu, lambda)| (mu, lambda, floor.trust))
    };
    let found = f.floor_by_formula().and_then(|floor| {
        // A bound below 0 may be too low, and then no search would end.
        if floor.least >= 0 {
            return from(floor);
        }
        let attained = |terms| {
            Ok::<_, Error>(scan_below(f, floor.least, terms)?.map(|lambda| (floor.least, lambda)))
        };
        let mut found = attained(TERMS_BEFORE_NORM)?;
        if let Some(norm) = norm.filter(|_| found.is_none()) {
            found = norm.invariants()?;
        }
        if found.is_none() {
            found = attained(
                TERMS_FOR_BOUND.max(f.shape().given.min(MOST_GIVEN_TERMS)) + TERMS_FOR_BOUND,
            )?;
        }
        found
            .map_or_else(|| from(f.floor_on_trust()?), |(mu, lambda)| Ok((mu, lambda, Trust::NONE)))
    });
    found.or_else(|fault| {
        let (mu, lambda) = despite(fault, norm)?;
        Ok((
            mu,
            lambda,
            Trust::of(format!("the coefficients of the series are bounded in {:?}", f.ring())),
        ))
    })
}

/// A multiple of the series that is a polynomial over the base ring, if one is known.
pub(super) fn exact_polynomial<R: Pid>(f: &Series<Completion<R>>) -> Result<Option<Poly<R>>> {
    if !f.is_written() {
        return Ok(None);
    }
    let whole = f.truncate(usize::MAX)?;
    if let Some(exact) = whole.exact() {
        return Ok(Some(exact));
    }
    Ok(f.ring().cleared([&whole])?.map(|[cleared]| cleared))
}

/// The index of the first coefficient of valuation `mu`, when none has less.
pub(crate) fn scan<R: Pid>(f: &Series<Completion<R>>, mu: i64) -> Result<usize> {
    scan_below(f, mu, f.shape().support)?
        .ok_or_else(|| error!(Domain, "no coefficient has valuation {mu}"))
}

/// Mu and lambda of a series that is not rational, and has no coefficient below this valuation. Unless one of that
/// valuation comes soon, its norm decides, if it has one.
pub(crate) fn of_series<R: Pid>(
    f: &Series<Completion<R>>,
    least: i64,
    norm: Option<&Norm<R>>,
) -> Result<(i64, usize)> {
    if let Some(norm) = norm {
        if let Some(lambda) = scan_below(f, least, TERMS_BEFORE_NORM)? {
            return Ok((least, lambda));
        }
        if let Some(invariants) = norm.invariants()? {
            return Ok(invariants);
        }
    }
    Ok((least, scan(f, least)?))
}

/// Mu and lambda of an algebraic series that has shown a coefficient with a denominator, if its coefficients are
/// bounded. If not, that `fault` stands.
fn despite<R: Pid>(fault: Error, norm: Option<&Norm<R>>) -> Result<(i64, usize)> {
    match norm.filter(|_| fault.kind() == ErrorKind::Domain).map(Norm::invariants) {
        Some(Ok(Some((mu @ ..0, lambda)))) => Ok((mu, lambda)),
        Some(Err(stop)) if stop.is_undecided() => Err(stop),
        _ => Err(fault),
    }
}

fn scan_below<R: Pid>(f: &Series<Completion<R>>, mu: i64, end: usize) -> Result<Option<usize>> {
    let completion = f.ring();
    let power = || completion.format_power(mu + 1);
    let mut search = None;
    for j in 0..end {
        let c = f.coefficient(j).map_err(|error| match error.kind() {
            ErrorKind::Precision => error!(
                Precision,
                "undecided: {} divides all {j} known coefficients, but finitely many terms cannot prove that it \
                 divides the series; give more terms, or assert it",
                power()
            ),
            _ => error,
        })?;
        let (valuation, known) = match c.exact() {
            Some(exact) => (completion.order(exact).map(|order| order as i64), i64::MAX),
            None => c.refined(mu + 1).map(|value| (value.valuation(), value.precision()))?,
        };
        match valuation {
            Some(v) if v == mu => return Ok(Some(j)),
            Some(v) if v < mu => bail!(
                Domain,
                "the coefficient of x^{j} has valuation {v}, and must have at least {mu}"
            ),
            None if known <= mu => bail!(
                Precision,
                "undecided: the coefficient of x^{j} has too few known digits to fix lambda"
            ),
            _ if f.is_written() || j < 16 || end <= TERMS_BEFORE_NORM => {}
            _ => {
                let subject = || {
                    format!(
                        "whether {} divides the whole series, which a caller may assert",
                        power()
                    )
                };
                search.get_or_insert_with(|| Search::to_refute(subject())).step(j)?;
            }
        }
    }
    Ok(None)
}

/// The least valuation among the coefficients known so far, and at least the first 64. Mu is at
/// most this; [`Preparation::with_mu`](super::Preparation::with_mu) works on the assumption that it
/// is equal. `None` if they are all zero as far as is known.
///
/// # Errors
/// If a coefficient cannot be read.
pub fn mu_upper_bound<R: Pid>(f: &Series<Completion<R>>) -> Result<Option<i64>> {
    f.least_valuation(f.stream().len().max(TERMS_FOR_BOUND))
}
