//! A formula line, as the OEIS prints it: what stands before, between and after the mathematics.
//!
//! Words are skipped in silence only where they are known to say nothing. What they do say goes into the [`Line`].

mod draft;
mod preamble;
mod remarks;
mod subject;

use super::warnings::Warnings;
use crate::error::{Result, brief};
use draft::{Draft, before, final_period, only_name, outermost, words};

/// So many letters in a row are prose, and no product of variables.
const LONG_WORD: usize = 7;
/// A remark of these words alone says nothing of the series.
const IDLE_WORDS: &str = "a an and the here where with end conjecture conjectured conjectural empirical continued fraction";

/// What the words of a line say.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// Whether it has a label such as `G.f.:`, so that it states a series.
    pub is_labelled: bool,
    pub is_exponential: bool,
    pub is_dirichlet: bool,
    /// The A of `A(x) satisfies`.
    pub subject: Option<String>,
    /// The q of `in powers of q`.
    pub variable: Option<String>,
    /// So many terms at the start are said to be zero.
    pub zeros: usize,
    /// What its remarks define.
    pub definitions: Vec<String>,
}

fn is_idle(remark: &str) -> bool {
    let is_listed = |word: &str| IDLE_WORDS.split(' ').any(|idle| idle.eq_ignore_ascii_case(word));
    remark.chars().all(|c| c.is_alphabetic() || c.is_whitespace() || "(),.;:".contains(c))
        && words(remark).all(is_listed)
}

fn warn_of_skipped(remark: &str, warnings: &mut Warnings) {
    if !is_idle(remark) {
        warnings.add(format!("the remark '{}' is skipped", brief(remark.trim())));
    }
}

/// The mathematics, with blanks for all else, and what the words say.
pub fn read(text: &str, warnings: &mut Warnings) -> Result<(String, Line)> {
    let (mut draft, mut line) = (Draft::new(text), Line::default());
    let has_preamble = preamble::read(&mut draft, &mut line, warnings)?;
    subject::read(&mut draft, &mut line, warnings)?;
    preamble::skip_number(&mut draft, line.is_labelled, warnings);
    let is_sentence = has_preamble || line.is_labelled;
    skip_attribution(&mut draft, is_sentence);
    let has_remarks =
        remarks::read(&mut draft, &mut line)? | remarks::skip_appositions(&mut draft, warnings);
    end_sentence(&mut draft, is_sentence || has_remarks, warnings);
    subject::skip_definition_of_terms(&mut draft, &mut line);
    if is_sentence || has_remarks || line.is_labelled {
        line.variable = take_variable(&mut draft);
        skip_last_remark(&mut draft, warnings);
    }
    skip_last_number(&mut draft, line.is_labelled, warnings);
    if line.is_labelled {
        skip_illustration(&mut draft);
    }
    Ok((draft.finish(), line))
}

/// ` - _A. Name_, Jan 01 2000`.
fn skip_attribution(draft: &mut Draft<'_>, is_sentence: bool) {
    const OPENING: &str = " - _";
    let text = &draft.text;
    let is_attribution = |&at: &usize| {
        let (formula, name) = (&text[..at], &text[at + OPENING.len()..]);
        let is_name = name.starts_with(char::is_alphabetic) && name.contains('_');
        is_name && (is_sentence || formula.ends_with('.'))
    };
    let start = text.match_indices(OPENING).map(|(at, _)| at).find(is_attribution);
    draft.text.truncate(start.unwrap_or(text.len()));
}

fn end_sentence(draft: &mut Draft<'_>, is_sentence: bool, warnings: &mut Warnings) {
    let Some(at) = final_period(&draft.text) else { return };
    let (formula, remark) = (&draft.text[..at], draft.text[at + 1..].trim());
    let is_attribution = remark.strip_prefix(['-', '[']).is_some_and(|name| {
        name.trim_start().starts_with(char::is_uppercase) && !name.contains(['=', '^', '*', '+'])
    });
    if is_sentence && !is_attribution && !is_idle(remark) {
        warnings.add(format!("what follows the period is skipped: {}", brief(remark)));
    }
    if is_sentence
        || remark.is_empty() && formula.ends_with(|c: char| ")]}!".contains(c) || c.is_alphabetic())
    {
        draft.text.truncate(at);
    }
}

/// The q of `in powers of q`.
fn take_variable(draft: &mut Draft<'_>) -> Option<String> {
    const PHRASE: &str = " in powers of ";
    let start = draft.text.find(PHRASE)?;
    let name = draft.text[start + PHRASE.len()..].split([' ', ',', ';']).next()?.to_string();
    (!name.is_empty() && name.chars().all(char::is_alphabetic)).then_some(())?;
    draft.skip(start..start + PHRASE.len() + name.len());
    Some(name)
}

/// Skips the commas and the words such as `where` that lead to nothing.
fn trim_end(draft: &mut Draft<'_>) {
    let ends = [",", ";", "where", "with", "and", "here"];
    while let Some(rest) = ends.iter().find_map(|end| before(&draft.text, end)) {
        draft.text.truncate(rest.len());
    }
}

/// `(conjectured)`, `(see A000108)` or `, a continued fraction`.
fn skip_last_remark(draft: &mut Draft<'_>, warnings: &mut Warnings) {
    trim_end(draft);
    let is_prose = |remark: &str| {
        let is_long = |word: &str| {
            word.len() >= LONG_WORD && word.chars().take(LONG_WORD).all(char::is_alphabetic)
        };
        let is_reference = ["see", "cf."].iter().any(|word| draft::after(remark, word).is_some());
        remark.chars().all(|c| c.is_alphanumeric() || " ,.-'".contains(c))
            && (words(remark).any(is_long)
                || is_reference
                || remark.trim().is_empty()
                || remark == "End")
    };
    let text = draft.text.trim_end();
    let bracketed = text.strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
    let appended = || {
        text.rsplit_once(',').filter(|(_, remark)| {
            remark.len() >= LONG_WORD && is_idle(remark) && !remark.contains(')')
        })
    };
    if let Some((formula, remark)) =
        bracketed.filter(|(_, remark)| is_prose(remark)).or_else(appended)
    {
        warn_of_skipped(remark, warnings);
        draft.text.truncate(formula.len());
        trim_end(draft);
    }
}

/// The number of an equation, at its right.
fn skip_last_number(draft: &mut Draft<'_>, is_labelled: bool, warnings: &mut Warnings) {
    let bracketed = draft.text.trim_end().strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
    let Some((formula, number)) = bracketed else { return };
    let last = formula.trim_end().rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    let ends_operand = formula.trim_end().ends_with(')')
        || last.len() == 1 && formula.ends_with(' ')
        || last.starts_with(|c: char| c.is_ascii_digit());
    if (is_labelled || formula.contains('=')) && ends_operand && number.parse::<u8>().is_ok() {
        warnings.add(format!(
            "({number}) is skipped as the number of the equation; a factor needs '*'"
        ));
        draft.text.truncate(formula.len());
    }
}

/// A last form that ends in dots only illustrates the others.
fn skip_illustration(draft: &mut Draft<'_>) {
    let text = draft.text.trim_end();
    let equals = outermost(text).filter(|(_, c)| *c == '=').last().map(|(at, _)| at);
    let defines = |at: usize| {
        let left = text[..at].rsplit([',', ';']).next().unwrap_or("");
        only_name(left.rsplit("where ").next().unwrap_or("")).is_some()
    };
    if let Some(at) =
        equals.filter(|&at| (text.ends_with("...") || text.ends_with('…')) && !defines(at))
    {
        draft.text.truncate(at);
    }
}
