//! What is asked.

use super::jobs;
use super::report::Report;
use super::rings::AnyRing;
use crate::budget;
use crate::error::{Error, Result, bail};
use crate::text::{Expression, FileOptions, Limits};

/// Input up to this long is repeated in the answer.
const ECHOED: usize = 60;

/// A question about one expression. Each is the command of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// The primes of a series in R\[\[x\]\].
    Factor,
    /// Whether a series is irreducible there.
    Irreducible,
    /// The factors of a polynomial over a completion.
    FactorLocal,
    /// Its roots there.
    Roots,
    /// A value of a completion.
    Padic,
    /// The coefficients of a series.
    Expand,
    /// Weierstrass preparation.
    Prepare,
    /// Weierstrass division by the series of [`Request::with_divisor`].
    Divide,
    /// The germ of a plane curve.
    Curve,
    /// Its Puiseux expansions.
    Puiseux,
    /// Runge's condition.
    Runge,
    /// The coefficient of [`Request::with_index`].
    Coefficient,
    /// Whether a series is that of [`Request::with_other`].
    Equal,
    /// The equations that a series is proved to satisfy.
    Equation,
    /// An equation that fits some terms; with a prime, a polynomial that fits a p-adic number.
    Guess,
}

/// A command with its options, which can answer many inputs. An option that the command does not have is
/// ignored.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) command: Command,
    pub(super) ring: Option<AnyRing>,
    pub(super) prime: Option<String>,
    pub(super) extension: Option<String>,
    /// `None` for no end.
    pub(super) terms: Option<usize>,
    pub(super) digits: Option<usize>,
    definitions: Vec<String>,
    initial: Vec<String>,
    pub(super) variable: Option<String>,
    order: Option<String>,
    pub(super) limits: Limits,
    pub(super) explanation: bool,
    pub(super) drawings: bool,
    pub(super) streaming: bool,
    pub(super) short_form: bool,
    pub(super) unit: bool,
    pub(super) content: Option<String>,
    pub(super) repeated: Vec<(usize, String)>,
    pub(super) mu: Option<i64>,
    pub(super) factors: bool,
    pub(super) divisor: Option<String>,
    pub(super) center: Option<String>,
    pub(super) point: Option<String>,
    pub(super) all_points: bool,
    pub(super) index: Option<String>,
    pub(super) other: Option<String>,
    pub(super) sample: Option<usize>,
    pub(super) degree: Option<usize>,
}

/// An expression that a [`Request`] has read.
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) expression: Expression,
    /// What the answer calls it.
    pub(super) name: String,
    warnings: Vec<String>,
}

impl Input {
    /// Notes on forms that have two readings, in the text and in the name of the ring.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident($value:ident: $type:ty) => $field:ident: $stored:expr;)+) => {$(
        $(#[$doc])+
        #[must_use]
        pub fn $name(self, $value: $type) -> Request {
            Request { $field: $stored, ..self }
        }
    )+};
}

impl Request {
    /// The command with its defaults: ten terms, and the ring Z where primes are needed and Q elsewhere.
    pub fn new(command: Command) -> Request {
        Request {
            command,
            ring: None,
            prime: None,
            extension: None,
            terms: Some(10),
            digits: None,
            definitions: Vec::new(),
            initial: Vec::new(),
            variable: None,
            order: None,
            limits: Limits::new(),
            explanation: false,
            drawings: false,
            streaming: false,
            short_form: true,
            unit: true,
            content: None,
            repeated: Vec::new(),
            mu: None,
            factors: false,
            divisor: None,
            center: None,
            point: None,
            all_points: false,
            index: None,
            other: None,
            sample: None,
            degree: None,
        }
    }

    setters! {
        /// Sets the ring of the coefficients.
        with_ring(ring: AnyRing) => ring: Some(ring);
        /// Sets the prime of a completion.
        with_prime(prime: &str) => prime: Some(prime.into());
        /// Replaces Q_p by its extension with this modulus, a polynomial in another name than the variable.
        with_extension(modulus: &str) => extension: Some(modulus.into());
        /// Sets how many coefficients of each series to give. An expansion may have `None`, for no end.
        with_terms(terms: Option<usize>) => terms: terms;
        /// Sets the absolute precision. Without it that is 20, or all that inexact input supports.
        with_digits(digits: usize) => digits: Some(digits);
        /// Sets the limits. That on size bounds the answer too.
        with_limits(limits: Limits) => limits: limits;
        /// Asks for the chain of reasons.
        with_explanation(wanted: bool) => explanation: wanted;
        /// Asks for the polygons of [`Report::svg`].
        with_drawings(wanted: bool) => drawings: wanted;
        /// Leaves the coefficients of an expansion to be computed as they are written.
        with_streaming(wanted: bool) => streaming: wanted;
        /// Says whether a factor that is associate to a polynomial is given as that, as by default.
        with_short_form(wanted: bool) => short_form: wanted;
        /// Says whether a factorization has its unit, as by default.
        with_unit(wanted: bool) => unit: wanted;
        /// Asserts that this element divides every coefficient of a series to be factored.
        with_content(content: &str) => content: Some(content.into());
        /// Asserts that this power of the prime divides every coefficient of a series to be prepared.
        with_mu(mu: i64) => mu: Some(mu);
        /// Asks for the factors and zeros of a preparation, or the monic factors of Puiseux expansions.
        with_factors(wanted: bool) => factors: wanted;
        /// Sets the series to divide by.
        with_divisor(divisor: &str) => divisor: Some(divisor.into());
        /// Names the variable of the series.
        with_variable(name: &str) => variable: Some(name.into());
        /// Asserts a bound for the orders of the terms of a sum; see [`Expression::with_order`].
        with_order(bound: &str) => order: Some(bound.into());
        /// Sets the point of an expansion or of Puiseux expansions: a rational number, or `infinity`.
        with_center(center: &str) => center: Some(center.into());
        /// Sets the point of a curve, as `(a, b)` or `(x : y : z)`. Its coordinates are written with roots of rational
        /// numbers, or lie in the number field of [`Request::with_ring`].
        with_point(point: &str) => point: Some(point.into());
        /// Asks for every singular point of a curve, and its genus.
        with_all_points(wanted: bool) => all_points: wanted;
        /// Sets the exponent whose coefficient is wanted: a rational number of any size.
        with_index(index: &str) => index: Some(index.into());
        /// Sets the series to compare with.
        with_other(other: &str) => other: Some(other.into());
        /// Sets how many terms a guess is made from. Without it those are all of a list, and 200 of a formula.
        with_sample(terms: usize) => sample: Some(terms);
        /// Sets the highest degree of the polynomial that is guessed for a number, which is otherwise 8.
        with_degree(degree: usize) => degree: Some(degree);
    }

