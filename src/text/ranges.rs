//! The ranges of sums and products, in the notations of the OEIS, gp, Maple, Mathematica, SymPy, Sage and LaTeX.

use super::Position;
use super::brackets::{Slice, Tokens, call, listed, mentions, outermost, split};
use super::function::{Fold, Function, Span};
use super::lexer::Token::{self, Number, Symbol, Word};
use num_rational::BigRational;

#[derive(Clone)]
pub struct Range {
    pub index: String,
    /// `None` is infinite.
    lower: Option<Tokens>,
    upper: Option<Tokens>,
    kind: Kind,
}

/// Which integers in the range count.
#[derive(Clone, PartialEq)]
enum Kind {
    All,
    /// Those of the upper end.
    Divisors,
    /// Those with this remainder modulo 2.
    Parity(i64),
    Primes,
}

/// Tokens from a pattern, in which a digit is a number and a letter from A on is one of the parts, in brackets.
fn filled(pattern: &str, parts: &[Slice<'_>], at: Position) -> Tokens {
    let tokens = |c: char| match c {
        '0'..='9' => vec![(Number(BigRational::from_integer((c as u8 - b'0').into())), at)],
        'A'..='Z' => {
            [&[(Symbol('('), at)], parts[(c as u8 - b'A') as usize], &[(Symbol(')'), at)]].concat()
        }
        _ => vec![(Symbol(c), at)],
    };
    pattern.chars().flat_map(tokens).collect()
}

fn name(tokens: Slice<'_>) -> Option<&str> {
    if let [(Word(name), _)] = tokens { Some(name) } else { None }
}

/// An end of a range; `None` if it is infinite.
pub fn end(tokens: Slice<'_>) -> Option<Tokens> {
    let unsigned = if let [(Symbol('+' | '-'), _), rest @ ..] = tokens { rest } else { tokens };
    let is_infinite = name(unsigned).is_some_and(|name| {
        ["oo", "inf", "infinity", "infty"].contains(&name.to_lowercase().as_str())
    });
    (!is_infinite).then(|| tokens.to_vec())
}

/// The operands of a chain of relations, and its signs.
fn relations(tokens: Slice<'_>) -> (Vec<Slice<'_>>, String) {
    let sign = |token: &Token| match token {
        Symbol(c @ ('=' | '<' | '>' | '≤' | '≥' | '|' | '‥')) => Some(*c),
        Word(word) if word == "in" => Some('∈'),
        _ => None,
    };
    (
        split(tokens, &|token| sign(token).is_some()),
        outermost(tokens).filter_map(|at| sign(&tokens[at].0)).collect(),
    )
}

impl Range {
    fn new(index: Slice<'_>, lower: Option<Tokens>, upper: Option<Tokens>) -> Option<Range> {
        Some(Range { index: name(index)?.into(), lower, upper, kind: Kind::All })
    }

    /// A range in one stretch, such as `k >= 1`, `k = 0..n`, `0 <= k < n` or `d | n`.
    fn read(tokens: Slice<'_>, upper: Option<Slice<'_>>) -> Option<Range> {
        let ((parts, signs), at) = (relations(tokens), tokens.first()?.1);
        let signs: Vec<char> = signs.chars().collect();
        let strict = |sign: char, part: Slice<'_>, pattern| {
            end(part)
                .map(|part| if "<>".contains(sign) { filled(pattern, &[&part], at) } else { part })
        };
        match (&parts[..], &signs[..]) {
            (&[k, a], ['=']) => Range::new(k, end(a), end(upper?)),
            (&[k, a, b], ['=' | '∈', '‥']) => Range::new(k, end(a), end(b)),
            (&[k, a], &[sign @ ('>' | '≥')]) => {
                Range::new(k, strict(sign, a, "A+1"), upper.and_then(end))
            }
            (&[a, k], &[sign @ ('<' | '≤')]) if name(a).is_none() => {
                Range::new(k, strict(sign, a, "A+1"), None)
            }
            (&[a, k, b], &[first @ ('<' | '≤'), second @ ('<' | '≤')]) => {
                Range::new(k, strict(first, a, "A+1"), strict(second, b, "A-1"))
            }
            (&[k, set], ['∈']) if matches!(name(set), Some("Z" | "ZZ" | "ℤ")) => {
                Range::new(k, None, None)
            }
            (&[d, n], ['|']) => {
                Some(Range { kind: Kind::Divisors, ..Range::new(d, None, Some(n.to_vec()))? })
            }
            _ => None,
        }
    }

    /// `{k, 1, n}`, `(k, 1, n)` or `{k, n}`.
    fn of_list(parts: &[Slice<'_>]) -> Option<Range> {
        match *parts {
            [k, a, b] => Range::new(k, end(a), end(b)),
            [k, b] => Range::new(k, Some(filled("1", &[], k.first()?.1)), end(b)),
            _ => None,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.upper.is_some()
    }

    pub fn ends(&self) -> Option<(Tokens, Tokens)> {
        self.lower.clone().zip(self.upper.clone())
    }

    /// The sum or product of a body over this range.
    pub fn around(&self, fold: Fold, body: Tokens, indices: &mut u32, at: Position) -> Tokens {
        let apply = |name: &str, part: &Tokens| {
            Function::called(name).map_or_else(Vec::new, |function| call(function, &[part], at))
        };
        let mut over =
            |span: Span, ends: &[Slice<'_>], value: &dyn Fn(&Tokens) -> Tokens, body: &Tokens| {
                *indices += 1;
                let value = value(&vec![(Token::Bound(*indices), at)]);
                let replace = |token: &(Token, Position)| {
                    if token.0 == Word(self.index.clone()) {
                        value.clone()
                    } else {
                        vec![token.clone()]
                    }
                };
                let body: Tokens = body.iter().flat_map(replace).collect();
                call(Function::Range(fold, span, *indices), &[ends, &[&body]].concat(), at)
            };
        let (same, negated) = (Tokens::clone, |k: &Tokens| filled("(-A)", &[k], at));
        let number = |pattern| filled(pattern, &[], at);
        match (&self.kind, &self.lower, &self.upper) {
            (Kind::Divisors, _, Some(n)) => over(Span::Divisors, &[n], &same, &body),
            (Kind::Primes, ..) => {
                over(Span::Infinite, &[&number("1")], &|k| apply("prime", k), &body)
            }
            (&Kind::Parity(r), Some(a), upper) => {
                let r = number(if r == 0 { "0" } else { "1" });
                let mut ends = vec![apply("ceiling", &filled("(A-B)/2", &[a, &r], at))];
                ends.extend(upper.iter().map(|b| apply("floor", &filled("(A-B)/2", &[b, &r], at))));
                let span = if upper.is_some() { Span::Finite } else { Span::Infinite };
                over(
                    span,
                    &ends.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                    &|k| filled("(2*A+B)", &[k, &r], at),
                    &body,
                )
            }
            (_, Some(a), Some(b)) => over(Span::Finite, &[a, b], &same, &body),
            (_, Some(a), None) => over(Span::Infinite, &[a], &same, &body),
            (_, None, Some(b)) => over(Span::Infinite, &[&negated(b)], &negated, &body),
            (_, None, None) => {
                let halves = [
                    over(Span::Infinite, &[&number("0")], &same, &body),
                    over(Span::Infinite, &[&number("1")], &negated, &body),
                ];
                filled(
                    if fold == Fold::Sum { "(A+B)" } else { "(A*B)" },
                    &[&halves[0], &halves[1]],
                    at,
                )
            }
        }
    }
}

/// The ranges in a subscript, the outermost first.
pub fn of_script(parts: &[Slice<'_>], upper: Option<Slice<'_>>) -> Option<Vec<Range>> {
    let (mut ranges, mut waiting) = (Vec::<Range>::new(), Vec::new());
    for &part in parts {
        match part {
            // `i, j >= 1`.
            [(Word(index), _)] => waiting.push(index),
            [(Word(p), _), (Word(prime), _)] | [(Word(prime), _), (Word(p), _)]
                if prime == "prime" && parts.len() == 1 =>
            {
                ranges.push(Range {
                    index: p.clone(),
                    lower: None,
                    upper: None,
                    kind: Kind::Primes,
                });
            }
            [(Word(k), _), (Word(parity), _)] if parity == "odd" || parity == "even" => {
                let range = ranges.last_mut().filter(|range| {
                    range.index == *k && range.kind == Kind::All && range.lower.is_some()
                })?;
                range.kind = Kind::Parity((parity == "odd").into());
            }
            _ => {
                let range = Range::read(part, upper)
                    .filter(|range| ranges.iter().all(|other| other.index != range.index))?;
                ranges.extend(
                    waiting.drain(..).map(|index| Range { index: index.clone(), ..range.clone() }),
                );
                ranges.push(range);
            }
        }
    }
    (!ranges.is_empty() && waiting.is_empty()).then_some(ranges)
}

/// The ranges and the body, if these arguments have both.
pub fn of_call<'a>(parts: &[Slice<'a>], divisors: bool) -> Option<(Vec<Range>, Slice<'a>)> {
    let is_plain = |part: &Slice<'_>| !part.is_empty() && relations(part).1.is_empty();
    match *parts {
        [n, d, body] if divisors => Some((
            vec![Range { kind: Kind::Divisors, ..Range::new(d, None, Some(n.to_vec()))? }],
            body,
        )),
        [range, body] if !is_plain(&range) && is_plain(&body) => {
            let infinity = [(Word("oo".into()), range.first()?.1)];
            Some((vec![Range::read(range, Some(&infinity))?], body))
        }
        [range, upper, body]
            if !is_plain(&range)
                && is_plain(&upper)
                && is_plain(&body)
                && !mentions(upper, "odd")
                && !mentions(upper, "even") =>
        {
            Some((vec![Range::read(range, Some(upper))?], body))
        }
        [body, k, a, b] if name(k).is_some() => Some((vec![Range::of_list(&[k, a, b])?], body)),
        [body, ref rest @ ..]
            if is_plain(&body)
                && name(body).is_none_or(|_| rest.len() == 1)
                && !rest.is_empty() =>
        {
            let read = |part: &Slice<'_>| {
                listed(part).map_or_else(|| Range::read(part, None), |list| Range::of_list(&list))
            };
            let mut ranges: Vec<Range> = rest.iter().map(read).collect::<Option<_>>()?;
            // Only Mathematica lists the outermost first.
            if rest[0][0].0 != Symbol('{') {
                ranges.reverse();
            }
            Some((ranges, body))
        }
        _ => None,
    }
}

/// The text with a definition such as `t = x^2^k` written out, if k is the index of a range in it.
pub fn abbreviating(text: Slice<'_>, definition: Slice<'_>) -> Option<Tokens> {
    let [(Word(name), at), (Symbol('='), _), value @ ..] = definition else { return None };
    let is_index = |window: Slice<'_>| matches!(window, [(Symbol('{' | '('), _), (Word(k), _), (Symbol('=' | '>' | '≥'), _)] if mentions(value, k));
    let written = |token: &(Token, Position)| {
        if token.0 == Word(name.clone()) { filled("A", &[value], *at) } else { vec![token.clone()] }
    };
    (text.windows(3).any(is_index) && !mentions(value, name))
        .then(|| text.iter().flat_map(written).collect())
}
