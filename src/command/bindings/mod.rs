//! The jobs for a binding to another language.
//!
//! [`Call::run`] takes an [`Operation`] and some [`Value`]s. It converts the values, calls a job, and converts the result.
//! So a binding handles one type, and chooses no mathematics. All this changes with the Python package, and is no promise
//! to other programs.

mod adic;
mod algebra;
mod curve;
mod equation;
mod factor;
mod journal;
mod lagrange;
mod local;
mod names;
mod operation;
mod over_primes;
mod path;
mod plain;
mod reports;
mod ring;
mod saving;
mod series;
mod several;
mod sources;
mod value;

pub use crate::kernel::fork;
pub use crate::save::file::replace_file;
pub use operation::{
    AdicOperation, EquationKind, Operation, PrimesOperation, RingOperation, SeriesOperation,
    SeveralOperation, Source,
};
pub use value::{Function, Handle, HandleKind, Value};

use crate::budget;
use crate::command::jobs::values::formula;
use crate::command::request::values::Noted;
use crate::command::view::report::trust_warning;
use crate::command::view::show::{self, Shown};
use crate::error::{Error, Result, error};
use crate::text::Limits;
use std::cell::{Cell, RefCell};
use std::fmt::Debug;
use value::record;

fn wrong_arguments(operation: impl Debug) -> Error {
    error!(Domain, "there is no operation {operation:?} for these arguments")
}

fn shown(Shown { text, fault }: Shown) -> Value {
    let latex = show::typeset(&text);
    record!(text: text, latex: latex, fault: fault)
}

fn typeset(text: String) -> Value {
    shown(Shown { text, fault: None })
}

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
    /// Those of the operation, or if it does not take these arguments.
    pub fn run(&self, operation: Operation, arguments: &[Value]) -> Result<Value> {
        if operation.record_name().is_none() {
            return self.unrecorded(operation, arguments);
        }
        let arguments = journal::traced(operation, arguments);
        let mut result = self.unrecorded(operation, &arguments)?;
        journal::note(operation, &arguments, &self.limits, &mut result);
        Ok(result)
    }

    /// The same, without an entry in the journal.
    fn unrecorded(&self, operation: Operation, arguments: &[Value]) -> Result<Value> {
        self.digits.set(arguments.iter().map(Value::digits).max().unwrap_or(0));
        let mut result = budget::stoppable(|| self.dispatch(operation, arguments))?;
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

    fn dispatch(&self, operation: Operation, arguments: &[Value]) -> Result<Value> {
        use Operation::*;
        let limits = &self.limits;
        Ok(match (operation, arguments) {
            (Apply, [Value::Function(function), rest @ ..]) => function.call(rest.to_vec())?,
            (Again, [part]) => journal::again(self, part)?,
            (GivenDigits, [value]) => Value::Integer(value.digits().into()),
            (Show, [value, end, digits]) => {
                let (end, digits) =
                    (end.optional(Value::exponent)?, digits.optional(Value::small)?);
                shown(match value.series() {
                    Ok(f) => show::series(f, end, digits)?,
                    Err(_) => show::element(value.element()?, digits)?,
                })
            }
            (Typeset, [text]) => typeset(text.text()?.into()),
            (IsName, [text]) => formula::is_name(text.text()?).into(),
            (Ring(operation), _) => ring::run(operation, arguments, limits)?,
            (Primes(operation), _) => over_primes::run(operation, arguments, limits)?,
            (Several(operation), _) => several::run(self, operation, arguments)?,
            (Source(source), _) => sources::run(self, source, arguments)?,
            (Series(operation), [f, rest @ ..]) => series::run(self, operation, f.series()?, rest)?,
            (Adic(operation), [a, rest @ ..]) => adic::run(operation, a.element()?, rest, limits)?,
            (Formula, [text, operands @ ..]) => {
                formula::apply(text.text()?, &Value::arguments(operands)?, limits)?.into()
            }
            (Power, [base, exponent]) => {
                formula::power(base.argument()?, exponent.argument()?, limits)?.into()
            }
            (Compose, [outer, inner, is_integral]) => formula::compose(
                outer.series()?,
                &inner.argument()?,
                is_integral.is_true(),
                limits,
            )?
            .into(),
            (Factor, [f, options]) => factor::factor(self, f.series()?, options)?,
            (Irreducibility, [f]) => factor::irreducibility(self, f.series()?)?,
            (Gcd, [f, g]) => algebra::gcd(f.series()?, g.series()?, limits)?,
            (QuotientRing, [f]) => algebra::quotient_ring(self, f.series()?)?,
            (FactorPolynomial, [f]) => algebra::factor_polynomial(f.series()?, limits)?,
            (RootFormula, [name, f, field, start]) => lagrange::root_formula(
                name.text()?,
                f.series()?,
                field.ring()?,
                start.integer()?,
                limits,
            )?,
            (FactorLocal, [f]) => local::factor(f.series()?, limits)?,
            (Roots, [f]) => local::roots(f.series()?, limits)?,
            (Prepare, [f, mu]) => local::prepare(self, f.series()?, mu.optional(Value::small)?)?,
            (Disc, [f, radius, center]) => {
                local::disc(self, f.series()?, &radius.rational()?, &center.argument()?)?
            }
            (Convergence, [f, radius]) => {
                local::convergence(f.series()?, radius.optional(Value::rational)?, limits)?
            }
            (Equation(kind), [f]) => equation::prove(self, f, kind)?,
            (Guess, [f, sample]) => {
                equation::guess(f.series()?, sample.optional(Value::size)?, limits)?
            }
            (Solutions, [text, options]) => equation::solutions(self, text.text()?, options)?,
            (HermitePade, [all, degrees]) => {
                series::hermite_pade(self, all.list()?, degrees.list()?)?
            }
            (Dirichlet, [name, rest @ ..]) => series::dirichlet::run(self, name.text()?, rest)?,
            (CurveNames, [text]) => curve::names(text.text()?)?,
            (Puiseux, [text, options]) => curve::puiseux(self, text.text()?, options)?,
            (Singularities, [text, options]) => curve::singularities(self, text.text()?, options)?,
            (Report(command), [text, options]) => {
                reports::answer(self, command, text.text()?, options)?
            }
            (Writer, []) => saving::writer(),
            (Reader, []) => saving::reader(),
            _ => return Err(wrong_arguments(operation)),
        })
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

    /// Takes over the notes on a value.
    fn heed<T>(&self, noted: Noted<T>) -> T {
        self.warn(&noted.warnings);
        self.trusting(noted.trusted);
        noted.value
    }
}
