//! One job for `benches/race/race.py`.
//!
//! `runner input JOB SIZE` prints the input. `runner time JOB SIZE` prints the least time of
//! several runs, in seconds, and the digest of the answer.

mod jobs;

use std::time::Instant;

/// Runs are repeated until they have taken this many seconds; quick ones at least three times.
const PATIENCE: f64 = 0.6;

fn main() -> seriatim::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [action, name, size] = &arguments[..] else { return Ok(()) };
    let size = size.parse().expect("a size");
    if action == "input" {
        jobs::input(name, size).iter().for_each(|line| println!("{line}"));
        return Ok(());
    }
    let (work, begun, mut least) = (jobs::work(name, size)?, Instant::now(), f64::INFINITY);
    for run in 1.. {
        let start = Instant::now();
        let digest = work()?;
        least = least.min(start.elapsed().as_secs_f64());
        if begun.elapsed().as_secs_f64() > if run < 3 { 5.0 * PATIENCE } else { PATIENCE } {
            println!("{least} {} {}", digest(), seriatim::kernel_name());
            break;
        }
    }
    Ok(())
}
