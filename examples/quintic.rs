//! Counts the rational curves on the quintic threefold, from the differential equation of its mirror.
//!
//!     cargo run --release --example quintic
//!
//! The periods solve θ^4 y = 5 x (5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4) y, where θ = x d/dx. All four exponents at 0 are 0. If the
//! first two solutions are f and f log(x) + g, the mirror map is q = x exp(g/f). The Yukawa coupling
//! 5/((1 - 5^5 x) f^2 (θq/q)^3) is then 5 plus the sum of n_d d^3 q^d/(1 - q^d). See Candelas, de la Ossa, Green and Parkes,
//! *A pair of Calabi-Yau manifolds as an exactly soluble superconformal theory*.

use seriatim::text::Expression;
use seriatim::{DirichletSeries, Rationals, Result, Series, frobenius};

const EQUATION: &str = "x^3*(1 - 3125*x)*y''''(x) + x^2*(6 - 25000*x)*y'''(x) \
    + x*(7 - 45000*x)*y''(x) + (1 - 15000*x)*y'(x) - 120*y(x) = 0";

fn main() -> Result<()> {
    let equation = EQUATION.parse::<Expression>()?.to_differential_equation(&Rationals)?;
    let basis = frobenius::solutions(&equation)?;
    let (f, g) = (&basis.rational()[0].parts()[0], &basis.rational()[1].parts()[0]);
    let (x, ratio) = (Series::x(Rationals), g / f);
    let mirror = (&x * ratio.exp()).revert();
    println!("x = {}", format!("{mirror:.5}").replace('x', "q"));

    let slope = 1 + &x * ratio.derivative();
    let coupling = (5 / ((1 - 3125 * &x) * f * f * slope.pow(3))).compose(&mirror);
    // A Lambert series is a Dirichlet product with zeta, and s -> s + 3 divides by d^3.
    let numbers =
        (DirichletSeries::new(coupling - 5) / DirichletSeries::zeta(Rationals)).substitute(1, 3);
    for (count, degree) in numbers.coefficients(8)?.iter().zip(1..) {
        println!("degree {degree}: {count}");
    }
    assert_eq!(numbers.coefficient(3)?.to_string(), "317206375");
    Ok(())
}
