//! Series in several variables, as series in one hidden variable whose term n is the form of degree n.
//!
//! Arithmetic, functions and definitions are then those of one variable, over [`Polynomials`]. Here are the operations that look
//! inside the forms. They are not linear over that ring, so [`solver`] solves the equations that have them.

mod parameters;
mod read;
mod size;
mod solver;
mod substitution;
mod written;

pub(crate) use size::monomials_of_degree;
pub(crate) use solver::{Depth, looks_inside, solutions};

pub(crate) use super::implicit::linear;

use super::lazy::Step;
use super::node::{Manner, Shape};
use super::recipe::{Item, stamp};
use super::series::{DynSeries, Series, Source};
use super::stepwise::{by, need};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::{Ring, check_operands};
use crate::error::{Result, bail, brief, error};
use crate::{budget, limit};
use std::collections::BTreeMap;

/// The terms of a result that one form contributes to, with their degrees.
type Shares = Vec<(usize, Scalar)>;

impl Polynomials {
    pub(crate) fn dynamic(&self) -> Dynamic {
        Dynamic::new(self)
    }

    /// The ring of forms in the variables at some places, with these weights.
    pub(crate) fn with_weights(
        &self,
        weights: impl IntoIterator<Item = (usize, u32)>,
    ) -> Result<Polynomials> {
        let (names, weights) = weights
            .into_iter()
            .map(|(place, weight)| (self.names()[place].clone(), weight))
            .unzip();
        Polynomials::graded(self.base(), names, weights)
    }

    pub(crate) fn unweighted(&self) -> Polynomials {
        self.with_weights((0..self.count()).map(|place| (place, 1)))
            .expect("the variables are those of a ring")
    }

    /// The ring in all variables but the last.
    pub(crate) fn without_last(&self) -> Result<Polynomials> {
        if self.count() == 1 {
            bail!(Domain, "this needs two variables or more");
        }
        self.with_weights(self.weights()[..self.count() - 1].iter().copied().enumerate())
    }

    pub(crate) fn place_of(&self, name: &str) -> Result<usize> {
        self.place(name)
            .ok_or_else(|| error!(Domain, "{} is no variable of {}", brief(name), self.name()))
    }

    pub(crate) fn weight(&self, place: usize) -> usize {
        self.weights()[place] as usize
    }

    /// A polynomial without negative exponents, as a series.
    pub(crate) fn series(&self, a: &Polynomial) -> DynSeries {
        let ring = self.dynamic();
        let forms = self.classes(a, &|exponents| self.degree(exponents));
        let (first, end) =
            forms.first().zip(forms.last()).map_or((0, 0), |(first, last)| (first.0, last.0 + 1));
        if let Err(error) =
            limit::count(end, "degrees").and_then(|_| limit::list::<Scalar>((end - first) as usize))
        {
            return Series::failed(ring, error);
        }
        let mut all = vec![Scalar::new(self.zero()); (end - first) as usize];
        forms
            .into_iter()
            .for_each(|(degree, form)| all[(degree - first) as usize] = Scalar::new(form));
        Series::polynomial(ring, all).shift(first as usize)
    }

    pub(crate) fn generator(&self, place: usize) -> DynSeries {
        self.series(&self.variable(place))
    }

    pub(crate) fn generators(&self) -> Vec<DynSeries> {
        (0..self.count()).map(|place| self.generator(place)).collect()
    }

    /// A series over the base, in the hidden variable. It is no series of forms, but may be composed with one.
    pub(crate) fn of_constants(&self, f: &DynSeries) -> DynSeries {
        let ring = self.clone();
        f.termwise(self.dynamic(), f.shape().clone(), Source::Later(0), move |_, c| {
            Ok(Scalar::new(ring.constant(c)))
        })
    }

    /// A series over the base, in the variable at this place.
    pub(crate) fn on_axis(&self, f: &DynSeries, place: usize) -> DynSeries {
        if let Err(error) = check_operands(self.base(), f.ring()) {
            return Series::failed(self.dynamic(), error);
        }
        let ring = self.clone();
        let term = move |n: usize, c| Ok(Scalar::new(ring.power(place, exponent(n)?, c)));
        let forms = f.termwise(self.dynamic(), f.shape().clone(), Source::Later(0), term);
        solver::note(f, Depth::Variables);
        let forms = if self.weight(place) == 1 { forms } else { forms.inflate(self.weight(place)) };
        forms.stamped(stamp!(OnAxis, &self.dynamic(), f, place))
    }
}

