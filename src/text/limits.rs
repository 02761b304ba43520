//! Limits on what text may ask for, checked before any memory is taken.

use crate::algebra::ring::Footprint;
use crate::engine::recipe::Item;
use crate::error::{Result, bail};

/// The largest input that the reader accepts.
///
/// | limit | default |
/// |---|---|
/// | degree of a polynomial that is written out | 10^7 |
/// | exponent | 10^9; none over a finite ring, unless another is set |
/// | nesting | 10^4 |
/// | decimal digits in one number, typed or computed | 10^8 |
/// | terms of a finite sum or product, nested ones multiplied | 10^6 |
/// | bits in a whole polynomial, estimated | 2^33 |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) degree: u64,
    pub(super) range: u64,
    pub(super) exponent: u64,
    pub(super) nesting: u64,
    pub(super) literal: u64,
    pub(crate) size: u64,
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Limits {
        Limits {
            degree: 10_000_000,
            range: 1_000_000,
            exponent: 1_000_000_000,
            nesting: 10_000,
            literal: 100_000_000,
            size: 1 << 33,
        }
    }

    /// Sets the highest degree.
    #[must_use]
    pub const fn with_degree(self, degree: u64) -> Limits {
        Limits { degree, ..self }
    }

    /// Sets the largest exponent.
    #[must_use]
    pub const fn with_exponent(self, exponent: u64) -> Limits {
        Limits { exponent, ..self }
    }

    /// Sets the deepest nesting of brackets and operators.
    #[must_use]
    pub const fn with_nesting(self, nesting: u64) -> Limits {
        Limits { nesting, ..self }
    }

    /// Sets the most decimal digits in one number.
    #[must_use]
    pub const fn with_literal(self, literal: u64) -> Limits {
        Limits { literal, ..self }
    }

    /// Sets the most bits in a whole polynomial.
    #[must_use]
    pub const fn with_size(self, size: u64) -> Limits {
        Limits { size, ..self }
    }

    /// Sets the most terms in a sum or product that is written out.
    #[must_use]
    pub const fn with_range(self, range: u64) -> Limits {
        Limits { range, ..self }
    }

    /// All of them, in the order that saved files have.
    pub(crate) fn all(&self) -> [u64; 6] {
        [self.degree, self.range, self.exponent, self.nesting, self.literal, self.size]
    }

    /// The inverse of [`Limits::all`].
    #[cfg(feature = "save")]
    pub(crate) fn of_all([degree, range, exponent, nesting, literal, size]: [u64; 6]) -> Limits {
        Limits { degree, range, exponent, nesting, literal, size }
    }

    /// As an argument of a constructor.
    pub(super) fn item(&self) -> Item {
        Item::list(self.all())
    }

    pub(super) fn admit_range(&self, terms: f64) -> Result<()> {
        admit("range", "the number of terms in this range", terms, self.range)
    }

    /// Admits an exponent of x. Any sum or product of two such fits an `i128`.
    pub(super) fn admit_exponent(&self, exponent: i128) -> Result<i64> {
        const HIGHEST: u64 = 10u64.pow(if usize::BITS > 32 { 15 } else { 9 });
        admit("degree", "the order of this pole", -exponent as f64, self.degree.min(HIGHEST))?;
        admit("degree", "the degree", exponent as f64, HIGHEST)?;
        Ok(exponent as i64)
    }

    /// Admits a polynomial of about this many bits.
    pub(super) fn admit_size(&self, bits: f64) -> Result<()> {
        admit("size", "the number of bits in this polynomial", bits, self.size)
    }

    /// Admits a polynomial with parameters, if there is also the memory to compute it.
    pub(super) fn admit_polynomial(&self, size: &Footprint) -> Result<()> {
        self.admit_size(size.bits())?;
        crate::limit::polynomial(size)
    }

    /// Admits a number of about this many bits.
    pub(super) fn admit_bits(&self, bits: f64) -> Result<()> {
        admit(
            "literal",
            "a number with this many digits",
            bits * std::f64::consts::LOG10_2,
            self.literal,
        )
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}

pub(super) fn admit(name: &str, what: &str, amount: f64, limit: u64) -> Result<()> {
    if amount > limit as f64 || amount.is_nan() {
        let amount = if amount < 1e15 { format!("{amount:.0}") } else { format!("{amount:.1e}") };
        bail!(
            Limit,
            "{what} ({amount}) is over the {name} limit of {limit}; raise it with --max-{name} or Limits::with_{name}"
        );
    }
    Ok(())
}
