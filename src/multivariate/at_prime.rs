//! Weierstrass preparation and division over V\[\[x\]\], where V is a complete valuation ring, for the maximal ideal (π, x).
//!
//! For V = Z_p and one x, that is the Iwasawa algebra in two variables. Let f_0 be f(0, z). In g = q f + r, the coefficient of a
//! monomial in x gives q_m f_0 + r_m = g_m less terms from lower degrees. That is a division in one variable.
//! A polynomial is prepared sooner by [Hensel's lemma](super::hensel), from the preparation of f_0.

use super::hensel;
use super::preparation::{Divided, Prepared};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::graded::{exponent, monomials_of_degree};
use crate::engine::lazy::Trust;
use crate::engine::padic::Adic;
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::{DynSeries, Series, SeriesRing};
use crate::error::{Result, bail, error};
use crate::limit::MOST;
use crate::weierstrass::Preparation;
use std::sync::Arc;

/// What is needed of the preparation of f_0, without the type of its ring.
struct Start {
    polynomial: Poly<Dynamic>,
    unit: DynSeries,
    divide: Box<Divide>,
}

/// The quotient and the remainder by f_0.
type Divide = dyn Fn(&DynSeries) -> Result<[DynSeries; 2]> + Send + Sync;

pub fn prepare<R: Pid>(field: &Completion<R>, f: &DynSeries) -> Result<Prepared> {
    let (ring, last) = (f.forms(), f.forms().without_last()?.count());
    let not_regular = || {
        let (name, prime) = (&ring.names()[last], field.base().format(field.prime()));
        error!(
            Domain,
            "the series is not regular in {name}: modulo {prime} it has no power of {name} alone; a change of coordinates such as {0} -> {0} + {name}^n makes it so, for a suitable n",
            ring.names()[0]
        )
    };
    let axis = f.of_axis(last);
    if f.is_finite_sum() && axis.valuation()?.is_none() {
        return Err(if f.valuation()?.is_none() {
            error!(Domain, "zero has no preparation")
        } else {
            not_regular()
        });
    }
    let mu = Preparation::<R>::new(&axis.typed())?.mu();
    let given =
        f.jet(if f.is_finite_sum() { f.shape().support } else { f.known_terms(f.shape().given)? })?;
    for (_, c) in ring.terms(&given) {
        if c.get::<Adic<R>>().refined(mu)?.valuation().is_some_and(|order| order < mu) {
            return Err(not_regular());
        }
    }
    let scale =
        Scalar::new(ring.constant(Scalar::new(field.element(field.prime().clone()).pow(-mu))));
    let scaled = if mu == 0 { f.clone() } else { f.scale(&scale) };
    let first = Preparation::<R>::new(&scaled.of_axis(last).typed())?;
    let (polynomial, unit) = (first.polynomial().erased_over(ring.base()), first.unit().erased());
    let divide = move |g: &DynSeries| {
        let division = first.divide(&g.clone().typed())?;
        Ok([
            division.quotient().erased(),
            Series::polynomial(g.ring().clone(), Scalar::all(division.remainder().to_vec())),
        ])
    };
    let start = Start { polynomial, unit, divide: Box::new(divide) };
    lifted(&scaled, mu, &scale, Arc::new(start), stamp!(PreparationAtPrime, field, f))
}

fn integrality(f: &DynSeries, subject: &str) -> Trust {
    if f.is_finite_sum() {
        f.trust().clone()
    } else {
        f.trust().and(&Trust::of(format!("every coefficient of {subject} is integral")))
    }
}

