//! A run is stopped by a timeout, a signal or a full disk.

use super::{File, JOBS};
use crate::{feed, run};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const SIGHUP: i32 = 1;
const SIGINT: i32 = 2;
const SIGKILL: i32 = 9;
const SIGTERM: i32 = 15;

/// A job that writes its terms as it goes, and never ends.
const ENDLESS: &str = "expand 1/eta(x)+x^70 --ring Z/1000003 --format bfile --terms infinity";

/// A run that is killed if the test fails.
struct Running(Child);

impl Running {
    fn send(&self, signal: i32) {
        let line = format!("kill -{signal} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    /// Sends a signal, and checks that the run dies of it.
    fn end_by(mut self, signal: i32) {
        self.send(signal);
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal));
    }

    fn read_lines(&mut self, count: usize) {
        let out = BufReader::new(self.0.stdout.as_mut().unwrap());
        assert_eq!(out.lines().take(count).count(), count);
    }

    /// Waits until the checkpoint has so many bytes.
    fn fill(&mut self, file: &File, size: usize) {
        while !file.path.metadata().is_ok_and(|facts| facts.len() >= size as u64) {
            assert_eq!(self.0.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// A line with the checkpoint, started by another program.
fn through(starter: &[&str], file: &File, line: &str) -> Command {
    let (inner, mut command) = (file.command(line), Command::new(starter[0]));
    command.args(&starter[1..]).arg(inner.get_program()).args(inner.get_args());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Starts a line. The tests themselves may run with some signals ignored.
fn start(file: &File, line: &str) -> Running {
    Running(through(&["env", "--default-signal"], file, line).spawn().unwrap())
}

/// Checks that the file has so many terms of [`ENDLESS`].
fn has_terms(file: &File, count: usize) {
    let line = ENDLESS.replace("infinity", &count.to_string());
    file.forge("^70", "^71");
    assert!(file.run(&line.replace("^70", "^71")).out == run(&line).out);
}

#[test]
fn each_job_keeps_its_work_on_the_way() {
    for job in JOBS.iter().filter(|job| !job.starts_with("guess")) {
        let file = File::new("way");
        file.run(&format!("{job} 20"));
        let size = file.bytes().len();
        let amount = if job.contains("Z/") { 10_000_000 } else { 100_000 };
        let options = "--checkpoint-every 0.01 --max-size 2^50 --threads 1";
        let mut running = start(&file, &format!("{job} {amount} {options}"));
        running.fill(&file, size + 100);
        running.end_by(SIGKILL);
        assert_eq!(file.agrees(&format!("{job} 150")), 0, "{job}");
    }
}

#[test]
fn a_signal_ends_the_run_once_the_file_is_written() {
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        let file = File::new("signal");
        let mut running = start(&file, ENDLESS);
        running.read_lines(500);
        running.end_by(signal);
        assert_eq!(file.count(), 1);
        has_terms(&file, 500);
    }
}

#[test]
fn a_signal_that_is_ignored_stays_ignored() {
    let file = File::new("ignored");
    let starter = ["env", "--default-signal", "--ignore-signal=HUP"];
    let mut running = Running(through(&starter, &file, ENDLESS).spawn().unwrap());
    running.read_lines(1);
    running.send(SIGHUP);
    running.read_lines(100_000);
    running.end_by(SIGTERM);
}

#[test]
fn a_timeout_keeps_the_work() {
    // Nobody reads the output, so the run is stuck in a write when its time ends.
    let file = File::new("timeout");
    let mut running = start(&file, &format!("{ENDLESS} --timeout 2"));
    running.read_lines(100);
    assert_eq!(running.0.wait().unwrap().code(), Some(3));
    has_terms(&file, 100);

    let (file, job) = (File::new("timeout"), "expand A=x*exp(sum(k=1,oo,A(x^k)/k)) --terms");
    file.run(&format!("{job} 0"));
    let size = file.bytes().len();
    assert_eq!(file.run(&format!("{job} 60000 --timeout 1")).status, 3);
    assert!(file.bytes().len() > size);
    assert_eq!(file.agrees(&format!("{job} 300")), 0);
}

#[test]
fn the_file_loads_after_a_kill_at_any_moment() {
    let (file, job) = (File::new("kill"), "expand A=x*exp(sum(k=1,oo,A(x^k)/k)) --ring Z --terms");
    let (mut random, expected) =
        (TestRng::from_seed(RngAlgorithm::ChaCha, &[24; 32]), run(&format!("{job} 20")).out);
    let mut size = 0;
    for _ in 0..50 {
        let running = start(&file, &format!("{job} 60000 --checkpoint-every 0"));
        std::thread::sleep(Duration::from_micros(random.next_u64() % 60_000));
        running.end_by(SIGKILL);
        assert!(file.count() <= 2);
        let resumed = file.run(&format!("{job} 20"));
        assert_eq!((resumed.status, &resumed.out), (0, &expected), "{}", resumed.err);
        assert!(file.bytes().len() >= size);
        size = file.bytes().len();
    }
    assert_eq!((file.agrees(&format!("{job} 1500")), file.count()), (0, 1));
}

#[test]
fn a_full_disk_leaves_the_last_good_file() {
    let starter = ["sh", "-c", "ulimit -f 16 && exec \"$0\" \"$@\""];
    let few = ENDLESS.replace("infinity", "100");
    // The first fails at its end, and the second on its way.
    for line in [ENDLESS.replace("infinity", "20000"), format!("{ENDLESS} --checkpoint-every 0.01")]
    {
        let file = File::new("full");
        file.run(&few);
        let full = feed(through(&starter, &file, &line), b"");
        assert!(
            full.status == 2 && full.err.contains("checkpoint was not written"),
            "{}",
            full.err
        );
        assert_eq!(file.count(), 1);
        has_terms(&file, 100);
    }
}

#[test]
fn a_batch_that_is_killed_ends_with_every_answer_once() {
    let (file, line) = (File::new("batch-kill"), "factor --batch - --threads 3");
    let inputs: Vec<_> = (0..60).map(|n| format!("{n} + x + x^2/{}\n", 1 + n / 59)).collect();
    let whole =
        feed(crate::command(&line.split(' ').collect::<Vec<_>>()), inputs.concat().as_bytes());
    for (count, signal) in [(10, SIGKILL), (30, SIGTERM), (50, SIGKILL)] {
        let mut running = start(&file, &format!("{line} --checkpoint-every 0.01"));
        running.0.stdin.as_mut().unwrap().write_all(inputs[..count].concat().as_bytes()).unwrap();
        running.read_lines(count);
        running.fill(&file, 100 * count);
        running.end_by(signal);
    }
    let resumed = file.feed(line, &inputs.concat());
    assert_eq!((resumed.status, resumed.out, resumed.err), (2, whole.out, whole.err));
}
