//! Factors a quartic in Z[[x]], and reads far into each factor.
//!
//!     cargo run --release --example factor

use seriatim::{Integers, Result, Series};

fn main() -> Result<()> {
    let f: Series<Integers> = "49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4".parse()?;
    println!("{f} is {}", f.irreducibility()?.verdict());

    // This finds the structure. Coefficients come when they are read.
    let factorization = f.factor()?;
    for factor in factorization.factors() {
        println!("factor: {}", factor.series());
        println!("  its coefficient of x^100000 is {}", factor.series().coefficient(100_000)?);
        println!("  Z[[x]] modulo it is {}", factor.quotient_ring());
    }
    println!("unit: {:.6}", factorization.unit());
    Ok(())
}
