//! Factoring in R\[\[x\]\] for a principal ideal domain R.
//!
//! The source is Elliott, *Factorizing formal power series over principal ideal domains*. A series
//! is a unit, times primes of R, times a power of x, times one factor for each irreducible factor
//! of its Weierstrass polynomial at each prime of its lowest coefficient (Algorithms 6.1, 6.2 and
//! 6.4). Start from [`Series::factor`] and [`Series::irreducibility`].

mod common;
mod complete;
mod coprime;
mod divisibility;
mod halves;
mod hints;
mod irreducible;
mod normal_form;
mod quotient_ring;
mod short;
mod structure;
mod words;

pub use coprime::split_coprime;
pub use hints::Hints;
pub use irreducible::{Irreducibility, Reason, Verdict};
pub use normal_form::{normal_form_by_recursion, series_with_weierstrass_polynomial};
pub use quotient_ring::{Image, QuotientKind, QuotientRing};

use crate::algebra::pid::Pid;
use crate::algebra::poly::{Poly, format_product};
use crate::budget;
use crate::engine::lazy::Trust;
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::Series;
use crate::error::{Error, Result};
use crate::local::{Approximant, LocalFactor, Polygon};
use hints::are_coprime;
use std::fmt;
use std::sync::Arc;

/// The three kinds of prime in R\[\[x\]\].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FactorKind {
    /// A prime of R.
    Constant,
    /// The variable.
    X,
    /// A series whose constant term is a power of a prime that does not divide the series.
    Series,
}

/// A prime of R\[\[x\]\], with its multiplicity in a [`Factorization`].
#[derive(Clone)]
pub struct Factor<R: Pid> {
    multiplicity: usize,
    series: Series<R>,
    origin: Origin<R>,
    /// The call that made its factorization, and its place there.
    place: Option<(Stamp, usize)>,
}

#[derive(Clone)]
enum Origin<R: Pid> {
    Constant(R::Element),
    X,
    Series {
        local: Arc<Approximant<R>>,
        normal_form: Series<R>,
        /// The polynomial that it came from, if any.
        parent: Option<Arc<short::Parent<R>>>,
    },
}

impl<R: Pid> Factor<R> {
    /// Which kind of prime it is.
    pub fn kind(&self) -> FactorKind {
        match self.origin {
            Origin::Constant(_) => FactorKind::Constant,
            Origin::X => FactorKind::X,
            Origin::Series { .. } => FactorKind::Series,
        }
    }

    /// How many times it divides the input.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The factor, whose coefficients are computed when read. It is the normal form, unless
    /// [`Factorization::shortened`] replaced it by a polynomial.
    pub fn series(&self) -> &Series<R> {
        &self.series
    }

    /// The one associate with constant term π^t and every later coefficient a canonical residue
    /// modulo π^t (Lemma 4.1). Two primes are associates exactly when these agree.
    pub fn normal_form(&self) -> &Series<R> {
        match &self.origin {
            Origin::Series { normal_form, .. } => normal_form,
            _ => &self.series,
        }
    }

    /// The prime of R that it lies over; `None` for x.
    pub fn prime(&self) -> Option<&R::Element> {
        match &self.origin {
            Origin::Constant(prime) => Some(prime),
            Origin::X => None,
            Origin::Series { local, .. } => Some(local.completion().prime()),
        }
    }

    /// For a factor of kind [`FactorKind::Series`], its Weierstrass polynomial, which has its
    /// degree, ramification index and residue degree.
    pub fn weierstrass(&self) -> Option<LocalFactor<R>> {
        let factor =
            LocalFactor::new(self.local()?, self.multiplicity).trusting(self.series.trust());
        if let Some((call, place)) = &self.place {
            factor.polynomial().stamp(&stamp!(
                Weierstrass,
                self.series.dynamic_ring(),
                call,
                *place
            ));
        }
        Some(factor)
    }

