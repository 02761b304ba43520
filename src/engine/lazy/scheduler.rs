//! Evaluation with an explicit stack, so that the depth of an expression costs only heap.
//!
//! Some tasks start afresh at each request. When one of them is asked again and again for a little
//! more, it *runs ahead* to twice what it has, which keeps the total quasi-linear. The tasks that
//! it reads from then do not, or the factors of two would multiply.

use crate::budget::{self, Search};
use crate::error::{Error, ErrorKind, Result, error};
use smallvec::SmallVec;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Steps between two looks at the clock and the cancel flag.
const STEPS_PER_POLL: u32 = 16;
/// So many definitions on the stack are looked through one by one, and the rest through a set.
const LISTED_DEFINITIONS: usize = 8;

thread_local! {
    /// Whether the caller of [`run`] has another way should it fail.
    static OPTIONAL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, whose requests may or may not fail without harm.
#[inline]
pub(super) fn optionally<T>(optional: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            OPTIONAL.set(self.0);
        }
    }
    let _restore = Restore(OPTIONAL.replace(optional));
    work()
}

/// A value that can be computed to a target: so many coefficients, or so many digits.
pub trait Task: Send + Sync {
    fn has(&self, target: i64) -> bool;

    /// Fails if the target is over a limit, and otherwise says how to treat the request.
    fn plan(&self, target: i64) -> Result<Plan>;

    /// Makes progress towards the target, or names an operand that must come first.
    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step>;
}

pub enum Plan {
    Plain,
    /// The task stands for a recursive definition. Every cycle passes through one.
    Definition,
    /// It would pay to run ahead to this target.
    Ahead(i64),
}

/// Decides when a task that starts afresh runs ahead: from its second small advance on.
#[derive(Default)]
pub struct Pace(AtomicBool);

impl Pace {
    pub fn plan(&self, reached: i64, target: i64) -> Plan {
        let doubled = reached.saturating_mul(2);
        let small = reached < target && target < doubled;
        if small && self.0.swap(true, Ordering::Relaxed) {
            Plan::Ahead(doubled)
        } else {
            Plan::Plain
        }
    }
}

pub enum Step {
    /// Progress was made.
    Done,
    /// This operand must reach this target first.
    Need(Arc<dyn Task>, i64),
    /// The same, but if the operand fails the task will try another way.
    Wish(Arc<dyn Task>, i64),
}

impl Step {
    /// The same request as a wish.
    pub fn wish(self) -> Step {
        match self {
            Step::Need(task, target) => Step::Wish(task, target),
            other => other,
        }
    }

    /// Meets the request, for a caller that is not itself a task.
    pub fn run(self) -> Result<()> {
        match self {
            Step::Done => Ok(()),
            Step::Need(task, target) | Step::Wish(task, target) => run(task, target),
        }
    }
}

/// What a task remembers between its steps within one request.
#[derive(Default)]
pub struct Frame {
    /// A mark of the task's own, such as how many operands are ready.
    pub mark: usize,
    /// The search that the task is running; it bounds the operands' work too.
    pub search: Option<Box<Search>>,
    /// Why a wish failed, until the task takes it.
    pub failure: Option<Error>,
    /// A failure that the task has taken, with the target that met it. The task gives the terms before it first.
    pub obstacle: Option<Box<(i64, Error)>>,
    /// Whether this request, or one that it serves, may fail without harm.
    pub optional: bool,
    /// Whether it serves only to run ahead.
    pub ahead: bool,
    /// Under a task that runs ahead, how far past this target the requests will go.
    slack: Option<u32>,
    /// The same for the requests of a task that asks for one term at a time.
    pub remaining: usize,
}

impl Frame {
    /// The frame of a request that no task made.
    #[inline]
    pub fn first() -> Frame {
        Frame { optional: OPTIONAL.get(), ..Frame::default() }
    }

    pub fn searching(&mut self, subject: &str) -> &mut Search {
        self.search.get_or_insert_with(|| Box::new(Search::to_refute(subject)))
    }

    /// The frame of a request that this one makes.
    #[inline]
    pub fn below(&self, optional: bool) -> Frame {
        let remaining = || u32::try_from(self.remaining).unwrap_or(u32::MAX);
        let slack = self.slack.map(|slack| slack.saturating_add(remaining()));
        Frame { optional: optional || self.optional, ahead: self.ahead, slack, ..Frame::default() }
    }
}

/// What follows if a request fails.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// So does the one below.
    Need,
    /// The one below is told.
    Wish,
    /// The one below is for the same task, which may run less far ahead.
    Ahead,
}

struct Request {
    task: Arc<dyn Task>,
    target: i64,
    role: Role,
    frame: Frame,
}

