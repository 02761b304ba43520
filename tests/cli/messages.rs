//! A message names the true cause, in the names of the input, and gives advice that the command can follow.

use crate::{command, feed, json, run, text};

#[test]
fn a_message_uses_the_names_of_the_input() {
    let cases = [
        ("factor 6+t/2", "the coefficient of t^1 is 1/2"),
        ("expand 1+t+O(t^2)", "hidden by O(t^2)"),
        ("expand sqrt(1+2q) --ring Z --format bfile", " q^2"),
        ("expand sqrt(x) --at 1 --ring Z", "of (x - 1)^1"),
        ("prepare 5+T -p5 --mu 1", "the coefficient of T^1"),
        ("divide 1 5+T -p5 --mu 1", "the coefficient of T^1"),
        ("irreducible t+t^2", "it is t times a unit"),
        ("curve y^2+sqrt(y)+x", "a term in y^(1/2)"),
        ("curve sqrt(v-1)+u --at (0,1)", "a term in (v - 1)^(1/2)"),
        ("curve y^2+integral(sqrt(x))", "a term in x^(3/2)"),
        ("curve y^2+sqrt(x)", "x has no root"),
        ("runge 1/y+x", "a term in y^-1"),
        ("runge y+1/x", "at y^0: 1 cannot be divided by x"),
        ("puiseux x+O(y^1)", "x divides all"),
        ("puiseux O(x^0)+y+O(y^3)", "the coefficient of y^0"),
        ("prepare (x-1)*(x-2) -p5 --zeros", "no roots of positive valuation"),
        ("roots x^2-2 -p5", "no roots in this field"),
        ("expand pi*x+1", "pi is no number of this ring"),
        ("factor pi+x", "pi is no number of this ring"),
        ("prepare pi+x -p5", "pi is no number of this ring"),
        ("expand e*x --ring GF(7)", "e is no number of this ring"),
        ("expand 7*(8+x)^(1/3)/7 --ring GF(7)", "is not seen to come from Q"),
        ("expand acos(x)", "1/2*Pi is not seen to be rational"),
        ("padic erf(7) -p7", "erf has the factor 2/sqrt(pi)"),
        ("expand erf(x)", "Pi^(-1/2) is not seen to be rational"),
    ];
    for (line, words) in cases {
        let run = run(line);
        let all = run.out + &run.err;
        assert!(all.contains(words), "{line}: {all}");
    }
    assert!(run("expand 1+t+O(t^2) --format json").out.contains("O(t^2)"));
}

#[test]
fn a_search_without_time_says_so() {
    let time = run("factor (2^521-1)*(2^607-1)+x --budget 0").err;
    assert!(time.contains("ran out of time (0 s)") && !time.contains("--content"), "{time}");
}

#[test]
fn advice_names_only_what_the_command_has() {
    let inputs = [
        "y'(x)=y(x),y(1)=1",
        "4*eta(x)",
        "25*eta(x)+O(x^3)",
        "4+O(x^2)",
        "x*sin(y)",
        "x+O(y^1)",
        "sum(k=0,oo,x)",
        "x^(10^12)",
    ];
    let commands = [
        "factor",
        "irreducible",
        "factor-local -p5",
        "roots -p5",
        "padic -p5",
        "expand",
        "coefficient --index=9",
        "equal x^2",
        "equation",
        "guess",
        "prepare -p5",
        "divide -p5 1",
        "curve",
        "puiseux",
        "runge",
    ];
    let mut advised = 0;
    for start in commands {
        let help = text(&format!("{} --help", start.split(' ').next().unwrap()));
        for input in inputs {
            let message = run(&format!("{start} {input} --budget 0")).err;
            let words = message.split(|c: char| c != '-' && !c.is_alphabetic());
            for option in words.filter(|word| word.starts_with("--")) {
                assert!(help.contains(&format!("{option} ")), "{start} {input}: {message}");
                advised += 1;
            }
            let asserts = message.contains("assert it") || message.contains("may assert");
            assert!(!asserts || help.contains("--mu") || help.contains("--content"), "{message}");
        }
    }
    assert!(advised > commands.len());
    assert!(run("coefficient 1+O(x^2) --index 5").err.trim_end().ends_with("give more terms"));
}

#[test]
fn a_pasted_list_is_read_as_meant() {
    let expected = json("guess [1,-2,4,-8,16,-32,64]");
    assert_eq!(expected["found"], "rational");
    let guess = |list: &str| feed(command(&["guess", list, "--format", "json"]), b"");
    for mark in [", ", " ", "; ", "\t", ",\n", "\n"] {
        let terms = ["1", "-2", "4", "−8", "16", "-32", "64"].join(mark);
        for ending in ["", ".", "...", ", ...", " …", ", . . .", ", \\ldots", ", etc.", ",...."] {
            for list in [
                format!("{terms}{ending}"),
                format!("[{terms}{ending}]"),
                format!("{{{terms}{ending}}}."),
            ] {
                assert_eq!(
                    guess(&list).out.parse::<serde_json::Value>().ok().as_ref(),
                    Some(&expected),
                    "{list}"
                );
            }
        }
    }
    let file = feed(command(&["guess", "--file", "-"]), b"1, 2, 4, 8, 16, 32, 64, ...\n");
    assert!(file.out.contains("1/(1 - 2*x)"), "{}", file.err);
    for list in ["1, 2, ..., 10", "1,000, 2,000, 4,000", "1 000 000", "0 1\n1 2\n2 4", "1, 2 4, 8"]
    {
        assert_eq!(guess(list).status, 2, "{list}");
    }
}
