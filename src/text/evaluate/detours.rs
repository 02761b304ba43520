//! Reading a formula that leaves its ring on the way.
//!
//! Over Q, `sqrt(2)*sqrt(2 + x)` passes through an irrational constant. Over GF(3), `6*sin(x)` passes through
//! fractions. If a formula fails as it stands, it takes a *detour*: it is evaluated in the larger ring, and each
//! coefficient is brought back.

use super::integral;
use super::rings::constants::{self, Constants};
use super::rings::parameters;
use super::rings::reduction::Roots;
use super::values::reading::{Extent, Reading};
use super::values::value::Algebra;
use super::values::vanishing::Vanishing;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::ring::{Integers, Rationals, Ring, Table};
use crate::engine::series::{Origin, PuiseuxSeries, Series, Source};
use crate::error::{Error, ErrorKind, Result, brief, error};
use crate::text::Readable;
use crate::text::ReadableRing;
use crate::text::resolve::plan::Plan;
use crate::text::syntax::function::Function;
use num_traits::Zero;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// So many coefficients must come back, for the detour to be taken at once.
const CHECKED_TERMS: usize = 16;
/// The same for the forms of a series in several variables, which grow much faster.
const CHECKED_FORMS: usize = 4;

fn checked_terms(ring: &Dynamic) -> usize {
    let is_graded = ring.downcast::<Polynomials>().is_some_and(Polynomials::is_graded);
    if is_graded { CHECKED_FORMS } else { CHECKED_TERMS }
}

/// A reading in a larger ring, brought back.
type Detour = Arc<dyn Fn() -> Result<Reading> + Send + Sync>;

/// Whether a larger ring may be free of this error.
fn may_be_due_to_ring(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Domain | ErrorKind::NotDivisible | ErrorKind::Undecided | ErrorKind::Precision
    )
}

fn is_interruption(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Budget | ErrorKind::Cancelled)
}

/// The reading with each coefficient brought back to `ring`.
fn brought(
    reading: &Reading,
    ring: &Dynamic,
    bring: impl Fn(Scalar) -> Result<Scalar> + Send + 'static,
    origin: Option<Origin>,
) -> Reading {
    let whole = reading.puiseux();
    let f = whole.series();
    let image = f.termwise(ring.clone(), f.shape().clone(), Source::Later(0), move |_, c| bring(c));
    reading.replaced(whole.with(origin.into_iter().fold(image, Series::known_as)))
}

