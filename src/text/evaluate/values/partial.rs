//! Substitution and calculus in a parameter, or in one of several variables.

use super::calls::natural;
use super::sparse::Sparse;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Ring, Table};
use crate::engine::series::{Series, Source};
use crate::error::{Result, bail, brief, error};
use crate::text::syntax::function::Function;
use num_traits::ToPrimitive;

/// What an argument names.
#[derive(Clone, PartialEq)]
pub enum Named {
    /// The variable of a series that has only one.
    Variable,
    /// One of several, by its place.
    Coordinate(usize),
    Parameter(String),
}

type OnSeries<'a> = &'a dyn Fn(&Series<Dynamic>) -> Series<Dynamic>;

impl Algebra {
    /// The variable at this place among several.
    pub fn coordinate(&self, place: usize) -> Result<Value> {
        let forms = self
            .readable
            .forms()
            .ok_or_else(|| error!(Domain, "this takes a series in one variable"))?;
        self.sparse(vec![(forms.weight(place) as i128, Scalar::new(forms.variable(place)))], None)
    }

    pub fn named_by(&self, value: &Value) -> Option<Named> {
        let Value::Sparse(sparse) = value else { return None };
        let is_it = |name: &String, c| {
            self.ring.parameter(name).is_some_and(|own| self.ring.equal(&own, c))
        };
        match sparse.single() {
            _ if self.is_variable(value) => Some(Named::Variable),
            Some((0, c)) => {
                self.ring.parameters().into_iter().find(|name| is_it(name, c)).map(Named::Parameter)
            }
            Some((_, c)) => self.readable.forms()?.as_variable(c.get()).map(Named::Coordinate),
            None => None,
        }
    }

    fn required_name(&self, value: &Value) -> Result<Named> {
        self.named_by(value)
            .ok_or_else(|| error!(Domain, "a variable or a parameter must be named here"))
    }

    /// An operation on each coefficient, given for one and for a series of them.
    fn on_coefficients(
        &self,
        f: Value,
        one: &dyn Fn(&Scalar) -> Result<Scalar>,
        all: OnSeries<'_>,
    ) -> Result<Value> {
        Ok(match self.in_ring(f)? {
            Value::Sparse(Sparse { terms, order, .. }) => {
                let images = terms.iter().map(|(&n, c)| Ok((n, one(c)?)));
                Value::Sparse(Sparse::new(&self.ring, images.collect::<Result<_>>()?, order))
            }
            f => {
                let f = self.lazy(f)?.series;
                self.opaque(f.with(all(f.series())))
            }
        })
    }

    fn on_power_series(&self, f: Value, apply: OnSeries<'_>) -> Result<Value> {
        Ok(self.opaque(apply(&self.lazy(f)?.series.to_series())))
    }

    fn partial_derivative(&self, f: Value, name: &Named) -> Result<Value> {
        match name {
            Named::Variable => self.derivative(f),
            Named::Coordinate(place) => self.on_power_series(f, &|f| f.partial_derivative(*place)),
            Named::Parameter(name) => {
                self.on_coefficients(f, &|c| self.ring.derivative_in(c, name), &|f| {
                    f.parameter_derivative(name)
                })
            }
        }
    }

    /// A derivative or an integral in the names that follow the series. In a derivative, each may have a count after it.
    pub fn partial(
        &self,
        function: Function,
        mut arguments: Vec<Value>,
        highest: usize,
    ) -> Result<Value> {
        let mut f = arguments.remove(0);
        if function != Function::Derivative {
            // A term that has vanished in the ring may have had an integral.
            self.note_division();
            return match &arguments
                .iter()
                .map(|name| self.required_name(name))
                .collect::<Result<Vec<_>>>()?[..]
            {
                [Named::Coordinate(place)] => {
                    self.on_power_series(f, &|f| f.partial_integral(*place))
                }
                [Named::Parameter(name)] => {
                    self.on_coefficients(f, &|c| self.ring.integral_in(c, name), &|f| {
                        f.parameter_integral(name)
                    })
                }
                _ => bail!(Syntax, "an integral is taken in one name at a time"),
            };
        }
        let mut rest = arguments.iter().peekable();
        while let Some(name) = rest.next() {
            let name = self.required_name(name)?;
            let times = rest.next_if(|next| natural(next).is_some()).and_then(natural).unwrap_or(1);
            if times > highest {
                bail!(Limit, "a derivative of order {times} is over the limit of {highest}");
            }
            f = (0..times).try_fold(f, |f, _| self.partial_derivative(f, &name))?;
        }
        Ok(f)
    }

