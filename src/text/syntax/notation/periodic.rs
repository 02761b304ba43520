//! A continued fraction that is written with dots, such as `1/(1 - x/(1 - x/(1 - ...)))`.
//!
//! If its levels repeat, it becomes a rule for them, and is then proved to converge as any other rule is.

use crate::error::{Result, error};
use crate::text::syntax::brackets::{Slice, Tokens, filled, nesting};
use crate::text::syntax::lexer::Token::{self, Symbol, Word};
use crate::text::syntax::lexer::takes_range;
use crate::text::syntax::warnings::Warnings;

/// No more levels than this are compared.
const MOST_LEVELS: usize = 64;

/// The places of the two brackets around a denominator.
type Level = (usize, usize);

fn is_same(a: Slice<'_>, b: Slice<'_>) -> bool {
    a.iter().map(|(token, _)| token).eq(b.iter().map(|(token, _)| token))
}

/// The denominators that are nested around this place, the outermost first.
fn levels(tokens: Slice<'_>, place: usize) -> Vec<Level> {
    let unmatched = |sign: isize| {
        let mut depth = 0;
        move |&at: &usize| {
            depth += sign * nesting(&tokens[at].0);
            let is_unmatched = depth > 0;
            depth = depth.min(0);
            is_unmatched
        }
    };
    let brackets =
        (0..place).rev().filter(unmatched(1)).zip((place..tokens.len()).filter(unmatched(-1)));
    let is_denominator = |&(open, _): &Level| {
        matches!(
            &tokens[..=open],
            [.., (Symbol('/'), _), _] | [.., (Symbol('}'), _), (Symbol('{'), _)]
        )
    };
    let mut levels: Vec<Level> = brackets.take_while(is_denominator).collect();
    levels.reverse();
    levels
}

/// The first level that repeats, and the period. It must show twice, or three times after other levels.
fn period(tokens: Slice<'_>, levels: &[Level], dots: usize) -> Option<(usize, usize)> {
    let (&(open, close), last) = (levels.last()?, levels.len() - 1);
    let front = |i: usize| &tokens[levels[i].0 + 1..if i == last { dots } else { levels[i + 1].0 }];
    let back = |i: usize| &tokens[if i == last { dots } else { levels[i + 1].1 } + 1..levels[i].1];
    let is_last_whole = dots > open + 1 && tokens[dots - 1].0 == Symbol('/');
    let count = last + usize::from(is_last_whole);
    let fits = |&(first, period): &(usize, usize)| {
        let repeats =
            |i: usize| is_same(front(i), front(i - period)) && is_same(back(i), back(i - period));
        let is_begun = || {
            front(last - period)
                .get(..front(last).len())
                .is_some_and(|start| is_same(start, front(last)))
        };
        count - first >= period * if first == 0 { 2 } else { 3 }
            && count - first > first
            && (first + period..last).all(repeats)
            && is_begun()
    };
    let mut choices = (0..count).flat_map(|first| (1..count).map(move |period| (first, period)));
    (close == dots + 1 && count <= MOST_LEVELS).then(|| choices.find(fits))?
}

/// Replaces the levels that repeat by a name, and returns the rules for those names. `count` is the number so far.
pub fn rules(tokens: &mut Tokens, count: usize, warnings: &mut Warnings) -> Result<Vec<Tokens>> {
    let mut rules = Vec::new();
    while let Some(dots) = tokens.iter().position(|(token, _)| *token == Symbol('…')) {
        let (levels, at) = (levels(tokens, dots), tokens[dots].1);
        if levels.is_empty() || rules.len() == MOST_LEVELS {
            break;
        }
        // A rule cannot see the index of a sum around it.
        let has_index =
            tokens.iter().any(|(token, _)| matches!(token, Word(word) if takes_range(word)));
        let (first, period) = period(tokens, &levels, dots).filter(|_| !has_index).ok_or_else(|| {
            error!(Syntax, "dots are read only where the levels of a continued fraction plainly repeat, outside any sum; give a rule, as in G(0) where G(k) = 1 - x/G(k + 1)").at(at)
        })?;
        let ((open, close), (inner_open, inner_close)) = (levels[first], levels[first + period]);
        // No text can spell these names.
        let [name, k] =
            [format!("G…{}", count + rules.len()), "k…".into()].map(|name| [(Word(name), at)]);
        let level = |index: &[(Token, _)]| [&name[..], &filled("A", &[index], at)].concat();
        let next = level(&[&k[..], &filled("+1", &[], at)].concat());
        let equals = [(Symbol('='), at)];
        rules.push(
            [
                &level(&k),
                &equals[..],
                &tokens[open + 1..=inner_open],
                &next,
                &tokens[inner_close..close],
            ]
            .concat(),
        );
        let repeated = warnings.excerpt(tokens[open + 1].1, tokens[inner_open].1);
        warnings.at(at, &format!("the dots are read as repeating '{repeated}' without end"));
        tokens.splice(open + 1..close, level(&filled("0", &[], at)));
    }
    Ok(rules)
}
