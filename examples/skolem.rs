//! Solves x^2 + 7 = 2^n by Skolem's method.
//!
//!     cargo run --release --example skolem
//!
//! Let a and b be the roots of t^2 - t + 2, whose product is 2. The ring Z[a] has unique factorization, and its units are 1
//! and -1. So a solution makes (x + sqrt(-7))/2 equal to a^m or b^m up to sign, where m = n - 2. Then the integer
//! u(m) = (a^m - b^m)/(a - b) is 1 or -1.
//!
//! Both roots lie in Z_11, where their tenth powers are 1 modulo 11. So on each class m = r + 10 s, u(m) is a power series in
//! s that converges on Z_11. Strassman's theorem bounds the number of its solutions, and a short search finds as many.

use seriatim::weierstrass::Disc;
use seriatim::{BigInt, Padic, Qp, Result, Series};

const PERIOD: usize = 10;

fn main() -> Result<()> {
    let field = Qp::with_prime(11)?;
    let root = field.element(-7).sqrt();
    let (a, b) = ((1 + &root) / 2, (1 - &root) / 2);
    let power = |base: &Padic, r: usize| {
        Series::x(field.clone())
            .scale(&base.pow(PERIOD as i64).log())
            .exp()
            .scale(&(base.pow(r as i64) / &root))
    };
    let mut u = vec![0i64, 1];
    (2..40).for_each(|m| u.push(u[m - 1] - 2 * u[m - 2]));

    let mut exponents = Vec::new();
    for (r, sign) in (0..PERIOD).flat_map(|r| [(r, 1), (r, -1)]) {
        let count = Disc::new(&(power(&a, r) - power(&b, r) - sign), 0.into())?.count();
        let found = Vec::from_iter((r..u.len()).step_by(PERIOD).filter(|&m| u[m] == sign));
        assert_eq!(found.len(), count, "the search has left a zero unexplained");
        if count > 0 {
            println!(
                "m = {r} modulo {PERIOD} and u(m) = {sign}: Strassman's count is {count}, and m is in {found:?}"
            );
        }
        exponents.extend(found.iter().map(|&m| m as u32 + 2));
    }
    exponents.sort();
    println!("No other class has a zero. So these are all the solutions:");
    for n in exponents {
        let square: BigInt = BigInt::from(2).pow(n) - 7;
        assert_eq!(square.sqrt().pow(2), square);
        println!("  {}^2 + 7 = 2^{n}", square.sqrt());
    }
    Ok(())
}
