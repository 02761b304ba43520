//! Resultants and greatest common divisors, as in the Iwasawa algebra.

use super::remainder::Divider;
use super::{Preparation, invariants};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::bounds::{Height, rounded_up};
use crate::engine::lazy::Trust;
use crate::engine::padic::{Adic, Approximation, Window};
use crate::engine::recipe::stamp;
use crate::engine::series::{Origin, Series};
use crate::error::{Error, Result, bail};

/// A product is taken apart into no more factors than this.
const MOST_FACTORS: usize = 64;

/// The product of a polynomial over the zeros of a monic one. It is a polynomial over Z in their coefficients, and is
/// homogeneous in those of the first.
fn of_polynomials<R: Pid>(divider: Divider<R>, g: Poly<Completion<R>>) -> Adic<R> {
    let (field, n, scale) =
        (g.ring().clone(), divider.monic.deg() as i64, divider.radius.floor().to_integer().min(0));
    let (divider, g) = (Divider { radius: scale.into(), ..divider }, Series::from(g));
    Adic::computed(&field, move |target| {
        let (field, level) = (g.ring(), |digits: i64| Height::from(i128::from(digits)));
        let read = |digits: i64| {
            let window = Window { tail: None, radius: scale.into(), level: level(digits) };
            let stretch = g.stretch(window, scale, &|_, _, _| Ok(()))?;
            let known = rounded_up(window.error(&stretch));
            Ok::<_, Error>((stretch.content.min(known), known, stretch))
        };
        let least = read(1)?.0.min(0);
        let (content, known, stretch) = read((target - (n - 1) * least).max(1))?;
        let (monic, own) = divider.scaled(scale, level((known - content).max(1) + n * scale))?;
        let width = (known - content).min(rounded_up(own) - n * scale).max(0);
        let (ring, base) = (field.modulo(field.admit(width)?), field.base());
        let lower = ring.reduce_poly(&monic.truncate(n as usize)).over(base.clone());
        let monic = lower + Poly::one(base.clone()).shift(n as usize);
        let rest = match width {
            0 => Poly::zero(base.clone()),
            _ => Modulus::new(ring.reduce_poly(&monic))
                .reduce(ring.reduce_poly(&stretch.poly))
                .over(base.clone()),
        };
        Ok(Approximation::new(field, monic.resultant(&rest)?, n * content, n * content + width))
    })
}

impl<R: Pid> Series<Completion<R>> {
    /// The product of the values at the zeros of a monic polynomial P, with their multiplicities.
    ///
    /// If P is a Weierstrass polynomial and f is integral, the module Z_p\[\[T\]\]/(P, f) has p to the valuation of this
    /// for its order.
    ///
    /// ```
    /// use seriatim::iwasawa::{Character, kubota_leopoldt};
    /// use seriatim::{Qp, text::Expression};
    ///
    /// // The 3-part of the class number grows by 3^lambda in this layer over Q(sqrt(-239)).
    /// let q3 = Qp::with_prime(3)?;
    /// let f = kubota_leopoldt(&Character::kronecker(-239)?, 1, &q3)?;
    /// let layer = "((1 + x)^81 - 1)/((1 + x)^27 - 1)".parse::<Expression>()?.to_padic_polynomial(&q3)?;
    /// assert_eq!(f.product_over_roots(&layer)?.valuation()?, Some(6));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomial is not monic, and as [`Series::evaluate`] at its zeros.
    pub fn product_over_roots(&self, monic: &Poly<Completion<R>>) -> Result<Adic<R>> {
        budget::stoppable(|| Ok(self.resultant_parts(monic)?.0))
    }

    /// The same, with the series of the remainder that it is computed from.
    pub(crate) fn resultant_parts(
        &self,
        monic: &Poly<Completion<R>>,
    ) -> Result<(Adic<R>, Series<Completion<R>>)> {
        let field = self.ring();
        check_operands(field, monic.ring())?;
        self.verify()?;
        if !field.is_one(&monic.leading()) {
            bail!(Domain, "a resultant with a series needs a monic polynomial");
        }
        let call = stamp!(Resultant, field, self, monic);
        let mut trust =
            monic.coefficients().iter().fold(self.trust().clone(), |trust, c| trust.and(c.trust()));
        let (divider, remainder) = match self.modulo_roots_of_unity(monic)? {
            Some(f) => (Divider::new(&monic.compose(&field.monic(vec![field.int(-1)])))?, f.into()),
            None if self.is_written() => (Divider::new(monic)?, self.clone()),
            None => {
                let divider = Divider::new(monic)?;
                let (reach, own) = self.reach(divider.radius)?;
                trust = trust.and(&own);
                let remainder = divider.remainder(self, &reach, &Trust::NONE, call.part(1));
                (divider, remainder)
            }
        };
        let length = if remainder.is_written() { usize::MAX } else { monic.deg() };
        let value = if monic.deg() == 0 {
            field.one()
        } else {
            of_polynomials(divider, remainder.truncate(length)?)
        };
        Ok((value.trusting(&trust).stamped(|| call.part(0)), remainder))
    }

