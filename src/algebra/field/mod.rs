//! Finite fields and number fields, as towers of simple extensions.

mod algebraic;
mod cantor_zassenhaus;
mod extension;
mod finite;
mod finite_roots;
pub(crate) mod lattice;
mod linear;
mod number_roots;
mod trager;
mod van_hoeij;
mod words;

pub use algebraic::Algebraic;
pub(crate) use cantor_zassenhaus::split_over_finite;
pub use extension::{Extension, FiniteField, NumberField};
pub(crate) use finite_roots::finite_root;
pub(crate) use number_roots::number_roots;
pub(crate) use van_hoeij::split_over_integers;

use crate::algebra::ring::{
    Internal, Plane, PrimeField, Rationals, Ring, Ufd, expect_element, rationals,
};

use crate::algebra::bulk::Packed;
use crate::algebra::poly::content;
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::cmp::Ordering;

/// A random integer with so many bits more than p is nearly uniform modulo p.
const SPARE_RANDOM_BITS: u64 = 16;

pub(crate) mod sealed {
    pub trait Sealed {}
    impl Sealed for crate::Rationals {}
    impl Sealed for crate::PrimeField {}
    impl<K: crate::BaseField> Sealed for crate::Extension<K> {}
}

/// A field over which polynomials can be factored: Q, F_p, or a finite extension of either.
///
/// This trait is sealed.
pub trait Field: Ufd + sealed::Sealed {
    /// The prime field.
    type Base: BaseField;

    /// This field as a tower over its prime field.
    fn tower(&self) -> Extension<Self::Base>;

    /// An element as a member of [`Field::tower`].
    ///
    /// # Panics
    /// If [`Ring::canonical`] refuses it.
    fn to_tower(&self, a: &Self::Element) -> Algebraic<Self::Base>;

    /// Undoes [`Field::to_tower`].
    fn of_tower(&self, a: &Algebraic<Self::Base>) -> Self::Element;

    /// A fixed total order, which sorts factors. It has no algebraic meaning.
    fn compare(&self, a: &Self::Element, b: &Self::Element) -> Ordering;
}

/// A prime field: [`Rationals`] or [`PrimeField`]. This trait is sealed.
pub trait BaseField: Field<Base = Self> {
    /// A numerator and a denominator.
    #[doc(hidden)]
    fn ratio(&self, a: &Self::Element, _: Internal) -> (BigInt, BigInt);

    /// The arithmetic of an extension on words, if it has any.
    #[doc(hidden)]
    fn packed(_field: &Extension<Self>, _: Internal) -> Option<&dyn Packed<Algebraic<Self>>> {
        None
    }

    /// Whether a coordinate is in canonical form, if it is one of some field of this type.
    #[doc(hidden)]
    fn has(&self, _a: &Self::Element, _: Internal) -> bool {
        true
    }

    /// The entry `split_plane` in the table of an extension. Over a number field, linear algebra takes its place.
    #[doc(hidden)]
    fn split_plane_over(
        _field: &Extension<Self>,
        _rows: &[Vec<Algebraic<Self>>],
        _: Internal,
    ) -> Result<Option<Vec<Plane<Algebraic<Self>>>>> {
        Ok(None)
    }
}

macro_rules! base_field {
    ($field:ty, $element:ty, $compare:expr $(, $method:item)*) => {
        impl BaseField for $field {
            $($method)*

            fn ratio(&self, a: &$element, _: Internal) -> (BigInt, BigInt) {
                BigRational::from(a.clone()).into_raw()
            }
        }

        impl Field for $field {
            type Base = $field;

            fn tower(&self) -> Extension<$field> {
                Extension::new(self.clone())
            }
            fn to_tower(&self, a: &$element) -> Algebraic<$field> {
                Algebraic::new(self, [expect_element(self, a.clone())])
            }
            fn of_tower(&self, a: &Algebraic<$field>) -> $element {
                a.coordinates().first().cloned().unwrap_or_else(|| self.zero())
            }
            fn compare(&self, a: &$element, b: &$element) -> Ordering {
                $compare(a, b)
            }
        }
    };
}

base_field!(Rationals, BigRational, rationals::compare);
base_field!(
    PrimeField,
    BigInt,
    BigInt::cmp,
    fn packed(field: &FiniteField, _: Internal) -> Option<&dyn Packed<Algebraic<Self>>> {
        Some(field.word_coordinates()?)
    },
    #[inline]
    fn has(&self, a: &BigInt, _: Internal) -> bool {
        a < self.modulus()
    },
    fn split_plane_over(
        field: &FiniteField,
        rows: &[Vec<Algebraic<Self>>],
        _: Internal,
    ) -> Result<Option<Vec<Plane<Algebraic<Self>>>>> {
        content::split_over(field, rows).map(Some)
    }
);

/// The gcd in a field: 1 unless both are zero.
pub(crate) fn gcd<K: Ring>(field: &K, a: &K::Element, b: &K::Element) -> K::Element {
    field.int(i64::from(!field.is_zero(a) || !field.is_zero(b)))
}

/// Orders lists by length, and then from the last entry down.
pub(crate) fn compare_lists<T>(a: &[T], b: &[T], compare: impl Fn(&T, &T) -> Ordering) -> Ordering {
    let entries = || a.iter().zip(b).rev().map(|(a, b)| compare(a, b)).find(|order| order.is_ne());
    a.len().cmp(&b.len()).then_with(|| entries().unwrap_or(Ordering::Equal))
}
