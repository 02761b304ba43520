//! The jobs of the commands, on lazy values whose ring is chosen at run time.
//!
//! This is all that a binding to another language needs: [`Call::run`] takes the name of an operation and some
//! [`Value`]s, and gives another. So a binding converts one type, and chooses no mathematics. The names change with
//! the Python package, and are no promise to other programs.

mod adic;
mod curve;
mod equation;
mod factor;
mod formula;
mod inclusion;
mod local;
mod read;
mod reports;
mod ring;
mod series;
mod show;
mod sources;
mod structure;
mod value;

pub use crate::parallel::fork;
pub use value::{Function, Handle, HandleKind, Value};

use super::Task;
use crate::budget;
use crate::command::report::trust_warning;
use crate::command::{Command, Report, Request};
use crate::error::{Error, Result, bail};
use crate::text::Limits;
use ring::{Base, with_ring};
use std::cell::{Cell, RefCell};

/// Whether the error is that of a divisor which is proved to be zero.
pub fn is_division_by_zero(error: &Error) -> bool {
    error.is_division_by_zero()
}

/// The limits of some operations, and the warnings that they give.
#[derive(Debug)]
pub struct Call {
    limits: Limits,
    warnings: RefCell<Vec<String>>,
    /// The warnings of what is taken on trust.
    trust: RefCell<Vec<String>>,
    /// Those of the arguments, and of any O() term that the operation meets.
    digits: Cell<value::Digits>,
}

impl Call {
    /// A call without warnings so far.
    pub fn new(limits: Limits) -> Call {
        Call {
            limits,
            warnings: RefCell::default(),
            trust: RefCell::default(),
            digits: Cell::default(),
        }
    }

    /// Notes on forms that have two readings and on choices that were made; and then those on what is trusted.
    pub fn into_warnings(self) -> [Vec<String>; 2] {
        [self.warnings, self.trust].map(RefCell::into_inner)
    }

    /// Does an operation.
    ///
    /// # Errors
    /// Those of the operation, or if there is none of this name for these arguments.
    pub fn run(&self, operation: &str, arguments: &[Value]) -> Result<Value> {
        self.digits.set(arguments.iter().map(Value::digits).max().unwrap_or(0));
        let mut result = budget::stoppable(|| self.choose(operation, arguments))?;
        if let Ok(f) = result.series()
            && let Some(renamed) = f.apart_from_ring()?
        {
            result = renamed.into();
        }
        if self.digits.get() > 0 {
            result.inherit(self.digits.get());
        }
        Ok(result)
    }

    fn meet_digits(&self, digits: value::Digits) {
        self.digits.set(self.digits.get().max(digits));
    }