fn lifted(
    f: &DynSeries,
    mu: i64,
    scale: &Scalar,
    start: Arc<Start>,
    call: Stamp,
) -> Result<Prepared> {
    let (ring, lambda) = (f.forms(), start.polynomial.deg());
    let (others, last) = (ring.without_last()?, ring.count() - 1);
    let trust = integrality(
        f,
        if mu == 0 { "the series" } else { "the series, over the power of the prime in f(0, z)," },
    );
    let power =
        |j: usize| Ok(ring.series(&ring.power(last, exponent(j)?, ring.base().one()))) as Result<_>;
    let (mut polynomial, unit) = if f.is_finite_sum() && lambda > 0 {
        let flat = f.regraded(&hensel::with_indeterminate(&others, &ring.names()[last])?);
        let inverse = (start.divide)(&start.unit.inverse())?[1].truncate(lambda)?;
        let [factor, unit] = hensel::lift(&flat, &start.polynomial, Some(inverse))?;
        (hensel::coefficients(&factor, lambda)?, unit.regraded(ring))
    } else {
        let Divided { quotient, remainder } = divide(f, &power(lambda)?, &start)?;
        (
            remainder.iter().map(|r| -r).chain([others.series(&others.one())]).collect(),
            quotient.inverse(),
        )
    };
    let made = |f: DynSeries, call: Stamp, trust: &Trust| f.trusting(trust).stamped(call);
    let unit = made(unit, call.part(1), &trust);
    polynomial
        .iter_mut()
        .take(lambda)
        .zip(2..)
        .for_each(|(c, place)| *c = made(c.clone(), call.part(place), &trust));
    let mut series = power(lambda)?;
    for (j, c) in polynomial[..lambda].iter().enumerate() {
        series += c.regraded(ring) * power(j)?;
    }
    let (f, scale, own) = (f.clone(), scale.clone(), trust.clone());
    let divider = move |g: &DynSeries| {
        let (Divided { quotient, remainder }, trust) =
            (divide(&f, g, &start)?, own.and(&integrality(g, "the dividend")));
        let call = stamp!(DivisionAtPrime, f.forms().base(), &call, g);
        Ok(Divided {
            quotient: made(
                if mu == 0 { quotient } else { quotient.scale(&scale) },
                call.part(0),
                &trust,
            ),
            remainder: remainder
                .into_iter()
                .zip(1..)
                .map(|(r, place)| made(r, call.part(place), &trust))
                .collect(),
        })
    };
    Ok(Prepared { mu, polynomial, series, unit, divider: Arc::new(divider), slope: None, trust })
}

/// A series as one in the other variables, whose coefficients are series in z.
fn by_columns(f: &DynSeries, columns: &Polynomials) -> DynSeries {
    let (f, ring) = (f.clone(), columns.clone());
    Series::try_from_fn(columns.dynamic(), move |degree| {
        let Some(monomials) = monomials_of_degree(&ring, degree, MOST / (8 * ring.width())) else {
            bail!(Limit, "the monomials of degree {degree} are too many")
        };
        let step = [vec![0; ring.count()], vec![1]].concat();
        let column = |monomial: Vec<_>| {
            (monomial.clone(), Scalar::new(f.along([monomial, vec![0]].concat(), step.clone())))
        };
        Ok(Scalar::new(ring.of_terms(monomials.into_iter().map(column).collect())))
    })
}

fn divide(f: &DynSeries, g: &DynSeries, start: &Arc<Start>) -> Result<Divided> {
    let (ring, others) = (f.forms().clone(), f.forms().without_last()?);
    let (last, lambda) = (others.count(), start.polynomial.deg());
    let columns =
        others.over(&Dynamic::new(&SeriesRing::new(ring.base().clone(), &ring.names()[last])));
    let (higher, dividend) = (by_columns(f, &columns).tail(1).shift(1), by_columns(g, &columns));
    // The quotients are the terms without the mark, and the remainders those with it.
    let marked = move |columns: &Polynomials, form: &Scalar, mark: i32| {
        let part = columns.columns(form.get(), last).into_iter().find(|(own, _)| *own == mark);
        part.map_or_else(|| columns.zero(), |(_, part)| part)
    };
    let both = Series::recursive(columns.dynamic(), |both| {
        let (own, start) = (columns.clone(), Arc::clone(start));
        let quotient = both.map(columns.dynamic(), move |form| Scalar::new(marked(&own, &form, 0)));
        let own = columns.clone();
        (&dividend - &higher * quotient).try_map(columns.dynamic(), move |_, form| {
            let mut terms = Vec::new();
            for (monomial, column) in own.terms(form.get()) {
                let parts = (0..).zip((start.divide)(column.get())?);
                terms.extend(parts.map(|(mark, part)| {
                    ([&monomial[..last], &[mark]].concat(), Scalar::new(part))
                }));
            }
            Ok(Scalar::new(own.of_terms(terms)))
        })
    });
    let at = move |columns: &Polynomials, part: Polynomial, target: &Polynomials, j: usize| {
        columns.image(&part, target, &|column| column.get::<DynSeries>().coefficient(j))
    };
    let remainder = |j: usize| {
        let (columns, target) = (columns.clone(), others.clone());
        both.try_map(others.dynamic(), move |_, form| {
            at(&columns, marked(&columns, &form, 1), &target, j).map(Scalar::new)
        })
    };
    let remainder = (0..lambda).map(remainder).collect();
    let quotient = Series::try_from_fn(ring.dynamic(), move |degree| {
        let mut terms = Vec::new();
        for j in 0..=degree / ring.weight(last) {
            let (power, form) = (exponent(j)?, both.coefficient(degree - j * ring.weight(last))?);
            let part = at(&columns, marked(&columns, &form, 0), &others, j)?;
            terms.extend(
                others
                    .terms(&part)
                    .map(|(monomial, c)| ([&monomial[..last], &[power]].concat(), c)),
            );
        }
        Ok(Scalar::new(ring.of_terms(terms)))
    });
    Ok(Divided { quotient, remainder })
}
