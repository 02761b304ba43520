//! Factors a series that is known only through a closure.
//!
//!     cargo run --release --example closure

use seriatim::{BigInt, Integers, Result, Series};

fn main() -> Result<()> {
    // The coefficient of x^n is (n + 1)! + floor(n/3), and the library is told nothing else.
    let mut factorial = BigInt::from(1);
    let f = Series::from_fn(Integers, move |n| {
        factorial *= n + 1;
        if n == 0 { 12.into() } else { &factorial + n / 3 }
    });
    println!("f = {f:.6}");

    let factorization = f.factor()?;
    let mut product = factorization.unit().clone();
    for factor in factorization.factors() {
        println!("factor: {:.12}", factor.series());
        product *= factor.series().pow(factor.multiplicity() as i64);
    }
    println!("the product agrees with f to 100 terms: {}", product.agrees_to(&f, 100)?);
    Ok(())
}
