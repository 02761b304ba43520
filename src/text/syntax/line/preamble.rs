//! What stands before a formula: the tag of the OEIS's internal format, a line number, and labels.

use super::draft::{Draft, after, words};
use super::{Line, warn_of_skipped};
use crate::error::{Result, bail};
use crate::text::syntax::lexicon::SEQUENCE_NUMBER_LENGTH;
use crate::text::syntax::lexicon::is_sequence_number;
use crate::text::syntax::warnings::Warnings;

// Of two phrases that start alike, the longer comes first.
const QUALIFIERS: [&str; 5] =
    ["empirical", "conjecture", "conjectured", "conjecturally", "conjectural"];
const RECURRENCES: [&str; 9] = [
    "D-finite with recurrence",
    "P-recursive with recurrence",
    "P-recursive",
    "linear recurrence",
    "recurrence relation",
    "recurrence equation",
    "recurrence",
    "recursion",
    "differential equation",
];
const EXPANSIONS: [&str; 7] = [
    "expansion of",
    "series expansion of",
    "power series expansion of",
    "Taylor expansion of",
    "Taylor series of",
    "coefficients in expansion of",
    "coefficients in the expansion of",
];
const EXPONENTIAL: [&str; 4] = ["e.g.f.", "e.g.f", "egf:", "exponential generating function"];
const ORDINARY: [&str; 8] = [
    "g.f.",
    "g.f",
    "o.g.f.",
    "o.g.f",
    "gf:",
    "ogf:",
    "generating function",
    "ordinary generating function",
];
const DIRICHLET: [&str; 7] = [
    "Dirichlet g.f.",
    "Dirichlet g.f",
    "Dirichlet generating function",
    "Dirichlet series",
    "D.g.f.",
    "D.g.f",
    "dgf:",
];
const OTHER_KINDS: [&str; 1] = ["L.g.f."];

/// Whether there was anything to skip.
pub fn read(draft: &mut Draft<'_>, line: &mut Line, warnings: &mut Warnings) -> Result<bool> {
    let has_tag = skip_tag(draft)?;
    let has_number = skip_number(draft, false, warnings);
    let has_qualifier = draft.take(&QUALIFIERS);
    if has_qualifier {
        draft.take(&[":", ","]);
    }
    draft.take(&["the "]);
    let is_recurrence = draft.take(&RECURRENCES);
    if is_recurrence {
        draft.take(&[":"]);
    }
    let is_expansion = draft.take(&EXPANSIONS);
    if is_expansion {
        draft.take(&["the ", ":"]);
        if words(&draft.text).any(|word| word == "eta") {
            warnings.add(
                "eta(q) is read as the product of 1 - q^k, without the factor q^(1/24)".into(),
            );
        }
    }
    if let Some(label) = OTHER_KINDS.iter().find(|label| after(&draft.text, label).is_some()) {
        bail!(
            Syntax,
            "the label '{label}' is not read; only ordinary and exponential generating functions are, and those of Dirichlet"
        );
    }
    line.is_exponential = draft.take(&EXPONENTIAL);
    line.is_dirichlet = draft.take(&DIRICHLET);
    let has_label = line.is_exponential || line.is_dirichlet || draft.take(&ORDINARY);
    if has_label {
        skip_aside(draft, warnings);
        draft.take(&[":", "=", "is given by", "is", "equals"]);
        draft.take(&[":"]);
    }
    line.is_labelled = has_label || is_expansion;
    Ok(has_tag || has_number || has_qualifier || is_recurrence || line.is_labelled)
}

