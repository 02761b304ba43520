//! Refusing powers and polynomials that no machine could hold, before any of them is computed.
//!
//! The limits that need no ring are the kernel's, and are re-exported here.

pub use seriatim_kernel::limit::*;

use crate::algebra::ring::{Footprint, Ring};
use crate::error::Result;

/// The growth of powers is measured on one of about this many bits.
const SAMPLED_BITS: u64 = 1 << 17;

/// Fails unless `a` to this power can be computed.
pub fn power<R: Ring>(ring: &R, a: &R::Element, exponent: u64) -> Result<()> {
    let base = Footprint::of(ring, a);
    if base.has_parameters() && exponent > 1 {
        polynomial(&base.pow(exponent as f64))?;
    }
    bits(power_bits(ring, a, exponent)?)
}

/// Fails unless a polynomial of this size can be computed.
pub fn polynomial(size: &Footprint) -> Result<()> {
    memory(size.working_bytes(), || "computing this polynomial".into())
}

/// The bits in a power of an element without parameters, from the growth of its first squares. In a number field that
/// may be far more than the element's own bits suggest.
pub fn measured_power_bits<R: Ring>(ring: &R, a: &R::Element, exponent: f64) -> f64 {
    let (mut sample, mut reached, mut growth) = (a.clone(), 1.0, 0.0);
    while 2.0 * reached <= exponent && (reached == 1.0 || ring.bits(&sample) < SAMPLED_BITS) {
        let square = ring.mul(&sample, &sample);
        growth = ring.bits(&square).saturating_sub(ring.bits(&sample)) as f64 / reached;
        (sample, reached) = (square, 2.0 * reached);
    }
    growth * exponent
}

/// The bits in that power, or 0 if they are few. It fails if no machine could hold them.
pub fn power_bits<R: Ring>(ring: &R, a: &R::Element, exponent: u64) -> Result<f64> {
    let first = ring.bits(a);
    if first as f64 * exponent as f64 <= MODEST_BITS || ring.is_finite() {
        return Ok(0.0);
    }
    // The powers may not grow at all: those of a root of unity, or of a value that turns lazy.
    let step = (SAMPLED_BITS / first).clamp(1, exponent);
    let sample = ring.pow(a, step);
    let growth = ring.bits(&ring.mul(&sample, &sample)).saturating_sub(ring.bits(&sample)) / step;
    writable(growth as f64 * exponent as f64)
}
