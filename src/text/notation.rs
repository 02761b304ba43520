//! Sums, products, integrals and derivatives as people write them, rewritten as calls of one form.
//!
//! The last one in the text is taken first, so the indices of inner and later ones are bound by the time that the
//! scope of another is sought.

use super::brackets::{Slice, Tokens, bracketed, call, listed, mentions, nesting, outermost};
use super::function::{Fold, Function};
use super::lexer::Token::{self, Number, Symbol, Word};
use super::ranges::{self, Range};
use super::warnings::Warnings;
use crate::error::{Result, bail, error};

/// Words of ranges, which are never products of letters.
pub const KEYWORDS: [&str; 5] = ["in", "inf", "odd", "even", "prime"];
/// The most of these notations in one text.
const MOST: usize = 512;

/// The x of `dx`.
pub fn differential(word: &str) -> Option<&str> {
    word.strip_prefix('d').filter(|name| name.chars().count() == 1)
}

fn ends_operand(token: &Token) -> bool {
    matches!(token, Number(_) | Word(_) | Token::Bound(_) | Symbol(')' | ']' | '}' | '!' | '\''))
}

/// The places where a prefix's operand may end, each with whether a term ends there and not only a factor.
pub fn boundaries(tokens: Slice<'_>) -> Vec<(usize, bool)> {
    let mut found = Vec::new();
    for place in outermost(tokens) {
        let follows_operand = place > 0 && ends_operand(&tokens[place - 1].0);
        match &tokens[place].0 {
            Word(word) if follows_operand && differential(word).is_some() => {
                found.push((place, true))
            }
            Token::End | Symbol(')' | ']' | '}' | ',' | '=') => found.push((place, true)),
            Symbol('+' | '-') if follows_operand => {
                found.push((place, true));
                continue;
            }
            Symbol('*' | '/') | Token::Function(Function::Range(..)) if follows_operand => {
                found.push((place, false));
                continue;
            }
            _ => continue,
        }
        break;
    }
    found
}

pub struct Rewriter<'a> {
    pub tokens: Tokens,
    indices: &'a mut u32,
    warnings: &'a mut Warnings,
}

/// `indices` counts the indices so far, so that each has a number of its own.
pub fn rewrite(tokens: Tokens, indices: &mut u32, warnings: &mut Warnings) -> Result<Tokens> {
    let (length, mut count) = (tokens.len(), 0);
    let mut rewriter = Rewriter { tokens, indices, warnings };
    let mut place = length;
    while let Some(next) = place.checked_sub(1) {
        place = next;
        let position = rewriter.tokens[place].1;
        let Some((span, replacement)) =
            rewriter.replacement(place).map_err(|error| error.at(position))?
        else {
            continue;
        };
        // Whatever lies between the start of a replacement and this place has yet to be visited.
        place =
            if span.end <= place { span.start } else { place + usize::from(span.start < place) };
        rewriter.tokens.splice(span, replacement);
        count += 1;
        if count > MOST || rewriter.tokens.len() > MOST * length {
            bail!(
                Limit,
                "the text has more than {MOST} sums, products and integrals, or nests them too deeply"
            );
        }
    }
    Ok(rewriter.tokens)
}

pub type Replacement = Option<(std::ops::Range<usize>, Tokens)>;

