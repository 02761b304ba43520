//! Jobs without a peer, whose cost must grow as their answer does.

use super::{PRIME, Work, count, words};
use seriatim::text::Expression;
use seriatim::weierstrass::Preparation;
use seriatim::*;

/// Each coefficient over Q_3 is read to so many digits.
const DIGITS: i64 = 20;

fn modular(name: &str, size: usize) -> Option<Work> {
    let formula: fn(Zmod, usize) -> Result<Series<Zmod>> = match name {
        "trees-by-closure" => |ring, _| {
            let polya = |a: Series<Zmod>| Series::sum(ring, 1, move |k| a.inflate(k) / k as i64);
            Ok(Series::recursive(ring, |a| polya(a.clone()).exp().shift(1)))
        },
        "continued-fraction" => {
            |ring, _| read("G(0) where G(k) = 1/(1-(k+1)*x-(k+1)*x^2*G(k+1))", ring)
        }
        "q-sum" => |ring, _| read("Sum_{n>=0} x^n/(x;x)_n", ring),
        "huge-power" => |ring, _| read("(1+x+x^2)^(10^18)", ring),
        "product-loop" => |ring, size| {
            let x = Series::x(ring);
            Ok((1..size as i64).fold(x.pow(0), |product, k| product * (1 + k * &x)))
        },
        "translation" => |ring, size| {
            let f =
                Series::polynomial(ring, (0..size as u64).map(|n| (n * n + 1) % PRIME).collect());
            Ok(f.compose(&(Series::x(ring) + 5)))
        },
        _ => return None,
    };
    Some(Box::new(move || words(formula(Zmod::new(PRIME)?, size)?.coefficients(size)?)))
}

fn read(text: &str, ring: Zmod) -> Result<Series<Zmod>> {
    text.parse::<Expression>()?.to_expansion(&ring)
}

/// The coefficients are read in ascending order. The digits of the unit rise with them.
fn padic(name: &str, size: usize) -> Option<Work> {
    let formula: fn(Qp, usize) -> Result<Series<Qp>> = match name {
        "padic-binomial" => |q3, _| "(1+x)^sqrt(7)".parse::<Expression>()?.to_padic_series(&q3),
        "inexact-inverse" => |q3, size| {
            let terms = (0..size as i64).map(|n| n * n + 1 + q3.big_o(DIGITS)).collect();
            Ok(Series::truncated(q3, terms).inverse())
        },
        "rising-unit" => |q3, _| {
            let f = "3*sqrt(1-4*x)+x^10/(1-x-x^2)".parse::<Expression>()?.to_padic_series(&q3)?;
            Ok(Preparation::new(&f)?.unit().clone())
        },
        _ => return None,
    };
    let is_rising = name == "rising-unit";
    Some(Box::new(move || {
        let f = formula(Qp::with_prime(3)?, size)?;
        for n in 0..size {
            f.coefficient(n)?.approximate(if is_rising { n as i64 + 1 } else { DIGITS })?;
        }
        count(size)
    }))
}

/// `None` unless the job is one of these.
pub fn work(name: &str, size: usize) -> Option<Work> {
    if name == "legendre" {
        return Some(Box::new(move || {
            let formula: Expression = "1/sqrt(1-2*t*x+x^2)".parse()?;
            count(formula.to_series(&PolyRing::new(Rationals, "t"))?.coefficients(size)?.len())
        }));
    }
    modular(name, size).or_else(|| padic(name, size))
}
