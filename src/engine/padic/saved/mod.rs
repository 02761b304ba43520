//! What a saved file keeps of a p-adic value: how it was made, and the work that has been done on it.

#[cfg(feature = "save")]
mod memo;
mod recipe;
