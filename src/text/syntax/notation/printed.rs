//! The forms that Maple, Mathematica and SymPy print for series and equations, rewritten as plain ones.

use crate::error::{Result, bail, error};
use crate::text::Position;
use crate::text::syntax::brackets::{
    Slice, Tokens, bracketed, call, filled, listed, name, outermost,
};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{self, Number, Symbol, Word};
use crate::text::syntax::statement::{is_equals, point, trimmed};
use num_traits::{ToPrimitive, Zero};

/// The most operators in a form such as `D(D(y))`.
const DEEPEST: usize = 8;
/// The most calls such as `series` in one text.
const MOST: usize = 512;

/// The function and the order in `D(y)`, `(D@@2)(y)` or `Derivative[2][y]`, and the number of their tokens.
fn derivative(tokens: Slice<'_>, depth: usize) -> Option<(&str, usize, usize)> {
    let kinds: Vec<&Token> = tokens.iter().take(5).map(|(token, _)| token).collect();
    let order = |n: &num_rational::BigRational| n.to_u8().filter(|_| n.is_integer());
    let (order, start) = match kinds[..] {
        _ if depth == DEEPEST => return None,
        [Word(d), Symbol('('), ..] if d == "D" => (1, 1),
        [Symbol('('), Word(d), Symbol('@'), Number(n), Symbol(')')] if d == "D" => (order(n)?, 5),
        [Word(d), Symbol('['), Number(n), Symbol(']'), ..] if d == "Derivative" => (order(n)?, 4),
        [Word(y), ..] if depth > 0 && y != "x" => return Some((y, 0, 1)),
        [Symbol('('), ..] => (0, 0),
        _ => return None,
    };
    let is_symbol = |at: usize, symbols: &str| matches!(tokens.get(at), Some((Symbol(c), _)) if symbols.contains(*c));
    let (y, inner, length) =
        is_symbol(start, "([").then(|| derivative(&tokens[start + 1..], depth + 1))??;
    is_symbol(start + 1 + length, ")]").then_some((
        y,
        inner + usize::from(order),
        start + length + 2,
    ))
}

/// The tokens with `y'(0)` for `D(y)(0)`, and so on.
pub fn with_primes(tokens: Tokens) -> Tokens {
    let is_operator =
        |(token, _): &(Token, _)| matches!(token, Word(d) if d == "D" || d == "Derivative");
    if !tokens.iter().any(is_operator) {
        return tokens;
    }
    let (mut written, mut place) = (Tokens::new(), 0);
    while let Some((token, at)) = tokens.get(place) {
        let is_applied = |&(_, order, length): &(&str, usize, usize)| {
            let is_place = |part: Slice<'_>| name(part).is_some() || point(part).is_some();
            order > 0
                && bracketed(&tokens, place + length)
                    .is_some_and(|(parts, _)| matches!(parts[..], [only] if is_place(only)))
        };
        match derivative(&tokens[place..], 0).filter(is_applied) {
            Some((y, order, length)) => {
                written.push((Word(y.into()), *at));
                written.extend(vec![(Symbol('\''), *at); order]);
                place += length;
            }
            None => {
                written.push((token.clone(), *at));
                place += 1;
            }
        }
    }
    written
}

/// `series(f, x, n)` and its kin as f with an O() term, and the variable.
fn truncation<'a>(word: &str, parts: &[Slice<'a>], at: Position) -> Result<(Tokens, &'a str)> {
    let is_zero = |part: Slice<'_>| point(part).is_some_and(|a| a.is_zero());
    let unclear = || {
        error!(
            Syntax,
            "a truncation is written series(f, x, n); for another point than 0, give f and --at"
        )
    };
    let list = parts.get(1).and_then(|part| listed(part)).filter(|_| parts.len() == 2);
    // Mathematica and Sage give the last exponent that is known, and the others the first that is not.
    let (x, order) = match (list.as_deref(), parts.get(1..).unwrap_or(&[])) {
        (Some(&[x, a, n]), _) if is_zero(a) => (x, Some(filled("A+1", &[n], at))),
        (None, &[x, a, n]) if is_zero(a) && word == "taylor" => (x, Some(filled("A+1", &[n], at))),
        (None, &[x, a, n]) if is_zero(a) => (x, Some(n.to_vec())),
        (None, &[x, a]) if is_zero(a) => (x, None),
        (None, &[x, n]) => (x, Some(n.to_vec())),
        (None, &[x]) => (x, None),
        _ => return Err(unclear()),
    };
    let x = match x {
        [_, (Symbol('='), _), a @ ..] if is_zero(a) => &x[..1],
        _ => x,
    };
    let variable = name(x).ok_or_else(unclear)?;
    let Some(order) = order else { return Ok((filled("A", &parts[..1], at), variable)) };
    let rest = call(Function::BigO, &[&[x, &filled("^A", &[&order], at)].concat()], at);
    Ok((filled("(A+B)", &[parts[0], &rest], at), variable))
}