impl Rewriter<'_> {
    fn replacement(&mut self, place: usize) -> Result<Replacement> {
        match &self.tokens[place].0 {
            &Token::Fold(fold, divisors) => self.fold(place, fold, divisors).map(Some),
            Token::Function(Function::Integral) => self.integral(place),
            Token::Function(Function::Hypergeometric(None)) => self.hypergeometric(place).map(Some),
            Token::Function(Function::Hypergeometric(_))
                if place > 1 && self.is_symbol(place - 1, '_') =>
            {
                Ok(Some((place - 2..place, Vec::new())))
            }
            Token::Function(Function::Arithmetic(_)) => Ok(self.two_groups(place)),
            Token::Function(_) if self.is_symbol(place + 1, '^') => Ok(self.raised(place)),
            Symbol(';') => Ok(self.q_symbol(place)),
            Symbol('(') | Word(_) | Token::Function(Function::Fraction) => {
                Ok(self.derivative(place))
            }
            _ => Ok(None),
        }
    }

    /// A subscript or superscript, and the place after it.
    pub fn script(&self, start: usize) -> Option<(Vec<Slice<'_>>, usize)> {
        let one = || self.tokens.get(start..=start).map(|token| (vec![token], start + 1));
        bracketed(&self.tokens, start).or_else(one)
    }

    pub fn is_symbol(&self, place: usize, symbol: char) -> bool {
        self.tokens.get(place).is_some_and(|(token, _)| *token == Symbol(symbol))
    }

    fn fold(
        &mut self,
        place: usize,
        fold: Fold,
        divisors: bool,
    ) -> Result<(std::ops::Range<usize>, Tokens)> {
        let position = self.tokens[place].1;
        let has_subscript = self.is_symbol(place + 1, '_');
        let unclear =
            || error!(Syntax, "a range is expected, as in Sum_{{k>=1}} or sum(k = 1, oo, ...)");
        let (parts, mut end) =
            self.script(place + 1 + usize::from(has_subscript)).ok_or_else(unclear)?;
        let called = if has_subscript { None } else { ranges::of_call(&parts, divisors) };
        let (ranges, body) = match called {
            Some((ranges, body)) => (ranges, body.to_vec()),
            None => {
                let upper = self.is_symbol(end, '^').then(|| self.script(end + 1)).flatten();
                end = upper.as_ref().map_or(end, |(_, end)| *end);
                let ranges =
                    ranges::of_script(&parts, upper.and_then(|(parts, _)| parts.first().copied()))
                        .ok_or_else(unclear)?;
                let start = end;
                end += self.scope(place, start, fold, &ranges)?;
                (ranges, self.tokens[start..end].to_vec())
            }
        };
        Ok((
            place..end,
            ranges
                .iter()
                .rev()
                .fold(body, |body, range| range.around(fold, body, self.indices, position)),
        ))
    }

    /// The length of what a prefix sum or product applies to: all that mentions its index.
    fn scope(&mut self, place: usize, start: usize, fold: Fold, ranges: &[Range]) -> Result<usize> {
        let rest = &self.tokens[start..];
        let ends = boundaries(rest);
        let Some(&(term, _)) = ends.iter().find(|(end, is_term)| *is_term && *end > 0) else {
            bail!(Syntax, "a term is expected after this range")
        };
        let whole = ends[ends.len() - 1].0;
        let last = (0..whole)
            .rfind(|&at| ranges.iter().any(|range| mentions(&rest[at..=at], &range.index)));
        let fits = |&&(end, is_term): &&(usize, bool)| {
            last.is_some_and(|last| end > last && (is_term || last < term))
        };
        let end = ends.iter().find(fits).map_or(term, |&(end, _)| end);
        let is_divisor = place > 0 && matches!(self.tokens[place - 1].0, Symbol('/' | '^'));
        let is_finite = ranges.iter().any(Range::is_finite);
        let next_is_range =
            matches!(rest.get(end + 1), Some((Token::Function(Function::Range(..)), _)));
        // What follows matters to a divisor, and to a finite range, which might have taken it in.
        let may_go_on = if end < term {
            is_divisor || is_finite && fold == Fold::Product
        } else {
            is_finite && end < whole
        };
        if end > term || may_go_on && !next_is_range {
            let (name, body) = (
                if fold == Fold::Sum { "sum" } else { "product" },
                self.warnings.excerpt(rest[0].1, rest[end].1),
            );
            let warning = format!(
                "this is read as the {name} of {body}, which is all that mentions its index; brackets make that clear"
            );
            self.warnings.at(self.tokens[place].1, &warning);
        }
        Ok(end)
    }

    /// `sin^2(x)`.
    fn raised(&self, place: usize) -> Replacement {
        let (_, end) = bracketed(&self.tokens, place + 3)
            .filter(|_| matches!(self.tokens[place + 2].0, Number(_)))?;
        let is_elementary = matches!(
            self.tokens[place].0,
            Token::Function(Function::Analytic(_) | Function::Formula(_))
        );
        is_elementary.then(|| {
            (
                place..end,
                [
                    &self.tokens[place..=place],
                    &self.tokens[place + 3..end],
                    &self.tokens[place + 1..place + 3],
                ]
                .concat(),
            )
        })
    }

    /// `(a; q)_n`, from the place of its semicolon.
    fn q_symbol(&self, place: usize) -> Replacement {
        let mut depth = 0;
        let start = (0..place).rfind(|&at| {
            depth += nesting(&self.tokens[at].0);
            depth > 0
        })?;
        let (parts, end) = bracketed(&self.tokens, start).filter(|(parts, _)| parts.len() == 2)?;
        let (Word(subscript), position) = self.tokens.get(end)? else { return None };
        let (count, end) = match subscript.strip_prefix('_')? {
            "" => (self.tokens.get(end + 1)?.0.clone(), end + 2),
            count => (
                count
                    .parse::<num_bigint::BigInt>()
                    .map_or_else(|_| Word(count.into()), |n| Number(n.into())),
                end + 1,
            ),
        };
        let count = ranges::end(&[(count, *position)]);
        let arguments: Vec<Slice<'_>> = parts.into_iter().chain(count.as_deref()).collect();
        Some((start..end, call(Function::called("QPochhammer")?, &arguments, *position)))
    }

    /// LaTeX's `\binom{n}{k}`.
    fn two_groups(&self, place: usize) -> Replacement {
        let (first, middle) =
            bracketed(&self.tokens, place + 1).filter(|_| self.is_symbol(place + 1, '{'))?;
        let (second, end) =
            bracketed(&self.tokens, middle).filter(|_| self.is_symbol(middle, '{'))?;
        let (Token::Function(function), position) = self.tokens[place] else { return None };
        Some((place..end, call(function, &[first, second].concat(), position)))
    }

    /// The parameters come out of their lists.
    fn hypergeometric(&self, place: usize) -> Result<(std::ops::Range<usize>, Tokens)> {
        let lists = |(parts, end): (Vec<Slice<'_>>, usize)| {
            let [upper, lower, point] = parts[..] else { return None };
            let [upper, lower] = [upper, lower].map(|part| {
                let mut entries = listed(part).unwrap_or_else(|| vec![part]);
                // Python writes a tuple of one as (a,).
                entries.pop_if(|last| last.is_empty());
                entries
            });
            let function = Function::Hypergeometric(Some(upper.len()));
            Some((
                place..end,
                call(function, &[upper, lower, vec![point]].concat(), self.tokens[place].1),
            ))
        };
        bracketed(&self.tokens, place + 1).and_then(lists).ok_or_else(|| {
            error!(Syntax, "a hypergeometric series is written hypergeom([a, b], [c], x)")
        })
    }
}
