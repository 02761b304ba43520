//! A value as a list of records, each a constructor and its arguments.
//!
//! Two constructors belong to the format. `part` takes an entry of a list. `unknowns` is the list of the arguments of a
//! function. A record that depends on those is *open*: it is built each time that the function is called.

mod read;
mod write;

pub use read::read;
pub use write::write;
#[cfg(feature = "cli")]
pub use {read::Loader, write::Flattener};

use super::format::Token;
use crate::engine::recipe::PART;
use crate::error::{Result, bail};
use smallvec::SmallVec;

const UNKNOWNS: &str = "unknowns";

/// Lists and functions lie at most so deep in one another.
const MOST_NESTING: usize = 100;
/// A record depends on the unknowns of at most so many functions.
const MOST_SCOPES: usize = 32;

/// The records of unknowns that something depends on, in rising order. The last belongs to the innermost function.
type Scopes = SmallVec<[u32; 2]>;

/// Those of some items, given those of the earlier records. A reference to a later record counts for nothing here.
fn scopes_of(tokens: &[Token], earlier: &[Scopes]) -> Result<Scopes> {
    let mut all = Scopes::new();
    for token in tokens {
        let Token::Reference(record) = *token else { continue };
        for scope in earlier.get(record as usize).into_iter().flatten() {
            if let Err(place) = all.binary_search(scope) {
                all.insert(place, *scope);
            }
        }
        if all.len() > MOST_SCOPES {
            bail!(Limit, "a saved value nests at most {MOST_SCOPES} definitions in one another");
        }
    }
    for token in tokens {
        if let Token::Function(unknowns) = token {
            all.retain(|scope| scope != unknowns);
        }
    }
    Ok(all)
}
