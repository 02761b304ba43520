//! Refusing what no machine could hold, before any of it is computed.

use crate::error::{Result, bail};
use crate::ring::Ring;

/// The most terms or digits in one value. A sum of a few such counts fits a `usize`.
pub const MOST: usize = if usize::BITS > 32 { u32::MAX as usize } else { usize::MAX / 8 };
/// The most bits in one number.
const MOST_BITS: f64 = 4.0 * MOST as f64;
/// The size of a higher power than this is checked before it is computed.
pub const MODEST_EXPONENT: u64 = 1 << 10;
/// A list of up to this many entries is taken to fit.
const MODEST: usize = 1 << 24;

/// The count, if it is within [`MOST`]; `what` is a plural noun.
pub fn count(count: impl TryInto<usize> + Copy + std::fmt::Display, what: &str) -> Result<usize> {
    match count.try_into() {
        Ok(count @ ..=MOST) => Ok(count),
        _ => bail!(Limit, "{count} {what} are over the limit of {MOST}"),
    }
}

/// Fails unless there is memory for a list of so many coefficients.
pub fn list<E>(length: usize) -> Result<()> {
    let mut trial = Vec::<E>::new();
    if count(length, "coefficients")? > MODEST && trial.try_reserve_exact(length).is_err() {
        bail!(Limit, "{length} coefficients do not fit in memory");
    }
    std::hint::black_box(trial);
    Ok(())
}

/// Fails if `a` to this power is too large to write.
pub fn power<R: Ring>(ring: &R, a: &R::Element, exponent: u64) -> Result<()> {
    let bits = ring.bits(a);
    if bits as f64 * exponent as f64 <= MOST_BITS {
        return Ok(());
    }
    // The powers of a small element may not grow at all.
    let size = |exponent| ring.bits(&ring.pow(a, exponent));
    let growth = if bits > 4096 { bits } else { size(128).saturating_sub(size(64)) / 64 };
    let bits = growth as f64 * exponent as f64;
    if bits > MOST_BITS {
        bail!(Limit, "a power of {bits:.1e} bits is over the limit of {MOST_BITS:.1e}");
    }
    Ok(())
}
