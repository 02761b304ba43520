//! What the whole of a text shows of its words, and which of them are prose.

use super::brackets::{Slice, ends_operand, nesting, starts_operand};
use super::function::Function;
use super::lexer::Token::{self, Symbol, Word};
use super::lexer::is_greek;
use crate::error::{Error, error};
use crate::text::Position;
use std::collections::BTreeSet;

/// The length of a number of the OEIS, such as `A000108`.
pub const SEQUENCE_NUMBER_LENGTH: usize = 7;
/// Words that are common beside formulas, and are not taken for runs of letters.
const ENGLISH: &str = "an as at be by if in is it no of on or so to we all and any are but can for has its let not one \
    see six the two was also else even from have here odd that then this when with where which conjecture conjectured \
    empirical otherwise satisfies satisfying";

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The variables that were declared.
    pub variables: Vec<String>,
    /// Whether there is a `*` or a `^`, as there is not in Singular's short form.
    pub has_operators: bool,
    pub is_labelled: bool,
    /// The words that stand before no bracket somewhere.
    bare: BTreeSet<String>,
    /// Those that stand beside a `*`, `/` or `^` somewhere.
    multiplied: BTreeSet<String>,
    /// Those that somewhere have no operand a blank away from them.
    joined: BTreeSet<String>,
}

/// Whether this is like `A000108`.
pub fn is_sequence_number(word: &str) -> bool {
    word.len() == SEQUENCE_NUMBER_LENGTH
        && word.strip_prefix('A').is_some_and(|digits| digits.bytes().all(|c| c.is_ascii_digit()))
}

pub fn is_english(word: &str) -> bool {
    let is_capitalised = word.chars().skip(1).all(char::is_lowercase);
    is_capitalised && ENGLISH.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}

/// Whether the second token starts where the first ends.
pub fn touches((token, (line, column)): &(Token, Position), next: &(Token, Position)) -> bool {
    let length = match token {
        Word(word) => word.chars().count(),
        Token::Number(n) if n.numer().bits() < i64::BITS.into() => n.to_string().len(),
        _ => 1,
    };
    next.1 == (*line, column + length)
}

/// Whether only a blank parts this word from an operand, or from one beside its own brackets.
fn is_adrift(tokens: Slice<'_>, place: usize) -> bool {
    let follows = |at: usize| {
        at > 0 && ends_operand(&tokens[at - 1].0) && !touches(&tokens[at - 1], &tokens[at])
    };
    let next = tokens.get(place + 1);
    let is_bracketed = place > 0
        && tokens[place - 1].0 == Symbol('(')
        && next.is_some_and(|(token, _)| nesting(token) < 0);
    let precedes =
        next.is_some_and(|next| starts_operand(&next.0) && !touches(&tokens[place], next));
    precedes || follows(place) || (is_bracketed && follows(place - 1))
}

impl Lexicon {
    pub fn new(parts: &[Slice<'_>], variables: &[&str], is_labelled: bool) -> Lexicon {
        let variables = variables.iter().map(|name| name.to_string()).collect();
        let mut lexicon = Lexicon { variables, is_labelled, ..Lexicon::default() };
        for tokens in parts {
            let is_symbol = |at: Option<usize>, symbols: &str| matches!(at.and_then(|at| tokens.get(at)), Some((Symbol(c), _)) if symbols.contains(*c));
            for (place, (token, _)) in tokens.iter().enumerate() {
                lexicon.has_operators |= is_symbol(Some(place), "*^");
                let Word(word) = token else { continue };
                let add = |set: &mut BTreeSet<String>, belongs: bool| {
                    if belongs && !set.contains(word) {
                        set.insert(word.clone());
                    }
                };
                add(&mut lexicon.bare, !is_symbol(Some(place + 1), "(["));
                if word.len() > 1 {
                    add(
                        &mut lexicon.multiplied,
                        is_symbol(place.checked_sub(1), "*/^") || is_symbol(Some(place + 1), "*/^"),
                    );
                    add(&mut lexicon.joined, !is_adrift(tokens, place));
                }
            }
        }
        lexicon
    }

    pub fn is_bare(&self, word: &str) -> bool {
        self.bare.contains(word)
    }

    pub fn is_variable(&self, word: &str) -> bool {
        self.variables.iter().any(|name| name == word)
    }

    /// Whether it is one of several variables. Such a word is nothing else.
    pub fn is_coordinate(&self, word: &str) -> bool {
        self.variables.len() > 1 && self.is_variable(word)
    }

    /// Whether the word stands as one does in a sentence, with no operator that makes it a part of the formula.
    pub fn is_loose(&self, word: &str) -> bool {
        !self.multiplied.contains(word) && !self.joined.contains(word)
    }

    /// Whether it is a common word of English, and is not used as a factor.
    pub fn is_common_word(&self, word: &str) -> bool {
        let is_no_factor = word.len() > 2 && !self.multiplied.contains(word);
        is_english(word) && (self.is_loose(word) || is_no_factor)
    }

    /// Whether the word may be a name only if it is declared.
    pub fn is_prose(&self, word: &str) -> bool {
        let is_long = word.chars().count() > 2
            && word.chars().all(char::is_alphabetic)
            && !is_greek(word)
            && Function::constant(word).is_none();
        let is_stray = self.is_loose(word) || self.is_labelled && !self.multiplied.contains(word);
        !self.is_variable(word)
            && (is_sequence_number(word) || self.is_common_word(word) || is_long && is_stray)
    }
}

pub fn unknown_word(word: &str) -> Error {
    if is_sequence_number(word) {
        return error!(
            Syntax,
            "{word} is a sequence of the OEIS, which is not known here; define it by a formula"
        );
    }
    error!(
        Syntax,
        "the word '{word}' is not understood; if it is a name, join it by '*', or declare it with --variable or --ring"
    )
}
