//! What is asked: a command with its options. A [`task`] reads the options, calls the jobs and fills the report.

mod advice;
#[cfg(feature = "cli")]
mod job;
mod options;
mod task;
mod terms;
#[cfg(feature = "bindings")]
pub(super) mod values;

#[cfg(feature = "cli")]
pub(crate) use {options::ignored, task::DEFAULT_TERMS};

use super::messages;
use crate::budget;
use crate::command::jobs::memos::Memos;
use crate::command::jobs::plane;
use crate::command::rings::AnyRing;
use crate::command::view::report::Report;
use crate::error::{Error, Result, bail};
use crate::text::{Expression, FileOptions, Limits};
use options::{Setting, Switch};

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
    /// Frobenius's basis of a linear differential equation.
    Solutions,
    /// The approximant of [`Request::with_degrees`].
    Pade,
    /// The J-fraction of a series, or its S-fraction.
    Fraction,
}

/// A command with its options, which can answer many inputs.
///
/// An option that has no effect on the answer is ignored, and named in [`Report::warnings`]. But an unused ring,
/// extension, point or assertion is an error, since the answer would be to another question.
#[derive(Clone, Debug)]
pub struct Request {
    command: Command,
    ring: Setting<AnyRing>,
    prime: Setting<String>,
    extension: Setting<Vec<String>>,
    /// `None` for no end.
    terms: Setting<Option<usize>>,
    digits: Setting<usize>,
    definitions: Vec<Setting<String>>,
    initial: Vec<String>,
    variable: Setting<String>,
    order: Setting<String>,
    limits: Limits,
    explanation: bool,
    drawings: bool,
    streaming: Switch,
    canonical_form: Switch,
    no_unit: Switch,
    content: Setting<String>,
    repeated: Setting<Vec<(usize, String)>>,
    mu: Setting<i64>,
    disc: Setting<String>,
    factors: Switch,
    divisor: Setting<String>,
    center: Setting<String>,
    point: Setting<String>,
    all_points: Switch,
    milnor: Switch,
    intersection: Setting<String>,
    tjurina: Switch,
    no_branches: Switch,
    index: Setting<String>,
    other: Setting<String>,
    sample: Setting<usize>,
    degree: Setting<usize>,
    variables: Setting<Vec<String>>,
    weights: Setting<Vec<u32>>,
    diagonal: Switch,
    hensel: Switch,
    degrees: Setting<Vec<usize>>,
    companions: Setting<Vec<String>>,
    stieltjes: Switch,
    memos: Memos,
}

