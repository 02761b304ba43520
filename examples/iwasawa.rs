//! The Iwasawa invariants and the zero of the 37-adic L-function of the character ω^32, from
//! Bernoulli numbers.
//!
//!     cargo run --release --example iwasawa
//!
//! There is a series f in Z_p[[T]] with f((1 + p)^s - 1) = L_p(s, ω^32), and at s = 1 - n with
//! n = 32 modulo p - 1 that value is -(1 - p^(n-1)) B_n / n. The polynomial through N of these
//! points differs from f by a multiple of the product of the T - T_k, which lies in (p, T)^N. So
//! its coefficient of T^j is that of f modulo p^(N - j).

use seriatim::weierstrass::Preparation;
use seriatim::{BigInt, BigRational, Poly, Qp, Rationals, Result, Ring, Series};

const P: i64 = 37;
const POINTS: usize = 8;

fn main() -> Result<()> {
    let (x, field) = (Series::x(Rationals), Qp::with_prime(P)?);
    let bernoulli = &x / (x.exp() - 1);

    let (mut through, mut vanishing) = (Poly::zero(Rationals), Poly::one(Rationals));
    for n in (32..).step_by(P as usize - 1).take(POINTS) {
        let b_over_n = bernoulli.coefficient(n)? * (1..n).map(BigInt::from).product::<BigInt>();
        let value = b_over_n * (BigInt::from(P).pow(n as u32 - 1) - 1);
        let point: BigRational = Rationals.int(1 + P).pow(1 - n as i32) - Rationals.one();
        let step = (value - through.evaluate(&point)) / vanishing.evaluate(&point);
        through += vanishing.scale(&step);
        vanishing *= Poly::new(Rationals, vec![-point, Rationals.one()]);
    }
    let known =
        |j: usize| field.rational(&through.coefficient(j)) + field.big_o((POINTS - j) as i64);
    let f = Series::truncated(field.clone(), (0..POINTS).map(known).collect());

    let prepared = Preparation::new(&f)?;
    println!("mu = {}, lambda = {}", prepared.mu(), prepared.lambda());
    println!(
        "digits of the polynomial that the data supports: {:?}",
        prepared.supported_digits(100)?
    );
    for (zero, _) in prepared.factors()?.roots() {
        println!("the zero is at T = {}", zero.approximate_at_most(100)?);
        let s = (1 + zero).log() / field.element(1 + P).log();
        println!("that is, at s = {}", s.approximate_at_most(100)?);
    }
    Ok(())
}
