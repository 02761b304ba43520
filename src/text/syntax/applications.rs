//! A word that is not defined, before a bracket: a factor, a name with an index such as `x(1)`, or an unknown function.

use super::brackets::{bracketed, ends_operand, outermost};
use super::function::Function;
use super::lexer::Token;
use super::lexicon::touches;
use super::warnings::Warnings;
use super::words::Words;
use crate::error::{Error, error};

/// Names that stand before a bracket as factors, and seldom as functions.
const USUAL_FACTORS: [&str; 9] = ["x", "y", "z", "t", "q", "p", "X", "Y", "T"];

impl Words<'_> {
    /// Whether a word that is not defined stands before a bracket as a function does, and not as a factor.
    pub fn is_unknown_call(&self, word: &str, index: usize) -> bool {
        let is_parameter =
            self.heads.iter().any(|head| head.parameters.iter().any(|own| own == word));
        if word == "x"
            || !self.is_symbol(index + 1, "([")
            || is_parameter
            || self.lexicon.is_bare(word)
        {
            return false;
        }
        let Some((parts, _)) = bracketed(self.tokens, index + 1) else { return false };
        let [inside] = parts[..] else { return true };
        let is_sign = |at: &usize| matches!(inside[*at].0, Token::Symbol('+' | '-'));
        let is_sum =
            outermost(inside).filter(is_sign).any(|at| at > 0 && ends_operand(&inside[at - 1].0));
        let is_negated = !inside.is_empty() && is_sign(&0);
        let has_digit = word.contains(|c: char| c.is_ascii_digit());
        if self.parts(word).is_some() {
            let is_new_capital = |c: char| {
                c.is_uppercase()
                    && !"XYT".contains(c)
                    && !self.standing.contains(c.to_string().as_str())
            };
            let is_numbered = has_digit && !word.starts_with(['x', 'y']);
            return word.starts_with(is_new_capital) || (is_numbered && !is_sum);
        }
        // In the OEIS, c is the series of the Catalan numbers.
        let is_function =
            ["f", "g", "h"].contains(&word) || word == "c" && self.lexicon.is_labelled;
        let is_small = word.starts_with(char::is_lowercase) && !is_function;
        let is_letter = is_small && word.chars().count() == 1;
        let is_factor = is_letter
            || is_small && has_digit
            || USUAL_FACTORS.contains(&word)
            || Function::constant(word).is_some();
        let multiplies_sum = is_factor && is_sum;
        let multiplies_negative = is_letter && is_negated && !self.lexicon.is_labelled;
        !multiplies_sum && !multiplies_negative
    }

    pub fn unknown_function(&self, word: &str) -> Error {
        let hint = match self.bare.contains(word) {
            true => format!("for a product, write {word}*(...)"),
            false => "the manual lists those known under Formulas, and --define adds one".into(),
        };
        error!(Syntax, "the function {word} is not known; {hint}")
    }

    /// A name with its indices, and the number of tokens in those.
    pub fn name(&self, word: &str, index: usize, warnings: &mut Warnings) -> (String, usize) {
        let position = self.tokens[index].1;
        let is_touching =
            self.tokens.get(index + 1).is_some_and(|next| touches(&self.tokens[index], next));
        let (mut name, mut taken) = (word.to_string(), 0);
        while let Some((text, length)) = self.indices(index + 1 + taken).filter(|_| is_touching) {
            name += &text;
            taken += length;
        }
        let refusal = || self.unknown_function(word).at(position);
        if taken > 0 && !self.bare.contains(word) {
            // Singular numbers its variables x(1), x(2). But F(5) and c(4, 2) are values of functions.
            let is_lower = word.chars().count() == 1 && word.chars().all(char::is_lowercase);
            let (is_usual, has_one_index) =
                (is_lower || USUAL_FACTORS.contains(&word), !name.contains(','));
            let is_variable = word == "x" || (is_usual && has_one_index);
            if self.is_symbol(index + 1, "(") && !is_variable {
                warnings.refuse(&name, refusal);
            }
            return (name, taken);
        }
        // In `a (x)` the blank speaks for a product, but not after a word such as `Si`.
        if (is_touching || word.len() > 1) && self.is_unknown_call(word, index) {
            warnings.refuse(word, refusal);
            return (word.into(), 0);
        }
        if !is_touching {
            return (word.into(), 0);
        }
        let argument = match self.token(index + 2) {
            Some(Token::Word(argument))
                if self.is_symbol(index + 1, "(") && self.is_symbol(index + 3, ")") =>
            {
                Some(argument)
            }
            _ => None,
        };
        if let Some(product) =
            argument.map(|argument| format!("{word}({argument})")).or((taken > 0).then_some(name))
        {
            warnings.at(position, &format!("{product} is read as a product with {word}"));
        } else if self.is_symbol(index + 1, "(")
            && !self.bare.contains(word)
            && !USUAL_FACTORS.contains(&word)
        {
            warnings.at(
                position,
                &format!("{word}(...) is read as a product, as {word} is not defined"),
            );
        }
        (word.into(), 0)
    }

    /// Natural numbers in one pair of brackets, as text, and the number of their tokens.
    fn indices(&self, start: usize) -> Option<(String, usize)> {
        let (opening, closing) = match self.token(start)? {
            Token::Symbol('(') => ('(', ')'),
            Token::Symbol('[') => ('[', ']'),
            _ => return None,
        };
        let mut text = String::from(opening);
        for at in (start + 1..).step_by(2) {
            match (self.token(at)?, self.token(at + 1)?) {
                (Token::Number(n), &Token::Symbol(next))
                    if n.is_integer()
                        && n.numer().bits() < i64::BITS.into()
                        && [',', closing].contains(&next) =>
                {
                    text += &format!("{n}{next}");
                    if next == closing {
                        return Some((text, at + 2 - start));
                    }
                }
                _ => break,
            }
        }
        None
    }
}
