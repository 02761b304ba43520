//! Questions that every algorithm asks of a ring and of its operands.

use super::{Integers, Internal, Rationals, Ring, Table, includes};
use crate::budget::Search;
use crate::error::{Error, ErrorKind, Result, bail, brief, error};

/// Fails unless the `subject`, a series or a polynomial, is over the wanted ring.
pub(crate) fn check_ring<R: Ring>(subject: &str, found: &R, wanted: &R) -> Result<()> {
    if !includes(wanted, found) {
        bail!(RingMismatch, "the {subject} is over {}, not {}", found.name(), wanted.name());
    }
    Ok(())
}

/// Fails unless two operands are over one ring.
pub(crate) fn check_operands<R: Ring>(ours: &R, theirs: &R) -> Result<()> {
    if ours != theirs {
        bail!(
            RingMismatch,
            "the operands are over different rings: {} and {}",
            ours.name(),
            theirs.name()
        );
    }
    Ok(())
}

/// An element from the caller of a function that cannot return an error.
#[track_caller]
pub(crate) fn expect_element<R: Ring>(ring: &R, a: R::Element) -> R::Element {
    match ring.canonical(a) {
        Ok(a) => a,
        Err(error) => panic!("{error}"),
    }
}

/// Elements from a caller, reduced in place.
#[inline]
pub(crate) fn all_canonical<R: Ring>(
    ring: &R,
    mut all: Vec<R::Element>,
) -> Result<Vec<R::Element>> {
    let mut spare = ring.zero();
    for slot in &mut all {
        let reduced = ring.canonical(std::mem::replace(slot, spare))?;
        spare = std::mem::replace(slot, reduced);
    }
    Ok(all)
}

/// Whether two elements are equal, with three answers.
pub(crate) fn try_equal<R: Ring>(ring: &R, a: &R::Element, b: &R::Element) -> Result<bool> {
    Ok(ring.equal(a, b) || ring.try_is_zero(&ring.sub(a, b))?)
}

/// Whether all these tests hold. One that fails decides it, even if an earlier one is undecided.
pub(crate) fn try_all(tests: impl IntoIterator<Item = Result<bool>>) -> Result<bool> {
    let mut doubt: Option<(Error, Search)> = None;
    for test in tests {
        match test {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) if !error.is_undecided() || error.kind() == ErrorKind::Cancelled => {
                return Err(error);
            }
            // The rest share one budget.
            Err(error) => doubt
                .get_or_insert_with(|| (error, Search::to_refute("whether two values are equal")))
                .1
                .step(0)?,
        }
    }
    doubt.map_or(Ok(true), |(error, _)| Err(error))
}

/// Whether multiplying by `a` is one to one, as far as the ring's division shows.
pub(crate) fn is_regular<R: Ring>(ring: &R, a: &R::Element) -> bool {
    ring.divide(&ring.zero(), a).is_some()
}

/// The error for a root that is neither found nor ruled out.
pub(crate) fn root_not_found<R: Ring>(ring: &R, a: &R::Element, n: u32) -> Error {
    let (a, name) = (brief(ring.format(a)), ring.name());
    error!(
        Undecided,
        "undecided: no method is known to tell whether {a} has a root of degree {n} in {name}"
    )
}

/// Whether the ring is one of this crate's domains, whose zero test is exact.
pub(crate) fn is_exact_domain<R: Ring>(ring: &R) -> bool {
    ring.table(Internal).is_domain() && ring.table(Internal).content(&[&ring.one()]).is_some()
}

/// The one ring of this type, if it is Z or Q.
pub(crate) fn sole<R: Ring>() -> Option<R> {
    let both: [&dyn std::any::Any; 2] = [&Integers, &Rationals];
    both.into_iter().find_map(|ring| ring.downcast_ref().cloned())
}
