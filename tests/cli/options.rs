//! Options, files, batches and statuses.

use crate::{command, feed, holds, json, run, text};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read};

#[test]
fn answers_have_the_documented_fields() {
    let cases = [
        (
            "factor 4-x^2 --form canonical --terms 3",
            json!({"factors": [{"exact": true, "coefficients": ["2", "1", "0"]}, {"exact": false}]}),
        ),
        (
            "factor 2+x^5 --terms 2",
            json!({"factors": [{"exact": false, "polynomial": ["2", "0", "0", "0", "0", "1"]}]}),
        ),
        (
            "factor (2^89-1)^2*(2^107-1)+(2^89-1)*x+x^2 --terms 1",
            json!({"factors": [{"degree": 2}, {"degree": 1}]}),
        ),
        (
            "factor t+a*x --ring GF(4)[t] --terms 2",
            json!({"factors": [{"prime": [[], ["1"]], "coefficients": [[[], ["1"]], [["0", "1"]]]}]}),
        ),
        (
            "factor 4*(3+x*sqrt(1-4x))^2 --content 4 --repeated 2:3+x*sqrt(1-4x)",
            json!({"factors": [{"kind": "constant", "multiplicity": 2}, {"multiplicity": 2}]}),
        ),
        (
            "factor-local x^2/3-3 -p3 --digits 2",
            json!({"leading": "1/3", "factors": [{"coefficients": ["3", "1"]}, {"coefficients": ["6", "1"]}]}),
        ),
        (
            "roots x^2-1-t -p t --ring Q[t] --digits 2",
            json!({"roots": [{"residue": ["1", "1/2"]}, {"residue": ["-1", "-1/2"]}]}),
        ),
        (
            "padic 1/(1+i) -p 1+i --ring Z[i] --digits 0",
            json!({"residue": {"denominator": ["1", "1"]}}),
        ),
        (
            "prepare 3+3x+x^2+O(x^5) -p 3",
            json!({"polynomial": ["3", "3", "1"], "precision": [3, 2, 3], "unit_precision": [2, 1, 1]}),
        ),
        (
            "prepare 9+3T+O(T^3) -p 3 --mu 1 --zeros --terms 0",
            json!({"mu": 1, "roots": [{"residue": "24", "precision": 3}]}),
        ),
        (
            "prepare t+x+x^2 -p t --ring GF(2)[t] --digits 3 --terms 0",
            json!({"polynomial": [["0", "1", "1"], ["1"]]}),
        ),
        (
            "divide 1 t-x -p t --ring Q[t] --terms 1",
            json!({"quotient": [[]], "remainder": [["1"]]}),
        ),
        ("expand Mod(1,5)/(1-3x) --terms 3", json!({"coefficients": ["1", "3", "4"]})),
        ("expand sqrt(x)/(1-x) --terms 2", json!({"terms": [["1/2", "1"], ["3/2", "1"]]})),
        (
            "expand 1/(1-a*x-b*x) --ring Z --terms 2",
            json!({"coefficients": [[["1"]], [["0", "1"], ["1"]]]}),
        ),
        (
            "expand 1/(t-x) --terms 1",
            json!({"coefficients": [{"numerator": ["1"], "denominator": ["0", "1"]}]}),
        ),
        (
            "expand 1/(1-w*x) --ring Q[w]/(w^2-2) --terms 3",
            json!({"coefficients": [["1"], ["0", "1"], ["2"]]}),
        ),
        ("factor 6*eta(x)+7*x --terms 2", json!({"factors": [{"prime": "2"}, {"prime": "3"}]})),
        ("prepare 5*eta(x)+x^2 -p5 --terms 0", json!({"lambda": 2})),
        (
            "expand A(x,y)=1+x*y*A(x,y)^2 --terms 3",
            json!({"coefficients": [["1"], ["0", "1"], ["0", "0", "2"]]}),
        ),
        ("expand 1+x^(5/2) --terms 2", json!({"coefficients": ["1", "0"]})),
        ("curve prod(k=1,3,y-k*x)", json!({"branches": 3})),
        ("factor x^100000+2 --terms 1", json!({"factors": [{"degree": 100000}]})),
        ("divide 1 3 -p3 --terms 1 --digits 1", json!({"quotient": ["1/3"], "remainder": []})),
        ("prepare 3+6x -p3 --terms 2 --digits 2", json!({"mu": 1, "unit": ["1", "2"]})),
        ("padic sqrt(1-1) -p3", json!({"residue": "0"})),
        ("padic sqrt(2)^(6*7^9) -p7 --digits 5", json!({"residue": "1"})),
        ("padic y -p5 --define y=1+5y^2 --digits 3", json!({"residue": "56"})),
        ("padic y -p5 --define y=1/(1-5y) --digits 3", json!({"residue": "56"})),
        ("irreducible 2^8269-1+x --budget 3600", json!({"verdict": "reducible"})),
        ("curve 1+x", json!({"unit": true, "irreducible": false})),
        (
            "puiseux x*y^2=x+1 --at -1 --terms 1",
            json!({"factors": [{"ramification": 2, "expansion": {"scale": "-1", "valuation": 1}}]}),
        ),
        ("puiseux x^2+1", json!({"irreducible": false, "factors": []})),
    ];
    for (line, wanted) in cases {
        assert!(holds(&wanted, &json(line)), "{line}: {}", json(line));
    }
}

