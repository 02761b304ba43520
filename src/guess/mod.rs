//! Guessing an equation from finitely many terms, or a polynomial from finitely many digits.
//!
//! A guess is not a proof. It is made from some of the data and confirmed by the rest, and nothing in this crate
//! relies on one unless the caller goes on with [`Guess::series`].
//!
//! ```
//! use seriatim::{Integers, Series, guess::Relation};
//!
//! let terms = Series::from_integers(Integers, [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]);
//! let guess = terms.guess(12)?.expect("the Catalan numbers are algebraic");
//! let Relation::Algebraic(polynomial) = guess.relation() else { unreachable!() };
//! assert_eq!(polynomial.format("y"), "1 - y + x*y^2");
//! assert_eq!(guess.series().coefficient(12)?, 208012.into());
//! # Ok::<(), seriatim::Error>(())
//! ```

mod approximants;
mod lifting;
mod number;
mod shapes;

pub use number::NumberGuess;

use crate::algebra::poly::content::{plane, without_scalar};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Internal, Ring, Table, is_exact_domain};
use crate::budget::{self, Search};
use crate::engine::relation::minimal::branch_length;
use crate::engine::relation::{Allowance, Arithmetic, Recurrence, falling, integer_images};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail};
use num_traits::Zero;
use shapes::{Candidate, Kind, Pattern};

/// The terms that are searched, after any first zeros: for a fraction, and for an equation. The rest confirm.
const FRACTION_STAGES: [usize; 3] = [64, 512, 4096];
const EQUATION_STAGES: [usize; 2] = [128, 600];
/// The same for all three kinds where the coefficients have no image modulo a prime, and so swell.
const SWELLING_STAGES: [usize; 4] = [10, 16, 24, 40];

/// The searches for so many terms, in their order. None repeats one that had all the terms.
fn searches(swells: bool, terms: usize) -> Vec<(Kind, usize)> {
    let lengths = |stages: &[usize]| {
        let needed = 1 + stages.iter().take_while(|&&length| length < terms).count();
        stages.iter().take(needed).map(|&length| length.min(terms)).collect::<Vec<_>>()
    };
    let kinds = [Kind::Rational, Kind::Algebraic, Kind::Holonomic];
    if swells {
        return lengths(&SWELLING_STAGES)
            .into_iter()
            .flat_map(|length| kinds.map(|kind| (kind, length)))
            .collect();
    }
    let of_kind = |kind: Kind| {
        let stages = if kind == Kind::Rational { &FRACTION_STAGES[..] } else { &EQUATION_STAGES };
        lengths(stages).into_iter().map(move |length| (kind, length))
    };
    kinds.into_iter().flat_map(of_kind).collect()
}

/// What a [`Guess`] says of a series.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Relation<R: Ring> {
    /// It is this numerator over that denominator.
    Rational(Poly<R>, Poly<R>),
    /// It is a root of this polynomial in y over R\[x\].
    Algebraic(Poly<PolyRing<R>>),
    /// Its terms follow this recurrence.
    Holonomic(Recurrence<R>),
}

/// An equation that fits some terms, from [`Series::guess`].
#[derive(Clone, Debug)]
pub struct Guess<R: Ring> {
    relation: Relation<R>,
    spare: usize,
    series: Series<R>,
}

impl<R: Ring> Guess<R> {
    /// The equation.
    pub fn relation(&self) -> &Relation<R> {
        &self.relation
    }

    /// The number of terms that only confirmed it: all that there were, less those that it takes to fix it.
    pub fn spare(&self) -> usize {
        self.spare
    }

    /// The solution that starts with the terms. Whatever is proved of it holds for the original series only if the
    /// guess is right.
    pub fn series(&self) -> &Series<R> {
        &self.series
    }
}

impl<R: Ring> Series<R> {
    /// The first of a rational function, a polynomial equation and a recurrence that fits so many first terms, or
    /// those before an O() term, with enough to spare. `None` says that none was found, and not that there is none.
    ///
    /// A fraction may have up to 4,096 free coefficients, and an equation up to 600 and a degree of up to 23.
    /// With parameters, or over a number field, either may have up to 40, and the search ends at the budget.
    ///
    /// # Errors
    /// If the ring is neither Z nor one of this crate's exact fields, and as [`Series::coefficient`].
    pub fn guess(&self, terms: usize) -> Result<Option<Guess<R>>> {
        let ring = self.ring();
        if !is_exact_domain(ring) {
            bail!(
                Domain,
                "guessing needs Z or an exact field, and {} is not known to be one",
                ring.name()
            );
        }
        let terms = self.coefficients(self.known_terms(terms)?)?;
        let swells = !ring.is_finite()
            && terms.iter().any(|c| ring.table(Internal).to_rational(c).is_none());
        let _search = swells.then(|| Search::begin("an equation that fits the terms"));
        budget::stoppable(|| {
            let data = Data::new(ring, terms);
            for (kind, length) in searches(swells, data.length()) {
                if let Some(guess) = data.guess(kind, length)? {
                    return Ok(Some(guess));
                }
            }
            Ok(None)
        })
    }
}

struct Data<R: Ring> {
    all: Poly<R>,
    count: usize,
    /// The number of zeros at the start.
    order: usize,
    /// Its terms lie at multiples of this distance from the first.
    stride: usize,
}

impl<R: Ring> Data<R> {
    fn new(ring: &R, terms: Vec<R::Element>) -> Data<R> {
        let (count, all) = (terms.len(), Poly::trusted(ring.clone(), terms));
        let stride = shapes::steps(&all).into_iter().fold(0, num_integer::gcd).max(1);
        Data { order: all.order(), stride, all, count }
    }

    fn length(&self) -> usize {
        self.count - self.order
    }

