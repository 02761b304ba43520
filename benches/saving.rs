//! What a saved value spares, and what it takes up. `cargo bench --bench saving` prints a table for docs/performance.md.

use seriatim::save::{self, Saved};
use seriatim::text::Expression;
use seriatim::*;
use std::time::Instant;

const TREES: &str = "A = x*exp(Sum_{k>=1} A(x^k)/k)";
/// A value goes on by one part in so many.
const SHARE: usize = 100;

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    Ok((work()?, start.elapsed().as_secs_f64()))
}

/// `read` computes so many terms or digits, and returns their bits.
fn row<T: Saved>(
    name: &str,
    value: T,
    count: usize,
    read: impl Fn(&T, usize) -> Result<u64>,
) -> Result<()> {
    let (bits, computing) = timed(|| read(&value, count))?;
    let (bytes, saving) = timed(|| save::to_bytes(&value))?;
    let (copy, loading) = timed(|| save::from_bytes::<T>(&bytes))?;
    let (same, reading) = timed(|| read(&copy, count))?;
    let (_, one_more) = timed(|| read(&copy, count + 1))?;
    let further = count + count / SHARE;
    let (later, going_on) = timed(|| read(&copy, further))?;
    assert_eq!([same, later], [bits, read(&value, further)?]);
    let (resuming, size) = (loading + reading, bytes.len() as f64);
    println!(
        "| {name} | {computing:.2} s | {saving:.3} s | {:.0} | {:.1} | {:.1} | {:.2} |",
        computing / resuming,
        computing / (resuming + one_more),
        computing / (resuming + one_more + going_on),
        8.0 * size / bits as f64
    );
    Ok(())
}

fn main() -> Result<()> {
    set_threads(1);
    let integers = |f: &Series<Integers>, n| Ok(f.coefficients(n)?.iter().map(BigInt::bits).sum());
    let words = |f: &Series<Zmod>, n| {
        Ok(f.coefficients(n)?.iter().map(|c| u64::from(u64::BITS - c.leading_zeros())).sum())
    };
    let digits = |a: &Padic, n| Ok(a.modulo(n)?.bits());
    let (trees, field) = (TREES.parse::<Expression>()?, Qp::with_prime(7)?);
    let quartic: Series<Integers> = "49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4".parse()?;
    let cubic = Poly::from_integers(Integers, [14, 1, 2, 1]);

    println!(
        "| value | to compute | to save | gain in loading it | with one term more | with 1% more | size of the file |"
    );
    println!("|---|---|---|---|---|---|---|");
    row("rooted trees over Z, 10,000 terms", trees.to_series(&Integers)?, 10_000, integers)?;
    row(
        "the same modulo a prime, 10^6 terms",
        trees.to_series(&Zmod::new(998_244_353)?)?,
        1_000_000,
        words,
    )?;
    row(
        "a prime of the quartic, 10^6 terms",
        quartic.factor()?.factors()[0].series().clone(),
        1_000_000,
        integers,
    )?;
    row(
        "a root of a cubic in Z_7, 10^7 digits",
        local::hensel_root(&cubic, &field, 0)?,
        10_000_000,
        digits,
    )?;
    row("log(8) in Z_7, 10^6 digits", field.element(8).log(), 1_000_000, digits)
}