pub(crate) fn exponent(n: usize) -> Result<Exponent> {
    n.try_into()
        .map_err(|_| error!(Limit, "the exponent {n} is over the limit of {}", Exponent::MAX))
}

impl DynSeries {
    /// The ring of its forms, if it is a series in several variables.
    pub(crate) fn try_forms(&self) -> Option<&Polynomials> {
        self.ring().downcast::<Polynomials>().filter(|ring| ring.is_graded())
    }

    pub(crate) fn forms(&self) -> &Polynomials {
        self.try_forms().expect("the series has several variables")
    }

    /// The form of a degree.
    pub(crate) fn form(&self, degree: usize) -> Result<Polynomial> {
        self.coefficient(degree).map(Scalar::take)
    }

    /// Whether it is known to be a polynomial.
    pub(crate) fn is_finite_sum(&self) -> bool {
        self.shape().support < usize::MAX
    }

    /// The sum of the forms below a degree.
    pub(crate) fn jet(&self, degree: usize) -> Result<Polynomial> {
        let forms = self.prefix(degree)?.into_iter().map(|form| (0, form.take()));
        Ok(self.forms().of_columns(&Vec::from_iter(forms), 0))
    }

    /// Each form by a rule that takes zero to zero. `source` says how the degree changes.
    pub(crate) fn form_by_form(
        &self,
        target: &Polynomials,
        source: Source,
        rule: impl Fn(&Polynomial) -> Result<Polynomial> + Send + 'static,
    ) -> DynSeries {
        solver::note(self, Depth::Variables);
        self.termwise(target.dynamic(), self.shape().moved(source), source, move |_, a| {
            rule(a.get()).map(Scalar::new)
        })
    }

    /// A series to whose terms the forms of this one contribute. `reach` says how many forms so many terms need.
    pub(crate) fn regrouped(
        &self,
        ring: Dynamic,
        shape: Shape,
        reach: impl Fn(usize) -> usize + Send + 'static,
        shares: impl Fn(&Polynomial) -> Result<Shares> + Send + 'static,
    ) -> DynSeries {
        solver::note(self, Depth::Variables);
        let (f, mut read, mut pending) =
            (self.clone(), self.shape().order, BTreeMap::<usize, Scalar>::new());
        let generator = by(move |own, target, _| {
            let reach = |count: usize| reach(count).min(f.shape().support);
            need!(f, reach(target));
            while own.len() < target {
                budget::poll()?;
                while read < reach(own.len() + 1) {
                    // A stop must not fall between two of these.
                    let sum = |(n, share): (usize, Scalar)| {
                        (n, pending.get(&n).map_or(share.clone(), |sum| own.ring.add(sum, &share)))
                    };
                    let sums = Vec::from_iter(shares(f.known(read).get())?.into_iter().map(sum));
                    pending.extend(sums);
                    read += 1;
                }
                own.push(pending.remove(&own.len()).unwrap_or_else(|| own.ring.zero()));
            }
            Ok(Step::Done)
        });
        DynSeries::foreign(Manner::Online, ring, shape, generator).sized(self.size())
    }

    pub(crate) fn partial_derivative(&self, place: usize) -> DynSeries {
        let (ring, source) = (self.forms().clone(), Source::Later(self.forms().weight(place)));
        self.form_by_form(self.forms(), source, move |a| Ok(ring.derivative(a, place)))
            .stamped(stamp!(PartialDerivative, self, place))
    }

    pub(crate) fn partial_integral(&self, place: usize) -> DynSeries {
        let (ring, source) = (self.forms().clone(), Source::Earlier(self.forms().weight(place)));
        self.form_by_form(self.forms(), source, move |a| ring.integral(a, place)).stamped(stamp!(
            PartialIntegral,
            self,
            place
        ))
    }

    /// The coefficient of a power of one variable, in the same ring.
    pub(crate) fn column(&self, place: usize, power: usize) -> DynSeries {
        let (ring, source) =
            (self.forms().clone(), Source::Later(self.forms().weight(place).saturating_mul(power)));
        let column = move |a: &Polynomial| {
            Ok(ring.rewritten(a, &ring, &mut |old, new| {
                new.copy_from_slice(old);
                std::mem::take(&mut new[place]) as usize == power
            }))
        };
        self.form_by_form(self.forms(), source, column).stamped(stamp!(Column, self, place, power))
    }

