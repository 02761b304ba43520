//! How a value was made, in terms of the public constructors.
//!
//! The operation of a node says how its terms are computed, and may change from one release to the next. Its *recipe* names a
//! constructor and the arguments, and so means the same in every release. A saved value is a list of recipes.
#![allow(missing_debug_implementations, reason = "only sealed traits show these types")]
#![cfg_attr(not(feature = "save"), allow(dead_code, unused_imports))]

mod constructor;
mod items;
mod series;
mod stamp;

pub(crate) use constructor::{Constructor, Family, PART};
pub(crate) use items::ERROR_KINDS;
pub(crate) use stamp::{Deferred, Making, Stamp, refusal, stamp};

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::engine::series::DynSeries;
use crate::error::{Error, Result, error};
use num_bigint::BigInt;
use std::any::Any;
use std::sync::Arc;

/// An argument of a constructor, or its result.
#[derive(Clone)]
pub enum Item {
    Nothing,
    Bool(bool),
    Integer(BigInt),
    Text(String),
    Bytes(Vec<u8>),
    List(Vec<Item>),
    Ring(Dynamic),
    Elements(Dynamic, Vec<Scalar>),
    /// A value that is written once, however often it is used.
    Made(Arc<dyn Made>),
    /// A function to be written: some placeholders, and what was made from them.
    Trace(Vec<Arc<dyn Made>>, Box<Item>),
    /// A trace that was read. It makes the same again from other arguments.
    Function(Function),
}

/// See [`Item::Function`].
pub type Function = Arc<dyn Fn(&[Item]) -> Result<Item> + Send + Sync>;

/// The name of a constructor, and its arguments.
pub struct Recipe {
    pub name: &'static str,
    pub arguments: Vec<Item>,
}

/// A value that can say how it was made.
pub trait Made: Any + Send + Sync {
    /// An error says why the value cannot be saved.
    fn recipe(&self) -> Result<Recipe>;

    /// The lazy value whose memos are saved with the recipe.
    fn live(&self) -> Option<Live> {
        None
    }

    /// An address that handles on the same value share.
    fn identity(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

/// A value of which more is known as it is read.
#[derive(Clone)]
pub enum Live {
    Series(DynSeries),
    Element(Dynamic, Scalar),
}

/// Why a value is not saved that was made inside a definition, and has been kept from there.
pub fn escaped() -> Error {
    error!(
        Domain,
        "a value that was made from the unknown of a definition cannot be saved; make it from the solution"
    )
}
