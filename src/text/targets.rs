//! What an expression can be turned into. Each is resolved, evaluated, and then taken as what is wanted.

use super::ReadableRing;
use super::evaluate::completed;
use super::evaluate::detours;
use super::evaluate::values::reading::{Extent, Reading};
use super::resolve::plan::{Aim, Plan, Setting};
use super::syntax::tree::{Node, Op};
use super::{Expression, Readable, not_polynomial};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::algebra::ring::{Integers, Rationals};
use crate::budget;
use crate::curve::Germ;
use crate::engine::dirichlet::DirichletSeries;
use crate::engine::padic::{Padic, Qp};
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::engine::relation::DifferentialEquation;
use crate::engine::series::{LogarithmicSeries, PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind, Result, error};
use crate::multivariate::{MultivariateSeries, Variables};
use num_traits::Zero;
use std::str::FromStr;
use std::sync::Arc;

/// Resolves names over a ring, in which `freed` is not to be a constant.
fn in_setting<T>(
    ring: &ReadableRing,
    freed: Option<&str>,
    work: impl FnOnce(&Setting<'_>) -> T,
) -> T {
    work(&Setting {
        is_constant: &|name| Some(name) != freed && ring.is_constant(name),
        is_parameter: &|name| ring.table().is_variable(name),
        ring_name: &|| ring.ring().name(),
        is_complete: &|| ring.is_complete(),
        has_radicals: &|| ring.ring().characteristic().is_zero() && !ring.is_complete(),
    })
}

// Each reader in this block is compiled once. Those in the next only forget the type of the ring, and restore it.
impl Expression {
    pub(in crate::text) fn plan_for(
        &self,
        ring: &ReadableRing,
        freed: Option<&str>,
        aim: Aim,
    ) -> Result<Arc<Plan>> {
        let own = ring.forms().map(|forms| self.clone().in_coordinates(forms.names()));
        in_setting(ring, freed, |setting| own.as_ref().unwrap_or(self).resolve(setting, aim))
    }

    fn read_as(&self, ring: &ReadableRing, aim: Aim, extent: Extent) -> Result<Reading> {
        if ring.forms().is_some() && self.settings.center.is_some() {
            return Err(error!(
                Domain,
                "a series in several variables is expanded at the origin only"
            ));
        }
        let read = |text: &Expression| {
            budget::stoppable(|| detours::read(ring, &text.plan_for(ring, None, aim)?, extent))
        };
        // The factors of a product cannot tend to 1 both with and without a further one, unless that is 1.
        read(self).or_else(|doubt| {
            let wider = self.widened().filter(|_| doubt.kind() == ErrorKind::Undecided);
            let mut reading = wider.and_then(|text| read(&text).ok()).ok_or(doubt)?;
            reading.notes.push("the product takes in the factors that follow it, as it converges only so; brackets make that clear".into());
            Ok(reading)
        })
    }

    pub(crate) fn read(&self, ring: &ReadableRing, extent: Extent) -> Result<Reading> {
        let aim = if extent == Extent::Plane { Aim::Curve } else { Aim::Series };
        self.read_as(ring, aim, extent)
    }

    /// The call that reads it as a series, whose exponents have this layout.
    fn reading_call(&self, ring: &ReadableRing, extent: &str, layout: Item) -> Stamp {
        stamp!(ReadSeries, ring.ring(), self.call.as_ref(), extent, layout)
    }

    /// For a caller who may save it.
    pub(crate) fn read_stamped(
        &self,
        ring: &ReadableRing,
        extent: Extent,
    ) -> Result<PuiseuxSeries<Dynamic>> {
        let reading = self.read(ring, extent)?;
        let (name, f) = match extent {
            Extent::Puiseux => ("puiseux", reading.puiseux()),
            Extent::Start => ("expansion", reading.series.into()),
            _ => ("series", reading.series.into()),
        };
        Ok(f.with(f.series().clone().stamped(self.reading_call(ring, name, f.layout()))))
    }

    /// The coefficients of the text as a Dirichlet series, for a caller who may save them.
    pub(crate) fn read_dirichlet(&self, ring: &ReadableRing) -> Result<Series<Dynamic>> {
        let f = PuiseuxSeries::from(self.as_dirichlet().read(ring, Extent::Start)?.series);
        Ok(f.series().clone().stamped(self.reading_call(ring, "dirichlet", f.layout())))
    }

    pub(crate) fn read_equation(
        &self,
        ring: &ReadableRing,
    ) -> Result<DifferentialEquation<Dynamic>> {
        let plain = self.clone().with_center(crate::curve::Center::origin());
        budget::stoppable(|| {
            super::evaluate::linear::equation(ring, &plain.plan_for(ring, None, Aim::Series)?)
        })
    }

    /// The series in the variables of a ring of forms over this one, for a caller who may save it.
    pub(crate) fn read_several(
        &self,
        base: &ReadableRing,
        forms: &Polynomials,
    ) -> Result<Series<Dynamic>> {
        let series = self.read(&base.with_variables(forms)?, Extent::Start)?.series;
        Ok(series.stamped(stamp!(ReadSeveral, base.ring(), self.call.as_ref(), &forms.dynamic())))
    }

    /// The parameters that its value may have, if it substitutes for some.
    #[cfg(feature = "commands")]
    pub(crate) fn parameters_left(&self, ring: &ReadableRing) -> Option<Vec<String>> {
        Some(
            self.plan_for(ring, None, Aim::Series)
                .ok()?
                .parameters_left
                .clone()?
                .into_iter()
                .collect(),
        )
    }

    pub(crate) fn read_element(&self, ring: &ReadableRing) -> Result<Scalar> {
        let element = self.read_constant(ring)?.element()?;
        self.call.iter().for_each(|call| ring.table().stamp(&element, call));
        Ok(element)
    }

    /// Whether it has a variable, and takes a series in that at a point of a completion or over the roots of a polynomial.
    fn sums_series(&self, ring: &ReadableRing) -> bool {
        let is_constant = |name: &str| ring.is_constant(name);
        let statement = self.statement(&is_constant, Aim::Series);
        let binds =
            |node: &Node| matches!(node.op, Op::Call(function, _) if function.binds_variable());
        ring.is_complete()
            && !statement.free_names(&is_constant).is_empty()
            && statement.trees().iter().any(|tree| tree.nodes().iter().any(binds))
    }

    /// Such a text over Q_p, where its series are computed over Q.
    fn read_completed(&self, field: &Qp, ring: &ReadableRing) -> Result<Reading> {
        budget::stoppable(|| {
            Ok(completed::series(field, &self.plan_for(ring, None, Aim::Series)?, Extent::Whole)?
                .erased())
        })
    }

    pub(crate) fn read_constant(&self, ring: &ReadableRing) -> Result<Reading> {
        let is_constant = |name: &str| ring.is_constant(name);
        if self.sums_series(ring) {
            return match ring.ring().downcast::<Qp>() {
                Some(field) => self.read_completed(field, ring),
                None => self.read_as(ring, Aim::Series, Extent::Whole),
            };
        }
        let statement = self.statement(&is_constant, Aim::Constant);
        statement.check_names(&is_constant, None)?;
        if let Some(&(name, position)) = statement.free_names(&is_constant).first() {
            let ring = ring.ring().name();
            return Err(error!(Domain, "a number is expected, and {name} is not one in {ring}")
                .at(position));
        }
        self.read_as(ring, Aim::Constant, Extent::Whole)
    }

    /// See [`Expression::variable`].
    pub(crate) fn variable_over(&self, ring: &ReadableRing) -> Result<Option<&str>> {
        in_setting(ring, None, |setting| {
            let idle = || self.statement(setting.is_constant, Aim::Series).idle_variable(setting);
            Ok(self.series_variable(setting, Aim::Series)?.or_else(idle))
        })
    }

    /// See [`Expression::parameters`].
    pub(crate) fn parameters_over(&self, ring: &ReadableRing) -> Vec<&str> {
        let others = self.names(&|name| ring.is_constant(name), Aim::Series).others;
        let mut names: Vec<&str> = others.into_iter().map(|(name, _)| name).collect();
        crate::order::sort_by(&mut names, &Ord::cmp);
        names
    }

    /// A series over Q whose terms reduce to those that `f` stores, where `f` is a reading of this text over the ring.
    #[cfg(feature = "commands")]
    pub(crate) fn lifted_from(
        &self,
        ring: &ReadableRing,
        f: &PuiseuxSeries<Dynamic>,
    ) -> Option<Series<Rationals>> {
        let plan = self.plan_for(ring, None, Aim::Series).ok()?;
        [Extent::Formula, Extent::Puiseux]
            .into_iter()
            .find_map(|extent| super::evaluate::lifting::lifted(ring, f, &plan, extent))
    }
}

impl Expression {
    pub(crate) fn plan<R: Readable>(&self, ring: &R, freed: Option<&str>) -> Result<Arc<Plan>> {
        self.plan_for(&ReadableRing::new(ring), freed, Aim::Series)
    }

    pub(super) fn read_typed<R: Readable>(&self, ring: &R, extent: Extent) -> Result<Reading<R>> {
        self.read(&ReadableRing::new(ring), extent).map(Reading::typed)
    }

    /// The name of the variable over this ring, if the text has one.
    ///
    /// # Errors
    /// If it has two.
    pub fn variable<R: Readable>(&self, ring: &R) -> Result<Option<&str>> {
        self.variable_over(&ReadableRing::new(ring))
    }

    /// The names that are neither the variable nor constants of this ring, in alphabetical order. The variable is x
    /// if that occurs, or else the first name. A ring of polynomials in these names can read the text.
    ///
    /// ```
    /// use seriatim::{PolyRing, Rationals, text::Expression};
    ///
    /// let pascal: Expression = "1/(1 - x - x*y)".parse()?;
    /// assert_eq!(pascal.parameters(&Rationals), ["y"]);
    /// let rows = pascal.to_series(&PolyRing::new(Rationals, "y"))?;
    /// assert_eq!(rows.coefficient(2)?.format("y"), "1 + 2*y + y^2");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn parameters<R: Readable>(&self, ring: &R) -> Vec<&str> {
        self.parameters_over(&ReadableRing::new(ring))
    }

    /// As [`Expression::to_expansion`], for a series that may have poles and fractional exponents.
    ///
    /// ```
    /// use seriatim::{Rationals, text::Expression};
    ///
    /// let f = "cot(sqrt(x))".parse::<Expression>()?.to_puiseux(&Rationals)?;
    /// assert_eq!(format!("{f:.3}"), "x^(-1/2) - 1/3*x^(1/2) + O(x)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text does not denote such a series in one variable over the ring.
    pub fn to_puiseux<R: Readable>(&self, ring: &R) -> Result<PuiseuxSeries<R>> {
        Ok(self.read_stamped(&ReadableRing::new(ring), Extent::Puiseux)?.typed())
    }

    /// The series over a ring. If it is a polynomial or rational, it must be small enough to write
    /// out within the [`Limits`](super::Limits).
    ///
    /// # Errors
    /// If the text does not denote a power series in one variable over the ring. Over Z each typed term
    /// is checked at once. Other faults in later coefficients of an opaque series show when those are read.
    pub fn to_series<R: Readable>(&self, ring: &R) -> Result<Series<R>> {
        Ok(self.read_stamped(&ReadableRing::new(ring), Extent::Whole)?.series().clone().typed())
    }

    /// As [`Expression::to_series`], for a series of which only the first terms will be read: it
    /// may be as large as (1 + x)^100000000.
    ///
    /// # Errors
    /// As [`Expression::to_series`].
    pub fn to_expansion<R: Readable>(&self, ring: &R) -> Result<Series<R>> {
        Ok(self.read_stamped(&ReadableRing::new(ring), Extent::Start)?.series().clone().typed())
    }

    /// The Dirichlet series in the variable of the text, which need not have a label.
    ///
    /// ```
    /// use seriatim::{Integers, text::Expression};
    ///
    /// let sigma = "zeta(s)*zeta(s - 1)".parse::<Expression>()?.to_dirichlet(&Integers)?;
    /// assert_eq!(sigma.coefficient(28)?, 56.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text does not denote a Dirichlet series over the ring. Faults in later terms show when those are read.
    pub fn to_dirichlet<R: Readable>(&self, ring: &R) -> Result<DirichletSeries<R>> {
        Ok(DirichletSeries::new(self.read_dirichlet(&ReadableRing::new(ring))?.typed()))
    }

    /// As [`Expression::to_puiseux`], for a series that may have powers of the logarithm of its variable.
    ///
    /// ```
    /// use seriatim::{Rationals, text::Expression};
    ///
    /// let f = "integral(exp(x)/x)".parse::<Expression>()?.to_logarithmic(&Rationals)?;
    /// assert_eq!(format!("{f:.3}"), "log(x) + x + 1/4*x^2 + O(x^3)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text does not denote such a series in one variable over the ring.
    pub fn to_logarithmic<R: Readable>(&self, ring: &R) -> Result<LogarithmicSeries<R>> {
        self.to_puiseux(&LogarithmicSeries::ring_over(ring)).map(LogarithmicSeries)
    }

    /// The linear differential equation that the text is, with its denominators cleared.
    ///
    /// # Errors
    /// If it is no such equation over a field, has initial terms, or has a coefficient that is no rational function.
    pub fn to_differential_equation<R: Readable>(
        &self,
        ring: &R,
    ) -> Result<DifferentialEquation<R>> {
        Ok(self.read_equation(&ReadableRing::new(ring))?.typed(ring))
    }

    /// The series in several variables. Any other name must be a constant of their ring.
    ///
    /// ```
    /// use seriatim::{Integers, multivariate::Variables, text::Expression};
    ///
    /// let plane = Variables::new(Integers, &["x", "y"])?;
    /// let f = "F(x, y) = 1 + x*F(y, x) + y*F(x, y)^2".parse::<Expression>()?.to_multivariate(&plane)?;
    /// assert_eq!(format!("{f:.3}"), "1 + x + y + x^2 + 3*x*y + 2*y^2 + O(x, y)^3");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text does not denote a power series in those variables. Faults in later terms show when those are read.
    pub fn to_multivariate<R: Readable>(
        &self,
        variables: &Variables<R>,
    ) -> Result<MultivariateSeries<R>> {
        self.read_several(&ReadableRing::new(variables.ring()), &variables.0)
            .map(MultivariateSeries::of)
    }

    /// The polynomial over a ring. Over a completion its coefficients may be inexact.
    ///
    /// # Errors
    /// If the text is not a polynomial, and as [`Expression::to_series`].
    pub fn to_polynomial<R: Readable>(&self, ring: &R) -> Result<Poly<R>> {
        self.to_series(ring)?.to_polynomial()?.ok_or_else(not_polynomial)
    }

    /// The element of a ring.
    ///
    /// # Errors
    /// If the text has a variable, or is not in the ring.
    pub fn to_element<R: Readable>(&self, ring: &R) -> Result<R::Element> {
        self.read_element(&ReadableRing::new(ring)).map(Scalar::take)
    }

    /// The p-adic number. `O(p^k)` makes it inexact, and `p` stands for the prime.
    ///
    /// # Errors
    /// As [`Expression::to_element`]. Faults such as a missing square root show on reading.
    pub fn to_padic(&self, field: &Qp) -> Result<Padic> {
        self.to_element(field)
    }

    /// The series over Q_p. Each part of it that has a value over Q has that value, which keeps it
    /// exact; so the root of 4 + x starts with 2, whatever is added to it.
    ///
    /// # Errors
    /// As [`Expression::to_series`].
    pub fn to_padic_series(&self, field: &Qp) -> Result<Series<Qp>> {
        budget::stoppable(|| {
            let series = completed::series(field, &self.plan(field, None)?, Extent::Whole)?.series;
            Ok(series.stamped(stamp!(ReadPadicSeries, field, self.call.as_ref())))
        })
    }

    /// The same for a polynomial, as [`local::factor_completed`](crate::local::factor_completed) takes it.
    ///
    /// # Errors
    /// As [`Expression::to_polynomial`].
    pub fn to_padic_polynomial(&self, field: &Qp) -> Result<Poly<Qp>> {
        let (f, _) = budget::stoppable(|| completed::polynomial(field, &self.plan(field, None)?))?;
        f.stamp(&stamp!(ReadPadicPolynomial, field, self.call.as_ref()));
        Ok(f)
    }
}

macro_rules! from_str {
    ($($(#[$attribute:meta])* $type:ty: |$expression:ident| $body:expr;)+) => {$(
        impl FromStr for $type {
            type Err = Error;

            $(#[$attribute])*
            fn from_str(text: &str) -> Result<$type> {
                let $expression: Expression = text.parse()?;
                $body
            }
        }
    )+};
}

from_str! {
    Series<Integers>: |expression| expression.to_series(&Integers);
    Series<Rationals>: |expression| expression.to_series(&Rationals);
    Poly<Integers>: |expression| expression.to_polynomial(&Integers);
    Poly<Rationals>: |expression| expression.to_polynomial(&Rationals);
    // Only a program that uses it then compiles the completion of Q[x].
    #[inline]
    Germ<Rationals>: |expression| expression.to_germ(&Rationals);
}
