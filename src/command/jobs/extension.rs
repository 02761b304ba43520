//! `--extension`. Its digits are those of the coordinates on 1, w, ..., where the library counts powers of the uniformiser.

use super::Task;
use crate::algebra::pid::{Completion, LocalField, LocalRing, Number, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table};
use crate::command::datum::{Datum, count};
use crate::command::rings::{Choice, Erased, Form, Held, Printable};
use crate::engine::padic::{Approximation, Qp};
use crate::error::{Result, bail};
use num_rational::BigRational;

/// The precision that gives so many digits.
pub fn precision_for<R: Pid>(completion: &Completion<R>, digits: i64) -> i64 {
    completion
        .base()
        .table(Internal)
        .as_local()
        .map_or(digits, |local| local.ring.precision_for(digits))
}

/// The digits that a precision gives.
pub fn digits_at<R: Pid>(completion: &Completion<R>, precision: i64) -> i64 {
    completion
        .base()
        .table(Internal)
        .as_local()
        .map_or(precision, |local| local.ring.coordinate_digits(precision))
}

pub fn digits_of<R: Pid>(value: &Approximation<R>) -> i64 {
    digits_at(value.completion(), value.precision())
}

/// A value of an extension, with each coordinate reduced.
pub struct Coordinates {
    ring: LocalRing,
    residue: Number,
    digits: i64,
}

impl Coordinates {
    pub fn of<R: Pid>(value: &Approximation<R>) -> Option<Coordinates> {
        let (local, digits) =
            (value.completion().base().table(Internal).as_local()?, digits_of(value));
        let reduced =
            |q: &BigRational| Approximation::of_rational(local.ring.ground(), q, digits).residue();
        let residue =
            local.ring.fractions().element(value.number(&local).coordinates().iter().map(reduced));
        Some(Coordinates { ring: local.ring.clone(), residue, digits })
    }

    pub fn datum(&self) -> Datum {
        self.ring.datum(&self.residue)
    }

    /// The residue, the prime, and the k of an O(p^k) that covers the error. If w is not integral, that is below the
    /// digits of the coordinates.
    pub fn parts(&self) -> (String, String, i64) {
        let (ring, e) = (&self.ring, self.ring.ramification() as i64);
        let order = ring.valuation(&ring.generators().root).unwrap_or(0).min(0);
        let digits = self.digits + (order * (ring.modulus().deg() as i64 - 1)).div_euclid(e);
        (ring.format(&self.residue), ring.ground().prime().to_string(), digits)
    }
}

/// The field with a root of the modulus, which prints as `name`.
pub fn extension(modulus: &Poly<Qp>, name: &str) -> Result<LocalField> {
    if name == "x" {
        bail!(Domain, "x is kept for the variable; write the modulus in w");
    }
    modulus.coefficients().iter().try_for_each(|c| c.refined(0).map(drop))?;
    let Some([exact]) = modulus.ring().cleared([modulus])? else {
        bail!(Domain, "the coefficients of a modulus must be rational numbers");
    };
    modulus.ring().extension(&exact.image(Rationals, |c| Rationals.integer(c)), name)
}

pub fn erased(field: &LocalField) -> Result<Completion<Erased>> {
    Completion::new(Erased::new(Held::Local(field.base().clone())), field.prime().clone().erase())
}

impl Task<'_> {
    pub(super) fn over_extension(&mut self, modulus: &str, ring: Option<&Choice>) -> Result<()> {
        if !matches!(ring, None | Some(Choice::Integers)) {
            bail!(Domain, "--extension extends Q_p, so the ring must be Z");
        }
        let ground = self.completion(&Integers)?;
        let field = self.option("--extension", modulus, |_, modulus| {
            let name = modulus.variable(&ground)?.unwrap_or("w");
            extension(&modulus.to_padic_polynomial(&ground)?, name)
        })?;
        let completion = erased(&field)?;
        let (ring, prime) = (completion.base(), completion.prime());
        self.over(ring);
        let outcome = self.over_completion(&completion);
        if self.report.has_content() {
            let (e, f) = (field.ramification(), field.residue_degree());
            self.report.because(|| {
                format!(
                    "The field has e = {e}, f = {f}, and the uniformiser {}.",
                    ring.format(prime)
                )
            });
            let fields = vec![
                ("ramification", count(e)),
                ("residue_degree", count(f)),
                ("uniformiser", ring.datum(prime)),
            ];
            self.report.add("field", Datum::Record(fields));
        }
        outcome
    }
}