    /// The terms that went into a relation, with the zeros between them.
    fn used(&self, pattern: &Pattern) -> usize {
        pattern.used.max(self.stride * pattern.unknowns(self.stride))
    }

    /// Whether the terms that a relation leaves over are unlikely to fit by chance. Only those count that the stride
    /// allows, and they must outlast the gaps of the weights, which might be truncations of sparse series.
    fn is_convincing(&self, kind: Kind, pattern: &Pattern) -> bool {
        let used = self.used(pattern) + 2 * pattern.gap.saturating_sub(2 * self.stride);
        let (ring, last) = (self.all.ring(), (self.order + used..self.count).step_by(self.stride));
        let spare = last.len();
        let (least_terms, least_bits) = if kind == Kind::Rational { (3, 12) } else { (5, 20) };
        let bits = match ring.characteristic() {
            p if ring.is_finite() => spare as u64 * (p.bits() - 1) / 2,
            _ => last
                .map(|n| self.all.coefficient(n))
                .map(|c| {
                    if ring.is_zero(&c) {
                        1
                    } else {
                        2 + ring.bits(&c).saturating_sub(ring.bits(&ring.one()))
                    }
                })
                .sum(),
        };
        // A gap in a sparse series confirms nothing.
        let is_gap = self.order + used >= self.all.len() && 2 * used > self.length();
        spare >= least_terms && bits >= least_bits && !is_gap
    }

    fn guess(&self, kind: Kind, length: usize) -> Result<Option<Guess<R>>> {
        let (ring, head) = (self.all.ring(), self.all.tail(self.order).truncate(length));
        let fractions: Option<Vec<_>> = head
            .coefficients()
            .iter()
            .chain([&ring.zero()])
            .map(|c| ring.table(Internal).to_rational(c))
            .collect();
        let fits = |pattern: &Pattern| {
            self.used(pattern) + 2 <= length && self.is_convincing(kind, pattern)
        };
        let candidates = match &fractions {
            Some(fractions) => lifting::candidates(kind, fractions, length, self.order, &fits)?
                .into_iter()
                .map(|found| Candidate {
                    weights: integer_images(ring, &found.weights),
                    pattern: found.pattern,
                })
                .collect(),
            None => shapes::candidates(kind, &head, length, self.order, &fits)?,
        };
        for Candidate { mut weights, pattern } in candidates {
            without_scalar(&mut weights.iter_mut().collect::<Vec<_>>());
            let confirmed = self.solved(kind, weights, self.order + pattern.used).and_then(
                |(relation, series)| {
                    let agrees = series.truncate(self.count)? == self.all;
                    Ok(agrees.then(|| Guess {
                        relation,
                        spare: self.length() - pattern.used,
                        series,
                    }))
                },
            );
            match confirmed {
                Err(stop) if matches!(stop.kind(), ErrorKind::Cancelled | ErrorKind::Budget) => {
                    return Err(stop);
                }
                Ok(Some(guess)) => return Ok(Some(guess)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The equation for these weights, and its solution from no more than `used` terms.
    fn solved(
        &self,
        kind: Kind,
        weights: Vec<Poly<R>>,
        used: usize,
    ) -> Result<(Relation<R>, Series<R>)> {
        let (ring, allowance) = (self.all.ring(), Allowance::unlimited());
        let arithmetic = Arithmetic::new(ring, &allowance);
        let initial = |count: usize| match count > used.max(1) {
            true => Err(crate::error::error!(Domain, "the equation does not fix the spare terms")),
            false => Ok((0..count).map(|n| self.all.coefficient(n)).collect()),
        };
        Ok(match kind {
            Kind::Rational => {
                let (above, below) = (-weights[0].shift(self.order), &weights[1]);
                let first = below.coefficient(0);
                let (above, below) = above
                    .unscale(&first)
                    .zip(below.unscale(&first))
                    .unwrap_or((above, below.clone()));
                (Relation::Rational(above.clone(), below.clone()), Series::rational(above, below))
            }
            Kind::Algebraic => {
                let rows =
                    weights.iter().rev().enumerate().rev().map(|(k, c)| c.shift(k * self.order));
                let rows = arithmetic.stripped(rows.collect())?;
                let initial =
                    initial(branch_length(&arithmetic, &rows, &self.all.clone().into())?)?;
                let polynomial = plane(ring, rows);
                (
                    Relation::Algebraic(polynomial.clone()),
                    Series::from_algebraic_equation(&polynomial, initial),
                )
            }
            Kind::Holonomic => {
                let recurrence = self.recurrence(&weights)?.reduced(&allowance)?;
                let count = if ring.characteristic().is_zero() {
                    recurrence.determining_terms()?
                } else {
                    recurrence.start().max(self.order + 1)
                };
                let series = Series::from_recurrence(&recurrence, initial(count)?);
                (Relation::Holonomic(recurrence), series)
            }
        })
    }

    /// The recurrence from the weights of 1 and of the series of the n^j a(n).
    fn recurrence(&self, weights: &[Poly<R>]) -> Result<Recurrence<R>> {
        let (ring, nonzero) = (self.all.ring(), || weights[1..].iter().filter(|c| !c.is_zero()));
        let (first, end) = (
            nonzero().map(Poly::order).min().unwrap_or(0),
            nonzero().map(Poly::len).max().unwrap_or(0),
        );
        let coefficient = |i: usize| {
            let in_index =
                self.all.with(weights[1..].iter().map(|c| c.coefficient(first + i)).collect());
            in_index.compose(&falling(ring, -(i as i64), 1))
        };
        let start = if weights[0].is_zero() {
            0
        } else {
            (self.order + weights[0].len()).saturating_sub(first)
        };
        Recurrence::new((0..end - first).map(coefficient).collect(), start)
    }
}
