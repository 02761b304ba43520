//! Reading ranges, in the notations of the OEIS, gp, Maple, Mathematica, SymPy, Sage and LaTeX.
//!
//! Each relation of a subscript is put into a [`Range`], as an end or as a test. One that fits neither is an error.

use super::ranges::{End, Kind, Property, Range, infinity, test};
use crate::error::{Error, Result, bail, error};
use crate::text::syntax::brackets::{
    Slice, Tokens, filled, listed, mentions, name, outermost, split,
};
use crate::text::syntax::lexer::MOD;
use crate::text::syntax::lexer::Token::{self, Symbol, Word};

/// Words of ranges, which are never products of letters.
pub const KEYWORDS: [&str; 9] =
    ["in", "inf", "is", "and", "odd", "even", "prime", "primes", "squarefree"];

pub fn unclear() -> Error {
    error!(Syntax, "a range is expected, as in Sum_{{k>=1}} or sum(k = 1, oo, ...)")
}

/// The operands of a chain of relations, and its signs.
fn relations(tokens: Slice<'_>) -> (Vec<Slice<'_>>, Vec<char>) {
    let sign = |token: &Token| match token {
        Symbol(c @ ('=' | '≠' | '<' | '>' | '≤' | '≥' | '|' | '‥')) => Some(*c),
        Word(word) if word == "in" => Some('∈'),
        _ => None,
    };
    (
        split(tokens, &|token| sign(token).is_some()),
        outermost(tokens).filter_map(|at| sign(&tokens[at].0)).collect(),
    )
}

/// The b and the m of `b mod m` or `b (mod m)`.
fn residue(tokens: Slice<'_>) -> Option<(Slice<'_>, Slice<'_>)> {
    let place = tokens.iter().rposition(|(token, _)| *token == Symbol(MOD))?;
    match (&tokens[..place], &tokens[place + 1..]) {
        ([b @ .., (Symbol('('), _)], [m @ .., (Symbol(')'), _)]) => Some((b, m)),
        parts => outermost(tokens).any(|at| at == place).then_some(parts),
    }
}

/// The part without its words such as `odd`, with one sign for `!=`, and what those words say.
fn without_properties(part: Slice<'_>) -> (Tokens, Vec<Property>) {
    let (mut rest, mut properties) = (Tokens::new(), Vec::new());
    for (token, position) in part {
        let touches = |(_, at): &(Token, _)| (position.0, position.1 - 1) == *at;
        match (token, rest.last_mut()) {
            (Word(word), _) if word == "is" => {}
            (Word(word), _) if let Some(property) = Property::named(word) => {
                properties.push(property)
            }
            (Symbol('='), Some(last)) if last.0 == Symbol('!') && touches(last) => {
                last.0 = Symbol('≠')
            }
            _ => rest.push((token.clone(), *position)),
        }
    }
    // `p = prime` and `p in primes` say no more than `p prime`.
    if !properties.is_empty() && matches!(rest[..], [_, (Symbol('=' | '∈'), _)])
        || matches!(&rest[..], [_, (Word(word), _)] if word == "in")
    {
        rest.pop();
    }
    (rest, properties)
}

/// The ranges of a subscript so far, the outermost first.
#[derive(Default)]
struct Subscript {
    ranges: Vec<Range>,
    /// The i of `i, j >= 1`, until j comes.
    waiting: Vec<String>,
    tests: Vec<Tokens>,
}

impl Subscript {
    fn place(&self, operand: Slice<'_>) -> Option<usize> {
        self.ranges.iter().position(|range| Some(range.index.as_str()) == name(operand))
    }

    fn has_index(&self, operand: Slice<'_>) -> bool {
        self.ranges.iter().any(|range| mentions(operand, &range.index))
    }

