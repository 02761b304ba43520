//! What must hold before any term of a value is handed out.
//!
//! A product gives its first zeros without reading an operand, and a definition could not start
//! otherwise. Those zeros are right only if that operand is a power series at all. So a node that
//! may not be one, such as a quotient, has a *premise*, and every node inherits those of its
//! operands. Generators ignore premises; a reader verifies them first, once.
//!
//! A user's closure is a reader inside a generator. What cannot be checked until the closure has
//! returned becomes a *debt*, and so a premise of the closure's own series.

use super::dispose;
use super::scheduler::OPTIONAL;
use crate::budget;
use crate::error::Result;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread::LocalKey;

thread_local! {
    static IN_CLOSURE: Cell<bool> = const { Cell::new(false) };
    static VERIFYING: Cell<bool> = const { Cell::new(false) };
    static DEBTS: RefCell<Debts> = const { RefCell::new(Debts(Vec::new())) };
}

/// Runs `work` with a flag of this thread set as given.
#[inline]
fn with_flag<T>(flag: &'static LocalKey<Cell<bool>>, value: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(&'static LocalKey<Cell<bool>>, bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    let _restore = Restore(flag, flag.replace(value));
    work()
}

/// A test, which may find that further premises are needed.
type Check = Box<dyn Fn() -> Result<Premise> + Send + Sync>;

/// A conjunction of checks, shared by all the values that rest on it.
#[derive(Clone)]
pub struct Premise(Option<Arc<Node>>);

struct Node {
    proved: AtomicBool,
    /// What is verified before the check.
    earlier: [Premise; 2],
    check: Option<Check>,
    /// Whether the check could call a closure that the reader has no need of yet.
    calls_back: bool,
}

impl Drop for Node {
    fn drop(&mut self) {
        dispose((std::mem::replace(&mut self.earlier, [Premise::NONE; 2]), self.check.take()));
    }
}

impl Premise {
    pub const NONE: Premise = Premise(None);

    fn new(earlier: [Premise; 2], check: Option<Check>, calls_back: bool) -> Premise {
        Premise(Some(Arc::new(Node { proved: AtomicBool::new(false), earlier, check, calls_back })))
    }

    /// A check that could call a closure, and so is put off while a closure runs for another.
    pub fn calling_back(check: impl Fn() -> Result<Premise> + Send + Sync + 'static) -> Premise {
        Premise::new([Premise::NONE; 2], Some(Box::new(check)), true)
    }

    /// This premise, and then a check.
    pub fn then(&self, check: impl Fn() -> Result<Premise> + Send + Sync + 'static) -> Premise {
        self.then_boxed(Box::new(check))
    }

    fn then_boxed(&self, check: Check) -> Premise {
        Premise::new([self.clone(), Premise::NONE], Some(check), false)
    }

    pub fn and(&self, other: &Premise) -> Premise {
        match (self.unproved(), other.unproved()) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => {
                Premise::new([self.clone(), other.clone()], None, false)
            }
            (a, b) => Premise(a.or(b).cloned()),
        }
    }

    #[inline]
    fn unproved(&self) -> Option<&Arc<Node>> {
        self.0.as_ref().filter(|node| !node.proved.load(Ordering::Acquire))
    }

    pub fn is_proved(&self) -> bool {
        self.unproved().is_none()
    }

    /// Fails unless the premise holds. Inside a closure it may become a debt instead.
    #[inline]
    pub fn verify(&self) -> Result<()> {
        let Some(root) = self.unproved() else { return Ok(()) };
        if !Proof::run(root, IN_CLOSURE.get())? {
            DEBTS.with_borrow_mut(|debts| debts.add(root));
        }
        Ok(())
    }

    /// The same for a generator, which is told if it must ask again later.
    pub fn verify_if_possible(&self) -> Result<bool> {
        self.unproved().map_or(Ok(true), |root| Proof::run(root, true))
    }
}

