//! The operators, with references and scalars on either side.

use super::{Laurent, Series};
use crate::poly::{binary_operator, negation};
use crate::ring::{Rationals, Ring};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Implements the four operators between a lazy type and a scalar type. The closure-like part
/// turns the scalar into a value like the other operand.
macro_rules! scalar_operators {
    ($generics:tt $type:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr) => {
        $crate::series::scalar_operators!(@each $generics $type, $scalar, |$like, $value| $convert,
            Add::add, Sub::sub, Mul::mul, Div::div);
    };
    (@each $generics:tt $type:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr, $($trait:ident::$name:ident),+) => {$(
        $crate::series::scalar_operators!(@one $generics $type, $type, $scalar, |$like, $value| $convert, $trait::$name);
        $crate::series::scalar_operators!(@one $generics $type, &$type, $scalar, |$like, $value| $convert, $trait::$name);
    )+};
    (@one [$($generics:tt)*] $type:ty, $operand:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr, $trait:ident::$name:ident) => {
        impl<$($generics)*> $trait<$scalar> for $operand {
            type Output = $type;

            fn $name(self, $value: $scalar) -> $type {
                let $like = &self;
                let converted = $convert;
                $trait::$name(self, converted)
            }
        }

        impl<$($generics)*> $trait<$operand> for $scalar {
            type Output = $type;

            fn $name(self, other: $operand) -> $type {
                let ($like, $value) = (&other, self);
                $trait::$name($convert, other)
            }
        }
    };
}
pub(crate) use scalar_operators;

binary_operator!(Series<Ring>, Add::add, plus);
binary_operator!(Series<Ring>, Sub::sub, minus);
binary_operator!(Series<Ring>, Mul::mul, times);
binary_operator!(Series<Ring>, Div::div, over);
negation!(Series<Ring>, |f| f.negated());
scalar_operators!([R: Ring] Series<R>, i64, |f, n| f.int(n));
scalar_operators!([R: Ring] Series<R>, BigInt, |f, n| f.scalar(f.ring().integer(&n)));
scalar_operators!([R: Ring] Series<R>, &BigInt, |f, n| f.scalar(f.ring().integer(n)));
scalar_operators!([] Series<Rationals>, BigRational, |f, q| Series::constant(*f.ring(), q));
scalar_operators!([] Series<Rationals>, &BigRational, |f, q| Series::constant(*f.ring(), q.clone()));

binary_operator!(Laurent<Ring>, Add::add, plus);
binary_operator!(Laurent<Ring>, Sub::sub, minus);
binary_operator!(Laurent<Ring>, Mul::mul, times);
negation!(Laurent<Ring>, |f| Laurent::new(-f.series(), f.shift()));
