//! Linear differential equations with polynomial coefficients.

use super::recurrence::falling;
use super::steps::Steps;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::{Poly, format_terms};
use crate::algebra::ring::{Rationals, Ring};
use crate::error::{Result, bail};
use std::fmt;

/// The equation c_0(x) y + c_1(x) y' + ... + c_r(x) y^(r) = b(x), with polynomials c_i and b.
///
/// It prints as text that reads back.
///
/// ```
/// use seriatim::{Rationals, Series};
///
/// let equation = Series::x(Rationals).atan().differential_equation()?;
/// assert_eq!(equation.to_string(), "(1 + x^2)*y'(x) = 1");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DifferentialEquation<R: Ring> {
    pub(super) coefficients: Vec<Poly<R>>,
    pub(super) right: Poly<R>,
}

impl<R: Ring> DifferentialEquation<R> {
    /// The equation with the coefficients c_0, c_1, ... and the right side b.
    ///
    /// # Errors
    /// If every coefficient is zero, or they are over different rings.
    pub fn new(mut coefficients: Vec<Poly<R>>, right: Poly<R>) -> Result<DifferentialEquation<R>> {
        coefficients
            .iter()
            .try_for_each(|c| crate::algebra::ring::check_operands(right.ring(), c.ring()))?;
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        if coefficients.is_empty() {
            bail!(Domain, "a differential equation needs a coefficient that is not zero");
        }
        Ok(DifferentialEquation { coefficients, right })
    }

    /// c_0, c_1, ..., c_r. The last is not zero.
    pub fn coefficients(&self) -> &[Poly<R>] {
        &self.coefficients
    }

    /// b.
    pub fn right_side(&self) -> &Poly<R> {
        &self.right
    }

    /// r.
    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The equation for y(point + x).
    #[must_use]
    pub fn at(&self, point: &R::Element) -> DifferentialEquation<R> {
        let moved = Poly::x(self.right.ring().clone())
            + Poly::constant(self.right.ring().clone(), point.clone());
        let coefficients = self.coefficients.iter().map(|c| c.compose(&moved)).collect();
        DifferentialEquation { coefficients, right: self.right.compose(&moved) }
    }

    /// The equation for y(1/x).
    #[must_use]
    pub fn at_infinity(&self) -> DifferentialEquation<R> {
        let (zero, length) = (
            self.right.with(Vec::new()),
            self.coefficients.iter().chain([&self.right]).map(Poly::len).max(),
        );
        let reversed = |f: &Poly<R>| {
            f.with((0..length.unwrap_or(0)).rev().map(|n| f.coefficient(n)).collect())
        };
        // The old derivative is -x^2 times the new one. These are the coefficients of its powers.
        let (mut power, mut coefficients) = (vec![Poly::one(zero.ring().clone())], Vec::new());
        for c in &self.coefficients {
            coefficients.push(zero.clone());
            coefficients.iter_mut().zip(&power).for_each(|(sum, term)| *sum += reversed(c) * term);
            let lower = std::iter::once(&zero).chain(&power);
            power = lower
                .zip(power.iter().chain([&zero]))
                .map(|(a, b)| -(a + b.derivative()).shift(2))
                .collect();
        }
        DifferentialEquation { coefficients, right: reversed(&self.right) }
    }

    /// The equation as text, with these names for y and x.
    pub(crate) fn format(&self, unknown: &str, variable: &str) -> String {
        let nonzero = self.coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        let terms = nonzero
            .map(|(j, c)| (c.format(variable), format!("{unknown}{}({variable})", "'".repeat(j))));
        format!("{} = {}", format_terms(terms), self.right.format(variable))
    }

    /// What it says of the terms: x^k times derivative j has (n - i)(n - i - 1)... a(n - i), with j factors, where
    /// i is k - j and a constant.
    #[inline(never)]
    pub(crate) fn steps(&self) -> Steps<R> {
        let ring = self.right.ring();
        let nonzero = || self.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let lead = nonzero().map(|(j, c)| j as i64 - c.order() as i64).max().unwrap_or(0);
        let mut terms: Vec<(usize, Poly<R>)> = Vec::new();
        for (j, c) in nonzero() {
            for (k, a) in c.coefficients().iter().enumerate().filter(|(_, a)| !ring.is_zero(a)) {
                let i = (lead - j as i64 + k as i64) as usize;
                let term = falling(ring, -(i as i64), j).scale(a);
                match terms.binary_search_by_key(&i, |(i, _)| *i) {
                    Ok(place) => terms[place].1 += term,
                    Err(gap) => terms.insert(gap, (i, term)),
                }
            }
        }
        let distance = lead.unsigned_abs() as usize;
        let right = if lead < 0 { self.right.tail(distance) } else { self.right.shift(distance) };
        Steps { terms, right: right.into_coefficients() }
    }
}

impl DifferentialEquation<Dynamic> {
    /// The same with the type of its ring.
    pub(crate) fn typed<R: Ring>(self, ring: &R) -> DifferentialEquation<R> {
        let coefficients = self.coefficients.into_iter().map(|c| c.typed(ring)).collect();
        DifferentialEquation { coefficients, right: self.right.typed(ring) }
    }
}

impl DifferentialEquation<Rationals> {
    /// A derived equation, whose coefficients are integers, over another ring.
    pub(super) fn over<R: Ring>(&self, ring: &R) -> DifferentialEquation<R> {
        let right = self.right.image(ring.clone(), |c| ring.integer(c.numer()));
        DifferentialEquation {
            coefficients: super::integer_images(ring, &self.coefficients),
            right,
        }
    }
}

impl<R: Ring> fmt::Display for DifferentialEquation<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format("y", "x"))
    }
}
