//! The acceptance cases in `tests/cases`, whose answers come from PARI, Sage and Singular. An answer takes nothing on
//! trust, unless its case says so.

use crate::{command, feed, holds};
use serde_json::Value;

/// The status of an answer that the input or the budget does not decide.
const UNDECIDED: i32 = 3;

/// Some cases allow a refusal or a warning in place of their answer. No more than `most_excused` may make use of that.
fn check(cases: &str, most_excused: usize) {
    assert!(!cases.is_empty());
    let mut excused = Vec::new();
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut arguments: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        arguments.extend(["--format", "json"]);
        let allowed = match &case["exit"] {
            Value::Null => vec![0.into()],
            Value::Array(statuses) => statuses.clone(),
            status => vec![status.clone()],
        };
        // A search that is meant to fail may as well fail soon. For no other does the status depend on the clock.
        let must_fail = allowed.contains(&UNDECIDED.into()) && !allowed.contains(&0.into());
        arguments.extend((must_fail && !arguments.contains(&"--budget")).then_some("--budget=0.5"));
        let run = feed(command(&arguments), b"");
        assert!(allowed.contains(&run.status.into()), "{line:.300}\n{}", run.err);
        match case.get("expect").filter(|_| run.status == 0) {
            Some(expected) => {
                let answer: Value = serde_json::from_str(&run.out).unwrap();
                if !holds(expected, &answer) {
                    let is_warned = case["unless_warned"] == true && run.err.contains("warning");
                    assert!(is_warned, "{line:.300}");
                    excused.push(line);
                }
                assert_eq!(answer.get("trusted").is_some(), case["trusted"] == true, "{line:.300}");
            }
            None => {
                assert!(!run.err.is_empty(), "{line:.300}");
                excused.extend(case.get("expect").map(|_| line));
            }
        }
    }
    assert!(excused.len() <= most_excused, "{} cases have no answer: {excused:#?}", excused.len());
}

macro_rules! case_files {
    ($($name:ident: $file:literal, $most_excused:literal;)+) => {$(
        #[test]
        fn $name() {
            check(include_str!(concat!("../cases/", $file, ".jsonl")), $most_excused);
        }
    )+};
}

case_files! {
    convergent: "convergent", 0;
    curves: "curves", 0;
    singular: "singular", 0;
    unsolved: "unsolved", 0;
    curves_anywhere: "curves-anywhere", 0;
    factor_local: "factor-local", 0;
    factor_series: "factor-series", 0;
    factor_z: "factor-z", 0;
    faults: "faults", 1;
    fields: "fields", 0;
    germs: "germs", 0;
    input: "input", 0;
    equations: "equations", 0;
    language: "language", 0;
    misread: "misread", 6;
    padic: "padic", 0;
    rings: "rings", 0;
    series: "series", 0;
    unsound: "unsound", 5;
    variables: "variables", 0;
    wanted_local: "wanted-local", 0;
    wanted_series: "wanted-series", 0;
    weierstrass: "weierstrass", 0;
}
