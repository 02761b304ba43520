//! Towers of simple algebraic extensions of a prime field.

use super::words::WordCoordinates;
use super::{
    Algebraic, BaseField, Field, compare_lists, finite_root, number_roots, split_over_finite,
    trager,
};
use crate::algebra::bulk::{Job, Packed};
use crate::algebra::poly;
use crate::algebra::poly::content;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{
    Cancelled, Internal, Plane, PrimeField, Rationals, Ring, Table, Ufd, check_ring, power,
};
use crate::budget;
use crate::error::{Result, bail, brief};
use num_bigint::BigInt;
use num_traits::Zero;
use once_cell::sync::OnceCell;
use smallvec::SmallVec;
use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// Polynomials are multiplied on words if a coefficient has one in so many of the coordinates.
const FILLED_SHARE: usize = 8;

/// A finite field. See [`FiniteField::with_order`].
pub type FiniteField = Extension<PrimeField>;

/// A number field.
pub type NumberField = Extension<Rationals>;

/// A prime field with roots of irreducible polynomials adjoined one after another.
///
/// ```
/// use seriatim::{Extension, Poly, Rationals, Ring};
///
/// let q = Extension::new(Rationals);
/// let k = q.extend(&Poly::from_integers(q.clone(), [-2, 0, 1]), "a")?;
/// let l = k.extend(&Poly::from_integers(k.clone(), [-3, 0, 1]), "b")?;
/// let sum = l.add(&k.generator(), &l.generator());
/// assert_eq!(l.format(&l.mul(&sum, &sum)), "5 + 2*a*b");
/// assert_eq!(Poly::from_integers(l, [1, 0, -10, 0, 1]).factor()?.factors().len(), 4);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Extension<K: BaseField>(Arc<Tower<K>>);

struct Tower<K: BaseField> {
    prime: K,
    degree: usize,
    top: Option<Storey<K>>,
    /// Made when a finite field first needs it.
    words: OnceCell<Option<WordCoordinates>>,
}

struct Storey<K: BaseField> {
    name: String,
    modulus: Modulus<Extension<K>>,
    /// The same modulus, when it lies over the prime field.
    direct: Option<Modulus<K>>,
}

impl<K: BaseField> Extension<K> {
    /// The prime field itself, as the foot of a tower.
    pub fn new(prime: K) -> Extension<K> {
        Extension(Arc::new(Tower { prime, degree: 1, top: None, words: OnceCell::new() }))
    }

    /// The field with a root of `polynomial` adjoined, which prints as `name`.
    ///
    /// # Errors
    /// If the polynomial is not irreducible of degree at least 2 over this field.
    pub fn extend(&self, polynomial: &Poly<Extension<K>>, name: &str) -> Result<Extension<K>> {
        if polynomial.ring() != self {
            bail!(RingMismatch, "the polynomial is not over {}", self.name());
        }
        if polynomial.deg() < 2 || !matches!(polynomial.irreducible_parts()?[..], [(_, 1)]) {
            let text = brief(polynomial.format(name));
            bail!(Domain, "{text} is not irreducible of degree 2 or more over {}", self.name());
        }
        Ok(self.build(polynomial.monic(), name.into()))
    }

    /// The field of a root of a monic irreducible polynomial of any degree, and that root.
    pub(crate) fn adjoin(&self, polynomial: &Poly<Extension<K>>) -> (Extension<K>, Algebraic<K>) {
        let height = self.defining_polynomials().len();
        match ["a", "b", "c", "d"].get(height) {
            Some(letter) => self.adjoin_as(polynomial, letter),
            None => self.adjoin_as(polynomial, &format!("a{height}")),
        }
    }

    /// The same, with a name for the root.
    pub(crate) fn adjoin_as(
        &self,
        polynomial: &Poly<Extension<K>>,
        name: &str,
    ) -> (Extension<K>, Algebraic<K>) {
        if polynomial.deg() == 1 {
            return (self.clone(), self.neg(&polynomial.coefficient(0)));
        }
        let field = self.build(polynomial.clone(), name.into());
        let root = field.generator();
        (field, root)
    }

