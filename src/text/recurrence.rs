//! A text that is a linear recurrence, such as `a(n) = n*a(n - 1), a(0) = 1`.
//!
//! It becomes one call. Its arguments are the variable, the start, whether the text states it, the number of terms, a shift and a coefficient for
//! each term, a ratio r and a coefficient for each power r^n on the right side, and the initial terms. In the
//! coefficients the variable stands for the index.

use super::Readable;
use super::brackets::{Slice, Tokens, bracketed, mentions, outermost, split};
use super::clauses::Reader;
use super::function::Function;
use super::lexer::Token::{self, Number, Symbol, Word};
use super::linear_form::{Basis, LONGEST_SHIFT, Linear, UNSHIFTED, linear, number};
use super::source::{self, Source};
use super::statement::{Statement, condition, head, is_equals, point, trimmed};
use super::tree::{Op, Operator, Tree};
use super::value::{Algebra, Value};
use crate::algebra::poly::Poly;
use crate::engine::lazy::Trust;
use crate::engine::relation::unless_stopped;
use crate::engine::relation::{Recurrence, falling};
use crate::engine::series::Series;
use crate::engine::series::{solution_on_trust, within_budget};
use crate::error::ErrorKind;
use crate::error::{Result, bail, error};
use num_traits::ToPrimitive;
use num_traits::Zero;

pub const INDICES: [&str; 3] = ["n", "k", "m"];

fn small(token: &Token) -> Option<i64> {
    let Number(n) = token else { return None };
    n.to_integer().to_i64().filter(|whole| n.is_integer() && whole.abs() <= LONGEST_SHIFT)
}

/// The name, the index, the shift and the end of a term such as `a(n - 1)` that starts here.
fn term_at(tokens: Slice<'_>, place: usize) -> Option<(&str, &str, i64, usize)> {
    let (Word(name), _) = &tokens[place] else { return None };
    let is_index = matches!(tokens.get(place + 2), Some((Word(index), _)) if INDICES.contains(&index.as_str()));
    if !is_index || super::unknowns::is_function(name) || INDICES.contains(&name.as_str()) {
        return None;
    }
    let (parts, end) = bracketed(tokens, place + 1)?;
    match parts[..] {
        [[(Word(index), _)]] => Some((name, index, 0, end)),
        [[(Word(index), _), (Symbol(sign @ ('+' | '-')), _), (shift, _)]] => {
            Some((name, index, if *sign == '+' { 1 } else { -1 } * small(shift)?, end))
        }
        _ => None,
    }
}

/// The part without its range, such as `for n > 1`, and that range.
fn without_range(part: Slice<'_>) -> (Slice<'_>, Option<Slice<'_>>) {
    let is_keyword = |&place: &usize| matches!(&part[place].0, Word(word) if ["for", "For", "if"].contains(&word.as_str()));
    match (outermost(part).find(is_keyword), part) {
        (Some(place), _) => (&part[..place], Some(&part[place..])),
        (None, [(Word(_), _), (Symbol('>' | '≥'), _), ..]) => (&[], Some(part)),
        _ => (part, None),
    }
}

/// The first index that a range allows.
fn first_index(range: Slice<'_>, index: &str) -> Result<i64> {
    let unclear = || {
        error!(
            Syntax,
            "a recurrence may hold for {index} > k or for {index} >= k, with a small integer k"
        )
        .at(range[0].1)
    };
    let start = range
        .iter()
        .take(3)
        .position(|(token, _)| *token == Word(index.into()))
        .ok_or_else(unclear)?;
    let (is_strict, bound) = match &range[start + 1..] {
        _ if start == 2 && range[1].0 != Word("all".into()) => return Err(unclear()),
        [(Symbol('≥'), _), bound @ ..] | [(Symbol('>'), _), (Symbol('='), _), bound @ ..] => {
            (false, bound)
        }
        [(Symbol('>'), _), bound @ ..] => (true, bound),
        _ => return Err(unclear()),
    };
    let bound = point(bound).and_then(|bound| small(&Number(bound))).ok_or_else(unclear)?;
    Ok(bound + i64::from(is_strict))
}

