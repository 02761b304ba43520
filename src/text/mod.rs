//! Reading expressions as other systems print them and as people type them.
//!
//! An [`Expression`] is read once, and then turned into a series, a polynomial, a p-adic number or
//! a curve over the ring of your choice. `docs/input.md` lists the accepted forms. For Z and Q,
//! `str::parse` goes straight to a [`Series`](crate::Series), a [`Poly`] or a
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

#[cfg(feature = "commands")]
mod cautions;
mod curves;
mod evaluate;
mod file;
mod homogeneous;
mod limits;
#[cfg(feature = "bindings")]
pub(crate) mod operand;
mod options;
#[cfg(feature = "commands")]
pub(crate) mod radicals;
mod resolve;
mod sums;
mod syntax;
mod targets;

#[cfg(feature = "commands")]
pub(crate) use evaluate::completed;
pub(crate) use evaluate::rings::erased::ReadableRing;
pub use evaluate::rings::readable::Readable;
#[cfg(feature = "bindings")]
pub(crate) use evaluate::rings::readable::solve_for_constants;
#[cfg(feature = "commands")]
pub(crate) use evaluate::rings::table::ReadingTable;
#[cfg(any(feature = "commands", feature = "save"))]
pub(crate) use evaluate::values::reading;
pub use file::{FileOptions, Tail, decode, lines};
pub use limits::Limits;
#[cfg(feature = "bindings")]
pub(crate) use syntax::lexer::GREEK;
#[cfg(feature = "bindings")]
pub(crate) use {evaluate::integral, syntax::numerals};

use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::curve::Center;
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::error::{Error, Result, error};
use num_bigint::BigInt;
use std::str::FromStr;
use std::sync::Arc;
use syntax::function::Function;
use syntax::source::{self, Source, Text};
use syntax::statement::Statement;
use syntax::tree::{Op, Operator, Tree};
use syntax::warnings::Warnings;

