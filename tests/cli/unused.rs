//! No option is dropped in silence: it shapes the answer, or a message names it.

use crate::{Run, command, feed, run};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Each command with an input, and the options that it uses there.
const COMMANDS: [(&str, &str); 21] = [
    ("factor 6+x", "--ring --terms --form --no-unit --content --repeated --variable --explain"),
    ("irreducible 4+x^2", "--ring --variable --explain"),
    ("factor-local x^2-2 -p7", "--ring -p --extension --digits --variable --explain"),
    ("roots x^2-2 -p7", "--ring -p --extension --digits --variable --explain"),
    ("padic 1/3 -p7", "--ring -p --extension --digits --explain"),
    ("expand 1/(1-x)", "--ring --terms --at --variable --explain"),
    ("coefficient 1/(1-x) --index=5", "--ring --index --variable"),
    ("equal x x", "--ring --variable --explain"),
    ("equation 1/(1-x)", "--ring --variable --explain"),
    ("guess 1,2,4,8,16,32,64", "--ring -p --terms --sample --variable"),
    ("guess 1/3 -p7", "-p --digits --degree"),
    ("prepare 7+x -p7", "--ring -p --extension --terms --digits --mu --zeros --variable --explain"),
    ("divide 1 7+x -p7", "--ring -p --extension --terms --digits --mu --variable --explain"),
    ("curve y^2-x^3-7*x", "--ring --at --all --explain"),
    ("curve y^2-x^3-7*x --all", "--ring --all --explain"),
    ("curve y^2-x^3-7*x --at=(0,0)", "--ring --at --explain"),
    ("puiseux y^2-x^3-7*x", "--ring --terms --at --factors --explain"),
    ("runge y^2-x^3", "--explain"),
    ("solutions x*y'(x)=y(x)/2", "--ring --terms --at --variable --explain"),
    ("pade exp(x) --degrees=1,1", "--ring --degree --variable"),
    ("fraction exp(x)", "--ring --terms --variable"),
];

/// Each option, with a value that is not its default.
const OPTIONS: [&str; 24] = [
    "--ring GF(7)",
    "-p 5",
    "--extension w^2-7",
    "--terms 3",
    "--terms infinity",
    "--digits 4",
    "--form canonical",
    "--no-unit",
    "--content 2",
    "--repeated 2:3+x",
    "--mu 1",
    "--zeros",
    "--factors",
    "--at 2",
    "--all",
    "--index 3",
    "--sample 6",
    "--degree 2",
    "--variable y",
    "--order k^2",
    "--explain",
    "--column 2",
    "--tail unknown",
    "--tail zero",
];

const RINGS: [&str; 12] = [
    "Z/4",
    "Z/7",
    "Z/(2^89-1)",
    "GF(7)",
    "GF(9)",
    "Q[t]",
    "GF(7)[t]",
    "Q(t)",
    "Q[a,b]",
    "Z[i]",
    "Z[w]/(w^2-2)",
    "Q(i)",
];

fn name(option: &str) -> &str {
    option.split(' ').next().unwrap()
}

#[test]
fn an_option_that_is_not_used_is_named() {
    for (line, used) in COMMANDS {
        let plain = run(line);
        assert_eq!((plain.status, plain.err.as_str()), (0, ""), "{line}");
        for option in
            OPTIONS.iter().filter(|option| !used.split(' ').any(|own| own == name(option)))
        {
            let with = run(&format!("{line} {option}"));
            assert!(with.err.contains(name(option)), "{line} {option}: {}", with.err);
            let is_ignored = with.status == 0 && with.out == plain.out;
            assert!(is_ignored || with.status == 2, "{line} {option}");
        }
    }
}

#[test]
fn a_ring_that_is_not_used_is_refused() {
    for (line, _) in COMMANDS.iter().filter(|(_, used)| !used.contains("--ring")) {
        for ring in RINGS {
            let with = run(&format!("{line} --ring {ring}"));
            assert!(with.status == 2 && with.err.contains("--ring"), "{line} over {ring}");
        }
    }
    for ring in ["Z", "Q"] {
        assert_eq!(run(&format!("curve y^2-x^3 --all --ring {ring}")).err, "");
    }
    for ring in ["Z/4", "Q[t]", "Z[i]", "Z_5"] {
        assert_eq!(run(&format!("curve y^2-x^3 --ring {ring}")).status, 2, "{ring}");
    }
}