/// The table of the values in clauses such as `a(0) = a(1) = 1`. If they start later than 0, the earlier ones are zero.
fn initial_terms(
    reader: &mut Reader<'_>,
    name: &str,
    clauses: &[Slice<'_>],
) -> Result<(Tree, i64)> {
    let mut given = Vec::new();
    for clause in clauses {
        let sides = split(clause, &is_equals);
        let index = |side: &Slice<'_>| {
            let (own, primes, index) = condition(side)?;
            small(&Number(index)).filter(|&index| own == name && primes == 0 && index >= 0)
        };
        let indices: Option<Vec<i64>> = sides[..sides.len() - 1].iter().map(index).collect();
        let indices = indices.filter(|all| !all.is_empty());
        let indices = indices.ok_or_else(|| {
            error!(
                Syntax,
                "the values beside this recurrence must be those of {name}(0), {name}(1) and so on"
            )
            .at(clause[0].1)
        })?;
        let value = reader.tree(sides[sides.len() - 1])?;
        given.extend(indices.into_iter().map(|index| (index, value.clone())));
    }
    crate::order::sort_by_key(&mut given, |(index, _)| *index);
    let (offset, mut table) = (given.first().map_or(0, |(index, _)| *index), Tree::default());
    for ((index, value), expected) in given.iter().zip(offset..) {
        if *index != expected {
            bail!(
                Syntax,
                "the initial terms must be consecutive, and {name}({}) is not given just once",
                expected.min(*index)
            );
        }
        table.append(value.clone(), 1);
    }
    table.push(Op::Table { count: given.len(), offset, truncated: true }, (1, 1));
    Ok((table, offset))
}

impl Source {
    /// The statement, if the text is a recurrence.
    pub fn recurrence(&self) -> Result<Option<Statement>> {
        let own = self.clauses.iter().filter(|(clause, text)| text.is_none() || is_value(clause));
        let own = own.map(|(clause, _)| &clause[..]);
        let is_equation = self.parts().flatten().any(|(token, _)| is_equals(token));
        let has_x = own.clone().chain([&self.main[..]]).any(|part| mentions(part, "x"));
        if self.is_labelled || self.label.is_some() || !is_equation || has_x {
            return Ok(None);
        }
        let main = source::clauses(trimmed(&self.main));
        let (mut parts, ranges): (Vec<_>, Vec<_>) =
            main.iter().map(Vec::as_slice).chain(own).map(without_range).unzip();
        parts.retain(|part| !part.is_empty());
        let is_recurrence = |part: &Slice<'_>| {
            let is_homogeneous = parts.len() > 1
                && matches!(part, [.., (Symbol('='), _), (zero, _)] if small(zero) == Some(0));
            let shows = |place: usize| {
                term_at(part, place).is_some_and(|(_, _, shift, _)| shift != 0 || is_homogeneous)
            };
            part.iter().any(|(token, _)| is_equals(token)) && (0..part.len()).any(shows)
        };
        let Some(place) = parts.iter().position(is_recurrence) else { return Ok(None) };
        let tokens = parts.remove(place);
        let Some((name, index, ..)) = (0..tokens.len()).find_map(|place| term_at(tokens, place))
        else {
            return Ok(None);
        };
        let (values, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| is_value(part));
        let Some(constants) = self.constants(&others, tokens, [name, index]) else {
            return Ok(None);
        };
        let first = match ranges.into_iter().flatten().collect::<Vec<_>>()[..] {
            [] => None,
            [range] => Some(first_index(range, index)?),
            [_, second, ..] => {
                return Err(error!(Syntax, "a recurrence may have one range").at(second[0].1));
            }
        };
        let (heads, places) = constants.explicit_heads()?;
        let mut reader = constants.reader(&heads);
        let sides = with_terms_bound(tokens, name, index)?;
        let [left, right] = split(&sides, &is_equals)[..] else {
            bail!(Syntax, "a recurrence has two sides")
        };
        let form = linear(
            &reader.tree(left)?.joined(Op::Binary(Operator::Subtract), &reader.tree(right)?),
        )?;
        let (table, offset) = initial_terms(&mut reader, name, &values)?;
        constants.finish(call(form, first, offset, table), reader, &places).map(Some)
    }

    /// The source of the clauses such as `c = 2` beside a recurrence. It is `None` if there is a part of another kind: the rule
    /// of a continued fraction looks like a recurrence too, beside the formula that uses it.
    fn constants(
        &self,
        parts: &[Slice<'_>],
        recurrence: Slice<'_>,
        own: [&str; 2],
    ) -> Option<Source> {
        let defined = |clause: Slice<'_>| match split(clause, &is_equals)[..] {
            [left, _, ..] => head(left),
            _ => None,
        };
        let is_constant = |clause: Slice<'_>| {
            defined(clause).is_some_and(|head| head.parameters.is_empty())
                && own.iter().chain(&["x"]).all(|name| !mentions(clause, name))
        };
        let is_mentioned = |clause: Slice<'_>| matches!(clause.first(), Some((Word(word), _)) if mentions(recurrence, word));
        let mut clauses: Vec<_> = parts.iter().map(|part| (part.to_vec(), None)).collect();
        let is_needed = |(clause, text): &&(Tokens, Option<String>)| {
            text.is_some() && !is_value(clause) && (is_constant(clause) || is_mentioned(clause))
        };
        clauses.extend(self.clauses.iter().filter(is_needed).cloned());
        clauses.iter().all(|(clause, _)| is_constant(clause)).then(|| Source {
            main: Vec::new(),
            clauses,
            label: None,
            variable: None,
            lexicon: self.lexicon.clone(),
            warnings: self.warnings.clone(),
            ..*self
        })
    }
}

