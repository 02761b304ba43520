//! The jobs on lazy values that a program holds. Each value knows its ring, and a series its variable.

pub mod adic;
pub mod expansions;
pub mod formula;
pub mod inclusion;
pub mod over_primes;
pub mod rings;
pub mod series;
pub mod several;
pub mod sources;

use super::expand::local_parameter;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::Pid;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::command::rings::NamedRing;
use crate::curve::Center;
use crate::engine::padic::Adic;
use crate::engine::series::{Laurent, PuiseuxSeries, Series};
use crate::error::{Result, bail, error};
use crate::text::operand::Operand;
use crate::text::reading::Reading;
use crate::text::{Expression, Limits};
use num_bigint::BigInt;
use num_rational::BigRational;
use once_cell::sync::OnceCell;
use std::sync::Arc;

/// What a caller may give where a series or an element is wanted.
#[derive(Clone)]
pub(in crate::command) enum Argument {
    Integer(BigInt),
    Fraction(BigRational),
    /// An element as the reader takes it.
    Text(String),
    /// An element as a polynomial in the last generator of its ring.
    Coordinates(Vec<Argument>),
    Element(NamedElement),
    Series(NamedSeries),
}

impl Argument {
    pub fn series(&self) -> Option<&NamedSeries> {
        if let Argument::Series(f) = self { Some(f) } else { None }
    }

    pub fn rational(&self) -> Option<BigRational> {
        match self {
            Argument::Integer(n) => Some(n.clone().into()),
            Argument::Fraction(q) => Some(q.clone()),
            _ => None,
        }
    }

    /// The least ring that it needs. A text and coordinates take their meaning from the ring of the other arguments.
    pub fn ring(&self) -> &NamedRing {
        match self {
            Argument::Fraction(q) if !q.is_integer() => &NamedRing::Rationals(Rationals),
            Argument::Element(a) => &a.ring,
            Argument::Series(f) => &f.ring,
            _ => &NamedRing::Integers(Integers),
        }
    }
}

/// An element with its ring.
#[derive(Clone)]
pub(in crate::command) struct NamedElement {
    pub ring: NamedRing,
    pub value: Scalar,
}

impl NamedElement {
    pub fn new<R: Ring>(ring: &R, a: R::Element) -> NamedElement {
        NamedElement { ring: NamedRing::of(ring), value: Scalar::new(a) }
    }
}

impl<R: Pid> From<Adic<R>> for NamedElement {
    fn from(a: Adic<R>) -> NamedElement {
        NamedElement::new(&a.completion().clone(), a)
    }
}

/// What a series is in powers of. One that has no name goes with any.
#[derive(Clone, Default, PartialEq)]
pub(in crate::command) struct Variable {
    pub name: Option<String>,
    pub center: Option<Center>,
}

impl Variable {
    pub fn new(name: Option<&str>, center: &Center) -> Variable {
        Variable {
            name: name.map(String::from),
            center: Some(center.clone()).filter(|center| *center != Center::origin()),
        }
    }

    /// A variable about the origin.
    pub fn named(name: Option<&str>) -> Variable {
        Variable { name: name.map(String::from), center: None }
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("x")
    }

    /// The name, or a formula such as `(x - 2)`.
    pub fn text(&self) -> String {
        self.center
            .as_ref()
            .and_then(|center| local_parameter(self.name(), center))
            .unwrap_or_else(|| self.name().into())
    }

    /// The variable that the series among some arguments share.
    pub fn common(arguments: &[Argument]) -> Result<Variable> {
        let mut all = arguments.iter().filter_map(Argument::series).map(NamedSeries::variable);
        all.try_fold(Variable::default(), |first, next| match (first, next) {
            (first, _) if *next == Variable::default() => Ok(first),
            (first, _) if first == Variable::default() || first == *next => Ok(next.clone()),
            (first, _) => bail!(
                RingMismatch,
                "series in {} and in {} cannot be combined",
                first.text(),
                next.text()
            ),
        })
    }
}

