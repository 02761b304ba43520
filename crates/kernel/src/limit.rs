//! Refusing what no machine could hold, before any of it is computed.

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
/// A number of up to this many bits is taken to fit.
pub const MODEST_BITS: f64 = (1 << 30) as f64;
/// A long product takes about this multiple of the memory of its result.
const WORKING_SPACE: f64 = 16.0;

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
pub(crate) fn is_trial() -> bool {
    IS_TRIAL.try_with(Cell::get).unwrap_or(false)
}

pub(crate) fn has_memory<E>(length: usize) -> bool {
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

/// The bits, unless no machine could hold a number of that size.
#[inline]
pub fn writable(bits: f64) -> Result<f64> {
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
