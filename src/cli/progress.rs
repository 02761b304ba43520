//! The progress bar, and the last resort behind `--timeout`.

use crate::Budget;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Quicker work shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
/// How long the library gets to notice a deadline by itself.
const GRACE: Duration = Duration::from_millis(300);

/// A bar on standard error, if that is a terminal. It is cleared when dropped.
pub struct Bar(Option<(ProgressBar, Sender<()>, JoinHandle<()>)>);

fn style(bounded: bool) -> ProgressStyle {
    let template = if bounded {
        "{spinner} {msg} [{bar:30}] {percent}% {elapsed}"
    } else {
        "{spinner} {msg} {elapsed}"
    };
    ProgressStyle::with_template(template)
        .unwrap_or_else(|_| ProgressStyle::default_spinner())
        .progress_chars("=> ")
}

impl Bar {
    pub fn new() -> Bar {
        Bar(std::io::stderr().is_terminal().then(|| {
            let bar = ProgressBar::hidden().with_style(style(false)).with_message("working");
            let ((stop, stopped), shown) = (mpsc::channel(), bar.clone());
            let ticker = thread::spawn(move || {
                if stopped.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    shown.set_draw_target(ProgressDrawTarget::stderr());
                    while stopped.recv_timeout(PATIENCE / 4) == Err(RecvTimeoutError::Timeout) {
                        shown.tick();
                    }
                }
            });
            (bar, stop, ticker)
        }))
    }

    /// Shows how far a task has come.
    pub fn show(&self, task: &str, done: u64) {
        self.0.iter().for_each(|(bar, ..)| bar.set_message(format!("{task}: {done}")));
    }

    /// The budget, reporting to this bar.
    pub fn attach(&self, budget: Budget) -> Budget {
        let Some(bar) = self.0.as_ref().map(|(bar, ..)| bar.clone()) else { return budget };
        budget.with_observer(move |progress| {
            if bar.message() != progress.task() || bar.length() != progress.total() {
                bar.set_style(style(progress.total().is_some()));
                bar.set_message(progress.task().to_string());
                progress.total().map_or_else(|| bar.unset_length(), |total| bar.set_length(total));
            }
            bar.set_position(progress.done());
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((bar, stop, ticker)) = self.0.take() {
            drop(stop);
            let _ = ticker.join();
            bar.finish_and_clear();
        }
    }
}

/// Ends the process soon after the timeout, in case it falls inside one long product or a read.
pub struct Watchdog {
    end: Instant,
    is_relieved: Arc<AtomicBool>,
}

impl Watchdog {
    pub fn start(timeout: Duration) -> Watchdog {
        let is_relieved = Arc::new(AtomicBool::new(false));
        let watchdog =
            Watchdog { end: Instant::now() + timeout + GRACE, is_relieved: is_relieved.clone() };
        thread::spawn(move || {
            thread::sleep(timeout + GRACE);
            if !is_relieved.load(Ordering::Relaxed) {
                time_out();
            }
        });
        watchdog
    }

    /// Leaves it to the caller to [`time_out`], at the moment that this returns.
    pub fn relieve(self) -> Instant {
        self.is_relieved.store(true, Ordering::Relaxed);
        self.end
    }
}

pub fn time_out() -> ! {
    super::note("seriatim: undecided: the time limit was reached; a longer --timeout may help");
    std::process::exit(super::UNDECIDED.into())
}
