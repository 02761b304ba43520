//! Padé and Hermite–Padé approximants. Unlike a guess, each is exact for the terms that it is defined by.

use super::lifting;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::poly::content::without_scalar;
use crate::algebra::ring::{Internal, Ring, Table, check_operands, is_exact_domain};
use crate::engine::relation::{hermite, integer_images};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::{budget, limit};

impl<R: Ring> Series<R> {
    /// The numerator and the denominator of the Padé approximant of degrees at most m and n.
    ///
    /// They are coprime, and the denominator starts with 1. The fraction agrees with the series up to x^(m + n), unless
    /// no fraction of those degrees does; it is then the entry of the Padé table, which agrees less far. Over a finite
    /// field this takes quasi-linear time, and over Q as much for each word of the answer.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let (above, below) = Series::x(Rationals).exp().pade(1, 2)?;
    /// assert_eq!(format!("({above})/({below})"), "(1 + 1/3*x)/(1 - 2/3*x + 1/6*x^2)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the ring lacks a coefficient of the answer, and as [`Series::hermite_pade`].
    pub fn pade(&self, m: usize, n: usize) -> Result<(Poly<R>, Poly<R>)> {
        let [above, below] = pade(&self.erased(), m, n)?.map(|part| part.typed(self.ring()));
        Ok((above, below))
    }

    /// Polynomials p_i of at most these degrees, not all zero, with which the sum of p_i f_i is O(x^N). Here N is one less
    /// than the number of their coefficients.
    ///
    /// Of all such lists, it is one whose degrees lie furthest below their bounds. Over Z and Q its coefficients are coprime
    /// integers.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let c = Series::recursive(Integers, |c| 1 + Series::x(Integers) * c * c);
    /// let weights = Series::hermite_pade(&[c.pow(0), c.clone(), c.pow(2)], &[1, 1, 1])?;
    /// assert_eq!(Vec::from_iter(weights.iter().map(ToString::to_string)), ["1", "-1", "x"]);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lists are empty or differ in length, if the ring is neither Z nor an exact field, and as [`Series::coefficient`].
    pub fn hermite_pade(series: &[Series<R>], degrees: &[usize]) -> Result<Vec<Poly<R>>> {
        let weights = hermite_pade(&Series::erase_all(series.to_vec()), degrees)?;
        Ok(weights.into_iter().map(|weight| weight.typed(series[0].ring())).collect())
    }
}

fn pade(f: &Series<Dynamic>, m: usize, n: usize) -> Result<[Poly<Dynamic>; 2]> {
    let weights = hermite_pade(&[f.int(-1), f.clone()], &[m, n])?;
    // The least solution has no common factor but a power of x.
    let zeros = weights[1].order();
    let first = weights[1].coefficient(zeros);
    let scaled = |part: &Poly<Dynamic>| {
        part.tail(zeros).unscale(&first).ok_or_else(|| {
            error!(
                NotDivisible,
                "the approximant has coefficients that are not in {}",
                f.ring().name()
            )
        })
    };
    Ok([scaled(&weights[0])?, scaled(&weights[1])?])
}

fn hermite_pade(series: &[Series<Dynamic>], degrees: &[usize]) -> Result<Vec<Poly<Dynamic>>> {
    let Some(ring) = series.first().filter(|_| series.len() == degrees.len()).map(Series::ring)
    else {
        bail!(
            Domain,
            "{} series were given with {} degrees; each needs one",
            series.len(),
            degrees.len()
        )
    };
    series.iter().try_for_each(|f| check_operands(ring, f.ring()))?;
    if !is_exact_domain(ring) {
        bail!(
            Domain,
            "an approximant needs Z or an exact field, and {} is not known to be one",
            ring.name()
        );
    }
    let count =
        degrees.iter().fold(0usize, |sum, degree| sum.saturating_add(*degree).saturating_add(1))
            - 1;
    limit::list::<Scalar>(count.saturating_mul(series.len().pow(2)))?;
    let heads = series.iter().map(|f| f.truncate(count)).collect::<Result<Vec<_>>>()?;
    budget::stoppable(|| {
        let terms = heads.iter().flat_map(|f| (0..count).map(|n| f.coefficient(n)));
        let rational: Option<Vec<_>> =
            terms.map(|c| ring.table(Internal).to_rational(&c)).collect();
        let lifted = rational
            .filter(|_| count > 0)
            .map(|terms| lifting::approximant(&terms, degrees, count));
        let vanishes = |weights: &Vec<Poly<Dynamic>>| {
            let products =
                weights.iter().zip(&heads).map(|(weight, f)| (weight * f).truncate(count));
            products.reduce(|sum, product| sum + product).is_some_and(|sum| sum.is_zero())
        };
        let lifted = lifted.transpose()?.flatten().map(|weights| integer_images(ring, &weights));
        let mut weights = match lifted.filter(vanishes) {
            Some(weights) => weights,
            None => {
                hermite::within(&heads, &Vec::from_iter(degrees.iter().copied().map(Some)), count)?
                    .expect("there are more unknowns than equations")
            }
        };
        without_scalar(&mut Vec::from_iter(weights.iter_mut()));
        Ok(weights)
    })
}
