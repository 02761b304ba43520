//! Lazy series: how they are defined, computed, described and stopped.

mod arguments;
mod continued;
mod definitions;
mod depth;
mod engine;
mod equations;
mod existence;
mod far;
mod fractions;
mod functions;
mod guessing;
mod large_requests;
mod operators;
mod premises;
mod puiseux;
pub mod relations;
mod series;
mod stopping;
