//! The precision of preparation over a discrete valuation ring. The proof is in
//! `docs/precision.md`.

use crate::algebra::pid::Value;
use crate::error::{Result, bail};
use num_rational::Ratio;

/// How the precision of a series and of its preparation are related.
///
/// Let f have Weierstrass degree n, let f_j be known modulo π^(k_j), with k_j = 0 past a
/// truncation, and let s be the least of min(v(f_i), k_i) / (n - i) over i < n. Then
///
/// * P_i is known to min over j of k_j + (0 if j <= i, else ceil((max(j, n) - i) s)) digits;
/// * U_i is known to min over j of k_j + ceil(max(0, j - n - i) s) digits.
///
/// ```
/// use seriatim::weierstrass::Bound;
///
/// // 3 + 3x + x^2 + ... at the prime 3.
/// let bound = Bound::new(&[1, 1])?;
/// assert_eq!(bound.terms_needed(20), 40);
/// assert_eq!(bound.supported(&[100; 40]), [20, 20]);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    degree: usize,
    slope: Value,
}

impl Bound {
    /// The bound for a series whose coefficients before the first unit have at least these
    /// valuations.
    ///
    /// # Errors
    /// If one of them is zero.
    pub fn new(valuations: &[u32]) -> Result<Bound> {
        if valuations.contains(&0) {
            bail!(Domain, "the coefficients before the first unit have positive valuations");
        }
        let slopes = valuations.iter().rev().zip(1..).map(|(&v, run)| Value::new(v.into(), run));
        Ok(Bound::with_slope(valuations.len(), slopes.min().unwrap_or(i64::from(u32::MAX).into())))
    }

    pub(crate) fn with_slope(degree: usize, slope: Value) -> Bound {
        Bound { degree, slope }
    }

    /// The Weierstrass degree n.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The slope s, a lower bound for the valuation of every zero.
    pub fn slope(&self) -> Ratio<i64> {
        self.slope
    }

    /// The digits that so many steps along the slope are worth.
    pub(crate) fn gain(&self, steps: usize) -> usize {
        let scaled = steps as u128 * *self.slope.numer() as u128;
        usize::try_from(scaled.div_ceil(*self.slope.denom() as u128)).unwrap_or(usize::MAX)
    }

    /// How many coefficients of f fix P modulo π^digits.
    pub fn terms_needed(&self, digits: usize) -> usize {
        let steps = digits.saturating_sub(1) as u128 * *self.slope.denom() as u128
            / *self.slope.numer() as u128;
        if self.degree == 0 {
            0
        } else {
            usize::try_from(steps + self.degree as u128).unwrap_or(usize::MAX)
        }
    }

    /// How many digits of f_j are needed to fix P modulo π^digits.
    pub fn digits_needed(&self, j: usize, digits: usize) -> usize {
        digits.saturating_sub(self.gain(j.saturating_add(1).saturating_sub(self.degree)))
    }

    /// How many coefficients of f fix `terms` coefficients of U modulo π^digits.
    pub fn terms_needed_for_unit(&self, terms: usize, digits: usize) -> usize {
        self.terms_needed(digits).saturating_add(terms)
    }

    /// The digits of P_0, ..., P_(n-1), when f_j has `known[j]` digits and later terms none.
    pub fn supported(&self, known: &[usize]) -> Vec<usize> {
        (0..self.degree).map(|i| self.polynomial_digits(&listed(known), i)).collect()
    }

    /// The digits of the first `terms` coefficients of U, for the same input.
    ///
    /// # Panics
    /// If no list can be that long.
    pub fn supported_for_unit(&self, known: &[usize], terms: usize) -> Vec<usize> {
        self.unit_digits(&listed(known), terms)
    }

    /// `unknown` lists the pairs (j, k_j) that limit the precision.
    pub(crate) fn polynomial_digits(&self, unknown: &[(usize, usize)], i: usize) -> usize {
        let steps = |j: usize| if j <= i { 0 } else { j.max(self.degree) - i };
        unknown
            .iter()
            .map(|&(j, k)| k.saturating_add(self.gain(steps(j))))
            .min()
            .unwrap_or(usize::MAX)
    }

    /// The same for the first `terms` coefficients of U.
    pub(crate) fn unit_digits(&self, unknown: &[(usize, usize)], terms: usize) -> Vec<usize> {
        // In units of 1 over the denominator of the slope. A pair costs U_i nothing more than k_j from i = j - n on.
        let [rise, run] = [self.slope.numer(), self.slope.denom()].map(|&part| part as u128);
        let mut least = vec![u128::MAX; terms];
        for &(j, k) in unknown.iter().filter(|_| terms > 0) {
            let steps = j.saturating_sub(self.degree);
            let i = steps.min(terms - 1);
            least[i] = least[i].min(k as u128 * run + (steps - i) as u128 * rise);
        }
        for i in (1..terms).rev() {
            least[i - 1] = least[i - 1].min(least[i].saturating_add(rise));
        }
        for i in 1..terms {
            least[i] = least[i].min(least[i - 1]);
        }
        let digits = |least: u128| usize::try_from(least.div_ceil(run)).unwrap_or(usize::MAX);
        least.into_iter().map(digits).collect()
    }
}

fn listed(known: &[usize]) -> Vec<(usize, usize)> {
    known.iter().copied().chain([0]).enumerate().collect()
}