    fn build(&self, polynomial: Poly<Extension<K>>, name: String) -> Extension<K> {
        let (prime, degree) = (self.prime_field().clone(), self.degree() * polynomial.deg());
        let direct = (self.degree() == 1).then(|| Modulus::new(self.descend(&polynomial)));
        let top = Storey { name, modulus: Modulus::new(polynomial), direct };
        Extension(Arc::new(Tower { prime, degree, top: Some(top), words: OnceCell::new() }))
    }

    /// The same tower over another form of its prime field.
    #[cfg(feature = "commands")]
    pub(crate) fn rebuilt<L: BaseField>(
        &self,
        prime: L,
        convert: fn(&K::Element) -> L::Element,
    ) -> Extension<L> {
        self.defining_polynomials().into_iter().fold(Extension::new(prime), |below, (name, f)| {
            below.build(
                f.image(below.clone(), |c| below.element(c.coordinates().iter().map(convert))),
                name.into(),
            )
        })
    }

    /// The prime field.
    pub fn prime_field(&self) -> &K {
        &self.0.prime
    }

    /// The degree over the prime field.
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// The root adjoined last; 1 in the prime field.
    pub fn generator(&self) -> Algebraic<K> {
        let Some(top) = self.top_polynomial() else { return self.one() };
        self.join(top.ring(), &[self.zero(), self.one()])
    }

    /// The name and minimal polynomial of each generator, from the first up.
    pub fn defining_polynomials(&self) -> Vec<(&str, &Poly<Extension<K>>)> {
        let Some(top) = &self.0.top else { return Vec::new() };
        let mut list = top.modulus.poly().ring().defining_polynomials();
        list.push((&top.name, top.modulus.poly()));
        list
    }

    pub(crate) fn top_polynomial(&self) -> Option<&Poly<Extension<K>>> {
        self.0.top.as_ref().map(|top| top.modulus.poly())
    }

    /// An element as a polynomial in the generator over `below`: this field or the one under it.
    pub(crate) fn split(&self, below: &Extension<K>, a: &Algebraic<K>) -> Poly<Extension<K>> {
        let parts =
            a.coordinates().chunks(below.degree()).map(|part| self.element(part.iter().cloned()));
        Poly::trusted(below.clone(), parts.collect())
    }

    /// Undoes [`Extension::split`].
    pub(crate) fn join(&self, below: &Extension<K>, parts: &[Algebraic<K>]) -> Algebraic<K> {
        let padding = std::iter::repeat(self.prime_field().zero());
        let zeros = |part: &Algebraic<K>| {
            let length = part.coordinates().len();
            padding.clone().take(below.degree().saturating_sub(length))
        };
        self.element(
            parts.iter().flat_map(|part| part.coordinates().iter().cloned().chain(zeros(part))),
        )
    }

    pub(crate) fn element(
        &self,
        coordinates: impl IntoIterator<Item = K::Element>,
    ) -> Algebraic<K> {
        Algebraic::new(self.prime_field(), coordinates)
    }

    /// A product, reduced by the defining polynomials.
    pub(in crate::algebra) fn mul_as_polynomials(
        &self,
        a: &Algebraic<K>,
        b: &Algebraic<K>,
    ) -> Algebraic<K> {
        let prime = self.prime_field();
        match (a.coordinates(), b.coordinates(), &self.0.top) {
            ([scalar], other, _) | (other, [scalar], _) => {
                self.element(other.iter().map(|c| prime.mul(c, scalar)))
            }
            ([], _, _) | (_, [], _) | (_, _, None) => self.zero(),
            (a, b, Some(Storey { direct: Some(modulus), .. })) => self.element(
                modulus.reduce(modulus.poly().with(prime.convolve(a, b))).into_coefficients(),
            ),
            (_, _, Some(Storey { modulus, .. })) => {
                let below = modulus.poly().ring();
                self.join(
                    below,
                    modulus.mul(&self.split(below, a), &self.split(below, b)).coefficients(),
                )
            }
        }
    }

