//! The parts of a statement, as trees and definitions.

use super::definitions::{self, Definition, Form, Head};
use super::unknowns::is_capital;
use super::{head, is_equals};
use crate::error::{Error, Result};
use crate::text::Limits;
use crate::text::syntax::brackets::{Slice, bracketed, mentions, split};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{self, Symbol, Word};
use crate::text::syntax::lexicon::Lexicon;
use crate::text::syntax::notation;
use crate::text::syntax::tree::{Op, Operator, Tree};
use crate::text::syntax::warnings::Warnings;
use crate::text::syntax::{lexer, parser, words};
use std::sync::Arc;

/// The indices in an option or a formula are numbered from here, apart from those of the text.
const FIRST_INDEX_APART: u32 = 1 << 20;

/// The number of primes in `A'` or `A''(x)`, if the other side shows the same variable.
fn derivative(tokens: Slice<'_>, name: &str, other_side: Slice<'_>) -> Option<usize> {
    let primes = tokens.iter().skip(1).take_while(|(token, _)| *token == Symbol('\'')).count();
    let plain = head(&[tokens.get(..1)?, &tokens[1 + primes..]].concat())?;
    let is_at_variable = |at: &String| at != name && !is_capital(at) && mentions(other_side, at);
    (primes > 0
        && plain.name == name
        && plain.parameters.len() < 2
        && plain.parameters.iter().all(is_at_variable))
    .then_some(primes)
}

pub struct Reader<'a> {
    pub heads: &'a [Head],
    pub lexicon: &'a Lexicon,
    pub limits: &'a Limits,
    pub indices: u32,
    pub warnings: Warnings,
    pub definitions: Vec<Definition>,
}

/// A formula of the library's own, in which these names are defined.
pub fn expression(text: &str, heads: &[Head], limits: &Limits) -> Result<Tree> {
    let mut warnings = Warnings::default();
    let tokens = lexer::tokens(text, limits, &mut warnings)?;
    alone(&tokens, heads, &Lexicon::new(&[&tokens], &[], false), limits, &mut warnings)
}

