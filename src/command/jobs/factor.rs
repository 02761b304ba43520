//! `factor` and `irreducible`.

use super::expand::Terms;
use super::{Domain, Task, elements, local, product};
use crate::algebra::poly::Poly;
use crate::command::datum::{Datum, count};
use crate::command::messages::in_variable;
use crate::command::report::{End, Formula, Line, VARIABLE};
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail, brief};
use crate::factor::{Factor, FactorKind, Factorization, Hints};
use crate::text::Expression;
use crate::text::reading::{Extent, Reading};

/// The whole factor, if it is a polynomial in the form of which `shown` terms are shown.
fn whole<R: Domain>(
    factor: &Factor<R>,
    shown: usize,
    numerator: Option<&Poly<R>>,
) -> Result<Option<Poly<R>>> {
    let series = factor.series();
    if let Some(polynomial) = series.to_polynomial()? {
        return Ok(Some(polynomial));
    }
    // A normal form that stops is the associate polynomial, which divides the numerator.
    let Some(numerator) = numerator else { return Ok(None) };
    if (numerator.len()..shown).any(|n| !series.ring().is_zero(&series.known(n))) {
        return Ok(None);
    }
    let candidate = series.truncate(shown.min(numerator.len()))?;
    if numerator.divide_exactly(&candidate).is_none() {
        return Ok(None);
    }
    Ok(factor.polynomial()?.filter(|polynomial| *polynomial == candidate))
}

/// Fails if a typed term refutes an asserted content.
pub fn check_content<R: Domain>(reading: &Reading<R>, content: &R::Element) -> Result<()> {
    let ring = reading.series.ring();
    let divides = |n: usize, c: &R::Element| match ring.divide(c, content) {
        Some(_) => Ok(()),
        None => {
            let [c, content] = [c, content].map(|a| brief(ring.format(a)));
            bail!(NotDivisible, "the coefficient of x^{n} is {c}, which {content} does not divide")
        }
    };
    if reading.series.size().is_none() { reading.check_addends(&divides) } else { Ok(()) }
}

