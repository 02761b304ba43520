//! From characters to a [`Statement`](statement::Statement): a tree, and the definitions that it may use.
//!
//! The steps are: find the formula in a `line`, cut it into tokens, split it into clauses, decide what each word is,
//! rewrite each `notation` as a plain call, and parse.
//!
//! Every token ends up in a tree, is skipped by a documented rule, or is refused by name. Nothing here depends on the
//! ring, and nothing recurses on the depth of the text.

pub mod applications;
pub mod arithmetic;
pub mod brackets;
pub mod function;
pub mod juxtaposition;
pub mod label;
pub mod lexer;
pub mod lexicon;
pub mod line;
pub mod notation;
#[cfg(feature = "bindings")]
pub mod numerals;
pub mod parser;
pub mod source;
pub mod statement;
pub mod traversal;
pub mod tree;
pub mod warnings;
pub mod words;
