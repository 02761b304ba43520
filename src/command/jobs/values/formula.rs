//! Operators and functions, on series and on elements alike.

use super::inclusion::{self, Target};
use super::{Argument, NamedElement, NamedSeries, Variable, series, several};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::Rationals;
use crate::command::rings::{Construction, NamedRing, with_completion};
use crate::engine::series::{Kind, PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::text::operand::Operand;
use crate::text::{Expression, Limits};
use num_traits::Zero;

/// An element is computed as a constant series, which its errors need not tell.
fn without_exponent(error: Error) -> Error {
    match error.kind() {
        kind @ ErrorKind::NotDivisible => {
            Error::new(kind, error.to_string().replace(" at x^0", ""))
        }
        _ => error,
    }
}

/// The result is a series in `variable`, or an element if there is none.
fn evaluate(
    ring: &NamedRing,
    formula: &str,
    arguments: &[Argument],
    variable: Option<&Variable>,
    limits: &Limits,
) -> Result<Argument> {
    let center = arguments.iter().find_map(|argument| argument.series()?.variable().center.clone());
    let operands = arguments
        .iter()
        .map(|argument| inclusion::operand(ring, argument))
        .collect::<Result<_>>()?;
    let result = Operand::apply(&ring.readable(), formula, operands, center, limits)?;
    Ok(match variable {
        Some(variable) => {
            Argument::Series(NamedSeries::of_operand(ring, result, variable, limits)?)
        }
        None => {
            let value = result.element(&ring.readable(), limits).map_err(without_exponent)?;
            Argument::Element(NamedElement { ring: ring.clone(), value })
        }
    })
}

fn over(
    ring: &NamedRing,
    formula: &str,
    arguments: &[Argument],
    limits: &Limits,
) -> Result<Argument> {
    let variable =
        if ring.forms().is_some() { Variable::default() } else { Variable::common(arguments)? };
    let has_series = arguments.iter().any(|argument| argument.series().is_some());
    evaluate(ring, formula, arguments, has_series.then_some(&variable), limits)
}

/// A formula such as `u v: u + v`.
pub fn apply(formula: &str, arguments: &[Argument], limits: &Limits) -> Result<Argument> {
    over(&inclusion::ring_of(arguments)?, formula, arguments, limits)
}

/// A root has the exponents of a power series if the search for its lowest term fails. So a failure that may pass is
/// reported first.
fn find_lowest_term(f: &Series<Dynamic>) -> Result<()> {
    match (!f.shape().is_open()).then(|| f.valuation()) {
        Some(Err(fault)) if !matches!(fault.kind(), ErrorKind::Precision | ErrorKind::Circular) => {
            Err(fault)
        }
        _ => Ok(()),
    }
}

/// A rational exponent has no say in the ring.
pub fn power(base: Argument, exponent: Argument, limits: &Limits) -> Result<Argument> {
    let (rational, both) = (exponent.rational(), [base, exponent]);
    let ring = inclusion::ring_of(if rational.is_some() { &both[..1] } else { &both })?;
    if let Some(f) = both[0].series()
        && rational.is_some_and(|q| !q.is_integer())
    {
        find_lowest_term(f.puiseux().series())?;
    }
    over(&ring, "u v: u^v", &both, limits)
}

/// Whether all of a ring lies in the integers of a completion.
fn is_integral_in<R: Pid>(ring: &NamedRing, field: &Completion<R>) -> bool {
    match ring {
        _ if *ring == NamedRing::of(field.base()) => true,
        NamedRing::Integers(_) | NamedRing::Words(_) | NamedRing::WordField(_) => true,
        NamedRing::Rationals(_) => field.residue_characteristic().is_zero(),
        NamedRing::Compound(ring) => {
            matches!(ring.construction(), Construction::Number(_) | Construction::Finite(_))
        }
        NamedRing::Padic(_) | NamedRing::Local(_) | NamedRing::Several(_) => false,
    }
}

/// The sum at a point of `f`, which is the image of a series that is not rational.
fn sum_at<R: Pid>(
    field: &Completion<R>,
    f: Series<Dynamic>,
    original: &NamedSeries,
    point: &Argument,
    is_asserted: bool,
) -> Result<Argument> {
    let point = Target::new(&NamedRing::of(field)).element(point)?;
    let is_l_function = original.puiseux().series().mu_of_l_function().is_some();
    let value = f.typed::<Completion<R>>().evaluate_as(point.get(), is_asserted);
    let hinted = |fault: Error| match fault.kind() {
        ErrorKind::Domain => fault.adding("integral=True cannot help"),
        ErrorKind::Undecided => {
            fault.adding("so does integral=True, at a point of positive valuation")
        }
        _ => fault,
    };
    if !(is_asserted || is_l_function || is_integral_in(original.ring(), field))
        && value.trusts_its_series().map_err(hinted)?
    {
        bail!(
            Undecided,
            "undecided: the series is not proved to converge at this point; integral=True asserts that all its \
             coefficients are integral, and bounded() asserts any other bound"
        );
    }
    Ok(Argument::Element(value.into()))
}

/// Whether a rational function has a pole at a series depends on the constant term of that.
fn find_start(inner: &PuiseuxSeries<Dynamic>) -> Result<()> {
    if inner.series().shape().is_open() { Ok(()) } else { inner.start().map(drop) }
}

/// A series at another, or at a point. The caller may assert that its coefficients are integral.
pub fn compose(
    outer: &NamedSeries,
    inner: &Argument,
    is_integral: bool,
    limits: &Limits,
) -> Result<Argument> {
    if let Some(inner) = inner.series().filter(|g| g.ring().forms().is_some()) {
        return several::inside(outer, inner, limits).map(Argument::Series);
    }
    let both = [Argument::Series(outer.clone()), inner.clone()];
    let (ring, variable) = (inclusion::ring_of(&both)?, inner.series().map(NamedSeries::variable));
    let may_have_pole =
        outer.puiseux().series().kind() == Kind::Rational || outer.puiseux().offset() < 0.into();
    if let Some(g) = inner.series().filter(|_| may_have_pole) {
        find_start(g.puiseux())?;
    }
    if ring.is_complete() && variable.is_none() && outer.variable().center.is_none() {
        let f = series::over(&ring, &both[0], limits)?;
        if f.series().size().is_none() {
            return with_completion!(&ring, |field| sum_at(
                field,
                f.to_series(),
                outer,
                inner,
                is_integral
            ));
        }
    }
    evaluate(&ring, "u v: compose(u, v)", &both, variable, limits)
}

/// Whether the reader takes this for one name, which has no meaning of its own.
pub fn is_name(text: &str) -> bool {
    let variable = if text == "x" { "y" } else { "x" };
    let sum = format!("{variable} + {text}*{variable}").parse::<Expression>();
    sum.is_ok_and(|sum| sum.with_variable(variable).parameters(&Rationals) == [text])
}
