//! Factors (x^2 - y^3)^2 - y^7 in Q[[x, y]]: the example that ends section 8 of Kuo, "A simple
//! algorithm for deciding primes in K[[x, y]]".
//!
//!     cargo run --release --example curve_factors

use seriatim::curve::Germ;
use seriatim::{Rationals, Result};

fn main() -> Result<()> {
    let germ: Germ<Rationals> = "(x^2 - y^3)^2 - y^7".parse()?;
    println!("It is reducible, because {}.", germ.primality()?.assertion());

    let singularity = germ.singularity()?;
    println!(
        "{} branches, delta {}, Milnor number {}",
        singularity.branches(),
        singularity.delta(),
        singularity.milnor()
    );

    for factor in germ.factors()? {
        let jet = factor.germ().truncate(6)?;
        println!("factor: {} + terms of degree 6 and more", jet.format("y"));
        // A factor is a lazy germ like any other.
        println!(
            "  its semigroup is {:?}",
            factor.germ().primality()?.semigroup().unwrap_or_default()
        );
    }
    Ok(())
}
