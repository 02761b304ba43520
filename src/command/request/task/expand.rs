//! `expand`.

use super::Task;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::{expand, memos, size};
use crate::command::rings::{NamedRing, Target};
use crate::command::view::datum::{Datum, Sequence};
use crate::command::view::report::{End, Formula, Line, VARIABLE};
use crate::command::view::{elements, terms};
use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail, error};
use crate::text::Expression;
use crate::text::reading::Extent;
use num_rational::Ratio;

/// The variable in terms of the local parameter.
fn abscissa(center: &Center) -> Option<String> {
    match center {
        Center::Point(a) if Rationals.is_zero(a) => None,
        Center::Point(a) => Some(format!("{} + {VARIABLE}", Rationals.format(a))),
        _ => Some(format!("1/{VARIABLE}")),
    }
}

type Term = (Ratio<i64>, Scalar);

/// Each exponent with its coefficient.
fn pairs(ring: &Dynamic, terms: Vec<Term>) -> Datum {
    let (exponents, values): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
    let values = elements(ring, values);
    let pair = |(n, exponent): (usize, &Ratio<i64>)| {
        Datum::List(vec![Datum::Text(exponent.to_string()), values.0.datum(n)])
    };
    Datum::List(exponents.iter().enumerate().map(pair).collect())
}

/// The same for each power of the logarithm, over the ring without it.
fn by_powers(terms: &[Term], ring: &Dynamic, logarithm: &str, base: &NamedRing) -> Result<Datum> {
    let (target, source, mut rows) =
        (Target::new(base), NamedRing::of(ring), Vec::<Vec<Term>>::new());
    for (exponent, c) in terms {
        for (power, c) in ring.in_powers(c, logarithm)?.unwrap_or_default() {
            let power = usize::try_from(power)
                .map_err(|_| error!(Domain, "the series divides by {logarithm}"))?;
            rows.resize_with(rows.len().max(power + 1), Vec::new);
            rows[power].push((*exponent, target.image(&source, &c)?));
        }
    }
    Ok(Datum::List(rows.into_iter().map(|row| pairs(&target.ring, row)).collect()))
}

/// So many terms of a stream decide whether it is a power series.
const PROBED_TERMS: usize = 16;