/// Brings `task` to `target`.
fn run(task: Arc<dyn Task>, target: i64) -> Result<()> {
    let mut stack = Stack { requests: Vec::with_capacity(8), ..Stack::default() };
    stack.push(task, target, Role::Need, Frame::first())?;
    budget::stoppable(|| stack.run())
}

#[derive(Default)]
struct Stack {
    requests: Vec<Request>,
    /// The place among the requests, and the address, of each definition.
    definitions: SmallVec<[(usize, usize); 4]>,
    unlisted: BTreeSet<usize>,
}

impl Stack {
    fn run(&mut self) -> Result<()> {
        let mut steps = 0u32;
        while let Some(top) = self.requests.last_mut() {
            if steps.is_multiple_of(STEPS_PER_POLL) {
                budget::poll()?;
            }
            steps = steps.wrapping_add(1);
            let outcome = match top.task.step(top.target, &mut top.frame) {
                Ok(Step::Done) => {
                    if top.task.has(top.target) {
                        self.cut(self.requests.len() - 1);
                    }
                    continue;
                }
                Ok(Step::Need(task, target)) => {
                    let frame = top.frame.below(false);
                    self.push(task, target, Role::Need, frame)
                }
                Ok(Step::Wish(task, target)) => {
                    let frame = top.frame.below(true);
                    self.push(task, target, Role::Wish, frame).or_else(|error| self.tell(error))
                }
                Err(error) => Err(error),
            };
            outcome.or_else(|error| self.recover(error))?;
        }
        Ok(())
    }

    #[inline]
    fn push(
        &mut self,
        task: Arc<dyn Task>,
        target: i64,
        role: Role,
        mut frame: Frame,
    ) -> Result<()> {
        match task.plan(target)? {
            Plan::Plain => {}
            Plan::Definition => self.enter(&task, target)?,
            Plan::Ahead(doubled) => {
                let slack = frame.slack.replace(0);
                self.requests.push(Request { task, target, role, frame });
                self.run_ahead(
                    slack.map_or(doubled, |slack| doubled.min(target + i64::from(slack))),
                );
                return Ok(());
            }
        }
        self.requests.push(Request { task, target, role, frame });
        Ok(())
    }

    /// Tries to take the topmost task to a further target.
    fn run_ahead(&mut self, target: i64) {
        if let Some(top) = self.requests.last()
            && target > top.target
            && top.task.plan(target).is_ok()
        {
            let (task, frame) =
                (Arc::clone(&top.task), Frame { ahead: true, ..top.frame.below(true) });
            self.requests.push(Request { task, target, role: Role::Ahead, frame });
        }
    }

    /// Notes a definition, which must not be waiting already.
    #[inline]
    fn enter(&mut self, task: &Arc<dyn Task>, target: i64) -> Result<()> {
        let address = Arc::as_ptr(task).addr();
        let mut listed = self.definitions.iter().take(LISTED_DEFINITIONS);
        if listed.any(|&(_, waiting)| waiting == address)
            || self.definitions.len() >= LISTED_DEFINITIONS && !self.unlisted.insert(address)
        {
            // Another thread may have found the term since it was asked for.
            return if task.has(target) { Ok(()) } else { Err(circular(target)) };
        }
        self.definitions.push((self.requests.len(), address));
        Ok(())
    }

    /// Drops the requests from this place on.
    #[inline]
    fn cut(&mut self, place: usize) {
        self.requests.truncate(place);
        while let Some(&(_, address)) = self.definitions.last().filter(|(at, _)| *at >= place) {
            self.definitions.pop();
            if self.definitions.len() >= LISTED_DEFINITIONS {
                self.unlisted.remove(&address);
            }
        }
    }

    /// Falls back to the last request that can do without what failed.
    #[cold]
    fn recover(&mut self, error: Error) -> Result<()> {
        let survives = |request: &Request| match error.kind() {
            ErrorKind::Cancelled => false,
            ErrorKind::Budget => request.role == Role::Ahead,
            _ => request.role != Role::Need,
        };
        let Some(place) = self.requests.iter().rposition(survives) else { return Err(error) };
        let Request { target, role, .. } = self.requests[place];
        self.cut(place);
        if role == Role::Wish {
            return self.tell(error);
        }
        if error.kind() != ErrorKind::Budget {
            self.run_ahead(self.requests[place - 1].target.midpoint(target));
        }
        Ok(())
    }

    /// Tells the topmost request that its wish failed.
    fn tell(&mut self, error: Error) -> Result<()> {
        match self.requests.last_mut() {
            Some(top) => top.frame.failure = Some(error),
            None => return Err(error),
        }
        Ok(())
    }
}

fn circular(target: i64) -> Error {
    error!(
        Circular,
        "the definition is circular: it needs its own term {} before that is known; \
         each term must depend on earlier ones only",
        target - 1
    )
}
