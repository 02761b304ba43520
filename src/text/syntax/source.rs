//! A text as tokens, and split into its main part and its clauses.

use super::brackets::{Slice, Tokens, ends_operand, mentions, outermost, split, starts_operand};
use super::lexer::Token::{self, Symbol, Word};
use super::lexicon::{Lexicon, unknown_word};
use super::line::{self, Line};
use super::statement::roots::Expand;
use super::statement::{condition, head, is_equals, is_separator, trimmed};
use super::warnings::Warnings;
use super::{juxtaposition, label, lexer};
use crate::error::{Error, ErrorKind, Result, brief};
use crate::text::Limits;
use crate::text::syntax::notation::subscripts::KEYWORDS;
use crate::text::syntax::notation::{calculus, periodic, printed, ranges};
use crate::text::syntax::statement::recurrence::INDICES;
use crate::text::syntax::statement::unknowns::is_function;

/// All that was given, before any word is known to be a name. It is read anew when the variable is declared.
#[derive(Clone, Debug)]
pub struct Text {
    main: Tokens,
    /// The definitions that were given apart, each with its text.
    definitions: Vec<(Tokens, String)>,
    /// Values such as `y(0) = 1` that were given apart.
    pub conditions: Vec<Tokens>,
    /// Other initial terms.
    pub initial: Vec<Tokens>,
    pub line: Line,
    pub warnings: Warnings,
    pub limits: Limits,
}

/// A text split into its parts.
pub struct Source {
    pub main: Tokens,
    /// Each has its text, if that was given apart.
    pub clauses: Vec<(Tokens, Option<String>)>,
    pub is_labelled: bool,
    pub is_exponential: bool,
    /// The name in a leading `f =` that was skipped.
    pub label: Option<String>,
    /// The variable, if the text itself names it.
    pub variable: Option<String>,
    pub lexicon: Lexicon,
    /// Evaluates the equation of a number, such as `i^2 = -1`.
    pub expand: Expand,
    pub warnings: Warnings,
    pub limits: Limits,
}

/// The tokens of a text, with one form for each derivative.
pub fn tokens(text: &str, limits: &Limits, warnings: &mut Warnings) -> Result<Tokens> {
    let tokens = lexer::tokens(text, limits, warnings)?;
    for pair in tokens.windows(2).filter(|pair| pair[0].1.0 < pair[1].1.0) {
        let is_keyword = |(token, _): &(Token, _)| {
            is_separator(token) || matches!(token, Word(word) if word == "for")
        };
        if ends_operand(&pair[0].0)
            && pair[0].0 != Symbol('}')
            && starts_operand(&pair[1].0)
            && !pair.iter().any(is_keyword)
        {
            warnings.at(
                pair[1].1,
                "this line is read as a factor of the one before; a comma parts two equations",
            );
        }
    }
    Ok(printed::with_primes(calculus::with_primes(tokens)))
}

impl Text {
    pub fn new(text: &str, definitions: &[&str], limits: &Limits) -> Result<Text> {
        let mut warnings = Warnings::default();
        let (formula, mut line) = line::read(text, &mut warnings)?;
        warnings.text = formula.as_str().into();
        let mut main = tokens(&formula, limits, &mut warnings)?;
        line.variable = printed::rewrite_calls(&mut main)?.or(line.variable);
        let mut apart = Vec::new();
        for text in definitions.iter().copied().chain(line.definitions.iter().map(String::as_str)) {
            let name = text.split(['=', '(', ':']).next().unwrap_or("").trim();
            let within = |error: Error| {
                Error::new(error.kind(), format!("in the definition of {name}, {error}"))
            };
            let mut tokens = tokens(text, limits, &mut warnings).map_err(within)?;
            printed::rewrite_calls(&mut tokens).map_err(within)?;
            apart.push((trimmed(&tokens).to_vec(), brief(text)));
        }
        Ok(Text {
            main,
            definitions: apart,
            conditions: Vec::new(),
            initial: Vec::new(),
            line,
            warnings,
            limits: *limits,
        })
    }

    /// Whether a declared variable or a value at a point could change the reading.
    pub fn may_be_read_again(&self) -> bool {
        let is_call = |pair: Slice<'_>| matches!(pair, [(Word(word), _), (Symbol('('), _)] if is_function(word));
        let matters = |pair: Slice<'_>| {
            let may_be_factor = match pair {
                [(Word(word), _), (Symbol('('), _)] => word.len() == 1 && word != "x",
                [(Word(word), _), (Symbol('^'), _)] => word.eq_ignore_ascii_case("e"),
                _ => false,
            };
            is_equals(&pair[0].0)
                || may_be_factor
                || juxtaposition::has_long_word(&pair[..1]) && !is_call(pair)
        };
        !self.definitions.is_empty() || self.main.windows(2).any(matters)
    }

