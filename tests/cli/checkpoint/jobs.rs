//! Each command keeps its work, and goes on from it.

use super::{File, JOBS};
use crate::{command, feed, run};
use serde_json::Value;

#[test]
fn a_job_goes_on_and_loses_nothing() {
    for job in JOBS {
        let file = File::new("on");
        for amount in [5, 70, 150] {
            assert_eq!(file.agrees(&format!("{job} {amount}")), 0, "{job}");
        }
        let size = file.bytes().len();
        for amount in [0, 3, 80, 150] {
            file.agrees(&format!("{job} {amount}"));
            assert!(file.bytes().len() >= size, "{job} {amount}");
        }
    }
}

/// The file of one job is passed off as that of another, and its terms then show in the answer.
#[test]
fn the_memos_are_used() {
    for job in JOBS.iter().filter(|job| !job.starts_with("guess")) {
        let (file, line) = (File::new("used"), format!("{job} 140"));
        let (first, other) = (file.run(&line), line.replace("^70", "^71"));
        // These ask for less, and must leave the memos in the file.
        file.run(&format!("{job} 0"));
        file.run(&format!("{job} 3 --timeout 0"));
        file.forge("^70", "^71");
        let forged = file.run(&other);
        // An answer may repeat the input.
        let [got, kept] = [&forged.out, &first.out].map(|out| out.replace("^71", "^70"));
        assert!(got == kept, "{job}: {}", forged.err);
        assert_ne!(forged.out, run(&other).out, "{job}");
    }
}

#[test]
fn a_far_coefficient_is_kept() {
    let (file, job) = (File::new("far"), "coefficient 1/(1-x-x^70) --ring Z/1000003 --index");
    let first = file.run(&format!("{job} 10^18")).out;
    assert_eq!(file.agrees(&format!("{job} 10^17")), 0);
    file.forge("^70", "^71");
    let other = job.replace("^70", "^71");
    assert_eq!(file.run(&format!("{other} 10^18")).out, first);
    assert_eq!(file.agrees(&format!("{other} 10^16")), 0);
}

#[test]
fn options_that_choose_among_the_values_are_no_part_of_the_job() {
    let runs: [(&str, &[&str]); 5] = [
        ("factor 12+x*eta(x) --terms 90", &["", " --no-unit", " --format gp --threads 1", ""]),
        (
            "prepare kubota_leopoldt(1,32) -p 37",
            &[" --terms 40", " --terms 0 --zeros", " --explain"],
        ),
        ("puiseux y^2-x^3-x^4", &[" --factors", " --terms 70", " --factors --terms 30"]),
        ("guess sqrt(2)+1/3 -p 7", &["", " --digits 90 --degree 3", " --digits 300"]),
        (
            "expand 1/(t-x^12)+sqrt(x^41)",
            &[" --terms 5", " --terms 30 --max-size 10^9", " --budget 9"],
        ),
    ];
    for (job, options) in runs {
        let (file, mut size) = (File::new("choose"), 0);
        for options in options {
            assert_eq!(file.agrees(&format!("{job}{options}")), 0, "{job}{options}");
            assert!(file.bytes().len() >= size, "{job}{options}");
            size = file.bytes().len();
        }
    }
}

#[test]
fn a_partial_answer_stays_partial() {
    let jobs = [
        "expand exp(x+O(x^70)) --terms",
        "factor 6+x+x^2+O(x^70) --terms",
        "roots x^2-2+O(7^70) -p 7 --digits",
        "prepare 5+x+x^2+O(x^70) -p 5 --zeros --digits",
    ];
    for job in jobs {
        let file = File::new("partial");
        let statuses = [300, 20, 300].map(|amount| file.agrees(&format!("{job} {amount}")));
        assert_eq!(statuses, [3, 0, 3], "{job}");
    }
}

/// Every so many of the acceptance cases are run, unless the environment variable of this name says.
const CASE_STEP: usize = 7;

#[test]
fn the_acceptance_cases_are_answered_alike() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
    paths.sort();
    let text: String = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let step = std::env::var("CASE_STEP").map_or(CASE_STEP, |step| step.parse().unwrap());
    let mut compared = 0;
    for line in text.lines().step_by(step) {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments: Vec<_> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let has_terms =
            !["irreducible", "equal", "equation", "curve", "runge", "pade"].contains(&arguments[0]);
        // A case that may fail may depend on the clock.
        if !has_terms || case.get("exit").is_some() {
            continue;
        }
        let (file, without) = (File::new("cases"), feed(command(&arguments), b""));
        for _ in 0..2 {
            let mut with = command(&arguments);
            with.arg("--checkpoint").arg(&file.path);
            let with = feed(with, b"");
            assert_eq!((with.status, &with.err), (without.status, &without.err), "{line:.300}");
            assert!(with.out == without.out, "{line:.300}");
        }
        compared += 1;
    }
    assert!(compared > 50, "{compared}");
}