#[test]
fn refusals_have_the_right_status_and_name_the_cause() {
    let cases = [
        ("factor 6+x+", 2, "column 5"),
        ("factor 6+x --ring GF(6)[t]", 2, "not a prime power"),
        ("factor 6+x --ring Z[w]/(w^2-1)", 2, "reducible"),
        ("factor 6+x --ring R", 2, "the rings are"),
        ("factor 6+x --ring Q", 2, "ring with primes"),
        ("factor 6+x --terms 10^6", 2, "--no-unit"),
        ("factor 6+x --max-terms 5", 2, "--max-terms"),
        ("factor --file /no/such/file", 2, "cannot read"),
        ("factor", 2, "expression is missing"),
        ("roots x -p 91", 2, "not a prime"),
        ("irreducible exp(x)+1", 2, "not an integer"),
        ("irreducible 6+x/2+O(x^3)", 2, "not an integer"),
        ("expand O(x^5)", 3, "O(x^5)"),
        ("expand sqrt(1+x) --ring Z/2", 2, "the one in x^1 has none"),
        ("padic y -p5 --define y=1+y^2", 2, "circular"),
        ("expand 1/(1-u*v)", 2, "--variable"),
        ("expand 1/x --format bfile", 2, "whole exponents"),
        ("runge sin(x)+y", 2, "must be a polynomial"),
        ("factor 6+x+x^9000 --terms 2 --budget 0", 3, "shown in canonical form"),
        ("factor 1/(1+x*(x^52+3x+1)^7/(3x+31e9))^3", 2, "not an integer"),
        ("curve 0", 2, "zero"),
        ("curve x+y+z^2", 2, "third variable"),
        ("curve y/(x+y)", 2, "no power series"),
        ("curve y+cot(x)", 2, "no power series"),
        ("curve y^2+O(x^5)", 3, "give more terms"),
        ("curve x*y^2 --all", 2, "repeated component"),
        ("curve sin(x)+y --all", 2, "needs a polynomial"),
        ("curve x+y --at (1,2,3,4)", 2, "a point is written"),
        ("curve x+y --at (0:0:0)", 2, "no point"),
        ("curve x+y --at (log(2),0)", 2, "algebraic"),
        ("padic w -p 7 --extension w^2-2", 2, "reducible over Q_7"),
        ("padic w -p 7 --extension w^2+sqrt(2)", 2, "rational numbers"),
        ("padic frobenius(w) -p 7 --extension w^2-7", 2, "ramified"),
        ("padic exp(w) -p 3 --extension w^2-3", 2, "valuation at least 2"),
        ("padic gamma(1/7) -p 7", 2, "valuation at least 0"),
        ("padic gamma(1/3) -p 2^61-1", 2, "limit"),
        ("prepare kubota_leopoldt(1,3) -p 7", 2, "odd"),
        ("prepare kubota_leopoldt(1,6) -p 7", 2, "trivial"),
        ("prepare kubota_leopoldt(8,0) -p 2", 2, "first kind"),
        ("prepare kubota_leopoldt(7,0) -p 5", 2, "fundamental discriminant"),
        ("prepare kubota_leopoldt(7,2,0) -p 5", 2, "root of unity"),
        ("expand kubota_leopoldt(5,0)", 2, "with a prime"),
        ("padic 1+O(5^3) -p 5 --digits 4", 3, "only 3 digits"),
        ("expand 1/(1-sin(x)) --terms 30000 --max-size 10^15 --timeout 0.2", 3, "time limit"),
    ];
    for (line, status, words) in cases {
        let run = run(line);
        assert!(
            run.status == status && run.err.contains(words),
            "{line}: {} {}",
            run.status,
            run.err
        );
    }
}