    /// Whether the reading depends on this name being declared as the variable.
    pub fn depends_on(&self, variable: &str) -> bool {
        let parts = self.definitions.iter().map(|(tokens, _)| tokens).chain([&self.main]);
        // A label such as `f(t) =` draws a warning only while the variable is open.
        let has_label =
            self.main.iter().take(label::MOST_TOKENS).any(|(token, _)| is_equals(token));
        let holds = |(token, _): &(Token, _)| matches!(token, Word(word) if word.len() > 1 && word.contains(variable) && !is_function(word));
        has_label || parts.chain(&self.conditions).chain(&self.initial).flatten().any(holds)
    }
}

/// Where the clauses of a text begin.
fn first_clause(tokens: Slice<'_>, has_label: bool) -> Option<usize> {
    let last = tokens.iter().rposition(|(token, _)| is_equals(token))?;
    let first = outermost(tokens).find(|&at| is_equals(&tokens[at].0)).unwrap_or(last);
    let opens = |&place: &usize| match &tokens[place].0 {
        Word(word) if word == "where" || word == "with" => true,
        // Between two numbers a comma may be meant to part their digits.
        Symbol(',') if matches!(tokens[place + 1].0, Word(_)) => true,
        token => is_separator(token) && (has_label || first < place),
    };
    outermost(&tokens[..last]).filter(|&place| place > 0).find(opens)
}

/// `y(0) = y'(0) = 1` as two clauses; any other as it is.
fn unchained(clause: Slice<'_>) -> Vec<Tokens> {
    match &split(clause, &is_equals)[..] {
        [left @ .., value]
            if left.len() > 1 && left.iter().all(|side| condition(side).is_some()) =>
        {
            left.iter()
                .map(|side| [side, &[(Symbol('='), side[0].1)][..], value].concat())
                .collect()
        }
        _ => vec![clause.to_vec()],
    }
}

/// The clauses in some tokens.
pub fn clauses(tokens: Slice<'_>) -> Vec<Tokens> {
    split(trimmed(tokens), &is_separator)
        .into_iter()
        .filter(|part| !part.is_empty())
        .flat_map(unchained)
        .collect()
}

fn ended(tokens: Slice<'_>, end: crate::text::Position) -> Tokens {
    [trimmed(tokens), &[(Token::End, end)]].concat()
}

impl Source {
    pub fn new(text: &Text, declared: &[&str], expand: Expand) -> Result<Source> {
        let (line, mut warnings) = (&text.line, text.warnings.clone());
        let named = line.variable.as_deref();
        let variables = if declared.is_empty() { named.as_slice() } else { declared };
        let apart = text.definitions.iter().map(|(tokens, _)| tokens).chain(&text.conditions);
        let mut parts = juxtaposition::split(
            [&text.main].into_iter().chain(apart).cloned().collect(),
            variables,
            &mut warnings,
        );
        let mut main = parts.remove(0);
        let mut label = label::strip(&mut main, &parts, line);
        let mut is_exponential = line.is_exponential;
        if let Some((members, is_marked)) = printed::without_set(&main) {
            (main, label, is_exponential) = (members, None, is_exponential || is_marked);
        }
        printed::bracket_terms(&mut main);
        let mut own = Vec::new();
        if let Some(place) = first_clause(&main, line.is_labelled || label.is_some()) {
            own = clauses(&main[place + 1..]);
            main = ended(&main[..place], main[place].1);
        }
        let texts = text
            .definitions
            .iter()
            .map(|(_, text)| Some(text.clone()))
            .chain(std::iter::repeat(None));
        own.retain(|clause| {
            ranges::abbreviating(&main, clause).map(|written| main = written).is_none()
        });
        let mut source = Source {
            expand,
            clauses: own
                .into_iter()
                .map(|clause| (clause, None))
                .chain(parts.into_iter().zip(texts))
                .collect(),
            is_labelled: line.is_labelled,
            is_exponential,
            variable: line.variable.clone().or_else(|| {
                label.as_ref()?.variable(&main, declared.first().copied(), &mut warnings)
            }),
            label: label.and_then(|label| label.name),
            lexicon: Lexicon::default(),
            limits: text.limits,
            main,
            warnings,
        };
        source.write_out_dots()?;
        source.put_equation_first();
        line.subject.iter().for_each(|subject| source.ask_for(subject));
        let parts: Vec<Slice<'_>> = source.parts().collect();
        source.lexicon = Lexicon::new(&parts, variables, line.is_labelled);
        Ok(source)
    }

