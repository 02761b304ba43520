//! Reading expressions as other systems print them and as people type them.
//!
//! An [`Expression`] is read once, and then turned into a series, a polynomial, a p-adic number or
//! a curve over the ring of your choice. `docs/input.md` lists the accepted forms. For Z and Q,
//! `str::parse` goes straight to a [`Series`], a [`Poly`] or a [`Germ`].
//!
//! ```
//! use seriatim::{Integers, Series, Zmod, text::Expression};
//!
//! let f: Series<Integers> = r"\frac{1}{1 - x - x^2}".parse()?;
//! assert_eq!(f.coefficient(10)?, 89.into());
//!
//! let g = "1 + 9T²".parse::<Expression>()?.to_series(&Zmod::new(7)?)?;
//! assert_eq!(g.to_string(), "1 + 2*x^2");
//! # Ok::<(), seriatim::Error>(())
//! ```

mod definitions;
mod evaluate;
mod file;
mod functions;
mod lexer;
mod limits;
mod names;
mod parser;
mod readable;
mod value;

pub use file::{FileOptions, Tail, decode};
pub use limits::Limits;
pub use readable::Readable;

use crate::budget;
use crate::curve::{Germ, Plane};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::field::Field;
use crate::padic::{Padic, Qp};
use crate::poly::{Poly, PolyRing};
use crate::ring::{Integers, Rationals};
use crate::series::Series;
use num_bigint::BigInt;
use parser::{Function, Op, Program};
use std::str::FromStr;

/// Writes a sum of printed coefficients times powers of a variable, with the signs and brackets
/// that the reader takes back.
///
/// ```
/// let terms = [("-1".to_string(), 0), ("1 + t".to_string(), 2)];
/// assert_eq!(seriatim::text::format_terms(terms, "y"), "-1 + (1 + t)*y^2");
/// ```
pub fn format_terms(terms: impl IntoIterator<Item = (String, i64)>, variable: &str) -> String {
    crate::poly::format_terms(
        terms.into_iter().map(|(c, n)| (c, crate::poly::monomial(variable, n.into()))),
    )
}

/// A line and a column, from 1.
type Position = (usize, usize);

/// Text that has been read, and can be evaluated over any [`Readable`] ring.
#[derive(Clone, Debug)]
pub struct Expression {
    program: Program,
    definitions: Vec<(String, Program)>,
    warnings: Vec<String>,
    limits: Limits,
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Expression> {
        Expression::parse(text, &[], &Limits::new())
    }
}

impl Expression {
    /// Reads `text`, in which the names of `definitions` may appear. Each definition has the form
    /// `NAME = EXPRESSION`, and may use itself and the others.
    ///
    /// ```
    /// use seriatim::{Integers, text::{Expression, Limits}};
    ///
    /// let expression = Expression::parse("C^2", &["C = 1 + x*C^2"], &Limits::new())?;
    /// assert_eq!(expression.to_series(&Integers)?.coefficient(3)?, 14.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// A syntax error with its position, or a limit that is exceeded.
    pub fn parse(text: &str, definitions: &[&str], limits: &Limits) -> Result<Expression> {
        budget::stoppable(|| {
            let definitions = definitions
                .iter()
                .map(|text| definitions::split(text))
                .collect::<Result<Vec<_>>>()?;
            let defined: Vec<&str> = definitions.iter().map(|(name, _)| name.as_str()).collect();
            if let Some(name) =
                defined.iter().enumerate().find(|(i, name)| defined[..*i].contains(name))
            {
                bail!(Syntax, "{} is defined twice", name.1);
            }
            let mut warnings = Vec::new();
            let mut read = |text: &str| {
                parser::parse(
                    names::resolve(lexer::tokens(text, limits)?, &defined, &mut warnings)?,
                    limits,
                    &mut warnings,
                )
            };
            let program = read(text)?;
            let body = |(name, body): &(String, String)| {
                let within = |error: Error| {
                    Error::new(error.kind(), format!("in the definition of {name}, {error}"))
                };
                Ok((name.clone(), read(body).map_err(within)?))
            };
            let definitions = definitions.iter().map(body).collect::<Result<_>>()?;
            Ok(Expression { program, definitions, warnings, limits: *limits })
        })
    }

