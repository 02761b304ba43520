//! The range of an index, and the sum or product over it as calls of one form.
//!
//! Every field of a [`Range`] goes into the result. A restriction that cannot shape the ends becomes a test of each index.

use crate::error::{Result, bail, error};
use crate::text::Position;
use crate::text::syntax::brackets::{Slice, Tokens, call, filled, mentions, name};
use crate::text::syntax::function::{Fold, Function, Span};
use crate::text::syntax::lexer::Token::{self, Number, Symbol, Word};

/// One end of a range.
#[derive(Clone)]
pub enum End {
    Infinite,
    /// The a of `k = a..b`.
    First(Tokens),
    /// The a of `k >= a`, which need not be an integer.
    Weak(Tokens),
    /// The a of `k > a`.
    Strict(Tokens),
}

/// Which numbers between the ends count.
#[derive(Clone)]
pub enum Kind {
    Integers,
    Divisors(Tokens),
    /// Those that these steps reach from the lower end.
    Stepped(Tokens),
    Listed(Vec<Tokens>),
}

/// What a word such as `odd` says of an index.
#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Even,
    Odd,
    Prime,
    Squarefree,
}

#[derive(Clone)]
pub struct Range {
    pub index: String,
    /// `None` if the text gives none.
    pub lower: Option<End>,
    pub upper: Option<End>,
    pub kind: Kind,
    pub properties: Vec<Property>,
    /// Each is 1 at an index that counts, and 0 at any other.
    pub tests: Vec<Tokens>,
}

/// The sign of an infinity, if the tokens are one.
pub fn infinity(tokens: Slice<'_>) -> Option<char> {
    let (sign, rest) = match tokens {
        [(Symbol(sign @ ('+' | '-')), _), rest @ ..] => (*sign, rest),
        _ => ('+', tokens),
    };
    name(rest).is_some_and(is_infinity).then_some(sign)
}

pub fn is_infinity(word: &str) -> bool {
    ["oo", "inf", "infinity", "infty"].iter().any(|name| name.eq_ignore_ascii_case(word))
}

impl End {
    /// The lower end that a sign such as `>` and a value give.
    pub fn lower(sign: char, value: Slice<'_>) -> Result<End> {
        match infinity(value) {
            Some('+') => bail!(Domain, "a range cannot start at +oo"),
            Some(_) => Ok(End::Infinite),
            None => Ok(End::finite(sign, value)),
        }
    }

    pub fn upper(sign: char, value: Slice<'_>) -> Result<End> {
        match infinity(value) {
            Some('-') => bail!(Domain, "a range cannot end at -oo"),
            Some(_) => Ok(End::Infinite),
            None => Ok(End::finite(sign, value)),
        }
    }

    fn finite(sign: char, value: Slice<'_>) -> End {
        match sign {
            '=' => End::First(value.to_vec()),
            '<' | '>' => End::Strict(value.to_vec()),
            _ => End::Weak(value.to_vec()),
        }
    }

    pub fn value(&self) -> Option<&Tokens> {
        match self {
            End::Infinite => None,
            End::First(value) | End::Weak(value) | End::Strict(value) => Some(value),
        }
    }
}

/// A formula that is 1 where `a sign b` holds and 0 elsewhere.
pub fn test(a: Slice<'_>, sign: char, b: Slice<'_>, at: Position) -> Option<Tokens> {
    let pattern = match sign {
        '=' => "floor(1/(1+abs(A-B)))",
        '≠' => "1-floor(1/(1+abs(A-B)))",
        '≤' => "floor(1/(1+abs(abs(A-B)+A-B)))",
        '>' => "1-floor(1/(1+abs(abs(A-B)+A-B)))",
        '≥' => return test(b, '≤', a, at),
        '<' => return test(b, '>', a, at),
        '|' => "floor(1/(1+abs(gcd(A,B)-abs(A))))",
        _ => return None,
    };
    Some(filled(pattern, &[a, b], at))
}

impl Property {
    pub fn named(word: &str) -> Option<Property> {
        Some(match word {
            "even" => Property::Even,
            "odd" => Property::Odd,
            "prime" | "primes" => Property::Prime,
            "squarefree" => Property::Squarefree,
            _ => return None,
        })
    }

    pub fn test(self, k: Slice<'_>, at: Position) -> Tokens {
        let pattern = match self {
            Property::Even => "1-modulo(A,2)",
            Property::Odd => "modulo(A,2)",
            Property::Prime => "isprime(A)",
            Property::Squarefree => "abs(mu(A))",
        };
        filled(pattern, &[k], at)
    }
}

/// Writes the calls for ranges.
pub struct Folder<'a> {
    pub fold: Fold,
    /// The number of indices so far.
    pub indices: &'a mut u32,
    /// Whether a name may have a value that is no integer.
    pub may_be_fraction: &'a dyn Fn(&str) -> bool,
    pub at: Position,
}

