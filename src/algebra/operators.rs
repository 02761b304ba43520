//! The operator traits, written once for every type of value.
//!
//! A type supplies `plus`, `minus` and `times`, which take two references. It gets each operator
//! for values and references on either side, its assigning form, and the same with scalars.

/// Implements one binary operator and its assigning form by a method.
macro_rules! binary_operator {
    ($type:ident<$bound:path>, $trait:ident::$name:ident, $assign:ident::$set:ident, $method:ident) => {
        $crate::algebra::operators::binary_operator!(@right $type<$bound>, $trait::$name, $assign::$set, $method, $type<R>);
        $crate::algebra::operators::binary_operator!(@right $type<$bound>, $trait::$name, $assign::$set, $method, &$type<R>);
    };
    (@right $type:ident<$bound:path>, $trait:ident::$name:ident, $assign:ident::$set:ident, $method:ident, $right:ty) => {
        $crate::algebra::operators::binary_operator!(@one $type<$bound>, $trait::$name, $method, $type<R>, $right);
        $crate::algebra::operators::binary_operator!(@one $type<$bound>, $trait::$name, $method, &$type<R>, $right);

        impl<R: $bound> std::ops::$assign<$right> for $type<R> {
            fn $set(&mut self, other: $right) {
                *self = self.$method(&other);
            }
        }
    };
    (@one $type:ident<$bound:path>, $trait:ident::$name:ident, $method:ident, $left:ty, $right:ty) => {
        impl<R: $bound> std::ops::$trait<$right> for $left {
            type Output = $type<R>;

            fn $name(self, other: $right) -> $type<R> {
                self.$method(&other)
            }
        }
    };
}

/// Implements `+`, `-` and `*`, and negation by the closure-like part.
macro_rules! ring_operators {
    ($type:ident<$bound:path>, |$value:ident| $negative:expr) => {
        $crate::algebra::operators::binary_operator!(
            $type<$bound>,
            Add::add,
            AddAssign::add_assign,
            plus
        );
        $crate::algebra::operators::binary_operator!(
            $type<$bound>,
            Sub::sub,
            SubAssign::sub_assign,
            minus
        );
        $crate::algebra::operators::binary_operator!(
            $type<$bound>,
            Mul::mul,
            MulAssign::mul_assign,
            times
        );

        impl<R: $bound> std::ops::Neg for &$type<R> {
            type Output = $type<R>;

            fn neg(self) -> $type<R> {
                let $value = self;
                $negative
            }
        }

        impl<R: $bound> std::ops::Neg for $type<R> {
            type Output = $type<R>;

            fn neg(self) -> $type<R> {
                -&self
            }
        }
    };
}

