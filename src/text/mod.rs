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

mod agreement;
mod algebra;
mod arithmetic;
mod brackets;
mod calculus;
#[cfg(feature = "commands")]
mod cautions;
mod clauses;
pub(crate) mod completed;
mod constants;
pub(crate) mod curves;
mod definitions;
mod detours;
mod equations;
mod estimate;
mod evaluate;
mod file;
mod folds;
mod forms;
mod formula_line;
mod function;
mod functions;
#[cfg(feature = "bindings")]
pub(crate) mod given;
mod higher;
pub(crate) mod integral;
mod label;
mod lexer;
mod limits;
mod linear_form;
mod linking;
mod multiples;
mod notation;
#[cfg(feature = "bindings")]
pub(crate) mod numerals;
mod parser;
mod powers;
#[cfg(feature = "commands")]
pub(crate) mod radicals;
mod ranges;
mod readable;
pub(crate) mod reading;
mod recurrence;
mod resolve;
mod rules;
mod scalar;
mod sparse;
mod statement;
mod targets;
mod term;
mod transcendental;
mod tree;
mod unknowns;
mod value;
mod warnings;
mod words;

pub use file::{FileOptions, Tail, decode, lines};
#[cfg(feature = "bindings")]
pub(crate) use lexer::GREEK;
pub use limits::Limits;
pub use readable::Readable;

use crate::budget;
use crate::curve::Center;
use crate::error::{Error, Result, bail, error};
use function::Function;
use num_bigint::BigInt;
use statement::{Source, Statement};
use std::str::FromStr;
use std::sync::Arc;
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
    statement: Statement,
    /// For an equation such as `A = x + A^2`, which is also a curve, its reading as one for a series.
    solved: Option<Solved>,
    /// The name in a leading `f =` that was skipped.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    label: Option<String>,
    is_exponential: bool,
    settings: Settings,
}

#[derive(Clone, Debug)]
struct Solved {
    unknown: String,
    /// Whether it is meant even without initial terms.
    is_likely: bool,
    statement: Statement,
}

/// What is said of an expression beside its text.
#[derive(Clone, Debug)]
struct Settings {
    limits: Limits,
    variable: Option<String>,
    center: Option<Center>,
    /// What is asserted of the order of a term, in its index as the one parameter.
    order: Option<Arc<Tree>>,
}

impl Settings {
    fn new(limits: &Limits) -> Settings {
        Settings { limits: *limits, variable: None, center: None, order: None }
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Expression> {
        Expression::parse(text, &[], &Limits::new())
    }
}

impl Expression {
    /// Reads `text`, in which the names of `definitions` may appear. Each definition has the form
    /// `NAME = EXPRESSION`, and may use itself and the others; or it is an equation in an unknown.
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
        match text.rsplit_once(", starting ") {
            Some((equation, terms)) => {
                Expression::parse_whole(equation, definitions, limits)?.with_initial(terms)
            }
            None => Expression::parse_whole(text, definitions, limits),
        }
    }

    fn parse_whole(text: &str, definitions: &[&str], limits: &Limits) -> Result<Expression> {
        budget::stoppable(|| {
            let mut warnings = Warnings::default();
            let line = formula_line::read(text, &mut warnings);
            let source = Source::new(&line.text, definitions, line.is_labelled, limits, warnings)?;
            let recurrence = source.recurrence()?;
            let solved = source.bare_unknown().filter(|_| recurrence.is_none()).and_then(
                |(unknown, is_likely)| {
                    Some(Solved {
                        statement: source.statement(Some(&unknown)).ok()?,
                        unknown,
                        is_likely,
                    })
                },
            );
            let (statement, solved) =
                match (recurrence.map_or_else(|| source.statement(None), Ok), solved) {
                    (Err(_), Some(solved)) if solved.is_likely => (solved.statement, None),
                    (statement, solved) => (statement?, solved),
                };
            Ok(Expression {
                statement,
                solved,
                label: source.label,
                is_exponential: line.is_exponential,
                settings: Settings::new(limits),
            })
        })
    }