    /// Adds a definition of the form `NAME = EXPRESSION`, which the input and every option may use.
    #[must_use]
    pub fn with_definition(mut self, definition: &str) -> Request {
        self.definitions.push(definition.into());
        self
    }

    /// Adds initial terms for the input; see [`Expression::with_initial`].
    #[must_use]
    pub fn with_initial(mut self, terms: &str) -> Request {
        self.initial.push(terms.into());
        self
    }

    /// Adds the assertion that this power of a series divides the one to be factored.
    #[must_use]
    pub fn with_repeated(mut self, multiplicity: usize, factor: &str) -> Request {
        self.repeated.push((multiplicity, factor.into()));
        self
    }

    fn definitions(&self) -> Vec<&str> {
        self.definitions.iter().map(String::as_str).collect()
    }

    /// An expression with the options that bear on it. Initial terms without a name are for the input alone.
    fn settled(&self, mut expression: Expression, is_input: bool) -> Result<Expression> {
        for terms in self.initial.iter().filter(|terms| is_input || terms.contains('=')) {
            expression = match expression.clone().with_initial(terms) {
                Err(_) if !is_input => expression,
                outcome => outcome.map_err(|error| naming("--initial", &error))?,
            };
        }
        if let Some(bound) = &self.order {
            expression = expression.with_order(bound).map_err(|error| naming("--order", &error))?;
        }
        Ok(self
            .variable
            .iter()
            .filter(|_| is_input)
            .fold(expression, |expression, name| expression.with_variable(name)))
    }

    /// The value of an option.
    pub(super) fn parse(&self, text: &str) -> Result<Expression> {
        self.settled(Expression::parse(text, &self.definitions(), &self.limits)?, false)
    }

    fn input(&self, expression: Expression, name: &str) -> Result<Input> {
        let expression = self.settled(expression, true)?;
        let of_ring = self.ring.as_ref().and_then(AnyRing::warning);
        // A guess takes every list as the start of a series.
        let applies = |note: &&String| self.command != Command::Guess || !note.contains("--tail");
        let warnings = of_ring
            .into_iter()
            .chain(expression.warnings().iter().filter(applies).cloned())
            .collect();
        Ok(Input { expression, name: name.into(), warnings })
    }

    /// Reads an input.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn read(&self, text: &str) -> Result<Input> {
        let is_plain = text.len() <= ECHOED && !text.contains(['\n', '=', ';', '#']);
        // Terms to guess from may lack their brackets, as the OEIS prints them.
        let is_list = self.command == Command::Guess
            && text.contains(',')
            && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ",-−/".contains(c));
        let bracketed = is_list.then(|| format!("[{}]", text.trim_end().trim_end_matches(',')));
        self.input(
            Expression::parse(
                bracketed.as_deref().unwrap_or(text),
                &self.definitions(),
                &self.limits,
            )?,
            if is_plain { text.trim() } else { "F" },
        )
    }

    /// Reads an input from the contents of a file, within the limits of the request.
    ///
    /// # Errors
    /// As [`Expression::from_file`].
    pub fn read_file(&self, bytes: &[u8], options: &FileOptions) -> Result<Input> {
        let options = options.clone().with_limits(self.limits);
        self.input(Expression::from_file_with(bytes, &options, &self.definitions())?, "F")
    }

    /// The answer. If only a part of it is decided, the report has that part and a
    /// [caveat](Report::caveat).
    ///
    /// # Errors
    /// If the input or an option is outside the command's domain or over a limit; or, undecided, if nothing
    /// is decided.
    pub fn answer(&self, input: &Input) -> Result<Report> {
        if self.terms.is_none() && self.command != Command::Expand {
            bail!(Domain, "only an expansion can go on without end; give a number of terms");
        }
        let mut report = Report { reasons: self.explanation.then(Vec::new), ..Report::default() };
        match budget::stoppable(|| jobs::run(self, input, &mut report)) {
            Err(doubt) if doubt.is_undecided() && report.has_content() => report.leave_open(doubt),
            outcome => outcome?,
        }
        report.finish();
        Ok(report)
    }
}

/// The error of an option, with its name.
pub(super) fn naming(option: &str, error: &Error) -> Error {
    Error::new(error.kind(), format!("{option}: {error}"))
}
