//! Runs of letters that are products, such as the `tzG` of `G = 1 + tzG^3`.
//!
//! They are split before anything else is read, so that a defined name or an unknown is found inside one.

use super::brackets::{Slice, Tokens, bracketed, outermost};
use super::function::Function;
use super::lexer::Token::{self, Symbol, Word};
use super::lexer::is_greek;
use super::lexicon::Lexicon;
use super::notation::differential;
use super::statement::{is_equals, is_separator};
use super::warnings::Warnings;
use super::words::{USUAL_LETTERS, factors};
use crate::text::syntax::notation::ranges::is_infinity;
use crate::text::syntax::statement::unknowns::is_function;
use std::collections::BTreeSet;

/// A longer run is a product only if all its letters are known, or it holds a defined capital.
const LONGEST: usize = 3;

struct Letters<'a> {
    lexicon: Lexicon,
    /// The letters that are words by themselves.
    standing: BTreeSet<char>,
    /// The variable, the defined names, the unknowns and the indices.
    keys: BTreeSet<char>,
    /// The longer words that are defined, with whether a clause defines them.
    defined: Vec<(&'a str, bool)>,
    has_calculus: bool,
}

fn letter(word: &str) -> Option<char> {
    word.parse().ok().filter(char::is_ascii_alphabetic)
}

/// Whether a word is the whole left side of a definition that starts here.
fn is_defined_at(tokens: Slice<'_>, place: usize) -> bool {
    let end = bracketed(tokens, place + 1).map_or(place + 1, |(_, end)| end);
    tokens.get(end).is_some_and(|(token, _)| is_equals(token))
}

