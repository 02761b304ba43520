//! The views of a report. Each is written piece by piece, so none is ever construction whole.

pub(super) mod adic;
pub(super) mod datum;
pub(super) mod drawing;
mod gp;
mod latex;
pub(super) mod monomials;
mod printable;
pub(super) mod report;

#[cfg(feature = "bindings")]
pub(super) mod show;
pub(super) mod terms;

pub(super) use printable::{Printable, elements};

use crate::algebra::poly::{format_terms, monomial};
use crate::command::messages::{in_variable, reworded};
use crate::engine::dirichlet::dirichlet_power;
use crate::engine::series::power_text;
use crate::error::{Error, Result, error};
use datum::{Datum, Sequence};
use monomials::Monomials;
use num_rational::Ratio;
use report::{End, Formula, Line, Report, Sum, VARIABLE};
use std::io::{self, BufWriter, Write};

/// Output is sent in pieces of this size.
const BUFFER_BYTES: usize = 1 << 16;
/// Notes start after this column.
const NOTE_COLUMN: usize = 50;
/// gp cannot parse a sum of many thousand terms, so they are bracketed in groups of this size.
const GP_GROUP: usize = 2000;

/// A way to show a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people. Each formula in it reads back.
    Text,
    /// One line with the [fields](Report::fields).
    Json,
    /// Statements to paste into gp.
    Gp,
    /// Displays to paste into a paper.
    Latex,
    /// An index and a coefficient on each line, as in the OEIS; for an exponential generating
    /// function, its sequence. Only an expansion has this view.
    BFile,
}

impl Report {
    /// Writes a view. A streamed expansion is computed as it is written, under the budget of this call.
    ///
    /// # Errors
    /// The outer error is the writer's. The inner one is what ended a streamed expansion, after the terms
    /// before it were written; or says that the report has no such view.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<Result<()>> {
        let mut view = View {
            format,
            variable: self.center.as_deref().unwrap_or(VARIABLE).replace(VARIABLE, self.variable()),
            name_in_messages: self.name_in_messages(),
            ramification: 1,
            gp: gp::Names::default(),
            out: BufWriter::with_capacity(BUFFER_BYTES, out as &mut dyn Write),
            width: 0,
            terms: 0,
            fault: None,
        };
        if format == Format::Gp {
            view.begin_gp(self)?;
        }
        match (format, self.field("sequence").or(self.field("coefficients"))) {
            (Format::Json, _) => view.json(&self.fields)?,
            (Format::BFile, Some(Datum::Sequence(coefficients))) => view.b_file(coefficients, 0)?,
            (Format::BFile, _) if let Some(Datum::Sequence(terms)) = self.field("dirichlet") => {
                view.b_file(terms, 1)?
            }
            (Format::BFile, _) => {
                return Ok(Err(error!(Domain, "only an expansion can be written as a b-file")));
            }
            _ => {
                self.lines.iter().try_for_each(|line| view.line(line))?;
                self.reasons
                    .iter()
                    .flatten()
                    .try_for_each(|reason| view.remark(&format!("\n{reason}")))?;
            }
        }
        view.out.flush()?;
        Ok(view.fault.map_or(Ok(()), Err))
    }

    /// A view as one string, as far as [`Report::write`] gets.
    pub fn render(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        let _ = self.write(format, &mut bytes);
        String::from_utf8(bytes).unwrap_or_default()
    }
}

struct View<'a> {
    format: Format,
    variable: String,
    name_in_messages: String,
    /// What the exponents are multiplied by, as gp has only whole ones.
    ramification: i128,
    gp: gp::Names,
    out: BufWriter<&'a mut dyn Write>,
    /// The bytes in the current formula's line.
    width: usize,
    /// The terms in the current sum.
    terms: usize,
    fault: Option<Error>,
}

