//! Integers that come beside a text, for a caller that has them in binary. In the text, [`MARK`] and a place stand
//! for one.

use crate::error::{Result, error};
use num_bigint::BigInt;
use std::cell::RefCell;

/// Unicode's object replacement character.
pub const MARK: char = '\u{fffc}';

thread_local! {
    static NUMERALS: RefCell<Vec<BigInt>> = const { RefCell::new(Vec::new()) };
}

/// Runs `work`, in which text may refer to these.
pub fn with<T>(numerals: Vec<BigInt>, work: impl FnOnce() -> T) -> T {
    struct Restore(Vec<BigInt>);
    impl Drop for Restore {
        fn drop(&mut self) {
            NUMERALS.set(std::mem::take(&mut self.0));
        }
    }
    let _restore = Restore(NUMERALS.replace(numerals));
    work()
}

pub(in crate::text) fn numbered(place: &str) -> Result<BigInt> {
    let found = NUMERALS.with_borrow(|all| all.get(place.parse::<usize>().ok()?).cloned());
    found.ok_or_else(|| error!(Syntax, "the character {MARK:?} has no meaning here"))
}