impl Task<'_> {
    /// A series of which no typed term is seen to lie outside the ring.
    fn over_ring<R: Domain>(&mut self, expression: &Expression, ring: &R) -> Result<Reading<R>> {
        let mut reading = expression.read(ring, Extent::Whole)?;
        if reading.series.size().is_none()
            && reading.unchecked.is_none()
            && !expression.stays_in_ring()
        {
            reading.check(0, &|_, _| Ok(()))?;
        }
        self.heed(&reading);
        Ok(reading)
    }

    fn hints<R: Domain>(&mut self, reading: &Reading<R>) -> Result<Hints<R>> {
        let (request, ring, mut hints) = (self.request, reading.series.ring(), Hints::new());
        if let Some(content) = request.content.take() {
            let content = self.option("--content", content, |_, text| text.to_element(ring))?;
            check_content(reading, &content)?;
            hints = hints.content(content);
        }
        for (multiplicity, factor) in request.repeated.take().into_iter().flatten() {
            let factor =
                self.option("--repeated", factor, |task, text| task.over_ring(text, ring))?;
            hints = hints.factor(factor.series, *multiplicity);
        }
        Ok(hints)
    }

    /// The factorization in the form that was asked for, as far as the budget allows.
    fn in_form<R: Domain>(&mut self, factorization: Factorization<R>) -> Result<Factorization<R>> {
        match (!self.request.canonical_form.is_on()).then(|| factorization.shortened()) {
            None => Ok(factorization),
            Some(Err(error)) if error.kind() == ErrorKind::Budget => {
                let remark =
                    "the factors are shown in canonical form, which --form canonical gives at once";
                self.report.assume(Error::new(error.kind(), format!("{error}; {remark}")));
                Ok(factorization)
            }
            Some(short) => short,
        }
    }

    pub(super) fn factor<R: Domain>(&mut self, ring: &R) -> Result<()> {
        self.name_variable(self.input.expression.variable(ring)?);
        let reading = self.over_ring(&self.input.expression, ring)?;
        let series = &reading.series;
        let (factorization, doubt) = series.factor_partly(&self.hints(&reading)?)?;
        self.report.rests_on(factorization.trust());
        let is_whole = doubt.is_none();
        match doubt {
            Some(doubt) if factorization.factors().is_empty() => return Err(doubt),
            doubt => doubt.into_iter().for_each(|doubt| self.report.leave_open(doubt)),
        }
        let factorization = self.in_form(factorization)?;
        let (factors, terms) = (factorization.factors(), self.terms());
        let width =
            |factor: &Factor<R>| factor.series().coefficient(0).map_or(0, |c| ring.bits(&c));
        let bits = factors.iter().map(width).sum::<u64>() as f64 * terms as f64;
        self.admit_size(&format!("{terms} terms of the factors"), bits, "ask for fewer")?;
        let mut unit = None;
        if !self.request.no_unit.is_on() && is_whole {
            self.admit_growth(factorization.unit(), self.terms(), "the unit", "pass --no-unit")?;
            unit = Some(Terms::computed(factorization.unit(), self.compute(factorization.unit())?));
        }
        // A fault shows again below, where each factor is read.
        let _ = factorization.compute(terms);

        let product =
            product(if is_whole { "u" } else { "g" }, factors.iter().map(Factor::multiplicity));
        let rest = if is_whole { "" } else { ", where the factors of g are undecided" };
        self.over(ring);
        self.report.remark(format!(
            "{} = {product}   in {}[[{VARIABLE}]]{rest}\n",
            self.input.name,
            ring.name()
        ));
        let numerator = series.to_fraction()?.map(|(numerator, _)| numerator);
        let mut entries = Vec::new();
        for (factor, number) in factors.iter().zip(1..) {
            entries.push(self.list_factor(factor, number, numerator.as_ref())?);
        }
        if let Some(unit) = unit {
            self.report.formula("u", Formula::sum(&unit, End::Unknown), String::new());
            self.report.add("unit", Datum::Sequence(unit));
            self.report.gp("product", product);
        }
        self.report.add("factors", Datum::List(entries));
        self.explain_factors(series, factors);
        self.polygons(factorization.polygons(), VARIABLE);
        Ok(())
    }

    /// Adds the line of a factor, and returns its record.
    fn list_factor<R: Domain>(
        &mut self,
        factor: &Factor<R>,
        number: usize,
        numerator: Option<&Poly<R>>,
    ) -> Result<Datum> {
        let (ring, shown) = (factor.series().ring(), self.compute(factor.series())?);
        let coefficients = Terms::computed(factor.series(), shown);
        let whole = whole(factor, shown, numerator)?;
        let is_exact = whole.as_ref().is_some_and(|whole| whole.len() <= shown);
        let whole = whole.map(|whole| elements(ring, whole.into_coefficients()));
        let weierstrass = factor.weierstrass();
        let note = weierstrass.as_ref().zip(factor.prime()).map(|(local, prime)| {
            let exact = if whole.is_some() { ", exact" } else { "" };
            format!("over {}, degree {}{exact}", ring.format(prime), local.degree())
        });
        let formula = match &whole {
            Some(whole) => Formula::sum(whole, End::Nothing),
            None => Formula::sum(&coefficients, End::Unknown),
        };
        self.report.formula(format!("f{number}"), formula, note.unwrap_or_default());
        let mut fields = vec![
            ("kind", Datum::Text(format!("{:?}", factor.kind()).to_lowercase())),
            ("multiplicity", count(factor.multiplicity())),
        ];
        fields.extend(factor.prime().map(|prime| ("prime", ring.datum(prime))));
        fields.extend(weierstrass.iter().flat_map(local::invariants));
        fields.push(("exact", Datum::Bool(is_exact)));
        fields.extend(whole.map(|whole| ("polynomial", Datum::Sequence(whole))));
        fields.push(("coefficients", Datum::Sequence(coefficients)));
        Ok(Datum::Record(fields))
    }

    fn explain_factors<R: Domain>(&mut self, series: &Series<R>, factors: &[Factor<R>]) {
        let ring = series.ring();
        self.report.because(|| {
            let lowest = series.valuation().ok().flatten().and_then(|order| series.coefficient(order).ok());
            format!(
                "Every prime factor but {VARIABLE} lies over a prime of the lowest coefficient, {}. Over each there is one\n\
                 for each irreducible factor of the Weierstrass polynomial (Elliott, Theorem 1.4 and Algorithm 6.1).",
                lowest.map_or_else(String::new, |lowest| ring.format(&lowest))
            )
        });
        for (factor, number) in factors.iter().zip(1..) {
            self.report.because(|| match factor.kind() {
                FactorKind::X => format!("f{number} is the variable, which divides the series."),
                FactorKind::Constant => {
                    format!("f{number} is a prime of the ring that divides every coefficient.")
                }
                _ => format!(
                    "f{number} is prime, because the quotient by it is a domain:\n  {}.",
                    factor.quotient_ring()
                ),
            });
        }
    }

    pub(super) fn irreducible<R: Domain>(&mut self, ring: &R) -> Result<()> {
        self.name_variable(self.input.expression.variable(ring)?);
        let answer = self.over_ring(&self.input.expression, ring)?.series.irreducibility()?;
        self.report.rests_on(answer.trust());
        let (verdict, reason) = (
            answer.verdict().to_string(),
            in_variable(&answer.to_string(), self.report.variable()),
        );
        let article = if verdict == "unit" { "a " } else { "" };
        let (name, ring) = (&self.input.name, ring.name());
        self.report
            .remark(format!("{name} is {article}{verdict} in {ring}[[{VARIABLE}]]: {reason}."));
        self.report.lines.push(Line::Statement("verdict", Datum::Text(verdict.clone())));
        self.report.add("verdict", Datum::Text(verdict));
        self.report.add("reason", Datum::Text(reason));
        self.report.because(|| {
            format!(
                "A series is irreducible exactly when it is a unit times {VARIABLE} or a prime of the ring, or its constant term is\n\
                 a prime power and its Weierstrass polynomial at that prime is irreducible (Elliott, Theorem 1.4)."
            )
        });
        self.polygons(answer.polygons(), VARIABLE);
        Ok(())
    }
}
