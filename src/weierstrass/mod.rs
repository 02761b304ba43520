//! Weierstrass preparation and division, lazy in both x and π, with honest precision.
//!
//! This is Theorem 1.3 and section 5 of Elliott, *Factorizing formal power series over principal
//! ideal domains*. The input is a series over a [`Completion`]; [`Completion::embed`] makes one
//! from a series over the ring. Its coefficients may be inexact and it may be truncated: each
//! result then has every digit that [`Bound`] supports, and no more.
//!
//! [`Preparation`] is for bounded coefficients and the open unit disc. [`Disc`] is for any closed disc on which the series converges.
//!
//! ```
//! use seriatim::{Integers, Qp, Series, weierstrass::Preparation};
//!
//! let x = Series::x(Integers);
//! let f = 3 * (1 - 4 * &x).sqrt() + x.pow(2);
//! let prepared = Preparation::new(&Qp::with_prime(3)?.embed(&f)?)?;
//! assert_eq!((prepared.mu(), prepared.lambda()), (0, 2));
//! assert_eq!(prepared.polynomial().coefficient(0).modulo(2)?, 3.into());
//! # Ok::<(), seriatim::Error>(())
//! ```

mod disc;
mod division;
mod filtered;
mod invariants;
mod multivariate;
mod remainder;
mod resultant;

use crate::engine::recipe::{Stamp, stamp};
pub use crate::local::bound::Bound;
use crate::order;
pub use disc::Disc;
pub use division::Division;
pub use filtered::{Filtration, prepare_filtered, proposition_5_1_needs, proposition_5_1_supports};
pub use invariants::mu_upper_bound;
pub(crate) use invariants::{TERMS_BEFORE_NORM, of_series, scan};
pub use multivariate::{MultiPoly, MultiSeries};

use crate::algebra::pid::{Completion, Lifter, Pid, Value, ceiling};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::lazy::{Exclusive, Trust};
use crate::engine::padic::{Lift, Sample};
use crate::engine::relation::unless_stopped;
use crate::engine::series::{Origin, Series};
use crate::error::{ErrorKind, Result};
use crate::limit;
use crate::local::{
    Divisors, Effort, LocalFactor, LocalFactorization, Norm, Partial, Separation, Source,
    primitive_at,
};
use invariants::Invariants;
use remainder::Divider;
use std::fmt;
use std::sync::Arc;

/// f = π^mu U P, with U a unit and P a Weierstrass polynomial of degree lambda.
#[derive(Clone)]
pub struct Preparation<R: Pid> {
    engine: Arc<Engine<R>>,
    polynomial: Poly<Completion<R>>,
    unit: Series<Completion<R>>,
}

/// A series, to be divided by π^shift.
#[derive(Clone)]
struct Scaled<R: Pid> {
    series: Series<Completion<R>>,
    shift: i64,
}

type Sources<R> = Vec<(Source<R>, usize)>;

struct Engine<R: Pid> {
    input: Scaled<R>,
    /// A series with the same Weierstrass polynomial: the numerator, if the input is rational.
    core: Scaled<R>,
    lambda: usize,
    norm: Option<Arc<Norm<R>>>,
    trust: Trust,
    /// P for the continuation of the input by zeros.
    lifted: Arc<Lift<R>>,
    /// It is held while that is lifted.
    lifting: Exclusive<()>,
    /// The call that made it. That gives the preparation, the coefficients of P, and U.
    call: Stamp,
}

impl<R: Pid> Preparation<R> {
    /// Finds mu and lambda, and computes nothing else yet.
    ///
    /// A polynomial or rational series may have any mu, and so may the image of an algebraic one and a
    /// [p-adic L-function](crate::iwasawa). For any other, the formula may prove a least valuation, and the series is
    /// searched for a coefficient that has it. If the formula proves none, the series is [trusted](Preparation::trusted) to be
    /// integral. Terms that were given one by one are checked at once, up to x^1023.
    ///
    /// # Errors
    /// If the series is zero or not integral; or, undecided, if no unit coefficient is found within
    /// the budget or before the known terms and digits end, or a denominator is not known to be free of
    /// zeros in the open unit disc. See [`mu_upper_bound`]. A rational series that is not visibly
    /// integral must be small enough to write out.
    pub fn new(f: &Series<Completion<R>>) -> Result<Preparation<R>> {
        Preparation::build(f, f.mu_of_l_function())
    }

