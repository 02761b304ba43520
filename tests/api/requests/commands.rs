//! The commands as library functions: their reports, and that what they print reads back.

use crate::support::*;
use proptest::prelude::*;
use serde_json::{Value, json};
use seriatim::command::{Command, Datum, Format, Report, Request};
use seriatim::text::Expression;
use seriatim::*;

pub fn try_ask(request: &Request, text: &str) -> Result<Report> {
    request.answer(&request.read(text)?)
}

pub fn ask(request: &Request, text: &str) -> Report {
    try_ask(request, text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn data(report: &Report) -> Value {
    serde_json::from_str(&report.render(Format::Json)).unwrap()
}

pub fn over(command: Command, ring: &str) -> Request {
    Request::new(command).with_ring(ring.parse().unwrap())
}

fn at(command: Command, p: u32) -> Request {
    Request::new(command).with_prime(&p.to_string())
}

/// The lines of the text view that give a formula whose name starts so.
fn formulas(report: &Report, stem: char) -> Vec<String> {
    let is_formula =
        |line: &&str| line.starts_with(stem) && line.find(" = ").is_some_and(|at| at < 4);
    report.render(Format::Text).lines().filter(is_formula).map(String::from).collect()
}

/// A line without its name and its note.
fn body(line: &str) -> &str {
    line.split_once(" = ").unwrap().1.split('#').next().unwrap().trim()
}

/// A ring, a prime of it, and another element.
fn domain() -> impl Strategy<Value = [&'static str; 3]> {
    prop::sample::select(vec![
        ["Z", "2", "3"],
        ["Z", "5", "-1"],
        ["Q[t]", "t", "1/2"],
        ["Q[t]", "t^2+1", "t"],
        ["GF(9)[t]", "t+a", "a"],
        ["Z[i]", "1+i", "i"],
        ["Z[w]/(w^2-2)", "3", "w"],
    ])
}

/// A monic polynomial over that ring, whose constant term is a multiple of the prime.
fn polynomial([_, prime, other]: [&str; 3], c: &[i64]) -> String {
    format!(
        "({prime})*(1+({prime})*({}))+(({})*({other})+({}))*x+({})*({prime})*x^2+x^3",
        c[0], c[1], c[2], c[3]
    )
}

properties! {
    #![proptest_config(seeded(28))]

    #[test]
    fn series_read_back(domain in domain(), c in small_integers(4..5)) {
        let (f, expand) = (polynomial(domain, &c), over(Command::Expand, domain[0]).with_terms(Some(5)));
        let again = |line: &str| data(&ask(&expand, line))["coefficients"].clone();
        let expansion = ask(&expand, &format!("({f})/(1-x)"));
        prop_assert_eq!(&again(&formulas(&expansion, 'f')[0]), &data(&expansion)["coefficients"]);

        let factors = ask(&over(Command::Factor, domain[0]).with_terms(Some(5)), &f);
        prop_assert_eq!(&again(&formulas(&factors, 'u')[0]), &data(&factors)["unit"]);
        let lines = formulas(&factors, 'f');
        prop_assert!(!lines.is_empty());
        for (n, line) in lines.iter().enumerate() {
            prop_assert_eq!(&again(line), &data(&factors)["factors"][n]["coefficients"]);
            let verdict = try_ask(&over(Command::Irreducible, domain[0]), line);
            prop_assert_eq!(&data(&verdict?)["verdict"], "irreducible");
        }
    }

    #[test]
    fn local_answers_read_back(domain in domain(), c in small_integers(4..5)) {
        let request = |command| over(command, domain[0]).with_prime(domain[1]).with_terms(Some(3));
        let (f, first) = (polynomial(domain, &c), |command| request(command).with_digits(12));
        for line in formulas(&ask(&first(Command::FactorLocal), &f), 'f') {
            let again = formulas(&ask(&request(Command::FactorLocal), &line), 'f');
            prop_assert_eq!(again.len(), 1, "{}", line);
            let is_linear = !body(&line).contains("x^");
            let roots = formulas(&ask(&request(Command::Roots), &line), 'r');
            prop_assert_eq!(roots.len(), usize::from(is_linear));
            prop_assert!(!is_linear || body(&again[0]) == body(&line));
        }
        for line in formulas(&ask(&first(Command::Roots), &f), 'r') {
            let again = formulas(&ask(&request(Command::Padic), &line), 'a');
            prop_assert_eq!(body(&again[0]), body(&line));
        }
        let prepared = formulas(&ask(&first(Command::Prepare), &f), 'P');
        prop_assert_eq!(&formulas(&ask(&request(Command::Prepare), &prepared[0]), 'P'), &prepared);

        let division = ask(&first(Command::Divide).with_divisor(&f), "1/(1-x)");
        let remainder = formulas(&division, 'r');
        let again = ask(&first(Command::Divide).with_divisor(&f), &remainder[0]);
        prop_assert_eq!(formulas(&again, 'r'), remainder);
    }

    #[test]
    fn expansions_read_back_as_points_of_the_curve(a in 1..5i64, b in 1..4i64, n in 1..4i64) {
        let curve = format!("y^2 - {a}*x^{} - {b}*x^9*y", 2 * n + 1);
        let report = ask(&Request::new(Command::Puiseux).with_terms(Some(4)), &curve);
        let [x, y] = ['x', 'y'].map(|name| formulas(&report, name)[0].parse::<Series<Rationals>>().unwrap());
        let defect = &y * &y - a * x.pow(2 * n + 1) - b * x.pow(9) * &y;
        prop_assert!(defect.truncate(defect.known_terms(99)?)?.is_zero());
        prop_assert!(defect.known_terms(99)? >= 4);
    }

    #[test]
    fn the_erased_ring_agrees_with_the_ring_it_holds(c in small_integers(4..5)) {
        fn agree<R: Pid + text::Readable>(ring: &R, name: &str, f: &str) {
            let factors = f.parse::<Expression>().unwrap().to_series(ring).unwrap().factor().unwrap();
            let report = ask(&over(Command::Factor, name).with_short_form(false), f);
            let lines = formulas(&report, 'f');
            assert_eq!(lines.len(), factors.factors().len());
            for (line, factor) in lines.iter().zip(factors.factors()) {
                let printed = line.parse::<Expression>().unwrap().to_series(ring).unwrap();
                assert!(printed.agrees_to(factor.series(), 10).unwrap(), "{f}");
            }
        }
        agree(&PolyRing::new(Rationals, "t"), "Q[t]", &polynomial(["", "t^2-t", "t"], &c));
        agree(&NumberRing::gaussian(), "Z[i]", &polynomial(["", "3+i", "i"], &c));
    }
}

#[test]
fn each_value_gets_the_digits_that_the_input_supports() {
    let precisions = |report: Report| -> Vec<i64> {
        data(&report)["roots"]
            .as_array()
            .unwrap()
            .iter()
            .map(|root| root["precision"].as_i64().unwrap())
            .collect()
    };
    assert_eq!(precisions(ask(&at(Command::Roots, 7), "x^2 - 2 + O(7^90)")), [90, 90]);
    let mut unequal =
        precisions(ask(&at(Command::Roots, 5), "x^2 - (1 + O(5^3))*x + 5^9 + O(5^30)"));
    unequal.sort_unstable();
    assert_eq!(unequal, [3, 12]);
    assert_eq!(data(&ask(&at(Command::Padic, 5), "1/(5 + O(5^33))"))["precision"], 31);
    let division = ask(&at(Command::Divide, 5).with_divisor("5 + O(5^50) + x"), "1 + x");
    assert_eq!(data(&division)["remainder_precision"], json!([50]));
}

#[test]
fn the_decided_part_of_an_answer_is_kept() {
    let report = ask(&at(Command::Roots, 5), "(x - 1)*(x^2 + O(5^4))");
    assert_eq!(data(&report)["roots"].as_array().unwrap().len(), 1);
    assert!(report.caveat().unwrap().is_undecided() && report.field("error").is_some());

    let report = ask(&Request::new(Command::Expand), "1 + 2x + O(x^2)");
    assert_eq!(data(&report)["coefficients"], json!(["1", "2"]));
    assert_eq!(report.caveat().unwrap().kind(), ErrorKind::Precision);
    assert!(try_ask(&at(Command::Roots, 5), "x^2 + O(5^4)").unwrap_err().is_undecided());
}

#[test]
fn every_typed_term_is_checked_however_few_are_asked_for() {
    let brief = |request: Request| request.with_terms(Some(1));
    let cases = [
        (brief(at(Command::Prepare, 5)).with_mu(1), "5*sqrt(1 - 4x) + x^300"),
        (brief(at(Command::Divide, 5)).with_divisor("5 + x"), "exp(Sum_{k>=1} x^k/k) + x^900/5"),
        (brief(Request::new(Command::Factor)), "2*sqrt(1 - 4x) + x + x^200/3"),
        (brief(Request::new(Command::Factor)).with_content("2"), "2*sqrt(1 - 4x) + x^200"),
        (brief(Request::new(Command::Irreducible)), "2 + x + x^70/3 + O(x^99)"),
    ];
    for (request, text) in cases {
        assert!(try_ask(&request, text).is_err_and(|error| !error.is_undecided()), "{text}");
    }
}

#[test]
fn every_command_takes_definitions() {
    use Command::*;
    let all = [
        Factor,
        Irreducible,
        FactorLocal,
        Roots,
        Expand,
        Prepare,
        Divide,
        Curve,
        Puiseux,
        Runge,
        Padic,
    ];
    for command in all {
        let text = match command {
            Curve | Puiseux | Runge => "y^2 - x^3",
            Padic => "5/3",
            _ => "5 + x",
        };
        let request = at(command, 5).with_divisor("10 + x^2");
        let defined =
            request.clone().with_definition(&format!("F = {text}")).with_definition("unused = 1/0");
        assert_eq!(data(&ask(&defined, "F")), data(&ask(&request, text)), "{command:?}");
    }
}

#[test]
fn a_surprising_reading_is_warned_of() {
    let expand = || Request::new(Command::Expand);
    let cases = [
        (over(Command::Expand, "Q[i]"), "1/(1 - i*x)", "ring of polynomials"),
        (expand().with_definition("G = 1 + x"), "G(G - 1)", "composition"),
        (expand(), "2*^3 + x", "power"),
        (expand(), "(1 + x)^1/2", "root"),
    ];
    for (request, text, words) in cases {
        assert!(request.read(text).unwrap().warnings().concat().contains(words), "{text}");
    }
    let file = expand().read_file(b"n\n1\n2\n3\n", &text::FileOptions::new()).unwrap();
    assert_eq!(file.warnings().len(), 1);
    assert!(expand().read("(1 + x)^(1/2)").unwrap().warnings().is_empty());
}

#[test]
fn a_stream_gives_the_terms_before_a_fault() {
    let request = over(Command::Expand, "Z").with_terms(None);
    let report = ask(&request, "1/(1 - x) + x^3*sqrt(1 + 2x)");
    let Some(Datum::Sequence(terms)) = report.field("coefficients") else { panic!() };
    assert_eq!(
        terms.iter().map(|term| term.is_ok()).collect::<Vec<_>>(),
        [true, true, true, true, true, false]
    );
    let mut out = Vec::new();
    assert_eq!(kind(report.write(Format::BFile, &mut out).unwrap()), Some(ErrorKind::NotDivisible));
    assert_eq!(out, b"0 1\n1 1\n2 1\n3 2\n4 2\n");
    assert_eq!(
        kind(try_ask(&Request::new(Command::Factor).with_terms(None), "6 + x")),
        Some(ErrorKind::Domain)
    );
}

#[test]
fn an_option_of_another_command_is_refused_or_warned_of() {
    use Command::*;
    type Setter = fn(Request) -> Request;
    let local = [FactorLocal, Roots, Padic, Prepare, Divide];
    // Each with the commands that use it, and whether the others refuse it.
    let options: [(&str, Setter, &[Command], bool); 15] = [
        ("--extension", |r| r.with_extension("w^2 - 5"), &local, true),
        (
            "--at",
            |r| r.with_center("1"),
            &[Expand, Coefficient, Equal, Equation, Guess, Puiseux],
            true,
        ),
        ("--at", |r| r.with_point("(1, 1)"), &[Curve], true),
        ("--content", |r| r.with_content("5"), &[Factor], true),
        ("--repeated", |r| r.with_repeated(2, "5 + x"), &[Factor], true),
        ("--mu", |r| r.with_mu(1), &[Prepare, Divide], true),
        (
            "--prime",
            |r| r.with_prime("5"),
            &[FactorLocal, Roots, Padic, Prepare, Divide, Guess],
            false,
        ),
        ("--form", |r| r.with_short_form(false), &[Factor], false),
        ("--no-unit", |r| r.with_unit(false), &[Factor], false),
        ("--zeros", |r| r.with_factors(true), &[Prepare, Puiseux], false),
        ("--all", |r| r.with_all_points(true), &[Curve], false),
        ("--index", |r| r.with_index("2"), &[Coefficient], false),
        ("--degree", |r| r.with_degree(2), &[], false),
        ("divisor", |r| r.with_divisor("5 + x"), &[Divide], false),
        ("second series", |r| r.with_other("x"), &[Equal], false),
    ];
    let others =
        [Factor, Irreducible, Expand, Coefficient, Equal, Equation, Guess, Curve, Puiseux, Runge];
    for command in local.into_iter().chain(others) {
        let (request, text) = match command {
            Curve | Puiseux | Runge => (Request::new(command), "y^2 - x^3"),
            Coefficient => (Request::new(command).with_index("1"), "5 + x"),
            Equal => (Request::new(command).with_other("5"), "5 + x"),
            Divide => (at(command, 5).with_divisor("5 + x"), "1"),
            Padic => (at(command, 5), "5/3"),
            FactorLocal | Roots | Prepare => (at(command, 5), "5 + x"),
            _ => (Request::new(command), "5 + x"),
        };
        let defaults = request.clone().with_drawings(true).with_short_form(true).with_unit(true);
        let plain = ask(&defaults.with_factors(false), text);
        assert_eq!(plain.warnings(), [""; 0], "{command:?}");
        for (name, set, _, is_refused) in options.iter().filter(|row| !row.2.contains(&command)) {
            let message = match try_ask(&set(request.clone()), text) {
                Ok(report) if !is_refused && data(&report) == data(&plain) => {
                    report.warnings().concat()
                }
                Err(error) if *is_refused && error.kind() == ErrorKind::Domain => error.to_string(),
                _ => String::new(),
            };
            assert!(message.contains(name), "{command:?} with {name}");
        }
    }
    let everywhere = Request::new(Curve).with_all_points(true).with_point("(1, 1)");
    let fields = [over(Curve, "Z[i]"), over(Puiseux, "Z/4"), over(Runge, "Z/4")];
    for request in fields.into_iter().chain([everywhere]) {
        assert_eq!(kind(try_ask(&request, "y^2 - x^3")), Some(ErrorKind::Domain));
    }
}

#[test]
fn a_search_that_has_read_its_terms_does_not_blame_the_time() {
    let zero = Series::from_fn(Integers, |_| 0.into());
    let message = briefly(|| zero.valuation()).unwrap_err().to_string();
    assert!(message.contains("of terms or digits (it allows 128), and not of time"), "{message}");
}
