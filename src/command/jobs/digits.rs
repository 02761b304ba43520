//! How many digits of each value to give, and how a value of a completion is written.

use super::Task;
use super::extension::{Coordinates, digits_at, digits_of, precision_for};
use crate::algebra::pid::{Completion, Pid};
use crate::budget::Search;
use crate::command::datum::{Datum, Entries, Sequence};
use crate::command::rings::Printable;
use crate::engine::padic::{Adic, Approximation};
use crate::error::{ErrorKind, Result, error};
use std::sync::Arc;

pub const DEFAULT_DIGITS: i64 = 20;
/// Inexact data that supports this many digits of a value, and far more than any of its O() terms has, is
/// taken not to limit that value.
const UNLIMITED: i64 = 1 << 16;
/// So is data that supports a value of this many bits.
const UNLIMITED_BITS: u64 = 1 << 22;

pub enum Digits<'a> {
    /// So many. If the input supports fewer, that is left open.
    Asked(i64),
    /// All that the input supports, for each value by itself.
    Supported(Prospect<'a>),
}

/// What is known of the digits that inexact input supports.
#[derive(Clone, Copy)]
pub struct Prospect<'a> {
    /// So many are tried first, whatever the budget.
    pub first: i64,
    /// A bound for the k of each O(p^k) in the input.
    pub deepest: u64,
    /// A value that the input does not limit gets at least so many, and as many as the others.
    pub least: Option<i64>,
    /// Whether the input can be read far enough for so many digits.
    pub affords: &'a dyn Fn(i64) -> Result<bool>,
}

impl Prospect<'_> {
    pub fn new(deepest: u64) -> Prospect<'static> {
        Prospect { first: 2 * DEFAULT_DIGITS, deepest, least: None, affords: &|_| Ok(true) }
    }

    pub fn ceiling(&self) -> i64 {
        UNLIMITED.max(self.typed())
    }

    fn typed(&self) -> i64 {
        i64::try_from(self.deepest).unwrap_or(i64::MAX).saturating_mul(4)
    }
}

/// The last value is read first, so that values computed together are computed once.
fn read_all<R: Pid>(
    values: &[Adic<R>],
    digits: &dyn Fn(usize) -> i64,
) -> Result<Vec<Approximation<R>>> {
    let mut all = Vec::with_capacity(values.len());
    for (index, value) in values.iter().enumerate().rev() {
        all.push(value.approximate_at_most(digits(index))?);
    }
    all.reverse();
    Ok(all)
}

impl Task<'_> {
    /// The digits to give of this many values. `inexact` is what is known of inexact input.
    pub(super) fn digits<'a, R: Pid>(
        &self,
        completion: &Completion<R>,
        values: usize,
        inexact: Option<Prospect<'a>>,
    ) -> Result<Digits<'a>> {
        let asked =
            self.request.digits.take().map(|&digits| i64::try_from(digits).unwrap_or(i64::MAX));
        let digits = precision_for(completion, asked.unwrap_or(DEFAULT_DIGITS));
        self.admit_digits(completion, values, digits)?;
        Ok(inexact.filter(|_| asked.is_none()).map_or(Digits::Asked(digits), Digits::Supported))
    }

    pub(super) fn admit_digits<R: Pid>(
        &self,
        completion: &Completion<R>,
        values: usize,
        digits: i64,
    ) -> Result<()> {
        let bits =
            digits as f64 * values as f64 * completion.base().bits(completion.prime()) as f64;
        self.admit_size(&format!("{values} values of {digits} digits"), bits, "ask for fewer")
    }

    /// The values, which an error calls by `role` if they are not the main answer.
    pub(super) fn approximate<R: Pid>(
        &mut self,
        values: &[Adic<R>],
        digits: &Digits<'_>,
        role: Option<&str>,
    ) -> Result<Vec<Approximation<R>>> {
        let digits = match digits {
            Digits::Asked(digits) => *digits,
            Digits::Supported(prospect) => return self.all_supported(values, prospect),
        };
        let all = read_all(values, &|_| digits)?;
        if let Some(least) = all
            .iter()
            .min_by_key(|value| value.precision())
            .filter(|least| least.precision() < digits)
        {
            let (digits, least) = (digits_at(least.completion(), digits), digits_of(least));
            let doubt = format!(
                "the input supports only {least} digits, and {digits} were asked for; give more precise input, or ask for fewer"
            );
            self.report.leave_open(match role {
                Some(role) => error!(Precision, "for the {role}, {doubt}; --terms 0 skips it"),
                None => error!(Precision, "{doubt}"),
            });
        }
        Ok(all)
    }

    /// Asks for more and more digits, until each value has given fewer.
    fn all_supported<R: Pid>(
        &mut self,
        values: &[Adic<R>],
        prospect: &Prospect<'_>,
    ) -> Result<Vec<Approximation<R>>> {
        let mut limit = prospect.first;
        let mut all = read_all(values, &|_| limit)?;
        let mut search = Search::begin("how many digits the input supports");
        loop {
            let is_open = |(value, known): &(&Adic<R>, &Approximation<R>)| {
                value.exact().is_none() && known.precision() == limit
            };
            let open = || values.iter().zip(&all).filter(is_open);
            let Some((value, _)) = open().next() else { break };
            let bits =
                open().map(|(value, known)| value.completion().base().bits(known.unit())).max();
            if limit >= prospect.ceiling()
                || limit >= prospect.typed() && bits > Some(UNLIMITED_BITS)
            {
                break;
            }
            let next = prospect.ceiling().min(4 * limit);
            let affordable = self.admit_digits(value.completion(), open().count(), next).is_ok()
                && (prospect.affords)(next)?;
            let digits =
                |index: usize| if is_open(&(&values[index], &all[index])) { next } else { limit };
            match affordable.then(|| search.round(0).and_then(|()| read_all(values, &digits))) {
                Some(Ok(finer)) => (all, limit) = (finer, next),
                Some(Err(error)) if error.kind() != ErrorKind::Budget => return Err(error),
                _ => {
                    self.report.warn(format!(
                        "the input supports at least {limit} digits; --digits asks for more"
                    ));
                    drop(search);
                    return read_all(values, &|_| limit);
                }
            }
        }
        drop(search);
        let is_limited =
            |index: &usize| values[*index].exact().is_none() && all[*index].precision() < limit;
        let finest = (0..all.len()).filter(is_limited).map(|index| all[index].precision()).max();
        let usual =
            values.first().map_or(0, |value| precision_for(value.completion(), DEFAULT_DIGITS));
        let rest = finest.max(prospect.least).unwrap_or(usual);
        read_all(values, &|index| if is_limited(&index) { all[index].precision() } else { rest })
    }
}

