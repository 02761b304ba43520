//! The jobs: each reads its input over a ring, asks the library, and fills a report.

mod curve;
mod factor;
mod local;
mod prepare;

use crate::input::Input;
use crate::options::{Common, Job};
use crate::report::{Report, list, sum};
use crate::rings::{Printable, RingName, with_domain};
use seriatim::{BigZmod, Rationals, Result, Ring, Series, Zmod};

/// The length at which the growth of coefficients is measured.
const PROBE_TERMS: usize = 256;

pub fn run(job: &Job, input: &Input, common: &Common) -> Result<Report> {
    let mut report = Report::new(common);
    let mut task = Task { input, common, report: &mut report };
    match job {
        Job::Factor { options, .. } => {
            with_domain!(&options.over.ring, |ring| task.factor(ring, options))
        }
        Job::Irreducible { over, .. } => with_domain!(&over.ring, |ring| task.irreducible(ring)),
        Job::FactorLocal { place, .. } => {
            with_domain!(&place.over.ring, |ring| task.factor_local(ring, place))
        }
        Job::Roots { place, .. } => with_domain!(&place.over.ring, |ring| task.roots(ring, place)),
        Job::Padic { place, .. } => with_domain!(&place.over.ring, |ring| task.padic(ring, place)),
        Job::Prepare { options, zeros, .. } => {
            with_domain!(&options.place.over.ring, |ring| task.prepare(ring, options, *zeros))
        }
        Job::Divide { first, second, options } => {
            with_domain!(&options.place.over.ring, |ring| task.divide(
                ring,
                options,
                second.as_ref().unwrap_or(first)
            ))
        }
        Job::Expand { ring, .. } => {
            let implied = input
                .expression
                .modulus()
                .and_then(|modulus| BigZmod::new(modulus).ok())
                .map(RingName::Modular);
            match ring.as_ref().or(implied.as_ref()) {
                None | Some(RingName::Rationals) => task.expand(&Rationals),
                Some(RingName::Modular(ring)) => match u64::try_from(ring.modulus()) {
                    Ok(word) => task.expand(&Zmod::new(word)?),
                    Err(_) => task.expand(ring),
                },
                Some(RingName::Finite(field)) => task.expand(field),
                Some(other) => with_domain!(other, |ring| task.expand(ring)),
            }
        }
        Job::Curve { .. } => task.curve(),
        Job::Puiseux { at, factors, .. } => task.puiseux(at, *factors),
        Job::Runge { .. } => task.runge(),
    }?;
    Ok(report)
}

/// `first * f1 * f2^3 * ...`, for these multiplicities.
fn product(first: &str, multiplicities: impl Iterator<Item = usize>) -> String {
    let power = |(count, number)| {
        if count == 1 { format!(" * f{number}") } else { format!(" * f{number}^{count}") }
    };
    std::iter::once(first.into()).chain(multiplicities.zip(1..).map(power)).collect()
}

struct Task<'a> {
    input: &'a Input,
    common: &'a Common,
    report: &'a mut Report,
}

impl<'a> Task<'a> {
    /// The name to print the variable by. In gp it is x, which ranks above the ring's own names.
    fn variable(&self, ring: &impl seriatim::text::Readable) -> &'a str {
        let plain = |name: &&str| !self.report.is_gp() && name.chars().all(char::is_alphabetic);
        self.input.expression.variable(ring).ok().flatten().filter(plain).unwrap_or("x")
    }

    /// The coefficients asked for, unless their growth so far says that they will not fit.
    fn coefficients<R: Ring>(
        &self,
        series: &Series<R>,
        what: &str,
        remedy: &str,
    ) -> Result<Vec<R::Element>> {
        let terms = self.common.terms()?;
        if terms > 8 * PROBE_TERMS && !series.ring().is_finite() {
            let bits: Vec<f64> = series
                .coefficients(PROBE_TERMS)?
                .iter()
                .map(|c| series.ring().bits(c) as f64)
                .collect();
            let [_, second, _, fourth] = [0, 1, 2, 3]
                .map(|k| bits.iter().skip(k * PROBE_TERMS / 4).take(PROBE_TERMS / 4).sum::<f64>());
            // Linear growth makes the fourth quarter 7/3 of the second, and logarithmic far less.
            if series.kind() != seriatim::Kind::Polynomial
                && fourth > 2.0 * second
                && second > PROBE_TERMS as f64
            {
                let forecast =
                    bits.iter().sum::<f64>() * (terms as f64 / PROBE_TERMS as f64).powi(2);
                self.common.admit_size(&format!("{terms} terms of {what}"), forecast, remedy)?;
            }
        }
        series.coefficients(terms)
    }

    fn expand<R: Printable>(&mut self, ring: &R) -> Result<()> {
        let (series, variable) = (self.input.expression.to_expansion(ring)?, self.variable(ring));
        let coefficients = self.coefficients(&series, "the series", "ask for fewer")?;
        self.report.over(ring);
        self.report.field("coefficients", || list(coefficients.iter().map(|c| ring.json(c))));
        self.report.formula(
            "f",
            || sum(coefficients.iter().map(|c| ring.format(c)), variable, 0, false),
            "",
        );
        self.report.because(|| {
            format!(
                "Each coefficient is computed exactly in {}, from earlier ones only.",
                ring.name()
            )
        });
        Ok(())
    }
}