#[test]
fn an_unproved_mu_is_shown_as_an_assumption() {
    let run = run("prepare 9+3x+O(x^4) -p 3 --terms 0 --format json");
    assert!(
        run.status == 3 && run.err.contains("upper bound") && run.err.contains("--mu 1"),
        "{}",
        run.err
    );
    assert!(holds(
        &json!({"mu": 1, "polynomial": ["3", "1"]}),
        &serde_json::from_str(&run.out).unwrap()
    ));
}

#[test]
fn a_b_file_ends_in_the_unknown() {
    let with = |terms| {
        feed(
            command(&["expand", "--file", "-", "--terms", terms]),
            b"# A000108\r\n0 1\r\n1 1\r\n2 2\r\n",
        )
    };
    assert_eq!((with("3").out.as_str(), with("4").status), ("f  = 1 + x + 2*x^2 + O(x^3)\n", 3));
}

#[test]
fn a_batch_keeps_its_order_and_outlives_bad_lines() {
    let line = |n: usize| if n == 7 { "6 + ?\n".to_string() } else { format!("{n} + x\r\n") };
    let input: String = (1..=600).map(line).chain(["\n# done\n4 + O(x)".into()]).collect();
    let wide: Vec<u8> =
        format!("\u{feff}{input}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let returns = input.replace("\r\n", "\n").replace('\n', "\r");
    let latin = [input.as_bytes(), b" # caf\xe9"].concat();
    for bytes in [input.as_bytes(), &wide, returns.as_bytes(), &latin] {
        let run = feed(command(&["irreducible", "--batch", "-"]), bytes);
        let answers: Vec<Value> =
            run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(
            (1..=600)
                .chain([603])
                .eq(answers.iter().map(|answer| answer["line"].as_i64().unwrap()))
        );
        assert_eq!(answers.iter().filter(|answer| answer["verdict"] == "irreducible").count(), 129);
        assert_eq!(
            (run.status, &answers[6]["status"], &answers[600]["status"]),
            (2, &json!(2), &json!(3))
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["expand", "1/(1-x)", "--terms", "200000"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn an_endless_expansion_streams_until_the_pipe_closes() {
    let arguments = ["expand", "1/(1-x)^2", "--terms", "infinity", "--format", "bfile"];
    let mut child = command(&arguments).spawn().unwrap();
    let rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(rows.take(5000).eq((0..5000).map(|n| format!("{n} {}", n + 1))));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_kernel_and_the_threads_change_no_answer() {
    let line = "factor 49+21x+2x^2+5x^3+3x^4 --terms 20000 --no-unit";
    let expected = text(line);
    for (kernel, threads) in [("portable", "1"), ("avx2", "3")] {
        let mut forced = command(&line.split(' ').collect::<Vec<_>>());
        forced.env("SERIATIM_KERNEL", kernel).env("SERIATIM_THREADS", threads);
        assert!(feed(forced, b"").out == expected);
    }
}

#[test]
fn any_number_of_threads_may_be_allowed() {
    let lines =
        ["expand exp(x/(1-x)+sin(x)) --ring Z/998244353 --terms 5000", "irreducible --batch -"];
    for line in lines {
        let [one, most] = [1, usize::MAX].map(|threads| {
            let line = format!("{line} --threads {threads}");
            feed(command(&line.split(' ').collect::<Vec<_>>()), b"6 + x\n").out
        });
        assert!(!one.is_empty() && one == most, "{line}");
    }
}

#[test]
fn a_hint_names_only_the_options_of_its_command() {
    let hint =
        |line: &str| run(&format!("{line} --budget 0")).err.lines().last().unwrap().to_string();
    assert!(hint("equal eta(x) eta(x)").ends_with("allows a longer search"));
    assert!(
        hint("factor eta(x)+eta(x^2)*eta(x)^2/eta(x^2)/eta(x)")
            .contains("--content and --repeated")
    );
}

#[test]
fn unusual_names_and_lists_are_read_as_meant() {
    assert_eq!(text(r"expand 1/(1-\xi^2) --terms 3"), "f  = 1 + ξ^2 + O(ξ^3)\n");
    assert_eq!(text("expand x_1*x --variable x_1 --terms 2"), "f  = x*x_1 + O(x_1^2)\n");
    assert_eq!(
        text("expand t*x --variable t --terms 2 --format gp"),
        "t = varhigher(\"t\");\nf = x*t + O(t^2);\n"
    );
    assert_eq!(text("expand hyper((1,2),(3,),x)"), text("expand hypergeom([1,2],[3],x)"));
    assert!(run("padic atan(w) -p3 --extension w^4-3").err.contains("is computed in"));
}
