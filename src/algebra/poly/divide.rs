//! Division with remainder, by dot products or by Newton's reciprocal.

use super::{Poly, coefficient_of_product};
use crate::algebra::ring::{Ring, power};
use crate::{budget, parallel};
use num_bigint::BigInt;
use once_cell::sync::OnceCell;

/// From this length of both divisor and quotient, Newton's method wins over a finite ring.
const NEWTON_LENGTH: usize = 64;
/// The same, when coefficients have so many bits or more.
const WIDE_NEWTON_LENGTH: usize = 28;
const WIDE_BITS: u64 = 1000;
/// A divisor with at most so many terms is subtracted term by term, where Newton's method would serve.
const SPARSE_TERMS: usize = 6;
/// With so many coefficients for each digit that is wanted, digits in a linear base are found by rectangular splitting.
const RECTANGLE_LENGTH: usize = 16;

/// The first `n` coefficients of 1/f, given the inverse of its constant term.
pub fn inverse_series<R: Ring>(
    ring: &R,
    f: &[R::Element],
    first: R::Element,
    n: usize,
) -> Vec<R::Element> {
    if n <= 1 {
        return vec![first; n];
    }
    let mut inverse = inverse_series(ring, f, first, n.div_ceil(2));
    let defect = ring.convolve_low(f, &inverse, n);
    let correction = ring.convolve_low(&inverse, &defect[inverse.len()..], n / 2);
    inverse.extend(correction.iter().map(|c| ring.neg(c)));
    inverse
}

/// Long division; `over_leading` divides by the leading coefficient of `g`.
fn long_division<R: Ring>(
    f: &Poly<R>,
    g: &Poly<R>,
    over_leading: &dyn Fn(R::Element) -> Option<R::Element>,
) -> Option<(Poly<R>, Poly<R>)> {
    let (ring, d, a) = (&f.ring, g.deg(), &f.coefficients);
    let lower = &g.coefficients[..d];
    let mut quotient = vec![ring.zero(); f.len().saturating_sub(d)];
    for i in (0..quotient.len()).rev() {
        budget::spend(1 + d.min(quotient.len() - i));
        let known = ring.dot(quotient[i + 1..].iter().zip(lower.iter().rev()));
        quotient[i] = over_leading(ring.sub(&a[i + d], &known))?;
    }
    let rest = |(n, c)| ring.sub(c, &coefficient_of_product(ring, &quotient, lower, n));
    let remainder = a.iter().enumerate().take(d).map(rest).collect();
    Some((f.with(quotient), f.with(remainder)))
}

/// Division by x^d plus these terms.
fn sparse_division<R: Ring>(
    f: &Poly<R>,
    d: usize,
    terms: &[(usize, &R::Element)],
) -> (Poly<R>, Poly<R>) {
    let (ring, mut all) = (&f.ring, f.coefficients.clone());
    for top in (d..all.len()).rev() {
        budget::spend(terms.len());
        for &(j, c) in terms {
            all[top - d + j] = ring.sub(&all[top - d + j], &ring.mul(&all[top], c));
        }
    }
    (f.with(all.split_off(d)), f.with(all))
}

impl<R: Ring> Poly<R> {
    /// The quotient and the remainder of lower degree than `divisor`; `None` if the divisor is
    /// zero, or it or the quotient is not over this ring.
    pub fn div_rem(&self, divisor: &Poly<R>) -> Option<(Poly<R>, Poly<R>)> {
        self.check_operand(divisor).ok()?;
        let (ring, leading) = (&self.ring, divisor.coefficients.last()?);
        let Some(inverse) = ring.inverse(leading) else {
            return long_division(self, divisor, &|c| ring.divide(&c, leading));
        };
        if !newton_pays(self, divisor) {
            return long_division(self, divisor, &|c| Some(ring.mul(&c, &inverse)));
        }
        let (quotient, remainder) = Modulus::new(divisor.scale(&inverse)).div_rem(self);
        Some((quotient.scale(&inverse), remainder))
    }

    /// The quotient, if `divisor` is proved to divide the polynomial; see [`Ring::try_is_zero`].
    pub fn divide_exactly(&self, divisor: &Poly<R>) -> Option<Poly<R>> {
        let (quotient, remainder) = self.div_rem(divisor)?;
        remainder.try_is_zero().ok()?.then_some(quotient)
    }

    /// Division of the polynomial times leading(divisor)^(difference of degrees + 1).
    pub(crate) fn pseudo_div_rem(&self, divisor: &Poly<R>) -> Option<(Poly<R>, Poly<R>)> {
        let steps = self.len().saturating_sub(divisor.deg());
        self.scale(&self.ring.pow(&divisor.leading(), steps as u64)).div_rem(divisor)
    }
}

