//! The values that others are built from, and a completion as a ring of them.

use super::Operation;
use super::{Adic, Approximation, Lift, Lineage, Outcome};
use crate::algebra::online::{Multiplier, Online};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Cancelled, Internal, Ring, Table, check_operands};
use crate::budget;
use crate::engine::lazy::{Exclusive, Premise};
use crate::engine::relation::unless_stopped;
use crate::engine::series::{Series, captured_shape};
use crate::error::{Error, ErrorKind, Result};
use num_bigint::BigInt;
use smallvec::SmallVec;

use std::sync::Arc;

/// Above this degree it does not pay to find the fractions of lazy coefficients for a gcd.
const CANCELLED_DEGREE: usize = 64;

/// See [`Completion::lazy_coefficients`].
type Lifting<R> = Box<dyn FnMut(usize) -> Result<(Poly<R>, Vec<usize>)> + Send>;

impl<R: Pid> Completion<R> {
    /// An element of the base ring.
    pub fn element(&self, value: impl Into<R::Element>) -> Adic<R> {
        match self.base().canonical(value.into()) {
            Ok(value) => Adic::build(self, Operation::Exact(value), Lineage::SOURCE),
            Err(error) => self.failed(error),
        }
    }

    /// A quotient of two elements of the base ring.
    pub(crate) fn ratio(&self, [numerator, denominator]: [R::Element; 2]) -> Adic<R> {
        match self.base().is_one(&denominator) {
            true => self.element(numerator),
            false => self.element(numerator) / self.element(denominator),
        }
    }

    /// `O(π^precision)`. Add it to a value to make inexact data.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let measured = 7 + q5.big_o(3);
    /// assert_eq!((5 * &measured).approximate_at_most(100)?.precision(), 4);
    /// assert!(measured.approximate(4).is_err());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn big_o(&self, precision: i64) -> Adic<R> {
        Adic::build(self, Operation::BigO(precision.min(super::MOST_DIGITS)), Lineage::SOURCE)
    }

    /// The sum of `digit(i) * π^i` over i >= 0. The digits need not be reduced; each is asked for
    /// once, in order.
    ///
    /// Inside a definition `digit` may read earlier digits of the unknown `y`. To divide by such a
    /// sum, or to take a function of it, first add `y` times zero, to say that it depends on `y`.
    pub fn sum_of_digits(
        &self,
        digit: impl FnMut(usize) -> R::Element + Send + 'static,
    ) -> Adic<R> {
        self.sum_of(Series::from_fn(self.base().clone(), digit))
    }

    /// The same, for digits that a closure gives as a series.
    pub(crate) fn sum_of(&self, digits: Series<R>) -> Adic<R> {
        let mut sum = self.value_of(digits);
        if let Some(node) = Arc::get_mut(&mut sum.0) {
            if let Operation::Digits(digits) = &mut node.operation {
                *digits = digits.clone().by_closure(&"Completion::sum_of_digits");
            }
            node.lineage.captured = captured_shape().is_open();
        }
        sum
    }

    /// A value whose every read fails.
    pub(crate) fn failed(&self, error: Error) -> Adic<R> {
        let cause = error.clone();
        let lineage =
            Lineage { premise: Premise::NONE.then(move || Err(cause.clone())), ..Lineage::SOURCE };
        Adic::build(self, Operation::Fault(error), lineage)
    }

    /// The first `count` coefficients of a polynomial over π^shift. `compute(k)` gives the
    /// numerator modulo π^k, with the number of digits of each coefficient that can be trusted. It may go on from a lift.
    pub(crate) fn lazy_coefficients(
        &self,
        count: usize,
        shift: i64,
        lift: Option<Arc<Lift<R>>>,
        compute: impl FnMut(usize) -> Result<(Poly<R>, Vec<usize>)> + Send + 'static,
    ) -> Vec<Adic<R>> {
        self.coefficients_by(count, shift, lift, Box::new(compute))
    }

    /// The same, compiled once for all rules.
    #[inline(never)]
    fn coefficients_by(
        &self,
        count: usize,
        shift: i64,
        lift: Option<Arc<Lift<R>>>,
        compute: Lifting<R>,
    ) -> Vec<Adic<R>> {
        let shared =
            Arc::new(Exclusive::new((compute, 0, Poly::zero(self.base().clone()), vec![0; count])));
        let coefficient = |i: usize| {
            let (completion, shared) = (self.clone(), Arc::clone(&shared));
            let rule = move |target: i64, _: &mut _| {
                let digits = (target + shift).max(0) as usize;
                shared.with(|(compute, reached, poly, trusted)| {
                    if *reached < digits {
                        ((*poly, *trusted), *reached) = (compute(digits)?, digits);
                    }
                    let precision = trusted[i].min(digits) as i64 - shift;
                    let value =
                        Approximation::new(&completion, poly.coefficient(i), -shift, precision);
                    Ok(Outcome::Value(value))
                })
            };
            let operation = lift.clone().map_or(Operation::Foreign, Operation::Lifted);
            Adic::with_rule(self, operation, Lineage::SOURCE, Some(Box::new(rule)))
        };
        (0..count).map(coefficient).collect()
    }

    /// The monic polynomial with these lower coefficients.
    pub(crate) fn monic(&self, mut lower: Vec<Adic<R>>) -> Poly<Completion<R>> {
        lower.push(self.one());
        Poly::trusted(self.clone(), lower)
    }
}

