//! `factor-local`, `roots` and `padic`, and how values of a completion are written.

use super::Task;
use crate::input;
use crate::options::Place;
use crate::report::{list, object, sum};
use crate::rings::Domain;
use seriatim::local::{LocalFactor, LocalFactorization};
use seriatim::{Adic, Approximation, Completion, Result};

pub const DEFAULT_DIGITS: usize = 20;
/// Up to this many digits, a number is also shown digit by digit.
const SPELLED_DIGITS: i64 = 60;

/// The residue as a numerator, with its denominator if that is not 1.
fn residue<R: Domain>(value: &Approximation<R>) -> (R::Element, Option<R::Element>) {
    let (ring, prime) = (value.completion().base(), value.completion().prime());
    match value.integral() {
        Ok(residue) => (residue, None),
        Err(_) => (
            value.unit().clone(),
            value.valuation().map(|valuation| ring.pow(prime, valuation.unsigned_abs())),
        ),
    }
}

pub fn json<R: Domain>(value: &Approximation<R>) -> String {
    let (ring, (numerator, denominator)) = (value.completion().base(), residue(value));
    denominator.map_or_else(
        || ring.json(&numerator),
        |denominator| ring.fraction_json(&numerator, &denominator),
    )
}

pub fn precisions<R: Domain>(values: &[Approximation<R>]) -> String {
    crate::report::numbers(values.iter().map(Approximation::precision))
}

