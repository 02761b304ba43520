//! A whole text: its `where` clauses, its unknowns, and its chain of equal forms.

use super::definitions::{self, Definition, Form, Head};
use super::function::Function;
use super::lexer::Token::{self, Number, Symbol, Word};
use super::notation::{self, Slice, Tokens, bracketed, mentions, outermost, split};
use super::tree::{Op, Operator, Tree};
use super::warnings::Warnings;
use super::{Limits, label, lexer, linking, parser, ranges, words};
use crate::error::{Error, Result, bail, brief, error};
use num_traits::Zero;
use std::sync::Arc;

/// What a text says.
#[derive(Clone, Debug)]
pub struct Statement {
    pub tree: Arc<Tree>,
    pub definitions: Vec<Definition>,
    pub warnings: Warnings,
    /// Whether it is an equation that stands for the difference of its sides.
    pub is_difference: bool,
}

/// A text as tokens, split into its parts.
pub struct Source {
    main: Tokens,
    /// Each has its text, if that was given apart.
    clauses: Vec<(Tokens, Option<String>)>,
    is_labelled: bool,
    /// The name in a leading `f =` that was skipped.
    pub label: Option<String>,
    warnings: Warnings,
    limits: Limits,
}

fn is_equals(token: &Token) -> bool {
    matches!(token, Symbol('=' | ':'))
}

/// The tokens without a comma at their end.
fn trimmed(tokens: Slice<'_>) -> Slice<'_> {
    if let [rest @ .., (Symbol(',' | ';') | Token::End, _)] = tokens {
        trimmed(rest)
    } else {
        tokens
    }
}

/// `A` or `A(x, y)`.
fn head(tokens: Slice<'_>) -> Option<Head> {
    let (Word(name), _) = tokens.first()? else { return None };
    let parts = if tokens.len() == 1 { Vec::new() } else { notation::listed(&tokens[1..])? };
    let parameter = |part: &Slice<'_>| {
        if let [(Word(name), _)] = part { Some(name.trim_end_matches('_').into()) } else { None }
    };
    Some(Head {
        name: name.clone(),
        parameters: parts.iter().map(parameter).collect::<Option<_>>()?,
    })
}

/// The name and the number of primes in `A(0)` or `A''(0)`.
fn condition(tokens: Slice<'_>) -> Option<(&str, usize)> {
    let [(Word(name), _), primes @ .., (Symbol('('), _), (Number(zero), _), (Symbol(')'), _)] =
        tokens
    else {
        return None;
    };
    (zero.is_zero() && primes.iter().all(|(token, _)| *token == Symbol('\'')))
        .then_some((name, primes.len()))
}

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

fn is_function(word: &str) -> bool {
    let known = Function::named(word)
        .or_else(|| Function::called(word))
        .or_else(|| Some(Function::subscripted(word)?.0));
    known.is_some() || lexer::fold(word).is_some()
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && !["X", "Y"].contains(&name)
}

