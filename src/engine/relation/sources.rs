//! Series from a caller's equation.

use super::{DifferentialEquation, Recurrence};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::series::{Origin, Series, Shape, need};
use crate::error::{Result, brief, error};

impl<R: Ring> Series<R> {
    /// The series that starts with `initial`, and goes on by the recurrence. The given terms are not checked against it.
    ///
    /// A read fails with [`Precision`](crate::ErrorKind::Precision) at a term that is not fixed: one before the start
    /// of the recurrence, or at a root of its first coefficient.
    ///
    /// ```
    /// use seriatim::{Integers, Poly, Recurrence, Series};
    ///
    /// // a(n) - n a(n - 1) = 0.
    /// let recurrence = Recurrence::new(vec![Poly::one(Integers), -Poly::x(Integers)], 1)?;
    /// let factorials = Series::from_recurrence(&recurrence, vec![1.into()]);
    /// assert_eq!(factorials.coefficient(6)?, 720.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn from_recurrence(recurrence: &Recurrence<R>, initial: Vec<R::Element>) -> Series<R> {
        Series::from_recurrence_with(recurrence, None, initial)
    }

    /// The same, with the terms of a series on the right side.
    pub(crate) fn from_recurrence_with(
        recurrence: &Recurrence<R>,
        right: Option<Series<R>>,
        initial: Vec<R::Element>,
    ) -> Series<R> {
        let (ring, steps, start) =
            (recurrence.ring().clone(), recurrence.steps(), recurrence.start());
        let initial: Vec<_> =
            match initial.into_iter().map(|c| ring.canonical(c)).collect::<Result<_>>() {
                Ok(initial) => initial,
                Err(error) => return Series::failed(ring, error),
            };
        let later = Recurrence::new(recurrence.coefficients().to_vec(), start.max(initial.len()));
        let origin = Origin::Recurrence(Box::new(move || later.clone()), right.clone());
        let shape = Shape { fallible: true, given: initial.len(), ..Shape::OPAQUE };
        let right = right.unwrap_or_else(|| Poly::zero(ring.clone()).into());
        let series = Series::generate(ring, shape, move |own, target, _| {
            let ring = right.ring();
            let too_few = |n: usize| {
                error!(
                    Precision,
                    "too few initial terms: the recurrence does not fix term {n}; give it"
                )
            };
            if own.len() < initial.len() {
                own.extend(initial[own.len()..].iter().cloned());
                return Ok(Step::Done);
            }
            if own.len() < start {
                return Err(too_few(own.len()));
            }
            need!(right, target);
            let Some([sum, divisor]) = steps.extend(own, target, &right.stream().read())? else {
                return Ok(Step::Done);
            };
            let n = own.len();
            Err(match (ring.is_zero(&divisor), ring.is_zero(&sum)) {
                (_, true) => too_few(n),
                (true, false) => error!(
                    Domain,
                    "no solution: the recurrence cannot hold at n = {n}; give that term"
                ),
                (false, false) => {
                    let [sum, divisor] = [sum, divisor].map(|c| brief(ring.format(&c)));
                    error!(
                        NotDivisible,
                        "the recurrence divides {sum} by {divisor} for term {n}, which is not exact in {}",
                        ring.name()
                    )
                }
            })
        });
        series.known_as(origin)
    }

    /// The solution that starts with `initial`. A read fails as for [`Series::implicit`].
    ///
    /// ```
    /// use seriatim::{DifferentialEquation, Poly, Rationals, Ring, Series};
    ///
    /// // Airy's equation, y'' = x y.
    /// let zero = Poly::zero(Rationals);
    /// let coefficients = vec![-Poly::x(Rationals), zero.clone(), Poly::one(Rationals)];
    /// let airy = DifferentialEquation::new(coefficients, zero)?;
    /// let y = Series::from_differential_equation(&airy, vec![Rationals.one(), Rationals.zero()]);
    /// assert_eq!(format!("{y:.7}"), "1 + 1/6*x^3 + 1/180*x^6 + O(x^7)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn from_differential_equation(
        equation: &DifferentialEquation<R>,
        initial: Vec<R::Element>,
    ) -> Series<R> {
        let coefficients: Vec<Series<R>> =
            equation.coefficients().iter().map(|c| c.clone().into()).collect();
        let right = Series::from(-equation.right_side());
        Series::implicit(right.ring().clone(), initial, move |y| {
            let derivatives = std::iter::successors(Some(y.clone()), |f| Some(f.derivative()));
            coefficients.iter().zip(derivatives).fold(right.clone(), |sum, (c, f)| sum + c * f)
        })
    }

    /// The root of a polynomial in y over R\[x\] that starts with `initial`. A read fails as for
    /// [`Series::implicit`].
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let root: Series<Integers> = "sqrt(1 - 4*x)".parse()?;
    /// let other = Series::from_algebraic_equation(&root.minimal_polynomial()?, vec![(-1).into()]);
    /// assert!(other.equals(&-root)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn from_algebraic_equation(
        polynomial: &Poly<PolyRing<R>>,
        initial: Vec<R::Element>,
    ) -> Series<R> {
        let coefficients: Vec<Series<R>> =
            polynomial.coefficients().iter().map(|c| c.clone().into()).collect();
        Series::implicit(polynomial.ring().base().clone(), initial, move |y| {
            coefficients
                .iter()
                .rev()
                .cloned()
                .reduce(|sum, c| sum * y + c)
                .unwrap_or_else(|| y.int(0))
        })
    }
}