impl Range {
    pub fn new(index: &str) -> Range {
        Range {
            index: index.into(),
            lower: None,
            upper: None,
            kind: Kind::Integers,
            properties: Vec::new(),
            tests: Vec::new(),
        }
    }

    /// The range from a to b.
    pub fn between(index: &str, a: Slice<'_>, b: Slice<'_>) -> Result<Range> {
        let (lower, upper) = (Some(End::lower('=', a)?), Some(End::upper('≤', b)?));
        Ok(Range { lower, upper, ..Range::new(index) })
    }

    pub fn is_finite(&self) -> bool {
        matches!(self.kind, Kind::Divisors(_) | Kind::Listed(_))
            || self.upper.as_ref().is_some_and(|end| end.value().is_some())
    }

    /// The ends, if they are finite and nothing else is said of the index.
    pub fn plain_ends(&self) -> Option<(&Tokens, &Tokens)> {
        let is_plain = matches!(self.kind, Kind::Integers)
            && self.properties.is_empty()
            && self.tests.is_empty();
        self.lower.as_ref()?.value().zip(self.upper.as_ref()?.value()).filter(|_| is_plain)
    }

    /// Whether a name is needed to tell which numbers are in the range.
    pub fn depends_on(&self, name: &str) -> bool {
        let ends = [&self.lower, &self.upper].into_iter().flatten().filter_map(End::value);
        let others = match &self.kind {
            Kind::Integers => &[][..],
            Kind::Divisors(value) | Kind::Stepped(value) => std::slice::from_ref(value),
            Kind::Listed(values) => values,
        };
        ends.chain(others).any(|value| mentions(value, name))
    }
}

