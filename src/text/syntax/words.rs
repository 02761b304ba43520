//! Deciding what each word is: a function, a name, a name with an index such as `x(1)`, or a run of
//! one-letter factors such as `xy` and Singular's `x2y3`.

use super::arithmetic::Arithmetic;
use super::brackets::{bracketed, ends_operand};
use super::function::Function;
use super::lexer::{MOD, Token, fold};
use super::lexicon::{self, Lexicon, touches};
use super::notation;
use super::warnings::Warnings;
use crate::error::{Result, error};
use crate::kernel;
use crate::text::Position;
use crate::text::syntax::notation::subscripts::KEYWORDS;
use crate::text::syntax::notation::symbols::check_parameters;
use crate::text::syntax::statement::definitions::Head;
use num_traits::ToPrimitive;
use std::collections::BTreeSet;

/// Letters that may be factors of a word without standing alone anywhere.
pub const USUAL_LETTERS: &str = "xytiwa";
/// A longer word before a bracket is taken for a function.
const LONGEST_STEM: usize = 2;

/// The word as distinct letters, each with its digits. Singular never prints an exponent 0 or 1.
pub fn factors(word: &str) -> Option<Vec<(char, &str)>> {
    let (mut rest, mut parts) = (word, Vec::new());
    while let Some(letter) = rest.chars().next() {
        let digits = rest.get(1..)?.split(|c: char| !c.is_ascii_digit()).next()?;
        if !letter.is_ascii_alphabetic()
            || digits == "1"
            || digits.starts_with('0')
            || parts.iter().any(|&(seen, _)| seen == letter)
        {
            return None;
        }
        parts.push((letter, digits));
        rest = &rest[1 + digits.len()..];
    }
    Some(parts)
}

/// The tokens, with what the whole text says about each word.
pub struct Words<'a> {
    pub tokens: &'a [(Token, Position)],
    pub heads: &'a [Head],
    pub lexicon: &'a Lexicon,
    /// All words, and the defined names.
    pub standing: BTreeSet<&'a str>,
    /// Those that stand before no bracket somewhere.
    pub bare: BTreeSet<&'a str>,
    /// Those that stand before a `^` somewhere.
    raised: BTreeSet<&'a str>,
    /// Whether `e` is the base of exponentials, and not the variable.
    has_euler: bool,
    /// Whether there is a sum, a product, an integral or a d/dx, whose words must stay whole.
    has_notation: bool,
}

pub fn classify(
    tokens: &[(Token, Position)],
    heads: &[Head],
    lexicon: &Lexicon,
    warnings: &mut Warnings,
) -> Result<Vec<(Token, Position)>> {
    let words = Words::new(tokens, heads, lexicon);
    let mut classified = Vec::with_capacity(tokens.len());
    let (mut index, mut meaning) = (0, Vec::new());
    while let Some((token, position)) = tokens.get(index) {
        if let Token::Word(word) = token {
            index += words
                .meaning(word, index, &mut meaning, warnings)
                .map_err(|error| error.at(*position))?;
        } else {
            meaning.push(token.clone());
        }
        classified.extend(meaning.drain(..).map(|token| (token, *position)));
        index += 1;
    }
    Ok(classified)
}

fn is_e(word: &str) -> bool {
    matches!(word, "e" | "E")
}

impl<'a> Words<'a> {
    fn new(tokens: &'a [(Token, Position)], heads: &'a [Head], lexicon: &'a Lexicon) -> Words<'a> {
        let mut words = Words {
            tokens,
            heads,
            lexicon,
            standing: heads.iter().map(|head| head.name.as_str()).collect(),
            bare: BTreeSet::new(),
            raised: BTreeSet::new(),
            has_euler: true,
            has_notation: false,
        };
        for (index, (token, _)) in tokens.iter().enumerate() {
            let Token::Word(word) = token else { continue };
            let is_raised = words.is_symbol(index + 1, "^");
            words.standing.insert(word);
            let is_applied = words.is_symbol(index + 1, "([{_")
                || words.is_prefix(word, index)
                || is_raised && fold(word).is_some() && words.is_symbol(index + 2, "{");
            words.bare.extend((!is_applied).then_some(word.as_str()));
            words.has_notation |= fold(word).is_some()
                || Function::named(word) == Some(Function::Integral)
                || word == "d" && words.is_symbol(index + 1, "/^}");
            words.raised.extend(is_raised.then_some(word.as_str()));
            words.has_euler &= is_raised || !is_e(word);
        }
        let is_variable = |word: &&str| !is_e(word) && Function::named(word).is_none();
        words.has_euler &= words.standing.iter().any(is_variable);
        words
    }

    pub fn token(&self, index: usize) -> Option<&'a Token> {
        self.tokens.get(index).map(|(token, _)| token)
    }

    pub fn is_symbol(&self, index: usize, symbols: &str) -> bool {
        matches!(self.token(index), Some(Token::Symbol(c)) if symbols.contains(*c))
    }

