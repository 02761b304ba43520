//! Factoring in K\[\[x, y, ...\]\], for a field K.
//!
//! A series is first taken apart as it was written. A part in two variables goes to the OM algorithm, in [`plane`]. For a part in
//! more, [`higher`] tries what its lowest form and Hensel's lemma say. Primes from different parts are then told apart.

mod higher;
pub mod line;
mod plane;

use super::preparation::{Change, prepare};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::ring::Ring;
use crate::engine::recipe::Stamp;
use crate::engine::series::DynSeries;
use crate::error::{Error, ErrorKind, Result, bail, error};
use line::Methods;
use std::cmp::Reverse;

#[derive(Clone)]
pub struct Prime {
    pub series: DynSeries,
    /// The least total degree of a term.
    pub order: usize,
    pub multiplicity: usize,
    /// An irreducible polynomial that it divides, with its highest coefficient 1; and its place among the factors of that.
    source: Option<(Polynomial, usize)>,
}

impl Prime {
    fn new(series: DynSeries, multiplicity: usize) -> Result<Prime> {
        let order = series.valuation()?.ok_or_else(|| error!(Domain, "zero is no prime"))?;
        Ok(Prime { series, order, multiplicity, source: None })
    }

    fn variable(ring: &Polynomials, place: usize, multiplicity: usize) -> Prime {
        Prime {
            series: ring.generator(place),
            order: 1,
            multiplicity,
            source: Some((ring.variable(place), 0)),
        }
    }

    /// Whether two are associates. If they are, that is seen only if both come from polynomials.
    fn is_same(&self, other: &Prime) -> Result<bool> {
        let ring = self.series.forms();
        if let Some(((f, i), (g, j))) = self.source.as_ref().zip(other.source.as_ref()) {
            return Ok(i == j && ring.equal(f, g));
        }
        if self.order != other.order
            || ring
                .divide(&self.series.form(self.order)?, &other.series.form(self.order)?)
                .is_none()
        {
            return Ok(false);
        }
        if self.series.is_finite_sum() && other.series.is_finite_sum() {
            let [f, g] = [self, other].map(|prime| prime.series.jet(prime.series.shape().support));
            let (f, g) = (f?, g?);
            if ring.divide(&f, &g).or_else(|| ring.divide(&g, &f)).is_some() {
                return Ok(true);
            }
        }
        let doubt = |doubt: Error| match doubt.kind() {
            ErrorKind::Budget | ErrorKind::Precision => Error::new(
                doubt.kind(),
                "undecided: two factors of the series may share a prime; write it as a power of one",
            ),
            _ => doubt,
        };
        // A quotient that goes on for ever proves nothing, and one that fails proves that they differ.
        let (quotient, search) = (
            &self.series / &other.series,
            crate::budget::Search::begin("whether two primes differ"),
        );
        for count in 1.. {
            match search.step(count).and_then(|()| quotient.force(count)) {
                Err(fault) if fault.kind() == ErrorKind::NotDivisible => break,
                outcome => outcome.map_err(doubt)?,
            }
        }
        Ok(false)
    }
}

/// f is the unit times the powers of the primes.
#[derive(Clone)]
pub struct Factored {
    pub primes: Vec<Prime>,
    pub unit: DynSeries,
}

