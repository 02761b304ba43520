//! The ring of series in some variables, and the ways to make a series in it.

use super::MultivariateSeries;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::graded::monomials_of_degree;
use crate::engine::series::{DynSeries, Series, implicit_solutions};
use crate::error::{Result, bail, error};
use crate::limit::MOST;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

/// Some named variables over a ring of coefficients, each with a weight. It is cheap to clone.
///
/// The *degree* of a monomial is the sum of its exponents times those weights, which are 1 unless you say otherwise.
#[derive(Clone, PartialEq)]
pub struct Variables<R: Ring>(pub(crate) Polynomials, pub(crate) PhantomData<fn() -> R>);

impl<R: Ring> fmt::Debug for Variables<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

type Rule = Box<dyn FnMut(&[usize]) -> Result<Scalar> + Send>;

impl Polynomials {
    /// The ring of forms for weights that a caller gives.
    pub(crate) fn weighted_by(
        base: &Dynamic,
        names: Vec<String>,
        weights: Vec<u32>,
    ) -> Result<Polynomials> {
        if weights.contains(&0) {
            bail!(
                Domain,
                "a weight must be positive; a name without one is a parameter of the coefficients"
            );
        }
        Polynomials::graded(base, names, weights)
    }

    /// The series whose coefficient at each monomial is given by a rule.
    pub(crate) fn by_rule(&self, mut rule: Rule) -> DynSeries {
        // The part of a form that is known outlives an error in the rest.
        let (ring, mut terms) = (self.clone(), Vec::new());
        Series::try_from_fn(self.dynamic(), move |degree| {
            let too_many = || error!(Limit, "the monomials of degree {degree} are too many");
            let monomials = monomials_of_degree(&ring, degree, MOST / (8 * ring.width()))
                .ok_or_else(too_many)?;
            for monomial in monomials.into_iter().skip(terms.len()) {
                budget::poll()?;
                let c = rule(&Vec::from_iter(monomial.iter().map(|&e| e as usize)))?;
                terms.push((monomial, c));
            }
            Ok(Scalar::new(ring.of_terms(std::mem::take(&mut terms))))
        })
    }
}

impl<R: Ring> Variables<R> {
    /// Variables of weight 1.
    ///
    /// # Errors
    /// If there is none, two have one name, or a name is a parameter of the ring.
    pub fn new(ring: R, names: &[&str]) -> Result<Variables<R>> {
        let (weights, names) =
            (vec![1; names.len()], names.iter().map(|name| name.to_string()).collect());
        Ok(Variables(Polynomials::weighted_by(&Dynamic::new(&ring), names, weights)?, PhantomData))
    }

    /// The same variables with these weights.
    ///
    /// # Errors
    /// Unless there is a positive one for each.
    pub fn with_weights(&self, weights: &[u32]) -> Result<Variables<R>> {
        Ok(Variables(
            Polynomials::weighted_by(self.0.base(), self.0.names().into(), weights.into())?,
            PhantomData,
        ))
    }

    /// The ring of coefficients.
    pub fn ring(&self) -> &R {
        self.0.base().downcast().expect("the forms are over this ring")
    }

    /// The names, in order.
    pub fn names(&self) -> &[String] {
        self.0.names()
    }

    /// The weights, in the same order.
    pub fn weights(&self) -> &[u32] {
        self.0.weights()
    }

    /// Each variable as a series.
    pub fn generators(&self) -> Vec<MultivariateSeries<R>> {
        MultivariateSeries::all(&self.0.generators())
    }

    fn or_failed(&self, f: Result<DynSeries>) -> MultivariateSeries<R> {
        MultivariateSeries::of(f.unwrap_or_else(|error| Series::failed(self.0.dynamic(), error)))
    }

    /// A constant.
    pub fn constant(&self, value: R::Element) -> MultivariateSeries<R> {
        self.polynomial([(vec![0; self.0.count()], value)])
    }

    /// The sum of some terms, each given by its exponents and its coefficient.
    pub fn polynomial(
        &self,
        terms: impl IntoIterator<Item = (Vec<usize>, R::Element)>,
    ) -> MultivariateSeries<R> {
        let term = |(exponents, c): (Vec<usize>, _)| {
            Ok((self.0.monomial_of(&exponents)?, Scalar::new(self.ring().canonical(c)?)))
        };
        let terms = terms.into_iter().map(term).collect::<Result<_>>();
        self.or_failed(terms.map(|terms| self.0.series(&self.0.of_terms(terms))))
    }

    /// A series in one variable, with the variable of this name in its place.
    pub fn embed(&self, f: &Series<R>, name: &str) -> MultivariateSeries<R> {
        self.or_failed(self.0.place_of(name).map(|place| self.0.on_axis(&f.erased(), place)))
    }

