//! The operators, with references and scalars on either side.

use super::{Laurent, PuiseuxSeries, Series};
use crate::algebra::operators::{binary_operator, folds, ring_operators, scalar_operators};
use crate::algebra::ring::{Rationals, Ring, sole};
use num_bigint::BigInt;
use num_rational::BigRational;

ring_operators!(Series<Ring>, |f| f.negated());
binary_operator!(Series<Ring>, Div::div, DivAssign::div_assign, over);
scalar_operators!([R: Ring] Series<R>, i64, |f, n| f.int(n), dividing);
scalar_operators!([R: Ring] Series<R>, BigInt, &, |f, n| f.scalar(f.ring().integer(&n)), dividing);
scalar_operators!([] Series<Rationals>, BigRational, &, |f, q| Series::constant(*f.ring(), q), dividing);
folds!(Series<Ring>, |n| sole::<R>().map(|ring| Series::from_integers(ring, [n])));

ring_operators!(Laurent<Ring>, |f| Laurent::new(-f.series(), f.shift()));
folds!(Laurent<Ring>, |n| sole::<R>().map(|ring| Series::from_integers(ring, [n]).into()));

ring_operators!(PuiseuxSeries<Ring>, |f| f.with(-f.series()));
scalar_operators!([R: Ring] PuiseuxSeries<R>, i64, |f, n| PuiseuxSeries::from(f.series().int(n)));

/// Gives [`Laurent`] a scalar of [`Series`]. It may divide, but not be divided, as that would be
/// [`Laurent::divide`].
macro_rules! laurent_scalar {
    (@divide [$($generics:tt)*] $ring:ty, $scalar:ty, $operand:ty) => {
        impl<$($generics)*> std::ops::Div<$scalar> for $operand {
            type Output = Laurent<$ring>;

            fn div(self, scalar: $scalar) -> Laurent<$ring> {
                Laurent::new(self.series() / scalar, self.shift())
            }
        }
    };
    ($generics:tt $ring:ty, $($scalar:ty),+) => {$(
        $crate::algebra::operators::scalar_operators!($generics Laurent<$ring>, $scalar, |f, c| Laurent::from(std::ops::Add::add(f.series().int(0), c)));
        $crate::engine::series::laurent_scalar!(@divide $generics $ring, $scalar, Laurent<$ring>);
        $crate::engine::series::laurent_scalar!(@divide $generics $ring, $scalar, &Laurent<$ring>);
        $crate::algebra::operators::scalar_operators!(@assign $generics Laurent<$ring>, $scalar, Div::div, DivAssign::div_assign);
    )+};
}
pub(crate) use laurent_scalar;

laurent_scalar!([R: Ring] R, i64, BigInt, &BigInt);
laurent_scalar!([] Rationals, BigRational, &BigRational);
