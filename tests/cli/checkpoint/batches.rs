//! A batch records the lines that are done, and prints every answer on each run.

use super::File;
use crate::{command, feed};

const LINE: &str = "expand --batch - --ring Z --threads 2";
const INPUTS: &str = "1/(1-11x)\n# a comment\n\n1/(2-x)\n1+x+O(x^4)\nA=1+x*A^2\n";

#[track_caller]
fn agrees(file: &File, line: &str, inputs: &str) -> i32 {
    let without = feed(command(&line.split(' ').collect::<Vec<_>>()), inputs.as_bytes());
    let with = file.feed(line, inputs);
    assert_eq!((with.status, with.out, with.err), (without.status, without.out, without.err));
    with.status
}

#[test]
fn a_line_that_is_done_is_not_computed_again() {
    let file = File::new("done");
    assert_eq!([(); 2].map(|()| agrees(&file, LINE, INPUTS)), [2, 2]);
    file.forge("\"14641\"", "\"77777\"");
    // Another question has its own answers, and loses none.
    for options in ["--terms 3", "--terms 12", "--explain"] {
        agrees(&file, &format!("{LINE} {options}"), INPUTS);
    }
    agrees(&file, LINE, "");
    assert!(file.feed(&format!("{LINE} --budget 9"), INPUTS).out.contains("\"77777\""));
}

#[test]
fn a_batch_may_grow_or_be_corrected_but_not_change() {
    let file = File::new("change");
    agrees(&file, LINE, INPUTS);
    let grown = format!("# a heading\n{INPUTS}eta(x)\n");
    assert_eq!(agrees(&file, LINE, &grown), 2);
    let corrected = grown.replace("2-x", "1-x");
    assert_eq!(agrees(&file, LINE, &corrected), 3);
    assert_eq!(agrees(&file, LINE, "1/(1-11x)"), 0);
    file.refuses(LINE, &corrected.replace("A^2", "A^3"), "line 7 of the batch differs");
    file.refuses(&LINE.replace(" Z ", " Q "), &corrected, "--ring differs");
}

#[test]
fn a_line_that_fell_short_is_tried_again() {
    let file = File::new("again");
    assert_eq!(agrees(&file, &format!("{LINE} --max-exponent 5"), "(1+x)^9"), 2);
    assert_eq!(agrees(&file, LINE, "(1+x)^9"), 0);

    let (file, line) = (File::new("again"), format!("{LINE} --terms 40"));
    assert_eq!(file.feed(&format!("{line} --timeout 0"), "1/eta(x)").status, 3);
    assert_eq!(agrees(&file, &line, "1/eta(x)"), 0);
}

#[test]
fn a_long_line_keeps_its_memos() {
    let (file, input) = (File::new("long"), "A=x*exp(sum(k=1,oo,A(x^k)/k))+x^70");
    assert_eq!(file.feed(&format!("{LINE} --terms 60000 --timeout 1"), input).status, 3);
    file.forge("^70", "^71");
    let line = format!("{LINE} --terms 72");
    let kept = file.feed(&line, &input.replace("^70", "^71"));
    assert_eq!(kept.out, File::new("fresh").feed(&line, input).out);
}
