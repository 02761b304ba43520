//! Reversion, by Newton's iteration on composition.

use super::at_once::Attempts;
use super::{Recipe, Series, Shape, need};
use crate::algebra::bulk::Operation;
use crate::algebra::poly::reversion_step;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Manner, Step, Stream};
use crate::error::{Result, bail, brief, error};

impl<R: Ring> Series<R> {
    /// The series g with f(g) = x, for f with constant term zero and a unit linear coefficient.
    /// It divides by nothing else, so it works in every characteristic.
    ///
    /// ```
    /// use seriatim::{Series, Zmod};
    ///
    /// let x = Series::x(Zmod::new(3)?);
    /// assert_eq!((&x + x.pow(3)).revert().to_string(), "x + 2*x^3 + x^9 + O(x^10)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    #[inline(never)]
    pub fn revert(&self) -> Series<R> {
        let (f, ring, guard) = (self.clone(), self.ring().clone(), self.guard("reversion", 0, 0));
        if self.shape().is_open() {
            let x = Series::x(ring.clone());
            let equation = |g: &Series<R>| (x - g * g * self.tail(2).compose(g)) / self.term(1);
            return guard + Series::recursive_with_order(ring, 1, equation);
        }
        let shape = Shape { order: 1, ..self.shape().join(guard.shape()) };
        let mut attempts = Attempts::default();
        let generator = move |own: &Stream<R::Element>, target, _: &mut _| {
            need!(f, target);
            match own.len() {
                0 => own.push(f.ring().zero()),
                1 => own.push(f.inverse_slope()?),
                // Over a finite ring, Newton's step goes on from the known terms as quickly.
                known if !f.ring().is_finite() && attempts.pays(known, target) => {
                    attempts.extend(
                        own,
                        0,
                        Operation::Reversion,
                        [(&f, 0), (&f.int(0), 0)],
                        target,
                    );
                }
                _ => {
                    let more = f.stream().read_with(own, |terms, known| {
                        reversion_step(f.ring(), terms, known, target)
                    });
                    own.extend(more);
                }
            }
            Ok(Step::Done)
        };
        Series::generate_as(Manner::afresh(), ring, shape, generator)
            .provided_terms(2)
            .derived(|| Recipe::Reversion(self.clone()))
    }

    /// The inverse of the coefficient of x.
    fn inverse_slope(&self) -> Result<R::Element> {
        let (ring, linear) = (self.ring(), self.known(1));
        if ring.try_is_zero(&linear)? {
            bail!(Domain, "reversion needs a nonzero coefficient of x");
        }
        let inverse = ring.inverse(&linear);
        // A ring of lazy values also gives no inverse when it was stopped.
        budget::poll()?;
        inverse.ok_or_else(|| {
            let (linear, name) = (brief(ring.format(&linear)), ring.name());
            error!(NotDivisible, "reversion divides by {linear}, which is not a unit in {name}")
        })
    }
}
