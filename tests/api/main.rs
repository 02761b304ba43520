//! The public interface, tested as a user would call it. It is one program, so that generic code
//! is compiled once.

mod analytic;
mod arguments;
#[cfg(feature = "commands")]
mod commands;
mod completions;
mod continued;
mod curves;
mod definitions;
mod depth;
#[cfg(feature = "commands")]
mod describing;
mod detours;
mod elements;
mod engine;
mod equations;
mod existence;
mod extensions;
mod factoring;
mod far;
mod files;
mod fractions;
mod functions;
mod germs;
mod guessing;
mod integers;
mod integrality;
mod l_functions;
mod lagrange;
mod large_requests;
mod local;
mod norms;
mod operators;
mod padic;
mod polynomials;
mod premises;
mod projective;
mod puiseux;
mod reader;
mod recurrences;
mod relations;
mod rings;
mod roots;
mod series;
mod stopping;
mod sums;
mod support;
mod true_series;
mod weierstrass;
