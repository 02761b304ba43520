//! The acceptance cases in `tests/cases`, whose answers come from PARI, Sage and Singular. An answer takes nothing on
//! trust, unless its case says so.

use crate::{command, feed, holds};
use serde_json::Value;

fn check(cases: &str) {
    assert!(!cases.is_empty());
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut arguments: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        arguments.extend(["--format", "json"]);
        // A search that is meant to fail may as well fail soon.
        let may_fail = case.get("exit").is_some() && !arguments.contains(&"--budget");
        arguments.extend(may_fail.then_some("--budget=0.5"));
        let run = feed(command(&arguments), b"");
        let allowed = match &case["exit"] {
            Value::Null => vec![0.into()],
            Value::Array(statuses) => statuses.clone(),
            status => vec![status.clone()],
        };
        assert!(allowed.contains(&run.status.into()), "{line:.300}\n{}", run.err);
        match case.get("expect").filter(|_| run.status == 0) {
            Some(expected) => {
                let answer: Value = serde_json::from_str(&run.out).unwrap();
                let is_excused = case["unless_warned"] == true && run.err.contains("warning");
                assert!(is_excused || holds(expected, &answer), "{line:.300}");
                assert_eq!(answer.get("trusted").is_some(), case["trusted"] == true, "{line:.300}");
            }
            None => assert!(!run.err.is_empty(), "{line:.300}"),
        }
    }
}

macro_rules! case_files {
    ($($name:ident: $file:literal,)+) => {$(
        #[test]
        fn $name() {
            check(include_str!(concat!("../cases/", $file, ".jsonl")));
        }
    )+};
}

case_files! {
    curves: "curves",
    factor_local: "factor-local",
    factor_series: "factor-series",
    factor_z: "factor-z",
    faults: "faults",
    fields: "fields",
    germs: "germs",
    input: "input",
    equations: "equations",
    language: "language",
    misread: "misread",
    padic: "padic",
    rings: "rings",
    series: "series",
    unsound: "unsound",
    wanted_local: "wanted-local",
    wanted_series: "wanted-series",
    weierstrass: "weierstrass",
}
