//! Roots and Teichmüller lifts in any completion.
//!
//! A root is a power of π times the root of a unit, which [`InverseRoot`] refines on demand.

use super::analytic::roots_of_unity;
use crate::algebra::pid::{Completion, Degree, InverseRoot, Pid};
use crate::algebra::ring::{Ring, root_not_found};
use crate::engine::lazy::{Frame, Step};
use crate::engine::padic::{Adic, Analytic, Approximation, Outcome, operand};
use crate::engine::padic::{Function, Rule};
use crate::error::{Error, ErrorKind, Result, bail, error};

use num_traits::One;

/// The search for a digit that no p-th power has starts with so many, and doubles them.
const FIRST_DIGITS: i64 = 8;

fn no_root<R: Pid>(place: &Completion<R>, n: u32) -> Error {
    error!(Domain, "the value has no root of degree {n} in {place:?}")
}

impl<R: Pid> Adic<R> {
    /// The square root; see [`Adic::root`]. In Q_p its first nonzero digit is below p/2.
    #[must_use]
    pub fn sqrt(&self) -> Adic<R> {
        self.root(2)
    }

    /// The `n`-th root whose first digit is the residue field's [root](Ring::root) of the value's.
    /// In Q_p that is the least one, and when p = 2 and n is even the unit part is 1 modulo 4.
    ///
    /// Reading it fails if there is no root. In characteristic p, a root whose degree p divides is
    /// found only for a quotient of elements of the base ring: no digits prove that it exists.
    ///
    /// ```
    /// use seriatim::{Completion, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, "t");
    /// let t = Completion::new(ring.clone(), ring.generator())?.element(ring.generator());
    /// assert_eq!(format!("{:.3}", (1 + t).root(2)), "1 + 1/2*t - 1/8*t^2 + O(t^3)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn root(&self, n: u32) -> Adic<R> {
        let place = self.completion();
        if n == 0 {
            return place.failed(error!(Domain, "there is no root of degree 0"));
        }
        if n == 1 || place.is_zero(self) {
            return self.clone();
        }
        let characteristic = u32::try_from(place.characteristic()).ok();
        if let Some(p) = characteristic.filter(|&p| p > 0 && n.is_multiple_of(p)) {
            let count = (1..)
                .take_while(|&k| p.checked_pow(k).is_some_and(|q| n.is_multiple_of(q)))
                .count() as u32;
            return self.apply(Function::InseparableRoot { p, count }).root(n / p.pow(count));
        }
        self.apply(Function::Root(n))
    }

    /// The root of a value that is not zero, once it is known to exist.
    pub(crate) fn found_root(&self, n: u32) -> Result<Option<Adic<R>>> {
        let order = self.valuation()?.unwrap_or(0);
        let root = self.root(n);
        match root.refined(order / i64::from(n) + 1) {
            Err(error) if error.kind() == ErrorKind::Domain => Ok(None),
            outcome => outcome.map(|_| Some(root)),
        }
    }
}

/// A root whose degree is not zero in the ring.
pub(in crate::engine::padic) fn root<R: Pid>(radicand: Adic<R>, n: u32) -> Rule<R> {
    let mut root = Root { radicand, n, inverse: None };
    Box::new(move |target, frame| root.advance(target, frame))
}

/// The root of degree p^count in characteristic p. The ring's derivation kills exactly the p-th powers.
pub(in crate::engine::padic) fn inseparable_root<R: Pid>(
    radicand: Adic<R>,
    p: u32,
    count: u32,
) -> Rule<R> {
    let (place, mut found) = (radicand.completion().clone(), None::<Adic<R>>);
    Box::new(move |target, frame| {
        let root = match &found {
            Some(root) => root,
            None => {
                let known = operand!(radicand, FIRST_DIGITS << frame.mark);
                let Some(fraction) = radicand.fraction()? else {
                    refute_power(&known, p, frame)?;
                    return Ok(Outcome::Wait(Step::Done));
                };
                found.insert(root_of_fraction(&place, fraction, p, count)?)
            }
        };
        Ok(Outcome::Value(operand!(root, target).as_ref().clone()))
    })
}

/// One round of the search for a digit that no p-th power has; the mark counts the rounds.
fn refute_power<R: Pid>(known: &Approximation<R>, p: u32, frame: &mut Frame) -> Result<()> {
    let place = known.completion();
    if let Some(order) = known.valuation() {
        let slope = place.order(&place.base().derivation(&known.leading(known.width())));
        if order % i64::from(p) != 0 || slope.is_some_and(|slope| slope + 1 < known.width()) {
            return Err(no_root(place, p));
        }
    }
    let digits = FIRST_DIGITS << frame.mark;
    if known.precision() < digits {
        bail!(
            Precision,
            "the input has too few digits to tell whether it has a root of degree {p}"
        );
    }
    frame.mark += 1;
    frame.searching(&format!("whether a value has a root of degree {p}")).round(digits as usize)
}

