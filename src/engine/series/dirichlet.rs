//! Sums over multiples, and the Euler products whose logarithms they are.

use super::{DynSeries, Series};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::node::{Elementary, Operation, Origin, Shape};
use crate::engine::recipe::stamp;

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
        self.via(|f| f.over_multiples(&other.erased()).stamped(stamp!(DirichletProduct, f, other)))
    }

    /// The product of (1 - x^k)^(-f_k) for k from 1: the multisets of what this series counts. The constant
    /// term must be 0. It takes quasi-linear time, and divides by n at x^n.
    ///
    /// A parameter of the ring marks something that a multiset adds up. So the factor for c u^j x^k is (1 - u^j x^k)^(-c).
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
        self.via(|f| f.named("euler_transform", f.multisets()))
    }

    /// The f with x f'/f = this series and f(0) = 1.
    pub(crate) fn by_logarithmic_derivative(&self) -> Series<R> {
        Series::recursive(self.ring().clone(), |f| 1 + (self.tail(1) * f).integral())
    }
}

impl DynSeries {
    /// The product over the pairs (w, g) of all g(x^k)^(w_k/k). It divides only by n at x^n.
    pub(crate) fn euler_product(ring: &Dynamic, factors: &[(DynSeries, DynSeries)]) -> DynSeries {
        let sum = |term: &dyn Fn(&DynSeries, &DynSeries) -> DynSeries| {
            let zero = Series::polynomial(ring.clone(), Vec::new());
            factors.iter().fold(zero, |sum, (w, g)| sum + term(w, g))
        };
        let slope = sum(&|w, g| w.dirichlet_product(&(g.derivative() / g).shift(1)));
        let product = slope.by_logarithmic_derivative();
        if !product.shape().truncated {
            return product;
        }
        // The solver of equations follows the operations of what it makes from truncated unknowns.
        let logarithm = sum(&|w, g| w.tail(1).integral().dirichlet_product(&g.log()));
        product.described_as(Operation::Function(logarithm, Elementary::Exp))
    }

    fn over_multiples(&self, other: &DynSeries) -> DynSeries {
        if let Some(failed) = self.mismatch(other) {
            return failed;
        }
        let [a, b] = [self, other].map(|f| f.guard("a sum over multiples", 0, 0));
        let premise = a.shape().premise.and(&b.shape().premise);
        let joined = self.shape().join(other.shape());
        let order = self.shape().order.max(1).saturating_mul(other.shape().order.max(1));
        let shape = Shape { order, premise: joined.premise.and(&premise), ..joined };
        self.build(shape, Origin::DirichletProduct(self.clone(), other.clone()))
    }

    /// The sum of f_k g(x^k) for k from 2, without premises. Its term n reads g only to about n/2.
    pub(in crate::engine) fn past_first_multiple(&self, g: &DynSeries) -> DynSeries {
        let shape = Shape { order: 1, ..self.shape().join(g.shape()) };
        self.build(shape, Origin::DirichletProduct(self.tail(2).shift(2), g.clone()))
    }

    fn multisets(&self) -> DynSeries {
        let pointed = self.derivative().shift(1);
        if !self.ring().parameters().is_empty() {
            let product = (&pointed + pointed.higher_power_sums()).by_logarithmic_derivative();
            return self.guard("the Euler transform", 0, 0) + product;
        }
        let ones = Series::from_integers(self.ring().clone(), [1, -1]).inverse().shift(1);
        let slope = ones.dirichlet_product(&pointed);
        let mut product = slope.by_logarithmic_derivative();
        // A binomial coefficient of a p-adic integer is one, which fails in a larger ring.
        let keeps_integers = self.ring().table(Internal).to_rational(&self.ring().one()).is_some();
        if self.shape().truncated {
            product = product.known_as(Origin::Multisets(self.clone()));
        } else if keeps_integers {
            product = product.known_as(Origin::Combination(Some(vec![self.clone()])));
        }
        self.guard("the Euler transform", 0, 0) + product
    }
}