    /// The arithmetic on words, unless most of the places in a product of these polynomials would be zero.
    fn packed_for(
        &self,
        a: &[Algebraic<K>],
        b: &[Algebraic<K>],
    ) -> Option<&dyn Packed<Algebraic<K>>> {
        let is_full = |c: &Algebraic<K>| c.coordinates().len() * FILLED_SHARE >= self.degree();
        a.iter().chain(b).any(is_full).then(|| K::packed(self, Internal))?
    }

    fn sum_of_products(&self, pairs: &[(&Algebraic<K>, &Algebraic<K>)]) -> Algebraic<K> {
        let needs_reduction =
            pairs.iter().any(|(a, b)| a.coordinates().len().min(b.coordinates().len()) > 1);
        if needs_reduction && let Some(words) = K::packed(self, Internal) {
            return words.dot(pairs);
        }
        let products = pairs.iter().map(|(a, b)| self.mul_as_polynomials(a, b));
        products.reduce(|sum, term| self.add(&sum, &term)).unwrap_or_else(|| self.zero())
    }

    /// A polynomial with coefficients in the prime field, as one over it.
    fn descend(&self, f: &Poly<Extension<K>>) -> Poly<K> {
        f.image(self.prime_field().clone(), |c| self.prime_field().of_tower(c))
    }

    fn ascend(&self, f: &Poly<K>) -> Poly<Extension<K>> {
        f.image(self.clone(), |c| self.element([c.clone()]))
    }
}

impl FiniteField {
    pub(super) fn word_coordinates(&self) -> Option<&WordCoordinates> {
        crate::parallel::once(&self.0.words, || WordCoordinates::new(self)).as_ref()
    }
}

impl<K: BaseField> PartialEq for Extension<K> {
    fn eq(&self, other: &Extension<K>) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.prime == other.0.prime && self.top_polynomial() == other.top_polynomial()
    }
}

impl<K: BaseField> fmt::Debug for Extension<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(top) = &self.0.top else { return f.write_str(&self.prime_field().name()) };
        let polynomial = top.modulus.poly();
        write!(f, "{:?}[{}]/({})", polynomial.ring(), top.name, polynomial.format(&top.name))
    }
}

impl<K: BaseField> Ring for Extension<K> {
    type Element = Algebraic<K>;

