//! Derivatives, integrals, substitution, and maps of the coefficients.

use super::polynomial::narrowed;
use super::{Exponent, Polynomial, Polynomials};
use crate::algebra::dynamic::{Combination, Scalar};
use crate::algebra::ring::Ring;
use crate::error::{Result, bail, brief, error};

impl Polynomials {
    /// The image over another base, which has the same variables.
    pub fn image(
        &self,
        a: &Polynomial,
        target: &Polynomials,
        map: &dyn Fn(Scalar) -> Result<Scalar>,
    ) -> Result<Polynomial> {
        let images = self.terms(a).map(|(_, c)| map(c)).collect::<Result<Vec<_>>>()?;
        Ok(target.of_sorted(a.exponents().into(), target.base().block(images)))
    }

    /// Each term times a factor for its monomial.
    fn weighted(&self, a: &Polynomial, factor: &dyn Fn(&[Exponent]) -> Scalar) -> Polynomial {
        let factors = self.base().block(Vec::from_iter(self.monomials(a).map(factor)));
        let lists = [(a.coefficients().from(0), 0), (factors.from(0), 0)];
        self.of_sorted(
            a.exponents().into(),
            self.base().blocks().combine_range(Combination::Multiply, lists, 0..a.len()),
        )
    }

    pub fn derivative(&self, a: &Polynomial, place: usize) -> Polynomial {
        let varying = Vec::from_iter(
            (0..).zip(self.monomials(a)).filter(|(_, e)| e[place] != 0).map(|(n, _)| n),
        );
        self.shifted(
            &self.weighted(&self.selected(a, &varying), &|e| self.base().int(e[place].into())),
            place,
            -1,
        )
    }

    pub fn integral(&self, a: &Polynomial, place: usize) -> Result<Polynomial> {
        let (base, name, raised) = (self.base(), &self.names()[place], self.shifted(a, place, 1));
        let divide = |(exponents, c): (&[Exponent], Scalar)| match exponents[place] {
            0 => bail!(Domain, "the integral has a logarithm of {name}"),
            e => base.divide(&c, &base.int(e.into())).ok_or_else(|| {
                let (c, monomial) = (brief(base.format(&c)), self.format_monomial(exponents));
                error!(
                    NotDivisible,
                    "the integral is not exact at {monomial}: {c} cannot be divided by {e} in {}",
                    base.name()
                )
            }),
        };
        let coefficients = self.terms(&raised).map(divide).collect::<Result<Vec<_>>>()?;
        Ok(self.of_sorted(raised.exponents().into(), base.block(coefficients)))
    }

    /// A polynomial without negative exponents at some others, which lie in a ring over the same base.
    pub fn at(&self, a: &Polynomial, values: &[Polynomial], target: &Polynomials) -> Polynomial {
        if values.iter().any(|value| value.len() > 1) {
            return self.by_horner(a, values, target, 0);
        }
        let base = self.base();
        let scales = values
            .iter()
            .enumerate()
            .filter(|(_, value)| value.len() == 1 && !base.is_one(&value.entry(0)));
        let scaled = scales.fold(a.clone(), |a, (place, value)| {
            self.weighted(&a, &|exponents| {
                base.pow(&value.entry(0), exponents[place].unsigned_abs().into())
            })
        });
        self.rewritten(&scaled, target, &mut |old, new| {
            new[target.count()] = old[self.count()];
            for (&e, value) in old.iter().zip(values).filter(|(e, _)| **e != 0) {
                let steps = new.iter_mut().zip(value.exponents());
                steps.for_each(|(sum, &f)| {
                    *sum = narrowed(i64::from(*sum) + i64::from(e) * i64::from(f))
                });
            }
            old.iter().zip(values).all(|(&e, value)| e == 0 || value.len() == 1)
        })
    }

    /// The same, where the variables before a place are gone.
    fn by_horner(
        &self,
        a: &Polynomial,
        values: &[Polynomial],
        target: &Polynomials,
        from: usize,
    ) -> Polynomial {
        let highest = self.corners(a).map(|[_, highest]| highest).unwrap_or_default();
        let Some(place) = (from..self.count().min(highest.len())).find(|&place| highest[place] > 0)
        else {
            return self.marks_in(a, target);
        };
        let (mut sum, mut reached) = (target.zero(), highest[place]);
        let raised = |sum: &Polynomial, by: Exponent| {
            target.mul(sum, &target.pow(&values[place], by.unsigned_abs().into()))
        };
        for (e, column) in self.columns(a, place).into_iter().rev() {
            sum = target.add(
                &raised(&sum, reached - e),
                &self.by_horner(&column, values, target, place + 1),
            );
            reached = e;
        }
        raised(&sum, reached)
    }

    /// A polynomial in the mark alone, in another ring over the same base.
    pub fn marks_in(&self, a: &Polynomial, target: &Polynomials) -> Polynomial {
        self.rewritten(a, target, &mut |old, new| {
            new[target.count()] = old[self.count()];
            true
        })
    }
}
