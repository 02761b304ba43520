//! Reading expressions as other systems print them and as people type them.
//!
//! An [`Expression`] is read once, and then turned into a series, a polynomial, a p-adic number or
//! a curve over the ring of your choice. `docs/input.md` lists the accepted forms. For Z and Q,
//! `str::parse` goes straight to a [`Series`](crate::Series), a [`Poly`](crate::Poly) or a
//! [`Germ`](crate::curve::Germ).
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

mod algebra;
#[cfg(feature = "commands")]
mod cautions;
pub(crate) mod completed;
mod definitions;
mod evaluate;
mod file;
mod function;
mod functions;
mod integral;
mod label;
mod lexer;
mod limits;
mod parser;
mod powers;
mod readable;
pub(crate) mod reading;
mod resolve;
mod sparse;
mod targets;
mod tree;
mod value;
mod warnings;
mod words;

pub use file::{FileOptions, Tail, decode, lines};
pub use limits::Limits;
pub use readable::Readable;

use crate::budget;
use crate::error::{Error, Result, error};
use definitions::{Definition, Head};
use function::Function;
use num_bigint::BigInt;
use std::str::FromStr;
use tree::{Op, Operator, Tree};
use warnings::Warnings;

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
    tree: Tree,
    definitions: Vec<Definition>,
    /// The name in a leading `f =` that was skipped.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    label: Option<String>,
    warnings: Warnings,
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
            let (heads, bodies) = definitions::split(definitions)?;
            let mut warnings = Warnings::default();
            let (tree, label) = parse(text, &heads, limits, &mut warnings)?;
            let mut definitions = Vec::new();
            for (head, body) in heads.iter().zip(&bodies) {
                let mut notes = Warnings::default();
                let within = |text: &dyn std::fmt::Display| {
                    format!("in the definition of {}, {text}", head.name)
                };
                let (body, _) = parse(body, &heads, limits, &mut notes)
                    .map_err(|error| Error::new(error.kind(), within(&error)))?;
                notes.all().iter().for_each(|note| warnings.add(within(note)));
                definitions.push(Definition { head: head.clone(), body });
            }
            Ok(Expression { tree, definitions, label, warnings, limits: *limits })
        })
    }

    /// Notes on forms that have two readings, each saying which was taken.
    pub fn warnings(&self) -> &[String] {
        self.warnings.all()
    }

    /// The m of the first `Mod(a, m)` whose m is written as an integer.
    pub fn modulus(&self) -> Option<BigInt> {
        let mut pairs = self.trees().into_iter().flat_map(|tree| tree.nodes().windows(2));
        pairs.find_map(|pair| match (&pair[0].op, &pair[1].op) {
            (Op::Number(m), Op::Call(Function::Mod, 2)) => m.is_integer().then(|| m.to_integer()),
            _ => None,
        })
    }

    /// Whether it has only operations that no ring can fail to have.
    pub(crate) fn stays_in_ring(&self) -> bool {
        self.trees().into_iter().flat_map(Tree::nodes).all(|node| match &node.op {
            Op::Number(value) => value.is_integer(),
            Op::Binary(operator) => *operator != Operator::Divide,
            Op::Call(function, _) => function.keeps_integers(),
            _ => true,
        })
    }

    /// Whether the text has an O() term or a `Mod`.
    pub fn is_inexact(&self) -> bool {
        self.trees().into_iter().flat_map(Tree::nodes).any(|node| match node.op {
            Op::Call(function, _) => function.is_inexact(),
            Op::Table { truncated, .. } => truncated,
            _ => false,
        })
    }
}

/// One text as a tree, with its label.
fn parse(
    text: &str,
    heads: &[Head],
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<(Tree, Option<String>)> {
    let mut tokens = lexer::tokens(text, limits, warnings)?;
    let label = label::strip(&mut tokens);
    let tree = parser::parse(words::classify(&tokens, heads, warnings)?, limits, warnings)?;
    definitions::warn_of_applications(&tree, heads, warnings);
    Ok((tree, label))
}

fn not_polynomial() -> Error {
    error!(Domain, "a polynomial is expected, not a series")
}
