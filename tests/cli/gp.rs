//! What `--format gp` prints is pasted into gp, which compares the values with its own.

use crate::{feed, json, text};
use std::io::Write;
use std::process::{Command, Stdio};

/// `same` compares two series or p-adic numbers, and their precisions.
const PRELUDE: &str = r#"
same(a, b) = a == b && type(a) == type(b) && variable(a) == variable(b) && serprec(a, variable(a)) == serprec(b, variable(b));
digits_of(a, p) = apply(c -> padicprec(c, p), Vecrev(lift(a)));
"#;

/// Whether gp is installed. If it is not, this says how many claims go unchecked.
fn has_gp(claims: usize) -> bool {
    let is_found = Command::new("gp").arg("--version").output().is_ok();
    if !is_found {
        // The harness would hide what eprintln! prints.
        let note = format!("skipped {claims} claims: gp is not installed\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    is_found
}

/// Pastes the answer into a new session, where the claim must then hold.
fn confirm(line: &str, claim: &str) {
    let mut gp = Command::new("gp");
    gp.args(["-q", "-f", "-s", "100000000"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let pasted = text(&format!("{line} --format gp"));
    let run = feed(gp, format!("{PRELUDE}{pasted}print({claim})\n").as_bytes());
    assert!(
        run.out == "1\n" && run.err.is_empty(),
        "{line}\n{pasted:.2000}{claim}\n{}{:.2000}",
        run.out,
        run.err
    );
}

fn confirm_all(cases: &[(&str, &str)]) {
    if has_gp(cases.len()) {
        cases.iter().for_each(|(line, claim)| confirm(line, claim));
    }
}

#[test]
fn an_expansion_is_the_series_that_gp_finds() {
    confirm_all(&[
        ("expand exp(q)", "same(f, exp(x + O(x^10)))"),
        ("expand cot(x) --terms 4", "same(f, cotan(x + O(x^9)) + O(x^4))"),
        ("expand 1/x^3 --terms 0", "same(f, x^-3 + O(x^0))"),
        ("expand log(x) --at 1", "same(f, log(abscissa + O(T^10)))"),
        ("expand 1/x --at -1/2", "abscissa == T - 1/2 && same(f, 1/abscissa + O(T^10))"),
        (
            "expand x^2/(1+x) --at infinity",
            "abscissa == 1/T && same(f, abscissa^2/(1 + abscissa) + O(T^10))",
        ),
        ("expand sin(sqrt(x)) --terms 3", "abscissa == T^2 && same(f, sin(T + O(T^6)))"),
        ("expand x^(1/2)+x^(-1/3) --terms 1", "abscissa == T^6 && same(f, T^3 + T^-2 + O(T^6))"),
        (
            "expand sqrt(1+x) --at infinity --terms 2",
            "abscissa == T^-2 && f^2 == 1 + abscissa && serprec(f, T) == 4",
        ),
        ("expand 1/(x-T) --at 1 --terms 3", "same(f, 1/(abscissa - T) + O(T_^3))"),
        ("expand 1/(1-x*q) --variable q", "same(f, 1/(1 - x*q + O(q^10))) && polcoef(f, 2) == x^2"),
        ("expand 1/(x-q) --variable q --ring GF(3)", "same(f, Mod(1, 3)/(x - q + O(q^10)))"),
        ("expand 1/(1-x*f) --variable f", "same(f, 1/(1 - x*f_ + O(f_^10)))"),
        ("expand 1/(1-x*theta) --variable theta", "same(f, 1/(1 - x*theta_ + O(theta_^10)))"),
        (
            "expand E.g.f.:exp(a*x) --ring GF(5) --terms 4",
            "sequence === Mod(1, 5)*[1, a, a^2, a^3]",
        ),
        ("expand 1/(1+x) --terms 20000", "same(f, 1/(1 + x + O(x^20000)))"),
        ("expand 1/x/(1+x) --terms 3999", "same(f, 1/x/(1 + x + O(x^4000)))"),
    ]);
}

#[test]
fn a_parameter_may_have_any_name() {
    const CLAIMS_PER_NAME: usize = 4;
    let names =
        "t y f u a c P U q r mu T sigma theta gamma eta omega psi I Pi ξ θ Vec sequence product";
    if !has_gp(CLAIMS_PER_NAME * names.split(' ').count()) {
        return;
    }
    for name in names.split(' ') {
        // The parameter is the one variable of a coefficient.
        let ring = format!("--ring GF(5)[{name}]");
        let expand = format!("expand E.g.f.:1/(1-{name}*x) {ring} --terms 4");
        confirm(
            &expand,
            "my(v = variable(polcoef(f, 1))); same(f, Mod(1, 5)/(1 - v*x + O(x^4))) && sequence[3] == 2*v^2",
        );
        let factor = format!("factor ({name}+x)*({name}+1+x^2)*(1+{name}*x) {ring}");
        confirm(
            &factor,
            "my(v = variables(product)[2]); product == (v + x)*(v + 1 + x^2)*(1 + v*x)",
        );
        let prepare = format!("prepare {name}+x+x^2 -p {name} {ring} --digits 4");
        confirm(
            &prepare,
            "my(v = variables(P)[2]); U*P == v + x + x^2 && serprec(polcoef(P, 0), v) == 4",
        );
        let divide = format!("divide 1/(1-x) {name}+x -p {name} {ring} --digits 4");
        confirm(&divide, "my(v = variable(r)); q*(v + x) + r == 1/(1 - x) && serprec(r, v) == 4");
    }
    confirm(
        "expand 1+(a(1)+2*a[1]+3*a_1+4*O)*x --terms 2",
        "vecsort(apply(v -> polcoef(polcoef(f, 1), 1, v), variables(f)[^1])) == [1, 2, 3, 4]",
    );
}

#[test]
fn a_generator_is_a_root_of_its_polynomial() {
    confirm_all(&[
        ("expand 1/(1-i*x) --ring Q(i)", "i^2 == -1 && same(f, 1/(1 - i*x + O(x^10)))"),
        (
            "expand 1/(1-(i+t)*x) --ring Q(i)",
            "polcoef(polcoef(f, 2), 1, t) == 2*i && type(polcoef(f, 2)) == \"t_POL\"",
        ),
        (
            "expand 1/(1-y*x*q) --variable q --ring Q[y]/(y^2-2)",
            "polcoef(polcoef(f, 3), 3, x) == 2*y && y^2 == 2",
        ),
        ("expand 1/(1-f*x) --ring Q[f]/(f^3-2)", "f_^3 == 2 && same(f, 1/(1 - f_*x + O(x^10)))"),
        (
            "expand 1/(1-eta*x) --ring Z[eta]/(eta^2-eta-1)",
            "eta_^2 == eta_ + 1 && same(f, 1/(1 - eta_*x + O(x^10)))",
        ),
        ("expand 1/(t+a-x) --ring GF(9) --terms 4", "a^2 == -1 && f*(t + a - x) == 1"),
        ("coefficient 1/(1-a*x) --ring GF(8) --index 5", "a == a_^5 && fforder(a_) == 7"),
        ("coefficient 1/(1-2x) --ring Z/12 --index 5", "a === Mod(32, 12)"),
        ("factor 10+u*x-x^2 --ring Z[u]/(u^2+1)", "same(product, 10 + u_*x - x^2 + O(x^10))"),
        ("factor t*(t+a)+a*x-x^2 --ring GF(9)[t]", "product == t*(t + a) + a*x - x^2"),
    ]);
}

#[test]
fn a_local_value_keeps_its_precision() {
    confirm_all(&[
        ("padic log(8)/7^3 -p7 --digits 5", "a === log(8 + O(7^8))/7^3"),
        (
            "roots x^2-17 -p2 --digits 9",
            "#roots == 2 && r1 == -r2 && r1^2 == 17 && padicprec(r1, 2) == 9",
        ),
        ("factor-local 2x^3-x^2+2 -p2", "product == 2*x^3 - x^2 + 2 && padicprec(f2, 2) == 20"),
        (
            "prepare 10+5T+25T^2+5T^3 -p2 --zeros",
            "2^mu*U*P == 10 + 5*x + 25*x^2 + 5*x^3 && lambda == 1 && subst(P, x, r1) == 0",
        ),
        ("divide 1/(1-x) 5+x^2 -p5", "q*(5 + x^2) + r == 1/(1 - x)"),
        (
            "padic 1/(1+w) -p3 --extension w^2-3 --digits 4",
            "a*(1 + w) == 1 && digits_of(a, 3) == [4, 4]",
        ),
        ("padic 0 -p3 --extension w^3-3 --digits 4", "a == 0 && digits_of(a, 3) == [4, 4, 4]"),
        (
            "padic 1/(1+a) -p3 --extension 2a^2-1/3 --digits 4",
            "a == 1/(1 + a_) && digits_of(a, 3) == [4, 4]",
        ),
        (
            "roots x^2+x+1 -p5 --extension w^2+3",
            "r1^2 + r1 + 1 == 0 && r1*r2 == 1 && digits_of(r2, 5) == [20, 20]",
        ),
        ("factor-local 2x^4-14 -p7 --extension c^2-7", "product == 2*x^4 - 14 && c_^2 == 7"),
        ("prepare zeta+x+x^2 -p3 --extension zeta^2-3", "U*P == zeta_ + x + x^2"),
        ("divide 1/(1-x) q+x -p3 --extension q^2-3", "q*(q_ + x) + r == 1/(1 - x)"),
        ("padic 1/(1+i) -p3 --ring Z[i] --digits 4", "a*(1 + i) == 1 && digits_of(a, 3) == [4, 4]"),
        ("padic 1/(t-t^2) -p t --ring Q[t] --digits 4", "same(a, 1/(t - t^2) + O(t^4))"),
        // Here gp gets the residue.
        ("padic 1/t -p t-1 --ring Q[t] --digits 4", "Mod(a*t, (t - 1)^4) == 1"),
        ("padic 1/3 -p 1+i --ring Z[i] --digits 4", "norm(3*a - 1) % 2^4 == 0"),
    ]);
}

#[test]
fn equations_and_curves_hold() {
    confirm_all(&[
        ("equation sqrt(1+x*q) --variable q", "polynomial == y^2 - 1 - x*q"),
        (
            "equation sqrt(1+sigma*t) --variable t --ring GF(3)",
            "polynomial == y^2 - 1 - sigma_*x + 3",
        ),
        ("guess 1,1,2,3,5,8,13,21", "found == \"rational\" && same(f, 1/(1 - x - x^2) + O(x^10))"),
        ("guess sqrt(2)+1/3 -p7", "subst(P, x, sqrt(2 + O(7^20)) + 1/3) == 0"),
        ("equal sqrt(x) 0", "!equal && first_difference == 1/2"),
        ("irreducible 4+x^2 --explain", "verdict == \"irreducible\""),
        (
            "puiseux (y^2-x^3)*(y^2-2x^2-x^3) --factors",
            "variable(y1) == T && variable(y2) == T && subst(f1*f2, y, 1) == (1 - t^3)*(1 - 2*t^2 - t^3)",
        ),
        ("puiseux (y^2-2x^2)^2-3x^6", "(y1^2 - 2*x1^2)^2 == 3*x1^6 && serprec(y1, T) == 11"),
        ("puiseux y^2-2x^3-17 --at infinity", "y1^2 == 2*x1^3 + 17"),
        ("puiseux x*y^2-x-1 --at -1", "x1*y1^2 == x1 + 1"),
        ("runge y^2-x^4-x-1", "runge && degrees_at_infinity == [1, 1]"),
        ("curve y^2-x^5-x --all", "genus == 2 && degree == 5"),
    ]);
    let line = "curve (x^2-y^3)^2+x*y^5 --explain";
    let answer = json(line);
    let claim = format!("milnor == {} && semigroup == {}", answer["milnor"], answer["semigroup"]);
    confirm_all(&[(line, &claim)]);
}