    /// As [`Preparation::new`], on the caller's word that π^mu divides every coefficient.
    ///
    /// # Errors
    /// If a coefficient contradicts that, or none of valuation mu is found.
    pub fn with_mu(f: &Series<Completion<R>>, mu: i64) -> Result<Preparation<R>> {
        Preparation::build(f, Some(mu))
    }

    fn build(f: &Series<Completion<R>>, asserted: Option<i64>) -> Result<Preparation<R>> {
        budget::stoppable(|| {
            let norm = Norm::of(f);
            let Invariants { core, mu, lambda, trust } =
                invariants::find(f, asserted, norm.as_deref())?;
            let trust = f.trust().and(&trust);
            let series = asserted.map_or_else(|| f.clone(), |mu| f.vouched(mu));
            let (completion, input) = (f.ring(), Scaled { series, shift: mu });
            let (lifted, lifting) = (Lift::new(lambda), Exclusive::new(()));
            let call = stamp!(Preparation, completion, f, asserted);
            let engine =
                Arc::new(Engine { input, core, lambda, norm, trust, lifted, lifting, call });
            let (shared, lifted) = (Arc::clone(&engine), Some(Arc::clone(&engine.lifted)));
            let polynomial =
                completion.monic(completion.lazy_coefficients(lambda, 0, lifted, move |digits| {
                    if let Some(polynomial) = shared.through_norm(digits)? {
                        return Ok((polynomial, vec![digits; lambda]));
                    }
                    let (bound, sample, trusted) = shared.read(digits)?;
                    Ok((
                        shared.lift(
                            &bound,
                            &sample.poly,
                            trusted.iter().copied().max().unwrap_or(1),
                        )?,
                        trusted,
                    ))
                }));
            let polynomial = polynomial.trusting(&engine.trust);
            polynomial.stamp(&engine.call.part(1));
            Ok(Preparation { unit: division::unit(&engine), polynomial, engine })
        })
    }

