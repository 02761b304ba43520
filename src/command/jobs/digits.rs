//! How many digits of each value of a completion to give.

use super::size;
use crate::algebra::pid::{Completion, Pid};
use crate::budget::Search;
use crate::command::rings::extension::{digits_at, digits_of, precision_for};
use crate::engine::padic::{Adic, Approximation};
use crate::error::{ErrorKind, Result};
use crate::text::Limits;

pub const DEFAULT_DIGITS: i64 = 20;
/// Inexact data that supports this many digits of a value, and far more than any of its O() terms has, is
/// taken not to limit that value.
const UNLIMITED: i64 = 1 << 16;
/// So is data that supports a value of this many bits.
const UNLIMITED_BITS: u64 = 1 << 22;

/// A value is looked at to so many times the digits of the deepest O() term.
const TYPED_MARGIN: i64 = 4;
/// Each round of the search for the supported digits asks for so many times as many.
const GROWTH: i64 = 4;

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
        i64::try_from(self.deepest).unwrap_or(i64::MAX).saturating_mul(TYPED_MARGIN)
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

/// Refuses so many values of so many digits, if they will not fit.
pub fn admit<R: Pid>(
    limits: &Limits,
    completion: &Completion<R>,
    values: usize,
    digits: i64,
) -> Result<()> {
    let bits = digits as f64 * values as f64 * completion.base().bits(completion.prime()) as f64;
    size::admit(limits, &format!("{values} values of {digits} digits"), bits, "ask for fewer")
}

/// The digits to give of this many values. `inexact` is what is known of inexact input.
pub fn choose<'a, R: Pid>(
    completion: &Completion<R>,
    values: usize,
    asked: Option<usize>,
    inexact: Option<Prospect<'a>>,
    limits: &Limits,
) -> Result<Digits<'a>> {
    let digits = asked.map_or(DEFAULT_DIGITS, |digits| i64::try_from(digits).unwrap_or(i64::MAX));
    let precision = precision_for(completion, digits);
    admit(limits, completion, values, precision)?;
    Ok(inexact.filter(|_| asked.is_none()).map_or(Digits::Asked(precision), Digits::Supported))
}

impl Digits<'_> {
    /// Takes note of the main values, and returns the most digits that one has. Later values get as many, unless the
    /// input limits them.
    pub fn settle<R: Pid>(&mut self, values: &[Approximation<R>]) -> i64 {
        match self {
            Digits::Asked(digits) => *digits,
            Digits::Supported(prospect) => {
                let finest = values.iter().map(Approximation::precision).max();
                *prospect.least.insert(finest.unwrap_or(DEFAULT_DIGITS))
            }
        }
    }
}

/// Why some values have fewer digits than were wanted.
pub enum Shortfall {
    /// The input supports fewer digits than were asked for.
    Input { supported: i64, asked: i64 },
    /// The input supports at least so many, and the search for more was given up.
    Search(i64),
}

type Approximated<R> = (Vec<Approximation<R>>, Option<Shortfall>);

pub fn approximate<R: Pid>(
    values: &[Adic<R>],
    digits: &Digits<'_>,
    limits: &Limits,
) -> Result<Approximated<R>> {
    let asked = match digits {
        Digits::Asked(digits) => *digits,
        Digits::Supported(prospect) => return all_supported(values, prospect, limits),
    };
    let all = read_all(values, &|_| asked)?;
    let coarsest = all.iter().min_by_key(|value| value.precision());
    let shortfall =
        coarsest.filter(|value| value.precision() < asked).map(|value| Shortfall::Input {
            supported: digits_of(value),
            asked: digits_at(value.completion(), asked),
        });
    Ok((all, shortfall))
}

/// Asks for more and more digits, until each value has given fewer.
fn all_supported<R: Pid>(
    values: &[Adic<R>],
    prospect: &Prospect<'_>,
    limits: &Limits,
) -> Result<Approximated<R>> {
    let mut limit = prospect.first;
    let mut all = read_all(values, &|_| limit)?;
    let mut search = Search::begin("how many digits the input supports");
    loop {
        let is_open = |(value, known): &(&Adic<R>, &Approximation<R>)| {
            value.exact().is_none() && known.precision() == limit
        };
        let open = || values.iter().zip(&all).filter(is_open);
        let Some((value, _)) = open().next() else { break };
        let bits = open().map(|(value, known)| value.completion().base().bits(known.unit())).max();
        let is_huge = limit >= prospect.typed() && bits > Some(UNLIMITED_BITS);
        if limit >= prospect.ceiling() || is_huge {
            break;
        }
        let next = prospect.ceiling().min(GROWTH * limit);
        let is_affordable = admit(limits, value.completion(), open().count(), next).is_ok()
            && (prospect.affords)(next)?;
        let digits =
            |index: usize| if is_open(&(&values[index], &all[index])) { next } else { limit };
        match is_affordable.then(|| search.round(0).and_then(|()| read_all(values, &digits))) {
            Some(Ok(finer)) => (all, limit) = (finer, next),
            Some(Err(error)) if error.kind() != ErrorKind::Budget => return Err(error),
            _ => {
                drop(search);
                return Ok((read_all(values, &|_| limit)?, Some(Shortfall::Search(limit))));
            }
        }
    }
    drop(search);
    let is_limited =
        |index: &usize| values[*index].exact().is_none() && all[*index].precision() < limit;
    let finest = (0..all.len()).filter(is_limited).map(|index| all[index].precision()).max();
    let usual = values.first().map_or(0, |value| precision_for(value.completion(), DEFAULT_DIGITS));
    let rest = finest.max(prospect.least).unwrap_or(usual);
    let digits = |index| if is_limited(&index) { all[index].precision() } else { rest };
    Ok((read_all(values, &digits)?, None))
}
