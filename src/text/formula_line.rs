//! A formula line of the OEIS: what stands before and after the mathematics.

use super::warnings::Warnings;
use crate::error::brief;

/// The text with blanks for all that is no mathematics, so that columns stay.
pub struct Line {
    pub text: String,
    pub is_labelled: bool,
    pub is_exponential: bool,
}

fn strip<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (head, rest) = text.trim_start().split_at_checked(word.len())?;
    let is_whole = !word.ends_with(char::is_alphabetic) || !rest.starts_with(char::is_alphanumeric);
    (head.eq_ignore_ascii_case(word) && is_whole).then_some(rest)
}

fn strip_any<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    words.iter().find_map(|word| strip(text, word))
}

/// What follows the label, and whether that is of an exponential generating function.
fn after_label(text: &str) -> Option<(&str, bool)> {
    let text = strip_any(text, &["empirical", "conjectured", "conjecture:", "the", "expansion of"])
        .unwrap_or(text);
    let exponential = strip_any(text, &["e.g.f.", "e.g.f", "egf:"]);
    let mut rest = exponential
        .or_else(|| strip_any(text, &["g.f.", "g.f", "o.g.f.", "o.g.f", "gf:", "ogf:"]))?;
    rest = strip_any(rest, &[":", "=", "is"]).unwrap_or(rest);
    if let Some((name, equation)) = rest.split_once("satisfies").filter(|(name, _)| name.len() < 16)
    {
        rest = if name.contains('=') && name.contains('^') { rest } else { equation };
        rest = strip_any(
            rest,
            &["the functional equation", "the differential equation", "the equation"],
        )
        .unwrap_or(rest);
        rest = strip(rest, ":").unwrap_or(rest);
    }
    Some((rest, exponential.is_some()))
}

/// Where the period stands that ends a sentence.
fn final_period(text: &str) -> Option<usize> {
    let ends = |at: &usize| {
        !text[..*at].ends_with('.') && text[at + 1..].chars().next().is_none_or(char::is_whitespace)
    };
    text.match_indices('.').map(|(at, _)| at).find(ends)
}

pub fn read(text: &str, warnings: &mut Warnings) -> Line {
    let label = after_label(text);
    let rest = label.map_or(text, |(rest, _)| rest);
    let mut end = rest
        .find(" - _")
        .filter(|_| label.is_some() || rest.contains(". - _"))
        .unwrap_or(rest.len());
    match final_period(&rest[..end]) {
        Some(at) if label.is_some() => {
            let remark = rest[at + 1..end].trim();
            if !remark.is_empty() && !remark.starts_with(['-', '[']) && remark != "(End)" {
                warnings.add(format!("what follows the period is skipped: {}", brief(remark)));
            }
            end = at;
        }
        Some(at)
            if rest[at + 1..end].trim().is_empty()
                && (rest[..at].ends_with(')') || rest[..at].ends_with(char::is_alphabetic)) =>
        {
            end = at
        }
        _ => {}
    }
    if let Some((formula, remark)) = rest[..end]
        .trim_end()
        .strip_suffix(')')
        .and_then(|text| text.rsplit_once(" ("))
        .filter(|_| label.is_some())
        && remark.chars().all(|c| c.is_alphanumeric() || " ,-'".contains(c))
        && remark
            .split(' ')
            .any(|word| word.len() > 6 && word.chars().take(7).all(char::is_alphabetic))
    {
        end = formula.trim_end_matches([';', ',', ' ']).len();
    }
    // A last form that ends in dots only illustrates the others.
    if label.is_some() && rest[..end].trim_end().ends_with("...") {
        end = rest[..end].rfind('=').unwrap_or(end);
    }
    let blanks = text[..text.len() - rest.len()].chars().map(|c| if c == '\n' { c } else { ' ' });
    Line {
        text: blanks.chain(rest[..end].chars()).collect(),
        is_labelled: label.is_some(),
        is_exponential: label.is_some_and(|(_, is_exponential)| is_exponential),
    }
}
