//! Series from a caller's equation.

use super::{DifferentialEquation, Recurrence};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Ring, all_canonical};
use crate::engine::series::{DynSeries, Origin, Series, Shape};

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
        let ring = Dynamic::new(recurrence.ring());
        let coefficients = recurrence.coefficients().iter().map(|c| c.erased_over(&ring)).collect();
        let shape = Shape { fallible: true, given: initial.len(), ..Shape::OPAQUE };
        let origin = all_canonical(recurrence.ring(), initial).and_then(|initial| {
            let rule = Recurrence::new(coefficients, recurrence.start())?;
            Ok(Origin::Recurrence(rule, right.map(Series::into_erased), Scalar::all(initial)))
        });
        match origin {
            Ok(origin) => DynSeries::of(&ring, shape, origin).typed(),
            Err(error) => Series::failed(recurrence.ring().clone(), error),
        }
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
