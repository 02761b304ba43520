//! Values as text and as LaTeX.

use super::super::digits;
use super::ring::{Base, with_ring};
use super::series::AnySeries;
use super::value::{Value, record};
use crate::algebra::pid::Pid;
use crate::algebra::poly::format_terms;
use crate::algebra::ring::Ring;
use crate::budget::Budget;
use crate::command::rings::Printable;
use crate::command::view::latex;
use crate::engine::padic::Adic;
use crate::engine::series::{PuiseuxSeries, power_text};
use crate::error::{Error, ErrorKind, Result};
use crate::text::{GREEK, Readable};
use num_rational::Ratio;
use std::time::Duration;

/// What is shown unless the caller says: terms, digits, and both for a series over a completion.
const TERMS: usize = 10;
const DIGITS: i64 = 10;
const LOCAL_TERMS: usize = 5;
/// A polynomial with up to so many terms is shown whole.
const WHOLE_TERMS: usize = 24;
/// Up to so many terms that are known to be zero are passed over.
const SKIPPED_TERMS: usize = 256;
/// Unless the caller says how much to show, a search ends after so many zeros, and all work after this time.
const DEPTH: usize = 32;
const TIME: Duration = Duration::from_secs(1);

type Format<'a, R> = &'a dyn Fn(&<R as Ring>::Element) -> Result<String>;

/// A name with its Greek letter and its subscript.
fn typeset(name: &str) -> String {
    let (stem, index) =
        name.split_once('_').map_or((name, None), |(stem, index)| (stem, Some(index)));
    let stem = match stem {
        "starting" => r"\text{starting }".into(),
        _ if GREEK.split(' ').any(|letter| letter == stem) => format!(r"{{\{stem}}}"),
        _ if stem.len() > 1 && stem.is_ascii() => format!(r"\mathit{{{stem}}}"),
        _ => stem.into(),
    };
    index.map_or_else(|| stem.clone(), |index| format!("{stem}_{{{index}}}"))
}

pub fn shown(text: String, fault: Option<Error>) -> Value {
    let (plain, mut latex) = (latex::formula(&text).replace(", ", r",\; "), String::new());
    let mut rest = plain.as_str();
    while let Some(start) = rest.find(char::is_alphabetic) {
        let (before, word) = rest.split_at(start);
        let (word, after) = word
            .split_at(word.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(word.len()));
        latex += before;
        latex += &if before.ends_with('\\') { word.into() } else { typeset(word) };
        rest = after;
    }
    latex += rest;
    record!(text: text, latex: latex, fault: fault)
}

fn sum(terms: Vec<(String, Ratio<i64>)>, end: Option<Ratio<i64>>, variable: &str) -> String {
    let big_o = end.map(|end| match power_text(variable, end) {
        power if power.is_empty() => "O(1)".to_string(),
        power => format!("O({power})"),
    });
    let terms = terms.into_iter().map(|(c, exponent)| (c, power_text(variable, exponent)));
    format_terms(terms.chain(big_o.map(|text| (text, String::new()))))
}

/// The stored terms to show, if the caller does not say.
fn usual_count<R: Ring>(f: &PuiseuxSeries<R>, terms: usize) -> usize {
    let shape = f.series().shape();
    let start = if shape.order <= SKIPPED_TERMS { shape.order } else { 0 };
    if shape.support <= start + WHOLE_TERMS { shape.support } else { start + terms }
}

/// The terms as far as they can be computed, and what ended them early.
fn series<R: Readable>(
    any: &AnySeries,
    ring: &R,
    end: Option<Ratio<i64>>,
    format: Format<'_, R>,
) -> Result<Value> {
    let (f, variable) = (any.get(ring), any.variable().text());
    if let Some((terms, order)) =
        any.given(ring).terms().filter(|(terms, _)| end.is_none() && terms.len() <= WHOLE_TERMS)
        && let Ok(terms) =
            terms.iter().map(|(&n, c)| Ok((format(c.get())?, n.into()))).collect::<Result<_>>()
    {
        return Ok(shown(sum(terms, order.map(Into::into), &variable), None));
    }
    let (stored, usual) = (f.series(), if any.ring().is_complete() { LOCAL_TERMS } else { TERMS });
    let count = end
        .map_or(Ok(usual_count(f, usual)), |end| f.count_below(end))?
        .min(stored.shape().support);
    if end.is_some() {
        stored.known_terms(count)?;
    }
    let (mut terms, mut known) = (Vec::new(), 0);
    let mut next = || {
        let c = stored.coefficient(known)?;
        if !ring.is_zero(&c) {
            terms.push((format(&c)?, f.exponent(known)?));
        }
        known += 1;
        Ok(())
    };
    let outcome: Result<()> = stored.verify().and_then(|()| (0..count).try_for_each(|_| next()));
    let is_whole = outcome.is_ok() && stored.shape().is_zero_from(known);
    let fault = outcome
        .err()
        .filter(|fault| !(fault.kind() == ErrorKind::Precision && stored.shape().truncated));
    Ok(shown(sum(terms, (!is_whole).then(|| f.exponent(known)).transpose()?, &variable), fault))
}

/// A coefficient is written as the commands write it.
fn residue<R: Pid + Printable>(a: &Adic<R>, digits: i64) -> Result<String> {
    Ok(match a.exact() {
        Some(exact) => a.completion().base().format(exact),
        None => digits::sequence(vec![a.approximate_at_most(digits)?]).0.text(0, false),
    })
}

fn show_now(value: &Value, end: Option<Ratio<i64>>, digits: i64) -> Result<Value> {
    if let Ok(f) = value.series() {
        return with_ring!(f.ring(), [Padic Local], |field| series(f, field, end, &|c| residue(c, digits)), {
            with_ring!(f.ring(), [Integers Rationals Words Other], |ring| series(f, ring, end, &|c| Ok(ring.format(c))), Ok(Value::None))
        });
    }
    let a = value.element()?;
    let text = with_ring!(&a.ring, [Padic Local], |field| match a.get(field) {
        zero if field.is_zero(zero) => Ok("0".into()),
        a => a.approximate_at_most(digits).map(|known| known.to_string()),
    }, Ok(with_ring!(&a.ring, |ring| ring.format(a.get(ring)))));
    Ok(text.map_or_else(|fault| shown("?".into(), Some(fault)), |text| shown(text, None)))
}

/// A fault is an error if the caller says how much to show.
pub fn show(value: &Value, end: &Value, digits: &Value) -> Result<Value> {
    let (end, digits) = (
        end.chosen().map(Value::exponent).transpose()?,
        digits.chosen().map(Value::small).transpose()?,
    );
    let show = || show_now(value, end, digits.unwrap_or(DIGITS));
    let is_exact = value.element().is_ok_and(|a| !a.ring.is_complete());
    if end.is_some() || digits.is_some() || is_exact {
        let shown = show()?;
        if let Some(Value::Doubt(fault)) = shown.field("fault") {
            return Err(fault.clone());
        }
        Ok(shown)
    } else {
        Budget::glance(DEPTH, TIME).run(show)
    }
}
