//! A text that is a linear recurrence, such as `a(n) = n*a(n - 1), a(0) = 1`.
//!
//! It becomes one call. Its arguments are the variable, the start, whether the text states it, the number of terms, a shift and a coefficient for
//! each term, a ratio r and a coefficient for each power r^n on the right side, and the initial terms. In the
//! coefficients the variable stands for the index.

use super::clauses::Reader;
use super::linear_form::{Basis, LONGEST_SHIFT, Linear, UNSHIFTED, linear, number};
use super::{Statement, condition, head, is_equals, point, trimmed};
use crate::error::{Result, bail, error};
use crate::text::syntax::brackets::{Slice, Tokens, bracketed, mentions, outermost, split};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::Token::{self, Number, Symbol, Word};
use crate::text::syntax::source::{self, Source};
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_traits::ToPrimitive;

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