/// `%F A000984`, or `A000984:`.
fn skip_tag(draft: &mut Draft<'_>) -> Result<bool> {
    let text = draft.text.trim_start();
    let tagged = text
        .strip_prefix('%')
        .and_then(|rest| rest.split_once(' '))
        .filter(|(tag, _)| tag.len() == 1 && tag.starts_with(char::is_alphabetic));
    let rest = tagged.map_or(text, |(_, rest)| rest.trim_start());
    let numbered = rest
        .split_at_checked(SEQUENCE_NUMBER_LENGTH)
        .filter(|(number, _)| is_sequence_number(number));
    let rest = match (tagged, numbered) {
        (Some((tag, _)), _) if !"FNCe".contains(tag) => {
            bail!(Syntax, "a line %{tag} of the OEIS holds no formula; give a line %F or %N")
        }
        (_, Some((_, rest))) if let Some(rest) = rest.strip_prefix(':') => rest,
        (Some(_), Some((_, rest))) => rest,
        (None, Some((_, rest)))
            if rest.starts_with([' ', '\t'])
                && rest.trim_start().starts_with(char::is_uppercase) =>
        {
            rest
        }
        (Some(_), None) => rest,
        (None, _) => return Ok(false),
    };
    draft.skip(0..draft.text.len() - rest.len());
    Ok(true)
}

/// Whether this numbers an item, as `2`, `2a`, `2.1`, `ii` and `b` do.
fn is_item(mark: &str) -> bool {
    let digits = mark.trim_end_matches(['a', 'b', 'c', 'd', 'e', 'f', '\'']);
    let is_number = |part: &str| part.parse::<u16>().is_ok() && !part.starts_with(['0', '+']);
    mark.len() <= digits.len() + 1 && digits.trim_end_matches('.').split('.').all(is_number)
        || ["a", "b", "c", "d", "i", "ii", "iii", "iv", "*"].contains(&mark)
}

/// A line number: `(2)`, `[2]`, `2)` or `2.`. Where it could be a factor, either reading draws a warning.
pub fn skip_number(draft: &mut Draft<'_>, is_labelled: bool, warnings: &mut Warnings) -> bool {
    let (start, text) = (draft.start(), draft.text.trim_start());
    let inside = text.strip_prefix(['(', '[']);
    let found = match inside {
        Some(inside) => inside.split_once([')', ']']),
        None => text.split_once(") ").filter(|(mark, _)| is_item(mark)).or_else(|| {
            text.split_once(". ").filter(|(mark, rest)| {
                mark.parse::<u16>().is_ok()
                    && rest.trim_start().starts_with(|c: char| c.is_uppercase() || c == 'a')
            })
        }),
    };
    let Some((mark, rest)) = found.filter(|(mark, _)| is_item(mark)) else { return false };
    let (end, formula) = (draft.text.len() - rest.len(), rest.trim_start());
    let is_apart = inside.is_none() || formula.len() < rest.len();
    let starts_operand = formula.starts_with(|c: char| c.is_alphanumeric() || "(\\".contains(c));
    let labels =
        [&QUALIFIERS[..], &RECURRENCES, &EXPANSIONS, &EXPONENTIAL, &ORDINARY, &DIRICHLET].concat();
    let has_label = labels.iter().any(|label| after(formula, label).is_some());
    let is_equation =
        super::draft::outermost(formula).any(|(_, c)| c == '=') || formula.contains(" satisfies");
    let is_used = words(formula).any(|word| word == mark) && mark.starts_with(char::is_alphabetic);
    let number = text[..text.len() - rest.len()].trim_end();
    if !starts_operand || is_used && !has_label {
        return false;
    }
    if !(has_label || is_apart && is_equation) {
        if is_labelled || is_equation || is_apart && formula.starts_with(char::is_uppercase) {
            warnings
                .add(format!("{number} is read as a factor, and not as the number of the line"));
        }
        return false;
    }
    if !has_label {
        warnings.add(format!("{number} is skipped as the number of the line; a factor needs '*'"));
    }
    draft.skip(start..end);
    true
}

/// The words in `G.f. (conjectured):` and `G.f. for column 2:`.
fn skip_aside(draft: &mut Draft<'_>, warnings: &mut Warnings) {
    let Some((aside, rest)) = draft.text.split_once(':') else { return };
    let is_aside = ["(", "for ", "of "].iter().any(|word| after(aside, word).is_some())
        && aside.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || "(),'".contains(c))
        && !aside.contains("satisf")
        && !rest.trim().is_empty();
    if is_aside {
        warn_of_skipped(aside, warnings);
        draft.skip(0..aside.len());
    }
}
