//! Equations, written as a user would. `benches/race/flint.c` has a Newton iteration for each.
//!
//! The series b is built from its terms, and all the terms of the solution are copied out, inside the time.

use super::{PRIME, Work, digest, words};
use seriatim::*;

type Solution<R> = fn(R, Series<R>) -> Series<R>;

fn cubic<R: Ring>(ring: R, b: Series<R>) -> Series<R> {
    let x = Series::x(ring.clone());
    Series::recursive(ring, |a| 1 + &x * &b * a.pow(3))
}

/// `None` unless the job is one of these. One whose name ends in `-by-terms` is read a term at a time.
pub fn work(name: &str, size: usize) -> Option<Work> {
    if name == "dense-cubic" {
        let b: Vec<BigInt> = (0..size).map(|n| (1 + n * n % 7).into()).collect();
        return Some(Box::new(move || {
            digest(vec![
                cubic(Integers, Series::polynomial(Integers, b.clone())).coefficients(size)?,
            ])
        }));
    }
    let name = name.strip_prefix("equation-")?;
    let (name, is_by_terms) =
        name.strip_suffix("-by-terms").map_or((name, false), |name| (name, true));
    let solution: Solution<Zmod> = match name {
        "cubic" => cubic,
        "riccati" => |ring, b| Series::recursive(ring, |y| (y * y + b).integral()),
        "trees" => |ring, _| Series::recursive(ring, |a| a.euler_transform().shift(1)),
        _ => return None,
    };
    let length = if name == "trees" { 0 } else { size as u64 };
    let (ring, b) =
        (Zmod::new(PRIME).ok()?, Vec::from_iter((0..length).map(|n| (n * n + 5 * n + 1) % PRIME)));
    Some(Box::new(move || {
        let a = solution(ring, Series::polynomial(ring, b.clone()));
        words(if is_by_terms {
            a.iter().take(size).collect::<Result<_>>()?
        } else {
            a.coefficients(size)?
        })
    }))
}