/// Whether the clause gives one term, as `a(0) = 1` does.
fn is_value(clause: Slice<'_>) -> bool {
    matches!(split(clause, &is_equals)[..], [left, _, ..] if condition(left).is_some())
}

/// The tokens with a bound name for each term, and the variable for the index.
fn with_terms_bound(tokens: Slice<'_>, name: &str, index: &str) -> Result<Tokens> {
    let (mut written, mut place) = (Tokens::new(), 0);
    while let Some((token, position)) = tokens.get(place) {
        let (token, end) = match (token, term_at(tokens, place)) {
            (_, Some((own, at, shift, end))) if (own, at) == (name, index) => {
                (Token::Bound((UNSHIFTED + shift) as u32), end)
            }
            (Word(word), term) if word == name || term.is_some() => {
                return Err(error!(Domain, "a recurrence has one sequence, whose terms are {name}({index}) with a fixed shift").at(*position));
            }
            (Word(word), _) if word == index => (Word("x".into()), place + 1),
            _ => (token.clone(), place + 1),
        };
        written.push((token, *position));
        place = end;
    }
    Ok(written)
}

fn call(form: Linear, first: Option<i64>, offset: i64, table: Tree) -> Tree {
    let shift = |(basis, _): &(Basis, Tree)| {
        if let Basis::Term(shift) = basis { Some(*shift) } else { None }
    };
    let shifts = || form.iter().filter_map(shift);
    let (lowest, highest) = (shifts().min().unwrap_or(0), shifts().max().unwrap_or(0));
    let start = (offset + highest - lowest).max(first.map_or(0, |first| first + highest));
    let mut arguments = vec![
        Tree::leaf(Op::Name("x".into())),
        number(start),
        number(first.is_some().into()),
        number(shifts().count() as i64),
    ];
    let mut powers = Vec::new();
    for (basis, c) in form {
        match basis {
            Basis::Term(shift) => arguments.extend([number(shift), c]),
            Basis::Power(ratio) => {
                // The index becomes that of the latest term.
                let lag = ratio.joined(Op::Binary(Operator::Power), &number(-highest));
                powers.extend([ratio, c.joined(Op::Binary(Operator::Multiply), &lag)]);
            }
        }
    }
    arguments.extend(powers.into_iter().chain([table]));
    let (mut tree, count) = (Tree::default(), arguments.len());
    arguments.into_iter().for_each(|argument| tree.append(argument, 1));
    tree.push(Op::Call(Function::Recurrence, count), (1, 1));
    tree
}

impl<R: Readable> Algebra<R> {
    /// A coefficient, as a numerator and a denominator.
    fn in_index(&self, value: Value<R>) -> Result<[Poly<R>; 2]> {
        let f = self.searched(value)?.series;
        let fraction = if f.is_whole() { f.series().fraction()? } else { None };
        let fraction = fraction.ok_or_else(|| {
            error!(
                Domain,
                "the coefficients of a recurrence must be rational functions of its index"
            )
        })?;
        let shift = f.offset().to_integer();
        super::limits::admit("degree", "the degree", shift.abs() as f64, self.limits.degree)?;
        Ok([
            fraction.numerator.shift(shift.max(0) as usize),
            fraction.denominator.shift((-shift).max(0) as usize),
        ])
    }