    /// Notes on forms that have two readings, each saying which was taken.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn ops(&self) -> impl Iterator<Item = &(Op, Position)> {
        self.program.iter().chain(self.definitions.iter().flat_map(|(_, program)| program))
    }

    /// The distinct names that are neither defined nor constants of the ring.
    fn free_names(&self, is_constant: impl Fn(&str) -> bool) -> Vec<(&str, Position)> {
        let mut names: Vec<(&str, Position)> = Vec::new();
        for (op, position) in self.ops() {
            if let Op::Name(name) = op
                && names.len() < 3
                && !names.iter().any(|(known, _)| known == name)
                && !self.definitions.iter().any(|(defined, _)| defined == name)
                && !is_constant(name)
            {
                names.push((name, *position));
            }
        }
        names
    }

    /// The name of the variable over this ring, if the text has one.
    ///
    /// # Errors
    /// If it has two.
    pub fn variable<R: Readable>(&self, ring: &R) -> Result<Option<&str>> {
        match self.free_names(|name| ring.constant(name).is_some())[..] {
            [] => Ok(None),
            [(name, _)] => Ok(Some(name)),
            [(first, _), (second, position), ..] => Err(error!(
                Domain,
                "{second} is a second variable beside {first}; over {} there is only one",
                ring.name()
            )
            .at(position)),
        }
    }

    /// The m of the first `Mod(a, m)` whose m is written as an integer.
    pub fn modulus(&self) -> Option<BigInt> {
        self.program.windows(2).find_map(|pair| match pair {
            [(Op::Number(m), _), (Op::Call(Function::Mod, 2), _)] => {
                m.is_integer().then(|| m.to_integer())
            }
            _ => None,
        })
    }

    /// The series over a ring. If it is a polynomial or rational, it must be small enough to write
    /// out within the [`Limits`].
    ///
    /// # Errors
    /// If the text does not denote a power series in one variable over the ring. Faults in later
    /// coefficients of an opaque series show when those are read.
    pub fn to_series<R: Readable>(&self, ring: &R) -> Result<Series<R>> {
        readable::series(self, ring, true)
    }

    /// As [`Expression::to_series`], for a series of which only the first terms will be read: it
    /// may be as large as (1 + x)^100000000.
    ///
    /// # Errors
    /// As [`Expression::to_series`].
    pub fn to_expansion<R: Readable>(&self, ring: &R) -> Result<Series<R>> {
        readable::series(self, ring, false)
    }

    /// The polynomial over a ring.
    ///
    /// # Errors
    /// If the text is not a polynomial, and as [`Expression::to_series`].
    pub fn to_polynomial<R: Readable>(&self, ring: &R) -> Result<Poly<R>> {
        self.to_series(ring)?.to_polynomial()?.ok_or_else(not_polynomial)
    }

    /// The element of a ring.
    ///
    /// # Errors
    /// If the text has a variable, or is not in the ring.
    pub fn to_element<R: Readable>(&self, ring: &R) -> Result<R::Element> {
        if let Some(&(name, position)) =
            self.free_names(|name| ring.constant(name).is_some()).first()
        {
            return Err(error!(
                Domain,
                "a number is expected, and {name} is not one in {}",
                ring.name()
            )
            .at(position));
        }
        match self.to_series(ring)?.to_polynomial()? {
            Some(constant) if constant.deg() == 0 => Ok(constant.coefficient(0)),
            _ => bail!(Domain, "a number is expected, not a series"),
        }
    }

    /// The p-adic number. `O(p^k)` makes it inexact, and `p` stands for the prime.
    ///
    /// # Errors
    /// As [`Expression::to_element`]. Faults such as a missing square root show on reading.
    pub fn to_padic(&self, field: &Qp) -> Result<Padic> {
        self.to_element(field)
    }

    /// Whether the text has an O() term or a `Mod`.
    pub fn is_inexact(&self) -> bool {
        self.ops().any(|(op, _)| {
            matches!(
                op,
                Op::Call(Function::BigO | Function::Mod | Function::Ser | Function::SeriesData, _)
                    | Op::Table { truncated: true, .. }
            )
        })
    }

    /// The series over Q_p. It is computed over Q if the text allows, which keeps it exact.
    ///
    /// # Errors
    /// As [`Expression::to_series`].
    pub fn to_padic_series(&self, field: &Qp) -> Result<Series<Qp>> {
        let rational =
            self.to_series(&Rationals).and_then(|series| series.known_terms(1).map(|_| series));
        match rational {
            Ok(series) => field.embed_rational(&series),
            Err(error) if error.kind() == ErrorKind::Domain => self.to_series(field),
            Err(error) => Err(error),
        }
    }

    /// The names that play x and y in [`Expression::to_plane_curve`]: `x` and `y` themselves where
    /// they appear, and other names in alphabetical order.
    ///
    /// # Errors
    /// If there is a third variable.
    pub fn plane_variables<K: Readable>(&self, field: &K) -> Result<[&str; 2]> {
        let mut names = self.free_names(|name| field.constant(name).is_some());
        if let Some(&(third, position)) = names.get(2) {
            return Err(
                error!(Domain, "{third} is a third variable; a plane curve has two").at(position)
            );
        }
        names.sort_by_key(|(name, _)| {
            (!name.eq_ignore_ascii_case("x"), name.eq_ignore_ascii_case("y"), *name)
        });
        Ok(match names[..] {
            [(first, _), (second, _)] => [first, second],
            [(only, _)] if only.eq_ignore_ascii_case("y") => ["x", only],
            [(only, _)] => [only, "y"],
            _ => ["x", "y"],
        })
    }

    /// The polynomial in y over K\[x\].
    ///
    /// # Errors
    /// If the text is not a polynomial in at most two variables.
    pub fn to_plane_curve<K: Field + Readable>(&self, field: &K) -> Result<Plane<K>> {
        let [x, _] = self.plane_variables(field)?;
        let ring = PolyRing::new(field.clone(), x);
        let polynomial = self.to_polynomial(&ring).map_err(|error| match error.kind() {
            ErrorKind::Domain | ErrorKind::NotDivisible => {
                error.adding("a curve must be a polynomial")
            }
            _ => error,
        })?;
        Ok(polynomial.over(PolyRing::new(field.clone(), "x")))
    }
}

fn not_polynomial() -> Error {
    error!(Domain, "a polynomial with exact coefficients is expected, not a series")
}

macro_rules! from_str {
    ($($type:ty: |$expression:ident| $body:expr;)+) => {$(
        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<$type> {
                let $expression: Expression = text.parse()?;
                $body
            }
        }
    )+};
}

from_str! {
    Series<Integers>: |expression| expression.to_series(&Integers);
    Series<Rationals>: |expression| expression.to_series(&Rationals);
    Poly<Integers>: |expression| expression.to_polynomial(&Integers);
    Poly<Rationals>: |expression| expression.to_polynomial(&Rationals);
    Germ<Rationals>: |expression| expression.to_plane_curve(&Rationals).map(Germ::from);
}
