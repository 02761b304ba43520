//! Text as input, and the commands as functions.

#[cfg(feature = "commands")]
mod closed_forms;
mod commands;
#[cfg(feature = "commands")]
mod describing;
mod detours;
mod files;
mod reader;
mod recurrences;
mod special;
mod sums;
