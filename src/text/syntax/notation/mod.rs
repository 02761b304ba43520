//! Sums, products, integrals and derivatives as people write them, rewritten as calls of one form.
//!
//! The last one in the text is taken first, so the indices of inner and later ones are bound by the time that the
//! scope of another is sought.

pub mod calculus;
pub mod periodic;
pub mod printed;
pub mod ranges;
pub mod subscripts;
pub mod symbols;

use super::brackets::{Slice, Tokens, bracketed, ends_operand, filled, mentions, outermost};
use super::function::{Fold, Function};
use super::lexer::Token::{self, Number, Symbol, Word};
use super::warnings::Warnings;
use crate::error::{Result, bail};
use crate::text::syntax::statement::definitions::Head;
use num_traits::One;
use ranges::{Folder, Range};
use subscripts::{Call, unclear};

pub const RESIDUE: &str =
    "Mod(k, m) is read as gp's residue, so all is taken modulo m; for a remainder, write k mod m";
/// The most of these notations in one text.
const MOST: usize = 512;

/// The x of `dx`.
pub fn differential(word: &str) -> Option<&str> {
    word.strip_prefix('d').filter(|name| name.chars().count() == 1)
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
            Token::End | Symbol(')' | ']' | '}' | ',' | ';' | '=') => found.push((place, true)),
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
    heads: &'a [Head],
    indices: &'a mut u32,
    warnings: &'a mut Warnings,
}

/// `indices` counts the indices so far, so that each has a number of its own.
pub fn rewrite(
    tokens: Tokens,
    heads: &[Head],
    indices: &mut u32,
    warnings: &mut Warnings,
) -> Result<Tokens> {
    let (length, mut count) = (tokens.len(), 0);
    let mut rewriter = Rewriter { tokens, heads, indices, warnings };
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
        if span.start < place {
            place = span.start + replacement.len();
        }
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

/// The limits of a sum or an integral, and the place after them.
pub struct Scripts<'a> {
    pub lower: Vec<Slice<'a>>,
    pub upper: Option<Slice<'a>>,
    pub end: usize,
}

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
            Token::Function(_) if self.is_symbol(place + 1, '^') => self.raised(place),
            &Token::Function(function) if function.is_pochhammer() => {
                self.pochhammer_length(place, function)
            }
            Symbol('_')
                if place > 0
                    && ends_operand(&self.tokens[place - 1].0)
                    && !self.follows_limit(place) =>
            {
                self.q_symbol(place)
            }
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

    /// Whether the underscore here follows the upper limit of a sum or an integral.
    fn follows_limit(&self, place: usize) -> bool {
        let start = super::brackets::opening(&self.tokens, place - 1).unwrap_or(place - 1);
        let is_prefix =
            |token: &Token| matches!(token, Token::Fold(..) | Token::Function(Function::Integral));
        start > 1 && self.is_symbol(start - 1, '^') && is_prefix(&self.tokens[start - 2].0)
    }

    /// The subscript and the superscript from this place on, in either order. A bracket will do for the subscript.
    pub fn scripts(&self, mut place: usize) -> Result<Scripts<'_>> {
        let superscript = |place: &mut usize| match self
            .is_symbol(*place, '^')
            .then(|| self.script(*place + 1))
        {
            None => Ok(None),
            Some(Some((parts, end))) if parts.len() == 1 => {
                *place = end;
                Ok(Some(parts[0]))
            }
            Some(_) => bail!(Syntax, "one upper limit is expected"),
        };
        let before = superscript(&mut place)?;
        let (lower, mut end) =
            self.script(place + usize::from(self.is_symbol(place, '_'))).ok_or_else(unclear)?;
        let upper = if before.is_some() { before } else { superscript(&mut end)? };
        Ok(Scripts { lower, upper, end })
    }

    fn fold(
        &mut self,
        place: usize,
        fold: Fold,
        divisors: bool,
    ) -> Result<(std::ops::Range<usize>, Tokens)> {
        let at = self.tokens[place].1;
        let called = match bracketed(&self.tokens, place + 1) {
            Some((parts, end)) => subscripts::of_call(&parts, divisors)?.map(|call| (call, end)),
            None => None,
        };
        let (ranges, mut body, start, is_gp, end) = match called {
            Some((Call { ranges, body, start, is_gp }, end)) => {
                if !is_gp && ranges.iter().any(is_reversed) {
                    let warning = "a range whose limits are reversed is empty here; Maple's sum and SymPy would count it backwards";
                    self.warnings.at(at, warning);
                }
                (ranges, body.to_vec(), start.map(<[_]>::to_vec), is_gp, end)
            }
            None => {
                let Scripts { lower, upper, end: start } = self.scripts(place + 1)?;
                let ranges = subscripts::of_script(&lower, upper)?;
                let end = start + self.scope(place, start, fold, &ranges)?;
                (ranges, self.tokens[start..end].to_vec(), None, false, end)
            }
        };
        self.settle_mods(&mut body, &ranges, is_gp);
        let heads = self.heads;
        let may_be_fraction = |name: &str| {
            heads
                .iter()
                .any(|head| head.name == name || head.parameters.iter().any(|own| own == name))
        };
        let mut folder =
            Folder { fold, indices: self.indices, may_be_fraction: &may_be_fraction, at };
        let whole =
            ranges.into_iter().rev().try_fold(body, |body, range| folder.around(range, body))?;
        let pattern = if fold == Fold::Sum { "(A+B)" } else { "(A*B)" };
        let started = start.map(|start| filled(pattern, &[&start, &whole], at));
        Ok((place..end, started.unwrap_or(whole)))
    }

    /// `Mod(k, 2)` of an index is a residue in gp's notation for a sum, and a remainder in any other.
    fn settle_mods(&mut self, body: &mut Tokens, ranges: &[Range], is_gp: bool) {
        for place in 0..body.len() {
            let has_index =
                |(_, end)| ranges.iter().any(|range| mentions(&body[place..end], &range.index));
            if body[place].0 != Token::Function(Function::Mod)
                || !bracketed(body, place + 1).is_some_and(has_index)
            {
                continue;
            }
            let warning = match Function::called("modulo").filter(|_| !is_gp) {
                Some(remainder) => {
                    body[place].0 = Token::Function(remainder);
                    "Mod(k, m) of an index is read as a remainder; for a residue, write Mod(1, m)*k"
                }
                None => RESIDUE,
            };
            self.warnings.at(body[place].1, warning);
        }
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
        if end < term && fold == Fold::Product && !is_finite {
            self.warnings.has_wider_reading = true;
            if self.warnings.reads_widely {
                return Ok(term);
            }
        }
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
}

/// Whether the ends are numbers, and the first lies more than one past the last.
fn is_reversed(range: &Range) -> bool {
    let number = |tokens: Slice<'_>| match tokens {
        [(Number(n), _)] => Some(n.clone()),
        [(Symbol('-'), _), (Number(n), _)] => Some(-n),
        _ => None,
    };
    let gap = range.plain_ends().and_then(|(a, b)| Some(number(a)? - number(b)?));
    gap.is_some_and(|gap| gap > One::one())
}
