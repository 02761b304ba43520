//! Substitution and calculus in the parameters of a ring: of polynomials, of Laurent polynomials, or of their fractions.
//!
//! A ring only says how an element is built from simpler ones. So all this is written once, for any nest of such rings.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Ring, Table};
use crate::budget;
use crate::error::{Error, Result, bail, brief, error};
use crate::limit;

/// An element in terms of simpler elements of the same ring.
#[derive(Debug)]
pub enum Parts<E> {
    /// The sum of some powers of a parameter, which ascend, times coefficients that do not have it.
    Powers(String, Vec<(i64, E)>),
    Fraction([E; 2]),
}

impl<E> Parts<E> {
    pub fn map<F>(self, map: &dyn Fn(E) -> F) -> Parts<F> {
        match self {
            Parts::Powers(name, terms) => {
                Parts::Powers(name, terms.into_iter().map(|(e, c)| (e, map(c))).collect())
            }
            Parts::Fraction(both) => Parts::Fraction(both.map(map)),
        }
    }
}

/// A value for each of some parameters.
pub type Values = [(String, Scalar)];

impl Dynamic {
    /// The element for a parameter, or the error for a name that is none.
    pub(crate) fn named_parameter(&self, name: &str) -> Result<Scalar> {
        self.parameter(name)
            .ok_or_else(|| error!(Domain, "{} is no parameter of {}", brief(name), self.name()))
    }

    fn exact_quotient(&self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        self.divide(a, b).ok_or_else(|| match self.is_zero(b) {
            true => Error::division_by_zero(),
            false => error!(
                NotDivisible,
                "{} cannot be divided by {} in {}",
                brief(self.format(a)),
                brief(self.format(b)),
                self.name()
            ),
        })
    }

    /// Some denominator that has a parameter, anywhere in an element.
    fn inner_denominator(&self, a: &Scalar) -> Option<Scalar> {
        match self.parts(a)? {
            Parts::Fraction([_, below]) => Some(below),
            Parts::Powers(_, terms) => terms.iter().find_map(|(_, c)| self.inner_denominator(c)),
        }
    }

    /// The parts, where those of a fraction are coprime polynomials in all the parameters.
    pub(crate) fn cleared_parts(&self, a: &Scalar) -> Option<Parts<Scalar>> {
        let mut parts = self.parts(a)?;
        if let Parts::Fraction(both) = &mut parts {
            while let Some(below) = both.iter().find_map(|part| self.inner_denominator(part)) {
                *both = both.each_ref().map(|part| self.mul(part, &below));
            }
        }
        Some(parts)
    }

    pub(crate) fn has_parameter(&self, a: &Scalar, name: &str) -> bool {
        match self.parts(a) {
            None => false,
            Some(Parts::Powers(own, terms)) => {
                own == name || terms.iter().any(|(_, c)| self.has_parameter(c, name))
            }
            Some(Parts::Fraction(both)) => both.iter().any(|part| self.has_parameter(part, name)),
        }
    }

    /// The sum of the powers of a value times their coefficients, by halves.
    pub(crate) fn sum_of_powers(&self, terms: &[(i64, Scalar)], value: &Scalar) -> Result<Scalar> {
        fn from_first(ring: &Dynamic, terms: &[(i64, Scalar)], value: &Scalar) -> Scalar {
            let [(_, only)] = terms else {
                let (low, high) = terms.split_at(terms.len() / 2);
                let power = ring.pow(value, high[0].0.abs_diff(low[0].0));
                return ring.add(
                    &from_first(ring, low, value),
                    &ring.mul(&from_first(ring, high, value), &power),
                );
            };
            only.clone()
        }
        let Some((&(first, _), &(last, _))) = terms.first().zip(terms.last()) else {
            return Ok(self.zero());
        };
        budget::poll()?;
        limit::power(self, value, first.unsigned_abs().max(last.unsigned_abs()))?;
        let (sum, power) = (from_first(self, terms, value), self.pow(value, first.unsigned_abs()));
        if first < 0 { self.exact_quotient(&sum, &power) } else { Ok(self.mul(&sum, &power)) }
    }

    /// An element with all these values put in at once.
    pub(crate) fn substituted(&self, a: &Scalar, values: &Values) -> Result<Scalar> {
        match self.cleared_parts(a) {
            None => Ok(a.clone()),
            Some(Parts::Fraction([above, below])) => self.exact_quotient(
                &self.substituted(&above, values)?,
                &self.substituted(&below, values)?,
            ),
            Some(Parts::Powers(name, terms)) => {
                let value =
                    values.iter().find(|(own, _)| *own == name).map(|(_, value)| Ok(value.clone()));
                let terms = terms.iter().map(|(e, c)| Ok((*e, self.substituted(c, values)?)));
                self.sum_of_powers(
                    &terms.collect::<Result<Vec<_>>>()?,
                    &value.unwrap_or_else(|| self.named_parameter(&name))?,
                )
            }
        }
    }