    /// The coefficient of a power of a variable or a parameter.
    pub fn coefficient(&self, f: Value, name: &Value, exponent: &Value) -> Result<Value> {
        let whole =
            exponent.as_number().filter(|q| q.is_integer()).and_then(|q| q.to_integer().to_i64());
        let n = whole.ok_or_else(|| {
            error!(Domain, "the exponent of a coefficient must be a small integer")
        })?;
        self.limits.admit_exponent(n.into())?;
        match self.required_name(name)? {
            Named::Parameter(name) => {
                self.on_coefficients(f, &|c| self.ring.coefficient_in(c, &name, n), &|f| {
                    f.parameter_coefficient(&name, n)
                })
            }
            Named::Coordinate(place) => self.on_power_series(f, &|f| match usize::try_from(n) {
                Ok(n) => f.column(place, n),
                Err(_) => f * f.int(0),
            }),
            Named::Variable => {
                let f = self.lazy(f)?.series;
                if f.series().shape().is_open() || self.center.is_some() {
                    bail!(
                        Domain,
                        "a coefficient in the variable is taken of a known series at 0, and not of an unknown"
                    );
                }
                self.limits.admit_range(n as f64)?;
                let c = self.constant(f.coefficient(n.into())?);
                let trust = f.series().trust();
                Ok(if trust.is_empty() {
                    c
                } else {
                    self.opaque(self.lazy(c)?.series.to_series().trusting(trust))
                })
            }
        }
    }

    /// A series that has only one of several variables, as one in the hidden variable.
    pub fn restriction(&self, f: Value, name: &Value) -> Result<Value> {
        let (Named::Coordinate(place), Some(forms)) =
            (self.required_name(name)?, self.readable.forms())
        else {
            bail!(Domain, "a variable must be named here")
        };
        let ring = forms.clone();
        let checked =
            self.lazy(f)?.series.to_series().form_by_form(forms, Source::Later(0), move |form| {
                let has_other =
                    |exponents: &[i32]| (0..ring.count()).any(|n| n != place && exponents[n] != 0);
                if ring.monomials(form).any(has_other) {
                    bail!(
                        Domain,
                        "a series in {} alone is expected, and this has {}",
                        ring.names()[place],
                        brief(ring.format(form))
                    );
                }
                Ok(form.clone())
            });
        Ok(self.opaque(forms.of_constants(&checked.of_axis(place))))
    }

    /// The series with each name that follows it replaced by the value after that, all at once.
    pub fn substitute(&self, mut arguments: Vec<Value>) -> Result<Value> {
        let mut f = arguments.remove(0);
        let (pairs @ [_, ..], []) = arguments.as_chunks() else {
            bail!(
                Syntax,
                "subst takes a series, and then a name and its value; more pairs may follow"
            )
        };
        let (mut met, mut inner, mut coordinates, mut parameters) =
            (Vec::new(), None, Vec::new(), Vec::new());
        for [name, value] in pairs {
            let name = self.required_name(name)?;
            if met.contains(&name) {
                bail!(Domain, "one name is given two values");
            }
            met.push(name.clone());
            match name {
                _ if self.named_by(value).as_ref() == Some(&name) => {}
                Named::Variable if self.center.is_some() => {
                    bail!(
                        Domain,
                        "this operation on a series is known only at 0, and not at another center"
                    )
                }
                Named::Variable => inner = Some(value.clone()),
                Named::Coordinate(place) => coordinates.push((place, value)),
                Named::Parameter(name) => parameters.push((name, value)),
            }
        }
        let series = |value: &Value| Ok(self.lazy(value.clone())?.series.to_series());
        let (mut constants, mut values) = (Vec::new(), Vec::new());
        for (name, value) in parameters {
            constants.extend(self.element(value)?.map(|c| (name.clone(), c)));
            values.push((name, series(value)?));
        }
        if constants.len() < values.len() {
            if !coordinates.is_empty() {
                bail!(
                    Domain,
                    "a series for a parameter and one for a variable must be put in one after the other"
                );
            }
            if inner.is_some() {
                f = self.without_logarithms(f)?;
            }
            let inner = inner.as_ref().map(series).transpose()?;
            return self.on_power_series(f, &|f| f.at_parameters(&values, inner.as_ref()));
        }
        if !values.is_empty() {
            f = self.on_coefficients(f, &|c| self.ring.substituted(c, &constants), &|f| {
                f.at_parameters(&values, None)
            })?;
        }
        if let Some(forms) = self.readable.forms().filter(|_| !coordinates.is_empty()) {
            let mut all = forms.generators();
            coordinates
                .into_iter()
                .try_for_each(|(place, value)| series(value).map(|g| all[place] = g))?;
            f = self.on_power_series(f, &|f| f.at_series(&all))?;
        }
        inner.into_iter().try_fold(f, |f, inner| self.compose(f, inner))
    }
}
