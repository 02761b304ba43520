//! Examples 3.5 and 3.6 of Birmajer, Gil and Weiner, "On Hensel's roots and a factorization formula
//! in Z[[x]]": roots as series in the Catalan numbers, beside the roots that Newton's method finds.
//!
//!     cargo run --release --example hensel_roots

use seriatim::lagrange::RootFormula;
use seriatim::{Integers, Padic, Poly, Qp, Result, local};

const DIGITS: usize = 8;

fn show(formula: &RootFormula, root: &Padic, f: &Poly<Integers>) -> Result<()> {
    let terms: Vec<String> = formula.terms(3).iter().map(|term| format!("({term})")).collect();
    println!("  {} + {} + ...", formula.start(), terms.join(" + "));
    println!("    {} terms give the root {root:.DIGITS$}", formula.terms_needed(DIGITS));
    let mut matches = 0;
    for (other, _) in local::roots(f, root.completion())? {
        matches += usize::from(other.agrees_to(root, 30)?);
    }
    assert_eq!(matches, 1, "the formula gives one of the roots");
    Ok(())
}

fn main() -> Result<()> {
    let (f, q7): (Poly<Integers>, _) = ("1 + 11x - 5x^2".parse()?, Qp::with_prime(7)?);
    println!("Example 3.5: {f} has the simple roots 1 and 4 modulo 7");
    for start in [1, 4] {
        let formula = RootFormula::quadratic(&f, &q7, start)?;
        show(&formula, &formula.value(), &f)?;
    }

    let (f, q5): (Poly<Integers>, _) = ("17 + 6x + 2x^2".parse()?, Qp::with_prime(5)?);
    let g: Poly<Integers> = "(17 + 6(1 + 5x) + 2(1 + 5x)^2)/25".parse()?;
    println!("Example 3.6: {f} has a double root modulo 5; its roots are 1 + 5r for {g} = 0");
    for start in [1, 3] {
        let formula = RootFormula::quadratic(&g, &q5, start)?;
        show(&formula, &(1 + 5 * formula.value()), &f)?;
    }
    Ok(())
}