/// One walk over a premise, with its own stack. A definition rests on itself, so a node that is met
/// again is assumed, and whatever rests on that is proved only when the whole walk has succeeded.
struct Proof {
    stack: Vec<(Arc<Node>, Stage)>,
    seen: BTreeMap<*const Node, Arc<Node>>,
    assumed: Vec<Arc<Node>>,
    /// Whether a generator is running further up, which a check may find locked.
    tolerant: bool,
    /// Whether that generator runs for another walk.
    nested: bool,
    complete: bool,
}

enum Stage {
    Enter,
    Check,
    Leave(Premise),
}

impl Proof {
    /// Whether nothing had to be put off.
    #[cold]
    fn run(root: &Arc<Node>, tolerant: bool) -> Result<bool> {
        let mut proof = Proof {
            stack: vec![(Arc::clone(root), Stage::Enter)],
            seen: BTreeMap::new(),
            assumed: Vec::new(),
            tolerant,
            nested: tolerant && VERIFYING.get(),
            complete: true,
        };
        let walk = || budget::stoppable(|| proof.walk());
        with_flag(&VERIFYING, true, || with_flag(&OPTIONAL, tolerant || OPTIONAL.get(), walk))?;
        if proof.complete {
            proof.assumed.iter().for_each(|node| node.proved.store(true, Ordering::Release));
        }
        Ok(proof.complete)
    }

    fn enter(&mut self, premise: &Premise) {
        self.stack.extend(premise.unproved().map(|node| (Arc::clone(node), Stage::Enter)));
    }

    fn walk(&mut self) -> Result<()> {
        while let Some((node, stage)) = self.stack.pop() {
            match stage {
                Stage::Enter if self.seen.contains_key(&Arc::as_ptr(&node)) => {}
                Stage::Enter => {
                    self.seen.insert(Arc::as_ptr(&node), Arc::clone(&node));
                    self.stack.push((Arc::clone(&node), Stage::Check));
                    node.earlier.iter().rev().for_each(|earlier| self.enter(earlier));
                }
                Stage::Check => match self.check(&node)? {
                    Some(further) => {
                        self.stack.push((node, Stage::Leave(further.clone())));
                        self.enter(&further);
                    }
                    None => self.complete = false,
                },
                Stage::Leave(further)
                    if node.earlier.iter().chain([&further]).all(Premise::is_proved) =>
                {
                    node.proved.store(true, Ordering::Release);
                }
                Stage::Leave(_) => self.assumed.push(node),
            }
        }
        Ok(())
    }

    /// The further premises; `None` if the check is put off.
    fn check(&self, node: &Node) -> Result<Option<Premise>> {
        let Some(check) = &node.check else { return Ok(Some(Premise::NONE)) };
        if node.calls_back && self.nested {
            return Ok(None);
        }
        match check() {
            Err(error) if self.tolerant && error.is_reentry() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

/// The premises that a closure's reads have left unverified. They are held weakly, as they may
/// rest on the closure.
#[derive(Default)]
pub struct Debts(Vec<Weak<Node>>);

impl Debts {
    fn add(&mut self, node: &Arc<Node>) {
        if self.0.last().is_none_or(|last| last.as_ptr() != Arc::as_ptr(node)) {
            self.0.push(Arc::downgrade(node));
        }
    }

    pub fn premise(&self) -> Premise {
        self.0.iter().fold(Premise::NONE, |all, debt| all.and(&Premise(debt.upgrade())))
    }
}

/// Runs a user's closure inside a generator, and gives the debts of its reads.
#[inline]
pub fn call_back<T>(work: impl FnOnce() -> T) -> (T, Debts) {
    struct Ledger(Debts);
    impl Drop for Ledger {
        fn drop(&mut self) {
            DEBTS.set(std::mem::take(&mut self.0));
        }
    }
    let _outer = Ledger(DEBTS.take());
    let work = || with_flag(&OPTIONAL, false, || budget::shielded(work));
    (with_flag(&IN_CLOSURE, true, work), DEBTS.take())
}
