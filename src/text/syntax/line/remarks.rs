//! Remarks that say in words what a name is, such as `where phi is Euler's totient function`.
//!
//! A remark is understood or refused. If it were only skipped, the name would keep a meaning that the remark denies.

use super::draft::{
    Draft, Named, before, ends_sentence, final_period, last_name, outermost, words,
};
use super::{Line, warn_of_skipped};
use crate::error::{Result, bail, brief};
use crate::text::syntax::function::Function;
use crate::text::syntax::lexer::is_greek;
use crate::text::syntax::statement::unknowns::is_function;
use crate::text::syntax::warnings::Warnings;

const VERBS: [&str; 6] = [" is ", " are ", " denotes ", " denote ", " being ", "="];
const INTRODUCTIONS: [&str; 8] = ["where", "here", "with", "and", ",", ";", "(", "."];
/// Words that add nothing to a description. Nor does a single letter.
const FILLERS: &str = "the an function functions of for th usual sequence";
/// A text has no more remarks than this.
const MOST: usize = 32;

enum Meaning {
    /// The function of the table that has this name.
    Function(&'static str),
    /// One of these names, in the sense that the reader gives it.
    Own(&'static str),
    /// A formula, in which U is the argument.
    Formula(&'static str),
    /// A formula for each of some names.
    Family(&'static [(&'static str, &'static str)]),
    /// A name without a value.
    Free,
}

/// A description must consist of some of the phrases of one row.
const MEANINGS: &[(&str, Meaning)] = &[
    ("euler totient|totient|euler phi|a000010", Meaning::Function("eulerphi")),
    ("moebius|mobius|möbius|moebius mu|mobius mu|möbius mu|a008683", Meaning::Function("moebius")),
    ("sum divisors|a000203", Meaning::Function("sigma")),
    ("number divisors|a000005", Meaning::Function("numdiv")),
    ("prime|prime number|a000040", Meaning::Function("prime")),
    ("fibonacci|fibonacci number|fibonacci numbers|a000045", Meaning::Function("fibonacci")),
    ("lucas number|lucas numbers|a000032", Meaning::Function("lucas")),
    ("catalan number|catalan numbers|a000108", Meaning::Function("catalan")),
    ("lambert|lambertw|lambert principal branch", Meaning::Function("LambertW")),
    ("gf catalan|gf catalan numbers|gf a000108", Meaning::Formula("(1 - sqrt(1 - 4*U))/(2*U)")),
    ("gf motzkin numbers|gf a001006", Meaning::Formula("(1 - U - sqrt(1 - 2*U - 3*U^2))/(2*U^2)")),
    ("golden ratio|golden mean|golden section|a001622", Meaning::Formula("(1 + sqrt(5))/2")),
    ("imaginary unit", Meaning::Formula("sqrt(-1)")),
    ("base natural logarithm|base natural logarithms", Meaning::Own("e")),
    ("binomial coefficient|binomial coefficients", Meaning::Own("C binomial")),
    ("jacobi theta|elliptic theta", Meaning::Own("theta_2 theta_3 theta_4 theta2 theta3 theta4")),
    ("bessel|bessel first kind", Meaning::Own("BesselJ J_0 J_1 J_2")),
    ("bessel|modified bessel|bessel first kind", Meaning::Own("BesselI I_0 I_1 I_2")),
    ("pochhammer symbol|rising factorial", Meaning::Own("pochhammer QPochhammer")),
    ("polylogarithm", Meaning::Own("polylog Li_2 Li_3 Li_k")),
    ("hypergeometric|generalized hypergeometric", Meaning::Own("hypergeom")),
    ("error", Meaning::Own("erf")),
    ("floor", Meaning::Own("floor")),
    (
        "ramanujan theta",
        Meaning::Family(&[
            ("phi", "theta_3(U)"),
            ("psi", "eta(U^2)^2/eta(U)"),
            ("chi", "eta(U^2)^2/(eta(U)*eta(U^4))"),
            ("f", "eta(-U)"),
        ]),
    ),
    (
        "parameter|parameters|indeterminate|variable|formal variable|arbitrary constant",
        Meaning::Free,
    ),
];

/// The words of a description that count; `None` if it has a formula in it.
fn keywords(description: &str) -> Option<Vec<String>> {
    let mut text = description.to_lowercase().replace("e.g.f.", "egf ").replace("-th ", " ");
    for label in ["o.g.f.", "g.f.", "generating function"] {
        text = text.replace(label, "gf ");
    }
    let is_hyphen = |at: usize| {
        text[..at].ends_with(char::is_alphabetic)
            && text[at + 1..].chars().take(3).filter(|c| c.is_alphabetic()).count() == 3
            && !text[at + 1..].starts_with("a0")
    };
    let is_plain = |(at, c): (usize, char)| {
        c.is_alphanumeric() || c.is_whitespace() || "'’()".contains(c) || c == '-' && is_hyphen(at)
    };
    let counts = |word: &&str| {
        let is_letter = word.len() == 1 && word.starts_with(char::is_alphabetic);
        !is_letter && FILLERS.split(' ').all(|filler| filler != *word)
    };
    text.char_indices()
        .all(is_plain)
        .then(|| words(&text).filter(counts).map(String::from).collect())
}

fn meanings(description: &str) -> impl Iterator<Item = &'static Meaning> {
    let given = keywords(description).unwrap_or_default();
    let fits = move |(phrases, _): &&(&str, Meaning)| {
        let is_given =
            |phrase: &&str| phrase.split(' ').all(|word| given.iter().any(|own| own == word));
        let covered: Vec<&str> =
            phrases.split('|').filter(is_given).flat_map(|phrase| phrase.split(' ')).collect();
        !given.is_empty() && given.iter().all(|word| covered.contains(&word.as_str()))
    };
    MEANINGS.iter().filter(fits).map(|(_, meaning)| meaning)
}

impl Meaning {
    /// The definitions that give a name this meaning: none if it has it already. `None` if it cannot have it.
    fn definition(&self, named: &Named<'_>, variable: &str) -> Option<Option<String>> {
        let Named { name, arguments, .. } = *named;
        let u = if arguments.len() == 1 && arguments.starts_with(char::is_alphabetic) {
            arguments
        } else {
            variable
        };
        let defined = |formula: &str| match formula.contains('U') {
            true => Some(format!("{name}({u}) = {}", formula.replace('U', u))),
            false => Some(format!("{name} = {formula}")),
        };
        match self {
            Meaning::Function(own) if Function::called(name) == Function::called(own) => Some(None),
            Meaning::Function(own) => Some(defined(&format!("{own}(U)"))),
            Meaning::Own(names) => names.split(' ').any(|own| own == name).then_some(None),
            Meaning::Formula(formula) => Some(defined(formula)),
            Meaning::Family(all) => {
                all.iter().find(|(own, _)| *own == name).map(|(_, formula)| defined(formula))
            }
            Meaning::Free => {
                (arguments.is_empty() && Function::constant(name).is_none()).then_some(None)
            }
        }
    }
}

struct Remark<'a> {
    /// The last comes first.
    names: Vec<Named<'a>>,
    description: &'a str,
    range: std::ops::Range<usize>,
}

/// Where a description ends that starts at this place.
fn description_end(text: &str, first: usize) -> usize {
    let rest = &text[first..];
    let ends = |&(place, c): &(usize, char)| {
        ",;)}".contains(c)
            || c == '.' && ends_sentence(rest, place)
            || rest[place..].starts_with(" and ")
    };
    first + outermost(rest).find(ends).map_or(rest.len(), |(place, _)| place)
}

/// Takes out the words in `where c(x) = 1 + x*c(x)^2 is the g.f. of A000108`, and says whether there were any. The
/// formula defines the name, so they cannot change its meaning.
pub fn skip_appositions(draft: &mut Draft<'_>, warnings: &mut Warnings) -> bool {
    const VERB: &str = " is ";
    let text = &draft.text[..final_period(&draft.text).unwrap_or(draft.text.len())];
    if !text.contains(VERB) {
        return false;
    }
    let (mut skipped, mut is_defined) = (Vec::new(), false);
    for (at, c) in outermost(text) {
        is_defined = c == '='
            || is_defined
                && !",;".contains(c)
                && ["where ", "and "].iter().all(|word| !text[at..].starts_with(word));
        if is_defined && text[at..].starts_with(VERB) {
            let end = description_end(text, at + VERB.len());
            let description = &text[at + VERB.len()..end];
            if meanings(description).next().is_none() {
                warn_of_skipped(&text[at..end], warnings);
            }
            skipped.extend((!description.contains('=')).then_some(at..end));
            is_defined = false;
        }
    }
    skipped.iter().for_each(|range| draft.skip(range.clone()));
    !skipped.is_empty()
}

/// The remark whose verb stands at this place, if there is one.
fn remark<'a>(text: &'a str, at: usize, verb: &str) -> Option<Remark<'a>> {
    let mut names = vec![last_name(&text[..at])?];
    while [" are ", " denote "].contains(&verb) && names.len() < MOST {
        let front = &text[..names[names.len() - 1].start];
        let front = before(front, "and")
            .map(|front| before(front, ",").unwrap_or(front))
            .or_else(|| before(front, ","));
        let is_listed = |named: &Named<'_>| introduces(&text[..named.start]);
        let Some(named) = front.and_then(last_name).filter(is_listed) else { break };
        names.push(named);
    }
    let (start, first) = (names[names.len() - 1].start, at + verb.len());
    let end = description_end(text, first);
    let is_in_subscript =
        || text[..start].matches('{').count() > text[..start].matches('}').count();
    let description = &text[first..end];
    let is_remark =
        introduces(&text[..start]) && (verb != "=" || meanings(description).next().is_some());
    (is_remark && !is_in_subscript()).then_some(Remark { names, description, range: start..end })
}

