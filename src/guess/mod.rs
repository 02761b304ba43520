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

mod lifting;
mod number;
mod shapes;

pub use number::NumberGuess;

use crate::budget;
use crate::error::{ErrorKind, Result, bail};
use crate::poly::{Poly, PolyRing};
use crate::relation::minimal::{branch_length, plane};
use crate::relation::{Allowance, Arithmetic, Recurrence, falling, integer_images, without_scalar};
use crate::ring::{Internal, Ring, is_exact_domain};
use crate::series::Series;
use num_traits::Zero;
use shapes::{Candidate, Kind};

/// The terms that are searched, after any first zeros: for a fraction, and for an equation. The rest confirm.
const FRACTION_STAGES: [usize; 3] = [64, 512, 4096];
const EQUATION_STAGES: [usize; 2] = [128, 600];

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

    /// The number of terms that only confirmed it: all that there were, less its free coefficients.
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
        budget::stoppable(|| {
            let stages = [
                (Kind::Rational, &FRACTION_STAGES[..]),
                (Kind::Algebraic, &EQUATION_STAGES),
                (Kind::Holonomic, &EQUATION_STAGES),
            ];
            let data = Data::new(ring, terms);
            for (kind, lengths) in stages {
                let shorter = std::iter::once(&0).chain(lengths);
                for (&length, _) in lengths
                    .iter()
                    .zip(shorter)
                    .filter(|(_, shorter)| **shorter < data.length().max(1))
                {
                    if let Some(guess) = data.guess(kind, length.min(data.length()))? {
                        return Ok(Some(guess));
                    }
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
}

impl<R: Ring> Data<R> {
    fn new(ring: &R, terms: Vec<R::Element>) -> Data<R> {
        let (count, all) = (terms.len(), Poly::trusted(ring.clone(), terms));
        Data { order: all.order(), all, count }
    }

    fn length(&self) -> usize {
        self.count - self.order
    }

    /// Whether the last terms are unlikely to fit by chance.
    fn is_convincing(&self, kind: Kind, spare: usize) -> bool {
        let (ring, last) = (self.all.ring(), self.count - spare..self.count);
        let (least_terms, least_bits) = if kind == Kind::Rational { (3, 12) } else { (5, 20) };
        let bits = match ring.characteristic() {
            p if ring.is_finite() => spare as u64 * (p.bits() - 1) / 2,
            _ => last
                .clone()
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
        let is_gap = last.start >= self.all.len() && 2 * spare < self.length();
        spare >= least_terms && bits >= least_bits && !is_gap
    }

    fn guess(&self, kind: Kind, length: usize) -> Result<Option<Guess<R>>> {
        let (ring, head) = (self.all.ring(), self.all.tail(self.order).truncate(length));
        let fractions: Option<Vec<_>> = head
            .coefficients()
            .iter()
            .chain([&ring.zero()])
            .map(|c| ring.to_rational(c, Internal))
            .collect();
        let fits = |unknowns: usize| {
            unknowns + 2 <= length && self.is_convincing(kind, self.length() - unknowns)
        };
        let candidates = match &fractions {
            Some(fractions) => lifting::candidates(kind, fractions, length, self.order, &fits)?
                .into_iter()
                .map(|Candidate { weights, unknowns }| Candidate {
                    weights: integer_images(ring, &weights),
                    unknowns,
                })
                .collect(),
            None => shapes::candidates(kind, &head, length, self.order, &fits)?,
        };
        for Candidate { mut weights, unknowns } in candidates {
            without_scalar(&mut weights.iter_mut().collect::<Vec<_>>());
            let confirmed =
                self.solved(kind, weights, self.order + unknowns).and_then(|(relation, series)| {
                    let agrees = series.truncate(self.count)? == self.all;
                    Ok(agrees.then(|| Guess { relation, spare: self.length() - unknowns, series }))
                });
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
