//! What a ring of this crate knows beyond the names of its constants.

use super::analysis::Analysis;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::engine::padic::{Analytic, Special};
use crate::engine::recipe::Stamp;
use crate::engine::series::Series;
use crate::error::Result;
use crate::iwasawa::Character;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::sync::Arc;

/// The right sides of some equations, given their unknowns.
pub type Equations<E> = Arc<dyn Fn(&[E]) -> Result<Vec<E>> + Send + Sync>;

/// The questions that the evaluator puts to a ring. Each [`Scalar`] holds an element of that ring, and `None` means
/// that it has no such value.
pub trait ReadingTable {
    /// A constant that is an integer, and so may stand in an exponent.
    fn named_integer(&self, _name: &str) -> Option<BigInt> {
        None
    }

    /// Whether a constant is a variable of the ring, as t is of Q\[t\].
    fn is_variable(&self, _name: &str) -> bool {
        false
    }

    /// In a ring of formal constants, the one for a parameter of this name.
    fn symbol(&self, _name: &str) -> Option<Scalar> {
        None
    }

    /// In a ring of polynomials, the coefficients of an element, each as a constant of the ring.
    fn coefficients(&self, _a: &Scalar) -> Option<Vec<Scalar>> {
        None
    }

    /// The limit of atan(c t) as t grows.
    fn arctangent_at_infinity(&self, _c: &Scalar) -> Option<Scalar> {
        None
    }

    /// In a completion, the characteristic of a finite residue field.
    fn prime_number(&self) -> Option<BigInt> {
        None
    }

    /// In a completion, the series of [`kubota_leopoldt`](crate::iwasawa::kubota_leopoldt).
    fn l_function(&self, _: &Character, _twist: i64) -> Option<Result<Series<Dynamic>>> {
        None
    }

    /// In a completion, records that a new value was read from this expression.
    fn stamp(&self, _a: &Scalar, _expression: &Stamp) {}

    /// Whether the ring's root of a rational number is taken before the rational root.
    fn has_own_roots(&self) -> bool {
        false
    }

    /// The value of an elementary function at a constant.
    fn analytic_at(&self, _: Analytic, _a: &Scalar) -> Option<Scalar> {
        None
    }

    /// The value of Euler's gamma function at n + 1, if n is no integer.
    fn factorial_at(&self, _n: &BigRational) -> Option<Scalar> {
        None
    }

    /// The value of a special function at a constant.
    fn special_at(&self, _: &Special, _a: &Scalar) -> Option<Scalar> {
        None
    }

    /// In a completion, its limits.
    fn analysis(&self) -> Option<&dyn Analysis> {
        None
    }

    /// In a completion, the solutions of `count` equations for constants. A choice among solutions is noted.
    fn solve(
        &self,
        _count: usize,
        _: Equations<Scalar>,
        _note: &dyn Fn(&str),
    ) -> Result<Option<Vec<Scalar>>> {
        Ok(None)
    }
}

/// The table of a ring that knows none of this.
pub struct Empty;

impl ReadingTable for Empty {}
