//! Composition and reversion. They start afresh at each request.

use super::{Generator, by, deferred, need};
use crate::algebra::dynamic::{Block, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::Step;
use crate::engine::series::DynSeries;
use crate::error::{Result, bail, brief, error};

/// Any series at one whose constant term is zero.
pub(super) fn substitution(outer: &DynSeries, inner: &DynSeries) -> Box<dyn Generator> {
    let (outer, inner) = (outer.clone(), inner.clone());
    by(move |own, target, _| {
        need!(inner, target);
        let count = target.div_ceil(inner.skip_zeros(0).max(1));
        need!(outer, count);
        let substitute = |f: &Block, g: &Block| {
            own.ring.blocks().substitute(f.from(0), count, g.from(0), target)
        };
        own.take_over(0, outer.stream().read_with(inner.stream(), substitute));
        Ok(Step::Done)
    })
}

/// A rational function or a long polynomial at a series. The formula is chosen on the first read.
pub(super) fn evaluation(outer: &DynSeries, inner: &DynSeries) -> Box<dyn Generator> {
    let (outer, inner) = (outer.clone(), inner.clone());
    deferred(move |_| outer.formula_at(&inner))
}

/// The compositional inverse, by Newton's iteration on composition.
pub(super) fn reversion(f: &DynSeries) -> Box<dyn Generator> {
    let f = f.clone();
    by(move |own, target, _| {
        need!(f, target);
        match own.len() {
            0 => own.push(f.ring().zero()),
            1 => own.push(f.inverse_slope()?),
            known => {
                let step = |f: &Block, g: &Block| {
                    own.ring.blocks().reversion_step(f.from(0), g.from(0), target)
                };
                own.take_over(known, f.stream().read_with(own, step));
            }
        }
        Ok(Step::Done)
    })
}

impl DynSeries {
    /// The inverse of the coefficient of x.
    fn inverse_slope(&self) -> Result<Scalar> {
        let (ring, linear) = (self.ring(), self.known(1));
        if ring.try_is_zero(&linear)? {
            bail!(Domain, "reversion needs a nonzero coefficient of x");
        }
        let inverse = ring.inverse(&linear);
        // A ring of lazy values also gives no inverse when it was stopped.
        budget::poll()?;
        inverse.ok_or_else(|| {
            let (linear, name) = (brief(ring.format(&linear)), ring.name());
            error!(NotDivisible, "reversion divides by {linear}, which is not a unit in {name}")
        })
    }
}
