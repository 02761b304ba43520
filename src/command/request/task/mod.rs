//! Answering a request. Each command takes its options, calls its [`jobs`], and puts their results in the report.

mod approximants;
mod coefficient;
mod complete;
mod curve;
mod digits;
mod disc;
mod equation;
mod expand;
mod factor;
mod local;
mod parameters;
mod prepare;
mod puiseux;
mod several;
mod solutions;

use super::{Command, Input, Request, naming};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::Completion;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::command::jobs;
use crate::command::jobs::memos::Memos;
use crate::command::rings::{Domain, NamedRing, lacks_primes};
use crate::command::view::datum::Sequence;
use crate::command::view::drawing::{Drawing, MOST_DRAWINGS};
use crate::command::view::report::{Line, Report};
use crate::command::view::{Printable, terms};
use crate::curve::Center;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::local::Polygon;
use crate::text::reading::Reading;
use crate::text::{Expression, Limits};

pub(crate) const DEFAULT_TERMS: usize = 10;

/// A domain whose elements can be put in a report.
trait Reported: Domain + Printable {}

impl<R: Domain + Printable> Reported for R {}

/// A request that is being answered.
pub(super) struct Task<'a> {
    pub request: &'a Request,
    pub input: &'a Input,
    pub report: &'a mut Report,
    /// The ring of the answer, if that lacks parameters for which the input substitutes.
    smaller: Option<NamedRing>,
}

pub(super) fn run(request: &Request, input: &Input, report: &mut Report) -> Result<()> {
    let mut task = Task::new(request, input, report);
    let ring = || request.ring.take().map(|ring| ring.0.clone());
    let has_variables = request.variables.peek().is_some();
    match request.command {
        _ if let Some(NamedRing::Padic(field)) = request.ring.peek().map(|ring| &ring.0) => {
            request.ring.take();
            task.over_padic_integers(field)
        }
        Command::Solutions => task.solutions(),
        Command::Pade | Command::Fraction if has_variables => {
            bail!(Domain, "this command takes a series in one variable")
        }
        _ if has_variables => task.several(ring()),
        Command::Curve => task.curve(),
        Command::Puiseux => task.puiseux(),
        Command::Runge => task.runge(),
        Command::Guess if request.prime.peek().is_some() => task.guess_number(),
        Command::Expand
        | Command::Coefficient
        | Command::Equal
        | Command::Equation
        | Command::Pade
        | Command::Fraction
        | Command::Guess => task.with_parameters(ring(), &Task::over_any_ring),
        Command::FactorLocal
        | Command::Roots
        | Command::Padic
        | Command::Prepare
        | Command::Divide
            if let Some(modulus) = request.extension.take() =>
        {
            task.over_extension(modulus, ring().as_ref())
        }
        _ => task.with_primes(ring()),
    }
}

/// `first * f1 * f2^3 * ...`, for these multiplicities.
fn product(first: &str, multiplicities: impl Iterator<Item = usize>) -> String {
    let power = |(count, number)| {
        if count == 1 { format!(" * f{number}") } else { format!(" * f{number}^{count}") }
    };
    std::iter::once(first.into()).chain(multiplicities.zip(1..).map(power)).collect()
}

impl<'a> Task<'a> {
    pub(super) fn new(request: &'a Request, input: &'a Input, report: &'a mut Report) -> Task<'a> {
        Task { request, input, report, smaller: None }
    }

    fn over_any_ring(
        &mut self,
        texts: &[Expression],
        ring: &NamedRing,
        center: &Center,
    ) -> Result<()> {
        let command = self.request.command;
        let takes_dirichlet =
            matches!(command, Command::Expand | Command::Coefficient | Command::Equal);
        let marked = Vec::from_iter(texts.iter().map(Expression::as_dirichlet));
        let is_dirichlet = takes_dirichlet && texts.iter().any(Expression::is_dirichlet);
        let texts = if is_dirichlet { &marked } else { texts };
        match command {
            Command::Expand if is_dirichlet => self.expand_dirichlet(&texts[0], ring),
            Command::Pade => self.pade(texts, ring),
            Command::Fraction => self.fraction(texts, ring),
            Command::Coefficient => self.coefficient(&texts[0], ring),
            Command::Equal => self.equal(&texts[0], &texts[1], ring),
            Command::Equation => self.equation(&texts[0], ring),
            Command::Guess => self.guess(&texts[0], ring),
            _ => self.expand(&texts[0], ring, center),
        }
    }

    fn limits(&self) -> &'a Limits {
        &self.request.limits
    }

