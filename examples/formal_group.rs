//! The formal group of an elliptic curve, and that of Lubin and Tate, with [p] and its Weierstrass polynomial.
//!
//!     cargo run --release --example formal_group

use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::weierstrass::Preparation;
use seriatim::{Integers, Qp, Result, Ring, Series};

/// The law of y^2 + a1 x y + a3 y = x^3 + a2 x^2 + a4 x + a6 in the parameter -x/y. See Silverman, *The Arithmetic of Elliptic
/// Curves*, chapter IV.
fn elliptic_law([a1, a2, a3, a4, a6]: [i64; 5]) -> Result<MultivariateSeries<Integers>> {
    let z = Series::x(Integers);
    let w = Series::recursive(Integers, |v| {
        // This is -1/y over z^3.
        1 + (a1 + a2 * &z) * &z * v + (a3 + a4 * &z) * z.pow(3) * v * v + a6 * z.pow(6) * v.pow(3)
    })
    .shift(3);
    let plane = Variables::new(Integers, &["s", "t"])?;
    let [s, t] = plane.generators().try_into().expect("there are two");
    // The chord w = slope z + height meets the curve a third time, and the sum is the negative of that point.
    let slope = (t.apply(&w) - s.apply(&w)) / (&t - &s);
    let height = s.apply(&w) - &slope * &s;
    let above =
        a1 * &slope + a3 * slope.pow(2) + (a2 + 2 * a4 * &slope + 3 * a6 * slope.pow(2)) * &height;
    let third = -&s - &t - above / (1 + a2 * &slope + a4 * slope.pow(2) + a6 * slope.pow(3));
    Ok(&third / (a1 * &third + a3 * (&slope * &third + &height) - 1))
}

/// The sum of n copies of a point.
fn multiple<R: Ring>(law: &MultivariateSeries<R>, n: usize) -> Result<Series<R>> {
    let t = Variables::new(law.variables().ring().clone(), &["t"])?.generators().remove(0);
    Ok((1..n).fold(t.clone(), |sum, _| law.compose(&[sum, t.clone()])).restrict("t"))
}

fn is_associative<R: Ring>(law: &MultivariateSeries<R>, degree: usize) -> Result<bool> {
    let space = Variables::new(law.variables().ring().clone(), &["a", "b", "c"])?;
    let [a, b, c] = space.generators().try_into().expect("there are three");
    let add =
        |f: &MultivariateSeries<R>, g: &MultivariateSeries<R>| law.compose(&[f.clone(), g.clone()]);
    add(&add(&a, &b), &c).agrees_to(&add(&a, &add(&b, &c)), degree)
}

fn elliptic() -> Result<()> {
    let law = elliptic_law([0, 0, 1, -1, 0])?;
    println!("y^2 + y = x^3 - x has the law\n  {law:.7}");
    assert!(is_associative(&law, 10)? && is_associative(&elliptic_law([1, 2, 3, 4, 5])?, 10)?);
    // The curve is supersingular at 2 and 3, and ordinary at 5.
    for (p, height) in [(2usize, 2), (3, 2), (5, 1)] {
        let times_p = multiple(&law, p)?;
        let prepared = Preparation::new(&Qp::with_prime(p)?.embed(&times_p)?)?;
        println!(
            "[{p}] = {times_p:.8}\n  has the Weierstrass polynomial {:.3}",
            prepared.polynomial()
        );
        assert_eq!(prepared.lambda(), p.pow(height));
    }
    Ok(())
}

fn lubin_tate() -> Result<()> {
    let field = Qp::with_prime(3)?;
    let (x, root) = (Series::x(field.clone()), field.element(7).sqrt());
    let frobenius = x.scale(&(3 * &root)) + x.pow(3);
    let plane = Variables::new(field.clone(), &["s", "t"])?;
    let [s, t] = plane.generators().try_into().expect("there are two");

    // The law is the one series s + t + ... that commutes with this lift of Frobenius.
    let (f, images) = (frobenius.clone(), [s.apply(&frobenius), t.apply(&frobenius)]);
    let law = plane.implicit(&(&s + &t), 2, move |law| law.compose(&images) - law.apply(&f));
    println!(
        "\nthe law of Lubin and Tate for 3 sqrt(7) x + x^3 has at s^2 t the coefficient\n  {:.8}",
        law.coefficient(&[2, 1])?
    );

    // So is multiplication by any number of Z_3.
    let line = Variables::new(field.clone(), &["t"])?;
    let times = |a| {
        let (f, t) = (frobenius.clone(), line.generators().remove(0));
        line.implicit(&t.scale(&a), 2, move |g| g.compose(&[t.apply(&f)]) - g.apply(&f))
            .restrict("t")
    };
    let (by_root, by_three) = (times(root), multiple(&law, 3)?);
    println!("[sqrt(7)] has at x^3 the coefficient\n  {:.8}", by_root.coefficient(3)?);
    let pairs = [
        (by_root.compose(&by_root), multiple(&law, 7)?),
        (times(field.element(3)), by_three.clone()),
    ];
    for (left, right) in pairs {
        for (a, b) in left.coefficients(8)?.iter().zip(right.coefficients(8)?) {
            assert_eq!(a.modulo(10)?, b.modulo(10)?);
        }
    }

    // The coefficients are integral by the theorem of Lubin and Tate.
    let prepared = Preparation::with_mu(&by_three, 0)?;
    println!("[3] has the Weierstrass polynomial {:.4}", prepared.polynomial());
    // Its roots are those of the lift of Frobenius.
    assert_eq!(
        prepared.polynomial().coefficient(1).modulo(4)?,
        frobenius.coefficient(1)?.modulo(4)?
    );
    Ok(())
}

fn main() -> Result<()> {
    elliptic()?;
    lubin_tate()
}
