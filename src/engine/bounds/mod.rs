//! Lower bounds for the valuations of all coefficients of a series, derived from how it was made.
//!
//! At a prime, let w_s(f) be the least v(a_n) + s n over n >= 1. With the constant term, this is Gauss's valuation on the
//! disc of radius |π|^s, and a series is integral if w_0 and v(a_0) are not negative. Each operation bounds w_s of its
//! result by that of its operands, at the same radius or another. `docs/integrality.md` has the rules.
//!
//! A bound at the radius s makes the series converge on every smaller disc, and bounds its [`tail`] there.
//!
//! [`part`] shows a series over any ring as valuations only, so the proofs and the disproofs are compiled once.

mod divergence;
mod eisenstein;
mod gauss;
mod growth;
mod part;
mod powers;
mod rules;
mod tail;
mod unbounded;
mod verdict;

pub(crate) use growth::{Growth, Height, height, rounded_up};
pub(crate) use part::{Part, Place};
pub(crate) use powers::Powers;
pub(crate) use tail::Tail;
pub(crate) use verdict::Floor;

use num_bigint::BigInt;

/// The valuation of zero. Sums of a few do not overflow.
pub(crate) const INFINITE: i64 = i64::MAX / 8;

/// What the integers are like at a prime.
#[derive(Clone, Debug)]
pub(crate) enum Residue {
    /// They are all units.
    Rational,
    /// The prime number p has valuation e, and the others are units.
    Mixed { p: BigInt, e: i64 },
    /// The prime number p is zero.
    Modular { p: BigInt },
    /// The prime stands for all those that divide none of the constants which are met.
    Generic,
}
