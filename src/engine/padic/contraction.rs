//! The fixed point of a contraction.
//!
//! If G takes a ball into a smaller one inside it, it has one fixed point there, and y - G(y) is as large as the
//! distance from y to that point. So an approximation proves its own precision, however it was found.

use super::{Adic, Approximation};
use crate::algebra::pid::{Completion, Pid};
use crate::budget;
use crate::engine::lazy::{Exclusive, call_back};
use crate::engine::recipe::{Deferred, Item, stamp};
use crate::error::{Result, bail};
use std::sync::Arc;

/// The iteration from 0 keeps so many digits, for so many rounds.
const FIRST_DIGITS: i64 = 6;
const ROUNDS: usize = 32;

pub(crate) type Map<R> = Arc<dyn Fn(&[Adic<R>]) -> Result<Vec<Adic<R>>> + Send + Sync>;

#[derive(Clone)]
struct Iteration<R: Pid> {
    completion: Completion<R>,
    map: Map<R>,
    point: Vec<Adic<R>>,
    /// The digits that the point is proved to have; `None` until G is seen to contract.
    digits: Option<i64>,
}

impl<R: Pid> Iteration<R> {
    fn image(&self, point: &[Adic<R>]) -> Result<Vec<Adic<R>>> {
        budget::poll()?;
        match call_back(None, || (self.map)(point))? {
            image if image.len() == point.len() => Ok(image),
            image => {
                bail!(Domain, "{} equations were given for {} unknowns", image.len(), point.len())
            }
        }
    }

    /// An exact value with the known digits of another.
    fn rounded(&self, value: &Adic<R>, digits: i64) -> Result<Adic<R>> {
        Ok(self.completion.element(value.approximate_at_most(digits)?.integral()?))
    }

    /// A lower bound, up to `most`, for the valuation of G(around) less the point.
    fn defect(&self, around: &[Adic<R>], most: i64) -> Result<i64> {
        let gaps = self
            .image(around)?
            .into_iter()
            .zip(&self.point)
            .map(|(image, y)| (image - y).approximate_at_most(most));
        gaps.map(|gap| Ok(gap?.floor()))
            .try_fold(most, |least, floor: Result<i64>| Ok(least.min(floor?)))
    }

    fn iterate(&mut self, digits: i64) -> Result<()> {
        self.point = self
            .image(&self.point)?
            .iter()
            .map(|y| self.rounded(y, digits))
            .collect::<Result<_>>()?;
        Ok(())
    }

    /// Whether G contracts some ball around the point, and if so the digits that this proves.
    fn contraction(&self) -> Result<Option<i64>> {
        let defect = self.defect(&self.point, FIRST_DIGITS)?;
        for radius in 0..defect.min(FIRST_DIGITS - 2) {
            let ball: Vec<_> =
                self.point.iter().map(|y| y + self.completion.big_o(radius)).collect();
            let reached = self.defect(&ball, radius + 1).unwrap_or(i64::MIN);
            // Cancellation may hide a small derivative. Inside a ball that G keeps, a difference shows it.
            let is_flat = || -> Result<bool> {
                let [y] = &self.point[..] else { return Ok(false) };
                let step = self.completion.element(
                    self.completion.raise(self.completion.base().one(), radius as usize + 1),
                );
                Ok(defect >= radius + 2 && self.defect(&[y + step], radius + 2)? >= radius + 2)
            };
            if reached > radius || reached == radius && is_flat()? {
                return Ok(Some(defect));
            }
        }
        Ok(None)
    }

    fn begin(&mut self) -> Result<i64> {
        for _ in 0..ROUNDS {
            if let Some(digits) = self.contraction()? {
                return Ok(*self.digits.insert(digits));
            }
            self.iterate(FIRST_DIGITS)?;
        }
        bail!(
            Circular,
            "the definition is circular: iteration from 0 reaches no ball that it is seen to contract"
        )
    }

    /// Newton's step for one unknown, with a difference for the derivative.
    fn leap(&mut self, known: i64, digits: i64) -> Result<()> {
        let (y, ring) = (&self.point[0], self.completion.base());
        let step = self.completion.element(self.completion.raise(ring.one(), known as usize));
        let [here, there] =
            [self.image(&self.point)?, self.image(&[y + &step])?].map(|mut image| image.remove(0));
        let next = y + (&here - y) / (1 - (there - &here) / step);
        if next.approximate_at_most(digits).is_ok_and(|next| next.precision() > known + 1) {
            self.point = vec![self.rounded(&next, digits)?];
        }
        Ok(())
    }

    /// The digits that are proved, which are fewer than `target` only if the input supports no more.
    fn refine(&mut self, target: i64) -> Result<i64> {
        let mut known = self.digits.map_or_else(|| self.begin(), Ok)?;
        while known < target {
            let (digits, earlier) = (target.min(2 * known), self.point.clone());
            let mut improve = || {
                if self.point.len() == 1 && known >= FIRST_DIGITS {
                    self.leap(known, digits)?;
                }
                self.iterate(digits)?;
                self.defect(&self.point, digits)
            };
            match improve() {
                Ok(reached) if reached > known => known = *self.digits.insert(reached),
                outcome => {
                    self.point = earlier;
                    return outcome.map(|_| known);
                }
            }
        }
        Ok(known)
    }
}

impl<R: Pid> Completion<R> {
    /// The integral solution of `y = map(y)` that iteration from 0 reaches. Reading fails with
    /// [`Circular`](crate::ErrorKind::Circular) unless the map is seen to contract there. It is called many times.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let a = Qp::with_prime(5)?.fixed_point(|a| 5 + a * a);
    /// assert_eq!(a.modulo(6)?, 280.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn fixed_point(
        &self,
        map: impl Fn(&Adic<R>) -> Adic<R> + Send + Sync + 'static,
    ) -> Adic<R> {
        self.fixed_points(1, Arc::new(move |y| Ok(vec![map(&y[0])]))).remove(0)
    }

    /// The same for a system, which may take one evaluation for each digit.
    pub(crate) fn fixed_points(&self, count: usize, map: Map<R>) -> Vec<Adic<R>> {
        let (field, solution) = (self.clone(), self.iterated(count, map.clone()));
        let call = Deferred::new(move || {
            let unknowns = field.iterated(count, map.clone());
            let images = call_back(None, || map(&unknowns))?;
            Ok(stamp!(FixedPoint, &field, count, Item::trace(&unknowns, &images)))
        });
        solution.into_iter().enumerate().map(|(index, y)| y.stamped(|| call.part(index))).collect()
    }

    fn iterated(&self, count: usize, map: Map<R>) -> Vec<Adic<R>> {
        let point = vec![self.element(self.base().zero()); count];
        let shared = Arc::new(Exclusive::new(Iteration {
            completion: self.clone(),
            map,
            point,
            digits: None,
        }));
        let unknown = |index: usize| {
            let shared = Arc::clone(&shared);
            Adic::computed(self, move |target| -> Result<Approximation<R>> {
                shared.with(|iteration| {
                    // A stop in the middle of a step must leave the point as it was proved.
                    let mut next = iteration.clone();
                    let digits = next.refine(target)?;
                    *iteration = next;
                    iteration.point[index].approximate(digits.min(target))
                })
            })
        };
        (0..count).map(unknown).collect()
    }
}
