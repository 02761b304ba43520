//! What a whole text says: its definitions, its unknowns, and its chain of equal forms.

pub mod clauses;
pub mod definitions;
pub mod initial;
pub mod linear_form;
pub mod parameters;
pub mod recurrence;
pub mod roots;
pub mod unknowns;
pub mod unused;

use super::brackets::{self, Slice, bracketed, split};
use super::lexer::Token::{self, Number, Symbol, Word};
use super::source::Source;
use super::tree::Tree;
use super::warnings::Warnings;
use crate::error::{Error, Result};
use clauses::Reader;
use definitions::{Definition, Head};
use num_rational::BigRational;
use num_traits::Zero;
use roots::Root;
use std::sync::Arc;

/// What a text says.
#[derive(Clone, Debug)]
pub struct Statement {
    pub tree: Arc<Tree>,
    pub definitions: Vec<Definition>,
    pub warnings: Warnings,
    /// Whether it is an equation that stands for the difference of its sides.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    pub is_difference: bool,
    /// The points of clauses such as `y(0) = 1`.
    pub conditions: Vec<BigRational>,
    /// The variable, if the text itself names it.
    pub variable: Option<String>,
    /// The name and the text of each definition that was given apart.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    pub given_apart: Vec<(String, String)>,
    pub roots: Vec<Root>,
    /// Why it is no curve, if it has a further equation that is not used.
    pub second_equation: Option<Error>,
    /// Why it has no reading with the variable that was declared.
    pub fault: Option<Error>,
}

pub fn is_equals(token: &Token) -> bool {
    matches!(token, Symbol('=' | ':'))
}

/// Whether the token may stand between two clauses.
pub fn is_separator(token: &Token) -> bool {
    matches!(token, Symbol(',' | ';'))
        || matches!(token, Word(word) if ["and", "where", "with"].contains(&word.as_str()))
}

/// The tokens without a comma at their end.
pub fn trimmed(mut tokens: Slice<'_>) -> Slice<'_> {
    while let [rest @ .., (Symbol(',' | ';') | Token::End, _)] = tokens {
        tokens = rest;
    }
    tokens
}

/// `A` or `A(x, y)`.
pub fn head(tokens: Slice<'_>) -> Option<Head> {
    let (Word(name), _) = tokens.first()? else { return None };
    let parts = if tokens.len() == 1 { Vec::new() } else { brackets::listed(&tokens[1..])? };
    let parameter = |part: &Slice<'_>| {
        if let [(Word(name), _)] = part { Some(name.trim_end_matches('_').into()) } else { None }
    };
    Some(Head {
        name: name.clone(),
        parameters: parts.iter().map(parameter).collect::<Option<_>>()?,
    })
}

/// A rational number that is written out, such as `2` or `-1/2`.
pub fn point(tokens: Slice<'_>) -> Option<BigRational> {
    let (is_negative, rest) = match tokens {
        [(Symbol(sign @ ('+' | '-')), _), rest @ ..] => (*sign == '-', rest),
        _ => (false, tokens),
    };
    let size = match rest {
        [(Number(a), _)] => a.clone(),
        [(Number(a), _), (Symbol('/'), _), (Number(b), _)] if !b.is_zero() => a / b,
        _ => return None,
    };
    Some(if is_negative { -size } else { size })
}

/// The name, the number of primes and the point in `A(0)` or `A''(-1/2)`.
pub fn condition(tokens: Slice<'_>) -> Option<(&str, usize, BigRational)> {
    let [(Word(name), _), rest @ ..] = tokens else { return None };
    let primes = rest.iter().take_while(|(token, _)| *token == Symbol('\'')).count();
    let [only] = brackets::listed(&rest[primes..])?[..] else { return None };
    Some((name, primes, point(only)?))
}

impl Statement {
    pub fn of(tree: Tree, warnings: Warnings) -> Statement {
        Statement {
            tree: Arc::new(tree),
            definitions: Vec::new(),
            warnings,
            is_difference: false,
            conditions: Vec::new(),
            variable: None,
            given_apart: Vec::new(),
            roots: Vec::new(),
            second_equation: None,
            fault: None,
        }
    }
}

impl Source {
    pub fn reader<'a>(&'a self, heads: &'a [Head]) -> Reader<'a> {
        Reader {
            heads,
            lexicon: &self.lexicon,
            limits: &self.limits,
            indices: 0,
            warnings: self.warnings.clone(),
            definitions: Vec::new(),
        }
    }

    /// The statement of a tree that has been read, with the definitions at these places among the heads.
    pub fn finish(
        &self,
        tree: Tree,
        mut reader: Reader<'_>,
        places: &[Option<usize>],
    ) -> Result<Statement> {
        let (mut own, mut given_apart, mut roots) = (Vec::new(), Vec::new(), Vec::new());
        for ((clause, text), place) in self.clauses.iter().zip(places) {
            let Some(head) = place.map(|place| &reader.heads[place]) else { continue };
            reader.clause(head, clause, text.is_some())?;
            match text {
                Some(text) => given_apart.push((head.name.clone(), text.clone())),
                None => own.push((head.name.clone(), clause[0].1)),
            }
            roots.extend(
                reader
                    .definitions
                    .last()
                    .and_then(|last| Root::of(last, self.expand, &mut reader.warnings)),
            );
        }
        let others = self.clauses.iter().zip(places).filter(|(_, place)| place.is_none());
        let values: Vec<Slice<'_>> = others.map(|((clause, _), _)| &clause[..]).collect();
        let point = |clause: &Slice<'_>| Some(condition(split(clause, &is_equals)[0])?.2);
        let conditions = values.iter().filter_map(point).collect();
        reader.conditions(values)?;
        let Reader { definitions, warnings, .. } = reader;
        let variable = self.variable.clone();
        let mut statement = Statement {
            definitions,
            conditions,
            variable,
            given_apart,
            roots,
            ..Statement::of(tree, warnings)
        };
        parameters::link(&mut statement.tree, &mut statement.definitions);
        statement.note_unused(&own);
        statement.note_unused_terms();
        Ok(statement)
    }

    /// The statement, with this name as an unknown even where it is not applied.
    pub fn statement(&self, bare: Option<&str>) -> Result<Statement> {
        let (mut heads, mut places) = self.explicit_heads()?;
        let sides = split(trimmed(&self.main), &is_equals);
        let applied =
            || self.unknowns(&self.main, &heads).into_iter().next().filter(|_| sides.len() > 1);
        let unknown = bare.map(String::from).or_else(applied);
        // In `A(x, y)` the brackets only repeat the names.
        let first_use = |name: &String| {
            let place = self.main.iter().position(|(token, _)| *token == Word(name.clone()))?;
            head(&self.main[place..bracketed(&self.main, place + 1)?.1])
                .filter(|head| head.parameters.len() > 1 && self.lexicon.variables.len() < 2)
        };
        heads.extend(unknown.iter().map(|name| {
            first_use(name)
                .unwrap_or_else(|| Head { name: name.clone(), parameters: vec!["x".into()] })
        }));
        self.assign(&mut heads, &mut places)?;
        let mut reader = self.reader(&heads);
        let tree = match &unknown {
            Some(name) => reader.equation(name, &sides)?,
            None if self.is_labelled && sides.len() > 1 => reader.chain(&sides)?,
            None => reader.tree(&self.main)?,
        };
        let is_difference = unknown.is_none() && !self.is_labelled && sides.len() > 1;
        Ok(Statement { is_difference, ..self.finish(tree, reader, &places)? })
    }
}