/// The primes of a series that is no unit and not zero. All weights are 1.
fn of_part(f: &DynSeries, methods: &dyn Methods) -> Result<Vec<Prime>> {
    let (ring, mut f, mut primes) = (f.forms(), f.clone(), Vec::new());
    if f.is_finite_sum() {
        let mut rest = f.jet(f.shape().support)?;
        let [lowest, _] = ring.corners(&rest).expect("it is not zero");
        for (place, &e) in lowest.iter().enumerate().filter(|(_, e)| **e > 0) {
            primes.push(Prime::variable(ring, place, e as usize));
            rest = ring.shifted(&rest, place, -e);
        }
        f = ring.series(&rest);
    }
    match (f.valuation()?, &f.occurring()?[..]) {
        (None | Some(0), _) => {}
        (Some(order), &[place]) => primes.push(Prime::variable(ring, place, order)),
        (_, &[first, second]) => {
            let plane = ring.with_weights([(first, 1), (second, 1)])?;
            let back = [first, second].map(|place| ring.variable(place));
            for prime in plane::primes(&f.regraded(&plane), methods)? {
                let source =
                    prime.source.map(|(source, place)| (plane.at(&source, &back, ring), place));
                primes.push(Prime { series: prime.series.regraded(ring), source, ..prime });
            }
        }
        (Some(order), _) => primes.extend(higher::primes(&f, order, methods)?),
    }
    Ok(primes)
}

/// `call` is for saving. It gives the unit, and then the primes.
pub fn factor(f: &DynSeries, methods: &dyn Methods, call: &Stamp) -> Result<Factored> {
    let (given, ring, mut primes) = (f.forms(), f.forms().unweighted(), Vec::<Prime>::new());
    for (part, count) in f.written_factors()? {
        if part.valuation()?.is_none() {
            bail!(Domain, "zero has no factorization");
        }
        let earlier = primes.len();
        for mut prime in of_part(&regraded(&part, &ring)?, methods)? {
            prime.multiplicity = prime.multiplicity.saturating_mul(count);
            let mut same = None;
            for (place, old) in primes[..earlier].iter().enumerate() {
                same = same.or(old.is_same(&prime)?.then_some(place));
            }
            match same {
                Some(place) => {
                    primes[place].multiplicity =
                        primes[place].multiplicity.saturating_add(prime.multiplicity)
                }
                None => primes.push(prime),
            }
        }
    }
    let mut keyed = Vec::new();
    for (place, prime) in primes.into_iter().enumerate() {
        let start = ring.format(&prime.series.jet(prime.series.known_terms(prime.order + 1)?)?);
        keyed.push(((prime.order, Reverse(prime.multiplicity), start, place), prime));
    }
    crate::order::sort_by(&mut keyed, &|a, b| a.0.cmp(&b.0));
    let mut primes = Vec::from_iter(keyed.into_iter().map(|(_, prime)| prime));
    let mut unit = f.clone();
    for (prime, place) in primes.iter_mut().zip(1..) {
        prime.series = prime.series.regraded(given).trusting(f.trust()).stamped(call.part(place));
        unit /= prime.series.pow(prime.multiplicity.try_into().unwrap_or(i64::MAX));
    }
    Ok(Factored { primes, unit: unit.stamped(call.part(0)) })
}

/// Two written factors decide it, whatever their primes are.
pub fn is_irreducible(f: &DynSeries, methods: &dyn Methods) -> Result<bool> {
    let [(part, 1)] = &f.written_factors()?[..] else { return Ok(false) };
    if part.valuation()?.is_none() {
        return Ok(false);
    }
    Ok(matches!(
        of_part(&regraded(part, &f.forms().unweighted())?, methods)?[..],
        [Prime { multiplicity: 1, .. }]
    ))
}

/// A part with all weights 1. One in a single variable becomes its lowest term, since other weights would hide that.
fn regraded(part: &DynSeries, ring: &Polynomials) -> Result<DynSeries> {
    Ok(match (part.lowest_form()?, part.occurring()?.len()) {
        (Some((_, form)), 1) => ring.series(&form),
        _ => part.regraded(ring),
    })
}

/// The Weierstrass polynomial of a series in coordinates where it has one, without its leading 1.
fn regular(f: &DynSeries) -> Result<(Vec<DynSeries>, Change)> {
    let none =
        || error!(Undecided, "undecided: no coordinates were found in which the series is regular");
    let change = Change::regularising(f)?.ok_or_else(none)?;
    let mut lower = prepare(&change.apply(f, 1))?.polynomial;
    lower.pop();
    Ok((lower, change))
}
