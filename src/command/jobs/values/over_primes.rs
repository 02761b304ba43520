//! One long series over Z or Q, as tasks that need nothing but bytes.
//!
//! The first tasks each compute the series modulo a group of primes. The second each rebuild a stretch of terms, from as many
//! primes as those need. The caller only passes bytes on, and takes in the finished terms.

use super::NamedSeries;
use crate::algebra::bulk::{Basis, Recovery};
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::primes::transform_primes;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::size::{self, BITS_PER_TERM};
use crate::command::rings::NamedRing;
use crate::engine::multimodular::{self, Bound, Circuit, Denominators};
use crate::error::{Error, Result, bail, brief, error};
use crate::kernel::{self, WordModulus, remainder};
use crate::text::Limits;
use crate::{budget, limit};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// So many first terms are computed in the ordinary way, which shows most faults at once.
const CHECKED_TERMS: usize = 16;
/// Each kind of task comes about so many times, unless that would make one too large or too small.
const TASKS: usize = 64;
/// A group has at most so many primes; and at most so many residues, if it has more than the fewest primes.
const GROUP_PRIMES: Range<usize> = 4..16;
const GROUP_RESIDUES: usize = 1 << 20;
/// A stretch is rebuilt from about so many residues.
const STRETCH_RESIDUES: Range<usize> = 1 << 11..1 << 19;
/// It has a term for every so many primes, so that their tables pay.
const PRIMES_PER_TERM: usize = 128;
const RESIDUE_BITS: u64 = 50;
const RESIDUE_BYTES: usize = RESIDUE_BITS.div_ceil(8) as usize;
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What the residues are of.
#[derive(Serialize, Deserialize)]
enum Size {
    /// The terms times these denominators, whose size is proved.
    Proved(Denominators),
    /// The terms, whose numerators and denominators are said to have at most so many bits.
    Asserted(u64),
}

/// Some terms, which so many first primes fix.
#[derive(Serialize, Deserialize)]
struct Stretch {
    terms: Range<usize>,
    primes: usize,
}

/// All that the tasks know, but for the circuit.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    primes: Vec<u64>,
    /// The number of primes in a group.
    group: usize,
    stretches: Vec<Stretch>,
    size: Size,
    is_over_integers: bool,
    /// The exponent of the first term.
    shift: i64,
}

pub struct Plan {
    pub circuit: Vec<u8>,
    pub layout: Layout,
    /// Whether the terms are proved to be those that reading the series gives.
    is_proved: bool,
}

fn packed(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_allocvec(&(VERSION, value)).map_err(|_| error!(Limit, "a task is too large"))
}

fn damaged() -> Error {
    error!(Domain, "the data of a task was damaged on its way")
}

fn unpacked<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (version, rest) = postcard::take_from_bytes::<&str>(bytes).map_err(|_| damaged())?;
    if version != VERSION {
        bail!(Domain, "a worker has seriatim {VERSION}, and its task is from {}", brief(version));
    }
    postcard::from_bytes(rest).map_err(|_| damaged())
}

/// The first primes for transforms that divide none of these numbers.
fn good_primes(count: usize, divisors: &[BigInt]) -> Result<Vec<u64>> {
    let divisors = Vec::from_iter(divisors.iter().map(|n| kernel::limbs_of(n.magnitude())));
    let is_good = |&p: &u64| {
        budget::spend(1 + divisors.iter().map(Vec::len).sum::<usize>());
        divisors.iter().all(|limbs| !remainder::odd_remainder(limbs, p).is_multiple_of(p))
    };
    let primes = Vec::from_iter(transform_primes().map(|m| m.value()).filter(is_good).take(count));
    if primes.len() < count {
        bail!(Limit, "a term would need {count} primes, over the limit of {}", primes.len());
    }
    Ok(primes)
}

/// Cuts the terms into stretches, given how many primes each needs.
fn stretches(needs: &[usize]) -> Vec<Stretch> {
    let total = needs.iter().fold(0usize, |total, &need| total.saturating_add(need));
    let residues = (total / TASKS).clamp(STRETCH_RESIDUES.start, STRETCH_RESIDUES.end);
    let has_room = |Stretch { terms, primes }: &Stretch| {
        terms.len() * primes < residues || terms.len() * PRIMES_PER_TERM < *primes
    };
    let mut all = Vec::new();
    for (n, &need) in needs.iter().enumerate() {
        match all.last_mut() {
            Some(last) if has_room(last) => {
                (last.terms.end, last.primes) = (n + 1, last.primes.max(need))
            }
            _ => all.push(Stretch { terms: n..n + 1, primes: need }),
        }
    }
    all
}

