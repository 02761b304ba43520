//! The zeros of a series on a closed disc: Strassman's theorem, and Weierstrass's in the form for such discs.
//!
//! On the disc v(x) >= r, let N be the last index at which v(a_n) + r n is least. Then the series is a unit times a monic
//! polynomial of degree N, whose zeros are those of the series in the disc.

mod count;
mod lift;

use super::Division;
use super::remainder::Divider;
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::lazy::Trust;
use crate::engine::padic::Adic;
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::relation::unless_stopped;
use crate::engine::series::{Origin, Series};
use crate::error::Result;
use crate::local::{Effort, LocalFactor, LocalFactorization, Partial, Polygon};
use count::Count;
use num_rational::Ratio;
use std::fmt;

/// Up to this degree, an exact rational function is factored as it stands.
const EXACT_DEGREE: f64 = 256.0;

/// A series on a closed disc, as a unit times a monic polynomial. All parts are lazy.
///
/// The disc of *radius* r about a holds the x with v(x - a) >= r. The series may have denominators, if it is
/// [proved to converge](Series::converges_on) there. Inexact input gives the digits that it supports.
///
/// ```
/// use seriatim::{Qp, text::Expression, weierstrass::Disc};
///
/// let f = "6^x + 11^x - 17".parse::<Expression>()?.to_padic_series(&Qp::with_prime(5)?)?;
/// let disc = Disc::new(&f, 0.into())?;
/// assert_eq!(disc.count(), 1);
/// assert_eq!(disc.roots()?[0].0.modulo(100)?, 1.into());
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Disc<R: Pid> {
    /// In x less the center.
    series: Series<Completion<R>>,
    /// In x.
    given: Series<Completion<R>>,
    center: Adic<R>,
    count: Count<R>,
    polynomial: Poly<Completion<R>>,
    #[cfg_attr(not(feature = "save"), expect(dead_code))]
    pub(crate) lower: Series<Completion<R>>,
    unit: Series<Completion<R>>,
    trust: Trust,
    /// The call that made it. That gives the disc, the series of the lower coefficients of the polynomial, and its unit.
    pub(crate) call: Stamp,
}

impl<R: Pid> Disc<R> {
    /// The disc about 0. It counts the zeros, and computes nothing else yet.
    ///
    /// # Errors
    /// If the series is zero, or diverges on the disc. Undecided, if it is not proved to converge, or the input or the
    /// [`Budget`](crate::Budget) does not show a largest term. Inside the open unit disc, a series of which nothing is
    /// proved is [trusted](Disc::trusted) to be integral.
    pub fn new(f: &Series<Completion<R>>, radius: Ratio<i64>) -> Result<Disc<R>> {
        Disc::about(f, &f.ring().zero(), radius)
    }

    /// The disc about a point. The polynomial, the unit and a division are then in x - `center`. Factors and roots are in x.
    ///
    /// # Errors
    /// As [`Disc::new`].
    pub fn about(
        f: &Series<Completion<R>>,
        center: &Adic<R>,
        radius: Ratio<i64>,
    ) -> Result<Disc<R>> {
        budget::stoppable(|| {
            let field = f.ring();
            check_operands(field, center.completion())?;
            let (series, call) = (moved(f, center)?, stamp!(Disc, field, f, center, radius));
            let (reach, trust) = series.reach(radius)?;
            let (count, trust) = (Count::of(&series, &reach, radius)?, series.trust().and(&trust));
            let lower = lift::lower_coefficients(&series, &reach, &count, &trust, call.part(1));
            let zeros = vec![field.zero(); count.at_center];
            let polynomial =
                field.monic([zeros, lower.coefficients(count.zeros - count.at_center)?].concat());
            let divider = Divider { monic: polynomial.clone(), radius: count.least_zero };
            let unit = divider.quotient(&series, &reach, &trust, call.part(2));
            Ok(Disc {
                series,
                given: f.clone(),
                center: center.clone(),
                count,
                polynomial,
                lower,
                unit,
                trust,
                call,
            })
        })
    }

    /// Strassman's count: the number of zeros in the disc over an algebraic closure, with their multiplicities.
    pub fn count(&self) -> usize {
        self.count.zeros
    }

    /// The Newton polygon. Its sides are those of the zeros in the disc, whose valuations are minus their slopes.
    pub fn polygon(&self) -> &Polygon<R> {
        &self.count.polygon
    }

    /// The monic polynomial that has those zeros.
    pub fn polynomial(&self) -> &Poly<Completion<R>> {
        &self.polynomial
    }

    /// The series over that polynomial. It converges on the disc, and has no zero there.
    pub fn unit(&self) -> &Series<Completion<R>> {
        &self.unit
    }