    /// What the preparation rests on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    pub fn trusted(&self) -> Vec<String> {
        self.trust().sentences()
    }

    pub(crate) fn trust(&self) -> &Trust {
        &self.engine.trust
    }

    #[cfg(feature = "save")]
    pub(crate) fn call(&self) -> &Stamp {
        &self.engine.call
    }

    /// The exponent of π.
    pub fn mu(&self) -> i64 {
        self.engine.input.shift
    }

    /// The degree of P.
    pub fn lambda(&self) -> usize {
        self.engine.lambda
    }

    /// P, which is monic and x^lambda modulo π.
    pub fn polynomial(&self) -> &Poly<Completion<R>> {
        &self.polynomial
    }

    /// U.
    pub fn unit(&self) -> &Series<Completion<R>> {
        &self.unit
    }

    /// The bound that governs requests for up to `digits` digits. Reading P to that precision reads
    /// no more of the series than its [`Bound::terms_needed`], or the lambda + 1 terms read already,
    /// unless many small requests have made P double its digits.
    ///
    /// # Errors
    /// If a coefficient cannot be read.
    pub fn bound(&self, digits: usize) -> Result<Bound> {
        self.engine.bound(digits)
    }

    /// How many terms of the series so many digits of P are computed from.
    ///
    /// That is what the [bound](Preparation::bound) asks for, but at least lambda + 1, unless the series or its known terms
    /// end sooner. Elliott's Proposition 5.1 asks for lambda + 1 terms for each digit.
    ///
    /// # Errors
    /// If a coefficient cannot be read.
    pub fn terms_read(&self, digits: usize) -> Result<usize> {
        budget::stoppable(|| {
            let (f, needed) = (
                &self.engine.core.series,
                self.bound(digits)?.terms_needed(digits).max(self.lambda() + 1),
            );
            let needed = needed.min(f.shape().support);
            if f.shape().truncated { f.known_terms(needed) } else { Ok(needed) }
        })
    }

    /// For each coefficient of P below the leading 1, how many digits the input supports, up to
    /// `limit`. It does not compute them.
    ///
    /// # Errors
    /// If a coefficient cannot be read.
    pub fn supported_digits(&self, limit: usize) -> Result<Vec<usize>> {
        budget::stoppable(|| match self.engine.divisors(limit)? {
            Some(_) => Ok(vec![limit; self.lambda()]),
            None => Ok(self.engine.read(limit)?.2),
        })
    }

    /// Divides: g = q f + r, with r a polynomial of degree below lambda.
    ///
    /// # Errors
    /// If `g` is over another ring, and as [`Series::evaluate`] at the zeros of P.
    pub fn divide(&self, g: &Series<Completion<R>>) -> Result<Division<R>> {
        budget::stoppable(|| {
            let field = self.polynomial.ring();
            check_operands(field, g.ring())?;
            let call = stamp!(Division, field, &self.engine.call, g);
            let bounded = division::divide(&self.engine, g, call.clone());
            match &bounded {
                Ok(division)
                    if division.trust.sentences().len()
                        == self.trust().and(g.trust()).sentences().len() =>
                {
                    return bounded;
                }
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return bounded,
                _ => g.verify()?,
            }
            // The dividend is not proved to be bounded, and may still converge at the zeros.
            let divider = Divider::new(&self.polynomial)?;
            if g.proved_tail(divider.radius)?.is_none() {
                return bounded;
            }
            let unit = self.unit.scale(&field.element(field.prime().clone()).pow(self.mu()));
            divider.division(
                g,
                &g.reach(divider.radius)?.0,
                &unit,
                self.trust().and(g.trust()),
                call,
            )
        })
    }

    /// The irreducible factors of P, and so the zeros of f in the open unit disc: Elliott's
    /// Algorithm 5.4. Each has the digits that the input supports.
    ///
    /// # Errors
    /// Undecided, if inexact input does not separate the factors or the budget runs out on what
    /// may be a repeated factor.
    pub fn factors(&self) -> Result<LocalFactorization<R>> {
        let call = stamp!(PreparedFactors, self.polynomial.ring(), &self.engine.call);
        Ok(self.factors_partly()?.whole()?.stamped(call))
    }

    /// Those of the factors that are decided.
    pub(crate) fn factors_partly(&self) -> Result<Partial<R>> {
        budget::stoppable(|| {
            let completion = self.polynomial.ring();
            let (zeros, sources) = self.engine.sources()?;
            let mut partial = Partial::new(completion.one());
            let mut factors =
                Vec::from_iter((zeros > 0).then(|| LocalFactor::x(completion, zeros)));
            for (source, multiplicity) in sources {
                for (separation, count) in
                    Separation::in_groups(completion, source, Effort::Complete)?
                {
                    factors.extend(partial.absorb(separation, multiplicity * count));
                }
            }
            order::sort_by_key(&mut factors, LocalFactor::degree);
            partial.found.factors =
                factors.into_iter().map(|factor| factor.trusting(&self.engine.trust)).collect();
            Ok(partial)
        })
    }
}

impl<R: Pid> fmt::Debug for Preparation<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Preparation(mu = {}, lambda = {})", self.mu(), self.lambda())
    }
}

/// The squarefree parts of a power of a polynomial, without its power of x.
fn squarefree_sources<R: Pid>(
    completion: &Completion<R>,
    f: &Poly<R>,
    exponent: usize,
) -> Result<Sources<R>> {
    let source =
        |(part, count)| (Source::Polynomial(primitive_at(completion, part)), count * exponent);
    Ok(f.tail(f.order()).squarefree_parts()?.into_iter().map(source).collect())
}

impl<R: Pid> Engine<R> {
    fn completion(&self) -> &Completion<R> {
        self.input.series.ring()
    }

    /// The power of x that divides the series exactly, and the parts of the rest with their multiplicities.
    fn sources(&self) -> Result<(usize, Sources<R>)> {
        let (Scaled { series, shift }, completion) = (&self.core, self.completion());
        if let Some(exact) = invariants::exact_polynomial(series)? {
            return Ok((exact.order(), squarefree_sources(completion, &exact, 1)?));
        }
        let zeros =
            series.coefficients(self.lambda)?.iter().take_while(|c| completion.is_zero(c)).count();
        let whole = || {
            vec![(
                Source::series(series.tail(zeros), *shift, self.lambda - zeros, self.norm.clone()),
                1,
            )]
        };
        Ok((zeros, self.written_power()?.unwrap_or_else(whole)))
    }

