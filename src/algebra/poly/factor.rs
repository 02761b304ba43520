//! Content, squarefree parts and irreducible factors over a unique factorization domain.

use super::{Poly, format_product};
use crate::algebra::ring::{Internal, Ring, Ufd, check_operands, check_ring};
use crate::budget;
use crate::error::{Result, bail, brief, error};
use crate::order;
use num_traits::{ToPrimitive, Zero};
use std::fmt;

/// A polynomial as a constant times powers of normalised primitive polynomials.
#[derive(Clone, Debug)]
pub struct PolyFactorization<R: Ring> {
    ring: R,
    constant: R::Element,
    factors: Vec<(Poly<R>, usize)>,
}

#[cfg(feature = "save")]
impl<R: Ring> PolyFactorization<R> {
    pub(crate) fn of_parts(
        constant: &Poly<R>,
        factors: Vec<(Poly<R>, usize)>,
    ) -> PolyFactorization<R> {
        PolyFactorization {
            ring: constant.ring().clone(),
            constant: constant.coefficient(0),
            factors,
        }
    }

    pub(crate) fn ring(&self) -> &R {
        &self.ring
    }
}

impl<R: Ring> PolyFactorization<R> {
    /// The constant: the content with its unit, or over a field the leading coefficient.
    pub fn constant(&self) -> &R::Element {
        &self.constant
    }

    /// The factors of positive degree with their multiplicities, by ascending degree.
    pub fn factors(&self) -> &[(Poly<R>, usize)] {
        &self.factors
    }
}

/// Prints the product, such as `2 * (-1 + x) * (1 + x)^2`.
impl<R: Ring> fmt::Display for PolyFactorization<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let factors = self.factors.iter().map(|(factor, count)| (factor.to_string(), *count));
        f.write_str(&format_product(
            [(self.ring.format(&self.constant), 1)].into_iter().chain(factors),
        ))
    }
}

impl<R: Ufd> Poly<R> {
    /// The normalised gcd of the coefficients.
    ///
    /// # Errors
    /// As [`Ufd::gcd`].
    pub fn content(&self) -> Result<R::Element> {
        budget::stoppable(|| {
            let ring = &self.ring;
            let mut terms: Vec<&R::Element> =
                self.coefficients.iter().filter(|c| !ring.is_zero(c)).collect();
            order::sort_by_key(&mut terms, |c| ring.bits(c));
            let Some((first, rest)) = terms.split_first() else { return Ok(ring.zero()) };
            let mut content = (*first).clone();
            for term in rest {
                if ring.inverse(&content).is_some() {
                    break;
                }
                content = ring.gcd(&content, term)?;
            }
            Ok(ring.divide(&content, &ring.unit_part(&content)).unwrap_or(content))
        })
    }

    /// The polynomial over its content, with a normalised leading coefficient.
    ///
    /// # Errors
    /// As [`Ufd::gcd`].
    pub fn primitive_part(&self) -> Result<Poly<R>> {
        budget::stoppable(|| {
            let primitive = self.unscale(&self.content()?).unwrap_or_else(|| self.clone());
            let unit = (!self.is_zero()).then(|| self.ring.unit_part(&primitive.leading()));
            Ok(unit.and_then(|unit| primitive.unscale(&unit)).unwrap_or(primitive))
        })
    }

    /// The normalised greatest common divisor, content included.
    ///
    /// # Errors
    /// If the two are over different rings, and as [`Ufd::gcd`].
    pub fn gcd(&self, other: &Poly<R>) -> Result<Poly<R>> {
        check_operands(&self.ring, &other.ring)?;
        budget::stoppable(|| {
            let content = self.ring.gcd(&self.content()?, &other.content()?)?;
            Ok(self.ring.polynomial_gcd(self, other)?.primitive_part()?.scale(&content))
        })
    }

    /// The quotient by a divisor over the field of fractions, up to a scalar.
    pub(crate) fn cofactor(&self, divisor: &Poly<R>) -> Result<Poly<R>> {
        let division = self.div_rem(divisor).or_else(|| self.pseudo_div_rem(divisor));
        Ok(division.ok_or_else(|| error!(NotDivisible, "division by the zero polynomial"))?.0)
    }