    /// Whether a word is a function without brackets, as in `sinh x`.
    fn is_prefix(&self, word: &str, index: usize) -> bool {
        let is_elementary =
            ["sin", "cos", "tan", "cot", "sec", "csc"].iter().any(|stem| word.contains(stem));
        is_elementary
            && Function::called(word).is_some()
            && matches!(self.token(index + 1), Some(Token::Word(_) | Token::Number(_)))
    }

    /// The same as [`Words::meaning`], if the word is a function here though it might be a name elsewhere.
    fn unreserved(&self, word: &str, index: usize, meaning: &mut Vec<Token>) -> Option<usize> {
        let has_comma =
            || bracketed(self.tokens, index + 1).is_some_and(|(parts, _)| parts.len() > 1);
        match word {
            "C" if has_comma() => {
                meaning.push(Token::Function(Function::Arithmetic(Arithmetic::Binomial)))
            }
            "D" if has_comma() => meaning.push(Token::Function(Function::Derivative)),
            "EllipticTheta"
                if let Some(Token::Number(n)) = self.token(index + 2)
                    && self.is_symbol(index + 3, ",") =>
            {
                meaning.extend([
                    Token::Function(Function::called(&format!("theta_{n}"))?),
                    self.token(index + 1)?.clone(),
                ]);
                return Some(3);
            }
            _ if self.bare.contains(word) => return None,
            "W" if self.standing.contains("x") && !self.raised.contains(word) => {
                meaning.push(Token::Function(Function::LambertW))
            }
            // The `F1` of `2F1(a, b; c; x)`, whose 2 is taken away afterwards.
            "F0" | "F1" | "F2" | "F3" | "F4"
                if has_comma()
                    && let Some(Token::Number(upper)) = self.token(index.checked_sub(1)?) =>
            {
                meaning.extend([
                    Token::Symbol('_'),
                    Token::Function(Function::Hypergeometric(upper.to_usize())),
                ]);
            }
            _ if let Some((fold, divisors)) = fold(word) => {
                meaning.push(Token::Fold(fold, divisors))
            }
            _ if let Some(function) = Function::called(word) => {
                meaning.push(Token::Function(function))
            }
            _ if let Some((function, subscript)) = Function::subscripted(word) => {
                let first = match subscript.bytes().all(|c| c.is_ascii_digit()) {
                    true => Token::Number(kernel::from_decimal(subscript.as_bytes()).into()),
                    false => Token::Word(subscript.into()),
                };
                meaning.extend([
                    Token::Function(function),
                    self.token(index + 1)?.clone(),
                    first,
                    Token::Symbol(','),
                ]);
                return Some(1);
            }
            _ => return None,
        }
        Some(0)
    }

    /// Adds the tokens that a word stands for, and returns how many later ones it takes with it.
    fn meaning(
        &self,
        word: &str,
        index: usize,
        meaning: &mut Vec<Token>,
        warnings: &mut Warnings,
    ) -> Result<usize> {
        let called = self.is_symbol(index + 1, "([{");
        if let Some(head) = self.heads.iter().find(|head| head.name == word) {
            let repeated = self.repeated_head(head, index);
            meaning.push(Token::Word(word.into()));
            let primes = (index + 1..).take_while(|&at| self.is_symbol(at, "'")).count();
            meaning.extend(vec![Token::Symbol('\''); primes]);
            let brackets = if head.parameters.is_empty() { "(" } else { "([" };
            meaning.extend(
                (repeated == 0 && self.is_symbol(index + 1 + primes, brackets))
                    .then_some(Token::Application),
            );
            return Ok(repeated + primes);
        }
        if self.lexicon.is_coordinate(word) && Function::named(word).is_none() {
            meaning.push(Token::Word(word.into()));
        } else if Function::named(word) == Some(Function::Mod) {
            meaning.push(self.remainder_or_residue(index));
        } else if let Some(taken) = self.indexed(word, index, meaning)? {
            return Ok(taken);
        } else if let Some(function) = Function::named(word).filter(|_| called || word.len() > 1) {
            meaning.push(Token::Function(function));
        } else if let Some(taken) = self.unreserved(word, index, meaning) {
            if let Some(&Token::Function(Function::Hypergeometric(Some(upper)))) = meaning.last() {
                let lower = word.chars().next_back().and_then(|c| c.to_digit(10)).unwrap_or(0);
                check_parameters(self.tokens, index + 1, upper, lower as usize)?;
            }
            return Ok(taken);
        } else if self.stays_whole(word) {
            self.refuse_prose(word, index, warnings);
            meaning.push(Token::Word(word.into()));
        } else if is_e(word) && self.has_euler {
            meaning.push(Token::Function(Function::Euler));
        } else if let Some(parts) = self.parts(word).filter(|_| !self.is_unknown_call(word, index))
        {
            self.spell_out(word, &parts, meaning, warnings);
        } else if called && word.chars().count() > LONGEST_STEM && !self.raised.contains(word) {
            return Err(if lexicon::is_english(word) {
                lexicon::unknown_word(word)
            } else {
                self.unknown_function(word)
            });
        } else {
            self.refuse_prose(word, index, warnings);
            let (name, taken) = self.name(word, index, warnings);
            meaning.push(Token::Word(name));
            return Ok(taken);
        }
        Ok(0)
    }

