//! Putting off the signals that ask a process to end, so that it can save its work first. Only the command line does that.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};

/// `SIGHUP`, `SIGINT` and `SIGTERM`, where they exist. Every system gives them these numbers.
const ENDING: &[c_int] = if cfg!(unix) { &[1, 2, 15] } else { &[2, 15] };
/// `SIGXFSZ`, where its number is known. If it is ignored, a file that grows over its limit gives an error instead.
const FILE_TOO_LARGE: Option<c_int> = {
    let is_mips = cfg!(any(target_arch = "mips", target_arch = "mips64"));
    let is_usual = cfg!(any(target_os = "linux", target_os = "macos", target_os = "freebsd"));
    if is_usual && !is_mips { Some(25) } else { None }
};

/// What a signal does: `SIG_DFL`, `SIG_IGN`, or the address of a handler.
type Action = usize;
const DEFAULT: Action = 0;
const IGNORE: Action = 1;
/// `SIG_ERR`.
const REFUSED: Action = usize::MAX;

/// A shell reports a death by signal n as this status plus n.
const KILLED: c_int = 128;

/// The last signal that came, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

unsafe extern "C" {
    fn signal(number: c_int, action: Action) -> Action;
    safe fn raise(number: c_int) -> c_int;
}

extern "C" fn receive(number: c_int) {
    RECEIVED.store(number, Ordering::Relaxed);
}

/// While this lives, a signal that would end the process is only noted. One that the process ignores stays ignored.
#[derive(Debug)]
pub struct Deferral {
    /// Each signal, with what it did before.
    before: Vec<(c_int, Action)>,
}

impl Deferral {
    /// Starts to put the signals off.
    pub fn begin() -> Deferral {
        let mut before = Vec::new();
        for &number in ENDING {
            // SAFETY: the handler has the type that `signal` expects. It only stores to an atomic, which a handler may do.
            let old = unsafe { signal(number, receive as extern "C" fn(c_int) as Action) };
            if old == IGNORE {
                // SAFETY: to ignore a signal runs no code.
                unsafe { signal(number, IGNORE) };
            }
            before.push((number, old));
        }
        // SAFETY: to ignore a signal runs no code.
        before.extend(FILE_TOO_LARGE.map(|number| (number, unsafe { signal(number, IGNORE) })));
        Deferral { before }
    }

    /// Whether a signal has come. It ends the process once this is dropped.
    pub fn is_due(&self) -> bool {
        RECEIVED.load(Ordering::Relaxed) != 0
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        for &(number, action) in self.before.iter().filter(|(_, action)| *action != REFUSED) {
            // SAFETY: `signal` itself gave this action, for this number.
            unsafe { signal(number, action) };
        }
        if let number @ 1.. = RECEIVED.load(Ordering::Relaxed) {
            // SAFETY: the default action runs no code of this program.
            unsafe { signal(number, DEFAULT) };
            raise(number);
            // The first process of a container survives that.
            std::process::exit(KILLED + number);
        }
    }
}
