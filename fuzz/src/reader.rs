//! Any bytes give an answer or an error: as a file, and as an expression with definitions after `@`.
//! The first byte chooses the command and the ring.
#![no_main]

use seriatim::command::{Command, Format, Request};
use seriatim::text::{FileOptions, Limits};
use seriatim::{Budget, Result};
use std::time::{Duration, Instant};

/// A command, a ring and a prime.
const QUESTIONS: [(Command, &str, &str); 31] = [
    (Command::Expand, "Q", ""),
    (Command::Expand, "Z", ""),
    (Command::Expand, "Z/12", ""),
    (Command::Expand, "GF(4)", ""),
    (Command::Expand, "Q[t]", ""),
    (Command::Factor, "Z", ""),
    (Command::Factor, "GF(3)[t]", ""),
    (Command::Irreducible, "Z[i]", ""),
    (Command::FactorLocal, "Z", "5"),
    (Command::FactorLocal, "Z[i]", "1+i"),
    (Command::Roots, "Z", "2"),
    (Command::Roots, "Q[t]", "t"),
    (Command::Padic, "Z", "5"),
    (Command::Padic, "GF(3)[t]", "t"),
    (Command::Prepare, "Z", "5"),
    (Command::Prepare, "Q[t]", "t"),
    (Command::Divide, "Z", "5"),
    (Command::Curve, "Q", ""),
    (Command::Puiseux, "Q", ""),
    (Command::Runge, "Q", ""),
    (Command::Coefficient, "Q", ""),
    (Command::Coefficient, "Z/7", ""),
    (Command::Equal, "Q", ""),
    (Command::Equal, "GF(4)", ""),
    (Command::Equation, "Q", ""),
    (Command::Equation, "Z/5", ""),
    (Command::Guess, "Q", ""),
    (Command::Guess, "Z", "5"),
    (Command::Curve, "GF(4)", ""),
    (Command::Solutions, "Q", ""),
    (Command::Fraction, "Q", ""),
];

fn answer(choice: u8, bytes: &[u8]) -> Result<String> {
    let (command, ring, prime) = QUESTIONS[usize::from(choice) % QUESTIONS.len()];
    // Small limits and a deadline keep honest work short, so that a slow run is a hang.
    let limits = Limits::new().with_literal(2000).with_degree(2000).with_size(1 << 18);
    let request = Request::new(command).with_ring(ring.parse()?);
    let request = if prime.is_empty() { request } else { request.with_prime(prime) };
    let request = request.with_index("300").with_other("sqrt(1 - 4*x)");
    let request = request.with_terms(Some(5)).with_divisor("5 + x").with_limits(limits);
    let text = String::from_utf8_lossy(bytes);
    let report = match text.split_once('@') {
        None => request.answer(&request.read_file(bytes, &FileOptions::new())?),
        Some((text, definitions)) => {
            let request = definitions.split('@').fold(request, Request::with_definition);
            request.answer(&request.read(text)?)
        }
    };
    Ok(report?.render(Format::Text))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let budget = Budget::new().with_time(Duration::from_millis(10));
    let _ = budget
        .with_deadline(Instant::now() + Duration::from_millis(100))
        .run(|| answer(choice, bytes));
});