    /// The polynomial that the factor is associate to: irreducible in R\[x\], with the constant term
    /// of the normal form. `None` if there is none, and for every series factor of an input that is
    /// neither polynomial nor rational.
    ///
    /// # Errors
    /// If the ring cannot factor the input as a polynomial, or, above degree 1,024, not within
    /// the budget.
    pub fn polynomial(&self) -> Result<Option<Poly<R>>> {
        budget::stoppable(|| match &self.origin {
            Origin::Series { local, parent: Some(parent), .. } => parent.associate(local),
            Origin::Series { .. } => Ok(None),
            _ => self.series.to_polynomial(),
        })
    }

    fn local(&self) -> Option<&Arc<Approximant<R>>> {
        match &self.origin {
            Origin::Series { local, .. } => Some(local),
            _ => None,
        }
    }
}

impl<R: Pid> fmt::Debug for Factor<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Factor({:?}, multiplicity {})", self.series, self.multiplicity)
    }
}

/// A series as a unit times powers of primes.
#[derive(Clone, Debug)]
pub struct Factorization<R: Pid> {
    input: Series<R>,
    factors: Vec<Factor<R>>,
    unit: once_cell::sync::OnceCell<Series<R>>,
    polygons: Vec<Polygon<R>>,
    trust: Trust,
    /// The call that made it. That gives the factorization, and then the normal form of each factor.
    pub(crate) call: Option<Stamp>,
}

impl<R: Pid> Factorization<R> {
    /// The primes: constants, then x, then series by prime, degree and coefficients.
    pub fn factors(&self) -> &[Factor<R>] {
        &self.factors
    }

    /// What the factorization rests on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let proved: Series<Integers> = "12*sqrt(1 - 4x) + x^2".parse()?;
    /// assert!(proved.factor()?.trusted().is_empty());
    ///
    /// let trees: Series<Integers> = "6 + A where A = x*exp(Sum_{k>=1} A(x^k)/k)".parse()?;
    /// assert_eq!(trees.factor()?.trusted(), ["every coefficient of the series lies in Z"]);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn trusted(&self) -> Vec<String> {
        self.trust.sentences()
    }

    #[cfg(feature = "commands")]
    pub(crate) fn trust(&self) -> &Trust {
        &self.trust
    }

    /// The input over the product of the factors. Its coefficients usually grow exponentially, so
    /// n of them take about n^2 bits; they cost nothing unless read.
    #[inline(never)]
    pub fn unit(&self) -> &Series<R> {
        self.unit.get_or_init(|| {
            let powers =
                self.factors.iter().map(|factor| factor.series.pow(factor.multiplicity as i64));
            let unit = powers
                .reduce(|product, power| product * power)
                .map_or_else(|| self.input.clone(), |product| &self.input / product)
                .trusting(&self.trust);
            match &self.call {
                Some(call) => unit.stamped(stamp!(Unit, self.input.dynamic_ring(), call)),
                None => unit,
            }
        })
    }

    /// The series that have terms of their own.
    #[cfg(feature = "save")]
    pub(crate) fn lazy_parts(&self) -> impl Iterator<Item = &Series<R>> {
        self.factors.iter().map(Factor::normal_form).chain(self.unit.get())
    }

    fn stamped(mut self, call: Stamp) -> Factorization<R> {
        for (place, factor) in self.factors.iter_mut().enumerate() {
            factor.series = factor.series.clone().stamped(call.part(place + 1));
            if let Origin::Series { normal_form, .. } = &mut factor.origin {
                *normal_form = factor.series.clone();
            }
            factor.place = Some((call.clone(), place));
        }
        Factorization { call: Some(call), ..self }
    }

    /// The Newton polygons that separated the factors.
    pub fn polygons(&self) -> &[Polygon<R>] {
        &self.polygons
    }

    /// The same factorization with each factor that is associate to a polynomial replaced by it;
    /// see [`Factor::polynomial`]. The unit changes to match.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let short = (4 - Series::x(Integers).pow(2)).factor()?.shortened()?;
    /// let factors: Vec<String> = short.factors().iter().map(|f| f.series().to_string()).collect();
    /// assert_eq!(factors, ["2 - x", "2 + x"]);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Factor::polynomial`].
    #[inline(never)]
    pub fn shortened(&self) -> Result<Factorization<R>> {
        let mut factors = self.factors.clone();
        for factor in &mut factors {
            factor.series =
                factor.polynomial()?.map_or_else(|| factor.series.clone(), Series::from);
        }
        structure::sort(&mut factors)?;
        let call =
            self.call.as_ref().map(|call| stamp!(Shortened, self.input.dynamic_ring(), call));
        Ok(Factorization { factors, unit: Default::default(), call, ..self.clone() })
    }

    /// Computes this many coefficients of every factor now, on several threads when that pays.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn compute(&self, terms: usize) -> Result<()> {
        crate::parallel::map(terms >= 1000, self.factors.iter(), |factor| {
            factor.series.force(terms)
        })
        .into_iter()
        .collect()
    }
}

