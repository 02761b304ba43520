//! `factor` and `irreducible`.

use super::{Reported, Task, local, product};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::command::jobs::factor::{self, Assertions, Checked, Factored, Membership};
use crate::command::jobs::size;
use crate::command::rings::NamedRing;
use crate::command::view::datum::{Datum, count};
use crate::command::view::report::{End, Formula, Line, VARIABLE};
use crate::command::view::{elements, terms};
use crate::engine::series::Series;
use crate::error::{Error, Result};
use crate::factor::{Factor, FactorKind, Verdict};
use crate::text::Expression;
use crate::text::reading::Extent;

impl Task<'_> {
    fn read_checked(&mut self, expression: &Expression, ring: &NamedRing) -> Result<Checked> {
        let membership =
            if expression.stays_in_ring() { Membership::Proved } else { Membership::Unknown };
        let f = Checked::new(ring.read(expression, Extent::Whole)?, membership)?;
        self.heed(f.reading());
        Ok(f)
    }

    /// The input, as a series to be factored.
    fn checked_input(&mut self, ring: &NamedRing) -> Result<Checked> {
        self.name_variable(self.input.expression.variable_over(&ring.readable())?);
        let f = self.read_checked(&self.input.expression, ring)?;
        self.memos().keep_series("input", std::slice::from_ref(&f.reading().series))?;
        Ok(f)
    }

    fn assertions(&mut self, ring: &NamedRing) -> Result<Assertions> {
        let (request, mut asserted) =
            (self.request, Assertions { content: None, repeated: Vec::new() });
        if let Some(text) = request.content.take() {
            let content =
                self.option("--content", text, |_, text| ring.read_constant(text)?.element())?;
            asserted.content = Some(content);
        }
        for (multiplicity, text) in request.repeated.take().into_iter().flatten() {
            let factor =
                self.option("--repeated", text, |task, text| task.read_checked(text, ring))?;
            asserted.repeated.push((factor, *multiplicity));
        }
        Ok(asserted)
    }

    pub(super) fn factor<R: Reported>(&mut self, ring: &R) -> Result<()> {
        let named = NamedRing::of(ring);
        let f = self.checked_input(&named)?;
        let is_short = !self.request.canonical_form.is_on();
        let Factored { found: factorization, doubt, unshortened } =
            factor::factor::<R>(&f, self.assertions(&named)?, is_short)?;
        self.report.rests_on(factorization.trust());
        let (factors, is_whole) = (factorization.factors(), doubt.is_none());
        match doubt {
            Some(doubt) if factors.is_empty() => return Err(doubt),
            doubt => doubt.into_iter().for_each(|doubt| self.report.leave_open(doubt)),
        }
        let has_unit = !self.request.no_unit.is_on() && is_whole;
        // Which factors a partial answer has may depend on the clock. A whole one has them in a fixed order.
        if is_whole && self.memos().are_kept() {
            let form = if is_short && unshortened.is_none() { "short" } else { "canonical" };
            let all: Vec<_> = factors.iter().map(|factor| factor.series().erased()).collect();
            self.memos().keep_series(&format!("{form} factors"), &all)?;
            if has_unit {
                let unit = factorization.unit().erased();
                self.memos().keep_series(&format!("unit of the {form} factors"), &[unit])?;
            }
        }
        if let Some(error) = unshortened {
            let remark =
                "the factors are shown in canonical form, which --form canonical gives at once";
            self.report.assume(Error::new(error.kind(), format!("{error}; {remark}")));
        }
        let (count, limits) = (self.terms(), self.limits());
        factor::admit_terms(&factorization, count, limits)?;
        let mut unit = None;
        if has_unit {
            let series = factorization.unit().erased();
            size::admit_growth(limits, &series, count, "the unit", "pass --no-unit")?;
            unit = Some(self.computed(&series)?);
        }
        factor::compute_together(&factorization, count, self.memos());

        let product =
            product(if is_whole { "u" } else { "g" }, factors.iter().map(Factor::multiplicity));
        let rest = if is_whole { "" } else { ", where the factors of g are undecided" };
        self.over(ring);
        self.report.remark(format!(
            "{} = {product}   in {}[[{VARIABLE}]]{rest}\n",
            self.input.name,
            ring.name()
        ));
        let numerator = f.series::<R>().to_fraction()?.map(|(numerator, _)| numerator);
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
        self.explain_factors(&f.reading().series, factors);
        self.polygons(factorization.polygons(), VARIABLE);
        Ok(())
    }

    /// Adds the line of a factor, and returns its record.
    fn list_factor<R: Reported>(
        &mut self,
        factor: &Factor<R>,
        number: usize,
        numerator: Option<&Poly<R>>,
    ) -> Result<Datum> {
        let (ring, series) = (factor.series().ring(), factor.series().erased());
        let shown = self.compute(&series)?;
        let coefficients = terms::computed(&series, shown);
        let whole = factor::as_polynomial(factor, shown, numerator)?;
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
            ("kind", Datum::Text(factor::kind(factor))),
            ("multiplicity", count(factor.multiplicity())),
        ];
        fields.extend(factor.prime().map(|prime| ("prime", ring.datum(prime))));
        fields.extend(weierstrass.iter().flat_map(local::invariants));
        fields.push(("exact", Datum::Bool(is_exact)));
        fields.extend(whole.map(|whole| ("polynomial", Datum::Sequence(whole))));
        fields.push(("coefficients", Datum::Sequence(coefficients)));
        Ok(Datum::Record(fields))
    }

    fn explain_factors<R: Reported>(&mut self, series: &Series<Dynamic>, factors: &[Factor<R>]) {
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

    pub(super) fn state_verdict(&mut self, verdict: Verdict, reason: String, ring: &str) {
        let (name, article) = (&self.input.name, if verdict == Verdict::Unit { "a " } else { "" });
        self.report
            .remark(format!("{name} is {article}{verdict} in {ring}[[{VARIABLE}]]: {reason}."));
        self.report.lines.push(Line::Statement("verdict", Datum::Text(verdict.to_string())));
        self.report.add("verdict", Datum::Text(verdict.to_string()));
        self.report.add("reason", Datum::Text(reason));
    }

    pub(super) fn irreducible<R: Reported>(&mut self, ring: &R) -> Result<()> {
        let f = self.checked_input(&NamedRing::of(ring))?;
        let (answer, reason) = factor::irreducibility::<R>(&f, self.report.variable())?;
        self.report.rests_on(answer.trust());
        self.state_verdict(answer.verdict(), reason, &ring.name());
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
