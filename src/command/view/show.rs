//! The values that a program holds, as text and as LaTeX.

use super::{Printable, adic, latex};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::Pid;
use crate::algebra::poly::format_terms;
use crate::algebra::ring::{Integers, Ring};
use crate::budget::Budget;
use crate::command::jobs::values::{NamedElement, NamedSeries};
use crate::command::rings::{Compound, NamedRing, with_ring};
use crate::engine::padic::Adic;
use crate::engine::series::{PuiseuxSeries, power_text};
use crate::error::{Error, ErrorKind, Result};
use crate::text::GREEK;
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

pub struct Shown {
    pub text: String,
    /// What ended it early.
    pub fault: Option<Error>,
}

/// A name with its Greek letter and its subscript.
fn typeset_name(name: &str) -> String {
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

/// A formula in LaTeX.
pub fn typeset(text: &str) -> String {
    let (plain, mut latex) = (latex::formula(text).replace(", ", r",\; "), String::new());
    let mut rest = plain.as_str();
    while let Some(start) = rest.find(char::is_alphabetic) {
        let (before, word) = rest.split_at(start);
        let (word, after) = word
            .split_at(word.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(word.len()));
        latex += before;
        latex += &if before.ends_with('\\') { word.into() } else { typeset_name(word) };
        rest = after;
    }
    latex + rest
}

fn sum(terms: Vec<(String, Ratio<i64>)>, end: Option<Ratio<i64>>, named: &NamedSeries) -> String {
    let variable = &named.variable().text();
    let big_o = end.map(|end| match power_text(variable, end) {
        // There O(1) would be read as an inexact constant term, with exact zeros after it.
        power if power.is_empty() && named.ring().is_complete() => format!("O({variable}^0)"),
        power if power.is_empty() => "O(1)".to_string(),
        power => format!("O({power})"),
    });
    let terms = terms.into_iter().map(|(c, exponent)| (c, power_text(variable, exponent)));
    format_terms(terms.chain(big_o.map(|text| (text, String::new()))))
}

/// The stored terms to show, if the caller does not say.
fn usual_count(f: &PuiseuxSeries<Dynamic>, terms: usize) -> usize {
    let shape = f.series().shape();
    let start = if shape.order <= SKIPPED_TERMS { shape.order } else { 0 };
    if shape.support <= start + WHOLE_TERMS { shape.support } else { start + terms }
}

/// The terms as far as they can be computed, and what ended them early.
fn terms(named: &NamedSeries, end: Option<Ratio<i64>>, digits: i64) -> Result<Shown> {
    let f = named.puiseux();
    let ring = f.series().ring();
    let base = named.ring().of_coefficients();
    let format = |c: &Scalar| match &base {
        NamedRing::Padic(_) => residue::<Integers>(c.get(), digits),
        NamedRing::Local(_) => residue::<Compound>(c.get(), digits),
        base => Ok(with_ring!(base, |ring| ring.format(c.get()))),
    };
    if let Ok(f) = named.several() {
        let degree = end.map(|end| usize::try_from(end.ceil().to_integer()).unwrap_or(0));
        let (text, fault) = f.format_forms(degree.unwrap_or_else(|| f.usual_degree()), &format);
        return Ok(Shown { text, fault });
    }
    if let Some((terms, order)) =
        named.operand().terms().filter(|(terms, _)| end.is_none() && terms.len() <= WHOLE_TERMS)
        && let Ok(terms) =
            terms.iter().map(|(&n, c)| Ok((format(c)?, n.into()))).collect::<Result<_>>()
    {
        return Ok(Shown { text: sum(terms, order.map(Into::into), named), fault: None });
    }
    let (stored, usual) =
        (f.series(), if named.ring().is_complete() { LOCAL_TERMS } else { TERMS });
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
    let end = (!is_whole).then(|| f.exponent(known)).transpose()?;
    Ok(Shown { text: sum(terms, end, named), fault })
}

/// A coefficient is written as the commands write it.
fn residue<R: Pid + Printable>(a: &Adic<R>, digits: i64) -> Result<String> {
    Ok(match a.exact() {
        Some(exact) => a.completion().base().format(exact),
        None => adic::sequence(vec![a.approximate_at_most(digits)?]).0.text(0, false),
    })
}

fn expansion<R: Pid>(a: &Adic<R>, digits: i64) -> Result<String> {
    if a.completion().is_zero(a) {
        return Ok("0".into());
    }
    Ok(a.approximate_at_most(digits)?.to_string())
}

/// If the caller says how much to show, a fault is an error. If not, the work is cut short.
fn within_bounds(is_asked: bool, show: &dyn Fn() -> Result<Shown>) -> Result<Shown> {
    if !is_asked {
        return Budget::glance(DEPTH, TIME).run(show);
    }
    let shown = show()?;
    shown.fault.clone().map_or(Ok(shown), Err)
}

/// The terms below an exponent, with so many digits if the ring is a completion.
pub fn series(f: &NamedSeries, end: Option<Ratio<i64>>, digits: Option<i64>) -> Result<Shown> {
    within_bounds(end.is_some() || digits.is_some(), &|| terms(f, end, digits.unwrap_or(DIGITS)))
}

pub fn element(a: &NamedElement, digits: Option<i64>) -> Result<Shown> {
    within_bounds(digits.is_some() || !a.ring.is_complete(), &|| {
        let digits = digits.unwrap_or(DIGITS);
        let text = match &a.ring {
            NamedRing::Padic(_) => expansion::<Integers>(a.value.get(), digits),
            NamedRing::Local(_) => expansion::<Compound>(a.value.get(), digits),
            ring => Ok(ring.dynamic().format(&a.value)),
        };
        Ok(match text {
            Ok(text) => Shown { text, fault: None },
            Err(fault) => Shown { text: "?".into(), fault: Some(fault) },
        })
    })
}