impl Plan {
    /// The plan for the terms below an exponent. `None` if they are known, or if the series is known only by its terms.
    pub fn new(
        f: &NamedSeries,
        end: i64,
        asserted: Option<u64>,
        limits: &Limits,
    ) -> Result<Option<Plan>> {
        let is_over_integers = *f.ring() == NamedRing::Z;
        if !is_over_integers && *f.ring() != NamedRing::Q {
            bail!(
                Domain,
                "only a series over Z or Q is computed modulo primes, and not one over {}",
                f.ring().name()
            );
        }
        let (shift, series) = (f.laurent().shift(), f.laurent().series());
        let count =
            usize::try_from(end.saturating_sub(shift)).unwrap_or(0).min(series.shape().support);
        if count == 0 || asserted.is_none() && series.stream().covers(count) {
            return Ok(None);
        }
        let what = format!("{count} terms");
        size::admit(limits, &what, BITS_PER_TERM * count as f64, "ask for fewer")?;
        series.force(count.min(CHECKED_TERMS))?;
        let measured = multimodular::circuit_of(series, count)?;
        if measured.circuit.is_given() && asserted.is_none() {
            return Ok(None);
        }
        let (bits, size, is_proved) = match asserted {
            Some(bits) if is_over_integers => {
                (vec![bits as f64; count], Size::Asserted(bits), false)
            }
            Some(bits) => (vec![2.0 * bits as f64; count], Size::Asserted(bits), false),
            None => {
                let Some(Bound { bits, denominators, has_integral_parts }) = Bound::of(&measured)?
                else {
                    bail!(
                        Undecided,
                        "undecided: no bound on the size of the terms was proved; --bits asserts one"
                    )
                };
                (bits, Size::Proved(denominators), has_integral_parts)
            }
        };
        let remedy = "ask for fewer, assert a smaller size with --bits";
        size::admit(limits, &format!("by their bound, {what}"), bits.iter().sum(), remedy)?;
        limit::memory(bits.iter().sum::<f64>() / 8.0, || what)?;
        // One more prime checks an asserted size. With a proved one, it shows a worker that has computed wrongly.
        let need = |bits: f64| Recovery::primes_for(bits) + 1;
        let stretches = stretches(&Vec::from_iter(bits.into_iter().map(need)));
        let most = stretches.iter().map(|stretch| stretch.primes).max().unwrap_or(0);
        let largest = (GROUP_RESIDUES / count).clamp(GROUP_PRIMES.start, GROUP_PRIMES.end);
        let (primes, group) =
            (good_primes(most, &measured.divisors())?, (most / TASKS).clamp(1, largest));
        let layout = Layout { primes, group, stretches, size, is_over_integers, shift };
        Ok(Some(Plan { circuit: packed(&measured.circuit)?, layout, is_proved }))
    }

    pub fn collector(self, f: &NamedSeries) -> Collector {
        let found = self.layout.stretches.iter().map(|_| None).collect();
        Collector { f: f.clone(), layout: self.layout, is_proved: self.is_proved, found }
    }
}

impl Layout {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        packed(self)
    }

    pub fn groups(&self) -> usize {
        self.primes.len().div_ceil(self.group)
    }

    pub fn stretches(&self) -> usize {
        self.stretches.len()
    }
}

/// The first kind of task. For each stretch it gives the residues modulo those primes of a group that the stretch needs.
pub fn residues(circuit: &[u8], layout: &[u8], group: usize) -> Result<Vec<Vec<u8>>> {
    let (circuit, layout): (Circuit, Layout) = (unpacked(circuit)?, unpacked(layout)?);
    let count = layout.stretches.last().map_or(0, |last| last.terms.end);
    let clear = if let Size::Proved(denominators) = &layout.size {
        Some(denominators.clearing(count))
    } else {
        None
    };
    let mut all = vec![Vec::new(); layout.stretches.len()];
    for (place, &p) in
        layout.primes.iter().enumerate().skip(group.saturating_mul(layout.group)).take(layout.group)
    {
        let prime = WordModulus::new(p);
        let mut terms = circuit.modulo(prime)?;
        clear.iter().for_each(|clear| clear(prime, &mut terms));
        for (stretch, bytes) in
            layout.stretches.iter().zip(&mut all).filter(|(own, _)| place < own.primes)
        {
            bytes.reserve(RESIDUE_BYTES * stretch.terms.len());
            terms[stretch.terms.clone()]
                .iter()
                .for_each(|c| bytes.extend(&c.to_le_bytes()[..RESIDUE_BYTES]));
        }
    }
    Ok(all)
}

/// Turns the number with the residues of a term into that term, unless it is over its bound.
type Recoverer<'a> = Box<dyn FnMut(BigInt) -> Option<BigRational> + 'a>;

/// Two fractions within the bound that have the same residues are equal, even without the last prime.
fn asserted(bits: u64, modulus: &BigInt, is_over_integers: bool) -> Recoverer<'static> {
    let modulus = modulus.clone();
    Box::new(move |number| {
        if number.bits() <= bits {
            return Some(number.into());
        }
        let reduced = (!is_over_integers).then(|| kernel::div_floor(&number, &modulus).1)?;
        let [above, below] = kernel::short_vector(&reduced, &modulus);
        let fits = above.bits().max(below.bits()) <= bits && below.is_positive();
        (fits && kernel::gcd(&above, &below).is_one()).then(|| BigRational::new_raw(above, below))
    })
}

