//! The formats, the explanations and the manual's transcripts.

use crate::{command, feed, json, run, text};

/// The words of a shell line that uses double quotes only.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(
            |(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

#[test]
fn every_command_has_an_example_that_runs() {
    for name in [
        "factor",
        "irreducible",
        "factor-local",
        "roots",
        "padic",
        "expand",
        "coefficient",
        "equal",
        "equation",
        "guess",
        "prepare",
        "divide",
        "curve",
        "puiseux",
        "runge",
        "solutions",
        "pade",
        "fraction",
        "completions",
    ] {
        let help = text(&format!("{name} --help"));
        let example = words(help.lines().last().unwrap());
        assert_eq!(example[..2], ["seriatim", name]);
        for format in ["text", "json", "gp", "latex"] {
            let run = feed(command(&[&example[1..], &["--format", format]].concat()), b"");
            assert!(run.status == 0 && !run.out.is_empty(), "{example:?}: {}", run.err);
        }
    }
}

#[test]
fn the_manuals_transcripts_are_true() {
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/command-line.md"),
        include_str!("../../docs/input.md"),
        include_str!("../../docs/formulas.md"),
        include_str!("../../docs/analysis.md"),
        include_str!("../../docs/curves.md"),
        include_str!("../../docs/singular.md"),
        include_str!("../../docs/approximants.md"),
        include_str!("../../docs/dirichlet.md"),
        include_str!("../../docs/package.md"),
        include_str!("../../docs/variables.md"),
    ];
    let blocks = pages
        .iter()
        .flat_map(|page| page.split("```console\n").skip(1))
        .map(|block| block.split("```").next().unwrap());
    let transcripts: Vec<_> = blocks.flat_map(|block| block.split("$ seriatim ").skip(1)).collect();
    assert!(transcripts.len() > 10);
    for transcript in transcripts {
        let (line, expected) = transcript.split_once('\n').unwrap();
        let run = feed(command(&words(line)), b"");
        assert_eq!((run.out + &run.err).trim_end(), expected.trim_end(), "{line}");
    }
}

#[test]
fn the_text_format_reads_back() {
    for ring in ["Z", "Q[t]", "GF(9)[t]", "Z[i]"] {
        let input = ["12+x+x^3", "t^2*(t-1/2)-x^2+t*x^3", "t*(t+a)+a*x-x^2", "10+i*x-x^2"]
            [["Z", "Q[t]", "GF(9)[t]", "Z[i]"].iter().position(|r| *r == ring).unwrap()];
        let (line, factors) = (
            format!("factor {input} --ring {ring}"),
            json(&format!("factor {input} --ring {ring}")),
        );
        let printed = text(&line);
        for (line, factor) in printed
            .lines()
            .filter(|line| line.starts_with('f'))
            .zip(factors["factors"].as_array().unwrap())
        {
            let again = feed(command(&["expand", line, "--ring", ring, "--format", "json"]), b"");
            assert_eq!(
                serde_json::from_str::<serde_json::Value>(&again.out).unwrap()["coefficients"],
                factor["coefficients"],
                "{line}"
            );
        }
    }
    let printed = text("prepare 3+3x+x^2+5x^3+O(x^9) -p 3 --terms 0");
    let polynomial = printed.lines().last().unwrap();
    assert_eq!(
        feed(command(&["prepare", polynomial, "-p", "3", "--terms", "0"]), b"").out.lines().last(),
        Some(polynomial)
    );
    let number = text("padic sqrt(2)/7 -p 7");
    assert_eq!(feed(command(&["padic", &number, "-p", "7"]), b"").out, number);
}

#[test]
fn latex_and_gp_have_their_own_syntax() {
    let latex = text("expand log(1+x) --terms 3 --format latex");
    assert_eq!(latex, "\\[ f = x - \\frac{1}{2} x^{2} + O(x^{3}) \\]\n");
    assert_eq!(
        feed(command(&["expand", &latex, "--terms", "3"]), b"").out,
        "f  = x - 1/2*x^2 + O(x^3)\n"
    );
    assert_eq!(
        text("expand 1/(1+T) --ring Z/3 --terms 2 --format gp"),
        "f = Mod(1, 3)*(1 + 2*x + O(x^2));\n"
    );
}

#[test]
fn polygons_are_drawn() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("polygons.svg");
    let run = feed(
        command(&[
            "factor-local",
            "(x^2 + 5)^2 + 500x",
            "-p",
            "5",
            "--explain",
            "--svg",
            path.to_str().unwrap(),
        ]),
        b"",
    );
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(
        run.out.contains("Order 2 at 5, in powers of 5 + x^2") && run.out.contains("slope -7/4"),
        "{}",
        run.out
    );
    assert!(svg.starts_with("<svg") && svg.matches("slope").count() == 2);
}

#[test]
fn a_generator_has_a_lower_priority_than_x_in_gp() {
    for line in ["roots x^2-3 -p 3 --extension w^2-3", "expand 1/(1-w*x) --ring Q[w]/(w^2-3)"] {
        assert!(
            run(&format!("{line} --format gp")).out.starts_with("w = Mod('w, -3 + 'w^2);"),
            "{line}"
        );
    }
}

#[test]
fn a_curve_is_taken_at_algebraic_points_and_at_infinity() {
    for (line, expected) in [
        (
            "curve y^2-(x^2-2)^3 --at (sqrt(2),0)",
            r#""point":[["0","1"],[],["1"]],"field":["-2 + a^2"]"#,
        ),
        ("curve y^2-(x^3-x-1)^3 --at (w,0) --ring Q[w]/(w^3-w-1)", r#""milnor":2"#),
        ("curve y^2*z^3-x^5 --at (0:1:0)", r#""semigroup":[3,5]"#),
        ("curve (y-1)^2-log(x)^3 --at (1,1)", r#""milnor":2"#),
        (
            "curve x^2+y^2 --all",
            r#""absolutely_irreducible":false,"points":[{"point":["0","0","1"]"#,
        ),
    ] {
        assert!(run(&format!("{line} --format json")).out.contains(expected), "{line}");
    }
    assert!(run("curve y^2-x^3 --at (1,2)").out.contains("does not pass through (1, 2)"));
}
