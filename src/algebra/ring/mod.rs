//! Rings as objects, whose elements are plain values.
//!
//! Every algorithm in the crate is written once against [`Ring`] or one of its refinements
//! ([`Ufd`], [`Field`](crate::algebra::field::Field), [`Pid`](crate::algebra::pid::Pid)). A ring gains speed by
//! overriding the bulk operations [`Ring::dot`] and [`Ring::convolve`].

mod checks;
mod footprint;
mod integers;
mod modular;
mod modular_roots;
pub(crate) mod rationals;
mod table;

pub(crate) use crate::kernel::primes;

pub(crate) use checks::{
    all_canonical, check_operands, check_ring, expect_element, is_exact_domain, is_regular,
    root_not_found, sole, try_all, try_equal,
};
pub(crate) use footprint::Footprint;
pub use integers::Integers;
pub use modular::{BigZmod, PrimeField, Zmod};
pub use rationals::Rationals;
pub(crate) use table::{Cancelled, Plane, Table, includes};

use crate::algebra::poly::{self, Poly};
use crate::error::{Result, bail};
use num_bigint::BigInt;

use std::fmt::Debug;

mod sealed {
    /// An argument that only this crate can name, and so a method that only it can call or override.
    #[derive(Clone, Copy, Debug)]
    pub struct Internal;
}
pub(crate) use sealed::Internal;

/// A commutative ring with one.
///
/// Implement the first seven methods to get polynomials and series over a ring of your own; the
/// example `own_ring` does. Two ring objects are equal when their elements may be mixed. Methods
/// take elements in [canonical](Ring::canonical) form, as the ring itself returns them. The rings
/// Z/m take any residue.
///
/// ```
/// use seriatim::{Ring, Zmod};
///
/// let ring = Zmod::new(10)?;
/// assert_eq!(ring.mul(&7, &ring.int(-1)), 3);
/// assert_eq!(ring.inverse(&7), Some(3));
/// assert_eq!(ring.inverse(&5), None);
/// # Ok::<(), seriatim::Error>(())
/// ```
pub trait Ring: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// The values.
    type Element: Clone + Debug + Send + Sync + 'static;

    /// The image of an integer.
    fn integer(&self, n: &BigInt) -> Self::Element;

    /// Whether `a` is certainly zero. A ring of lazy values answers `false` when it cannot tell, and
    /// overrides [`Ring::try_is_zero`].
    fn is_zero(&self, a: &Self::Element) -> bool;

    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// `-a`.
    fn neg(&self, a: &Self::Element) -> Self::Element;

    /// `a * b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// The `q` with `q * b = a`, if there is exactly one.
    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;

    /// The least positive integer that is zero in the ring, or 0 if there is none.
    fn characteristic(&self) -> BigInt;

    /// The form in which the ring keeps a value: a residue in [0, m), a fraction in lowest terms.
    /// Every element that a caller hands to a polynomial, a series or a completion passes through
    /// here. The default changes nothing.
    ///
    /// ```
    /// use seriatim::{PrimeField, Ring};
    ///
    /// assert_eq!(PrimeField::new(7)?.canonical((-1).into())?, 6.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value is no element of this ring, such as a fraction with denominator zero.
    fn canonical(&self, a: Self::Element) -> Result<Self::Element> {
        Ok(a)
    }

    /// The image of a machine integer.
    fn int(&self, n: i64) -> Self::Element {
        self.integer(&n.into())
    }

    /// 0.
    fn zero(&self) -> Self::Element {
        self.int(0)
    }

    /// 1.
    fn one(&self) -> Self::Element {
        self.int(1)
    }

    /// `a - b`.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    /// Whether `a` is zero, with three answers. Every result that depends on a zero test asks here;
    /// [`Ring::is_zero`] only finds shortcuts. The default suits a ring that can always tell.
    ///
    /// ```
    /// use seriatim::{Qp, Ring};
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// assert!(q5.try_is_zero(&(q5.element(1) / 3 * 3 - 1))?);
    /// assert!(!q5.try_is_zero(&(25 + q5.big_o(3)))?);
    /// assert!(q5.try_is_zero(&q5.big_o(3)).unwrap_err().is_undecided());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// [Undecided](crate::Error::is_undecided), if that is not known.
    fn try_is_zero(&self, a: &Self::Element) -> Result<bool> {
        Ok(self.is_zero(a))
    }

    /// Whether `a` and `b` are certainly equal.
    fn equal(&self, a: &Self::Element, b: &Self::Element) -> bool {
        self.is_zero(&self.sub(a, b))
    }

    /// Whether `a` is certainly 1.
    fn is_one(&self, a: &Self::Element) -> bool {
        self.equal(a, &self.one())
    }

    /// The inverse of a unit.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        self.divide(&self.one(), a)
    }

    /// `a` to a power.
    ///
    /// # Panics
    /// If the result is too large for memory, or else the process aborts.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        if exponent == 0 {
            return self.one();
        }
        power(a, &exponent.into(), |a, b| self.mul(a, b))
    }

    /// An `n`-th root of `a`, the same on every call, if the ring can find one. The default
    /// knows only that 1 is a root of 1.
    fn root(&self, a: &Self::Element, n: u32) -> Option<Self::Element> {
        (n == 1 || self.is_one(a)).then(|| a.clone())
    }

    /// The root of [`Ring::root`], with three answers: `None` is a proof that there is no root. Roots
    /// of series start from it. The default never gives that proof.
    ///
    /// ```
    /// use seriatim::{Ring, Zmod};
    ///
    /// let ring = Zmod::new(49)?;
    /// assert_eq!((ring.try_root(&2, 2)?, ring.try_root(&3, 2)?), (Some(10), None));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// [Undecided](crate::Error::is_undecided), if a root is neither found nor ruled out.
    fn try_root(&self, a: &Self::Element, n: u32) -> Result<Option<Self::Element>> {
        match self.root(a, n) {
            _ if n == 0 => Ok(None),
            None if self.is_zero(a) => Ok(Some(self.zero())),
            None => Err(root_not_found(self, a, n)),
            root => Ok(root),
        }
    }

    /// Whether the ring is finite. Newton's iteration is then preferred, as nothing can grow.
    fn is_finite(&self) -> bool {
        false
    }

    /// About how many bits each factor `a` adds to a product: 0 in a finite ring. It steers limits
    /// and the choice of method, never a result.
    fn bits(&self, _a: &Self::Element) -> u64 {
        64
    }

    /// The name of the ring, for messages.
    fn name(&self) -> String {
        format!("{self:?}")
    }

    /// `a` as text.
    fn format(&self, a: &Self::Element) -> String {
        format!("{a:?}")
    }

    /// The sum of the products of the pairs.
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>,
    ) -> Self::Element {
        let products = pairs.map(|(a, b)| self.mul(a, b));
        products.reduce(|sum, term| self.add(&sum, &term)).unwrap_or_else(|| self.zero())
    }

    /// All `a.len() + b.len() - 1` coefficients of a product of polynomials; none if either is
    /// empty.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element]) -> Vec<Self::Element> {
        poly::karatsuba(self, a, b)
    }

    /// Exactly the first `count` coefficients of a product of polynomials.
    fn convolve_low(
        &self,
        a: &[Self::Element],
        b: &[Self::Element],
        count: usize,
    ) -> Vec<Self::Element> {
        let mut product = self.convolve(&a[..count.min(a.len())], &b[..count.min(b.len())]);
        product.resize(count, self.zero());
        product
    }

    /// The methods of a ring of this crate that are no promise to other programs.
    #[doc(hidden)]
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        &table::Generic
    }
}

