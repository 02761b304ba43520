//! The handle on a series in several variables: reading it, and the operations that see its variables.

use super::Variables;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::operators::{binary_operator, ring_operators, scalar_operators};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::lazy::call_back;
use crate::engine::series::{DynSeries, Series};
use crate::error::{Result, bail};
use num_bigint::BigInt;
use std::fmt;
use std::marker::PhantomData;

/// A lazy series in several variables. It is a handle, as a [`Series`] is, and computes all the terms of one degree together.
///
/// The operators `+`, `-`, `*` and `/` take series in the same [`Variables`], and integers. A division must be exact. Faults
/// show when the result is read. `{:.n}` formats the terms below degree n.
#[derive(Clone)]
pub struct MultivariateSeries<R: Ring>(pub(crate) DynSeries, PhantomData<fn() -> R>);

impl DynSeries {
    /// The series with another in place of one variable or parameter.
    pub(crate) fn with_variable_at(&self, name: &str, value: &DynSeries) -> Result<DynSeries> {
        check_operands(self.ring(), value.ring())?;
        let (Some(place), mut values) = (self.forms().place(name), self.forms().generators())
        else {
            return Ok(self.at_parameters(&[(name.into(), value.clone())], None));
        };
        values[place] = value.clone();
        Ok(self.at_series(&values))
    }

    /// The same series in other variables, which must have all of its own.
    pub(crate) fn included_in(
        &self,
        target: &crate::algebra::multivariate::Polynomials,
    ) -> Result<DynSeries> {
        if let Some(name) = self.forms().names().iter().find(|name| target.place(name).is_none()) {
            bail!(RingMismatch, "{name} is no variable of {}", target.name());
        }
        Ok(self.regraded(target))
    }
}

impl<R: Ring> MultivariateSeries<R> {
    pub(crate) fn of(forms: DynSeries) -> MultivariateSeries<R> {
        MultivariateSeries(forms, PhantomData)
    }

    pub(crate) fn all(all: &[DynSeries]) -> Vec<MultivariateSeries<R>> {
        all.iter().cloned().map(MultivariateSeries::of).collect()
    }

    pub(crate) fn erase(all: &[MultivariateSeries<R>]) -> Vec<DynSeries> {
        all.iter().map(|f| f.0.clone()).collect()
    }

    fn or_failed(&self, f: Result<DynSeries>) -> MultivariateSeries<R> {
        MultivariateSeries::of(
            f.unwrap_or_else(|error| Series::failed(self.0.ring().clone(), error)),
        )
    }