    pub fn parts(&self) -> impl Iterator<Item = Slice<'_>> {
        [&self.main[..]].into_iter().chain(self.clauses.iter().map(|(clause, _)| &clause[..]))
    }

    /// A rule cannot see the parameters of a definition either, so only one without them may have dots.
    fn write_out_dots(&mut self) -> Result<()> {
        let mut rules = periodic::rules(&mut self.main, 0, &mut self.warnings)?;
        for (clause, _) in &mut self.clauses {
            if head(split(clause, &is_equals)[0]).is_some_and(|head| head.parameters.is_empty()) {
                rules.extend(periodic::rules(clause, rules.len(), &mut self.warnings)?);
            }
        }
        self.clauses.extend(rules.into_iter().map(|rule| (rule, None)));
        Ok(())
    }

    /// In `y(0) = 1, y' = y` the equation is the main part.
    fn put_equation_first(&mut self) {
        let [left, _, ..] = split(trimmed(&self.main), &is_equals)[..] else { return };
        let Some((name, ..)) = condition(left) else { return };
        let is_equation = |(clause, text): &(Tokens, Option<String>)| {
            let (left, own) = (split(clause, &is_equals)[0], Word(name.into()));
            let is_rule = head(left)
                .is_some_and(|head| head.parameters.iter().any(|k| INDICES.contains(&k.as_str())));
            let is_primed =
                clause.windows(2).any(|pair| pair[0].0 == own && pair[1].0 == Symbol('\''));
            let is_unknown = is_primed
                || clause.iter().filter(|(token, _)| *token == own).count() > 1
                || head(left).is_none() && mentions(clause, name);
            let is_indexed = clause
                .windows(3)
                .any(|three| three[0].0 == own && matches!(three[2].0, Token::Number(_)));
            text.is_none() && condition(left).is_none() && is_unknown && !is_rule && !is_indexed
        };
        if let Some(place) = self.clauses.iter().position(is_equation) {
            let (equation, _) = self.clauses.remove(place);
            let values =
                std::mem::replace(&mut self.main, ended(&equation, equation[equation.len() - 1].1));
            self.clauses.extend(clauses(&values).into_iter().map(|clause| (clause, None)));
        }
    }

    /// In `A satisfies B = x*A*B + 1, A = ...` the answer is A, though the first equation is for B.
    fn ask_for(&mut self, subject: &str) {
        let Ok((heads, _)) = self.explicit_heads() else { return };
        let is_defined = |name: &str| heads.iter().any(|head| head.name == name);
        let [left, _, ..] = split(trimmed(&self.main), &is_equals)[..] else { return };
        let has_unknown = head(left).is_some_and(|head| !is_defined(&head.name))
            || !self.unknowns(&self.main, &heads).is_empty();
        if is_defined(subject) && has_unknown {
            let at = self.main[0].1;
            let equation = std::mem::replace(
                &mut self.main,
                vec![(Word(subject.into()), at), (Token::End, at)],
            );
            self.clauses.push((trimmed(&equation).to_vec(), None));
        }
    }

    /// The error for the first word of prose, if that comes no later than a fault of syntax, which it may have caused.
    pub fn blaming_prose(&self, error: Error) -> Error {
        let is_stray = |word: &str| {
            let is_keyword = KEYWORDS.contains(&word)
                || word.eq_ignore_ascii_case("mod")
                || ranges::is_infinity(word);
            self.lexicon.is_prose(word)
                && self.lexicon.is_bare(word)
                && !is_keyword
                && !is_function(word)
        };
        let own =
            self.clauses.iter().filter(|(_, text)| text.is_none()).flat_map(|(clause, _)| clause);
        let found = self.main.iter().chain(own).find_map(|(token, at)| match token {
            Word(word) if is_stray(word) && error.position().is_none_or(|fault| *at <= fault) => {
                Some(unknown_word(word).at(*at))
            }
            _ => None,
        });
        found.filter(|_| error.kind() == ErrorKind::Syntax).unwrap_or(error)
    }
}
