//! Weierstrass preparation and division in the last variable z, for the ideal of the other variables.
//!
//! Let f(0, z) start with c z^λ. Take the weights for which the terms of lowest degree in f are c L, where L is monic of degree λ
//! in z. They come from the first side of Newton's polygon. Then f = c (1 + u)(L + p), and the forms of degree n give
//!
//! ```text
//! L u + p = f/c - L - u p.
//! ```
//!
//! The right side needs only lower degrees of u and p. So they are its quotient and its remainder by L, which is a recursion.

use super::rescaling::Scale;
use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::lazy::Trust;
use crate::engine::series::{DynSeries, Series};
use crate::error::{Error, ErrorKind, Result, bail, brief, error};
use num_rational::Ratio;
use std::sync::Arc;

/// A linear change is sought with coefficients up to this, and another with exponents up to this.
const GREATEST_SHEAR: i64 = 8;
const GREATEST_POWER: Exponent = 64;

/// A quotient, and the coefficients of a remainder, which are series in the other variables.
pub struct Divided {
    pub quotient: DynSeries,
    pub remainder: Vec<DynSeries>,
}

pub type Divider = Arc<dyn Fn(&DynSeries) -> Result<Divided> + Send + Sync>;

/// f = π^`mu` `unit` P.
#[derive(Clone)]
pub struct Prepared {
    pub mu: i64,
    /// The coefficients of P, with its leading 1.
    pub polynomial: Vec<DynSeries>,
    /// P in all the variables.
    pub series: DynSeries,
    pub unit: DynSeries,
    pub divider: Divider,
    /// The weight that z has in the recursion, where the others keep theirs. At a prime there is none.
    pub slope: Option<Ratio<usize>>,
    pub trust: Trust,
}

impl Prepared {
    pub fn lambda(&self) -> usize {
        self.polynomial.len() - 1
    }

    pub fn divide(&self, g: &DynSeries) -> Result<Divided> {
        check_operands(self.unit.ring(), g.ring())?;
        (self.divider)(g)
    }

    /// The terms of the coefficients of P below a degree need only those of f below this degree.
    pub fn input_degree(&self, degree: usize) -> Option<usize> {
        let (slope, weight) =
            (self.slope?, self.unit.forms().weights().last().map_or(1, |&w| w as usize));
        if self.lambda() == 0 {
            return Some(1);
        }
        let last = degree.saturating_sub(1);
        let reach =
            last.saturating_mul(*slope.denom()).saturating_add(slope.numer() * (self.lambda() - 1));
        Some(
            (reach.saturating_mul(weight) / slope.numer())
                .max(weight * self.lambda())
                .saturating_add(1),
        )
    }
}

/// The substitution of x + c z^e for each other variable x, with these c and e.
pub struct Change(Vec<(i64, Exponent)>);

impl Change {
    /// The new variables. The opposite sign gives the inverse.
    pub fn values(&self, ring: &Polynomials, sign: i64) -> Vec<Polynomial> {
        let (last, mut all) =
            (self.0.len(), Vec::from_iter((0..ring.count()).map(|place| ring.variable(place))));
        for (value, &(c, e)) in all.iter_mut().zip(&self.0) {
            *value = ring.add(value, &ring.power(last, e, ring.base().int(sign * c)));
        }
        all
    }

    pub fn apply(&self, f: &DynSeries, sign: i64) -> DynSeries {
        let ring = f.forms();
        match self.0.iter().all(|(c, _)| *c == 0) {
            true => f.clone(),
            false => f.at_series(&Vec::from_iter(
                self.values(ring, sign).iter().map(|value| ring.series(value)),
            )),
        }
    }

