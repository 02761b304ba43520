//! A polynomial over Q as one over Z, by a change of scale. A recursion on it then spends no time on gcds.
//!
//! The change multiplies a monomial by a^k b^n, where n is its degree and k the sum of its exponents but the last. Let the lowest
//! form be monic in the last variable. Then a clears its denominators, and b those of the higher forms.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::rationals::{fraction, lcm};
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::engine::recipe::{Item, stamp};
use crate::engine::series::{DynSeries, Source};
use crate::error::Result;
use crate::limit;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

/// With larger scales or a higher degree, the integers could outgrow the fractions by far.
const MOST_BITS: u64 = 32;
const MOST_DEGREE: usize = 256;

/// The a and b, and the degree that n counts from.
#[derive(Clone)]
pub struct Scale {
    pub of_others: BigInt,
    pub of_degree: BigInt,
    pub lowest: usize,
}

impl Scale {
    /// That for a polynomial f over Q, and f over Z on that scale.
    pub fn clearing(f: &DynSeries, lowest: usize) -> Result<Option<(Scale, DynSeries)>> {
        let (ring, end) = (f.forms(), f.shape().support);
        if ring.base().downcast::<Rationals>().is_none() || !f.is_finite_sum() || end > MOST_DEGREE
        {
            return Ok(None);
        }
        let denominator = |a: &Polynomial, scale: &Scale| {
            let mut all = ring.terms(a).map(|(exponents, c)| scale.applied(ring, exponents, c));
            all.try_fold(BigInt::one(), |common, c| {
                Some(lcm(&common, c.denom())).filter(|common| common.bits() <= MOST_BITS)
            })
        };
        let (whole, mut scale) =
            (f.jet(end)?, Scale { of_others: One::one(), of_degree: One::one(), lowest });
        let Some(of_others) = denominator(&f.form(lowest)?, &scale) else { return Ok(None) };
        scale.of_others = of_others;
        let Some(of_degree) = denominator(&whole, &scale) else { return Ok(None) };
        scale.of_degree = of_degree;
        let integer = |(exponents, c): (&[Exponent], _)| {
            (exponents.into(), Scalar::new(scale.applied(ring, exponents, c).to_integer()))
        };
        let integers = ring.over(&Dynamic::new(&Integers));
        let cleared =
            integers.series(&integers.of_terms(ring.terms(&whole).map(integer).collect()));
        Ok(Some((scale, cleared)))
    }

    /// The k and n of a monomial.
    fn powers(&self, ring: &Polynomials, exponents: &[Exponent]) -> [u64; 2] {
        let others =
            exponents[..ring.count() - 1].iter().map(|e| u64::from(e.unsigned_abs())).sum();
        [others, ring.degree(exponents).unsigned_abs().saturating_sub(self.lowest as u64)]
    }

    fn factor(&self, [k, n]: [u64; 2]) -> BigInt {
        Integers.mul(&Integers.pow(&self.of_others, k), &Integers.pow(&self.of_degree, n))
    }

    fn applied(&self, ring: &Polynomials, exponents: &[Exponent], c: Scalar) -> BigRational {
        Rationals.mul(c.get(), &self.factor(self.powers(ring, exponents)).into())
    }

    /// A series over Z on this scale, as the series over Q that it stands for.
    pub fn undone(&self, f: &DynSeries) -> DynSeries {
        let (scale, ring, target) =
            (self.clone(), f.forms().clone(), f.forms().over(&Dynamic::new(&Rationals)));
        let undone = f.form_by_form(&target.clone(), Source::Later(0), move |form| {
            let (mut factors, mut terms) = (std::collections::BTreeMap::new(), Vec::new());
            for (exponents, c) in ring.terms(form) {
                let [k, n] = scale.powers(&ring, exponents);
                limit::bits(
                    k as f64 * scale.of_others.bits() as f64
                        + n as f64 * scale.of_degree.bits() as f64,
                )?;
                let factor = factors.entry([k, n]).or_insert_with(|| scale.factor([k, n]));
                terms.push((exponents.into(), Scalar::new(fraction(c.take(), factor))));
            }
            Ok(target.of_terms(terms))
        });
        let [a, b] = [&self.of_others, &self.of_degree].map(Item::from);
        undone.stamped(stamp!(Rescaling, f, a, b, self.lowest))
    }
}
