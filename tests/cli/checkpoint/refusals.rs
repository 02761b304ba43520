//! A file that is not this job's checkpoint is refused, and left alone.

use super::File;
use crate::run;

#[test]
fn a_command_without_terms_refuses_the_option() {
    let file = File::new("command");
    let lines = [
        "irreducible 4+x^2",
        "irreducible --batch -",
        "equal x x",
        "equation 1/(1-x)",
        "curve y^2-x^3",
        "runge y^2-x^3",
        "completions bash",
    ];
    for line in lines {
        let run = file.run(line);
        assert!(run.status == 2 && run.err.contains("--checkpoint"), "{line}: {}", run.err);
        assert_eq!(file.count(), 0, "{line}");
    }
    let alone = run("expand x --checkpoint-every 5");
    assert!(alone.status == 2 && alone.err.contains("--checkpoint <FILE>"), "{}", alone.err);
}

#[test]
fn another_job_is_refused() {
    let cases = [
        ("expand exp(x)", "expand exp(2x)", "the input"),
        ("expand exp(x)", "coefficient exp(x) --index 3", "the command"),
        ("expand 1/(1-x)", "expand 1/(1-x) --ring Z/7", "--ring"),
        ("expand 1/(3-x)", "expand 1/(3-x) --at 1", "--at"),
        ("expand A --define A=1+x*A", "expand A --define A=1+x*A^2", "--define"),
        ("expand A^2=1+x --initial [1]", "expand A^2=1+x --initial [-1]", "--initial"),
        ("expand 1/(1-x*y)", "expand 1/(1-x*y) --variable y", "--variable"),
        ("expand sum(k=0,oo,x^(k^2))", "expand sum(k=0,oo,x^(k^2)) --order k", "--order"),
        ("expand x", "expand --batch -", "--batch"),
        ("padic 1/3 -p 7", "padic 1/3 -p 5", "--prime"),
        ("padic 1/3 -p 7", "padic 1/3 -p 7 --extension w^2-7", "--extension"),
        ("factor 12+2x", "factor 12+2x --form canonical", "--form"),
        ("factor 12+2x", "factor 12+2x --content 2", "--content"),
        ("factor (2+x)^2", "factor (2+x)^2 --repeated 2:2+x", "--repeated"),
        ("prepare 5+x -p 5", "prepare 5+x -p 5 --mu 0", "--mu"),
        ("divide 1 5+x -p 5", "divide 1 5-x -p 5", "the divisor"),
        ("guess 1/(1-x)", "guess 1/(1-x) --sample 20", "--sample"),
    ];
    for (ours, theirs, difference) in cases {
        let file = File::new("another");
        assert_eq!(file.agrees(ours), 0, "{ours}");
        file.refuses(theirs, "", &format!("of another job, as {difference} differs"));
    }
}

#[test]
fn the_job_has_the_contents_of_a_file_and_not_its_path() {
    let (file, table) = (File::new("contents"), "6\n1\n1\n");
    let first = file.feed("factor --file -", table);
    let path = file.folder.join("table");
    std::fs::write(&path, table).unwrap();
    let mut by_path = file.command("factor");
    by_path.arg("--file").arg(&path);
    let second = crate::feed(by_path, b"");
    assert_eq!((first.status, second.status, &first.out), (0, 0, &second.out));
    file.refuses("factor --file -", "6\n1\n2\n", "the input differs");
    file.refuses("factor --file - --tail unknown", table, "--tail differs");
}

#[test]
fn a_damaged_file_is_refused() {
    let (file, line) = (File::new("damage"), "factor 6+x --terms 12");
    file.agrees(line);
    let good = file.bytes();
    for place in (0..16).chain((16..good.len()).step_by(11)).chain([good.len() - 1]) {
        file.write(&good[..place]);
        file.refuses(line, "", "cannot go on from the checkpoint");
        let mut changed = good.clone();
        changed[place] ^= 1 << (place % 8);
        file.write(&changed);
        file.refuses(line, "", "cannot go on from the checkpoint");
    }
    for other in [[&good[..], b"\n"].concat(), b"my thesis".into()] {
        file.write(&other);
        file.refuses(line, "", "cannot go on from the checkpoint");
    }
    file.write(&good);
    file.forge("checkpoint", "other kind");
    file.refuses(line, "", "no checkpoint");
}

#[test]
fn a_file_that_cannot_be_written_is_found_out_at_the_start() {
    let mut file = File::new("place");
    for path in [file.folder.join("missing").join("job"), file.folder.clone(), "-".into()] {
        file.path = path;
        let run = file.run("expand 1/(1-x) --format bfile");
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{:?}", file.path);
        assert!(run.err.contains("checkpoint"), "{}", run.err);
    }
}

#[test]
fn a_job_that_is_refused_leaves_no_new_file() {
    let file = File::new("wrong");
    for line in ["expand 1+", "expand 1/(2-x) --ring Z", "padic 2 -p 6"] {
        assert_eq!((file.agrees(line), file.count()), (2, 0), "{line}");
    }
    let job = "expand 1/(1-x-x^20/2) --ring Z --terms";
    file.agrees(&format!("{job} 0"));
    assert_eq!((file.agrees(&format!("{job} 90")), file.count()), (2, 1));
}
