//! An answer as data: named fields for programs, and lines for people.

use super::datum::{Datum, Sequence};
use super::drawing::{self, Drawing};
use super::monomials::Monomials;
use super::printable::GpRing;
use crate::command::messages::reworded;
use crate::engine::lazy::Trust;
use crate::error::Error;
use num_integer::Integer;
use num_rational::Ratio;

/// Stands in words for the variable of the series, whose name depends on the view.
pub(in crate::command) const VARIABLE: &str = "\0";

pub(in crate::command) fn trust_warning(sentence: &str) -> String {
    format!("it is not proved, but taken on trust, that {sentence}")
}

/// What a command found. [`Report::write`] shows it.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(in crate::command) fields: Vec<(&'static str, Datum)>,
    pub(in crate::command) lines: Vec<Line>,
    /// The name that the input gave its variable.
    pub(in crate::command) variable: Option<String>,
    /// What an expansion is in powers of, if not that variable.
    pub(in crate::command) center: Option<String>,
    /// The variable in terms of that, for which [`VARIABLE`] stands here.
    pub(in crate::command) abscissa: Option<String>,
    /// For a curve, the name of what the library reads it as a series in.
    pub(in crate::command) curve_variable: Option<String>,
    /// The chain of reasons, if it was asked for.
    pub(in crate::command) reasons: Option<Vec<String>>,
    pub(in crate::command) drawings: Vec<Drawing>,
    pub(in crate::command) warnings: Vec<String>,
    pub(in crate::command) caveat: Option<Error>,
    /// What the values behind the answer rest on. Some of it is known only once they have been read.
    pub(in crate::command) trust: Vec<Trust>,
}