/// Rewrites `series`, `CoefficientList`, `Eq`, `O(weight n)` and `diff(f, (x, 2))`, and returns the variable that they name.
pub fn rewrite_calls(tokens: &mut Tokens) -> Result<Option<String>> {
    let (mut variable, mut count) = (None::<String>, 0);
    for place in (0..tokens.len()).rev() {
        let (Word(word), at) = &tokens[place] else { continue };
        let is_derivative = word == "D" || Function::named(word) == Some(Function::Derivative);
        let is_truncation = ["series", "Series", "taylor"].contains(&word.as_str());
        let is_call = is_derivative
            || is_truncation
            || ["Eq", "CoefficientList", "O"].contains(&word.as_str());
        let Some((parts, end)) = is_call.then(|| bracketed(tokens, place + 1)).flatten() else {
            continue;
        };
        let (written, named) = match parts[..] {
            [_, _, ..] if is_truncation => truncation(word, &parts, *at)
                .map(|(written, x)| (written, Some(x)))
                .map_err(|error| error.at(*at))?,
            [f, order]
                if is_derivative
                    && let Some(list) = listed(order).filter(|list| list.len() == 2) =>
            {
                (call(Function::Derivative, &[f, list[0], list[1]], *at), None)
            }
            [[(Word(weight), _), n @ (Number(_), _)]] if word == "O" && weight == "weight" => {
                (call(Function::UnknownWeights, &[std::slice::from_ref(n)], *at), None)
            }
            [left, right] if word == "Eq" => ([left, &[(Symbol('='), *at)], right].concat(), None),
            [f, x] if word == "CoefficientList" && name(x).is_some() => {
                (filled("A", &[f], *at), name(x))
            }
            _ => continue,
        };
        if let Some((first, second)) = variable.as_deref().zip(named).filter(|(a, b)| a != b) {
            return Err(
                error!(Domain, "this is a series in {second}, beside one in {first}").at(*at)
            );
        }
        variable = named.map(String::from).or(variable);
        tokens.splice(place..end, written);
        count += 1;
        if count > MOST {
            bail!(Limit, "the text has more than {MOST} truncations and derivatives");
        }
    }
    Ok(variable)
}

/// The members of a set such as `{y'(x) - y(x), y(0) = 1}` as a list of equations, and whether gfun has marked it `egf`.
pub fn without_set(tokens: Slice<'_>) -> Option<(Tokens, bool)> {
    let (set, end) = (trimmed(tokens), tokens.last()?.1);
    let (set, kind) = match listed(set)?[..] {
        [set, kind] if matches!(name(kind), Some("ogf" | "egf")) => (set, name(kind)),
        _ => (set, None),
    };
    let is_equation = |part: Slice<'_>| outermost(part).any(|at| is_equals(&part[at].0));
    let members =
        listed(set).filter(|all| kind.is_some() || all.iter().any(|part| is_equation(part)))?;
    let equation = |part: &Slice<'_>| match part.last().filter(|_| !is_equation(part)) {
        Some((_, at)) => [part, &filled("=0", &[], *at)[..]].concat(),
        None => part.to_vec(),
    };
    let mut written = members.iter().map(equation).collect::<Vec<_>>().join(&(Symbol(','), end));
    written.push((Token::End, end));
    Some((written, kind == Some("egf")))
}

/// Puts terms that end in dots, such as `1, 2, 4, ...` or `(1, 2, 4, ...)`, into square brackets.
pub fn bracket_terms(tokens: &mut Tokens) {
    let (terms, Some(&(_, end))) = (trimmed(tokens), tokens.last()) else { return };
    let inside = match terms {
        [(Symbol('('), _), inside @ .., (Symbol('…'), _), (Symbol(')'), _)]
            if listed(terms).is_some() =>
        {
            &terms[1..inside.len() + 2]
        }
        [.., (Symbol('…'), _)] => terms,
        _ => return,
    };
    let has = |symbol: char| outermost(inside).any(|at| inside[at].0 == Symbol(symbol));
    if has(',') && !has('=') {
        *tokens = [&[(Symbol('['), terms[0].1)], inside, &[(Symbol(']'), end), (Token::End, end)]]
            .concat();
    }
}
