//! The parts of a statement, as trees and definitions.

use super::brackets::{Slice, mentions, split};
use super::definitions::{self, Definition, Form, Head};
use super::function::Function;
use super::lexer::Token::{self, Symbol, Word};
use super::notation;
use super::statement::{condition, head, is_equals};
use super::tree::{Op, Operator, Tree};
use super::unknowns::is_capital;
use super::warnings::Warnings;
use super::{Limits, lexer, parser, words};
use crate::error::{Error, Result, error};
use std::sync::Arc;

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
    pub limits: &'a Limits,
    pub indices: u32,
    pub warnings: Warnings,
    pub definitions: Vec<Definition>,
}

/// One expression by itself, in which these names are defined.
pub fn expression(text: &str, heads: &[Head], limits: &Limits) -> Result<Tree> {
    let mut reader = Reader {
        heads,
        limits,
        indices: 1 << 20,
        warnings: Warnings::default(),
        definitions: Vec::new(),
    };
    let tokens = lexer::tokens(text, limits, &mut reader.warnings)?;
    reader.tree(&tokens)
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
        let tokens = words::classify(tokens, self.heads, &mut self.warnings)?;
        let tokens = notation::rewrite(tokens, &mut self.indices, &mut self.warnings)?;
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
        self.definitions.push(Definition { head, body: Arc::new(body), form, initial: None });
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

    pub fn clause(&mut self, head: &Head, clause: Slice<'_>, is_apart: bool) -> Result<()> {
        let sides = split(clause, &is_equals);
        if !is_apart {
            return self.define(head, sides[0], &sides[1..]);
        }
        let within =
            |text: &dyn std::fmt::Display| format!("in the definition of {}, {text}", head.name);
        let earlier = std::mem::take(&mut self.warnings);
        // A second `=` in a definition that is given apart makes a difference, as it does in the text itself.
        let outcome = self.define(head, sides[0], &[&clause[sides[0].len() + 1..]]);
        std::mem::replace(&mut self.warnings, earlier)
            .all()
            .iter()
            .for_each(|note| self.warnings.add(within(note)));
        outcome.map_err(|error| Error::new(error.kind(), within(&error)))
    }

    /// Takes clauses such as `y(0) = 1` and `y'(0) = 2` as initial terms.
    pub fn conditions(&mut self, mut clauses: Vec<Slice<'_>>) -> Result<()> {
        for index in 0..self.definitions.len() {
            let (name, mut terms, mut count) =
                (self.definitions[index].head.name.clone(), Tree::default(), 0);
            while let Some(place) = clauses
                .iter()
                .position(|clause| condition(split(clause, &is_equals)[0]) == Some((&name, count)))
            {
                let clause = clauses.remove(place);
                let factorial = Tree::leaf(Op::Number(
                    (1..=count)
                        .map(num_bigint::BigInt::from)
                        .product::<num_bigint::BigInt>()
                        .into(),
                ));
                terms.append(
                    self.chain(&split(clause, &is_equals)[1..])?
                        .joined(Op::Binary(Operator::Divide), &factorial),
                    1,
                );
                count += 1;
            }
            terms.push(Op::Table { count, offset: 0, truncated: true }, (1, 1));
            self.definitions[index].initial = (count > 0).then(|| Arc::new(terms));
        }
        clauses.first().map_or(Ok(()), |clause| Err(error!(Syntax, "a value at a point needs an equation for that name, and the values of all lower derivatives").at(clause[0].1)))
    }
}
