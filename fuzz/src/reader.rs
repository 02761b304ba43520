//! Any bytes, read as a file and as an expression with a definition, give an answer or an error.
#![no_main]

use seriatim::text::{Expression, FileOptions, Limits};
use seriatim::{Budget, Integers, Qp, Rationals, Result, Zmod};
use std::time::{Duration, Instant};

fn evaluate(expression: Result<Expression>) -> Result<()> {
    let expression = expression?;
    let _ = expression.to_series(&Integers).and_then(|f| f.coefficient(5));
    let _ = expression.to_expansion(&Zmod::new(12)?).and_then(|f| f.coefficient(5));
    let _ = expression.to_plane_curve(&Rationals);
    expression.to_series(&Qp::with_prime(5)?)?.approximate_at_most(3, 5).map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Small limits and a deadline keep honest work short, so that a slow run is a hang.
    let limits = Limits::new().with_literal(2000).with_degree(2000).with_size(1 << 18);
    let budget = Budget::new().with_time(Duration::from_millis(10));
    budget.with_deadline(Instant::now() + Duration::from_millis(200)).run(|| {
        let _ = evaluate(Expression::from_file(bytes, &FileOptions::new().with_limits(limits)));
        if let Some((text, definition)) = String::from_utf8_lossy(bytes).split_once('@') {
            let _ = evaluate(Expression::parse(text, &[definition], &limits));
        }
    });
});
