//! Deciding what each word is: a function, a name, or a run of one-letter factors such as `xy` and
//! Singular's `x2y3`. It also drops a label such as `f =` from the front.

use super::Position;
use super::lexer::Token;
use super::parser::Function;
use crate::error::{Result, error};
use crate::kernel;
use std::collections::BTreeSet;

/// Letters that may be factors of a word without standing alone anywhere.
const USUAL_LETTERS: &str = "xytiwa";

/// The number of tokens in a leading `%1 =`, `Out[1]=`, `f :=`, `f(x) =` or `f =`.
fn label(tokens: &[(Token, Position)]) -> usize {
    use Token::{Number, Symbol, Word};
    let Some(end) = tokens.iter().take(8).position(|(token, _)| matches!(token, Symbol('=' | ':')))
    else {
        return 0;
    };
    let head: Vec<&Token> = tokens[..=end].iter().map(|(token, _)| token).collect();
    // In `y = x^2` and `s = t^2 s` the name is a variable, and the text is an equation.
    let spare = |name: &str| {
        let monomial = factors(name)
            .is_some_and(|parts| parts.iter().all(|(letter, _)| "xyXY".contains(*letter)));
        !monomial
            && !tokens[end..].iter().any(|(token, _)| matches!(token, Word(word) if word == name))
    };
    let is_label = match head[..] {
        [Symbol('%'), Number(_), _]
        | [Word(_), Symbol(':')]
        | [Word(_), Symbol('['), Number(_), Symbol(']'), _] => true,
        [Word(name), _] | [Word(name), Symbol('('), Word(_), Symbol(')'), _] => spare(name),
        [Word(name), Symbol('('), Word(_), Symbol(','), Word(_), Symbol(')'), _] => spare(name),
        _ => false,
    };
    if is_label { end + 1 } else { 0 }
}

/// The word as distinct letters, each with its digits. Singular never prints an exponent 0 or 1.
fn factors(word: &str) -> Option<Vec<(char, &str)>> {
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

pub fn resolve(
    mut tokens: Vec<(Token, Position)>,
    defined: &[&str],
    warnings: &mut Vec<String>,
) -> Result<Vec<(Token, Position)>> {
    tokens.drain(..label(&tokens));
    let followed_by = |i: usize, symbols: &str| matches!(tokens.get(i + 1), Some((Token::Symbol(c), _)) if symbols.contains(*c));
    let words = || {
        tokens.iter().enumerate().filter_map(|(i, (token, _))| {
            if let Token::Word(word) = token { Some((i, word.as_str())) } else { None }
        })
    };
    let standing: BTreeSet<&str> =
        words().map(|(_, word)| word).chain(defined.iter().copied()).collect();
    let raised: BTreeSet<&str> =
        words().filter(|&(i, _)| followed_by(i, "^")).map(|(_, word)| word).collect();
    let has_variable =
        standing.iter().any(|word| !["e", "E"].contains(word) && Function::named(word).is_none());
    let bare_e = words().any(|(i, word)| ["e", "E"].contains(&word) && !followed_by(i, "^"));
    let (mut resolved, mut warned) = (Vec::with_capacity(tokens.len()), false);
    for (i, (token, position)) in tokens.iter().enumerate() {
        let mut push = |token| resolved.push((token, *position));
        let Token::Word(word) = token else {
            push(token.clone());
            continue;
        };
        let called = followed_by(i, "([{");
        let usable = |&(letter, _): &(char, &str)| {
            USUAL_LETTERS.contains(letter) || standing.contains(letter.to_string().as_str())
        };
        let parts = factors(word).filter(|parts| {
            match parts.iter().any(|(_, digits)| !digits.is_empty()) {
                true => {
                    !raised.contains(word.as_str()) && (parts.len() < 3 || parts.iter().all(usable))
                }
                false => parts.len() > 1 && parts.iter().all(usable),
            }
        });
        if defined.contains(&word.as_str()) {
            push(token.clone());
            if followed_by(i, "(") {
                push(Token::Symbol('@'));
            }
        } else if let Some(function) = Function::named(word).filter(|_| called || word.len() > 1) {
            push(Token::Function(function));
        } else if ["e", "E"].contains(&word.as_str()) && has_variable && !bare_e {
            push(Token::Function(Function::Euler));
        } else if let Some(parts) = parts {
            // With `*` or `^` about, the text is not in the short form, and x2 might be a name.
            if !warned && word.contains(|c: char| c.is_ascii_digit()) {
                warned = true;
                if tokens.iter().any(|(token, _)| matches!(token, Token::Symbol('*' | '^'))) {
                    warnings.push(format!("{word} is read in Singular's short form, with its digits as exponents; as a name, write x_2 or x1"));
                }
            }
            for (letter, digits) in parts {
                push(Token::Word(letter.into()));
                if !digits.is_empty() {
                    push(Token::Symbol('^'));
                    push(Token::Number(kernel::from_decimal(digits.as_bytes()).into()));
                }
            }
        } else if called && word.len() > 2 && !raised.contains(word.as_str()) {
            return Err(error!(
                Syntax,
                "the function {word} is not known; for a product, write {word}*(...)"
            )
            .at(*position));
        } else {
            push(token.clone());
        }
    }
    Ok(resolved)
}