    /// The series over the base whose term n is the coefficient of `start` times `step` to the power n.
    pub(crate) fn along(&self, start: Vec<Exponent>, step: Vec<Exponent>) -> DynSeries {
        let ring = self.forms().clone();
        let [first, stride] = [&start, &step].map(|exponents| ring.degree(exponents) as usize);
        let place =
            |n: usize| if n == usize::MAX { n } else { n.saturating_sub(first).div_ceil(stride) };
        let shape = Shape {
            order: place(self.shape().order),
            support: place(self.shape().support),
            given: 0,
            ..self.shape().clone()
        };
        let reach =
            move |count: usize| (count - 1).saturating_mul(stride).saturating_add(first + 1);
        self.regrouped(ring.base().clone(), shape, reach, move |a| {
            let degree = ring.monomials(a).next().map(|exponents| ring.degree(exponents) as usize);
            let Some(n) =
                degree.and_then(|degree| degree.checked_sub(first)).filter(|n| n % stride == 0)
            else {
                return Ok(Vec::new());
            };
            let monomial = start
                .iter()
                .zip(&step)
                .map(|(&e, &f)| exponent(e as usize + f as usize * (n / stride)));
            let terms = ring.starting_with(a, &monomial.collect::<Result<Vec<_>>>()?);
            let unsolved = || {
                error!(
                    Undecided,
                    "undecided: an equation takes a series in one variable from its unknown"
                )
            };
            Ok(vec![(n / stride, ring.as_constant(&terms).ok_or_else(unsolved)?)])
        })
    }

    /// A series over the base, at this one.
    pub(crate) fn inside(&self, outer: &DynSeries) -> DynSeries {
        let result = match check_operands(self.forms().base(), outer.ring()) {
            Ok(()) => self.forms().of_constants(outer).compose(self),
            Err(error) => Series::failed(self.ring().clone(), error),
        };
        result.stamped(stamp!(Outer, outer, self))
    }

    pub(crate) fn diagonal(&self) -> DynSeries {
        let count = self.forms().count();
        self.along(vec![0; count], vec![1; count]).stamped(stamp!(Diagonal, self))
    }

    /// The series in one variable that is left when the others are 0.
    pub(crate) fn of_axis(&self, place: usize) -> DynSeries {
        let mut step = vec![0; self.forms().count()];
        step[place] = 1;
        self.along(vec![0; step.len()], step).stamped(stamp!(OfAxis, self, place))
    }

    /// The same series in a ring that has its variables among others, in another order or with other weights. A variable that
    /// the ring lacks is set to 0. A weight may fall to 0 only in a polynomial.
    pub(crate) fn regraded(&self, target: &Polynomials) -> DynSeries {
        let ring = self.forms();
        if ring == target {
            return self.clone();
        }
        let value = |name: &String| match target.place(name) {
            Some(place) => (target.variable(place), target.weight(place)),
            None => (target.zero(), 0),
        };
        let result = match check_operands(ring.base(), target.base()) {
            Ok(()) => self.at_forms(target, ring.names().iter().map(value).collect()),
            Err(error) => Series::failed(target.dynamic(), error),
        };
        result.stamped(stamp!(Regrading, self, &target.dynamic()))
    }

    /// Form by form, the quotient or the remainder by a form that is monic in the last variable.
    pub(crate) fn reduced(&self, monic: &Polynomial, is_quotient: bool) -> Result<DynSeries> {
        let (ring, divisor, last) = (self.forms().clone(), monic.clone(), self.forms().count() - 1);
        let is_monic =
            ring.columns(monic, last).last().is_some_and(|(_, leading)| ring.is_one(leading));
        let Some(degree) = ring.degree_of_form(monic).filter(|_| is_monic) else {
            bail!(Domain, "a divisor is not a monic form")
        };
        let source = Source::Later(if is_quotient { degree as usize } else { 0 });
        let part = move |a: &Polynomial| {
            Ok(ring.div_rem(a, &divisor, last)[usize::from(!is_quotient)].clone())
        };
        let call = stamp!(Reduction, self, Item::element(self.forms(), monic), is_quotient);
        Ok(self.form_by_form(self.forms(), source, part).stamped(call))
    }

    /// The image under a map of the coefficients that takes zero to zero.
    pub(crate) fn over_base(
        &self,
        base: &Dynamic,
        map: impl Fn(Scalar) -> Result<Scalar> + Send + 'static,
    ) -> DynSeries {
        let (ring, target) = (self.forms().clone(), self.forms().over(base));
        self.form_by_form(&target.clone(), Source::Later(0), move |a| ring.image(a, &target, &map))
    }
}
