//! Evaluation with an explicit stack, so that the depth of an expression costs only heap.

use crate::budget::{self, Search};
use crate::error::{ErrorKind, Result, error};
use smallvec::SmallVec;
use std::sync::Arc;

/// Steps between two looks at the clock and the cancel flag.
const STEPS_PER_POLL: u32 = 32;

/// A value that can be computed to a target: so many coefficients, or so many digits.
pub trait Task: Send + Sync {
    fn has(&self, target: i64) -> bool;

    /// Makes progress towards the target, or names an operand that must come first.
    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step>;

    /// Whether the task stands for a recursive definition. Every cycle passes through one.
    fn is_definition(&self) -> bool {
        false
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

/// What a task remembers between its steps within one request.
#[derive(Default)]
pub struct Frame {
    /// A mark of the task's own, such as which wish it has made.
    pub mark: usize,
    /// The search that the task is running; it bounds the operands' work too.
    pub search: Option<Box<Search>>,
}

impl Frame {
    /// Whether this is the first time that the task asks with this nonzero mark.
    pub fn first_time(&mut self, mark: usize) -> bool {
        std::mem::replace(&mut self.mark, mark) != mark
    }

    pub fn searching(&mut self, subject: &str) -> &mut Search {
        self.search.get_or_insert_with(|| Box::new(Search::to_refute(subject)))
    }
}

struct Request {
    task: Arc<dyn Task>,
    target: i64,
    optional: bool,
    frame: Frame,
}

/// Brings `task` to `target`.
pub fn run(task: Arc<dyn Task>, target: i64) -> Result<()> {
    budget::stoppable(|| {
        let mut stack = Stack { requests: Vec::with_capacity(8), definitions: SmallVec::new() };
        stack.push(task, target, false)?;
        let mut steps = 0u32;
        while let Some(top) = stack.requests.last_mut() {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_PER_POLL) {
                budget::poll()?;
            }
            let outcome = match top.task.step(top.target, &mut top.frame) {
                Ok(Step::Done) => {
                    if top.task.has(top.target) {
                        stack.cut(stack.requests.len() - 1);
                    }
                    continue;
                }
                Ok(Step::Need(task, target)) => stack.push(task, target, false),
                Ok(Step::Wish(task, target)) => stack.push(task, target, true).or(Ok(())),
                Err(error) => Err(error),
            };
            if let Err(error) = outcome {
                let fatal = matches!(error.kind(), ErrorKind::Budget | ErrorKind::Cancelled);
                stack.cut(
                    stack
                        .requests
                        .iter()
                        .rposition(|request| request.optional && !fatal)
                        .ok_or(error)?,
                );
            }
        }
        Ok(())
    })
}

struct Stack {
    requests: Vec<Request>,
    /// The places of the definitions among the requests.
    definitions: SmallVec<[usize; 4]>,
}

impl Stack {
    #[inline]
    fn push(&mut self, task: Arc<dyn Task>, target: i64, optional: bool) -> Result<()> {
        if task.is_definition() {
            let waiting = |&depth: &usize| {
                std::ptr::addr_eq(Arc::as_ptr(&self.requests[depth].task), Arc::as_ptr(&task))
            };
            if self.definitions.iter().any(waiting) && !task.has(target) {
                return Err(circular(target));
            }
            self.definitions.push(self.requests.len());
        }
        self.requests.push(Request { task, target, optional, frame: Frame::default() });
        Ok(())
    }

    /// Drops the requests from this place on.
    #[inline]
    fn cut(&mut self, place: usize) {
        self.requests.truncate(place);
        while self.definitions.last().is_some_and(|&depth| depth >= place) {
            self.definitions.pop();
        }
    }
}

fn circular(target: i64) -> crate::Error {
    error!(
        Circular,
        "the definition is circular: it needs its own term {} before that is known; \
         each term must depend on earlier ones only",
        target - 1
    )
}
