//! `puiseux` and `runge`.

use super::Task;
use super::curve::equations;
use crate::algebra::field::{BaseField, Extension};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::curve_field::{
    AnyCurveField, CurveField, PrimeOfCurve, with_curve_field,
};
use crate::command::jobs::digits::Digits;
use crate::command::jobs::{self, plane};
use crate::command::view::datum::{Datum, Sequence, count};
use crate::command::view::report::{End, Formula, Sum};
use crate::command::view::{Printable, elements};
use crate::curve::{self, Center, Expansion, Puiseux};
use crate::engine::series::Laurent;
use crate::error::Result;
use crate::text::format_terms;

const OVER_RATIONALS: &str = "the curve is taken over Q only";

/// `terms` coefficients from the exponent `first` on, or those of them that are known.
fn leading_terms<B: PrimeOfCurve>(
    series: &Laurent<Extension<B>>,
    first: i64,
    terms: usize,
) -> Result<Sequence> {
    let (skipped, series) = ((first - series.shift()) as usize, series.series());
    let known = series.known_terms(skipped.saturating_add(terms))?;
    Ok(elements(series.ring(), series.coefficients(known)?.split_off(skipped.min(known))))
}

/// The singular part from the exponent `first` on.
fn singular_part<B: PrimeOfCurve>(expansion: &Expansion<B>, first: i64) -> Result<Sequence> {
    let singular = expansion.singular_part();
    let length = singular.series().to_polynomial()?.map_or(0, |known| known.len()) as i64;
    leading_terms(singular, first, (length + singular.shift() - first).max(0) as usize)
}

/// x in terms of the parameter T.
fn abscissa<B: BaseField>(expansion: &Expansion<B>, center: &Center) -> String {
    let (field, e) = (expansion.field(), expansion.ramification() as i64);
    let parameter = || format_terms([(field.format(expansion.scale()), e)], "T");
    match center {
        Center::Point(a) if Rationals.is_zero(a) => parameter(),
        Center::Point(a) => {
            format!("{} + {}", Rationals.format(a), parameter()).replace("+ -", "- ")
        }
        _ => format_terms(field.inverse(expansion.scale()).map(|c| (field.format(&c), -e)), "T"),
    }
}

