//! One separated factor, lifted on demand, with the digits that inexact input supports.

use super::bound::Bound;
use super::norm::Norm;
use super::valuation::Valuation;
use crate::algebra::pid::{Completion, Lifter, Pid, Start, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::lazy::Exclusive;
use crate::engine::padic::{Lift, Sample};
use crate::engine::series::Series;
use crate::error::{Result, error};
use once_cell::sync::OnceCell;
use std::borrow::Cow;
use std::sync::Arc;

/// The digits of a lazy constant term that are searched for its valuation, in turn.
const GLANCES: [i64; 3] = [32, 512, 8192];

/// What is being factored. It is integral, and π does not divide it.
#[derive(Clone)]
pub enum Source<R: Pid> {
    Polynomial(Poly<R>),
    /// A series over π^shift, with its Weierstrass degree.
    Series {
        series: Series<Completion<R>>,
        shift: i64,
        degree: usize,
        /// Whether it is a polynomial whose zeros of every valuation matter, so that it is never cut.
        whole: bool,
        /// That of the series before its power of x was taken out.
        norm: Option<Arc<Norm<R>>>,
    },
}

impl<R: Pid> Source<R> {
    /// A series over π^shift, for its zeros of positive valuation.
    pub fn series(
        series: Series<Completion<R>>,
        shift: i64,
        degree: usize,
        norm: Option<Arc<Norm<R>>>,
    ) -> Source<R> {
        Source::Series { series, shift, degree, whole: false, norm }
    }

    /// Whether the coefficients are lazy, so that a repeated factor cannot be seen.
    pub fn is_lazy(&self) -> bool {
        matches!(self, Source::Series { .. })
    }

    /// Whether a sample has only the first terms.
    pub fn is_cut(&self) -> bool {
        matches!(self, Source::Series { whole: false, .. })
    }

    pub fn weierstrass_degree(&self, completion: &Completion<R>) -> usize {
        match self {
            Source::Polynomial(f) => {
                f.coefficients().iter().take_while(|c| completion.order(c) != Some(0)).count()
            }
            Source::Series { degree, .. } => *degree,
        }
    }

    /// The valuation of the constant term, or as much of it as inexact input shows.
    pub fn constant_order(&self, completion: &Completion<R>) -> Result<usize> {
        let (series, shift) = match self {
            Source::Polynomial(f) => return Ok(completion.order(&f.coefficient(0)).unwrap_or(0)),
            Source::Series { series, shift, .. } => (series, shift),
        };
        let constant = series.coefficient(0)?;
        if constant.exact().is_some() {
            return Ok((constant.valuation()?.unwrap_or(0) - shift).max(0) as usize);
        }
        // The digits may be dear if the series comes from a rule, or if they are the terms of another. Then it gets one glance.
        let is_cheap =
            series.shape().given > 0 && completion.base().table(Internal).parameters().is_empty();
        for digits in GLANCES.into_iter().take(if is_cheap { usize::MAX } else { 1 }) {
            let floor = constant.refined(shift + digits)?.floor() - shift;
            if floor < digits {
                return Ok(floor.max(0) as usize);
            }
        }
        // A constant term that stays zero is left to the polygon, which may not need it.
        Ok(GLANCES[0] as usize)
    }

    /// A polynomial is given whole.
    pub fn sample(&self, terms: usize, digits: usize) -> Result<Sample<R>> {
        self.tapered(terms, &|_| digits)
    }

    /// The same, with coefficient j to `digits(j)` digits.
    fn tapered(&self, terms: usize, digits: &dyn Fn(usize) -> usize) -> Result<Sample<R>> {
        match self {
            Source::Polynomial(f) => Ok(Sample { poly: f.clone(), unknown: Vec::new() }),
            Source::Series { series, shift, whole, .. } => {
                series.sample(*shift, if *whole { usize::MAX } else { terms }, digits)
            }
        }
    }
}

/// A key polynomial of the degree of one factor, and closer to it than to any other. Values have π
/// at 1; see [`Start`].
pub struct Leaf<R: Pid> {
    pub valuation: Valuation<R>,
    pub key: Poly<R>,
    pub cut: Value,
    pub cofactor: Value,
    pub quality: Value,
    pub x: Option<Value>,
}

pub struct Approximant<R: Pid> {
    leaf: Leaf<R>,
    /// The valuation of the roots.
    slope: Value,
    source: Arc<Source<R>>,
    /// The lift so far, and what was unknown in the last input that it read.
    state: Exclusive<(Option<Lifter<R>>, Unknown)>,
    /// The factor to the most digits that all continuations share, however it was lifted.
    known: Arc<Lift<R>>,
    /// See [`Approximant::in_norm`].
    twin: OnceCell<Arc<Approximant<R>>>,
}

/// As in [`Sample::unknown`].
type Unknown = Vec<(usize, usize)>;

/// The factor of one continuation of the input, modulo a power of π.
pub struct Lifted<R: Pid> {
    pub poly: Poly<R>,
    /// The digits of each coefficient that every continuation shares.
    pub trusted: Vec<usize>,
    /// The terms of the normal form that every continuation shares.
    pub terms: usize,
}

impl<R: Pid> Approximant<R> {
    /// `constant` is the valuation of the constant term of the source.
    pub fn new(mut leaf: Leaf<R>, constant: usize, source: Arc<Source<R>>) -> Approximant<R> {
        if leaf.x.is_none() {
            leaf.quality = leaf.quality.max(-leaf.cofactor + constant as i64);
        }
        Approximant {
            slope: leaf.x.unwrap_or(leaf.quality),
            known: Lift::new(leaf.key.deg()),
            leaf,
            source,
            state: Exclusive::new((None, Vec::new())),
            twin: OnceCell::new(),
        }
    }

    pub fn completion(&self) -> &Completion<R> {
        self.leaf.valuation.completion()
    }

    pub(super) fn valuation(&self) -> &Valuation<R> {
        &self.leaf.valuation
    }

    pub fn source(&self) -> &Source<R> {
        &self.source
    }

    pub fn degree(&self) -> usize {
        self.leaf.key.deg()
    }

    pub fn ramification(&self) -> usize {
        self.leaf.valuation.ramification() as usize
    }

    pub fn slope(&self) -> Value {
        self.slope
    }

    /// The valuation of the constant term.
    pub fn constant_order(&self) -> usize {
        ceiling(self.slope * self.degree() as i64)
    }

    /// For each level, the value of its key, its ramification and its residue degree.
    pub fn invariants(&self) -> impl Iterator<Item = (Value, i64, i64)> {
        self.leaf.valuation.invariants()
    }

    /// Whether this is the whole Weierstrass polynomial of the source.
    pub fn is_whole(&self) -> bool {
        self.slope > 0.into() && self.degree() == self.source.weierstrass_degree(self.completion())
    }

    fn sample(&self, digits: usize) -> Result<Cow<'_, Poly<R>>> {
        match &*self.source {
            Source::Polynomial(f) => Ok(Cow::Borrowed(f)),
            _ => Ok(Cow::Owned(self.read(digits)?.poly)),
        }
    }

    /// What matters of the source to this precision. The later a term of a series, the fewer of its digits do.
    fn read(&self, digits: usize) -> Result<Sample<R>> {
        let slope = if self.source.is_cut() { self.slope } else { 0.into() };
        let gain = |j: usize| (slope * j.saturating_sub(2 * self.degree()) as i64).to_integer();
        self.source.tapered(self.reach(digits), &|j| digits.saturating_sub(gain(j) as usize).max(1))
    }

    /// The terms past which a series does not matter to this precision.
    fn reach(&self, digits: usize) -> usize {
        if self.source.is_cut() {
            ceiling(self.slope.recip() * digits as i64) + 2 * self.degree()
        } else {
            0
        }
    }

    /// Starts the lift, with an inverse of the cofactor that has the right value and residue.
    fn start(&self) -> Result<Lifter<R>> {
        let Leaf { valuation, key, cut, cofactor, quality, .. } = &self.leaf;
        let (completion, conductor, scale) =
            (self.completion(), valuation.conductor(), valuation.ramification());
        let (denominator, digits) = (ceiling(cofactor + conductor), ceiling(cofactor + cut) + 2);
        let (ring, field) = (completion.modulo(digits), valuation.field());
        let reduced = valuation.reduced(&ring);
        let linear = Modulus::new(ring.reduce_poly(key))
            .expand(&ring.reduce_poly(&*self.sample(digits)?), 2)
            .remove(1);
        let prime = ring.reduce_poly(&key.with(vec![completion.prime().clone()]));
        let [linear, prime] =
            [linear, prime].map(|a| reduced.leading(a).map(|term| valuation.residue(&term)));
        let residue = prime.zip(linear).and_then(|(prime, linear)| {
            field.divide(&field.pow(&prime, denominator as u64), &linear)
        });
        let residue = residue.ok_or_else(|| {
            error!(Domain, "{completion:?} breaks the laws of a principal ideal domain")
        })?;
        let inverse =
            valuation.construct(((-cofactor + denominator as i64) * scale).to_integer(), &residue);
        let (approximation, accuracy) = (key.clone(), Value::new(1, scale));
        Ok(Lifter::new(Start {
            approximation,
            quality: *quality,
            cut: *cut,
            cofactor: *cofactor,
            conductor,
            inverse,
            denominator,
            accuracy,
        }))
    }

    /// The same factor as one of a polynomial, if the source is algebraic and so many digits are cheaper that way.
    pub fn in_norm(&self, digits: usize) -> Result<Option<&Approximant<R>>> {
        if self.twin.get().is_none()
            && let Some(mut candidates) = self.source.divisors(Some(self.reach(digits)))?
        {
            candidates
                .retain(|(other, _)| other.degree() == self.degree() && other.slope == self.slope);
            // It is one of them, and differs from each of the others at some digit.
            let mut digits = self.constant_order() + 1;
            while candidates.len() > 1 {
                let ring = self.completion().modulo(digits);
                let (ours, mut alike) =
                    (ring.reduce_poly(&self.lift_directly(digits)?.poly), Vec::new());
                for candidate in candidates {
                    alike.extend(
                        (ring.reduce_poly(&candidate.0.lift(digits)?.poly) == ours)
                            .then_some(candidate),
                    );
                }
                (candidates, digits) = (alike, 2 * digits);
            }
            if let Some((twin, _)) = candidates.pop() {
                self.known.hand_over(&self.twin.get_or_init(|| twin).known);
            }
        }
        Ok(self.twin.get().map(Arc::as_ref))
    }

    pub fn known(&self) -> Arc<Lift<R>> {
        Arc::clone(&self.known)
    }

    /// Whether [`Approximant::lift_together`] would take this factor.
    pub fn would_join(&self, digits: usize) -> bool {
        let Leaf { valuation, cofactor, quality, .. } = &self.leaf;
        let known = self.known.digits();
        *cofactor == 0.into()
            && *quality > valuation.conductor()
            && digits > 2 * known.max(ceiling(*quality))
    }

    /// Lifts together those of some factors of one polynomial that Hensel's lemma separates, if the ring has a method.
    /// That starts afresh, so it serves only a request that at least doubles the digits.
    pub fn lift_together(all: &[&Approximant<R>], digits: usize) -> Result<()> {
        let wanted: Vec<_> =
            all.iter().copied().filter(|factor| factor.would_join(digits)).collect();
        if let Some(first) = wanted.first()
            && let Source::Polynomial(f) = &*first.source
            && first.degree() < f.deg()
        {
            let (completion, keys) =
                (first.completion(), wanted.iter().map(|factor| &factor.leaf.key));
            let keys: Vec<_> = keys.map(Poly::coefficients).collect();
            let table = f.ring().table(Internal);
            let lifted = table.lift_all(
                completion.prime(),
                f.coefficients(),
                &keys,
                completion.admit(digits)?,
            );
            wanted
                .iter()
                .zip(lifted.into_iter().flatten())
                .for_each(|(factor, poly)| factor.known.keep(&f.with(poly), digits));
        }
        Ok(())
    }

    pub fn lift(&self, digits: usize) -> Result<Lifted<R>> {
        self.in_norm(self.completion().admit(digits)?)?.unwrap_or(self).lift_directly(digits)
    }

    fn lift_directly(&self, digits: usize) -> Result<Lifted<R>> {
        let (completion, degree, conductor) =
            (self.completion(), self.degree(), self.leaf.valuation.conductor());
        completion.admit(digits)?;
        let exact = |poly| Lifted { poly, trusted: vec![digits; degree], terms: usize::MAX };
        if self.leaf.quality > conductor + (digits as i64 - 1) {
            return Ok(exact(self.leaf.key.clone()));
        }
        let known = self.known.best();
        if let Some(known) = known.as_ref().filter(|known| known.1 >= digits) {
            return Ok(exact(known.0.clone()));
        }
        if let Source::Polynomial(f) = &*self.source
            && f.deg() == degree
        {
            let lower = f.truncate(degree).scale(&completion.invert(&f.leading(), digits, None)?);
            return Ok(exact(lower + Poly::one(f.ring().clone()).shift(degree)));
        }
        self.state.with(|(lifter, unknown)| {
            let lifter = match lifter {
                Some(lifter) => lifter,
                None => lifter.insert(self.start()?),
            };
            known.iter().for_each(|known| lifter.catch_up(&known.0, known.1));
            // A source that starts afresh at each request then does so once.
            if let Some(precision) = lifter.precision_for(digits).filter(|_| self.source.is_lazy())
            {
                self.read(precision)?;
            }
            let seen = std::cell::RefCell::new(unknown);
            let read = |digits| {
                let sample = self.read(digits)?;
                **seen.borrow_mut() = sample.unknown;
                Ok(sample.poly)
            };
            let sample = Sample {
                poly: lifter.lift(completion, digits, read)?.clone(),
                unknown: seen.borrow().to_vec(),
            };
            Ok(match sample.noise(self.slope) {
                None => {
                    self.known.keep(&sample.poly, digits);
                    exact(sample.poly)
                }
                Some(noise) => self.limit(sample, noise, digits),
            })
        })
    }

    /// The bounds of `docs/precision.md`, for an error in the input of this value.
    fn limit(&self, sample: Sample<R>, noise: Value, digits: usize) -> Lifted<R> {
        let (degree, whole) = (self.degree(), self.is_whole());
        let margin =
            self.leaf.quality.max(noise - self.leaf.cofactor) - self.leaf.valuation.conductor();
        let bound = Bound::with_slope(degree, self.slope);
        let trusted = |i: usize| {
            let own = ceiling(margin + self.slope * (degree - 1 - i) as i64);
            own.max(if whole { bound.polynomial_digits(&sample.unknown, i) } else { 0 }).min(digits)
        };
        let truncation = sample.unknown.iter().map(|&(j, _)| j).min().filter(|_| whole);
        // A factor whose roots are units has no normal form.
        let reach = if self.slope > 0.into() { ceiling((margin + 1) / self.slope) } else { 0 };
        let terms = reach.saturating_sub(1).max(truncation.unwrap_or(1));
        Lifted { trusted: (0..degree).map(trusted).collect(), terms, poly: sample.poly }
    }
}