pub fn invariants<R: Domain>(factor: &LocalFactor<R>) -> [(&'static str, String); 3] {
    [
        ("degree", factor.degree()),
        ("ramification", factor.ramification()),
        ("residue_degree", factor.residue_degree()),
    ]
    .map(|(name, value)| (name, value.to_string()))
}

/// How many digits to give: exactly so many, or all that each value has, up to a limit.
#[derive(Clone, Copy)]
pub enum Digits {
    Exactly(i64),
    AtMost(i64),
}

impl Digits {
    pub fn limit(self) -> i64 {
        let (Digits::Exactly(digits) | Digits::AtMost(digits)) = self;
        digits
    }

    /// The last value is read first, so that values computed together are computed once.
    pub fn read<R: Domain>(self, values: &[Adic<R>]) -> Result<Vec<Approximation<R>>> {
        let read = |value: &Adic<R>| match self {
            Digits::Exactly(digits) => value.approximate(digits),
            Digits::AtMost(digits) => value.approximate_at_most(digits),
        };
        let mut all = values.iter().rev().map(read).collect::<Result<Vec<_>>>()?;
        all.reverse();
        Ok(all)
    }
}

impl Task<'_> {
    pub(super) fn completion<R: Domain>(
        &mut self,
        ring: &R,
        place: &Place,
    ) -> Result<Completion<R>> {
        self.report.over(ring);
        input::option("-p", &place.prime, self.common, |prime| {
            Completion::new(ring.clone(), prime.to_element(ring)?)
        })
    }

    /// The digits asked for, for this many values.
    pub(super) fn digits<R: Domain>(
        &self,
        completion: &Completion<R>,
        values: usize,
    ) -> Result<i64> {
        let digits = self.common.digits()?.unwrap_or(DEFAULT_DIGITS);
        let bits =
            digits as f64 * values as f64 * completion.base().bits(completion.prime()) as f64;
        self.common.admit_size(
            &format!("{values} values of {digits} digits"),
            bits,
            "ask for fewer",
        )?;
        Ok(digits as i64)
    }

    /// `residue + O(p^k)`.
    pub(super) fn text<R: Domain>(&self, value: &Approximation<R>) -> String {
        let (ring, (numerator, denominator)) = (value.completion().base(), residue(value));
        let atom = |a: &R::Element| match ring.format(a) {
            text if text.contains([' ', '*']) => format!("({text})"),
            text => text,
        };
        let (prime, digits) = (atom(value.completion().prime()), value.precision());
        let known = denominator.map_or_else(
            || ring.format(&numerator),
            |denominator| format!("{}/{}", atom(&numerator), atom(&denominator)),
        );
        match known.as_str() {
            _ if self.report.is_gp() && !R::gp_has_big_o(&prime) => {
                format!("({known}) /* modulo {prime}^{digits} */")
            }
            "0" => format!("O({prime}^{digits})"),
            _ => format!("{known} + O({prime}^{digits})"),
        }
    }

    /// A monic polynomial, whose leading 1 is exact.
    pub(super) fn monic_text<R: Domain>(
        &self,
        coefficients: &[Approximation<R>],
        variable: &str,
    ) -> String {
        let lower = coefficients.iter().take(coefficients.len() - 1).map(|c| self.text(c));
        sum(lower.chain(["1".into()]), variable, 0, true)
    }

    pub(super) fn list_factors<R: Domain>(
        &mut self,
        field: &'static str,
        factorization: &LocalFactorization<R>,
        digits: Digits,
        variable: &str,
    ) -> Result<()> {
        factorization.compute(digits.limit())?;
        let mut entries = Vec::new();
        for (factor, number) in factorization.factors().iter().zip(1..) {
            let coefficients = digits.read(factor.polynomial().coefficients())?;
            if self.report.is_json() {
                let values = [
                    ("precision", precisions(&coefficients)),
                    ("coefficients", list(coefficients.iter().map(json))),
                ];
                entries.push(object(
                    invariants(factor)
                        .into_iter()
                        .chain([("multiplicity", factor.multiplicity().to_string())])
                        .chain(values),
                ));
            } else {
                let (text, e, f) = (
                    self.monic_text(&coefficients, variable),
                    factor.ramification(),
                    factor.residue_degree(),
                );
                self.report.formula(
                    &format!("f{number}"),
                    || text,
                    &format!("e = {e}, f = {f}, multiplicity {}", factor.multiplicity()),
                );
            }
        }
        self.report.field(field, || list(entries));
        Ok(())
    }

    pub(super) fn list_roots<R: Domain>(
        &mut self,
        factorization: &LocalFactorization<R>,
        digits: Digits,
    ) -> Result<()> {
        let (roots, multiplicities): (Vec<_>, Vec<_>) = factorization.roots().into_iter().unzip();
        let roots: Vec<_> = digits.read(&roots)?.into_iter().zip(multiplicities).collect();
        let entry = |(root, count): &(Approximation<R>, usize)| {
            object([
                ("residue", json(root)),
                ("precision", root.precision().to_string()),
                ("multiplicity", count.to_string()),
            ])
        };
        self.report.field("roots", || list(roots.iter().map(entry)));
        for ((root, count), number) in
            roots.iter().zip(1..).filter(|_| !self.report.is_json()).collect::<Vec<_>>()
        {
            let text = self.text(root);
            self.report.formula(&format!("r{number}"), || text, &format!("multiplicity {count}"));
        }
        if roots.is_empty() {
            self.report.remark("no roots in this field");
        }
        self.report.gp(&format!(
            "roots = [{}];",
            (1..=roots.len()).map(|number| format!("r{number}")).collect::<Vec<_>>().join(", ")
        ));
        Ok(())
    }

    fn explain_local<R: Domain>(&mut self, factorization: &LocalFactorization<R>, variable: &str) {
        self.report.because(|| {
            "Each simple factor modulo the prime lifts by Hensel's lemma. A repeated one is taken apart by Newton\n\
             polygons: each side, and each factor of its residual polynomial, holds roots of its own."
                .into()
        });
        self.report.polygons(factorization.polygons(), variable);
    }

    pub(super) fn factor_local<R: Domain>(&mut self, ring: &R, place: &Place) -> Result<()> {
        let (completion, variable) = (self.completion(ring, place)?, self.variable(ring));
        let factorization = R::factor_locally(&self.input.expression, &completion)?;
        let digits = self
            .digits(&completion, factorization.factors().iter().map(LocalFactor::degree).sum())?;
        let (leading, powers) = (
            factorization.leading().approximate(digits)?,
            factorization.factors().iter().map(LocalFactor::multiplicity),
        );
        let product = super::product("c", powers);
        self.report.remark(&format!("{} = {product}   over {completion:?}\n", self.input.name));
        self.list_factors("factors", &factorization, Digits::Exactly(digits), variable)?;
        let text = self.text(&leading);
        self.report.field("leading", || json(&leading));
        self.report.formula("c", || text, "");
        self.report.gp(&format!("product = {product};"));
        self.explain_local(&factorization, variable);
        Ok(())
    }

    pub(super) fn roots<R: Domain>(&mut self, ring: &R, place: &Place) -> Result<()> {
        let completion = self.completion(ring, place)?;
        let factorization = R::factor_locally(&self.input.expression, &completion)?;
        self.list_roots(
            &factorization,
            Digits::Exactly(self.digits(&completion, factorization.roots().len())?),
        )?;
        self.explain_local(&factorization, self.variable(ring));
        Ok(())
    }

    pub(super) fn padic<R: Domain>(&mut self, ring: &R, place: &Place) -> Result<()> {
        let completion = self.completion(ring, place)?;
        let (number, digits) =
            (self.input.expression.to_element(&completion)?, self.digits(&completion, 1)?);
        let value = number.approximate(digits)?;
        self.report.field("residue", || json(&value));
        if !self.report.is_json() {
            let (text, spelled) =
                (self.text(&value), digits - value.valuation().unwrap_or(0) <= SPELLED_DIGITS);
            self.report.formula(
                "a",
                || text,
                &if spelled { value.to_string() } else { String::new() },
            );
        }
        self.report.because(|| {
            format!("Each operand was refined until its error could not reach digit {digits}.")
        });
        Ok(())
    }
}
