//! `expand`.

use super::Task;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::datum::{Datum, Entries, Sequence};
use crate::command::report::{End, Formula, Line, VARIABLE};
use crate::command::rings::Printable;
use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail, error};
use crate::text::Expression;
use crate::text::reading::Extent;
use num_rational::Ratio;
use num_traits::Signed;
use std::sync::{Mutex, PoisonError};

/// The first coefficients of a series, which stay in its memo.
pub struct Terms<R: Ring> {
    series: Series<R>,
    count: usize,
    /// What a stream may take, and has taken; `None` if the coefficients are computed already.
    room: Option<(u64, Mutex<Taken>)>,
}

#[derive(Default)]
struct Taken {
    terms: usize,
    bits: u64,
}

impl<R: Printable> Terms<R> {
    pub fn computed(series: &Series<R>, count: usize) -> Sequence {
        Sequence::new(Terms { series: series.clone(), count, room: None })
    }
}

impl<R: Printable> Entries for Terms<R> {
    fn ready(&self, wanted: usize) -> Result<usize> {
        let (wanted, series) = (wanted.min(self.count), &self.series);
        let Some((limit, taken)) = &self.room else { return Ok(wanted) };
        let mut taken = taken.lock().unwrap_or_else(PoisonError::into_inner);
        if wanted > taken.terms && taken.bits > *limit {
            bail!(
                Limit,
                "the {} terms so far fill the limit of {limit} bits; raise --max-size to go on",
                taken.terms
            );
        }
        series.force(wanted)?;
        let stored = series.stream().len().min(wanted).saturating_sub(taken.terms);
        taken.bits += series.total_bits(taken.terms..wanted)
            + (8 * stored * series.dynamic_ring().element_size()) as u64;
        taken.terms = taken.terms.max(wanted);
        Ok(wanted)
    }
    fn is_streamed(&self) -> bool {
        self.room.is_some()
    }
    fn datum(&self, index: usize) -> Datum {
        self.series.ring().datum(&self.series.known(index))
    }
    fn text(&self, index: usize, _: bool) -> String {
        self.series.ring().format(&self.series.known(index))
    }
}

/// What an expansion is in powers of, if not the variable.
pub fn local_parameter(variable: &str, center: &Center) -> Option<String> {
    match center {
        Center::Point(a) if Rationals.is_zero(a) => None,
        Center::Point(a) => {
            let sign = if a.is_negative() { '+' } else { '-' };
            Some(format!("({variable} {sign} {})", Rationals.format(&a.abs())))
        }
        _ => Some(format!("(1/{variable})")),
    }
}

/// The variable in terms of that local parameter.
fn abscissa(center: &Center) -> Option<String> {
    match center {
        Center::Point(a) if Rationals.is_zero(a) => None,
        Center::Point(a) => Some(format!("{} + {VARIABLE}", Rationals.format(a))),
        _ => Some(format!("1/{VARIABLE}")),
    }
}

/// So many terms of a stream decide whether it is a power series.
const PROBED_TERMS: usize = 16;

