//! The content and the zeros of an algebraic series, from those of a polynomial that it divides.
//!
//! If f g = N, then finitely many terms of f and g give upper bounds for their contents, and for the multiplicity in
//! f of each factor of N. The bounds fall to the true values, and those have a known sum. `docs/precision.md` has
//! the proof.

use super::approximant::{Approximant, Source};
use super::bound::Bound;
use super::montes::{Effort, Separation};
use super::primitive_at;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Internal, Table};
use crate::budget::{self, Search};
use crate::engine::lazy::Exclusive;
use crate::engine::padic::Embedding;
use crate::engine::relation::Allowance;
use crate::engine::series::{Origin, Series};
use crate::error::{Error, ErrorKind, Result, bail, error};
use std::sync::Arc;

/// A lift that would read so many terms of the series seeks the norm.
const LONG_READ: usize = 512;
/// The series is tried by itself for so many rounds, each with twice the digits of the last.
const DIRECT_ROUNDS: usize = 3;
/// A series that is not proved to be bounded is checked on at least and at most so many terms.
const CHECKED_TERMS: [usize; 2] = [256, 4096];

/// Irreducible Weierstrass polynomials other than x, with multiplicities.
pub type Divisors<R> = Vec<(Arc<Approximant<R>>, usize)>;

/// N, which is sought when it is needed.
pub struct Norm<R: Pid> {
    series: Series<Completion<R>>,
    embedding: Arc<Embedding>,
    state: Exclusive<State<R>>,
}

struct State<R: Pid> {
    /// The length of a read from which N is next sought.
    next_attempt: usize,
    multiple: Option<Arc<Multiple<R>>>,
    divisors: Option<Divisors<R>>,
}

pub struct Multiple<R: Pid> {
    /// N without its content and its power of x.
    pub polynomial: Poly<R>,
    content: i64,
    length: usize,
    cofactor: Series<Completion<R>>,
}

fn unbounded<R: Pid>(completion: &Completion<R>) -> Error {
    error!(Domain, "the coefficients of the series are unbounded in {completion:?}")
}

impl<R: Pid> Norm<R> {
    pub fn new(series: &Series<Completion<R>>, embedding: Arc<Embedding>) -> Arc<Norm<R>> {
        let state =
            Exclusive::new(State { next_attempt: LONG_READ, multiple: None, divisors: None });
        Arc::new(Norm { series: series.clone(), embedding, state })
    }

    /// `None` unless the series is the image of an exact one.
    pub fn of(series: &Series<Completion<R>>) -> Option<Arc<Norm<R>>> {
        let Origin::Embedded(embedding) = series.origin()? else { return None };
        embedding.may_have_norm().then(|| Norm::new(series, Arc::clone(embedding)))
    }

    /// N, unless it is not found. It may cost a fraction of a `read` of so many terms, or else the budget.
    pub fn multiple(&self, read: Option<usize>) -> Result<Option<Arc<Multiple<R>>>> {
        self.state.with(|state| {
            if state.multiple.is_some()
                || read.map_or(state.next_attempt == usize::MAX, |read| read < state.next_attempt)
            {
                return Ok(state.multiple.clone());
            }
            let allowance = read.map_or_else(Allowance::unlimited, |read| {
                Allowance::new((read as f64).powi(2) / 32.0)
            });
            let search = read.is_none().then(|| Search::begin("the equation of a series"));
            let found = budget::stoppable(|| self.embedding.norm(&allowance));
            drop(search);
            match found {
                Ok(Some((whole, cofactor))) => {
                    state.multiple = self
                        .prepared(whole.typed(self.series.ring()), cofactor.typed())?
                        .map(Arc::new)
                }
                Ok(None) => bail!(Domain, "zero has no preparation"),
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
                Err(stop) if stop.kind() == ErrorKind::Budget => budget::poll()?,
                Err(_) if allowance.is_spent() => {
                    state.next_attempt = read.unwrap_or(0).saturating_mul(2)
                }
                Err(_) => state.next_attempt = usize::MAX,
            }
            Ok(state.multiple.clone())
        })
    }

    fn prepared(
        &self,
        whole: Poly<Completion<R>>,
        cofactor: Series<Completion<R>>,
    ) -> Result<Option<Multiple<R>>> {
        let completion = self.series.ring();
        let Some([cleared]) = completion.cleared([&whole])? else { return Ok(None) };
        let polynomial = primitive_at(completion, cleared.tail(cleared.order()));
        let content = Series::from(whole).certain_content()?;
        Ok(content.map(|content| Multiple { polynomial, content, length: cleared.len(), cofactor }))
    }

    /// Fails if a term near enough to show a fault of this N has a valuation below mu.
    fn check(&self, multiple: &Multiple<R>, mu: i64) -> Result<()> {
        let ring = multiple.polynomial.ring();
        let height =
            multiple.polynomial.coefficients().iter().map(|c| ring.bits(c)).max().unwrap_or(0)
                as usize;
        // Coefficients that are polynomials grow in two directions.
        let count = if ring.table(Internal).to_rational(&ring.one()).is_some() {
            CHECKED_TERMS[0] + 4 * (multiple.length + height)
        } else {
            16 + 2 * multiple.length
        };
        self.series.inspect(count.min(CHECKED_TERMS[1]), &|j, c| c.check_at_least(j, mu)).map(drop)
    }

