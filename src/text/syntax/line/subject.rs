//! The subject of a line, as in `A(x) = Sum_{n>=0} a(n)*x^n satisfies`.

use super::draft::{Draft, after, before, final_period, last_name, only_name, outermost};
use super::{Line, warn_of_skipped};
use crate::error::{Result, bail, brief};
use crate::text::syntax::warnings::Warnings;

const VERBS: [&str; 7] = [
    "satisfies",
    "satisfying",
    "such that",
    "solves",
    "is given by",
    "is defined by",
    "defined by",
];
const OBJECTS: [&str; 6] = [
    "the functional equation",
    "the differential equation",
    "the algebraic equation",
    "the equation",
    "the relation",
    "the following",
];
/// A line has no more verbs than this.
const MOST_VERBS: usize = 16;

/// A sum that only gives the coefficients their name a(n).
struct Generic {
    /// The first index.
    start: u8,
    /// Whether the term is a(n) x^n/n!, or a(n) x^n. `None` for any other.
    is_exponential: Option<bool>,
    /// Whether it is a(n)/n^s.
    is_dirichlet: bool,
}

fn generic(text: &str) -> Option<Generic> {
    let tight: String =
        text.chars().filter(|c| !c.is_whitespace() && !"*\\".contains(*c)).collect();
    let rest = tight.strip_prefix("Sum").or_else(|| tight.strip_prefix("sum"))?;
    let (range, weight) = rest.split_once("a(n)").or_else(|| rest.split_once("a_n"))?;
    let weight = if range.starts_with('(') { weight.strip_suffix(')')? } else { weight };
    let limits: String = range.chars().filter(|c| !"_{}(,".contains(*c)).collect();
    let first = ["n>=", "n≥", "ngeq", "nge", "n=", "n>"]
        .into_iter()
        .find_map(|sign| Some((sign, limits.strip_prefix(sign)?)));
    let start = match first {
        None if limits.is_empty() || limits == "n" => 0,
        None => return None,
        Some((sign, rest)) => {
            let upper = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_endless = upper.is_empty()
                || crate::text::syntax::notation::ranges::is_infinity(
                    upper.trim_start_matches(['.', '^']),
                );
            let is_closed = range.ends_with(|c: char| !c.is_ascii_digit());
            let first: u8 = rest[..rest.len() - upper.len()]
                .parse()
                .ok()
                .filter(|_| is_endless && is_closed)?;
            first.checked_add((sign == "n>").into())?
        }
    };
    let is_exponential = match weight.strip_prefix(char::is_alphabetic) {
        Some("^n") => Some(false),
        Some("^n/n!") => Some(true),
        _ if ["/n^s", "n^-s", "n^(-s)", "n^{-s}"].contains(&weight) && start == 1 => {
            return Some(Generic { start: 0, is_exponential: Some(false), is_dirichlet: true });
        }
        _ => None,
    };
    Some(Generic { start, is_exponential, is_dirichlet: false })
}

impl Generic {
    fn note(&self, line: &mut Line) {
        line.is_labelled = true;
        line.is_dirichlet |= self.is_dirichlet;
        line.is_exponential = self.is_exponential == Some(true);
        line.zeros = if self.is_exponential.is_some() { self.start.into() } else { 0 };
    }
}

/// Where the first verb starts and ends.
fn verb(text: &str) -> Option<(usize, usize)> {
    let text = &text[..final_period(text).unwrap_or(text.len())];
    let find = |verb: &str| {
        let is_word = |&at: &usize| {
            !text[..at].ends_with(char::is_alphanumeric) && after(&text[at..], verb).is_some()
        };
        text.match_indices(verb).map(|(at, _)| at).find(is_word).map(|at| (at, at + verb.len()))
    };
    VERBS.into_iter().filter_map(find).min()
}

/// Takes out each `A(x) satisfies`, of the line itself and of its clauses.
pub fn read(draft: &mut Draft<'_>, line: &mut Line, warnings: &mut Warnings) -> Result<()> {
    for _ in 0..MOST_VERBS {
        let Some((at, end)) = verb(&draft.text) else { break };
        let front = &draft.text[..at];
        let opens_clause = |start: &usize| {
            ["where", "and", "with"].iter().any(|word| before(&front[..*start], word).is_some())
        };
        let start = match last_name(front).map(|named| named.start).filter(opens_clause) {
            Some(start) => start,
            None => note_subject(front, line, warnings).map(|()| 0)?,
        };
        draft.skip(start..end);
        draft.take_at(end, &OBJECTS);
        draft.take_at(end, &[":"]);
    }
    Ok(())
}

fn note_subject(text: &str, line: &mut Line, warnings: &mut Warnings) -> Result<()> {
    line.is_labelled = true;
    let text = text.trim().trim_end_matches([',', ':']);
    let ends = outermost(text).filter(|(_, c)| *c == '=').map(|(at, _)| at).chain([text.len()]);
    let sides: Vec<&str> =
        ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end])).collect();
    for side in &sides {
        match (only_name(side), generic(side)) {
            (Some(name), _) => drop(line.subject.get_or_insert_with(|| name.into())),
            (_, Some(sum)) => {
                sum.note(line);
                if sum.is_exponential.is_none() {
                    warnings.add(format!(
                        "the coefficients of the series are given, and not the a(n) of {}",
                        brief(side.trim())
                    ));
                }
            }
            _ if sides.len() == 1 && !side.contains("where") => warn_of_skipped(side, warnings),
            _ => bail!(
                Syntax,
                "only a name can satisfy an equation, unlike '{}'; write the two as 'F where EQUATION'",
                brief(text)
            ),
        }
    }
    Ok(())
}

/// Takes out a side such as `Sum_{n>=0} a(n)*x^n` of an equation, if a(n) occurs nowhere else.
pub fn skip_definition_of_terms(draft: &mut Draft<'_>, line: &mut Line) {
    let text = &draft.text;
    let mut terms = text.match_indices("a(n)").map(|(at, _)| at);
    let (Some(term), None) = (terms.next(), terms.next()) else { return };
    let is_boundary = |&(at, c): &(usize, char)| {
        "=,;".contains(c)
            || c == ' ' && ["where ", "and "].iter().any(|word| text[at + 1..].starts_with(word))
    };
    let boundaries = || outermost(text).filter(is_boundary);
    let previous = boundaries().take_while(|(at, _)| *at < term).last();
    let next = boundaries().find(|(at, _)| *at > term);
    let (start, end) =
        (previous.map_or(0, |(at, _)| at + 1), next.map_or(text.len(), |(at, _)| at));
    let Some(sum) = generic(&text[start..end]).filter(|sum| sum.is_exponential.is_some()) else {
        return;
    };
    let skipped = match (previous, next) {
        (_, Some((_, '='))) => start..end + 1,
        (Some((equals, '=')), _) => {
            let opens_clause = |start: &usize| {
                [",", "where", "and"].iter().any(|word| before(&text[..*start], word).is_some())
            };
            let named = last_name(&text[..equals]).filter(|named| opens_clause(&named.start));
            if let Some(named) = &named {
                line.subject.get_or_insert_with(|| named.name.into());
            }
            named.map_or(equals, |named| named.start)..end
        }
        _ => return,
    };
    sum.note(line);
    draft.skip(skipped);
}
