//! The p-adic L-functions of Kubota and Leopoldt, as Iwasawa's power series.
//!
//! For an even character χ of the first kind other than 1, there is an integral series F with
//! F(u^s - 1) = L_p(s, χ), where u is 1 + p, or 5 at p = 2: Theorem 7.10 of Washington, *Introduction to cyclotomic
//! fields*. [`Preparation`](crate::weierstrass::Preparation) gives its invariants and its zeros, also in the cases
//! of Ernvall and Metsänkylä, *Computation of the zeros of p-adic L-functions*: close zeros, and wild ramification.
//!
//! ```
//! use seriatim::iwasawa::{Character, kubota_leopoldt, s_of};
//! use seriatim::{Qp, weierstrass::Preparation};
//!
//! let f = kubota_leopoldt(&Character::kronecker(1)?, 32, &Qp::with_prime(37)?)?;
//! let prepared = Preparation::new(&f)?;
//! assert_eq!((prepared.mu(), prepared.lambda()), (0, 1));
//! let (zero, _) = &prepared.factors()?.roots()[0];
//! assert_eq!(format!("{:.3}", s_of(zero)), "13 + 20*37 + 30*37^2 + O(37^3)");
//! # Ok::<(), seriatim::Error>(())
//! ```

mod character;
mod interpolation;
mod stickelberger;
mod values;

pub use character::Character;

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Integers, Ring};
use crate::budget;
use crate::engine::lazy::Exclusive;
use crate::engine::padic::{Adic, Approximation, Qp};
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::{Origin, Series};
use crate::error::{Result, bail, error};
use character::{Component, primitive_root};
use num_bigint::BigInt;
use std::sync::Arc;
use values::{Coordinate, conductor_of_omega, order_of_omega};

/// Each value is a sum over so many residues at most.
const LONGEST_PERIOD: u64 = 1 << 32;

/// The prime number under a completion of characteristic 0.
fn prime_of<R: Pid>(field: &Completion<R>) -> Result<BigInt> {
    if field.absolute_ramification() == 0 {
        bail!(Domain, "a p-adic L-function needs Q_p or an extension of it, not {field:?}");
    }
    Ok(field.residue_characteristic())
}

/// The series F with F(u^s - 1) = L_p(s, χ ω^`twist`), where ω is Teichmüller's character. The field must have the
/// values of χ: Q_p does for a quadratic one, and [`Character::field`] for any.
///
/// The constant term is exact if χ ω^(`twist` - 1) is χ times 1 or a quadratic character, so a trivial zero is the
/// exact zero. Mu is the valuation of 2, and a preparation knows it.
///
/// # Errors
/// If χ ω^`twist` is odd or 1, is not of the first kind, or has a value outside the field; or if p times the
/// conductor exceeds 2^32.
pub fn kubota_leopoldt<R: Pid>(
    character: &Character,
    twist: i64,
    field: &Completion<R>,
) -> Result<Series<Completion<R>>> {
    budget::stoppable(|| {
        let prime = prime_of(field)?;
        let call = stamp!(LFunction, field, character.item(), twist).part(0);
        let too_long =
            || error!(Limit, "the prime times the conductor is over the limit of {LONGEST_PERIOD}");
        let p = u64::try_from(&prime).ok().filter(|&p| p <= LONGEST_PERIOD).ok_or_else(too_long)?;
        let (own, tame) = character.split(p);
        if own.is_some_and(|own| own.conductor() > conductor_of_omega(p)) {
            bail!(
                Domain,
                "the character is not of the first kind: {} divides its conductor",
                p * conductor_of_omega(p)
            );
        }
        if tame.conductor() * p > LONGEST_PERIOD {
            return Err(too_long());
        }
        let root = character.root_of_unity(field)?;
        let power = |order: u64| root.pow((character.order() / order) as i64);
        let inherent = own.map(|own| as_power_of_omega(own, &power(own.order))).transpose()?;
        let order = order_of_omega(p);
        let twist = (twist.rem_euclid(order as i64) as u64 + inherent.unwrap_or(0)) % order;
        if (tame.exponent(-1) == Some(0)) != twist.is_multiple_of(2) {
            bail!(
                Domain,
                "the character times that power of omega is odd, so its p-adic L-function is zero; it must be even"
            );
        }
        if tame.order() == 1 && twist == 0 {
            bail!(
                Domain,
                "the character times that power of omega is trivial, so its L-function has a pole and is no integral series; its values are zeta(s)"
            );
        }
        Ok(assembled(
            coordinates(&tame, twist, &Qp::with_prime(prime)?, p)?,
            &power(tame.order()),
            call,
        ))
    })
}

/// The series with these coordinates on the powers of a root of unity.
fn assembled<R: Pid>(parts: Vec<Part>, root: &Adic<R>, call: Stamp) -> Series<Completion<R>> {
    let (field, powers) =
        (root.completion(), Vec::from_iter((0..parts.len() as i64).map(|k| root.pow(k))));
    let (place, all, roots) = (field.clone(), parts.clone(), powers.clone());
    let periods = move |n: u32| {
        let mut sum = Poly::zero(place.clone());
        for (part, root) in all.iter().zip(&roots) {
            let Some(element) = part.0.stickelberger(n, &place)? else { return Ok(None) };
            sum += element.scale(root);
        }
        Ok(Some(Series::from(sum).erased()))
    };
    let periods = (!parts[0].0.has_pole()).then(|| Box::new(periods) as _);
    let (place, own) = (field.clone(), call.clone());
    let series = Series::try_from_fn(field.clone(), move |j| {
        let terms = parts.iter().map(|part| coefficient(&place, part, j));
        let sum = place.dot(terms.collect::<Result<Vec<_>>>()?.iter().zip(&powers));
        Ok(sum.stamped(|| stamp!(Coefficient, &place, &own, j)))
    });
    let mu = field.order(&field.base().int(2)).unwrap_or(0) as i64;
    series.known_as(Origin::LFunction { mu, periods }).stamped(call)
}

