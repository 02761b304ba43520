//! Reading a function of two variables: as a polynomial in y over K\[x\], else as a fraction, else as a series in y
//! over K((x)).

use super::ReadableRing;
use super::evaluate::completed::{self, WithFractions};
use super::evaluate::values::reading::{Extent, Reading};
use super::resolve::plan::Aim;
use super::{Expression, Readable, not_polynomial};
use crate::algebra::field::Field;
use crate::algebra::pid::numerators;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::budget;
use crate::curve::{Germ, Plane, check_column, no_series};
use crate::engine::series::{Kind, Series};
use crate::error::{Error, ErrorKind, Result, bail};

/// Whether an error may only mean that the text is not of the kind that was tried.
fn is_of_another_kind(error: &Error) -> bool {
    use ErrorKind::*;
    matches!(error.kind(), Domain | NotDivisible | Undecided | Circular | Precision)
}

fn checked<R: Pid>(
    mut reading: Reading<Completion<R>>,
    allows_poles: bool,
) -> Result<Series<Completion<R>>> {
    let is_general = reading.general.is_some();
    reading
        .series
        .verify()
        .map_err(|error| if is_general && !error.is_undecided() { no_series() } else { error })?;
    if !allows_poles || reading.series.kind() != Kind::Polynomial {
        reading.check(0, &|_, column| check_column(column))?;
    }
    Ok(reading.series)
}

impl Expression {
    /// The names that play x and y in [`Expression::to_plane_curve`]: `x` and `y` themselves where
    /// they appear, and other names in alphabetical order.
    ///
    /// # Errors
    /// If there is a third variable.
    pub fn plane_variables<K: Readable>(&self, field: &K) -> Result<[&str; 2]> {
        self.statement.plane_names(&|name| field.constant(name).is_some())
    }

    /// The polynomial in y over K\[x\].
    ///
    /// # Errors
    /// If the text is not a polynomial in at most two variables.
    pub fn to_plane_curve<K: Field + Readable>(&self, field: &K) -> Result<Plane<K>> {
        let [x, _] = self.plane_variables(field)?;
        let polynomial = self.read_plane(&PolyRing::new(field.clone(), x))?;
        Ok(polynomial.over(PolyRing::new(field.clone(), "x")))
    }

    /// The element of K\[\[x, y\]\]. It may end in `O(x, y)^n`. A rational function gives its numerator, which is
    /// the same curve.
    ///
    /// ```
    /// use seriatim::{Rationals, text::Expression};
    ///
    /// let germ = "y^2 - sin(x)^3".parse::<Expression>()?.to_germ(&Rationals)?;
    /// assert_eq!(germ.singularity()?.milnor(), 2);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a power series in at most two variables. A pole in a term that was not typed shows when that is read.
    pub fn to_germ<K: Field + Readable>(&self, field: &K) -> Result<Germ<K>> {
        let (names, named) =
            (self.plane_variables(field)?, |name: &str| PolyRing::new(field.clone(), name));
        let ring = named(names[0]);
        if let Some([above, below]) = self.read_plane_fraction(&ring)? {
            if field.is_zero(&below.coefficient(0).coefficient(0)) {
                return Err(no_series());
            }
            return Ok(above.over(PolyRing::new(field.clone(), "x")).into());
        }
        let series = self.read_plane_series(
            names,
            &Completion::new(ring.clone(), ring.generator())?,
            &named,
            false,
        )?;
        Ok(Germ::of_columns(field.clone(), series, |digit| digit.coefficient(0)))
    }

    /// A polynomial in y, over a ring that has the other variables as constants.
    pub(crate) fn read_plane<R: Readable>(&self, ring: &R) -> Result<Poly<R>> {
        let reading = self.read_typed(ring, Extent::Plane);
        let polynomial = reading.and_then(|f| f.series.to_polynomial()?.ok_or_else(not_polynomial));
        polynomial.map_err(|error| match error.kind() {
            ErrorKind::Domain | ErrorKind::NotDivisible => {
                error.adding("a curve must be a polynomial")
            }
            _ => error,
        })
    }

    /// The same for a numerator and a denominator without a common factor; `None` for a text of another kind.
    pub(crate) fn read_plane_fraction<R: WithFractions>(
        &self,
        ring: &R,
    ) -> Result<Option<[Poly<R>; 2]>> {
        if self.is_inexact_over(ring) {
            return Ok(None);
        }
        let fraction = match self.read_plane(ring) {
            Ok(polynomial) => return Ok(Some([polynomial, Poly::one(ring.clone())])),
            Err(error) if is_of_another_kind(&error) && self.needs_forms() => return Ok(None),
            Err(error) if is_of_another_kind(&error) => {
                budget::stoppable(|| self.plane_fraction(ring))
            }
            Err(error) => return Err(error),
        };
        fraction.or_else(|error| if is_of_another_kind(&error) { Ok(None) } else { Err(error) })
    }

    fn plane_fraction<R: WithFractions>(&self, ring: &R) -> Result<Option<[Poly<R>; 2]>> {
        let whole = self.read_typed(&ring.fractions(), Extent::Plane)?.puiseux();
        let Some((above, below)) = whole.series().lowest_terms()?.filter(|_| whole.is_whole())
        else {
            return Ok(None);
        };
        let offset = whole.offset().to_integer() + above.order() as i64;
        let above = above.tail(above.order()).shift(offset.max(0) as usize);
        let below = below.shift((-offset).max(0) as usize);
        let all = above.coefficients().iter().chain(below.coefficients());
        let both =
            Poly::trusted(ring.clone(), numerators(ring, all.map(|c| ring.parts(c)).collect()));
        let both = both.primitive_part()?;
        Ok(Some([both.truncate(above.len()), both.tail(above.len())]))
    }

    /// A series in y, over a completion of such a ring. `named` gives that ring with another name for its variable.
    /// Each typed term is checked to be integral, unless this `allows_poles` and has a polynomial in y.
    pub(crate) fn read_plane_series<R: WithFractions>(
        &self,
        names: [&str; 2],
        completion: &Completion<R>,
        named: &dyn Fn(&str) -> R,
        allows_poles: bool,
    ) -> Result<Series<Completion<R>>> {
        budget::stoppable(|| {
            let ring = completion.base();
            let is_origin = self.settings.center.is_none()
                && ring.constant(names[0]).is_some_and(|x| ring.equal(&x, completion.prime()));
            let by_forms = || self.read_forms(names, completion, named);
            match (self.needs_forms(), is_origin) {
                (true, true) => return by_forms(),
                (true, false) => bail!(
                    Domain,
                    "a curve with sums, calculus or compositions is known only at the origin"
                ),
                _ => {}
            }
            let plan = self.plan_for(&ReadableRing::new(ring), None, Aim::Curve)?;
            let reading = completed::series(completion, &plan, Extent::Plane);
            match reading.and_then(|reading| checked(reading, allows_poles)) {
                Err(error) if is_origin && is_of_another_kind(&error) => {
                    by_forms().map_err(|_| error)
                }
                series => series,
            }
        })
    }
}