/// The second kind of task: the terms of a stretch, from what each group has given for it.
pub fn rebuilt(layout: &[u8], stretch: usize, residues: &[&[u8]]) -> Result<Vec<u8>> {
    let layout: Layout = unpacked(layout)?;
    let Stretch { terms, primes } = layout.stretches.get(stretch).ok_or_else(damaged)?;
    let rows = Vec::from_iter(
        residues.iter().flat_map(|bytes| bytes.chunks_exact(RESIDUE_BYTES * terms.len())),
    );
    if rows.len() != *primes {
        return Err(damaged());
    }
    let mut basis =
        Basis::of(layout.primes[..*primes].iter().map(|&p| WordModulus::new(p)).collect());
    let mut recover: Recoverer<'_> = match &layout.size {
        Size::Proved(denominators) => {
            let mut reduce = denominators.reducing(terms.clone());
            let most = basis.product().bits() - RESIDUE_BITS;
            Box::new(move |numerator| (numerator.bits() <= most).then(|| reduce(numerator)))
        }
        Size::Asserted(bits) => asserted(*bits, basis.product(), layout.is_over_integers),
    };
    let mut bytes = Vec::new();
    for (place, exponent) in (layout.shift + terms.start as i64..).take(terms.len()).enumerate() {
        budget::poll()?;
        let residue = |row: &&[u8]| {
            let mut word = [0; 8];
            word[..RESIDUE_BYTES].copy_from_slice(&row[RESIDUE_BYTES * place..][..RESIDUE_BYTES]);
            u64::from_le_bytes(word)
        };
        let Some(term) = recover(basis.number(rows.iter().map(residue))) else {
            if matches!(layout.size, Size::Proved(_)) {
                bail!(
                    Domain,
                    "the residues of the coefficient of x^{exponent} fit no number within its bound, so a worker has given a wrong one"
                );
            }
            let otherwise = if layout.is_over_integers { ", or is no integer" } else { "" };
            bail!(
                Domain,
                "the coefficient of x^{exponent} has more bits than --bits asserts{otherwise}"
            )
        };
        if layout.is_over_integers && !term.is_integer() {
            let term = brief(Rationals.format(&term));
            bail!(
                NotDivisible,
                "the coefficient of x^{exponent} is {term}, which is not an integer"
            );
        }
        write_integer(term.numer(), &mut bytes);
        if !layout.is_over_integers {
            write_integer(term.denom(), &mut bytes);
        }
    }
    Ok(bytes)
}

/// Twice the number of half words, plus one if it is negative; and then those.
fn write_integer(n: &BigInt, bytes: &mut Vec<u8>) {
    let digits = n.iter_u32_digits();
    bytes.extend((2 * digits.len() as u32 + u32::from(n.is_negative())).to_le_bytes());
    bytes.extend(digits.flat_map(u32::to_le_bytes));
}

fn read_integer(words: &mut &[[u8; 4]]) -> Option<BigInt> {
    let head = u32::from_le_bytes(*words.split_off_first()?) as usize;
    let digits = words.split_off(..head / 2)?.iter().copied().map(u32::from_le_bytes);
    Some(BigInt::new(if head % 2 == 1 { Sign::Minus } else { Sign::Plus }, digits.collect()))
}

/// The stretches that have come back.
pub struct Collector {
    f: NamedSeries,
    layout: Layout,
    is_proved: bool,
    found: Vec<Option<Vec<Scalar>>>,
}

impl Collector {
    pub fn take(&mut self, stretch: usize, bytes: &[u8]) -> Result<()> {
        let count = self.layout.stretches.get(stretch).ok_or_else(damaged)?.terms.len();
        let mut words = bytes.as_chunks().0;
        let term = |_| match read_integer(&mut words)? {
            n if self.layout.is_over_integers => Some(Scalar::new(n)),
            n => Some(Scalar::new(BigRational::new_raw(n, read_integer(&mut words)?))),
        };
        self.found[stretch] =
            Some((0..count).map(term).collect::<Option<_>>().ok_or_else(damaged)?);
        Ok(())
    }

    /// The coefficients of some exponents, once all stretches have come. The series keeps them if they are proved.
    pub fn finish<T>(
        &mut self,
        exponents: Range<i64>,
        limits: &Limits,
        convert: impl Fn(Scalar) -> T,
    ) -> Result<Vec<T>> {
        let stretches = self.found.iter_mut().map(Option::take).collect::<Option<Vec<_>>>();
        let terms = stretches.ok_or_else(damaged)?.into_iter().flatten();
        let (series, shift) = (self.f.laurent().series(), self.layout.shift);
        if self.is_proved {
            series.resume(series.ring().block(Vec::from_iter(terms)))?;
            return self.f.coefficients(exponents, limits, convert);
        }
        let mut terms = terms.skip(usize::try_from(exponents.start - shift).unwrap_or(0));
        limit::list::<T>(exponents.clone().count())?;
        let term = |n: i64| {
            (n >= shift).then(|| terms.next()).flatten().unwrap_or_else(|| series.ring().zero())
        };
        Ok(exponents.map(term).map(convert).collect())
    }
}
