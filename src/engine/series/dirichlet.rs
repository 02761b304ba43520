//! Sums over multiples, and the Euler products whose logarithms they are.

use super::{Origin, Series, Shape, need};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::budget;
use crate::engine::lazy::{Step, Stream};
use crate::error::Result;
use std::collections::VecDeque;

/// The sum of w_a g(x^a).
struct Sieve<R: Ring> {
    operands: [Series<R>; 2],
    /// For the next few n, the sum of w_a g_b over a b = n, where neither a nor b is 1.
    ahead: VecDeque<R::Element>,
}

impl<R: Ring> Sieve<R> {
    fn advance(&mut self, own: &Stream<R::Element>, target: usize) -> Result<Step> {
        let ([w, g], n) = (&self.operands, own.len());
        let ring = w.ring();
        need!(w, 2);
        let first = w.known(1);
        if n > 1 && self.ahead.is_empty() {
            let end = n + n / 4 + 1;
            need!(w, end.div_ceil(2));
            need!(g, end.div_ceil(2));
            self.ahead = w.stream().read_with(g.stream(), |w, g| sifted(ring, w, g, n, end)).into();
        }
        // Only a term that matters is read, so that a definition can make progress.
        need!(w, target);
        need!(
            g,
            if !ring.is_zero(&first) {
                target
            } else if n > 1 {
                2
            } else {
                0
            }
        );
        let mut term = ring.mul(&first, &g.known(n));
        if let Some(inner) = self.ahead.front() {
            term = ring.add(&ring.add(&term, inner), &ring.mul(&w.known(n), &g.known(1)));
        }
        self.ahead.pop_front();
        own.push(term);
        Ok(Step::Done)
    }
}

fn sifted<R: Ring>(
    ring: &R,
    w: &[R::Element],
    g: &[R::Element],
    start: usize,
    end: usize,
) -> Vec<R::Element> {
    let mut sums = vec![ring.zero(); end - start];
    for (a, weight) in w.iter().enumerate().take(end.div_ceil(2)).skip(2) {
        let multiples = start.div_ceil(a).max(2)..end.div_ceil(a).min(g.len());
        budget::spend(multiples.len());
        for b in multiples.filter(|&b| !ring.is_zero(weight) && !ring.is_zero(&g[b])) {
            let sum = &mut sums[a * b - start];
            *sum = ring.add(sum, &ring.mul(weight, &g[b]));
        }
    }
    sums
}

impl<R: Ring> Series<R> {
    /// The sum of f_k `other`(x^k) for k from 1, whose coefficients are the Dirichlet product of theirs.
    /// Both constant terms must be 0. N terms take N log N products.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let ones = 1 / (1 - Series::x(Integers)) - 1;
    /// assert_eq!(ones.dirichlet_product(&ones).coefficient(12)?, 6.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn dirichlet_product(&self, other: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(other) {
            return failed;
        }
        let [a, b] = [self, other].map(|f| f.guard("a sum over multiples", 0, 0));
        let premise = a.shape().premise.and(&b.shape().premise);
        let joined = self.shape().join(other.shape());
        let shape = Shape { order: 1, premise: joined.premise.and(&premise), ..joined };
        let mut sieve = Sieve { operands: [self.clone(), other.clone()], ahead: VecDeque::new() };
        Series::generate(self.ring().clone(), shape, move |own, target, _| {
            if own.len() > 0 {
                return sieve.advance(own, target);
            }
            own.push(sieve.operands[0].ring().zero());
            Ok(Step::Done)
        })
        .known_as(Origin::Combination(Some(vec![self.clone(), other.clone()])))
    }

    /// The product of (1 - x^k)^(-f_k) for k from 1: the multisets of what this series counts. The constant
    /// term must be 0. It takes quasi-linear time, and divides by n at x^n.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let rooted_trees = Series::recursive(Integers, |a| a.euler_transform().shift(1));
    /// assert_eq!(rooted_trees.coefficient(10)?, 719.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn euler_transform(&self) -> Series<R> {
        let ones = Series::from_integers(self.ring().clone(), [1, -1]).inverse().shift(1);
        let slope = ones.dirichlet_product(&self.derivative().shift(1));
        let mut product = slope.by_logarithmic_derivative();
        // A binomial coefficient of a p-adic integer is one, which fails in a larger ring.
        if self.ring().table(Internal).to_rational(&self.ring().one()).is_some()
            && !self.shape().truncated
        {
            product = product.known_as(Origin::Combination(Some(vec![self.clone()])));
        }
        self.guard("the Euler transform", 0, 0) + product
    }

    /// The f with x f'/f = this series and f(0) = 1.
    pub(crate) fn by_logarithmic_derivative(&self) -> Series<R> {
        Series::recursive(self.ring().clone(), |f| 1 + (self.tail(1) * f).integral())
    }
}
