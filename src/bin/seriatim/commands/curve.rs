//! `curve`, `puiseux` and `runge`.

use super::Task;
use super::local::Digits;
use crate::input;
use crate::report::{list, numbers, object, quoted, sum};
use crate::rings::Printable;
use seriatim::curve::{self, Branch, Center, Expansion, Germ, Puiseux};
use seriatim::{Algebraic, Laurent, NumberField, Rationals, Result, Ring};

fn branch_json(branch: &Branch) -> String {
    object([
        ("conjugates", branch.conjugates().to_string()),
        ("characteristic_exponents", numbers(branch.characteristic_exponents())),
        ("semigroup", numbers(branch.semigroup())),
    ])
}

/// `terms` coefficients from the exponent `first` on.
fn leading_terms(
    series: &Laurent<NumberField>,
    first: i64,
    terms: usize,
) -> Result<Vec<Algebraic<Rationals>>> {
    let skipped = (first - series.shift()) as usize;
    Ok(series.series().coefficients(skipped + terms)?.split_off(skipped))
}

impl Task<'_> {
    pub(super) fn curve(&mut self) -> Result<()> {
        let (expression, report) = (&self.input.expression, &mut *self.report);
        let (germ, [x, y]) = (
            Germ::from(expression.to_plane_curve(&Rationals)?),
            expression.plane_variables(&Rationals)?,
        );
        let multiplicity = germ.multiplicity()?;
        if multiplicity == 0 {
            report.remark(&format!(
                "{} is a unit: the curve does not pass through the origin.",
                self.input.name
            ));
            report.fact("unit", true);
            report.fact("irreducible", false);
            report.fact("branches", 0);
            return Ok(());
        }
        let (primality, reduced) = (germ.primality()?, germ.is_reduced()?);
        let verdict = if primality.is_prime() { "irreducible" } else { "reducible" };
        report.remark(&format!(
            "{} is {verdict} at the origin: {}.\n",
            self.input.name,
            primality.assertion()
        ));
        report.fact("irreducible", primality.is_prime());
        report.field("reason", || quoted(&primality.assertion().to_string()));
        report.fact("multiplicity", multiplicity);
        report.fact("reduced", reduced);
        report.because(|| {
            let line = |(i, g): (usize, &curve::Plane<Rationals>)| {
                let text = g.map(seriatim::PolyRing::new(Rationals, x), Clone::clone).format(y);
                format!(
                    "\n  G{i} = {text}{}",
                    primality
                        .weights()
                        .get(i)
                        .map_or_else(String::new, |weight| format!(", of weight {weight}"))
                )
            };
            format!(
                "Kuo's algorithm reached the base{}",
                primality.base().iter().enumerate().map(line).collect::<String>()
            )
        });
        if reduced {
            let singularity = germ.singularity()?;
            report.fact("branches", singularity.branches());
            report.fact("milnor", singularity.milnor());
            report.fact("delta", singularity.delta());
            report.field("classes", || list(singularity.classes().iter().map(branch_json)));
            primality
                .semigroup()
                .into_iter()
                .for_each(|semigroup| report.fact("semigroup", numbers(semigroup)));
            for class in singularity.classes() {
                let count = if class.conjugates() == 1 {
                    "one branch".into()
                } else {
                    format!("{} conjugate branches", class.conjugates())
                };
                report.remark(&format!(
                    "{count} with characteristic exponents {:?}",
                    class.characteristic_exponents()
                ));
            }
            report.because(|| "Delta counts the lattice points under these polygons, drawn where the x-axis is not tangent.".into());
            report.polygons(singularity.polygons(), "x");
        }
        Ok(())
    }

    fn expansion(
        &mut self,
        expansion: &Expansion,
        number: usize,
        center: &Center,
    ) -> Result<String> {
        let (field, singular, e) =
            (expansion.field(), expansion.singular_part(), expansion.ramification());
        let first = singular.valuation()?.unwrap_or(0);
        let coefficients = leading_terms(expansion.series(), first, self.common.terms()?)?;
        let known =
            singular.series().to_polynomial()?.map_or(0, |known| known.coefficients().len()) as i64;
        let singular =
            leading_terms(singular, first, (known + singular.shift() - first).max(0) as usize)?;
        let equations: Vec<String> = field
            .defining_polynomials()
            .iter()
            .map(|(name, polynomial)| polynomial.format(name))
            .collect();

        let parameter = sum([field.format(expansion.scale())], "T", e as i64, true);
        let x = match center {
            Center::Point(a) if Rationals.is_zero(a) => parameter,
            Center::Point(a) => {
                format!("{} + {parameter}", Rationals.format(a)).replace("+ -", "- ")
            }
            _ => sum(
                field.inverse(expansion.scale()).map(|inverse| field.format(&inverse)),
                "T",
                -(e as i64),
                true,
            ),
        };
        let roots: String =
            equations.iter().map(|equation| format!(", where {equation} = 0")).collect();
        let (degree, f, multiplicity) =
            (expansion.degree(), expansion.residue_degree(), expansion.multiplicity());
        self.report.remark(&format!("\nclass {number}: degree {degree}, e = {e}, f = {f}, multiplicity {multiplicity}{roots}"));
        self.report.over(field);
        self.report.gp("T = varhigher(\"T\");");
        self.report.formula(&format!("x{number}"), || x, "");
        self.report.formula(
            &format!("y{number}"),
            || sum(coefficients.iter().map(|c| field.format(c)), "T", first, false),
            "",
        );
        let elements =
            |elements: &[Algebraic<Rationals>]| list(elements.iter().map(|c| field.json(c)));
        let terms = [
            ("field", list(equations.iter().map(|equation| quoted(equation)))),
            ("scale", field.json(expansion.scale())),
            ("valuation", first.to_string()),
            ("singular_part", elements(&singular)),
            ("coefficients", elements(if self.report.is_json() { &coefficients } else { &[] })),
        ];
        let counts = [
            ("degree", degree),
            ("ramification", e),
            ("residue_degree", f),
            ("multiplicity", multiplicity),
        ];
        Ok(object(
            counts
                .map(|(name, count)| (name, count.to_string()))
                .into_iter()
                .chain([("expansion", object(terms))]),
        ))
    }

    fn explain_classes(&mut self, puiseux: &Puiseux) -> Result<()> {
        self.report.because(|| {
            "Each class of conjugate expansions is one irreducible factor, of degree e f (Walsh, Lemma 1). The\n\
             polygons are in powers of y, over the local parameter t."
                .into()
        });
        if self.common.explain || self.common.svg.is_some() {
            self.report.polygons(puiseux.factors()?.polygons(), "y");
        }
        Ok(())
    }

    pub(super) fn puiseux(&mut self, at: &str, factors: bool) -> Result<()> {
        let center = match at.to_lowercase().as_str() {
            "infinity" | "inf" | "oo" | "∞" => Center::Infinity,
            _ => Center::Point(input::option("--at", at, self.common, |at| {
                at.to_element(&Rationals)
            })?),
        };
        let puiseux = Puiseux::new(&self.input.expression.to_plane_curve(&Rationals)?, &center)?;
        let [x, y] = self.input.expression.plane_variables(&Rationals)?;
        if [x, y] != ["x", "y"] {
            self.report.remark(&format!("x stands for {x}, and y for {y}"));
        }
        self.report.fact("irreducible", puiseux.is_irreducible());
        self.report.fact("absolutely_irreducible", puiseux.is_absolutely_irreducible());
        let entries = puiseux
            .expansions()
            .iter()
            .zip(1..)
            .map(|(expansion, number)| self.expansion(expansion, number, &center));
        let entries = entries.collect::<Result<Vec<_>>>()?;
        self.report.field("factors", || list(entries));
        if factors {
            self.report
                .remark("\nthe monic factors, where t is x less the center, or 1/x at infinity");
            self.list_factors(
                "local_factors",
                &puiseux.factors()?,
                Digits::Exactly(self.common.terms()? as i64),
                "y",
            )?;
        }
        self.explain_classes(&puiseux)
    }

    pub(super) fn runge(&mut self) -> Result<()> {
        let runge = curve::runge(&self.input.expression.to_plane_curve(&Rationals)?)?;
        self.report.fact("runge", runge.holds());
        self.report.fact("irreducible", runge.is_irreducible());
        self.report.fact(
            "degrees_at_infinity",
            numbers(runge.at_infinity().expansions().iter().map(Expansion::degree)),
        );
        self.report.because(|| {
            "Runge's condition is: irreducible in Q[x, y], and reducible in Q((1/x))[y].".into()
        });
        self.explain_classes(runge.at_infinity())
    }
}
