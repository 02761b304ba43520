//! The commands for a series in several variables.

use super::{Reported, Task, product};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::pid::Completion;
use crate::algebra::poly::monomial;
use crate::algebra::ring::{Integers, Ring};
use crate::command::jobs::coefficient::first_difference;
use crate::command::jobs::several::{self, Terms};
use crate::command::request::{Command, naming};
use crate::command::rings::extension::digits_of;
use crate::command::rings::{NamedRing, with_completion};
use crate::command::view::datum::{Datum, Sequence, count};
use crate::command::view::monomials::Monomials;
use crate::command::view::report::{End, Formula, Line};
use crate::command::view::{adic, elements};
use crate::curve::Center;
use crate::engine::padic::Approximation;
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::multivariate::hensel;
use crate::multivariate::preparation::Prepared;
use crate::text::Expression;
use crate::text::reading::Reading;

/// Without `--terms`, everything below this degree is given.
const DEFAULT_DEGREE: usize = 6;

type Fields = Vec<(&'static str, Datum)>;

/// Some coefficients as they are shown.
struct Shown {
    values: Sequence,
    /// The places of those that are not zero, to the digits given.
    nonzero: Vec<usize>,
    /// Over a completion, the fewest digits that one has.
    precision: Option<i64>,
}

impl Task<'_> {
    pub(super) fn several(&mut self, ring: Option<NamedRing>) -> Result<()> {
        use Command::*;
        let request = self.request;
        if self.center()? != Center::origin() {
            bail!(
                Domain,
                "--at cannot be used here: a series in several variables is expanded at the origin"
            );
        }
        match (request.command, request.prime.peek()) {
            (Expand | Coefficient | Prepare | Divide | FactorLocal, Some(_)) => {
                match request.extension.take() {
                    Some(modulus) => self.over_extension(modulus, ring.as_ref()),
                    None => self.with_primes(ring),
                }
            }
            (Expand | Coefficient | Equal | Prepare | Divide, _) => {
                self.with_parameters(ring, &|task, texts, ring, _| task.in_variables(texts, ring))
            }
            (Factor | Irreducible | FactorLocal, _) => {
                let texts = std::slice::from_ref(&self.input.expression);
                self.in_variables(texts, &crate::command::jobs::read::base_ring(ring, texts))
            }
            _ => bail!(
                Domain,
                "--variables cannot be used here: this command takes a series in one variable"
            ),
        }
    }

    pub(in crate::command::request) fn forms(&self, base: &NamedRing) -> Result<Polynomials> {
        let names = self.request.variables.take().map_or(&[][..], Vec::as_slice);
        base.in_variables(names, self.request.weights.take().map(Vec::as_slice))
    }

    pub(in crate::command::request) fn read_several(
        &mut self,
        expression: &Expression,
        forms: &Polynomials,
    ) -> Result<Reading> {
        let reading = self.lowered(several::read(expression, forms)?);
        self.heed(&reading);
        Ok(reading)
    }

    pub(super) fn in_variables(&mut self, texts: &[Expression], base: &NamedRing) -> Result<()> {
        let (forms, command) = (self.forms(base)?, self.request.command);
        if self.request.is_endless() && self.request.diagonal.peek().is_none() {
            bail!(
                Domain,
                "a series in several variables cannot go on without end; give --terms a number"
            );
        }
        if command == Command::FactorLocal {
            return self.hensel(&texts[0], &forms);
        }
        let f = self.read_several(&texts[0], &forms)?.series;
        self.memos()
            .keep_series(&format!("series over {}", forms.name()), std::slice::from_ref(&f))?;
        if matches!(command, Command::Expand | Command::Coefficient)
            && self.request.diagonal.is_on()
        {
            return self.diagonal(&f, &texts[0]);
        }
        self.over(f.ring());
        let mut second = |name: &str| {
            let text = texts.get(1).cloned().map_or_else(|| self.divisor(), Ok)?;
            let g =
                self.read_several(&text, &forms).and_then(|g| g.series.verify().map(|()| g.series));
            g.map_err(|error| naming(name, &error))
        };
        match command {
            Command::Equal => second("B").and_then(|g| self.compare(&(f - g))),
            Command::Divide => second("F").and_then(|divisor| self.divide_several(&f, &divisor)),
            Command::Coefficient => self.one_monomial(&f),
            Command::Prepare => self.prepare_several(&f),
            Command::Factor => self.factor_several(&f),
            Command::Irreducible => self.irreducible_several(&f),
            _ => {
                self.series("f", &f, String::new()).map(|fields| self.report.fields.extend(fields))
            }
        }
    }

    fn degree(&self) -> usize {
        self.request.terms.take().copied().flatten().unwrap_or(DEFAULT_DEGREE)
    }

    fn shown_digits<R: Reported>(
        &mut self,
        field: &Completion<R>,
        all: &[Scalar],
    ) -> Result<Shown> {
        let digits = self.digits(field, all.len(), None)?;
        let values = self.approximate::<R>(&Scalar::copies(all), &digits, None)?;
        let is_nonzero = |(_, value): &(usize, &Approximation<R>)| value.valuation().is_some();
        let nonzero =
            values.iter().enumerate().filter(is_nonzero).map(|(place, _)| place).collect();
        Ok(Shown {
            nonzero,
            precision: values.iter().map(digits_of).min(),
            values: adic::sequence(values),
        })
    }

    fn shown(&mut self, ring: &Dynamic, all: Vec<Scalar>) -> Result<Shown> {
        match NamedRing::of(ring) {
            field if field.is_complete() => {
                with_completion!(&field, |field| self.shown_digits(field, &all))
            }
            _ => Ok(Shown {
                nonzero: (0..all.len()).collect(),
                values: elements(ring, all),
                precision: None,
            }),
        }
    }

    /// Adds the line of a series, and returns its fields.
    fn series(&mut self, name: &str, f: &Series<Dynamic>, note: String) -> Result<Fields> {
        let Terms { exponents, coefficients, end, doubt } =
            several::terms(f, 0..self.degree(), self.limits(), self.memos())?;
        let mut fields = Fields::new();
        if let Some(doubt) = doubt {
            self.report.leave_open(doubt);
            fields.push(("known_degree", count(end)));
        }
        let Shown { values, nonzero, precision } = self.shown(f.forms().base(), coefficients)?;
        let end = (f.shape().support > end).then(|| f.big_o_text(end));
        let terms = Monomials {
            ring: f.forms().clone(),
            exponents: exponents.into(),
            coefficients: values,
            end,
        };
        fields.insert(0, ("monomials", terms.listed(nonzero)));
        fields.extend(precision.map(|digits| ("precision", Datum::Count(digits))));
        self.report.formula(name, Formula::Monomials(terms), note);
        Ok(fields)
    }

    /// Adds the lines of the coefficients of a polynomial in the last variable, and returns their records.
    fn columns(&mut self, stem: &str, all: &[Series<Dynamic>], is_monic: bool) -> Result<Datum> {
        self.memos().keep_series(&format!("coefficients of {stem}"), all)?;
        let mut records = Vec::new();
        for (j, c) in all.iter().enumerate() {
            records.push(Datum::Record(self.series(&format!("{stem}{j}"), c, String::new())?));
        }
        self.report.lines.truncate(self.report.lines.len() - usize::from(is_monic));
        Ok(Datum::List(records))
    }

    /// Adds the line of that polynomial, in terms of its coefficients.
    fn assembled(
        &mut self,
        name: &str,
        stem: &str,
        forms: &Polynomials,
        count: usize,
        is_monic: bool,
        note: String,
    ) {
        let last = &forms.names()[forms.count() - 1];
        let term = |j: usize| {
            (
                if is_monic && j + 1 == count { "1".into() } else { format!("{stem}{j}") },
                monomial(last, j as i128),
            )
        };
        let text = crate::algebra::poly::format_terms((0..count).rev().map(term));
        self.report.formula(name, Formula::Text(text), note);
    }

    fn index(&mut self, count: usize) -> Result<Vec<usize>> {
        let text = self
            .request
            .index
            .take()
            .ok_or_else(|| error!(Domain, "a coefficient needs an index"))?;
        let parts = Vec::from_iter(text.trim().trim_matches(['[', ']']).split(','));
        if parts.len() != count {
            bail!(
                Domain,
                "--index: {count} exponents are expected, with commas between them, and not {}",
                parts.len()
            );
        }
        let exponent = |_: &mut Self, text: &Expression| {
            usize::try_from(text.to_element(&Integers)?)
                .map_err(|_| error!(Domain, "an exponent is a natural number that fits a word"))
        };
        parts.into_iter().map(|text| self.option("--index", text, exponent)).collect()
    }

    fn state_value(&mut self, f: &Series<Dynamic>, exponents: &[usize]) -> Result<()> {
        let value = several::coefficient(f, exponents, self.limits())?;
        let Shown { values, precision, .. } = self.shown(f.forms().base(), vec![value])?;
        self.report.add("coefficient", values.0.datum(0));
        self.report.fields.extend(precision.map(|digits| ("precision", Datum::Count(digits))));
        self.report.formula("a", Formula::Value(values, 0), String::new());
        Ok(())
    }

    fn one_monomial(&mut self, f: &Series<Dynamic>) -> Result<()> {
        self.index(f.forms().count()).and_then(|exponents| self.state_value(f, &exponents))
    }

    fn diagonal(&mut self, f: &Series<Dynamic>, expression: &Expression) -> Result<()> {
        let (forms, base) = (f.forms(), NamedRing::of(f.forms().base()));
        self.over(forms.base());
        if self.request.command == Command::Coefficient {
            return self.index(1).and_then(|n| self.state_value(f, &vec![n[0]; forms.count()]));
        }
        if !self.request.is_endless() {
            let stride = forms.degree(&vec![1; forms.count()]) as usize;
            several::admit(
                f,
                self.terms().saturating_sub(1).saturating_mul(stride).saturating_add(1),
                self.limits(),
            )?;
        }
        let diagonal = f.diagonal();
        self.name_variable(Some(&forms.names()[0]));
        if !base.is_complete() {
            return self.coefficients(&diagonal, None, expression, &base);
        }
        let known = self.compute(&diagonal)?;
        let Shown { values, precision, .. } =
            self.shown(forms.base(), diagonal.coefficients(known)?)?;
        self.report.formula("f", Formula::sum(&values, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(values));
        self.report.fields.extend(precision.map(|digits| ("precision", Datum::Count(digits))));
        Ok(())
    }

    fn compare(&mut self, difference: &Series<Dynamic>) -> Result<()> {
        let lowest = first_difference(&difference.clone().into())?;
        self.report.add("equal", Datum::Bool(lowest.is_none()));
        self.report.lines.push(Line::Statement("equal", Datum::Bool(lowest.is_none())));
        match lowest {
            None => {
                self.report.remark(format!("The two are equal in {}.", difference.ring().name()))
            }
            Some(degree) => {
                self.report.remark(format!("The two first differ in degree {degree}."));
                self.report.add("first_difference", Datum::Count(degree.to_integer()));
            }
        }
        Ok(())
    }

    fn prepared(&mut self, f: &Series<Dynamic>) -> Result<Prepared> {
        let prepared = several::prepare(f)?;
        self.report.rests_on(&prepared.trust);
        let degree = self.degree();
        if let Some(needed) = prepared.input_degree(degree) {
            self.report.because(|| format!("The terms of P below degree {degree} need those of the input below degree {needed}."));
        }
        Ok(prepared)
    }

    fn prepare_several(&mut self, f: &Series<Dynamic>) -> Result<()> {
        let prepared = self.prepared(f)?;
        let needed = prepared.input_degree(self.degree());
        let power = if needed.is_none() { "p^mu * " } else { "" };
        self.report.remark(format!(
            "{} = {power}U * P   in {}\n",
            self.input.name,
            f.ring().name()
        ));
        match needed {
            Some(needed) => self.report.add("input_degree", count(needed)),
            None => self.report.fact("mu", Datum::Count(prepared.mu)),
        }
        self.report.fact("lambda", count(prepared.lambda()));
        let polynomial = self.columns("P", &prepared.polynomial, true)?;
        self.report.add("polynomial", polynomial);
        self.assembled("P", "P", f.forms(), prepared.polynomial.len(), true, String::new());
        self.unit("U", &prepared.unit)
    }

    fn unit(&mut self, name: &str, unit: &Series<Dynamic>) -> Result<()> {
        if !self.request.no_unit.is_on() {
            self.memos().keep_series("unit", std::slice::from_ref(unit))?;
            let fields = self.series(name, unit, String::new())?;
            self.report.add("unit", Datum::Record(fields));
        }
        Ok(())
    }

    fn divide_several(&mut self, g: &Series<Dynamic>, f: &Series<Dynamic>) -> Result<()> {
        let prepared = self.prepared(f)?;
        let divided = prepared.divide(g)?;
        self.report.rests_on(divided.quotient.trust());
        self.report.remark(format!("G = q * F + r   in {}\n", f.ring().name()));
        self.report.add("lambda", count(prepared.lambda()));
        self.memos().keep_series("quotient", std::slice::from_ref(&divided.quotient))?;
        let quotient = self.series("q", &divided.quotient, String::new())?;
        self.report.add("quotient", Datum::Record(quotient));
        let remainder = self.columns("r", &divided.remainder, false)?;
        self.report.add("remainder", remainder);
        self.assembled("r", "r", f.forms(), divided.remainder.len(), false, String::new());
        Ok(())
    }

    fn factor_several(&mut self, f: &Series<Dynamic>) -> Result<()> {
        let found = several::factor(f)?;
        let product = product("u", found.primes.iter().map(|prime| prime.multiplicity));
        self.report.remark(format!("{} = {product}   in {}\n", self.input.name, f.ring().name()));
        self.memos().keep_series(
            "factors",
            &Vec::from_iter(found.primes.iter().map(|prime| prime.series.clone())),
        )?;
        let mut entries = Vec::new();
        for (prime, number) in found.primes.iter().zip(1..) {
            let mut fields =
                vec![("order", count(prime.order)), ("multiplicity", count(prime.multiplicity))];
            fields.extend(self.series(
                &format!("f{number}"),
                &prime.series,
                format!("order {}", prime.order),
            )?);
            entries.push(Datum::Record(fields));
        }
        self.report.add("factors", Datum::List(entries));
        self.unit("u", &found.unit)
    }

    fn irreducible_several(&mut self, f: &Series<Dynamic>) -> Result<()> {
        let (verdict, reason) = several::irreducibility(f)?;
        let article = if verdict == "unit" { "a " } else { "" };
        self.report.remark(format!(
            "{} is {article}{verdict} in {}: {reason}.",
            self.input.name,
            f.ring().name()
        ));
        self.report.lines.push(Line::Statement("verdict", Datum::Text(verdict.into())));
        self.report.add("verdict", Datum::Text(verdict.into()));
        self.report.add("reason", Datum::Text(reason.into()));
        Ok(())
    }

    fn hensel(&mut self, expression: &Expression, forms: &Polynomials) -> Result<()> {
        if !self.request.hensel.is_on() {
            bail!(
                Domain,
                "in several variables this command gives Hensel's factors, which need not be irreducible; ask for them with --hensel"
            );
        }
        let (others, last) = (forms.without_last()?, &forms.names()[forms.count() - 1]);
        let flat = hensel::with_indeterminate(&others, last)?;
        let f =
            self.read_several(expression, &flat).and_then(|f| f.series.force(1).map(|()| f.series));
        let f = f.map_err(|error| error.adding(&format!("a polynomial in {last} is expected")))?;
        let factors = several::hensel_factors(&hensel::checked(&f)?)?;
        self.over(f.ring());
        let names = Vec::from_iter((1..=factors.len()).map(|number| format!("f{number}")));
        let product = if names.is_empty() { "1".into() } else { names.join(" * ") };
        self.report.remark(format!(
            "{} = {product}   in {}[{last}]",
            self.input.name,
            others.name()
        ));
        let mut entries = Vec::new();
        for (factor, name) in factors.iter().zip(&names) {
            let (stem, (prime, power)) = (format!("{name}_"), &factor.at_origin);
            self.report.remark("");
            let coefficients = self.columns(&stem, &factor.coefficients, true)?;
            let note = format!("degree {}", prime.deg() * power);
            self.assembled(name, &stem, forms, factor.coefficients.len(), true, note);
            entries.push(Datum::Record(vec![
                ("degree", count(prime.deg() * power)),
                ("power", count(*power)),
                ("coefficients", coefficients),
            ]));
        }
        self.report.add("factors", Datum::List(entries));
        Ok(())
    }
}
