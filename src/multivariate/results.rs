//! Preparation, division and factoring, with the type of the ring.

use super::factor::line::{Line, Methods};
use super::factor::{self, Factored};
use super::preparation::{self, Prepared};
use super::{MultivariateSeries, at_prime, hensel};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::Field;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::recipe::stamp;
use crate::engine::series::DynSeries;
use crate::error::Result;
use crate::local;
use std::fmt;

/// A series as a unit times a Weierstrass polynomial in its last variable. All parts are lazy.
#[derive(Clone)]
pub struct Preparation<R: Ring> {
    inner: Prepared,
    polynomial: Vec<MultivariateSeries<R>>,
}

/// g = q f + r, where r is a polynomial in the last variable of degree below λ.
#[derive(Clone, Debug)]
pub struct Division<R: Ring> {
    quotient: MultivariateSeries<R>,
    remainder: Vec<MultivariateSeries<R>>,
}

/// A prime of K\[\[x, y, ...\]\], with its multiplicity.
#[derive(Clone, Debug)]
pub struct Factor<K: Ring> {
    series: MultivariateSeries<K>,
    order: usize,
    multiplicity: usize,
}

/// A series as a unit times powers of primes, no two of which are associates.
#[derive(Clone, Debug)]
pub struct Factorization<K: Ring> {
    factors: Vec<Factor<K>>,
    unit: MultivariateSeries<K>,
}

impl<R: Ring> MultivariateSeries<R> {
    /// Weierstrass preparation in the last variable z. The lower coefficients of the polynomial have no constant term.
    ///
    /// # Errors
    /// If the series has no power of z alone. The message then offers a change of coordinates. If none is found within the
    /// [`Budget`](crate::Budget), that is undecided. The first such power must have a unit for its coefficient.
    pub fn prepare(&self) -> Result<Preparation<R>> {
        budget::stoppable(|| preparation::prepare(&self.0)).map(Preparation::of)
    }
}

impl<R: Pid> MultivariateSeries<Completion<R>> {
    /// The same over a ring such as Z_p\[\[S\]\], whose maximal ideal has the prime too.
    ///
    /// ```
    /// use seriatim::{Qp, multivariate::Variables};
    ///
    /// let [s, t] = Variables::new(Qp::with_prime(3)?, &["S", "T"])?.generators().try_into().unwrap();
    /// let prepared = (t.pow(3) + t.pow(2) + &s * &t + &s + 3).prepare_at_prime()?;
    /// assert_eq!(prepared.lambda(), 2);
    /// assert_eq!(prepared.polynomial()[0].coefficient(&[1])?.modulo(3)?, 7.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`weierstrass::Preparation::new`](crate::weierstrass::Preparation::new) for the series at S = 0; or if another
    /// coefficient has fewer factors of the prime than all of those.
    pub fn prepare_at_prime(&self) -> Result<Preparation<Completion<R>>> {
        budget::stoppable(|| at_prime::prepare(self.variables().ring(), &self.0))
            .map(Preparation::of)
    }

    /// As [`MultivariateSeries::hensel_factors`], over Q_p or another complete field.
    ///
    /// # Errors
    /// As there, and as [`local::factor_completed`].
    pub fn local_hensel_factors(polynomial: &[Self]) -> Result<Vec<Vec<Self>>> {
        lifted(polynomial, &|f| split_completed::<R>(f))
    }
}

pub(crate) fn split_completed<R: Pid>(f: &Poly<Dynamic>) -> Result<Vec<(Poly<Dynamic>, usize)>> {
    let field = f.ring().downcast::<Completion<R>>().expect("the polynomial is over a completion");
    let found = local::factor_completed(&f.typed(field))?;
    let erased = |factor: &local::LocalFactor<R>| {
        (f.with(Scalar::all(factor.polynomial().coefficients().to_vec())), factor.multiplicity())
    };
    Ok(found.factors().iter().map(erased).collect())
}

fn lifted<R: Ring>(
    polynomial: &[MultivariateSeries<R>],
    split: hensel::Splitter<'_>,
) -> Result<Vec<Vec<MultivariateSeries<R>>>> {
    let all = budget::stoppable(|| {
        hensel::factors(&hensel::of_coefficients(&MultivariateSeries::erase(polynomial))?, split)
    })?;
    Ok(all.iter().map(|factor| MultivariateSeries::all(&factor.coefficients)).collect())
}

pub(crate) fn factor_over<K: Field>(field: &K, f: &DynSeries) -> Result<Factored> {
    factor::factor(f, &Line::over(field)?, &stamp!(SeveralFactors, f.forms().base(), f))
}