    fn integer(&self, n: &BigInt) -> Algebraic<K> {
        self.element([self.prime_field().integer(n)])
    }
    fn canonical(&self, a: Algebraic<K>) -> Result<Algebraic<K>> {
        // Only a field makes these values, so one that needs reducing comes from another.
        let prime = self.prime_field();
        let is_foreign = |c: &K::Element| !prime.has(c, Internal);
        if a.coordinates().len() > self.degree() || a.coordinates().iter().any(is_foreign) {
            bail!(RingMismatch, "an element of another field was given for one of {}", self.name());
        }
        Ok(a)
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn zero(&self) -> Algebraic<K> {
        Algebraic::trimmed(std::iter::empty())
    }
    fn is_zero(&self, a: &Algebraic<K>) -> bool {
        a.coordinates().is_empty()
    }
    fn add(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Algebraic<K> {
        let (long, short) = if a.coordinates().len() < b.coordinates().len() {
            (b.coordinates(), a.coordinates())
        } else {
            (a.coordinates(), b.coordinates())
        };
        let sums = long.iter().zip(short).map(|(a, b)| self.prime_field().add(a, b));
        self.element(sums.chain(long[short.len()..].iter().cloned()))
    }
    fn neg(&self, a: &Algebraic<K>) -> Algebraic<K> {
        Algebraic::trimmed(a.coordinates().iter().map(|c| self.prime_field().neg(c)))
    }
    fn mul(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Algebraic<K> {
        self.sum_of_products(&[(a, b)])
    }
    fn divide(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Option<Algebraic<K>> {
        Some(self.mul(a, &self.inverse(b)?))
    }
    fn inverse(&self, a: &Algebraic<K>) -> Option<Algebraic<K>> {
        if let [scalar] = a.coordinates() {
            return Some(self.element([self.prime_field().inverse(scalar)?]));
        }
        let modulus = self.top_polynomial()?;
        let below = modulus.ring();
        Some(self.join(below, self.split(below, a).inverse_mod(modulus)?.coefficients()))
    }
    fn characteristic(&self) -> BigInt {
        self.prime_field().characteristic()
    }
    fn equal(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> bool {
        a.coordinates().len() == b.coordinates().len()
            && a.coordinates()
                .iter()
                .zip(b.coordinates())
                .all(|(a, b)| self.prime_field().equal(a, b))
    }
    /// The prime field's root if it has one; otherwise the first in the order of
    /// [`Field::compare`], unless there are over 2^20 roots.
    fn root(&self, a: &Algebraic<K>, n: u32) -> Option<Algebraic<K>> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Algebraic<K>, n: u32) -> Result<Option<Algebraic<K>>> {
        let (prime, a) = (self.prime_field(), self.canonical(a.clone())?);
        let scalar = (a.coordinates().len() <= 1)
            .then(|| prime.try_root(&prime.of_tower(&a), n))
            .transpose()?;
        match scalar.flatten() {
            None if self.degree() == 1 => Ok(None),
            None if self.is_finite() => finite_root(self, &a, n),
            None => Ok(number_roots(self, &a, n)?.into_iter().next()),
            Some(root) => Ok(Some(self.element([root]))),
        }
    }
    fn is_finite(&self) -> bool {
        self.prime_field().is_finite()
    }
    fn bits(&self, a: &Algebraic<K>) -> u64 {
        a.coordinates().iter().map(|c| self.prime_field().bits(c)).sum()
    }
    fn format(&self, a: &Algebraic<K>) -> String {
        match &self.0.top {
            None => self.prime_field().format(&self.prime_field().of_tower(a)),
            Some(top) => self.split(top.modulus.poly().ring(), a).format(&top.name),
        }
    }
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Algebraic<K>, &'a Algebraic<K>)>,
    ) -> Algebraic<K> {
        let pairs = pairs.filter(|(a, b)| !self.is_zero(a) && !self.is_zero(b));
        self.sum_of_products(&pairs.collect::<SmallVec<[_; 8]>>())
    }
    fn convolve_low(
        &self,
        a: &[Algebraic<K>],
        b: &[Algebraic<K>],
        count: usize,
    ) -> Vec<Algebraic<K>> {
        if let Some(words) = self.packed_for(a, b) {
            return words.convolve_low(a, b, count);
        }
        let mut product = self.convolve(&a[..count.min(a.len())], &b[..count.min(b.len())]);
        product.resize(count, self.zero());
        product
    }
    /// Kronecker's substitution: one product in the prime field, or else in the field below.
    fn convolve(&self, a: &[Algebraic<K>], b: &[Algebraic<K>]) -> Vec<Algebraic<K>> {
        if let Some(words) = self.packed_for(a, b).filter(|_| !a.is_empty() && !b.is_empty()) {
            return words.convolve_low(a, b, a.len() + b.len() - 1);
        }
        if a.len().min(b.len()) <= 2 {
            return crate::algebra::poly::karatsuba(self, a, b);
        }
        let Some(Storey { modulus, .. }) = &self.0.top else {
            let prime = self.prime_field();
            let [a, b] = [a, b].map(|f| f.iter().map(|c| prime.of_tower(c)).collect::<Vec<_>>());
            return prime.convolve(&a, &b).into_iter().map(|c| self.element([c])).collect();
        };
        let below = modulus.poly().ring();
        let [a, b] = [a, b].map(|f| f.iter().map(|c| self.split(below, c)).collect::<Vec<_>>());
        let product = crate::PolyRing::new(below.clone(), "").convolve(&a, &b);
        product.into_iter().map(|c| self.join(below, modulus.reduce(c).coefficients())).collect()
    }
}

impl<K: BaseField> Table<Algebraic<K>> for Extension<K> {
    fn to_word(&self, a: &Algebraic<K>) -> Option<u64> {
        let prime = Some(self.prime_field()).filter(|_| self.degree() == 1)?;
        prime.table(Internal).to_word(a.coordinates().first().unwrap_or(&prime.zero()))
    }
    fn cancel(&self, a: &[Algebraic<K>], b: &[Algebraic<K>]) -> Option<Cancelled<Algebraic<K>>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn at_once(&self, job: &Job<'_, Algebraic<K>>) -> Option<Vec<Algebraic<K>>> {
        K::packed(self, Internal)?.at_once(self, job)
    }
    fn includes(&self, other: &dyn Any) -> Option<bool> {
        let other: &Extension<K> = other.downcast_ref()?;
        let mut storeys =
            std::iter::successors(Some(self), |field| Some(field.top_polynomial()?.ring()));
        Some(storeys.any(|field| field == other))
    }
    fn roots_of(&self, f: &[Algebraic<K>]) -> Result<Option<Vec<Algebraic<K>>>> {
        Poly::copied(self, f).all_roots()
    }
    fn content(&self, all: &[&Algebraic<K>]) -> Option<Algebraic<K>> {
        all.last().map(|&a| a.clone())
    }
    fn integer_image(&self, all: &[Algebraic<K>]) -> Option<Vec<BigInt>> {
        content::coordinate_image(self.prime_field(), all.iter().map(Algebraic::coordinates))
    }
    fn split_plane(&self, rows: &[Vec<Algebraic<K>>]) -> Result<Option<Vec<Plane<Algebraic<K>>>>> {
        K::split_plane_over(self, rows, Internal)
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn contains_rationals(&self) -> bool {
        self.characteristic().is_zero()
    }
}

impl<K: BaseField> Ufd for Extension<K> {
    fn gcd(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Result<Algebraic<K>> {
        Ok(super::gcd(self, a, b))
    }
    fn unit_part(&self, a: &Algebraic<K>) -> Algebraic<K> {
        a.clone()
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        [a, b].iter().try_for_each(|f| check_ring("polynomial", f.ring(), self))?;
        if a.coefficients().iter().chain(b.coefficients()).any(|c| c.coordinates().len() > 1) {
            return a.clone().over(self.clone()).euclid(b);
        }
        Ok(self.ascend(&self.prime_field().polynomial_gcd(&self.descend(a), &self.descend(b))?))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        budget::stoppable(|| {
            let prime = self.prime_field();
            match self.top_polynomial() {
                None => Ok(prime
                    .split_unchecked(&self.descend(f), Internal)?
                    .iter()
                    .map(|g| self.ascend(g))
                    .collect()),
                Some(modulus) if self.characteristic().is_zero() => trager::split(f, modulus),
                Some(_) => split_over_finite(f, self.degree(), |random| {
                    self.element((0..self.degree()).map(|_| prime.integer(&random())))
                }),
            }
        })
    }
    fn pth_root(&self, a: &Algebraic<K>) -> Algebraic<K> {
        let exponent = crate::kernel::pow(&self.characteristic(), self.degree() as u64 - 1);
        if exponent.is_zero() { a.clone() } else { power(a, &exponent, |a, b| self.mul(a, b)) }
    }
}

impl<K: BaseField> Field for Extension<K> {
    type Base = K;

    fn tower(&self) -> Extension<K> {
        self.clone()
    }
    fn to_tower(&self, a: &Algebraic<K>) -> Algebraic<K> {
        a.clone()
    }
    fn of_tower(&self, a: &Algebraic<K>) -> Algebraic<K> {
        a.clone()
    }
    fn compare(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Ordering {
        compare_lists(a.coordinates(), b.coordinates(), |a, b| self.prime_field().compare(a, b))
    }
}