    /// One after which a series that is not zero has a power of z alone. All weights are 1.
    pub fn regularising(f: &DynSeries) -> Result<Option<Change>> {
        let (ring, Some((order, form))) = (f.forms(), f.lowest_form()?) else { return Ok(None) };
        let last = ring.count() - 1;
        let on_axis = |change: &Change, a: &Polynomial| {
            let values = change
                .0
                .iter()
                .map(|&(c, e)| ring.power(last, e, ring.base().int(c)))
                .chain([ring.variable(last)]);
            ring.settled(&ring.at(a, &Vec::from_iter(values), ring))
        };
        let single =
            (0..last).map(|place| Vec::from_iter((0..last).map(|n| (i64::from(n == place), 1))));
        let curves = (1..=GREATEST_SHEAR + order as i64)
            .map(|c| (1..=last as u32).map(|n| (c.saturating_pow(n), 1)).collect());
        for change in [vec![(0, 1); last]].into_iter().chain(single).chain(curves).map(Change) {
            if on_axis(&change, &form)?.len() > 0 {
                return Ok(Some(change));
            }
        }
        // Over a small field no line may do.
        for e in 2..=GREATEST_POWER {
            let change = Change(
                (1..=last as u32)
                    .map(|n| (1, e.saturating_pow(n).min(GREATEST_POWER.pow(2))))
                    .collect(),
            );
            let Some([lowest, _]) = ring.corners(&on_axis(&change, &form)?) else { continue };
            let end = lowest[last] as usize + 1;
            if ring
                .corners(&on_axis(&change, &f.jet(end)?)?)
                .is_some_and(|[lowest, _]| (lowest[last] as usize) < end)
            {
                return Ok(Some(change));
            }
        }
        Ok(None)
    }

    fn text(&self, ring: &Polynomials) -> String {
        let moved = ring
            .names()
            .iter()
            .zip(self.values(ring, 1))
            .zip(&self.0)
            .filter(|(_, (c, _))| *c != 0);
        Vec::from_iter(moved.map(|((name, value), _)| format!("{name} -> {}", ring.format(&value))))
            .join(", ")
    }
}

/// The error for a series that has no power of its last variable alone, or is not seen to.
fn not_regular(f: &DynSeries, doubt: Option<Error>) -> Error {
    let (ring, plain) = (f.forms(), f.regraded(&f.forms().unweighted()));
    let name = &ring.names()[ring.count() - 1];
    let remedy = match Change::regularising(&plain) {
        Ok(Some(change)) => {
            format!("it is after the change of coordinates {}", change.text(plain.forms()))
        }
        Ok(None) if matches!(f.valuation(), Ok(None)) => {
            return error!(Domain, "zero has no preparation");
        }
        Err(stop) if stop.kind() == ErrorKind::Cancelled => return stop,
        _ => "no change of coordinates was found that makes it so".into(),
    };
    match doubt {
        None => error!(
            Domain,
            "the series is not regular in {name}, as it has no power of {name} alone; {remedy}"
        ),
        Some(doubt) => Error::new(
            doubt.kind(),
            format!(
                "undecided: no power of {name} alone was found, so the series may not be regular in {name}; {remedy}"
            ),
        ),
    }
}

/// The λ, which is the sum of those of the factors that the series is written with.
fn degree(f: &DynSeries) -> Result<usize> {
    let last = f.forms().count() - 1;
    let mut parts = f.written_factors()?;
    crate::order::sort_by_key(&mut parts, |(part, _)| !part.is_finite_sum());
    parts.iter().try_fold(0usize, |sum, (part, count)| {
        let may_be_regular = part.occurring()?.contains(&last) && !part.vanishes_on_axis(last)?;
        let order = if may_be_regular || part.valuation()? == Some(0) {
            part.of_axis(last).valuation()
        } else {
            Ok(None)
        };
        match order {
            Ok(Some(order)) => Ok(sum.saturating_add(order.saturating_mul(*count))),
            Ok(None) => Err(not_regular(f, None)),
            Err(doubt) if doubt.is_undecided() && doubt.kind() != ErrorKind::Cancelled => {
                Err(not_regular(f, Some(doubt)))
            }
            Err(fault) => Err(fault),
        }
    })
}

/// The L of a series for which c is 1. A lazy coefficient would not show that it is monic.
fn lowest_form(f: &DynSeries, lowest: usize, lambda: Exponent) -> Result<Polynomial> {
    let (ring, last) = (f.forms(), f.forms().count() - 1);
    let leading = ring.power(last, lambda, ring.base().one());
    let [_, lower] = ring.div_rem(&f.form(lowest)?, &leading, last);
    Ok(ring.add(&lower, &leading))
}