    /// Mu and lambda; `None` if N is not found.
    pub fn invariants(&self) -> Result<Option<(i64, usize)>> {
        let Some(multiple) = self.multiple(None)? else { return Ok(None) };
        let mut count = 1;
        let mu = loop {
            let bounds =
                self.series.least_valuation(count)?.zip(multiple.cofactor.least_valuation(count)?);
            match bounds {
                Some((ours, theirs)) if ours + theirs == multiple.content => break ours,
                Some((ours, theirs)) if ours + theirs < multiple.content => {
                    return Err(unbounded(self.series.ring()));
                }
                // The two Weierstrass degrees add up to that of N.
                _ if count >= multiple.length => return Err(unbounded(self.series.ring())),
                _ => count = multiple.length.min(2 * count),
            }
        };
        self.check(&multiple, mu)?;
        for (lambda, c) in self.series.coefficients(count)?.iter().enumerate() {
            if c.refined(mu + 1)?.valuation() == Some(mu) {
                return Ok(Some((mu, lambda)));
            }
        }
        Ok(None)
    }
}

/// The divisors of a polynomial with a nonzero constant term.
pub fn divisors_of<R: Pid>(
    completion: &Completion<R>,
    polynomial: &Poly<R>,
) -> Result<Divisors<R>> {
    let separate = |f: Poly<R>, effort| {
        Separation::near_zero(completion, Source::Polynomial(primitive_at(completion, f)), effort)
    };
    let quick = separate(polynomial.clone(), Effort::OneRound)?;
    if quick.unresolved == 0 {
        return Ok(quick.factors.into_iter().map(|factor| (factor, 1)).collect());
    }
    let mut all = Vec::new();
    for (part, multiplicity) in polynomial.squarefree_parts()? {
        all.extend(
            separate(part, Effort::Complete)?
                .factors
                .into_iter()
                .map(|factor| (factor, multiplicity)),
        );
    }
    Ok(all)
}

impl<R: Pid> Source<R> {
    /// The multiplicity in this series of each divisor of a multiple of it.
    pub fn multiplicities(&self, candidates: &Divisors<R>) -> Result<Vec<usize>> {
        let mut bounds: Vec<usize> = candidates.iter().map(|(_, most)| *most).collect();
        let Some(completion) = candidates.first().map(|(factor, _)| factor.completion()) else {
            return Ok(bounds);
        };
        let (degree, mut digits) =
            (self.weierstrass_degree(completion), self.constant_order(completion)? + 2);
        loop {
            let total: usize = candidates
                .iter()
                .zip(&bounds)
                .map(|((factor, _), count)| factor.degree() * count)
                .sum();
            match total.cmp(&degree) {
                std::cmp::Ordering::Less => return Err(unbounded(completion)),
                std::cmp::Ordering::Equal => return Ok(bounds),
                std::cmp::Ordering::Greater => budget::poll()?,
            }
            let ring = completion.modulo(completion.admit(digits)?);
            for ((factor, _), count) in
                candidates.iter().zip(&mut bounds).filter(|(_, count)| **count > 0)
            {
                let terms = Bound::with_slope(factor.degree() * *count, factor.slope())
                    .terms_needed(digits);
                let head = ring.reduce_poly(&self.sample(terms, digits)?.poly);
                let expansion = Modulus::new(ring.reduce_poly(&factor.lift(digits)?.poly))
                    .expand(&head, *count);
                *count = expansion.iter().take_while(|digit| digit.is_zero()).count();
            }
            digits *= 2;
        }
    }

    /// The divisors of a series, as factors of its norm. With `read`, only if that is cheaper than so many terms.
    pub fn divisors(&self, read: Option<usize>) -> Result<Option<Divisors<R>>> {
        let Source::Series { norm: Some(norm), shift, .. } = self else { return Ok(None) };
        let pays = |multiple: &Arc<Multiple<R>>| {
            read.is_none_or(|read| read >= LONG_READ.max(4 * multiple.length))
        };
        let Some(multiple) = norm.multiple(read)?.filter(pays) else { return Ok(None) };
        norm.state.with(|state| {
            if state.divisors.is_none() {
                norm.check(&multiple, *shift)?;
                let candidates = divisors_of(norm.series.ring(), &multiple.polynomial)?;
                let counts = self.multiplicities(&candidates)?;
                let all =
                    candidates.into_iter().zip(counts).map(|((factor, _), count)| (factor, count));
                state.divisors = Some(all.filter(|(_, count)| *count > 0).collect());
            }
            Ok(state.divisors.clone())
        })
    }
}

impl<R: Pid> Separation<R> {
    /// The factors of the Weierstrass polynomial of a source, in groups that share a multiplicity.
    pub fn in_groups(
        completion: &Completion<R>,
        source: Source<R>,
        effort: Effort,
    ) -> Result<Vec<(Separation<R>, usize)>> {
        if let Source::Series { norm: Some(_), .. } = source {
            let direct = Separation::in_rounds(completion, source.clone(), effort, DIRECT_ROUNDS)?;
            if direct.unresolved == 0 || effort == Effort::UntilSplit && direct.parts() > 1 {
                return Ok(vec![(direct, 1)]);
            }
            if let Some(divisors) = source.divisors(None)? {
                let group = |(factor, count)| {
                    (Separation { factors: vec![factor], ..Separation::empty() }, count)
                };
                let polygons = Separation { polygons: direct.polygons, ..Separation::empty() };
                return Ok(divisors.into_iter().map(group).chain([(polygons, 1)]).collect());
            }
        }
        Ok(vec![(Separation::near_zero(completion, source, effort)?, 1)])
    }
}
