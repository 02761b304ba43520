//! The primes of a series in three variables or more, where one of these decides them.
//!
//! - The lowest form of a product is the product of the lowest forms. So a series whose lowest form is irreducible is prime.
//! - If that form is squarefree, a factorization starts with a coprime pair A_0, B_0 of its factors. The later forms solve linear
//!   equations. If no pair can be continued, the series is prime. If one ends in polynomials, they are factors.
//! - A polynomial may become m^λ g(x, w) for z = m w, where m is a monomial and g(0, w) has degree λ. If that is squarefree, each
//!   of its factors lifts by Hensel's lemma, and gives a prime.

use super::line::Methods;
use super::plane::{normalised, of_rows, rows};
use super::{Prime, of_part};
use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::Ring;
use crate::engine::graded::linear::{Verdict, solve};
use crate::engine::graded::monomials_of_degree;
use crate::engine::series::DynSeries;
use crate::error::{Result, bail};
use crate::multivariate::hensel;
use std::collections::BTreeMap;

/// A form in more than three variables is restricted to so many planes.
const PLANES: i64 = 4;
/// The pairs of at most so many factors are tried, each until a degree has so many unknown coefficients.
const MOST_FACTORS: usize = 8;
const MOST_UNKNOWNS: usize = 320;

/// The irreducible factors of a form in at most three variables.
fn split_form(
    ring: &Polynomials,
    form: &Polynomial,
    places: &[usize],
    methods: &dyn Methods,
) -> Result<Vec<(Polynomial, usize)>> {
    let others = (0..ring.count()).filter(|place| !places.contains(place));
    let [x, y, z] = Vec::from_iter(places.iter().copied().chain(others).take(3))[..] else {
        unreachable!("there are three variables")
    };
    let homogenised = |a: &Polynomial| {
        let degree = ring.monomials(a).map(|exponents| ring.degree(exponents)).max().unwrap_or(0);
        ring.rewritten(a, ring, &mut |old, new| {
            new.copy_from_slice(old);
            new[z] = (degree - ring.degree(old)) as Exponent;
            true
        })
    };
    let (mut all, mut rest) = (Vec::new(), form.clone());
    let mut take = |prime: Polynomial, count: usize, rest: &mut Polynomial| {
        *rest = ring.divide(rest, &ring.pow(&prime, count as u64)).expect("a factor divides");
        all.extend((count > 0).then_some((prime, count)));
    };
    for (prime, count) in methods.bivariate(&rows(ring, form, [x, y])?)? {
        take(homogenised(&of_rows(ring, &prime, [x, y])), count, &mut rest);
    }
    for (prime, count) in methods.bivariate(&rows(ring, &rest.clone(), [y, x])?)? {
        take(homogenised(&of_rows(ring, &prime, [y, x])), count, &mut rest);
    }
    take(ring.variable(z), ring.degree_of_form(&rest).unwrap_or(0) as usize, &mut rest);
    Ok(all)
}

/// Whether a form is irreducible on some plane, and so is irreducible.
fn is_irreducible_on_a_plane(
    ring: &Polynomials,
    form: &Polynomial,
    methods: &dyn Methods,
) -> Result<bool> {
    for seed in 1..=PLANES {
        let value = |place: usize| {
            let term = |axis: usize| {
                ring.power(
                    axis,
                    1,
                    ring.base().int((seed * (place * 3 + axis) as i64).pow(2) % 11 - 5),
                )
            };
            if place < 3 {
                ring.variable(place)
            } else {
                (0..3).fold(ring.zero(), |sum, axis| ring.add(&sum, &term(axis)))
            }
        };
        let image = ring.at(form, &Vec::from_iter((0..ring.count()).map(value)), ring);
        if image.len() > 0 && matches!(split_form(ring, &image, &[0, 1, 2], methods)?[..], [(_, 1)])
        {
            return Ok(true);
        }
    }
    Ok(false)
}

enum Continuation {
    None,
    Open,
    Polynomials([Polynomial; 2]),
}

/// Solves for the next forms of two factors, as far as that is cheap. The first has no multiple of the highest monomial of A_0,
/// which a unit can always arrange.
fn continued(f: &DynSeries, order: usize, starts: [Polynomial; 2]) -> Result<Continuation> {
    let (ring, base) = (f.forms(), f.forms().base());
    let degrees = starts.each_ref().map(|form| ring.degree_of_form(form).unwrap_or(0) as usize);
    let top = ring.monomials(&starts[0]).next_back().expect("a factor is not zero").to_vec();
    let mut factors = starts.clone();
    for step in 1.. {
        if f.known_terms(order + step + 1)? <= order + step {
            break;
        }
        let end = if f.is_finite_sum() { f.shape().support } else { order + step + 1 };
        let rest = ring.sub(&f.jet(end)?, &ring.mul(&factors[0], &factors[1]));
        if rest.len() == 0 && f.is_finite_sum() {
            return Ok(Continuation::Polynomials(factors));
        }
        let [Some(mut ours), Some(theirs)] =
            degrees.map(|degree| monomials_of_degree(ring, degree + step, MOST_UNKNOWNS / 2))
        else {
            break;
        };
        ours.retain(|monomial| monomial.iter().zip(&top).any(|(e, f)| e < f));
        let unknowns = Vec::from_iter(
            [ours, theirs]
                .into_iter()
                .enumerate()
                .flat_map(|(side, all)| all.into_iter().map(move |e| (side, e))),
        );
        let term = |(_, monomial): &(usize, Vec<Exponent>), c: Scalar| {
            ring.of_terms(vec![(monomial.clone(), c)])
        };
        let columns = unknowns
            .iter()
            .map(|unknown| ring.mul(&term(unknown, base.one()), &starts[1 - unknown.0]));
        let mut system = BTreeMap::new();
        for (column, a) in columns.chain([rest]).enumerate() {
            for (monomial, c) in ring
                .terms(&a)
                .filter(|(monomial, _)| ring.degree(monomial) as usize == order + step)
            {
                system
                    .entry(monomial.to_vec())
                    .or_insert_with(|| vec![base.zero(); unknowns.len() + 1])[column] = c;
            }
        }
        let Some(verdicts) = solve(base, system.into_values().collect(), unknowns.len())? else {
            return Ok(Continuation::None);
        };
        for (unknown, verdict) in unknowns.iter().zip(verdicts) {
            let Verdict::Fixed(c) = verdict else { return Ok(Continuation::Open) };
            factors[unknown.0] = ring.add(&factors[unknown.0], &term(unknown, c));
        }
    }
    Ok(Continuation::Open)
}

