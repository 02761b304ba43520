//! Values defined by equations in themselves: Berthomieu, van der Hoeven and Lecerf, *Relaxed
//! algorithms for p-adic numbers*.
//!
//! Inside a definition a value is its series of digits. Sums and products are those of series,
//! online, followed by a carry; so digit n needs no digit past n.

use super::{Adic, Approximation, Lineage, Outcome};
use super::{Operation, Rule};
use crate::algebra::pid::{Completion, Pid};
use crate::engine::lazy::Step;
use crate::engine::node::{Manner, Stream};
use crate::engine::recipe::{Item, stamp};
use crate::engine::series::{Series, Shape, Source};
use crate::error::{ErrorKind, Result, bail, error};

impl<R: Pid> Completion<R> {
    /// The integral solution of `y = equation(y)`.
    ///
    /// Each digit of the right side must depend only on earlier digits of `y`; otherwise reading
    /// fails with [`ErrorKind::Circular`](crate::ErrorKind::Circular). A value that depends on `y`
    /// must be integral, as must whatever is added to it or multiplies it, and as a divisor it must be
    /// a unit. That is checked before any digit is given.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let y = q5.recursive(|y| 1 + 5 * y * y);
    /// assert!((1 + 5 * &y * &y).agrees_to(&y, 500)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn recursive(&self, equation: impl FnOnce(&Adic<R>) -> Adic<R>) -> Adic<R> {
        self.system(1, |unknowns| vec![equation(&unknowns[0])]).remove(0)
    }

    /// The solution of `count` simultaneous equations; `equations` returns their right sides.
    ///
    /// # Panics
    /// As [`Series::system`].
    pub fn system(
        &self,
        count: usize,
        equations: impl FnOnce(&[Adic<R>]) -> Vec<Adic<R>>,
    ) -> Vec<Adic<R>> {
        let mut trace = Item::Nothing;
        let digits = Series::system(self.base().clone(), count, |unknowns| {
            let unknowns: Vec<_> =
                unknowns.iter().map(|digits| self.with_digits(digits.clone())).collect();
            let sides = equations(&unknowns);
            trace = Item::trace(&unknowns, &sides);
            sides
                .iter()
                .map(|side| (side * self.element(self.base().one())).digit_series())
                .collect()
        });
        let solution: Vec<_> = digits.into_iter().map(|digits| self.with_digits(digits)).collect();
        Adic::stamp_all(&solution, &stamp!(AdicRecursive, self, count, trace));
        solution
    }

    /// The value of a series at π.
    pub(crate) fn value_of(&self, series: Series<R>) -> Adic<R> {
        let (completion, mut carry) = (self.clone(), self.base().zero());
        let shape = Shape { order: series.shape().order, ..series.shape().blurred() };
        self.with_digits(series.termwise(
            self.base().clone(),
            shape,
            Source::Later(0),
            move |_, term| {
                let digit;
                (carry, digit) = completion.modulo(1).div_rem(completion.base().add(&term, &carry));
                Ok(digit)
            },
        ))
    }

    fn with_digits(&self, digits: Series<R>) -> Adic<R> {
        let lineage = Lineage::of_series(&digits);
        Adic::build(self, Operation::Digits(digits), lineage)
    }

    pub(super) fn sum_by_digits(&self, pairs: &[[Adic<R>; 2]]) -> Adic<R> {
        let products = pairs.iter().map(|[a, b]| a.as_series() * b.as_series());
        self.value_of(
            products
                .reduce(|sum, term| sum + term)
                .unwrap_or_else(|| Series::polynomial(self.base().clone(), Vec::new())),
        )
    }
}