fn newton_pays<R: Ring>(f: &Poly<R>, g: &Poly<R>) -> bool {
    let length = g.deg().min(f.len().saturating_sub(g.deg()));
    let wide = || g.coefficients.iter().any(|c| f.ring.bits(c) >= WIDE_BITS);
    f.ring.is_finite() && (length >= NEWTON_LENGTH || length >= WIDE_NEWTON_LENGTH && wide())
}

/// A monic polynomial, kept for many divisions.
#[derive(Clone)]
pub struct Modulus<R: Ring> {
    poly: Poly<R>,
    reciprocal: OnceCell<Vec<R::Element>>,
}

impl<R: Ring> Modulus<R> {
    pub fn new(monic: Poly<R>) -> Modulus<R> {
        Modulus { poly: monic, reciprocal: OnceCell::new() }
    }

    pub fn poly(&self) -> &Poly<R> {
        &self.poly
    }

    pub fn div_rem(&self, f: &Poly<R>) -> (Poly<R>, Poly<R>) {
        let (ring, d) = (&self.poly.ring, self.poly.deg());
        if !newton_pays(f, &self.poly) {
            return long_division(f, &self.poly, &Some).expect("dividing by 1 cannot fail");
        }
        let lower =
            self.poly.coefficients[..d].iter().enumerate().filter(|(_, c)| !ring.is_zero(c));
        if let terms = lower.take(SPARSE_TERMS).collect::<Vec<_>>()
            && terms.len() < SPARSE_TERMS
        {
            return sparse_division(f, d, &terms);
        }
        let reciprocal = self.reciprocal();
        let (mut rest, mut quotient) = (f.coefficients.clone(), Vec::new());
        while rest.len() > d {
            let start = d.max(rest.len() - d - 1);
            let top: Vec<R::Element> = rest.drain(start..).rev().collect();
            let mut part = ring.convolve_low(&top, reciprocal, top.len());
            quotient.extend_from_slice(&part);
            part.reverse();
            let taken = ring.convolve_low(&part, &self.poly.coefficients, d);
            rest[start - d..].iter_mut().zip(&taken).for_each(|(c, t)| *c = ring.sub(c, t));
        }
        quotient.reverse();
        (f.with(quotient), f.with(rest))
    }

    /// The quotient alone, which only the leading coefficients decide.
    pub fn quotient(&self, f: &Poly<R>) -> Poly<R> {
        let (ring, d) = (&self.poly.ring, self.poly.deg());
        if !newton_pays(f, &self.poly) || f.len() > 2 * d + 1 {
            return self.div_rem(f).0;
        }
        let top: Vec<_> = f.coefficients[d..].iter().rev().cloned().collect();
        f.with(ring.convolve_low(&top, self.reciprocal(), top.len()).into_iter().rev().collect())
    }

    fn reciprocal(&self) -> &Vec<R::Element> {
        let (ring, length) = (&self.poly.ring, self.poly.len());
        parallel::once(&self.reciprocal, || {
            inverse_series(ring, self.poly.reverse().coefficients(), ring.one(), length)
        })
    }

    pub fn reduce(&self, f: Poly<R>) -> Poly<R> {
        match f.len() < self.poly.len() {
            true => f,
            false if self.takes_rectangles(&f, 1) => self.expand(&f, 1).remove(0),
            false => self.div_rem(&f).1,
        }
    }

    fn takes_rectangles(&self, f: &Poly<R>, count: usize) -> bool {
        self.poly.deg() == 1 && f.len() >= RECTANGLE_LENGTH * (count + 1) && f.ring.is_finite()
    }

    pub fn mul(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.reduce(a * b)
    }

    /// `base`, which is reduced, to a positive power.
    pub fn pow(&self, base: &Poly<R>, exponent: &BigInt) -> Poly<R> {
        power(base, exponent, |a, b| self.mul(a, b))
    }

    /// The first `count` digits of `f` in this base.
    pub fn expand(&self, f: &Poly<R>, count: usize) -> Vec<Poly<R>> {
        let d = self.poly.deg();
        if self.poly.order() == d {
            let digit = |j: usize| f.coefficients.iter().skip(j * d).take(d).cloned().collect();
            return (0..count).map(|j| f.with(digit(j))).collect();
        }
        if self.takes_rectangles(f, count) {
            let at = f.ring.neg(&self.poly.coefficients[0]);
            return f.taylor(&at, count).into_iter().map(|digit| f.with(vec![digit])).collect();
        }
        let mut rest = std::borrow::Cow::Borrowed(f);
        let digit = |_| {
            let (quotient, digit) = self.div_rem(&rest);
            rest = std::borrow::Cow::Owned(quotient);
            digit
        };
        (0..count).map(digit).collect()
    }
}
