//! Values and zeros of series. `cargo bench --bench analysis` prints a table for docs/performance.md, with gp if it is installed.

use seriatim::text::Expression;
use seriatim::weierstrass::Disc;
use seriatim::*;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

const DIGITS: usize = 1000;
const OF_J: &str = "revert(x*eta(x)^24/(1 + 240*Sum_{n>=1} sigma_3(n)*x^n)^3)";
const WITH_ZEROS: [(&str, u32, i64); 3] = [
    ("polylog(2, x) - 15", 5, 1),
    ("sin(5*x)/x - 5*x", 5, 0),
    ("integral((9 + x)/sqrt(x^6 + 8*x^5 + 22*x^4 + 22*x^3 + 5*x^2 + 6*x + 1))/x", 3, 1),
];

/// The least of three times, in milliseconds.
fn timed(work: impl Fn() -> Result<BigInt>) -> Result<(BigInt, f64)> {
    let mut best = (BigInt::ZERO, f64::INFINITY);
    for _ in 0..3 {
        let start = Instant::now();
        best = (work()?, best.1.min(1e3 * start.elapsed().as_secs_f64()));
    }
    Ok(best)
}

/// The value in Z_5 of an expression of gp, and its mean time over some runs.
fn in_gp(expression: &str, runs: usize) -> Option<(BigInt, f64)> {
    let mut gp = Command::new("gp")
        .args(["-q", "-s", "1G"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    let script = format!(
        "s = getwalltime(); for(i = 1, {runs}, a = {expression}); printf(\"%d %.2f\", lift(a + O(5^{DIGITS})), (getwalltime() - s)/{runs}.)"
    );
    writeln!(gp.stdin.take()?, "{script}").ok()?;
    let output = String::from_utf8(gp.wait_with_output().ok()?.stdout).ok()?;
    let (value, time) = output.trim().split_once(' ')?;
    Some((value.parse().ok()?, time.parse().ok()?))
}

fn row(name: &str, (ours, time): (BigInt, f64), other: &str, theirs: Option<(BigInt, f64)>) {
    let Some((value, their_time)) = theirs else {
        return println!("| {name} | {time:.1} ms | | |");
    };
    assert_eq!(ours, value);
    println!("| {name} | {time:.1} ms | {other}: {their_time:.1} ms | {:.3} |", time / their_time);
}

fn main() -> Result<()> {
    set_threads(1);
    let number = |text: &str, p, digits| {
        timed(|| text.parse::<Expression>()?.to_padic(&Qp::with_prime(p)?)?.modulo(digits))
    };
    println!("| job | time | against | ratio |\n|---|---|---|---|");
    let tate = || number(&format!("compose({OF_J}, 5/16)"), 5, DIGITS);
    let by_series = format!(
        "subst(truncate(serreverse(1/ellj(x + O(x^{})))), x, 5/16 + O(5^{DIGITS}))",
        DIGITS + 2
    );
    row("Tate's q for j = 16/5", tate()?, "gp, `serreverse`", in_gp(&by_series, 1));
    let by_means = format!("ellinit(ellfromj(16/5), O(5^{})).tate[3]", DIGITS + 8);
    row("the same", tate()?, "gp, `E.tate`", in_gp(&by_means, 200));
    for (text, p, radius) in WITH_ZEROS {
        let series = || text.parse::<Expression>()?.to_padic_series(&Qp::with_prime(p)?);
        let (zero, time) =
            timed(|| Disc::new(&series()?, radius.into())?.roots()?[0].0.modulo(DIGITS))?;
        let (_, of_value) =
            timed(|| series()?.evaluate(&Qp::with_prime(p)?.element(zero.clone())).modulo(DIGITS))?;
        row(
            &format!("a zero of `{text:.24}` in Q_{p}"),
            (zero.clone(), time),
            "one value there",
            Some((zero, of_value)),
        );
    }
    let layer = "resultant(((1 + T)^81 - 1)/((1 + T)^27 - 1), kubota_leopoldt(-239, 1))";
    row(
        "20 digits of the norm of an L-value at a root of unity of order 81",
        number(layer, 3, 20)?,
        "",
        None,
    );
    let in_field = timed(|| {
        let field = Qp::with_prime(3)?.extension(&"x^54 + x^27 + 1".parse()?, "w")?;
        let value = "compose(kubota_leopoldt(-239, 1), w - 1)".parse::<Expression>()?;
        value.to_element(&field)?.norm().modulo(20)
    })?;
    row("the same, by `norm` in the field of degree 54", in_field, "", None);
    Ok(())
}