    /// The parts, if all zeros but those at 0 are those of one power or one rational function that is written out.
    fn written_power(&self) -> Result<Option<Sources<R>>> {
        let Some(Origin::Embedded(embedding)) = self.core.series.origin() else { return Ok(None) };
        let mut found = Vec::new();
        for (base, exponent) in embedding.powers()?.into_iter().flatten() {
            let base: Series<Completion<R>> = base.typed();
            let own = unless_stopped(invariants::find(&base, None, None))?;
            let Some(Invariants { mu, lambda, .. }) = own.filter(|own| own.trust.is_empty()) else {
                return Ok(None);
            };
            let zeros =
                base.coefficients(lambda)?.iter().take_while(|c| base.ring().is_zero(c)).count();
            if lambda > zeros {
                let power =
                    || vec![(Source::series(base.tail(zeros), mu, lambda - zeros, None), exponent)];
                found.push(match invariants::exact_polynomial(&base)? {
                    Some(exact) => Some(squarefree_sources(base.ring(), &exact, exponent)?),
                    None => (exponent > 1).then(power),
                });
            }
        }
        Ok(found.pop().flatten().filter(|_| found.is_empty()))
    }

    /// The power of x in P and its other factors, if the norm is the cheaper way to so many digits.
    fn divisors(&self, digits: usize) -> Result<Option<(usize, Divisors<R>)>> {
        if self.norm.is_none() {
            return Ok(None);
        }
        let (zeros, sources) = self.sources()?;
        let divisors = sources[0].0.divisors(Some(self.bound(digits)?.terms_needed(digits)))?;
        Ok(divisors.map(|divisors| (zeros, divisors)))
    }

    /// P modulo π^digits, as the product of those.
    fn through_norm(&self, digits: usize) -> Result<Option<Poly<R>>> {
        let Some((zeros, divisors)) = self.divisors(digits)? else { return Ok(None) };
        let ring = self.completion().modulo(self.completion().admit(digits)?);
        let mut product = Poly::one(ring.clone()).shift(zeros);
        for (factor, multiplicity) in divisors {
            product *= ring.reduce_poly(&factor.lift(digits)?.poly).pow(multiplicity as u32);
        }
        Ok(Some(product.over(self.completion().base().clone())))
    }

    /// The least slope of the Newton polygon. A slope above `digits` is as good as that.
    fn bound(&self, digits: usize) -> Result<Bound> {
        let (Scaled { series, shift }, mut slope) =
            (&self.core, Value::from(digits.clamp(1, limit::MOST) as i64));
        for (i, c) in series
            .coefficients(self.lambda)?
            .iter()
            .enumerate()
            .filter(|(_, c)| !self.completion().is_zero(c))
        {
            let run = (self.lambda - i) as i64;
            let (enough, mut precision) = (ceiling(slope * run) as i64, 1);
            let floor = loop {
                let value = c.refined(shift + precision)?;
                if value.floor() < shift + precision || precision >= enough {
                    break value.floor() - shift;
                }
                precision = enough.min(2 * precision);
            };
            slope = slope.min(Value::new(floor, run));
        }
        Ok(Bound::with_slope(self.lambda, slope))
    }

    /// What P needs of the input for this many digits, and how many that gives each coefficient.
    fn read(&self, digits: usize) -> Result<(Bound, Sample<R>, Vec<usize>)> {
        let bound = self.bound(digits)?;
        let terms = bound.terms_needed(digits).max(self.lambda + 1);
        let sample = self
            .core
            .series
            .sample(self.core.shift, terms, |j| bound.digits_needed(j, digits).max(1))?;
        let trusted = (0..self.lambda)
            .map(|i| bound.polynomial_digits(&sample.unknown, i).min(digits))
            .collect();
        Ok((bound, sample, trusted))
    }

    /// The Weierstrass polynomial of `f` modulo π^digits, by Newton's iteration from what is known.
    fn lift(&self, bound: &Bound, f: &Poly<R>, digits: usize) -> Result<Poly<R>> {
        self.lifting.with(|()| {
            let start = || (Poly::one(f.ring().clone()).shift(self.lambda), 1);
            let (known, reached) = self.lifted.best().map_or_else(start, Arc::unwrap_or_clone);
            if reached >= digits || self.lambda == 0 {
                return Ok(known);
            }
            let f = self.completion().modulo(digits).reduce_poly(f).over(f.ring().clone());
            let mut lifter =
                Lifter::resume(self.completion(), &f.truncate(2 * self.lambda), known, reached)?;
            let source = |digits| Ok(f.truncate(bound.terms_needed(digits) + 2 * self.lambda));
            let factor = lifter.lift(self.completion(), digits, source)?;
            self.lifted.keep(factor, digits);
            Ok(factor.clone())
        })
    }
}