/// A series with any exponents, with its ring and its variable.
#[derive(Clone)]
pub(in crate::command) struct NamedSeries {
    ring: NamedRing,
    variable: Variable,
    /// The text that it was read from.
    source: Option<Arc<Expression>>,
    forms: Arc<Forms>,
}

struct Forms {
    series: PuiseuxSeries<Dynamic>,
    /// The same as an operand of a formula, which may still be a sum of terms.
    operand: Operand,
    laurent: OnceCell<Laurent<Dynamic>>,
}

impl NamedSeries {
    fn of_forms(
        series: PuiseuxSeries<Dynamic>,
        operand: Operand,
        variable: &Variable,
    ) -> NamedSeries {
        let ring = NamedRing::of(series.series().ring());
        NamedSeries {
            variable: if ring.forms().is_some() { Variable::default() } else { variable.clone() },
            ring,
            source: None,
            forms: Arc::new(Forms { series, operand, laurent: OnceCell::new() }),
        }
    }

    pub fn new(series: PuiseuxSeries<Dynamic>, variable: &Variable) -> NamedSeries {
        NamedSeries::of_forms(series.clone(), series.into(), variable)
    }

    pub fn of_operand(
        ring: &NamedRing,
        operand: Operand,
        variable: &Variable,
        limits: &Limits,
    ) -> Result<NamedSeries> {
        let (series, operand) = operand.settled(&ring.readable(), limits)?;
        Ok(NamedSeries::of_forms(series, operand, variable))
    }

    pub fn read_from(self, source: &Expression) -> NamedSeries {
        NamedSeries { source: Some(Arc::new(source.clone())), ..self }
    }

    /// A power series in the same variable.
    pub fn like<R: Ring>(&self, series: &Series<R>) -> NamedSeries {
        NamedSeries::new(series.erased().into(), &self.variable)
    }

    /// The same series, with another name for its variable.
    pub fn renamed(&self, name: Option<&str>) -> NamedSeries {
        let variable = Variable { name: name.map(String::from), ..self.variable.clone() };
        NamedSeries { variable, ..self.clone() }
    }

    pub fn ring(&self) -> &NamedRing {
        &self.ring
    }

    pub fn variable(&self) -> &Variable {
        &self.variable
    }

    pub fn puiseux(&self) -> &PuiseuxSeries<Dynamic> {
        &self.forms.series
    }

    pub fn operand(&self) -> &Operand {
        &self.forms.operand
    }

    /// The same for two series that differ at most in the name of the variable.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.forms).addr()
    }

    fn laurent(&self) -> &Laurent<Dynamic> {
        crate::parallel::once(&self.forms.laurent, || self.puiseux().to_laurent())
    }

    /// Refuses a variable that has the name of a constant of the ring. One without a name gets one if x is taken.
    pub fn apart_from_ring(&self) -> Result<Option<NamedSeries>> {
        if self.ring.forms().is_some() || !self.ring.has_constant(self.variable.name()) {
            return Ok(None);
        }
        if let Some(name) = &self.variable.name {
            bail!(
                RingMismatch,
                "{name} cannot be the variable of a series over {}, where it is a constant",
                self.ring.name()
            );
        }
        let name =
            (1..).map(|length| "T".repeat(length)).find(|name| !self.ring.has_constant(name));
        Ok(Some(self.renamed(name.as_deref())))
    }

    /// Its image over a ring as a power series, for work that may read all of it.
    pub fn whole(&self, ring: &NamedRing, limits: &Limits) -> Result<Reading<Dynamic>> {
        inclusion::series(ring, self)?.whole(&ring.readable(), limits)
    }

    /// The same as a polynomial.
    pub fn polynomial<R: Ring>(&self, ring: &R, limits: &Limits) -> Result<Poly<R>> {
        let found = self.whole(&NamedRing::of(ring), limits)?.series.to_polynomial()?;
        found.map(|f| f.typed(ring)).ok_or_else(|| error!(Domain, "a polynomial is expected, not a series; the zeros of a series come from its preparation"))
    }
}