/// Values of a completion.
struct Values<R: Pid>(Vec<Approximation<R>>);

pub fn sequence<R: Pid + Printable>(values: Vec<Approximation<R>>) -> Sequence {
    Sequence(Arc::new(Values(values)))
}

pub fn precisions<R: Pid>(values: &[Approximation<R>]) -> Datum {
    Datum::List(values.iter().map(|value| Datum::Count(digits_of(value))).collect())
}

/// The residue as a numerator, with its denominator if that is not 1.
fn residue<R: Pid>(value: &Approximation<R>) -> (R::Element, Option<R::Element>) {
    match value.valuation() {
        Some(valuation @ ..0) => {
            let (ring, prime) = (value.completion().base(), value.completion().prime());
            (value.unit().clone(), Some(ring.pow(prime, valuation.unsigned_abs())))
        }
        _ => (value.scaled(0, value.precision()), None),
    }
}

impl<R: Pid + Printable> Entries for Values<R> {
    fn ready(&self, wanted: usize) -> Result<usize> {
        Ok(wanted.min(self.0.len()))
    }

    fn datum(&self, index: usize) -> Datum {
        if let Some(coordinates) = Coordinates::of(&self.0[index]) {
            return coordinates.datum();
        }
        let ring = self.0[index].completion().base();
        match residue(&self.0[index]) {
            (numerator, None) => ring.datum(&numerator),
            (numerator, Some(denominator)) => ring.fraction_datum(&numerator, &denominator),
        }
    }

    /// `residue + O(p^k)`.
    fn text(&self, index: usize, for_gp: bool) -> String {
        let value = &self.0[index];
        let ring = value.completion().base();
        let atom = |a: &R::Element| match ring.format(a) {
            text if text.contains([' ', '*']) => format!("({text})"),
            text => text,
        };
        let (known, prime, digits) =
            Coordinates::of(value).as_ref().map(Coordinates::parts).unwrap_or_else(|| {
                let known = match residue(value) {
                    (numerator, None) => ring.format(&numerator),
                    (numerator, Some(denominator)) => {
                        format!("{}/{}", atom(&numerator), atom(&denominator))
                    }
                };
                (known, atom(value.completion().prime()), value.precision())
            });
        let unknown = match for_gp {
            true => ring.gp_big_o(&prime, digits_of(value)),
            false => Some(format!("O({prime}^{digits})")),
        };
        match unknown {
            None => format!("({known}) /* modulo {prime}^{digits} */"),
            Some(unknown) if known == "0" => unknown,
            Some(unknown) => format!("{known} + {unknown}"),
        }
    }
}
