//! The zeros of the p-adic L-functions of all irregular pairs with p < 1000, and lambda at 3 for imaginary quadratic
//! fields.
//!
//!     cargo run --release --example iwasawa

use seriatim::iwasawa::{Character, kubota_leopoldt, s_of};
use seriatim::weierstrass::Preparation;
use seriatim::{BigInt, Qp, Rationals, Result, Series};

const PRIMES_BELOW: usize = 1000;
const DISCRIMINANTS_ABOVE: i64 = -1000;
const DIGITS: i64 = 6;

/// The pair (p, k) is irregular if p divides the Bernoulli number B_k, with k even and below p - 1.
fn irregular_pairs() -> Result<Vec<(Qp, usize)>> {
    let x = Series::x(Rationals);
    let bernoulli = (&x / (x.exp() - 1)).to_ordinary().coefficients(PRIMES_BELOW)?;
    let mut pairs = Vec::new();
    for (p, field) in (3..PRIMES_BELOW).filter_map(|p| Some((p, Qp::with_prime(p).ok()?))) {
        let is_irregular = |&k: &usize| bernoulli[k].numer() % p == BigInt::ZERO;
        pairs.extend((2..p - 1).step_by(2).filter(is_irregular).map(|k| (field.clone(), k)));
    }
    Ok(pairs)
}

fn main() -> Result<()> {
    let pairs = irregular_pairs()?;
    println!(
        "{} irregular pairs, with the first digits in base p of the zero of L_p(s, omega^k)",
        pairs.len()
    );
    println!("{:>4} {:>4} lambda  digits of s", "p", "k");
    for (field, k) in &pairs {
        let prepared =
            Preparation::new(&kubota_leopoldt(&Character::kronecker(1)?, *k as i64, field)?)?;
        for (zero, _) in prepared.factors()?.roots() {
            let digits: String =
                s_of(&zero).digits(0..DIGITS)?.iter().map(|d| format!(" {d:>3}")).collect();
            println!("{:>4} {k:>4} {:>6} {digits}", field.prime(), prepared.lambda());
        }
    }
    assert_eq!(pairs.len(), 81);

    println!(
        "\nthe imaginary quadratic fields with lambda above 1 at 3, and e and f for each factor"
    );
    println!("{:>5} lambda  factors", "D");
    let q3 = Qp::with_prime(3)?;
    // For D = -3 the character χ_D ω is trivial.
    for discriminant in (DISCRIMINANTS_ABOVE..-3).rev() {
        let Ok(character) = Character::kronecker(discriminant) else { continue };
        let prepared = Preparation::new(&kubota_leopoldt(&character, 1, &q3)?)?;
        assert!(discriminant != -239 || prepared.lambda() == 6);
        if prepared.lambda() > 1 {
            let factorization = prepared.factors()?;
            let kinds: Vec<_> = factorization
                .factors()
                .iter()
                .map(|f| (f.ramification(), f.residue_degree()))
                .collect();
            println!("{discriminant:>5} {:>6}  {kinds:?}", prepared.lambda());
        }
    }
    Ok(())
}
