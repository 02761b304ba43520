//! Towers of simple algebraic extensions of a prime field.

use super::{
    BaseField, Field, compare_lists, finite_root, number_roots, split_over_finite, trager,
};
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
use smallvec::SmallVec;
use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A finite field. See [`FiniteField::with_order`].
pub type FiniteField = Extension<PrimeField>;

/// A number field.
pub type NumberField = Extension<Rationals>;

/// An element of an [`Extension`].
///
/// An element of a field is also, unchanged, an element of every extension built on that field.
#[derive(Clone, Debug)]
pub struct Algebraic<K: BaseField>(SmallVec<[K::Element; 1]>);

impl<K: BaseField> Algebraic<K> {
    pub(crate) fn new(
        prime: &K,
        coordinates: impl IntoIterator<Item = K::Element>,
    ) -> Algebraic<K> {
        let mut coordinates: SmallVec<_> = coordinates.into_iter().collect();
        while coordinates.last().is_some_and(|c| prime.is_zero(c)) {
            coordinates.pop();
        }
        Algebraic(coordinates)
    }

    /// The coordinates over the prime field, without trailing zeros. The basis is the monomials in
    /// the generators, with the exponent of the first generator running fastest.
    pub fn coordinates(&self) -> &[K::Element] {
        &self.0
    }
}

impl<K: BaseField<Element: PartialEq>> PartialEq for Algebraic<K> {
    fn eq(&self, other: &Algebraic<K>) -> bool {
        self.0 == other.0
    }
}

impl<K: BaseField<Element: Eq>> Eq for Algebraic<K> {}

impl<K: BaseField<Element: Hash>> Hash for Algebraic<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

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
        Extension(Arc::new(Tower { prime, degree: 1, top: None }))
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
        Extension(Arc::new(Tower { prime, degree, top: Some(top) }))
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
                f.image(below.clone(), |c| below.element(c.0.iter().map(convert))),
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
        let parts = a.0.chunks(below.degree()).map(|part| self.element(part.iter().cloned()));
        Poly::trusted(below.clone(), parts.collect())
    }

    /// Undoes [`Extension::split`].
    pub(crate) fn join(&self, below: &Extension<K>, parts: &[Algebraic<K>]) -> Algebraic<K> {
        let padding = std::iter::repeat(self.prime_field().zero());
        let padded = |part: &Algebraic<K>| {
            part.0.clone().into_iter().chain(padding.clone()).take(below.degree())
        };
        self.element(parts.iter().flat_map(padded))
    }

    pub(crate) fn element(
        &self,
        coordinates: impl IntoIterator<Item = K::Element>,
    ) -> Algebraic<K> {
        Algebraic::new(self.prime_field(), coordinates)
    }

    /// A polynomial with coefficients in the prime field, as one over it.
    fn descend(&self, f: &Poly<Extension<K>>) -> Poly<K> {
        f.image(self.prime_field().clone(), |c| self.prime_field().of_tower(c))
    }

    fn ascend(&self, f: &Poly<K>) -> Poly<Extension<K>> {
        f.image(self.clone(), |c| self.element([c.clone()]))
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
        let is_foreign =
            |c: &K::Element| prime.is_finite() && !prime.compare(c, &prime.int(-1)).is_le();
        if a.0.len() > self.degree() || a.0.iter().any(is_foreign) {
            bail!(RingMismatch, "an element of another field was given for one of {}", self.name());
        }
        Ok(a)
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn zero(&self) -> Algebraic<K> {
        Algebraic(SmallVec::new())
    }
    fn is_zero(&self, a: &Algebraic<K>) -> bool {
        a.0.is_empty()
    }
    fn add(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Algebraic<K> {
        let (long, short) = if a.0.len() < b.0.len() { (&b.0, &a.0) } else { (&a.0, &b.0) };
        let sums = long.iter().zip(short).map(|(a, b)| self.prime_field().add(a, b));
        self.element(sums.chain(long[short.len()..].iter().cloned()))
    }
    fn neg(&self, a: &Algebraic<K>) -> Algebraic<K> {
        Algebraic(a.0.iter().map(|c| self.prime_field().neg(c)).collect())
    }
    fn mul(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Algebraic<K> {
        let prime = self.prime_field();
        match (&a.0[..], &b.0[..], &self.0.top) {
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
    fn divide(&self, a: &Algebraic<K>, b: &Algebraic<K>) -> Option<Algebraic<K>> {
        Some(self.mul(a, &self.inverse(b)?))
    }
    fn inverse(&self, a: &Algebraic<K>) -> Option<Algebraic<K>> {
        if let [scalar] = &a.0[..] {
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
        a.0.len() == b.0.len() && a.0.iter().zip(&b.0).all(|(a, b)| self.prime_field().equal(a, b))
    }
    /// The prime field's root if it has one; otherwise the first in the order of
    /// [`Field::compare`], unless there are over 2^20 roots.
    fn root(&self, a: &Algebraic<K>, n: u32) -> Option<Algebraic<K>> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Algebraic<K>, n: u32) -> Result<Option<Algebraic<K>>> {
        let (prime, a) = (self.prime_field(), self.canonical(a.clone())?);
        let scalar =
            (a.0.len() <= 1).then(|| prime.try_root(&prime.of_tower(&a), n)).transpose()?;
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
        a.0.iter().map(|c| self.prime_field().bits(c)).sum()
    }
    fn format(&self, a: &Algebraic<K>) -> String {
        match &self.0.top {
            None => self.prime_field().format(&self.prime_field().of_tower(a)),
            Some(top) => self.split(top.modulus.poly().ring(), a).format(&top.name),
        }
    }
    /// Kronecker's substitution: one product in the field below.
    fn convolve(&self, a: &[Algebraic<K>], b: &[Algebraic<K>]) -> Vec<Algebraic<K>> {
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
    fn cancel(&self, a: &[Algebraic<K>], b: &[Algebraic<K>]) -> Option<Cancelled<Algebraic<K>>> {
        Some(poly::cancel_by_gcd(self, a, b))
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
        if a.coefficients().iter().chain(b.coefficients()).any(|c| c.0.len() > 1) {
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
        compare_lists(&a.0, &b.0, |a, b| self.prime_field().compare(a, b))
    }
}