    /// The series that has `rule(exponents)` as each coefficient. The rule is asked once for each monomial, by degree.
    pub fn from_fn(
        &self,
        mut rule: impl FnMut(&[usize]) -> R::Element + Send + 'static,
    ) -> MultivariateSeries<R> {
        let ring = self.ring().clone();
        let rule = move |exponents: &[usize]| ring.canonical(rule(exponents)).map(Scalar::new);
        MultivariateSeries::of(self.0.by_rule(Box::new(rule)).by_closure(&"Variables::from_fn"))
    }

    /// The solution of `f = equation(f)`. The terms of each degree on the right must depend only on lower degrees of `f`.
    ///
    /// ```
    /// use seriatim::{Integers, multivariate::Variables};
    ///
    /// let plane = Variables::new(Integers, &["x", "y"])?;
    /// let [x, y] = plane.generators().try_into().unwrap();
    /// let f = plane.recursive(|f| 1 + &x * f.compose(&[y.clone(), x.clone()]) + &y * f * f);
    /// assert_eq!(format!("{f:.3}"), "1 + x + y + x^2 + 3*x*y + 2*y^2 + O(x, y)^3");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn recursive(
        &self,
        equation: impl FnOnce(&MultivariateSeries<R>) -> MultivariateSeries<R>,
    ) -> MultivariateSeries<R> {
        self.system(&[0], |unknowns| vec![equation(&unknowns[0])]).remove(0)
    }

    /// The same for several unknowns. Each is said to have no terms below the degree that `orders` gives for it, which makes an
    /// equation such as `f = x + y + f * f` well founded.
    pub fn system(
        &self,
        orders: &[usize],
        equations: impl FnOnce(&[MultivariateSeries<R>]) -> Vec<MultivariateSeries<R>>,
    ) -> Vec<MultivariateSeries<R>> {
        let write = |unknowns: &[DynSeries]| {
            MultivariateSeries::erase(&equations(&MultivariateSeries::all(unknowns)))
        };
        MultivariateSeries::all(&Series::define(self.0.dynamic(), orders, Box::new(write)))
    }

    /// The solution of `equation(f) = 0` that agrees with `start` below a degree. Reading fails unless there is just one.
    ///
    /// ```
    /// use seriatim::{Rationals, multivariate::Variables};
    ///
    /// // The formal group law that commutes with 2t + t^2.
    /// let plane = Variables::new(Rationals, &["x", "y"])?;
    /// let (xy, double) = (plane.generators(), |t: &_| 2 * t + t * t);
    /// let law = plane.implicit(&(&xy[0] + &xy[1]), 2, move |f| f.compose(&[double(&xy[0]), double(&xy[1])]) - double(f));
    /// assert_eq!(format!("{law:.5}"), "x + y + x*y + O(x, y)^5");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// If the equation differentiates its unknown or has it in a substitution, each degree is found by linear algebra. That a
    /// solution exists is then [trusted](MultivariateSeries::trusted).
    pub fn implicit(
        &self,
        start: &MultivariateSeries<R>,
        degree: usize,
        equation: impl Fn(&MultivariateSeries<R>) -> MultivariateSeries<R> + Send + Sync + 'static,
    ) -> MultivariateSeries<R> {
        self.implicit_system(std::slice::from_ref(start), degree, move |unknowns| {
            vec![equation(&unknowns[0])]
        })
        .remove(0)
    }

    /// The same for several unknowns, each with its start.
    pub fn implicit_system(
        &self,
        starts: &[MultivariateSeries<R>],
        degree: usize,
        equations: impl Fn(&[MultivariateSeries<R>]) -> Vec<MultivariateSeries<R>>
        + Send
        + Sync
        + 'static,
    ) -> Vec<MultivariateSeries<R>> {
        let ring = self.0.dynamic();
        let own = |f: &DynSeries| check_operands(&self.0.dynamic(), f.ring());
        let initial =
            starts.iter().map(|start| own(&start.0).and_then(|()| start.0.coefficients(degree)));
        let residuals = move |unknowns: &[DynSeries]| {
            let values = MultivariateSeries::erase(&equations(&MultivariateSeries::all(unknowns)));
            if values.is_empty() {
                bail!(Domain, "no equation was given");
            }
            values
                .into_iter()
                .map(|f| check_operands(unknowns[0].ring(), f.ring()).map(|()| f.into()))
                .collect()
        };
        match initial.collect() {
            _ if starts.is_empty() => Vec::new(),
            Ok(initial) => {
                MultivariateSeries::all(&implicit_solutions(ring, initial, Arc::new(residuals)))
            }
            Err(error) => vec![self.or_failed(Err(error)); starts.len()],
        }
    }

    /// The terms of a form, the first variable falling.
    pub(super) fn listed(
        &self,
        form: &Polynomial,
    ) -> impl Iterator<Item = (Vec<usize>, R::Element)> {
        let exponents =
            |all: &[Exponent]| all[..self.0.count()].iter().map(|&e| e as usize).collect();
        self.0.terms(form).rev().map(move |(all, c)| (exponents(all), c.take()))
    }
}
