//! A term of a rational series: Bostan and Mori, *A simple and fast algorithm for computing the N-th term of a
//! linearly recurrent sequence*. Multiplying above and below by Q(-x) leaves a denominator in x^2, and halves the
//! index.

use crate::algebra::poly;
use crate::algebra::poly::{Fraction, Poly};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::{Result, bail};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

fn halves<R: Ring>(f: &Poly<R>) -> [Poly<R>; 2] {
    [0, 1].map(|parity| f.with(f.coefficients().iter().skip(parity).step_by(2).cloned().collect()))
}

fn height<R: Ring>(f: &Poly<R>) -> f64 {
    f.coefficients().iter().map(|c| f.ring().bits(c)).max().unwrap_or(0) as f64
}

#[inline(never)]
pub fn term<R: Ring>(fraction: &Fraction<R>, index: &BigInt, most_bits: f64) -> Result<R::Element> {
    let (ring, mut parts) =
        (fraction.numerator.ring(), [fraction.numerator.clone(), fraction.denominator.clone()]);
    if parts[0].is_zero() {
        return Ok(ring.zero());
    }
    // A common factor would grow for nothing.
    if !ring.is_finite() && crate::algebra::ring::is_exact_domain(ring) {
        parts = poly::cancel(&parts[0], &parts[1])?.unwrap_or(parts);
    }
    let first = parts[1].coefficient(0);
    if !crate::algebra::ring::is_regular(ring, &first) {
        bail!(Undecided, "undecided: the denominator starts with a zero divisor");
    }
    let (mut above, mut below) =
        parts[0].unscale(&first).zip(parts[1].unscale(&first)).unwrap_or(parts.into());
    // Roots of unity keep the coefficients of the denominator below this.
    let steady = 2.0 * (below.len() as f64 + height(&below)) + 256.0;
    for bit in 0..index.bits() {
        budget::poll()?;
        let rest: BigInt = index >> bit;
        if height(&below) > steady {
            super::admit(
                height(&below) * rest.to_f64().unwrap_or(f64::MAX) / below.deg().max(1) as f64,
                most_bits,
            )?;
        }
        let length = rest.to_usize().map_or(usize::MAX, |rest| rest.saturating_add(1));
        let ([a, b], [even, odd]) =
            (halves(&above.truncate(length)), halves(&below.truncate(length)));
        above =
            if index.bit(bit) { &b * &even - &a * &odd } else { &a * &even - (&b * &odd).shift(1) };
        below = &even * &even - (&odd * &odd).shift(1);
    }
    super::quotient(ring, [above.coefficient(0), below.coefficient(0)], index)
}