/// The u and p of such a series.
fn higher_forms(f: &DynSeries, lowest: usize, monic: &Polynomial) -> Result<[DynSeries; 2]> {
    let mut fault = Ok(());
    let write = |unknowns: &[DynSeries]| {
        let rest = f.tail(lowest + 1).shift(lowest + 1) - &unknowns[0] * &unknowns[1];
        let sides = [true, false].iter().map(|&is_quotient| rest.reduced(monic, is_quotient));
        sides.collect::<Result<_>>().map_err(|error| fault = Err(error)).unwrap_or_default()
    };
    let both = Series::define(f.ring().clone(), &[1, lowest + 1], Box::new(write));
    fault.map(|()| both.try_into().expect("there are two unknowns"))
}

pub fn prepare(f: &DynSeries) -> Result<Prepared> {
    let (given, others) = (f.forms().clone(), f.forms().without_last()?);
    let (base, last, lambda) = (given.base(), others.count(), degree(f)?);
    let (weight, power) = (given.weight(last), crate::engine::graded::exponent(lambda)?);
    f.force_forms(weight * lambda + 1)?;
    let (start, mut slope) = (given.settled(&f.jet(weight * lambda)?)?, Ratio::from(weight));
    for exponents in given.monomials(&start) {
        slope = slope
            .min(Ratio::new(others.degree(exponents) as usize, (power - exponents[last]) as usize));
    }
    let scaled = |weight: usize| u32::try_from(weight).unwrap_or(u32::MAX);
    let weights = (0..last)
        .map(|place| scaled(given.weight(place) * slope.denom()))
        .chain([scaled(*slope.numer())]);
    let ring = given.with_weights(weights.enumerate())?;
    let (inner, lowest) = (f.regraded(&ring), slope.numer() * lambda);
    let c = f.of_axis(last).coefficient(lambda)?;
    let Some(inverse) = base.inverse(&c) else {
        let (c, name) = (brief(base.format(&c)), &given.names()[last]);
        bail!(
            Domain,
            "the first coefficient of a power of {name} alone is {c}, which is no unit of {}; prepare over a field, or at a prime",
            base.name()
        )
    };
    let [c, inverse] = [c, inverse].map(|c| Scalar::new(ring.constant(c)));
    let normal = inner.scale(&inverse);
    let monic = lowest_form(&normal, lowest, power)?;
    let [u, p] = match Scale::clearing(&normal, lowest)? {
        None => higher_forms(&normal, lowest, &monic)?,
        Some((scale, cleared)) => {
            let [u, p] = higher_forms(&cleared, lowest, &cleared.form(lowest)?)?;
            [Scale { lowest: 0, ..scale.clone() }.undone(&u), scale.undone(&p)]
        }
    };
    let (unit, whole) = ((u + 1).scale(&c), ring.series(&monic) + &p);
    let columns = move |f: &DynSeries| {
        Vec::from_iter((0..lambda).map(|j| f.column(last, j).regraded(&others)))
    };
    let mut polynomial = columns(&whole);
    polynomial.push(given.without_last()?.series(&given.without_last()?.one()));
    let (series, own_unit, trust) =
        (whole.regraded(&given), unit.regraded(&given), f.trust().clone());
    let divider = move |g: &DynSeries| {
        let g = g.regraded(&ring);
        let side = |q: &DynSeries| {
            (&g - q * &p)
                .reduced(&monic, true)
                .unwrap_or_else(|error| Series::failed(ring.dynamic(), error))
        };
        let quotient = Series::recursive(ring.dynamic(), side);
        let remainder = (&g - &quotient * &p).reduced(&monic, false)?;
        Ok(Divided {
            quotient: (quotient / &unit).regraded(&given),
            remainder: columns(&remainder),
        })
    };
    Ok(Prepared {
        mu: 0,
        polynomial,
        series,
        unit: own_unit,
        divider: Arc::new(divider),
        slope: Some(slope),
        trust,
    })
}
