//! Dirichlet series over Z, and approximants. The size is the number of terms, or each of the two degrees.

use super::{PRIME, Work, digest, words};
use seriatim::text::Expression;
use seriatim::*;

/// Small terms that start with 1. They are built outside the time.
fn operand(size: usize, k: usize) -> DirichletSeries<Integers> {
    let term = |n: usize| if n == 1 { 1 } else { ((n * n + k * n) % 7) as i64 - 3 };
    DirichletSeries::polynomial(Integers, (1..=size).map(|n| term(n).into()).collect())
}

/// The time ends when the terms are in the memo, as gp's does when they are in its vector.
fn dirichlet(size: usize, make: impl Fn() -> Result<DirichletSeries<Integers>> + 'static) -> Work {
    Box::new(move || {
        let f = make()?;
        f.coefficient(size)?;
        Ok(Box::new(move || {
            f.coefficients(size).and_then(|all| digest(vec![all])).map_or(0, |digest| digest())
        }))
    })
}

/// `None` unless the job is one of these.
pub fn work(name: &str, size: usize) -> Option<Work> {
    let operands = || (operand(size, 1), operand(size, 3));
    Some(match name {
        "dirichlet-product" => {
            let (f, g) = operands();
            dirichlet(size, move || Ok(&f * &g))
        }
        "dirichlet-quotient" => {
            let (f, g) = operands();
            dirichlet(size, move || Ok(&f / &g))
        }
        "dirichlet-euler" => dirichlet(size, || {
            let factor =
                |p: u64| Series::from_integers(Integers, [1, -1 - p as i64, p as i64]).inverse();
            Ok(DirichletSeries::euler_product(Integers, factor))
        }),
        "dirichlet-euler-text" => dirichlet(size, || {
            "Product_{p prime} 1/((1 - p^(-s))*(1 - p^(1 - s)))"
                .parse::<Expression>()?
                .to_dirichlet(&Integers)
        }),
        "pade-modular" => {
            let terms = (0..=2 * size as u64).map(|n| (n * n * n + 1) % 1009 * (n % 1013 + 1));
            let f = Series::truncated(Zmod::new(PRIME).ok()?, terms.collect());
            Box::new(move || words(f.pade(size, size)?.1.into_coefficients()))
        }
        "pade-exp" => Box::new(move || {
            digest(vec![Series::x(Rationals).exp().pade(size, size)?.1.into_coefficients()])
        }),
        _ => return None,
    })
}