/// Division is lazy, so only an exact zero is refused at once; other faults surface on reading.
impl<R: Pid> Ring for Completion<R> {
    type Element = Adic<R>;

    fn integer(&self, n: &BigInt) -> Adic<R> {
        self.element(self.base().integer(n))
    }
    /// A value of another completion becomes one whose every read fails.
    fn canonical(&self, a: Adic<R>) -> Result<Adic<R>> {
        Ok(check_operands(self, a.completion()).map_or_else(|error| self.failed(error), |()| a))
    }
    fn is_zero(&self, a: &Adic<R>) -> bool {
        a.exact().is_some_and(|exact| self.base().is_zero(exact))
    }
    /// Only a value that the four operations have made from the base ring can be proved zero.
    fn try_is_zero(&self, a: &Adic<R>) -> Result<bool> {
        if a.exact().is_some() || a.refined(1)?.valuation().is_some() {
            return Ok(self.is_zero(a));
        }
        match a.fraction()? {
            Some([numerator, _]) => Ok(self.base().is_zero(numerator)),
            None => Ok(a.valuation()?.is_none()),
        }
    }
    fn equal(&self, a: &Adic<R>, b: &Adic<R>) -> bool {
        let exact = a.exact().zip(b.exact()).filter(|_| a.completion() == b.completion());
        Arc::ptr_eq(&a.0, &b.0) || exact.is_some_and(|(a, b)| self.base().equal(a, b))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn add(&self, a: &Adic<R>, b: &Adic<R>) -> Adic<R> {
        let one = self.one();
        self.dot([(a, &one), (b, &one)].into_iter())
    }
    fn sub(&self, a: &Adic<R>, b: &Adic<R>) -> Adic<R> {
        self.dot([(a, &self.one()), (b, &self.int(-1))].into_iter())
    }
    fn neg(&self, a: &Adic<R>) -> Adic<R> {
        -a
    }
    fn mul(&self, a: &Adic<R>, b: &Adic<R>) -> Adic<R> {
        self.dot([(a, b)].into_iter())
    }
    fn divide(&self, a: &Adic<R>, b: &Adic<R>) -> Option<Adic<R>> {
        (!self.is_zero(b)).then(|| a / b)
    }
    fn characteristic(&self) -> BigInt {
        self.base().characteristic()
    }
    /// [`Adic::root`], except that outside Q_p the base ring's root of an exact value comes first.
    fn root(&self, a: &Adic<R>, n: u32) -> Option<Adic<R>> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Adic<R>, n: u32) -> Result<Option<Adic<R>>> {
        let by_first_digit = self.base().table(Internal).roots_by_first_digit();
        let exact = match a.exact().filter(|_| !by_first_digit).map(|a| self.base().try_root(a, n))
        {
            Some(Err(error)) if error.kind() == ErrorKind::Undecided => None,
            root => root.transpose()?.flatten(),
        };
        match exact {
            _ if n == 0 => Ok(None),
            Some(root) => Ok(Some(self.element(root))),
            // Inside a definition nothing can be read yet.
            None if a.is_open() => Ok(Some(a.root(n))),
            None if self.is_one(a) => Ok(Some(a.clone())),
            None if self.try_is_zero(a)? => Ok(Some(self.zero())),
            None => a.found_root(n),
        }
    }
    fn bits(&self, a: &Adic<R>) -> u64 {
        a.exact().map_or(1, |exact| self.base().bits(exact))
    }
    fn format(&self, a: &Adic<R>) -> String {
        a.to_string()
    }
    fn convolve(&self, a: &[Adic<R>], b: &[Adic<R>]) -> Vec<Adic<R>> {
        let count = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        self.convolve_low(a, b, count)
    }
    /// Each coefficient has the digits that the schoolbook gives it, and depends on no later one of either factor.
    fn convolve_low(&self, a: &[Adic<R>], b: &[Adic<R>], count: usize) -> Vec<Adic<R>> {
        let (mut online, end) = (Online::new(), count.min(a.len() + b.len()));
        let mut product = Vec::with_capacity(count);
        for n in 0..end {
            budget::checkpoint();
            product.push(online.coefficient(self, a, b, n));
        }
        product.resize(count, self.zero());
        product
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Adic<R>, &'a Adic<R>)>) -> Adic<R> {
        let is_foreign = |a: &Adic<R>| a.completion() != self;
        let counts = |(a, b): &(&Adic<R>, &Adic<R>)| {
            is_foreign(a) || is_foreign(b) || !self.is_zero(a) && !self.is_zero(b)
        };
        let is_one =
            |a: &Adic<R>| !is_foreign(a) && a.exact().is_some_and(|a| self.base().is_one(a));
        // A lone value stays itself, and so is still seen to equal itself.
        match pairs.filter(counts).collect::<SmallVec<[_; 2]>>()[..] {
            [(a, b)] | [(b, a)] if is_one(b) && !is_foreign(a) => a.clone(),
            ref pairs => Adic::sum_of_products(self, pairs.iter().copied()),
        }
    }
}

