//! Integrals and derivatives as people write them; see [`notation`](super).

use super::ranges::Range;
use super::subscripts;
use super::{Replacement, Rewriter, Scripts, boundaries, differential};
use crate::error::{Error, Result, bail, error};
use crate::text::Position;
use crate::text::syntax::brackets::{Slice, Tokens, bracketed, call, mentions, outermost};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{self, Number, Symbol, Word};
use num_traits::ToPrimitive;
use num_traits::Zero;

fn not_from_zero() -> Error {
    error!(Domain, "an integral must run from 0 to the variable, which may not stand under it")
}

/// The limits of an integral, and its variable if they name it.
struct Limits {
    name: Option<String>,
    lower: Tokens,
    upper: Tokens,
}

impl Limits {
    fn of(ranges: &[Range]) -> Result<Limits> {
        let [range] = ranges else {
            bail!(Domain, "an integral may have only one variable and one range")
        };
        let (lower, upper) = range.plain_ends().ok_or_else(not_from_zero)?;
        Ok(Limits { name: Some(range.index.clone()), lower: lower.clone(), upper: upper.clone() })
    }

    fn of_scripts(lower: &[Slice<'_>], upper: Option<Slice<'_>>) -> Result<Limits> {
        match (lower, upper) {
            (&[lower], Some(upper)) if lower.iter().all(|(token, _)| *token != Symbol('=')) => {
                Ok(Limits { name: None, lower: lower.to_vec(), upper: upper.to_vec() })
            }
            _ => Limits::of(&subscripts::of_script(lower, upper).map_err(|_| not_from_zero())?),
        }
    }
}

impl Rewriter<'_> {
    /// `Integral f dx`, and the forms from 0 to the variable.
    pub fn integral(&mut self, place: usize) -> Result<Replacement> {
        let (position, mut start, mut range) = (self.tokens[place].1, place + 1, None);
        if self.is_symbol(start, '_') || self.is_symbol(start, '^') {
            let Scripts { lower, upper, end } = self.scripts(start)?;
            (start, range) = (end, Some(Limits::of_scripts(&lower, upper)?));
        }
        let rest = &self.tokens[start..];
        let variable = |at: usize| match &rest[at].0 {
            Word(word) => differential(word).map(|name| (at, name)),
            _ => None,
        };
        let stop = outermost(rest)
            .find(|&at| matches!(rest[at].0, Symbol(',' | '=')))
            .unwrap_or(rest.len());
        let called = bracketed(rest, 0).filter(|(parts, _)| parts.len() > 1 && range.is_none());
        let (body, name, end) = match (called, outermost(&rest[..stop]).find_map(variable)) {
            (Some((parts, end)), _) => {
                let Some(call) = subscripts::of_call(&parts, false)? else { return Ok(None) };
                if call.start.is_some() {
                    return Err(not_from_zero());
                }
                range = Some(Limits::of(&call.ranges)?);
                (call.body, call.ranges[0].index.clone(), end)
            }
            (None, Some((at, name))) => (&rest[..at], name.to_string(), at + 1),
            (None, None) if range.is_none() => return Ok(None),
            (None, None) => bail!(Syntax, "this integral has no dx"),
        };
        if let Some(other) =
            range.as_ref().and_then(|range| range.name.as_ref()).filter(|own| **own != name)
        {
            bail!(Syntax, "the limits of this integral are for {other}, but it ends in d{name}");
        }
        let upper = match range.as_ref().map(|range| (&range.lower[..], &range.upper[..])) {
            None => name.clone(),
            Some(([(Number(zero), _)], [(Word(upper), _)]))
                if zero.is_zero()
                    && !super::ranges::is_infinity(upper)
                    && (*upper == name || !mentions(body, upper)) =>
            {
                upper.clone()
            }
            Some(_) => return Err(not_from_zero()),
        };
        let rename = |(token, at): &(Token, Position)| {
            (if *token == Word(name.clone()) { Word(upper.clone()) } else { token.clone() }, *at)
        };
        let body: Tokens = body.iter().map(rename).collect();
        let function =
            if range.is_some() { Function::IntegralFromZero } else { Function::Integral };
        Ok(Some((
            place..start + end,
            call(function, &[&body, &[(Word(upper.clone()), position)]], position),
        )))
    }