/// Writes a sum of printed coefficients times powers of a variable, with the signs and brackets
/// that the reader takes back.
///
/// ```
/// let terms = [("-1".to_string(), 0), ("1 + t".to_string(), 2)];
/// assert_eq!(seriatim::text::format_terms(terms, "y"), "-1 + (1 + t)*y^2");
/// ```
pub fn format_terms(terms: impl IntoIterator<Item = (String, i64)>, variable: &str) -> String {
    crate::algebra::poly::format_terms(
        terms.into_iter().map(|(c, n)| (c, crate::algebra::poly::monomial(variable, n.into()))),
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
    is_dirichlet: bool,
    settings: Settings,
    /// What it was read from, if an option may change the reading.
    text: Option<Arc<Text>>,
    /// The call that made it; `None` for one that the reader makes for itself.
    call: Option<Stamp>,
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
    /// The variables of a series by total degree. They take the place of that one.
    coordinates: Vec<String>,
    center: Option<Center>,
    /// What is asserted of the order of a term, in its index as the one parameter.
    order: Option<Arc<Tree>>,
    /// Whether it is read as a Dirichlet series, to the power series with the same coefficients.
    is_dirichlet: bool,
}

impl Settings {
    fn new(limits: &Limits) -> Settings {
        Settings {
            limits: *limits,
            variable: None,
            coordinates: Vec::new(),
            center: None,
            order: None,
            is_dirichlet: false,
        }
    }

    /// The names that are said to be variables.
    fn declared(&self) -> Vec<&str> {
        self.variable.iter().chain(&self.coordinates).map(String::as_str).collect()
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
        let expression = match text.rsplit_once(", starting ") {
            Some((equation, terms)) => {
                Expression::parse_whole(equation, definitions, limits)?.with_initial(terms)
            }
            None => Expression::parse_whole(text, definitions, limits),
        };
        let call = stamp!(Parse, text, Item::list(definitions.iter().copied()), limits.item());
        Ok(Expression { call: Some(call), ..expression? })
    }

    fn parse_whole(text: &str, definitions: &[&str], limits: &Limits) -> Result<Expression> {
        budget::stoppable(|| {
            let mut text = Text::new(text, definitions, limits)?;
            if text.line.zeros > 0 {
                let zeros = format!("[{}]", vec!["0"; text.line.zeros].join(","));
                text.initial.push(source::tokens(&zeros, limits, &mut text.warnings)?);
            }
            Expression::from_text(Arc::new(text), Settings::new(limits))
        })
    }

    fn of(statement: Statement, limits: &Limits) -> Expression {
        Expression {
            statement,
            solved: None,
            label: None,
            is_exponential: false,
            is_dirichlet: false,
            settings: Settings::new(limits),
            text: None,
            call: None,
        }
    }

    fn from_text(text: Arc<Text>, settings: Settings) -> Result<Expression> {
        let source = Source::new(&text, &settings.declared(), small_polynomial)?;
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
                (statement, solved) => {
                    (statement.map_err(|error| source.blaming_prose(error))?, solved)
                }
            };
        let may_be_read_again = text.may_be_read_again() || statement.warnings.has_wider_reading;
        let mut expression = Expression {
            statement,
            solved,
            label: source.label,
            is_exponential: source.is_exponential,
            is_dirichlet: text.line.is_dirichlet,
            settings,
            text: may_be_read_again.then(|| Arc::clone(&text)),
            call: None,
        };
        text.initial.iter().try_for_each(|terms| expression.start_with(terms))?;
        Ok(expression)
    }

    /// Whether the text was labelled as an exponential generating function.
    pub fn is_exponential(&self) -> bool {
        self.is_exponential
    }

    /// Whether the text was labelled as a Dirichlet generating function. Only [`Expression::to_dirichlet`] reads such a text.
    pub fn is_dirichlet(&self) -> bool {
        self.is_dirichlet
    }

    /// The name that is the variable, if the text has it and no other is chosen.
    fn usual_variable(&self) -> &'static str {
        if self.is_dirichlet { "s" } else { "x" }
    }

    /// The same text as a Dirichlet series, whose reading is the power series with the same coefficients.
    pub(crate) fn as_dirichlet(&self) -> Expression {
        let settings = Settings { is_dirichlet: true, ..self.settings.clone() };
        Expression { settings, is_dirichlet: true, ..self.clone() }
    }

    /// Notes on forms that have two readings, each saying which was taken, and on parts of the text that are not used.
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

    /// Whether its value may have the logarithm of the variable.
    #[cfg(feature = "commands")]
    pub(crate) fn may_have_logarithms(&self) -> bool {
        use crate::engine::padic::Analytic::Log;
        let gives_one = |node: &syntax::tree::Node| {
            matches!(
                node.op,
                Op::Call(Function::Analytic(Log) | Function::Integral | Function::Formula(_), _)
            )
        };
        let trees =
            self.solved.iter().flat_map(|solved| solved.statement.trees()).chain(self.trees());
        !self.is_dirichlet
            && trees
                .into_iter()
                .any(|tree| has_name_in_exponent(tree) || tree.nodes().iter().any(gives_one))
    }

    /// Whether the text has an O() term or a `Mod`.
    pub fn is_inexact(&self) -> bool {
        self.has_unknown_part(Function::is_inexact)
    }

    /// The same, except that a residue is exact in positive characteristic.
    fn is_inexact_over<R: Ring>(&self, ring: &R) -> bool {
        let has_residues = ring.characteristic() != BigInt::ZERO;
        self.has_unknown_part(|f| f.is_inexact() && !(has_residues && f == Function::Mod))
    }

    fn has_unknown_part(&self, is_inexact: impl Fn(Function) -> bool) -> bool {
        self.trees().into_iter().any(|tree| {
            if matches!(tree.op(tree.root()), Op::Call(Function::Recurrence, _)) {
                return false;
            }
            // Initial terms are only compared.
            let root = (0..=tree.root())
                .rfind(|&index| matches!(tree.op(index), Op::Call(Function::Start, _)));
            let end = root.and_then(|root| tree.operands(root).last()).unwrap_or(tree.root());
            tree.nodes()[..=end].iter().any(|node| match node.op {
                Op::Call(function, _) => is_inexact(function),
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

/// The polynomial over Q that a tree denotes. A large one is left to the solver.
fn small_polynomial(tree: &Tree) -> Option<Poly<Rationals>> {
    const SMALL: Limits = Limits::new().with_degree(64).with_exponent(64).with_literal(200);
    let statement = Statement::of(tree.clone(), Warnings::default());
    Expression::of(statement, &SMALL).to_polynomial(&Rationals).ok()
}

fn not_polynomial() -> Error {
    error!(Domain, "a polynomial is expected, not a series")
}