/// Implements `+`, `-` and `*` with a scalar on either side, and after `dividing` also `/`. With
/// `&`, the scalar may be a reference too. The closure-like part turns it into a value like the
/// other operand.
macro_rules! scalar_operators {
    ($generics:tt $type:ty, $scalar:ty, &, |$like:ident, $value:ident| $convert:expr $(, $more:ident)?) => {
        $crate::algebra::operators::scalar_operators!($generics $type, $scalar, |$like, $value| $convert $(, $more)?);
        $crate::algebra::operators::scalar_operators!($generics $type, &$scalar, |$like, $value| {
            let $value = $value.clone();
            $convert
        } $(, $more)?);
    };
    ($generics:tt $type:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr, dividing) => {
        $crate::algebra::operators::scalar_operators!($generics $type, $scalar, |$like, $value| $convert);
        $crate::algebra::operators::scalar_operators!(@each $generics $type, $scalar, |$like, $value| $convert,
            Div::div, DivAssign::div_assign);
    };
    ($generics:tt $type:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr) => {
        $crate::algebra::operators::scalar_operators!(@each $generics $type, $scalar, |$like, $value| $convert,
            Add::add, AddAssign::add_assign; Sub::sub, SubAssign::sub_assign; Mul::mul, MulAssign::mul_assign);
    };
    (@each $generics:tt $type:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr,
        $($trait:ident::$name:ident, $assign:ident::$set:ident);+) => {$(
        $crate::algebra::operators::scalar_operators!(@one $generics $type, $type, $scalar, |$like, $value| $convert, $trait::$name);
        $crate::algebra::operators::scalar_operators!(@one $generics $type, &$type, $scalar, |$like, $value| $convert, $trait::$name);
        $crate::algebra::operators::scalar_operators!(@assign $generics $type, $scalar, $trait::$name, $assign::$set);
    )+};
    (@assign [$($generics:tt)*] $type:ty, $scalar:ty, $trait:ident::$name:ident, $assign:ident::$set:ident) => {
        impl<$($generics)*> std::ops::$assign<$scalar> for $type {
            fn $set(&mut self, scalar: $scalar) {
                *self = std::ops::$trait::$name(&*self, scalar);
            }
        }
    };
    (@one [$($generics:tt)*] $type:ty, $operand:ty, $scalar:ty, |$like:ident, $value:ident| $convert:expr, $trait:ident::$name:ident) => {
        impl<$($generics)*> std::ops::$trait<$scalar> for $operand {
            type Output = $type;

            fn $name(self, $value: $scalar) -> $type {
                let $like = &self;
                let converted = $convert;
                std::ops::$trait::$name(self, converted)
            }
        }

        impl<$($generics)*> std::ops::$trait<$operand> for $scalar {
            type Output = $type;

            fn $name(self, other: $operand) -> $type {
                let ($like, $value) = (&other, self);
                std::ops::$trait::$name($convert, other)
            }
        }
    };
}

/// Implements `Sum` and `Product`, of values and of references. The closure-like part gives the
/// constant 0 or 1 if the type alone says which ring it is in.
macro_rules! folds {
    ($type:ident<$bound:path>, |$n:ident| $constant:expr) => {
        $crate::algebra::operators::folds!(@one $type<$bound>, Sum::sum, plus, 0, |$n| $constant);
        $crate::algebra::operators::folds!(@one $type<$bound>, Product::product, times, 1, |$n| $constant);
    };
    (@one $type:ident<$bound:path>, $trait:ident::$name:ident, $method:ident, $empty:literal, |$n:ident| $constant:expr) => {
        /// # Panics
        /// If there is no operand to name the ring, unless it is that of polynomials or series over
        /// Z or Q.
        impl<R: $bound> std::iter::$trait for $type<R> {
            fn $name<I: Iterator<Item = $type<R>>>(operands: I) -> $type<R> {
                let $n: i64 = $empty;
                let result = $crate::algebra::operators::in_pairs(operands, $type::$method).or_else(|| $constant);
                result.expect("an empty sum or product names no ring; start it with 0 or 1")
            }
        }

        /// # Panics
        /// As for values.
        impl<'a, R: $bound> std::iter::$trait<&'a $type<R>> for $type<R> {
            fn $name<I: Iterator<Item = &'a $type<R>>>(operands: I) -> $type<R> {
                operands.cloned().$name()
            }
        }
    };
}

pub(crate) use {binary_operator, folds, ring_operators, scalar_operators};

/// Combines the operands as a balanced tree, so that those of one step are of like size.
pub(crate) fn in_pairs<T>(
    operands: impl Iterator<Item = T>,
    combine: impl Fn(&T, &T) -> T,
) -> Option<T> {
    let mut partial = Vec::<(T, u32)>::new();
    for mut value in operands {
        let mut height = 0;
        while let Some((left, _)) = partial.pop_if(|(_, other)| *other == height) {
            (value, height) = (combine(&left, &value), height + 1);
        }
        partial.push((value, height));
    }
    partial.into_iter().map(|(value, _)| value).rev().reduce(|right, left| combine(&left, &right))
}