/// A unique factorization domain. Fields count.
pub trait Ufd: Ring {
    /// A greatest common divisor, normalised.
    ///
    /// # Errors
    /// If finding it takes a search that fails, as it may in a number ring.
    fn gcd(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element>;

    /// The unit by which nonzero `a` is divided to normalise it: its sign in Z, its leading
    /// coefficient in K\[t\].
    fn unit_part(&self, a: &Self::Element) -> Self::Element;

    /// A greatest common divisor over the field of fractions, scaled to have its coefficients in
    /// this ring.
    ///
    /// # Errors
    /// As [`Ufd::gcd`].
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        poly::subresultant_gcd(a, b)
    }

    /// The factors of a squarefree polynomial of positive degree that are irreducible over the
    /// field of fractions, each up to a scalar. Only [`Poly::factor`] and short forms need it.
    ///
    /// # Errors
    /// If the polynomial is not of that kind, or is over another ring. The default always fails.
    fn split_squarefree(&self, _f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        bail!(Domain, "the ring {} does not say how to factor its polynomials", self.name())
    }

    /// The same, for a polynomial that is known to be of that kind.
    #[doc(hidden)]
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        self.split_squarefree(f)
    }

    /// In characteristic p: a derivation that kills the p-th powers only, such as d/dt in
    /// F_q\[t\]. The default, zero, suits a perfect ring.
    fn derivation(&self, _a: &Self::Element) -> Self::Element {
        self.zero()
    }

    /// In characteristic p: the p-th root of a p-th power. The default suits the prime field.
    fn pth_root(&self, a: &Self::Element) -> Self::Element {
        a.clone()
    }
}

/// `base` to a positive power, by squaring.
pub(crate) fn power<T: Clone>(base: &T, exponent: &BigInt, mul: impl Fn(&T, &T) -> T) -> T {
    (0..exponent.bits() - 1).rev().fold(base.clone(), |power, bit| {
        let square = mul(&power, &power);
        if exponent.bit(bit) { mul(&square, base) } else { square }
    })
}