impl Folder<'_> {
    /// Whether the value is an integer, as far as its form shows. Rounding it would only blur the bounds on orders.
    fn is_integer(&self, value: Slice<'_>) -> bool {
        value.iter().all(|(token, _)| match token {
            Number(n) => n.is_integer(),
            Word(name) => !(self.may_be_fraction)(name),
            Symbol(c) => "+-*!()".contains(*c),
            _ => false,
        })
    }

    /// The least integer that a lower end allows.
    fn first(&self, end: &End) -> Option<Tokens> {
        let value = end.value()?;
        let pattern = match (end, self.is_integer(value)) {
            (End::Strict(_), true) => "A+1",
            (End::Strict(_), false) => "floor(A)+1",
            (End::Weak(_), false) => "ceiling(A)",
            _ => return Some(value.clone()),
        };
        Some(filled(pattern, &[value], self.at))
    }

    /// A number whose floor is the greatest integer that an upper end allows.
    fn last(&self, end: &End) -> Option<Tokens> {
        let value = end.value()?;
        let pattern = match (end, self.is_integer(value)) {
            (End::Strict(_), true) => "A-1",
            (End::Strict(_), false) => "ceiling(A)-1",
            _ => return Some(value.clone()),
        };
        Some(filled(pattern, &[value], self.at))
    }

    /// One call. The name `index` in the body becomes `pattern`, in which A is the new index and B, C, ... are `parts`.
    fn call(
        &mut self,
        span: Span,
        ends: &[Slice<'_>],
        (index, pattern, parts): (&str, &str, &[Slice<'_>]),
        body: Slice<'_>,
    ) -> Tokens {
        *self.indices += 1;
        let bound = [(Token::Bound(*self.indices), self.at)];
        let value = match pattern {
            "A" => bound.to_vec(),
            _ => filled(pattern, &[&[&bound[..]], parts].concat(), self.at),
        };
        let replace = |token: &(Token, Position)| match &token.0 {
            Word(word) if word == index => value.clone(),
            _ => vec![token.clone()],
        };
        let body: Tokens = body.iter().flat_map(replace).collect();
        call(Function::Range(self.fold, span, *self.indices), &[ends, &[&body]].concat(), self.at)
    }

    /// The call from a first index to a last one, if there is one.
    fn upward(
        &mut self,
        first: Slice<'_>,
        last: Option<Tokens>,
        value: (&str, &str, &[Slice<'_>]),
        body: Slice<'_>,
    ) -> Tokens {
        match last {
            Some(last) => self.call(Span::Finite, &[first, &last], value, body),
            None => self.call(Span::Infinite, &[first], value, body),
        }
    }

    fn joined(&self, parts: &[Tokens]) -> Tokens {
        let sign = Symbol(if self.fold == Fold::Sum { '+' } else { '*' });
        filled("A", &[&parts.join(&(sign, self.at))], self.at)
    }

    /// The body where all tests give 1. It stands in a range that is empty elsewhere, so it is not evaluated there.
    fn guarded(&mut self, tests: Vec<Tokens>, body: Tokens) -> Tokens {
        let at = self.at;
        match tests.into_iter().reduce(|a, b| filled("A*B", &[&a, &b], at)) {
            Some(all) => {
                self.call(Span::Finite, &[&filled("1", &[], at), &all], ("", "A", &[]), &body)
            }
            None => body,
        }
    }

    /// The sum or product of a body over a range.
    pub fn around(&mut self, range: Range, body: Tokens) -> Result<Tokens> {
        let Range { index, lower, upper, kind, mut properties, mut tests } = range;
        let (at, k) = (self.at, [(Word(index.clone()), self.at)]);
        let (zero, one) = (filled("0", &[], at), filled("1", &[], at));
        let mut first = lower.as_ref().and_then(|end| self.first(end));
        let mut last = upper.as_ref().and_then(|end| self.last(end));
        let is_integers = matches!(kind, Kind::Integers);
        let mut take = |property: Property, is_usable: bool| {
            let place = properties.iter().position(|own| *own == property && is_usable);
            place.map(|place| properties.remove(place)).is_some()
        };
        let is_primes = take(Property::Prime, is_integers && last.is_none());
        let can_skip = is_integers && !is_primes && first.is_some();
        let parity = [(Property::Even, &zero), (Property::Odd, &one)]
            .into_iter()
            .find(|(property, _)| take(*property, can_skip));
        if is_integers && first.is_none() && properties.contains(&Property::Prime) {
            first = Some(one.clone());
        }
        if is_integers && !is_primes && first.is_none() && lower.is_none() {
            bail!(Syntax, "the index {index} has no lower limit");
        }
        if is_primes || matches!(kind, Kind::Divisors(_) | Kind::Listed(_)) {
            tests.extend(first.take().and_then(|first| test(&k, '≥', &first, at)));
            tests.extend(last.take().and_then(|last| test(&k, '≤', &last, at)));
        }
        tests.extend(properties.into_iter().map(|property| property.test(&k, at)));
        let (body, same) = (self.guarded(tests, body), (index.as_str(), "A", &[][..]));
        let downward = (index.as_str(), "(-A)", &[][..]);
        Ok(match (kind, first, parity) {
            _ if is_primes => self.upward(&one, None, (&index, "prime(A)", &[]), &body),
            (Kind::Divisors(n), ..) => self.call(Span::Divisors, &[&n], same, &body),
            (Kind::Listed(values), ..) => {
                let term = |value| {
                    self.call(Span::Finite, &[&zero, &zero], (&index, "B", &[value]), &body)
                };
                let terms: Vec<Tokens> = values.iter().map(Vec::as_slice).map(term).collect();
                self.joined(&terms)
            }
            (Kind::Stepped(step), first, _) => {
                let is_negative = step.iter().any(|(token, _)| *token == Symbol('-'));
                let first = first.filter(|_| last.is_some() || !is_negative).ok_or_else(|| {
                    error!(
                        Domain,
                        "a range with a step needs a finite start, and to reach oo a positive step"
                    )
                })?;
                let count = last.map(|last| filled("(A-B)/C", &[&last, &first, &step], at));
                self.upward(&zero, count, (&index, "(B+C*A)", &[&first, &step]), &body)
            }
            (Kind::Integers, Some(first), Some((_, r))) => {
                let last = last.map(|last| filled("floor((A-B)/2)", &[&last, r], at));
                let first = filled("ceiling((A-B)/2)", &[&first, r], at);
                self.upward(&first, last, (&index, "(2*A+B)", &[r]), &body)
            }
            (Kind::Integers, Some(first), None) => self.upward(&first, last, same, &body),
            (Kind::Integers, None, _) => match last {
                Some(last) => {
                    let pattern = if self.is_integer(&last) { "-A" } else { "-floor(A)" };
                    self.upward(&filled(pattern, &[&last], at), None, downward, &body)
                }
                None => {
                    let above = self.upward(&zero, None, same, &body);
                    let below = self.upward(&one, None, downward, &body);
                    self.joined(&[above, below])
                }
            },
        })
    }
}

/// The text with a definition such as `t = x^2^k` written out, if k is the index of a range in it.
pub fn abbreviating(text: Slice<'_>, definition: Slice<'_>) -> Option<Tokens> {
    let [(Word(name), at), (Symbol('='), _), value @ ..] = definition else { return None };
    let is_index = |window: Slice<'_>| matches!(window, [(Symbol('{' | '('), _), (Word(k), _), (Symbol('=' | '>' | '≥'), _)] if mentions(value, k));
    let written = |token: &(Token, Position)| {
        if token.0 == Word(name.clone()) { filled("A", &[value], *at) } else { vec![token.clone()] }
    };
    (mentions(text, name) && text.windows(3).any(is_index) && !mentions(value, name))
        .then(|| text.iter().flat_map(written).collect())
}