fn root_of_fraction<R: Pid>(
    place: &Completion<R>,
    fraction: &[R::Element; 2],
    p: u32,
    count: u32,
) -> Result<Adic<R>> {
    let ring = place.base();
    let common = ring.gcd(&fraction[0], &fraction[1])?;
    let once = |a: R::Element, _| {
        if !ring.is_zero(&ring.derivation(&a)) {
            return Err(no_root(place, p));
        }
        let root = ring.pth_root(&a);
        if !ring.equal(&ring.pow(&root, p.into()), &a) {
            return Err(root_not_found(ring, &a, p));
        }
        Ok(root)
    };
    let root = |a: &R::Element| (0..count).try_fold(ring.div_rem(a, &common).0, once);
    Ok(place.element(root(&fraction[0])?) / place.element(root(&fraction[1])?))
}

/// A root whose degree is not zero in the ring.
struct Root<R: Pid> {
    radicand: Adic<R>,
    n: u32,
    inverse: Option<InverseRoot<R>>,
}

impl<R: Pid> Root<R> {
    fn advance(&mut self, target: i64, frame: &mut Frame) -> Result<Outcome<R>> {
        let (place, n) = (self.radicand.completion(), self.n);
        let order = match self.radicand.leading(frame, "a radicand")? {
            Ok(leading) => leading.floor(),
            Err(step) => return Ok(Outcome::Wait(step)),
        };
        if order % i64::from(n) != 0 {
            return Err(no_root(place, n));
        }
        let (exponent, degree) = (order / i64::from(n), Degree::new(place, n.into()));
        let wanted = (target - exponent).max(degree.start as i64);
        let radicand = operand!(self.radicand, order + wanted + degree.wild as i64);
        if radicand.width() < degree.start + degree.wild {
            bail!(
                Precision,
                "the input has too few digits to tell whether it has a root of degree {n}"
            );
        }
        let digits = (wanted as usize).min(radicand.width() - degree.wild);
        let unit = radicand.leading(digits + degree.wild);
        let inverse = match &mut self.inverse {
            Some(inverse) => inverse,
            None => {
                let found = InverseRoot::of_unit(place, &unit, n)?;
                self.inverse.insert(found.ok_or_else(|| no_root(place, n))?)
            }
        };
        let root = inverse.root(&unit, digits)?;
        Ok(Outcome::Value(Approximation::new(place, root, exponent, exponent + digits as i64)))
    }
}

impl<R: Pid> Adic<R> {
    /// The root of unity of order prime to p that is congruent to a unit modulo π; in Q_2, the one congruent to it
    /// modulo 4. The residue field must be finite.
    #[must_use]
    pub fn teichmuller(&self) -> Adic<R> {
        match roots_of_unity(self.completion()) {
            Some(_) => self.apply(Function::Analytic(Analytic::Teichmuller)),
            None => {
                self.completion().failed(error!(Domain, "teichmuller needs a finite residue field"))
            }
        }
    }
}

pub(in crate::engine::padic) fn teichmuller<R: Pid>(value: Adic<R>) -> Rule<R> {
    let field = value.completion().clone();
    let count = roots_of_unity(&field).unwrap_or_default();
    let start = 1 + usize::from(field.is_qp() && count.is_one());
    let mut state: Option<InverseRoot<_>> = None;
    Box::new(move |target, _| {
        let (ring, unit) = (field.base(), operand!(value, start as i64));
        if unit.valuation().map_or(unit.precision() > 0, |valuation| valuation != 0) {
            bail!(Domain, "teichmuller needs a unit, of valuation 0 in {field:?}");
        }
        if unit.width() < start {
            bail!(Precision, "the input has too few digits to fix a root of unity");
        }
        let (first, digits) =
            (field.modulo(start).reduce(unit.leading(start)), target.max(1) as usize);
        if start == 2 {
            let sign = ring.int(if ring.is_one(&first) { 1 } else { -1 });
            return Ok(Outcome::Value(Approximation::new(&field, sign, 0, target)));
        }
        let root = match &mut state {
            Some(root) => root,
            None => {
                let degree = Degree::new(&field, count.clone());
                state.insert(InverseRoot::new(&field, degree, &field.invert(&first, 1, None)?)?)
            }
        };
        let root = root.refine(&ring.one(), digits)?.clone();
        Ok(Outcome::Value(Approximation::new(&field, root, 0, digits as i64)))
    })
}