    /// What it rests on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    pub fn trusted(&self) -> Vec<String> {
        self.trust.sentences()
    }

    #[cfg(feature = "commands")]
    pub(crate) fn trust(&self) -> &Trust {
        &self.trust
    }

    /// Divides: g = q f + r, with r a polynomial of degree below the count.
    ///
    /// # Errors
    /// If `g` is over another ring, and as [`Disc::new`] if it does not converge on the disc.
    pub fn divide(&self, g: &Series<Completion<R>>) -> Result<Division<R>> {
        budget::stoppable(|| {
            check_operands(self.series.ring(), g.ring())?;
            let call = stamp!(DiscDivision, g.ring(), &self.call, g);
            let g = moved(g, &self.center)?;
            let (reach, trust) = g.reach(self.count.radius)?;
            let divider = Divider { monic: self.polynomial.clone(), radius: self.count.least_zero };
            divider.division(&g, &reach, &self.unit, self.trust.and(g.trust()).and(&trust), call)
        })
    }

    /// The monic irreducible polynomials that have the zeros in the disc.
    ///
    /// # Errors
    /// Undecided, if inexact input does not separate them. So is a repeated zero other than the center, unless the zeros
    /// are those of one exact rational function or one power that the series is written with.
    pub fn factors(&self) -> Result<LocalFactorization<R>> {
        self.factors_partly()?.whole()
    }

    /// The zeros that lie in the field, with their multiplicities.
    ///
    /// # Errors
    /// As [`Disc::factors`]. Factors that can have no root need not be settled.
    pub fn roots(&self) -> Result<Vec<(Adic<R>, usize)>> {
        let partial = self.factors_partly()?;
        partial
            .doubt
            .filter(|_| partial.may_hide_roots)
            .map_or_else(|| Ok(partial.found.roots()), Err)
    }

    /// Those of the factors that are decided.
    pub(crate) fn factors_partly(&self) -> Result<Partial<R>> {
        budget::stoppable(|| {
            let (field, numerator) = (self.series.ring(), self.exact_numerator()?);
            if let Some((base, exponent)) = self.written_power()? {
                let mut partial = base.factors_partly()?;
                partial.found.factors.iter_mut().for_each(|factor| factor.raise(exponent));
                return Ok(self.stamped(partial));
            }
            let mut partial = match numerator {
                Some(numerator) => self.inside(Partial::of(&numerator, Effort::Complete)?)?,
                None => Partial::of(&self.polynomial, Effort::Complete)?,
            };
            let factors = std::mem::take(&mut partial.found.factors).into_iter();
            partial.found.factors =
                factors.map(|factor| factor.about(&self.center).trusting(&self.trust)).collect();
            partial.found.leading = field.one();
            Ok(self.stamped(partial))
        })
    }

    fn stamped(&self, mut partial: Partial<R>) -> Partial<R> {
        if partial.doubt.is_none() {
            partial.found =
                partial.found.stamped(stamp!(DiscFactors, self.series.ring(), &self.call));
        }
        partial
    }

    /// The base and the exponent, if all the zeros are those of one power or one rational function that is written out.
    fn written_power(&self) -> Result<Option<(Disc<R>, usize)>> {
        let Some(Origin::Embedded(embedding)) =
            self.given.origin().filter(|_| self.given.size().is_none())
        else {
            return Ok(None);
        };
        let mut found = Vec::new();
        for (base, exponent) in embedding.powers()?.into_iter().flatten() {
            let own = unless_stopped(Disc::about(&base.typed(), &self.center, self.count.radius))?;
            let Some(own) = own.filter(|own| own.trusted().is_empty()) else { return Ok(None) };
            found.extend((own.count() > 0).then_some((own, exponent)));
        }
        let is_simpler =
            |(own, exponent): &(Disc<R>, usize)| *exponent > 1 || own.series.size().is_some();
        Ok(found.pop().filter(|only| found.is_empty() && is_simpler(only)))
    }

    /// That of an exact rational function in lowest terms. Its repeated factors can be seen.
    fn exact_numerator(&self) -> Result<Option<Poly<Completion<R>>>> {
        let field = self.series.ring();
        let Some(fraction) = self.series.fraction_within(EXACT_DEGREE)? else { return Ok(None) };
        let parts = [&fraction.numerator, &fraction.denominator];
        let Some([above, below]) = field.cleared(parts)? else { return Ok(None) };
        let common = field.base().polynomial_gcd(&above, &below)?;
        Ok(above.divide_exactly(&common).map(|above| field.embed_poly(&above)))
    }

    /// Leaves out the factors whose zeros lie outside the disc.
    fn inside(&self, mut partial: Partial<R>) -> Result<Partial<R>> {
        let mut kept = Vec::<LocalFactor<R>>::new();
        for factor in std::mem::take(&mut partial.found.factors) {
            let least: Value = self.count.radius * factor.degree() as i64;
            let least = least.ceil().to_integer();
            if factor.polynomial().coefficient(0).refined(least)?.floor() >= least {
                kept.push(factor);
            }
        }
        partial.found.factors = kept;
        Ok(partial)
    }
}

/// A series in x less a center.
fn moved<R: Pid>(f: &Series<Completion<R>>, center: &Adic<R>) -> Result<Series<Completion<R>>> {
    let field = f.ring();
    if field.is_zero(center) {
        return Ok(f.clone());
    }
    f.evaluate_series(&Series::polynomial(field.clone(), vec![center.clone(), field.one()]))
}

impl<R: Pid> fmt::Debug for Disc<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Disc(radius = {}, count = {})", self.count.radius, self.count())
    }
}
