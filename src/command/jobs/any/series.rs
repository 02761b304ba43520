//! A series over any of the rings, and the questions that need nothing more of its ring.

use super::super::coefficient::first_difference;
use super::super::expand::local_parameter;
use super::inclusion::{self, Target};
use super::ring::{Base, Carrier, with_ring};
use super::value::{Value, record};
use super::{Call, Command};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::curve::Center;
use crate::engine::series::{Laurent, PuiseuxSeries, Series};
use crate::error::{Result, bail, error};
use crate::text::given::Given;
use crate::text::{Expression, Limits, Readable};
use num_rational::Ratio;
use once_cell::sync::OnceCell;
use std::any::Any;
use std::sync::Arc;

/// A request for more terms than this is judged by their growth first.
const LONG_REQUEST: usize = 1 << 12;

/// What a series is in powers of. One that has no name goes with any.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Variable {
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

    pub fn named(name: &Value) -> Result<Variable> {
        Ok(Variable {
            name: name.chosen().map(|name| name.text().map(String::from)).transpose()?,
            center: None,
        })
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

    pub fn common(values: &[Value]) -> Result<Variable> {
        let mut all = values.iter().filter_map(|value| Some(value.series().ok()?.variable()));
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

#[derive(Clone)]
pub(super) struct AnySeries {
    ring: Base,
    variable: Variable,
    /// The text that it was read from.
    source: Option<Arc<Expression>>,
    forms: Arc<dyn Any + Send + Sync>,
}

struct Forms<R: Ring> {
    series: PuiseuxSeries<R>,
    given: Given<R>,
    laurent: OnceCell<Laurent<R>>,
}

impl AnySeries {
    fn of_forms<R: Carrier>(
        (series, given): (PuiseuxSeries<R>, Given<R>),
        variable: &Variable,
    ) -> AnySeries {
        let (ring, variable) = (series.series().ring().any(), variable.clone());
        AnySeries {
            ring,
            variable,
            source: None,
            forms: Arc::new(Forms { series, given, laurent: OnceCell::new() }),
        }
    }

    pub fn new<R: Carrier>(series: PuiseuxSeries<R>, variable: &Variable) -> AnySeries {
        AnySeries::of_forms((series.clone(), series.into()), variable)
    }

    pub fn of_given<R: Carrier>(
        ring: &R,
        given: Given<R>,
        variable: &Variable,
        limits: &Limits,
    ) -> Result<AnySeries> {
        Ok(AnySeries::of_forms(given.settled(ring, limits)?, variable))
    }

    pub fn read_from(self, source: &Expression) -> AnySeries {
        AnySeries { source: Some(Arc::new(source.clone())), ..self }
    }

    pub fn ring(&self) -> &Base {
        &self.ring
    }

    pub fn variable(&self) -> &Variable {
        &self.variable
    }

    /// Refuses a variable that has the name of a constant of the ring. One without a name gets one if x is taken.
    pub fn apart_from_ring(&self) -> Result<Option<AnySeries>> {
        let is_taken = |name: &str| with_ring!(&self.ring, |ring| ring.constant(name).is_some());
        match &self.variable.name {
            _ if !is_taken(self.variable.name()) => Ok(None),
            Some(name) => bail!(
                RingMismatch,
                "{name} cannot be the variable of a series over {}, where it is a constant",
                self.ring.name()
            ),
            None => {
                let name = (1..).map(|length| "T".repeat(length)).find(|name| !is_taken(name));
                let variable = Variable { name, ..self.variable.clone() };
                Ok(Some(AnySeries { variable, ..self.clone() }))
            }
        }
    }

    /// Another series in the same variable.
    pub fn like<R: Carrier>(&self, series: impl Into<Series<R>>) -> Value {
        AnySeries::new(series.into().into(), &self.variable).into()
    }

    fn forms<R: Ring>(&self) -> &Forms<R> {
        self.forms.downcast_ref().expect("a series has the type of its ring")
    }

    /// The series, given the ring that [`AnySeries::ring`] holds.
    pub fn get<R: Ring>(&self, _: &R) -> &PuiseuxSeries<R> {
        &self.forms().series
    }

    pub fn given<R: Ring>(&self, _: &R) -> &Given<R> {
        &self.forms().given
    }

    /// The polynomial over this ring.
    pub fn polynomial<R: Target>(&self, ring: &R, limits: &Limits) -> Result<Poly<R>> {
        let found = inclusion::series(ring, self)?.whole(ring, limits)?.series.to_polynomial()?;
        found.ok_or_else(|| error!(Domain, "a polynomial is expected, not a series; the zeros of a series come from its preparation"))
    }

    pub fn laurent<R: Ring>(&self, _: &R) -> &Laurent<R> {
        let Forms { series, laurent, .. } = self.forms();
        crate::parallel::once(laurent, || series.to_laurent())
    }
}

/// A series, a number or an element as a series over a ring.
pub fn over<R: Target>(ring: &R, value: &Value, limits: &Limits) -> Result<PuiseuxSeries<R>> {
    Ok(inclusion::operand(ring, value)?.settled(ring, limits)?.0)
}

pub fn ask(call: &Call, f: &AnySeries, question: &str, arguments: &[Value]) -> Result<Value> {
    match (question, arguments) {
        ("rename", [name]) => {
            let variable = Variable { center: f.variable.center.clone(), ..Variable::named(name)? };
            Ok(AnySeries { variable, ..f.clone() }.into())
        }
        ("change_ring", [ring]) if ring.ring()? == f.ring() => Ok(f.clone().into()),
        ("change_ring", [ring]) => with_ring!(ring.ring()?, |ring| {
            Ok(AnySeries::of_given(ring, inclusion::series(ring, f)?, f.variable(), &call.limits)?
                .into())
        }),
        ("hadamard" | "dirichlet_product", [other]) => {
            let both = [f.clone().into(), other.clone()];
            let variable = Variable::common(&both)?;
            with_ring!(&inclusion::common_ring(&both)?, |ring| {
                let (a, b) = (
                    over(ring, &both[0], &call.limits)?.to_series(),
                    over(ring, other, &call.limits)?.to_series(),
                );
                let product =
                    if question == "hadamard" { a.hadamard(&b) } else { a.dirichlet_product(&b) };
                Ok(AnySeries::new(product.into(), &variable).into())
            })
        }
        _ => with_ring!(f.ring(), |ring| Reader { call, any: f, f: f.get(ring), ring }
            .ask(question, arguments)),
    }
}

struct Reader<'a, R: Ring> {
    call: &'a Call,
    any: &'a AnySeries,
    f: &'a PuiseuxSeries<R>,
    ring: &'a R,
}

impl<R: Carrier + crate::text::Readable> Reader<'_, R> {
    fn ask(&self, question: &str, arguments: &[Value]) -> Result<Value> {
        let Reader { f, ring, any, .. } = *self;
        let like = |g: PuiseuxSeries<R>| Value::from(AnySeries::new(g, any.variable()));
        Ok(match (question, arguments) {
            ("layout", []) => self.layout(),
            ("coefficient", [exponent]) => {
                self.admit(exponent.exponent()?)?;
                ring.value(f.coefficient(exponent.exponent()?)?)
            }
            ("far_coefficient", [exponent]) => {
                let (exponent, original) =
                    (exponent.rational()?, || any.source.as_ref()?.lifted(f));
                ring.value(self.call.task(&self.call.request(Command::Coefficient), |task| {
                    task.term_at(f, &exponent, &original)
                })?)
            }
            ("first_exponent", []) => f
                .terms(0.into())?
                .first()
                .map_or(0.into(), |(exponent, _)| *exponent)
                .floor()
                .into(),
            ("coefficients", [start, stop]) => self.coefficients(start.small()?, stop.small()?)?,
            ("terms", [end]) => {
                self.admit(end.exponent()?)?;
                let pair = |(exponent, c): (Ratio<i64>, R::Element)| {
                    Value::List(vec![exponent.into(), ring.value(c)])
                };
                f.terms(end.exponent()?)?.into_iter().map(pair).collect()
            }
            ("trusted", []) => f.series().trusted()?.into_iter().collect(),
            ("valuation", []) => f.valuation()?.into(),
            ("first_difference", []) => first_difference(f)?.into(),
            ("is_zero_below", [end]) => {
                f.series().verify()?;
                f.series().agrees_to(&f.series().int(0), f.count_below(end.exponent()?)?)?.into()
            }
            ("precision", [limit]) => {
                let count = f.count_below(limit.exponent()?)?;
                let known = f.series().known_terms(count)?;
                if known < count { f.exponent(known)? } else { limit.exponent()? }.into()
            }
            ("big_o", [end]) => like(
                f + PuiseuxSeries::big_o(ring.clone(), end.exponent()?, &any.variable().text()),
            ),
            ("truncate", [end]) => {
                self.admit(end.exponent()?)?;
                f.series().verify()?;
                like(f.with(f.series().truncate(f.count_below(end.exponent()?)?)?.into()))
            }
            ("euler_transform", []) => any.like(f.to_series().euler_transform()),
            ("fraction", []) => self.fraction()?,
            _ => bail!(Domain, "a series has no operation {question} for these arguments"),
        })
    }

    /// What is known without computing.
    fn layout(&self) -> Value {
        let Variable { name, center } = self.any.variable();
        record! {
            ring: self.ring.any(),
            variable: name.clone(),
            center: center.as_ref().map(|center| match center {
                Center::Point(a) => Value::number(a.clone()),
                _ => "infinity".into(),
            }),
            kind: format!("{:?}", self.f.series().kind()).to_lowercase(),
            offset: self.f.offset(),
            ramification: i64::from(self.f.ramification()),
        }
    }

    /// Refuses the terms below an exponent, if they will not fit.
    fn admit(&self, end: Ratio<i64>) -> Result<()> {
        let (series, count) = (self.f.series(), self.f.count_below(end)?);
        if count <= LONG_REQUEST || series.stream().covers(count / 2) {
            return Ok(());
        }
        let remedy = "ask for fewer, use far_coefficient for one";
        self.call.task(&self.call.request(Command::Expand), |task| {
            let stored =
                if series.shape().truncated { 0 } else { count.min(series.shape().support) };
            task.admit_size(&format!("{count} terms"), 64.0 * stored as f64, remedy)?;
            task.admit_growth(series, stored, "the series", remedy)
        })
    }

    fn coefficients(&self, start: i64, stop: i64) -> Result<Value> {
        if start >= stop {
            return Ok(Value::List(Vec::new()));
        }
        self.admit(stop.into())?;
        crate::limit::list::<Value>((stop - start) as usize)?;
        let f = self.any.laurent(self.ring);
        let place = |n: i64| usize::try_from(n.checked_sub(f.shift())?).ok();
        f.series().verify()?;
        f.series().force(place(stop).unwrap_or(0))?;
        let value = |n: i64| {
            let c = place(n).map_or_else(|| self.ring.zero(), |n| f.series().known(n));
            budget::spend(1 + self.ring.bits(&c) as usize / 64);
            self.ring.value(c)
        };
        Ok((start..stop).map(value).collect())
    }

    /// The stored terms of a polynomial or rational series, as the coefficients of two polynomials.
    fn fraction(&self) -> Result<Value> {
        let series = self.f.series();
        let whole = Given::from(PuiseuxSeries::from(series.clone()))
            .whole(self.ring, &self.call.limits)?
            .series;
        let values = |f: &Poly<R>| {
            Value::from_iter(f.coefficients().iter().map(|c| self.ring.value(c.clone())))
        };
        Ok(match whole.to_polynomial()? {
            Some(polynomial) => {
                Value::List(vec![values(&polynomial), values(&Poly::one(self.ring.clone()))])
            }
            None => whole
                .fraction()?
                .map(|parts| {
                    Value::List(vec![values(&parts.numerator), values(&parts.denominator)])
                })
                .into(),
        })
    }
}
