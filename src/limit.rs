//! Refusing what no machine could hold, before any of it is computed.

use crate::algebra::ring::{Footprint, Ring};
use crate::error::{Result, bail};
use std::cell::Cell;

/// The most terms or digits in one value. A sum of a few such counts fits a `usize`.
pub const MOST: usize = if usize::BITS > 32 { u32::MAX as usize } else { usize::MAX / 8 };
/// The most bits in one number.
const MOST_BITS: f64 = 4.0 * MOST as f64;
/// The size of a higher power than this is checked before it is computed.
pub const MODEST_EXPONENT: u64 = 1 << 10;
/// A list of up to this many entries is taken to fit.
const MODEST: usize = 1 << 24;
/// So is a number of up to this many bits.
const MODEST_BITS: f64 = (1 << 30) as f64;
/// A long product takes about this multiple of the memory of its result.
const WORKING_SPACE: f64 = 16.0;
/// The growth of powers is measured on one of about this many bits.
const SAMPLED_BITS: u64 = 1 << 17;

/// The count, if it is within [`MOST`]; `what` is a plural noun.
pub fn count(count: impl TryInto<usize> + Copy + std::fmt::Display, what: &str) -> Result<usize> {
    match count.try_into() {
        Ok(count @ ..=MOST) => Ok(count),
        _ => bail!(Limit, "{count} {what} are over the limit of {MOST}"),
    }
}

thread_local! {
    static IS_TRIAL: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is asking for memory only to see if there is any.
#[cfg(feature = "cli")]
pub fn is_trial() -> bool {
    IS_TRIAL.try_with(Cell::get).unwrap_or(false)
}

fn has_memory<E>(length: usize) -> bool {
    let mut trial = Vec::<E>::new();
    IS_TRIAL.set(true);
    let fits = trial.try_reserve_exact(length).is_ok();
    std::hint::black_box(trial);
    IS_TRIAL.set(false);
    fits
}

/// Fails unless there are so many bytes for what `subject` names.
pub fn memory(bytes: f64, subject: impl FnOnce() -> String) -> Result<()> {
    if bytes > MODEST_BITS / 8.0 && !has_memory::<u8>(bytes as usize) {
        bail!(
            Limit,
            "{} would take {bytes:.1e} bytes or more, which is over the memory at hand",
            subject()
        );
    }
    Ok(())
}

/// Fails unless there is memory for a list of so many coefficients.
pub fn list<E>(length: usize) -> Result<()> {
    if count(length, "coefficients")? > MODEST && !has_memory::<E>(length) {
        bail!(Limit, "{length} coefficients do not fit in memory");
    }
    Ok(())
}

#[inline]
fn writable(bits: f64) -> Result<f64> {
    if bits > MOST_BITS {
        bail!(Limit, "a result of {bits:.1e} bits is over the limit of {MOST_BITS:.1e}");
    }
    Ok(bits)
}

/// Fails unless a result of so many bits can be computed.
#[inline]
pub fn bits(bits: f64) -> Result<()> {
    if writable(bits)? > MODEST_BITS && !has_memory::<u8>((bits / 8.0 * WORKING_SPACE) as usize) {
        bail!(Limit, "a result of {bits:.1e} bits cannot be computed in the memory at hand");
    }
    Ok(())
}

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