    fn choose(&self, operation: &str, arguments: &[Value]) -> Result<Value> {
        match (operation, arguments) {
            ("apply", [Value::Function(function), rest @ ..]) => function.call(rest.to_vec()),
            ("given_digits", [value]) => Ok(Value::Integer(value.digits().into())),
            ("ring", [name]) => ring::named(name.text()?),
            ("modular", [modulus]) => ring::modular(modulus.integer()?),
            ("polynomials", [base, name]) => {
                Ok(Base::from(&base.ring()?.choice()?.adjoining(name.text()?)?).into())
            }
            ("fractions", [base]) => ring::fractions(base.ring()?),
            ("completion", [base, prime]) => ring::completion(base.ring()?, prime),
            ("extension", [base, modulus]) if base.ring()?.is_complete() => {
                local::extension(self, base.ring()?, modulus.series()?)
            }
            ("extension", [base, modulus]) => {
                ring::extension(self, base.ring()?, modulus.series()?)
            }
            ("character_field", [field, modulus, index]) => {
                local::character_field(field.ring()?, modulus.size()?, index.size()?)
            }
            ("structure", [ring]) => Ok(structure::describe(ring.ring()?)),
            ("same_ring", [a, b]) => Ok((a.ring()? == b.ring()?).into()),
            ("common_ring", all) => Ok(inclusion::common_ring(all)?.into()),
            ("element", [ring, value]) => ring.ring()?.element(value),
            ("typed_element", [ring, value]) => ring.ring()?.typed_element(value),
            ("parts", [a]) => Ok(structure::coordinates(a.element()?)),
            ("is_zero", [a]) => a.element()?.is_zero().map(Value::from),
            ("is_plain_zero", [a]) => Ok(a.element()?.is_plain_zero().into()),
            ("formula", [formula, operands @ ..]) => {
                formula::apply(self, formula.text()?, operands)
            }
            ("power", [base, exponent]) => formula::power(self, base, exponent),
            ("compose", [outer, inner, is_integral]) => {
                formula::compose(self, outer.series()?, inner, is_integral.is_true())
            }
            ("warn_of_trust", [f]) => with_ring!(f.series()?.ring(), |ring| {
                Ok(self.trusting(f.series()?.get(ring).series().trusted()?))
            }),
            ("typeset", [text]) => Ok(show::shown(text.text()?.into(), None)),
            ("show", [value, terms, digits]) => show::show(value, terms, digits),
            ("is_name", [text]) => Ok(read::is_name(text.text()?).into()),
            ("read", [text, options]) => read::series(self, text.text()?, options),
            ("read_number", [text, options]) => read::number(self, text.text()?, options),
            ("polynomial", [ring, terms, name]) => {
                sources::polynomial(self, ring.ring()?, terms.list()?, name)
            }
            ("rule", [ring, rule, name]) => sources::rule(ring.ring()?, rule.function()?, name),
            ("recursive", [ring, sides, count, order]) => {
                sources::recursive(ring.ring()?, sides.function()?, count.size()?, order.size()?)
            }
            ("implicit", [ring, residuals, initial]) => {
                sources::implicit(ring.ring()?, residuals.function()?, initial.list()?)
            }
            ("digit_rule", [field, rule]) => adic::from_digits(field.ring()?, rule.function()?),
            ("fixed_point", [field, map]) => adic::fixed_point(field.ring()?, map.function()?),
            ("big_o", [field, precision]) => adic::big_o(self, field.ring()?, precision.small()?),
            ("adic", [a, question, rest @ ..]) => adic::ask(a.element()?, question.text()?, rest),
            ("series", [f, question, rest @ ..]) => {
                series::ask(self, f.series()?, question.text()?, rest)
            }
            ("factor", [f, options]) => factor::factor(self, f.series()?, options),
            ("irreducibility", [f]) => factor::irreducibility(self, f.series()?),
            ("factor_local", [f]) => local::factor(self, f.series()?),
            ("roots", [f]) => local::roots(self, f.series()?),
            ("prepare", [f, mu]) => local::prepare(self, f.series()?, mu),
            ("equation", [f, kind]) => equation::prove(f.series()?, kind.text()?),
            ("guess", [f, sample]) => equation::guess(self, f.series()?, sample),
            ("curve_names", [text]) => curve::names(text.text()?),
            ("puiseux", [text, options]) => curve::puiseux(self, text.text()?, options),
            ("singularities", [text, options]) => curve::singularities(self, text.text()?, options),
            ("report", [command, text, options]) => {
                reports::answer(self, command.text()?, text.text()?, options)
            }
            _ => bail!(Domain, "there is no operation {operation} for these arguments"),
        }
    }

    fn warn(&self, warnings: &[String]) {
        let mut all = self.warnings.borrow_mut();
        for warning in warnings {
            if !all.contains(warning) {
                all.push(warning.clone());
            }
        }
    }

    /// What a result rests on, which is a warning too.
    fn trusting(&self, sentences: Vec<String>) -> Value {
        self.trust.borrow_mut().extend(sentences.iter().map(|sentence| trust_warning(sentence)));
        sentences.into_iter().collect()
    }

    fn request(&self, command: Command) -> Request {
        Request::new(command).with_limits(self.limits)
    }

    /// Does a part of a command. What the command would assume is an error here.
    fn on_text<T>(
        &self,
        request: &Request,
        text: &str,
        work: impl FnOnce(&mut Task<'_>) -> Result<T>,
    ) -> Result<T> {
        let (input, mut report) = (request.read(text)?, Report::default());
        self.warn(input.warnings());
        request.take_for(&input.expression);
        let result = work(&mut Task { request, input: &input, report: &mut report })?;
        self.trusting(report.trusted());
        request.account_for_options(&mut report, true)?;
        self.warn(report.warnings());
        report.caveat().cloned().map_or(Ok(result), Err)
    }

    /// The same for a part that reads no input.
    fn task<T>(
        &self,
        request: &Request,
        work: impl FnOnce(&mut Task<'_>) -> Result<T>,
    ) -> Result<T> {
        self.on_text(request, "0", work)
    }
}