/// The series G with G(u^s - 1) = (1 - u^(1 - s)) ζ_p(s). It is twice a unit.
pub(crate) fn regularised_zeta<R: Pid>(field: &Completion<R>) -> Result<Series<Completion<R>>> {
    let prime = prime_of(field)?;
    let Some(p) = u64::try_from(&prime).ok().filter(|&p| p <= LONGEST_PERIOD) else {
        bail!(Limit, "the prime is over the limit of {LONGEST_PERIOD}")
    };
    let parts = coordinates(&Character::kronecker(1)?, 0, &Qp::with_prime(prime)?, p)?;
    Ok(assembled(parts, &field.one(), stamp!(Zeta, field).part(0)))
}

/// The p-adic zeta function, which is L_p(s, 1). Reading it fails at its pole s = 1, and where [`t_of`] does.
///
/// ```
/// use seriatim::{Qp, iwasawa::zeta};
///
/// // At 1 - n, for a multiple n of p - 1, it is -(1 - p^(n - 1)) B_n/n.
/// let q5 = Qp::with_prime(5)?;
/// assert!((30 * zeta(&q5.element(-3))).agrees_to(&q5.element(-31), 40)?);
/// # Ok::<(), seriatim::Error>(())
/// ```
pub fn zeta<R: Pid>(s: &Adic<R>) -> Adic<R> {
    let field = s.completion();
    let value = || {
        if field.is_one(s) {
            bail!(Domain, "the p-adic zeta function has a pole at 1");
        }
        Ok(regularised_zeta(field)?.evaluate(&t_of(s)) / -t_of(&(1 - s)))
    };
    budget::stoppable(value).unwrap_or_else(|error| field.failed(error))
}

/// The exponent of ω that a character of its conductor is, given the root of unity that its values are powers of.
fn as_power_of_omega<R: Pid>(character: &Component, root: &Adic<R>) -> Result<u64> {
    let (p, residues) = (character.prime, root.completion().residue_field());
    if p == 2 {
        return Ok(1);
    }
    let (g, field) = (primitive_root(p)? % p, residues.field());
    let value = field.pow(&residues.reduce(&root.modulo(1)?), character.turns[g as usize].into());
    let fits = |&i: &u64| field.equal(&field.pow(&field.int(g as i64), i), &value);
    let found = (0..p).step_by(((p - 1) / character.order) as usize).find(fits);
    found.ok_or_else(|| error!(Domain, "the character is no power of omega"))
}

/// One coordinate of the series, with its last interpolation and the number of values in that.
type Part = Arc<(Coordinate, Exclusive<(Poly<Integers>, usize)>)>;

fn coordinates(character: &Character, twist: u64, field: &Qp, p: u64) -> Result<Vec<Part>> {
    let cyclotomic = Modulus::new(character.cyclotomic()?);
    let next = |power: &Poly<Integers>| Some(cyclotomic.reduce(power.shift(1)));
    let powers: Vec<_> = std::iter::successors(Some(Poly::one(Integers)), next)
        .take(character.order() as usize)
        .collect();
    let part = |k: usize| {
        let weights = powers.iter().map(|power| power.coefficient(k)).collect();
        let coordinate =
            Coordinate { field: field.clone(), p, character: character.clone(), weights, twist };
        Arc::new((coordinate, Exclusive::new((Poly::zero(Integers), 0))))
    };
    Ok((0..cyclotomic.poly().deg()).map(part).collect())
}

fn coefficient<R: Pid>(field: &Completion<R>, part: &Part, j: usize) -> Result<Adic<R>> {
    let (place, part) = (field.clone(), Arc::clone(part));
    if j == 0
        && let Some(exact) = part.0.rational_start()?
    {
        return Ok(field.ratio([exact.numer(), exact.denom()].map(|n| field.base().integer(n))));
    }
    Ok(Adic::computed(field, move |target| {
        let (coordinate, state) = &*part;
        let step = coordinate.step() * place.absolute_ramification();
        let needed = j + (target.max(1) as usize).div_ceil(step);
        state.with(|(polynomial, count)| {
            if *count < needed {
                // Each interpolation starts afresh, so the counts grow geometrically, and leave room for the few more
                // digits that a reader tends to want next.
                let more = (needed + needed / 32 + 8).max(*count + *count / 2);
                crate::limit::bits((more as f64).powi(2) * f64::from(coordinate.q().ilog2() + 1))?;
                (*polynomial, *count) = (coordinate.interpolated(more)?, more);
            }
            let value = place.base().integer(&polynomial.coefficient(j));
            Ok(Approximation::new(&place, value, 0, ((*count - j) * step) as i64))
        })
    }))
}

/// The generator u.
pub(crate) fn generator<R: Pid>(field: &Completion<R>) -> Adic<R> {
    match prime_of(field) {
        Ok(p) if p == 2.into() => field.int(5),
        Ok(p) => field.integer(&(p + 1)),
        Err(error) => field.failed(error),
    }
}

/// T = u^s - 1. Reading it fails unless s lies in the disc on which L_p is defined.
pub fn t_of<R: Pid>(s: &Adic<R>) -> Adic<R> {
    generator(s.completion()).pow_padic(s) - 1
}

/// The s with T = u^s - 1. There is one only if T lies in the disc of [`Adic::exp`]; for any other zero of the
/// series, which is then no zero of L_p, reading it fails.
pub fn s_of<R: Pid>(t: &Adic<R>) -> Adic<R> {
    (1 + t).near_log() / generator(t.completion()).log()
}