    /// An operation on a variable, or else on a parameter of the coefficients.
    fn in_name(
        &self,
        name: &str,
        own: &dyn Fn(usize) -> DynSeries,
        other: &dyn Fn() -> DynSeries,
    ) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.forms().place(name).map_or_else(other, own))
    }

    /// Its variables and its ring of coefficients.
    pub fn variables(&self) -> Variables<R> {
        Variables(self.0.forms().clone(), PhantomData)
    }

    /// The coefficient of the monomial with these exponents. It computes all terms up to that degree.
    ///
    /// # Errors
    /// If there is not one exponent for each variable, and as [`MultivariateSeries::terms`].
    pub fn coefficient(&self, exponents: &[usize]) -> Result<R::Element> {
        self.0.coefficient_at(exponents).map(Scalar::take)
    }

    /// The terms of one degree, as exponents and coefficients. A term is left out if its coefficient is
    /// [plainly zero](Ring::is_zero).
    ///
    /// # Errors
    /// As [`MultivariateSeries::terms`].
    pub fn homogeneous_part(&self, degree: usize) -> Result<Vec<(Vec<usize>, R::Element)>> {
        self.0.force_forms(degree.saturating_add(1))?;
        Ok(self.variables().listed(&self.0.form(degree)?).collect())
    }

    /// The same for all degrees below this one, from the lowest on.
    ///
    /// # Errors
    /// If the series has a fault or an O() term there. [`Limit`](crate::ErrorKind::Limit), if the first degrees show that the monomials
    /// would not fit in memory.
    pub fn terms(&self, degree: usize) -> Result<Vec<(Vec<usize>, R::Element)>> {
        self.0.force_forms(degree)?;
        let (variables, mut all) = (self.variables(), Vec::new());
        self.0.prefix(degree)?.iter().for_each(|form| all.extend(variables.listed(form.get())));
        Ok(all)
    }

    /// The polynomial of those terms.
    ///
    /// # Errors
    /// As [`MultivariateSeries::terms`].
    pub fn truncate(&self, degree: usize) -> Result<MultivariateSeries<R>> {
        self.0.truncated_forms(degree).map(MultivariateSeries::of)
    }

    /// The least degree of a term; `None` for zero.
    ///
    /// # Errors
    /// As [`Series::valuation`].
    pub fn order(&self) -> Result<Option<usize>> {
        self.0.valuation()
    }

    /// Whether two series have the same terms below a degree.
    ///
    /// # Errors
    /// As [`Series::agrees_to`].
    pub fn agrees_to(&self, other: &MultivariateSeries<R>, degree: usize) -> Result<bool> {
        self.0.agrees_to(&other.0, degree)
    }

    /// As [`Series::trusted`].
    ///
    /// # Errors
    /// If the series is seen to be none.
    pub fn trusted(&self) -> Result<Vec<String>> {
        self.0.trusted()
    }

    /// The series plus unknown terms from this degree on: O(x, y)^degree.
    #[must_use]
    pub fn big_o(&self, degree: usize) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.big_o(degree))
    }

    /// The partial derivative in a variable, or in a parameter of the ring.
    #[must_use]
    pub fn derivative(&self, name: &str) -> MultivariateSeries<R> {
        self.in_name(name, &|place| self.0.partial_derivative(place), &|| {
            self.0.parameter_derivative(name)
        })
    }

    /// The integral from 0 in a variable or a parameter. A read fails where a division is not exact.
    #[must_use]
    pub fn integral(&self, name: &str) -> MultivariateSeries<R> {
        self.in_name(name, &|place| self.0.partial_integral(place), &|| {
            self.0.parameter_integral(name)
        })
    }

    /// The coefficient of a power of one variable or parameter, as a series in the same variables.
    #[must_use]
    pub fn coefficient_in(&self, name: &str, exponent: usize) -> MultivariateSeries<R> {
        let signed = i64::try_from(exponent).unwrap_or(i64::MAX);
        self.in_name(name, &|place| self.0.column(place, exponent), &|| {
            self.0.parameter_coefficient(name, signed)
        })
    }

    /// The series at one series for each variable. Those may be in other variables, over the same ring.
    ///
    /// Reading fails if one has a constant term, unless this series is a polynomial.
    #[must_use]
    pub fn compose(&self, values: &[MultivariateSeries<R>]) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.at_series(&MultivariateSeries::erase(values)))
    }

    /// The same, where only one variable is replaced, or a parameter of the ring.
    #[must_use]
    pub fn substitute(&self, name: &str, value: &MultivariateSeries<R>) -> MultivariateSeries<R> {
        self.or_failed(self.0.with_variable_at(name, &value.0))
    }

    /// The inverse of the map that has these series as its coordinates.
    ///
    /// ```
    /// use seriatim::Integers;
    /// use seriatim::multivariate::{MultivariateSeries, Variables};
    ///
    /// let [x, y] = Variables::new(Integers, &["x", "y"])?.generators().try_into().unwrap();
    /// let inverse = MultivariateSeries::inverse_map(&[&x + &y * &y, &y + &x * &y])?;
    /// assert_eq!(format!("{:.4}", inverse[0]), "x - y^2 + 2*x*y^2 + O(x, y)^4");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one for each variable, none has a constant term, and the linear part is invertible.
    pub fn inverse_map(map: &[MultivariateSeries<R>]) -> Result<Vec<MultivariateSeries<R>>> {
        Ok(MultivariateSeries::all(&DynSeries::inverse_map(&MultivariateSeries::erase(map))?))
    }

    /// The series whose coefficient n is that of (x y ... z)^n.
    pub fn diagonal(&self) -> Series<R> {
        self.0.diagonal().typed()
    }

    /// The series in one variable that is left when all the others are 0.
    pub fn restrict(&self, name: &str) -> Series<R> {
        let ring = self.0.forms();
        ring.place_of(name)
            .map_or_else(
                |error| Series::failed(ring.base().clone(), error),
                |place| self.0.of_axis(place),
            )
            .typed()
    }

    /// The same series in variables that have its own among them, in any order and with any weights.
    #[must_use]
    pub fn in_variables(&self, variables: &Variables<R>) -> MultivariateSeries<R> {
        MultivariateSeries::of(
            self.0
                .included_in(&variables.0)
                .unwrap_or_else(|error| Series::failed(variables.0.dynamic(), error)),
        )
    }

    /// The image under a map of rings that takes zero to zero.
    pub fn change_ring<S: Ring>(
        &self,
        ring: S,
        image: impl Fn(R::Element) -> S::Element + Send + 'static,
    ) -> MultivariateSeries<S> {
        let base = Dynamic::new(&ring);
        let image =
            move |c: Scalar| call_back(None, || ring.canonical(image(c.take())).map(Scalar::new));
        MultivariateSeries::of(
            self.0.over_base(&base, image).by_closure(&"MultivariateSeries::change_ring"),
        )
    }

    /// The series times a scalar.
    #[must_use]
    pub fn scale(&self, by: &R::Element) -> MultivariateSeries<R> {
        self * self.variables().constant(by.clone())
    }

    fn plus(&self, other: &Self) -> Self {
        MultivariateSeries::of(&self.0 + &other.0)
    }

    fn minus(&self, other: &Self) -> Self {
        MultivariateSeries::of(&self.0 - &other.0)
    }

    fn times(&self, other: &Self) -> Self {
        MultivariateSeries::of(&self.0 * &other.0)
    }

    fn over(&self, other: &Self) -> Self {
        MultivariateSeries::of(&self.0 / &other.0)
    }
}

ring_operators!(MultivariateSeries<Ring>, |f| MultivariateSeries::of(-&f.0));
binary_operator!(MultivariateSeries<Ring>, Div::div, DivAssign::div_assign, over);
scalar_operators!([R: Ring] MultivariateSeries<R>, i64, |f, n| MultivariateSeries::of(f.0.int(n)), dividing);
scalar_operators!([R: Ring] MultivariateSeries<R>, BigInt, &, |f, n| MultivariateSeries::of(f.0.scalar(f.0.ring().integer(&n))), dividing);

impl<R: Ring> fmt::Display for MultivariateSeries<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (base, degree) =
            (self.0.forms().base(), f.precision().unwrap_or_else(|| self.0.usual_degree()));
        match self.0.format_forms(degree, &|c| Ok(base.format(c))) {
            (text, None) => f.write_str(&text),
            (text, Some(fault)) => write!(f, "{text} [{fault}]"),
        }
    }
}

/// It computes nothing.
impl<R: Ring> fmt::Debug for MultivariateSeries<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a series in {}", self.0.ring().name())
    }
}
