//! The basic operations, as `benches/race/flint.c` does them.
//!
//! A series is built from its terms, and all its terms are copied out, inside the time.

use super::{DIGEST_MODULUS, Digest, LARGER_PRIME, PRIME, Work, digest, words};
use seriatim::*;

fn all<T: Into<BigRational> + 'static>(terms: Vec<T>) -> Result<Digest> {
    digest(vec![terms])
}

fn of_integers(name: &str, bits: u64) -> Option<Work> {
    let threes = bits * if name == "division" { 126 } else { 63 } / 100;
    let (a, b) = (Integers.pow(&3.into(), threes), Integers.pow(&7.into(), bits * 356 / 1000));
    Some(match name {
        "product" => Box::new(move || all(vec![Integers.mul(&a, &b)])),
        "division" => Box::new(move || all(vec![Integers.div_rem(&a, &b).0])),
        "gcd" => {
            let (a, b) = (a + 1, b + 3);
            Box::new(move || all(vec![Integers.gcd(&a, &b)?]))
        }
        _ => return None,
    })
}

fn of_residues(name: &str, size: usize, p: u64) -> Option<Work> {
    let ring = Zmod::new(p).ok()?;
    let dense = |k: u64| (0..size as u64).map(|n| (n * n + k * n) % p).collect::<Vec<_>>();
    let (mut a, b) = (dense(3), dense(5));
    let operation: fn(Series<Zmod>, &[u64]) -> Series<Zmod> = match name {
        "product" => |f, b| &f * Series::polynomial(*f.ring(), b.to_vec()),
        "inverse" => |f, _| f.inverse(),
        "sqrt" => |f, _| f.sqrt(),
        "log" => |f, _| f.log(),
        "exp" => |f, _| f.exp(),
        "compose" => |f, b| f.compose(&Series::polynomial(*f.ring(), b.to_vec())),
        "revert" => |f, _| f.revert(),
        _ => return None,
    };
    a[0] = ["inverse", "sqrt", "log"].contains(&name).into();
    Some(Box::new(move || {
        words(operation(Series::polynomial(ring, a.clone()), &b).coefficients(size)?)
    }))
}

fn of_fractions(name: &str, size: usize) -> Option<Work> {
    let formula: fn(&Series<Rationals>) -> Series<Rationals> = match name {
        "bell" => |x| (x.exp() - 1).exp(),
        "bernoulli" => |x| x / (x.exp() - 1),
        "tan" => Series::tan,
        "sqrt" => |x| (1 + x + x * x).sqrt(),
        "involutions" => |x| (x + x * x / 2).exp(),
        "revert" => |x| (x * (-x).exp()).revert(),
        "compose" => |x| x.sin().compose(&x.tan()),
        _ => return None,
    };
    Some(Box::new(move || all(formula(&Series::x(Rationals)).coefficients(size)?)))
}

/// Powers of Euler's function, which is given term by term.
fn of_euler(name: &str, size: usize) -> Option<Work> {
    let exponent = [("partitions", -1), ("tau", 24)].into_iter().find(|(job, _)| *job == name)?.1;
    let mut terms = vec![BigInt::ZERO; size];
    for k in -(size.isqrt() as i64)..=size.isqrt() as i64 {
        if let Some(term) = terms.get_mut((k * (3 * k - 1) / 2) as usize) {
            *term = (1 - 2 * (k & 1)).into();
        }
    }
    Some(Box::new(move || {
        all(Series::polynomial(Integers, terms.clone()).pow(exponent).coefficients(size)?)
    }))
}

/// Over Z, from the sum b of (1 + n^2 mod 7) x^n, which is given term by term.
fn of_periodic(name: &str, size: usize) -> Option<Work> {
    let terms: Vec<BigInt> = (0..size).map(|n| (1 + n * n % 7).into()).collect();
    let operation: fn(&Series<Integers>) -> Series<Integers> = match name {
        "inverse" => Series::inverse,
        "power" => |b| b.pow(50),
        "compose" => |b| b.compose(&b.shift(1)),
        "revert" => |b| b.shift(1).revert(),
        _ => return None,
    };
    Some(Box::new(move || {
        all(operation(&Series::polynomial(Integers, terms.clone())).coefficients(size)?)
    }))
}

/// The square or the inverse of the series with these terms. The digest takes each term as a number.
fn of_terms<R: Ring>(
    name: &str,
    ring: R,
    terms: Vec<R::Element>,
    number: fn(R::Element) -> BigInt,
) -> Option<Work> {
    let operation: fn(&Series<R>) -> Series<R> = match name {
        "square" => |f| f * f,
        "inverse" => Series::inverse,
        _ => return None,
    };
    Some(Box::new(move || {
        let f = Series::polynomial(ring.clone(), terms.clone());
        let found = operation(&f).coefficients(terms.len())?;
        Ok(Box::new(move || {
            all(found.into_iter().map(number).collect()).map_or(0, |digest| digest())
        }))
    }))
}

/// From the sum of 3^(n^2) x^n modulo 2^255 - 19.
fn of_wide_residues(name: &str, size: usize) -> Option<Work> {
    let ring = PrimeField::new((BigInt::from(1) << 255) - 19).ok()?;
    let terms = (0..size as u64).map(|n| ring.pow(&3.into(), n * n)).collect();
    of_terms(name, ring, terms, |c| c)
}

/// From the sum of (1 + n^2 w + (n^2 mod 103) w^2) x^n over GF(101)\[w\]/(w^3 + w + 1).
fn of_finite_field(name: &str, size: usize) -> Option<Work> {
    const CHARACTERISTIC: u32 = 101;
    let prime = FiniteField::with_order(CHARACTERISTIC).ok()?;
    let field = prime.extend(&Poly::from_integers(prime.clone(), [1, 1, 0, 1]), "w").ok()?;
    let term = |n: usize| {
        Poly::from_integers(field.clone(), [1, n * n, n * n % 103]).evaluate(&field.generator())
    };
    of_terms(name, field.clone(), (0..size).map(term).collect(), |c| {
        c.coordinates().iter().rev().fold(BigInt::ZERO, |high, digit| high * CHARACTERISTIC + digit)
    })
}

fn of_digits(name: &str, size: usize) -> Option<Work> {
    let value: fn(&Qp) -> Padic = match name {
        "exp" => |q7| q7.element(7).exp(),
        "log" => |q7| q7.element(8).log(),
        _ => return None,
    };
    Some(Box::new(move || all(vec![value(&Qp::with_prime(7)?).modulo(size)?])))
}

/// `None` unless the job is one of these.
pub fn work(name: &str, size: usize) -> Option<Work> {
    match name.split_once('-')? {
        ("int", name) => of_integers(name, size as u64),
        ("mod", name) => of_residues(name, size, PRIME),
        ("big", name) => of_residues(name, size, DIGEST_MODULUS),
        ("prime", name) => of_residues(name, size, LARGER_PRIME),
        ("small", name) => of_residues(name, size, 17),
        ("wide", name) => of_wide_residues(name, size),
        ("galois", name) => of_finite_field(name, size),
        ("dense", name) => of_periodic(name, size),
        ("q", name) => of_fractions(name, size),
        ("z", name) => of_euler(name, size),
        ("padic", name) => of_digits(name, size),
        _ => None,
    }
}
