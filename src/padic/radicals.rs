//! Roots and Teichmüller lifts in Q_p, by Newton's iteration for an inverse root.

use super::{Approximation, Outcome, Padic, Qp, operand};
use crate::budget;
use crate::error::{Result, bail, error};
use crate::field;
use crate::kernel::{self, mul};
use crate::ring::{Ring, power};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The unit y with a y^n = 1, to `digits` digits.
struct InverseRoot {
    field: Qp,
    n: BigInt,
    /// The exponent of p in n.
    wild: usize,
    value: BigInt,
    digits: usize,
}

impl InverseRoot {
    fn new(field: &Qp, n: BigInt, root: &BigInt, digits: usize) -> Result<InverseRoot> {
        let (wild, value) = (field.order(&n).unwrap_or(0), field.invert(root, digits, None)?);
        Ok(InverseRoot { field: field.clone(), n, wild, value, digits })
    }

    /// `a` is known to `digits + wild` digits.
    fn refine(&mut self, a: &BigInt, digits: usize) -> Result<()> {
        if digits <= self.digits {
            return Ok(());
        }
        budget::poll()?;
        // At p = 2 the quadratic term of the error has a denominator 2.
        let half = (digits + usize::from(*self.field.prime() == 2.into())).div_ceil(2);
        let full = self.field.modulo(digits + self.wild);
        let a = if a.bits() > 64 { full.reduce(a.clone()) } else { a.clone() };
        self.refine(&a, half)?;
        let (field, half) = (&self.field, self.digits);
        let raised = match self.n == 2.into() {
            true => mul(&self.value, &self.value),
            false => power(&self.value, &self.n, |a, b| full.mul(a, b)),
        };
        let rest = field.modulo(half);
        let defect = rest.reduce(field.lower(1 - mul(&a, &raised), half + self.wild));
        let step = divide_small(
            rest.mul(&defect, &self.value),
            &field.lower(self.n.clone(), self.wild),
            rest.modulus(),
        );
        self.value = field.modulo(digits).reduce(&self.value + field.raise(step, half));
        self.digits = digits;
        Ok(())
    }
}

/// a/n modulo m, for n prime to m, without a product of full size.
fn divide_small(a: BigInt, n: &BigInt, m: &BigInt) -> BigInt {
    let rest = |a: &BigInt| kernel::div_floor(a, n).1;
    let multiple = rest(&(-rest(&a) * kernel::inverse_mod(m, n).unwrap_or_default()));
    kernel::div_floor(&(a + multiple * m), n).0
}

impl Padic {
    /// The square root whose first nonzero digit is below p/2, or whose unit part is 1 modulo 4
    /// when p = 2.
    #[must_use]
    pub fn sqrt(&self) -> Padic {
        self.root(2)
    }

    /// The `n`-th root with the least first digit; when p = 2 and n is even, the one whose unit
    /// part is 1 modulo 4. Reading it fails if there is none in Q_p.
    #[must_use]
    pub fn root(&self, n: u32) -> Padic {
        let (value, field) = (self.clone(), self.completion().clone());
        if n == 0 {
            return field.failed(error!(Domain, "there is no root of degree 0"));
        }
        if n == 1 || field.is_zero(self) {
            return value;
        }
        let (wild, start) =
            (field.order(&n.into()).unwrap_or(0), 1 + usize::from(*field.prime() == 2.into()));
        let mut state: Option<InverseRoot> = None;
        self.derive(move |target, frame| {
            let no_root =
                || error!(Domain, "the value has no root of degree {n} in Q_{}", field.prime());
            let order = match value.leading(frame, "a radicand")? {
                Ok(leading) => leading.floor(),
                Err(step) => return Ok(Outcome::Wait(step)),
            };
            if order % i64::from(n) != 0 {
                return Err(no_root());
            }
            let exponent = order / i64::from(n);
            let wanted = (target - exponent).max(start as i64) as usize;
            let radicand = operand!(value, order + (wanted + wild) as i64);
            if wild > 0 && radicand.width() < start + wild {
                bail!(
                    Precision,
                    "the input has too few digits to tell whether it has a root of degree {n}"
                );
            }
            let digits = wanted.min(radicand.width() - wild);
            let unit = radicand.leading(digits + wild);
            let inverse = match &mut state {
                Some(inverse) => inverse,
                None => {
                    let (low, residues) =
                        (field.modulo(start + wild), field.residue_field().field().prime_field());
                    let first = match start {
                        2 if n % 2 == 1 => Some(low.reduce(unit.clone())),
                        _ => field::least_root(residues, &residues.integer(&unit), n),
                    };
                    let first = first
                        .filter(|root| low.equal(&low.pow(root, n.into()), &unit))
                        .ok_or_else(no_root)?;
                    state.insert(InverseRoot::new(&field, n.into(), &first, start)?)
                }
            };
            inverse.refine(&unit, digits)?;
            let root = mul(&unit, &field.modulo(digits).pow(&inverse.value, u64::from(n) - 1));
            Ok(Outcome::Value(Approximation::new(&field, root, exponent, exponent + digits as i64)))
        })
    }

    /// The root of unity congruent to a unit modulo p, or modulo 4 when p = 2.
    #[must_use]
    pub fn teichmuller(&self) -> Padic {
        let (value, field) = (self.clone(), self.completion().clone());
        let start = 1 + usize::from(*field.prime() == 2.into());
        let mut state: Option<InverseRoot> = None;
        self.derive(move |target, _| {
            let unit = operand!(value, start as i64);
            if unit.valuation().map_or(unit.precision() > 0, |valuation| valuation != 0) {
                bail!(Domain, "teichmuller needs a unit of Z_{}", field.prime());
            }
            if unit.width() < start {
                bail!(Precision, "the input has too few digits to fix a root of unity");
            }
            let (first, digits) =
                (field.modulo(start).reduce(unit.leading(start)), target.max(1) as usize);
            if start == 2 {
                let sign = if (first - 1u32).is_zero() { 1 } else { -1 };
                return Ok(Outcome::Value(Approximation::new(&field, sign.into(), 0, target)));
            }
            let root = match &mut state {
                Some(root) => root,
                None => state.insert(InverseRoot::new(
                    &field,
                    field.prime() - 1,
                    &field.invert(&first, 1, None)?,
                    1,
                )?),
            };
            root.refine(&BigInt::one(), digits)?;
            Ok(Outcome::Value(Approximation::new(&field, root.value.clone(), 0, digits as i64)))
        })
    }
}