/// An expression that a [`Request`] has read.
#[derive(Clone, Debug)]
pub struct Input {
    expression: Expression,
    /// For a parametrised branch, y. The expression is then x.
    ordinate: Option<Expression>,
    /// What the answer calls it.
    name: String,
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
            ring: Setting::default(),
            prime: Setting::default(),
            extension: Setting::default(),
            terms: Setting::default(),
            digits: Setting::default(),
            definitions: Vec::new(),
            initial: Vec::new(),
            variable: Setting::default(),
            order: Setting::default(),
            limits: Limits::new(),
            explanation: false,
            drawings: false,
            streaming: Switch::default(),
            canonical_form: Switch::default(),
            no_unit: Switch::default(),
            content: Setting::default(),
            repeated: Setting::default(),
            mu: Setting::default(),
            disc: Setting::default(),
            factors: Switch::default(),
            divisor: Setting::default(),
            center: Setting::default(),
            point: Setting::default(),
            all_points: Switch::default(),
            milnor: Switch::default(),
            intersection: Setting::default(),
            tjurina: Switch::default(),
            no_branches: Switch::default(),
            index: Setting::default(),
            other: Setting::default(),
            sample: Setting::default(),
            degree: Setting::default(),
            variables: Setting::default(),
            weights: Setting::default(),
            diagonal: Switch::default(),
            hensel: Switch::default(),
            degrees: Setting::default(),
            companions: Setting::default(),
            stieltjes: Switch::default(),
            memos: Memos::default(),
        }
    }

    setters! {
        /// Sets the ring of the coefficients.
        with_ring(ring: AnyRing) => ring: Setting::given(ring);
        /// Sets the prime of a completion.
        with_prime(prime: &str) => prime: Setting::given(prime.into());
        /// Replaces Q_p by its extension with this modulus, a polynomial in another name than the variable.
        with_extension(modulus: &str) => extension: Setting::given(vec![modulus.into()]);
        /// The same for a tower. Each modulus has a new name, and its coefficients may have the earlier ones.
        with_tower(moduli: &[&str]) => extension: Setting::new((!moduli.is_empty()).then(|| moduli.iter().map(|&modulus| modulus.into()).collect()));
        /// Sets how many coefficients of each series to give. An expansion may have `None`, for no end.
        with_terms(terms: Option<usize>) => terms: Setting::given(terms);
        /// Sets the absolute precision. Without it that is 20, or all that inexact input supports.
        with_digits(digits: usize) => digits: Setting::given(digits);
        /// Sets the limits. That on size bounds the answer too.
        with_limits(limits: Limits) => limits: limits;
        /// Asks for the chain of reasons.
        with_explanation(wanted: bool) => explanation: wanted;
        /// Asks for the polygons of [`Report::svg`].
        with_drawings(wanted: bool) => drawings: wanted;
        /// Leaves the coefficients of an expansion to be computed as they are written.
        with_streaming(wanted: bool) => streaming: Switch::on_if(wanted);
        /// Says whether a factor that is associate to a polynomial is given as that, as by default.
        with_short_form(wanted: bool) => canonical_form: Switch::on_if(!wanted);
        /// Says whether a factorization has its unit, as by default.
        with_unit(wanted: bool) => no_unit: Switch::on_if(!wanted);
        /// Asserts that this element divides every coefficient of a series to be factored.
        with_content(content: &str) => content: Setting::given(content.into());
        /// Asserts that this power of the prime divides every coefficient of a series to be prepared.
        with_mu(mu: i64) => mu: Setting::given(mu);
        /// Asks for roots, a preparation or a division on the closed disc where the valuation is at least this rational number.
        /// [`Request::with_center`] moves it to a number of the field.
        with_disc(radius: &str) => disc: Setting::given(radius.into());
        /// Asks for the factors and zeros of a preparation, or the monic factors of Puiseux expansions.
        with_factors(wanted: bool) => factors: Switch::on_if(wanted);
        /// Sets the series to divide by.
        with_divisor(divisor: &str) => divisor: Setting::given(divisor.into());
        /// Names the variable of the series.
        with_variable(name: &str) => variable: Setting::given(name.into());
        /// Makes the input a series in these variables, by total degree. The number of terms is then a degree.
        with_variables(names: &[&str]) => variables: Setting::given(names.iter().map(|name| name.to_string()).collect());
        /// Gives those variables these weights.
        with_weights(weights: &[u32]) => weights: Setting::given(weights.into());
        /// Asks for the diagonal of a series in several variables.
        with_diagonal(wanted: bool) => diagonal: Switch::on_if(wanted);
        /// Asks for Hensel's factors of a polynomial in the last of several variables.
        with_hensel(wanted: bool) => hensel: Switch::on_if(wanted);
        /// Asserts a bound for the orders of the terms of a sum; see [`Expression::with_order`].
        with_order(bound: &str) => order: Setting::given(bound.into());
        /// Sets the point of an expansion or of Puiseux expansions: a rational number, or `infinity`.
        with_center(center: &str) => center: Setting::given(center.into());
        /// Sets the point of a curve, as `(a, b)` or `(x : y : z)`. Its coordinates are written with roots of rational
        /// numbers, or lie in the number field of [`Request::with_ring`].
        with_point(point: &str) => point: Setting::given(point.into());
        /// Asks for every singular point of a curve, and its genus.
        with_all_points(wanted: bool) => all_points: Switch::on_if(wanted);
        /// Asks for the Milnor number of a germ in place of its branches, which is much faster.
        with_milnor(wanted: bool) => milnor: Switch::on_if(wanted);
        /// Asks for its Tjurina number too.
        with_tjurina(wanted: bool) => tjurina: Switch::on_if(wanted);
        /// Asks for its intersection multiplicity with this curve.
        with_intersection(curve: &str) => intersection: Setting::given(curve.into());
        /// Says whether its branches are found, as by default.
        with_branches(wanted: bool) => no_branches: Switch::on_if(!wanted);
        /// Sets the exponent whose coefficient is wanted: a rational number of any size.
        with_index(index: &str) => index: Setting::given(index.into());
        /// Sets the series to compare with.
        with_other(other: &str) => other: Setting::given(other.into());
        /// Sets the degrees of an approximant: of its numerator and denominator, or of one polynomial for each series.
        with_degrees(degrees: &[usize]) => degrees: Setting::given(degrees.into());
        /// Sets the series that follow the input in a Hermite–Padé approximant.
        with_companions(series: &[&str]) => companions: Setting::new((!series.is_empty()).then(|| series.iter().map(|&text| text.into()).collect()));
        /// Asks for the S-fraction in place of the J-fraction.
        with_stieltjes(wanted: bool) => stieltjes: Switch::on_if(wanted);
        /// Sets how many terms a guess is made from. Without it those are all of a list, and 200 of a formula.
        with_sample(terms: usize) => sample: Setting::given(terms);
        /// Sets the highest degree of the polynomial that is guessed for a number, which is otherwise 8.
        with_degree(degree: usize) => degree: Setting::given(degree);
    }

    /// Adds a definition of the form `NAME = EXPRESSION`, which the input and every option may use.
    #[must_use]
    pub fn with_definition(mut self, definition: &str) -> Request {
        self.definitions.push(Setting::given(definition.into()));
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
    pub fn with_repeated(self, multiplicity: usize, factor: &str) -> Request {
        let mut all = self.repeated.peek().cloned().unwrap_or_default();
        all.push((multiplicity, factor.into()));
        Request { repeated: Setting::given(all), ..self }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn command(&self) -> Command {
        self.command
    }

    /// Whether terms without end are asked for.
    fn is_endless(&self) -> bool {
        self.terms.peek() == Some(&None)
    }

    /// Takes the definitions that an expression needs, and the asserted order of terms if it has a sum or product.
    fn take_for(&self, expression: &Expression) {
        if expression.has_range() {
            self.order.take();
        }
        for definition in &self.definitions {
            if definition.peek().is_some_and(|text| !expression.ignores_definition(text)) {
                definition.take();
            }
        }
    }

    fn definitions(&self) -> Vec<&str> {
        self.definitions.iter().filter_map(Setting::peek).map(String::as_str).collect()
    }

    fn check_variables(&self, names: &[String]) -> Result<()> {
        if self.variable.peek().is_some() {
            bail!(
                Domain,
                "--variable is for a series in one variable, and cannot stand beside --variables"
            );
        }
        match names.iter().find(|name| !Expression::is_variable_name(name)) {
            Some(name) => bail!(
                Domain,
                "--variables: \"{}\" is no name for a variable",
                crate::error::brief(name)
            ),
            None => Ok(()),
        }
    }

    /// Whether this request never uses an option that another command does.
    pub(crate) fn lacks(&self, option: &str) -> bool {
        let takes_digits =
            self.variables.peek().and(self.prime.peek()).is_some() && option == "--digits";
        let takes_terms = self.hensel.peek().is_some() && option == "--terms";
        let is_for_one_variable = self.variables.peek().is_some()
            && ["--content", "--repeated", "--mu", "--disc"].contains(&option);
        self.command.lacks(option) && !takes_digits && !takes_terms || is_for_one_variable
    }

    /// An expression with the options that bear on it. Initial terms without a name are for the input alone.
    fn settled(&self, mut expression: Expression, is_input: bool) -> Result<Expression> {
        let variables = self.variables.peek().filter(|_| is_input);
        if let Some(names) = variables {
            self.check_variables(names)?;
            expression = expression.in_coordinates(names);
        }
        for terms in self.initial.iter().filter(|terms| is_input || terms.contains('=')) {
            expression = match expression.clone().with_initial(terms) {
                Err(_) if !is_input => expression,
                outcome => outcome.map_err(|error| naming("--initial", &error))?,
            };
        }
        if let Some(bound) = self.order.peek() {
            expression = expression.with_order(bound).map_err(|error| naming("--order", &error))?;
        }
        Ok(self
            .variable
            .peek()
            .into_iter()
            .filter(|_| is_input && variables.is_none())
            .fold(expression, |expression, name| expression.with_variable(name)))
    }

    /// The value of an option.
    fn parse(&self, text: &str) -> Result<Expression> {
        // A definition may speak of the input's unknown, which an option does not have.
        let has_name = text.contains(char::is_alphabetic);
        let definitions = if has_name { self.definitions() } else { Vec::new() };
        let expression = Expression::parse(text, &definitions, &self.limits)?;
        if has_name {
            self.take_for(&expression);
        }
        self.settled(expression, false)
    }

    fn input(&self, expression: Expression, name: &str) -> Result<Input> {
        let expression = self.settled(expression, true)?;
        let of_ring = self.ring.peek().and_then(AnyRing::warning);
        // A guess takes every list as the start of a series.
        let applies = |note: &&String| self.command != Command::Guess || !note.contains("--tail");
        let warnings = of_ring
            .into_iter()
            .chain(expression.warnings().iter().filter(applies).cloned())
            .collect();
        Ok(Input { expression, ordinate: None, name: name.into(), warnings })
    }

    /// The input, if it is a curve that is written `x = ..., y = ...`.
    fn parametrisation(&self, text: &str) -> Option<Result<Input>> {
        let is_curve = matches!(self.command, Command::Curve | Command::Puiseux | Command::Runge);
        let [x, y] = plane::parametrisation(text).filter(|_| is_curve)?;
        let read = |name, text| self.parse(text).map_err(|error| naming(name, &error));
        Some(
            read("x", x)
                .and_then(|x| Ok(Input { ordinate: Some(read("y", y)?), ..self.input(x, "F")? })),
        )
    }

    fn takes_terms(&self) -> bool {
        self.command == Command::Guess && self.prime.peek().is_none()
    }

    /// Reads an input. Terms to guess from may lack their brackets or their commas, and may end in dots.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn read(&self, text: &str) -> Result<Input> {
        if let Some(branch) = self.parametrisation(text) {
            return branch;
        }
        let is_plain = text.len() <= ECHOED && !text.contains(['\n', '=', ';', '#']);
        let bracketed = self.takes_terms().then(|| terms::as_list(text)).flatten();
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
        let list = || terms::as_list(&crate::text::decode(bytes).ok()?);
        let is_on_one_line = || bytes.trim_ascii().iter().all(|byte| !b"\r\n".contains(byte));
        if let Some(branch) = str::from_utf8(bytes).ok().and_then(|text| self.parametrisation(text))
        {
            return branch;
        }
        match Expression::from_file_with(bytes, &options, &self.definitions()) {
            Err(_)
                if self.takes_terms()
                    && is_on_one_line()
                    && let Some(list) = list() =>
            {
                self.input(Expression::from_file(list.as_bytes(), &options)?, "F")
            }
            expression => self.input(expression?, "F"),
        }
    }

    /// The answer. If only a part of it is decided, the report has that part and a
    /// [caveat](Report::caveat).
    ///
    /// # Errors
    /// If the input or an option is outside the command's domain or over a limit, or if an option that is part of
    /// the question was not used; or, undecided, if nothing is decided.
    pub fn answer(&self, input: &Input) -> Result<Report> {
        // In a copy, no option is taken yet.
        let request = self.clone();
        let (is_endless, command) = (self.is_endless(), self.command);
        if is_endless && command != Command::Expand && !self.lacks("--terms") {
            bail!(Domain, "only an expansion can go on without end; give --terms a number");
        }
        input.ordinate.iter().chain([&input.expression]).for_each(|text| request.take_for(text));
        let mut report = Report { reasons: self.explanation.then(Vec::new), ..Report::default() };
        let outcome = budget::stoppable(|| task::run(&request, input, &mut report));
        let name = report.name_in_messages();
        let fitted = |text: &str| {
            let text = match self.variables.peek().filter(|_| self.diagonal.peek().is_none()) {
                Some(_) => messages::by_degree(text),
                None if input.expression.is_dirichlet() => messages::by_index(text, &name),
                None => messages::in_variable(text, &name),
            };
            advice::for_request(&text, self)
        };
        let outcome = outcome.map_err(|error| messages::reworded(error, fitted));
        report.reword(&fitted);
        let is_finished = outcome.is_ok();
        match outcome {
            Err(doubt) if doubt.is_undecided() && report.has_content() => report.leave_open(doubt),
            outcome => outcome?,
        }
        report.state_trust();
        request.account_for_options(&mut report, is_finished)?;
        report.finish();
        Ok(report)
    }
}

/// The error of an option, with its name.
fn naming(option: &str, error: &Error) -> Error {
    Error::new(error.kind(), format!("{option}: {error}"))
}