#[test]
fn the_options_for_files_and_views_are_accounted_for() {
    let svg = format!("{}/empty.svg", env!("CARGO_TARGET_TMPDIR"));
    let cases: [(&[&str], i32, &str); 7] = [
        (&["expand", "--batch", "-", "--tail", "unknown"], 2, "--tail"),
        (&["expand", "--batch", "-", "--column", "2"], 0, "--column"),
        (&["expand", "--batch", "-", "--format", "gp"], 2, "--format"),
        (&["expand", "--batch", "-", "--digits", "3"], 0, "--digits"),
        (&["guess", "--file", "-", "--tail", "zero"], 0, "--tail"),
        (&["expand", "x", "--format", "bfile", "--explain"], 0, "--explain"),
        (&["expand", "x", "--svg", &svg], 0, "--svg"),
    ];
    for (arguments, status, option) in cases {
        let run = feed(command(arguments), b"1\n2\n4\n");
        assert!(run.status == status && (run.out + &run.err).contains(option), "{arguments:?}");
    }
    assert_eq!(run("expand sum(k=0,oo,x^(k^2)) --order k^2").err, "");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        max_global_rejects: 120,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// An option that the command uses may leave an answer as it is, as `--terms` does an exact factor. These inputs have
    /// no such answers.
    #[test]
    fn deleting_an_option_changes_the_answer_or_a_message(
        line in prop::sample::select(vec![
            "factor (6+x)*(5-x-x^2)", "roots (x-2)*(x^2-7) -p7", "padic 1/3 -p7", "expand 1/(1+8x)", "equal 8x x",
            "coefficient 1/(1-2x)+8y^5 --index=5", "guess 1,2,4,8,16,32,64,128,256,512,1024,2048,4096,8192,16384,32768", "prepare 7+x+x^2 -p7", "curve y^2-x^3-7x^2",
            "puiseux y^2-8x^3-8x^4", "runge y^2-x^3",
        ]),
        picks in prop::collection::btree_set(0..OPTIONS.len(), 1..12),
    ) {
        let answer = |options: &[&str]| run(format!("{line} {}", options.join(" ")).trim_end());
        let (mut options, mut refused) = (Vec::new(), 0);
        for option in picks.into_iter().map(|index| OPTIONS[index]).filter(|option| !option.ends_with("infinity")) {
            options.push(option);
            if answer(&options).status != 0 {
                refused += 1;
                options.pop();
            }
        }
        // An input whose options are all refused tests nothing. Such inputs are counted, and too many fail the test.
        prop_assume!(refused == 0 || !options.is_empty());
        let Run { out, err, .. } = answer(&options);
        for (index, option) in options.iter().enumerate() {
            let without = answer(&[&options[..index], &options[index + 1..]].concat());
            prop_assert!(without.out != out || err.contains(name(option)), "{line} {options:?}: {option}");
        }
    }
}

#[test]
fn a_definition_that_no_operand_needs_is_named() {
    let unused = run("expand 1/(1-c*x) --define c=2 --define B=3");
    assert_eq!(
        unused.err,
        "warning: --define \"B=3\" is ignored: it has no effect on this answer\n"
    );
    for line in [
        "equal x B --define B=x",
        "expand A --define A=1+B --define B=x*A",
        "padic 2 -p q --define q=5",
    ] {
        assert_eq!(run(line).err, "", "{line}");
    }
    assert!(run("curve y^2=x^3,y=0").err.contains("is substituted"));
}

#[test]
fn a_definition_may_use_the_unknown_of_the_input() {
    let catalan = run("expand A=1+x*A^2").out;
    for line in [
        "expand A=1+x*B --define B=A^2",
        "expand A(x)=1+x*B(x) --define B(x)=A(x)^2",
        "expand A=B --define B=1+x*C --define C=A^2",
    ] {
        let outcome = run(line);
        assert_eq!((&outcome.out, outcome.err.as_str()), (&catalan, ""), "{line}");
    }
    assert_eq!(run("expand A^2=1+x --define A(0)=-1").out, run("expand -sqrt(1+x)").out);
    assert_eq!(run("expand a(n)=2*a(n-1) --define a(0)=1").out, run("expand 1/(1-2*x)").out);
    assert_eq!(run("expand t=g(x) --define g(t)=t^2").out, run("expand x^2").out);
}
