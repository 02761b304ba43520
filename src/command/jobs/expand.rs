//! The first terms of a series.

use super::memos::Memos;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring};

use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::limit;
use crate::text::Limits;
use num_rational::Ratio;
use num_traits::Signed;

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

/// Computes so many coefficients, and returns their number. If an O() term hides some, the number is smaller, and comes
/// with the reason.
pub fn compute(
    series: &Series<Dynamic>,
    terms: usize,
    memos: &Memos,
) -> Result<(usize, Option<Error>)> {
    let bytes = limit::count(terms, "coefficients")? as f64 * series.ring().element_size() as f64;
    limit::memory(bytes, || format!("{terms} coefficients"))?;
    memos.approach_terms(series, terms);
    match series.force(terms) {
        Err(doubt) if doubt.kind() == ErrorKind::Precision => {
            Ok((series.known_terms(terms)?, Some(doubt)))
        }
        outcome => outcome.map(|()| (terms, None)),
    }
}

/// The start of a series with any exponents.
pub struct Expansion {
    /// The exponents and coefficients of the nonzero terms.
    pub terms: Vec<(Ratio<i64>, Scalar)>,
    /// The exponent of the O() term.
    pub end: Ratio<i64>,
    /// Why that is lower than was asked for.
    pub doubt: Option<Error>,
}

/// The terms whose exponents are below `bound`.
pub fn below(
    f: &PuiseuxSeries<Dynamic>,
    bound: usize,
    limits: &Limits,
    memos: &Memos,
) -> Result<Expansion> {
    let end = Ratio::from(i64::try_from(bound).unwrap_or(i64::MAX));
    let (count, limit, stored) = (f.count_below(end)?, limits.degree, f.series());
    if count.saturating_sub(bound) as u64 > limit {
        bail!(
            Limit,
            "these exponents take {count} terms, over the degree limit of {limit}; raise it with --max-degree"
        );
    }
    stored.verify()?;
    let (known, mut doubt) = compute(stored, count, memos)?;
    let end = if known < count { f.exponent(known)? } else { end };
    if known < count && stored.shape().truncated {
        doubt = Some(error!(
            Precision,
            "the terms from the exponent {end} on are hidden by an O() term; give more, or ask for fewer"
        ));
    }
    Ok(Expansion { terms: f.terms(end)?, end, doubt })
}

impl Expansion {
    /// Whether all its exponents are natural numbers.
    pub fn is_power_series(&self) -> bool {
        let is_natural = |exponent: &Ratio<i64>| exponent.is_integer() && !exponent.is_negative();
        self.terms.iter().all(|(exponent, _)| is_natural(exponent)) && !self.end.is_negative()
    }

    /// The power series with these terms, if [`Expansion::is_power_series`].
    pub fn into_series(self, ring: &Dynamic) -> Series<Dynamic> {
        let mut coefficients = vec![ring.zero(); self.end.ceil().to_integer() as usize];
        for (exponent, c) in self.terms {
            coefficients[exponent.to_integer() as usize] = c;
        }
        Series::truncated(ring.clone(), coefficients)
    }
}
