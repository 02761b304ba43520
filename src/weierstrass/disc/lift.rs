//! The polynomial that has the zeros in a disc, by Newton's iteration in Gauss's norm.
//!
//! If the remainder of f by a monic polynomial is small, that is the polynomial of a series near f. So the iteration needs no
//! analysis: its result is checked, and has the digits of the theorem in `docs/precision.md`.

use super::count::Count;
use crate::algebra::pid::{Completion, Pid, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly};
use crate::budget;
use crate::engine::bounds::{height, rounded_up};
use crate::engine::lazy::Trust;
use crate::engine::padic::{Approximation, Reach, listed};
use crate::engine::recipe::Stamp;
use crate::engine::series::Series;
use crate::error::{Result, error};

/// Each step at least doubles the digits, from a fraction of one on.
const MOST_STEPS: usize = 128;

/// The monic P of degree n for which w(g mod P) >= w(g) + `goal`. Here w is Gauss's valuation at a radius in [0, 1), and term
/// n of g is the last to attain it.
fn factor<R: Pid>(
    field: &Completion<R>,
    g: &Poly<R>,
    n: usize,
    radius: Value,
    goal: usize,
) -> Result<Poly<R>> {
    let (base, order) = (field.base(), field.order(&g.coefficient(n)).expect("that term is seen"));
    // The inverse of the cofactor has coefficients with at most this power of π below them.
    let poles = ceiling(radius * (n as i64 - 1));
    let guard = order + 3 * poles + n + 2;
    let widest = field.modulo(field.admit(goal + guard)?);
    let inverse = field.invert(&field.lower(g.coefficient(n), order), goal + guard, None)?;
    let g = widest.reduce_poly(g).scale(&inverse);
    let over = |f: &[R::Element], digits: usize| {
        let divisor = field.modulo(digits);
        Poly::trusted(base.clone(), f.iter().map(|c| divisor.div_rem(c.clone()).0).collect())
    };
    // Whether a coefficient is within so many digits of the largest term.
    let matters = |(i, c): (usize, &R::Element), level: usize| {
        let least = (radius * (n as i64 - i as i64) + (level + order) as i64).ceil().to_integer();
        least > 0 && !base.is_zero(&field.modulo(least as usize).reduce(c.clone()))
    };
    let power = |digits: usize| Poly::constant(base.clone(), field.raise(base.one(), digits));
    let (mut monic, mut reciprocal) = (over(&g.coefficients()[..=n], order), power(poles));
    let levels = std::iter::successors(Some(goal), |&level| (level > 2).then(|| level / 2 + 1));
    for level in Vec::from_iter(levels).into_iter().rev() {
        let ring = field.modulo(level + guard);
        let is_needed = |term: (usize, &R::Element)| level == goal || matters(term, level + 1);
        let length =
            g.coefficients().iter().enumerate().rposition(is_needed).map_or(0, |last| last + 1);
        let (f, mut steps) = (ring.reduce_poly(&g.truncate(length)), 0..MOST_STEPS);
        loop {
            budget::poll()?;
            let modulus = Modulus::new(ring.reduce_poly(&monic));
            let (quotient, remainder) = modulus.div_rem(&f);
            if !remainder.coefficients().iter().enumerate().any(|term| matters(term, level)) {
                break;
            }
            steps.next().ok_or_else(|| {
                error!(Undecided, "undecided: the iteration for the zeros did not converge")
            })?;
            let product = |a: &Poly<R>, b: &Poly<R>| {
                modulus.reduce(ring.reduce_poly(a) * ring.reduce_poly(b)).over(base.clone())
            };
            let cofactor = over(
                (modulus.reduce(quotient).over(base.clone()) * power(poles)).coefficients(),
                order,
            );
            let defect = power(2 * poles) - product(&cofactor, &reciprocal);
            reciprocal += over(product(&reciprocal, &defect).coefficients(), 2 * poles);
            monic += over(
                product(&reciprocal, &remainder.over(base.clone())).coefficients(),
                order + poles,
            );
        }
    }
    Ok(monic)
}

/// The coefficients of that polynomial below its leading 1, without the zeros that are plainly at 0.
pub fn lower_coefficients<R: Pid>(
    f: &Series<Completion<R>>,
    reach: &Reach,
    count: &Count<R>,
    trust: &Trust,
    call: Stamp,
) -> Series<Completion<R>> {
    let (f, reach, field) = (f.clone(), reach.clone(), f.ring());
    let &Count { radius, zeros, at_center, valuation, least_zero, .. } = count;
    let (n, scale, inner) =
        (zeros - at_center, least_zero.floor().to_integer(), height(least_zero));
    let compute = move |_, digits: usize| {
        let field = f.ring();
        if n == 0 {
            return Ok(listed(field, Vec::new()));
        }
        let goal = rounded_up(-inner.min(inner * n as i128) + digits as i128).max(1);
        let level = inner * zeros as i128 + i128::from(valuation + goal);
        let (window, stretch) =
            (reach.window(least_zero, level), reach.stretch(&f, least_zero, level, scale)?);
        let monic =
            factor(field, &stretch.poly.tail(at_center), n, least_zero - scale, goal as usize)?;
        let coefficient = |i: usize| {
            let place = i + at_center;
            let moved = |&(j, digits): &(usize, i64)| {
                height(if j > place { least_zero } else { radius }) * (j as i128 - place as i128)
                    + i128::from(digits)
            };
            let later = stretch.hidden.map_or(level, |first| window.hidden(first).min(level))
                - inner * place as i128;
            let precision =
                rounded_up(stretch.unknown.iter().map(moved).fold(later, Ord::min)) - valuation;
            Approximation::new(field, monic.coefficient(i), scale * (n - i) as i64, precision)
        };
        Ok(listed(field, (0..n).map(coefficient).collect()))
    };
    field.by_batches((n, 0), trust, call, Box::new(compute))
}
