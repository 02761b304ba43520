//! The command line, run as a user runs it.

mod bindings;
mod cases;
mod checkpoint;
mod gp;
mod memory;
mod messages;
mod options;
mod output;
mod rings;
mod several;
mod trust;
mod unused;

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seriatim"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn feed(mut command: Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

/// Runs a line whose arguments are separated by spaces.
fn run(line: &str) -> Run {
    feed(command(&line.split(' ').collect::<Vec<_>>()), b"")
}

fn text(line: &str) -> String {
    let run = run(line);
    assert_eq!(run.status, 0, "{line}: {}", run.err);
    run.out
}

fn json(line: &str) -> Value {
    serde_json::from_str(&text(&format!("{line} --format json"))).unwrap()
}

/// Whether `got` has everything in `wanted`. Factors, roots and monomials match in any order.
fn holds(wanted: &Value, got: &Value) -> bool {
    fn matched(wanted: &[Value], got: &[&Value]) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return got.is_empty() };
        (0..got.len())
            .any(|i| holds(first, got[i]) && matched(rest, &[&got[..i], &got[i + 1..]].concat()))
    }
    match (wanted, got) {
        (Value::Object(wanted), _) => wanted.iter().all(|(key, value)| match (value, &got[key]) {
            (Value::Array(wanted), Value::Array(got))
                if ["factors", "roots", "monomials"].contains(&key.as_str()) =>
            {
                matched(wanted, &got.iter().collect::<Vec<_>>())
            }
            (wanted, got) => holds(wanted, got),
        }),
        (Value::Array(wanted), Value::Array(got)) => {
            wanted.len() == got.len() && wanted.iter().zip(got).all(|(a, b)| holds(a, b))
        }
        _ => wanted == got,
    }
}
