//! What must hold before any term of a value is handed out.
//!
//! A product gives its first zeros without reading an operand, and a definition could not start
//! otherwise. Those zeros are right only if that operand is a power series at all. So a node that
//! may not be one, such as a quotient, has a *premise*, and every node inherits those of its
//! operands. Generators ignore premises; a reader verifies them first, once.
//!
//! What no check can settle travels along, as the [`Trust`] of the premise.

use super::ledger::Ledger;
use super::scheduler::optionally;
use super::{Trust, dispose};
use crate::budget;
use crate::error::Result;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

thread_local! {
    /// The addresses of the nodes that this thread's unfinished walks have met.
    static MET: RefCell<BTreeSet<usize>> = const { RefCell::new(BTreeSet::new()) };
}

/// A test, which may find that further premises are needed.
type Check = Arc<dyn Fn() -> Result<Premise> + Send + Sync>;

/// A conjunction of checks, shared by all the values that rest on it.
#[derive(Clone)]
pub struct Premise(Option<Arc<Node>>, Trust);

struct Node {
    proved: AtomicBool,
    /// What is verified before the check.
    earlier: [Premise; 2],
    /// It may hold the node itself, so it is dropped once the node is proved.
    check: Mutex<Option<Check>>,
    /// Whether the check could call a closure that the reader has no need of yet.
    calls_back: bool,
}

impl Node {
    fn check(&self) -> MutexGuard<'_, Option<Check>> {
        self.check.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn prove(&self) {
        self.proved.store(true, Ordering::Release);
        let check = self.check().take();
        drop(check);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let check = self.check().take();
        dispose((std::mem::replace(&mut self.earlier, [Premise::NONE; 2]), check));
    }
}

impl Premise {
    pub const NONE: Premise = Premise(None, Trust::NONE);

    fn new(earlier: [Premise; 2], check: Option<Check>, calls_back: bool) -> Premise {
        let (proved, check) = (AtomicBool::new(false), Mutex::new(check));
        let trust = earlier[0].1.and(&earlier[1].1);
        Premise(Some(Arc::new(Node { proved, earlier, check, calls_back })), trust)
    }

    /// A check that could call a closure, and so is put off while another closure runs.
    pub(super) fn calling_back(check: Check) -> Premise {
        Premise::new([Premise::NONE; 2], Some(check), true)
    }

    /// This premise, and then a check.
    pub fn then(&self, check: impl Fn() -> Result<Premise> + Send + Sync + 'static) -> Premise {
        Premise::new([self.clone(), Premise::NONE], Some(Arc::new(check)), false)
    }

    pub fn and(&self, other: &Premise) -> Premise {
        match (self.unproved(), other.unproved()) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => {
                Premise::new([self.clone(), other.clone()], None, false)
            }
            (a, b) => Premise(a.or(b).cloned(), self.1.and(&other.1)),
        }
    }

    pub fn trust(&self) -> &Trust {
        &self.1
    }

    /// The same checks, with more taken on trust.
    pub fn trusting(&self, trust: &Trust) -> Premise {
        Premise(self.0.clone(), self.1.and(trust))
    }

    #[inline]
    fn unproved(&self) -> Option<&Arc<Node>> {
        self.0.as_ref().filter(|node| !node.proved.load(Ordering::Acquire))
    }

    pub fn is_proved(&self) -> bool {
        self.unproved().is_none()
    }

    /// Fails unless the premise holds. Inside a closure it may become a debt instead; see [`Ledger`].
    #[inline]
    pub fn verify(&self) -> Result<()> {
        let Some(root) = self.unproved() else { return Ok(()) };
        if let Some(ledger) = Ledger::open()
            && (Proof::run(root, Leeway::Closures)? || ledger.owe(self))
        {
            return Ok(());
        }
        Proof::run(root, Leeway::None).map(drop)
    }

    /// The same for a generator, which asks again later while the premise is not proved.
    pub fn verify_with(&self, leeway: Leeway) -> Result<()> {
        self.unproved().map_or(Ok(()), |root| Proof::run(root, leeway).map(drop))
    }
}

/// Which checks a walk puts off.
#[derive(Clone, Copy, PartialEq)]
pub enum Leeway {
    None,
    /// Those that need a generator which is running further up.
    Reentry,
    /// Those too that could call a closure, which might not take the error if it needed one.
    Closures,
}

/// One walk over a premise, with its own stack. A definition rests on itself, so a node that is met
/// again is assumed, and whatever rests on that is proved only when the whole walk has succeeded.
/// A walk that runs inside a check leaves to the outer walk the nodes which that has met.
struct Proof {
    stack: Vec<(Arc<Node>, Stage)>,
    met: BTreeMap<usize, Arc<Node>>,
    assumed: Vec<Arc<Node>>,
    leeway: Leeway,
    complete: bool,
}

enum Stage {
    Enter,
    Check,
    Leave(Premise),
}

impl Drop for Proof {
    fn drop(&mut self) {
        MET.with_borrow_mut(|all| self.met.keys().for_each(|address| _ = all.remove(address)));
    }
}

impl Proof {
    /// Whether nothing had to be put off or left to another walk.
    #[cold]
    fn run(root: &Arc<Node>, leeway: Leeway) -> Result<bool> {
        let mut proof = Proof {
            stack: vec![(Arc::clone(root), Stage::Enter)],
            met: BTreeMap::new(),
            assumed: Vec::new(),
            leeway,
            complete: true,
        };
        let mut walk = || budget::stoppable(|| proof.walk());
        if leeway == Leeway::None { walk() } else { optionally(true, walk) }?;
        if proof.complete {
            proof.assumed.iter().for_each(|node| node.prove());
        }
        Ok(proof.complete)
    }

    fn enter(&mut self, premise: &Premise) {
        self.stack.extend(premise.unproved().map(|node| (Arc::clone(node), Stage::Enter)));
    }

    fn walk(&mut self) -> Result<()> {
        while let Some((node, stage)) = self.stack.pop() {
            let address = Arc::as_ptr(&node).addr();
            match stage {
                Stage::Enter if MET.with_borrow_mut(|all| all.insert(address)) => {
                    self.met.insert(address, Arc::clone(&node));
                    self.stack.push((Arc::clone(&node), Stage::Check));
                    node.earlier.iter().rev().for_each(|earlier| self.enter(earlier));
                }
                Stage::Enter => self.complete &= self.met.contains_key(&address),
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
                    node.prove();
                }
                Stage::Leave(_) => self.assumed.push(node),
            }
        }
        Ok(())
    }

    /// The further premises; `None` if the check is put off.
    fn check(&self, node: &Node) -> Result<Option<Premise>> {
        let Some(check) = node.check().clone() else { return Ok(Some(Premise::NONE)) };
        if node.calls_back && self.leeway == Leeway::Closures {
            return Ok(None);
        }
        match check() {
            Err(error) if self.leeway != Leeway::None && error.is_reentry() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
