//! Refusing an answer that would be too large, from how its first coefficients grow.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::engine::series::{Kind, Series};
use crate::error::{Result, bail};
use crate::text::Limits;
use std::ops::{Range, RangeInclusive};

/// The least that a stored coefficient takes.
pub const BITS_PER_TERM: f64 = 64.0;
/// The length at which the growth of coefficients is measured.
const PROBE_TERMS: usize = 256;
/// A linear forecast is made for more terms than this.
const MANY_TERMS: usize = 8 * PROBE_TERMS;
/// Doubling starts from so many terms.
const FIRST_TERMS: usize = 4;
/// Fewer terms than this are just computed.
const FEW_TERMS: usize = 16;
/// A forecast by doubling is believed once the terms read have so many bits,
const EVIDENCE_BITS: f64 = (1 << 28) as f64;
/// their sum has grown at least as this power of their number,
const LEAST_POWER: f64 = 1.25;
/// and it is over the limit by this factor.
const MARGIN: f64 = 2.0;

fn bits(series: &Series<Dynamic>, indices: Range<usize>) -> f64 {
    series.total_bits(indices) as f64
}

/// The bits in so many terms, if the first few hundred grow linearly.
fn linear_forecast(series: &Series<Dynamic>, terms: usize) -> Result<Option<f64>> {
    if terms <= MANY_TERMS
        || series.kind() == Kind::Polynomial
        || series.known_terms(PROBE_TERMS)? < PROBE_TERMS
    {
        return Ok(None);
    }
    let quarter = |k: usize| bits(series, k * PROBE_TERMS / 4..(k + 1) * PROBE_TERMS / 4);
    // Linear growth makes the fourth quarter 7/3 of the second, and logarithmic far less.
    let is_linear = quarter(3) > 2.0 * quarter(1) && quarter(1) > PROBE_TERMS as f64;
    Ok(is_linear
        .then(|| bits(series, 0..PROBE_TERMS) * (terms as f64 / PROBE_TERMS as f64).powi(2)))
}

/// The bits in so many terms, if they are seen to be far over the limit. It reads twice as many terms each time, within
/// `counts`, and goes past the first eighth only while the limit is in danger.
fn doubling_forecast(
    series: &Series<Dynamic>,
    terms: usize,
    limit: f64,
    counts: RangeInclusive<usize>,
) -> Result<Option<f64>> {
    let terms = terms.min(series.shape().support);
    let mut count = *counts.start();
    while terms >= FEW_TERMS
        && 2 * count <= terms
        && count <= *counts.end()
        && series.known_terms(count)? == count
    {
        let [quarter, half, all] =
            [count / 4, count / 2, count].map(|end| 1.0 + bits(series, 0..end));
        let power = (all / half).min(half / quarter).log2();
        let forecast = all * (terms as f64 / count as f64).powf(power);
        let is_in_danger = power >= LEAST_POWER && forecast > MARGIN * limit;
        if is_in_danger && all >= EVIDENCE_BITS {
            return Ok(Some(forecast));
        }
        count *= 2;
        if !is_in_danger && count > PROBE_TERMS.min(terms / 8) {
            break;
        }
    }
    Ok(None)
}

/// Refuses an answer of about this many bits.
pub fn admit(limits: &Limits, what: &str, bits: f64, remedy: &str) -> Result<()> {
    let limit = limits.size;
    if bits > limit as f64 {
        bail!(
            Limit,
            "{what} would take about {bits:.1e} bits, over the limit of {limit}; {remedy}, or raise --max-size"
        );
    }
    Ok(())
}

/// Refuses so many coefficients, if their growth so far says that they will not fit.
pub fn admit_growth(
    limits: &Limits,
    series: &Series<Dynamic>,
    terms: usize,
    what: &str,
    remedy: &str,
) -> Result<()> {
    if series.ring().is_finite() {
        return Ok(());
    }
    let judge = |forecast: Option<f64>| {
        forecast
            .map_or(Ok(()), |bits| admit(limits, &format!("{terms} terms of {what}"), bits, remedy))
    };
    let by_doubling = |counts| doubling_forecast(series, terms, limits.size as f64, counts);
    // The first few hundred terms may themselves be too large.
    judge(by_doubling(FIRST_TERMS..=PROBE_TERMS / 2)?)?;
    judge(linear_forecast(series, terms)?)?;
    judge(by_doubling(PROBE_TERMS..=terms)?)
}

/// The same for a stream. That gives the terms before a fault and ends by itself at the limit, so only a quick forecast
/// is made.
pub fn admit_stream(limits: &Limits, series: &Series<Dynamic>, terms: usize) -> Result<()> {
    if series.ring().is_finite() {
        return Ok(());
    }
    linear_forecast(series, terms)?.map_or(Ok(()), |bits| {
        admit(limits, &format!("{terms} terms of the series"), bits, "ask for fewer")
    })
}
