//! The division of a series by a monic polynomial, on a closed disc that holds all zeros of that.
//!
//! Let w be Gauss's valuation on the disc, of radius r, and N the degree. Then the remainder has at least the w of the
//! dividend, and the quotient that less N r. An error in the polynomial counts as that error times the quotient.

use super::Division;
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::{Modulus, Poly};
use crate::engine::bounds::{Height, height, rounded_up};
use crate::engine::lazy::Trust;
use crate::engine::padic::{Approximation, Reach, Window, listed};
use crate::engine::recipe::Stamp;
use crate::engine::series::{Origin, Series};
use crate::error::Result;

/// A zero of a higher valuation counts as one of this.
const HIGHEST_RADIUS: i64 = 32;

#[derive(Clone)]
pub struct Divider<R: Pid> {
    pub monic: Poly<Completion<R>>,
    /// No zero has a lower valuation.
    pub radius: Value,
}

impl<R: Pid> Divider<R> {
    /// On the least disc that is seen to hold the zeros.
    pub fn new(monic: &Poly<Completion<R>>) -> Result<Divider<R>> {
        let mut radius = Value::from(HIGHEST_RADIUS);
        for (c, run) in monic.coefficients().iter().rev().zip(0..).skip(1) {
            let enough = (radius * run).ceil().to_integer();
            radius = radius.min(Value::new(c.refined(enough)?.floor().min(enough), run));
        }
        Ok(Divider { monic: monic.clone(), radius })
    }

    /// The polynomial on a scale at which it is integral, and a lower bound for the w of its error.
    pub fn scaled(&self, scale: i64, level: Height) -> Result<(Poly<R>, Height)> {
        let window = Window { tail: None, radius: self.radius, level };
        let stretch = Series::from(self.monic.clone()).stretch(window, scale, &|_, _, _| Ok(()))?;
        let error = window.error(&stretch);
        Ok((stretch.poly, error))
    }

    /// So many terms of the quotient, and the remainder, each to a precision or to what the input supports.
    fn parts(
        &self,
        g: &Series<Completion<R>>,
        reach: &Reach,
        terms: usize,
        target: i64,
    ) -> Result<[Vec<Approximation<R>>; 2]> {
        let (field, n, scale, r) =
            (g.ring(), self.monic.deg(), self.radius.floor().to_integer(), height(self.radius));
        let level = r.max(0.into()) * (n + terms) as i128 + i128::from(target);
        let stretch = reach.stretch(g, self.radius, level, scale)?;
        let error = reach.window(self.radius, level).error(&stretch);
        // A lower bound for the w of the quotient.
        let least = Height::from(i128::from(stretch.content)).min(error) - r * n as i128;
        let (monic, own) = self.scaled(scale, (level - least).max(r * n as i128 + 1))?;
        let (error, ring) = (
            error.min(own + least),
            field.modulo(field.admit((rounded_up(level) - stretch.content).max(1))?),
        );
        let (quotient, remainder) =
            Modulus::new(ring.reduce_poly(&monic)).div_rem(&ring.reduce_poly(&stretch.poly));
        let term = |c: R::Element, place: usize| {
            Approximation::new(
                field,
                c,
                stretch.content - scale * place as i64,
                rounded_up(error - r * place as i128),
            )
        };
        Ok([
            (0..terms).map(|i| term(quotient.coefficient(i), n + i)).collect(),
            (0..n).map(|i| term(remainder.coefficient(i), i)).collect(),
        ])
    }

    fn part(
        &self,
        g: &Series<Completion<R>>,
        reach: &Reach,
        is_quotient: bool,
        trust: &Trust,
        call: Stamp,
    ) -> Series<Completion<R>> {
        let (divider, dividend, reach) = (self.clone(), g.clone(), reach.clone());
        let compute = move |terms: usize, digits: usize| {
            let [quotient, remainder] = divider.parts(
                &dividend,
                &reach,
                if is_quotient { terms } else { 0 },
                digits as i64,
            )?;
            Ok(listed(dividend.ring(), if is_quotient { quotient } else { remainder }))
        };
        g.ring().by_batches(
            (if is_quotient { 0 } else { self.monic.deg() }, 0),
            trust,
            call,
            Box::new(compute),
        )
    }

    /// The quotient, which converges where the dividend does.
    pub fn quotient(
        &self,
        g: &Series<Completion<R>>,
        reach: &Reach,
        trust: &Trust,
        call: Stamp,
    ) -> Series<Completion<R>> {
        if self.monic.deg() == 0 {
            return g.clone().trusting(trust).stamped(call);
        }
        let growth = reach.tail.of_quotient(self.monic.deg());
        self.part(g, reach, true, trust, call.clone())
            .known_as(Origin::Bounded { growth, is_asserted: false })
            .stamped(call)
    }

    /// The coefficients of the remainder, as the first terms of the series that a call gives.
    pub fn remainder(
        &self,
        g: &Series<Completion<R>>,
        reach: &Reach,
        trust: &Trust,
        call: Stamp,
    ) -> Series<Completion<R>> {
        self.part(g, reach, false, trust, call)
    }

    /// The division by the polynomial times a unit.
    pub fn division(
        &self,
        g: &Series<Completion<R>>,
        reach: &Reach,
        unit: &Series<Completion<R>>,
        trust: Trust,
        call: Stamp,
    ) -> Result<Division<R>> {
        let parts = vec![
            self.remainder(g, reach, &trust, call.part(3)),
            self.quotient(g, reach, &trust, call.part(4)),
        ];
        let (remainder, quotient) =
            (parts[0].coefficients(self.monic.deg())?, (&parts[1] / unit).stamped(call.part(2)));
        Ok(Division { quotient, remainder, trust, parts, call })
    }
}
