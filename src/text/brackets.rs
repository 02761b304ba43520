//! Stretches of tokens, and the brackets in them.

use super::Position;
use super::function::Function;
use super::lexer::Token::{self, Symbol, Word};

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

pub fn mentions(tokens: Slice<'_>, name: &str) -> bool {
    tokens.iter().any(|(token, _)| matches!(token, Word(word) if word == name))
}