/// The direct reading, as far as it works. `may_fail_late` says that a fault may show only in a later term.
fn with_detour(
    ring: &Dynamic,
    direct: Result<Reading>,
    extent: Extent,
    may_fail_late: bool,
    detour: Detour,
) -> Result<Reading> {
    let stored = |reading: &Reading| {
        if extent.has_any_exponents() { reading.puiseux() } else { reading.series.clone().into() }
    };
    let fault = match &direct {
        Ok(reading) => stored(reading).series().verify().err(),
        Err(error) => Some(error.clone()),
    };
    if let Some(fault) = fault {
        if is_interruption(&fault) {
            return Err(fault);
        }
        if fault.is_division_by_zero() && ring.characteristic().is_zero() {
            return direct;
        }
        let works =
            |reading: &Reading| stored(reading).series().known_terms(checked_terms(ring)).map(drop);
        return match may_be_due_to_ring(&fault)
            .then(|| detour().and_then(|reading| works(&reading).map(|()| reading)))
        {
            Some(Ok(reading)) => Ok(reading),
            Some(Err(stop)) if is_interruption(&stop) && !fault.is_undecided() => Err(stop),
            // Q has the quotient that the ring lacks, so that is not the cause.
            Some(Err(doubt))
                if doubt.kind() == ErrorKind::Undecided && fault.is_division_by_zero() =>
            {
                Err(doubt)
            }
            _ => direct,
        };
    }
    let reading = direct?;
    let whole: PuiseuxSeries<Dynamic> = reading.puiseux();
    if !may_fail_late || whole.series().size().is_some() || whole.series().shape().truncated {
        return Ok(reading);
    }
    let places = (whole.offset(), whole.ramification());
    let later = move || -> Result<Series<Dynamic>> {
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
        reading.replaced(whole.with(whole.series().or_else(may_be_due_to_ring, Box::new(later))));
    Ok(Reading { written: reading.written, ..backed })
}

/// Over a ring of characteristic 0, by way of constants. `roots` are those of a ring that the series goes on to.
fn by_constants(
    ring: &ReadableRing,
    plan: &Arc<Plan>,
    extent: Extent,
    direct: Result<Reading>,
    roots: Option<Roots>,
) -> Result<Reading> {
    let (own, plan) = (ring.clone(), Arc::clone(plan));
    let has_range = plan.terms().any(crate::text::resolve::term::Term::has_range);
    let has_formula =
        plan.terms().any(|term| term.has_function(|f| matches!(f, Function::Formula(_))));
    let detour = move || {
        let larger = own.with_coefficients(&ReadableRing::new(&Constants));
        let algebra = Algebra {
            root_rule: roots.as_ref().map(|roots| parameters::root_rule(roots.over_constants())),
            ..Algebra::new(&larger, &plan, extent)
        };
        let bring = parameters::map(&larger, &own, |ring, c| {
            constants::image(ring, c.get()).ok_or_else(|| stays_irrational(ring.ring(), c))
        });
        Ok(brought(&algebra.read(&plan)?, own.ring(), bring, None))
    };
    let reading = with_detour(ring.ring(), direct, extent, has_range, Arc::new(detour.clone()));
    if has_formula { with_true_cause(reading, &detour) } else { reading }
}

fn stays_irrational(ring: &Dynamic, c: &Scalar) -> Error {
    let name = ring.name();
    let place =
        if name == Rationals.name() { "be rational".into() } else { format!("lie in {name}") };
    error!(Domain, "the coefficient {} is not seen to {place}", brief(Constants.format(c.get())))
}

/// The fault of acos(x) over Q is its constant term, and not the arctangent that it is computed by.
fn with_true_cause(
    reading: Result<Reading>,
    detour: &dyn Fn() -> Result<Reading>,
) -> Result<Reading> {
    let fault = reading
        .as_ref()
        .map_or_else(|fault| Err(fault.clone()), |reading| reading.puiseux().series().verify());
    let cause = fault
        .err()
        .filter(|fault| fault.kind() == ErrorKind::Domain)
        .and_then(|_| {
            let f = detour().ok()?.puiseux();
            f.series().force(checked_terms(f.series().ring())).err()
        })
        .filter(|cause| cause.kind() == ErrorKind::Domain);
    match (reading, cause) {
        (Ok(reading), Some(cause)) => {
            Ok(reading.replaced(Series::failed(reading.series.ring().clone(), cause).into()))
        }
        (Err(fault), Some(cause)) => Err(fault.position().into_iter().fold(cause, Error::at)),
        (reading, None) => reading,
    }
}

/// Over Q with any parameters and variables, by way of constants.
fn through_rationals(
    ring: &ReadableRing,
    plan: &Arc<Plan>,
    extent: Extent,
    roots: Option<Roots>,
) -> Result<Reading> {
    let algebra = Algebra {
        root_rule: roots.as_ref().map(|roots| parameters::root_rule(roots.over_rationals())),
        ..Algebra::new(ring, plan, extent)
    };
    match algebra.read(plan) {
        direct if plan.stays_in_ring => direct,
        direct => by_constants(&algebra.readable, plan, extent, direct, roots),
    }
}

/// Whether a reading that came through Q is to be taken before the ring's own, which may have lost terms.
fn is_preferred(reduced: &Reading, direct: &Result<Reading>, seen: &Vanishing) -> bool {
    let f = reduced.puiseux();
    let checked = checked_terms(f.series().ring());
    if f.series().known_terms(checked).is_ok() {
        return true;
    }
    // It leaves the ring early. The ring's own reading stands only if that has lost no term before.
    let count = (0..checked).take_while(|&n| f.series().force(n + 1).is_ok()).count();
    let differs = |direct: &Reading| {
        let change = f.exponent(count).and_then(|end| (&f - direct.puiseux()).terms(end));
        change.is_ok_and(|terms| !terms.is_empty())
    };
    !seen.has_inseparable_root() && direct.as_ref().is_ok_and(differs)
}

/// The series of a plan over a ring, with the detours that suit the ring.
pub fn read(ring: &ReadableRing, plan: &Arc<Plan>, extent: Extent) -> Result<Reading> {
    if ring.of_coefficients().ring().downcast::<Rationals>().is_some() {
        return through_rationals(ring, plan, extent, None);
    }
    if ring.ring().downcast::<Integers>().is_none() {
        return over_other_ring(ring, plan, extent);
    }
    if plan.may_need_fractions() {
        return integral::restricted(
            through_rationals(&ReadableRing::new(&Rationals), plan, extent, None)?,
            extent,
        );
    }
    Algebra::new(ring, plan, extent).read(plan)
}

/// Over any other ring, by way of Q with the same parameters and variables.
fn over_other_ring(readable: &ReadableRing, plan: &Arc<Plan>, extent: Extent) -> Result<Reading> {
    let (ring, algebra) = (readable.ring(), Algebra::new(readable, plan, extent));
    let (direct, trace) = (algebra.read(plan), Arc::clone(&algebra.trace));
    // Completions and plane curves have readers of their own for what leaves the ring.
    if readable.is_complete() || extent == Extent::Plane {
        return direct;
    }
    let is_failed_recursion = direct.is_err() && plan.has_recursion();
    if !plan.may_need_fractions() && !is_failed_recursion {
        return direct;
    }
    let is_parameter =
        |name: &str| readable.table().is_variable(name) && Constants.constant(name).is_none();
    if !plan.is_rational_in(&is_parameter) {
        return direct;
    }
    if !plan.is_rational() && ring.contains_rationals() {
        return match plan.may_have_irrationals() {
            true => by_constants(readable, plan, extent, direct, Some(Roots::of(ring))),
            false => direct,
        };
    }
    let plan = Arc::clone(plan);
    let detour = move || {
        let larger = algebra.readable.with_coefficients(&parameters::over_rationals(&plan)?);
        let mut reading =
            through_rationals(&larger, &plan, extent, Some(Roots::of(&algebra.ring)))?;
        if algebra.trace.has_several_solutions.load(Ordering::Relaxed) {
            reading.notes.push(format!(
                "the equation has several solutions over {}, and that is taken which comes from Q; --initial chooses",
                algebra.ring.name()
            ));
        }
        let stored = reading.puiseux().series().clone();
        let origin = stored
            .ring()
            .downcast::<Rationals>()
            .is_some()
            .then(|| Origin::Rational(stored.typed()));
        let numbers = algebra.over(algebra.readable.of_coefficients());
        let bring =
            parameters::map(&larger, &algebra.readable, move |_, q| numbers.rational(q.get()));
        Ok(brought(&reading, &algebra.ring, bring, origin))
    };
    if trace.vanishing.is_doubtful()
        && let Ok(reading) = detour()
        && is_preferred(&reading, &direct, &trace.vanishing)
    {
        return Ok(reading);
    }
    with_detour(ring, direct, extent, true, Arc::new(detour))
}
