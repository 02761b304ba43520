//! Large requests, by a linear recurrence that was derived for the series.

use crate::algebra::dynamic::{Block, Dynamic};
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::node::Stream;
use crate::engine::relation::Steps;
use crate::engine::stepwise::Follower;
use crate::error::Result;
use num_traits::Zero;

/// A recurrence, and the terms that it is to compute.
pub(crate) struct ByRecurrence {
    follower: Follower,
    right: Block,
    /// The index at which it is given up.
    end: usize,
    /// The last index at which it did not fix the term.
    stuck_at: Option<usize>,
}

impl ByRecurrence {
    pub fn new(ring: &Dynamic, steps: Steps<Dynamic>, end: usize) -> ByRecurrence {
        ByRecurrence {
            follower: Follower::new(ring, &steps.terms),
            right: ring.block(steps.right),
            end,
            stuck_at: None,
        }
    }

    pub(super) fn reaches(&self, n: usize) -> bool {
        n < self.end
    }

    pub(super) fn is_stuck_at(&self, n: usize) -> bool {
        self.stuck_at == Some(n)
    }

    pub(super) fn advance(&mut self, own: &Stream, target: usize) -> Result<Step> {
        if self.follower.extend(own, target.min(self.end), &self.right)?.is_some() {
            self.stuck_at = Some(own.len());
            // In positive characteristic the leading coefficient will have roots again and again.
            if !own.ring.characteristic().is_zero() {
                self.end = own.len();
            }
        }
        Ok(Step::Done)
    }
}
