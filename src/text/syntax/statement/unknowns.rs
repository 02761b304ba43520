//! Which names are the unknowns of the equations in a text.

use super::definitions::Head;
use super::{condition, head, is_equals, trimmed};
use crate::error::{Result, bail, error};
use crate::text::syntax::brackets::{Slice, bracketed, mentions, split};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{Number, Symbol, Word};
use crate::text::syntax::source::Source;
use crate::text::syntax::{lexer, words};

pub fn is_function(word: &str) -> bool {
    let known = Function::named(word)
        .or_else(|| Function::called(word))
        .or_else(|| Some(Function::subscripted(word)?.0));
    known.is_some() || lexer::fold(word).is_some()
}

pub fn is_capital(name: &str) -> bool {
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
            ["C", "D"].contains(&word.as_str())
                && bracketed(tokens, place + 1).is_some_and(|(parts, _)| parts.len() > 1)
        };
        let is_applied = is_plain
            || matches!(next(1), Some(Symbol('(')))
                && !matches!((next(2), next(3)), (Some(Number(_)), Some(Symbol(')'))));
        (!(is_function(word) || is_applied && is_binomial())).then_some((
            word.as_str(),
            is_applied,
            is_plain,
        ))
    })
}

impl Source {
    /// The names that an equation applies as functions, and that nothing defines.
    pub fn unknowns(&self, tokens: Slice<'_>, heads: &[Head]) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (name, ..) in uses(tokens).filter(|(_, is_applied, _)| *is_applied) {
            if name == "x"
                || self.lexicon.is_coordinate(name)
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
            let is_always_applied = || own().all(|(_, is_applied, _)| is_applied);
            if has_prime || (is_function && !is_product && is_always_applied()) {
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
                && !self.lexicon.is_coordinate(name)
                && Function::constant(name).is_none()
                && heads.iter().all(|head| head.name != *name)
                && words::factors(name)
                    .is_none_or(|parts| parts.len() == 1 && parts[0].1.is_empty() || name.len() > 3)
                && !self.lexicon.is_prose(name)
        };
        let names: Vec<&str> = uses(&self.main).map(|(name, ..)| name).filter(is_free).collect();
        let has_value = |name: &&&str| {
            self.parts().skip(1).any(|clause| {
                condition(split(clause, &is_equals)[0]).is_some_and(|(own, ..)| own == **name)
            })
        };
        match (
            names.iter().find(has_value).or_else(|| names.iter().find(|name| is_capital(name))),
            sides[0],
        ) {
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
    pub fn explicit_heads(&self) -> Result<(Vec<Head>, Vec<Option<usize>>)> {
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
                Some(head) if self.is_value_elsewhere(head, &clause[sides[0].len()..]) => {
                    let (name, point) = (&head.name, &head.parameters[0]);
                    bail!(
                        Domain,
                        "{name}({point}) is a value at {point}; one can be given only at a rational number"
                    )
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

    /// Whether a clause is like the `y(pi) = 1` beside an equation for y, and so is no definition of y.
    fn is_value_elsewhere(&self, head: &Head, value: Slice<'_>) -> bool {
        let [point] = &head.parameters[..] else { return false };
        let is_equation = split(&self.main, &is_equals).len() > 1;
        is_equation
            && point != "x"
            && !mentions(value, point)
            && !mentions(&self.main, point)
            && uses(&self.main).any(|(name, _, is_plain)| name == head.name && is_plain)
    }

    /// Gives each clause that is an equation an unknown of its own, those with the least choice first.
    pub fn assign(&self, heads: &mut Vec<Head>, places: &mut [Option<usize>]) -> Result<()> {
        let is_open = |index: &usize| {
            places[*index].is_none()
                && condition(split(&self.clauses[*index].0, &is_equals)[0]).is_none()
        };
        let mut open: Vec<usize> = (0..places.len()).filter(is_open).collect();
        let is_taken = |heads: &[Head], name: &str| heads.iter().any(|head| head.name == name);
        let explicit = places.iter().flatten().max().map_or(0, |last| last + 1);
        while !open.is_empty() {
            let choices = |index: usize| {
                let clause = &self.clauses[index].0;
                let is_bare_unknown = |name: &&str| {
                    *name != "x"
                        && !self.lexicon.is_coordinate(name)
                        && !is_taken(heads, name)
                        && (is_capital(name) || *name == "y" || mentions(&self.main, name))
                        && Function::constant(name).is_none()
                };
                let mut names = self.unknowns(clause, heads);
                for name in uses(clause).map(|(name, ..)| name).filter(is_bare_unknown) {
                    names.extend((!names.iter().any(|known| known == name)).then(|| name.into()));
                }
                // The i of `i^2 = -1` may occur in another clause only, and may be I.
                let mut all = uses(clause).map(|(name, ..)| name);
                if let Some(only) =
                    all.next().filter(|only| names.is_empty() && all.all(|name| name == *only))
                {
                    names.extend((only != "x" && !is_taken(heads, only)).then(|| only.into()));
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
            // A further equation belongs to the last unknown that it has.
            let is_in_clause =
                |place: &usize| mentions(&self.clauses[index].0, &heads[*place].name);
            if names.is_empty()
                && let Some(place) = (explicit..heads.len()).rfind(is_in_clause)
            {
                places[index] = Some(place);
                continue;
            }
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
}
