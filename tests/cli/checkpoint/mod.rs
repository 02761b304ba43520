//! `--checkpoint`: a run that goes on from a file gives what an unbroken run gives.

mod batches;
mod jobs;
mod refusals;
mod samples;
#[cfg(target_os = "linux")]
mod stops;

use crate::{Run, command, feed, run};
use std::path::PathBuf;
use std::process::Command;

/// A checkpoint in a folder of its own, which is empty at first.
struct File {
    folder: PathBuf,
    path: PathBuf,
}

impl File {
    fn new(test: &str) -> File {
        let name = format!("checkpoint-{test}-{}", std::process::id());
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(&folder).unwrap();
        File { path: folder.join("job"), folder }
    }

    fn command(&self, line: &str) -> Command {
        let mut command = command(&line.split(' ').collect::<Vec<_>>());
        command.arg("--checkpoint").arg(&self.path);
        command
    }

    fn feed(&self, line: &str, input: &str) -> Run {
        feed(self.command(line), input.as_bytes())
    }

    fn run(&self, line: &str) -> Run {
        self.feed(line, "")
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(&self.path).unwrap()
    }

    fn write(&self, bytes: &[u8]) {
        std::fs::write(&self.path, bytes).unwrap();
    }

    /// How many files the folder has.
    fn count(&self) -> usize {
        std::fs::read_dir(&self.folder).unwrap().count()
    }

    /// Checks that a line does with the checkpoint just what it does without, and returns its status.
    #[track_caller]
    fn agrees(&self, line: &str) -> i32 {
        let (with, without) = (self.run(line), run(line));
        assert_eq!((with.status, &with.err), (without.status, &without.err), "{line}");
        assert!(with.out == without.out, "{line}: {:.300}", with.out);
        with.status
    }

    /// Checks that a line is refused with these words, and leaves the file as it was.
    #[track_caller]
    fn refuses(&self, line: &str, input: &str, words: &str) {
        let (before, run) = (self.bytes(), self.feed(line, input));
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{line}: {}", run.err);
        assert!(run.err.contains(words), "{line}: {}", run.err);
        assert!(self.bytes() == before, "{line}");
    }

    /// Replaces the first place of a text in the file by another as long, and mends the checksum. A run that then gives
    /// what the file says, and not the truth, has used the file.
    fn forge(&self, old: &str, new: &str) {
        let mut bytes = self.bytes();
        let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
        bytes[at..at + old.len()].copy_from_slice(new.as_bytes());
        let end = bytes.len() - 4;
        let bit = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
        let sum =
            !bytes[..end].iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), bit));
        bytes[end..].copy_from_slice(&sum.to_le_bytes());
        self.write(&bytes);
    }
}

impl Drop for File {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.folder);
    }
}

/// A job of each kind. Each ends in the option that says how much is wanted. The 70 in it may become 71, which changes only
/// later terms or digits. The samples are named by their places here.
const JOBS: [&str; 21] = [
    "expand A=x*exp(sum(k=1,oo,A(x^k)/k))+x^70 --ring Z --terms",
    "expand exp(x*eta(x))+x^70 --ring Z/998244353 --format json --terms",
    "expand E.g.f.:exp(exp(x)-1)+x^70 --terms",
    "expand sqrt(x+x^70*eta(x))/x --terms",
    "expand eta(x)/(1-t*x^70) --ring GF(9) --terms",
    "expand 1/eta(x)+x^70 --ring Z/1000003 --format bfile --terms",
    "coefficient 1/(eta(x)+x^70) --ring Z/1000003 --explain --index",
    "padic log(8+7^70)+sqrt(2) -p 7 --digits",
    "padic exp(3*w+3^70) -p 3 --extension w^2-3 --digits",
    "padic sqrt(1+t+t^70) -p t --ring GF(5)[t] --digits",
    "factor 6+x+x^70 --terms",
    "factor (49+x*eta(x))*(7+x+x^70) --no-unit --terms",
    "factor t^2-x^2-x^3+x^70 --ring GF(5)[t] --terms",
    "factor-local x^5+x^2+7*x+7^70 -p 7 --digits",
    "roots x^2-sqrt(2+7^70)-1 -p 7 --digits",
    "prepare 5+x*eta(x)+5^70 -p 5 --zeros --digits",
    "prepare 5+x^2+x^3*eta(x)+x^70 -p 5 --terms",
    "prepare kubota_leopoldt(1,32)+37^70 -p 37 --terms 2 --zeros --digits",
    "divide eta(x)+5^70 5+x^2+x^3 -p 5 --digits",
    "puiseux y^2-2*x^2-x^3-x^70*y --factors --terms",
    "guess 1/(1-x-x^2)+x^70 --ring Z/1000003 --terms",
];
