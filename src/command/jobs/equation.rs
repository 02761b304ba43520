//! The equations of a series, proved or guessed. Each is written with the initial terms that make it read back as the
//! series.

use super::{digits, size};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::command::rings::NamedRing;
use crate::engine::padic::Padic;
use crate::engine::relation::minimal::branch_length;
use crate::engine::relation::{Allowance, Arithmetic, DifferentialEquation, Recurrence};
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::Result;
use crate::guess::{self, NumberGuess};
use crate::text::Limits;
use crate::text::reading::Reading;
use num_traits::Zero;

/// Up to this many initial terms are written as values of derivatives.
const DERIVATIVE_TERMS: usize = 3;
/// No more initial terms than this are written.
const MOST_INITIAL_TERMS: usize = 1 << 16;
/// So many terms are computed before a derivation, so that a fault in them is reported as that.
const PROBED_TERMS: usize = 16;
/// A guess is made from so many terms of a formula, unless the caller says.
const SAMPLED_TERMS: usize = 200;
/// The same over a ring with parameters.
const SAMPLED_POLYNOMIALS: usize = 48;
/// A series that ends in an O() term is read up to that, or at least this far.
const SAMPLED_LIST: usize = 1 << 16;
/// A number is guessed from so many digits, unless it was given to more or the caller says.
const SAMPLED_DIGITS: usize = 200;
/// The highest degree that is tried for a number, unless the caller says.
pub const NUMBER_DEGREE: usize = 8;

/// What can be asked to be proved of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EquationKind {
    /// Its minimal polynomial.
    Algebraic,
    /// A linear differential equation.
    Differential,
    /// A linear recurrence for its coefficients.
    Recurrence,
}

pub enum Relation {
    /// A numerator and a denominator.
    Rational(Poly<Dynamic>, Poly<Dynamic>),
    Algebraic(Poly<PolyRing<Dynamic>>),
    Differential(DifferentialEquation<Dynamic>),
    Recurrence(Recurrence<Dynamic>),
}

/// A relation as it is written.
pub struct Equation {
    pub relation: Relation,
    pub text: String,
    /// The name of the series, or of the sequence in a recurrence.
    pub unknown: &'static str,
    /// The name that the coefficients are polynomials in.
    #[cfg_attr(not(feature = "bindings"), expect(dead_code))]
    pub variable: String,
}

/// The power series that `f` is. A fractional exponent among the typed terms is a fault at once.
pub fn power_series(f: &PuiseuxSeries<Dynamic>) -> Result<Series<Dynamic>> {
    let series = f.to_series();
    if !f.is_whole() {
        series.inspect(f.series().shape().given + 1, &|_, _| Ok(()))?;
    }
    Ok(series)
}

/// The same, for a derivation. That reads no terms, so a fault in the first few is looked for here.
pub fn to_derive_from(f: &PuiseuxSeries<Dynamic>) -> Result<Series<Dynamic>> {
    let series = power_series(f)?;
    series.known_terms(PROBED_TERMS)?;
    Ok(series)
}

/// A relation that the formula of the series proves.
pub fn derive(series: &Series<Dynamic>, kind: EquationKind) -> Result<Relation> {
    match kind {
        EquationKind::Algebraic => series.minimal_polynomial().map(Relation::Algebraic),
        EquationKind::Differential => series.differential_equation().map(Relation::Differential),
        EquationKind::Recurrence => series.recurrence().map(Relation::Recurrence),
    }
}

/// Writes a relation of a series in this variable.
pub fn write(series: &Series<Dynamic>, relation: Relation, variable: &str) -> Result<Equation> {
    let writer = Writer { series, variable };
    let text = match &relation {
        Relation::Rational(above, below) => writer.rational([above, below]),
        Relation::Algebraic(polynomial) => writer.algebraic(polynomial)?,
        Relation::Differential(equation) => writer.differential(equation)?,
        Relation::Recurrence(recurrence) => writer.recurrence(recurrence)?,
    };
    let (unknown, variable) = match relation {
        Relation::Recurrence(_) => (writer.sequence(), writer.index()),
        _ => (writer.unknown(), variable),
    };
    Ok(Equation { relation, text, unknown, variable: variable.into() })
}

/// An equation that fits some terms.
pub struct Guess {
    pub equation: Equation,
    /// Its solution, which continues the terms.
    pub series: Series<Dynamic>,
    /// How many more terms it fits than it takes to fix it.
    pub spare: usize,
}

/// The number of terms to guess from: as many as are known of those that were asked for, or of the usual number.
pub fn sample(series: &Series<Dynamic>, asked: Option<usize>, limits: &Limits) -> Result<usize> {
    let (ring, is_list) = (series.ring(), series.shape().truncated);
    let has_numbers = ring.is_finite() || ring.table(Internal).to_rational(&ring.one()).is_some();
    let most = match asked {
        Some(terms) => terms,
        None if is_list => series.shape().given.max(SAMPLED_LIST),
        None if has_numbers => SAMPLED_TERMS,
        None => SAMPLED_POLYNOMIALS,
    };
    if !is_list {
        size::admit_growth(limits, series, most, "the series", "ask for a smaller sample")?;
    }
    series.known_terms(most)
}