    fn memos(&self) -> &'a Memos {
        &self.request.memos
    }

    fn with_primes(&mut self, ring: Option<NamedRing>) -> Result<()> {
        match ring {
            None | Some(NamedRing::Integers(_)) => self.over_domain(&Integers),
            Some(NamedRing::Compound(ring)) if ring.is_principal() => self.over_domain(&ring),
            _ => Err(lacks_primes("this command")),
        }
    }

    fn over_domain<R: Reported>(&mut self, ring: &R) -> Result<()> {
        match self.request.command {
            Command::Factor => self.factor(ring),
            Command::Irreducible => self.irreducible(ring),
            _ => self.completion(ring).and_then(|completion| self.over_completion(&completion)),
        }
    }

    fn over_completion<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        match self.request.command {
            _ if self.request.variables.peek().is_some() => self.in_variables(
                std::slice::from_ref(&self.input.expression),
                &NamedRing::of(completion),
            ),
            Command::Roots | Command::Prepare | Command::Divide
                if let Some(radius) = self.request.disc.take() =>
            {
                self.on_disc(completion, radius)
            }
            Command::FactorLocal => self.factor_local(completion),
            Command::Roots => self.roots(completion),
            Command::Padic => self.padic(completion),
            Command::Prepare => self.prepare(completion),
            _ => self.divide(completion),
        }
    }

    fn terms(&self) -> usize {
        self.request.terms.take().map_or(DEFAULT_TERMS, |terms| terms.unwrap_or(usize::MAX))
    }

    /// Takes the ring of a job that works over Q, and refuses any but Z and Q. `scope` says what the job works over.
    fn over_rationals_only(&self, scope: &str) -> Result<()> {
        match self.request.ring.take().map(ToString::to_string) {
            Some(ring) if ring != "Z" && ring != "Q" => {
                bail!(Domain, "--ring {ring} cannot be used here: {scope}")
            }
            _ => Ok(()),
        }
    }

    /// Reads the value of an option, and names the option in any error or warning.
    fn option<T>(
        &mut self,
        name: &str,
        text: &str,
        read: impl FnOnce(&mut Self, &Expression) -> Result<T>,
    ) -> Result<T> {
        let expression = self.request.parse(text).map_err(|error| naming(name, &error))?;
        for warning in
            expression.warnings().iter().filter(|warning| !self.input.warnings().contains(warning))
        {
            self.report.warn(format!("{name}: {warning}"));
        }
        read(self, &expression).map_err(|error| naming(name, &error))
    }

    pub(super) fn center(&mut self) -> Result<Center> {
        let Some(text) = self.request.center.take() else { return Ok(Center::origin()) };
        match text.to_lowercase().as_str() {
            "infinity" | "inf" | "oo" | "∞" => Ok(Center::Infinity),
            _ => self.option("--at", text, |_, at| at.to_element(&Rationals).map(Center::Point)),
        }
    }

    /// Takes the name to print the variable by. Messages use it too, so it comes before the input is evaluated.
    pub(super) fn name_variable(&mut self, name: Option<&str>) {
        self.request.variable.take();
        self.warn_of(name.and_then(Expression::variable_caution).as_slice());
        let is_x_taken = name.is_some_and(|name| name != "x")
            && self.input.expression.variables(&|_| false).contains(&"x");
        let is_kept = |name: &&str| is_x_taken || name.chars().all(char::is_alphabetic);
        self.report.variable = name.filter(is_kept).map(String::from);
    }

    /// Says which ring the formulas that follow are over.
    fn over(&mut self, ring: &impl Printable) {
        self.report.lines.push(Line::Ring(ring.gp_ring()));
    }

    fn warn_of(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.report.warn(note.clone()));
    }

    /// Takes over the notes of a reading, and what it rests on.
    pub(super) fn heed(&mut self, reading: &Reading<Dynamic>) {
        self.warn_of(&reading.notes);
        self.report.rests_on(reading.puiseux().series().trust());
    }

    fn wants_polygons(&self) -> bool {
        self.request.explanation || self.request.drawings
    }

    fn polygons<R: Ring>(&mut self, polygons: &[Polygon<R>], variable: &str) {
        for polygon in polygons.iter().take(if self.wants_polygons() { MOST_DRAWINGS } else { 0 }) {
            let drawing = Drawing::new(polygon, variable);
            self.report.because(|| drawing.text());
            self.report.drawings.push(drawing);
        }
        if polygons.len() > MOST_DRAWINGS {
            self.report.because(|| "Further polygons are left out.".into());
        }
    }

    /// Computes the coefficients asked for, and returns their number. If an O() term hides some, that is left open.
    fn compute(&mut self, series: &Series<Dynamic>) -> Result<usize> {
        let (known, doubt) = jobs::expand::compute(series, self.terms(), self.memos())?;
        doubt.into_iter().for_each(|doubt| self.report.leave_open(doubt));
        Ok(known)
    }

    /// The same coefficients, for the report.
    fn computed(&mut self, series: &Series<Dynamic>) -> Result<Sequence> {
        Ok(terms::computed(series, self.compute(series)?))
    }
}