    /// The value of the call, from its arguments after the variable.
    pub fn recurrence(&self, mut arguments: Vec<Value<R>>) -> Result<Value<R>> {
        let integer = |value: &Value<R>| {
            if let Value::Number(n) = value { n.to_i64().unwrap_or(0) } else { 0 }
        };
        let initial = self.first_terms(arguments.remove(arguments.len() - 1))?;
        let start = integer(&arguments.remove(0)).max(0) as usize;
        let is_stated = integer(&arguments.remove(0)) == 1;
        let terms = integer(&arguments.remove(0)) as usize;
        let shifts: Vec<i64> = arguments.iter().step_by(2).take(terms).map(integer).collect();
        let highest = shifts.iter().copied().max().unwrap_or(0);
        let (mut fractions, mut ratios) = (Vec::new(), Vec::new());
        for (place, value) in arguments.into_iter().enumerate() {
            if place % 2 == 1 {
                fractions.push(self.in_index(value)?);
            } else if place >= 2 * terms {
                ratios.push(self.in_index(value)?);
            }
        }
        let times = |common: Poly<R>, [_, below]: &[Poly<R>; 2]| {
            if common.divide_exactly(below).is_some() { common } else { common * below }
        };
        let (common, index) = (
            fractions.iter().fold(Poly::one(self.ring.clone()), times),
            falling(&self.ring, -highest, 1),
        );
        let cleared = |[above, below]: &[Poly<R>; 2]| {
            Some((above * common.divide_exactly(below)?).compose(&index))
        };
        let mut all: Vec<_> =
            fractions.iter().map(cleared).collect::<Option<_>>().ok_or_else(|| {
                error!(NotDivisible, "a coefficient of the recurrence divides by a zero divisor")
            })?;
        let (factors, mut coefficients) = (all.split_off(terms), Vec::new());
        for (shift, c) in shifts.into_iter().zip(all) {
            let place = (highest - shift) as usize;
            coefficients.resize(coefficients.len().max(place + 1), c.with(Vec::new()));
            coefficients[place] += c;
        }
        let power = |(c, [above, below]): (&Poly<R>, [Poly<R>; 2])| {
            values_of(c).compose(&Series::rational(above.shift(1), below))
        };
        let powers = factors.iter().zip(ratios).filter(|(c, _)| !c.is_zero());
        let right = powers.map(power).reduce(|sum, power| sum + power).map(|sum| -sum);
        for n in (start..initial.len()).filter(|_| is_stated) {
            let (ring, at) = (&self.ring, self.ring.int(n as i64));
            let terms = coefficients.iter().zip(initial[..=n].iter().rev());
            let left = terms
                .fold(ring.zero(), |sum, (c, a)| ring.add(&sum, &ring.mul(&c.evaluate(&at), a)));
            let right = right.as_ref().map_or(Ok(ring.zero()), |right| right.coefficient(n))?;
            if !ring.try_is_zero(&ring.sub(&left, &right))? {
                bail!(
                    Domain,
                    "no solution: term {n} is given, and breaks the recurrence where that is said to hold"
                );
            }
        }
        let recurrence = Recurrence::new(coefficients, start)?;
        let series = Series::from_recurrence_with(&recurrence, right, initial);
        let trust = self.existence(&recurrence, &series)?;
        Ok(self.opaque(series.trusting(&trust)))
    }

    /// A root of the leading coefficient is a condition on the earlier terms. It is checked at once, however far out.
    fn existence(&self, recurrence: &Recurrence<R>, solution: &Series<R>) -> Result<Trust> {
        // In characteristic p there are roots without end, and nothing is claimed of the terms from the first on.
        if !self.ring.characteristic().is_zero() {
            return Ok(Trust::NONE);
        }
        let Some(end) = unless_stopped(recurrence.steps().regular_from())? else {
            return Ok(solution_on_trust());
        };
        let check = || match solution.force(end) {
            Err(fault)
                if matches!(
                    fault.kind(),
                    ErrorKind::Domain | ErrorKind::Budget | ErrorKind::Cancelled
                ) =>
            {
                Err(fault)
            }
            _ => Ok(()),
        };
        let is_checked = end as u64 <= self.limits.range && within_budget(check)?.is_some();
        Ok(if is_checked { Trust::NONE } else { solution_on_trust() })
    }
}

/// The series of the values of a polynomial at 0, 1, 2, ...
fn values_of<R: Readable>(f: &Poly<R>) -> Series<R> {
    let (ring, step) =
        (f.ring(), Poly::from_integers(f.ring().clone(), [1, -1]).pow(f.len() as u32));
    let first = f.with((0..f.len() as i64).map(|n| f.evaluate(&ring.int(n))).collect());
    Series::rational((first * &step).truncate(f.len()), step)
}

/// The tree with these initial terms, if it is a recurrence that has none.
pub fn with_initial(tree: &Tree, terms: &Tree) -> Option<Tree> {
    let (root, call @ Op::Call(Function::Recurrence, _)) = (tree.root(), tree.op(tree.root()))
    else {
        return None;
    };
    matches!(tree.op(root - 1), Op::Table { count: 0, .. }).then(|| {
        tree.rewritten(&mut |index, op| (index + 1 < root).then(|| op.clone()))
            .joined(call.clone(), terms)
    })
}
