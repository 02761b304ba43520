//! A whole text: its `where` clauses, its unknowns, and its chain of equal forms.

use super::brackets::{self, Slice, Tokens, bracketed, outermost, split};
use super::calculus;
use super::clauses::Reader;
use super::definitions::{Definition, Head};
use super::lexer::Token::{self, Number, Symbol, Word};
use super::tree::Tree;
use super::warnings::Warnings;
use super::{Limits, label, lexer, linking, ranges};
use crate::error::{Error, Result, brief};
use num_rational::BigRational;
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
}

/// A text as tokens, split into its parts.
pub struct Source {
    pub main: Tokens,
    /// Each has its text, if that was given apart.
    pub clauses: Vec<(Tokens, Option<String>)>,
    pub is_labelled: bool,
    /// The name in a leading `f =` that was skipped.
    pub label: Option<String>,
    warnings: Warnings,
    limits: Limits,
}

pub fn is_equals(token: &Token) -> bool {
    matches!(token, Symbol('=' | ':'))
}

/// The tokens without a comma at their end.
pub fn trimmed(tokens: Slice<'_>) -> Slice<'_> {
    if let [rest @ .., (Symbol(',' | ';') | Token::End, _)] = tokens {
        trimmed(rest)
    } else {
        tokens
    }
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

/// The name and the number of primes in `A(0)` or `A''(0)`.
pub fn condition(tokens: Slice<'_>) -> Option<(&str, usize)> {
    let [(Word(name), _), primes @ .., (Symbol('('), _), (Number(_), _), (Symbol(')'), _)] = tokens
    else {
        return None;
    };
    primes.iter().all(|(token, _)| *token == Symbol('\'')).then_some((name, primes.len()))
}

impl Source {
    pub fn new(
        text: &str,
        definitions: &[&str],
        is_labelled: bool,
        limits: &Limits,
        mut warnings: Warnings,
    ) -> Result<Source> {
        warnings.text = text.into();
        let mut tokens = calculus::with_primes(lexer::tokens(text, limits, &mut warnings)?);
        let label = label::strip(&mut tokens, is_labelled);
        let is_where = |&place: &usize| {
            place > 0
                && (matches!(&tokens[place].0, Word(word) if word == "where" || word == "with")
                    || tokens[place].0 == Symbol(',')
                        && (is_labelled
                            || tokens[..place].iter().any(|(token, _)| is_equals(token))))
                && tokens[place..].iter().any(|(token, _)| is_equals(token))
        };
        let mut clauses = Vec::new();
        let clause = outermost(&tokens).find(is_where);
        if let Some(place) = clause {
            let is_separator = |token: &Token| {
                matches!(token, Symbol(',' | ';'))
                    || matches!(token, Word(word) if ["and", "where", "with"].contains(&word.as_str()))
            };
            clauses.extend(
                split(trimmed(&tokens[place + 1..]), &is_separator)
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .map(|part| (part.to_vec(), None)),
            );
            tokens = [trimmed(&tokens[..place]), &[(Token::End, tokens[place].1)]].concat();
            clauses.retain(|(clause, _)| {
                ranges::abbreviating(&tokens, clause).map(|written| tokens = written).is_none()
            });
        }
        for &text in definitions {
            let within = |error: Error| {
                Error::new(
                    error.kind(),
                    format!(
                        "in the definition of {}, {error}",
                        text.split(['=', '(', ':']).next().unwrap_or("").trim()
                    ),
                )
            };
            clauses.push((
                trimmed(&calculus::with_primes(
                    lexer::tokens(text, limits, &mut warnings).map_err(within)?,
                ))
                .to_vec(),
                Some(brief(text)),
            ));
        }
        Ok(Source { main: tokens, clauses, is_labelled, label, warnings, limits: *limits })
    }

    pub fn reader<'a>(&'a self, heads: &'a [Head]) -> Reader<'a> {
        Reader {
            heads,
            limits: &self.limits,
            indices: 0,
            warnings: self.warnings.clone(),
            definitions: Vec::new(),
        }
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
                .filter(|head| head.parameters.len() > 1)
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
        for ((clause, text), place) in self.clauses.iter().zip(&places) {
            place.map(|place| reader.clause(&heads[place], clause, text.is_some())).transpose()?;
        }
        reader.conditions(
            self.clauses
                .iter()
                .zip(&places)
                .filter(|(_, place)| place.is_none())
                .map(|((clause, _), _)| &clause[..])
                .collect(),
        )?;
        let point = |(clause, _): &(Tokens, _)| {
            let left = split(clause, &is_equals)[0];
            condition(left).and_then(|_| {
                if let Number(point) = &left[left.len() - 2].0 { Some(point.clone()) } else { None }
            })
        };
        let conditions = self.clauses.iter().filter_map(point).collect();
        let (mut tree, Reader { mut definitions, warnings, .. }) = (Arc::new(tree), reader);
        linking::link(&mut tree, &mut definitions);
        Ok(Statement {
            tree,
            definitions,
            warnings,
            conditions,
            is_difference: unknown.is_none() && !self.is_labelled && sides.len() > 1,
        })
    }
}
