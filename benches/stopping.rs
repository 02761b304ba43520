//! How late each kind of long work notices a deadline.
//!
//! `cargo bench --bench stopping` gives every job several deadlines and prints the longest overrun,
//! which includes freeing what the job had computed. An argument selects the jobs whose names contain it.

use seriatim::curve::{Center, Germ, Puiseux};
use seriatim::text::{Expression, Readable};
use seriatim::weierstrass::{MultiSeries, Preparation, prepare_filtered};
use seriatim::*;
use std::time::{Duration, Instant};

const DEADLINES_MS: [u64; 3] = [100, 700, 2500];

type Job = (&'static str, Box<dyn Fn() -> Result<()>>);

/// Names each expression, which must take longer than the last deadline.
macro_rules! jobs {
    ($($name:literal => $work:expr;)+) => {
        vec![$(($name, Box::new(move || $work.map(drop)) as Box<dyn Fn() -> Result<()>>)),+]
    };
}

fn series<R: Readable>(ring: &R, text: &str) -> Result<Series<R>> {
    text.parse::<Expression>()?.to_expansion(ring)
}

fn poly<R: Readable>(ring: &R, text: &str) -> Result<Poly<R>> {
    text.parse::<Expression>()?.to_polynomial(ring)
}

fn dense<R: Ring>(ring: R, length: usize, seed: i64) -> Poly<R> {
    let next = |n: &i64| Some((n * 48_271 + seed) % 2_147_483_647);
    Poly::from_integers(ring, std::iter::successors(Some(seed), next).take(length))
}

fn of_series() -> Vec<Job> {
    let words = || Zmod::new(998_244_353);
    jobs! {
        "power over Z" => series(&Integers, "(1 + x)^100000")?.coefficient(50_000);
        "equation over Z" => Series::recursive(Integers, |c| 1 + (c * c.inflate(2)).shift(1)).coefficient(200_000);
        "exp over Q" => series(&Rationals, "exp(tan(x))")?.coefficient(20_000);
        "product over Q" => series(&Rationals, "tan(x)*log(1 + x)")?.coefficient(30_000);
        "quotient mod p" => series(&words()?, "1/sqrt(eta(x))")?.coefficient(50_000_000);
        "reversion mod p" => series(&words()?, "revert(x/eta(x))")?.coefficient(5_000_000);
        "product over Q[t]" => series(&PolyRing::new(Rationals, "t"), "(1 + t/3 + x)^3000")?.coefficient(2000);
        "product over GF(q)" => series(&FiniteField::with_order(1024)?, "(1 + a*x + x^2)^(10^9 - 1)")?.coefficient(3_000_000);
        "product over Q_p" => series(&Qp::with_prime(5)?, "exp(x/3)^2")?.approximate_at_most(3000, 50);
        "infinite product" => Series::product(Integers, 1, |k| -Series::x(Integers).inflate(k)).coefficient(50_000);
        "far term over Z" => series(&Integers, "1/sqrt(1 - 6x + x^2)")?.far_coefficient(100_000_000);
        "far term mod p" => series(&Zmod::new((1 << 61) - 1)?, "1/sqrt(1 - 6x + x^2)")?.far_coefficient(1u64 << 43);
        "equation" => series(&Rationals, "(1 + x)^(1/3) + (1 + 2x)^(1/5) + (1 + 3x)^(1/7)")?.minimal_polynomial();
        "fraction" => series(&Rationals, "(1 + x)^20000/(1 - x^2)^10000")?.to_fraction();
        "factors" => series(&Integers, "49 + 21x + 2x^2 + 5x^3 + 3x^4")?.factor()?.compute(50_000_000);
        "unit" => series(&Integers, "6 + x")?.factor()?.unit().coefficient(300_000);
        "factors over Z[i]" => series(&NumberRing::gaussian(), "5 + x")?.factor()?.compute(5_000_000);
        "factors over Q[t]" => series(&PolyRing::new(Rationals, "t"), "t^2 + t^3 - x^2")?.factor()?.compute(20_000);
    }
}

fn of_padic_numbers() -> Vec<Job> {
    let q7 = || Qp::with_prime(7);
    jobs! {
        "p-adic exp" => (q7()?.element(7) / 3).exp().modulo(20_000_000);
        "p-adic log" => q7()?.element(3).log().modulo(20_000_000);
        "p-adic sin" => (q7()?.element(7) / 3).sin().modulo(2_000_000);
        "p-adic root" => q7()?.element(2).sqrt().modulo(300_000_000);
        "p-adic digits" => q7()?.element(-1).digits(0..50_000_000);
        "p-adic equation" => q7()?.recursive(|y| 1 + 7 * y * y).modulo(20_000_000);
        "gamma" => (Qp::with_prime(100_003)?.element(1) / 3).gamma().modulo(2000);
        "exp in an extension" => q7()?.extension(&poly(&Rationals, "w^3 - 7*w - 14")?, "w")?.generator().exp().modulo(3_000_000);
        "L-function" => iwasawa::kubota_leopoldt(&iwasawa::Character::kronecker(-239)?, 1, &q7()?)?.coefficient(1)?.modulo(8000);
        "roots" => local::roots(&poly(&Integers, "x^1000000 + x - 3")?, &Qp::with_prime((1u64 << 61) - 1)?);
        "evaluation" => q7()?.embed(&series(&Integers, "sqrt(1 - 4x)")?)?.evaluate(&q7()?.element(7)).modulo(100_000);
        "local factors" => local::factor(&poly(&Integers, "x^200 + x + 7")?, &q7()?)?.compute(1_000_000);
        "factors together" => local::factor(&poly(&Integers, "x^400 + x + 7")?, &Qp::with_prime(101)?)?.compute(24_000);
        "local structure" => local::factor(&poly(&Integers, "x^20000 + x + 3")?, &q7()?);
        "preparation" => Preparation::new(&q7()?.embed(&series(&Integers, "7*sqrt(1 - 4x)*eta(x) + x^2")?)?)?.unit().approximate_at_most(9, 50_000);
        "formula" => lagrange::RootFormula::hensel(&poly(&Integers, "x^3 + x + 7")?, &q7()?, 0)?.value().modulo(5000);
        "explicit factors" => lagrange::explicit_factorization(&series(&Integers, "49 - x^2")?, &q7()?.element(7))?.1.coefficient(2000);
    }
}

fn of_polynomials() -> Vec<Job> {
    let large = || PrimeField::new((BigInt::from(1) << 521) - 1);
    let plane = |text: &str| text.parse::<Expression>()?.to_plane_curve(&Rationals);
    jobs! {
        "decimal" => Integers.parse(&"7".repeat(200_000_000));
        "integer gcd" => Integers.gcd(&((BigInt::from(1) << 200_000_000) / 7), &Integers.parse(&"12345".repeat(9_000_000))?);
        "integer root" => Integers.try_root(&(BigInt::from(3) << 1_000_000_000), 3);
        "primality" => PrimeField::new((BigInt::from(1) << 86_243) - 1);
        "gcd mod p" => dense(large()?, 30_000, 1).gcd(&dense(large()?, 30_000, 2));
        "resultant" => dense(Integers, 1500, 1).resultant(&dense(Integers, 1500, 2));
        "factoring mod p" => dense(large()?, 1500, 1).factor();
        "factoring over Z" => (dense(Integers, 4000, 1) * dense(Integers, 4000, 2)).factor();
        "factoring over Q[t]" => poly(&PolyRing::new(Rationals, "t"), "((x + t)^260 + t^70 + 3)*((x - t)^250 + t^9*x + 1)")?.factor();
        "factoring over Z[i]" => dense(NumberRing::gaussian(), 1500, 1).factor();
        "finite field" => FiniteField::with_order(BigInt::from(u64::MAX - 58).pow(1021));
        "Kuo" => Germ::from(plane("(y - x*y - 3*x + y^2)^2 - x^20001")?).primality();
        "singularity" => Germ::from(plane("(y - x*y - 3*x + y^2)^2 - x^20001")?).singularity();
        "Puiseux" => Puiseux::new(&plane("y^3 - x^2 - x^3*y + x*y^2")?, &Center::origin())?.expansions()[0].series().coefficient(50_000);
        "genus" => seriatim::curve::Projective::new(&plane("(x + 2*y + 3)^40 + (5*x - y + 1)^39*y + x^7 + 1")?)?.genus();
        "lazy germ" => Germ::from_fn(Rationals, |i, j| Rationals.int((i + j) as i64)).truncate(20_000);
        "several variables" => {
            let ring = MultiSeries::new(Rationals, 3);
            prepare_filtered(&ring, &Series::polynomial(ring.clone(), [vec![ring.variables()[0].clone(), ring.one()], ring.variables()].concat()), 1, 200)
        };
    }
}

fn main() {
    let selected =
        std::env::args().nth(1).filter(|name| !name.starts_with('-')).unwrap_or_default();
    let all = [of_series(), of_padic_numbers(), of_polynomials()].into_iter().flatten();
    for (name, work) in all.filter(|(name, _)| name.contains(&selected)) {
        let overrun = |milliseconds| {
            let deadline = Instant::now() + Duration::from_millis(milliseconds);
            let outcome = Budget::new().with_deadline(deadline).run(&work);
            (deadline.elapsed(), outcome.err().map(|error| error.kind()))
        };
        let runs = DEADLINES_MS.map(overrun);
        let longest = runs.iter().map(|(late, _)| *late).max().unwrap_or_default();
        let stopped = runs.iter().all(|(_, kind)| *kind == Some(ErrorKind::Cancelled));
        let remark = if stopped { String::new() } else { format!("  ended otherwise: {runs:?}") };
        println!("{name:24}{:6} ms{remark}", longest.as_millis());
    }
}