#[derive(Clone, Debug)]
pub(in crate::command) enum Line {
    /// Words, which are comments in gp and LaTeX.
    Remark(String),
    /// A number, truth value or list of numbers.
    Fact(&'static str, Datum),
    /// A word for gp and LaTeX, where a remark would be only a comment.
    Statement(&'static str, Datum),
    Formula {
        name: String,
        formula: Formula,
        note: String,
    },
    /// A text that reads back as it stands, and is a string for gp.
    Equation {
        name: &'static str,
        text: String,
        note: String,
    },
    /// Values in a row, which are a comment in the text format.
    List(&'static str, Sequence),
    /// An assignment for gp only, in gp's own words.
    Gp(&'static str, String),
    /// A formula for gp only.
    GpFormula(&'static str, String),
    /// The ring of the formulas that follow.
    Ring(GpRing),
}

impl Line {
    /// The name that this line gives a value in gp.
    pub fn assigned(&self) -> Option<&str> {
        match self {
            Line::Remark(_) | Line::Ring(_) => None,
            Line::Formula { name, .. } => Some(name),
            Line::Fact(name, _)
            | Line::Statement(name, _)
            | Line::Equation { name, .. }
            | Line::List(name, _)
            | Line::Gp(name, _)
            | Line::GpFormula(name, _) => Some(name),
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::command) enum Formula {
    Text(String),
    /// One of these values.
    Value(Sequence, usize),
    Sum(Sum),
    /// Coefficients with their exponents, and that of the O() term.
    Terms(Sequence, Vec<Ratio<i64>>, Ratio<i64>),
    Monomials(Monomials),
    /// Values in brackets.
    Row(Sequence),
    /// The coefficients of a Dirichlet series, from the first.
    Dirichlet(Sequence),
}

/// Coefficients times the powers of a variable.
#[derive(Clone, Debug)]
pub(in crate::command) struct Sum {
    pub coefficients: Sequence,
    pub variable: &'static str,
    /// The exponent of the first.
    pub first: i64,
    pub end: End,
}

/// What follows the coefficients of a sum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::command) enum End {
    Nothing,
    Unknown,
    /// Nothing, and the last is exactly 1.
    Monic(usize),
}

impl Formula {
    /// A sum in the variable of the series.
    pub fn sum(coefficients: &Sequence, end: End) -> Formula {
        Formula::Sum(Sum { coefficients: coefficients.clone(), variable: VARIABLE, first: 0, end })
    }
}

impl Report {
    /// The fields of the JSON view, in its order.
    pub fn fields(&self) -> &[(&'static str, Datum)] {
        &self.fields
    }

    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<&Datum> {
        self.fields.iter().find(|(field, _)| *field == name).map(|(_, value)| value)
    }

    /// Why the answer is only partial, or what it assumes. It is always
    /// [undecided](Error::is_undecided).
    pub fn caveat(&self) -> Option<&Error> {
        self.caveat.as_ref()
    }

    /// Notes beyond those of [`Input::warnings`](crate::command::Input::warnings).
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the answer rests on that is neither proved nor asserted, as sentences. Each is a warning too.
    pub fn trusted(&self) -> Vec<String> {
        self.trust.iter().fold(Trust::NONE, |all, part| all.and(part)).sentences()
    }

    /// The Newton polygons, if [`Request::with_drawings`](crate::command::Request::with_drawings) asked for them.
    pub fn svg(&self) -> String {
        drawing::svg(&self.drawings).replace(VARIABLE, self.variable())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn has_drawings(&self) -> bool {
        !self.drawings.is_empty()
    }

    pub(in crate::command) fn variable(&self) -> &str {
        self.variable.as_deref().unwrap_or("x")
    }

    pub(in crate::command) fn add(&mut self, name: &'static str, value: Datum) {
        self.fields.push((name, value));
    }

    pub(in crate::command) fn remark(&mut self, words: impl Into<String>) {
        self.lines.push(Line::Remark(words.into()));
    }

    /// A field that every view shows.
    pub(in crate::command) fn fact(&mut self, name: &'static str, value: Datum) {
        self.lines.push(Line::Fact(name, value.clone()));
        self.add(name, value);
    }

    pub(in crate::command) fn formula(
        &mut self,
        name: impl Into<String>,
        formula: Formula,
        note: String,
    ) {
        self.lines.push(Line::Formula { name: name.into(), formula, note });
    }

    pub(in crate::command) fn gp(&mut self, name: &'static str, value: String) {
        self.lines.push(Line::Gp(name, value));
    }

    /// The rings that the formulas are over.
    pub(in crate::command) fn rings(&self) -> impl Iterator<Item = &GpRing> {
        self.lines
            .iter()
            .filter_map(|line| if let Line::Ring(ring) = line { Some(ring) } else { None })
    }

    /// Whether its formulas are in several variables, which are then names of its ring.
    pub(in crate::command) fn has_monomials(&self) -> bool {
        self.lines
            .iter()
            .any(|line| matches!(line, Line::Formula { formula: Formula::Monomials(_), .. }))
    }

    /// The least common denominator of the exponents in the formulas.
    pub(in crate::command) fn ramification(&self) -> i128 {
        let exponents = self.lines.iter().filter_map(|line| match line {
            Line::Formula { formula: Formula::Terms(_, exponents, end), .. } => {
                Some(exponents.iter().chain([end]))
            }
            _ => None,
        });
        exponents.flatten().fold(1, |common, exponent| common.lcm(&i128::from(*exponent.denom())))
    }

    /// One link in the chain of reasons.
    pub(in crate::command) fn because(&mut self, reason: impl FnOnce() -> String) {
        if let Some(reasons) = &mut self.reasons {
            reasons.push(reason());
        }
    }

    pub(in crate::command) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(in crate::command) fn rests_on(&mut self, trust: &Trust) {
        self.trust.push(trust.clone());
    }

    /// Gives what is trusted as a field, and as warnings.
    pub(in crate::command) fn state_trust(&mut self) {
        let sentences = self.trusted();
        sentences.iter().for_each(|sentence| self.warn(trust_warning(sentence)));
        if !sentences.is_empty() {
            self.add("trusted", Datum::List(sentences.into_iter().map(Datum::Text).collect()));
        }
    }

    /// Marks the answer as resting on an assumption.
    pub(in crate::command) fn assume(&mut self, caveat: Error) {
        self.add("assumption", Datum::Text(caveat.to_string()));
        self.caveat.get_or_insert(caveat);
    }

    /// Marks the answer as partial. The first reason is kept.
    pub(in crate::command) fn leave_open(&mut self, doubt: Error) {
        if self.field("error").is_none() {
            self.add("error", Datum::Text(doubt.to_string()));
            let both =
                |earlier: Error| Error::new(doubt.kind(), format!("{earlier}; also, {doubt}"));
            self.caveat = Some(self.caveat.take().map_or_else(|| doubt.clone(), both));
        }
    }

    /// What the x in a message of the library stands for.
    pub(in crate::command) fn name_in_messages(&self) -> String {
        let name = self.curve_variable.as_deref().unwrap_or(self.variable());
        self.center.as_deref().unwrap_or(VARIABLE).replace(VARIABLE, name)
    }

    /// Rewrites the warnings and the caveat.
    pub(in crate::command) fn reword(&mut self, rewrite: &dyn Fn(&str) -> String) {
        self.warnings.iter_mut().for_each(|warning| *warning = rewrite(warning));
        self.caveat = self.caveat.take().map(|caveat| reworded(caveat, rewrite));
        for (name, value) in &mut self.fields {
            if let ("error" | "assumption", Datum::Text(text)) = (*name, value) {
                *text = rewrite(text);
            }
        }
    }

    /// Whether anything was decided.
    pub(in crate::command) fn has_content(&self) -> bool {
        self.fields.iter().any(|(name, _)| !["assumption", "error"].contains(name))
    }

    /// Adds the reasons as the last field.
    pub(in crate::command) fn finish(&mut self) {
        let spelled = |reason: &String| Datum::Text(reason.replace(VARIABLE, self.variable()));
        let reasons = self.reasons.as_ref().map(|reasons| reasons.iter().map(spelled).collect());
        self.fields.extend(reasons.map(|reasons| ("explanation", Datum::List(reasons))));
    }
}