    /// `a mod b` and Mathematica's `Mod[a, b]` are remainders, and gp's `Mod(a, b)` is a residue.
    fn remainder_or_residue(&self, index: usize) -> Token {
        let has_two = bracketed(self.tokens, index + 1).is_some_and(|(parts, _)| parts.len() > 1);
        let follows_operand = index > 0
            && (ends_operand(&self.tokens[index - 1].0) || self.is_symbol(index - 1, "("));
        match Function::called("modulo") {
            _ if !has_two && follows_operand => Token::Symbol(MOD),
            Some(remainder) if self.is_symbol(index + 1, "[") => Token::Function(remainder),
            _ => Token::Function(Function::Mod),
        }
    }

    /// Maple's `sigma[k](n)`. Its `log[b](f)` must not pass for a product either.
    fn indexed(&self, word: &str, index: usize, meaning: &mut Vec<Token>) -> Result<Option<usize>> {
        let is_indexed = self.is_symbol(index + 1, "[")
            && self.is_symbol(index + 3, "]")
            && self.is_symbol(index + 4, "(")
            && touches(&self.tokens[index + 3], &self.tokens[index + 4]);
        match word {
            "sigma" if is_indexed && let Some(sigma) = Function::called("sigma_") => {
                let k = self.tokens[index + 2].0.clone();
                meaning.extend([Token::Function(sigma), Token::Symbol('('), k, Token::Symbol(',')]);
                Ok(Some(4))
            }
            "log" | "sqrt" if is_indexed => {
                Err(error!(Syntax, "{word} takes no index; write log(f)/log(b) or f^(1/n)"))
            }
            _ => Ok(None),
        }
    }

    /// Whether a word is never a product of its letters: it is the variable, a part of a notation, or like `A000108`.
    fn stays_whole(&self, word: &str) -> bool {
        let is_variable = self.lexicon.is_variable(word) && word.len() > 1;
        let is_notation = || KEYWORDS.contains(&word) || notation::differential(word).is_some();
        is_variable || (self.has_notation && is_notation()) || lexicon::is_sequence_number(word)
    }

    fn refuse_prose(&self, word: &str, index: usize, warnings: &mut Warnings) {
        if word.len() > 1 && self.lexicon.is_prose(word) {
            warnings.refuse(word, || lexicon::unknown_word(word).at(self.tokens[index].1));
        }
    }

    /// The number of tokens in the `(x, y)` of `f(x, y)`, where that is just f.
    fn repeated_head(&self, head: &Head, index: usize) -> usize {
        let expected: Vec<&str> = match head.parameters.len() {
            0 if self.lexicon.variables.len() > 1 => return 0,
            0 => vec!["x", "y"],
            1 => return 0,
            _ => head.parameters.iter().map(String::as_str).collect(),
        };
        let fits = |(k, name): (usize, &&str)| {
            self.is_symbol(index + 1 + 2 * k, if k == 0 { "(" } else { "," })
                && matches!(self.token(index + 2 + 2 * k), Some(Token::Word(word)) if word == name)
        };
        let length = 2 * expected.len() + 1;
        let is_repeated =
            expected.iter().enumerate().all(fits) && self.is_symbol(index + length, ")");
        if is_repeated { length } else { 0 }
    }

    /// The factors of a word, if it is a product.
    pub fn parts<'w>(&self, word: &'w str) -> Option<Vec<(char, &'w str)>> {
        let is_constant = || Function::constant(word).is_some() && !self.standing.contains("i");
        let parts = factors(word)
            .filter(|_| word.len() > 1 && !is_constant() && !self.lexicon.is_common_word(word))?;
        let usable = parts.iter().all(|&(letter, _)| {
            let word = letter.to_string();
            USUAL_LETTERS.contains(letter)
                || self.standing.contains(word.as_str())
                || self.lexicon.is_coordinate(&word)
        });
        let is_product = match parts.iter().any(|(_, digits)| !digits.is_empty()) {
            true => !self.raised.contains(word) && (parts.len() < 3 || usable),
            false => parts.len() > 1 && usable,
        };
        is_product.then_some(parts)
    }

    fn spell_out(
        &self,
        word: &str,
        parts: &[(char, &str)],
        meaning: &mut Vec<Token>,
        warnings: &mut Warnings,
    ) {
        const SHORT_FORM: &str = "is read in Singular's short form, with its digits as exponents; as a name, write x_2 or x1";
        // With `*` or `^` about, the text is not in the short form, and x2 might be a name.
        if self.lexicon.has_operators
            && word.contains(|c: char| c.is_ascii_digit())
            && !warnings.all().iter().any(|warning| warning.ends_with(SHORT_FORM))
        {
            warnings.add(format!("{word} {SHORT_FORM}"));
        }
        for &(letter, digits) in parts {
            meaning.push(Token::Word(letter.into()));
            if !digits.is_empty() {
                meaning.push(Token::Symbol('^'));
                meaning.push(Token::Number(kernel::from_decimal(digits.as_bytes()).into()));
            }
        }
    }
}
