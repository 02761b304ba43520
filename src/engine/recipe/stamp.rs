//! What a constructor leaves on a value whose operation does not show how it was made.

use super::{Constructor, Item, Made, Recipe};
use crate::engine::lazy::dispose;
use crate::error::{Error, Result, error};
use std::fmt;
use std::sync::Arc;

/// One call of a constructor. Several results of the same call share it, each as a [part](Stamp::part).
#[derive(Clone)]
pub struct Stamp(Arc<Call>);

struct Call {
    constructor: Constructor,
    arguments: Vec<Item>,
}

impl Drop for Call {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.arguments));
    }
}

/// The call of a [`Constructor`] on arguments that convert to items.
macro_rules! stamp {
    ($constructor:ident $(, $argument:expr)* $(,)?) => {
        $crate::engine::recipe::Stamp::new(
            $crate::engine::recipe::Constructor::$constructor,
            vec![$($crate::engine::recipe::Item::from($argument)),*],
        )
    };
}
pub(crate) use stamp;

impl Stamp {
    #[inline(never)]
    pub fn new(constructor: Constructor, arguments: Vec<Item>) -> Stamp {
        Stamp(Arc::new(Call { constructor, arguments }))
    }

    /// An entry of the list that this call gives.
    pub fn part(&self, index: usize) -> Stamp {
        stamp!(Part, self, index)
    }
}

impl Made for Stamp {
    fn recipe(&self) -> Result<Recipe> {
        Ok(Recipe { name: self.0.constructor.name(), arguments: self.0.arguments.clone() })
    }

    fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl fmt::Debug for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.constructor.name())
    }
}

/// A call whose arguments take work, which is done only if it is saved.
pub struct Deferred(Box<dyn Fn() -> Result<Stamp> + Send + Sync>);

impl Deferred {
    pub fn new(call: impl Fn() -> Result<Stamp> + Send + Sync + 'static) -> Arc<Deferred> {
        Arc::new(Deferred(Box::new(call)))
    }

    pub fn part(self: &Arc<Self>, index: usize) -> Stamp {
        stamp!(Part, Item::Made(self.clone()), index)
    }
}

impl Made for Deferred {
    fn recipe(&self) -> Result<Recipe> {
        self.0()?.recipe()
    }
}

/// Where the recipe of a node comes from.
#[derive(Clone)]
pub enum Making {
    /// From its operation.
    Plain,
    Stamped(Stamp),
    /// There is none, as it rests on a closure that was given to this function.
    Closure(&'static &'static str),
    /// There is none. It is a step in a computation, or it was changed after it was built.
    Internal,
}

/// Why a value that rests on the closure of this function is not saved.
pub fn refusal(function: Option<&str>, way_out: &str) -> Error {
    let cause = match function {
        Some(function) => format!("the closure that was given to {function}"),
        None => "a step inside a computation".into(),
    };
    error!(Domain, "a value that rests on {cause} cannot be saved; {way_out}")
}