    /// The operands of a chain that are indices, whether they are new or not.
    fn subjects<'a>(&self, operands: &[Slice<'a>], signs: &[char]) -> Vec<Slice<'a>> {
        let mut subjects = match (operands, signs) {
            ([a, k], ['<' | '≤']) if name(a).is_none() && !self.has_index(a) => vec![*k],
            ([k, other], ['<' | '≤' | '|' | '=' | '≠'])
                if self.has_index(other)
                    && self
                        .ranges
                        .iter()
                        .any(|range| name(k).is_some_and(|k| range.depends_on(k))) =>
            {
                Vec::new()
            }
            ([k, ..], [] | [_] | [_, '‥']) => vec![*k],
            _ => operands[1..operands.len() - 1].to_vec(),
        };
        subjects.retain(|operand| name(operand).is_some());
        subjects
    }

    fn add(&mut self, part: Slice<'_>) -> Result<()> {
        if let Some(index) = name(part).filter(|word| !KEYWORDS.contains(word)) {
            self.waiting.push(index.into());
            return Ok(());
        }
        let (rest, properties) = without_properties(part);
        let (operands, signs) = relations(&rest);
        if operands.iter().any(|operand| operand.is_empty()) {
            return Err(unclear());
        }
        let (known, subjects) = (self.ranges.len(), self.subjects(&operands, &signs));
        for subject in &subjects {
            self.ranges
                .extend(name(subject).filter(|_| self.place(subject).is_none()).map(Range::new));
        }
        match (&operands[..], &signs[..]) {
            (&[k, a, b], ['=' | '∈', '‥']) => match self.ranges.get_mut(known) {
                Some(range) => *range = Range::between(&range.index, a, b)?,
                None => {
                    self.relate(k, '≥', a, known).and_then(|()| self.relate(k, '≤', b, known))?
                }
            },
            _ => (0..signs.len())
                .try_for_each(|i| self.relate(operands[i], signs[i], operands[i + 1], known))?,
        }
        self.share_last_bound(&operands, &signs, known)?;
        match (&subjects[..], &operands[..]) {
            (&[k], _) if let Some(place) = self.place(k) => {
                self.ranges[place].properties.extend(properties)
            }
            (_, &[value]) if !properties.is_empty() && self.has_index(value) => self
                .tests
                .extend(properties.iter().map(|property| property.test(value, value[0].1))),
            _ if properties.is_empty() && !signs.is_empty() => {}
            _ => return Err(unclear()),
        }
        if let [range] = &self.ranges[known..] {
            let copy = |index| Range { index, ..range.clone() };
            let copies: Vec<Range> = self.waiting.drain(..).map(copy).collect();
            if !copies.is_empty() && !self.tests.is_empty() {
                return Err(unclear());
            }
            self.ranges.splice(known..known, copies);
        }
        Ok(())
    }

    /// In `1 <= i < j <= n`, n bounds i too.
    fn share_last_bound(
        &mut self,
        operands: &[Slice<'_>],
        signs: &[char],
        known: usize,
    ) -> Result<()> {
        let bound = match signs {
            [_, _, _, ..] if signs.iter().all(|sign| "<≤".contains(*sign)) => {
                operands[signs.len()]
            }
            _ => return Ok(()),
        };
        for range in &mut self.ranges[known..] {
            range.upper.get_or_insert(End::upper('≤', bound)?);
        }
        Ok(())
    }

    /// Takes in one relation. The ranges from `known` on are those that its own part brought.
    fn relate(&mut self, a: Slice<'_>, sign: char, b: Slice<'_>, known: usize) -> Result<()> {
        let at = a[0].1;
        if let ('=' | '≠', Some((b, m))) = (sign, residue(b)) {
            let remainder = filled("modulo(A-B,C)", &[a, b, m], at);
            self.tests.extend(test(&remainder, sign, &filled("0", &[], at), at));
            return Ok(());
        }
        let turned = "<>≤≥".chars().zip("><≥≤".chars()).find(|(own, _)| *own == sign);
        let (k, sign, value) = match turned {
            Some((_, turned)) if self.place(b) > self.place(a) => (b, turned, a),
            _ => (a, sign, b),
        };
        if let Some(place) = self.place(k)
            && (place >= known
                || self.ranges[place..].iter().all(|range| !mentions(value, &range.index)))
            && limit(&mut self.ranges[place], sign, value)?
        {
            return Ok(());
        }
        let is_about_index = self.has_index(k) || self.has_index(value);
        match (sign, infinity(value)) {
            ('<' | '≤', Some('+')) | ('>' | '≥', Some('-')) => {}
            _ => self
                .tests
                .push(test(k, sign, value, at).filter(|_| is_about_index).ok_or_else(unclear)?),
        }
        Ok(())
    }

    /// LaTeX's upper limit is that of each index that has none, and of divisors if there is no other.
    fn cap(&mut self, upper: Slice<'_>) -> Result<()> {
        let upper = match upper {
            [k, (Symbol('='), _), rest @ ..]
                if self.ranges.len() == 1 && self.place(std::slice::from_ref(k)).is_some() =>
            {
                rest
            }
            _ => upper,
        };
        let end = End::upper('≤', upper)?;
        let is_any_open =
            self.ranges.iter().any(|range| range.upper.is_none() && !range.is_finite());
        let takes =
            |range: &&mut Range| range.upper.is_none() && !(is_any_open && range.is_finite());
        let taken =
            self.ranges.iter_mut().filter(takes).map(|range| range.upper = Some(end.clone()));
        if taken.count() == 0 && end.value().is_some() {
            bail!(Syntax, "this range has two upper limits");
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Range>> {
        for (place, range) in self.ranges.iter().enumerate() {
            if matches!((&range.lower, &range.upper), (Some(End::First(_)), None)) {
                return Err(unclear());
            }
            if let Some(later) =
                self.ranges[place + 1..].iter().find(|later| range.depends_on(&later.index))
            {
                bail!(
                    Syntax,
                    "the range of {} needs {1}, so that of {1} must come first",
                    range.index,
                    later.index
                );
            }
        }
        let innermost = self.ranges.last_mut().filter(|_| self.waiting.is_empty());
        innermost.ok_or_else(unclear)?.tests = self.tests;
        Ok(self.ranges)
    }
}

/// Makes `index sign value` a part of the range, if that has room for it.
fn limit(range: &mut Range, sign: char, value: Slice<'_>) -> Result<bool> {
    let is_open = matches!(range.kind, Kind::Integers) && range.upper.is_none();
    match sign {
        '=' | '∈' if is_open && let Some(values) = members(value) => {
            range.kind = Kind::Listed(values)
        }
        '=' | '>' | '≥' if range.lower.is_none() && (sign != '=' || is_open) => {
            range.lower = Some(End::lower(sign, value)?)
        }
        '<' | '≤' if matches!(range.upper, None | Some(End::Infinite)) => {
            range.upper = Some(End::upper(sign, value)?)
        }
        '|' if is_open => range.kind = Kind::Divisors(value.to_vec()),
        '∈' if is_open
            && range.lower.is_none()
            && matches!(name(value), Some("Z" | "ZZ" | "ℤ")) =>
        {
            range.lower = Some(End::Infinite)
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// The entries of `{1, 2, 5}` or `[1, 2, 5]`.
fn members(tokens: Slice<'_>) -> Option<Vec<Tokens>> {
    let entries =
        listed(tokens).filter(|entries| entries.len() > 1 && tokens[0].0 != Symbol('('))?;
    Some(entries.into_iter().map(<[_]>::to_vec).collect())
}

/// The ranges in a subscript, the outermost first.
pub fn of_script(parts: &[Slice<'_>], upper: Option<Slice<'_>>) -> Result<Vec<Range>> {
    let mut subscript = Subscript::default();
    let is_and = |token: &Token| matches!(token, Word(word) if word == "and");
    parts.iter().flat_map(|part| split(part, &is_and)).try_for_each(|part| subscript.add(part))?;
    upper.map(|upper| subscript.cap(upper)).transpose()?;
    subscript.finish()
}

/// `{k, n}`, `{k, 1, n}`, `{k, 1, n, 2}` or `{k, {1, 2, 5}}`, in any brackets.
fn of_list(parts: &[Slice<'_>]) -> Result<Range> {
    let index = parts.first().and_then(|k| name(k)).ok_or_else(unclear)?;
    match parts[1..] {
        [list @ [(Symbol('{'), _), ..]]
            if let Some(values) = listed(list).filter(|all| !all.is_empty()) =>
        {
            let values = values.into_iter().map(<[_]>::to_vec).collect();
            Ok(Range { kind: Kind::Listed(values), ..Range::new(index) })
        }
        [b] => Range::between(index, &filled("1", &[], parts[0][0].1), b),
        [a, b] => Range::between(index, a, b),
        [a, b, step] => {
            Ok(Range { kind: Kind::Stepped(step.to_vec()), ..Range::between(index, a, b)? })
        }
        _ => Err(unclear()),
    }
}

/// A sum, a product or an integral whose ranges are among its arguments.
pub struct Call<'a> {
    pub ranges: Vec<Range>,
    pub body: Slice<'a>,
    /// The value that gp starts from.
    pub start: Option<Slice<'a>>,
    /// Whether the body comes last, as in gp.
    pub is_gp: bool,
}

/// `None` if the arguments are a subscript, and the body follows them.
pub fn of_call<'a>(parts: &[Slice<'a>], divisors: bool) -> Result<Option<Call<'a>>> {
    let is_plain = |part: &Slice<'_>| {
        let (rest, properties) = without_properties(part);
        !part.is_empty() && properties.is_empty() && relations(&rest).1.is_empty()
    };
    let gp = |ranges, body, start| Call { ranges, body, start, is_gp: true };
    let other = |ranges, body| Call { ranges, body, start: None, is_gp: false };
    Ok(Some(match *parts {
        [n, d, body] if divisors && let Some(d) = name(d) => {
            gp(vec![Range { kind: Kind::Divisors(n.to_vec()), ..Range::new(d) }], body, None)
        }
        _ if divisors => bail!(Syntax, "a sum over divisors is written sumdiv(n, d, f)"),
        [range, body] if !is_plain(&range) && is_plain(&body) => {
            let infinity = [(Word("oo".into()), body[0].1)];
            gp(of_script(&[range], Some(&infinity))?, body, None)
        }
        [range, upper, body, ref start @ ..]
            if !is_plain(&range) && start.len() < 2 && parts[1..].iter().all(is_plain) =>
        {
            let ranges = match relations(range) {
                (operands, signs) if signs == ['='] => {
                    vec![of_list(&[operands[0], operands[1], upper])?]
                }
                _ => of_script(&[range], Some(upper))?,
            };
            gp(ranges, body, start.first().copied())
        }
        [body, k, a, b] if name(k).is_some() && parts.iter().all(is_plain) => {
            other(vec![of_list(&[k, a, b])?], body)
        }
        [body, ref rest @ ..]
            if is_plain(&body)
                && (name(body).is_none()
                    || rest.len() == 1
                    || rest.iter().all(|part| listed(part).is_some()))
                && !rest.is_empty() =>
        {
            let mut ranges = Vec::new();
            for part in rest {
                match listed(part) {
                    Some(list) => ranges.push(of_list(&list)?),
                    None if is_plain(part) => return Ok(None),
                    None => ranges.extend(of_script(&[part], None)?.into_iter().rev()),
                }
            }
            // Only Mathematica lists the outermost first.
            if rest[0][0].0 != Symbol('{') {
                ranges.reverse();
            }
            other(ranges, body)
        }
        _ => return Ok(None),
    }))
}
