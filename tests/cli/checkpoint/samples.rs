//! The checkpoints that each version of the format has written still serve.

use super::{File, JOBS};
use crate::{command, feed, run};

/// The samples were written for so many terms or digits.
const AMOUNT: usize = 140;

fn sample(name: &str) -> File {
    let path = format!("{}/tests/samples/v1/jobs/{name}.checkpoint", env!("CARGO_MANIFEST_DIR"));
    let file = File::new(&format!("sample-{name}"));
    file.write(&std::fs::read(path).unwrap());
    file
}

#[test]
fn each_job_goes_on_from_version_1() {
    for (place, job) in JOBS.iter().enumerate() {
        let (file, line) = (sample(&place.to_string()), format!("{job} {AMOUNT}"));
        assert_eq!(file.agrees(&format!("{job} {}", AMOUNT + 9)), 0, "{job}");
        if !job.starts_with("guess") {
            // It is passed off as the file of another job, so the answer shows that its terms were taken.
            let file = sample(&place.to_string());
            file.forge("^70", "^71");
            let kept = file.run(&line.replace("^70", "^71")).out.replace("^71", "^70");
            assert!(kept == run(&line).out.replace("^71", "^70"), "{job}");
        }
    }
}

#[test]
fn a_batch_goes_on_from_version_1() {
    let (file, inputs) = (sample("batch"), "1/(1-11x)\n1/(2-x)\nA=1+x*A^2\neta(x)\n");
    let fresh = feed(command(&["expand", "--batch", "-", "--ring", "Z"]), inputs.as_bytes());
    file.forge("\"14641\"", "\"77777\"");
    let kept = file.feed("expand --batch - --ring Z", inputs);
    let statuses = |out: &str| Vec::from_iter(out.lines().map(|line| line.contains("error")));
    assert_eq!((kept.status, statuses(&kept.out)), (fresh.status, statuses(&fresh.out)));
    assert!(kept.out.contains("\"77777\""));
    assert_eq!(kept.out.lines().last(), fresh.out.lines().last());
}
