//! Stretches of tokens, and the brackets in them.

use super::function::Function;
use super::lexer::Token::{self, Number, Symbol, Word};
use crate::text::Position;
use num_rational::BigRational;

pub type Tokens = Vec<(Token, Position)>;
pub type Slice<'a> = &'a [(Token, Position)];

/// How a token changes the depth of brackets.
pub fn nesting(token: &Token) -> isize {
    match token {
        Symbol('(' | '[' | '{') => 1,
        Symbol(')' | ']' | '}') => -1,
        _ => 0,
    }
}

/// The places of the tokens that lie in no bracket, up to one that closes an outer bracket.
pub fn outermost(tokens: Slice<'_>) -> impl Iterator<Item = usize> {
    let depths = tokens.iter().scan(0, |depth, (token, _)| {
        let before = *depth;
        *depth += nesting(token);
        (before >= 0).then_some(before == 0)
    });
    depths.enumerate().filter_map(|(place, is_outermost)| is_outermost.then_some(place))
}

/// The stretches between the outermost tokens of some kind.
pub fn split<'a>(tokens: Slice<'a>, is_separator: &dyn Fn(&Token) -> bool) -> Vec<Slice<'a>> {
    let ends =
        outermost(tokens).filter(|&place| is_separator(&tokens[place].0)).chain([tokens.len()]);
    ends.scan(0, |start, end| Some(&tokens[std::mem::replace(start, end + 1)..end])).collect()
}

/// The arguments in the bracket that opens at this place, and the place after it.
pub fn bracketed(tokens: Slice<'_>, start: usize) -> Option<(Vec<Slice<'_>>, usize)> {
    let inside = tokens.get(start + 1..).filter(|_| nesting(&tokens[start].0) > 0)?;
    let length = outermost(inside).last().filter(|&last| nesting(&inside[last].0) < 0)?;
    let parts = if length == 0 {
        Vec::new()
    } else {
        split(&inside[..length], &|token| matches!(token, Symbol(',' | ';')))
    };
    Some((parts, start + length + 2))
}

/// The place of the bracket that the one at this place closes.
pub fn opening(tokens: Slice<'_>, closing: usize) -> Option<usize> {
    let mut depth = 0;
    let start = (0..=closing).rfind(|&at| {
        depth += nesting(&tokens[at].0);
        depth >= 0
    });
    start.filter(|&start| start < closing)
}

/// The entries, if the tokens are one list.
pub fn listed(tokens: Slice<'_>) -> Option<Vec<Slice<'_>>> {
    bracketed(tokens, 0).filter(|(_, end)| *end == tokens.len()).map(|(parts, _)| parts)
}

pub fn call(function: Function, arguments: &[Slice<'_>], position: Position) -> Tokens {
    let mut tokens = vec![(Token::Function(function), position), (Symbol('('), position)];
    tokens.extend(arguments.join(&(Symbol(','), position)));
    tokens.push((Symbol(')'), position));
    tokens
}

/// Tokens from a pattern, in which a digit is a number, a word in lower case is a function, and a letter from A on is
/// one of the parts, in brackets.
pub fn filled(pattern: &str, parts: &[Slice<'_>], at: Position) -> Tokens {
    let mut tokens = Tokens::new();
    let is_word = |a: &u8, b: &u8| a.is_ascii_lowercase() && b.is_ascii_lowercase();
    for piece in pattern.as_bytes().chunk_by(is_word) {
        match piece[0] {
            c @ b'0'..=b'9' => {
                tokens.push((Number(BigRational::from_integer((c - b'0').into())), at))
            }
            c @ b'A'..=b'Z' => {
                let part = parts[usize::from(c - b'A')];
                tokens.extend([&[(Symbol('('), at)], part, &[(Symbol(')'), at)]].concat());
            }
            b'a'..=b'z' => {
                let word = String::from_utf8_lossy(piece);
                let function = Function::named(&word).or_else(|| Function::called(&word));
                tokens.extend(function.map(|function| (Token::Function(function), at)));
            }
            c => tokens.push((Symbol(c.into()), at)),
        }
    }
    tokens
}

/// The word, if the tokens are one.
pub fn name(tokens: Slice<'_>) -> Option<&str> {
    if let [(Word(name), _)] = tokens { Some(name) } else { None }
}

pub fn ends_operand(token: &Token) -> bool {
    matches!(token, Number(_) | Word(_) | Token::Bound(_) | Symbol(')' | ']' | '}' | '!' | '\''))
}

pub fn starts_operand(token: &Token) -> bool {
    matches!(token, Number(_) | Word(_) | Token::Function(_)) || nesting(token) > 0
}

pub fn mentions(tokens: Slice<'_>, name: &str) -> bool {
    tokens.iter().any(|(token, _)| matches!(token, Word(word) if word == name))
}