/// The primes of a polynomial, if a monomial times w for the variable at this place separates them.
fn by_blowing_up(
    given: &Polynomials,
    whole: &Polynomial,
    place: usize,
    methods: &dyn Methods,
) -> Result<Option<Vec<Prime>>> {
    let order = (0..given.count()).filter(|&other| other != place).map(|other| (other, 1));
    let (ring, flat) = (
        given.with_weights(order.clone().chain([(place, 1)]))?,
        given.with_weights(order.chain([(place, 0)]))?,
    );
    let (f, last) = (given.series(whole).regraded(&ring), ring.count() - 1);
    let (a, Some(lambda)) = (f.jet(f.shape().support)?, f.of_axis(last).valuation()?) else {
        return Ok(None);
    };
    let lambda = lambda as Exponent;
    let lower = || ring.monomials(&a).filter(|exponents| exponents[last] < lambda);
    let m = Vec::from_iter(
        (0..last).map(|n| lower().map(|e| e[n] / (lambda - e[last])).min().unwrap_or(0)),
    );
    let g = ring.rewritten(&a, &flat, &mut |old, new| {
        new.copy_from_slice(old);
        new.iter_mut()
            .zip(&m)
            .for_each(|(e, step)| *e = e.saturating_add(step.saturating_mul(old[last] - lambda)));
        true
    });
    let g = flat.series(&g);
    let first = hensel::of_last(&flat, &g.form(0)?);
    let parts = if first.deg() == lambda as usize && m.iter().any(|&e| e > 0) {
        methods.univariate(&first)?
    } else {
        return Ok(None);
    };
    if parts.iter().any(|(_, count)| *count > 1) {
        return Ok(None);
    }
    let (m, mut primes) = (ring.series(&ring.of_terms(vec![(m, ring.base().one())])), Vec::new());
    for (part, _) in &parts {
        let coefficients = hensel::coefficients(&hensel::lift(&g, part, None)?[0], part.deg())?;
        let step = |(sum, power): (DynSeries, DynSeries), c: &DynSeries| {
            (sum * ring.generator(last) + c.regraded(&ring) * &power, power * &m)
        };
        let (prime, _) = coefficients.iter().rev().fold((f.int(0), f.int(1)), step);
        primes.push(Prime::new(prime.regraded(given), 1)?);
    }
    Ok(Some(primes))
}

/// The order is positive, and all weights are 1.
pub fn primes(f: &DynSeries, order: usize, methods: &dyn Methods) -> Result<Vec<Prime>> {
    let (ring, form) = (f.forms(), f.form(order)?);
    let whole = f.is_finite_sum().then(|| f.jet(f.shape().support)).transpose()?;
    // A polynomial that is prime here may have further factors, which are units. So it is no source.
    let itself = || {
        Ok(vec![Prime::new(
            whole.as_ref().map_or(f.clone(), |a| ring.series(&normalised(ring, a))),
            1,
        )?])
    };
    let [_, highest] = ring.corners(&form).expect("the lowest form is not zero");
    let places = Vec::from_iter((0..ring.count()).filter(|&place| highest[place] > 0));
    if order == 1 || places.len() > 3 && is_irreducible_on_a_plane(ring, &form, methods)? {
        return itself();
    }
    let parts =
        if places.len() > 3 { Vec::new() } else { split_form(ring, &form, &places, methods)? };
    if (1..=MOST_FACTORS).contains(&parts.len()) && parts.iter().all(|(_, count)| *count == 1) {
        let mut is_open = false;
        for subset in 1..1usize << (parts.len() - 1) {
            let chosen = parts.iter().enumerate().filter(|(n, _)| subset >> n & 1 == 1);
            let first =
                chosen.fold(ring.one(), |product, (_, (prime, _))| ring.mul(&product, prime));
            let second = ring.divide(&form, &first).expect("a factor divides");
            match continued(f, order, [first, second])? {
                Continuation::None => {}
                Continuation::Open => is_open = true,
                Continuation::Polynomials([a, b]) => {
                    return Ok([
                        of_part(&ring.series(&a), methods)?,
                        of_part(&ring.series(&b), methods)?,
                    ]
                    .concat());
                }
            }
        }
        if !is_open {
            return itself();
        }
    }
    for (whole, place) in
        whole.iter().flat_map(|whole| (0..ring.count()).rev().map(move |place| (whole, place)))
    {
        if let Some(primes) = by_blowing_up(ring, whole, place, methods)? {
            return Ok(primes);
        }
    }
    bail!(
        Undecided,
        "undecided: in three variables or more, only the lowest form and Hensel's lemma are tried, and they do not decide a factor that starts with {}",
        crate::error::brief(ring.format(&form))
    )
}