impl<R: Pid> Table<Adic<R>> for Completion<R> {
    fn cancel(&self, a: &[Adic<R>], b: &[Adic<R>]) -> Option<Cancelled<Adic<R>>> {
        let is_cheap = |f: &Poly<Self>| f.deg() <= CANCELLED_DEGREE || f.exact().is_some();
        Some(poly::on_polynomials(self, a, b, |a, b| {
            if is_cheap(a) && is_cheap(b) { self.coprime(a, b) } else { Ok(None) }
        }))
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn multiplier(&self) -> Option<Multiplier<Adic<R>>> {
        Some(super::blocks::multiplier(self))
    }
    fn prime_of_completion(&self) -> Option<usize> {
        self.residue_characteristic().try_into().ok().filter(|_| self.absolute_ramification() > 0)
    }
    fn is_exact(&self, a: &Adic<R>) -> bool {
        a.exact().is_some()
    }
    /// A fault is left for the read that needs the value.
    fn is_integral(&self, a: &Adic<R>) -> Result<bool> {
        if a.is_open() || a.0.lineage.captured {
            return Ok(false);
        }
        Ok(unless_stopped(a.refined(0))?.is_some_and(|value| value.floor() >= 0))
    }
    fn better(&self, usual: Adic<R>, other: Adic<R>) -> Adic<R> {
        usual.or_better(other)
    }
}