/// An equation that fits so many terms with some to spare, if one is found.
pub fn guess(series: &Series<Dynamic>, terms: usize, variable: &str) -> Result<Option<Guess>> {
    let Some(found) = series.guess(terms)? else { return Ok(None) };
    let relation = match found.relation() {
        guess::Relation::Rational(above, below) => Relation::Rational(above.clone(), below.clone()),
        guess::Relation::Algebraic(polynomial) => Relation::Algebraic(polynomial.clone()),
        guess::Relation::Holonomic(recurrence) => Relation::Recurrence(recurrence.clone()),
    };
    let equation = write(found.series(), relation, variable)?;
    Ok(Some(Guess { equation, series: found.series().clone(), spare: found.spare() }))
}

/// How many digits of a number to guess from, unless the caller says.
pub fn sampled_digits(reading: &Reading<Dynamic>) -> usize {
    SAMPLED_DIGITS.max(reading.deepest as usize)
}

/// A polynomial over Z that fits so many digits of a number with some to spare, if one is found.
pub fn guess_number(
    number: &Padic,
    degree: usize,
    digits: usize,
    limits: &Limits,
) -> Result<Option<NumberGuess>> {
    digits::admit(limits, number.completion(), degree + 1, digits as i64)?;
    number.guess(degree, digits)
}

/// The text of a polynomial, in brackets unless it is one number or name.
fn bracketed(text: String) -> String {
    if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
}

/// Writes the equations of one series.
struct Writer<'a> {
    series: &'a Series<Dynamic>,
    variable: &'a str,
}

impl Writer<'_> {
    /// The first of some names that has no other meaning.
    fn name(&self, choices: [&'static str; 3]) -> &'static str {
        let is_free = |name: &&str| {
            *name != self.variable && !NamedRing::of(self.series.ring()).has_constant(name)
        };
        choices.into_iter().find(is_free).unwrap_or(choices[0])
    }

    fn unknown(&self) -> &'static str {
        self.name(["y", "f", "A"])
    }

    fn sequence(&self) -> &'static str {
        self.name(["a", "u", "s"])
    }

    fn index(&self) -> &'static str {
        self.name(["n", "k", "m"])
    }

    /// The clauses for so many first terms of the unknown.
    fn conditions(&self, count: usize) -> Result<String> {
        let (ring, terms) = (
            self.series.ring(),
            self.series.coefficients(self.series.known_terms(count.min(MOST_INITIAL_TERMS))?)?,
        );
        if terms.len() > DERIVATIVE_TERMS || terms.len() > 1 && !ring.characteristic().is_zero() {
            return Ok(format!(
                ", starting [{}]",
                terms.iter().map(|c| ring.format(c)).collect::<Vec<_>>().join(", ")
            ));
        }
        let clause = |(k, c): (usize, &Scalar)| {
            format!(
                ", {}{}(0) = {}",
                self.unknown(),
                "'".repeat(k),
                ring.format(&ring.mul(c, &ring.int(k.max(1) as i64)))
            )
        };
        Ok(terms.iter().enumerate().map(clause).collect())
    }

    fn polynomial(&self, polynomial: &Poly<PolyRing<Dynamic>>, unknown: &str) -> String {
        polynomial
            .clone()
            .over(PolyRing::new(self.series.ring().clone(), self.variable))
            .format(unknown)
    }

    fn rational(&self, parts: [&Poly<Dynamic>; 2]) -> String {
        parts.map(|part| bracketed(part.format(self.variable))).join("/")
    }

    fn algebraic(&self, polynomial: &Poly<PolyRing<Dynamic>>) -> Result<String> {
        let count = branch_length(
            &Arithmetic::new(self.series.ring(), &Allowance::unlimited()),
            polynomial.coefficients(),
            self.series,
        )?;
        let left = self.polynomial(polynomial, &format!("{}({})", self.unknown(), self.variable));
        Ok(format!("{left} = 0{}", self.conditions(count)?))
    }

    fn differential(&self, equation: &DifferentialEquation<Dynamic>) -> Result<String> {
        Ok(equation.format(self.unknown(), self.variable)
            + &self.conditions(equation.steps().regular_from()?)?)
    }

    fn recurrence(&self, recurrence: &Recurrence<Dynamic>) -> Result<String> {
        let (ring, name) = (self.series.ring(), self.sequence());
        let count =
            recurrence.determining_terms()?.max(recurrence.order()).clamp(1, MOST_INITIAL_TERMS);
        let terms = self.series.coefficients(self.series.known_terms(count)?)?;
        let clauses =
            terms.iter().enumerate().map(|(n, c)| format!(", {name}({n}) = {}", ring.format(c)));
        Ok(recurrence.format(name, self.index()) + &clauses.collect::<String>())
    }
}
