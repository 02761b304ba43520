//! `factor` and `irreducible`.

use super::Task;
use crate::input;
use crate::options::{FactorOptions, Form};
use crate::report::{list, object, quoted, sum};
use crate::rings::Domain;
use crate::usage;
use seriatim::factor::{Factor, FactorKind, Hints};
use seriatim::{Error, ErrorKind, Poly, Result, Series};

/// The whole factor, if it is a polynomial in the form that is shown.
fn whole<R: Domain>(
    factor: &Factor<R>,
    shown: &[R::Element],
    numerator: Option<&Poly<R>>,
) -> Result<Option<Poly<R>>> {
    if let Some(polynomial) = factor.series().to_polynomial()? {
        return Ok(Some(polynomial));
    }
    // A normal form that stops is the associate polynomial, which divides the numerator.
    let Some(numerator) = numerator else { return Ok(None) };
    let (start, rest) = shown.split_at(shown.len().min(numerator.coefficients().len()));
    let candidate = Poly::new(numerator.ring().clone(), start.to_vec());
    let plausible = rest.iter().all(|c| numerator.ring().is_zero(c))
        && numerator.divide_exactly(&candidate).is_some();
    Ok(if plausible {
        factor.polynomial()?.filter(|polynomial| *polynomial == candidate)
    } else {
        None
    })
}

fn json<R: Domain>(
    ring: &R,
    factor: &Factor<R>,
    coefficients: &[R::Element],
    whole: Option<&Poly<R>>,
) -> String {
    let elements = |elements: &[R::Element]| list(elements.iter().map(|c| ring.json(c)));
    let mut fields = vec![
        ("kind", quoted(&format!("{:?}", factor.kind()).to_lowercase())),
        ("multiplicity", factor.multiplicity().to_string()),
    ];
    fields.extend(factor.prime().map(|prime| ("prime", ring.json(prime))));
    fields.extend(factor.weierstrass().iter().flat_map(super::local::invariants));
    fields.push((
        "exact",
        whole.is_some_and(|whole| whole.coefficients().len() <= coefficients.len()).to_string(),
    ));
    fields.extend(whole.map(|whole| ("polynomial", elements(whole.coefficients()))));
    fields.push(("coefficients", elements(coefficients)));
    object(fields)
}

impl Task<'_> {
    fn hints<R: Domain>(&self, ring: &R, options: &FactorOptions) -> Result<Hints<R>> {
        let mut hints = Hints::new();
        if let Some(content) = &options.content {
            hints = hints.content(input::option("--content", content, self.common, |content| {
                content.to_element(ring)
            })?);
        }
        for text in &options.repeated {
            let parts = text
                .split_once(':')
                .and_then(|(count, factor)| Some((count.trim().parse::<u16>().ok()?, factor)));
            let (count, factor) = parts.ok_or_else(|| {
                usage("--repeated takes a multiplicity, a colon and a series, such as 2:3+x")
            })?;
            hints = hints.factor(
                input::option("--repeated", factor, self.common, |factor| factor.to_series(ring))?,
                count.into(),
            );
        }
        Ok(hints)
    }

    pub(super) fn factor<R: Domain>(&mut self, ring: &R, options: &FactorOptions) -> Result<()> {
        let (terms, variable) = (self.common.terms()?, self.variable(ring));
        let series = self.input.expression.to_series(ring)?;
        let mut factorization = series.factor_with(&self.hints(ring, options)?)?;
        if options.form == Form::Short {
            match factorization.shortened() {
                Err(error) if error.kind() == ErrorKind::Budget => {
                    let message = format!(
                        "{error}; the factors are shown in canonical form, which --form canonical gives at once"
                    );
                    self.report.assume(Error::new(error.kind(), message));
                }
                short => factorization = short?,
            }
        }
        let factors = factorization.factors();
        let bits: u64 = factors
            .iter()
            .map(|factor| factor.series().coefficient(0).map_or(0, |c| ring.bits(&c)))
            .sum();
        self.common.admit_size(
            &format!("{terms} terms of the factors"),
            bits as f64 * terms as f64,
            "ask for fewer",
        )?;
        let unit = (!options.no_unit)
            .then(|| self.coefficients(factorization.unit(), "the unit", "pass --no-unit"))
            .transpose()?;
        factorization.compute(terms)?;

        let product = super::product("u", factors.iter().map(Factor::multiplicity));
        self.report.over(ring);
        self.report.remark(&format!(
            "{} = {product}   in {}[[{variable}]]\n",
            self.input.name,
            ring.name()
        ));
        let (numerator, mut entries) =
            (series.to_fraction()?.map(|(numerator, _)| numerator), Vec::new());
        for (factor, number) in factors.iter().zip(1..) {
            let coefficients = factor.series().coefficients(terms)?;
            let whole = whole(factor, &coefficients, numerator.as_ref())?;
            entries.extend(
                self.report.is_json().then(|| json(ring, factor, &coefficients, whole.as_ref())),
            );
            let note = factor.weierstrass().zip(factor.prime()).map_or_else(
                String::new,
                |(local, prime)| {
                    format!(
                        "over {}, degree {}{}",
                        ring.format(prime),
                        local.degree(),
                        if whole.is_some() { ", exact" } else { "" }
                    )
                },
            );
            let shown = whole.as_ref().map_or(&coefficients[..], Poly::coefficients);
            self.report.formula(
                &format!("f{number}"),
                || sum(shown.iter().map(|c| ring.format(c)), variable, 0, whole.is_some()),
                &note,
            );
        }
        if let Some(unit) = unit {
            self.report.field("unit", || list(unit.iter().map(|c| ring.json(c))));
            self.report.formula(
                "u",
                || sum(unit.iter().map(|c| ring.format(c)), variable, 0, false),
                "",
            );
            self.report.gp(&format!("product = {product};"));
        }
        self.report.field("factors", || list(entries));
        self.explain_factors(&series, factors, variable);
        self.report.polygons(factorization.polygons(), variable);
        Ok(())
    }

    fn explain_factors<R: Domain>(
        &mut self,
        series: &Series<R>,
        factors: &[Factor<R>],
        variable: &str,
    ) {
        let ring = series.ring();
        self.report.because(|| {
            let lowest = series.valuation().ok().flatten().and_then(|order| series.coefficient(order).ok());
            format!(
                "Every prime factor but {variable} lies over a prime of the lowest coefficient, {}. Over each there is one\n\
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
        let (answer, variable) =
            (self.input.expression.to_series(ring)?.irreducibility()?, self.variable(ring));
        let (verdict, reason) = (answer.verdict().to_string(), answer.to_string());
        let article = if verdict == "unit" { "a " } else { "" };
        self.report.field("verdict", || quoted(&verdict));
        self.report.field("reason", || quoted(&reason));
        self.report.remark(&format!(
            "{} is {article}{verdict} in {}[[{variable}]]: {reason}.",
            self.input.name,
            ring.name()
        ));
        self.report.statement("verdict", &verdict);
        self.report.because(|| {
            format!(
                "A series is irreducible exactly when it is a unit times {variable} or a prime of the ring, or its constant term is\n\
                 a prime power and its Weierstrass polynomial at that prime is irreducible (Elliott, Theorem 1.4)."
            )
        });
        self.report.polygons(answer.polygons(), variable);
        Ok(())
    }
}
