//! Series in several variables, over named rings.

use super::memos::Memos;
use super::size;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Exponent, Polynomials};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring};
use crate::command::rings::structure::{self, Structure};
use crate::command::rings::{
    Compound, Construction, Element, Form, NamedRing, Target, with, with_completion,
};
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::multivariate::factor::line::{Line, Methods};
use crate::multivariate::factor::{self, Factored};
use crate::multivariate::hensel::{self, Lifted};
use crate::multivariate::preparation::{self, Prepared};
use crate::multivariate::{at_prime, results};
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, Limits, completed};
use std::ops::Range;
use std::sync::Arc;

/// Over a completion, each part that has an exact value is kept exact.
pub fn read(expression: &Expression, forms: &Polynomials) -> Result<Reading> {
    match NamedRing::of(forms.base()) {
        field if field.is_complete() => {
            with_completion!(&field, |field| completed::several(field, forms, expression))
        }
        base => expression.read(&base.readable().with_variables(forms)?, Extent::Start),
    }
}

/// Refuses the monomials below a degree, if the first degrees show that they will not fit.
pub fn admit(f: &Series<Dynamic>, degree: usize, limits: &Limits) -> Result<()> {
    if f.stream().covers(degree) {
        return Ok(());
    }
    let forecast = f.forecast(degree)?;
    size::admit(
        limits,
        &format!("about {:.1e} monomials", forecast.monomials),
        forecast.bits,
        "ask for fewer",
    )
}

/// The coefficient of one monomial, with all of lower degree.
pub fn coefficient(f: &Series<Dynamic>, exponents: &[usize], limits: &Limits) -> Result<Scalar> {
    let degree = f.forms().degree(&f.forms().monomial_of(exponents)?);
    admit(f, usize::try_from(degree + 1).unwrap_or(usize::MAX), limits)?;
    f.coefficient_at(exponents)
}

/// The terms of a series in some degrees.
pub struct Terms {
    /// Those of one monomial after another.
    pub exponents: Vec<Exponent>,
    pub coefficients: Vec<Scalar>,
    /// The degree that they are below.
    pub end: usize,
    /// Why that is lower than was asked for.
    pub doubt: Option<Error>,
}

pub fn terms(
    f: &Series<Dynamic>,
    degrees: Range<usize>,
    limits: &Limits,
    memos: &Memos,
) -> Result<Terms> {
    let degree = degrees.end;
    f.verify()?;
    admit(f, degree, limits)?;
    let (ring, count) = (f.forms(), degree.min(f.shape().support));
    memos.approach_terms(f, count);
    let (end, doubt) = match f.force_forms(count) {
        Err(doubt) if doubt.kind() == ErrorKind::Precision => (f.known_terms(count)?, Some(doubt)),
        outcome => outcome.map(|()| (degree, None))?,
    };
    let mut terms = Terms { exponents: Vec::new(), coefficients: Vec::new(), end, doubt };
    for n in degrees.start..end.min(count) {
        for (exponents, c) in ring.terms(f.known(n).get()).rev() {
            terms.exponents.extend(&exponents[..ring.count()]);
            terms.coefficients.push(c);
        }
    }
    Ok(terms)
}

/// Over a completion, the maximal ideal has the prime too.
pub fn prepare(f: &Series<Dynamic>) -> Result<Prepared> {
    match NamedRing::of(f.forms().base()) {
        field if field.is_complete() => {
            with_completion!(&field, |field| at_prime::prepare(field, f))
        }
        _ => preparation::prepare(f),
    }
}

/// The polynomials in one name over a number field or a finite field.
fn line(base: &Dynamic) -> Result<Line<Compound>> {
    let named = NamedRing::of(base);
    let field = named.for_commands().and_then(|field| field.to_compound()).ok();
    let is_field =
        |field: &Compound| with!(field, [Rationals Finite NumberField], |_field| true, false);
    let Some(field) = field.filter(is_field) else {
        bail!(
            Domain,
            "a series in several variables is factored over Q, a number field or a finite field, and not over {}",
            base.name()
        )
    };
    let ring = NamedRing::Compound(field.clone()).adjoining("#")?.to_compound()?;
    let Structure::Adjoined { base: numbers, .. } = Structure::of(&ring) else {
        unreachable!("it has a variable")
    };
    let (up, down) = (Target::new(&NamedRing::Compound(field)), Target::new(&named));
    let (own, generator) =
        (ring.clone(), crate::text::Readable::constant(&ring, "#").expect("it has a variable"));
    let wrap = move |all: &[Scalar]| {
        let all = all
            .iter()
            .map(|c| up.image(&named, c).expect("the field is the same").take::<Element>());
        with!(own, [OverRationals OverFinite OverNumbers], |ring| Poly::trusted(Clone::clone(ring.base()), all.map(Form::take).collect()).wrap(), unreachable!("it is over a field"))
    };
    let unwrap = move |f: &Element| {
        let source = NamedRing::Compound(numbers.clone());
        let parts = structure::parts(&numbers, f).into_iter();
        parts
            .map(|c| down.image(&source, &Scalar::new(c)).expect("the field is the same"))
            .collect()
    };
    Ok(Line {
        base: base.clone(),
        completion: Completion::new(ring, generator)?,
        wrap: Arc::new(wrap),
        unwrap: Arc::new(unwrap),
    })
}

pub fn factor(f: &Series<Dynamic>) -> Result<Factored> {
    factor::factor(f, &line(f.forms().base())?, &stamp!(SeveralFactors, f.forms().base(), f))
}

/// The verdict and its reason.
pub fn irreducibility(f: &Series<Dynamic>) -> Result<(&'static str, &'static str)> {
    let line = line(f.forms().base())?;
    Ok(match f.valuation()? {
        None => ("zero", "it has no term"),
        Some(0) => ("unit", "it has a constant term"),
        _ if factor::is_irreducible(f, &line)? => ("irreducible", "it is one prime"),
        _ => ("reducible", "it is a product of two series without constant terms"),
    })
}

/// Hensel's factors of a series whose last variable has weight 0.
pub fn hensel_factors(f: &Series<Dynamic>) -> Result<Vec<Lifted>> {
    fn split<R: Pid>(_: &Completion<R>, f: &Series<Dynamic>) -> Result<Vec<Lifted>> {
        hensel::factors(f, &results::split_completed::<R>)
    }
    let base = f.forms().base();
    match NamedRing::of(base) {
        NamedRing::Padic(field) => split::<Integers>(&field, f),
        NamedRing::Local(field) => split(&field, f),
        _ => line(base).and_then(|line| hensel::factors(f, &|first| line.univariate(first))),
    }
}
