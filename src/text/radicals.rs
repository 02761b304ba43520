//! Numbers that are written with roots of rational numbers, as elements of one number field.
//!
//! Real roots of distinct primes, and i, are linearly disjoint, so each equation below is irreducible.

use super::Expression;
use super::evaluate::rings::constants::{Constants, Symbol};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::pid::Number;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::error::{Result, bail, brief};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

const HIGHEST_DEGREE: u32 = 64;

/// The field that the roots generate, and the numbers in it.
pub fn numbers(all: &[Expression]) -> Result<(NumberField, Vec<Number>)> {
    let values = all.iter().map(|text| text.to_element(&Constants)).collect::<Result<Vec<_>>>()?;
    let mut degrees = BTreeMap::new();
    for value in &values {
        for (symbol, exponent) in value.keys().flatten() {
            let Symbol::Radical(base) = symbol else {
                bail!(Domain, "{} is not seen to be algebraic", brief(Constants.format(value)))
            };
            let degree = degrees.entry(base).or_insert_with(|| BigInt::from(1));
            *degree = degree.lcm(exponent.denom());
        }
    }
    if degrees.values().product::<BigInt>() > HIGHEST_DEGREE.into() {
        bail!(Limit, "the roots generate a field of a degree over the limit of {HIGHEST_DEGREE}");
    }
    let (mut field, mut roots) = (Rationals.tower(), BTreeMap::new());
    for (&base, degree) in &degrees {
        let power = Poly::one(field.clone()).shift(degree.to_usize().unwrap_or(1));
        let (larger, root) = field.adjoin(&(power - base));
        field = larger;
        roots.insert(Symbol::Radical(base.clone()), (root, degree));
    }
    let term = |(monomial, c): (&Vec<(Symbol, _)>, _)| {
        monomial.iter().fold(
            Rationals.to_tower(c),
            |product, (symbol, exponent): &(_, num_rational::BigRational)| {
                let (root, degree) = &roots[symbol];
                field.mul(&product, &field.pow(root, (exponent * *degree).to_u64().unwrap_or(0)))
            },
        )
    };
    let numbers = values
        .iter()
        .map(|value| value.iter().map(term).fold(field.zero(), |sum, next| field.add(&sum, &next)));
    Ok((field.clone(), numbers.collect()))
}