impl Task<'_> {
    /// Restores the terms of an expansion and keeps them, under a label that tells it from the others.
    fn keep_expansion<B: PrimeOfCurve>(&self, expansion: &Expansion<B>) -> Result<()> {
        if !self.memos().are_kept() {
            return Ok(());
        }
        let (field, start) = (expansion.field(), expansion.singular_part());
        let label = format!(
            "expansion over {}, of multiplicity {}, with t = ({}) T^{}, that starts T^{} {}",
            field.name(),
            expansion.multiplicity(),
            field.format(expansion.scale()),
            expansion.ramification(),
            start.shift(),
            Datum::Sequence(singular_part(expansion, start.shift())?),
        );
        let series = expansion.series().series().erased();
        self.memos().keep_series(&label, std::slice::from_ref(&series))?;
        self.memos().approach_terms(&series, self.terms());
        Ok(())
    }

    /// Adds the lines of a class, and returns its record.
    fn expansion<B: PrimeOfCurve>(
        &mut self,
        expansion: &Expansion<B>,
        number: usize,
        center: &Center,
    ) -> Result<Datum> {
        let field = expansion.field();
        let first = expansion.singular_part().valuation()?.unwrap_or(0);
        self.keep_expansion(expansion)?;
        let coefficients = leading_terms(expansion.series(), first, self.terms())?;
        let (equations, roots) = equations(field);
        let (degree, multiplicity) = (expansion.degree(), expansion.multiplicity());
        let (e, f) = (expansion.ramification(), expansion.residue_degree());
        self.report.remark(format!(
            "\nclass {number}: degree {degree}, e = {e}, f = {f}, multiplicity {multiplicity}{roots}"
        ));
        if number == 1 {
            self.report.gp("T", "varhigher(\"T\")".into());
        }
        self.over(field);
        self.report.formula(
            format!("x{number}"),
            Formula::Text(abscissa(expansion, center)),
            String::new(),
        );
        let sum =
            Sum { coefficients: coefficients.clone(), variable: "T", first, end: End::Unknown };
        self.report.formula(format!("y{number}"), Formula::Sum(sum), String::new());
        let terms = vec![
            ("field", equations),
            ("scale", field.datum(expansion.scale())),
            ("valuation", Datum::Count(first)),
            ("singular_part", Datum::Sequence(singular_part(expansion, first)?)),
            ("coefficients", Datum::Sequence(coefficients)),
        ];
        Ok(Datum::Record(vec![
            ("degree", count(degree)),
            ("ramification", count(e)),
            ("residue_degree", count(f)),
            ("multiplicity", count(multiplicity)),
            ("expansion", Datum::Record(terms)),
        ]))
    }

    fn explain_classes<K: CurveField>(&mut self, puiseux: &Puiseux<K>) -> Result<()> {
        self.report.because(|| {
            "Each class of conjugate expansions is one irreducible factor, of degree e f (Walsh, Lemma 1). The\n\
             polygons are in powers of y, over the local parameter t."
                .into()
        });
        if self.wants_polygons() {
            self.polygons(puiseux.factors()?.polygons(), "y");
        }
        Ok(())
    }

    /// The expansions of the input, whose second variable is called `y`.
    pub(in crate::command::request) fn expansions<K: CurveField>(
        &mut self,
        field: &K,
        y: &str,
        center: &Center,
    ) -> Result<Puiseux<K>> {
        let found = jobs::curve::expansions(&self.input.expression, field, center)?;
        self.report.rests_on(&found.trust);
        if found.is_of_series {
            self.report.warn(format!("a series in {y} has only the expansions that tend to 0"));
        }
        Ok(found.puiseux)
    }

    pub(super) fn puiseux(&mut self) -> Result<()> {
        with_curve_field!(self.curve_field()?, |field| self.puiseux_over(&field))
    }

    fn puiseux_over<K: CurveField>(&mut self, field: &K) -> Result<()> {
        let (center, [x, y]) = (self.center()?, self.plane_names(field)?);
        let puiseux = self.expansions(field, y, &center)?;
        if [x, y] != ["x", "y"] {
            self.report.remark(format!("x stands for {x}, and y for {y}"));
        }
        self.report.fact("irreducible", Datum::Bool(puiseux.is_irreducible()));
        self.report
            .fact("absolutely_irreducible", Datum::Bool(puiseux.is_absolutely_irreducible()));
        let mut entries = Vec::new();
        for (expansion, number) in puiseux.expansions().iter().zip(1..) {
            entries.push(self.expansion(expansion, number, &center)?);
        }
        if entries.is_empty() {
            self.report.remark("no expansions");
        }
        self.report.add("factors", Datum::List(entries));
        if self.request.factors.is_on() {
            self.report
                .remark("\nthe monic factors, where t is x less the center, or 1/x at infinity");
            self.over(field);
            self.list_factors(
                "local_factors",
                &puiseux.factors()?,
                &Digits::Asked(self.terms() as i64),
                true,
                "y",
            )?;
        }
        self.explain_classes(&puiseux)
    }

    pub(super) fn runge(&mut self) -> Result<()> {
        self.over_rationals_only(OVER_RATIONALS)?;
        self.plane_names(&Rationals)?;
        let runge = curve::runge(&plane::polynomial(&self.input.expression)?)?;
        let degrees = runge.at_infinity().expansions().iter().map(|class| count(class.degree()));
        self.report.fact("runge", Datum::Bool(runge.holds()));
        self.report.fact("irreducible", Datum::Bool(runge.is_irreducible()));
        self.report.fact("degrees_at_infinity", Datum::List(degrees.collect()));
        self.report.because(|| {
            "Runge's condition is: irreducible in Q[x, y], and reducible in Q((1/x))[y].".into()
        });
        self.explain_classes(runge.at_infinity())
    }
}