/// Each word that is no function, with whether it is applied, and whether plainly so: as in `A(x)` or `A'`.
fn uses(tokens: Slice<'_>) -> impl Iterator<Item = (&str, bool, bool)> {
    tokens.iter().enumerate().filter_map(move |(place, (token, _))| {
        let Word(word) = token else { return None };
        let next = |ahead: usize| tokens.get(place + ahead).map(|(token, _)| token);
        let is_plain = matches!(
            (next(1), next(2), next(3)),
            (Some(Symbol('\'')), ..)
                | (Some(Symbol('(' | '[')), Some(Word(_)), Some(Symbol(')' | ']')))
        );
        let is_binomial = || {
            word.len() == 1
                && bracketed(tokens, place + 1).is_some_and(|(parts, _)| parts.len() > 1)
        };
        let is_applied = is_plain
            || matches!(next(1), Some(Symbol('(')))
                && !matches!((next(2), next(3)), (Some(Number(_)), Some(Symbol(')'))));
        (!is_function(word) && !(is_applied && is_binomial())).then_some((
            word.as_str(),
            is_applied,
            is_plain,
        ))
    })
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
        let mut tokens = lexer::tokens(text, limits, &mut warnings)?;
        let label = label::strip(&mut tokens, is_labelled);
        let is_where = |&place: &usize| {
            place > 0
                && (matches!(&tokens[place].0, Word(word) if word == "where" || word == "with")
                    || is_labelled && tokens[place].0 == Symbol(','))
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
                trimmed(&lexer::tokens(text, limits, &mut warnings).map_err(within)?).to_vec(),
                Some(brief(text)),
            ));
        }
        Ok(Source { main: tokens, clauses, is_labelled, label, warnings, limits: *limits })
    }

    /// The names that an equation applies as functions, and that nothing defines.
    fn unknowns(&self, tokens: Slice<'_>, heads: &[Head]) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (name, ..) in uses(tokens).filter(|(_, is_applied, _)| *is_applied) {
            if name == "x"
                || names
                    .iter()
                    .chain(heads.iter().map(|head| &head.name))
                    .any(|known| known == name)
            {
                continue;
            }
            let own = || uses(tokens).filter(|(used, ..)| *used == name);
            let has_prime = tokens
                .windows(2)
                .any(|pair| pair[0].0 == Word(name.into()) && pair[1].0 == Symbol('\''));
            let is_function = is_capital(name)
                || ["f", "g", "h"].contains(&name)
                || own().any(|(.., is_plain)| is_plain);
            let is_product = name.len() > 1
                && words::factors(name).is_some_and(|parts| {
                    parts
                        .iter()
                        .all(|(letter, _)| *letter == 'x' || mentions(tokens, &letter.to_string()))
                });
            if has_prime || is_function && !is_product && own().all(|(_, is_applied, _)| is_applied)
            {
                names.push(name.into());
            }
        }
        names
    }

    /// In an equation without an applied unknown, the name that may be one, and whether it looks like one.
    pub fn bare_unknown(&self) -> Option<(String, bool)> {
        let sides = split(trimmed(&self.main), &is_equals);
        let (heads, _) = self.explicit_heads().ok().filter(|_| sides.len() > 1)?;
        if !self.unknowns(&self.main, &heads).is_empty() {
            return None;
        }
        let is_free = |name: &&str| {
            *name != "x"
                && Function::constant(name).is_none()
                && heads.iter().all(|head| head.name != *name)
                && words::factors(name)
                    .is_none_or(|parts| parts.len() == 1 && parts[0].1.is_empty() || name.len() > 3)
        };
        let names: Vec<&str> = uses(&self.main).map(|(name, ..)| name).filter(is_free).collect();
        match (names.iter().find(|name| is_capital(name)), sides[0]) {
            (_, [(Word(name), _)]) if names.contains(&name.as_str()) => Some((name.clone(), true)),
            (Some(name), _) => Some((name.to_string(), true)),
            (None, _) => names.iter().find(|name| **name == "y").or(names.first()).map(|name| {
                (
                    name.to_string(),
                    self.is_labelled && sides.iter().any(|side| matches!(side, [(Number(_), _)])),
                )
            }),
        }
    }

    /// The heads of the clauses that have one, and for each clause the place of its head.
    fn explicit_heads(&self) -> Result<(Vec<Head>, Vec<Option<usize>>)> {
        let (mut heads, mut places) = (Vec::<Head>::new(), Vec::new());
        for (clause, text) in &self.clauses {
            let sides = split(clause, &is_equals);
            if sides.len() < 2 {
                let error = error!(
                    Syntax,
                    "a definition has the form NAME = EXPRESSION, or is an equation, unlike {}",
                    text.as_deref().unwrap_or("this")
                );
                return Err(if text.is_some() { error } else { error.at(clause[0].1) });
            }
            let head = head(sides[0]);
            match &head {
                Some(head)
                    if Function::named(&head.name).is_some()
                        && head.parameters.iter().all(|name| !is_capital(name)) =>
                {
                    bail!(Syntax, "'{}' cannot be the name of a definition", head.name)
                }
                Some(head) if heads.iter().any(|earlier| earlier.name == head.name) => {
                    bail!(Syntax, "{} is defined twice", head.name)
                }
                _ => {}
            }
            let head = head.filter(|head| Function::named(&head.name).is_none());
            places.push(head.as_ref().map(|_| heads.len()));
            heads.extend(head);
        }
        Ok((heads, places))
    }

    /// Gives each clause that is an equation an unknown of its own, those with the least choice first.
    fn assign(&self, heads: &mut Vec<Head>, places: &mut [Option<usize>]) -> Result<()> {
        let is_open = |index: &usize| {
            places[*index].is_none()
                && condition(split(&self.clauses[*index].0, &is_equals)[0]).is_none()
        };
        let mut open: Vec<usize> = (0..places.len()).filter(is_open).collect();
        let is_taken = |heads: &[Head], name: &str| heads.iter().any(|head| head.name == name);
        while !open.is_empty() {
            let choices = |index: usize| {
                let clause = &self.clauses[index].0;
                let is_bare_unknown = |name: &&str| {
                    *name != "x"
                        && !is_taken(heads, name)
                        && (is_capital(name) || *name == "y" || mentions(&self.main, name))
                        && Function::constant(name).is_none()
                };
                let mut names = self.unknowns(clause, heads);
                for name in uses(clause).map(|(name, ..)| name).filter(is_bare_unknown) {
                    names.extend((!names.iter().any(|known| known == name)).then(|| name.into()));
                }
                names
            };
            let Some((at, names)) = open
                .iter()
                .map(|&index| choices(index))
                .enumerate()
                .min_by_key(|(_, names)| names.len())
            else {
                break;
            };
            let index = open.remove(at);
            let Some(name) = names.into_iter().next() else {
                bail!(
                    Syntax,
                    "{} has no unknown of its own; write one as A(x)",
                    self.clauses[index].1.as_deref().unwrap_or("an equation")
                )
            };
            places[index] = Some(heads.len());
            heads.push(Head { name, parameters: vec!["x".into()] });
        }
        Ok(())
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
        let mut reader = Reader {
            heads: &heads,
            limits: &self.limits,
            indices: 0,
            warnings: self.warnings.clone(),
            definitions: Vec::new(),
        };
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
        let (mut tree, Reader { mut definitions, warnings, .. }) = (Arc::new(tree), reader);
        linking::link(&mut tree, &mut definitions);
        Ok(Statement {
            tree,
            definitions,
            warnings,
            is_difference: unknown.is_none() && !self.is_labelled && sides.len() > 1,
        })
    }
}

struct Reader<'a> {
    heads: &'a [Head],
    limits: &'a Limits,
    indices: u32,
    warnings: Warnings,
    definitions: Vec<Definition>,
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
    fn tree(&mut self, tokens: Slice<'_>) -> Result<Tree> {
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
    fn chain(&mut self, forms: &[Slice<'_>]) -> Result<Tree> {
        let first = self.tree(forms[0])?;
        forms[1..].iter().try_fold(first, |tree, form| {
            Ok(tree.joined(Op::Call(Function::Agreement, 2), &self.tree(form)?))
        })
    }

    /// Defines an unknown by two sides.
    fn define(&mut self, unknown: &Head, left: Slice<'_>, right: &[Slice<'_>]) -> Result<()> {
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
    fn equation(&mut self, name: &str, sides: &[Slice<'_>]) -> Result<Tree> {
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

    fn clause(&mut self, head: &Head, clause: Slice<'_>, is_apart: bool) -> Result<()> {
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
    fn conditions(&mut self, mut clauses: Vec<Slice<'_>>) -> Result<()> {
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
        clauses.first().map_or(Ok(()), |clause| Err(error!(Syntax, "a value at 0 needs an equation for that name, and the values of all lower derivatives").at(clause[0].1)))
    }
}
