//! Series in several variables. The size is the highest degree that is computed.

use super::{Digest, PRIME, Work, words};
use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::text::Expression;
use seriatim::*;

pub const QUARTIC: &str = "(4+y+x^2)*z^4+(3+y+x^2)*z^3+(2+y+x^2)*z^2+(y+x^2)*z+x^2+x*y+y^2";
const RATIONAL: &str = "1/(1-x-y-z+4*x*y*z)";
const SMALL_PRIME: u64 = 32_003;

fn compute<R: Ring>(f: &MultivariateSeries<R>, degree: usize) -> Result<()> {
    let mut exponents = vec![0; f.variables().names().len()];
    exponents[0] = degree;
    f.coefficient(&exponents).map(drop)
}

/// The value at (2, 3, 4, ...) of the terms up to a degree, modulo a prime that Singular's integers hold.
fn digest<R: Ring<Element: Into<BigRational>>>(
    f: MultivariateSeries<R>,
    degree: usize,
) -> Result<Digest> {
    let ring = Zmod::new(SMALL_PRIME)?;
    let value = move |(exponents, c): (Vec<usize>, R::Element)| {
        let c: BigRational = c.into();
        let c = ring.divide(&ring.integer(c.numer()), &ring.integer(c.denom())).unwrap_or(0);
        exponents.into_iter().zip(2..).fold(c, |c, (n, a)| ring.mul(&c, &ring.pow(&a, n as u64)))
    };
    Ok(Box::new(move || {
        f.terms(degree + 1).into_iter().flatten().map(value).sum::<u64>() % SMALL_PRIME
    }))
}

/// The operands are dense, and are built outside the time.
fn modular(name: &str, size: usize) -> Result<Option<Work>> {
    let operation: fn(&MultivariateSeries<Zmod>, &MultivariateSeries<Zmod>) -> _ = match name {
        "product" => |f, g| f * g,
        "inverse" => |f, _| f.inverse(),
        "exp" => |f, _| f.exp(),
        _ => return Ok(None),
    };
    let (plane, constant) =
        (Variables::new(Zmod::new(PRIME)?, &["x", "y"])?, u64::from(name == "inverse"));
    let dense = |k: usize| {
        let term = move |i: usize, j: usize| {
            if i + j == 0 {
                constant
            } else {
                (i * i + 7 * j * j * j + k * i * j + k) as u64 % PRIME
            }
        };
        plane.polynomial(
            (0..=size).flat_map(|i| (0..=size - i).map(move |j| (vec![i, j], term(i, j)))),
        )
    };
    let (f, g) = (dense(3), dense(5));
    Ok(Some(Box::new(move || {
        words(vec![operation(&f, &g).coefficient(&[size / 2, size - size / 2])?])
    })))
}

fn job(name: &str, size: usize) -> Result<Option<Work>> {
    let (space, quartic) = (["x", "y", "z"], QUARTIC.parse::<Expression>()?);
    let prepare = move || {
        let prepared = quartic.to_multivariate(&Variables::new(Rationals, &space)?)?.prepare()?;
        prepared.polynomial().iter().try_for_each(|c| compute(c, size)).map(|()| prepared)
    };
    Ok(Some(match name {
        "prepare" => Box::new(move || digest(prepare()?.series(), size)),
        "product-of-answer" => {
            let prepared = prepare()?;
            let [a, b] = [0, 1].map(|place| prepared.polynomial()[place].truncate(size + 1));
            let (a, b) = (a?, b?);
            Box::new(move || {
                let product = &a * &b;
                compute(&product, size).and_then(|()| digest(product, size))
            })
        }
        "rational" => {
            let formula: Expression = RATIONAL.parse()?;
            Box::new(move || {
                let f = formula.to_multivariate(&Variables::new(Integers, &space)?)?;
                compute(&f, size).and_then(|()| digest(f, size))
            })
        }
        "ten" => Box::new(move || {
            let all =
                Variables::new(Rationals, &["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"])?;
            let sum = all.generators().into_iter().reduce(|sum, x| sum + x).expect("there are ten");
            let f = sum.exp() / (1 - sum.sin());
            compute(&f, size).and_then(|()| digest(f, size))
        }),
        _ => return modular(name, size),
    }))
}

/// `None` unless the job is one of these.
pub fn work(name: &str, size: usize) -> Option<Work> {
    job(name.strip_prefix("several-")?, size).expect("the input is sound")
}