    /// The same with initial terms, such as `1 + x + O(x^2)`, `[1, 1]` or `B = [0, 1]`. They choose among the
    /// solutions of an equation, and are checked against any other series.
    ///
    /// ```
    /// use seriatim::{Rationals, text::Expression};
    ///
    /// let airy = "y''(x) = x*y(x)".parse::<Expression>()?.with_initial("[1, 0]")?;
    /// assert_eq!(format!("{:.7}", airy.to_series(&Rationals)?), "1 + 1/6*x^3 + 1/180*x^6 + O(x^7)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// A syntax error, or a name that is not defined.
    pub fn with_initial(mut self, text: &str) -> Result<Expression> {
        self.statement = self.solved.take().map_or(self.statement, |solved| solved.statement);
        let (name, terms) = text
            .split_once('=')
            .map_or((None, text), |(name, terms)| (name.split('(').next().map(str::trim), terms));
        let terms = budget::stoppable(|| clauses::expression(terms, &[], &self.settings.limits))?;
        let terms = terms.with_open_table();
        let Statement { tree, definitions, .. } = &mut self.statement;
        if let (None, Some(completed)) = (name, recurrence::with_initial(tree, &terms)) {
            *tree = Arc::new(completed);
            return Ok(self);
        }
        let recursive: Vec<usize> = definitions::needed(tree, definitions)
            .into_iter()
            .filter(|group| group.is_recursive)
            .flat_map(|group| group.members)
            .filter(|&i| !definitions[i].takes_arguments())
            .collect();
        let is_main = |i: &usize| {
            matches!(tree.op(0), Op::Name(name) if *name == definitions[*i].head.name)
                && (tree.root() == 0
                    || definitions[*i].is_equation()
                    || tree
                        .nodes()
                        .iter()
                        .any(|node| matches!(node.op, Op::Call(Function::Agreement, _))))
        };
        let only_implicit = || {
            recursive
                .iter()
                .copied()
                .find(|&i| definitions[i].is_equation())
                .filter(|_| recursive.len() == 1)
        };
        let place = match name {
            Some(name) => Some(
                definitions.iter().position(|definition| definition.head.name == name).ok_or_else(
                    || error!(Domain, "{name} is not defined, so it has no initial terms"),
                )?,
            ),
            None => recursive.iter().copied().find(is_main).or_else(only_implicit),
        };
        match place.map(|place| &mut definitions[place]) {
            Some(definition) if definition.initial.is_some() && name.is_some() => {
                bail!(Domain, "the initial terms of {} are given twice", definition.head.name)
            }
            Some(definition) if definition.initial.is_none() => {
                definition.initial = Some(Arc::new(terms))
            }
            _ => *tree = Arc::new(tree.joined(Op::Call(Function::Start, 2), &terms)),
        }
        Ok(self)
    }

    /// The same with this name as the variable of the series. Other names must then be constants of the ring;
    /// see [`Expression::parameters`].
    #[must_use]
    pub fn with_variable(mut self, name: &str) -> Expression {
        self.settings.variable = Some(name.into());
        self
    }

    /// The same as a series in x - a, or in 1/x.
    #[must_use]
    pub fn with_center(mut self, center: Center) -> Expression {
        self.settings.center = Some(center)
            .filter(|center| !matches!(center, Center::Point(a) if num_traits::Zero::is_zero(a)));
        self
    }

    /// The same with an assertion, for each infinite sum or product that is not proved to converge: term k, or
    /// factor k less 1, has at least this order. The one name in the text stands for k. Each term that is built
    /// is checked.
    ///
    /// # Errors
    /// A syntax error.
    pub fn with_order(mut self, text: &str) -> Result<Expression> {
        let tree = budget::stoppable(|| clauses::expression(text, &[], &self.settings.limits))?;
        let index: Vec<String> = tree.names().take(1).map(|(name, _)| name.into()).collect();
        self.settings.order = Some(Arc::new(linking::bound(&tree, &index)));
        Ok(self)
    }

    /// Whether the text was labelled as an exponential generating function.
    pub fn is_exponential(&self) -> bool {
        self.is_exponential
    }

    /// Notes on forms that have two readings, each saying which was taken.
    pub fn warnings(&self) -> &[String] {
        let solved = self
            .solved
            .as_ref()
            .filter(|solved| solved.is_likely && self.statement.tree.mentions("x"));
        solved.map_or(&self.statement, |solved| &solved.statement).warnings.all()
    }

    fn trees(&self) -> Vec<&Tree> {
        self.statement.trees()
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
        self.settings.center.is_none()
            && !self.trees().into_iter().any(has_name_in_exponent)
            && self.trees().into_iter().flat_map(Tree::nodes).all(|node| match &node.op {
                Op::Number(value) => value.is_integer(),
                Op::Binary(operator) => *operator != Operator::Divide,
                Op::Call(function, _) => function.keeps_integers(),
                Op::Invoke(..) => false,
                _ => true,
            })
    }

    /// Whether the text has an O() term or a `Mod`.
    pub fn is_inexact(&self) -> bool {
        self.trees().into_iter().any(|tree| {
            if matches!(tree.op(tree.root()), Op::Call(Function::Recurrence, _)) {
                return false;
            }
            // Initial terms are only compared.
            let root = (0..=tree.root())
                .rfind(|&index| matches!(tree.op(index), Op::Call(Function::Start, _)));
            let end = root.and_then(|root| tree.operands(root).last()).unwrap_or(tree.root());
            tree.nodes()[..=end].iter().any(|node| match node.op {
                Op::Call(function, _) => function.is_inexact(),
                Op::Table { truncated, .. } => truncated,
                _ => false,
            })
        })
    }
}

fn has_name_in_exponent(tree: &Tree) -> bool {
    let mut last_name = None;
    (0..=tree.root()).any(|index| {
        last_name = matches!(tree.op(index), Op::Name(_)).then_some(index).or(last_name);
        matches!(tree.op(index), Op::Binary(Operator::Power))
            && last_name >= Some(tree.subterm(index - 1).start)
    })
}

fn not_polynomial() -> Error {
    error!(Domain, "a polynomial is expected, not a series")
}