fn introduces(front: &str) -> bool {
    INTRODUCTIONS.iter().any(|word| before(front, word).is_some())
}

/// Takes the remarks out, and says whether there were any.
pub fn read(draft: &mut Draft<'_>, line: &mut Line) -> Result<bool> {
    let text = &draft.text;
    // After `=`, only words or the number of a sequence make a remark.
    let may_describe = |at: usize, verb: &str| {
        let next = text[at + 1..].trim_start();
        verb != "="
            || next.starts_with("A0")
            || next
                .split(' ')
                .take(2)
                .filter(|word| {
                    word.len() > 2 && word.chars().all(|c| c.is_alphabetic() || "'.".contains(c))
                })
                .count()
                == 2
    };
    let verbs = VERBS
        .iter()
        .flat_map(|verb| text.match_indices(verb))
        .filter(|(at, verb)| may_describe(*at, verb));
    let remarks: Vec<Remark<'_>> =
        verbs.take(MOST).filter_map(|(at, verb)| remark(text, at, verb)).collect();
    if remarks.is_empty() {
        return Ok(false);
    }
    let period = final_period(text).unwrap_or(text.len());
    let is_outside =
        |at: &usize| *at < period && remarks.iter().all(|remark| !remark.range.contains(at));
    let occurs = |name: &str| text.match_indices(name).any(|(at, _)| is_outside(&at));
    let is_word = |name: &&str| words(&text[..period]).any(|word| word == *name) && occurs(name);
    let variable = ["x", "q", "z", "t"].into_iter().find(is_word).unwrap_or("x");
    let mut skipped = Vec::new();
    for Remark { names, description, range } in &remarks {
        let mut is_understood = true;
        for named in names {
            let name = named.name;
            let has_meaning =
                is_function(name) || is_greek(name) || Function::constant(name).is_some();
            match meanings(description).find_map(|meaning| meaning.definition(named, variable)) {
                Some(definition) => line.definitions.extend(definition.filter(|_| occurs(name))),
                // A later sentence is skipped with a warning.
                None if range.start > period && !(has_meaning && occurs(name)) => {
                    is_understood = false
                }
                None => bail!(
                    Syntax,
                    "the remark that {name} is '{}' is not understood; define {name} by a formula, or leave the remark out",
                    brief(description.trim())
                ),
            }
        }
        skipped.extend(is_understood.then(|| range.clone()));
    }
    skipped.into_iter().for_each(|range| draft.skip(range));
    Ok(true)
}
