//! The views of a report. Each is written piece by piece, so none is ever held whole.

pub(super) mod latex;

use super::datum::{Datum, Sequence};
use super::messages::{in_variable, reworded};
use super::report::{End, Formula, Line, Report, Sum, VARIABLE};
use crate::error::{Error, Result, error};
use crate::poly::{format_terms, monomial};
use crate::series::power_text;
use num_rational::Ratio;
use std::io::{self, BufWriter, Write};

/// Notes start after this column.
const NOTE_COLUMN: usize = 50;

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
        let variable = if format == Format::Gp && !self.is_x_taken { "x" } else { self.variable() };
        let variable = &self
            .center
            .as_ref()
            .map_or_else(|| variable.into(), |center| center.replace(VARIABLE, variable));
        let out = BufWriter::with_capacity(1 << 16, out as &mut dyn Write);
        let mut view = View {
            format,
            variable,
            name_in_messages: self.name_in_messages(),
            out,
            gp_one: None,
            width: 0,
            fault: None,
        };
        match (format, self.field("sequence").or(self.field("coefficients"))) {
            (Format::Json, _) => view.json(&self.fields)?,
            (Format::BFile, Some(Datum::Sequence(coefficients))) => view.b_file(coefficients)?,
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
    variable: &'a str,
    name_in_messages: String,
    out: BufWriter<&'a mut dyn Write>,
    gp_one: Option<String>,
    /// The bytes in the current formula's line.
    width: usize,
    fault: Option<Error>,
}

impl View<'_> {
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

    fn b_file(&mut self, coefficients: &Sequence) -> io::Result<()> {
        let mut row = |view: &mut Self, n| {
            writeln!(view.out, "{n} {}", coefficients.0.text(n, false).replace(' ', ""))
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
                    (format!("{name} = ["), "];")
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
                        entries.0.text(n, false)
                    ))
                })?;
                writeln!(self.out, "{closing}")
            }
            Line::Gp(statement) if self.format == Format::Gp => writeln!(self.out, "{statement}"),
            Line::Gp(_) => Ok(()),
            Line::GpOne(one) => {
                self.gp_one.clone_from(one);
                Ok(())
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
        words.replace(VARIABLE, self.variable).split('\n').try_for_each(|line| {
            let mark = if line.is_empty() { "" } else { self.comment() };
            writeln!(self.out, "{}", format!("{mark}{line}").trim_end())
        })
    }

    fn fact(&mut self, name: &str, value: &str) -> io::Result<()> {
        let (words, spaced) = (name.replace('_', " "), value.replace(',', ", "));
        match self.format {
            Format::Gp => {
                writeln!(self.out, "{name} = {};", value.replace("true", "1").replace("false", "0"))
            }
            Format::Latex => {
                writeln!(self.out, "\\[ \\text{{{words}: {}}} \\]", spaced.replace('"', ""))
            }
            _ => writeln!(self.out, "{words}: {spaced}"),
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
        let (opening, closing) = match (self.format, &self.gp_one) {
            (Format::Gp, Some(one)) => (format!("{name} = {one}*("), ");"),
            (Format::Gp, None) => (format!("{name} = "), ";"),
            (Format::Latex, _) => (format!("\\[ {} = ", latex::name(name)), " \\]"),
            _ => (format!("{name:<2} = "), ""),
        };
        self.width = 0;
        self.put(&opening)?;
        match formula {
            Formula::Text(text) => self.mathematics(text),
            Formula::Value(values, index) => {
                self.mathematics(&values.0.text(*index, self.format == Format::Gp))
            }
            Formula::Sum(sum) => self.sum(sum),
            Formula::Terms(values, exponents, end) => {
                let power = |e: &Ratio<i64>| power_text(self.variable, *e);
                let terms = exponents
                    .iter()
                    .enumerate()
                    .map(|(n, exponent)| (values.0.text(n, false), power(exponent)));
                let rest = Some(power(end))
                    .filter(|rest| !rest.is_empty())
                    .unwrap_or_else(|| format!("{}^0", self.variable));
                self.mathematics(&format_terms(
                    terms.chain([(format!("O({rest})"), String::new())]),
                ))
            }
        }?;
        self.put(closing)?;
        if !note.is_empty() {
            let mark = if self.format == Format::Text { "# " } else { self.comment() };
            write!(self.out, "{:1$}   {mark}{note}", "", NOTE_COLUMN.saturating_sub(self.width))?;
        }
        writeln!(self.out)
    }

    fn sum(&mut self, Sum { coefficients, variable, first, end }: &Sum) -> io::Result<()> {
        let variable = if *variable == VARIABLE { self.variable } else { variable };
        let exponent = |index: usize| i128::from(*first) + index as i128;
        let mut is_empty = true;
        let count = self.each(coefficients, &mut |view, index| {
            let coefficient = match *end == End::Monic(index) {
                true => "1".into(),
                false => coefficients.0.text(index, view.format == Format::Gp),
            };
            if coefficient == "0" {
                return Ok(());
            }
            let term = format_terms([(coefficient, monomial(variable, exponent(index)))]);
            let (sign, term) = match term.strip_prefix('-') {
                _ if std::mem::take(&mut is_empty) => ("", term.as_str()),
                Some(magnitude) => (" - ", magnitude),
                None => (" + ", term.as_str()),
            };
            view.put(sign)?;
            view.mathematics(term)
        })?;
        let sign = if is_empty { "" } else { " + " };
        match (end, exponent(count)) {
            (End::Unknown, 1) => self.mathematics(&format!("{sign}O({variable})")),
            (End::Unknown, n) => self.mathematics(&format!("{sign}O({variable}^{n})")),
            _ => self.put(if is_empty { "0" } else { "" }),
        }
    }
}
