//! The J-fraction and the S-fraction of a series.
//!
//! Let L take x^n to coefficient n. The levels are those of the recurrence p_(k+1) = (x - b_k) p_k - λ_k p_(k-1) of the
//! orthogonal polynomials of L. See Flajolet, *Combinatorial aspects of continued fractions*.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::node::Manner;
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::need;
use crate::error::{Result, bail, error};

/// The state after some of λ_0, b_0, λ_1, b_1, ... Entry n of that list needs the series up to x^n.
struct Orthogonal {
    /// p_(k-1) and p_k.
    polynomials: [Poly<Dynamic>; 2],
    /// L(x^k p_k), and its quotient by the one before, which is λ_k.
    norm: Scalar,
    numerator: Scalar,
    /// b_0 + ... + b_(k-1).
    trace: Scalar,
}

impl Orthogonal {
    fn next(&mut self, f: &DynSeries, n: usize, name: &str) -> Result<Scalar> {
        let (ring, p) = (f.ring(), &self.polynomials[1]);
        crate::budget::spend(p.len());
        let moments = Vec::from_iter((n - p.deg()..=n).map(|k| f.known(k)));
        let value = ring.dot(p.coefficients().iter().zip(&moments));
        if ring.try_is_zero(&self.norm)? {
            if !ring.try_is_zero(&value)? {
                bail!(
                    Domain,
                    "the series has no {name}: a level is zero, but the fraction up to it is not the series"
                );
            }
            return Ok(ring.zero());
        }
        let quotient = ring.divide(&value, &self.norm).ok_or_else(|| {
            error!(NotDivisible, "a level of the {name} is not in {}", ring.name())
        })?;
        if n.is_multiple_of(2) {
            (self.norm, self.numerator) = (value, quotient.clone());
            return Ok(quotient);
        }
        let b = ring.sub(&quotient, &std::mem::replace(&mut self.trace, quotient.clone()));
        let next = p.shift(1) - p.scale(&b) - self.polynomials[0].scale(&self.numerator);
        self.polynomials = [p.clone(), next];
        Ok(b)
    }
}

impl DynSeries {
    /// The λ_k of the J-fraction if the parity is 0, and the b_k if it is 1.
    fn levels(&self, parity: usize, name: &'static str) -> DynSeries {
        let (f, ring) = (self.clone(), self.ring());
        let polynomials = [Poly::zero(ring.clone()), Poly::one(ring.clone())];
        let mut state =
            Orthogonal { polynomials, norm: ring.one(), numerator: ring.one(), trace: ring.zero() };
        let mut n = 0;
        Series::generate_as(
            Manner::Online,
            ring.clone(),
            self.shape().blurred(),
            move |own, _, _| {
                while n <= 2 * own.len() + parity {
                    need!(f, n + 1);
                    let level = state.next(&f, n, name)?;
                    n += 1;
                    if n > 2 * own.len() + parity {
                        own.push(level);
                        break;
                    }
                }
                crate::budget::poll().map(|()| Step::Done)
            },
        )
    }

    pub(crate) fn j_numerators(&self) -> DynSeries {
        self.named("j_numerators", self.levels(0, "J-fraction"))
    }

    pub(crate) fn j_diagonal(&self) -> DynSeries {
        self.named("j_diagonal", self.levels(1, "J-fraction"))
    }
}

impl<R: Ring> Series<R> {
    /// The streams b and λ with f = λ_0/(1 - b_0 x - λ_1 x^2/(1 - b_1 x - λ_2 x^2/...)), each as the coefficients of a series.
    ///
    /// A fraction that ends goes on with zeros. If the series has no such fraction, a read fails where that shows. N levels take
    /// N^2 operations, and 2N terms of the series.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let factorials = (1 / (1 - Series::x(Integers))).to_ordinary();
    /// let (b, lambda) = factorials.j_fraction();
    /// assert_eq!((b.coefficient(10)?, lambda.coefficient(10)?), (21.into(), 100.into()));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn j_fraction(&self) -> (Series<R>, Series<R>) {
        (self.via(DynSeries::j_diagonal), self.via(DynSeries::j_numerators))
    }

    /// The stream a with f = a_0/(1 - a_1 x/(1 - a_2 x/...)). See [`Series::j_fraction`].
    #[must_use]
    pub fn s_fraction(&self) -> Series<R> {
        self.via(|f| f.named("s_fraction", f.inflate(2).levels(0, "S-fraction")))
    }
}