impl Task<'_> {
    fn is_streamed(&self) -> bool {
        self.request.streaming.is_on() || self.request.is_endless()
    }

    pub(super) fn expand<R: Printable>(
        &mut self,
        expression: &Expression,
        ring: &R,
        center: &Center,
    ) -> Result<()> {
        self.name_variable(expression.variable(ring)?);
        self.report.center = local_parameter(VARIABLE, center);
        self.report.abscissa = abscissa(center);
        let reading = expression.read(ring, Extent::Puiseux)?;
        self.heed(&reading);
        self.over(ring);
        let series = match &reading.general {
            Some(f) => self.general_terms(f)?,
            None => Some(reading.series),
        };
        if let Some(series) = series {
            self.coefficients(&series, expression)?;
        }
        self.report.because(|| {
            format!(
                "Each coefficient is computed exactly in {}, from earlier ones only.",
                ring.name()
            )
        });
        Ok(())
    }

    /// The terms asked for, if they are those of a power series. If they are not, it adds them.
    fn general_terms<R: Printable>(&mut self, f: &PuiseuxSeries<R>) -> Result<Option<Series<R>>> {
        let terms = if self.is_streamed() { self.terms().min(PROBED_TERMS) } else { self.terms() };
        let end = Ratio::from(i64::try_from(terms).unwrap_or(i64::MAX));
        let (count, limit) = (f.count_below(end)?, self.request.limits.degree);
        if count.saturating_sub(terms) as u64 > limit {
            bail!(
                Limit,
                "these exponents take {count} terms, over the degree limit of {limit}; raise it with --max-degree"
            );
        }
        f.series().verify()?;
        if f.series().shape().truncated
            && let Some(known) = Some(f.series().known_terms(count)?).filter(|&known| known < count)
        {
            let end = f.exponent(known)?;
            self.report.leave_open(error!(Precision, "the terms from the exponent {end} on are hidden by an O() term; give more, or ask for fewer"));
        }
        let known = self.compute_terms(f.series(), count)?;
        let end = if known < count { f.exponent(known)? } else { end };
        let all = f.terms(end)?;
        if all.iter().all(|(exponent, _)| exponent.is_integer() && !exponent.is_negative())
            && !end.is_negative()
        {
            if self.is_streamed() {
                return Ok(Some(f.to_series()));
            }
            let ring = f.series().ring();
            let mut coefficients = vec![ring.zero(); end.ceil().to_integer() as usize];
            all.into_iter()
                .for_each(|(exponent, c)| coefficients[exponent.to_integer() as usize] = c);
            return Ok(Some(Series::truncated(ring.clone(), coefficients)));
        }
        if self.is_streamed() {
            bail!(
                Domain,
                "a stream has whole exponents from 0 only, and this series has others; ask for a number of terms in another format"
            );
        }
        let (exponents, values): (Vec<_>, Vec<_>) = all.into_iter().unzip();
        let values = super::elements(f.series().ring(), values);
        let pair = |(n, exponent): (usize, &Ratio<i64>)| {
            Datum::List(vec![Datum::Text(exponent.to_string()), values.0.datum(n)])
        };
        self.report.add("terms", Datum::List(exponents.iter().enumerate().map(pair).collect()));
        self.report.formula("f", Formula::Terms(values, exponents, end), String::new());
        Ok(None)
    }

    fn listed<R: Printable>(&mut self, series: &Series<R>) -> Result<Sequence> {
        Ok(if self.is_streamed() {
            let room = Some((self.request.limits.size, Mutex::default()));
            Sequence::new(Terms { series: series.clone(), count: self.terms(), room })
        } else {
            Terms::computed(series, self.compute(series)?)
        })
    }

    fn coefficients<R: Printable>(
        &mut self,
        series: &Series<R>,
        expression: &Expression,
    ) -> Result<()> {
        series.force(self.terms().min(1))?;
        if !self.request.is_endless() {
            self.admit_growth(series, self.terms(), "the series", "ask for fewer")?;
        }
        let (ring, coefficients) = (series.ring(), self.listed(series)?);
        self.report.formula("f", Formula::sum(&coefficients, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(coefficients));
        if expression.is_exponential() {
            let sequence = self.listed(&series.to_ordinary())?;
            self.report.lines.push(Line::List("sequence", sequence.clone()));
            self.report.add("sequence", Datum::Sequence(sequence));
        }
        let is_zero = || series.skip_zeros(0) >= self.terms().min(series.stream().len());
        if expression.is_difference(&|name| ring.constant(name).is_some())
            && !self.is_streamed()
            && is_zero()
        {
            self.report.warn("E1 = E2 is read as the difference, which is zero as far as shown; for E1 itself, write G.f.: before it".into());
        }
        Ok(())
    }
}
