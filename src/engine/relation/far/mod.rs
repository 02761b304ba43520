//! One far coefficient, without the earlier ones.

mod fraction;
mod giant_steps;
mod jump;
#[cfg(feature = "commands")]
mod modular;
mod sections;

use super::allowance::unknown;
use super::recurrence::Recurrence;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Ring, Table, rationals};
use crate::budget;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail, brief, error};
use crate::limit;
use jump::Jump;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// Below this index the terms are simply computed.
const NEAR: usize = 128;
/// The highest order of a recurrence whose matrices are multiplied.
const HIGHEST_ORDER: usize = 48;

fn no_method(reason: &str) -> crate::Error {
    error!(Undecided, "no method is known to skip the earlier terms, as {reason}")
}

/// Fails unless a result of so many bits may be computed.
fn admit(bits: f64, most: f64) -> Result<()> {
    if bits > most {
        bail!(
            Limit,
            "this coefficient would take about {bits:.1e} bits to compute, over the limit of {most}"
        );
    }
    limit::bits(bits)
}

impl<R: Ring> Series<R> {
    /// The coefficient of x^index. Where it can, it neither computes nor stores the earlier ones, and so does not
    /// check that they lie in the ring.
    ///
    /// A rational series takes about log(index) products of polynomials. A series with a
    /// [recurrence](Series::recurrence) takes quasi-linear time in the index over Z and Q, and about its square root
    /// modulo a larger prime. An algebraic one modulo a small prime takes logarithmic time. Any other is expanded.
    ///
    /// ```
    /// use seriatim::{Series, Zmod};
    ///
    /// let x = Series::x(Zmod::new(1_000_000_007)?);
    /// let fibonacci = &x / (1 - &x - &x * &x);
    /// assert_eq!(fibonacci.far_coefficient(10u64.pow(18))?, 209_783_453);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the coefficient, or the expansion that it needs, is too large; and as [`Series::coefficient`].
    pub fn far_coefficient(&self, index: impl Into<BigInt>) -> Result<R::Element> {
        let index = index.into();
        self.skip_to(&index, f64::INFINITY).or_else(|reason| {
            if !matches!(reason.kind(), ErrorKind::Undecided | ErrorKind::Budget) {
                return Err(reason);
            }
            let count = limit::count(&index, "coefficients")
                .map_err(|error| error.adding(&reason.to_string()))?;
            self.coefficient(count)
        })
    }

    /// The same with a limit on its size in bits. It is undecided where the series would have to be expanded.
    #[inline(never)]
    pub(crate) fn skip_to(&self, index: &BigInt, most_bits: f64) -> Result<R::Element> {
        self.verify()?;
        let near = index.to_usize().unwrap_or(usize::MAX);
        if index.is_negative() || self.shape().is_zero_from(near) {
            return Ok(self.ring().zero());
        }
        if near < NEAR.max(self.stream().len()) {
            return self.coefficient(near);
        }
        budget::stoppable(|| match self.size() {
            None => term(self, index, most_bits),
            Some(size) => {
                let fraction = if size.degree() < near as f64 {
                    self.fraction()?
                } else {
                    self.small_fraction()?
                };
                fraction::term(
                    &*fraction.ok_or_else(|| no_method("its degree is as high as the index"))?,
                    index,
                    most_bits,
                )
            }
        })
    }
}

/// A recurrence, the index from which it fixes each term, and the terms just before that, the latest first.
struct Start<R: Ring> {
    recurrence: Recurrence<R>,
    index: u64,
    state: Vec<R::Element>,
}

impl<R: Ring> Start<R> {
    fn new(f: &Series<R>, recurrence: Recurrence<R>, target: u64) -> Result<Start<R>> {
        let index = recurrence.determining_terms()?;
        if recurrence.order() > HIGHEST_ORDER || index as u64 > target {
            return Err(no_method("its recurrence is long, or starts late"));
        }
        let earlier =
            f.coefficients(index)?.into_iter().rev().chain(std::iter::repeat(f.ring().zero()));
        Ok(Start {
            state: earlier.take(recurrence.order().max(1)).collect(),
            index: index as u64,
            recurrence,
        })
    }

    fn jump(&self) -> Jump<R> {
        Jump::new(
            self.recurrence.coefficients().to_vec(),
            self.state.clone(),
            self.recurrence.ring().one(),
        )
    }

    /// The same over Z, if the ring is Z or Q.
    fn over_integers(&self) -> Option<Jump<Integers>> {
        let ring = self.recurrence.ring();
        let fractions = |all: &[R::Element]| {
            all.iter().map(|a| ring.table(Internal).to_rational(a)).collect::<Option<Vec<_>>>()
        };
        let (state, denominator) = rationals::clear_denominators(&fractions(&self.state)?);
        let whole = |c: &Poly<R>| {
            Some(Poly::trusted(
                Integers,
                fractions(c.coefficients())?
                    .iter()
                    .map(|a| a.is_integer().then(|| a.to_integer()))
                    .collect::<Option<_>>()?,
            ))
        };
        Some(Jump::new(
            self.recurrence.coefficients().iter().map(whole).collect::<Option<_>>()?,
            state,
            denominator,
        ))
    }
}

fn quotient<R: Ring>(
    ring: &R,
    [above, below]: [R::Element; 2],
    index: &BigInt,
) -> Result<R::Element> {
    ring.divide(&above, &below).ok_or_else(|| {
        error!(NotDivisible, "the coefficient of x^{} is not in {}", brief(index), ring.name())
    })
}

/// A term of a series that is not rational.
fn term<R: Ring>(f: &Series<R>, index: &BigInt, most_bits: f64) -> Result<R::Element> {
    let (ring, p) = (f.ring(), f.ring().characteristic());
    // A function of a series is the reduction of that over Q only well below p.
    let polynomial = match p.is_zero() || index * 2u8 < p {
        true => None,
        false => {
            let found = f.derive(|describer, allowance| describer.annihilator(f, allowance))?;
            Some(found.ok_or_else(|| unknown("it is not seen to be algebraic, and the index is near the characteristic or past it"))?)
        }
    };
    if let Some(found) = polynomial.filter(|found| found.is_minimal)
        && let Some(term) = sections::term(f, &found.rows, index)?
    {
        return Ok(term);
    }
    let target = index
        .to_u64()
        .filter(|&n| n < 1 << 62)
        .ok_or_else(|| no_method("the index is too large for its recurrence"))?;
    let start = Start::new(f, f.recurrence()?, target)?;
    if let Some(jump) = start.over_integers() {
        let [above, below] = jump.exactly(start.index..target + 1, most_bits)?;
        // An exact division spares the greatest common divisor.
        return match Integers.divide(&above, &below) {
            Some(whole) => Ok(ring.integer(&whole)),
            None => quotient(ring, [above, below].map(|part| ring.integer(&part)), index),
        };
    }
    let parts = match ring.is_finite() {
        true => start.jump().by_giant_steps(start.index..target + 1)?,
        false => start.jump().exactly(start.index..target + 1, most_bits)?,
    };
    if ring.is_zero(&parts[1]) {
        return Err(no_method("its recurrence is singular on the way"));
    }
    quotient(ring, parts, index)
}