impl<K: Field> MultivariateSeries<K> {
    /// The factorization into primes. In two variables it is complete, and comes from the OM algorithm.
    ///
    /// ```
    /// use seriatim::{Rationals, multivariate::Variables};
    ///
    /// let [x, y] = Variables::new(Rationals, &["x", "y"])?.generators().try_into().unwrap();
    /// let node = (y.pow(2) - x.pow(2) - x.pow(3)).factor()?;
    /// assert_eq!(format!("{:.3}", node.factors()[1].series()), "x + y + 1/2*x^2 + O(x, y)^3");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// A prime of a polynomial in x and y is x, or a Weierstrass polynomial in y.
    ///
    /// # Errors
    /// If the series is zero. It is undecided if a series that is no polynomial has a repeated factor that is not written as a
    /// power. In more variables it is undecided unless the lowest form or Hensel's lemma decides it.
    pub fn factor(&self) -> Result<Factorization<K>> {
        let Factored { primes, unit } =
            budget::stoppable(|| factor_over(self.variables().ring(), &self.0))?;
        let factor = |prime: factor::Prime| Factor {
            order: prime.order,
            multiplicity: prime.multiplicity,
            series: MultivariateSeries::of(prime.series),
        };
        Ok(Factorization {
            factors: primes.into_iter().map(factor).collect(),
            unit: MultivariateSeries::of(unit),
        })
    }

    /// Whether the series is a prime. A unit is none.
    ///
    /// # Errors
    /// As [`MultivariateSeries::factor`].
    pub fn is_irreducible(&self) -> Result<bool> {
        budget::stoppable(|| factor::is_irreducible(&self.0, &Line::over(self.variables().ring())?))
    }

    /// Hensel's factorization of a monic polynomial, which is given by its coefficients from the constant one to the last 1.
    ///
    /// There is one lazy monic factor for each irreducible factor of the polynomial at the origin, with its power.
    ///
    /// ```
    /// use seriatim::Rationals;
    /// use seriatim::multivariate::{MultivariateSeries, Variables};
    ///
    /// let [x, y] = Variables::new(Rationals, &["x", "y"])?.generators().try_into().unwrap();
    /// let factors = MultivariateSeries::hensel_factors(&[&x - 1, y.clone(), x.pow(0)])?; // z^2 + y z + x - 1
    /// assert_eq!(format!("{:.2}", factors[0][0]), "-1 + 1/2*x + 1/2*y + O(x, y)^2");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomial is not monic, or its coefficients are in different variables.
    pub fn hensel_factors(polynomial: &[Self]) -> Result<Vec<Vec<Self>>> {
        lifted(polynomial, &|f| {
            Line::over(f.ring().downcast::<K>().expect("the polynomial is over this field"))?
                .univariate(f)
        })
    }
}

impl<R: Ring> Preparation<R> {
    fn of(inner: Prepared) -> Preparation<R> {
        Preparation { polynomial: MultivariateSeries::all(&inner.polynomial), inner }
    }

    /// The degree of the polynomial.
    pub fn lambda(&self) -> usize {
        self.inner.lambda()
    }

    /// The power of the prime that was taken out, if it was prepared at one; else 0.
    pub fn mu(&self) -> i64 {
        self.inner.mu
    }

    /// The coefficients of the polynomial, which are series in the other variables. The last is 1.
    pub fn polynomial(&self) -> &[MultivariateSeries<R>] {
        &self.polynomial
    }

    /// The polynomial as one series in all the variables.
    pub fn series(&self) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.inner.series.clone())
    }

    /// The unit.
    pub fn unit(&self) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.inner.unit.clone())
    }

    /// The terms of the coefficients below a degree need only those of the input below this one, and no more are read.
    /// At a prime that depends on the digits too, and this is `None`.
    pub fn input_degree(&self, degree: usize) -> Option<usize> {
        self.inner.input_degree(degree)
    }

    /// What it rests on that is neither proved nor asserted, as sentences.
    pub fn trusted(&self) -> Vec<String> {
        self.inner.trust.sentences()
    }

    /// Weierstrass division by the series that was prepared.
    ///
    /// # Errors
    /// If the dividend is in other variables.
    pub fn divide(&self, g: &MultivariateSeries<R>) -> Result<Division<R>> {
        let divided = budget::stoppable(|| self.inner.divide(&g.0))?;
        Ok(Division {
            quotient: MultivariateSeries::of(divided.quotient),
            remainder: MultivariateSeries::all(&divided.remainder),
        })
    }
}

impl<R: Ring> fmt::Debug for Preparation<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preparation")
            .field("mu", &self.mu())
            .field("lambda", &self.lambda())
            .finish_non_exhaustive()
    }
}

impl<R: Ring> Division<R> {
    /// q.
    pub fn quotient(&self) -> &MultivariateSeries<R> {
        &self.quotient
    }

    /// The λ coefficients of r, which are series in the other variables.
    pub fn remainder(&self) -> &[MultivariateSeries<R>] {
        &self.remainder
    }
}

impl<K: Ring> Factor<K> {
    /// The prime.
    pub fn series(&self) -> &MultivariateSeries<K> {
        &self.series
    }

    /// The least total degree of its terms, without weights.
    pub fn order(&self) -> usize {
        self.order
    }

    /// How often it divides the series.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }
}

impl<K: Ring> Factorization<K> {
    /// The primes, by their orders.
    pub fn factors(&self) -> &[Factor<K>] {
        &self.factors
    }

    /// What is left of the series.
    pub fn unit(&self) -> &MultivariateSeries<K> {
        &self.unit
    }
}
