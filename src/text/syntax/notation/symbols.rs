//! Functions with a notation of their own, rewritten as plain calls; see [`notation`](super).

use super::ranges::infinity;
use super::{Replacement, Rewriter};
use crate::error::{Result, bail, error};
use crate::text::syntax::brackets::{
    Slice, Tokens, bracketed, call, filled, listed, opening, outermost,
};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{self, Number, Symbol, Word};
use num_traits::Signed;

impl Rewriter<'_> {
    /// `sin^2(x)`.
    pub fn raised(&self, place: usize) -> Result<Replacement> {
        let is_elementary = matches!(
            self.tokens[place].0,
            Token::Function(Function::Analytic(_) | Function::Formula(_))
        );
        let Some((exponent, start)) = self.script(place + 2).filter(|_| is_elementary) else {
            return Ok(None);
        };
        let (&[power @ [(Number(n), at)]], Some((_, end))) =
            (&exponent[..], bracketed(&self.tokens, start))
        else {
            return Ok(None);
        };
        if n.is_negative() {
            bail!(
                Syntax,
                "this may be an inverse function or a reciprocal; write asin(x) or 1/sin(x)"
            );
        }
        let value = [&self.tokens[place..=place], &self.tokens[start..end]].concat();
        Ok(Some((place..end, filled("(A^B)", &[&value, power], *at))))
    }

    /// `(a; q)_n` and `(a, b; q)_n`, from the place of the underscore.
    pub fn q_symbol(&self, place: usize) -> Result<Replacement> {
        let at = self.tokens[place].1;
        let found = opening(&self.tokens, place - 1).and_then(|start| {
            let inside = &self.tokens[start + 1..place - 1];
            let bar = outermost(inside).find(|&at| inside[at].0 == Symbol(';'))?;
            let (mut parts, _) = bracketed(&self.tokens, start)?;
            let q = parts.pop().filter(|q| bar + 1 + q.len() == inside.len())?;
            Some((start, parts, q))
        });
        let Some((start, bases, q)) = found else {
            bail!(
                Syntax,
                "a subscript after a bracket is read only in (a; q)_n; the rising factorial is pochhammer(a, n)"
            )
        };
        let first = place + 1 + usize::from(self.is_symbol(place + 1, '-'));
        let end = match (self.script(first), &self.tokens[first..]) {
            (_, [(Number(n), (line, column)), (Word(_), next), ..])
                if *next == (*line, column + n.to_string().len()) =>
            {
                bail!(Syntax, "a compound length needs braces, as in (a; q)_{{2n}}")
            }
            (Some((parts, end)), _) if matches!(parts[..], [[(token, _), ..]] if *token != Token::End) => {
                end
            }
            _ => bail!(Syntax, "a length is expected after (a; q)_"),
        };
        let count = &self.tokens[place + 1..end];
        let count = listed(count).map_or(count, |parts| parts[0]);
        let function =
            Function::called("QPochhammer").ok_or_else(|| error!(Syntax, "no q-symbol"))?;
        let factors: Vec<Tokens> =
            bases.iter().map(|a| call(function, &[a, q, count], at)).collect();
        Ok(Some((start..end, filled("A", &[&factors.join(&(Symbol('*'), at))], at))))
    }

    /// The length of `QPochhammer(a, q, n)` or `pochhammer(a, n)`.
    pub fn pochhammer_length(&self, place: usize, function: Function) -> Result<Replacement> {
        let is_q = Some(function) == Function::called("QPochhammer");
        let has_length =
            |(parts, _): &(Vec<Slice<'_>>, usize)| parts.len() == 2 + usize::from(is_q);
        let Some((mut parts, end)) = bracketed(&self.tokens, place + 1).filter(has_length) else {
            return Ok(None);
        };
        let (at, count) = (self.tokens[place].1, parts.remove(parts.len() - 1));
        let is_rounded = count.iter().any(|(token, _)| matches!(token, Token::Function(_)))
            && count.iter().all(|(token, _)| *token != Symbol('-'));
        let natural;
        match infinity(count) {
            Some('+') if is_q => {}
            Some(_) => bail!(Domain, "this symbol cannot have an infinite length of that sign"),
            // The bounds on orders do not see that floor(k/2) is never negative. This says so, and fails where it is.
            None if is_rounded => {
                natural = filled("abs(A)-0*factorial(min(A,0))", &[count], at);
                parts.push(&natural);
            }
            None => return Ok(None),
        }
        Ok(Some((place..end, call(function, &parts, at))))
    }

    /// LaTeX's `\binom{n}{k}`.
    pub fn two_groups(&self, place: usize) -> Replacement {
        let (first, middle) =
            bracketed(&self.tokens, place + 1).filter(|_| self.is_symbol(place + 1, '{'))?;
        let (second, end) =
            bracketed(&self.tokens, middle).filter(|_| self.is_symbol(middle, '{'))?;
        let (Token::Function(function), position) = self.tokens[place] else { return None };
        Some((place..end, call(function, &[first, second].concat(), position)))
    }

    /// The parameters come out of their lists.
    pub fn hypergeometric(&self, place: usize) -> Result<(std::ops::Range<usize>, Tokens)> {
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

/// Fails unless the bracket at this place has the parameters that a name such as `2F1` promises.
pub fn check_parameters(tokens: Slice<'_>, place: usize, upper: usize, lower: usize) -> Result<()> {
    let Some((parts, _)) = bracketed(tokens, place) else { return Ok(()) };
    let mut end = place;
    let is_misplaced = |(count, part): (usize, &Slice<'_>)| {
        end += part.len() + 1;
        tokens[end].0 == Symbol(';') && count != upper && count != upper + lower
    };
    if parts.len() != upper + lower + 1 || (1..).zip(&parts).any(is_misplaced) {
        bail!(
            Syntax,
            "{upper}F{lower} takes {upper} upper parameters, {lower} lower ones and an argument"
        );
    }
    Ok(())
}
