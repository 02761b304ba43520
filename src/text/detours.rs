//! A formula may leave its ring on the way: through irrational constants over Q, and through fractions over any
//! other ring. If it fails as it stands, it is evaluated in the larger ring, and each coefficient is brought back.

use super::constants::{Constants, rational};
use super::reading::{Extent, Reading};
use super::resolve::Plan;
use super::value::Algebra;
use super::{Readable, algebra};
use crate::error::{Error, ErrorKind, Result, brief, error};
use crate::ring::{Rationals, Ring};
use crate::series::{Origin, PuiseuxSeries, Series, Source};
use num_traits::Zero;
use std::sync::Arc;

/// So many coefficients must come back, for the detour to be taken at once.
const CHECKED_TERMS: usize = 16;

type Way<R> = Arc<dyn Fn() -> Result<Reading<R>> + Send + Sync>;

fn is_of_the_ring(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Domain | ErrorKind::NotDivisible | ErrorKind::Undecided | ErrorKind::Precision
    )
}

fn brought<R: Ring, S: Ring>(
    reading: &Reading<S>,
    ring: &R,
    bring: impl Fn(S::Element) -> Result<R::Element> + Send + 'static,
    origin: Option<Origin<R>>,
) -> Reading<R> {
    let whole = reading.puiseux();
    let f = whole.series();
    let image = f.termwise(ring.clone(), f.shape().clone(), Source::Later(0), move |_, c| bring(c));
    reading.replaced(whole.with(origin.into_iter().fold(image, Series::known_as)))
}

/// The direct reading, as far as it works. `may_fail_late` says that a fault may show only in a later term.
fn with_detour<R: Ring>(
    ring: &R,
    direct: Result<Reading<R>>,
    extent: Extent,
    may_fail_late: bool,
    detour: Way<R>,
) -> Result<Reading<R>> {
    let stored = |reading: &Reading<R>| {
        if extent.has_any_exponents() { reading.puiseux() } else { reading.series.clone().into() }
    };
    let fault = match &direct {
        Ok(reading) => stored(reading).series().verify().err(),
        Err(error) => Some(error.clone()),
    };
    if let Some(fault) = fault {
        if matches!(fault.kind(), ErrorKind::Budget | ErrorKind::Cancelled) {
            return Err(fault);
        }
        if fault.is_division_by_zero() && ring.characteristic().is_zero() {
            return direct;
        }
        let works =
            |reading: &Reading<R>| stored(reading).series().known_terms(CHECKED_TERMS).map(drop);
        return match is_of_the_ring(&fault)
            .then(|| detour().and_then(|reading| works(&reading).map(|()| reading)))
        {
            Some(Ok(reading)) => Ok(reading),
            Some(Err(stop))
                if matches!(stop.kind(), ErrorKind::Budget | ErrorKind::Cancelled)
                    && !fault.is_undecided() =>
            {
                Err(stop)
            }
            _ => direct,
        };
    }
    let reading = direct?;
    let whole: PuiseuxSeries<R> = reading.puiseux();
    if !may_fail_late || whole.series().size().is_some() || whole.series().shape().truncated {
        return Ok(reading);
    }
    let places = (whole.offset(), whole.ramification());
    let later = move || -> Result<Series<R>> {
        let other = detour()?.puiseux();
        let is_alike = (other.offset(), other.ramification()) == places;
        let shifted = || {
            (other.clone() * PuiseuxSeries::new(other.series().int(1), -places.0, 1)).to_series()
        };
        Ok(if is_alike {
            other.series().clone()
        } else if places.1 == 1 {
            shifted()
        } else {
            other.series().int(0).big_o(0)
        })
    };
    let backed =
        reading.replaced(whole.with(whole.series().or_else(is_of_the_ring, Box::new(later))));
    Ok(Reading { typed: reading.typed, ..backed })
}

/// Over Q, by way of constants.
pub fn over_rationals(plan: &Arc<Plan>, extent: Extent) -> Result<Reading<Rationals>> {
    let direct = algebra::read(&Rationals, plan, extent);
    let has_range = plan.terms().any(super::term::Term::has_range);
    if plan.stays_in_ring {
        return direct;
    }
    let plan = Arc::clone(plan);
    let bring = |c| {
        rational(&c).ok_or_else(|| {
            error!(
                Domain,
                "the coefficient {} is not seen to be rational",
                brief(Constants.format(&c))
            )
        })
    };
    with_detour(
        &Rationals,
        direct,
        extent,
        has_range,
        Arc::new(move || {
            Ok(brought(&algebra::read(&Constants, &plan, extent)?, &Rationals, bring, None))
        }),
    )
}

/// Over any ring, by way of Q.
pub fn over<R: Readable>(ring: &R, plan: &Arc<Plan>, extent: Extent) -> Result<Reading<R>> {
    let algebra = Algebra::new(ring, plan, extent);
    let direct = algebra.read(plan);
    let is_doubtful = algebra.trace.may_have_lost_terms.load(std::sync::atomic::Ordering::Relaxed);
    let has_equation = plan.stages.iter().any(|stage| stage.group.is_recursive);
    let is_complete = ring.inexact_zero(&ring.one()).is_some();
    if plan.stays_in_ring && !(has_equation && direct.is_err()) && !plan.has_implicit()
        || !plan.is_rational()
        || is_complete
        || extent == Extent::Plane
    {
        return direct;
    }
    let plan = Arc::clone(plan);
    let detour = move || {
        let algebra = algebra.clone();
        let reading = over_rationals(&plan, extent)?;
        let origin = Origin::Rational(reading.puiseux().series().clone());
        Ok(brought(&reading, &algebra.ring.clone(), move |q| algebra.rational(&q), Some(origin)))
    };
    // The ring may then give an answer that is not the reduction of the integral series.
    if is_doubtful
        && let Ok(reading) = detour()
        && reading.puiseux().series().known_terms(CHECKED_TERMS).is_ok()
    {
        return Ok(reading);
    }
    with_detour(ring, direct, extent, true, Arc::new(detour))
}
