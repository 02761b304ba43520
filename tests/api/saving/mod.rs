//! Values that are written and read again.

mod collection;
mod damage;
mod formulas;
mod kinds;
mod work;

use seriatim::save::{self, Saved};

fn reloaded<T: Saved>(value: &T) -> T {
    save::from_bytes(&save::to_bytes(value).unwrap()).unwrap()
}