    /// Pairwise coprime squarefree parts of positive degree with their multiplicities, each up to
    /// a scalar. This is Musser's method, which needs no normalisation. In characteristic p the
    /// ring's own derivation joins d/dx, so that an inseparable factor counts once.
    pub(crate) fn squarefree_parts(&self) -> Result<Vec<(Poly<R>, usize)>> {
        let (ring, mut parts) = (&self.ring, Vec::new());
        if self.deg() < 2 {
            return Ok(if self.deg() == 1 { vec![(self.clone(), 1)] } else { parts });
        }
        let p = ring.characteristic();
        let mut repeated = ring.polynomial_gcd(self, &self.derivative())?;
        if repeated.deg() > 0 && !p.is_zero() {
            repeated =
                ring.polynomial_gcd(&repeated, &self.image(ring.clone(), |c| ring.derivation(c)))?;
        }
        if repeated.deg() == 0 {
            return Ok(vec![(self.clone(), 1)]);
        }
        let (mut radical, mut multiplicity) = (self.cofactor(&repeated)?, 1);
        while radical.deg() > 0 {
            crate::budget::poll()?;
            if let Some(rest) = repeated.divide_exactly(&radical) {
                (repeated, multiplicity) = (rest, multiplicity + 1);
                continue;
            }
            let deeper = ring.polynomial_gcd(&repeated, &radical)?;
            if deeper.deg() < radical.deg() {
                parts.push((radical.cofactor(&deeper)?, multiplicity));
            }
            (repeated, radical, multiplicity) =
                (repeated.cofactor(&deeper)?, deeper, multiplicity + 1);
        }
        if let Some(p) = p.to_usize().filter(|&p| p > 0 && repeated.deg() > 0) {
            let power = repeated.primitive_part()?.coefficients;
            let root = self.with(power.iter().step_by(p).map(|c| ring.pth_root(c)).collect());
            parts.extend(root.squarefree_parts()?.into_iter().map(|(part, k)| (part, k * p)));
        }
        Ok(parts)
    }

    /// The irreducible factors over the field of fractions, each up to a scalar.
    pub(crate) fn irreducible_parts(&self) -> Result<Vec<(Poly<R>, usize)>> {
        budget::stoppable(|| {
            let (order, mut factors) = (self.order(), Vec::new());
            if order > 0 {
                factors.push((Poly::x(self.ring.clone()), order));
            }
            for (part, multiplicity) in self.tail(order).squarefree_parts()? {
                let split = if part.deg() == 1 {
                    vec![part]
                } else {
                    self.ring.split_unchecked(&part, Internal)?
                };
                factors.extend(split.into_iter().map(|factor| (factor, multiplicity)));
            }
            Ok(factors)
        })
    }

    /// [`Ufd::split_squarefree`] for an argument that may be of any kind.
    pub(crate) fn checked_split(&self, ring: &R) -> Result<Vec<Poly<R>>> {
        check_ring("polynomial", &self.ring, ring)?;
        let f = self.clone().over(ring.clone());
        budget::stoppable(|| {
            if !matches!(f.squarefree_parts()?[..], [(_, 1)]) {
                bail!(Domain, "{} is not squarefree of positive degree", brief(&f));
            }
            ring.split_unchecked(&f, Internal)
        })
    }

    /// The polynomial as a product of powers of coprime squarefree polynomials.
    ///
    /// # Errors
    /// For the zero polynomial, and as [`Ufd::gcd`].
    pub fn squarefree(&self) -> Result<PolyFactorization<R>> {
        budget::stoppable(|| self.assemble(self.squarefree_parts()?))
    }

    /// The polynomial as a constant times powers of irreducible polynomials: over finite fields,
    /// Z, Q, number fields and their rings of integers, and polynomial rings over those fields.
    ///
    /// ```
    /// use seriatim::{Integers, Poly};
    ///
    /// let f: Poly<Integers> = "2*x^4 - 2".parse()?;
    /// let factorization = f.factor()?;
    /// let factors: Vec<String> = factorization.factors().iter().map(|f| f.0.to_string()).collect();
    /// assert_eq!(factors, ["-1 + x", "1 + x", "1 + x^2"]);
    /// assert_eq!(factorization.constant(), &2.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// For the zero polynomial, and as [`Ufd::split_squarefree`].
    pub fn factor(&self) -> Result<PolyFactorization<R>> {
        budget::stoppable(|| self.assemble(self.irreducible_parts()?))
    }

    fn assemble(&self, mut factors: Vec<(Poly<R>, usize)>) -> Result<PolyFactorization<R>> {
        if self.is_zero() {
            bail!(Domain, "zero has no factorization");
        }
        let (ring, mut constant) = (&self.ring, self.leading());
        for (factor, multiplicity) in &mut factors {
            *factor = factor.primitive_part()?;
            let share = ring.pow(&factor.leading(), *multiplicity as u64);
            let fault =
                || error!(NotDivisible, "{} does not have unique factorization", ring.name());
            constant = ring.divide(&constant, &share).ok_or_else(fault)?;
        }
        let label = |part: (Poly<R>, usize)| ((part.0.deg(), part.0.to_string()), part);
        let mut labelled: Vec<_> = factors.into_iter().map(label).collect();
        order::sort_by(&mut labelled, &|a, b| a.0.cmp(&b.0));
        let factors = labelled.into_iter().map(|(_, part)| part).collect();
        Ok(PolyFactorization { ring: ring.clone(), constant, factors })
    }
}

impl<R: Ufd> Poly<R> {
    /// The distinct roots in the ring, for the entry `roots_of` of its table.
    pub(crate) fn all_roots(&self) -> Result<Option<Vec<R::Element>>> {
        let (ring, parts) = (&self.ring, self.irreducible_parts()?);
        let linear = parts.iter().map(|(part, _)| part).filter(|part| part.deg() == 1);
        Ok(Some(
            linear
                .filter_map(|part| ring.divide(&ring.neg(&part.coefficient(0)), &part.leading()))
                .collect(),
        ))
    }
}