impl<'a> Letters<'a> {
    fn new(parts: &'a [Tokens], variables: &[&str]) -> Letters<'a> {
        let slices: Vec<Slice<'_>> = parts.iter().map(Vec::as_slice).collect();
        let mut letters = Letters {
            lexicon: Lexicon::new(&slices, variables, false),
            standing: BTreeSet::new(),
            keys: variables.iter().copied().filter_map(letter).chain(['x']).collect(),
            defined: Vec::new(),
            has_calculus: false,
        };
        for (number, tokens) in parts.iter().enumerate() {
            (0..tokens.len()).for_each(|place| letters.note(tokens, place));
            let separators = outermost(tokens).filter(|&at| is_separator(&tokens[at].0));
            for start in separators.map(|at| at + 1).chain([0]) {
                if let Some((Word(word), _)) =
                    tokens.get(start).filter(|_| is_defined_at(tokens, start))
                {
                    letters.defined.push((word, number > 0 || start > 0));
                    letters.keys.extend(letter(word));
                }
            }
        }
        letters
    }

    fn note(&mut self, tokens: Slice<'_>, place: usize) {
        let Word(word) = &tokens[place].0 else { return };
        let ahead = |steps: usize| tokens.get(place + steps).map(|(token, _)| token);
        let behind = place.checked_sub(1).map(|at| &tokens[at].0);
        self.has_calculus |= Function::named(word)
            .or_else(|| Function::called(word).filter(|_| word == "int"))
            == Some(Function::Integral)
            || word == "d" && matches!(ahead(1), Some(Symbol('/' | '^' | '}')));
        let Some(own) = letter(word) else { return };
        self.standing.insert(own);
        match (behind, ahead(1), ahead(2), ahead(3)) {
            (_, Some(Symbol('(' | '[')), Some(Word(argument)), Some(Symbol(')' | ']'))) => {
                self.keys.extend(letter(argument).into_iter().chain([own]))
            }
            (_, Some(Symbol('\'' | '<' | '>' | '≤' | '≥' | '|')), ..)
            | (Some(Symbol('{' | '(' | ',')), Some(Symbol('=' | ',')), ..) => {
                self.keys.extend([own])
            }
            _ => self.keys.extend(Some(own).filter(char::is_ascii_uppercase)),
        }
    }

    fn is_known(&self, letter: char) -> bool {
        self.keys.contains(&letter)
            || self.standing.contains(&letter)
            || USUAL_LETTERS.contains(letter)
    }

    /// Whether the word has a meaning of its own.
    fn is_whole(&self, word: &str) -> bool {
        let holds_unknown =
            word.chars().any(|c| c.is_ascii_uppercase() && self.standing.contains(&c));
        self.lexicon.is_variable(word)
            || self
                .defined
                .iter()
                .any(|&(name, is_clause)| name == word && (is_clause || !holds_unknown))
            || is_function(word)
            || is_greek(word)
            || is_infinity(word)
            || Function::constant(word).is_some()
            || word == "in"
            || self.lexicon.is_common_word(word)
            || self.has_calculus && differential(word).is_some()
    }

    /// `xsqrt` before a bracket, `sinx` and `pix`.
    fn with_function<'w>(&self, word: &'w str, is_called: bool) -> Option<Vec<&'w str>> {
        let (first, rest) = word.split_at_checked(1)?;
        let is_factor =
            letter(first).is_some_and(|c| self.keys.contains(&c) || self.lexicon.is_bare(first));
        if is_called && is_factor && rest.len() > 1 && is_function(rest) {
            return Some(vec![first, rest]);
        }
        let (stem, last) = word.split_at_checked(word.len() - 1)?;
        let is_elementary =
            matches!(Function::named(stem), Some(Function::Analytic(_) | Function::Sqrt))
                || ["sinh", "cosh", "tanh", "cot", "sec", "csc", "pi", "Pi"].contains(&stem);
        (is_elementary && !is_called && (last == "x" || self.lexicon.is_variable(last)))
            .then(|| vec![stem, last])
    }

    fn is_product(&self, word: &str, is_called: bool) -> bool {
        if !word.bytes().all(|c| c.is_ascii_alphabetic()) || factors(word).is_none() {
            return false;
        }
        let new = word.chars().filter(|&c| !self.is_known(c)).count();
        let has_key = word.chars().any(|c| self.keys.contains(&c));
        let has_inner_name =
            word.chars().skip(1).any(|c| c.is_ascii_uppercase() && self.keys.contains(&c));
        // Where the variable is not known, any letter may be it.
        let is_open = self.lexicon.variables.is_empty() && !self.standing.contains(&'x');
        let may_have_variable = is_open && word.chars().any(|c| self.standing.contains(&c));
        let starts_as_function = word.starts_with(|c: char| c.is_uppercase() && !self.is_known(c));
        let ends_as_function = word.ends_with(|c| !self.is_known(c) && c != 'O');
        if is_called && (starts_as_function || ends_as_function) {
            return false;
        }
        match (word.len() <= LONGEST, new) {
            (_, 0) => has_key,
            (true, 1) => has_key || may_have_variable,
            (true, _) => has_key && !is_called && !self.lexicon.is_loose(word),
            (false, _) => has_inner_name && word.len() <= 2 * LONGEST,
        }
    }

    fn split(&self, tokens: Slice<'_>, warnings: &mut Warnings) -> Tokens {
        let has_star = tokens.iter().any(|(token, _)| *token == Symbol('*'));
        let mut written = Tokens::with_capacity(tokens.len());
        for (place, (token, (line, column))) in tokens.iter().enumerate() {
            let is_called = matches!(tokens.get(place + 1), Some((Symbol('(' | '['), _)));
            let pieces = match token {
                Word(word) if word.len() < 2 || self.is_whole(word) => None,
                Word(word) if let Some(pieces) = self.with_function(word, is_called) => {
                    Some(pieces)
                }
                Word(word) if self.is_product(word, is_called) => {
                    let pieces: Vec<&str> = (0..word.len()).map(|at| &word[at..=at]).collect();
                    if has_star && word.chars().any(|c| !self.is_known(c) && c != 'O') {
                        warnings.add(format!(
                            "{word} is read as the product {}; as one name, write {}_{}",
                            pieces.join("*"),
                            &word[..1],
                            &word[1..]
                        ));
                    }
                    Some(pieces)
                }
                _ => None,
            };
            let Some(pieces) = pieces else {
                written.push((token.clone(), (*line, *column)));
                continue;
            };
            let mut column = *column;
            for piece in pieces {
                written.push((Word(piece.into()), (*line, column)));
                column += piece.len();
            }
        }
        written
    }
}

pub fn has_long_word(tokens: Slice<'_>) -> bool {
    tokens.iter().any(|(token, _): &(Token, _)| matches!(token, Word(word) if word.len() > 1))
}

/// The parts of a text, the main one first, with each run that is a product split into its factors.
pub fn split(parts: Vec<Tokens>, variables: &[&str], warnings: &mut Warnings) -> Vec<Tokens> {
    if !parts.iter().any(|tokens| has_long_word(tokens)) {
        return parts;
    }
    let letters = Letters::new(&parts, variables);
    parts.iter().map(|tokens| letters.split(tokens, warnings)).collect()
}