    /// `d/dx f`, `d^2/dx^2 f`, `(d/dx) f` and `\frac{d}{dx} f`, where f is the rest of the term.
    pub fn derivative(&self, place: usize) -> Replacement {
        let rest = &self.tokens[place..];
        let (skipped, closing) = match rest[0].0 {
            Symbol('(') => (1, Some(')')),
            Word(_) => (0, None),
            _ => (2, Some('}')),
        };
        if !matches!(&rest.get(skipped)?.0, Word(d) if d == "d") {
            return None;
        }
        // The order may stand after `d` and again after `dx`.
        let order_at = |at: usize| {
            let end = if self.is_symbol(at, '^') { self.script(at + 1)?.1 } else { at };
            Some((&self.tokens[end.min(at + 1)..end], end))
        };
        let (order, middle) = order_at(place + skipped + 1)?;
        let bar = if self.is_symbol(middle, '/') {
            1
        } else {
            (self.is_symbol(middle, '}') && self.is_symbol(middle + 1, '{')).then_some(2)?
        };
        let (Word(dx), _) = self.tokens.get(middle + bar)? else { return None };
        let (name, (repeated, end)) = (differential(dx)?, order_at(middle + bar + 1)?);
        order
            .iter()
            .map(|(token, _)| token)
            .eq(repeated.iter().map(|(token, _)| token))
            .then_some(())?;
        if closing.map_or(self.is_symbol(end, ')') || self.is_symbol(end, '}'), |closing| {
            !self.is_symbol(end, closing)
        }) {
            return None;
        }
        let start = end - place + usize::from(closing.is_some());
        let start = start + usize::from(self.is_symbol(place + start, '*'));
        let end = start + boundaries(&rest[start..]).into_iter().find(|(_, is_term)| *is_term)?.0;
        let variable = [(Word(name.into()), rest[0].1)];
        let arguments = [&rest[start..end], &variable, order];
        Some((
            place..place + end,
            call(
                Function::Derivative,
                &arguments[..if order.is_empty() { 2 } else { 3 }],
                rest[0].1,
            ),
        ))
    }
}

/// The tokens with `y'(x)` for `dy/dx`, and likewise for `d^2y/dx^2` and their forms in LaTeX.
pub fn with_primes(mut tokens: Tokens) -> Tokens {
    let mut place = 0;
    while place < tokens.len() {
        let skipped = 2 * usize::from(tokens[place].0 == Token::Function(Function::Fraction));
        let kinds = || {
            tokens.iter().skip(place + skipped).take(10).map(|(token, _)| token).collect::<Vec<_>>()
        };
        let starts =
            matches!(tokens.get(place + skipped), Some((Word(word), _)) if word.starts_with('d'));
        let found = starts.then(kinds).and_then(|kinds| match (skipped, &kinds[..]) {
            (0, [Word(dy), Symbol('/'), Word(dx), ..]) => {
                Some((differential(dy)?, differential(dx)?, 1, 3))
            }
            (2, [Word(dy), Symbol('}'), Symbol('{'), Word(dx), Symbol('}'), ..]) => {
                Some((differential(dy)?, differential(dx)?, 1, 7))
            }
            (
                0,
                [
                    Word(d),
                    Symbol('^'),
                    Number(m),
                    Word(y),
                    Symbol('/'),
                    Word(dx),
                    Symbol('^'),
                    Number(n),
                    ..,
                ],
            )
            | (
                2,
                [
                    Word(d),
                    Symbol('^'),
                    Number(m),
                    Word(y),
                    Symbol('}'),
                    Symbol('{'),
                    Word(dx),
                    Symbol('^'),
                    Number(n),
                    Symbol('}'),
                ],
            ) if d == "d" && m == n && m.is_integer() => {
                Some((y.as_str(), differential(dx)?, m.to_u8()?, 8 + 2 * skipped))
            }
            _ => None,
        });
        if let Some((y, x, order, length)) = found {
            let primes = std::iter::repeat_n(Symbol('\''), order.into());
            let written = [Word(y.into())].into_iter().chain(primes).chain([
                Symbol('('),
                Word(x.into()),
                Symbol(')'),
            ]);
            let written: Tokens = written.map(|token| (token, tokens[place].1)).collect();
            tokens.splice(place..place + length, written);
        }
        place += 1;
    }
    tokens
}
