//! An input that is too large for the memory at hand gets status 2, and never an abort.
#![cfg(target_os = "linux")]

use crate::feed;
use std::process::{Command, Stdio};

#[test]
fn an_oversized_input_is_refused_under_a_cap() {
    let lines = [
        &["expand", "(1+t+x)^(10^6)", "--terms", "3"][..],
        &["expand", "(a+b+c+d+x)^300", "--terms", "3"],
        &["expand", "(1+s+t)^(10^5)*x", "--terms", "3"],
        &["coefficient", "(1+t+x)^(10^7)", "--index", "2"],
        &["prepare", "5+x*eta(x)", "-p", "5", "--terms", "100000000", "--digits", "1"],
    ];
    for arguments in lines {
        let mut capped = Command::new("sh");
        capped
            .args(["-c", "ulimit -v 2097152 && exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_seriatim")])
            .args(arguments);
        capped.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let run = feed(capped, b"");
        assert!(run.status == 2 && !run.err.is_empty(), "{arguments:?}: {}", run.err);
    }
}
