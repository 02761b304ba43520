//! The operators on values of a completion, and those values as scalars.

use super::{Adic, Padic, Qp};
use crate::algebra::operators::{binary_operator, folds, ring_operators, scalar_operators};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::series::{Laurent, Series, laurent_scalar};
use num_bigint::BigInt;
use num_rational::BigRational;

ring_operators!(Adic<Pid>, |a| a * -1);
binary_operator!(Adic<Pid>, Div::div, DivAssign::div_assign, over);
scalar_operators!([R: Pid] Adic<R>, i64, |a, n| a.completion().int(n), dividing);
scalar_operators!([R: Pid] Adic<R>, BigInt, &, |a, n| a.completion().integer(&n), dividing);
scalar_operators!([] Padic, BigRational, &, |a, q| a.completion().rational(&q), dividing);
folds!(Adic<Pid>, |_n| None);

scalar_operators!([R: Pid] Series<Completion<R>>, Adic<R>, &, |f, a| Series::constant(f.ring().clone(), a), dividing);
scalar_operators!([] Series<Qp>, BigRational, &, |f, q| f.scalar(f.ring().rational(&q)), dividing);
scalar_operators!([R: Pid] Poly<Completion<R>>, Adic<R>, &, |f, a| Poly::constant(f.ring().clone(), a));
laurent_scalar!([R: Pid] Completion<R>, Adic<R>, &Adic<R>);
laurent_scalar!([] Qp, BigRational, &BigRational);