/// Prints the unit times the factors, each to ten terms or as many as the precision says.
impl<R: Pid> fmt::Display for Factorization<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = f.precision().unwrap_or(10);
        let factors = self.factors.iter().map(|factor| (&factor.series, factor.multiplicity));
        let all = [(self.unit(), 1)].into_iter().chain(factors);
        f.write_str(&format_product(
            all.map(|(series, count)| (format!("{series:.terms$}"), count)),
        ))
    }
}

impl<R: Pid> Series<R> {
    /// The prime factors. It finds the structure and computes no more coefficients than it takes to
    /// put the factors in order.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let factorization = (6 + Series::x(Integers)).factor()?;
    /// assert_eq!(format!("{:.6}", factorization.factors()[0].series()), "2 + x + x^2 + x^5 + O(x^6)");
    /// assert_eq!(format!("{:.6}", factorization.unit()), "1 - x + O(x^6)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// For zero, and for a series that is seen to have a coefficient outside the ring. Undecided, if the lowest coefficient is too hard to factor within the budget; if
    /// a series that is not seen to be algebraic may be zero, have a content or have a repeated factor; or
    /// if the known terms of a truncated series do not settle the structure.
    pub fn factor(&self) -> Result<Factorization<R>> {
        self.factor_with(&Hints::new())
    }

    /// As [`Series::factor`], taking the caller's word for the hints. The first 16 terms are checked
    /// at once, and within the budget all that were given one by one. A later read that meets a contradiction fails.
    ///
    /// # Errors
    /// As [`Series::factor`].
    pub fn factor_with(&self, hints: &Hints<R>) -> Result<Factorization<R>> {
        let (factorization, doubt) = self.factor_partly(hints)?;
        doubt.map_or(Ok(()), Err)?;
        let hints = hints.item(self.ring());
        Ok(factorization.stamped(stamp!(Factorization, self.dynamic_ring(), self, hints)))
    }

    /// The factors that the known terms decide, and the reason if there may be more.
    pub(crate) fn factor_partly(
        &self,
        hints: &Hints<R>,
    ) -> Result<(Factorization<R>, Option<Error>)> {
        self.find_factors(hints)
    }

    /// The method of [`Pid::factor_series`].
    pub(crate) fn find_factors(
        &self,
        hints: &Hints<R>,
    ) -> Result<(Factorization<R>, Option<Error>)> {
        budget::stoppable(|| {
            let mut parts = hints.split(self)?;
            let trust = hints.trust(self)?;
            if parts.len() > 1 && self.lowest_terms()?.is_some() && !are_coprime(&parts)? {
                // A rational series needs no hints, and these could not be told apart.
                parts = vec![(self.clone(), 1)];
            }
            let mut found = structure::Found::new();
            parts
                .iter()
                .try_for_each(|(part, multiplicity)| found.add_written(part, *multiplicity))?;
            structure::sort(&mut found.factors)?;
            let structure::Found { mut factors, polygons, doubt } = found;
            for factor in factors.iter_mut().filter(|_| !trust.is_empty()) {
                factor.series = factor.series.clone().trusting(&trust);
                if let Origin::Series { normal_form, .. } = &mut factor.origin {
                    *normal_form = factor.series.clone();
                }
            }
            let input = self.clone();
            Ok((
                Factorization {
                    input,
                    factors,
                    unit: Default::default(),
                    polygons,
                    trust,
                    call: None,
                },
                doubt,
            ))
        })
    }
}