impl View<'_> {
    fn begin_gp(&mut self, report: &Report) -> io::Result<()> {
        (self.gp, self.ramification) = (gp::Names::new(report), report.ramification());
        let (variable, statements) = self.gp.variable(report, self.ramification);
        self.variable = variable;
        self.statements(&statements)
    }

    fn statements(&mut self, statements: &[String]) -> io::Result<()> {
        statements.iter().try_for_each(|statement| writeln!(self.out, "{statement}"))
    }

    /// An entry, in the names of this view.
    fn entry(&self, entries: &Sequence, index: usize) -> String {
        let text = entries.0.text(index, self.format == Format::Gp);
        if self.format == Format::Gp { self.gp.spell(&text) } else { text }
    }

    /// Visits the entries, and returns their number. What is written is sent before more is computed.
    fn each(
        &mut self,
        entries: &Sequence,
        visit: &mut dyn FnMut(&mut Self, usize) -> io::Result<()>,
    ) -> io::Result<usize> {
        let mut count = 0;
        for stretch in entries.stretches() {
            match stretch {
                Ok(stretch) => {
                    count = stretch.end;
                    stretch.into_iter().try_for_each(|index| visit(self, index))?;
                }
                Err(error) => {
                    self.fault =
                        Some(reworded(error, |text| in_variable(text, &self.name_in_messages)))
                }
            }
            if entries.0.is_streamed() {
                self.out.flush()?;
            }
        }
        Ok(count)
    }

    fn b_file(&mut self, coefficients: &Sequence, first: usize) -> io::Result<()> {
        let mut row = |view: &mut Self, n| {
            writeln!(view.out, "{} {}", first + n, coefficients.0.text(n, false).replace(' ', ""))
        };
        self.each(coefficients, &mut row).map(drop)
    }

    fn json(&mut self, fields: &[(&'static str, Datum)]) -> io::Result<()> {
        let comma = |index: usize| if index > 0 { "," } else { "" };
        write!(self.out, "{{")?;
        for (index, (name, value)) in fields.iter().enumerate() {
            write!(self.out, "{}\"{name}\":", comma(index))?;
            if let Datum::Sequence(entries) = value {
                write!(self.out, "[")?;
                self.each(entries, &mut |view, n| {
                    write!(view.out, "{}{}", comma(n), entries.0.datum(n))
                })?;
                write!(self.out, "]")?;
            } else {
                write!(self.out, "{value}")?;
            }
        }
        if let Some(fault) = &self.fault {
            write!(self.out, ",\"error\":{}", Datum::Text(fault.to_string()))?;
        }
        writeln!(self.out, "}}")
    }

    fn line(&mut self, line: &Line) -> io::Result<()> {
        match line {
            Line::Remark(words) => self.remark(words),
            Line::Statement(..) if self.format == Format::Text => Ok(()),
            // JSON has a fractional exponent as a string.
            Line::Statement(name @ "first_difference", Datum::Text(exponent)) => {
                self.fact(name, exponent)
            }
            Line::Fact(name, value) | Line::Statement(name, value) => {
                self.fact(name, &value.to_string())
            }
            Line::Formula { name, formula, note } => self.equation(name, formula, note),
            Line::Equation { name, text, note } => match self.format {
                Format::Gp => writeln!(self.out, "{name} = \"{text}\";"),
                Format::Latex => {
                    let text = latex::formula(text).replace(", starting ", ",\\ \\text{starting }");
                    writeln!(self.out, "\\[ {text} \\]   % {note}")
                }
                _ => writeln!(self.out, "{text:NOTE_COLUMN$}   # {note}"),
            },
            Line::List(name, entries) => {
                let (opening, closing) = if self.format == Format::Gp {
                    let one = self.gp.one.as_ref().map(|one| format!("{one}*"));
                    (format!("{name} = {}[", one.unwrap_or_default()), "];")
                } else {
                    (
                        format!(
                            "{}{name}: ",
                            if self.format == Format::Text { "# " } else { "% " }
                        ),
                        "",
                    )
                };
                self.put(&opening)?;
                self.each(entries, &mut |view, n| {
                    view.put(&format!(
                        "{}{}",
                        if n > 0 { ", " } else { "" },
                        view.entry(entries, n)
                    ))
                })?;
                writeln!(self.out, "{closing}")
            }
            Line::Gp(..) | Line::GpFormula(..) | Line::Ring(_) if self.format != Format::Gp => {
                Ok(())
            }
            Line::Gp(name, value) => writeln!(self.out, "{name} = {value};"),
            Line::GpFormula(name, text) => self.equation(name, &Formula::Text(text.clone()), ""),
            Line::Ring(ring) => {
                let statements = self.gp.enter(ring);
                self.statements(&statements)
            }
        }
    }

    fn comment(&self) -> &'static str {
        match self.format {
            Format::Gp => "\\\\ ",
            Format::Latex => "% ",
            _ => "",
        }
    }

    fn remark(&mut self, words: &str) -> io::Result<()> {
        words.replace(VARIABLE, &self.variable).split('\n').try_for_each(|line| {
            let mark = if line.is_empty() { "" } else { self.comment() };
            writeln!(self.out, "{}", format!("{mark}{line}").trim_end())
        })
    }

    fn fact(&mut self, name: &str, value: &str) -> io::Result<()> {
        let (words, spaced) = (name.replace('_', " "), value.replace(',', ", "));
        match self.format {
            Format::Gp => {
                writeln!(
                    self.out,
                    "{name} = {};",
                    value.replace("true", "1").replace("false", "0").replace("\"infinity\"", "oo")
                )
            }
            Format::Latex => {
                writeln!(self.out, "\\[ \\text{{{words}: {}}} \\]", spaced.replace('"', ""))
            }
            _ => writeln!(self.out, "{words}: {}", spaced.replace("\"infinity\"", "infinity")),
        }
    }

    fn put(&mut self, text: &str) -> io::Result<()> {
        self.width += text.len();
        self.out.write_all(text.as_bytes())
    }

    /// Some whole terms of a formula.
    fn mathematics(&mut self, text: &str) -> io::Result<()> {
        if self.format == Format::Latex { self.put(&latex::formula(text)) } else { self.put(text) }
    }

    /// `name = formula`, with a note after it.
    fn equation(&mut self, name: &str, formula: &Formula, note: &str) -> io::Result<()> {
        let (opening, closing) = match (self.format, &self.gp.one) {
            (Format::Gp, Some(one)) => (format!("{name} = {one}*("), ");"),
            (Format::Gp, None) => (format!("{name} = "), ";"),
            (Format::Latex, _) => (format!("\\[ {} = ", latex::name(name)), " \\]"),
            _ => (format!("{name:<2} = "), ""),
        };
        self.width = 0;
        self.put(&opening)?;
        match formula {
            Formula::Text(text) => {
                self.mathematics(&self.gp.spell(text).replace(VARIABLE, &self.variable))
            }
            Formula::Value(values, index) => self.mathematics(&self.entry(values, *index)),
            Formula::Sum(sum) => self.sum(sum),
            Formula::Dirichlet(terms) if self.format != Format::Gp => self.dirichlet_sum(terms),
            Formula::Dirichlet(entries) | Formula::Row(entries) => self.row(entries),
            Formula::Monomials(terms) => self.monomials(terms),
            Formula::Terms(values, exponents, end) => self.general_sum(values, exponents, *end),
        }?;
        self.put(closing)?;
        if !note.is_empty() {
            let mark = if self.format == Format::Text { "# " } else { self.comment() };
            write!(self.out, "{:1$}   {mark}{note}", "", NOTE_COLUMN.saturating_sub(self.width))?;
        }
        writeln!(self.out)
    }

    /// Adds a term to the current sum.
    fn term(&mut self, coefficient: String, power: String) -> io::Result<()> {
        let term = format_terms([(coefficient, power)]);
        let (sign, term) = match term.strip_prefix('-') {
            _ if self.terms == 0 => ("", term.as_str()),
            _ if self.format == Format::Gp && self.terms.is_multiple_of(GP_GROUP) => {
                (if self.terms == GP_GROUP { " + (" } else { ") + (" }, term.as_str())
            }
            Some(magnitude) => (" - ", magnitude),
            None => (" + ", term.as_str()),
        };
        self.terms += 1;
        self.put(sign)?;
        self.mathematics(term)
    }

    /// Ends the current sum, with the O() of this power if there is one.
    fn end_sum(&mut self, variable: &str, unknown: Option<String>) -> io::Result<()> {
        if let Some(power) = unknown {
            let power = if power.is_empty() { format!("{variable}^0") } else { power };
            self.term(format!("O({power})"), String::new())?;
        }
        match std::mem::take(&mut self.terms) {
            0 => self.put("0"),
            terms if self.format == Format::Gp && terms > GP_GROUP => self.put(")"),
            _ => Ok(()),
        }
    }

    fn sum(&mut self, Sum { coefficients, variable, first, end }: &Sum) -> io::Result<()> {
        let variable = variable.replace(VARIABLE, &self.variable);
        let power = |index: usize| monomial(&variable, i128::from(*first) + index as i128);
        let count = self.each(coefficients, &mut |view, index| {
            let is_one = *end == End::Monic(index);
            let coefficient = if is_one { "1".into() } else { view.entry(coefficients, index) };
            if coefficient == "0" { Ok(()) } else { view.term(coefficient, power(index)) }
        })?;
        self.end_sum(&variable, (*end == End::Unknown).then(|| power(count)))
    }

    fn row(&mut self, entries: &Sequence) -> io::Result<()> {
        self.put("[")?;
        self.each(entries, &mut |view, n| {
            view.put(if n > 0 { ", " } else { "" })?;
            view.mathematics(&view.entry(entries, n))
        })?;
        self.put("]")
    }

    fn dirichlet_sum(&mut self, coefficients: &Sequence) -> io::Result<()> {
        let variable = self.variable.clone();
        let count =
            self.each(coefficients, &mut |view, index| match view.entry(coefficients, index) {
                zero if zero == "0" => Ok(()),
                coefficient => view.term(coefficient, dirichlet_power(index + 1, &variable)),
            })?;
        self.end_sum(&variable, Some(format!("{}^(-{variable})", count + 1)))
    }

    /// gp has no O() term in several variables, so there it is a comment.
    fn monomials(&mut self, terms: &Monomials) -> io::Result<()> {
        self.each(&terms.coefficients, &mut |view, index| {
            let power = view.gp.spell(&terms.ring.format_monomial(terms.exponents_at(index)));
            view.term(view.entry(&terms.coefficients, index), power)
        })?;
        match &terms.end {
            Some(end) if self.format == Format::Gp => {
                self.end_sum("", None).and_then(|()| self.put(&format!(" /* + {end} */")))
            }
            Some(end) => {
                self.term(end.clone(), String::new()).and_then(|()| self.end_sum("", None))
            }
            None => self.end_sum("", None),
        }
    }

    fn general_sum(
        &mut self,
        values: &Sequence,
        exponents: &[Ratio<i64>],
        end: Ratio<i64>,
    ) -> io::Result<()> {
        let (variable, ramification) = (self.variable.clone(), self.ramification);
        let power = |exponent: Ratio<i64>| {
            let (numerator, denominator): (i64, i64) = exponent.into();
            power_text(
                &variable,
                Ratio::new(i128::from(numerator), denominator.into()) * ramification,
            )
        };
        for (index, exponent) in exponents.iter().enumerate() {
            self.term(self.entry(values, index), power(*exponent))?;
        }
        self.end_sum(&variable, Some(power(end)))
    }
}