    /// The terms of a Laurent polynomial in one parameter, which ascend. `None` if that is in a denominator.
    pub(crate) fn in_powers(&self, a: &Scalar, name: &str) -> Result<Option<Vec<(i64, Scalar)>>> {
        let mut terms = match self.cleared_parts(a) {
            None => vec![(0, a.clone())],
            Some(Parts::Powers(own, terms)) if own == name => terms,
            Some(Parts::Powers(own, terms)) => {
                let mut rows = std::collections::BTreeMap::<i64, Vec<_>>::new();
                for (e, c) in terms {
                    let Some(inner) = self.in_powers(&c, name)? else { return Ok(None) };
                    inner.into_iter().for_each(|(f, d)| rows.entry(f).or_default().push((e, d)));
                }
                let other = self.named_parameter(&own)?;
                rows.into_iter()
                    .map(|(f, row)| Ok((f, self.sum_of_powers(&row, &other)?)))
                    .collect::<Result<_>>()?
            }
            Some(Parts::Fraction([above, below])) => {
                let Some((above, below)) =
                    self.in_powers(&above, name)?.zip(self.in_powers(&below, name)?)
                else {
                    return Ok(None);
                };
                let [(f, d)] = &below[..] else { return Ok(None) };
                above
                    .iter()
                    .map(|(e, c)| Ok((e - f, self.exact_quotient(c, d)?)))
                    .collect::<Result<_>>()?
            }
        };
        terms.retain(|(_, c)| !self.is_zero(c));
        Ok(Some(terms))
    }

    /// A numerator and a denominator as Laurent polynomials in one parameter.
    pub(crate) fn as_quotient(&self, a: &Scalar, name: &str) -> Result<[Vec<(i64, Scalar)>; 2]> {
        let (mut above, mut below) = (a.clone(), self.one());
        loop {
            if let Some(both) = self.in_powers(&above, name)?.zip(self.in_powers(&below, name)?) {
                return Ok(both.into());
            }
            let factor = self.inner_denominator(&above).or_else(|| self.inner_denominator(&below));
            let factor = factor.expect("what is no Laurent polynomial has a denominator");
            (above, below) = (self.mul(&above, &factor), self.mul(&below, &factor));
        }
    }

    pub(crate) fn derivative_in(&self, a: &Scalar, name: &str) -> Result<Scalar> {
        let (parameter, both) = (self.named_parameter(name)?, self.as_quotient(a, name)?);
        let value_and_slope = |terms: &Vec<(i64, Scalar)>| -> Result<_> {
            let slopes = terms
                .iter()
                .filter(|(e, _)| *e != 0)
                .map(|(e, c)| (e - 1, self.mul(c, &self.int(*e))));
            Ok((
                self.sum_of_powers(terms, &parameter)?,
                self.sum_of_powers(&Vec::from_iter(slopes), &parameter)?,
            ))
        };
        let ((f, df), (g, dg)) = (value_and_slope(&both[0])?, value_and_slope(&both[1])?);
        self.exact_quotient(&self.sub(&self.mul(&df, &g), &self.mul(&f, &dg)), &self.mul(&g, &g))
    }

    /// The integral of a Laurent polynomial, without a constant term.
    pub(crate) fn integral_in(&self, a: &Scalar, name: &str) -> Result<Scalar> {
        let Some(terms) = self.in_powers(a, name)? else {
            bail!(
                Undecided,
                "undecided: no method is known to integrate {}, which has {name} in its denominator",
                brief(self.format(a))
            )
        };
        if terms.iter().any(|(e, _)| *e == -1) {
            bail!(Domain, "the integral of {} has a logarithm of {name}", brief(self.format(a)));
        }
        let terms =
            terms.iter().map(|(e, c)| Ok((e + 1, self.exact_quotient(c, &self.int(e + 1))?)));
        self.sum_of_powers(&terms.collect::<Result<Vec<_>>>()?, &self.named_parameter(name)?)
    }

    /// The coefficient of a power of a parameter. A fraction is expanded at 0.
    pub(crate) fn coefficient_in(&self, a: &Scalar, name: &str, exponent: i64) -> Result<Scalar> {
        let [above, below] = self.as_quotient(a, name)?;
        let at = |e: i64| {
            above
                .binary_search_by_key(&e, |(own, _)| *own)
                .map_or_else(|_| self.zero(), |n| above[n].1.clone())
        };
        let ((order, leading), higher) = below.split_first().expect("a denominator is not zero");
        let last = exponent.saturating_add(*order);
        let first =
            above.first().filter(|_| !higher.is_empty()).map_or(last, |(e, _)| last.min(*e));
        limit::list::<Scalar>(last.abs_diff(first).try_into().unwrap_or(usize::MAX))?;
        let mut terms = Vec::<Scalar>::new();
        for e in first..=last {
            budget::poll()?;
            let earlier = higher.iter().filter_map(|(f, c)| {
                Some((c, &terms[terms.len().checked_sub(f.abs_diff(*order) as usize)?]))
            });
            terms.push(self.exact_quotient(&self.sub(&at(e), &self.dot(earlier)), leading)?);
        }
        Ok(terms.pop().unwrap_or_else(|| self.zero()))
    }
}