/// The value of an option, such as initial terms.
pub fn option(
    tokens: Slice<'_>,
    variables: &[&str],
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Tree> {
    let mut lexicon = Lexicon::new(&[tokens], variables, false);
    // It is too short to show whether it is in Singular's form.
    lexicon.has_operators = true;
    alone(tokens, &[], &lexicon, limits, warnings)
}

fn alone(
    tokens: Slice<'_>,
    heads: &[Head],
    lexicon: &Lexicon,
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Tree> {
    let mut reader = Reader {
        heads,
        lexicon,
        limits,
        indices: FIRST_INDEX_APART,
        warnings: std::mem::take(warnings),
        definitions: Vec::new(),
    };
    let tree = reader.tree(tokens);
    *warnings = reader.warnings;
    tree
}

impl Reader<'_> {
    pub fn tree(&mut self, tokens: Slice<'_>) -> Result<Tree> {
        let ended;
        let tokens = match tokens.last() {
            Some((Token::End, _)) => tokens,
            last => {
                ended = [
                    tokens,
                    &[(Token::End, last.map_or((1, 1), |(_, (line, column))| (*line, column + 1)))],
                ]
                .concat();
                &ended
            }
        };
        let tokens = words::classify(tokens, self.heads, self.lexicon, &mut self.warnings)?;
        let tokens = notation::rewrite(tokens, self.heads, &mut self.indices, &mut self.warnings)?;
        let tree = parser::parse(tokens, self.limits, &mut self.warnings)?;
        definitions::warn_of_applications(&tree, self.heads, &mut self.warnings);
        Ok(tree)
    }

    /// The first form, checked against the others.
    pub fn chain(&mut self, forms: &[Slice<'_>]) -> Result<Tree> {
        let first = self.tree(forms[0])?;
        forms[1..].iter().try_fold(first, |tree, form| {
            Ok(tree.joined(Op::Call(Function::Agreement, 2), &self.tree(form)?))
        })
    }

    /// Defines an unknown by two sides.
    pub fn define(&mut self, unknown: &Head, left: Slice<'_>, right: &[Slice<'_>]) -> Result<()> {
        let own = head(left).filter(|head| {
            head.name == unknown.name && head.parameters.iter().all(|name| *name != head.name)
        });
        let (head, body, form) = match own {
            Some(head) => (head, self.chain(right)?, Form::Explicit),
            None if let Some(order) = derivative(left, &unknown.name, right[0]) => (
                Head { parameters: Vec::new(), ..unknown.clone() },
                self.chain(right)?,
                Form::Derivative(order),
            ),
            None => {
                let difference =
                    self.tree(left)?.joined(Op::Binary(Operator::Subtract), &self.chain(right)?);
                (Head { parameters: Vec::new(), ..unknown.clone() }, difference, Form::Implicit)
            }
        };
        let written =
            self.heads.iter().find(|own| own.name == head.name && own.parameters.len() > 1);
        let signature =
            written.filter(|_| head.parameters.is_empty()).unwrap_or(&head).parameters.clone();
        let definition = Definition { head, signature, body: Arc::new(body), form, initial: None };
        match self.definitions.iter_mut().find(|earlier| earlier.head.name == definition.head.name)
        {
            Some(earlier) => earlier.gain_equation(&definition),
            None => self.definitions.push(definition),
        }
        Ok(())
    }

    /// The solution of the first equation in a chain, with the others checked.
    pub fn equation(&mut self, name: &str, sides: &[Slice<'_>]) -> Result<Tree> {
        let unknown = Head { name: name.into(), parameters: Vec::new() };
        let is_alone = |side: Slice<'_>| head(side).is_some_and(|head| head.name == name);
        let is_differential = sides[0].iter().any(|(token, _)| *token == Symbol('\'') || matches!(token, Word(word) if Function::named(word) == Some(Function::Derivative)));
        let (left, right) = if is_alone(sides[1]) && !is_alone(sides[0]) && !is_differential {
            (sides[1], sides[0])
        } else {
            (sides[0], sides[1])
        };
        self.define(&unknown, left, &[right])?;
        let solution = Tree::leaf(Op::Name(name.into()));
        if sides.len() == 2 {
            return Ok(solution);
        }
        let zero = self
            .chain(&[&[left], &sides[2..]].concat())?
            .joined(Op::Binary(Operator::Subtract), &self.tree(left)?);
        Ok(solution.joined(Op::Binary(Operator::Add), &zero))
    }

    /// In `G(k) = Mod(k, 2)*x + ...` a remainder may be meant.
    fn warn_of_residues(&mut self, head: &Head, clause: Slice<'_>) {
        for place in 0..clause.len() {
            let is_mod = matches!(&clause[place..], [(Word(word), _), (Symbol('('), _), ..] if Function::named(word) == Some(Function::Mod));
            let has_parameter = |(_, end)| {
                head.parameters.iter().any(|own| own != "x" && mentions(&clause[place..end], own))
            };
            if is_mod && bracketed(clause, place + 1).is_some_and(has_parameter) {
                self.warnings.add(notation::RESIDUE.into());
            }
        }
    }

    pub fn clause(&mut self, head: &Head, clause: Slice<'_>, is_apart: bool) -> Result<()> {
        let sides = split(clause, &is_equals);
        self.warn_of_residues(head, clause);
        if !is_apart {
            return self.define(head, sides[0], &sides[1..]);
        }
        let context = format!("in the definition of {}", head.name);
        let earlier = std::mem::take(&mut self.warnings);
        // A second `=` in a definition that is given apart makes a difference, as it does in the text itself.
        let outcome = self.define(head, sides[0], &[&clause[sides[0].len() + 1..]]);
        let own = std::mem::replace(&mut self.warnings, earlier);
        self.warnings.absorb(own, &context);
        outcome.map_err(|error| Error::new(error.kind(), format!("{context}, {error}")))
    }
}