impl Task<'_> {
    fn is_streamed(&self) -> bool {
        self.request.streaming.is_on() || self.request.is_endless()
    }

    /// Says what the formulas are in powers of.
    pub(super) fn move_to(&mut self, center: &Center) {
        self.report.center = expand::local_parameter(VARIABLE, center);
        self.report.abscissa = abscissa(center);
    }

    pub(super) fn expand_dirichlet(
        &mut self,
        expression: &Expression,
        ring: &NamedRing,
    ) -> Result<()> {
        self.name_variable(expression.variable_over(&ring.readable())?.or(Some("s")));
        let reading = self.lowered(ring.read(expression, Extent::Start)?);
        self.heed(&reading);
        self.over(reading.series.ring());
        let (series, count) = (reading.series.tail(1), self.terms());
        self.memos()
            .keep_series(&format!("Dirichlet series over {}", ring.name()), &[reading.series])?;
        series.verify()?;
        let coefficients = if self.is_streamed() {
            self.listed(&series)?
        } else {
            size::admit_growth(self.limits(), &series, count, "the series", "ask for fewer")?;
            let (known, doubt) = expand::compute(&series, count, self.memos())?;
            if doubt.is_some() {
                self.report.leave_open(error!(
                    Precision,
                    "the coefficients after a({known}) are hidden by an O() term"
                ));
            }
            terms::computed(&series, known)
        };
        self.report.formula("f", Formula::Dirichlet(coefficients.clone()), String::new());
        self.report.add("dirichlet", Datum::Sequence(coefficients));
        Ok(())
    }

    pub(super) fn expand(
        &mut self,
        expression: &Expression,
        ring: &NamedRing,
        center: &Center,
    ) -> Result<()> {
        self.name_variable(expression.variable_over(&ring.readable())?);
        self.move_to(center);
        let reading = self.lowered(ring.read(expression, Extent::Puiseux)?);
        self.heed(&reading);
        self.over(reading.series.ring());
        // An exponential generating function is followed by its sequence.
        let listed = |series: Series<Dynamic>| {
            let sequence = expression.is_exponential().then(|| series.to_ordinary());
            std::iter::once(series).chain(sequence).collect::<Vec<_>>()
        };
        let has_logarithm = reading.series.ring().logarithm().is_some();
        let all =
            match &reading.general.clone().or_else(|| has_logarithm.then(|| reading.puiseux())) {
                Some(f) => self.general_terms("", f)?.map(listed).unwrap_or_default(),
                None => {
                    let all = listed(reading.series);
                    self.memos().keep_series(&format!("series over {}", ring.name()), &all)?;
                    all
                }
            };
        if let [series, sequence @ ..] = &all[..] {
            self.coefficients(series, sequence.first(), expression, ring)?;
        }
        self.report.because(|| {
            format!(
                "Each coefficient is computed exactly in {}, from earlier ones only.",
                ring.name()
            )
        });
        Ok(())
    }

    /// Returns the series, if the terms asked for are those of a power series. If they are not, it adds them.
    /// The label tells the series of one answer apart in a checkpoint.
    pub(super) fn general_terms(
        &mut self,
        label: &str,
        f: &PuiseuxSeries<Dynamic>,
    ) -> Result<Option<Series<Dynamic>>> {
        let bound = if self.is_streamed() { self.terms().min(PROBED_TERMS) } else { self.terms() };
        self.memos().keep_series(
            &format!("{label}{}", memos::label_of(f)),
            std::slice::from_ref(f.series()),
        )?;
        let (ring, mut expansion) =
            (f.series().ring(), expand::below(f, bound, self.limits(), self.memos())?);
        expansion.doubt.take().into_iter().for_each(|doubt| self.report.leave_open(doubt));
        let logarithm = ring
            .logarithm()
            .map(|name| NamedRing::of(ring).without(&|own| own == name).map(|base| (name, base)));
        let logarithm = logarithm.transpose()?;
        if let Some((name, base)) = &logarithm
            && !expansion.terms.iter().any(|(_, c)| ring.has_parameter(c, name))
        {
            return self.general_terms(label, &f.with(Target::new(base).termwise(f.series())));
        }
        if expansion.is_power_series() && logarithm.is_none() {
            return Ok(Some(if self.is_streamed() {
                f.to_series()
            } else {
                expansion.into_series(ring)
            }));
        }
        if self.is_streamed() {
            bail!(
                Domain,
                "a stream has whole exponents from 0 only, and this series has others; ask for a number of terms in another format"
            );
        }
        match logarithm {
            Some((name, base)) => {
                self.report.add("logarithmic", by_powers(&expansion.terms, ring, &name, &base)?)
            }
            None => self.report.add("terms", pairs(ring, expansion.terms.clone())),
        }
        let (exponents, values): (Vec<_>, Vec<_>) = expansion.terms.into_iter().unzip();
        self.report.formula(
            "f",
            Formula::Terms(elements(ring, values), exponents, expansion.end),
            String::new(),
        );
        Ok(None)
    }

    /// Adds the coefficients of a power series, and returns them.
    pub(super) fn plain_terms(&mut self, series: &Series<Dynamic>) -> Result<Sequence> {
        let coefficients = self.listed(series)?;
        self.report.formula("f", Formula::sum(&coefficients, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(coefficients.clone()));
        Ok(coefficients)
    }

    fn listed(&mut self, series: &Series<Dynamic>) -> Result<Sequence> {
        if self.is_streamed() {
            return Ok(terms::streamed(series, self.terms(), self.limits().size));
        }
        self.computed(series)
    }

    pub(super) fn coefficients(
        &mut self,
        series: &Series<Dynamic>,
        sequence: Option<&Series<Dynamic>>,
        expression: &Expression,
        ring: &NamedRing,
    ) -> Result<()> {
        let (count, limits) = (self.terms(), self.limits());
        series.force(count.min(1))?;
        if !self.is_streamed() {
            size::admit_growth(limits, series, count, "the series", "ask for fewer")?;
        } else if !self.request.is_endless() {
            size::admit_stream(limits, series, count)?;
        }
        let coefficients = self.plain_terms(series)?;
        let shown = if self.is_streamed() { None } else { Some(coefficients.0.ready(count)?) };
        if let Some(sequence) = sequence {
            let sequence = self.listed(sequence)?;
            self.report.lines.push(Line::List("sequence", sequence.clone()));
            self.report.add("sequence", Datum::Sequence(sequence));
        }
        let is_zero = |shown: usize| series.skip_zeros(0) >= shown;
        if expression.is_difference(&|name| ring.has_constant(name)) && shown.is_some_and(is_zero) {
            self.report.warn("E1 = E2 is read as the difference, which is zero as far as shown; for E1 itself, write G.f.: before it".into());
        }
        Ok(())
    }
}
