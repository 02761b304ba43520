//! The explicit formulas for a p-adic root.

use super::value::{Value, record};
use crate::algebra::ring::Integers;
use crate::command::jobs::size;
use crate::command::jobs::values::NamedSeries;
use crate::command::rings::NamedRing;
use crate::engine::padic::{Padic, Qp};
use crate::error::{Result, bail};
use crate::lagrange::{RootFormula, SeriesRoot};
use crate::text::Limits;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

type Terms = Box<dyn Fn(usize) -> Result<Vec<BigRational>> + Send + Sync>;

fn described(
    start: &BigInt,
    value: Padic,
    terms: Terms,
    needed: Box<dyn Fn(usize) -> usize + Send + Sync>,
    limits: Limits,
) -> Value {
    record! {
        start: Value::number(start.clone().into()),
        value: value,
        terms: Value::deferred(move |count| {
            // The table of Bell polynomials has about 2 n^2 entries of n bits or more.
            let count = count.size()?;
            size::admit(&limits, &format!("{count} terms of a root formula"), (count as f64).powi(3), "ask for fewer")?;
            Ok(terms(count)?.into_iter().map(Value::Fraction).collect())
        }),
        terms_needed: Value::deferred(move |digits| Ok(needed(digits.size()?).into())),
    }
}

fn of_polynomial(
    name: &str,
    f: &NamedSeries,
    field: &Qp,
    start: &BigInt,
    limits: &Limits,
) -> Result<RootFormula> {
    let f = f.polynomial(&Integers, limits)?;
    let has_gap = |from: usize| {
        f.coefficients().iter().take(f.deg()).skip(from).all(Zero::is_zero) && f.leading().is_one()
    };
    match name {
        "hensel" => RootFormula::hensel(&f, field, start.clone()),
        "quadratic" => RootFormula::quadratic(&f, field, start.clone()),
        "cubic" => RootFormula::cubic(&f, field, start.clone()),
        "quadrinomial" => RootFormula::quadrinomial(&f, field),
        "trinomial" if has_gap(2) => {
            RootFormula::trinomial(f.deg(), f.coefficient(1), -f.coefficient(0), field)
        }
        "trinomial" => bail!(Domain, "this formula is for x^m + a x - b"),
        "teichmuller"
            if has_gap(1)
                && (-f.coefficient(0)).is_one()
                && *field.prime() == (f.deg() + 1).into() =>
        {
            RootFormula::teichmuller(field, start.clone())
        }
        "teichmuller" => bail!(Domain, "this formula is for x^(p - 1) - 1"),
        _ => bail!(
            Domain,
            "the formulas are inversion, binomials, hensel, quadratic, cubic, trinomial, quadrinomial and teichmuller"
        ),
    }
}

pub fn root_formula(
    name: &str,
    f: &NamedSeries,
    field: &NamedRing,
    start: &BigInt,
    limits: &Limits,
) -> Result<Value> {
    let NamedRing::Padic(field) = field else {
        bail!(Domain, "the root formulas are for Q_p, and not {}", field.name())
    };
    if !start.is_zero() && ["inversion", "binomials", "trinomial", "quadrinomial"].contains(&name) {
        bail!(Domain, "this formula is for the root that is 0 modulo p, so it takes no start");
    }
    if let "inversion" | "binomials" = name {
        let formula = SeriesRoot::new(
            &f.checked(&NamedRing::Z, limits)?.series(),
            field,
            name == "binomials",
        )?;
        let (value, own) = (formula.value(), formula.clone());
        return Ok(described(
            start,
            value,
            Box::new(move |count| own.terms(count)),
            Box::new(move |digits| formula.terms_needed(digits)),
            *limits,
        ));
    }
    let formula = of_polynomial(name, f, field, start, limits)?;
    let (value, own) = (formula.value(), formula.clone());
    Ok(described(
        start,
        value,
        Box::new(move |count| Ok(own.terms(count))),
        Box::new(move |digits| formula.terms_needed(digits)),
        *limits,
    ))
}