/// The value at π of a series of digits.
pub(super) fn of_digits<R: Pid>(completion: Completion<R>, digits: Series<R>) -> Rule<R> {
    Box::new(move |target, frame| {
        let count = match frame.failure.take() {
            Some(error) if error.kind() != ErrorKind::Precision => return Err(error),
            Some(_) => digits.computable_terms(target as usize)?,
            None => target.max(0) as usize,
        };
        if let Some(step) = digits.lacking(count) {
            return Ok(Outcome::Wait(step.wish()));
        }
        let value = completion.assemble(&digits.padded(count)?);
        Ok(Outcome::Value(Approximation::new(&completion, value, 0, count as i64)))
    })
}

fn check_integral<R: Pid>(value: &Approximation<R>) -> Result<()> {
    match value.valuation() {
        _ if value.floor() >= 0 => Ok(()),
        Some(_) => bail!(Domain, "a recursive definition takes integral values only"),
        None => bail!(
            Precision,
            "a value in a recursive definition has too few digits to be seen integral"
        ),
    }
}

impl<R: Pid> Adic<R> {
    /// A series whose value at π this is.
    fn as_series(&self) -> Series<R> {
        let completion = self.completion();
        match self.exact().filter(|exact| completion.base().bits(exact) <= 64) {
            Some(exact) => {
                let order = completion.order(exact).unwrap_or(0);
                Series::constant(completion.base().clone(), completion.lower(exact.clone(), order))
                    .shift(order)
            }
            None => self.digit_series(),
        }
    }

    fn digit_series(&self) -> Series<R> {
        if let Operation::Digits(digits) = &self.0.operation {
            return digits.clone();
        }
        let Lineage { open, premise, .. } = self.0.lineage.clone();
        let (value, checked) = (self.clone(), self.clone());
        let shape = Shape { open, fallible: true, premise, ..Shape::OPAQUE };
        let manner = if self.is_open() { Manner::Online } else { Manner::afresh() };
        let generator = move |own: &Stream, target: usize, _: &mut _| {
            let known = match value.ready(target as i64) {
                Ok(known) => known,
                Err(step) => return Ok(step),
            };
            check_integral(&known)?;
            let count = known.precision().clamp(0, target as i64) as usize;
            let mut digits = Vec::new();
            value.completion().expand(known.scaled(0, count as i64), count, &mut digits);
            own.extend(digits.into_iter().skip(own.len()).collect::<Vec<_>>());
            if count < target {
                bail!(Precision, "the input supports only {count} digits");
            }
            Ok(Step::Done)
        };
        Series::generate_as(manner, self.completion().base().clone(), shape, generator)
            .provided(move || check_integral(&*checked.unverified(0)?))
    }

    /// q = 1/b from b_0 q = 1 - (b - b_0) q, dividing by b_0 one digit at a time.
    pub(super) fn inverse_by_digits(&self) -> Adic<R> {
        let (b, completion) = (self.digit_series(), self.completion().clone());
        let shape = b.shape().blurred();
        let build = move |_: &mut _| -> Result<_> {
            if let Some(step) = b.lacking(1) {
                return Ok(Err(step));
            }
            let (completion, ring, first) = (completion.clone(), b.ring().clone(), b.known(0));
            let inverse = completion.invert(&first, 1, None).map_err(|_| {
                error!(Domain, "a divisor that depends on the value being defined must be a unit")
            })?;
            let mut carry = ring.zero();
            let divide = move |_, term| {
                let (ring, modular) = (completion.base(), completion.modulo(1));
                let total = ring.add(&term, &carry);
                let digit = modular.reduce(ring.mul(&total, &inverse));
                carry = completion.lower(ring.sub(&total, &ring.mul(&digit, &first)), 1);
                Ok(digit)
            };
            Ok(Ok(Series::recursive(ring.clone(), |q| {
                let rest = 1 - (b.tail(1) * q).shift(1);
                rest.termwise(ring, rest.shape().blurred(), Source::Later(0), divide)
            })))
        };

        self.completion().with_digits(Series::deferred(
            self.completion().base().clone(),
            shape,
            build,
        ))
    }
}