    /// The factors that it was written with, each with the address of the series that it is or is the image of.
    fn written_parts(&self) -> Vec<(usize, Series<Completion<R>>)> {
        let (mut pending, mut parts) = (vec![self.erased()], Vec::new());
        while let Some(f) = pending.pop() {
            let embedding = if let Some(Origin::Embedded(embedding)) = f.origin() {
                Some(embedding)
            } else {
                None
            };
            let halves = match embedding {
                _ if f.size().is_some() || pending.len() + parts.len() >= MOST_FACTORS => None,
                Some(embedding) => embedding.factors(),
                None => f.two_factors(),
            };
            match halves {
                Some(halves) => pending.extend(halves),
                None => parts.push((
                    embedding.map_or(&f, |embedding| embedding.original()).address(),
                    f.clone().typed(),
                )),
            }
        }
        parts
    }
}

impl<R: Pid> Preparation<R> {
    /// The Weierstrass polynomial of the greatest common divisor of two series. Its mu is the lesser of theirs.
    ///
    /// ```
    /// use seriatim::{Integers, Qp, Series, weierstrass::Preparation};
    ///
    /// let prepare = |text: &str| Preparation::new(&Qp::with_prime(3)?.embed(&text.parse::<Series<Integers>>()?)?);
    /// let common = prepare("(x^2 - 9)*eta(x)")?.gcd(&prepare("(x + 3)*(2 + eta(x))")?)?;
    /// assert_eq!((common.degree(), common.coefficient(0).modulo(20)?), (Some(1), 3.into()));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// No digits can prove a common zero. So it is undecided if there is one, unless that is 0, or is a zero of factors that are exact
    /// polynomials, or of one series that both were multiplied by.
    pub fn gcd(&self, other: &Preparation<R>) -> Result<Poly<Completion<R>>> {
        budget::stoppable(|| {
            let field = self.polynomial.ring();
            check_operands(field, other.polynomial.ring())?;
            let [mut ours, mut theirs] =
                [self, other].map(|prepared| prepared.engine.core.series.written_parts());
            let (mut common, mut exact) =
                (Poly::one(field.clone()), [(); 2].map(|()| Poly::one(field.base().clone())));
            let weierstrass =
                |f: &Series<Completion<R>>| Ok::<_, Error>(Preparation::new(f)?.polynomial);
            let mut lazy = [common.clone(), common.clone()];
            for side in 0..2 {
                while let Some((address, part)) = if side == 0 { ours.pop() } else { theirs.pop() }
                {
                    if let Some(polynomial) = invariants::exact_polynomial(&part)? {
                        exact[side] *= polynomial;
                    } else if let Some(place) =
                        theirs.iter().position(|(own, _)| side == 0 && *own == address)
                    {
                        common *= weierstrass(&theirs.remove(place).1)?;
                    } else {
                        let (whole, zeros) = match part.address()
                            == [self, other][side].engine.core.series.address()
                        {
                            true => (
                                [self, other][side].polynomial.clone(),
                                part.coefficients([self, other][side].lambda())?,
                            ),
                            false => weierstrass(&part).and_then(|whole| {
                                Ok((whole.clone(), part.coefficients(whole.deg())?))
                            })?,
                        };
                        let zeros = zeros.iter().take_while(|c| field.is_zero(c)).count();
                        exact[side] = exact[side].shift(zeros);
                        lazy[side] *= whole.tail(zeros);
                    }
                }
            }
            let shared = field.base().polynomial_gcd(&exact[0], &exact[1])?;
            let of_exact = |f: &Poly<R>| weierstrass(&field.embed_poly(f).into());
            let rest = |side: usize| {
                of_exact(&exact[side].pseudo_div_rem(&shared).expect("it is not zero").0)
            };
            let (first, second) = (rest(0)?, rest(1)?);
            for (monic, g) in [(&lazy[0], &lazy[1] * second), (&lazy[1], first)] {
                let resultant = Series::from(g).product_over_roots(monic)?;
                resultant.valuation().map_err(|doubt| {
                    doubt
                        .adding("that is the resultant of two series, which may have a common zero")
                })?;
            }
            Ok((common * of_exact(&shared)?).trusting(&self.trust().and(other.trust())))
        })
    }
}
