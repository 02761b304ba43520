//! One far coefficient, and the first in which two series differ.

use super::memos::{Memos, label_of};
use super::size::{self, BITS_PER_TERM};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::rings::NamedRing;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind, Result, brief, error};
use crate::text::{Expression, Limits};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{ToPrimitive, Zero};

/// An O() term is looked for so far past the terms that were typed, before the size of an expansion is judged.
const NEARBY_TRUNCATION: usize = 256;

pub struct Coefficient {
    pub value: Scalar,
    /// Why all the terms before it were computed, if they were.
    pub why_expanded: Option<String>,
}

/// Gives the series over Q that a series in positive characteristic is the reduction of, if there is one.
type Lift<'a> = &'a dyn Fn() -> Option<Series<Rationals>>;

/// A term without the earlier ones. It is undecided where the series would have to be expanded.
fn skip_to(f: &Series<Dynamic>, index: &BigInt, lift: Lift<'_>, limits: &Limits) -> Result<Scalar> {
    let reason = match f.skip_to(index, limits.size as f64) {
        Err(reason) if is_no_method(&reason) => reason,
        outcome => return outcome,
    };
    if !f.ring().characteristic().is_zero()
        && let Some(original) = lift()
    {
        match original.skip_to_in(f.ring(), index, limits.size as f64) {
            Err(failure) if failure.kind() != ErrorKind::Cancelled => {}
            outcome => return outcome,
        }
    }
    Err(reason)
}

fn is_no_method(reason: &Error) -> bool {
    matches!(reason.kind(), ErrorKind::Undecided | ErrorKind::Budget)
}

/// A term of the series that has this label among the memos.
fn term(
    (f, label): (&Series<Dynamic>, &str),
    index: &BigInt,
    lift: Lift<'_>,
    limits: &Limits,
    memos: &Memos,
) -> Result<Coefficient> {
    let name = || format!("term {index} of the {label}");
    let reason = match memos.element(&name, f.ring(), &|| skip_to(f, index, lift, limits)) {
        Err(reason) if is_no_method(&reason) => reason,
        outcome => return outcome.map(|value| Coefficient { value, why_expanded: None }),
    };
    // Terms that came back sooner would hide the reason.
    memos.keep_series(label, std::slice::from_ref(f))?;
    let count = index.to_usize().unwrap_or(usize::MAX);
    let reason = reason.to_string().replace("undecided: ", "");
    if f.shape().truncated {
        f.force(count.min(f.shape().given + NEARBY_TRUNCATION))?;
    }
    let what = format!("the terms up to x^{}", brief(index));
    size::admit(limits, &what, BITS_PER_TERM * count as f64, &reason)?;
    size::admit_growth(limits, f, count, "the series", &reason)?;
    memos.approach_terms(f, count.saturating_add(1));
    Ok(Coefficient { value: f.coefficient(count)?, why_expanded: Some(reason) })
}

/// The place of an exponent among the terms that are stored, which may lie between two.
fn place(f: &PuiseuxSeries<Dynamic>, exponent: &BigRational) -> BigRational {
    let offset = BigRational::new((*f.offset().numer()).into(), (*f.offset().denom()).into());
    (exponent - offset) * BigInt::from(f.ramification())
}

fn lifted(source: &Expression, f: &PuiseuxSeries<Dynamic>) -> Option<Series<Rationals>> {
    source.lifted_from(&NamedRing::of(f.series().ring()).readable(), f)
}

/// The coefficient of a power of the variable. `source` is the text that the series was read from, if any.
pub fn at(
    f: &PuiseuxSeries<Dynamic>,
    exponent: &BigRational,
    source: Option<&Expression>,
    limits: &Limits,
    memos: &Memos,
) -> Result<Coefficient> {
    let (index, lift) = (place(f, exponent), || lifted(source?, f));
    let term = |index| term((f.series(), &label_of(f)), &index, &lift, limits, memos);
    f.series().verify()?;
    if index.is_integer() {
        return term(index.numer().clone());
    }
    // That there is no such term may be among the things trusted. Reading past its place checks that.
    let mut why_expanded = None;
    if !f.series().trust().is_empty() {
        why_expanded = term(index.ceil().to_integer())?.why_expanded;
    }
    Ok(Coefficient { value: f.series().ring().zero(), why_expanded })
}

/// A term of the sequence whose exponential generating function is `f`.
pub fn of_sequence(
    f: &PuiseuxSeries<Dynamic>,
    index: &BigInt,
    source: &Expression,
    limits: &Limits,
    memos: &Memos,
) -> Result<Coefficient> {
    let lift = || Some(f.with(lifted(source, f)?).to_series().to_ordinary());
    let label = format!("sequence over {}", f.series().ring().name());
    term((&f.to_series().to_ordinary(), &label), index, &lift, limits, memos)
}

/// The lowest exponent of the difference of two series; `None` if they are equal.
pub fn first_difference(difference: &PuiseuxSeries<Dynamic>) -> Result<Option<Ratio<i64>>> {
    difference.valuation().map_err(|doubt| match doubt.kind() {
        ErrorKind::Precision => {
            error!(Precision, "undecided: the two agree as far as their terms are known; {doubt}")
        }
        kind => {
            Error::new(kind, doubt.to_string().replace("a series is zero", "the two are equal"))
        }
    })
}
