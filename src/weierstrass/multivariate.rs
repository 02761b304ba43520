//! K[[t1, ..., tk]] as a filtered ring.

use super::Filtration;
use crate::algebra::poly::{format_terms, monomial};
use crate::algebra::ring::{Internal, Ring, Table, expect_element, try_all};
use crate::error::{Result, bail};
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::collections::BTreeMap;

type Exponents = SmallVec<[u32; 4]>;

/// The ring K\[\[t1, ..., tk\]\], filtered by total degree. Its elements here are the polynomials,
/// which represent every class modulo a power of the ideal (t1, ..., tk).
///
/// ```
/// use seriatim::weierstrass::{MultiSeries, prepare_filtered};
/// use seriatim::{Rationals, Ring, Series};
///
/// let ring = MultiSeries::new(Rationals, 2);
/// let [s, t] = [0, 1].map(|i| ring.variables()[i].clone());
/// let f = Series::polynomial(ring.clone(), vec![s, ring.one(), t]);
/// let (_, p) = prepare_filtered(&ring, &f, 1, 4)?;
/// assert_eq!(p.to_string(), "t1 + t1^2*t2 + x");
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Panics
/// A product panics if an exponent reaches 2^32.
#[derive(Clone, Debug, PartialEq)]
pub struct MultiSeries<K: Ring> {
    base: K,
    count: usize,
}

/// An element of [`MultiSeries`].
#[derive(Clone, Debug)]
pub struct MultiPoly<K: Ring>(BTreeMap<Exponents, K::Element>);

impl<K: Ring> MultiPoly<K> {
    /// The nonzero terms: the exponent of each variable, and the coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], &K::Element)> {
        self.0.iter().map(|(exponents, c)| (&exponents[..], c))
    }
}

impl<K: Ring> MultiSeries<K> {
    /// Series in `count` variables over `base`.
    pub fn new(base: K, count: usize) -> MultiSeries<K> {
        MultiSeries { base, count }
    }

    /// t1, ..., tk.
    pub fn variables(&self) -> Vec<MultiPoly<K>> {
        let variable = |i| {
            self.collect([((0..self.count).map(|j| u32::from(i == j)).collect(), self.base.one())])
        };
        (0..self.count).map(variable).collect()
    }

    /// A constant.
    ///
    /// # Panics
    /// If [`Ring::canonical`] refuses the value.
    pub fn constant(&self, value: K::Element) -> MultiPoly<K> {
        self.collect([(SmallVec::from_elem(0, self.count), expect_element(&self.base, value))])
    }

    pub(crate) fn base(&self) -> &K {
        &self.base
    }

    /// The number of variables.
    #[cfg(feature = "save")]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn collect(
        &self,
        terms: impl IntoIterator<Item = (Exponents, K::Element)>,
    ) -> MultiPoly<K> {
        let mut sum = BTreeMap::new();
        for (exponents, c) in terms {
            sum.entry(exponents).and_modify(|known| *known = self.base.add(known, &c)).or_insert(c);
        }
        sum.retain(|_, c| !self.base.is_zero(c));
        MultiPoly(sum)
    }
}

impl<K: Ring> Ring for MultiSeries<K> {
    type Element = MultiPoly<K>;

    fn integer(&self, n: &BigInt) -> MultiPoly<K> {
        self.constant(self.base.integer(n))
    }
    fn canonical(&self, a: MultiPoly<K>) -> Result<MultiPoly<K>> {
        if a.0.keys().any(|exponents| exponents.len() != self.count) {
            bail!(RingMismatch, "a series in other variables was given for one of {}", self.name());
        }
        let terms = a.0.into_iter().map(|(exponents, c)| Ok((exponents, self.base.canonical(c)?)));
        Ok(self.collect(terms.collect::<Result<Vec<_>>>()?))
    }
    fn is_zero(&self, a: &MultiPoly<K>) -> bool {
        a.0.is_empty()
    }
    fn try_is_zero(&self, a: &MultiPoly<K>) -> Result<bool> {
        try_all(a.0.values().map(|c| self.base.try_is_zero(c)))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn add(&self, a: &MultiPoly<K>, b: &MultiPoly<K>) -> MultiPoly<K> {
        self.collect(a.0.clone().into_iter().chain(b.0.clone()))
    }
    fn neg(&self, a: &MultiPoly<K>) -> MultiPoly<K> {
        self.collect(a.0.iter().map(|(exponents, c)| (exponents.clone(), self.base.neg(c))))
    }
    fn mul(&self, a: &MultiPoly<K>, b: &MultiPoly<K>) -> MultiPoly<K> {
        let pairs = a.0.iter().flat_map(|left| b.0.iter().map(move |right| (left, right)));
        self.collect(pairs.map(|((e, c), (f, d))| {
            let sum =
                |(e, f): (&u32, &u32)| e.checked_add(*f).expect("an exponent is over 32 bits");
            (e.iter().zip(f).map(sum).collect(), self.base.mul(c, d))
        }))
    }
    /// Exact division of polynomials, by cancelling leading terms.
    fn divide(&self, a: &MultiPoly<K>, b: &MultiPoly<K>) -> Option<MultiPoly<K>> {
        let ((lead, by), mut rest, mut quotient) = (b.0.last_key_value()?, a.clone(), self.zero());
        while let Some((exponents, c)) = rest.0.last_key_value() {
            let exponents = exponents
                .iter()
                .zip(lead)
                .map(|(e, f)| e.checked_sub(*f))
                .collect::<Option<_>>()?;
            let term = self.collect([(exponents, self.base.divide(c, by)?)]);
            let cancelled = rest.0.last_key_value()?.0.clone();
            (rest, quotient) = (self.sub(&rest, &self.mul(&term, b)), self.add(&quotient, &term));
            // A lazy coefficient would not show that it has become zero.
            rest.0.remove(&cancelled);
        }
        Some(quotient)
    }
    fn characteristic(&self) -> BigInt {
        self.base.characteristic()
    }
    fn name(&self) -> String {
        format!("{}[[t1..t{}]]", self.base.name(), self.count)
    }
    fn format(&self, a: &MultiPoly<K>) -> String {
        format_terms(a.terms().map(|(exponents, c)| {
            let powers = exponents
                .iter()
                .zip(1..)
                .filter(|(e, _)| **e > 0)
                .map(|(&e, i)| monomial(&format!("t{i}"), e.into()));
            (self.base.format(c), powers.collect::<Vec<_>>().join("*"))
        }))
    }
}

impl<K: Ring> Table<<Self as Ring>::Element> for MultiSeries<K> {
    fn is_domain(&self) -> bool {
        self.base.table(Internal).is_domain()
    }
}

impl<K: Ring> Filtration for MultiSeries<K> {
    type Ring = Self;

    fn subring(&self, _: Internal) -> Option<&Self> {
        Some(self)
    }

    fn representative(&self, a: &MultiPoly<K>, level: usize) -> MultiPoly<K> {
        self.collect(a.0.clone().into_iter().filter(|(exponents, _)| {
            exponents.iter().map(|&e| u64::from(e)).sum::<u64>() < level as u64
        }))
    }

    fn residue_inverse(&self, a: &MultiPoly<K>) -> Option<MultiPoly<K>> {
        Some(self.constant(self.base.inverse(self.representative(a, 1).0.values().next()?)?))
    }
}
